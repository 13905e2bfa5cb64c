//! A C compiler, and how batches of programs get through it.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bigstep_ir::{DATA_BYTES, Module};
use bigstep_process::{Budget, End, Execution, Launch, Limits, Status};

use crate::build::{Build, suffix};
use crate::prelude::{Extra, Extras};
use crate::{Error, print};

/// A batch gets the time limit of one compilation for every so many programs.
const PROGRAMS_PER_LIMIT: usize = 25;

#[derive(Clone, Debug)]
pub struct Compiler {
    command: Vec<String>,
    /// How many words of it the user gave. The others are flags of ours.
    given: usize,
    version: String,
    /// Whether it can build each [`Extra`], found out when a program first needs it.
    supports: Arc<[OnceLock<bool>; 3]>,
}

struct Program<'a> {
    /// Its place among the caller's programs.
    number: usize,
    module: &'a Module,
    input: &'a [u8],
    extras: Extras,
    text: String,
}

impl Compiler {
    /// `command` is run in the current folder, with `SOURCE.c -o OUT` added to it.
    pub fn new(command: Vec<String>) -> Result<Compiler, Error> {
        if command.is_empty() {
            return Err(bigstep_process::Error::Empty.into());
        }
        let mut compiler =
            Compiler { given: command.len(), command, version: String::new(), supports: Default::default() };
        compiler.check()?;
        compiler.version = compiler.ask_version()?;
        Ok(compiler)
    }

    /// The same compiler with more flags. If it turns out not to take them, running gives [`Error::Unusable`].
    pub fn with_flags(&self, flags: &str) -> Compiler {
        let mut compiler = self.clone();
        compiler.command.extend(flags.split_whitespace().map(str::to_owned));
        compiler
    }

    /// If so, the programs that need 128 bits end as [`End::TooLarge`].
    pub fn lacks_wide_integers(&self) -> Result<bool, Error> {
        Ok(self.lack(&Extras::from([Extra::Wide]))?.is_some())
    }

    /// Builds a whole C file, and runs it without input.
    pub fn run_file(&self, text: &str, limits: &Limits) -> Result<Execution, Error> {
        let build = Build::of_file(&self.command, |_| Ok(text.to_owned()), limits.compiling())?;
        let execution = match build.failure() {
            Some(end) => Execution::silent(end, Duration::ZERO),
            None => build.run(0, &[], limits.running(), || false)?,
        };
        Ok(Execution { cpu: execution.cpu + build.cpu(), ..execution })
    }

    pub fn command(&self) -> &[String] {
        &self.command
    }

    /// The command without the flags of [`with_flags`](Self::with_flags).
    pub fn given(&self) -> &[String] {
        &self.command[..self.given]
    }

    /// The first line of what it says about itself.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Builds the modules as one file, and runs each on its input in a process of its own.
    pub fn run(&self, programs: &[(&Module, &[u8])], limits: &Limits) -> Result<Vec<Execution>, Error> {
        let (mut batch, mut executions) = (Vec::new(), Vec::new());
        for (number, &(module, input)) in programs.iter().enumerate() {
            module.validate()?;
            let extras = Extra::needed_by(module);
            match module.oversize().or(self.lack(&extras)?) {
                Some(why) => executions.push((number, Execution::silent(End::TooLarge(why), Duration::ZERO))),
                None => batch.push(Program {
                    number,
                    module,
                    input,
                    extras,
                    text: print::program(module, &suffix(number)),
                }),
            }
        }
        if !batch.is_empty() {
            executions
                .extend(batch.iter().map(|program| program.number).zip(self.run_batch(&batch, limits)?));
        }
        executions.sort_by_key(|(number, _)| *number);
        Ok(executions.into_iter().map(|(_, execution)| execution).collect())
    }

