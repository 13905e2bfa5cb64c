//! How often each reading changes the result of a program.

use bigstep_harness::{Dialect, Programs};
use bigstep_kernel::{Limits, Outcome, ReadingSet, Source};
use rayon::prelude::*;
use serde::Serialize;

use crate::subject::differ;
use crate::{Error, Subject};

/// In how many of some programs a reading matters.
#[derive(Clone, Debug, Serialize)]
pub struct Frequency {
    pub programs: usize,
    /// The programs whose result some other option changes.
    pub matters: usize,
    /// The names of those programs, if they are files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
}

/// Programs, each with the readings that change its result.
pub struct Population {
    members: Vec<(Option<String>, ReadingSet)>,
}

impl Population {
    /// The first `count` programs of a seed, of about `size` statements.
    pub fn generated(dialect: &Dialect, seed: u64, count: u64, size: usize) -> Result<Population, Error> {
        let programs = Programs::new(dialect, seed)?;
        let member = |index: u64| {
            let program = programs.get(index, size);
            let subject = Subject {
                language: dialect.language,
                choices: dialect.choices,
                source: Source::new("generated", program.text),
                input: program.input,
                limits: Limits::CAMPAIGN,
            };
            Some((None, that_matter(&subject)?))
        };
        let members =
            (0..count).into_par_iter().map(|index| (!bigstep_process::interrupted()).then_some(index));
        Ok(Population { members: members.while_some().filter_map(member).collect() })
    }

    /// Somebody's own programs, which are named after their first files.
    pub fn of(subjects: &[Subject]) -> Population {
        let member = |subject: &Subject| {
            Some((subject.source.files().next().map(|(name, _)| name.to_owned()), that_matter(subject)?))
        };
        Population { members: subjects.par_iter().filter_map(member).collect() }
    }

    /// How many programs count. One that ends at a limit has no result to change, and does not.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn frequency(&self, reading: usize) -> Frequency {
        let affected = || self.members.iter().filter(|(_, readings)| readings.contains(reading));
        Frequency {
            programs: self.size(),
            matters: affected().count(),
            files: affected().filter_map(|(name, _)| name.clone()).collect(),
        }
    }
}

fn that_matter(subject: &Subject) -> Option<ReadingSet> {
    let base = subject.run();
    let matters = |&reading: &usize| subject.runs(&base, reading).any(|run| differ(&base, &run));
    (!matches!(base.outcome, Outcome::Limit(_))).then(|| base.readings.indices().filter(matters).collect())
}
