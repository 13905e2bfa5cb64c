//! `bigstep reduce`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use bigstep_harness::conform::difference;
use bigstep_harness::reduce::{Failure, reduce};
use bigstep_harness::{Truth, Verdict, actual_behaviour};
use bigstep_kernel::Limits;
use bigstep_reports::Program;
use serde_json::json;

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{Output, Status, note};
use crate::sources::{self, InputArguments};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    file: PathBuf,
    /// Also write the minimised program here, with NAME.stdin if it needs input
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write a .clif or .c file here that shows the fault without bigstep
    #[arg(long, value_name = "FILE", conflicts_with_all = ["exec", "target"])]
    standalone: Option<PathBuf>,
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
    let compilers = arguments.compilers.start()?;
    let language = compilers.complete(&arguments.language)?;
    let program = sources::one_program(std::slice::from_ref(&arguments.file), &language)?;
    let dialect = compilers.dialect(&language, program.language)?;
    let input = arguments.input.read(&program, &dialect)?;
    let mut truth = Truth::new(&dialect, program.source.clone(), input, Limits::generous());
    let tests_rejection =
        truth.run.outcome.name() == "rejected" && matches!(compilers, Compilers::Foreign(_));
    if !truth.run.outcome.is_defined() && !tests_rejection {
        output.diagnostic(&truth.run.outcome, &program.source, program.language.info());
        bail!("only a defined program can show a compiler's bug, and this one: {}", truth.behaviour().end);
    }
    for mut bench in compilers.benches(&dialect)? {
        let (execution, _) = compilers.try_one(&mut bench, &mut truth)?;
        // A large program rests on many readings. Only the small one shows whether the difference does.
        let Some(symptom) = bench.difference(&truth, &execution) else { continue };
        let original = Program { text: program.source.text().to_owned(), input: truth.input.clone() };
        let failure = Failure { program: original, symptom, execution };
        let reduced =
            bench.narrowed(&truth, |bench| reduce(bench, failure, &[], &bigstep_process::interrupted))?;
        let Failure { program: Program { text, input }, symptom, execution } = &reduced.failure;
        let truth =
            bench.truth(bigstep_kernel::Source::new("reduced", text), input.clone(), Limits::generous());
        output.text(text);
        note(&format!(
            "{} on {}, after {} calls of the compiler",
            symptom.kind,
            bench.backend(),
            reduced.calls
        ));
        if !input.is_empty() {
            note(&format!("input:    \"{}\"", input.escape_ascii()));
        }
        note(difference(&truth, execution).trim_end());
        let explaining: Vec<&str> = match bench.verdict(&truth, execution) {
            Verdict::Ambiguous(readings) => readings.ids(program.language.info()),
            _ => Vec::new(),
        };
        if !explaining.is_empty() {
            note(&format!("This is no bug: the result rests on {}.", explaining.join(", ")));
        }
        if let Some(path) = &arguments.standalone {
            match bench.standalone(&truth)? {
                Some(file) => std::fs::write(path, file.text)
                    .with_context(|| format!("cannot write {}", path.display()))?,
                None => note(
                    "There is no standalone file: the fault does not show without bigstep's run-time library.",
                ),
            }
        }
        if let Some(path) = &arguments.out {
            let beside = path.with_extension("stdin");
            let with_input =
                || if input.is_empty() && !beside.exists() { Ok(()) } else { std::fs::write(&beside, input) };
            std::fs::write(path, text)
                .and_then(|()| with_input())
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        output.json(&json!({
            "program": text,
            "stdin": String::from_utf8_lossy(input),
            "kind": symptom.kind,
            "backend": bench.backend(),
            "expected": truth.behaviour(),
            "actual": actual_behaviour(execution),
            "ambiguous": explaining,
            "calls": reduced.calls,
            "minimal": reduced.minimal,
        }))?;
        return Ok(Status::found(explaining.is_empty()));
    }
    note("Nothing to reduce: no compiler departs from the semantics on this program.");
    output.json(&json!({ "program": null }))?;
    Ok(Status::CLEAN)
}
