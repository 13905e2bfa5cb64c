//! Running programs whose results are known: the corpus, or a folder of somebody's own.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bigstep_corpus::{Case, Expectation};
use bigstep_kernel::{Limits, Phase, RuleInfo, Source};
use bigstep_process::{End, Execution};
use bigstep_reports::{CaseResult, RuleNote, Status, output_diff};
use rayon::prelude::*;

use crate::{Bench, Dialect, Error, Truth, Verdict, actual_behaviour};

/// The cases of one language in and below a folder: `NAME.ext`, `NAME.expected` and perhaps `NAME.stdin`.
/// A program without expected output is named in the second list.
pub fn suite(dialect: &Dialect, folder: &Path) -> Result<(Vec<Case>, Vec<CaseResult>), Error> {
    let language = dialect.language.info();
    let (mut cases, mut unusable): (Vec<Case>, Vec<CaseResult>) = Default::default();
    for path in files(folder)?
        .iter()
        .filter(|path| path.extension().is_some_and(|ext| ext.eq_ignore_ascii_case(language.name)))
    {
        let name = path.strip_prefix(folder).unwrap_or(path).with_extension("").display().to_string();
        let Some(expected) = read(&path.with_extension("expected"))? else {
            let (language, reason) = (language.name.to_owned(), "it has no .expected file".to_owned());
            unusable.push(CaseResult { language, name, rules: Vec::new(), status: Status::Skipped, reason });
            continue;
        };
        cases.push(Case {
            name,
            source: Source::new(path.display().to_string(), Source::decode(&read(path)?.unwrap_or_default())),
            stdin: read(&path.with_extension("stdin"))?.unwrap_or_default(),
            rules: Vec::new(),
            choices: dialect.choices,
            expected: Expectation {
                outcome: "exited".to_owned(),
                stdout: expected,
                status: None,
                rule: None,
            },
        });
    }
    Ok((cases, unusable))
}

fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Suite { path: path.to_owned(), problem: cause.to_string() }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match fs::read(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(unreadable(path)),
    }
}

/// Every file in and below a folder, in order.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut found: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable(folder))? {
        let entry = entry.map_err(unreadable(folder))?;
        if entry.file_type().map_err(unreadable(folder))?.is_dir() {
            found.extend(files(&entry.path())?);
        } else {
            found.push(entry.path());
        }
    }
    found.sort();
    Ok(found)
}

/// Holds the semantics and our own backends to each case, under the case's own readings.
pub fn on_own(dialect: &Dialect, benches: &[Bench<'_>], cases: &[Case]) -> Result<Vec<CaseResult>, Error> {
    let batch = |cases: &[Case]| {
        let truth = |case: &Case| {
            Truth::under(dialect, case.choices, case.source.clone(), case.stdin.clone(), Limits::GENEROUS)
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
    let truth = bench.truth(dialect.spell(case), case.stdin.clone(), Limits::GENEROUS);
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
