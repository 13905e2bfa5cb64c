//! What the semantics makes of one program, and the IR for it.

use std::cell::OnceCell;

use bigstep_fold::Change;
use bigstep_ir::Module;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Source, Tabs};
use bigstep_language::Program;
use bigstep_reports::Behaviour;

use crate::Dialect;
use crate::clock::Stage;

pub struct Truth {
    pub source: Source,
    pub input: Vec<u8>,
    pub run: Run,
    pub(crate) limits: Limits,
    choices: Choices,
    program: Option<Box<dyn Program>>,
    lowered: OnceCell<Option<Module>>,
    weight: OnceCell<usize>,
    folded: OnceCell<(Module, Vec<Change>)>,
    exact: OnceCell<Module>,
}

/// What is done to the IR between lowering and a backend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Folded,
    /// Nothing, which leaves the algebra and the constants to the compiler under test.
    Lowered,
    /// Arithmetic that does not overflow on the program's input is signed.
    Exact,
}

impl Truth {
    pub fn new(dialect: &Dialect, source: Source, input: Vec<u8>, limits: Limits) -> Truth {
        Truth::under(dialect, dialect.choices, source, input, limits)
    }

    pub(crate) fn under(
        dialect: &Dialect,
        choices: Choices,
        source: Source,
        input: Vec<u8>,
        limits: Limits,
    ) -> Truth {
        let mut machine = Machine::new(Consulting::new(choices), input[..].into(), limits);
        let (result, program) = match Stage::Check.time(|| dialect.language.check(&source, &machine.readings))
        {
            Ok(program) => (Stage::Evaluate.time(|| program.evaluate(&mut machine)), Some(program)),
            Err(stop) => (Err(stop), None),
        };
        let run = machine.finish(result);
        let (lowered, weight, folded, exact) = Default::default();
        Truth { source, input, run, limits, choices, program, lowered, weight, folded, exact }
    }

    /// The same program with one reading at another option.
    pub(crate) fn with_option(&self, dialect: &Dialect, reading: usize, option: usize) -> Truth {
        let choices = self.choices.with_index(reading, option);
        Truth::under(dialect, choices, self.source.clone(), self.input.clone(), self.limits)
    }

    pub(crate) fn language(&self) -> &'static bigstep_kernel::LanguageInfo {
        self.choices.language()
    }

    /// The lowered and folded program, if it is well-formed and has an entry point.
    pub fn module(&self) -> Option<&Module> {
        self.module_as(Form::Folded)
    }

    pub(crate) fn module_as(&self, form: Form) -> Option<&Module> {
        let lower = || Stage::Lower.time(|| self.program.as_ref()?.lower(&self.choices));
        let lowered = self.lowered.get_or_init(lower).as_ref()?;
        let fold = || {
            let mut module = lowered.clone();
            let changes = bigstep_fold::fold(&mut module);
            (module, changes)
        };
        let make_exact = || {
            let mut module = lowered.clone();
            if module.validate().is_ok() {
                bigstep_distil::make_exact(&mut module, &self.input);
            }
            module
        };
        Some(match form {
            Form::Folded => &self.folded.get_or_init(|| Stage::Fold.time(fold)).0,
            Form::Lowered => lowered,
            Form::Exact => self.exact.get_or_init(|| Stage::Lower.time(make_exact)),
        })
    }

    /// The number of expressions in the IR, which is about what compiling it costs.
    pub(crate) fn weight(&self) -> usize {
        *self.weight.get_or_init(|| self.module_as(Form::Lowered).map_or(0, Module::weight))
    }

    /// What the folder changed, if some backend has asked for the folded module.
    pub(crate) fn changes(&self) -> &[Change] {
        self.folded.get().map_or(&[], |(_, changes)| changes)
    }

    pub fn behaviour(&self) -> Behaviour {
        let end = match (&self.run.outcome, self.run.outcome.diagnostic()) {
            (Outcome::Exited(status), _) => format!("exits with status {status}"),
            (outcome, Some(why)) => {
                let line = self.source.position(why.span, Tabs::One).line;
                format!("{} at line {line} by rule {}: {}", outcome.name(), why.rule.id, why.message)
            }
            (outcome, None) => outcome.name().to_owned(),
        };
        Behaviour::new(end, &self.run.stdout)
    }

    pub(crate) fn to_program(&self) -> bigstep_reports::Program {
        bigstep_reports::Program { text: self.source.text().to_owned(), input: self.input.clone() }
    }
}
