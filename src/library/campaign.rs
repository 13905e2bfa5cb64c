//! Setting up and running a campaign in process.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use bigstep_harness::campaign::{self, Options, Shard, Watcher};
use bigstep_harness::probe::{Statuses, probe};
use bigstep_harness::{Bench, Dialect};
use bigstep_reports::{Reported, Store};

use super::hosted::Hosted;
use super::{Error, Outcome, Program, Report};

const DEFAULT_COUNT: u64 = 1_000;

/// The settings of a campaign. They are checked when it is [run](Campaign::run).
#[derive(Clone, Debug)]
#[must_use]
pub struct Campaign {
    language: String,
    profile: String,
    readings: Vec<(String, String)>,
    only: Option<Vec<String>>,
    without: Vec<String>,
    seed: u64,
    count: Option<u64>,
    time: Option<Duration>,
    jobs: Option<NonZeroUsize>,
    out: Option<PathBuf>,
    known: Vec<PathBuf>,
}

impl Campaign {
    /// A campaign on `lang24`, `tiny`, `gamma` or `llang`: 1,000 programs from seed 0, on every core.
    pub fn new(language: impl Into<String>) -> Campaign {
        Campaign {
            language: language.into(),
            profile: "default".to_owned(),
            readings: Vec::new(),
            only: None,
            without: Vec::new(),
            seed: 0,
            count: None,
            time: None,
            jobs: None,
            out: None,
            known: Vec::new(),
        }
    }

    /// Holds the compiler to a set of readings, such as `spec`.
    pub fn profile(self, name: impl Into<String>) -> Campaign {
        Campaign { profile: name.into(), ..self }
    }

    /// Holds the compiler to one option of a reading. Those that nothing pins are inferred from small programs.
    pub fn reading(mut self, id: impl Into<String>, option: impl Into<String>) -> Campaign {
        self.readings.push((id.into(), option.into()));
        self
    }

    /// Keeps programs to these features, also when a later bigstep has more.
    pub fn only(mut self, features: impl IntoIterator<Item = impl Into<String>>) -> Campaign {
        self.only.get_or_insert_default().extend(features.into_iter().map(Into::into));
        self
    }

    /// Keeps these features out of programs.
    pub fn without(mut self, features: impl IntoIterator<Item = impl Into<String>>) -> Campaign {
        self.without.extend(features.into_iter().map(Into::into));
        self
    }

    /// One seed and one version of bigstep give the same programs.
    pub fn seed(self, seed: u64) -> Campaign {
        Campaign { seed, ..self }
    }

    /// Stops after this many programs.
    pub fn count(self, programs: u64) -> Campaign {
        Campaign { count: Some(programs), ..self }
    }

    /// Stops after about this long. Only a [`count`](Campaign::count) that is also given stops it sooner.
    pub fn time(self, time: Duration) -> Campaign {
        Campaign { time: Some(time), ..self }
    }

    /// Calls the compiler from this many threads; 0 means one for each core.
    pub fn jobs(self, threads: usize) -> Campaign {
        Campaign { jobs: NonZeroUsize::new(threads), ..self }
    }

    /// Keeps the findings and the HTML, Markdown and JUnit reports in this folder.
    pub fn out(self, folder: impl Into<PathBuf>) -> Campaign {
        Campaign { out: Some(folder.into()), ..self }
    }

    /// Does not report again the bugs that an earlier campaign left in this folder.
    pub fn known(mut self, folder: impl Into<PathBuf>) -> Campaign {
        self.known.push(folder.into());
        self
    }

    /// Runs the campaign. `compiler` compiles and runs one program, on a thread with a large stack.
    ///
    /// It has to return: nothing can stop a function that loops for ever, so give compiled code a limit on its
    /// steps. A panic in it is a finding. To catch that, the first campaign wraps the process's panic hook.
    pub fn run(&self, compiler: impl Fn(&Program) -> Outcome + Sync) -> Result<Report, Error> {
        let threads = rayon::ThreadPoolBuilder::new().stack_size(bigstep_kernel::Bounds::get().stack_bytes());
        let pool = threads.num_threads(self.jobs.map_or(0, usize::from)).build();
        pool.map_err(Into::into)
            .and_then(|pool| pool.install(|| self.test(&Hosted(&compiler))))
            .map_err(Error)
    }

    fn test(&self, compiler: &Hosted<'_>) -> Result<Report> {
        let known: Vec<Vec<bigstep_reports::Finding>> =
            self.known.iter().map(|folder| Store::load(folder)).collect::<Result<_, _>>()?;
        let mut bench = Bench::new(self.dialect()?, compiler)?;
        probe(&mut bench, Statuses::AsConfigured)?;
        let options = Options {
            seed: self.seed,
            size: None,
            time: self.time,
            count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
            shard: Shard::default(),
            known: known.concat(),
        };
        let scratch;
        let store = Store::create(match &self.out {
            Some(folder) => folder,
            None => {
                scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
                scratch.path()
            }
        })?;
        let summary = campaign::run(&[vec![bench]], &options, &store, &Silent)?;
        if self.out.is_some() {
            store.finish(&summary)?;
        }
        Ok(Report::new(summary))
    }

    fn dialect(&self) -> Result<Dialect> {
        let language = bigstep_registry::find(&self.language).with_context(|| {
            let names: Vec<&str> =
                bigstep_registry::LANGUAGES.iter().map(|known| known.info().name).collect();
            format!("there is no language `{}`; the languages are {}", self.language, names.join(", "))
        })?;
        let readings = self.readings.iter().map(|(id, option)| (id.as_str(), option.as_str()));
        let dialect = Dialect::new(language, &self.profile, readings)?;
        let mut without: Vec<String> = self.without.clone();
        if let Some(only) = &self.only {
            // This refuses a misspelt name, which would otherwise leave its feature untested.
            dialect.clone().foreign(only)?;
            let names = language.generator().features().iter().map(|feature| feature.name.to_owned());
            without.extend(names.filter(|name| !only.contains(name)));
        }
        Ok(dialect.foreign(&without)?)
    }
}

struct Silent;

impl Watcher for Silent {
    fn progress(&self, _: &str, _: u64, _: usize, _: &str) {}

    fn found(&self, _: &Reported) {}
}
