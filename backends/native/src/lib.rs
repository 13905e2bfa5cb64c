//! Prints the IR as C and builds it with a C compiler.
