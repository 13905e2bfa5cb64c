//! Properties of whole generated programs, near misses and edits.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use bigstep_gamma::Gamma;
use bigstep_gamma::readings::{FloatOutput, MixedUnit, Output, StaticCalls};
use bigstep_gen::{Config, FeatureSet, Generated, Generator, entropy};
use bigstep_gen_gamma::GammaGenerator;
use bigstep_kernel::{
    Choices, Consulting, Formulas, Limits, Machine, Outcome, Phase, Reading, RuleSet, Run, Semantics, Source,
    Ty, Value, interpret,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn profile(name: &str) -> Choices {
    Choices::profile(Gamma::INFO, name).unwrap()
}

fn source(text: &str) -> Source {
    Source::new("test.gamma", text)
}

fn run(text: &str, input: &[u8], choices: Choices) -> Run {
    interpret::<Gamma>(
        &source(text),
        Machine::new(Consulting::new(choices), input.into(), Limits::CAMPAIGN).traced(),
    )
}

fn generate(seed: u64, config: &Config) -> Generated {
    GammaGenerator.generate(&mut Unstructured::new(&entropy(seed, config.size)), config)
}

fn features(text: &str, choices: &Choices) -> Vec<&'static str> {
    names(GammaGenerator.features_of(&source(text), choices))
}

fn names(set: FeatureSet) -> Vec<&'static str> {
    set.indices().map(|index| GammaGenerator.features()[index].name).collect()
}

fn format(text: &str, choices: Choices) -> String {
    Gamma::format(&source(text), &Consulting::new(choices)).unwrap()
}

/// Runs a program, which must be defined and keep to its configuration.
fn assert_sound(Generated { text, input }: &Generated, config: &Config) -> Run {
    let result = run(text, input, config.choices);
    let changed: Vec<_> = config.choices.changed().collect();
    if let Some(why) = result.outcome.diagnostic() {
        panic!("{text}\n{changed:?}\n{}", why.render(result.outcome.name(), &source(text), 1));
    }
    let open = result.readings.intersection(config.open).ids(Gamma::INFO);
    assert!(open.is_empty(), "{text}\n{changed:?}\nrests on {open:?}");
    let avoided =
        names(GammaGenerator.features_of(&source(text), &config.choices).intersection(config.avoid));
    assert!(avoided.is_empty(), "{text}\nhas {avoided:?}");
    result
}

