//! Where a campaign on one language stands, and adding a job's harvest to its figures.

use bigstep_kernel::{Phase, RuleSet};
use bigstep_reports::{LanguageNotes, Moment, Shard, Summary};
use serde::{Deserialize, Serialize};

use super::casebook::Cases;
use super::jobs::Job;
use super::round::Harvest;
use crate::Dialect;

/// A moment at which nothing was gained is recorded only this many seconds after the last.
const QUIET_MOMENTS: f64 = 0.25;

/// All that the rest of a campaign on one language depends on.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Position {
    /// The campaign's age in seconds at which this language's time is up.
    pub(super) end: Option<f64>,
    /// The programs of all shards have numbers below this.
    pub(super) count: Option<u64>,
    /// The numbers of the next program and near miss to plan.
    pub(super) next: u64,
    pub(super) near_miss: u64,
    /// Programs in a job. It is zero until the known findings have been replayed.
    pub(super) batch: usize,
    /// Batches in this round, and whether its failures have taught anything.
    pub(super) batches: usize,
    pub(super) learnt: bool,
    /// This round's jobs. Those that are done are gone, but keep their place.
    pub(super) jobs: Vec<Option<Job>>,
    pub(super) cases: Cases,
    /// The folders of findings whose reduction Ctrl-C cut short. It is done again on resuming.
    pub(super) provisional: Vec<String>,
}

impl Position {
    pub(super) fn new(shard: Shard, end: Option<f64>, count: Option<u64>) -> Position {
        let (batch, batches, learnt, jobs, cases, provisional) = Default::default();
        let (next, near_miss) = (shard.index, shard.index);
        Position { end, count, next, near_miss, batch, batches, learnt, jobs, cases, provisional }
    }
}

/// The notes on a language of which no program has run yet.
pub(super) fn first_notes(dialect: &Dialect) -> LanguageNotes {
    let info = dialect.language.info();
    let dynamic = info.rules.iter().filter(|rule| rule.phase == Phase::Dynamic);
    LanguageNotes {
        open_readings: dialect.open.ids(info).into_iter().map(str::to_owned).collect(),
        missing_features: dialect.feature_names(dialect.without.indices()),
        unreached_rules: dynamic.map(|rule| rule.id.to_owned()).collect(),
        ..LanguageNotes::default()
    }
}

pub(super) fn count(summary: &mut Summary, dialect: &Dialect, harvest: &Harvest) {
    summary.programs += harvest.programs;
    summary.defined += harvest.defined;
    summary.twins += harvest.twins;
    summary.ill_formed += harvest.ill_formed;
    summary.ambiguous += harvest.ambiguous;
    summary.skipped += harvest.skipped;
    summary.source_bytes += harvest.source_bytes;
    for (outcome, count) in &harvest.discarded {
        *summary.discarded.entry((*outcome).to_owned()).or_default() += count;
    }
    if let Some(notes) = summary.languages.get_mut(dialect.language.info().name) {
        notes.programs += harvest.programs;
        reach(notes, dialect, &harvest.rules);
    }
}

fn reach(notes: &mut LanguageNotes, dialect: &Dialect, applied: &RuleSet) {
    let rules = dialect.language.info().rules;
    let is_applied =
        |id: &mut String| rules.iter().position(|rule| rule.id == id).is_some_and(|at| applied.contains(at));
    notes.reached_rules.extend(notes.unreached_rules.extract_if(.., is_applied));
    // The order must not depend on which thread came first.
    notes.reached_rules.sort();
}

/// Adds the present moment to the timeline, if it is worth it or `always`.
pub(super) fn mark(summary: &mut Summary, seconds: f64, always: bool) {
    let (programs, rules, findings) = (summary.programs, summary.rules_reached(), summary.findings.len());
    let last = summary.timeline.moments().last().copied().unwrap_or_default();
    if always || (last.rules, last.findings) != (rules, findings) || seconds - last.seconds >= QUIET_MOMENTS {
        summary.timeline.push(Moment { seconds, programs, rules, findings });
    }
}
