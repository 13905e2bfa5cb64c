//! Running programs whose results are known: the corpus, or a folder of somebody's own.

use bigstep_corpus::Case;
use bigstep_kernel::{Limits, Phase, RuleInfo};
use bigstep_process::{End, Execution};
use bigstep_reports::{CaseResult, RuleNote, Status, output_diff};
use rayon::prelude::*;

pub use crate::suite::suite;
use crate::{Bench, Dialect, Error, Truth, Verdict, actual_behaviour};

/// Holds the semantics and our own backends to each case, under the case's own readings.
pub fn on_own(dialect: &Dialect, benches: &[Bench<'_>], cases: &[Case]) -> Result<Vec<CaseResult>, Error> {
    let batch = |cases: &[Case]| {
        let truth = |case: &Case| {
            Truth::under(dialect, case.choices, case.source.clone(), case.stdin.clone(), Limits::generous())
        };
        let truths: Vec<Truth> = cases.iter().map(truth).collect();
        let on_ref = |(case, truth): (&Case, &Truth)| {
            case.expected.mismatch(&truth.run).map(|problem| format!("ref: {problem}\n"))
        };
        let mut problems: Vec<String> =
            cases.iter().zip(&truths).map(on_ref).map(Option::unwrap_or_default).collect();
        let (indices, defined): (Vec<usize>, Vec<&Truth>) =
            truths.iter().enumerate().filter(|(_, truth)| truth.run.outcome.is_defined()).unzip();
        for bench in benches {
            for (&index, execution) in indices.iter().zip(bench.run_all(&defined)?) {
                if let Verdict::Fails(symptom) = bench.verdict(&truths[index], &execution) {
                    problems[index] += &format!(
                        "{}: {}\n{}",
                        bench.backend(),
                        symptom.kind,
                        difference(&truths[index], &execution)
                    );
                }
            }
        }
        let status = |problem: &str| if problem.is_empty() { Status::Passed } else { Status::Failed };
        Ok(cases
            .iter()
            .zip(problems)
            .map(|(case, problem)| result(dialect, case, status(&problem), problem))
            .collect())
    };
    Ok(cases.par_chunks(32).map(batch).collect::<Result<Vec<Vec<CaseResult>>, Error>>()?.concat())
}

/// Holds someone else's compiler to each case that its dialect leaves it no choice about.
pub fn on_target(bench: &Bench<'_>, cases: &[Case]) -> Result<Vec<CaseResult>, Error> {
    let one = |case: &Case| {
        on_target_case(bench, case).map(|(status, reason)| result(&bench.dialect, case, status, reason))
    };
    cases.par_iter().map(one).collect()
}

fn on_target_case(bench: &Bench<'_>, case: &Case) -> Result<(Status, String), Error> {
    let dialect = &bench.dialect;
    let skipped = |reason: String| Ok((Status::Skipped, reason));
    if !matches!(&case.expected.outcome[..], "exited" | "trapped" | "rejected")
        || case.expected.rule.is_some_and(|rule| rule.phase == Phase::Tool)
    {
        return skipped("the specification asks nothing of a compiler here".to_owned());
    }
    let truth = bench.truth(dialect.spell(case), case.stdin.clone(), Limits::generous());
    let execution = bench.patiently(&truth)?;
    // A suite's author vouches for the output alone.
    if case.expected.status.is_none()
        && matches!(execution.end, End::Exited(_))
        && execution.stdout == case.expected.stdout
    {
        return Ok((Status::Passed, String::new()));
    }
    let missing =
        dialect.feature_names(dialect.features_of(&case.source).intersection(dialect.without).indices());
    if let Some(problem) = case.expected.mismatch(&truth.run) {
        let on_readings = truth.run.readings.indices().any(|reading| {
            dialect.choices.option_index(reading) != case.choices.option_index(reading)
                || dialect.open.contains(reading)
        });
        return match case.expected.status.is_some() || on_readings {
            true => skipped(format!("it does not hold under this compiler's readings: {problem}")),
            false => Ok((
                Status::Failed,
                format!("neither the compiler nor the semantics gives the expected result: {problem}"),
            )),
        };
    }
    match bench.verdict(&truth, &execution) {
        Verdict::Agrees => Ok((Status::Passed, String::new())),
        Verdict::Skipped => skipped("what the compiler made of it cannot be told".to_owned()),
        Verdict::Ambiguous(open) => {
            skipped(format!("it rests on {}", open.ids(dialect.language.info()).join(", ")))
        }
        Verdict::Fails(_) if !missing.is_empty() => {
            skipped(format!("the compiler lacks {}", missing.join(", ")))
        }
        Verdict::Fails(symptom) => {
            Ok((Status::Failed, format!("{}\n{}", symptom.kind, difference(&truth, &execution))))
        }
    }
}

/// Expected against actual, for people.
pub fn difference(truth: &Truth, execution: &Execution) -> String {
    let (expected, actual) = (truth.behaviour(), actual_behaviour(execution));
    let said: Vec<&str> = actual.end.lines().take(8).collect();
    format!(
        "expected: {}\nactual:   {}\n{}",
        expected.end,
        said.join("\n          "),
        output_diff(&expected, &actual)
    )
}

fn result(dialect: &Dialect, case: &Case, status: Status, reason: String) -> CaseResult {
    let (language, rules) =
        (dialect.language.info().name.to_owned(), case.rules.iter().copied().map(note).collect());
    CaseResult { language, name: case.name.clone(), rules, status, reason }
}

pub(crate) fn note(rule: &RuleInfo) -> RuleNote {
    RuleNote { id: rule.id.to_owned(), section: rule.section.to_owned(), summary: rule.summary().to_owned() }
}
