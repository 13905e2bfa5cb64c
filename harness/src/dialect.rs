//! A language as one compiler understands it: which readings it takes, and what it lacks.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use bigstep_corpus::Case;
use bigstep_gen::{Config, FeatureSet};
use bigstep_kernel::{Choices, Consulting, ReadingSet, Source, nearest_or_all};
use bigstep_language::Language;

use crate::Error;

#[derive(Clone)]
pub struct Dialect {
    pub language: &'static dyn Language,
    pub(crate) profile: String,
    pub choices: Choices,
    /// The readings whose option the user stated, by name or through the profile.
    pub(crate) pinned: ReadingSet,
    /// The readings whose option a probe guessed from one program.
    pub(crate) inferred: ReadingSet,
    /// The readings on which the compiler may take any option.
    pub(crate) open: ReadingSet,
    pub(crate) without: FeatureSet,
    cases: Arc<OnceLock<Vec<Case>>>,
}

impl Dialect {
    /// The dialect of our own backends, which honour every reading. Later `readings` win over earlier ones.
    pub fn new<'a>(
        language: &'static dyn Language,
        profile: &str,
        readings: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Dialect, Error> {
        let info = language.info();
        let mut choices = Choices::profile(info, profile)?;
        let of_profile =
            info.profiles.iter().filter(|known| known.name == profile).flat_map(|known| known.choices);
        let mut pinned = ReadingSet::default();
        for (id, option) in of_profile.copied().chain(readings) {
            pinned = pinned.with(choices.set(id, option)?);
        }
        let (inferred, open, without, cases) = Default::default();
        Ok(Dialect { language, profile: profile.to_owned(), choices, pinned, inferred, open, without, cases })
    }

    /// The dialect of someone else's compiler: what is not pinned is open, and some features are missing.
    pub fn foreign(mut self, without: &[String]) -> Result<Dialect, Error> {
        let info = self.language.info();
        self.open = (0..info.readings.len()).filter(|&index| !self.pinned.contains(index)).collect();
        for name in without {
            let Some(index) = self.feature_index(name) else {
                let hint = nearest_or_all(
                    name,
                    self.language.generator().features().iter().map(|feature| feature.name),
                );
                return Err(Error::UnknownFeature { language: info.name, name: name.clone(), hint });
            };
            self.without = self.without.with(index);
        }
        Ok(self)
    }

    /// The language's corpus, which is parsed once.
    pub(crate) fn cases(&self) -> Result<&[Case], Error> {
        if let Some(cases) = self.cases.get() {
            return Ok(cases);
        }
        let cases = bigstep_corpus::cases(self.language.info())?;
        Ok(self.cases.get_or_init(|| cases))
    }

    pub(crate) fn infer(&mut self, reading: usize, option: usize) {
        self.choices = self.choices.with_index(reading, option);
        self.inferred = self.inferred.with(reading);
        self.open = self.open.indices().filter(|&index| index != reading).collect();
    }

    pub(crate) fn config(&self, size: usize) -> Config {
        Config { open: self.open, avoid: self.without, ..Config::new(self.choices, size) }
    }

    pub(crate) fn source(&self, text: impl Into<String>) -> Source {
        Source::new(format!("program.{}", self.language.info().name), text)
    }

    /// A corpus case's program, printed again if that gets rid of spellings which this dialect rejects.
    pub(crate) fn spell(&self, case: &Case) -> Source {
        let accepts = |source: &Source| self.language.check(source, &Consulting::new(self.choices)).is_ok();
        let is_misspelt =
            !case.rules.is_empty() && case.expected.outcome != "rejected" && !accepts(&case.source);
        let printed = is_misspelt.then(|| self.language.format(&case.source, &self.choices).ok()).flatten();
        printed.map(|text| self.source(text)).filter(accepts).unwrap_or_else(|| case.source.clone())
    }

    pub(crate) fn features_of(&self, source: &Source) -> FeatureSet {
        self.language.generator().features_of(source, &self.choices)
    }

    pub(crate) fn feature_index(&self, name: &str) -> Option<usize> {
        self.language.generator().features().iter().position(|feature| feature.name == name)
    }

    pub(crate) fn feature_names(&self, indices: impl IntoIterator<Item = usize>) -> Vec<String> {
        let features = self.language.generator().features();
        indices.into_iter().map(|index| features[index].name.to_owned()).collect()
    }

    /// The option of each reading in `set`, by id.
    pub(crate) fn options(&self, set: ReadingSet) -> BTreeMap<String, String> {
        let option = |index: usize| {
            let reading = self.language.info().readings[index];
            (reading.id.to_owned(), reading.options[self.choices.option_index(index)].name.to_owned())
        };
        set.indices().map(option).collect()
    }
}
