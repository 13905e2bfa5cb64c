//! The failures of a campaign on one language: which to reduce, and whether each is a new bug.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bigstep_gen::FeatureSet;
use bigstep_reports::{Kind, Summary};
use rayon::prelude::*;

use super::examine::{describe, examine, rerun};
use super::round::Suspect;
use super::triage::{Bug, Triage, Trigger};
use super::{Campaign, over};
use crate::reduce::Reduced;
use crate::{Bench, Dialect, Error, Symptom, Verdict};

/// How many failures with one symptom are reduced at once. More would mostly be the same bug.
const ALIKE_AT_ONCE: usize = 2;
/// A reduction that is under way at the deadline gets a tenth of the time more, and at least this.
const GRACE: Duration = Duration::from_secs(15);

pub(super) struct Casebook<'a> {
    campaign: &'a Campaign<'a>,
    benches: &'a [Bench<'a>],
    dialect: &'a Dialect,
    /// One for each bench.
    triages: Vec<Triage>,
    deadline: Option<Instant>,
    last_call: Option<Instant>,
    /// Reductions in a row that taught nothing.
    fruitless: u32,
    /// How many failures to leave unexamined because of those.
    passing_over: u64,
}

impl<'a> Casebook<'a> {
    pub(super) fn new(
        campaign: &'a Campaign<'a>,
        benches: &'a [Bench<'a>],
        deadline: Option<Instant>,
    ) -> Casebook<'a> {
        let with_grace = |end: Instant| end.checked_add(GRACE.max(end.duration_since(Instant::now()) / 10));
        Casebook {
            campaign,
            benches,
            dialect: &benches[0].dialect,
            triages: benches.iter().map(|_| Triage::new()).collect(),
            deadline,
            last_call: deadline.and_then(with_grace),
            fruitless: 0,
            passing_over: 0,
        }
    }

    /// Replays earlier findings. Those that still fail are known bugs from the start.
    pub(super) fn recall_known(&mut self, summary: &mut Summary) -> Result<(), Error> {
        let of_language = self
            .campaign
            .options
            .known
            .iter()
            .filter(|finding| finding.language == self.dialect.language.info().name);
        for finding in of_language {
            let Some(index) = self.benches.iter().position(|bench| bench.backend() == finding.backend) else {
                continue;
            };
            self.campaign.tell(self.dialect, summary, "replaying known findings");
            let symptom = match rerun(&self.benches[index], &finding.reduced)?.0 {
                _ if finding.kind == Kind::Flaky => Symptom::plain(Kind::Flaky),
                Verdict::Fails(symptom) => symptom,
                Verdict::Agrees => {
                    summary.fixed.push(finding.into());
                    continue;
                }
                Verdict::Skipped | Verdict::Ambiguous(_) => continue,
            };
            let trigger: Vec<usize> =
                finding.trigger.iter().filter_map(|name| self.dialect.feature_index(name)).collect();
            self.triages[index].bugs.push(Bug {
                symptom,
                triggers: Trigger::new(&trigger).into_iter().collect(),
                finding: None,
                hits: 0,
            });
            summary.known.push(finding.into());
        }
        Ok(())
    }

    pub(super) fn passed(&mut self, bench: usize, features: FeatureSet) {
        self.triages[bench].passed(features);
    }

    /// What program number `index` should do without.
    pub(super) fn avoid(&self, index: u64) -> FeatureSet {
        self.triages.iter().fold(FeatureSet::default(), |all, triage| all.union(triage.avoid(index)))
    }

    /// Examines failures in order, and records the new bugs. Says whether they taught anything.
    pub(super) fn examine_all(
        &mut self,
        mut queue: VecDeque<Suspect>,
        summary: &mut Summary,
    ) -> Result<bool, Error> {
        let mut learnt = false;
        loop {
            let wave = self.next_wave(&mut queue, summary);
            if wave.is_empty() {
                return Ok(learnt);
            }
            self.campaign.tell(self.dialect, summary, &format!("reducing: {}", wave[0].failure.symptom.kind));
            let examined: Vec<Result<Option<Reduced>, Error>> =
                wave.par_iter().with_max_len(1).map(|suspect| self.examine(suspect)).collect();
            for (suspect, reduced) in wave.iter().zip(examined) {
                match reduced {
                    Ok(Some(reduced)) => learnt |= self.file(suspect, &reduced, summary)?,
                    Ok(None) => {}
                    Err(Error::Interrupted) => summary.unexamined += 1,
                    Err(error) => return Err(error),
                }
            }
        }
    }

    fn examine(&self, suspect: &Suspect) -> Result<Option<Reduced>, Error> {
        if suspect.failure.symptom.kind == Kind::UnsoundFold {
            return Ok(Some(Reduced::not_at_all(suspect.failure.clone())));
        }
        let triage = &self.triages[suspect.bench];
        let flaky = triage.bugs.iter().any(|bug| bug.symptom.kind == Kind::Flaky);
        examine(&self.benches[suspect.bench], &suspect.failure, &triage.triggers(), flaky, &|| {
            over(self.last_call)
        })
    }

    /// Takes from the queue the failures to reduce next, and drops those that need no reducing.
    fn next_wave(&mut self, queue: &mut VecDeque<Suspect>, summary: &mut Summary) -> Vec<Suspect> {
        let mut wave: Vec<Suspect> = Vec::new();
        for suspect in std::mem::take(queue) {
            let symptom = &suspect.failure.symptom;
            let alike = wave
                .iter()
                .filter(|other| other.bench == suspect.bench && other.failure.symptom.resembles(symptom))
                .count();
            // Even when time is up, a campaign that saw a failure must not end without a finding.
            let first = wave.is_empty() && summary.findings.is_empty();
            let triage = &self.triages[suspect.bench];
            if let Some(bug) =
                triage.explaining(symptom, suspect.features).or(triage.rare(symptom, summary.defined))
            {
                self.count_duplicate(suspect.bench, bug, summary);
            } else if over(self.deadline) && !first || self.passing_over > 0 && suspect.features.is_some() {
                self.passing_over = self.passing_over.saturating_sub(1);
                summary.unexamined += 1;
            } else if alike >= if symptom.is_specific() { 1 } else { ALIKE_AT_ONCE } {
                queue.push_back(suspect);
            } else {
                wave.push(suspect);
            }
        }
        wave
    }

    /// Files a reduced failure under a known bug or as a new one. Says whether it taught anything.
    fn file(&mut self, suspect: &Suspect, reduced: &Reduced, summary: &mut Summary) -> Result<bool, Error> {
        let triage = &mut self.triages[suspect.bench];
        reduced.passed.iter().for_each(|features| triage.passed(*features));
        let symptom = &reduced.failure.symptom;
        let needed = self.dialect.features_of(&self.dialect.source(&reduced.failure.program.text));
        // A feature that only the reducer brought in is not what set the bug off in the original.
        let blamed = suspect.features.map(|original| needed.intersection(original));
        // Mature compilers crash seldom, and on shapes that features do not describe. Such a crash gets a
        // trigger only if it turns out to be frequent.
        let first_of_its_kind =
            symptom.is_specific() && !triage.bugs.iter().any(|bug| bug.symptom == *symptom);
        let blameless =
            symptom.kind == Kind::Flaky || first_of_its_kind && !self.benches[suspect.bench].is_foreign();
        let blamed = blamed.filter(|_| !blameless);
        let ranked: Vec<usize> = triage.rank(blamed.unwrap_or_default());
        let trigger = Trigger::new(&ranked);
        let finding = describe(&self.benches[suspect.bench], suspect, reduced, &ranked);
        let same_program = |bug: &Bug| bug.finding.is_some_and(|at| summary.findings[at].id == finding.id());
        let repeated = triage
            .repeated(symptom, trigger)
            .or_else(|| Some((triage.bugs.iter().position(same_program)?, false)));
        let learnt = match repeated {
            Some((bug, learnt)) => {
                self.count_duplicate(suspect.bench, bug, summary);
                learnt
            }
            None => {
                let reported = self.campaign.store.add(finding)?;
                self.campaign.watcher.found(&reported);
                triage.bugs.push(Bug {
                    symptom: symptom.clone(),
                    triggers: trigger.into_iter().collect(),
                    finding: Some(summary.findings.len()),
                    hits: 0,
                });
                summary.findings.push(reported);
                true
            }
        };
        // A bug that no feature avoids would otherwise take up the whole campaign.
        self.fruitless = if learnt { 0 } else { self.fruitless + 1 };
        self.passing_over = (1 << (self.fruitless / 2).min(8)) - 1;
        Ok(learnt)
    }

    fn count_duplicate(&mut self, bench: usize, bug: usize, summary: &mut Summary) {
        self.triages[bench].bugs[bug].hits += 1;
        if let Some(finding) = self.triages[bench].bugs[bug].finding {
            summary.findings[finding].duplicates += 1;
        }
    }
}
