//! Gaps in a specification, the options for filling them, and the record of which ones a run relied on.

use std::cell::Cell;

use crate::{LanguageInfo, nearest_or_all};

/// One gap. Its first option is the default.
#[derive(Debug)]
pub struct ReadingInfo {
    pub id: &'static str,
    pub section: &'static str,
    pub question: &'static str,
    pub options: &'static [OptionInfo],
}

#[derive(Debug)]
pub struct OptionInfo {
    pub name: &'static str,
    pub meaning: &'static str,
}

/// A named set of options, as pairs of reading id and option. Readings left out keep their default.
#[derive(Debug)]
pub struct Profile {
    pub name: &'static str,
    pub choices: &'static [(&'static str, &'static str)],
}

/// The enumeration of one reading's options, made by [`readings!`](crate::readings).
pub trait Reading: Copy + PartialEq + 'static {
    /// The reading's place in its language's table.
    const INDEX: usize;
    const INFO: &'static ReadingInfo;
    const OPTIONS: &'static [Self];

    /// The `ID=OPTION` text that selects this option, for messages.
    fn setting(self) -> String {
        let index = Self::OPTIONS.iter().position(|option| *option == self).unwrap_or(0);
        format!("{}={}", Self::INFO.id, Self::INFO.options[index].name)
    }
}

/// A set of one language's readings, by index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReadingSet(u128);

impl ReadingSet {
    pub const CAPACITY: usize = 128;

    pub fn with(self, index: usize) -> ReadingSet {
        ReadingSet(self.0 | 1 << index)
    }

    pub fn has<R: Reading>(self) -> bool {
        self.contains(R::INDEX)
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn intersection(self, other: ReadingSet) -> ReadingSet {
        ReadingSet(self.0 & other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..Self::CAPACITY).filter(move |&index| self.contains(index))
    }

    pub fn ids(self, language: &LanguageInfo) -> Vec<&'static str> {
        self.indices().filter_map(|index| language.readings.get(index)).map(|reading| reading.id).collect()
    }
}

