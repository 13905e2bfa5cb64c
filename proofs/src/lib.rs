//! Everything that calls Z3.
