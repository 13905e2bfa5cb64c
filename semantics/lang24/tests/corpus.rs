//! The corpus holds, and covers every rule and reading.

use bigstep_corpus::Case;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Phase, Run, Semantics, Source, interpret};
use bigstep_lang24::{INFO, Lang24};

/// These rules give a type to any phrase whose parts have one, so no program can break them.
const UNBREAKABLE: [&str; 6] = ["T1", "T5", "v1", "v2", "v14", "s7"];

fn cases() -> Vec<Case> {
    bigstep_corpus::cases(INFO).unwrap()
}

fn run(source: &Source, stdin: &[u8], choices: Choices) -> Run {
    interpret::<Lang24>(source, Machine::new(Consulting::new(choices), stdin.into(), Limits::CAMPAIGN))
}

/// All that can be seen of a run from outside.
fn behaviour(run: &Run) -> (String, Vec<u8>) {
    let end =
        run.outcome.diagnostic().map_or(format!("{:?}", run.outcome), |_| run.outcome.name().to_owned());
    (end, run.stdout.clone())
}

#[test]
fn every_case_holds() {
    assert_eq!(bigstep_corpus::failures::<Lang24>().unwrap(), Vec::<String>::new());
}

#[test]
fn every_static_rule_is_both_kept_and_broken() {
    let cases = cases();
    for rule in INFO.rules.iter().filter(|rule| rule.phase == Phase::Static) {
        let kept = cases.iter().any(|case| case.expected.outcome == "exited" && case.rules.contains(&rule));
        let broken =
            cases.iter().any(|case| case.expected.outcome == "rejected" && case.expected.rule == Some(rule));
        assert!(kept, "no accepted case for {}", rule.id);
        assert_eq!(broken, !UNBREAKABLE.contains(&rule.id), "rejected cases for {}", rule.id);
    }
}

#[test]
fn every_evaluation_rule_is_applied_by_a_case_about_it() {
    let cases = cases();
    for (index, rule) in INFO.rules.iter().enumerate().filter(|(_, rule)| rule.phase == Phase::Dynamic) {
        let mut about =
            cases.iter().filter(|case| case.expected.outcome == "exited" && case.rules.contains(&rule));
        assert!(
            about.any(|case| run(&case.source, &case.stdin, case.choices).rules.contains(index)),
            "{}",
            rule.id
        );
    }
}

#[test]
fn every_witness_tells_all_options_apart() {
    let cases = cases();
    for (index, reading) in INFO.readings.iter().enumerate() {
        let name = reading.id.replace("lang24/", "readings/");
        let witness = cases.iter().find(|case| case.name == name).unwrap_or_else(|| panic!("no case {name}"));
        let mut seen = Vec::new();
        for option in 0..reading.options.len() {
            let run = run(&witness.source, &witness.stdin, witness.choices.with_index(index, option));
            assert!(
                run.readings.contains(index),
                "{name} does not consult its reading under option {option}"
            );
            assert!(
                !seen.contains(&behaviour(&run)),
                "{name} cannot tell option {option} from an earlier one"
            );
            seen.push(behaviour(&run));
        }
    }
}

/// A reading that changes a result unrecorded would turn an ambiguity into a false alarm.
#[test]
fn no_result_rests_on_a_reading_that_was_not_consulted() {
    for case in cases() {
        for choices in [case.choices, Choices::profile(INFO, "spec").unwrap()] {
            let base = run(&case.source, &case.stdin, choices);
            for (index, reading) in
                INFO.readings.iter().enumerate().filter(|(index, _)| !base.readings.contains(*index))
            {
                for option in 0..reading.options.len() {
                    let other = run(&case.source, &case.stdin, choices.with_index(index, option));
                    assert_eq!(behaviour(&base), behaviour(&other), "{} under {}", case.name, reading.id);
                }
            }
        }
    }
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
                run(&case.source, &case.stdin, case.choices).readings.ids(INFO),
                expected,
                "{}",
                case.name
            );
        }
    }
}

#[test]
fn printing_keeps_the_meaning_and_needs_no_lenient_lexer() {
    let letter = Consulting::new(Choices::profile(INFO, "spec").unwrap());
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
fn line_endings_change_nothing() {
    for case in cases().iter().filter(|case| case.expected.outcome == "exited") {
        let text = case.source.text();
        for saved in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().to_owned()] {
            let run = run(&Source::new("saved", saved), &case.stdin, case.choices);
            assert_eq!(case.expected.mismatch(&run), None, "{}", case.name);
        }
    }
}

#[test]
fn the_manual_lists_every_option() {
    let manual = include_str!("../../../docs/languages/lang24.md");
    for reading in INFO.readings {
        let start = format!("| `{}` |", reading.id.trim_start_matches("lang24/"));
        let row =
            manual.lines().find(|line| line.starts_with(&start)).unwrap_or_else(|| panic!("no row {start}"));
        assert!(reading.options.iter().all(|option| row.contains(option.meaning)), "{start} is stale");
    }
}
