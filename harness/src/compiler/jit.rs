//! The Cranelift JIT, in a pool of worker processes.

use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bigstep_jit::Worker;
use bigstep_process::Execution;
use bigstep_reports::Backend;

use super::{Compiler, Identity, Traits, failure, own_limits, unlowered};
use crate::{Error, Truth};

pub struct Jit {
    command: Vec<OsString>,
    idle: Mutex<Vec<Worker>>,
}

impl Jit {
    /// `command` starts a process that calls [`bigstep_jit::serve`].
    pub fn new(command: Vec<OsString>) -> Jit {
        Jit { command, idle: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) const TRAITS: Traits =
    Traits { backend: Backend::Jit, batch: 8, compares_status: true, compiles_first: true };

impl Compiler for Jit {
    fn traits(&self) -> Traits {
        TRAITS
    }

    fn identity(&self) -> Identity {
        Identity {
            tools: [("cranelift".to_owned(), bigstep_jit::VERSION.to_owned())].into(),
            arguments: vec!["--backends".to_owned(), "jit".to_owned()],
            configuration: None,
        }
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error> {
        let idle = self.idle().pop();
        let mut worker = idle.unwrap_or_else(|| Worker::new(self.command.clone()));
        let limits = own_limits(programs, hurry);
        let run = |truth: &&Truth| match truth.module() {
            Some(module) => worker.run(module, &truth.input, &limits).map_err(failure),
            None => Ok(unlowered()),
        };
        let executions = programs.iter().map(run).collect();
        self.idle().push(worker);
        executions
    }

    fn restart(&self) {
        self.idle().clear();
    }
}
