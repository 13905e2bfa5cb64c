//! `bigstep report`.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use bigstep_ambiguities::{Entry, OptionResult};
use bigstep_reports::{Ambiguity, Answer, Report, Store, Summary, render, visible};

use super::conform::grades_json;
use crate::output::{Output, Status, note};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Folders that `fuzz --out` and `conform --out` wrote, or folders above them
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where report.html, report.md and junit.xml go
    #[arg(long, value_name = "DIR", default_value = "bigstep-report")]
    out: PathBuf,
    /// The findings and conformance failures in this folder are not new; may be repeated
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let report = completed(Report::load(&arguments.folders, &arguments.known)?);
    let page = render(&report, &arguments.out)?;
    let (campaign, news) = (report.campaign.as_ref(), report.news());
    for line in campaign.map(|campaign| campaign.lines()).unwrap_or_default() {
        output.text(visible(&line) + "\n");
    }
    output.text(format!("\n{}.\n", report.headline()));
    news.iter().for_each(|line| output.text(format!("- {line}\n")));
    output.text(format!("The report is {}\n", page.display()));

    let mut result = serde_json::to_value(campaign.cloned().unwrap_or_default())?;
    result["news"] = news.clone().into();
    result["conformance"] = report.conformance.iter().map(grades_json).collect();
    result["steps"] = serde_json::to_value(&report.steps)?;
    result["report"] = page.display().to_string().into();
    output.json(&result)?;
    Ok(Status::found(!news.is_empty()))
}

/// Ends a campaign with its summary and reports, and gives the path of the page.
pub(super) fn finish(store: &Store, summary: &Summary, known: &[PathBuf]) -> Result<PathBuf> {
    let mut report = completed(Report::of(summary.clone()));
    // The campaign's results matter more than the programs of known findings that have since been moved.
    report.earlier =
        known.iter().flat_map(|folder| bigstep_reports::findings(folder).unwrap_or_default()).collect();
    Ok(store.finish_with(&report)?)
}

/// Adds the date, and the ambiguities of the languages that the report is about.
fn completed(report: Report) -> Report {
    let mut ambiguities: Vec<Ambiguity> = Vec::new();
    for language in report.languages().into_iter().filter_map(bigstep_registry::find) {
        // They are an appendix, and must not cost a night its findings.
        match bigstep_ambiguities::catalogue(language) {
            Ok(all) => ambiguities.extend(all.readings.into_iter().map(|entry| ambiguity(all.title, entry))),
            Err(cause) => note(&format!("The report lacks a language's ambiguities: {cause}.")),
        }
    }
    let started = report.campaign.as_ref().and_then(|campaign| date(campaign.started));
    Report { ambiguities, started, ..report }
}

fn date(seconds: u64) -> Option<String> {
    /// The year 10,000, which no date of this form reaches.
    const END: u64 = 253_402_300_800;
    let time = (1..END).contains(&seconds).then(|| SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))?;
    Some(humantime::format_rfc3339_seconds(time).to_string().replace('T', " ").replace('Z', " UTC"))
}

fn ambiguity(language: &str, entry: Entry) -> Ambiguity {
    let answer = |result: &OptionResult| Answer {
        name: result.option.to_owned(),
        meaning: result.meaning.to_owned(),
        is_default: result.option == entry.default,
        result: result.ending.to_string(),
    };
    Ambiguity {
        language: language.to_owned(),
        id: entry.id.to_owned(),
        section: entry.section.to_owned(),
        question: entry.question.to_owned(),
        answers: entry.results.iter().map(answer).collect(),
        witness: entry.witness,
        input: entry.stdin,
    }
}
