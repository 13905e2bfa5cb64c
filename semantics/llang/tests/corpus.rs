//! The corpus holds, and covers every rule and reading.

use bigstep_corpus::{Case, audit};
use bigstep_kernel::Semantics;
use bigstep_llang::Llang;

const NONE: [&str; 0] = [];

fn cases() -> Vec<Case> {
    bigstep_corpus::cases(Llang::INFO).unwrap()
}

#[test]
fn every_case_holds() {
    assert_eq!(bigstep_corpus::failures::<Llang>().unwrap(), NONE);
}

#[test]
fn every_rule_has_a_case() {
    assert_eq!(audit::rules_without_a_case::<Llang>(&cases()), NONE);
    assert_eq!(audit::rules_without_a_case::<Llang>(&[]).len(), Llang::INFO.rules.len());
}

#[test]
fn every_witness_tells_all_options_apart() {
    assert_eq!(audit::readings_without_a_witness::<Llang>(&cases()), NONE);
}

#[test]
fn no_result_rests_on_a_reading_that_was_not_consulted() {
    assert_eq!(audit::unrecorded_readings_in_any_profile::<Llang>(&cases()), NONE);
}

#[test]
fn printing_keeps_the_meaning() {
    assert_eq!(audit::spoilt_by_printing::<Llang>(&cases()), NONE);
}
