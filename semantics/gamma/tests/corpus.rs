//! The corpus holds, and covers every section, rule and reading.

use bigstep_corpus::{Case, audit};
use bigstep_gamma::{Gamma, parse, print};
use bigstep_kernel::{Consulting, Limits, Machine, Semantics, Source, interpret};

const NONE: [&str; 0] = [];

/// The numbered sections of chapters 1 to 3 that state a rule. The others only introduce their subsections or
/// define a term.
const SECTIONS: &str = "
    1.1.1 1.1.2 1.2 1.2.1 1.2.1.1 1.2.1.2 1.2.2 1.2.2.1 1.2.2.2 1.2.2.2.1 1.2.2.2.2
    2.1.1 2.1.2 2.1.2.1 2.1.2.2 2.1.2.3 2.1.2.4 2.1.3 2.1.4 2.1.4.1 2.1.4.2 2.1.4.3 2.1.4.4 2.1.5
    2.2.1 2.2.1.1 2.2.1.2 2.2.1.3 2.2.3.1.1 2.2.3.1.2 2.2.3.2.1 2.2.3.2.2 2.2.3.2.3 2.2.4.1 2.2.4.2 2.2.4.3
    2.3 2.3.1.1 2.3.1.1.1 2.3.1.2.1 2.3.1.2.2 2.3.1.2.3 2.3.1.3 2.3.1.3.1 2.3.1.3.2 2.3.2 2.3.2.1 2.3.2.2
    3.1.1 3.1.1.1 3.1.1.2 3.2.1 3.2.2.1.1 3.2.2.1.2 3.2.2.2.1 3.2.2.2.2 3.2.2.2.3 3.2.2.3 3.2.2.3.1 3.2.2.3.2
    3.3 3.3.1 3.3.2 3.3.2.1 3.3.2.2 3.3.2.3 3.3.3 3.3.4.1.1 3.3.4.1.2 3.3.4.1.3 3.3.4.1.4 3.3.4.2.1
    3.3.4.3.1 3.3.4.3.2 3.3.4.3.3 3.3.4.3.4 3.3.4.3.5 3.3.4.3.6 3.3.4.3.7 3.3.4.3.8 3.3.4.3.9 3.3.4.3.10
    3.3.4.3.11 3.3.4.3.12 3.3.4.3.13 3.3.4.3.14 3.3.4.4.1 3.3.4.4.2 3.3.4.4.3 3.3.4.4.4
    3.3.4.5.1 3.3.4.5.2 3.3.4.5.3 3.3.4.5.4 3.3.4.5.5 3.3.4.5.6 3.3.4.5.7 3.3.4.5.8 3.3.4.5.9 3.3.4.5.10
    3.3.4.5.11 3.3.4.6";

fn cases() -> Vec<Case> {
    bigstep_corpus::cases(Gamma::INFO).unwrap()
}

#[test]
fn every_case_holds() {
    assert_eq!(bigstep_corpus::failures::<Gamma>().unwrap(), NONE);
}

/// A case in `static/` or `dynamic/` is named after its section.
#[test]
fn every_section_has_a_case() {
    let cases = cases();
    let is_about = |case: &Case, section: &str| case.name.split(['/', '-']).nth(1) == Some(section);
    let bare =
        SECTIONS.split_whitespace().filter(|section| !cases.iter().any(|case| is_about(case, section)));
    assert_eq!(bare.collect::<Vec<_>>(), NONE);
}

#[test]
fn every_rule_has_a_case() {
    assert_eq!(audit::rules_without_a_case::<Gamma>(&cases()), NONE);
}

#[test]
fn every_witness_tells_all_options_apart() {
    assert_eq!(audit::readings_without_a_witness::<Gamma>(&cases()), NONE);
}

#[test]
fn no_result_rests_on_a_reading_that_was_not_consulted() {
    assert_eq!(audit::unrecorded_readings_in_any_profile::<Gamma>(&cases()), NONE);
}

#[test]
fn printing_keeps_the_meaning() {
    let (single, modules): (Vec<Case>, Vec<Case>) =
        cases().into_iter().partition(|case| case.source.files().len() == 1);
    assert_eq!(audit::spoilt_by_printing::<Gamma>(&single), NONE);
    for case in modules {
        let units = parse(&case.source, &Consulting::new(case.choices)).unwrap();
        let printed = units[1..].iter().fold(Source::new("unit", print(&units[0])), |source, unit| {
            source.with_file("unit", &print(unit))
        });
        let machine = Machine::new(Consulting::new(case.choices), case.stdin[..].into(), Limits::CAMPAIGN);
        assert_eq!(case.expected.mismatch(&interpret::<Gamma>(&printed, machine)), None, "{}", case.name);
    }
}
