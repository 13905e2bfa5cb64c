//! The corpus holds, and covers every rule and reading.

use bigstep_corpus::{Case, audit};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Phase, Run, Semantics, Source, interpret};
use bigstep_lang24::Lang24;

const NONE: [&str; 0] = [];

/// These rules give a type to any phrase whose parts have one, so no program can break them.
const UNBREAKABLE: [&str; 6] = ["T1", "T5", "v1", "v2", "v14", "s7"];

fn cases() -> Vec<Case> {
    bigstep_corpus::cases(Lang24::INFO).unwrap()
}

fn run(source: &Source, stdin: &[u8], choices: Choices) -> Run {
    interpret::<Lang24>(source, Machine::new(Consulting::new(choices), stdin.into(), Limits::CAMPAIGN))
}

#[test]
fn every_case_holds() {
    assert_eq!(bigstep_corpus::failures::<Lang24>().unwrap(), NONE);
}

#[test]
fn every_rule_has_a_case() {
    assert_eq!(audit::rules_without_a_case::<Lang24>(&cases()), UNBREAKABLE);
}

#[test]
fn every_rule_has_a_case_that_exits() {
    let mut cases = cases();
    cases.retain(|case| case.expected.outcome == "exited");
    let unapplied = audit::rules_without_a_case::<Lang24>(&cases);
    for rule in Lang24::INFO.rules {
        let has_one = match rule.phase {
            Phase::Static => cases.iter().any(|case| case.rules.contains(&rule)),
            Phase::Dynamic | Phase::Tool => !unapplied.contains(&rule.id),
        };
        assert!(has_one, "{}", rule.id);
    }
}

#[test]
fn every_witness_tells_all_options_apart() {
    assert_eq!(audit::readings_without_a_witness::<Lang24>(&cases()), NONE);
}

/// A reading that changes a result unrecorded would turn an ambiguity into a false alarm.
#[test]
fn no_result_rests_on_a_reading_that_was_not_consulted() {
    assert_eq!(audit::unrecorded_readings_in_any_profile::<Lang24>(&cases()), NONE);
}

/// A case that rests on a reading is skipped for a compiler that leaves the reading open.
#[test]
fn cases_about_rules_rest_on_no_reading_that_they_can_do_without() {
    let unavoidable = [
        ("static/int-literal-rejected", "literal-range"),
        ("dynamic/A1-string", "strings"),
        ("dynamic/A1-terminator", "strings"),
        ("dynamic/library-exit", "exit-status"),
        ("dynamic/sizeof-aggregates", "sizeof"),
    ];
    for case in
        cases().iter().filter(|case| case.name.starts_with("static/") || case.name.starts_with("dynamic/"))
    {
        let expected: Vec<String> = unavoidable
            .iter()
            .filter(|(name, _)| *name == case.name)
            .map(|(_, id)| format!("lang24/{id}"))
            .collect();
        if case.expected.outcome != "undefined" {
            assert_eq!(
                run(&case.source, &case.stdin, case.choices).readings.ids(Lang24::INFO),
                expected,
                "{}",
                case.name
            );
        }
    }
}

#[test]
fn printing_keeps_the_meaning_and_needs_no_lenient_lexer() {
    let letter = Consulting::new(Choices::profile(Lang24::INFO, "spec").unwrap());
    for case in cases() {
        let Ok(text) = Lang24::format(&case.source, &Consulting::new(case.choices)) else {
            assert_eq!(case.expected.outcome, "rejected", "{}", case.name);
            continue;
        };
        let printed = Source::new("printed", &text);
        assert_eq!(Lang24::format(&printed, &letter), Ok(text), "{}", case.name);
        assert_eq!(case.expected.mismatch(&run(&printed, &case.stdin, case.choices)), None, "{}", case.name);
    }
}

#[test]
fn tracing_changes_nothing_else() {
    let seen = |run: Run| (run.outcome, run.stdout, run.readings, run.rules, run.steps);
    for case in cases() {
        let machine = Machine::new(Consulting::new(case.choices), case.stdin[..].into(), Limits::CAMPAIGN);
        let traced = interpret::<Lang24>(&case.source, machine.traced());
        assert_eq!(seen(traced), seen(run(&case.source, &case.stdin, case.choices)), "{}", case.name);
    }
}

#[test]
fn line_endings_change_nothing() {
    for case in cases().iter().filter(|case| case.expected.outcome == "exited") {
        let text = case.source.text();
        for saved in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().to_owned()] {
            let run = run(&Source::new("saved", saved), &case.stdin, case.choices);
            assert_eq!(case.expected.mismatch(&run), None, "{}", case.name);
        }
    }
}
