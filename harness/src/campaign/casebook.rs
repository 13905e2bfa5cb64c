//! The failures of a campaign on one language: which to reduce, and whether each is a new bug.

use std::time::{Duration, Instant};

use bigstep_reports::{Finding, Kind, Store, Summary};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::examine::{describe, examine, pin_down};
use super::over;
use super::round::{Harvest, Suspect};
use super::triage::{Avoidance, Bug, Features, Triage, Trigger};
use crate::reduce::Reduced;
use crate::{Bench, Dialect, Error, Replayed, Symptom, replay};

/// How many failures with one symptom are reduced at once. More would mostly be the same bug.
const ALIKE_AT_ONCE: usize = 2;
/// A reduction that is under way at the deadline gets a tenth of the time more, and at least this.
const GRACE: Duration = Duration::from_secs(15);

/// What is known of the compilers' bugs, and the failures that wait.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Cases {
    /// The names of the features, which are given by number below. Another release may number them otherwise.
    features: Vec<String>,
    /// One for each bench.
    triages: Vec<Triage>,
    /// This round's failures, each with the place of its job, in that order.
    queue: Vec<(usize, Suspect)>,
    /// The failures that are being reduced.
    wave: Vec<Suspect>,
    /// Reductions in a row that taught nothing.
    fruitless: u32,
    /// How many failures to leave unexamined because of those.
    passing_over: u64,
}

impl Cases {
    /// Makes new or restored cases fit these benches.
    pub(super) fn fit(&mut self, benches: &[Bench<'_>]) {
        let dialect = &benches[0].dialect;
        let present = dialect.feature_names(0..dialect.language.generator().features().len());
        let stored = std::mem::replace(&mut self.features, present);
        let place = |feature: usize| dialect.feature_index(stored.get(feature)?);
        self.triages.resize_with(benches.len(), Triage::default);
        self.triages.iter_mut().for_each(|triage| triage.renumber(&place));
        self.queue.retain(|(_, suspect)| suspect.bench < benches.len());
        self.wave.retain(|suspect| suspect.bench < benches.len());
        for suspect in self.queue.iter_mut().map(|(_, suspect)| suspect).chain(&mut self.wave) {
            suspect.features =
                suspect.features.map(|set| Features(set.0.indices().filter_map(place).collect()));
        }
    }

    /// Takes the passes and failures of the job at `place` in the round.
    pub(super) fn take(&mut self, place: usize, harvest: Harvest) {
        harvest.passed.into_iter().for_each(|(bench, features)| self.triages[bench].passed(features));
        let at = self.queue.partition_point(|(other, _)| *other < place);
        self.queue.splice(at..at, harvest.suspects.into_iter().map(|suspect| (place, suspect)));
    }

    pub(super) fn avoidance(&self) -> Avoidance {
        Avoidance(self.triages.clone())
    }

    fn count_duplicate(&mut self, bench: usize, bug: usize, summary: &mut Summary) {
        let bug = &mut self.triages[bench].bugs[bug];
        bug.hits += 1;
        if let Some(reported) =
            summary.findings.iter_mut().find(|found| Some(&found.id) == bug.finding.as_ref())
        {
            reported.duplicates += 1;
        }
    }
}

/// A failure's minimised form, or `None` if the compiler was merely slow.
pub(super) type Examined = Result<Option<Reduced>, Error>;

pub(super) struct Casebook<'a> {
    store: &'a Store,
    benches: &'a [Bench<'a>],
    dialect: &'a Dialect,
    deadline: Option<Instant>,
    last_call: Option<Instant>,
}

