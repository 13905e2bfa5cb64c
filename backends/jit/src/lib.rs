//! Compiles and runs the IR with Cranelift.
