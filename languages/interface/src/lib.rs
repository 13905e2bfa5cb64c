//! One language as the harness and the prover see it: its semantics, lowering and generator behind one
//! object, with their types erased.

mod formula;

use std::marker::PhantomData;

use bigstep_gen::Generator;
use bigstep_ir::{Lowering, Module};
use bigstep_kernel::{
    Choices, Consulting, Eval, Formulas, LanguageInfo, Machine, OperatorCase, Run, Source, Span, Variable,
};
pub use formula::Formula;

pub trait Language: Sync {
    fn info(&self) -> &'static LanguageInfo;
    fn generator(&self) -> &dyn Generator;
    fn format(&self, source: &Source, choices: &Choices) -> Eval<String>;
    fn check(&self, source: &Source, readings: &Consulting) -> Eval<Box<dyn Program>>;
    fn operator_cases(&self, choices: &Choices) -> Vec<OperatorCase>;
    fn formula(&self, variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Box<dyn Formula>>;

    /// The other files that a program names but does not hold, without their extension, and where it names each.
    fn missing_files(&self, _source: &Source) -> Vec<(String, Span)> {
        Vec::new()
    }

    /// Checks and evaluates `source`, and gives the checked program too if there is one.
    fn interpret(&self, source: &Source, mut machine: Machine<'_>) -> (Run, Option<Box<dyn Program>>) {
        match self.check(source, &machine.readings) {
            Ok(program) => {
                let result = program.evaluate(&mut machine);
                (machine.finish(result), Some(program))
            }
            Err(stop) => (machine.finish(Err(stop)), None),
        }
    }
}

/// A well-formed program.
pub trait Program {
    fn evaluate(&self, machine: &mut Machine<'_>) -> Eval<u8>;
    /// `None` if the program has no entry point.
    fn lower(&self, choices: &Choices) -> Option<Module>;
}

/// The [`Language`] made of semantics `S`, lowering `L` and generator `G`.
pub struct Parts<S, L, G>(G, PhantomData<fn() -> (S, L)>);

impl<S, L, G> Parts<S, L, G> {
    pub const fn new(generator: G) -> Parts<S, L, G> {
        Parts(generator, PhantomData)
    }
}

impl<S: Formulas, L: Lowering<S> + 'static, G: Generator> Language for Parts<S, L, G> {
    fn info(&self) -> &'static LanguageInfo {
        S::INFO
    }

    fn generator(&self) -> &dyn Generator {
        &self.0
    }

    fn format(&self, source: &Source, choices: &Choices) -> Eval<String> {
        S::format(source, &Consulting::new(*choices))
    }

    fn missing_files(&self, source: &Source) -> Vec<(String, Span)> {
        S::missing_files(source)
    }

    fn check(&self, source: &Source, readings: &Consulting) -> Eval<Box<dyn Program>> {
        let program = S::check(source, readings).map_err(|stop| stop.naming_pasted_character(source))?;
        Ok(Box::new(Checked::<S, L>(program, PhantomData)))
    }

    fn operator_cases(&self, choices: &Choices) -> Vec<OperatorCase> {
        S::operator_cases(choices)
    }

    fn formula(&self, variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Box<dyn Formula>> {
        Ok(Box::new(formula::Checked::<S, L>(S::formula(variables, expression, choices)?, PhantomData)))
    }
}

struct Checked<S: Formulas, L>(S::Program, PhantomData<L>);

impl<S: Formulas, L: Lowering<S>> Program for Checked<S, L> {
    fn evaluate(&self, machine: &mut Machine<'_>) -> Eval<u8> {
        S::evaluate(&self.0, machine)
    }

    fn lower(&self, choices: &Choices) -> Option<Module> {
        L::lower(&self.0, choices)
    }
}
