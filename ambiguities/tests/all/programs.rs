//! The searches for stuck states and broken promises.

use bigstep_ambiguities::search::{self, Search, shown_by};
use bigstep_ambiguities::{Subject, recognise};
use bigstep_gen::Generator;
use bigstep_kernel::{
    Choices, Consulting, Diagnostic, Eval, LanguageInfo, Limits, Machine, OperatorCase, Outcome, Run, Source,
    Span, Variable,
};
use bigstep_language::{Formula, Language, Program};
use bigstep_registry::LANGUAGES;

use crate::{attempts, dialect, language, readings_among};

/// The searches are given no list. These gaps are then recognised by running what they found.
fn assert_finds_five_known_gaps(name: &str) {
    let mut stuck = search::programs(&dialect(language(name), "spec"), attempts(5_000)).unwrap().discoveries;
    stuck.retain(|discovery| discovery.search == Search::Stuck);
    for discovery in &stuck {
        assert!(discovery.minimal && discovery.witness.lines().count() <= 12, "{}", discovery.witness);
    }
    let readings = readings_among(language(name), stuck);
    assert!(readings.len() >= 5, "{readings:?}");
}

#[test]
fn five_known_gaps_of_lang24_are_found() {
    assert_finds_five_known_gaps("lang24");
}

#[test]
fn five_known_gaps_of_gamma_are_found() {
    assert_finds_five_known_gaps("gamma");
}

/// A language whose evaluator lacks one rule: a run that applies it is stuck instead.
struct Without {
    whole: &'static dyn Language,
    rule: &'static str,
}

impl Language for Without {
    fn info(&self) -> &'static LanguageInfo {
        self.whole.info()
    }

    fn generator(&self) -> &dyn Generator {
        self.whole.generator()
    }

    fn format(&self, source: &Source, choices: &Choices) -> Eval<String> {
        self.whole.format(source, choices)
    }

    fn check(&self, source: &Source, readings: &Consulting) -> Eval<Box<dyn Program>> {
        self.whole.check(source, readings)
    }

    fn operator_cases(&self, choices: &Choices) -> Vec<OperatorCase> {
        self.whole.operator_cases(choices)
    }

    fn formula(&self, variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Box<dyn Formula>> {
        self.whole.formula(variables, expression, choices)
    }

    fn interpret(&self, source: &Source, machine: Machine<'_>) -> (Run, Option<Box<dyn Program>>) {
        let (mut run, program) = self.whole.interpret(source, machine);
        let index = self.info().rules.iter().position(|rule| rule.id == self.rule).unwrap();
        if run.rules.contains(index) {
            let (rule, message) = (&self.info().rules[index], "there is no rule".to_owned());
            run.outcome = Outcome::Stuck(Diagnostic { rule, span: Span::default(), message });
        }
        (run, program)
    }
}

#[test]
fn a_rule_taken_out_of_an_evaluator_is_found_and_is_new() {
    for (name, rule, construct) in [("lang24", "ST6", "else"), ("tiny", "while", "while")] {
        let about_rule = |language: &'static dyn Language| {
            let mut found =
                search::programs(&dialect(language, "spec"), attempts(1_200)).unwrap().discoveries;
            found.retain(|discovery| discovery.id.starts_with(&format!("stuck/{rule}/")));
            recognise(language.info(), found).unwrap()
        };
        assert!(about_rule(language(name)).is_empty());
        let found = about_rule(Box::leak(Box::new(Without { whole: language(name), rule })));
        let [entry] = &found[..] else { panic!("one cause") };
        let witness = &entry.discovery.witness;
        assert!(entry.new && witness.contains(construct) && witness.lines().count() <= 8, "{witness}");
    }
}

#[test]
fn a_constant_that_is_only_hidden_has_not_changed() {
    let gamma = dialect(language("gamma"), "spec");
    let program = |line: &str| format!("data k = 5 :: z4!\ncode main()\n  print(k)\n  {line}\nend\n");
    let shown = |line: &str| shown_by(&gamma, &program(line)).unwrap();
    assert_eq!(shown("@(.k :: nmax :: @z4) = 1  print(k)").as_deref(), Some("unsound/constant/changes"));
    assert_eq!(shown("if (true) data () k = 1  print(k) end"), None);
}

#[test]
fn the_written_seeds_are_defined_and_keep_every_promise() {
    for &language in LANGUAGES {
        let (data, dialect) = (bigstep_corpus::searches(language.info()), dialect(language, "spec"));
        let data: toml::Table = data.parse().unwrap();
        for seed in data.get("seeds").and_then(toml::Value::as_array).into_iter().flatten() {
            let (seed, choices) = (seed.as_str().unwrap(), dialect.choices);
            let (source, limits) = (Source::new("seed", seed), Limits::CAMPAIGN);
            let run = Subject { language, choices, source, input: Vec::new(), limits }.run();
            assert_eq!(
                (run.outcome, shown_by(&dialect, seed).unwrap()),
                (Outcome::Exited(0), None),
                "{seed}"
            );
        }
    }
}

#[test]
fn a_pointer_that_outlives_its_target_is_found_in_llang() {
    let mut found =
        search::programs(&dialect(language("llang"), "spec"), attempts(2_400)).unwrap().discoveries;
    found.retain(|discovery| discovery.id == "unsound/lifetime/dead");
    let [entry] = &recognise(language("llang").info(), found).unwrap()[..] else { panic!("one cause") };
    assert!(!entry.new && !entry.discovery.witness.contains("*UNCHECKED*"), "{}", entry.discovery.witness);
}

#[test]
fn a_constant_that_is_only_converted_has_not_changed() {
    let program =
        "ap int8 @c @= allocate:\n    c = -1\nflt wide = c\nint8 same = c\ntrace 0, \"c\", wide, same\n";
    assert_eq!(shown_by(&dialect(language("llang"), "spec"), program).unwrap(), None);
}
