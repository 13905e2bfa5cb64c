//! What is kept as data about a language's specification.

use bigstep_kernel::LanguageInfo;
use serde::{Deserialize, Serialize};

use crate::{CorpusError, FILES};

/// A plain error in a specification, which has one correction and so needs no reading.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Erratum {
    pub section: String,
    /// What the specification says.
    pub text: String,
    pub correction: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Errata {
    #[serde(default)]
    erratum: Vec<Erratum>,
}

/// The text of a file, which is empty if the language has none.
fn file(path: &str) -> &'static str {
    FILES.iter().find(|(name, _)| *name == path).map_or("", |(_, text)| text)
}

pub fn errata(language: &LanguageInfo) -> Result<Vec<Erratum>, CorpusError> {
    let name = format!("errata/{}.toml", language.name);
    match toml::from_str::<Errata>(file(&name)) {
        Ok(errata) => Ok(errata.erratum),
        Err(problem) => Err(CorpusError { name, problem: problem.to_string() }),
    }
}

/// The specification's grammar, in the notation of `bigstep-grammar`.
pub fn grammar(language: &LanguageInfo) -> &'static str {
    file(&format!("grammars/{}.grammar", language.name))
}

/// The promises and mutations that `bigstep-ambiguities` searches with, as TOML.
pub fn searches(language: &LanguageInfo) -> &'static str {
    file(&format!("searches/{}.toml", language.name))
}

/// Where the searches' discoveries are in the list of known gaps, as TOML.
pub fn discovered(language: &LanguageInfo) -> &'static str {
    file(&format!("discovered/{}.toml", language.name))
}
