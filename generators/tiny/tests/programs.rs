//! Properties of whole generated programs, near misses and edits.

use std::collections::BTreeSet;

use bigstep_gen::{Config, Generator, entropy};
use bigstep_gen_suite::{Coverage, Subject, extreme_bytes, seeded};
use bigstep_gen_tiny::TinyGenerator;
use bigstep_kernel::{Formulas, Phase, Reading, Semantics, Ty, Value};
use bigstep_tiny::Tiny;
use bigstep_tiny::readings::{WriteBool, WriteEnd};
use proptest::prelude::*;

const TINY: Subject<Tiny> = Subject::new(&TinyGenerator).exiting_with(0);

fn configs() -> impl Strategy<Value = Config> {
    TINY.configs(20, prop::collection::vec(0..Tiny::INFO.readings.len(), 0..15), WriteEnd::INDEX)
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn programs_are_defined_and_round_trip_under_every_profile(seed: u64) {
        for choices in TINY.profiles() {
            let config = Config::new(choices, 80);
            let program = TINY.generate(seed, &config);
            let first = TINY.assert_sound(&program, &config);
            let printed = TINY.format(&program.text, choices).unwrap();
            prop_assert_eq!(&TINY.format(&printed, choices).unwrap(), &printed);
            prop_assert_eq!(TINY.run(&printed, &program.input, choices).stdout, first.stdout);
        }
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        for seed in [seed, !seed, seed / 2] {
            TINY.assert_sound(&TINY.generate(seed, &config), &config);
        }
    }

    #[test]
    fn any_bytes_make_a_program(bytes in extreme_bytes(600)) {
        let config = TINY.config("default", 30);
        TINY.assert_sound(&TINY.generate_from(&bytes, &config), &config);
    }

    #[test]
    fn near_misses_break_their_rule_and_twins_do_not(config in configs(), seed: u64) {
        let miss = |way: usize| TINY.near_miss(way, &entropy(seed.wrapping_add(way as u64), 4), &config);
        for miss in (0..TinyGenerator.near_miss_ways()).filter_map(miss) {
            TINY.assert_near_miss(&miss, &config);
        }
    }
}

#[test]
fn every_feature_and_rule_is_reached() {
    let lenient = TINY.profile("default").with(WriteBool::Word);
    let (mut coverage, mut broken) = (Coverage::default(), BTreeSet::new());
    for config in TINY.profiles().into_iter().chain([lenient]).map(|choices| Config::new(choices, 80)) {
        for seed in 0..40 {
            TINY.cover(&mut coverage, &TINY.generate(seed, &config), &config);
        }
        broken.extend(TINY.near_misses(&[], &config).iter().map(|miss| miss.rule.id));
    }
    assert_eq!(TINY.uncovered(&coverage, &[Phase::Dynamic, Phase::Tool]), [""; 0]);
    for rule in Tiny::INFO.rules.iter().filter(|rule| rule.phase == Phase::Static) {
        assert!(broken.contains(rule.id), "nothing breaks {}", rule.id);
    }
}

#[test]
fn every_feature_has_a_case_that_shows_it() {
    TINY.assert_features_have_cases();
}

#[test]
fn a_formula_program_shows_every_bit() {
    let samples = |ty: Ty| match ty {
        Ty::Bool => [false, true].map(Value::bool).to_vec(),
        Ty::F32 => [-0.0, 0.0, 0.1, 0.1f32.next_up(), 1e-45, 3e-45, -3e38].map(Value::f32).to_vec(),
        _ => [0, 1, -1, i32::MIN, i32::MAX].map(|number| Value::int(Ty::I32, number.into())).to_vec(),
    };
    for choices in TINY.profiles() {
        for case in Tiny::operator_cases(&choices) {
            let formula = Tiny::formula(&case.variables, &case.expression, &choices).unwrap();
            let types = Tiny::variable_types(&formula);
            let (xs, ys) = (samples(types[0]), samples(types[types.len() - 1]));
            let pairs = xs.iter().flat_map(|&x| ys.iter().map(move |&y| [x, y]));
            let defined = pairs.filter_map(|pair| {
                let values = pair[..types.len()].to_vec();
                let value = Tiny::replay(&formula, &values).ok()?;
                (value.to_string() != "NaN").then_some((values, value))
            });
            TINY.assert_shows_every_bit(&case, choices, defined);
        }
    }
}

#[test]
fn edits_reduce_a_program_to_a_few_lines() {
    for name in ["remainder", "float-divide", "else", "while", "nesting", "record", "read-int", "hiding"] {
        let text = TINY.reduce_to_feature(name, &TINY.config("default", 25));
        assert!(text.lines().count() <= 5, "{name}:\n{text}");
    }
}
