//! A campaign's rounds on one language.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated};
use bigstep_kernel::{Limits, Phase, RuleSet};
use bigstep_reports::{Kind, LanguageNotes, Summary};
use rayon::prelude::*;

use super::examine::{describe, examine, rerun};
use super::proving::Proving;
use super::round::{Harvest, Suspect};
use super::triage::{Bug, Triage, Trigger};
use super::{Campaign, Shard};
use crate::reduce::Reduced;
use crate::{Bench, Dialect, Error, Programs, Symptom, Truth, Verdict, probe};

/// Statements per program on our own backends.
pub const DEFAULT_SIZE: usize = 100;
/// A buggy compiler gets few large programs right, and small ones reduce in fewer calls. Large ones still
/// find what needs many live values.
const FOREIGN_SIZES: [usize; 7] = [10, 20, 30, 15, 50, 20, 100];
/// Batches in a round. Rounds are short after a new bug, whose trigger should be avoided soon, and long
/// otherwise, so that threads seldom wait for a round to end.
const ROUND: std::ops::RangeInclusive<usize> = 8..=128;
/// How many failures with one symptom are reduced at once. More would mostly be the same bug.
const ALIKE_AT_ONCE: usize = 2;

enum Job {
    Generated(Vec<u64>),
    NearMiss(u64),
}

