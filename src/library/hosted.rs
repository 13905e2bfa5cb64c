//! A compiler that is a function of the program that hosts the campaign.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::time::{Duration, Instant};

use bigstep_harness::Truth;
use bigstep_harness::compiler::{Compiler, Identity, Traits};
use bigstep_process::{End, Execution};
use bigstep_reports::Backend;

/// A program to compile and run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub(super) source: String,
    pub(super) input: Vec<u8>,
}

impl Program {
    /// Its text. Some programs are ill-formed on purpose, and have to be rejected.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Its standard input.
    pub fn input(&self) -> &[u8] {
        &self.input
    }
}

/// What became of a program. A panic needs none: it is caught, and counts as a crash of the compiler.
#[derive(Clone, Debug)]
pub struct Outcome {
    stdout: Vec<u8>,
    end: End,
}

impl Outcome {
    /// The program ran to its end, and wrote this.
    pub fn printed(output: impl Into<Vec<u8>>) -> Outcome {
        Outcome { stdout: output.into(), end: End::Exited(0) }
    }

    /// The compiler refused the program. Messages that begin alike count as one symptom.
    pub fn rejected(message: impl Into<String>) -> Outcome {
        Outcome { stdout: Vec::new(), end: End::Rejected(message.into()) }
    }

    /// The program wrote `output` and then stopped with a run-time error.
    pub fn failed(output: impl Into<Vec<u8>>, message: impl Into<String>) -> Outcome {
        Outcome { stdout: output.into(), end: End::ProgramCrash(message.into()) }
    }

    /// The program was stopped for running too long.
    pub fn timed_out() -> Outcome {
        Outcome { stdout: Vec::new(), end: End::ProgramHang }
    }
}

pub(super) struct Hosted<'a>(pub(super) &'a (dyn Fn(&Program) -> Outcome + Sync));

impl Compiler for Hosted<'_> {
    fn traits(&self) -> Traits {
        Traits { backend: Backend::Target, batch: 1, compares_status: false, compiles_first: true }
    }

    fn identity(&self) -> Identity {
        // No command stands for a function, so a finding's owner has to fill one in.
        Identity { arguments: vec!["--exec".into(), "YOUR-COMPILER {src}".into()], ..Identity::default() }
    }

    fn run(
        &self,
        programs: &[&Truth],
        _: Option<Duration>,
    ) -> Result<Vec<Execution>, bigstep_harness::Error> {
        let one = |truth: &&Truth| {
            let program = Program { source: truth.source.text().to_owned(), input: truth.input.clone() };
            let start = Instant::now();
            let Outcome { stdout, end } = catching(|| self.0(&program));
            Execution { stdout, ..Execution::silent(end, start.elapsed()) }
        };
        Ok(programs.iter().map(one).collect())
    }
}

thread_local! {
    /// Present while this thread is in the compiler: its last panic, with the place.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Only a hook learns where a panic happened, which is what tells crashes apart. It also keeps the hundreds of
/// panics of a reduction off the terminal. Panics anywhere else go to the hook that was there before.
fn catching(compile: impl FnOnce() -> Outcome) -> Outcome {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let record = |slot: &RefCell<Option<String>>| {
                slot.borrow_mut().as_mut().map(|said| *said = info.to_string())
            };
            if !matches!(PANIC.try_with(record), Ok(Some(()))) {
                earlier(info);
            }
        }));
    });
    // A compiler that uses rayon may be given another program on this thread while it waits.
    let outer = PANIC.replace(Some("a panic".to_owned()));
    let result = panic::catch_unwind(AssertUnwindSafe(compile));
    let said = PANIC.replace(outer).unwrap_or_default();
    result.unwrap_or(Outcome { stdout: Vec::new(), end: End::CompilerCrash(said) })
}
