//! Conformance programs as data, embedded in the binary.
//!
//! A case is one file, `corpus/LANGUAGE/FOLDER/NAME.LANGUAGE`, or for a program of several files a folder
//! `NAME.module`. Its expectation is TOML on leading lines that start with `#:`, which are not part of the
//! program. Two folders have a second use: `readings/NAME` is the witness of the reading `LANGUAGE/NAME`, and
//! `features/NAME` is the smallest use of the generator's feature `NAME`.
//!
//! The folders `errata`, `grammars`, `searches` and `discovered` hold one file for each language, about its
//! specification. `docs/ambiguities.md` describes them.

pub mod audit;
mod case;
mod front_end;
mod specification;

pub use case::{Case, CorpusError, Expectation};
pub use front_end::round_trip;
pub use specification::{Erratum, discovered, errata, grammar, searches};

use bigstep_kernel::{Consulting, LanguageInfo, Limits, Machine, Semantics, interpret};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// Every case of a language, in order of name.
pub fn cases(language: &'static LanguageInfo) -> Result<Vec<Case>, CorpusError> {
    let prefix = format!("{}/", language.name);
    let files: Vec<(&str, &str)> =
        FILES.iter().filter_map(|(path, text)| Some((path.strip_prefix(&prefix)?, *text))).collect();
    files
        .chunk_by(|a, b| case_name(a.0) == case_name(b.0))
        .map(|files| Case::parse(language, case_name(files[0].0), files))
        .collect()
}

fn case_name(path: &str) -> &str {
    path.split_once(".module/").or(path.rsplit_once('.')).map_or(path, |(name, _)| name)
}

/// One line for each case whose expectation the semantics does not meet.
pub fn failures<S: Semantics>() -> Result<Vec<String>, CorpusError> {
    let failure = |case: &Case| {
        let machine = Machine::new(Consulting::new(case.choices), case.stdin[..].into(), Limits::generous());
        let problem = case.expected.mismatch(&interpret::<S>(&case.source, machine))?;
        Some(format!("{}: {problem}", case.name))
    };
    Ok(cases(S::INFO)?.iter().filter_map(failure).collect())
}
