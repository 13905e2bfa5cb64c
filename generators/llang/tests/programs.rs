//! Properties of whole generated programs, near misses, formula programs and edits.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Generator, entropy};
use bigstep_gen_llang::LlangGenerator;
use bigstep_kernel::{
    Choices, Consulting, Formulas, Limits, Machine, Outcome, Phase, Reading, ReadingSet, RuleSet, Run,
    Semantics, Source, Value, interpret,
};
use bigstep_llang::readings::{TraceMask, TraceOutput};
use bigstep_llang::{INFO, Llang};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn traced(text: &str, input: &[u8], choices: Choices) -> Run {
    let machine = Machine::new(Consulting::new(choices), input.into(), Limits::CAMPAIGN);
    interpret::<Llang>(&Source::new("test.llang", text), machine.traced())
}

fn features(text: &str, choices: &Choices) -> FeatureSet {
    LlangGenerator.features_of(&Source::new("test.llang", text), choices)
}

fn names(set: FeatureSet) -> Vec<&'static str> {
    set.indices().map(|index| LlangGenerator.features()[index].name).collect()
}

fn default(size: usize) -> Config {
    Config::new(Choices::new(INFO), size)
}

fn seeded(seed: u64, config: &Config) -> (Generated, String) {
    LlangGenerator.with_intended_output(&mut Unstructured::new(&entropy(seed, config.size)), config)
}

/// Runs a program that must be defined and keep to its configuration.
fn run_defined(Generated { text, input }: &Generated, config: &Config) -> Run {
    let run = traced(text, input, config.choices);
    if let Some(why) = run.outcome.diagnostic() {
        panic!("{text}\n{}", why.render("error", &Source::new("test.llang", text), 8));
    }
    assert_eq!(run.outcome, Outcome::Exited(0));
    let (open, avoided) =
        (run.readings.intersection(config.open), features(text, &config.choices).intersection(config.avoid));
    assert!(open.is_empty() && avoided.is_empty(), "{text}\nuses {:?} {:?}", open.ids(INFO), names(avoided));
    run
}

/// Whether a line of output is a check that failed.
fn is_wrong(line: &str) -> bool {
    let Some((expected, found)) = line.strip_prefix("expect ").and_then(|rest| rest.split_once(": ")) else {
        return line == "wrong:";
    };
    let bits = |text: &str| text.parse::<f64>().map(f64::to_bits).ok();
    if found.contains('.') {
        bits(expected) != bits(found)
    } else {
        expected != found.trim_matches(['<', '>'])
    }
}

/// The semantics must print what the generator meant, and the printer must change nothing.
fn run_as_intended((program, intended): &(Generated, String), config: &Config) -> Run {
    let (run, text) = (run_defined(program, config), &program.text);
    let printed = String::from_utf8_lossy(&run.stdout);
    let difference = printed.lines().zip(intended.lines()).find(|(a, b)| a != b);
    assert!(printed == *intended, "{text}\nprinted and intended: {difference:?}");
    assert_eq!(printed.lines().find(|line| is_wrong(line)), None, "{text}");
    let formatted =
        Llang::format(&Source::new("test.llang", text), &Consulting::new(config.choices)).unwrap();
    assert!(
        formatted == *text,
        "formatted and written: {:?}",
        formatted.lines().zip(text.lines()).find(|(a, b)| a != b)
    );
    run
}

/// Any option of each reading, some readings open, and some features avoided.
fn configs() -> impl Strategy<Value = Config> {
    let some = |count: usize, most: usize| prop::collection::vec(0..count, 0..most);
    let (readings, features) = (INFO.readings.len(), LlangGenerator.features().len());
    (some(6 * readings, 16), some(readings, 8), some(features, 10)).prop_map(move |(changes, open, avoid)| {
        let mut config = Config { avoid: avoid.into_iter().collect(), ..default(50) };
        for (reading, option) in changes.into_iter().map(|change| (change % readings, change / readings)) {
            config.choices =
                config.choices.with_index(reading, option % INFO.readings[reading].options.len());
        }
        // Every trace statement rests on where it goes, and on the mask unless the program may set that.
        let fixed = [
            TraceOutput::INDEX,
            if names(config.avoid).iter().any(|it| matches!(*it, "trace-mask" | "variable")) {
                TraceMask::INDEX
            } else {
                readings
            },
        ];
        config.open = open.into_iter().filter(|reading| !fixed.contains(reading)).collect::<ReadingSet>();
        config
    })
}

fn seeded_cases() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { rng_seed, failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() }
}

/// Mostly extremes, which take the first or the last alternative everywhere.
fn dull_bytes() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop::sample::select(vec![0, 255, 255, 128, 77, 200]), 0..900)
}

proptest! {
    #![proptest_config(seeded_cases())]

    #[test]
    fn programs_do_what_was_meant(seed: u64, size in 0..120usize) {
        run_as_intended(&seeded(seed, &default(size)), &default(size));
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        run_as_intended(&seeded(seed, &config), &config);
    }

    #[test]
    fn any_bytes_make_a_program(bytes in dull_bytes()) {
        let made = LlangGenerator.with_intended_output(&mut Unstructured::new(&bytes), &default(20));
        run_as_intended(&made, &default(20));
    }

    #[test]
    fn a_near_miss_breaks_its_rule_and_its_twin_none(config in configs(), seed: u64) {
        for way in (seed as usize % 8..LlangGenerator.near_miss_ways()).step_by(8) {
            let bytes = entropy(seed, 6);
            if let Some(miss) = LlangGenerator.near_miss(way, &mut Unstructured::new(&bytes), &config) {
                let run = traced(&miss.text, &[], config.choices);
                let broken = run.outcome.diagnostic().filter(|_| matches!(run.outcome, Outcome::Rejected(_)));
                prop_assert_eq!(broken.map(|why| why.rule.id), Some(miss.rule.id), "{}", miss.way);
                prop_assert!(run.readings.intersection(config.open).is_empty(), "{}", miss.way);
                run_defined(&miss.twin, &config);
            }
        }
    }
}

