//! What the cargo-fuzz targets share.

/// Panics with the minimised source if the JIT departs from the semantics on the program that `bytes` make.
pub fn compare(language: &str, bytes: &[u8]) {
    let language = bigstep_registry::find(language).expect("a target is named after a language");
    match bigstep_harness::check_bytes(language, bytes) {
        Ok(None) => {}
        Ok(Some(report)) => panic!("{report}"),
        Err(error) => panic!("{error}"),
    }
}
