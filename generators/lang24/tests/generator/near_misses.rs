//! Each near miss breaks its rule under every reading, and its twin is defined.

use std::collections::HashSet;

use arbitrary::Unstructured;
use bigstep_gen::{Config, Generated, Generator, NearMiss};
use bigstep_gen_lang24::Lang24Generator;
use bigstep_kernel::{Choices, Outcome, Phase};
use bigstep_lang24::INFO;
use bigstep_lang24::readings::HighEscape;

use crate::{assert_keeps_promises, config, run};

/// These rules give a type to any phrase whose parts have one.
const UNBREAKABLE: [&str; 6] = ["T1", "T5", "v1", "v2", "v14", "s7"];

fn all(config: &Config) -> Vec<NearMiss> {
    let make =
        |(way, byte): (usize, u8)| Lang24Generator.near_miss(way, &mut Unstructured::new(&[byte]), config);
    (0..Lang24Generator.near_miss_ways()).flat_map(|way| [(way, 0), (way, 255)]).filter_map(make).collect()
}

fn assert_rejected(miss: &NearMiss, choices: Choices) {
    let outcome = run(&Generated { text: miss.text.clone(), input: Vec::new() }, choices).outcome;
    assert!(
        matches!(&outcome, Outcome::Rejected(why) if why.rule == miss.rule),
        "{}\n{}\n{outcome:?}",
        miss.way,
        miss.text
    );
}

#[test]
fn every_way_breaks_its_rule_and_every_rule_has_several() {
    let strict = config("spec", 0);
    let strict = Config { choices: strict.choices.with(HighEscape::Reject), ..strict };
    let mut ways: HashSet<(&str, &str)> = HashSet::new();
    for config in [config("default", 0), strict] {
        for miss in all(&config) {
            assert_rejected(&miss, config.choices);
            assert!(!assert_keeps_promises(&miss.twin, &config).stdout.is_empty());
            assert!(miss.text.lines().count() <= 12, "{}", miss.text);
            ways.insert((miss.rule.id, miss.way));
        }
    }
    assert_eq!(ways.len(), Lang24Generator.near_miss_ways());
    for rule in
        INFO.rules.iter().filter(|rule| rule.phase == Phase::Static && !UNBREAKABLE.contains(&rule.id))
    {
        assert!(ways.iter().filter(|(id, _)| *id == rule.id).count() >= 2, "{}", rule.id);
    }
}

#[test]
fn no_option_of_an_open_reading_accepts_one() {
    let config = Config { open: (0..INFO.readings.len()).collect(), ..config("default", 0) };
    for miss in all(&config) {
        assert_keeps_promises(&miss.twin, &config);
        for (reading, info) in INFO.readings.iter().enumerate() {
            (0..info.options.len())
                .for_each(|option| assert_rejected(&miss, config.choices.with_index(reading, option)));
        }
    }
}

#[test]
fn twins_do_without_avoided_features() {
    let names = ["global-variable", "bool-literal", "function"];
    let features = Lang24Generator.features().iter().enumerate();
    let avoid =
        features.filter(|(_, feature)| names.contains(&feature.name)).map(|(index, _)| index).collect();
    let config = Config { avoid, ..config("default", 0) };
    let misses = all(&config);
    assert!(misses.len() > Lang24Generator.near_miss_ways() / 2);
    misses.iter().for_each(|miss| _ = assert_keeps_promises(&miss.twin, &config));
}
