//! Matching discoveries against the list of known gaps, once the searches are over.

use std::collections::BTreeMap;

use bigstep_corpus::Erratum;
use bigstep_kernel::{LanguageInfo, Outcome, Run};
use serde::{Deserialize, Serialize};

use crate::search::{Discovery, Search};
use crate::subject::differ;
use crate::{Error, Subject};

/// A gap that a search found and that has no options to choose from.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Gap {
    pub section: String,
    pub text: String,
    /// What bigstep does there.
    pub treatment: String,
    /// A program or phrase that shows the first of the discoveries.
    pub witness: String,
    /// The ids of the discoveries that are this gap.
    pub found_as: Vec<String>,
}

/// The places in the list of those discoveries that no run can place.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Index {
    /// From a discovery's id to a reading's.
    readings: BTreeMap<String, String>,
    /// From a discovery's id to a part of an erratum's text.
    errata: BTreeMap<String, String>,
    #[serde(rename = "gap")]
    pub(crate) gaps: Vec<Gap>,
}

/// An entry of the list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Listed {
    Reading(&'static str),
    Erratum(String),
    Gap(String),
}

/// A discovery, and what the list has to say about it.
#[derive(Clone, Serialize)]
pub struct Recognised {
    #[serde(flatten)]
    pub discovery: Discovery,
    pub new: bool,
    pub known: Vec<Listed>,
    /// Those of the first reading in `known`, if there is one.
    pub options: Vec<&'static str>,
    pub default: Option<&'static str>,
}

impl Index {
    pub(crate) fn of(language: &LanguageInfo) -> Result<Index, Error> {
        Ok(toml::from_str(bigstep_corpus::discovered(language))?)
    }

    fn entries(&self, language: &LanguageInfo, errata: &[Erratum], id: &str) -> Vec<Listed> {
        let reading = self.readings.get(id).and_then(|id| language.readings.iter().find(|it| it.id == id));
        let erratum = self.errata.get(id).and_then(|part| errata.iter().find(|it| it.text.contains(part)));
        let gaps = self.gaps.iter().filter(|gap| gap.found_as.iter().any(|known| known == id));
        let reading = reading.map(|reading| Listed::Reading(reading.id));
        let erratum = erratum.map(|erratum| Listed::Erratum(erratum.text.clone()));
        reading.into_iter().chain(erratum).chain(gaps.map(|gap| Listed::Gap(gap.text.clone()))).collect()
    }
}

pub fn recognise(language: &LanguageInfo, discoveries: Vec<Discovery>) -> Result<Vec<Recognised>, Error> {
    let (index, errata) = (Index::of(language)?, bigstep_corpus::errata(language)?);
    let recognised = |discovery: Discovery| {
        let mut known = index.entries(language, &errata, &discovery.id);
        if let (true, Some(subject)) = (known.is_empty(), &discovery.subject) {
            let ids = explanations(&discovery, subject).into_iter().map(|index| language.readings[index].id);
            known.extend(ids.map(Listed::Reading));
        }
        let reading = language.readings.iter().find(|it| known.first() == Some(&Listed::Reading(it.id)));
        let options: Vec<&str> = reading.iter().flat_map(|it| it.options).map(|option| option.name).collect();
        Recognised { discovery, new: known.is_empty(), known, default: options.first().copied(), options }
    };
    Ok(discoveries.into_iter().map(recognised).collect())
}

/// How well another option of a reading accounts for a discovery.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The program no longer goes wrong, or may do anything. The option may only steer it past the gap.
    Loose,
    /// The program does what the compilers do, the very step that had no rule is now undefined, or a rule from
    /// the section of the broken promise now rejects it.
    Exact,
}

fn is_about(discovery: &Discovery, sections: &str) -> bool {
    discovery.search == Search::Unsound && sections.split(", ").any(|section| section == discovery.section)
}

/// The readings that account best for what a discovery's witness does.
fn explanations(discovery: &Discovery, subject: &Subject) -> Vec<usize> {
    let base = subject.run();
    let fit = |run: Run| match (&discovery.departure, &base.outcome, &run.outcome) {
        _ if !differ(&base, &run) => None,
        (Some(departure), ..) if departure.is_shared_by(&base, &run) => Some(Fit::Exact),
        (Some(_), _, Outcome::Undefined(_) | Outcome::Stuck(_)) => Some(Fit::Loose),
        (None, Outcome::Stuck(was), Outcome::Undefined(is)) if was.span == is.span => Some(Fit::Exact),
        (None, Outcome::Stuck(_), Outcome::Undefined(_)) => Some(Fit::Loose),
        (None, _, Outcome::Rejected(why)) if is_about(discovery, why.rule.section) => Some(Fit::Exact),
        (None, was, is) if !was.is_defined() && is.is_defined() => Some(Fit::Loose),
        _ => None,
    };
    let best_of = |reading: usize| Some((reading, subject.runs(&base, reading).filter_map(fit).max()?));
    let fits: Vec<(usize, Fit)> = base.readings.indices().filter_map(best_of).collect();
    let best = fits.iter().map(|(_, fit)| *fit).max();
    fits.iter().filter(|(_, fit)| Some(*fit) == best).map(|(reading, _)| *reading).collect()
}
