//! The searches for stuck states and for broken promises, which share their programs.

use std::collections::BTreeMap;

use bigstep_harness::Dialect;
use bigstep_harness::reduce::reduce_alone;
use bigstep_kernel::{Outcome, Source};
use bigstep_reports::Program;
use rayon::prelude::*;

use super::data::Data;
use super::mutate::Mutator;
use super::seeds::{Seeds, subject};
use super::signs::{Sign, Watch};
use super::{Bounds, Clock, Discovery, Searched};
use crate::{Error, Subject};

/// The programs in one family. Each is a mutant of the last that was defined, so changes pile up.
const FAMILY: u64 = 40;
/// Families between two looks at the clock.
const ROUND: u64 = 32;
/// Reduction ends in a local minimum, so it starts from several programs with each sign.
const REDUCED: usize = 2;

struct Hunt<'a> {
    dialect: &'a Dialect,
    seeds: Seeds<'a>,
    mutator: Mutator<'a>,
    watch: Watch<'a>,
    clock: Clock,
}

/// Runs generated programs and their mutants under a dialect, which is meant to follow the letter.
pub fn programs(dialect: &Dialect, bounds: Bounds) -> Result<Searched, Error> {
    let data = Data::of(dialect.language.info())?;
    let hunt = Hunt {
        dialect,
        seeds: Seeds::new(dialect, &data, bounds.seed)?,
        mutator: Mutator::new(&data)?,
        watch: Watch::new(&data)?,
        clock: Clock::start(bounds),
    };
    let (mut tried, families) = (0, bounds.count.div_ceil(FAMILY));
    let mut shortest: BTreeMap<String, Vec<Subject>> = BTreeMap::new();
    for first in (0..families).step_by(ROUND as usize).take_while(|_| !hunt.clock.stop_looking()) {
        let round = (first..families.min(first + ROUND)).into_par_iter();
        let family = |index: u64| hunt.family(index, FAMILY.min(bounds.count - index * FAMILY));
        for (accepted, shown) in round.map(family).collect::<Vec<_>>() {
            tried += accepted;
            for (id, subject) in shown {
                let kept = shortest.entry(id).or_default();
                kept.push(subject);
                kept.sort_by_key(|subject| subject.source.text().len());
                kept.truncate(REDUCED);
            }
        }
    }
    let smallest = |(id, subjects): (&String, &Vec<Subject>)| {
        let reduced = subjects.iter().filter_map(|subject| hunt.minimise(id, subject));
        reduced.min_by_key(|discovery| discovery.witness.len())
    };
    Ok(Searched { tried, discoveries: shortest.par_iter().filter_map(smallest).collect() })
}

/// The id of the discovery that one program would be, if it is stuck or breaks a promise.
pub fn shown_by(dialect: &Dialect, text: &str) -> Result<Option<String>, Error> {
    let (data, subject) = (Data::of(dialect.language.info())?, subject(dialect, text, &[]));
    Ok(Watch::new(&data)?.sign(&subject, &subject.run()).map(|sign| sign.id))
}

impl Hunt<'_> {
    /// How many of a family are well-formed, and those that show something.
    fn family(&self, index: u64, size: u64) -> (u64, Vec<(String, Subject)>) {
        let (mut parent, mut dice) = self.seeds.get(index);
        let (mut accepted, mut shown) = (0, Vec::new());
        for member in (0..size).take_while(|_| !self.clock.stop_looking()) {
            let text = match member {
                0 => Some(parent.source.text().to_owned()),
                _ => self.mutator.mutate(&parent, &mut dice),
            };
            let Some(child) = text.map(|text| subject(self.dialect, &text, &parent.input)) else { continue };
            let run = child.run();
            accepted += u64::from(!matches!(run.outcome, Outcome::Rejected(_)));
            match self.watch.sign(&child, &run) {
                Some(sign) => shown.push((sign.id, child)),
                None if matches!(run.outcome, Outcome::Exited(_)) => parent = child,
                None => {}
            }
        }
        (accepted, shown)
    }

    fn minimise(&self, id: &str, original: &Subject) -> Option<Discovery> {
        let sign = |subject: &Subject| self.watch.sign(subject, &subject.run()).filter(|sign| sign.id == id);
        let keeps = |source: &Source| sign(&subject(self.dialect, source.text(), &original.input)).is_some();
        let program = Program { text: original.source.text().to_owned(), input: original.input.clone() };
        let witness = reduce_alone(self.dialect, &program, &keeps, &|| self.clock.stop());
        let (subject, Sign { search, id, section, summary, evidence }) = [&[], &original.input[..]]
            .into_iter()
            .map(|input| subject(self.dialect, &witness, input))
            .find_map(|subject| sign(&subject).map(|sign| (subject, sign)))?;
        Some(Discovery {
            id,
            search,
            section,
            summary,
            witness,
            stdin: String::from_utf8_lossy(&subject.input).into_owned(),
            evidence: vec![evidence],
            minimal: !self.clock.stop(),
            subject: Some(subject),
            departure: None,
        })
    }
}
