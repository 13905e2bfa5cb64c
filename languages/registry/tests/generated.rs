//! What every registered language promises about its generated programs.
//!
//! `BIGSTEP_PROGRAMS=20000` makes this a soak test.

use arbitrary::Unstructured;
use bigstep_gen::{Config, entropy};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Source};
use bigstep_registry::LANGUAGES;

#[test]
fn programs_are_accepted_defined_and_unchanged_by_the_printer() {
    let count: u64 = std::env::var("BIGSTEP_PROGRAMS").map_or(50, |count| count.parse().unwrap());
    for language in LANGUAGES {
        let choices = Choices::new(language.info());
        for index in 0..count {
            // The programs of `bigstep fuzz --seed 1`, but for the first one's input.
            let bytes = entropy(1 ^ index.rotate_left(32), 100);
            let program =
                language.generator().generate(&mut Unstructured::new(&bytes), &Config::new(choices, 100));
            let source = Source::new("generated", &program.text);
            assert_eq!(language.format(&source, &choices).as_ref(), Ok(&program.text));
            let machine = Machine::new(Consulting::new(choices), program.input[..].into(), Limits::CAMPAIGN);
            let outcome = language.interpret(&source, machine).0.outcome;
            assert!(outcome.is_defined(), "program {index}: {outcome:?}\n{}", program.text);
        }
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
