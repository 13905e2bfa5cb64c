//! Properties of whole generated programs, near misses and edits.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use bigstep_gen::{Config, Edit, FeatureSet, Generated, Generator, entropy};
use bigstep_gen_tiny::TinyGenerator;
use bigstep_kernel::{
    Choices, Consulting, Formulas, Limits, Machine, Outcome, Phase, Reading, ReadingSet, RuleSet, Run,
    Semantics, Source, Ty, Value, interpret,
};
use bigstep_tiny::Tiny;
use bigstep_tiny::readings::WriteEnd;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn profiles() -> Vec<Choices> {
    Tiny::INFO.profiles.iter().map(|profile| Choices::profile(Tiny::INFO, profile.name).unwrap()).collect()
}

fn source(text: &str) -> Source {
    Source::new("test.tiny", text)
}

fn run(text: &str, input: &[u8], choices: Choices) -> Run {
    interpret::<Tiny>(
        &source(text),
        Machine::new(Consulting::new(choices), input.into(), Limits::CAMPAIGN).traced(),
    )
}

fn generate(seed: u64, config: &Config) -> Generated {
    TinyGenerator.generate(&mut Unstructured::new(&entropy(seed, config.size)), config)
}

/// Asserts that a program is defined and keeps to its configuration.
fn assert_sound(program: &Generated, config: &Config) -> Run {
    let Generated { text, input } = program;
    let result = run(text, input, config.choices);
    let place = result.outcome.diagnostic().map(|why| why.render("error", &source(text), 8));
    assert_eq!(result.outcome, Outcome::Exited(0), "{text}\n{}", place.unwrap_or_default());
    assert_eq!(result.readings.intersection(config.open).ids(Tiny::INFO), [""; 0], "{text}");
    let avoided = TinyGenerator.features_of(&source(text), &config.choices).intersection(config.avoid);
    let avoided: Vec<&str> = avoided.indices().map(|index| TinyGenerator.features()[index].name).collect();
    assert_eq!(avoided, [""; 0], "{text}");
    result
}

