//! The flags that a campaign was started with, kept in its folder for `--resume` and passed on to shards.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bigstep_reports::{Store, shell_words};
use clap::parser::ValueSource;
use clap::{Args, CommandFactory, FromArgMatches};
use serde::{Deserialize, Serialize};

use super::Arguments;

/// Flags that say how a campaign is run, and not which one it is.
const INCIDENTAL: [&str; 5] = ["resume", "out", "jobs", "json", "sbatch"];

#[derive(Serialize, Deserialize)]
pub(super) struct Invocation {
    /// Where relative paths start.
    directory: PathBuf,
    /// Each flag's long name and value.
    flags: Vec<(String, String)>,
}

impl Invocation {
    /// The command line of this process.
    pub(super) fn present() -> Result<Invocation> {
        let mut command = crate::Arguments::command();
        let matches = command.try_get_matches_from_mut(std::env::args_os())?;
        let (name, matches) = matches.subcommand().context("no command was given")?;
        let mut flags: Vec<(String, String)> = Vec::new();
        for argument in command.find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments) {
            let id = argument.get_id().as_str();
            let given = matches.ids().any(|used| used == id)
                && matches.value_source(id) == Some(ValueSource::CommandLine);
            let Some(long) =
                argument.get_long().filter(|long| given && !["resume", "out", "json"].contains(long))
            else {
                continue;
            };
            for value in matches.get_raw(id).into_iter().flatten() {
                let value = if argument.get_action().takes_values() {
                    value.display().to_string()
                } else {
                    String::new()
                };
                flags.push((long.to_owned(), value));
            }
        }
        let directory = std::env::current_dir()?.display().to_string().into();
        Ok(Invocation { directory, flags })
    }

    /// With no flag that describes a campaign, this becomes the stored one. Else it takes only its seed.
    pub(super) fn resuming(mut self, out: &Path) -> Result<Invocation> {
        let Some(stored) = Store::invocation::<Invocation>(out)? else {
            crate::output::note(&format!(
                "There is no campaign to resume in {}, so one starts.",
                out.display()
            ));
            return Ok(self);
        };
        let bare = self.flags.iter().all(|(name, _)| INCIDENTAL.contains(&name.as_str()));
        let inherited: Vec<(String, String)> = stored
            .flags
            .into_iter()
            .filter(|(name, _)| (bare || name == "seed") && self.value(name).is_none())
            .collect();
        self.flags.extend(inherited);
        if bare && stored.directory.is_dir() {
            std::env::set_current_dir(&stored.directory)?;
            self.directory = stored.directory;
        }
        Ok(self)
    }

    /// Makes the folder this campaign's. Unless one is resumed, `clear` and the store forget the last.
    pub(super) fn claim(
        &self,
        store: &Store,
        resume: bool,
        clear: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        match if resume { Store::invocation::<Invocation>(store.root())? } else { None } {
            Some(stored) => {
                // A checkpoint refuses flags that mean another campaign. A job array has none of its own.
                let (then, now) = (stored.value("slurm"), self.value("slurm"));
                let same = then == now
                    && (now.is_none()
                        || stored.words(&INCIDENTAL).iter().all(|word| self.words(&[]).contains(word)));
                let flags = shell_words(&stored.words(&INCIDENTAL));
                ensure!(
                    same,
                    "the campaign in this folder has {flags}; to start a new one, leave out --resume"
                );
                Ok(())
            }
            None => {
                clear()?;
                store.forget()?;
                Ok(store.record_invocation(self)?)
            }
        }
    }

    pub(super) fn value(&self, flag: &str) -> Option<&str> {
        self.flags.iter().find(|(name, _)| name == flag).map(|(_, value)| value.as_str())
    }

    /// Fixes the seed, unless it has been chosen.
    pub(super) fn seeded(mut self, seed: u64) -> Invocation {
        if self.value("seed").is_none() {
            self.flags.push(("seed".to_owned(), seed.to_string()));
        }
        self
    }

    pub(super) fn words(&self, without: &[&str]) -> Vec<String> {
        let word = |(name, value): &(String, String)| match value.is_empty() {
            true => format!("--{name}"),
            false => format!("--{name}={value}"),
        };
        self.flags.iter().filter(|(name, _)| !without.contains(&name.as_str())).map(word).collect()
    }

    pub(super) fn arguments(&self) -> Result<Arguments> {
        let command = Arguments::augment_args(clap::Command::new("bigstep fuzz").no_binary_name(true));
        Ok(Arguments::from_arg_matches(&command.try_get_matches_from(self.words(&[]))?)?)
    }
}