impl<'a> Casebook<'a> {
    pub(super) fn new(store: &'a Store, benches: &'a [Bench<'a>], deadline: Option<Instant>) -> Casebook<'a> {
        let with_grace = |end: Instant| end.checked_add(GRACE.max(end.duration_since(Instant::now()) / 10));
        Casebook {
            store,
            benches,
            dialect: &benches[0].dialect,
            deadline,
            last_call: deadline.and_then(with_grace),
        }
    }

    /// Replays earlier findings. Those that still fail are known bugs from the start.
    pub(super) fn recall(
        &self,
        known: &[Finding],
        cases: &mut Cases,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        for finding in known.iter().filter(|finding| finding.language == self.dialect.language.info().name) {
            let Some(index) = self.benches.iter().position(|bench| bench.backend() == finding.backend) else {
                continue;
            };
            let replayed = match finding.kind {
                Kind::Flaky => Replayed::Fails(Symptom::plain(Kind::Flaky)),
                _ => replay(&self.benches[index], finding)?,
            };
            match replayed {
                Replayed::Fails(symptom) => {
                    let trigger: Vec<usize> =
                        finding.trigger.iter().filter_map(|name| self.dialect.feature_index(name)).collect();
                    let triggers = Trigger::new(&trigger).into_iter().collect();
                    cases.triages[index].bugs.push(Bug { symptom, triggers, finding: None, hits: 0 });
                    summary.known.push(finding.into());
                }
                Replayed::Fixed => summary.fixed.push(finding.into()),
                Replayed::Unclear(_) => {}
            }
        }
        Ok(())
    }

    /// Chooses the failures to reduce next, drops those that need no reducing, and gives the first one's kind.
    pub(super) fn next_wave(&self, cases: &mut Cases, summary: &mut Summary) -> Option<Kind> {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        // A wave that is there already was cut short.
        let waiting = if cases.wave.is_empty() { std::mem::take(&mut cases.queue) } else { Vec::new() };
        for (place, suspect) in waiting {
            let symptom = &suspect.failure.symptom;
            let is_alike =
                |other: &&Suspect| other.bench == suspect.bench && other.failure.symptom.resembles(symptom);
            let alike = cases.wave.iter().filter(is_alike).count();
            // Even when time is up, a campaign that saw a failure must not end without a finding.
            let first = cases.wave.is_empty() && summary.findings.is_empty();
            let triage = &cases.triages[suspect.bench];
            let features = suspect.features.map(|features| features.0);
            if let Some(bug) = triage.explaining(symptom, features).or(triage.rare(symptom, summary.defined))
            {
                cases.count_duplicate(suspect.bench, bug, summary);
            } else if late && !first || cases.passing_over > 0 && features.is_some() {
                cases.passing_over = cases.passing_over.saturating_sub(1);
                summary.unexamined += 1;
            } else if alike >= if symptom.is_specific() { 1 } else { ALIKE_AT_ONCE } {
                cases.queue.push((place, suspect));
            } else {
                cases.wave.push(suspect);
            }
        }
        cases.wave.first().map(|suspect| suspect.failure.symptom.kind)
    }

    pub(super) fn examine_wave(&self, cases: &Cases) -> Vec<Examined> {
        let one = |suspect: &Suspect| {
            if suspect.failure.symptom.kind.is_ours() {
                return Ok(Some(Reduced::not_at_all(suspect.failure.clone())));
            }
            let triage = &cases.triages[suspect.bench];
            let flaky = triage.bugs.iter().any(|bug| bug.symptom.kind == Kind::Flaky);
            examine(&self.benches[suspect.bench], &suspect.failure, &triage.triggers(), flaky, &|| {
                over(self.last_call)
            })
        };
        cases.wave.par_iter().with_max_len(1).map(one).collect()
    }

    /// Files the wave's failures, and drafts the new findings. Says whether they taught anything.
    pub(super) fn file_wave(
        &self,
        examined: Vec<Examined>,
        cases: &mut Cases,
        summary: &mut Summary,
    ) -> Result<bool, Error> {
        let mut learnt = false;
        for (suspect, reduced) in std::mem::take(&mut cases.wave).iter().zip(examined) {
            match reduced {
                Ok(Some(reduced)) => learnt |= self.file(suspect, &reduced, cases, summary)?,
                Ok(None) => {}
                Err(Error::Interrupted) => summary.unexamined += 1,
                Err(error) => return Err(error),
            }
        }
        Ok(learnt)
    }

    /// Files a reduced failure under a known bug or as a new one. Says whether it taught anything.
    fn file(
        &self,
        suspect: &Suspect,
        reduced: &Reduced,
        cases: &mut Cases,
        summary: &mut Summary,
    ) -> Result<bool, Error> {
        let triage = &mut cases.triages[suspect.bench];
        reduced.passed.iter().for_each(|features| triage.passed(*features));
        let symptom = &reduced.failure.symptom;
        let needed = self.dialect.features_of(&self.dialect.source(&reduced.failure.program.text));
        // A feature that only the reducer brought in is not what set the bug off in the original.
        let blamed = suspect.features.map(|original| needed.intersection(original.0));
        // Mature compilers crash seldom, and on shapes that features do not describe. Such a crash gets a
        // trigger only if it turns out to be frequent.
        let first_of_its_kind =
            symptom.is_specific() && !triage.bugs.iter().any(|bug| bug.symptom == *symptom);
        let blameless =
            symptom.kind == Kind::Flaky || first_of_its_kind && !self.benches[suspect.bench].is_foreign();
        let blamed = blamed.filter(|_| !blameless);
        let ranked: Vec<usize> = triage.rank(blamed.unwrap_or_default());
        let trigger = Trigger::new(&ranked);
        let mut finding = describe(&self.benches[suspect.bench], suspect, reduced, &ranked);
        let id = Some(finding.id());
        let repeated = triage
            .repeated(symptom, trigger)
            .or_else(|| Some((triage.bugs.iter().position(|bug| bug.finding == id)?, false)))
            .or_else(|| {
                // Programs that have little in common may still come down to one standalone file.
                pin_down(&self.benches[suspect.bench], &mut finding);
                let earlier =
                    summary.findings.iter().find(|earlier| finding.stands_alone_as(&earlier.finding))?;
                let bug = triage.bugs.iter().position(|bug| bug.finding.as_ref() == Some(&earlier.id))?;
                triage.bugs[bug].triggers.extend(trigger);
                Some((bug, true))
            });
        let learnt = match repeated {
            Some((bug, learnt)) => {
                cases.count_duplicate(suspect.bench, bug, summary);
                learnt
            }
            None => {
                let triggers = trigger.into_iter().collect();
                triage.bugs.push(Bug { symptom: symptom.clone(), triggers, finding: id, hits: 0 });
                summary.findings.push(self.store.draft(finding)?);
                true
            }
        };
        // A bug that no feature avoids would otherwise take up the whole campaign.
        cases.fruitless = if learnt { 0 } else { cases.fruitless + 1 };
        cases.passing_over = (1 << (cases.fruitless / 2).min(8)) - 1;
        Ok(learnt)
    }
}