/// Any profile, with some readings changed, some open, and some features avoided.
fn configs() -> impl Strategy<Value = Config> {
    let (readings, features) = (Tiny::INFO.readings, TinyGenerator.features().len());
    let changes = prop::collection::vec((0..readings.len(), 0..3usize), 0..20);
    let (open, avoid) =
        (prop::collection::vec(0..readings.len(), 0..15), prop::collection::vec(0..features, 0..12));
    (prop::sample::select(profiles()), changes, open, avoid).prop_map(|(profile, changes, open, avoid)| {
        let change = |choices: Choices, (reading, option): (usize, usize)| {
            choices.with_index(reading, option % readings[reading].options.len())
        };
        // Every `write` rests on what ends it.
        let open: ReadingSet = open.into_iter().filter(|&reading| reading != WriteEnd::INDEX).collect();
        Config {
            choices: changes.into_iter().fold(profile, change),
            open,
            avoid: avoid.into_iter().collect(),
            size: 60,
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn programs_are_defined_and_round_trip_under_every_profile(seed: u64) {
        for choices in profiles() {
            let config = Config::new(choices, 80);
            let program = generate(seed, &config);
            let first = assert_sound(&program, &config);
            let format = |text: &str| Tiny::format(&source(text), &Consulting::new(choices)).unwrap();
            let printed = format(&program.text);
            prop_assert_eq!(&format(&printed), &printed);
            prop_assert_eq!(run(&printed, &program.input, choices).stdout, first.stdout);
        }
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        for seed in [seed, !seed, seed / 2] {
            assert_sound(&generate(seed, &config), &config);
        }
    }

    #[test]
    fn any_bytes_make_a_program(bytes in prop::collection::vec(prop_oneof![Just(0), Just(255), any::<u8>()], 0..600)) {
        let config = Config::new(Choices::new(Tiny::INFO), 30);
        assert_sound(&TinyGenerator.generate(&mut Unstructured::new(&bytes), &config), &config);
    }

    #[test]
    fn near_misses_break_their_rule_and_twins_do_not(config in configs(), seed: u64) {
        for way in 0..TinyGenerator.near_miss_ways() {
            let bytes = entropy(seed.wrapping_add(way as u64), 4);
            let Some(miss) = TinyGenerator.near_miss(way, &mut Unstructured::new(&bytes), &config) else { continue };
            assert_sound(&miss.twin, &config);
            let result = run(&miss.text, b"", config.choices);
            prop_assert!(matches!(&result.outcome, Outcome::Rejected(why) if why.rule == miss.rule), "{}: {:?}", miss.way, result.outcome);
            prop_assert!(result.readings.intersection(config.open).is_empty(), "{}", miss.way);
        }
    }
}

#[test]
fn every_feature_and_rule_is_reached() {
    let mut lenient = Choices::new(Tiny::INFO);
    lenient.set("write-bool", "word").unwrap();
    let (mut features, mut applied, mut broken) =
        (FeatureSet::default(), RuleSet::default(), BTreeSet::new());
    for config in profiles().into_iter().chain([lenient]).map(|choices| Config::new(choices, 80)) {
        for program in (0..40).map(|seed| generate(seed, &config)) {
            features = features.union(TinyGenerator.features_of(&source(&program.text), &config.choices));
            applied.extend(&assert_sound(&program, &config).rules);
        }
        let miss = |way| TinyGenerator.near_miss(way, &mut Unstructured::new(&[]), &config);
        broken.extend((0..TinyGenerator.near_miss_ways()).filter_map(miss).map(|miss| miss.rule.id));
    }
    for (index, feature) in TinyGenerator.features().iter().enumerate() {
        assert!(features.contains(index), "no program has {}", feature.name);
    }
    for (index, rule) in Tiny::INFO.rules.iter().enumerate() {
        let reached =
            if rule.phase == Phase::Static { broken.contains(rule.id) } else { applied.contains(index) };
        assert!(reached, "nothing reaches {}", rule.id);
    }
}

#[test]
fn every_feature_has_a_case_that_shows_it() {
    let cases = bigstep_corpus::cases(Tiny::INFO).unwrap();
    let features_of = |name: &str| {
        let case = cases.iter().find(|case| case.name == format!("features/{name}")).expect(name);
        TinyGenerator.features_of(&case.source, &case.choices)
    };
    assert!(features_of("base").is_empty());
    for (index, feature) in TinyGenerator.features().iter().enumerate() {
        assert!(features_of(feature.name).contains(index), "{}", feature.name);
        assert!(Tiny::INFO.rule(feature.rule).is_some(), "{}", feature.rule);
    }
}

#[test]
fn a_formula_program_shows_every_bit() {
    let samples = |ty: Ty| match ty {
        Ty::Bool => [false, true].map(Value::bool).to_vec(),
        Ty::F32 => [-0.0, 0.0, 0.1, 0.1f32.next_up(), 1e-45, 3e-45, -3e38].map(Value::f32).to_vec(),
        _ => [0, 1, -1, i32::MIN, i32::MAX].map(|number| Value::int(Ty::I32, number.into())).to_vec(),
    };
    for choices in profiles() {
        for case in Tiny::operator_cases(&choices) {
            let formula = Tiny::formula(&case.variables, &case.expression, &choices).unwrap();
            let types = Tiny::variable_types(&formula);
            let mut seen: Vec<(Value, Vec<u8>)> = Vec::new();
            for (x, y) in samples(types[0])
                .into_iter()
                .flat_map(|x| samples(types[types.len() - 1]).into_iter().map(move |y| (x, y)))
            {
                let values = &[x, y][..types.len()];
                let Some(value) =
                    Tiny::replay(&formula, values).ok().filter(|value| value.to_string() != "NaN")
                else {
                    continue;
                };
                let program = TinyGenerator.formula_program(&case, values, &choices).unwrap();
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

fn apply(text: &str, edit: &Edit) -> String {
    let (mut splices, mut text) = (edit.splices.clone(), text.to_owned());
    splices.sort();
    splices.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    text
}

/// Takes any edit that keeps a defined program with the feature, until there is none.
#[test]
fn edits_reduce_a_program_to_a_few_lines() {
    let config = Config::new(Choices::new(Tiny::INFO), 25);
    for name in ["remainder", "float-divide", "else", "while", "nesting", "record", "read-int", "hiding"] {
        let feature = TinyGenerator.features().iter().position(|feature| feature.name == name).unwrap();
        let has_it = |text: &str| TinyGenerator.features_of(&source(text), &config.choices).contains(feature);
        let mut programs = (0..).map(|seed| generate(seed, &config));
        let Generated { mut text, input } = programs.find(|program| has_it(&program.text)).unwrap();
        let fails = |text: &String| has_it(text) && run(text, &input, config.choices).outcome.is_defined();
        for step in 0.. {
            assert!(step < 1000, "the edits go round in circles:\n{text}");
            let trace = run(&text, &input, config.choices).trace;
            let mut edits = TinyGenerator.edits(&source(&text), &config.choices, trace.as_ref());
            edits.sort_by_key(|edit| (edit.kind, std::cmp::Reverse(edit.anchor.end)));
            let Some(smaller) = edits.iter().map(|edit| apply(&text, edit)).find(fails) else { break };
            text = smaller;
        }
        let text = Tiny::format(&source(&text), &Consulting::new(config.choices)).unwrap();
        assert!(text.lines().count() <= 5, "{name}:\n{text}");
    }
}
