//! Properties of whole generated programs, near misses and edits.

use std::collections::BTreeSet;

use bigstep_gamma::Gamma;
use bigstep_gamma::readings::{FloatOutput, MixedUnit, Output, StaticCalls};
use bigstep_gen::{Config, Generator};
use bigstep_gen_gamma::GammaGenerator;
use bigstep_gen_suite::{Coverage, Subject, extreme_bytes, seeded};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Formulas, Phase, Reading, Semantics, Ty, Value};
use proptest::prelude::*;

const GAMMA: Subject<Gamma> = Subject::new(&GammaGenerator);

/// A few readings are open, or nearly all.
fn configs() -> impl Strategy<Value = Config> {
    let open = |limit: usize| prop::collection::vec(0..Gamma::INFO.readings.len(), 0..limit);
    GAMMA.configs(50, prop_oneof![open(6), open(200)], Output::INDEX)
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn programs_are_defined_and_already_formatted(seed: u64) {
        for config in GAMMA.profiles().into_iter().map(|choices| Config::new(choices, 80)) {
            let program = GAMMA.generate(seed, &config);
            GAMMA.assert_sound(&program, &config);
            prop_assert_eq!(GAMMA.format(&program.text, config.choices), Some(program.text));
        }
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        for seed in [seed, !seed] {
            GAMMA.assert_sound(&GAMMA.generate(seed, &config), &config);
        }
    }

    #[test]
    fn any_bytes_make_a_program(bytes in extreme_bytes(1500)) {
        let config = GAMMA.config("default", 30);
        GAMMA.assert_sound(&GAMMA.generate_from(&bytes, &config), &config);
    }

    #[test]
    fn near_misses_break_their_rule_and_twins_do_not(config in configs(), byte: u8) {
        for miss in GAMMA.near_misses(&[byte], &config) {
            GAMMA.assert_near_miss(&miss, &config);
        }
    }
}

#[test]
fn every_feature_and_evaluation_rule_is_reached() {
    let (config, mut coverage) = (GAMMA.config("default", 80), Coverage::default());
    for seed in 0..150 {
        GAMMA.cover(&mut coverage, &GAMMA.generate(seed, &config), &config);
    }
    // By default no two branches of one conditional can both run.
    assert_eq!(GAMMA.uncovered(&coverage, &[Phase::Dynamic]), ["double-definition"]);
    let config = GAMMA.config("spec", 80);
    for seed in 0..40 {
        GAMMA.cover(&mut coverage, &GAMMA.generate(seed, &config), &config);
    }
    assert_eq!(GAMMA.uncovered(&coverage, &[Phase::Dynamic]), [""; 0]);
}

#[test]
fn every_static_rule_has_a_near_miss() {
    let other = GAMMA.profile("spec").with(MixedUnit::Allowed).with(StaticCalls::Rejected);
    let broken_by = |way: usize| {
        let miss = |choices| GAMMA.near_miss(way, &[], &Config::new(choices, 0));
        miss(GAMMA.profile("default")).or_else(|| miss(other)).expect("a way that never applies").rule.id
    };
    let broken: BTreeSet<&str> = (0..GammaGenerator.near_miss_ways()).map(broken_by).collect();
    let rules = Gamma::INFO.rules.iter().filter(|rule| rule.phase == Phase::Static);
    assert_eq!(broken, rules.map(|rule| rule.id).collect());
}

#[test]
fn every_feature_has_a_case_that_shows_it() {
    GAMMA.assert_features_have_cases();
}

/// Values that differ in few bits. An enumeration has only the first three.
fn samples(ty: Ty) -> Vec<Value> {
    let tenth = if ty.is_float() { Value::float(ty, 0.1).bits() } else { 2 };
    let bits = [0, 1, tenth, tenth + 1, ty.mask() / 2 + 1, ty.mask()];
    bits.map(|bits| Value::new(ty, bits))
        .into_iter()
        .filter(|value| !ty.is_float() || value.to_f64().is_finite())
        .collect()
}

#[test]
fn a_formula_program_shows_every_bit() {
    for choices in [GAMMA.profile("default"), GAMMA.profile("spec").with(FloatOutput::Six)] {
        for case in Gamma::operator_cases(&choices) {
            let formula = Gamma::formula(&case.variables, &case.expression, &choices).unwrap();
            let types = Gamma::variable_types(&formula);
            let defined = (0..6).filter_map(|round| {
                let pick =
                    |(index, ty): (usize, &Ty)| samples(*ty).into_iter().cycle().nth(round + index).unwrap();
                let values: Vec<Value> = types.iter().enumerate().map(pick).collect();
                Gamma::admits(&formula, &mut Concrete, &values).is_true().then_some(())?;
                let value = Gamma::replay(&formula, &values).ok()?;
                Some((values, value))
            });
            GAMMA.assert_shows_every_bit(&case, choices, defined);
        }
    }
}

#[test]
fn edits_reduce_a_program_to_a_few_lines() {
    let names = "rotate float-conversion elif jump do union capture recursion indirect-call array-sum";
    for name in names.split(' ') {
        let text = GAMMA.reduce_to_feature(name, &GAMMA.config("default", 20));
        assert!(text.lines().count() <= 12, "{name}:\n{text}");
    }
}
