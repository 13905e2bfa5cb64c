//! The executable semantics of LANG'24.
