//! The gaps in a specification: the known ones with their witnesses, and searches for more. Nothing here knows
//! any one language.

mod catalogue;
mod error;
mod frequency;
mod known;
mod page;
pub mod search;
mod subject;

pub use bigstep_corpus::Erratum;
pub use catalogue::{Catalogue, Entry, File, catalogue};
pub use error::Error;
pub use frequency::{Frequency, Population};
pub use known::{Gap, Listed, Recognised, recognise};
pub use page::page;
pub use subject::{Dependence, Ending, OptionResult, Subject};
