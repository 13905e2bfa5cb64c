//! A compiler under test, whether one of our backends or someone else's.

mod gaps;
pub(crate) mod jit;
mod native;
mod standalone;
mod target;
mod variants;

use std::collections::BTreeMap;
use std::time::Duration;

use bigstep_kernel::{Bounds, Outcome};
use bigstep_process::{End, Execution, Limits};
use bigstep_reports::{Attachment, Backend};
pub use gaps::avoid_gaps;
pub use jit::Jit;
pub use native::Native;
pub use target::Foreign;

use crate::{Error, Truth};

pub trait Compiler: Sync {
    fn traits(&self) -> Traits;

    fn identity(&self) -> Identity;

    /// One execution for each program. `hurry` shortens the time limits.
    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error>;

    /// As `run`, but a compiler that has several settings tries more than its usual one. A program's
    /// execution is the first that departs from the semantics, if any does.
    fn run_varied(
        &self,
        programs: &[&Truth],
        _: Reach,
        hurry: Option<Duration>,
    ) -> Result<Vec<Execution>, Error> {
        self.run(programs, hurry)
    }

    /// This compiler, held to the one of its settings under which it fails on the program.
    fn narrowed(&self, _: &Truth) -> Result<Option<Box<dyn Compiler>>, Error> {
        Ok(None)
    }

    /// A file in the compiler's own input language that shows its fault on the program without bigstep.
    fn standalone(&self, _: &Truth) -> Result<Option<Attachment>, Error> {
        Ok(None)
    }

    /// Whether it lacks a type of the IR, so that it skips the programs which need that.
    fn has_gaps(&self) -> Result<bool, Error> {
        Ok(false)
    }

    /// Ends any process that is kept between runs, with whatever earlier programs have done to it.
    fn restart(&self) {}
}

/// Which of a compiler's settings a program is tried under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Usual,
    /// A few, which depend only on the program's text.
    Drawn,
    /// Those, and then all the others.
    Every,
}

/// How a compiler is driven and judged.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub backend: Backend,
    /// How many programs are worth one call of `run`.
    pub batch: usize,
    pub compares_status: bool,
    /// Whether compiling is a step of its own, so that a rejection cannot be taken for a program's failure.
    pub compiles_first: bool,
}

/// What a finding records about a compiler.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    pub tools: BTreeMap<String, String>,
    /// The arguments of `bigstep diff` that select it.
    pub arguments: Vec<String>,
    /// The `bigstep.toml` that those arguments need.
    pub configuration: Option<String>,
}

fn hurried(limits: Limits, hurry: Option<Duration>) -> Limits {
    let within = |limit: Duration| hurry.map_or(limit, |hurry| limit.min(hurry));
    Limits { compile: within(limits.compile), run: within(limits.run), ..limits }
}

/// Output far beyond the expected is wrong already, so it is cut short. The margin is for banners.
fn output_limit(programs: &[&Truth]) -> usize {
    let needed = |truth: &&Truth| match truth.run.outcome {
        Outcome::Limit(_) => Bounds::get().run.output,
        _ => 2 * truth.run.stdout.len() + (1 << 20),
    };
    programs.iter().map(needed).max().unwrap_or(0)
}

/// An optimiser may take quadratic time and be right, so large programs get that much more.
fn compile_limit(programs: &[&Truth]) -> Duration {
    /// gcc takes about two seconds for this many IR expressions.
    const ORDINARY_WEIGHT: usize = 30_000;
    let times = programs
        .iter()
        .map(|truth| truth.weight().div_ceil(ORDINARY_WEIGHT))
        .max()
        .unwrap_or(1)
        .clamp(1, 100);
    Limits::default().compile * (times * times) as u32
}

fn own_limits(programs: &[&Truth], hurry: Option<Duration>) -> Limits {
    // Where the user has let the semantics go further, compiled code may too.
    let (usual, allowed) = (Limits::default(), Bounds::get().run);
    let longer = allowed.fuel.div_ceil(Bounds::DEFAULT.run.fuel).clamp(1, 10_000) as u32;
    let limits = Limits {
        compile: compile_limit(programs),
        run: usual.run * longer,
        memory: usual.memory.max(allowed.memory),
        output: output_limit(programs),
    };
    hurried(limits, hurry)
}

/// What our own backends make of a program that has no IR.
fn unlowered() -> Execution {
    Execution::silent(
        End::Rejected("the program is ill-formed, or has no entry point".to_owned()),
        Duration::ZERO,
    )
}

fn failure(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    if bigstep_process::interrupted() { Error::Interrupted } else { Error::Compiler(Box::new(cause)) }
}
