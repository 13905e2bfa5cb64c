//! The arguments that choose a language, its profile and its readings.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use bigstep_harness::Dialect;
use bigstep_kernel::nearest_or_all;
use bigstep_language::Language;
use bigstep_registry::LANGUAGES;

#[derive(clap::Args, Clone)]
pub(crate) struct LanguageArguments {
    /// The language, where no file extension gives it
    #[arg(long, value_name = "L", value_parser = language)]
    pub(crate) lang: Option<&'static dyn Language>,
    /// A set of readings: `default` accepts what real programs do, `spec` follows the letter
    #[arg(long, value_name = "NAME")]
    pub(crate) profile: Option<String>,
    /// One reading's option, such as lang24/division=floor; may be repeated
    #[arg(long = "reading", value_name = "ID=OPTION", value_parser = reading)]
    pub(crate) readings: Vec<(String, String)>,
}

fn names() -> impl Iterator<Item = &'static str> {
    LANGUAGES.iter().map(|language| language.info().name)
}

fn listed() -> String {
    names().collect::<Vec<&str>>().join(", ")
}

pub(crate) fn language(name: &str) -> Result<&'static dyn Language> {
    bigstep_registry::find(name)
        .ok_or_else(|| anyhow!("there is no language `{name}`{}", nearest_or_all(name, names())))
}

fn reading(text: &str) -> Result<(String, String)> {
    let (id, option) = text.split_once('=').context("write it as ID=OPTION")?;
    Ok((id.to_owned(), option.to_owned()))
}

impl LanguageArguments {
    pub(crate) fn required(&self) -> Result<&'static dyn Language> {
        self.lang.with_context(|| format!("name a language with --lang: {}", listed()))
    }

    pub(crate) fn of_file(&self, path: &Path) -> Result<&'static dyn Language> {
        let by_extension = || bigstep_registry::find(path.extension()?.to_str()?);
        self.lang.or_else(by_extension).with_context(|| {
            format!(
                "cannot tell the language of {}: use --lang, or one of the extensions {}",
                path.display(),
                listed()
            )
        })
    }

    pub(crate) fn dialect(&self, language: &'static dyn Language) -> Result<Dialect> {
        let readings = self.readings.iter().map(|(id, option)| (id.as_str(), option.as_str()));
        Ok(Dialect::new(language, self.profile.as_deref().unwrap_or("default"), readings)?)
    }

    /// The named language, or else every language that has the profile, each with its own readings.
    pub(crate) fn dialects(&self) -> Result<Vec<Dialect>> {
        if let Some(language) = self.lang {
            return Ok(vec![self.dialect(language)?]);
        }
        for (id, _) in &self.readings {
            let (prefix, _) = id
                .split_once('/')
                .with_context(|| format!("without --lang, write the reading `{id}` as LANGUAGE/{id}"))?;
            language(prefix)?;
        }
        let mut dialects: Vec<Dialect> = Vec::new();
        for &language in LANGUAGES {
            let info = language.info();
            if self
                .profile
                .as_ref()
                .is_none_or(|name| info.profiles.iter().any(|profile| profile.name == name))
            {
                let mut own = self.clone();
                own.readings.retain(|(id, _)| {
                    id.split_once('/').is_some_and(|(prefix, _)| prefix.eq_ignore_ascii_case(info.name))
                });
                dialects.push(own.dialect(language)?);
            }
        }
        if dialects.is_empty() {
            let name = self.profile.as_deref().unwrap_or_default();
            let profiles = LANGUAGES.iter().flat_map(|language| language.info().profiles);
            let known: BTreeSet<&str> = profiles.map(|profile| profile.name).collect();
            bail!("no language has the profile `{name}`{}", nearest_or_all(name, known));
        }
        Ok(dialects)
    }
}
