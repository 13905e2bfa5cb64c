//! The constant folder and its table of rules.
