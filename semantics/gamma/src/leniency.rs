//! Phrases that only one option of a reading admits.

use bigstep_kernel::{Consulting, Eval, Reading, Span, Stop};

use crate::Rule;

/// Rejects what only `option` admits, unless it is selected. `problem` says what is wrong without it.
pub(crate) fn require<R: Reading>(
    readings: &Consulting,
    option: R,
    rule: Rule,
    span: Span,
    problem: impl std::fmt::Display,
) -> Eval<()> {
    if readings.consult::<R>() == option {
        return Ok(());
    }
    Err(Stop::rejected(rule, span, format!("{problem} (the reading {} allows it)", option.setting())))
}
