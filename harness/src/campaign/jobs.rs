//! The units of a round's work: which programs each is, and running them.

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Twin};
use bigstep_kernel::Limits;
use serde::{Deserialize, Serialize};

use super::Options;
use super::ledger::Position;
use super::proving::Proving;
use super::round::{Harvest, Origin};
use super::triage::Avoidance;
use crate::{Bench, Dialect, Error, Programs, Truth, probe};

/// Statements per program on our own backends.
pub const DEFAULT_SIZE: usize = 100;
/// A campaign's usual limits are ample for a program of this size.
const ROOMY_SIZE: usize = 2_000;
/// A buggy compiler gets few large programs right, and small ones reduce in fewer calls. Large ones still
/// find what needs many live values.
const FOREIGN_SIZES: [usize; 7] = [10, 20, 30, 15, 50, 20, 100];
/// Batches in a round. Rounds are short after a new bug, whose trigger should be avoided soon, and long
/// otherwise, so that threads seldom wait for a round to end.
const ROUND: std::ops::RangeInclusive<usize> = 8..=128;
/// A job is not cut short at the deadline, so it holds about this many IR expressions at most: a few seconds
/// of gcc.
const BATCH_WEIGHT: usize = 50_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Job {
    /// A corpus case, by name.
    Case(String),
    Generated(Vec<u64>),
    NearMiss(u64),
}

/// Plans and performs the jobs of one language.
pub(super) struct Jobs<'a> {
    options: &'a Options,
    benches: &'a [Bench<'a>],
    dialect: &'a Dialect,
    programs: Programs<'a>,
    pub(super) proving: Proving,
}

