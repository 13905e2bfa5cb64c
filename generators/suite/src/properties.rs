//! What must hold of programs, near misses and features.

use bigstep_corpus::Case;
use bigstep_gen::{Config, FeatureSet, Generated, NearMiss};
use bigstep_kernel::{
    Choices, Formulas, OperatorCase, Outcome, Phase, RuleSet, Run, Semantics, Value, interpret,
};

use crate::{Subject, machine, source};

/// What some programs have between them.
#[derive(Default)]
pub struct Coverage {
    features: FeatureSet,
    applied: RuleSet,
}

impl<S: Semantics> Subject<S> {
    /// Runs a program, which must exit, rest on no open reading and have no avoided feature.
    pub fn assert_sound(&self, Generated { text, input }: &Generated, config: &Config) -> Run {
        let run = self.run(text, input, config.choices);
        let changed: Vec<_> = config.choices.changed().collect();
        if let Some(why) = run.outcome.diagnostic() {
            panic!("{text}\n{changed:?}\n{}", why.render(run.outcome.name(), &source(text), S::INFO.tabs));
        }
        if let Some(status) = self.status {
            assert_eq!(run.outcome, Outcome::Exited(status), "{text}");
        }
        let open = run.readings.intersection(config.open).ids(S::INFO);
        assert!(open.is_empty(), "{text}\n{changed:?}\nrests on {open:?}");
        if !config.avoid.is_empty() {
            let avoided = self.names(self.features(text, config.choices).intersection(config.avoid));
            assert!(avoided.is_empty(), "{text}\nhas {avoided:?}");
        }
        run
    }

    /// Runs a near miss, which must break its rule.
    pub fn assert_rejected(&self, NearMiss { text, rule, way, .. }: &NearMiss, choices: Choices) -> Run {
        let run = self.run(text, b"", choices);
        let outcome = &run.outcome;
        assert!(matches!(outcome, Outcome::Rejected(why) if why.rule == *rule), "{way}\n{text}\n{outcome:?}");
        run
    }

    /// The near miss must break its rule without resting on an open reading, and its twin must be sound.
    pub fn assert_near_miss(&self, miss: &NearMiss, config: &Config) {
        self.assert_sound(&miss.twin, config);
        let open = self.assert_rejected(miss, config.choices).readings.intersection(config.open);
        assert!(open.is_empty(), "{} rests on {:?}", miss.way, open.ids(S::INFO));
    }

    /// Runs a program, which must be sound, and notes its features and the rules that it applies.
    pub fn cover(&self, coverage: &mut Coverage, program: &Generated, config: &Config) -> Run {
        let run = self.assert_sound(program, config);
        coverage.features = coverage.features.union(self.features(&program.text, config.choices));
        coverage.applied.extend(&run.rules);
        run
    }

    /// The features that no program has had, then the rules of these phases that none has applied.
    pub fn uncovered(&self, coverage: &Coverage, phases: &[Phase]) -> Vec<&'static str> {
        let all: FeatureSet = (0..self.generator.features().len()).collect();
        let rules = S::INFO.rules.iter().enumerate();
        let rules =
            rules.filter(|(index, rule)| phases.contains(&rule.phase) && !coverage.applied.contains(*index));
        self.names(all.minus(coverage.features)).into_iter().chain(rules.map(|(_, rule)| rule.id)).collect()
    }

    /// Each feature must name a rule and have a case that holds and shows it, and the case `base` must show
    /// none. Gives those cases.
    pub fn assert_features_have_cases(&self) -> Vec<Case> {
        let mut cases = bigstep_corpus::cases(S::INFO).unwrap();
        cases.retain(|case| case.name.starts_with("features/"));
        let shown = |name: &str| {
            let case = cases.iter().find(|case| case.name == format!("features/{name}")).expect(name);
            let run = interpret::<S>(&case.source, machine(&case.stdin, case.choices));
            assert_eq!(case.expected.mismatch(&run), None, "{name}");
            self.names(self.generator.features_of(&case.source, &case.choices))
        };
        assert_eq!(shown("base"), [""; 0]);
        for feature in self.generator.features() {
            assert!(shown(feature.name).contains(&feature.name), "the case does not show {}", feature.name);
            assert!(S::INFO.rule(feature.rule).is_some(), "{} names no rule", feature.name);
        }
        cases
    }
}

impl<S: Formulas> Subject<S> {
    /// A formula's programs must print the same exactly when its value is the same. A sample is the values of
    /// the variables, and that of the formula.
    pub fn assert_shows_every_bit(
        &self,
        case: &OperatorCase,
        choices: Choices,
        samples: impl Iterator<Item = (Vec<Value>, Value)>,
    ) {
        let mut seen: Vec<(Value, Vec<u8>)> = Vec::new();
        for (values, value) in samples {
            let program = self.generator.formula_program(case, &values, &choices).unwrap();
            let output = self.assert_sound(&program, &Config::new(choices, 0)).stdout;
            let is_told_apart = seen.iter().all(|(other, text)| (*other == value) == (*text == output));
            assert!(is_told_apart, "{}", program.text);
            seen.push((value, output));
        }
    }
}
