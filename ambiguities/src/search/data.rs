//! What the searches of programs know about a language: how to mutate its programs, and what it promises.

use std::collections::BTreeMap;

use bigstep_kernel::LanguageInfo;
use serde::Deserialize;

use crate::Error;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Data {
    /// Words that are no names.
    pub(super) keywords: Vec<String>,
    /// Tokens that may stand for each other, by the name of their class. Every numeral is of the class `number`.
    pub(super) classes: BTreeMap<String, Vec<String>>,
    /// What may replace an operand. `$self` is the operand, `$name` a name, and `$CLASS` a token of a class.
    pub(super) operands: Vec<String>,
    /// What may be inserted between lines.
    pub(super) lines: Vec<String>,
    /// Defined programs with constructs that the generator leaves out.
    pub(super) seeds: Vec<String>,
    #[serde(rename = "promise")]
    pub(super) promises: Vec<Promise>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Promise {
    pub(super) id: String,
    pub(super) section: String,
    pub(super) text: String,
    /// Named ways of breaking it, each a part of the `RULE: MESSAGE` with which a run is undefined.
    #[serde(default)]
    pub(super) broken_by: BTreeMap<String, String>,
    /// A pattern for a declaration, whose group is a name that must always have one value.
    pub(super) constant: Option<String>,
    /// A pattern for programs to which nothing is promised. `$name` is the constant's name.
    pub(super) unless: Option<String>,
}

impl Data {
    pub(super) fn of(language: &LanguageInfo) -> Result<Data, Error> {
        Ok(toml::from_str(bigstep_corpus::searches(language))?)
    }
}
