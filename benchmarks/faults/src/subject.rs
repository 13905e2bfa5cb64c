//! One program with its true behaviour, and a JIT that may have faults.

use std::ffi::OsString;
use std::time::Duration;

use anyhow::{Context, Result};
use bigstep_gen::Generated;
use bigstep_ir::Module;
use bigstep_jit::Worker;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Source};
use bigstep_language::Language;
use bigstep_process::{End, Execution, thread_cpu_time};

use crate::Fault;

/// Generated programs run for microseconds, and each hang that a fault causes is waited for twice.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Subject {
    pub(crate) run: Run,
    module: Module,
    input: Vec<u8>,
}

impl Subject {
    /// Checks, evaluates, lowers and folds a program, as a campaign does. It must be defined.
    pub fn new(language: &dyn Language, Generated { text, input }: Generated) -> Result<Subject> {
        let (choices, source) = (Choices::new(language.info()), Source::new("subject", text));
        let machine = Machine::new(Consulting::new(choices), input[..].into(), Limits::CAMPAIGN);
        let (run, program) = language.interpret(&source, machine);
        let module = program.filter(|_| run.outcome.is_defined()).and_then(|it| it.lower(&choices));
        let mut module =
            module.with_context(|| format!("{}\nis not defined: {:?}", source.text(), run.outcome))?;
        bigstep_fold::fold(&mut module);
        Ok(Subject { run, module, input })
    }

    fn agrees_with(&self, execution: &Execution) -> bool {
        execution.stdout == self.run.stdout
            && match (&self.run.outcome, &execution.end) {
                (Outcome::Exited(status), End::Exited(other)) => status == other || !self.run.has_status,
                (Outcome::Trapped(_), End::Trapped) => true,
                _ => false,
            }
    }
}

pub struct Compiler(Worker);

impl Compiler {
    /// `command` starts a process that calls [`bigstep_jit::serve`].
    pub fn new(command: Vec<OsString>) -> Compiler {
        Compiler(Worker::new(command))
    }

    /// The CPU time that compiling and running takes with these faults, or `None` if the result is wrong.
    pub fn passes(&mut self, subject: &Subject, faults: &[&Fault]) -> Result<Option<Duration>> {
        self.run(subject, &planted(subject, faults))
    }

    /// Those of `faults` that each, alone, miscompile a program which is right without them. Halves are tried
    /// whole, so a fault that another masks can be missed, but none is credited with another's doing.
    pub fn culprits<'a>(&mut self, subject: &Subject, faults: &[&'a Fault]) -> Result<Vec<&'a Fault>> {
        let module = planted(subject, faults);
        if module == subject.module || self.run(subject, &module)?.is_some() {
            return Ok(Vec::new());
        }
        if faults.len() == 1 {
            return Ok(faults.to_vec());
        }
        let (first, second) = faults.split_at(faults.len() / 2);
        Ok([self.culprits(subject, first)?, self.culprits(subject, second)?].concat())
    }

    fn run(&mut self, subject: &Subject, module: &Module) -> Result<Option<Duration>> {
        let limits = bigstep_process::Limits { run: PATIENCE, output: 1 << 20, ..Default::default() };
        let start = thread_cpu_time();
        let execution = self.0.run(module, &subject.input, &limits)?;
        if subject.agrees_with(&execution) {
            return Ok(Some(execution.cpu + (thread_cpu_time() - start)));
        }
        // A stray store could damage the next program's run.
        self.0.restart();
        Ok(None)
    }
}

fn planted(subject: &Subject, faults: &[&Fault]) -> Module {
    let mut module = subject.module.clone();
    faults.iter().for_each(|fault| fault.plant(&mut module));
    module
}
