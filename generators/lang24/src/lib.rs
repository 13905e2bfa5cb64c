//! Random programs, near misses and reduction edits for LANG'24.
