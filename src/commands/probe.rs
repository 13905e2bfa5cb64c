//! `bigstep probe`.

use anyhow::{Result, bail};
use bigstep_harness::probe::{Statuses, probe};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::output::{Output, Status};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let compilers = arguments.compilers.start()?;
    let mut language = compilers.complete(&arguments.language)?;
    // What an earlier probe pinned is not taken on trust, since the compiler may have changed.
    if matches!(&compilers, Compilers::Foreign(foreign) if foreign.target().probed) {
        language.readings.clone_from(&arguments.language.readings);
    }
    let dialect = language.dialect(language.required()?)?;
    let dialect = if matches!(compilers, Compilers::Foreign(_)) { dialect.foreign(&[])? } else { dialect };
    let Some(mut bench) = compilers.benches(&dialect)?.pop() else {
        bail!("name a compiler with --exec or --target")
    };
    let probed = probe(&mut bench, Statuses::Infer)?;
    let toml = probed.to_toml(arguments.compilers.target.as_deref().unwrap_or("mine"));
    output.text(&toml);
    let mut result = serde_json::to_value(&probed)?;
    result["toml"] = toml.into();
    output.json(&result)?;
    Ok(Status::CLEAN)
}
