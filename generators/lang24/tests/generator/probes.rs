//! The corpus shows each feature at work, in a program with few others.

use bigstep_gen::Generator;
use bigstep_gen_lang24::Lang24Generator;
use bigstep_lang24::INFO;

use crate::{features, names};

#[test]
fn each_feature_has_a_small_case_and_the_base_has_no_feature() {
    let mut cases = bigstep_corpus::cases(INFO).unwrap();
    cases.retain(|case| case.name.starts_with("features/"));
    assert_eq!(cases.len(), Lang24Generator.features().len() + 1);
    let features_of = |name: &str| {
        let case = cases.iter().find(|case| case.name == format!("features/{name}")).expect(name);
        assert!(!case.expected.stdout.is_empty(), "{name} prints nothing");
        names(features(case.source.text(), &case.choices))
    };
    assert_eq!(features_of("base"), [""; 0]);
    for feature in Lang24Generator.features() {
        let found = features_of(feature.name);
        assert!(found.contains(&feature.name) && found.len() <= 14, "{} has {found:?}", feature.name);
        assert!(INFO.rule(feature.rule).is_some(), "{} names no rule", feature.name);
    }
}

#[test]
fn every_case_prints_what_it_should() {
    let mut failures = bigstep_corpus::failures::<bigstep_lang24::Lang24>().unwrap();
    failures.retain(|failure| failure.starts_with("features/"));
    assert_eq!(failures, [""; 0]);
}
