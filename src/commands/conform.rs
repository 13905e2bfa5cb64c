//! `bigstep conform`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bigstep_harness::conform;
use bigstep_reports::{self as reports, CaseResult, Conformance, Tally};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::output::{Output, Status};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run this folder of NAME.ext, NAME.expected and NAME.stdin instead of the corpus
    #[arg(long, value_name = "DIR")]
    suite: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let compilers = arguments.compilers.start()?;
    let mut language = compilers.complete(&arguments.language)?;
    let foreign = matches!(compilers, Compilers::Foreign(_));
    if let Some(folder) = arguments.suite.as_ref().filter(|_| foreign && language.lang.is_none()) {
        let mut present = language.dialects()?;
        present.retain(|dialect| conform::suite(dialect, folder).is_ok_and(|(cases, _)| !cases.is_empty()));
        language.lang = (present.len() == 1).then(|| present[0].language);
    }
    let mut results: Vec<CaseResult> = Vec::new();
    for dialect in compilers.dialects(&language)? {
        let (cases, unusable) = match &arguments.suite {
            Some(folder) => conform::suite(&dialect, folder)?,
            None => (bigstep_corpus::cases(dialect.language.info())?, Vec::new()),
        };
        if !cases.is_empty() {
            let benches = compilers.probed_benches(&dialect)?;
            results.extend(if foreign {
                conform::on_target(&benches[0], &cases)?
            } else {
                conform::on_own(&dialect, &benches, &cases)?
            });
        }
        results.extend(unusable);
    }
    ensure!(
        !results.is_empty(),
        "{} holds no program of the language",
        arguments.suite.clone().unwrap_or_default().display()
    );

    let conformance = Conformance::new(results);
    if let Some(path) = &arguments.junit {
        std::fs::write(path, conformance.junit()?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if foreign {
        output.text(conformance.table() + "\n");
    }
    for case in &conformance.cases {
        let reason = case.reason.trim_end().replace('\n', "\n    ");
        match case.status {
            reports::Status::Failed => {
                output.text(format!("FAILED {}/{}\n    {reason}\n", case.language, case.name))
            }
            reports::Status::Skipped if arguments.suite.is_some() => {
                output.text(format!("skipped {}: {reason}\n", case.name))
            }
            _ => {}
        }
    }
    let Tally { passed, failed, skipped } = conformance.total;
    output.text(format!("{passed} passed, {failed} failed, {skipped} skipped\n"));
    output.json(&conformance)?;
    Ok(Status::found(failed > 0))
}
