//! Holds a language's lowering to its semantics.

use std::fmt::Debug;
use std::marker::PhantomData;

use bigstep_ir::{Lowering, Module};
use bigstep_kernel::{Choices, Consulting, Formulas, Limits, Machine, Outcome, Source};
use bigstep_process::{End, Execution};

/// The lowering `L` of the semantics `S`, and a backend that runs its modules or fails with an `E`.
pub struct Lowered<S, L, E> {
    execute: fn(&Module, &[u8]) -> Result<Execution, E>,
    language: PhantomData<(S, L)>,
}

/// A valid module, and the output and end that it must have if the run is defined.
type Trial = (Module, Option<(Vec<u8>, End)>);

impl<S: Formulas, L: Lowering<S>, E: Debug> Lowered<S, L, E> {
    pub const fn on(execute: fn(&Module, &[u8]) -> Result<Execution, E>) -> Self {
        Lowered { execute, language: PhantomData }
    }

    /// Compares the backend with the evaluator if the run is defined, and then gives its end.
    pub fn compare(&self, name: &str, source: &Source, stdin: &[u8], choices: Choices) -> Option<End> {
        self.compare_unless_tried(name, source, stdin, choices, &mut Vec::new())
    }

    /// As [`compare`](Self::compare), and also with each reading changed in every way: an option changes the
    /// code even of programs that do not rest on it.
    pub fn compare_under_each_option(
        &self,
        name: &str,
        source: &Source,
        stdin: &[u8],
        choices: Choices,
    ) -> Option<End> {
        let mut tried: Vec<Trial> = Vec::new();
        let end = self.compare_unless_tried(name, source, stdin, choices, &mut tried);
        for (index, reading) in S::INFO.readings.iter().enumerate() {
            for option in (0..reading.options.len()).filter(|&option| option != choices.option_index(index)) {
                self.compare_unless_tried(name, source, stdin, choices.with_index(index, option), &mut tried);
            }
        }
        end
    }

    /// Compares every case of the language's corpus under each option.
    pub fn assert_the_corpus_agrees(&self) {
        for case in bigstep_corpus::cases(S::INFO).expect("the corpus parses") {
            let end = self.compare_under_each_option(&case.name, &case.source, &case.stdin, case.choices);
            let is_defined = matches!(&case.expected.outcome[..], "exited" | "trapped");
            assert_eq!(end.is_some(), is_defined, "{}", case.name);
        }
    }

    /// Most options leave both module and result as they were, and compiling is the costly step.
    fn compare_unless_tried(
        &self,
        name: &str,
        source: &Source,
        stdin: &[u8],
        choices: Choices,
        tried: &mut Vec<Trial>,
    ) -> Option<End> {
        let name = format!("{name} under {:?}", choices.changed().collect::<Vec<_>>());
        let program = S::check(source, &Consulting::new(choices)).ok()?;
        let mut machine = Machine::new(Consulting::new(choices), stdin.into(), Limits::CAMPAIGN);
        let result = S::evaluate(&program, &mut machine);
        let run = machine.finish(result);
        let Some(module) = L::lower(&program, &choices) else {
            assert!(matches!(run.outcome, Outcome::Rejected(_)), "{name} runs, but has no module");
            return None;
        };
        let end = match run.outcome {
            Outcome::Exited(status) => Some(End::Exited(status)),
            Outcome::Trapped(_) => Some(End::Trapped),
            _ => None,
        };
        let trial = (module, end.clone().map(|end| (run.stdout, end)));
        if !tried.contains(&trial) {
            trial.0.validate().expect(&name);
            if let Some(expected) = &trial.1 {
                let execution = (self.execute)(&trial.0, stdin).expect(&name);
                assert_eq!(&(execution.stdout, execution.end), expected, "{name}");
            }
            tried.push(trial);
        }
        end
    }
}
