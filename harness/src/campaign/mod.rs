//! Campaigns: generate, compare, reduce and record, until the time or the count is used up.
//!
//! A campaign goes in rounds. A round's programs run in parallel, and its failures are then examined in
//! order. What later programs avoid changes only between rounds, and no size here depends on the number of
//! threads, so neither do the programs. A checkpoint holds all that the rest depends on, so a campaign that
//! is resumed ends as one that was left alone.

mod casebook;
mod examine;
mod jobs;
mod ledger;
mod plan;
mod proving;
mod round;
mod session;
mod triage;

use std::time::{Duration, Instant, SystemTime};

pub use bigstep_reports::Shard;
use bigstep_reports::{Finding, Reported, Store, Summary, add_by_name};
pub use jobs::DEFAULT_SIZE;
use ledger::Position;
use plan::Plan;
use serde::{Deserialize, Serialize};
use session::Session;

use crate::{Bench, Error, clock};

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    /// Statements per program. Left out, it suits the compiler.
    pub size: Option<usize>,
    pub time: Option<Duration>,
    /// How many programs all shards make together.
    pub count: Option<u64>,
    pub shard: Shard,
    /// Earlier findings, which are not reported again.
    pub known: Vec<Finding>,
}

/// Told what a campaign is doing, from any of its threads.
pub trait Watcher: Sync {
    fn progress(&self, language: &str, programs: u64, findings: usize, activity: &str);
    fn found(&self, finding: &Reported);
}

/// What a checkpoint holds besides the summary.
#[derive(Serialize, Deserialize)]
struct State {
    plan: Plan,
    /// How many languages are finished.
    done: usize,
    /// Where the next one stands, if it has begun.
    position: Option<Position>,
}

/// What the sessions of one campaign share.
struct Campaign<'a> {
    options: &'a Options,
    store: &'a Store,
    watcher: &'a dyn Watcher,
    plan: Plan,
    start: Instant,
    /// The summary that this process started from.
    earlier: Summary,
}

impl Campaign<'_> {
    /// How long the campaign has run, in this process and those before it.
    fn seconds(&self) -> f64 {
        self.earlier.wall_seconds + self.start.elapsed().as_secs_f64()
    }

    fn count_resources(&self, summary: &mut Summary) {
        summary.cpu_seconds = clock::seconds_by_stage();
        add_by_name(&mut summary.cpu_seconds, &self.earlier.cpu_seconds);
        // The system counts a child's time only once it has ended, and the stages count a worker's at once.
        let cpu = bigstep_process::total_cpu_time().max(clock::total());
        summary.total_cpu_seconds = self.earlier.total_cpu_seconds + cpu.as_secs_f64();
        summary.wall_seconds = self.seconds();
        summary.peak_memory_bytes = bigstep_process::peak_memory().max(self.earlier.peak_memory_bytes);
    }

    fn checkpoint(
        &self,
        summary: &mut Summary,
        done: usize,
        position: Option<Position>,
    ) -> Result<(), Error> {
        self.count_resources(summary);
        Ok(self.store.checkpoint(summary, &State { plan: self.plan.clone(), done, position })?)
    }
}

fn over(deadline: Option<Instant>) -> bool {
    bigstep_process::interrupted() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// Runs a campaign on the current rayon pool. Each entry of `languages` is the benches of one language, all
/// with one dialect, and gets an equal share of the time and the count.
pub fn run(
    languages: &[Vec<Bench<'_>>],
    options: &Options,
    store: &Store,
    watcher: &dyn Watcher,
) -> Result<Summary, Error> {
    store.forget()?;
    resume(languages, options, store, watcher)
}

/// As [`run`], from the store's checkpoint if it has one. That must be of the same campaign.
pub fn resume(
    languages: &[Vec<Bench<'_>>],
    options: &Options,
    store: &Store,
    watcher: &dyn Watcher,
) -> Result<Summary, Error> {
    let plan = Plan::new(languages, options);
    let (mut summary, mut state) = store.resume::<State>()?.unwrap_or_else(|| {
        (blank(languages, options, &plan), State { plan: plan.clone(), done: 0, position: None })
    });
    plan.must_be(&state.plan)?;
    if !summary.interrupted {
        return Ok(summary);
    }
    let campaign =
        Campaign { options, store, watcher, plan, start: Instant::now(), earlier: summary.clone() };
    let all = languages.len() as u64;
    for (done, benches) in
        languages.iter().enumerate().skip(state.done).filter(|(_, benches)| !benches.is_empty())
    {
        let now = campaign.seconds();
        let end =
            options.time.map(|time| now + (time.as_secs_f64() - now).max(0.0) / (all - done as u64) as f64);
        let count = options.count.map(|count| count / all + u64::from((done as u64) < count % all));
        let position = state.position.take().unwrap_or_else(|| Position::new(options.shard, end, count));
        match Session::new(&campaign, benches, done, position, &mut summary).and_then(Session::run) {
            Ok(()) => campaign.checkpoint(&mut summary, done + 1, None)?,
            Err(Error::Interrupted) => {
                campaign.count_resources(&mut summary);
                return Ok(summary);
            }
            Err(error) => return Err(error),
        }
    }
    languages.iter().flatten().for_each(|bench| bench.compiler.restart());
    summary.interrupted = false;
    campaign.checkpoint(&mut summary, languages.len(), None)?;
    Ok(summary)
}

fn blank(languages: &[Vec<Bench<'_>>], options: &Options, plan: &Plan) -> Summary {
    Summary {
        campaign: plan.name(),
        shard: options.shard,
        seed: options.seed,
        started: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs()),
        compilers: languages.first().into_iter().flatten().map(Bench::compiler_name).collect(),
        interrupted: true,
        ..Summary::default()
    }
}
