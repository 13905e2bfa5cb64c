//! One compiler, set up to be tested on one language.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bigstep_kernel::{Limits, Source};
use bigstep_process::{End, Execution};
use bigstep_reports::{Attachment, Backend, compiler_name};
use rustc_hash::FxHashMap;

use crate::clock::Stage;
use crate::compiler::{Compiler, Reach};
use crate::verdict::Judge;
use crate::{Dialect, Error, Symptom, Truth, Verdict};

/// The cache is emptied at this many entries, so that a long campaign's memory stays flat.
const CACHE_ENTRIES: usize = 4_096;
const CACHED_OUTPUT: usize = 1 << 14;

pub struct Bench<'a> {
    pub dialect: Dialect,
    pub(crate) compiler: &'a dyn Compiler,
    pub(crate) judge: Judge,
    history: Mutex<History>,
}

#[derive(Default)]
struct History {
    cache: FxHashMap<u64, Execution>,
    /// A moving average of the time that a program takes from compiling to its end.
    usual: Option<Duration>,
}

impl<'a> Bench<'a> {
    /// For someone else's compiler, this runs it once to see how it rejects a program.
    pub fn new(dialect: Dialect, compiler: &'a dyn Compiler) -> Result<Bench<'a>, Error> {
        let judge = Judge { traits: compiler.traits(), refusal: None };
        let mut bench = Bench { dialect, compiler, judge, history: Mutex::default() };
        if bench.is_foreign() {
            let nonsense =
                bench.truth(bench.dialect.source(") ) nonsense ( (\n"), Vec::new(), Limits::CAMPAIGN);
            bench.judge.refusal = Some(bench.patiently(&nonsense)?);
        }
        Ok(bench)
    }

    pub fn backend(&self) -> Backend {
        self.judge.traits.backend
    }

    pub fn is_foreign(&self) -> bool {
        self.backend() == Backend::Target
    }

    /// The name by which findings know the compiler.
    pub fn compiler_name(&self) -> String {
        let identity = self.compiler.identity();
        compiler_name(&identity.arguments, &identity.tools)
    }

    pub fn truth(&self, source: Source, input: Vec<u8>, limits: Limits) -> Truth {
        Truth::new(&self.dialect, source, input, limits)
    }

    pub fn verdict(&self, truth: &Truth, execution: &Execution) -> Verdict {
        self.judge.verdict(&self.dialect, truth, execution)
    }

    /// How an execution departs from the semantics, even if a reading may explain that.
    pub fn difference(&self, truth: &Truth, execution: &Execution) -> Option<Symptom> {
        self.judge.compare(&truth.run, execution).symptom().cloned()
    }

    /// Runs a program afresh, under the compiler's full time limits.
    pub fn patiently(&self, truth: &Truth) -> Result<Execution, Error> {
        self.compiler.restart();
        self.one(truth, None)
    }

    /// Does `work` with the compiler held to the settings under which it fails on the program.
    pub fn narrowed<T>(
        &self,
        truth: &Truth,
        work: impl FnOnce(&Bench<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(compiler) = self.compiler.narrowed(truth)? else { return work(self) };
        let history = Mutex::new(History { usual: self.history().usual, ..History::default() });
        work(&Bench {
            dialect: self.dialect.clone(),
            compiler: &*compiler,
            judge: self.judge.clone(),
            history,
        })
    }

    /// See [`Compiler::standalone`].
    pub fn standalone(&self, truth: &Truth) -> Result<Option<Attachment>, Error> {
        self.compiler.standalone(truth)
    }

    /// As `patiently`, for several programs, and under the compiler's usual settings only.
    pub(crate) fn run_all(&self, truths: &[&Truth]) -> Result<Vec<Execution>, Error> {
        self.execute(truths, Reach::Usual, None)
    }

    /// Runs short programs, giving up on one that takes far longer than is usual. Such a hang is only a
    /// suspicion until `patiently` confirms it.
    pub(crate) fn briskly(&self, truths: &[&Truth]) -> Result<Vec<Execution>, Error> {
        self.execute(truths, Reach::Drawn, self.hurry())
    }

    /// As `briskly`, for one program that may have been run before. Says whether the compiler was called.
    pub(crate) fn cached(&self, truth: &Truth) -> Result<(Execution, bool), Error> {
        let mut hasher = DefaultHasher::new();
        (truth.source.text(), &truth.input).hash(&mut hasher);
        let key = hasher.finish();
        if let Some(execution) = self.history().cache.get(&key) {
            return Ok((execution.clone(), false));
        }
        let execution = self.one(truth, self.hurry())?;
        let cache = &mut self.history().cache;
        if cache.len() == CACHE_ENTRIES {
            cache.clear();
        }
        if execution.stdout.len() <= CACHED_OUTPUT {
            cache.insert(key, execution.clone());
        }
        Ok((execution, true))
    }

    fn hurry(&self) -> Option<Duration> {
        // A compiler that makes many programs loop may never show what is usual. Our own backends are quick.
        let usual = self.history().usual.or((!self.is_foreign()).then_some(Duration::from_millis(100)));
        usual.map(|usual| (usual * 5).max(Duration::from_millis(250)))
    }

    fn one(&self, truth: &Truth, hurry: Option<Duration>) -> Result<Execution, Error> {
        self.execute(&[truth], Reach::Every, hurry)?
            .pop()
            .ok_or_else(|| Error::Compiler("the compiler gave no result".into()))
    }

    fn execute(
        &self,
        truths: &[&Truth],
        reach: Reach,
        hurry: Option<Duration>,
    ) -> Result<Vec<Execution>, Error> {
        if truths.is_empty() {
            return Ok(Vec::new());
        }
        let start = Instant::now();
        let executions = self.compiler.run_varied(truths, reach, hurry)?;
        // Ctrl-C reaches the compiler too, and its death then says nothing about it.
        if bigstep_process::interrupted() {
            return Err(Error::Interrupted);
        }
        if self.backend() != Backend::Jit && lacked_space(&executions) {
            return Err(Error::DiskFull);
        }
        Stage::from(self.backend()).charge(executions.iter().map(|execution| execution.cpu).sum());
        if executions
            .iter()
            .all(|execution| matches!(execution.end, End::Exited(_)) && !execution.stdout.is_empty())
        {
            let each = start.elapsed() / truths.len() as u32;
            let usual = &mut self.history().usual;
            *usual = Some(usual.map_or(each, |usual| (usual * 7 + each) / 8));
        }
        Ok(executions)
    }

    fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn is_hang(execution: &Execution) -> bool {
    matches!(execution.end, End::CompilerHang | End::ProgramHang)
}

/// Some compilers say that they could not write, and others leave a short file without a word.
fn lacked_space(executions: &[Execution]) -> bool {
    const NEARLY_NONE: u64 = 1 << 20;
    let says_so = |text: &str| {
        ["No space left on device", "Disk quota exceeded"].iter().any(|words| text.contains(words))
    };
    let complains = |execution: &Execution| match &execution.end {
        End::Rejected(text) | End::CompilerCrash(text) | End::ProgramCrash(text) => says_so(text),
        _ => says_so(&execution.stderr),
    };
    executions.iter().any(complains)
        || bigstep_process::free_space(&std::env::temp_dir()).is_some_and(|free| free < NEARLY_NONE)
}
