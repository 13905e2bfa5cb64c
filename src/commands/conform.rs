//! `bigstep conform`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bigstep_corpus::Case;
use bigstep_harness::{Dialect, Error, conform};
use bigstep_reports::{self as reports, CaseResult, Conformance, Grades, Tally, visible};
use bigstep_target::Config;
use serde_json::{Value, json};

use crate::compilers::{CompilerArguments, Compilers};
use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{Output, Status, note};

/// The flags that choose a single compiler.
const SINGLE: [&str; 5] = ["backends", "cc", "exec", "target", "name"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run this folder of NAME.ext, NAME.expected and NAME.stdin instead of the corpus
    #[arg(long, value_name = "DIR")]
    suite: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also store the results in this folder, for `bigstep report`
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What reports call the compiler [default: the target's name or command]
    #[arg(long, value_name = "NAME", requires = "out")]
    name: Option<String>,
    /// Test each of these targets, and go on if one does not work at all
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with_all = SINGLE)]
    targets: Vec<String>,
    /// The same for every target in bigstep.toml, or for every one of --lang
    #[arg(long, conflicts_with_all = SINGLE, conflicts_with = "targets")]
    all_targets: bool,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    compilers: CompilerArguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let class = arguments.class()?;
    if class.is_empty() {
        let compilers = arguments.compilers.start()?;
        let all: Vec<Grades> = arguments.grade(&compilers, false)?;
        let conformance = Conformance::new(all.iter().flat_map(|grades| grades.cases.clone()).collect());
        if matches!(compilers, Compilers::Foreign(_)) {
            output.text(conformance.table() + "\n");
        }
        conformance.cases.iter().for_each(|case| output.text(arguments.complaint(case)));
        return arguments.finish(&conformance, &all, output);
    }
    let (mut all, mut cases): (Vec<Grades>, Vec<CaseResult>) = Default::default();
    for name in &class {
        note(&format!("Testing {name}."));
        let mut chosen = arguments.compilers.clone();
        chosen.target = Some(name.clone());
        for grades in arguments.grade(&chosen.start()?, true).with_context(|| format!("target `{name}`"))? {
            let result =
                grades.unusable.as_ref().map_or(figures(grades.tally()), |why| format!("not tested: {why}"));
            output.text(visible(&format!("{name}: {}\n", result.replace('\n', "\n    "))));
            let named =
                |case: &CaseResult| CaseResult { name: format!("{name}: {}", case.name), ..case.clone() };
            cases.extend(grades.cases.iter().map(named));
            all.push(grades);
        }
    }
    arguments.finish(&Conformance::new(cases), &all, output)
}

fn figures(Tally { passed, failed, skipped }: Tally) -> String {
    format!("{passed} passed, {failed} failed, {skipped} skipped")
}

impl Arguments {
    /// The targets of `--targets` or `--all-targets`. A misspelt one is refused before any is tested.
    fn class(&self) -> Result<Vec<String>> {
        if self.targets.is_empty() && !self.all_targets {
            return Ok(Vec::new());
        }
        let path = self.compilers.configuration()?;
        let config = Config::load(&path)?;
        let listed: Vec<&str> = if self.all_targets {
            config.names().collect()
        } else {
            self.targets.iter().map(String::as_str).collect()
        };
        let mut names: Vec<String> = Vec::new();
        for name in listed {
            let languages = config.target(name)?.lang.zip(self.language.lang);
            let suits = languages.is_none_or(|(own, asked)| own.eq_ignore_ascii_case(asked.info().name));
            if suits || !self.all_targets {
                names.push(name.to_owned());
            }
        }
        ensure!(!names.is_empty(), "{} describes no target to test", path.display());
        Ok(names)
    }