impl<'a> Jobs<'a> {
    pub(super) fn new(options: &'a Options, benches: &'a [Bench<'a>]) -> Result<Jobs<'a>, Error> {
        let dialect = &benches[0].dialect;
        let programs = Programs::new(dialect, options.seed)?;
        Ok(Jobs { options, benches, dialect, programs, proving: Proving::default() })
    }

    fn is_foreign(&self) -> bool {
        self.benches.iter().any(Bench::is_foreign)
    }

    /// For someone else's compiler, the smallest use of each feature. These show shallow bugs in their
    /// plainest form, and clear the features that work. Every shard needs to know that, so each runs them.
    pub(super) fn opening(&self) -> Result<Vec<Job>, Error> {
        if !self.is_foreign() {
            return Ok(Vec::new());
        }
        let mut uses: Vec<(FeatureSet, &str)> = probe::feature_cases(&self.benches[0], self.dialect.cases()?)
            .into_iter()
            .map(|(_, case)| (self.dialect.features_of(&case.source), case.name.as_str()))
            .collect();
        uses.retain(|(features, _)| features.intersection(self.dialect.without).is_empty());
        uses.sort_by_key(|(features, _)| features.indices().count());
        Ok(uses.into_iter().map(|(_, name)| Job::Case(name.to_owned())).collect())
    }

    /// How many programs make one job: as many as suit the compilers, unless they are large.
    pub(super) fn batch(&self) -> usize {
        let suited = self.benches.iter().map(|bench| bench.judge.traits.batch).max().unwrap_or(1);
        if suited == 1 {
            return 1;
        }
        let weight = |index: u64| self.generated(index, &Avoidance::default()).1.weight();
        let typical = (1..=3).map(weight).sum::<usize>() / 3;
        (BATCH_WEIGHT / typical.max(1)).clamp(1, suited)
    }

    /// The round after the one that `position` has finished. It is empty when the count is used up.
    pub(super) fn next_round(&self, position: &mut Position) -> Vec<Job> {
        let longest = if self.is_foreign() { 2 * ROUND.start() } else { *ROUND.end() };
        let batches = if std::mem::take(&mut position.learnt) { 0 } else { 2 * position.batches };
        position.batches = batches.clamp(*ROUND.start(), longest);
        let stride = self.options.shard.of;
        let numbers = (position.next..position.count.unwrap_or(u64::MAX)).step_by(stride as usize);
        let numbers: Vec<u64> = numbers.take(position.batches * position.batch).collect();
        position.next = numbers.last().map_or(position.next, |last| last.saturating_add(stride));
        let mut jobs: Vec<Job> =
            numbers.chunks(position.batch.max(1)).map(|chunk| Job::Generated(chunk.to_vec())).collect();
        if self.is_foreign() {
            // Every way of being ill-formed is tried once, soon. After that they are a small share.
            let ways = self.dialect.language.generator().near_miss_ways() as u64;
            let untried = ways.saturating_sub(position.near_miss).div_ceil(stride);
            let count =
                if untried > 0 { untried.min(2 * position.batches as u64) } else { jobs.len() as u64 / 8 };
            for _ in 0..count {
                jobs.push(Job::NearMiss(position.near_miss));
                position.near_miss = position.near_miss.saturating_add(stride);
            }
        }
        jobs
    }

    pub(super) fn perform(&self, job: &Job, avoidance: &Avoidance) -> Result<Harvest, Error> {
        let mut harvest = Harvest::default();
        match job {
            Job::Case(name) => {
                let case = self.dialect.cases()?.iter().find(|case| case.name == *name);
                let truth = case.map(|case| probe::truth_of(&self.benches[0], case));
                if let Some(truth) = truth.filter(|truth| truth.run.outcome.is_defined()) {
                    harvest
                        .compare(self.benches, &[(Origin::of(format!("the corpus case {name}")), truth)])?;
                }
            }
            Job::Generated(numbers) => {
                let mut programs: Vec<(Origin, Truth)> = Vec::with_capacity(numbers.len());
                for (origin, truth, twin) in numbers.iter().map(|&number| self.generated(number, avoidance)) {
                    if harvest.admit(&truth) {
                        twin.inspect(|twin| harvest.compare_twin(self.dialect, &origin, &truth, twin));
                        programs.push((origin, truth));
                    }
                }
                harvest.compare(self.benches, &programs)?;
                let bytes = self.programs.bytes(numbers.first().copied().unwrap_or(0), 0);
                self.proving.check(self.benches, &programs, &bytes, &mut harvest)?;
            }
            Job::NearMiss(number) => {
                let programs: Vec<(Origin, Truth)> = self.near_miss(*number, avoidance).into_iter().collect();
                harvest.ill_formed += programs.len() as u64;
                harvest.compare(self.benches, &programs)?;
            }
        }
        Ok(harvest)
    }

    fn generated(&self, number: u64, avoidance: &Avoidance) -> (Origin, Truth, Option<Twin>) {
        let usual = if self.is_foreign() {
            FOREIGN_SIZES[number as usize % FOREIGN_SIZES.len()]
        } else {
            DEFAULT_SIZE
        };
        let size = self.options.size.unwrap_or(usual);
        let (Generated { text, input }, twin) = self.programs.avoiding(number, size, avoidance.of(number));
        let words = format!("program {number} of seed {}, at size {size}", self.options.seed);
        let (Limits { fuel, call_depth, memory, output }, times) =
            (Limits::CAMPAIGN, size.div_ceil(ROOMY_SIZE));
        let limits = Limits {
            fuel: fuel * times as u64,
            call_depth,
            memory: memory * times as u64,
            output: output * times,
        };
        let truth = Truth::new(self.dialect, self.dialect.source(text), input, limits);
        (Origin { words, number: Some(number) }, truth, twin)
    }

    fn near_miss(&self, number: u64, avoidance: &Avoidance) -> Option<(Origin, Truth)> {
        let generator = self.dialect.language.generator();
        let way = (number as usize).checked_rem(generator.near_miss_ways())?;
        // Known bugs are kept out if the way allows it: one of them might be what rejects the program.
        let bytes = self.programs.bytes(!number, 0);
        let plain: Config = self.dialect.config(0);
        let careful = Config { avoid: plain.avoid.union(avoidance.of(0)), ..plain };
        let miss = [careful, plain]
            .iter()
            .find_map(|config| generator.near_miss(way, &mut Unstructured::new(&bytes), config))?;
        let truth =
            Truth::new(self.dialect, self.dialect.source(miss.text), miss.twin.input, Limits::CAMPAIGN);
        (truth.run.outcome.name() == "rejected")
            .then(|| (Origin::of(format!("the ill-formed program \"{}\"", miss.way)), truth))
    }
}
