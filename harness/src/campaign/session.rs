//! A campaign's rounds on one language.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated};
use bigstep_kernel::{Limits, Phase, RuleSet};
use bigstep_reports::{LanguageNotes, Summary};
use rayon::prelude::*;

use super::casebook::Casebook;
use super::proving::Proving;
use super::round::{Harvest, Suspect};
use super::{Campaign, Shard, over};
use crate::{Bench, Dialect, Error, Programs, Truth, probe};

/// Statements per program on our own backends.
pub const DEFAULT_SIZE: usize = 100;
/// A buggy compiler gets few large programs right, and small ones reduce in fewer calls. Large ones still
/// find what needs many live values.
const FOREIGN_SIZES: [usize; 7] = [10, 20, 30, 15, 50, 20, 100];
/// Batches in a round. Rounds are short after a new bug, whose trigger should be avoided soon, and long
/// otherwise, so that threads seldom wait for a round to end.
const ROUND: std::ops::RangeInclusive<usize> = 8..=128;
/// A job is not cut short at the deadline, so it holds about this many IR expressions at most: a few seconds
/// of gcc.
const BATCH_WEIGHT: usize = 50_000;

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
    indices: Box<dyn Iterator<Item = u64> + Sync + 'a>,
    near_misses: u64,
    casebook: Casebook<'a>,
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
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Ok(Session {
            campaign,
            benches,
            dialect,
            programs: Programs::new(dialect, campaign.options.seed)?,
            proving: Proving::default(),
            deadline,
            indices: Box::new((index..count.unwrap_or(u64::MAX)).step_by(of as usize)),
            near_misses: 0,
            casebook: Casebook::new(campaign, benches, deadline),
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
            reached_rules: Vec::new(),
            unreached_rules: unreached.map(|(_, rule)| rule.id.to_owned()).collect(),
        };
        self.summary.languages.insert(info.name.to_owned(), notes);
        self.proving.count_into(self.summary);
        result
    }

    fn rounds(&mut self) -> Result<(), Error> {
        self.casebook.recall_known(self.summary)?;
        if self.is_foreign() {
            let harvests = self.smallest_uses()?;
            self.absorb(harvests)?;
        }
        let (mut batches, batch) = (*ROUND.start(), self.batch());
        while !over(self.deadline) {
            let jobs = self.plan(batches, batch);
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

    /// How many programs make one job: as many as suit the compilers, unless they are large.
    fn batch(&self) -> usize {
        let suited = self.benches.iter().map(|bench| bench.judge.traits.batch).max().unwrap_or(1);
        if suited == 1 {
            return 1;
        }
        let typical = (1..=3).map(|index| self.generated(index).1.weight()).sum::<usize>() / 3;
        (BATCH_WEIGHT / typical.max(1)).clamp(1, suited)
    }

    fn plan(&mut self, batches: usize, batch: usize) -> Vec<Job> {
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

    fn generated(&self, index: u64) -> (String, Truth) {
        let usual = if self.is_foreign() {
            FOREIGN_SIZES[index as usize % FOREIGN_SIZES.len()]
        } else {
            DEFAULT_SIZE
        };
        let size = self.campaign.options.size.unwrap_or(usual);
        let Generated { text, input } = self.programs.avoiding(index, size, self.casebook.avoid(index)).0;
        let origin = format!("program {index} of seed {}, at size {size}", self.campaign.options.seed);
        (origin, Truth::new(self.dialect, self.dialect.source(text), input, Limits::CAMPAIGN))
    }

    fn near_miss(&self, number: u64) -> Option<(String, Truth)> {
        let generator = self.dialect.language.generator();
        let way = (number as usize).checked_rem(generator.near_miss_ways())?;
        // Known bugs are kept out if the way allows it: one of them might be what rejects the program.
        let bytes = self.programs.bytes(!number, 0);
        let plain: Config = self.dialect.config(0);
        let careful = Config { avoid: plain.avoid.union(self.casebook.avoid(0)), ..plain };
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
            harvest.passed.into_iter().for_each(|(bench, features)| self.casebook.passed(bench, features));
            queue.extend(harvest.suspects);
        }
        self.casebook.examine_all(queue, self.summary)
    }

    fn tell(&self, activity: &str) {
        self.campaign.tell(self.dialect, self.summary, activity);
    }
}
