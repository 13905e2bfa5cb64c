//! Properties of whole generated programs, near misses, formula programs and edits.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Generator, Twin, entropy};
use bigstep_gen_llang::LlangGenerator;
use bigstep_gen_suite::{Coverage, Subject, extreme_bytes, seeded};
use bigstep_kernel::{Formulas, Outcome, Phase, Reading, Run, Value};
use bigstep_llang::readings::{TraceMask, TraceOutput};
use bigstep_llang::{INFO, Llang};
use proptest::prelude::*;

const LLANG: Subject<Llang> = Subject::new(&LlangGenerator).exiting_with(0);

fn default(size: usize) -> Config {
    LLANG.config("default", size)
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

/// The program that `bytes` make must print what the generator meant when `run` runs it. So must its twin, and
/// the printer must change nothing.
fn assert_as_intended(bytes: &[u8], config: &Config, run: impl FnOnce(&Generated, &Config) -> Run) {
    let (program, twin) = LlangGenerator.generate_with_twin(&mut Unstructured::new(bytes), config);
    let (Twin { text: plain, output }, text) = (twin.unwrap(), &program.text);
    let (plain, intended) =
        (Generated { text: plain, ..program.clone() }, String::from_utf8(output).unwrap());
    let plain_run = LLANG.assert_sound(&plain, &Config::new(config.choices, 0));
    for (run, text) in [(plain_run, &plain.text), (run(&program, config), text)] {
        let printed = String::from_utf8_lossy(&run.stdout);
        let difference = printed.lines().zip(intended.lines()).find(|(a, b)| a != b);
        assert!(printed == intended, "{text}\nprinted and intended: {difference:?}");
    }
    assert_eq!(intended.lines().find(|line| is_wrong(line)), None, "{text}");
    let formatted = LLANG.format(text, config.choices).unwrap();
    let difference = formatted.lines().zip(text.lines()).find(|(a, b)| a != b);
    assert!(formatted == *text, "formatted and written: {difference:?}");
}

fn assert_sound_and_as_intended(bytes: &[u8], config: &Config) {
    assert_as_intended(bytes, config, |program, config| LLANG.assert_sound(program, config));
}

/// Every trace statement rests on where it goes, and on the mask unless the program may set that.
fn configs() -> impl Strategy<Value = Config> {
    let open = prop::collection::vec(0..INFO.readings.len(), 0..8);
    LLANG.configs(16, open, TraceOutput::INDEX).prop_map(|config| {
        let may_set_mask =
            !LLANG.names(config.avoid).iter().any(|it| matches!(*it, "trace-mask" | "variable"));
        let open = (0..INFO.readings.len()).filter(|&it| config.open.contains(it));
        Config { open: open.filter(|&it| may_set_mask || it != TraceMask::INDEX).collect(), ..config }
    })
}

proptest! {
    #![proptest_config(seeded(7))]

    #[test]
    fn programs_do_what_was_meant(seed: u64, size in 0..120usize) {
        assert_sound_and_as_intended(&entropy(seed, size), &default(size));
    }

    #[test]
    fn programs_keep_to_their_configuration(config in configs(), seed: u64) {
        assert_sound_and_as_intended(&entropy(seed, config.size), &config);
    }

    #[test]
    fn any_bytes_make_a_program(bytes in extreme_bytes(900)) {
        assert_sound_and_as_intended(&bytes, &default(20));
    }

    #[test]
    fn a_near_miss_breaks_its_rule_and_its_twin_none(config in configs(), seed: u64) {
        let ways = (seed as usize % 8..LlangGenerator.near_miss_ways()).step_by(8);
        for miss in ways.filter_map(|way| LLANG.near_miss(way, &entropy(seed, 6), &config)) {
            LLANG.assert_near_miss(&miss, &config);
        }
    }
}

#[test]
fn checks_notice_a_changed_operator() {
    let is_noticed = |seed: &u64| {
        let Generated { text, input } = LLANG.generate(*seed, &default(60));
        let run = LLANG.run(&text.replace("() ^ ", "() & "), &input, LLANG.profile("default"));
        String::from_utf8_lossy(&run.stdout).lines().any(is_wrong)
    };
    assert!((0..20).filter(is_noticed).count() >= 15);
}

#[test]
fn programs_reach_every_feature_and_dynamic_rule() {
    let (config, mut coverage) = (default(80), Coverage::default());
    for bytes in (0..60).map(|seed| entropy(seed, config.size)) {
        assert_as_intended(&bytes, &config, |program, config| LLANG.cover(&mut coverage, program, config));
    }
    assert_eq!(LLANG.uncovered(&coverage, &[Phase::Dynamic]), [""; 0]);
}

#[test]
fn a_twin_has_none_of_the_compile_time_language() {
    let config = default(60);
    let staged = [
        "const",
        "constant-function",
        "constant-library",
        "map",
        "type-map",
        "macro",
        "inclusion",
        "allocator",
        "required",
        "wildcard",
        "conversion",
        "reference-function",
        "pointer-type",
        "expansion",
        "module",
        "abbreviation",
    ];
    let staged: FeatureSet = staged.into_iter().map(|name| LLANG.feature(name)).collect();
    for seed in 0..20 {
        let (program, twin) =
            LlangGenerator.generate_with_twin(&mut Unstructured::new(&entropy(seed, 60)), &config);
        let [written, plain] = [program.text, twin.unwrap().text]
            .map(|text| LLANG.features(&text, config.choices).intersection(staged));
        assert!(!written.is_empty(), "seed {seed}");
        assert_eq!(LLANG.names(plain), [""; 0], "seed {seed}");
    }
}

#[test]
fn near_misses_reach_every_static_rule() {
    let misses =
        ["default", "sound"].map(|profile| LLANG.near_misses(&[], &LLANG.config(profile, 0))).concat();
    assert_eq!(
        misses.iter().map(|miss| miss.way).collect::<BTreeSet<_>>().len(),
        LlangGenerator.near_miss_ways()
    );
    let rules = INFO.rules.iter().filter(|rule| rule.phase == Phase::Static).map(|rule| rule.id);
    assert_eq!(misses.iter().map(|miss| miss.rule.id).collect::<BTreeSet<_>>(), rules.collect());
}

#[test]
fn each_feature_has_its_case() {
    let cases = LLANG.assert_features_have_cases();
    assert_eq!(cases.len(), LlangGenerator.features().len() + 1, "a case is of no feature");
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
            assert_eq!(LLANG.assert_sound(&program, &config).stdout, expected.as_bytes(), "{}", program.text);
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
            let run = LLANG.run(text, input, config.choices);
            run.outcome == Outcome::Exited(0) && run.rules.contains(rule)
        };
        let mut programs = (0..).map(|seed| LLANG.generate(seed, &config));
        let program = programs.find(|it| fails(&it.text, &it.input)).unwrap();
        let text = LLANG.reduce(&program, config.choices, |text| fails(text, &program.input));
        assert!(text.lines().filter(|line| !line.trim().is_empty()).count() <= 6, "{id}:\n{text}");
    }
}

#[test]
fn edits_leave_little_of_the_compile_time_language() {
    for name in
        ["macro", "inclusion", "wildcard", "constant-function", "reference-function", "expansion", "module"]
    {
        let text = LLANG.reduce_to_feature(name, &default(10));
        assert!(text.lines().count() <= 5, "{name}:\n{text}");
    }
}

#[test]
fn modules_can_be_joined_into_one_file() {
    let text = "module \"b\" as two:\n    import \"a\" as far\ntrace 0, \"x\", far n\nmodule \"a\" as one\nint32 one n = 7\n";
    let (program, choices) = (Generated { text: text.to_owned(), input: Vec::new() }, default(0).choices);
    let reduced = LLANG.reduce(&program, choices, |text| LLANG.run(text, b"", choices).stdout == b"x: 7\n");
    assert_eq!(reduced, "int32 n = 7\ntrace 0, \"x\", n\n");
}
