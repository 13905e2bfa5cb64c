//! The Cranelift JIT, in a pool of worker processes.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bigstep_distil::Example;
use bigstep_jit::{Call, Filetest, Job, Settings, Worker};
use bigstep_process::{End, Execution, Limits};
use bigstep_reports::{Attachment, Backend};

use super::standalone::{self, Shown};
use super::variants::{Tally, Variant, Variants};
use super::{Compiler, Identity, Reach, Traits, failure, own_limits, unlowered};
use crate::truth::Form;
use crate::{Error, Truth};

/// Compilations of each program in a campaign. Making a program and running the semantics cost about as much
/// as one, so this many keep Cranelift's share above three quarters.
const DRAWS: usize = 4;
/// Compilations that minimising a `.clif` file may take.
const SHRINKING_CALLS: usize = 2_000;

#[derive(Clone)]
pub struct Jit {
    command: Vec<OsString>,
    /// The path that findings record, unless the worker is the command itself.
    worker: Option<String>,
    version: String,
    settings: Vec<Settings>,
    variants: Variants,
    idle: Arc<Mutex<Vec<Worker>>>,
}

impl Jit {
    /// `command` starts a process that calls [`bigstep_jit::serve`].
    pub fn new(command: Vec<OsString>) -> Jit {
        let (version, settings) = (bigstep_jit::VERSION.to_owned(), Settings::varied());
        let variants = Variants::new(settings.len(), Form::Lowered, DRAWS);
        Jit { command, worker: None, version, settings, variants, idle: Arc::default() }
    }

    /// The JIT of a worker that was built apart, perhaps on another Cranelift with fewer settings.
    pub fn of_worker(path: &Path) -> Result<Jit, Error> {
        let mut worker = Worker::new(vec![path.into()]);
        let version = worker.version().map_err(failure)?;
        let mut settings = Vec::new();
        for candidate in Settings::varied() {
            match worker.check(&candidate) {
                Err(bigstep_jit::Error::Setting(_)) if !settings.is_empty() => {}
                outcome => settings.push(outcome.map(|()| candidate).map_err(failure)?),
            }
        }
        let jit = Jit { worker: Some(path.display().to_string()), version, ..Jit::new(vec![path.into()]) };
        Ok(jit.choosing_from(settings))
    }

    /// The same JIT under these settings only, such as `opt_level=none,has_avx=false`.
    pub fn under(self, settings: &str) -> Result<Jit, Error> {
        let settings = Settings::new(settings);
        self.with_worker(|worker| worker.check(&settings)).map_err(failure)?;
        Ok(self.choosing_from(vec![settings]))
    }

    fn choosing_from(self, settings: Vec<Settings>) -> Jit {
        Jit { variants: Variants::new(settings.len(), Form::Lowered, DRAWS), settings, ..self }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let idle = self.idle().pop();
        let mut worker = idle.unwrap_or_else(|| Worker::new(self.command.clone()));
        let result = work(&mut worker);
        self.idle().push(worker);
        result
    }

    fn one(
        &self,
        worker: &mut Worker,
        truth: &Truth,
        reach: Reach,
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let mut tally = Tally::new(&self.variants, truth, reach);
        let mut held: Option<(Form, Job<'_>)> = None;
        while let Some(Variant { setting, form }) = tally.next() {
            let Some(module) = truth.module_as(form) else { return Ok(unlowered()) };
            let job = match held.take() {
                Some((same, job)) if same == form => job,
                _ => Job::new(module, &truth.input).map_err(failure)?,
            };
            tally.add(worker.run_under(&job, &self.settings[setting], limits).map_err(failure)?);
            held = Some((form, job));
        }
        Ok(tally.finish())
    }
}

/// Runs what a `.clif` file of the example would hold.
fn try_example(
    worker: &mut Worker,
    example: &Example,
    settings: &Settings,
    limits: &Limits,
) -> Result<Execution, Error> {
    let Some(framed) = example.without_globals() else {
        return Ok(Execution::silent(End::TooLarge("too much static data".to_owned()), Duration::ZERO));
    };
    let module = framed.driven();
    worker.run_under(&Job::new(&module, &[]).map_err(failure)?, settings, limits).map_err(failure)
}

pub(crate) const TRAITS: Traits =
    Traits { backend: Backend::Jit, batch: 8, compares_status: true, compiles_first: true };

impl Compiler for Jit {
    fn traits(&self) -> Traits {
        TRAITS
    }

    fn identity(&self) -> Identity {
        let settings = self.variants.only_setting().map(|setting| self.settings[setting].to_string());
        let flags = [
            ("--backends", Some("jit".to_owned())),
            ("--jit-worker", self.worker.clone()),
            ("--cranelift", settings),
        ];
        Identity {
            tools: [("cranelift".to_owned(), self.version.clone())].into(),
            arguments: flags
                .into_iter()
                .filter_map(|(flag, value)| Some([flag.to_owned(), value?]))
                .flatten()
                .collect(),
            configuration: None,
        }
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error> {
        self.run_varied(programs, Reach::Usual, hurry)
    }

    fn run_varied(
        &self,
        programs: &[&Truth],
        reach: Reach,
        hurry: Option<Duration>,
    ) -> Result<Vec<Execution>, Error> {
        let limits = own_limits(programs, hurry);
        self.with_worker(|worker| {
            programs.iter().map(|truth| self.one(worker, truth, reach, &limits)).collect()
        })
    }

    fn narrowed(&self, truth: &Truth) -> Result<Option<Box<dyn Compiler>>, Error> {
        let narrow = |variant| Box::new(Jit { variants: self.variants.only(variant), ..self.clone() }) as _;
        Ok(self.variants.culprit(self, truth)?.map(narrow))
    }

    fn standalone(&self, truth: &Truth) -> Result<Option<Attachment>, Error> {
        let Some(Variant { setting, form }) = self.variants.culprit(self, truth)? else { return Ok(None) };
        let (settings, Some(module)) = (&self.settings[setting], truth.module_as(form)) else {
            return Ok(None);
        };
        // It runs much faulty code, so it is not one of the pool.
        let mut worker = Worker::new(self.command.clone());
        let run = |example: &Example, limits: &Limits| try_example(&mut worker, example, settings, limits);
        let (module, call, shown) =
            match standalone::minimise(module, &truth.input, Backend::Jit, SHRINKING_CALLS, run)? {
                Some((example, shown)) => {
                    let example = example.without_globals().unwrap_or(example);
                    let call = Call { arguments: example.arguments().to_vec(), expected: example.expected() };
                    (example.module().clone(), shown.ran.then_some(call), shown)
                }
                // A file can hold any module that only has to be compiled.
                None => {
                    let (job, limits) =
                        (Job::new(module, &truth.input).map_err(failure)?, own_limits(&[truth], None));
                    let execution = worker.run_under(&job, settings, &limits).map_err(failure)?;
                    match Shown::of_whole(truth, &execution).filter(|shown| !shown.ran) {
                        Some(shown) => (module.clone(), None, shown),
                        None => return Ok(None),
                    }
                }
            };
        let filetest = Filetest { module, settings: settings.clone(), call };
        let text = worker.print(&filetest).map_err(failure)?;
        let header =
            shown.header(";", &format!("Cranelift {}", self.version), "clif-util test standalone.clif");
        Ok(Some(Attachment { name: "standalone.clif".to_owned(), text: header + &text }))
    }

    fn restart(&self) {
        self.idle().clear();
    }
}