    /// One compiler's results, for each language that has cases. In a class, not working at all is a result.
    fn grade(&self, compilers: &Compilers, in_class: bool) -> Result<Vec<Grades>> {
        let mut all: Vec<Grades> = Vec::new();
        for dialect in self.dialects(compilers)? {
            let info = dialect.language.info();
            let (cases, unusable) = match &self.suite {
                Some(folder) => conform::suite(&dialect, folder)?,
                None => (bigstep_corpus::cases(info)?, Vec::new()),
            };
            if cases.is_empty() && unusable.is_empty() {
                continue;
            }
            let mut grades = Grades::new(&self.name(compilers), info.name);
            match results(compilers, &dialect, &cases) {
                Ok(results) => grades.cases = [results, unusable].concat(),
                Err(cause) if in_class && is_compilers_fault(&cause) => {
                    grades.unusable = Some(format!("{cause:#}"))
                }
                Err(cause) => return Err(cause),
            }
            let failed = cases
                .iter()
                .zip(&grades.cases)
                .filter(|(_, result)| result.status == reports::Status::Failed);
            grades.programs =
                failed.map(|(case, _)| (case.name.clone(), case.source.text().to_owned())).collect();
            if let Some(folder) = &self.out {
                grades.store(folder)?;
            }
            all.push(grades);
        }
        ensure!(
            !all.is_empty(),
            "{} holds no program of the language",
            self.suite.clone().unwrap_or_default().display()
        );
        Ok(all)
    }

    fn dialects(&self, compilers: &Compilers) -> Result<Vec<Dialect>> {
        let mut language = compilers.complete(&self.language)?;
        let foreign = matches!(compilers, Compilers::Foreign(_));
        if let Some(folder) = self.suite.as_ref().filter(|_| foreign && language.lang.is_none()) {
            let mut present = language.dialects()?;
            present
                .retain(|dialect| conform::suite(dialect, folder).is_ok_and(|(cases, _)| !cases.is_empty()));
            language.lang = (present.len() == 1).then(|| present[0].language);
        }
        compilers.dialects(&language)
    }

    fn name(&self, compilers: &Compilers) -> String {
        let compiler = match compilers {
            Compilers::Own(_) => "bigstep".to_owned(),
            Compilers::Foreign(foreign) => {
                let identity = bigstep_harness::compiler::Compiler::identity(&**foreign);
                reports::compiler_name(&identity.arguments, &identity.tools)
            }
        };
        // A suite's results must not take the place of the corpus's.
        let suite = self.suite.as_ref().map(|folder| folder.file_name().unwrap_or(folder.as_os_str()));
        let usual = suite.map_or(compiler.clone(), |suite| format!("{compiler} on {}", suite.display()));
        self.name.clone().unwrap_or(usual)
    }

    fn complaint(&self, case: &CaseResult) -> String {
        let reason = case.reason.trim_end().replace('\n', "\n    ");
        visible(&match case.status {
            reports::Status::Failed => format!("FAILED {}/{}\n    {reason}\n", case.language, case.name),
            reports::Status::Skipped if self.suite.is_some() => format!("skipped {}: {reason}\n", case.name),
            _ => String::new(),
        })
    }

    fn finish(&self, conformance: &Conformance, all: &[Grades], output: Output) -> Result<Status> {
        if let Some(path) = &self.junit {
            std::fs::write(path, conformance.junit()?)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        output.text(figures(conformance.total) + "\n");
        let mut result = serde_json::to_value(conformance)?;
        result["compilers"] = all.iter().map(grades_json).collect();
        output.json(&result)?;
        Ok(Status::found(conformance.total.failed > 0 || all.iter().any(|grades| grades.unusable.is_some())))
    }
}

/// One result for each case, in order.
fn results(compilers: &Compilers, dialect: &Dialect, cases: &[Case]) -> Result<Vec<CaseResult>> {
    if cases.is_empty() {
        return Ok(Vec::new());
    }
    let benches = compilers.probed_benches(dialect)?;
    Ok(match compilers {
        Compilers::Own(_) => conform::on_own(dialect, &benches, cases)?,
        Compilers::Foreign(_) => conform::on_target(&benches[0], cases)?,
    })
}

fn is_compilers_fault(cause: &anyhow::Error) -> bool {
    matches!(cause.downcast_ref(), Some(Error::Unusable { .. } | Error::Compiler(_)))
}

pub(super) fn grades_json(grades: &Grades) -> Value {
    let Tally { passed, failed, skipped } = grades.tally();
    json!({
        "compiler": grades.compiler,
        "language": grades.language,
        "passed": passed,
        "failed": failed,
        "skipped": skipped,
        "unusable": grades.unusable,
    })
}
