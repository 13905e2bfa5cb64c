//! Properties of whole generated programs, near misses and edits.

use std::collections::HashSet;

use bigstep_gen::{Config, FeatureSet, Generated, Generator, NearMiss, entropy};
use bigstep_gen_lang24::Lang24Generator;
use bigstep_gen_suite::{Coverage, Subject, extreme_bytes, seeded};
use bigstep_kernel::{Formulas, Outcome, Phase, Semantics, Value};
use bigstep_lang24::Lang24;
use bigstep_lang24::readings::HighEscape;
use proptest::collection::vec;
use proptest::prelude::*;

const LANG24: Subject<Lang24> = Subject::new(&Lang24Generator);

/// These rules give a type to any phrase whose parts have one.
const UNBREAKABLE: [&str; 6] = ["T1", "T5", "v1", "v2", "v14", "s7"];

fn feature_count() -> usize {
    Lang24Generator.features().len()
}

/// Any options for the readings, with any of them open.
fn dialects() -> impl Strategy<Value = Config> {
    let readings = vec((0..4usize, any::<u8>()), Lang24::INFO.readings.len());
    (readings, prop::sample::select(vec![0, 40, 128, 255])).prop_map(|(readings, openness)| {
        let mut config = LANG24.config("default", 60);
        for (reading, (option, roll)) in readings.into_iter().enumerate() {
            config.choices =
                config.choices.with_index(reading, option % Lang24::INFO.readings[reading].options.len());
            config.open =
                if openness > 0 && roll <= openness { config.open.with(reading) } else { config.open };
        }
        config
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn programs_are_defined_and_round_trip(seed: u64, size in 0..150usize, profile in prop::sample::select(vec!["default", "spec"])) {
        let config = LANG24.config(profile, size);
        let program = LANG24.generate(seed, &config);
        LANG24.assert_sound(&program, &config);
        prop_assert_eq!(LANG24.format(&program.text, config.choices), Some(program.text));
    }

    #[test]
    fn programs_suit_any_dialect(seed: u64, config in dialects()) {
        LANG24.assert_sound(&LANG24.generate(seed, &config), &config);
    }

    #[test]
    fn any_features_can_be_avoided(seed: u64, avoided in vec(0..feature_count(), 0..60)) {
        let config = Config { avoid: avoided.into_iter().collect(), ..LANG24.config("default", 60) };
        LANG24.assert_sound(&LANG24.generate(seed, &config), &config);
    }

    #[test]
    fn any_bytes_will_do(pattern in extreme_bytes(12), repeats in 0..2000usize) {
        let (config, bytes) = (LANG24.config("default", 60), pattern.repeat(repeats));
        LANG24.assert_sound(&LANG24.generate_from(&bytes, &config), &config);
    }
}

#[test]
fn each_feature_can_be_avoided_and_programs_still_print() {
    for feature in 0..feature_count() {
        let config = Config { avoid: FeatureSet::default().with(feature), ..LANG24.config("default", 60) };
        let printed = |seed: u64| LANG24.assert_sound(&LANG24.generate(seed, &config), &config).stdout.len();
        assert!((0..6).map(|seed| printed(seed * 128 + feature as u64)).sum::<usize>() > 0);
    }
}

#[test]
fn every_feature_and_evaluation_rule_is_reached_in_programs_of_the_size_asked_for() {
    const PROGRAMS: u64 = 400;
    let config = LANG24.config("default", 100);
    let mut coverage = Coverage::default();
    let (mut lines, mut steps, mut dry) = (0, 0, 0);
    for seed in 0..PROGRAMS {
        let program = LANG24.generate(seed, &config);
        let run = LANG24.cover(&mut coverage, &program, &config);
        lines += program.text.matches(';').count() as u64;
        steps += run.steps;
        let longer = entropy(seed, 2 * config.size);
        dry += u64::from(LANG24.generate_from(&longer, &config) != program);
        assert!(run.steps < 50_000, "seed {seed} takes {} steps", run.steps);
    }
    assert_eq!(LANG24.uncovered(&coverage, &[Phase::Dynamic]), [""; 0]);
    assert!(dry <= PROGRAMS / 50, "{dry} programs ran out of bytes");
    assert!((80..160).contains(&(lines / PROGRAMS)), "{} statements", lines / PROGRAMS);
    assert!((300..5_000).contains(&(steps / PROGRAMS)), "{} steps", steps / PROGRAMS);
}

#[test]
fn a_formula_program_prints_what_the_formula_gives() {
    let choices = LANG24.config("default", 0).choices;
    for case in Lang24::operator_cases(&choices) {
        let formula = Lang24::formula(&case.variables, &case.expression, &choices).unwrap();
        let number = |position: usize| if case.variables[position].ty == "char" { [200, 7] } else { [-301, 7] }[position];
        let types = Lang24::variable_types(&formula).into_iter().enumerate();
        let values: Vec<Value> = types.map(|(position, ty)| Value::int(ty, number(position))).collect();
        let result = Lang24::replay(&formula, &values).unwrap();
        let program = Lang24Generator.formula_program(&case, &values, &choices).unwrap();
        let expected = format!("{}\n", result.bits() as i64);
        assert_eq!(
            LANG24.run(&program.text, &program.input, choices).stdout,
            expected.as_bytes(),
            "{}",
            program.text
        );
    }
}

#[test]
fn each_feature_has_a_small_case_that_prints() {
    let cases = LANG24.assert_features_have_cases();
    assert_eq!(cases.len(), feature_count() + 1);
    for case in cases {
        assert!(!case.expected.stdout.is_empty(), "{} prints nothing", case.name);
        let found = LANG24.names(LANG24.features(case.source.text(), case.choices));
        assert!(found.len() <= 14, "{} has {found:?}", case.name);
    }
}

/// Each way in both of its layouts.
fn near_misses(config: &Config) -> Vec<NearMiss> {
    [0, 255].into_iter().flat_map(|byte| LANG24.near_misses(&[byte], config)).collect()
}

#[test]
fn every_way_breaks_its_rule_and_every_rule_has_several() {
    let strict = LANG24.config("spec", 0);
    let strict = Config { choices: strict.choices.with(HighEscape::Reject), ..strict };
    let mut ways: HashSet<(&str, &str)> = HashSet::new();
    for config in [LANG24.config("default", 0), strict] {
        for miss in near_misses(&config) {
            LANG24.assert_rejected(&miss, config.choices);
            assert!(!LANG24.assert_sound(&miss.twin, &config).stdout.is_empty());
            assert!(miss.text.lines().count() <= 12, "{}", miss.text);
            ways.insert((miss.rule.id, miss.way));
        }
    }
    assert_eq!(ways.len(), Lang24Generator.near_miss_ways());
    for rule in Lang24::INFO
        .rules
        .iter()
        .filter(|rule| rule.phase == Phase::Static && !UNBREAKABLE.contains(&rule.id))
    {
        assert!(ways.iter().filter(|(id, _)| *id == rule.id).count() >= 2, "{}", rule.id);
    }
}

#[test]
fn no_option_of_an_open_reading_accepts_a_near_miss() {
    let config = Config { open: (0..Lang24::INFO.readings.len()).collect(), ..LANG24.config("default", 0) };
    for miss in near_misses(&config) {
        LANG24.assert_sound(&miss.twin, &config);
        for (reading, info) in Lang24::INFO.readings.iter().enumerate() {
            (0..info.options.len()).for_each(|option| {
                _ = LANG24.assert_rejected(&miss, config.choices.with_index(reading, option))
            });
        }
    }
}

#[test]
fn twins_do_without_avoided_features() {
    let names = ["global-variable", "bool-literal", "function"];
    let avoid = names.into_iter().map(|name| LANG24.feature(name)).collect();
    let config = Config { avoid, ..LANG24.config("default", 0) };
    let misses = near_misses(&config);
    assert!(misses.len() > Lang24Generator.near_miss_ways() / 2);
    misses.iter().for_each(|miss| _ = LANG24.assert_sound(&miss.twin, &config));
}

#[test]
fn a_program_with_any_feature_reduces_to_a_few_lines() {
    let config = LANG24.config("default", 25);
    let features = |text: &str| LANG24.features(text, config.choices);
    let programs: Vec<Generated> = (0..300).map(|seed| LANG24.generate(seed, &config)).collect();
    let all: Vec<FeatureSet> = programs.iter().map(|program| features(&program.text)).collect();
    let mut lengths: Vec<usize> = Vec::new();
    for (index, feature) in Lang24Generator.features().iter().enumerate() {
        let Some(found) = (index..300).chain(0..index).find(|&at| all[at].contains(index)) else { continue };
        let reduced = LANG24.reduce(&programs[found], config.choices, |text| {
            let run = LANG24.run(text, &programs[found].input, config.choices);
            run.outcome.is_defined() && !run.stdout.is_empty() && features(text).contains(index)
        });
        assert!(reduced.lines().count() <= 15, "{}:\n{reduced}", feature.name);
        lengths.push(reduced.lines().count());
    }
    lengths.sort();
    assert!(lengths.len() > 100 && lengths[lengths.len() / 2] <= 6, "{lengths:?}");
}

#[test]
fn printing_through_helpers_reduces_away() {
    let choices = LANG24.profile("default");
    let text = "putchar(c: char): void
        digits(n: int): void = { if n > 9 then digits(n / 10); putchar(<char>(n % 10 + 48)); }
        main(): void = digits(6 * 7);";
    let reduced = LANG24.reduce(&Generated { text: text.to_owned(), input: Vec::new() }, choices, |text| {
        text.contains("6 * 7") && !LANG24.run(text, b"", choices).stdout.is_empty()
    });
    assert!(!LANG24.features(&reduced, choices).contains(LANG24.feature("function")), "{reduced}");
}

#[test]
fn an_ill_typed_program_reduces_too() {
    let config = LANG24.config("default", 40);
    for seed in 0..10 {
        let mut program = LANG24.generate(seed, &config);
        program.text = program.text.replacen("putchar('\\n');", "if 1 + 'a' > 0 then putchar('b');", 1);
        let reduced = LANG24.reduce(&program, config.choices, |text| {
            let outcome = LANG24.run(text, &program.input, config.choices).outcome;
            matches!(outcome, Outcome::Rejected(why) if why.rule.id == "v5")
        });
        assert!(reduced.lines().count() <= 5, "{reduced}");
    }
}