#[test]
fn checks_notice_a_changed_operator() {
    let is_noticed = |seed: &u64| {
        let Generated { text, input } = seeded(*seed, &default(60)).0;
        let run = traced(&text.replace(" ^ ", " & "), &input, default(0).choices);
        String::from_utf8_lossy(&run.stdout).lines().any(is_wrong)
    };
    assert!((0..20).filter(is_noticed).count() >= 15);
}

#[test]
fn programs_reach_every_feature_and_dynamic_rule() {
    let (config, mut seen, mut applied) = (default(80), FeatureSet::default(), RuleSet::default());
    for made in (0..60).map(|seed| seeded(seed, &config)) {
        applied.extend(&run_as_intended(&made, &config).rules);
        seen = seen.union(features(&made.0.text, &config.choices));
    }
    let all: FeatureSet = (0..LlangGenerator.features().len()).collect();
    assert_eq!(names(all.minus(seen)), [""; 0]);
    let missed = INFO
        .rules
        .iter()
        .enumerate()
        .filter(|(at, rule)| rule.phase == Phase::Dynamic && !applied.contains(*at));
    assert_eq!(missed.map(|(_, rule)| rule.id).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn near_misses_reach_every_static_rule() {
    let misses = (0..LlangGenerator.near_miss_ways())
        .map(|way| LlangGenerator.near_miss(way, &mut Unstructured::new(&[]), &default(0)));
    let rules = INFO.rules.iter().filter(|rule| rule.phase == Phase::Static).map(|rule| rule.id);
    assert_eq!(misses.map(|miss| miss.unwrap().rule.id).collect::<BTreeSet<_>>(), rules.collect());
}

#[test]
fn each_feature_has_its_case() {
    let mut wanted: Vec<&str> = LlangGenerator.features().iter().map(|feature| feature.name).collect();
    for case in bigstep_corpus::cases(INFO).unwrap() {
        let Some(name) = case.name.strip_prefix("features/") else { continue };
        let shown = names(LlangGenerator.features_of(&case.source, &case.choices));
        assert!(if name == "base" { shown.is_empty() } else { shown.contains(&name) }, "{name}: {shown:?}");
        assert_eq!(
            case.expected.mismatch(&traced(case.source.text(), &case.stdin, case.choices)),
            None,
            "{name}"
        );
        wanted.retain(|other| *other != name);
    }
    assert_eq!(wanted, [""; 0]);
    assert!(LlangGenerator.features().iter().all(|feature| INFO.rule(feature.rule).is_some()));
}

#[test]
fn a_formula_program_prints_its_value() {
    let config = default(0);
    for (case, seed) in Llang::operator_cases(&config.choices).iter().zip(0..) {
        let formula = Llang::formula(&case.variables, &case.expression, &config.choices).unwrap();
        let mut dice = bigstep_gen::Dice::new(&mut Unstructured::new(&entropy(seed, 0)));
        let draw =
            |ty: bigstep_kernel::Ty| Value::new(ty, if dice.flip() { dice.bits(128) } else { dice.bits(3) });
        let values: Vec<Value> = Llang::variable_types(&formula).into_iter().map(draw).collect();
        if let Ok(value) = Llang::replay(&formula, &values) {
            let program = LlangGenerator.formula_program(case, &values, &config.choices).unwrap();
            let expected = format!("result: {}\n", formula.value.ty.scalar().unwrap().show(value));
            assert_eq!(run_defined(&program, &config).stdout, expected.as_bytes(), "{}", program.text);
        }
    }
}

/// The stand-in for a bug is that a defined program applies some rule.
#[test]
fn edits_leave_a_few_lines() {
    let config = default(20);
    for id in ["carry", "bits", "throw", "loop", "call", "round", "bounds", "shift"] {
        let rule = INFO.rules.iter().position(|rule| rule.id == id).unwrap();
        let fails = |text: &str, input: &[u8]| {
            let run = traced(text, input, config.choices);
            (run.outcome == Outcome::Exited(0) && run.rules.contains(rule)).then_some(run)
        };
        let mut programs = (0..).map(|seed| seeded(seed, &config).0);
        let Generated { mut text, input } = programs.find(|it| fails(&it.text, &it.input).is_some()).unwrap();
        let mut tried = BTreeSet::new();
        while let Some(run) = fails(&text, &input).filter(|_| tried.insert(text.clone())) {
            let mut edits =
                LlangGenerator.edits(&Source::new("test.llang", &text), &config.choices, run.trace.as_ref());
            edits.sort_by_key(|edit| (edit.kind, u32::MAX - edit.anchor.end));
            let mut results = edits.into_iter().map(|edit| {
                let (mut result, mut splices) = (text.clone(), edit.splices);
                splices.sort_by_key(|(span, _)| u32::MAX - span.start);
                splices.iter().for_each(|(span, new)| result.replace_range(span.range(), new));
                result
            });
            if let Some(smaller) = results.find(|result| fails(result, &input).is_some()) {
                assert!(!tried.contains(&smaller) && tried.len() < 1000, "the edits never end:\n{text}");
                text = smaller;
            }
        }
        assert!(text.lines().filter(|line| !line.trim().is_empty()).count() <= 6, "{id}:\n{text}");
    }
}
