//! What every registered language promises about its generated programs.
//!
//! `BIGSTEP_PROGRAMS=20000` makes this a soak test, and `BIGSTEP_LANGUAGE=tiny` keeps it to one language.

use arbitrary::Unstructured;
use bigstep_gen::{CHAPTER, Config, entropy};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Source};
use bigstep_registry::LANGUAGES;

#[test]
fn programs_are_accepted_defined_and_survive_the_printer() {
    let count: u64 = std::env::var("BIGSTEP_PROGRAMS").map_or(50, |count| count.parse().unwrap());
    let only = std::env::var("BIGSTEP_LANGUAGE").ok();
    for language in
        LANGUAGES.iter().filter(|language| only.as_ref().is_none_or(|name| name == language.info().name))
    {
        let choices = Choices::new(language.info());
        for index in 0..count {
            // The programs of `bigstep fuzz --seed 1`, but for the first one's input.
            let bytes = entropy(1 ^ index.rotate_left(32), 100);
            let program =
                language.generator().generate(&mut Unstructured::new(&bytes), &Config::new(choices, 100));
            let print = |text: &str| language.format(&Source::new("generated", text), &choices).unwrap();
            let run = |text: &str| {
                let machine =
                    Machine::new(Consulting::new(choices), program.input[..].into(), Limits::CAMPAIGN);
                language.interpret(&Source::new("generated", text), machine).0
            };
            // The printer drops comments and settles on one spelling, so the text may change once.
            let printed = print(&program.text);
            assert_eq!(print(&printed), printed);
            let original = run(&program.text);
            assert!(
                original.outcome.is_defined(),
                "program {index}: {:?}\n{}",
                original.outcome,
                program.text
            );
            assert!(printed == program.text || run(&printed).stdout == original.stdout, "program {index}");
        }
    }
}

#[test]
fn programs_of_several_chapters_are_defined() {
    let size = 3 * CHAPTER;
    for (language, seed) in LANGUAGES.iter().flat_map(|language| (0..6).map(move |seed| (language, seed))) {
        let (choices, bytes) = (Choices::new(language.info()), entropy(seed, size));
        let program =
            language.generator().generate(&mut Unstructured::new(&bytes), &Config::new(choices, size));
        let machine = Machine::new(Consulting::new(choices), program.input[..].into(), Limits::CAMPAIGN);
        let outcome = language.interpret(&Source::new("generated", program.text), machine).0.outcome;
        assert!(outcome.is_defined(), "{} with seed {seed}: {outcome:?}", language.info().name);
    }
}

#[test]
fn every_feature_names_a_rule_and_has_a_smallest_use() {
    for language in LANGUAGES {
        let (info, generator) = (language.info(), language.generator());
        let cases = bigstep_corpus::cases(info).unwrap();
        let features_of = |name: &str| {
            let case = cases.iter().find(|case| case.name == format!("features/{name}"));
            let case = case.unwrap_or_else(|| panic!("{} has no features/{name}", info.name));
            generator.features_of(&case.source, &case.choices)
        };
        assert!(features_of("base").is_empty());
        for (index, feature) in generator.features().iter().enumerate() {
            assert!(
                info.rule(feature.rule).is_some() && features_of(feature.name).contains(index),
                "{feature:?}"
            );
        }
    }
}
