//! Lowers checked Gamma programs to the IR.