    fn run_batch(&self, batch: &[Program], limits: &Limits) -> Result<Vec<Execution>, Error> {
        if batch.iter().map(|program| program.module.data_bytes()).sum::<u64>() > DATA_BYTES {
            return self.run_halves(batch, limits);
        }
        let texts: Vec<_> = batch.iter().map(|program| (program.number, program.text.as_str())).collect();
        let extras = batch.iter().flat_map(|program| &program.extras).copied().collect();
        let time = limits.compile.saturating_mul(batch.len().div_ceil(PROGRAMS_PER_LIMIT) as u32);
        let build = Build::new(&self.command, &texts, &extras, Budget { time, ..limits.compiling() })?;
        let run =
            |it: &Program| build.run(it.number, it.input, limits.running(), || it.module.may_exhaust_stack());
        let mut executions = match build.failure() {
            None => batch.iter().map(run).collect::<Result<_, _>>()?,
            Some(_) if batch.len() > 1 => self.run_halves(batch, limits)?,
            // The program is to blame only if the compiler still works: the disk may have filled up.
            Some(end) => self.check().map(|()| vec![Execution::silent(end, Duration::ZERO)])?,
        };
        let bytes: usize = batch.iter().map(|program| program.text.len()).sum();
        for (execution, program) in executions.iter_mut().zip(batch) {
            execution.cpu += build.cpu().mul_f64(program.text.len() as f64 / bytes as f64);
        }
        Ok(executions)
    }

    fn run_halves(&self, batch: &[Program], limits: &Limits) -> Result<Vec<Execution>, Error> {
        let (first, second) = batch.split_at(batch.len() / 2);
        let mut executions = self.run_batch(first, limits)?;
        executions.extend(self.run_batch(second, limits)?);
        Ok(executions)
    }

    /// Names something among `extras` that this compiler cannot build.
    fn lack(&self, extras: &Extras) -> Result<Option<String>, Error> {
        for &extra in extras {
            let known = &self.supports[extra as usize];
            if known.get().is_none() {
                let works = Self::try_trivial(self.given(), &Extras::from([extra]))?.is_none();
                known.get_or_init(|| works);
            }
            if known.get() == Some(&false) {
                return Ok(Some(format!("`{}` lacks {}", self.command.join(" "), extra.description())));
            }
        }
        Ok(None)
    }

    fn check(&self) -> Result<(), Error> {
        match Self::try_trivial(&self.command, &Extras::new())? {
            Some(why) => Err(Error::Unusable { command: self.command.join(" "), why }),
            None => Ok(()),
        }
    }

    /// Builds and runs a program that prints one letter, and tells what went wrong, if anything.
    fn try_trivial(command: &[String], extras: &Extras) -> Result<Option<String>, Error> {
        let limits = Limits::default();
        let text =
            format!("static int32_t start{}(void) {{\n    put_byte('k');\n    return 0;\n}}\n", suffix(0));
        let build = Build::new(command, &[(0, &text)], extras, limits.compiling())?;
        let execution = match build.failure() {
            Some(end) => Execution::silent(end, Duration::ZERO),
            None => match build.run(0, &[], limits.running(), || false) {
                Err(Error::Process(bigstep_process::Error::Start { .. })) => {
                    return Ok(Some("what it writes is not an executable for this machine".into()));
                }
                outcome => outcome?,
            },
        };
        Ok(match execution.end {
            End::Exited(0) if execution.stdout == b"k" => None,
            End::Rejected(said)
            | End::CompilerCrash(said)
            | End::ProgramCrash(said)
            | End::TooLarge(said) => Some(said),
            End::CompilerHang | End::ProgramHang => Some(Status::TimedOut.to_string()),
            End::Exited(_) | End::Trapped | End::OutputLimit => Some("the result is wrong".into()),
        })
    }

    fn ask_version(&self) -> Result<String, Error> {
        for flag in ["--version", "-v"] {
            let arguments = self.command.iter().map(String::as_str).chain([flag]);
            let answer = Launch::new(arguments).run(&[], Limits::default().running())?;
            let text = String::from_utf8_lossy(&answer.stdout);
            if let (Status::Exited(0), Some(line)) = (answer.status, text.lines().next()) {
                return Ok(line.trim().to_owned());
            }
        }
        Ok("unknown".to_owned())
    }
}
