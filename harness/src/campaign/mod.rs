//! Campaigns: generate, compare, reduce and record, until the time or the count is used up.
//!
//! A campaign goes in rounds. A round's programs run in parallel, and its failures are then examined in
//! order. What later programs avoid changes only between rounds, and no size here depends on the number of
//! threads, so neither do the programs.

mod casebook;
mod examine;
mod proving;
mod round;
mod session;
mod triage;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use bigstep_reports::{Finding, Reported, Store, Summary};
pub use session::DEFAULT_SIZE;
use session::Session;

use crate::{Bench, Dialect, Error, clock};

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

/// Of a campaign's programs, those whose number leaves the remainder `index` when divided by `of`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

/// Told what a campaign is doing, from any of its threads.
pub trait Watcher: Sync {
    fn progress(&self, language: &str, programs: u64, findings: usize, activity: &str);
    fn found(&self, finding: &Reported);
}

/// What the sessions of one campaign share.
struct Campaign<'a> {
    options: &'a Options,
    store: &'a Store,
    watcher: &'a dyn Watcher,
    programs: AtomicU64,
}

impl Campaign<'_> {
    fn tell(&self, dialect: &Dialect, summary: &Summary, activity: &str) {
        let programs = self.programs.load(Ordering::Relaxed);
        self.watcher.progress(dialect.language.info().name, programs, summary.findings.len(), activity);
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
    let start = Instant::now();
    let campaign = Campaign { options, store, watcher, programs: AtomicU64::new(0) };
    let mut summary = Summary { seed: options.seed, ..Summary::default() };
    for (done, benches) in languages.iter().enumerate().filter(|(_, benches)| !benches.is_empty()) {
        let all = languages.len() as u64;
        let time = options.time.map(|time| time.saturating_sub(start.elapsed()) / (all - done as u64) as u32);
        let count = options.count.map(|count| count / all + u64::from((done as u64) < count % all));
        match Session::new(&campaign, benches, time, count, &mut summary).and_then(Session::run) {
            Ok(()) | Err(Error::Interrupted) => {}
            Err(error) => return Err(error),
        }
    }
    summary.programs = campaign.programs.load(Ordering::Relaxed);
    summary.interrupted = bigstep_process::interrupted();
    summary.cpu_seconds = clock::seconds_by_stage();
    // The system counts a child's time and memory only once it has ended.
    languages.iter().flatten().for_each(|bench| bench.compiler.restart());
    summary.total_cpu_seconds = bigstep_process::total_cpu_time().as_secs_f64();
    summary.wall_seconds = start.elapsed().as_secs_f64();
    summary.peak_memory_bytes = bigstep_process::peak_memory();
    Ok(summary)
}
