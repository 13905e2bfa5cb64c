//! The targets that turn bytes into a program, and hold the JIT to the semantics.

use std::sync::LazyLock;

use bigstep_reports::{Finding, Store};

/// The findings in the folder that `BIGSTEP_KNOWN` names, which do not stop the fuzzer.
static KNOWN: LazyLock<Vec<Finding>> = LazyLock::new(|| {
    let Some(folder) = std::env::var_os("BIGSTEP_KNOWN") else { return Vec::new() };
    Store::load(folder.as_ref()).unwrap_or_else(|error| panic!("BIGSTEP_KNOWN: {error}"))
});

/// Panics with the minimised source if the JIT departs from the semantics on the program that `bytes` make.
pub fn compare(language: &str, bytes: &[u8]) {
    let language = bigstep_registry::find(language).expect("a target is named after a language");
    match bigstep_harness::check_bytes_knowing(language, bytes, &KNOWN) {
        Ok(None) => {}
        Ok(Some(report)) => panic!("{report}"),
        Err(error) => panic!("{error}"),
    }
}