impl FromIterator<usize> for ReadingSet {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> ReadingSet {
        indices.into_iter().fold(ReadingSet::default(), ReadingSet::with)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ChoiceError {
    #[error("{language} has no profile `{name}`{hint}")]
    Profile { language: &'static str, name: String, hint: String },
    #[error("{language} has no reading `{id}`{hint}")]
    Reading { language: &'static str, id: String, hint: String },
    #[error("the reading {id} has no option `{option}`{hint}")]
    Option { id: &'static str, option: String, hint: String },
}

/// One option for every reading of a language.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    language: &'static LanguageInfo,
    selected: [u8; ReadingSet::CAPACITY],
}

impl Choices {
    /// The `default` profile.
    pub fn new(language: &'static LanguageInfo) -> Choices {
        Choices { language, selected: [0; ReadingSet::CAPACITY] }
    }

    pub fn profile(language: &'static LanguageInfo, name: &str) -> Result<Choices, ChoiceError> {
        let Some(profile) = language.profiles.iter().find(|profile| profile.name == name) else {
            let hint = nearest_or_all(name, language.profiles.iter().map(|profile| profile.name));
            return Err(ChoiceError::Profile { language: language.name, name: name.to_owned(), hint });
        };
        let mut choices = Choices::new(language);
        for (id, option) in profile.choices {
            choices.set(id, option)?;
        }
        Ok(choices)
    }

    /// Selects an option by name and returns the reading's index. `id` may leave out the language's prefix.
    pub fn set(&mut self, id: &str, option: &str) -> Result<usize, ChoiceError> {
        let language = self.language;
        let full = if id.contains('/') { id.to_owned() } else { format!("{}/{id}", language.name) };
        let ids = || language.readings.iter().map(|reading| reading.id);
        let Some(index) = ids().position(|known| known == full) else {
            let hint = nearest_or_all(&full, ids());
            return Err(ChoiceError::Reading { language: language.name, id: id.to_owned(), hint });
        };
        let reading = language.readings[index];
        let names = || reading.options.iter().map(|known| known.name);
        let Some(chosen) = names().position(|name| name == option) else {
            return Err(ChoiceError::Option {
                id: reading.id,
                option: option.to_owned(),
                hint: nearest_or_all(option, names()),
            });
        };
        *self = self.with_index(index, chosen);
        Ok(index)
    }

    pub fn with<R: Reading>(self, option: R) -> Choices {
        self.with_index(R::INDEX, R::OPTIONS.iter().position(|known| *known == option).unwrap_or(0))
    }

    pub fn with_index(mut self, reading: usize, option: usize) -> Choices {
        self.selected[reading] = option as u8;
        self
    }

    /// The selected option, without recording that anything rests on it.
    #[inline]
    pub fn get<R: Reading>(&self) -> R {
        R::OPTIONS[usize::from(self.selected[R::INDEX])]
    }

    pub fn option_index(&self, reading: usize) -> usize {
        usize::from(self.selected[reading])
    }

    pub fn language(&self) -> &'static LanguageInfo {
        self.language
    }

    /// The id and option of every reading that is not at its default.
    pub fn changed(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let pairs = self.language.readings.iter().zip(self.selected).filter(|(_, option)| *option != 0);
        pairs.map(|(reading, option)| (reading.id, reading.options[usize::from(option)].name))
    }
}

/// The choices of one run, with the record of those that it relied on.
#[derive(Debug)]
pub struct Consulting {
    choices: Choices,
    consulted: Cell<ReadingSet>,
}

impl Consulting {
    pub fn new(choices: Choices) -> Consulting {
        Consulting { choices, consulted: Cell::default() }
    }

    /// The selected option. Call this exactly when another option would change the step being taken.
    #[inline]
    pub fn consult<R: Reading>(&self) -> R {
        self.consulted.set(self.consulted.get().with(R::INDEX));
        self.choices.get()
    }

    /// The result of `step` under the selected option. The reading counts as consulted only if some
    /// other option gives another result.
    #[inline]
    pub fn decide<R: Reading, T: PartialEq>(&self, step: impl Fn(R) -> T) -> T {
        let selected: R = self.choices.get();
        let result = step(selected);
        if R::OPTIONS.iter().any(|&other| other != selected && step(other) != result) {
            self.consult::<R>();
        }
        result
    }

    pub fn choices(&self) -> &Choices {
        &self.choices
    }

    pub fn consulted(&self) -> ReadingSet {
        self.consulted.get()
    }
}

/// Declares one enumeration per reading, and the table `ALL`. Doc comments are the text that users read.
///
/// ```text
/// readings! {
///     /// How does division round a negative quotient?
///     Division = "lang24/division", "3.5 EX5" {
///         /// Towards zero.
///         Truncate = "truncate",
///         /// Downwards.
///         Floor = "floor",
///     }
/// }
/// ```
#[macro_export]
macro_rules! readings {
    ($($(#[doc = $question:literal])+ $reading:ident = $id:literal, $section:literal {
        $($(#[doc = $meaning:literal])+ $option:ident = $name:literal,)+
    })+) => {
        #[allow(clippy::enum_variant_names)]
        enum Index {
            $($reading,)+
        }

        pub const ALL: &[&$crate::ReadingInfo] = &[$(<$reading as $crate::Reading>::INFO,)+];
        const _: () = assert!(ALL.len() <= $crate::ReadingSet::CAPACITY);

        $(
            $(#[doc = $question])+
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $reading {
                $($(#[doc = $meaning])+ $option,)+
            }

            impl $crate::Reading for $reading {
                const INDEX: usize = Index::$reading as usize;
                const INFO: &'static $crate::ReadingInfo = &$crate::ReadingInfo {
                    id: $id,
                    section: $section,
                    question: concat!($($question),+).trim_ascii(),
                    options: &[$($crate::OptionInfo { name: $name, meaning: concat!($($meaning),+).trim_ascii() },)+],
                };
                const OPTIONS: &'static [Self] = &[$($reading::$option,)+];
            }
        )+
    };
}
