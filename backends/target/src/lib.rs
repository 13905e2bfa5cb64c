//! Other people's compilers, as described in bigstep.toml.
