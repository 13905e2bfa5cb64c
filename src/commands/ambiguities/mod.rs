//! `bigstep ambiguities`.

mod discover;
mod list;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{Output, Status};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    language: LanguageArguments,
    /// Also count how often each reading matters in the programs in and below this folder
    #[arg(long, value_name = "DIR", group = "mode")]
    suite: Option<PathBuf>,
    /// List only the errata
    #[arg(long, group = "mode")]
    errata: bool,
    /// Print the page for the specification's author
    #[arg(long, group = "mode")]
    markdown: bool,
    /// Search for gaps without the list, and then say which of them it has
    #[arg(long, group = "mode")]
    discover: bool,
    /// How many generated programs to count in [default: 200], or how many attempts each search makes
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    searches: discover::Arguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    crate::start_workers(arguments.jobs)?;
    if arguments.discover {
        return discover::run(arguments, output);
    }
    let language = arguments.language.required()?;
    if arguments.markdown {
        let page = bigstep_ambiguities::page(language)?;
        output.text(&page);
        output.json(&json!({ "markdown": page }))?;
    } else if arguments.errata {
        let errata = bigstep_corpus::errata(language.info())?;
        output.text(list::errata(&errata));
        output.json(&errata)?;
    } else {
        list::run(arguments, language, output)?;
    }
    Ok(Status::CLEAN)
}

/// A program, set in from the text around it.
fn set_in(program: &str) -> String {
    program.lines().map(|line| format!("    | {}\n", line.replace('\r', "␍"))).collect()
}

/// A line about a program's input, if it has any.
fn input_line(stdin: &str) -> String {
    if stdin.is_empty() { String::new() } else { format!("  input: {stdin:?}\n") }
}
