//! Grammars as data, a general parser, and a search for phrases with two trees or two tokenisations.
//!
//! `docs/ambiguities.md` describes the notation.

mod build;
mod earley;
mod forest;
mod grammar;
mod notation;
mod sample;
mod scan;
mod search;

pub use grammar::Grammar;
pub use notation::NotationError;
pub use search::{Ambiguity, Kind};
