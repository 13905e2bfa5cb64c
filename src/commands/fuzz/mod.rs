//! `bigstep fuzz`.

mod invocation;
mod slurm;

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow, ensure};
use bigstep_harness::campaign::{self, Options, Shard};
use bigstep_harness::{Bench, Error};
use bigstep_reports::{Finding, Reported, Store, StoreError, Summary, output_diff, shell_words, visible};
use invocation::Invocation;
use slurm::Array;

use crate::compilers::CompilerArguments;
use crate::languages::LanguageArguments;
use crate::output::{Output, Status};
use crate::progress::Progress;

const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// The largest array that Slurm can be set to take.
const MOST_SHARDS: u64 = 4_000_000;
const NOTHING_LOST: &str = "the campaign has stopped, and --resume goes on with it";
/// A longer program is left to its file.
const SHOWN_LINES: usize = 30;
const SHOWN_COLUMNS: usize = 300;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How long to run, such as 90s or 10m [default: 60s, unless --count is given]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// How many programs to generate
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// One seed gives the same programs at any --jobs [default: from the clock]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// About how many statements a program has [default: 100, and a mix of 10 to 100 for a target]
    #[arg(long, value_name = "N", value_parser = super::generate::size())]
    size: Option<usize>,
    /// Where findings and the report go
    #[arg(long, value_name = "DIR", default_value = "bigstep-out")]
    out: PathBuf,
    /// Do not report the findings in this folder again, and say which are fixed; may be repeated
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Run only part I, counted from 0, of N disjoint parts
    #[arg(long, value_name = "I/N", default_value = "0/1", value_parser = shard)]
    shard: Shard,
    /// Go on with the campaign in --out, which remembers its other flags
    #[arg(long)]
    resume: bool,
    /// Run N shards as a Slurm job array, wait for them and merge them
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = clap::value_parser!(u64).range(1..=MOST_SHARDS))]
    slurm: Option<u64>,
    /// More options for sbatch, such as '--partition long --time 60'
    #[arg(long, value_name = "OPTIONS", allow_hyphen_values = true)]
    sbatch: Option<String>,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
}

pub(super) fn duration(text: &str) -> Result<Duration> {
    Ok(text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text))?)
}

fn shard(text: &str) -> Result<Shard> {
    let (index, of) = text.split_once('/').context("write it as I/N, such as 0/4")?;
    let shard = Shard { index: index.parse()?, of: of.parse()? };
    ensure!(shard.index < shard.of, "I counts from 0, so it must be less than N");
    Ok(shard)
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let (out, resume) = (std::path::absolute(&arguments.out)?, arguments.resume);
    ensure!(out.to_str().is_some(), "findings record their paths, so {} must be in UTF-8", out.display());
    let present = Invocation::present()?;
    let clock = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u32);
    let invocation = if resume { present.resuming(&out)? } else { present }.seeded(clock.into());
    let (store, summary) = conduct(&invocation, &out, resume)?;
    let report =
        super::report::finish(&store, &summary, &invocation.arguments()?.known).context(NOTHING_LOST)?;
    summary.findings.iter().for_each(|reported| output.text(show(reported)));
    output.text(format!("{}\nThe report is {}\n", summary.lines().join("\n"), report.display()));
    if summary.interrupted || !summary.missing_shards.is_empty() {
        let words = ["bigstep", "fuzz", "--resume", "--out", &out.display().to_string()].map(str::to_owned);
        output.text(format!("To go on: {}\n", shell_words(&words)));
    }
    output.json(&summary)?;
    Ok(match summary.findings.is_empty() {
        false => Status::FOUND,
        true if summary.interrupted => Status::INTERRUPTED,
        true if !summary.missing_shards.is_empty() => Status::FAILED,
        true => Status::CLEAN,
    })
}

/// Checks the arguments, takes the folder, and runs the campaign here or on a cluster.
fn conduct(invocation: &Invocation, out: &Path, resume: bool) -> Result<(Store, Summary)> {
    let arguments = invocation.arguments()?;
    ensure!(arguments.sbatch.is_none() || arguments.slurm.is_some(), "--sbatch goes with --slurm");
    let known: Vec<Vec<Finding>> =
        arguments.known.iter().map(|folder| Store::load(folder)).collect::<Result<_, _>>()?;
    let compilers = arguments.compilers.start()?;
    let dialects = compilers.dialects(&compilers.complete(&arguments.language)?)?;
    if let Some(shards) = arguments.slurm {
        let store = Store::create(out)?;
        let array = Array::new(&store, shards);
        invocation.claim(&store, resume, || array.forget())?;
        let summary = array.run(invocation)?;
        return Ok((store, summary));
    }
    // A folder in use is refused before the long wait for a probe, and none is made for a compiler that fails it.
    let taken = out.exists().then(|| Store::create(out)).transpose()?;
    let languages: Vec<Vec<Bench<'_>>> =
        dialects.iter().map(|dialect| compilers.probed_benches(dialect)).collect::<Result<_>>()?;
    ensure!(
        languages.iter().all(|benches| !benches.is_empty()),
        "a campaign needs a backend besides `ref` to compare with"
    );
    let options = Options {
        seed: arguments.seed.unwrap_or_default(),
        size: arguments.size,
        time: arguments.time.or(arguments.count.is_none().then_some(DEFAULT_TIME)),
        count: arguments.count,
        shard: arguments.shard,
        known: known.concat(),
    };
    let store = taken.map_or_else(|| Store::create(out), Ok)?;
    invocation.claim(&store, resume, || Ok(()))?;
    match campaign::resume(&languages, &options, &store, &Progress::new()) {
        Ok(summary) => Ok((store, summary)),
        Err(cause @ (Error::DiskFull | Error::Store(StoreError::Io { .. }))) => {
            Err(anyhow!(cause).context(NOTHING_LOST))
        }
        Err(cause) => Err(cause.into()),
    }
}

fn show(reported: &Reported) -> String {
    let finding = &reported.finding;
    let indent = |text: &str, most: usize| -> String {
        text.lines().take(most).map(|line| format!("    {:.SHOWN_COLUMNS$}\n", visible(line))).collect()
    };
    let program =
        if finding.reduced.text.lines().count() <= SHOWN_LINES { &finding.reduced.text[..] } else { "" };
    format!(
        "{}\n\n{}\n{}{}{}    {}\n\n",
        finding.title(),
        indent(program, SHOWN_LINES),
        indent(&format!("expected: {}", finding.expected.end), 1),
        indent(&format!("actual:   {}", finding.actual.end), 3),
        indent(&output_diff(&finding.expected, &finding.actual), 12),
        reported.reduced.display(),
    )
}
