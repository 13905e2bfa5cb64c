//! The known gaps: their witnesses, their frequencies and their pages.

use std::path::Path;

use bigstep_ambiguities::search::shown_by;
use bigstep_ambiguities::{Population, Subject, catalogue, page};
use bigstep_harness::compiler::{Compiler, Native};
use bigstep_harness::{Bench, Truth, Verdict};
use bigstep_kernel::{Choices, Limits, Source};
use bigstep_registry::LANGUAGES;

use crate::{dialect, language};

#[test]
fn each_witness_tells_two_options_apart() {
    for &language in LANGUAGES {
        let readings = catalogue(language).unwrap().readings;
        assert_eq!(readings.len(), language.info().readings.len());
        for entry in readings {
            let seen = |at: usize| {
                let ending = &entry.results[at].ending;
                (ending.outcome, ending.exit_code, &ending.stdout)
            };
            assert!((1..entry.options.len()).any(|at| seen(at) != seen(0)), "{}", entry.id);
        }
    }
}

/// The lowerings' own tests hold the JIT to the whole corpus under each option. This adds the folder and C.
#[test]
fn folded_c_agrees_with_each_witness_under_every_option() {
    let native = Native::new(vec!["cc".to_owned()]).unwrap();
    for &language in LANGUAGES {
        let (info, mut dialect) = (language.info(), dialect(language, "default"));
        let bench = Bench::new(dialect.clone(), &native).unwrap();
        let cases = bigstep_corpus::cases(info).unwrap();
        let mut runs: Vec<(String, Truth)> = Vec::new();
        for (index, reading) in info.readings.iter().enumerate() {
            let name = reading.id.replacen(info.name, "readings", 1);
            let case = cases.iter().find(|case| case.name == name).expect(reading.id);
            for (option, about) in reading.options.iter().enumerate() {
                dialect.choices = case.choices.with_index(index, option);
                let truth = Truth::new(&dialect, case.source.clone(), case.stdin.clone(), Limits::CAMPAIGN);
                runs.push((format!("{}={}", reading.id, about.name), truth));
            }
        }
        runs.retain(|(_, truth)| truth.run.outcome.is_defined());
        let truths: Vec<&Truth> = runs.iter().map(|(_, truth)| truth).collect();
        let executions = native.run(&truths, None).unwrap();
        assert!(executions.len() == runs.len() && runs.len() >= info.readings.len());
        for ((setting, truth), execution) in runs.iter().zip(executions) {
            assert_eq!(bench.verdict(truth, &execution), Verdict::Agrees, "{setting}");
        }
    }
}

#[test]
fn a_reading_that_is_consulted_matters_only_if_the_result_changes() {
    let lang24 = language("lang24");
    // -7 / 2 is -3 or -4, which are both negative.
    let programs = [
        ("shown", "putint(-7 / 2);"),
        ("hidden", "if -7 / 2 < 0 then putint(1);"),
        ("free", "putint(7 / 2);"),
    ];
    let subjects = programs.map(|(name, body)| Subject {
        language: lang24,
        choices: Choices::new(lang24.info()),
        source: Source::new(name, format!("putint(i: int): void main(): void = {body}")),
        input: Vec::new(),
        limits: Limits::CAMPAIGN,
    });
    assert!(subjects[1].run().readings.ids(lang24.info()).contains(&"lang24/division"));
    let mut list = catalogue(lang24).unwrap();
    list.count(None, Some(&Population::of(&subjects)));
    let division = list.readings.iter().find(|entry| entry.id == "lang24/division").unwrap();
    let frequency = division.suite.as_ref().unwrap();
    assert_eq!(
        (frequency.programs, frequency.matters, &frequency.files[..]),
        (3, 1, &["shown".to_owned()][..])
    );
}

#[test]
fn the_witness_of_a_broken_promise_breaks_it() {
    for &language in LANGUAGES {
        for gap in
            catalogue(language).unwrap().gaps.iter().filter(|gap| gap.found_as[0].starts_with("unsound/"))
        {
            let shown = shown_by(&dialect(language, "spec"), &gap.witness).unwrap();
            assert_eq!(shown.as_ref(), gap.found_as.first(), "{}", gap.witness);
        }
    }
}

#[test]
fn the_pages_are_not_stale() {
    for &language in LANGUAGES {
        let name = language.info().name;
        let path = format!("docs/ambiguities/{name}.md");
        let stored = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(&path));
        assert!(
            stored.is_ok_and(|stored| stored == page(language).unwrap()),
            "{path} is stale: run `cargo run -- ambiguities --lang {name} --markdown > {path}`"
        );
    }
}
