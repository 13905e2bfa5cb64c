//! The executable semantics of Gamma.
