//! Generated programs keep their promises under any configuration and any bytes.

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generator, entropy};
use bigstep_gen_lang24::Lang24Generator;
use bigstep_kernel::{Consulting, Formulas, Phase, RuleSet, Semantics, Value};
use bigstep_lang24::{INFO, Lang24};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_keeps_promises, config, features, generate, names, run, source};

fn feature_count() -> usize {
    Lang24Generator.features().len()
}

/// Any options for the readings, with any of them open.
fn dialects() -> impl Strategy<Value = Config> {
    let readings = vec((0..4usize, any::<u8>()), INFO.readings.len());
    (readings, prop::sample::select(vec![0, 40, 128, 255])).prop_map(|(readings, openness)| {
        let mut config = config("default", 60);
        for (reading, (option, roll)) in readings.into_iter().enumerate() {
            config.choices =
                config.choices.with_index(reading, option % INFO.readings[reading].options.len());
            config.open =
                if openness > 0 && roll <= openness { config.open.with(reading) } else { config.open };
        }
        config
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(24), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn programs_are_defined_and_round_trip(seed: u64, size in 0..150usize, profile in prop::sample::select(vec!["default", "spec"])) {
        let config = config(profile, size);
        let program = generate(seed, &config);
        assert_keeps_promises(&program, &config);
        prop_assert_eq!(Lang24::format(&source(&program.text), &Consulting::new(config.choices)), Ok(program.text));
    }

    #[test]
    fn programs_suit_any_dialect(seed: u64, config in dialects()) {
        assert_keeps_promises(&generate(seed, &config), &config);
    }

    #[test]
    fn any_features_can_be_avoided(seed: u64, avoided in vec(0..feature_count(), 0..60)) {
        let config = Config { avoid: avoided.into_iter().collect(), ..config("default", 60) };
        assert_keeps_promises(&generate(seed, &config), &config);
    }

    #[test]
    fn any_bytes_will_do(pattern in vec(prop_oneof![Just(0u8), Just(255), any::<u8>()], 0..12), repeats in 0..2000usize) {
        let (config, bytes) = (config("default", 60), pattern.repeat(repeats));
        assert_keeps_promises(&Lang24Generator.generate(&mut Unstructured::new(&bytes), &config), &config);
    }
}

#[test]
fn each_feature_can_be_avoided_and_programs_still_print() {
    for feature in 0..feature_count() {
        let config = Config { avoid: FeatureSet::default().with(feature), ..config("default", 60) };
        let printed = |seed: u64| assert_keeps_promises(&generate(seed, &config), &config).stdout.len();
        assert!((0..6).map(|seed| printed(seed * 128 + feature as u64)).sum::<usize>() > 0);
    }
}

#[test]
fn every_feature_and_evaluation_rule_is_reached_in_programs_of_the_size_asked_for() {
    const PROGRAMS: u64 = 400;
    let config = config("default", 100);
    let (mut unseen, mut rules): (FeatureSet, RuleSet) = ((0..feature_count()).collect(), RuleSet::default());
    let (mut lines, mut steps, mut dry) = (0, 0, 0);
    for seed in 0..PROGRAMS {
        let program = generate(seed, &config);
        let run = assert_keeps_promises(&program, &config);
        unseen = unseen.minus(features(&program.text, &config.choices));
        rules.extend(&run.rules);
        lines += program.text.matches(';').count() as u64;
        steps += run.steps;
        let longer = entropy(seed, 2 * config.size);
        dry += u64::from(Lang24Generator.generate(&mut Unstructured::new(&longer), &config) != program);
        assert!(run.steps < 50_000, "seed {seed} takes {} steps", run.steps);
    }
    assert_eq!(names(unseen), [""; 0]);
    assert!(dry <= PROGRAMS / 50, "{dry} programs ran out of bytes");
    for (index, rule) in INFO.rules.iter().enumerate() {
        assert!(rule.phase != Phase::Dynamic || rules.contains(index), "{} is never applied", rule.id);
    }
    assert!((80..160).contains(&(lines / PROGRAMS)), "{} statements", lines / PROGRAMS);
    assert!((300..5_000).contains(&(steps / PROGRAMS)), "{} steps", steps / PROGRAMS);
}

#[test]
fn a_formula_program_prints_what_the_formula_gives() {
    let choices = config("default", 0).choices;
    for case in Lang24::operator_cases(&choices) {
        let formula = Lang24::formula(&case.variables, &case.expression, &choices).unwrap();
        let number = |position: usize| if case.variables[position].ty == "char" { [200, 7] } else { [-301, 7] }[position];
        let types = Lang24::variable_types(&formula).into_iter().enumerate();
        let values: Vec<Value> = types.map(|(position, ty)| Value::int(ty, number(position))).collect();
        let result = Lang24::replay(&formula, &values).unwrap();
        let program = Lang24Generator.formula_program(&case, &values, &choices).unwrap();
        let expected = format!("{}\n", result.bits() as i64);
        assert_eq!(run(&program, choices).stdout, expected.as_bytes(), "{}", program.text);
    }
}
