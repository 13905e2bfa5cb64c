//! The executable semantics of Tiny.
