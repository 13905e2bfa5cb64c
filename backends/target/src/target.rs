//! The description of one compiler.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use bigstep_process::Limits;
use serde::{Deserialize, Serialize};

use crate::patterns::Patterns;
use crate::{Error, workspace};

/// The fields that a file may set.
pub(crate) const KEYS: &[&str] = &[
    "lang",
    "compile",
    "run",
    "config_dir",
    "cwd",
    "env",
    "compile_timeout",
    "run_timeout",
    "memory_mb",
    "rejected",
    "crash_pattern",
    "reject_pattern",
    "run_failure_pattern",
    "compare_status",
    "banner",
    "profile",
    "readings",
    "without",
    "probed",
];

/// `docs/configuration.md` describes each key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Target {
    pub name: String,
    /// Where relative paths are found: the configuration's folder, or the current one for `--exec`.
    pub config_dir: PathBuf,
    pub lang: Option<String>,
    pub compile: Option<Vec<String>>,
    pub run: Option<Vec<String>>,
    pub cwd: Option<String>,
    pub env: BTreeMap<String, String>,
    /// In seconds.
    pub compile_timeout: f64,
    pub run_timeout: f64,
    pub memory_mb: u64,
    /// The statuses of `compile` that mean that the program is ill-formed.
    pub rejected: Vec<u8>,
    pub crash_pattern: Option<String>,
    pub reject_pattern: Option<String>,
    pub run_failure_pattern: Option<String>,
    pub compare_status: bool,
    pub banner: Vec<String>,
    pub profile: Option<String>,
    /// From a reading's id to the name of an option.
    pub readings: BTreeMap<String, String>,
    /// The names of the features that it lacks.
    pub without: Vec<String>,
    pub probed: bool,
}

impl Default for Target {
    fn default() -> Target {
        let limits = Limits::default();
        Target {
            name: String::new(),
            config_dir: PathBuf::new(),
            lang: None,
            compile: None,
            run: None,
            cwd: None,
            env: BTreeMap::new(),
            compile_timeout: limits.compile.as_secs_f64(),
            run_timeout: limits.run.as_secs_f64(),
            memory_mb: limits.memory >> 20,
            rejected: vec![1],
            crash_pattern: None,
            reject_pattern: None,
            run_failure_pattern: None,
            compare_status: false,
            banner: Vec::new(),
            profile: None,
            readings: BTreeMap::new(),
            without: Vec::new(),
            probed: false,
        }
    }
}

impl Target {
    /// One command that compiles and runs `{src}`, split into words as a shell would split it.
    pub fn exec(command_line: &str) -> Result<Target, Error> {
        let mut target =
            Target { name: "exec".into(), config_dir: std::env::current_dir()?, ..Target::default() };
        let words = shlex::split(command_line).ok_or_else(|| target.invalid("a quotation is not closed"))?;
        let operator =
            words.iter().find(|word| matches!(word.as_str(), "&&" | "||" | "|" | ";" | "<" | ">" | "2>&1"));
        if let Some(operator) = operator {
            return Err(target.invalid(format!(
                "`{operator}` needs a shell, and there is none; put the commands in a script"
            )));
        }
        let names_source = words.iter().any(|word| workspace::has_placeholder(word));
        target.run = Some(words);
        target.validate()?;
        if !names_source {
            return Err(target.invalid("the command must say where the source file goes, with `{src}`"));
        }
        Ok(target)
    }

    /// Whether one command both compiles and runs, so that its status may be either's.
    pub fn is_single_command(&self) -> bool {
        self.compile.is_none() || self.run.is_none()
    }

    /// The commands as one would type them, placeholders and all.
    pub fn describe(&self) -> String {
        let quote = |word: &String| {
            let plain =
                !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "{}_-+=.,:/@%".contains(c));
            if plain { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
        };
        let line = |(_, words): (_, &[String])| words.iter().map(quote).collect::<Vec<_>>().join(" ");
        self.commands().map(line).collect::<Vec<_>>().join(" && ")
    }

    /// A `bigstep.toml` that describes this target alone, wherever it is put. `None` if a path is not UTF-8.
    pub fn to_toml(&self) -> Option<String> {
        let mut table = toml::Table::try_from(self).ok()?;
        table.retain(|key, _| KEYS.contains(&key));
        toml::to_string(&BTreeMap::from([("target", BTreeMap::from([(&self.name, table)]))])).ok()
    }

    pub fn limits(&self) -> Limits {
        let seconds = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Limits {
            compile: seconds(self.compile_timeout),
            run: seconds(self.run_timeout),
            memory: self.memory_mb.saturating_mul(1 << 20),
            ..Limits::default()
        }
    }

    /// Each command that is present, after its key.
    fn commands(&self) -> impl Iterator<Item = (&str, &[String])> {
        [("compile", &self.compile), ("run", &self.run)]
            .into_iter()
            .filter_map(|(key, words)| Some((key, words.as_deref()?)))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.commands().next().is_none() {
            return Err(self.invalid("it needs `compile`, `run` or both"));
        }
        if let Some((key, _)) = self.commands().find(|(_, words)| words.first().is_none_or(String::is_empty))
        {
            return Err(self.invalid(format!("the `{key}` command is empty")));
        }
        let amounts = [
            ("compile_timeout", self.compile_timeout),
            ("run_timeout", self.run_timeout),
            ("memory_mb", self.memory_mb as f64),
        ];
        if let Some((key, _)) = amounts.iter().find(|(_, amount)| !amount.is_finite() || *amount <= 0.0) {
            return Err(self.invalid(format!("`{key}` must be a positive number")));
        }
        if self.rejected.contains(&0) {
            return Err(self.invalid("`rejected` cannot hold 0, which means success; use `reject_pattern`"));
        }
        let mut templates =
            self.commands().flat_map(|(_, words)| words).chain(&self.cwd).chain(self.env.values());
        templates
            .try_for_each(|template| workspace::check_placeholders(template))
            .map_err(|why| self.invalid(why))?;
        Patterns::of(self).map(drop)
    }

    pub(crate) fn invalid(&self, problem: impl Into<String>) -> Error {
        Error::Target { name: self.name.clone(), problem: problem.into() }
    }
}
