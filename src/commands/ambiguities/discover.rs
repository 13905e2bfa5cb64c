//! `bigstep ambiguities --discover`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use bigstep_ambiguities::search::{self, Bounds, Discovery, Member, Searched};
use bigstep_ambiguities::{Listed, Recognised, recognise};
use bigstep_harness::compiler::Foreign;
use bigstep_language::Language;
use bigstep_target::Config;

use super::{input_line, set_in};
use crate::commands::fuzz::duration;
use crate::compilers::configuration;
use crate::languages::{LanguageArguments, language};
use crate::output::{Output, Status, note};
use crate::sources;

const TIME: Duration = Duration::from_secs(40);
/// The attempts of each search, unless `--count` or `--time` says otherwise.
const PHRASES: u64 = 100_000;
const MUTANTS: u64 = 60_000;
const COMPARISONS: u64 = 200;

#[derive(clap::Args)]
#[group(id = "searching", multiple = true, requires = "discover", conflicts_with_all = ["suite", "errata", "markdown"])]
pub(super) struct Arguments {
    /// How long to search [default: at most 40s, unless --count is given]
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    time: Option<Duration>,
    /// Run only these searches
    #[arg(long, value_name = "SEARCH", value_delimiter = ',')]
    only: Vec<Stage>,
    /// Search this grammar instead of the specification's
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// A command that compiles and runs {src}; give two or more compilers to look for camps
    #[arg(long, value_name = "COMMAND")]
    exec: Vec<String>,
    /// A compiler that bigstep.toml describes; give two or more compilers to look for camps
    #[arg(long, value_name = "NAME")]
    target: Vec<String>,
    /// Where --target is described [default: bigstep.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Stage {
    /// Phrases with two trees or tokenisations
    Grammar,
    /// Programs that are stuck or break a promise
    Programs,
    /// Programs on which compilers agree against the semantics
    Camps,
}

pub(super) fn run(all: &super::Arguments, output: Output) -> Result<Status> {
    let arguments = &all.searches;
    let compilers = arguments.compilers()?;
    let language = common_language(&all.language, &compilers)?;
    let stages = arguments.stages(compilers.len())?;
    let (start, time) = (Instant::now(), arguments.time.or(all.count.is_none().then_some(TIME)));
    let mut discoveries: Vec<Discovery> = Vec::new();
    for (done, stage) in stages.iter().enumerate() {
        let time = time.map(|time| time.saturating_sub(start.elapsed()) / (stages.len() - done) as u32);
        let bounds = |usual: u64| Bounds { seed: all.seed, count: all.count.unwrap_or(usual), time };
        // A grammar's causes are soon exhausted. The other searches use whatever time they are given.
        let open_ended = |usual: u64| bounds(if arguments.time.is_some() { u64::MAX } else { usual });
        let (what, Searched { tried, discoveries: found }) = match stage {
            Stage::Grammar => ("phrases", search::grammar(&arguments.notation(language)?, bounds(PHRASES))?),
            Stage::Programs => {
                let mut letter = all.language.clone();
                letter.profile.get_or_insert_with(|| "spec".to_owned());
                ("well-formed programs", search::programs(&letter.dialect(language)?, open_ended(MUTANTS))?)
            }
            Stage::Camps => {
                let members: Vec<Member<'_>> = compilers.iter().map(member).collect();
                let dialect = all.language.dialect(language)?;
                ("programs on the compilers", search::camps(&dialect, &members, open_ended(COMPARISONS))?)
            }
        };
        note(&format!("Tried {tried} {what}, and found {}.", found.len()));
        discoveries.extend(found);
    }
    let mut recognised = recognise(language.info(), discoveries)?;
    recognised.sort_by_key(|entry| (entry.new, entry.discovery.search));
    recognised.iter().for_each(|entry| output.text(describe(entry)));
    let new = recognised.iter().filter(|entry| entry.new).count();
    output.text(format!("{}: {} known, {new} new\n", language.info().title, recognised.len() - new));
    output.json(&recognised)?;
    Ok(if bigstep_process::interrupted() { Status::INTERRUPTED } else { Status::found(new > 0) })
}

impl Arguments {
    /// Each compiler, with its name.
    fn compilers(&self) -> Result<Vec<(&str, Foreign)>> {
        let mut compilers: Vec<(&str, Foreign)> = Vec::new();
        for name in &self.target {
            let target = Config::load(&configuration(self.config.as_deref())?)?.target(name)?;
            compilers.push((name, Foreign::described(target)));
        }
        for line in &self.exec {
            compilers.push((line, Foreign::exec(line)?));
        }
        let mut names: BTreeSet<&str> = BTreeSet::new();
        if let Some((name, _)) = compilers.iter().find(|(name, _)| !names.insert(name)) {
            bail!("`{name}` is given twice, and a compiler's agreement with itself shows nothing");
        }
        Ok(compilers)
    }

    fn stages(&self, compilers: usize) -> Result<Vec<Stage>> {
        let lacks_compilers = compilers == 1 || compilers == 0 && self.only.contains(&Stage::Camps);
        ensure!(!lacks_compilers, "a camp takes two or more compilers: repeat --target or --exec");
        let mut stages = vec![Stage::Grammar, Stage::Programs, Stage::Camps];
        stages.retain(|stage| self.only.is_empty() || self.only.contains(stage));
        stages.retain(|stage| compilers > 0 || *stage != Stage::Camps);
        Ok(stages)
    }

    fn notation(&self, language: &dyn Language) -> Result<String> {
        Ok(match &self.grammar {
            Some(path) => sources::text(path)?,
            None => bigstep_corpus::grammar(language.info()).to_owned(),
        })
    }
}

fn member<'a>((name, compiler): &'a (&str, Foreign)) -> Member<'a> {
    Member { name: format!("`{name}`"), compiler, without: &compiler.target().without }
}

/// The language that `--lang` and every target agree on.
fn common_language(
    arguments: &LanguageArguments,
    compilers: &[(&str, Foreign)],
) -> Result<&'static dyn Language> {
    let mut arguments = arguments.clone();
    for (name, compiler) in compilers {
        if let Some(described) = compiler.target().lang.as_deref().map(language).transpose()? {
            let (wanted, own) = (arguments.lang.get_or_insert(described).info().name, described.info().name);
            ensure!(wanted == own, "the target {name} compiles {own}, and not {wanted}");
        }
    }
    arguments.required()
}

fn describe(Recognised { discovery, new, known, .. }: &Recognised) -> String {
    let Discovery { id, section, summary, witness, stdin, evidence, minimal, .. } = discovery;
    let mut text = format!("{} {id} (section {section})\n  {summary}\n", if *new { "NEW" } else { "known" });
    text += &(set_in(witness) + &input_line(stdin));
    text.extend(evidence.iter().map(|line| format!("  - {line}\n")));
    if !minimal {
        text += "  Time ran out before this was as small as it can be.\n";
    }
    text.extend(known.iter().map(|entry| match entry {
        Listed::Reading(id) => format!("  Listed as the reading {id}.\n"),
        Listed::Erratum(text) => format!("  Listed as an erratum: {text}\n"),
        Listed::Gap(text) => format!("  Listed as a gap: {text}\n"),
    }));
    text + "\n"
}
