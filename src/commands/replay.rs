//! `bigstep replay`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use bigstep_harness::{Replayed, probe, replay};
use bigstep_kernel::Limits;
use bigstep_reports::{Backend, Reported, findings};
use clap::Parser;
use serde_json::{Value, json};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::{LanguageArguments, language};
use crate::limits::LimitArguments;
use crate::output::{Output, Status};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Folders that hold findings, at any depth. The commands that they record are run
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Try targets' findings on this command, not on the one that they record
    #[arg(long, value_name = "COMMAND", conflicts_with = "target")]
    exec: Option<String>,
    /// Try targets' findings on this compiler, as bigstep.toml describes it now
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// Where --target is described [default: bigstep.toml, here or in a folder above]
    #[arg(long, value_name = "FILE", requires = "target")]
    config: Option<String>,
    /// Try the native backend's findings on this C compiler
    #[arg(long, value_name = "COMMAND")]
    cc: Option<String>,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

/// The arguments that a finding records.
#[derive(Parser)]
#[command(no_binary_name = true)]
struct Recorded {
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let stored: Vec<Vec<Reported>> =
        arguments.folders.iter().map(|folder| findings(folder)).collect::<Result<_, _>>()?;
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let mut results: Vec<Value> = Vec::new();
    for reported in stored.concat() {
        // One compiler that is gone must not keep the other findings from being tried.
        let (status, detail) = match rerun(&reported, arguments) {
            Ok(Replayed::Fails(symptom)) => ("failing", symptom.kind.to_string()),
            Ok(Replayed::Fixed) => ("fixed", String::new()),
            Ok(Replayed::Unclear(why)) => ("unclear", why),
            Err(cause) if bigstep_process::interrupted() => return Err(cause),
            Err(cause) => ("broken", format!("{cause:#}")),
        };
        let words = match status {
            "failing" => "still fails",
            "broken" => "cannot be run",
            other => other,
        };
        let title = reported.finding.title();
        let why =
            if status == "failing" || detail.is_empty() { String::new() } else { format!("\n    {detail}") };
        output.text(format!("{}: {words}: {title}{why}\n", reported.id));
        *counts.entry(status).or_default() += 1;
        results.push(json!({ "id": reported.id, "title": title, "folder": reported.folder.to_string_lossy(), "status": status, "detail": detail }));
    }
    let [failing, fixed, unclear, broken] =
        ["failing", "fixed", "unclear", "broken"].map(|status| counts.get(status).copied().unwrap_or(0));
    output.text(format!(
        "Still failing: {failing}. Fixed: {fixed}. Unclear: {unclear}. Cannot be run: {broken}.\n"
    ));
    output.json(&json!({ "failing": failing, "fixed": fixed, "unclear": unclear, "broken": broken, "findings": results }))?;
    Ok(if broken > 0 { Status::FAILED } else { Status::found(failing > 0) })
}

fn rerun(reported: &Reported, arguments: &Arguments) -> Result<Replayed> {
    let finding = &reported.finding;
    let recorded = Recorded::try_parse_from(arguments.applied_to(reported))?;
    let compilers = recorded.compilers.start()?;
    let dialect =
        compilers.dialect(&compilers.complete(&recorded.language)?, language(&finding.language)?)?;
    let mut benches = compilers.benches(&dialect)?;
    let bench = benches
        .iter_mut()
        .find(|bench| bench.backend() == finding.backend)
        .context("its backend is missing")?;
    // A compiler that is no longer there fails on every program, which says nothing about this one.
    if let Compilers::Foreign(_) = compilers {
        probe::require_output(bench)?;
        let source =
            bigstep_kernel::Source::new(reported.reduced.display().to_string(), &finding.reduced.text);
        let mut truth = bench.truth(source, finding.reduced.input.clone(), Limits::generous());
        compilers.try_one(bench, &mut truth)?;
    }
    Ok(replay(bench, finding)?)
}

impl Arguments {
    /// A finding's arguments, with the compiler that the user names in place of its own.
    fn applied_to(&self, reported: &Reported) -> Vec<String> {
        let flags = match reported.finding.backend {
            Backend::Target => {
                vec![("--exec", &self.exec), ("--target", &self.target), ("--config", &self.config)]
            }
            Backend::Native => vec![("--cc", &self.cc)],
            Backend::Jit => Vec::new(),
        };
        let mut words: Vec<String> =
            flags.iter().filter_map(|(flag, value)| Some(format!("{flag}={}", value.as_ref()?))).collect();
        let replaced = !words.is_empty();
        let mut recorded = reported.arguments().into_iter();
        while let Some(word) = recorded.next() {
            if replaced && flags.iter().any(|(flag, _)| *flag == word) {
                recorded.next();
            } else {
                words.push(word);
            }
        }
        words
    }
}
