//! `bigstep completions` and `bigstep manual`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::output::{Output, Status};

#[derive(clap::Args)]
pub(crate) struct Completions {
    shell: Shell,
}

#[derive(clap::Args)]
pub(crate) struct Manual {
    /// Where the pages go, such as ~/.local/share/man/man1
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn completions(arguments: &Completions, output: Output) -> Result<Status> {
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::Arguments::command(), "bigstep", &mut script);
    output.text(&script);
    output.json(&json!({ "script": String::from_utf8_lossy(&script) }))?;
    Ok(Status::CLEAN)
}

pub(super) fn manual(Manual { folder }: &Manual, output: Output) -> Result<Status> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(crate::Arguments::command(), folder))
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    output.json(&json!({ "folder": folder.display().to_string() }))?;
    Ok(Status::CLEAN)
}
