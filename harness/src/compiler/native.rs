//! The native backend, with one C compiler.

use std::time::Duration;

use bigstep_ir::Module;
use bigstep_process::{Execution, Limits};
use bigstep_reports::Backend;

use super::{Compiler, Identity, Traits, compile_limit, failure, join, own_limits, unlowered};
use crate::{Error, Truth};

pub struct Native {
    command: Vec<String>,
    compiler: bigstep_native::Compiler,
}

impl Native {
    /// Fails if `command`, such as `gcc -O2`, cannot build and run a trivial program.
    pub fn new(command: Vec<String>) -> Result<Native, Error> {
        Ok(Native { compiler: bigstep_native::Compiler::new(command.clone()).map_err(failure)?, command })
    }
}

impl Compiler for Native {
    fn traits(&self) -> Traits {
        // By this many programs to a file, starting the compiler and linking are a few percent of the cost.
        Traits { backend: Backend::Native, batch: 32, compares_status: true, compiles_first: true }
    }

    fn identity(&self) -> Identity {
        Identity {
            tools: [("cc".to_owned(), self.compiler.version().to_owned())].into(),
            arguments: vec!["--cc".to_owned(), join(&self.command)],
            configuration: None,
        }
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error> {
        let batch: Vec<(&Module, &[u8])> =
            programs.iter().filter_map(|truth| Some((truth.module()?, &truth.input[..]))).collect();
        // A batch takes longer to build than a single program, which is all that `hurry` allows for.
        let limits = Limits { compile: compile_limit(programs), ..own_limits(programs, hurry) };
        let mut executions = self.compiler.run(&batch, &limits).map_err(failure)?.into_iter();
        Ok(programs
            .iter()
            .map(|truth| truth.module().and_then(|_| executions.next()).unwrap_or_else(unlowered))
            .collect())
    }
}
