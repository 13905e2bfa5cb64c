//! `bigstep prove`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use bigstep_fold::Table;
use bigstep_proofs::{self as proofs, Obligation, Rewrite, Verdict};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::languages::LanguageArguments;
use crate::output::{Output, Status, note};
use crate::sources;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An expression in the language's own syntax [default: prove bigstep's fold rules and lowerings]
    #[arg(allow_hyphen_values = true, requires = "right", conflicts_with = "rules")]
    left: Option<String>,
    /// What LEFT is rewritten to: it has to be defined and equal wherever LEFT is defined
    #[arg(allow_hyphen_values = true)]
    right: Option<String>,
    /// The variables of the rewrite, such as x:int,y:int
    #[arg(long, value_name = "NAME:TYPE,...")]
    vars: Vec<String>,
    /// Consider only values that make this true; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// A file of rewrites, one a line: LEFT => RIGHT [assume EXPR]
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Also write every obligation to this folder as SMT-LIB 2
    #[arg(long, value_name = "DIR")]
    smtlib: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let rewrites = arguments.rewrites()?;
    let obligations = if rewrites.is_empty() { arguments.own()? } else { arguments.users(&rewrites)? };
    if let Some(folder) = &arguments.smtlib {
        proofs::export(&obligations, folder)?;
    }
    let bar = ProgressBar::new(obligations.len() as u64);
    if rewrites.is_empty() && bar.is_hidden() {
        note(&format!("Proving {} obligations.", obligations.len()));
    }
    let verdicts = proofs::prove_all(&obligations, || bar.inc(1));
    bar.finish_and_clear();

    // Thousands of our own proofs would bury the few that failed.
    let listed =
        |(_, verdict): &(&Obligation<'_>, &Verdict)| !rewrites.is_empty() || **verdict != Verdict::Proved;
    let mut results: Vec<Value> = Vec::new();
    for (obligation, verdict) in obligations.iter().zip(&verdicts).filter(listed) {
        let name = if arguments.left.is_some() { String::new() } else { format!("{}: ", obligation.name) };
        output.text(format!("{}: {name}{}\n", verdict.name(), obligation.claim));
        if let Some(counterexample) = verdict.counterexample() {
            output.text(format!("    {counterexample}\n"));
        }
        results.push(json!({
            "name": obligation.name,
            "claim": obligation.claim,
            "verdict": verdict.name(),
            "counterexample": verdict.counterexample(),
        }));
    }
    let count = |name: &str| verdicts.iter().filter(|verdict| verdict.name() == name).count();
    let [proved, refuted, unknown] = ["proved", "refuted", "unknown"].map(count);
    if arguments.left.is_none() {
        output.text(format!("{proved} proved, {refuted} refuted, {unknown} unknown\n"));
    }
    output.json(&json!({
        "proved": proved,
        "refuted": refuted,
        "unknown": unknown,
        "counterexample": verdicts.iter().find_map(Verdict::counterexample),
        "results": results,
    }))?;
    Ok(Status::found(refuted + unknown > 0))
}

impl Arguments {
    /// The user's rewrites, each with its line if it is from a file.
    fn rewrites(&self) -> Result<Vec<(Option<usize>, Rewrite)>> {
        let variables = proofs::parse_variables(&self.vars.join(","))?;
        let assumptions = self.assume.clone();
        if let (Some(left), Some(right)) = (self.left.clone(), self.right.clone()) {
            return Ok(vec![(None, Rewrite { variables, left, right, assumptions })]);
        }
        let Some(path) = &self.rules else {
            ensure!(
                self.vars.is_empty() && assumptions.is_empty(),
                "--vars and --assume belong to a rewrite: give LEFT and RIGHT, or --rules FILE"
            );
            return Ok(Vec::new());
        };
        let text = sources::text(path)?;
        let mut rewrites = proofs::parse_rewrites(&text, &variables)
            .map_err(|(line, error)| anyhow!(error).context(place(path, line)))?;
        ensure!(!rewrites.is_empty(), "{} holds no rewrite", path.display());
        rewrites.iter_mut().for_each(|(_, rewrite)| rewrite.assumptions.extend_from_slice(&assumptions));
        Ok(rewrites.into_iter().map(|(line, rewrite)| (Some(line), rewrite)).collect())
    }

    fn users<'a>(&self, rewrites: &'a [(Option<usize>, Rewrite)]) -> Result<Vec<Obligation<'a>>> {
        let dialect = self.language.dialect(self.language.required()?)?;
        let obligation = |(line, rewrite): &'a (Option<usize>, Rewrite)| {
            let named = |name: String| rewrite.obligation(name, dialect.language, dialect.choices);
            match (&self.rules, line) {
                (Some(path), Some(line)) => named(format!("line-{line}")).with_context(|| place(path, *line)),
                _ => Ok(named("rewrite".to_owned())?),
            }
        };
        rewrites.iter().map(obligation).collect()
    }

    /// The fold rules and the lowerings. A profile or reading stands in for the usual sweep over options.
    fn own(&self) -> Result<Vec<Obligation<'static>>> {
        let chosen = self.language.profile.is_some() || !self.language.readings.is_empty();
        let mut obligations = proofs::fold_obligations(Table::standard())?;
        for dialect in self.language.dialects()? {
            let choices = if chosen { vec![dialect.choices] } else { proofs::variations(dialect.language) };
            obligations.extend(proofs::lowering_obligations(dialect.language, &choices)?);
        }
        Ok(obligations)
    }
}

fn place(path: &Path, line: usize) -> String {
    format!("{}:{line}", path.display())
}