pub(super) struct Session<'a> {
    campaign: &'a Campaign<'a>,
    benches: &'a [Bench<'a>],
    dialect: &'a Dialect,
    programs: Programs<'a>,
    proving: Proving,
    deadline: Option<Instant>,
    /// A reduction that is under way at the deadline may go on until this.
    last_call: Option<Instant>,
    indices: Box<dyn Iterator<Item = u64> + Sync + 'a>,
    near_misses: u64,
    triages: Vec<Triage>,
    /// Reductions in a row that taught nothing, and how many failures to pass over because of that.
    fruitless: (u32, u64),
    rules: RuleSet,
    summary: &'a mut Summary,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        campaign: &'a Campaign<'a>,
        benches: &'a [Bench<'a>],
        time: Option<Duration>,
        count: Option<u64>,
        summary: &'a mut Summary,
    ) -> Result<Session<'a>, Error> {
        let dialect = &benches[0].dialect;
        let Shard { index, of } = campaign.options.shard;
        let after = |time: Duration| Instant::now().checked_add(time);
        Ok(Session {
            campaign,
            benches,
            dialect,
            programs: Programs::new(dialect, campaign.options.seed)?,
            proving: Proving::default(),
            deadline: time.and_then(after),
            last_call: time
                .and_then(|time| after(time.saturating_add((time / 10).max(Duration::from_secs(15))))),
            indices: Box::new((index..count.unwrap_or(u64::MAX)).step_by(of as usize)),
            near_misses: 0,
            triages: benches.iter().map(|_| Triage::new()).collect(),
            fruitless: (0, 0),
            rules: RuleSet::default(),
            summary,
        })
    }

    pub(super) fn run(mut self) -> Result<(), Error> {
        let before = self.campaign.programs.load(Ordering::Relaxed);
        let result = self.rounds();
        let (dialect, info) = (self.dialect, self.dialect.language.info());
        let unreached = info
            .rules
            .iter()
            .enumerate()
            .filter(|(index, rule)| rule.phase == Phase::Dynamic && !self.rules.contains(*index));
        let notes = LanguageNotes {
            programs: self.campaign.programs.load(Ordering::Relaxed) - before,
            open_readings: dialect.open.ids(info).into_iter().map(str::to_owned).collect(),
            missing_features: dialect.feature_names(dialect.without.indices()),
            unreached_rules: unreached.map(|(_, rule)| rule.id.to_owned()).collect(),
        };
        self.summary.languages.insert(info.name.to_owned(), notes);
        self.proving.count_into(self.summary);
        result
    }

    fn rounds(&mut self) -> Result<(), Error> {
        self.recall_known()?;
        if self.is_foreign() {
            let harvests = self.smallest_uses()?;
            self.absorb(harvests)?;
        }
        let mut batches = *ROUND.start();
        while !over(self.deadline) {
            let jobs = self.plan(batches);
            if jobs.is_empty() {
                break;
            }
            // Jobs are handed out one by one, so that no thread is left with a long share of them.
            let work = |job: &Job| match self.perform(job) {
                Err(Error::Interrupted) => Ok(Harvest::default()),
                other => other,
            };
            let harvests: Vec<Harvest> =
                jobs.par_iter().with_max_len(1).map(work).collect::<Result<_, _>>()?;
            let longest = if self.is_foreign() { 2 * ROUND.start() } else { *ROUND.end() };
            batches = if self.absorb(harvests)? { *ROUND.start() } else { longest.min(2 * batches) };
        }
        Ok(())
    }

    fn is_foreign(&self) -> bool {
        self.benches.iter().any(Bench::is_foreign)
    }

    /// Replays earlier findings. Those that still fail are known bugs from the start.
    fn recall_known(&mut self) -> Result<(), Error> {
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
            self.tell("replaying known findings");
            let symptom = match rerun(&self.benches[index], &finding.reduced)?.0 {
                _ if finding.kind == Kind::Flaky => Symptom::plain(Kind::Flaky),
                Verdict::Fails(symptom) => symptom,
                Verdict::Agrees => {
                    self.summary.fixed.push(finding.into());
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
            });
            self.summary.known.push(finding.into());
        }
        Ok(())
    }

    /// Runs the smallest use of each feature. These show shallow bugs in their plainest form, and clear the
    /// features that work.
    fn smallest_uses(&self) -> Result<Vec<Harvest>, Error> {
        self.tell("trying each feature");
        let bench = &self.benches[0];
        let cases = bigstep_corpus::cases(self.dialect.language.info())?;
        let mut uses: Vec<(FeatureSet, &bigstep_corpus::Case)> = probe::feature_cases(bench, &cases)
            .into_iter()
            .map(|(_, case)| (self.dialect.features_of(&case.source), case))
            .collect();
        uses.retain(|(features, _)| features.intersection(self.dialect.without).is_empty());
        uses.sort_by_key(|(features, _)| features.indices().count());
        let run = |(_, case): &(FeatureSet, &bigstep_corpus::Case)| {
            let (mut harvest, truth) = (Harvest::default(), probe::truth_of(bench, case));
            if truth.run.outcome.is_defined() && !over(self.deadline) {
                harvest.compare(self.benches, &[(format!("the corpus case {}", case.name), truth)])?;
            }
            Ok(harvest)
        };
        uses.par_iter().map(run).collect()
    }

    fn plan(&mut self, batches: usize) -> Vec<Job> {
        let batch = self.benches.iter().map(|bench| bench.judge.traits.batch).max().unwrap_or(1);
        let indices: Vec<u64> = self.indices.by_ref().take(batches * batch).collect();
        let mut jobs: Vec<Job> = indices.chunks(batch).map(|chunk| Job::Generated(chunk.to_vec())).collect();
        if self.is_foreign() {
            // Every way of being ill-formed is tried once, soon. After that they are a small share.
            let untried =
                (self.dialect.language.generator().near_miss_ways() as u64).saturating_sub(self.near_misses);
            let count = if untried > 0 { untried.min(2 * batches as u64) } else { jobs.len() as u64 / 8 };
            jobs.extend((self.near_misses..self.near_misses + count).map(Job::NearMiss));
            self.near_misses += count;
        }
        jobs
    }

    fn perform(&self, job: &Job) -> Result<Harvest, Error> {
        let mut harvest = Harvest::default();
        if over(self.deadline) {
            return Ok(harvest);
        }
        match job {
            Job::Generated(indices) => {
                let mut programs: Vec<(String, Truth)> =
                    indices.iter().map(|&index| self.generated(index)).collect();
                harvest.sift(&mut programs);
                harvest.compare(self.benches, &programs)?;
                self.campaign.programs.fetch_add(indices.len() as u64, Ordering::Relaxed);
                self.proving.check(
                    self.benches,
                    &programs,
                    &self.programs.bytes(indices[0], 0),
                    &mut harvest,
                )?;
            }
            Job::NearMiss(number) => {
                let programs: Vec<(String, Truth)> = self.near_miss(*number).into_iter().collect();
                harvest.ill_formed += programs.len() as u64;
                harvest.compare(self.benches, &programs)?;
            }
        }
        self.tell("");
        Ok(harvest)
    }

    fn avoid(&self, index: u64) -> FeatureSet {
        self.triages.iter().fold(FeatureSet::default(), |all, triage| all.union(triage.avoid(index)))
    }

    fn generated(&self, index: u64) -> (String, Truth) {
        let usual = if self.is_foreign() {
            FOREIGN_SIZES[index as usize % FOREIGN_SIZES.len()]
        } else {
            DEFAULT_SIZE
        };
        let size = self.campaign.options.size.unwrap_or(usual);
        let Generated { text, input } = self.programs.avoiding(index, size, self.avoid(index));
        let origin = format!("program {index} of seed {}, at size {size}", self.campaign.options.seed);
        (origin, Truth::new(self.dialect, self.dialect.source(text), input, Limits::CAMPAIGN))
    }

    fn near_miss(&self, number: u64) -> Option<(String, Truth)> {
        let generator = self.dialect.language.generator();
        let way = (number as usize).checked_rem(generator.near_miss_ways())?;
        // Known bugs are kept out if the way allows it: one of them might be what rejects the program.
        let bytes = self.programs.bytes(!number, 0);
        let plain: Config = self.dialect.config(0);
        let careful = Config { avoid: plain.avoid.union(self.avoid(0)), ..plain };
        let miss = [careful, plain]
            .iter()
            .find_map(|config| generator.near_miss(way, &mut Unstructured::new(&bytes), config))?;
        let truth =
            Truth::new(self.dialect, self.dialect.source(miss.text), miss.twin.input, Limits::CAMPAIGN);
        (truth.run.outcome.name() == "rejected")
            .then(|| (format!("the ill-formed program \"{}\"", miss.way), truth))
    }

    /// Adds up a round, and examines its failures. Says whether they taught anything.
    fn absorb(&mut self, harvests: Vec<Harvest>) -> Result<bool, Error> {
        let mut queue: VecDeque<Suspect> = VecDeque::new();
        for harvest in harvests {
            self.summary.defined += harvest.defined;
            self.summary.ill_formed += harvest.ill_formed;
            self.summary.ambiguous += harvest.ambiguous;
            self.summary.skipped += harvest.skipped;
            self.summary.source_bytes += harvest.source_bytes;
            for (outcome, count) in harvest.discarded {
                *self.summary.discarded.entry(outcome.to_owned()).or_default() += count;
            }
            self.rules.extend(&harvest.rules);
            harvest.passed.into_iter().for_each(|(bench, features)| self.triages[bench].passed(features));
            queue.extend(harvest.suspects);
        }
        let mut learnt = false;
        loop {
            let wave = self.next_wave(&mut queue);
            if wave.is_empty() {
                return Ok(learnt);
            }
            self.tell(&format!("reducing: {}", wave[0].failure.symptom.kind));
            let examined: Vec<Result<Option<Reduced>, Error>> =
                wave.par_iter().with_max_len(1).map(|suspect| self.examine(suspect)).collect();
            for (suspect, reduced) in wave.iter().zip(examined) {
                match reduced {
                    Ok(Some(reduced)) => learnt |= self.file(suspect, &reduced)?,
                    Ok(None) => {}
                    Err(Error::Interrupted) => self.summary.unexamined += 1,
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
    fn next_wave(&mut self, queue: &mut VecDeque<Suspect>) -> Vec<Suspect> {
        let mut wave: Vec<Suspect> = Vec::new();
        for suspect in std::mem::take(queue) {
            let symptom = &suspect.failure.symptom;
            let alike = wave
                .iter()
                .filter(|other| other.bench == suspect.bench && other.failure.symptom.resembles(symptom))
                .count();
            // Even when time is up, a campaign that saw a failure must not end without a finding.
            let first = wave.is_empty() && self.summary.findings.is_empty();
            if let Some(bug) = self.triages[suspect.bench].explaining(symptom, suspect.features) {
                self.count_duplicate(suspect.bench, bug);
            } else if over(self.deadline) && !first || self.fruitless.1 > 0 && suspect.features.is_some() {
                self.fruitless.1 = self.fruitless.1.saturating_sub(1);
                self.summary.unexamined += 1;
            } else if alike >= if symptom.is_specific() { 1 } else { ALIKE_AT_ONCE } {
                queue.push_back(suspect);
            } else {
                wave.push(suspect);
            }
        }
        wave
    }

    /// Files a reduced failure under a known bug or as a new one. Says whether it taught anything.
    fn file(&mut self, suspect: &Suspect, reduced: &Reduced) -> Result<bool, Error> {
        let triage = &mut self.triages[suspect.bench];
        reduced.passed.iter().for_each(|features| triage.passed(*features));
        let symptom = &reduced.failure.symptom;
        let needed = self.dialect.features_of(&self.dialect.source(&reduced.failure.program.text));
        // A feature that only the reducer brought in is not what set the bug off in the original.
        let blamed = suspect
            .features
            .filter(|_| symptom.kind != Kind::Flaky)
            .map(|original| needed.intersection(original));
        let ranked: Vec<usize> = triage.rank(blamed.unwrap_or_default());
        let trigger = Trigger::new(&ranked);
        let finding = describe(&self.benches[suspect.bench], suspect, reduced, &ranked);
        let same_program =
            |bug: &Bug| bug.finding.is_some_and(|at| self.summary.findings[at].id == finding.id());
        let repeated = triage
            .repeated(symptom, trigger)
            .or_else(|| Some((triage.bugs.iter().position(same_program)?, false)));
        let learnt = match repeated {
            Some((bug, learnt)) => {
                self.count_duplicate(suspect.bench, bug);
                learnt
            }
            None => {
                let reported = self.campaign.store.add(finding)?;
                self.campaign.watcher.found(&reported);
                triage.bugs.push(Bug {
                    symptom: symptom.clone(),
                    triggers: trigger.into_iter().collect(),
                    finding: Some(self.summary.findings.len()),
                });
                self.summary.findings.push(reported);
                true
            }
        };
        // A bug that no feature avoids would otherwise take up the whole campaign.
        let streak = if learnt { 0 } else { self.fruitless.0 + 1 };
        self.fruitless = (streak, (1 << (streak / 2).min(8)) - 1);
        Ok(learnt)
    }

    fn count_duplicate(&mut self, bench: usize, bug: usize) {
        if let Some(finding) = self.triages[bench].bugs[bug].finding {
            self.summary.findings[finding].duplicates += 1;
        }
    }

    fn tell(&self, activity: &str) {
        let programs = self.campaign.programs.load(Ordering::Relaxed);
        self.campaign.watcher.progress(
            self.dialect.language.info().name,
            programs,
            self.summary.findings.len(),
            activity,
        );
    }
}

fn over(deadline: Option<Instant>) -> bool {
    bigstep_process::interrupted() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
