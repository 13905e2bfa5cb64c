//! Random programs, near misses and reduction edits for Tiny.
