//! What the semantics makes of one program, and the IR for it.

use std::cell::OnceCell;

use bigstep_fold::Change;
use bigstep_ir::Module;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Source};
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
    folded: OnceCell<Option<(Module, Vec<Change>)>>,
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
        Truth { source, input, run, limits, choices, program, folded: OnceCell::new() }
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
        self.folded().map(|(module, _)| module)
    }

    /// The number of expressions in the IR, which is about what compiling it costs.
    pub(crate) fn weight(&self) -> usize {
        self.module()
            .map_or(0, |module| module.functions.iter().map(|function| function.expressions().count()).sum())
    }

    /// What the folder changed, if some backend has asked for the module.
    pub(crate) fn changes(&self) -> &[Change] {
        self.folded.get().and_then(Option::as_ref).map_or(&[], |(_, changes)| changes)
    }

    fn folded(&self) -> Option<&(Module, Vec<Change>)> {
        let fold = || {
            let mut module = Stage::Lower.time(|| self.program.as_ref()?.lower(&self.choices))?;
            let changes = Stage::Fold.time(|| bigstep_fold::fold(&mut module));
            Some((module, changes))
        };
        self.folded.get_or_init(fold).as_ref()
    }

    pub fn behaviour(&self) -> Behaviour {
        let end = match (&self.run.outcome, self.run.outcome.diagnostic()) {
            (Outcome::Exited(status), _) => format!("exits with status {status}"),
            (outcome, Some(why)) => {
                let line = self.source.position(why.span, 1).line;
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
