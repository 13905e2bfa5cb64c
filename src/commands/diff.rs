//! `bigstep diff`.

use std::path::PathBuf;

use anyhow::Result;
use bigstep_ambiguities::{Dependence, Subject};
use bigstep_harness::conform::difference;
use bigstep_harness::{Truth, Verdict, actual_behaviour};
use bigstep_kernel::{LanguageInfo, Limits, Outcome, Run, Source};
use serde_json::{Value, json};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{Output, Status, outcome_json};
use crate::sources::{self, InputArguments, Loaded};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run no compiler, but show the readings that each program rests on and what other options make of it
    #[arg(long = "readings", conflicts_with_all = ["backends", "cc", "exec", "target"])]
    show_readings: bool,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    if arguments.show_readings {
        return readings(arguments, output);
    }
    let compilers = arguments.compilers.start()?;
    let language = compilers.complete(&arguments.language)?;
    let mut results: Vec<Value> = Vec::new();
    let mut found = false;
    for program in sources::programs(&arguments.files, &language)? {
        let dialect = compilers.dialect(&language, program.language)?;
        let input = arguments.input.read(&program, &dialect)?;
        let mut truth = Truth::new(&dialect, program.source.clone(), input, Limits::generous());
        // An ill-formed program is a fair test of someone else's compiler, and a mistake otherwise.
        let rejected = matches!(truth.run.outcome, Outcome::Rejected(_));
        let foreign = matches!(compilers, Compilers::Foreign(_));
        let mut compared: Vec<Value> = Vec::new();
        if truth.run.outcome.is_defined() || rejected && foreign {
            for mut bench in compilers.benches(&dialect)? {
                let (execution, verdict) = compilers.try_one(&mut bench, &mut truth)?;
                found |= verdict.symptom().is_some();
                let (name, words) = describe(&verdict, &program);
                output.text(format!("{}: {}: {words}\n", program.path.display(), bench.backend()));
                if matches!(verdict, Verdict::Fails(_) | Verdict::Ambiguous(_)) {
                    output.text(difference(&truth, &execution));
                }
                let (kind, actual) =
                    (verdict.symptom().map(|symptom| symptom.kind), actual_behaviour(&execution));
                compared.push(
                    json!({ "backend": bench.backend(), "verdict": name, "kind": kind, "actual": actual }),
                );
            }
        } else {
            found |= rejected;
            output.diagnostic(&truth.run.outcome, &program.source, program.language.info());
            output.text(format!(
                "{}: not compared, since its outcome is `{}`\n",
                program.path.display(),
                truth.run.outcome.name()
            ));
        }
        let mut result = run_json(&truth.run, &program.source, program.language.info());
        result["backends"] = compared.into();
        results.push(result);
    }
    output.json(&json!({ "found": found, "programs": results }))?;
    Ok(Status::found(found))
}

/// Something is found if a program's result depends on a reading.
fn readings(arguments: &Arguments, output: Output) -> Result<Status> {
    let mut results: Vec<Value> = Vec::new();
    let mut found = false;
    for program in sources::programs(&arguments.files, &arguments.language)? {
        let dialect = arguments.language.dialect(program.language)?;
        let input = arguments.input.read(&program, &dialect)?;
        let Loaded { language, source, path } = program;
        let subject =
            Subject { language, choices: dialect.choices, source, input, limits: Limits::generous() };
        let run = subject.run();
        let dependences = subject.dependences(&run);
        output.diagnostic(&run.outcome, &subject.source, language.info());
        output.text(format!("{}: {}\n", path.display(), subject.ending(&run)));
        dependences.iter().for_each(|dependence| output.text(alternatives(dependence)));
        let mut idle = run.readings.ids(language.info());
        idle.retain(|id| dependences.iter().all(|dependence| dependence.id != *id));
        if !idle.is_empty() {
            output.text(format!("  Consulted, but no other option changes this run: {}\n", idle.join(", ")));
        } else if dependences.is_empty() {
            output.text("  This run rests on no reading.\n");
        }
        found |= !dependences.is_empty();
        let mut result = run_json(&run, &subject.source, language.info());
        result["rests_on"] = serde_json::to_value(dependences)?;
        results.push(result);
    }
    output.json(&json!({ "found": found, "programs": results }))?;
    Ok(Status::found(found))
}

fn alternatives(Dependence { id, section, question, selected, others }: &Dependence) -> String {
    let mut text = format!("  {id}={selected} (section {section}): {question}\n");
    text.extend(others.iter().map(|other| match (other.differs, &other.first_difference) {
        (false, _) => format!("    {}: no change\n", other.option),
        (_, Some(line)) => format!("    {}: {}, and {line}\n", other.option, other.ending.end()),
        (_, None) => format!("    {}: {}\n", other.option, other.ending.reason()),
    }));
    text
}

fn run_json(run: &Run, source: &Source, language: &LanguageInfo) -> Value {
    let mut result = outcome_json(&run.outcome, source, language);
    result["stdout"] = String::from_utf8_lossy(&run.stdout).into();
    result["readings"] = run.readings.ids(language).into();
    result
}

/// A verdict's name in JSON, and in words.
fn describe(verdict: &Verdict, program: &Loaded) -> (&'static str, String) {
    match verdict {
        Verdict::Agrees => ("agrees", "agrees with the semantics".to_owned()),
        Verdict::Skipped => ("skipped", "cannot be compared".to_owned()),
        Verdict::Ambiguous(readings) => {
            let ids = readings.ids(program.language.info()).join(", ");
            ("ambiguous", format!("differs, but rests on {ids}; `bigstep reduce` shows whether that is why"))
        }
        Verdict::Fails(symptom) => ("fails", symptom.kind.to_string()),
    }
}
