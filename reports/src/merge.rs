//! Several campaigns, or the shards of one, as a single summary.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::AddAssign;
use std::path::PathBuf;

use crate::{Known, LanguageNotes, Moment, Reported, Shard, StoreError, Summary, Timeline, stored};

/// Every campaign in or below these folders, with each bug once.
pub fn merge(folders: &[PathBuf]) -> Result<Summary, StoreError> {
    let parts: Vec<Vec<Summary>> =
        folders.iter().map(|folder| stored::campaigns(folder)).collect::<Result<_, _>>()?;
    Ok(combine(parts.concat()))
}

fn combine(mut parts: Vec<Summary>) -> Summary {
    // A shard that was named twice, or run twice, counts once: as its most finished and latest run.
    let key = |part: &Summary| (part.campaign.clone(), part.shard.of, part.seed, part.shard.index);
    parts.sort_by_key(|part| (key(part), part.interrupted, std::cmp::Reverse(part.started)));
    parts.dedup_by(|later, kept| {
        let same = !kept.campaign.is_empty() && key(later) == key(kept);
        let repeated = |found: &Reported| kept.findings.iter().any(|other| other.id == found.id);
        if same {
            let others: Vec<Reported> = later.findings.drain(..).filter(|found| !repeated(found)).collect();
            kept.findings.extend(others);
        }
        same
    });
    let mut whole = Summary {
        seed: parts.first().map_or(0, |part| part.seed),
        started: parts.iter().map(|part| part.started).filter(|&start| start > 0).min().unwrap_or(0),
        missing_shards: missing_shards(&parts),
        ..Summary::default()
    };
    parts.iter().for_each(|part| add(&mut whole, part));
    whole.fixed.retain(|fixed| whole.known.iter().all(|known| known.id != fixed.id));
    whole.findings = distinct(parts.iter().flat_map(|part| part.findings.clone()).collect());
    whole.timeline = side_by_side(&parts, &whole);
    whole
}

/// `parts` is in order of campaign.
fn missing_shards(parts: &[Summary]) -> Vec<Shard> {
    /// A damaged count must not fill the memory.
    const MOST_NAMED: usize = 10_000;
    let mut missing: Vec<Shard> = parts.iter().flat_map(|part| part.missing_shards.clone()).collect();
    // Shards that took their seeds from the clock belong together. Two runs of one shard tell of two campaigns.
    let alike = parts.chunk_by(|a, b| (&a.campaign, a.shard.of) == (&b.campaign, b.shard.of));
    let campaigns = alike.flat_map(|parts| {
        let once = parts.iter().map(|part| part.shard.index).collect::<BTreeSet<u64>>().len() == parts.len();
        parts.chunk_by(move |a, b| once || a.seed == b.seed)
    });
    for shards in campaigns {
        let of = shards[0].shard.of;
        let absent =
            |shard: &Shard| of > 1 && shards.iter().all(|part| part.shard != *shard || part.interrupted);
        missing.extend((0..of).map(|index| Shard { index, of }).filter(absent).take(MOST_NAMED));
    }
    missing
}

fn add(whole: &mut Summary, part: &Summary) {
    whole.programs += part.programs;
    whole.defined += part.defined;
    whole.twins += part.twins;
    whole.ill_formed += part.ill_formed;
    whole.ambiguous += part.ambiguous;
    whole.skipped += part.skipped;
    whole.unexamined += part.unexamined;
    whole.source_bytes += part.source_bytes;
    whole.total_cpu_seconds += part.total_cpu_seconds;
    whole.wall_seconds = whole.wall_seconds.max(part.wall_seconds);
    whole.peak_memory_bytes = whole.peak_memory_bytes.max(part.peak_memory_bytes);
    whole.interrupted |= part.interrupted;
    add_by_name(&mut whole.discarded, &part.discarded);
    add_by_name(&mut whole.cpu_seconds, &part.cpu_seconds);
    for (subject, results) in &part.proofs {
        add_by_name(whole.proofs.entry(subject.clone()).or_default(), results);
    }
    for (language, notes) in &part.languages {
        add_notes(whole.languages.entry(language.clone()).or_default(), notes);
    }
    unite(&mut whole.compilers, &part.compilers);
    unite::<Known>(&mut whole.known, &part.known);
    unite::<Known>(&mut whole.fixed, &part.fixed);
}

fn add_notes(whole: &mut LanguageNotes, part: &LanguageNotes) {
    whole.programs += part.programs;
    unite(&mut whole.open_readings, &part.open_readings);
    unite(&mut whole.missing_features, &part.missing_features);
    unite(&mut whole.reached_rules, &part.reached_rules);
    unite(&mut whole.unreached_rules, &part.unreached_rules);
    whole.unreached_rules.retain(|rule| !whole.reached_rules.contains(rule));
}

/// Adds each figure of `part` to the one of the same name.
pub fn add_by_name<T: AddAssign + Copy + Default>(
    whole: &mut BTreeMap<String, T>,
    part: &BTreeMap<String, T>,
) {
    part.iter().for_each(|(name, figure)| *whole.entry(name.clone()).or_default() += *figure);
}

fn unite<T: Clone + PartialEq>(whole: &mut Vec<T>, part: &[T]) {
    for item in part {
        if !whole.contains(item) {
            whole.push(item.clone());
        }
    }
}

/// Of each bug, the finding that an unsharded campaign would have met first.
fn distinct(mut findings: Vec<Reported>) -> Vec<Reported> {
    findings.sort_by_key(|reported| (!reported.finding.minimal, reported.finding.number));
    let mut kept: Vec<Reported> = Vec::new();
    for reported in findings {
        // A shard that has seen few programs may suspect the wrong feature, so both orders are tried.
        let new = &reported.finding;
        match kept
            .iter_mut()
            .find(|earlier| new.repeats(&earlier.finding) || new.accounts_for(&earlier.finding))
        {
            // Every shard tries the corpus's programs, and that is one failure.
            Some(earlier) if earlier.finding.original == reported.finding.original => {
                earlier.duplicates += reported.duplicates
            }
            Some(earlier) => earlier.duplicates += 1 + reported.duplicates,
            None => kept.push(reported),
        }
    }
    kept
}

/// The timeline of campaigns that all began at once. They reach mostly the same rules and bugs, so until the
/// end those are counted for the campaign that has most.
fn side_by_side(parts: &[Summary], whole: &Summary) -> Timeline {
    let mut times: Vec<f64> =
        parts.iter().flat_map(|part| part.timeline.moments()).map(|moment| moment.seconds).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let mut timeline = Timeline::default();
    let Some(end) = times.pop() else { return timeline };
    let (rules, findings) = (whole.rules_reached(), whole.findings.len());
    for seconds in times {
        let add = |sum: Moment, part: Moment| Moment {
            seconds,
            programs: sum.programs + part.programs,
            rules: sum.rules.max(part.rules),
            findings: sum.findings.max(part.findings).min(findings),
        };
        timeline.push(parts.iter().map(|part| part.timeline.at(seconds)).fold(Moment::default(), add));
    }
    timeline.push(Moment { seconds: end, programs: whole.programs, rules, findings });
    timeline
}
