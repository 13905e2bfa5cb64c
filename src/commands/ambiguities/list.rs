//! The list of readings, other gaps and errata.

use std::path::Path;

use anyhow::{Result, ensure};
use bigstep_ambiguities::{Entry, Erratum, Frequency, Gap, Population, Subject, catalogue};
use bigstep_harness::{Dialect, files};
use bigstep_kernel::Limits;
use bigstep_language::Language;

use super::{Arguments, input_line, set_in};
use crate::output::{Output, note};

const GENERATED: u64 = 200;
/// Statements in each of them.
const SIZE: usize = 40;
/// How many of the user's programs are named for one reading.
const NAMED: usize = 5;

pub(super) fn run(arguments: &Arguments, language: &'static dyn Language, output: Output) -> Result<()> {
    let dialect = arguments.language.dialect(language)?;
    let own = |folder: &Path| suite(folder, &dialect);
    let own = arguments.suite.as_deref().map(own).transpose()?;
    let generated =
        Population::generated(&dialect, arguments.seed, arguments.count.unwrap_or(GENERATED), SIZE)?;
    let mut catalogue = catalogue(language)?;
    catalogue.count(Some(&generated).filter(|programs| programs.size() > 0), own.as_ref());

    catalogue.readings.iter().for_each(|entry| output.text(reading(entry)));
    catalogue.gaps.iter().for_each(|entry| output.text(gap(entry)));
    output.text(errata(&catalogue.errata));
    let (readings, gaps, errata) = (catalogue.readings.len(), catalogue.gaps.len(), catalogue.errata.len());
    output.text(format!("{}: {readings} readings, {gaps} other gaps, {errata} errata\n", catalogue.title));
    output.json(&catalogue.readings)
}

/// The programs of a folder, each with the input in the `NAME.stdin` beside it.
fn suite(folder: &Path, dialect: &Dialect) -> Result<Population> {
    let Dialect { language, choices, .. } = *dialect;
    let mut subjects: Vec<Subject> = Vec::new();
    for path in files::programs_in(folder, language)? {
        let (source, input) =
            (files::program(language, &path)?, files::input_beside(&path)?.unwrap_or_default());
        subjects.push(Subject { language, choices, source, input, limits: Limits::generous() });
    }
    ensure!(!subjects.is_empty(), "{} holds no .{} file", folder.display(), language.info().name);
    let population = Population::of(&subjects);
    if population.size() < subjects.len() {
        let unfinished = subjects.len() - population.size();
        note(&format!("Not counted, since they reach a limit of bigstep: {unfinished} of the programs."));
    }
    Ok(population)
}

fn reading(entry: &Entry) -> String {
    let mut text = format!("{} (section {})\n  {}\n", entry.id, entry.section, entry.question);
    if entry.files.is_empty() {
        text += &set_in(&entry.witness);
    }
    text.extend(entry.files.iter().map(|file| format!("  {}:\n{}", file.name, set_in(&file.text))));
    text += &input_line(&entry.stdin);
    if !entry.needs.is_empty() {
        text += &format!("  with: {}\n", entry.needs.join(", "));
    }
    for result in &entry.results {
        let mark = if result.option == entry.default { " (default)" } else { "" };
        text += &format!("  {}{mark}: {}\n      It {}.\n", result.option, result.meaning, result.ending);
    }
    for (frequency, whose) in [(&entry.generated, "generated"), (&entry.suite, "of your own")] {
        let Some(Frequency { programs, matters, files }) = frequency else { continue };
        text += &format!("  Changes {matters} in {programs} {whose} programs");
        if !files.is_empty() {
            let more = if files.len() > NAMED { ", ..." } else { "" };
            text += &format!(": {}{more}", files[..files.len().min(NAMED)].join(", "));
        }
        text += "\n";
    }
    text + "\n"
}

fn gap(Gap { section, text, treatment, witness, .. }: &Gap) -> String {
    format!("Gap (section {section})\n  {text}\n{}  {treatment}\n\n", set_in(witness))
}

pub(super) fn errata(errata: &[Erratum]) -> String {
    let one = |Erratum { section, text, correction }: &Erratum| {
        format!("Erratum (section {section})\n  {text}\n  Correction: {correction}\n\n")
    };
    errata.iter().map(one).collect()
}
