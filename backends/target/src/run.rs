//! Takes one program through a target, and tells what became of it.

use std::time::Duration;

use bigstep_process::{Budget, End, Execution, Finished, Limits, Status};

use crate::patterns::Patterns;
use crate::workspace::Workspace;
use crate::{Error, Target};

/// How much of a compiler's standard output a message quotes. It is the end, where the error is.
const QUOTED_BYTES: usize = 4 << 10;

impl Target {
    /// Compiles and runs a program in a fresh folder. Each file is a name and a text, and the first is `{src}`.
    ///
    /// A single command's status is always an [`End::Exited`], since it may be the compiler's or the program's.
    pub fn run(&self, files: &[(&str, &str)], input: &[u8]) -> Result<Execution, Error> {
        self.run_within(files, input, &self.limits())
    }

    /// As [`Target::run`], under other limits than the target's own.
    pub fn run_within(
        &self,
        files: &[(&str, &str)],
        input: &[u8],
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let trial = Trial {
            target: self,
            patterns: Patterns::of(self)?,
            workspace: Workspace::new(self, files)?,
            input,
        };
        match (&self.compile, &self.run) {
            (Some(compile), Some(run)) => trial.two_steps(compile, run, limits),
            (Some(only), None) => trial.one_step(only, Budget { time: limits.compile, ..limits.running() }),
            (None, Some(only)) => trial.one_step(only, limits.running()),
            (None, None) => Err(bigstep_process::Error::Empty.into()),
        }
    }
}

struct Trial<'a> {
    target: &'a Target,
    patterns: Patterns,
    workspace: Workspace<'a>,
    input: &'a [u8],
}

impl Trial<'_> {
    fn one_step(&self, command: &[String], budget: Budget) -> Result<Execution, Error> {
        let finished = self.workspace.launch(command)?.run(self.input, budget)?;
        let end = self.by_pattern(&finished).unwrap_or_else(|| self.program_end(&finished));
        Ok(self.execution(&finished, end, Duration::ZERO))
    }

    fn two_steps(&self, compile: &[String], run: &[String], limits: &Limits) -> Result<Execution, Error> {
        // Some compilers interpret the program on the way, so they get its input too.
        let compiler = self.workspace.launch(compile)?.run(self.input, limits.compiling())?;
        if let Some(end) = self.by_pattern(&compiler).or_else(|| self.by_status(&compiler)) {
            return Ok(Execution::silent(end, compiler.cpu));
        }
        let launch = self.workspace.launch(run)?;
        match launch.run(self.input, limits.running()) {
            Ok(program) => Ok(self.execution(&program, self.program_end(&program), compiler.cpu)),
            Err(error @ bigstep_process::Error::Start { .. })
                if self.workspace.contains(&launch.arguments[0]) =>
            {
                let message =
                    format!("it left no working executable ({error}), with {}", self.message(&compiler));
                Ok(Execution::silent(End::CompilerCrash(self.workspace.anonymise(&message)), compiler.cpu))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// A crash comes first, since a compiler may word one like a rejection.
    fn by_pattern(&self, compiler: &Finished) -> Option<End> {
        let streams = [compiler.stderr.as_bytes(), &compiler.stdout];
        if streams.iter().any(|text| self.patterns.crash.is_in(text)) {
            return Some(End::CompilerCrash(self.message(compiler)));
        }
        let exited = matches!(compiler.status, Status::Exited(_));
        let rejected = exited && streams.iter().any(|text| self.patterns.reject.is_in(text));
        rejected.then(|| End::Rejected(self.message(compiler)))
    }

    fn by_status(&self, compiler: &Finished) -> Option<End> {
        match compiler.status {
            Status::Exited(0) => None,
            Status::Exited(status) if self.target.rejected.contains(&status) => {
                Some(End::Rejected(self.message(compiler)))
            }
            Status::TimedOut => Some(End::CompilerHang),
            _ => Some(End::CompilerCrash(self.message(compiler))),
        }
    }

    fn program_end(&self, program: &Finished) -> End {
        match program.status {
            Status::TimedOut => End::ProgramHang,
            Status::OutputLimit => End::OutputLimit,
            Status::Exited(status) if !self.patterns.run_failure.is_in(program.stderr.as_bytes()) => {
                End::Exited(status)
            }
            _ => End::ProgramCrash(self.workspace.anonymise(&program.complaint())),
        }
    }

    /// The compiler's status and standard error, or its standard output if that is where it complains.
    fn message(&self, compiler: &Finished) -> String {
        let mut message = compiler.complaint();
        if compiler.stderr.trim().is_empty() {
            let tail = &compiler.stdout[compiler.stdout.len().saturating_sub(QUOTED_BYTES)..];
            message.extend(["\n", String::from_utf8_lossy(&self.patterns.without_banner(tail)).trim()]);
        }
        self.workspace.anonymise(message.trim_end())
    }

    fn execution(&self, program: &Finished, end: End, earlier_cpu: Duration) -> Execution {
        Execution {
            stdout: self.patterns.without_banner(&program.stdout),
            stderr: self.workspace.anonymise(&program.stderr),
            end,
            cpu: earlier_cpu + program.cpu,
        }
    }
}
