//! What any language's corpus must cover. Each check gives one line for each shortcoming.

use bigstep_kernel::{
    Choices, Consulting, Limits, Machine, Outcome, Phase, Profile, Run, Semantics, Source, interpret,
};

use crate::Case;

fn run<S: Semantics>(case: &Case, source: &Source, choices: Choices) -> Run {
    interpret::<S>(source, Machine::new(Consulting::new(choices), case.stdin[..].into(), Limits::CAMPAIGN))
}

/// All that can be seen of a run from outside.
fn behaviour(run: &Run) -> (&'static str, Option<u8>, &[u8]) {
    let status = if let Outcome::Exited(status) = run.outcome { Some(status) } else { None };
    (run.outcome.name(), status, &run.stdout)
}

/// The runs of a case under each option of one reading.
fn under_each_option<S: Semantics>(case: &Case, reading: usize) -> impl Iterator<Item = Run> {
    let options = 0..S::INFO.readings[reading].options.len();
    options.map(move |option| run::<S>(case, &case.source, case.choices.with_index(reading, option)))
}

/// The static rules that no case breaks, and the evaluation rules that no case about them applies.
pub fn rules_without_a_case<S: Semantics>(cases: &[Case]) -> Vec<&'static str> {
    let rules = S::INFO.rules.iter().enumerate();
    let uncovered = rules.filter(|&(index, rule)| {
        let mut about = cases.iter().filter(|case| case.rules.contains(&rule));
        match rule.phase {
            Phase::Static => {
                !about.any(|case| case.expected.outcome == "rejected" && case.expected.rule == Some(rule))
            }
            Phase::Dynamic => {
                !about.any(|case| run::<S>(case, &case.source, case.choices).rules.contains(index))
            }
            Phase::Tool => false,
        }
    });
    uncovered.map(|(_, rule)| rule.id).collect()
}

/// The readings that lack a witness which consults them and behaves differently under each option.
pub fn readings_without_a_witness<S: Semantics>(cases: &[Case]) -> Vec<&'static str> {
    let is_witnessed = |index: usize, id: &str| {
        let name = id.replacen(S::INFO.name, "readings", 1);
        cases.iter().filter(|case| case.name == name).any(|witness| {
            let runs: Vec<Run> = under_each_option::<S>(witness, index).collect();
            let is_new =
                |(at, run): (usize, &Run)| runs[..at].iter().all(|other| behaviour(other) != behaviour(run));
            runs.iter().all(|run| run.readings.contains(index)) && runs.iter().enumerate().all(is_new)
        })
    };
    let ids = S::INFO.readings.iter().map(|reading| reading.id).enumerate();
    ids.filter(|&(index, id)| !is_witnessed(index, id)).map(|(_, id)| id).collect()
}

/// The cases whose result changes with a reading that they did not consult. Each would be a false alarm.
pub fn unrecorded_readings<S: Semantics>(cases: &[Case]) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    for case in cases {
        let base = run::<S>(case, &case.source, case.choices);
        for (index, reading) in S::INFO.readings.iter().enumerate() {
            let options = (0..reading.options.len()).filter(|&it| it != case.choices.option_index(index));
            let mut others =
                options.map(|it| run::<S>(case, &case.source, case.choices.with_index(index, it)));
            if !base.readings.contains(index) && others.any(|other| behaviour(&other) != behaviour(&base)) {
                found.push(format!("{} under {}", case.name, reading.id));
            }
        }
    }
    found
}

/// As [`unrecorded_readings`], with each case under its own choices and under every profile.
pub fn unrecorded_readings_in_any_profile<S: Semantics>(cases: &[Case]) -> Vec<String> {
    let mut found = unrecorded_readings::<S>(cases);
    for Profile { name, .. } in S::INFO.profiles {
        match Choices::profile(S::INFO, name) {
            Ok(choices) => {
                let others = cases.iter().filter(|case| !case.choices.changed().eq(choices.changed()));
                let moved: Vec<Case> = others.map(|case| Case { choices, ..case.clone() }).collect();
                found.extend(unrecorded_readings::<S>(&moved).iter().map(|line| format!("{line} in {name}")));
            }
            Err(problem) => found.push(problem.to_string()),
        }
    }
    found
}

/// The well-formed cases that printing changes the meaning of, or that print differently a second time.
pub fn spoilt_by_printing<S: Semantics>(cases: &[Case]) -> Vec<&str> {
    let survives = |case: &Case| {
        let format = |source: &Source| S::format(source, &Consulting::new(case.choices)).ok();
        format(&case.source).is_some_and(|text| {
            let printed = Source::new("printed", &text);
            format(&printed) == Some(text)
                && case.expected.mismatch(&run::<S>(case, &printed, case.choices)).is_none()
        })
    };
    let well_formed = cases.iter().filter(|case| case.expected.outcome != "rejected");
    well_formed.filter(|case| !survives(case)).map(|case| case.name.as_str()).collect()
}

/// The readings that lack a row in the table of a manual page, or whose row lacks an option's meaning.
pub fn undocumented_readings<S: Semantics>(manual: &str) -> Vec<&'static str> {
    let undocumented = S::INFO.readings.iter().filter(|reading| {
        let start = format!("| `{}` |", reading.id.split_once('/').map_or(reading.id, |(_, name)| name));
        let mut rows = manual.lines().filter(|line| line.starts_with(&start));
        !rows.any(|row| reading.options.iter().all(|option| row.contains(option.meaning)))
    });
    undocumented.map(|reading| reading.id).collect()
}
