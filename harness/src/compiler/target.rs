//! Someone else's compiler.

use std::path::Path;
use std::time::Duration;

use bigstep_process::Execution;
use bigstep_reports::Backend;
use bigstep_target::Target;

use super::{Compiler, Identity, Traits, failure, hurried};
use crate::{Error, Truth};

pub struct Foreign {
    target: Target,
    /// The argument of `--exec`, if that is where the target came from.
    line: Option<String>,
}

impl Foreign {
    pub fn exec(line: &str) -> Result<Foreign, Error> {
        Ok(Foreign { target: Target::exec(line).map_err(failure)?, line: Some(line.to_owned()) })
    }

    pub fn described(target: Target) -> Foreign {
        Foreign { target, line: None }
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    fn one(&self, truth: &Truth, hurry: Option<Duration>) -> Result<Execution, Error> {
        // Compilers build names from the file's, so it is plain whatever the user's file is called.
        let name = |index: usize, path: &str| {
            let stem = if truth.source.files().len() == 1 { None } else { Path::new(path).file_stem() };
            let stem = stem.map_or("program".to_owned(), |stem| stem.to_string_lossy().into_owned());
            let taken = truth
                .source
                .files()
                .take(index)
                .any(|(other, _)| Path::new(other).file_stem() == Path::new(path).file_stem());
            format!(
                "{stem}{}.{}",
                if taken { index.to_string() } else { String::new() },
                truth.language().name
            )
        };
        let names: Vec<String> =
            truth.source.files().enumerate().map(|(index, (path, _))| name(index, path)).collect();
        let files: Vec<(&str, &str)> = names
            .iter()
            .zip(truth.source.files())
            .map(|(name, (_, span))| (name.as_str(), truth.source.slice(span)))
            .collect();
        let mut limits = hurried(self.target.limits(), hurry);
        limits.output = super::output_limit(&[truth]);
        self.target.run_within(&files, &truth.input, &limits).map_err(failure)
    }
}

impl Compiler for Foreign {
    fn traits(&self) -> Traits {
        let (compares_status, compiles_first) =
            (self.target.compare_status, !self.target.is_single_command());
        Traits { backend: Backend::Target, batch: 1, compares_status, compiles_first }
    }

    fn identity(&self) -> Identity {
        let (flag, value) =
            self.line.as_ref().map_or(("--target", &self.target.name), |line| ("--exec", line));
        Identity {
            tools: [("target".to_owned(), self.target.describe())].into(),
            arguments: vec![flag.to_owned(), value.clone()],
            configuration: self.line.is_none().then(|| self.target.to_toml()).flatten(),
        }
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error> {
        programs.iter().map(|truth| self.one(truth, hurry)).collect()
    }
}
