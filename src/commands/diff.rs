//! `bigstep diff`.

use std::path::PathBuf;

use anyhow::Result;
use bigstep_harness::conform::difference;
use bigstep_harness::{Truth, Verdict, actual_behaviour};
use bigstep_kernel::{Limits, Outcome};
use serde_json::{Value, json};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::output::{Output, Status, outcome_json};
use crate::sources::{self, InputArguments, Loaded};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let compilers = arguments.compilers.start()?;
    let language = compilers.complete(&arguments.language)?;
    let mut results: Vec<Value> = Vec::new();
    let mut found = false;
    for program in sources::programs(&arguments.files, &language)? {
        let dialect = compilers.dialect(&language, program.language)?;
        let input = arguments.input.read(&program, &dialect)?;
        let mut truth = Truth::new(&dialect, program.source.clone(), input, Limits::GENEROUS);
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
        let mut result = outcome_json(&truth.run.outcome, &program.source, program.language.info());
        result["stdout"] = String::from_utf8_lossy(&truth.run.stdout).into();
        result["readings"] = truth.run.readings.ids(program.language.info()).into();
        result["backends"] = compared.into();
        results.push(result);
    }
    output.json(&json!({ "found": found, "programs": results }))?;
    Ok(Status::found(found))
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
