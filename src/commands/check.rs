//! `bigstep check`.

use std::path::PathBuf;

use anyhow::Result;
use bigstep_kernel::Consulting;
use serde_json::{Value, json};

use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{Output, Status, outcome_json};
use crate::sources;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let mut results: Vec<Value> = Vec::new();
    for program in sources::programs(&arguments.files, &arguments.language)? {
        let info = program.language.info();
        let readings = Consulting::new(arguments.language.dialect(program.language)?.choices);
        let mut result = match program.language.check(&program.source, &readings) {
            Ok(_) => json!({ "outcome": "accepted", "file": program.path.to_string_lossy() }),
            Err(stop) => {
                output.diagnostic(stop.outcome(), &program.source, info);
                outcome_json(stop.outcome(), &program.source, info)
            }
        };
        result["readings"] = readings.consulted().ids(info).into();
        results.push(result);
    }
    let accepted = results.iter().filter(|result| result["outcome"] == "accepted").count();
    let rejected = results.len() - accepted;
    output.json(&json!({ "accepted": accepted, "rejected": rejected, "programs": results }))?;
    Ok(Status::found(rejected > 0))
}
