//! The list of known gaps: every reading with its witness, run under each option, and the errata.

use std::collections::BTreeMap;

use bigstep_corpus::{Case, Erratum};
use bigstep_kernel::{Choices, Limits};
use bigstep_language::Language;
use serde::Serialize;

use crate::known::Index;
use crate::{Error, Frequency, Gap, OptionResult, Population, Subject};

#[derive(Clone, Debug, Serialize)]
pub struct Catalogue {
    pub lang: &'static str,
    pub title: &'static str,
    pub readings: Vec<Entry>,
    pub gaps: Vec<Gap>,
    pub errata: Vec<Erratum>,
}

/// One reading.
#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub id: &'static str,
    pub section: &'static str,
    pub question: &'static str,
    pub options: Vec<&'static str>,
    pub default: &'static str,
    /// The option that each profile takes.
    pub profiles: BTreeMap<&'static str, &'static str>,
    /// A small program whose result depends on the option.
    pub witness: String,
    /// The witness's files, if it has several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<File>,
    pub stdin: String,
    /// The `ID=OPTION` settings of other readings that the witness needs.
    pub needs: Vec<String>,
    /// What the witness does under each option.
    pub results: Vec<OptionResult>,
    pub generated: Option<Frequency>,
    pub suite: Option<Frequency>,
}

#[derive(Clone, Debug, Serialize)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// Runs every witness of a language. No frequency is filled in.
pub fn catalogue(language: &'static dyn Language) -> Result<Catalogue, Error> {
    let info = language.info();
    let cases = bigstep_corpus::cases(info)?;
    let entry = |index: usize| {
        let id = info.readings[index].id;
        let name = id.replacen(info.name, "readings", 1);
        let case = cases.iter().find(|case| case.name == name).ok_or(Error::NoWitness(id))?;
        Ok(Entry::new(language, index, case))
    };
    Ok(Catalogue {
        lang: info.name,
        title: info.title,
        readings: (0..info.readings.len()).map(entry).collect::<Result<_, Error>>()?,
        gaps: Index::of(info)?.gaps,
        errata: bigstep_corpus::errata(info)?,
    })
}

impl Catalogue {
    /// Fills in how often each reading matters.
    pub fn count(&mut self, generated: Option<&Population>, suite: Option<&Population>) {
        for (index, entry) in self.readings.iter_mut().enumerate() {
            entry.generated = generated.map(|programs| programs.frequency(index));
            entry.suite = suite.map(|programs| programs.frequency(index));
        }
    }
}

impl Entry {
    fn new(language: &'static dyn Language, index: usize, case: &Case) -> Entry {
        let info = language.info();
        let reading = info.readings[index];
        let choices = case.choices.with_index(index, 0);
        let (source, input) = (case.source.clone(), case.stdin.clone());
        let subject = Subject { language, choices, source, input, limits: Limits::CAMPAIGN };
        let profiles = info.profiles.iter().filter_map(|profile| {
            let option = Choices::profile(info, profile.name).ok()?.option_index(index);
            Some((profile.name, reading.options[option].name))
        });
        let files = case.source.files().filter(|_| case.source.files().len() > 1).map(|(path, span)| File {
            name: path.rsplit('/').next().unwrap_or(path).to_owned(),
            text: case.source.slice(span).to_owned(),
        });
        Entry {
            id: reading.id,
            section: reading.section,
            question: reading.question,
            options: reading.options.iter().map(|option| option.name).collect(),
            default: reading.options[0].name,
            profiles: profiles.collect(),
            witness: case.source.text().to_owned(),
            files: files.collect(),
            stdin: String::from_utf8_lossy(&case.stdin).into_owned(),
            needs: choices.changed().map(|(id, option)| format!("{id}={option}")).collect(),
            results: subject.results(&subject.run(), index),
            generated: None,
            suite: None,
        }
    }
}
