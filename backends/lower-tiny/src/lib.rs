//! Lowers checked Tiny programs to the IR.
