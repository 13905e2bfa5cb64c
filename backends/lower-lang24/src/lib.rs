//! Lowers checked LANG'24 programs to the IR.
