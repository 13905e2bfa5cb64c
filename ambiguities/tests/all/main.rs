//! The list of gaps and the searches, on the real languages and on ones with planted faults.

mod camps;
mod grammars;
mod list;
mod programs;

use bigstep_ambiguities::search::{Bounds, Discovery};
use bigstep_ambiguities::{Listed, recognise};
use bigstep_harness::Dialect;
use bigstep_language::Language;

fn language(name: &str) -> &'static dyn Language {
    bigstep_registry::find(name).unwrap()
}

fn dialect(language: &'static dyn Language, profile: &str) -> Dialect {
    Dialect::new(language, profile, []).unwrap()
}

fn attempts(count: u64) -> Bounds {
    Bounds { seed: 0, count, time: None }
}

/// The readings that some discoveries turn out to be, each counting for one at most.
fn readings_among(language: &dyn Language, discoveries: Vec<Discovery>) -> Vec<&'static str> {
    let recognised = recognise(language.info(), discoveries).unwrap();
    let only = recognised.iter().filter_map(|entry| match entry.known[..] {
        [Listed::Reading(id)] => Some(id),
        _ => None,
    });
    let mut ids: Vec<&str> = only.collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
