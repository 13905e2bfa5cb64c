//! Four searches for gaps. None looks at the list of known ones, at their witnesses or at the errata.

mod camps;
mod data;
mod grammar;
mod mutate;
mod programs;
mod seeds;
mod signs;

use std::time::{Duration, Instant};

pub(crate) use camps::Departure;
pub use camps::{Member, camps};
pub use grammar::grammar;
pub use programs::{programs, shown_by};
use serde::Serialize;

use crate::Subject;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Search {
    /// A well-typed program reaches a step that has no rule.
    Stuck,
    /// A phrase has two trees or two tokenisations.
    Grammar,
    /// An accepted program breaks a promise of the specification.
    Unsound,
    /// Compilers agree with each other against the semantics.
    Camp,
}

impl Search {
    pub fn name(self) -> &'static str {
        match self {
            Search::Stuck => "stuck",
            Search::Grammar => "grammar",
            Search::Unsound => "unsound",
            Search::Camp => "camp",
        }
    }
}

/// One cause that a search found, however many programs showed it.
#[derive(Clone, Serialize)]
pub struct Discovery {
    /// The search's name and the cause, such as `grammar/term`.
    pub id: String,
    pub search: Search,
    pub section: String,
    pub summary: String,
    /// A program, or for the grammar a phrase.
    pub witness: String,
    pub stdin: String,
    pub evidence: Vec<String>,
    /// False if time ran out while the witness was being made smaller.
    pub minimal: bool,
    #[serde(skip)]
    pub(crate) subject: Option<Subject>,
    #[serde(skip)]
    pub(crate) departure: Option<Departure>,
}

/// What one search found, and how much it tried.
pub struct Searched {
    /// Phrases or well-formed programs.
    pub tried: u64,
    pub discoveries: Vec<Discovery>,
}

/// A search ends after `count` attempts or at its time. Until time runs out, one seed gives one result.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub seed: u64,
    pub count: u64,
    pub time: Option<Duration>,
}

/// When a search must stop looking, and when it must stop minimising what it has found.
struct Clock {
    start: Instant,
    time: Option<Duration>,
}

impl Clock {
    fn start(bounds: Bounds) -> Clock {
        Clock { start: Instant::now(), time: bounds.time }
    }

    fn is_past(&self, share: f64) -> bool {
        bigstep_process::interrupted()
            || self.time.is_some_and(|time| self.start.elapsed().as_secs_f64() >= time.as_secs_f64() * share)
    }

    fn stop_looking(&self) -> bool {
        self.is_past(0.7)
    }

    fn stop(&self) -> bool {
        self.is_past(1.0)
    }
}