prop_compose! {
    /// Either profile, with some readings changed, some or all open, and some features avoided.
    fn configs()(
        name in prop::sample::select(vec!["default", "spec"]),
        changes in prop::collection::vec((0..Gamma::INFO.readings.len(), 0..3usize), 0..50),
        open in prop_oneof![prop::collection::vec(0..Gamma::INFO.readings.len(), 0..6), prop::collection::vec(0..Gamma::INFO.readings.len(), 0..200)],
        avoid in prop::collection::vec(0..GammaGenerator.features().len(), 0..12),
    ) -> Config {
        let mut choices = profile(name);
        for (reading, option) in changes {
            choices = choices.with_index(reading, option % Gamma::INFO.readings[reading].options.len());
        }
        // Every `print` rests on what follows a value.
        let open = open.into_iter().filter(|&reading| reading != Output::INDEX).collect();
        Config { choices, open, avoid: avoid.into_iter().collect(), size: 60 }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn programs_are_defined_and_already_formatted(seed: u64) {
        for config in ["default", "spec"].map(|name| Config::new(profile(name), 80)) {
            let program = generate(seed, &config);
            assert_sound(&program, &config);
            prop_assert_eq!(format(&program.text, config.choices), program.text);
        }
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        assert_sound(&generate(seed, &config), &config);
        assert_sound(&generate(!seed, &config), &config);
    }

    #[test]
    fn any_bytes_make_a_program(bytes in prop::collection::vec(prop_oneof![Just(0), Just(255), any::<u8>()], 0..1500)) {
        let config = Config::new(profile("default"), 30);
        assert_sound(&GammaGenerator.generate(&mut Unstructured::new(&bytes), &config), &config);
    }

    #[test]
    fn near_misses_break_their_rule_and_twins_do_not(config in configs(), byte: u8) {
        let ways = 0..GammaGenerator.near_miss_ways();
        for miss in ways.filter_map(|way| GammaGenerator.near_miss(way, &mut Unstructured::new(&[byte]), &config)) {
            assert_sound(&miss.twin, &config);
            let result = run(&miss.text, b"", config.choices);
            prop_assert!(matches!(&result.outcome, Outcome::Rejected(why) if why.rule == miss.rule), "{}: {:?}", miss.way, result.outcome);
            prop_assert_eq!(result.readings.intersection(config.open).ids(Gamma::INFO), [""; 0], "{}", miss.way);
        }
    }
}

#[test]
fn every_feature_and_evaluation_rule_is_reached() {
    let config = Config::new(profile("default"), 80);
    let (mut seen, mut applied) = (BTreeSet::new(), RuleSet::default());
    for program in (0..150).map(|seed| generate(seed, &config)) {
        seen.extend(features(&program.text, &config.choices));
        applied.extend(&assert_sound(&program, &config).rules);
    }
    let missing: Vec<_> =
        GammaGenerator.features().iter().map(|it| it.name).filter(|name| !seen.contains(name)).collect();
    assert_eq!(missing, [""; 0]);
    let rules = Gamma::INFO.rules.iter().enumerate();
    let unreached: Vec<_> = rules
        .filter(|(index, rule)| rule.phase == Phase::Dynamic && !applied.contains(*index))
        .map(|(_, rule)| rule.id)
        .collect();
    // These only say what is undefined.
    assert_eq!(unreached, ["partial-definition", "double-definition", "loop-definition"]);
}

#[test]
fn every_static_rule_has_a_near_miss() {
    let other = profile("spec").with(MixedUnit::Allowed).with(StaticCalls::Rejected);
    let mut broken = BTreeSet::new();
    for way in 0..GammaGenerator.near_miss_ways() {
        let miss =
            |choices| GammaGenerator.near_miss(way, &mut Unstructured::new(&[]), &Config::new(choices, 0));
        broken.insert(
            miss(profile("default")).or_else(|| miss(other)).expect("a way that never applies").rule.id,
        );
    }
    assert_eq!(
        broken,
        Gamma::INFO.rules.iter().filter(|rule| rule.phase == Phase::Static).map(|rule| rule.id).collect()
    );
}

#[test]
fn every_feature_has_a_case_that_shows_it() {
    let cases = bigstep_corpus::cases(Gamma::INFO).unwrap();
    let shown = |name: &str| {
        let case = cases.iter().find(|case| case.name.strip_prefix("features/") == Some(name)).expect(name);
        assert_eq!(
            case.expected.mismatch(&run(case.source.text(), &case.stdin, case.choices)),
            None,
            "{name}"
        );
        features(case.source.text(), &case.choices)
    };
    assert_eq!(shown("base"), [""; 0]);
    for feature in GammaGenerator.features() {
        assert!(
            shown(feature.name).contains(&feature.name) && Gamma::INFO.rule(feature.rule).is_some(),
            "{}",
            feature.name
        );
    }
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
    for choices in [profile("default"), profile("spec").with(FloatOutput::Six)] {
        for case in Gamma::operator_cases(&choices) {
            let formula = Gamma::formula(&case.variables, &case.expression, &choices).unwrap();
            let types = Gamma::variable_types(&formula);
            let mut seen: Vec<(Value, Vec<u8>)> = Vec::new();
            for round in 0..6 {
                let pick =
                    |(index, ty): (usize, &Ty)| samples(*ty).into_iter().cycle().nth(round + index).unwrap();
                let values: Vec<Value> = types.iter().enumerate().map(pick).collect();
                let admitted =
                    Gamma::admits(&formula, &mut bigstep_kernel::domain::Concrete, &values).is_true();
                let Some(value) = admitted.then(|| Gamma::replay(&formula, &values).ok()).flatten() else {
                    continue;
                };
                let program = GammaGenerator.formula_program(&case, &values, &choices).unwrap();
                let output = assert_sound(&program, &Config::new(choices, 0)).stdout;
                assert!(
                    seen.iter().all(|(other, text)| (*other == value) == (*text == output)),
                    "{}",
                    program.text
                );
                seen.push((value, output));
            }
        }
    }
}

/// Takes edits that keep a defined program with the feature, until there is none.
#[test]
fn edits_reduce_a_program_to_a_few_lines() {
    let config = Config::new(profile("default"), 20);
    for name in [
        "rotate",
        "float-conversion",
        "elif",
        "jump",
        "do",
        "union",
        "capture",
        "recursion",
        "indirect-call",
        "array-sum",
    ] {
        let has_it = |text: &str| features(text, &config.choices).contains(&name);
        let Generated { mut text, input } =
            (0..).map(|seed| generate(seed, &config)).find(|it| has_it(&it.text)).unwrap();
        let fails = |text: &String| has_it(text) && run(text, &input, config.choices).outcome.is_defined();
        for step in 0.. {
            assert!(step < 1500, "the edits go round in circles:\n{text}");
            let trace = run(&text, &input, config.choices).trace;
            let mut edits = GammaGenerator.edits(&source(&text), &config.choices, trace.as_ref());
            edits.sort_by_key(|edit| (edit.kind, std::cmp::Reverse(edit.anchor.end)));
            let mut results = edits.into_iter().map(|mut edit| {
                edit.splices.sort();
                edit.splices.iter().rev().fold(text.clone(), |mut text, (span, new)| {
                    text.replace_range(span.range(), new);
                    text
                })
            });
            let Some(smaller) = results.find(fails) else { break };
            text = format(&smaller, config.choices);
        }
        assert!(text.lines().count() <= 12, "{name}:\n{text}");
    }
}
