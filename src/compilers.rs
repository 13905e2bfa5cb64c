//! The arguments that choose what to test, and the benches that they stand for.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bigstep_harness::compiler::{Compiler, Foreign, Jit, Native, avoid_gaps};
use bigstep_harness::probe::Statuses;
use bigstep_harness::{Bench, Dialect, Truth, Verdict, probe};
use bigstep_language::Language;
use bigstep_process::Execution;
use bigstep_target::Config;

use crate::languages::{LanguageArguments, language};
use crate::output::note;

pub(crate) const CONFIGURATION: &str = "bigstep.toml";
const DEFAULT_CC: &str = "cc";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Backend {
    /// The semantics
    Ref,
    /// Cranelift
    Jit,
    /// C, built with the compiler that --cc names
    Native,
}

#[derive(clap::Args, Clone)]
pub(crate) struct CompilerArguments {
    /// Which of bigstep's own backends to test [default: jit,native]
    #[arg(long, alias = "backend", value_delimiter = ',', conflicts_with_all = ["exec", "target"])]
    backends: Vec<Backend>,
    /// The native backend's C compiler; without an -O level, gcc and clang get various flags [default: cc]
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["exec", "target"])]
    cc: Option<String>,
    /// Use only these settings of Cranelift's, such as opt_level=none,has_avx=false [default: various]
    #[arg(long, value_name = "SETTINGS", conflicts_with_all = ["exec", "target"])]
    cranelift: Option<String>,
    /// Run the JIT in this bigstep-jit-worker, which may be built on another Cranelift
    #[arg(long, value_name = "FILE", conflicts_with_all = ["exec", "target"])]
    jit_worker: Option<PathBuf>,
    /// Test only this command, which compiles and runs {src}; only its output is compared
    #[arg(long, value_name = "COMMAND", conflicts_with = "target")]
    exec: Option<String>,
    /// Test only this compiler, as bigstep.toml describes it
    #[arg(long, value_name = "NAME")]
    pub(crate) target: Option<String>,
    /// Where --target is described [default: bigstep.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// How many compilers to run at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// What is being tested.
pub(crate) enum Compilers {
    Own(Vec<Box<dyn Compiler>>),
    Foreign(Box<Foreign>),
}

pub(crate) fn own(backend: Backend, cc: Option<&str>) -> Result<Option<Box<dyn Compiler>>> {
    Ok(match backend {
        Backend::Ref => None,
        Backend::Jit => Some(Box::new(own_jit()?)),
        Backend::Native => {
            let line = cc.unwrap_or(DEFAULT_CC);
            let words = shlex::split(line).with_context(|| format!("--cc has an unclosed quote: {line}"))?;
            Some(Box::new(Native::varied(words)?))
        }
    })
}

fn own_jit() -> Result<Jit> {
    Ok(Jit::new(vec![std::env::current_exe()?.into(), "worker".into()]))
}

impl CompilerArguments {
    pub(crate) fn start(&self) -> Result<Compilers> {
        crate::start_workers(self.jobs)?;
        if let Some(line) = &self.exec {
            return Ok(Compilers::Foreign(Box::new(Foreign::exec(line)?)));
        }
        if let Some(name) = &self.target {
            let target = Config::load(&self.configuration()?)?.target(name)?;
            return Ok(Compilers::Foreign(Box::new(Foreign::described(target))));
        }
        let mut compilers: Vec<Box<dyn Compiler>> = Vec::new();
        let wanted = |backend| self.backends.is_empty() || self.backends.contains(&backend);
        if wanted(Backend::Jit) {
            compilers.push(Box::new(self.jit()?));
        }
        if wanted(Backend::Native) {
            match own(Backend::Native, self.cc.as_deref()) {
                Err(cause) if self.backends.is_empty() && self.cc.is_none() => note(&format!(
                    "Leaving out the native backend, which needs a C compiler (install one, or name it with --cc): {cause:#}"
                )),
                other => compilers.extend(other?),
            }
        }
        Ok(Compilers::Own(compilers))
    }

    fn jit(&self) -> Result<Jit> {
        let jit = match &self.jit_worker {
            Some(path) => Jit::of_worker(&std::path::absolute(path)?)
                .with_context(|| format!("{} is no JIT worker for this bigstep", path.display()))?,
            None => own_jit()?,
        };
        Ok(match &self.cranelift {
            Some(settings) => jit.under(settings)?,
            None => jit,
        })
    }

