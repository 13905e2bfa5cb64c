//! Findings on disk, and their renderings. Nothing here runs a program or knows a language.

mod conformance;
mod finding;
mod markdown;
mod store;
mod summary;

pub use conformance::{CaseResult, Conformance, Status, Tally};
pub use finding::{Backend, Behaviour, Finding, Kind, Program, RuleNote};
pub use markdown::output_diff;
pub use store::{Store, StoreError};
pub use summary::{Known, LanguageNotes, Reported, Summary};
