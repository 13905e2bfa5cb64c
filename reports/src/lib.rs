//! Findings on disk, and their renderings. Nothing here runs a program or knows a language.

mod alike;
mod conformance;
mod files;
mod finding;
mod markdown;
mod merge;
mod store;
mod stored;
mod summary;
mod timeline;

pub use alike::AT;
pub use conformance::{CaseResult, Conformance, Status, Tally};
pub use files::StoreError;
pub use finding::{Attachment, Backend, Behaviour, Finding, Kind, Program, RuleNote, compiler_name, digest};
pub use markdown::output_diff;
pub use merge::{add_by_name, merge};
pub use store::Store;
pub use stored::{campaigns, findings, shell_words};
pub use summary::{Known, LanguageNotes, Reported, Shard, Summary};
pub use timeline::{Moment, Timeline};