    pub(crate) fn configuration(&self) -> Result<PathBuf> {
        configuration(self.config.as_deref())
    }
}

/// The file that was `given`, or else the nearest one.
pub(crate) fn configuration(given: Option<&Path>) -> Result<PathBuf> {
    let here = std::env::current_dir()?;
    let nearest = || here.ancestors().map(|folder| folder.join(CONFIGURATION)).find(|path| path.exists());
    given
        .map(Path::to_owned)
        .or_else(nearest)
        .context("there is no bigstep.toml here or in a folder above; `bigstep init` writes one")
}

impl Compilers {
    /// The arguments, with what they leave out taken from the target's description.
    pub(crate) fn complete(&self, arguments: &LanguageArguments) -> Result<LanguageArguments> {
        let mut arguments = arguments.clone();
        if let Compilers::Foreign(foreign) = self {
            let target = foreign.target();
            if let Some(name) = &target.lang {
                let described = language(name)?;
                if arguments.lang.is_some_and(|asked| asked.info().name != described.info().name) {
                    bail!("this target compiles {name}, which is not the language that --lang names");
                }
                arguments.lang = Some(described);
            }
            arguments.profile = arguments.profile.or_else(|| target.profile.clone());
            arguments.readings.splice(0..0, target.readings.clone());
        }
        Ok(arguments)
    }

    /// The dialects to test: every language that the arguments allow, or a target's one.
    pub(crate) fn dialects(&self, arguments: &LanguageArguments) -> Result<Vec<Dialect>> {
        match self {
            Compilers::Own(_) => arguments.dialects(),
            Compilers::Foreign(_) => Ok(vec![self.dialect(arguments, arguments.required()?)?]),
        }
    }

    pub(crate) fn dialect(
        &self,
        arguments: &LanguageArguments,
        language: &'static dyn Language,
    ) -> Result<Dialect> {
        let dialect = arguments.dialect(language)?;
        Ok(match self {
            Compilers::Own(_) => dialect,
            Compilers::Foreign(foreign) => dialect.foreign(&foreign.target().without)?,
        })
    }

    pub(crate) fn benches(&self, dialect: &Dialect) -> Result<Vec<Bench<'_>>> {
        let compilers: Vec<&dyn Compiler> = match self {
            Compilers::Own(compilers) => compilers.iter().map(AsRef::as_ref).collect(),
            Compilers::Foreign(foreign) => vec![&**foreign],
        };
        Ok(compilers
            .into_iter()
            .map(|compiler| Bench::new(dialect.clone(), compiler))
            .collect::<Result<_, _>>()?)
    }

    fn is_unprobed(&self) -> bool {
        matches!(self, Compilers::Foreign(foreign) if !foreign.target().probed)
    }

    /// Benches for many programs. A target is shown to work first, and probed unless it has been.
    pub(crate) fn probed_benches(&self, dialect: &Dialect) -> Result<Vec<Bench<'_>>> {
        let mut benches = self.benches(dialect)?;
        avoid_gaps(&mut benches)?;
        for bench in benches.iter_mut().filter(|bench| bench.is_foreign()) {
            if self.is_unprobed() {
                note("Probing the compiler first. `bigstep probe` prints settings that skip this step.");
                probe::probe(bench, Statuses::AsConfigured)?;
            } else {
                probe::require_output(bench)?;
            }
        }
        Ok(benches)
    }

    /// Runs one program. If a reading might explain a difference, just that reading is probed.
    pub(crate) fn try_one(&self, bench: &mut Bench<'_>, truth: &mut Truth) -> Result<(Execution, Verdict)> {
        let execution = bench.patiently(truth)?;
        if let Verdict::Ambiguous(readings) = bench.verdict(truth, &execution)
            && self.is_unprobed()
        {
            probe::settle(bench, readings)?;
            *truth =
                bench.truth(truth.source.clone(), truth.input.clone(), bigstep_kernel::Limits::generous());
        }
        let verdict = bench.verdict(truth, &execution);
        Ok((execution, verdict))
    }
}
