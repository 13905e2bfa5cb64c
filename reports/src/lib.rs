//! Findings on disk, and their renderings. Nothing here runs a program or knows a language.

mod alike;
mod ambiguity;
mod conformance;
mod files;
mod finding;
mod grades;
mod html;
mod junit;
mod markdown;
mod merge;
mod news;
mod report;
mod step;
mod store;
mod stored;
mod summary;
mod text;
mod timeline;

pub use alike::AT;
pub use ambiguity::{Ambiguity, Answer};
pub use conformance::{CaseResult, Conformance, Status, Tally};
pub use files::StoreError;
pub use finding::{Attachment, Backend, Behaviour, Finding, Kind, Program, RuleNote, compiler_name, digest};
pub use grades::Grades;
pub use markdown::output_diff;
pub use merge::{add_by_name, merge};
pub use report::{Report, render};
pub use step::Step;
pub use store::Store;
pub use stored::{campaigns, findings, shell_words};
pub use summary::{Known, LanguageNotes, Reported, Shard, Summary};
pub use text::visible;
pub use timeline::{Moment, Timeline};
