//! `bigstep gen`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bigstep_harness::Programs;
use bigstep_harness::campaign::DEFAULT_SIZE;
use serde_json::json;

use crate::languages::LanguageArguments;
use crate::output::{Output, Status, note};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    language: LanguageArguments,
    /// The programs are the first ones of `bigstep fuzz` with this seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to write
    #[arg(long, value_name = "K", requires = "out")]
    count: Option<u64>,
    /// Write each program to a file in this folder, with NAME.stdin if it reads input
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// About how many statements a program has
    #[arg(long, value_name = "STATEMENTS", default_value_t = DEFAULT_SIZE, value_parser = size())]
    size: usize,
}

pub(super) fn size() -> clap::builder::RangedU64ValueParser<usize> {
    (1..=1_000_000).into()
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let dialect = arguments.language.dialect(arguments.language.required()?)?;
    let programs = Programs::new(&dialect, arguments.seed)?;
    let Some(folder) = &arguments.out else {
        let program = programs.get(0, arguments.size);
        output.text(&program.text);
        output.json(&json!({ "program": program.text, "stdin": String::from_utf8_lossy(&program.input) }))?;
        return Ok(Status::CLEAN);
    };
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let write = |path: &Path, bytes: &[u8]| {
        fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
    };
    let mut files: Vec<String> = Vec::new();
    for index in 0..arguments.count.unwrap_or(1) {
        let program = programs.get(index, arguments.size);
        let path = folder.join(format!("{}-{index:05}.{}", arguments.seed, dialect.language.info().name));
        write(&path, program.text.as_bytes())?;
        // Input left by an earlier program of this name must not pass for this one's.
        if !program.input.is_empty() || path.with_extension("stdin").exists() {
            write(&path.with_extension("stdin"), &program.input)?;
        }
        files.push(path.display().to_string());
    }
    note(&format!("Programs written to {}: {}.", folder.display(), files.len()));
    output.json(&json!({ "files": files }))?;
    Ok(Status::CLEAN)
}
