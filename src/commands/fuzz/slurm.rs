//! Running a campaign's shards as a Slurm job array.
//!
//! Every task runs `bigstep fuzz --resume` in a folder of its own, so Slurm may stop and requeue it at any
//! moment. The array is known by a name made from the campaign's folder, so no job number needs storing.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use bigstep_process::interrupted;
use bigstep_reports::{Shard, Store, Summary, campaigns, digest, merge, shell_words};

use super::invocation::Invocation;
use crate::output::note;

/// A shard that ends unfinished, as at a time limit, is submitted this often in all.
const SUBMISSIONS: usize = 3;
/// The queue is asked less and less often, up to this, since everyone on the cluster shares its controller.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A controller may be away for a while, so this many questions in a row may go unanswered.
const PATIENCE: usize = 10;
const LOG_LINES: usize = 5;

pub(super) struct Array<'a> {
    store: &'a Store,
    shards: u64,
    name: String,
}

impl<'a> Array<'a> {
    pub(super) fn new(store: &'a Store, shards: u64) -> Array<'a> {
        Array { store, shards, name: format!("bigstep-{}", digest(&store.root().display().to_string())) }
    }

    fn home(&self) -> PathBuf {
        self.store.root().join("shards")
    }

    fn folder(&self, index: u64) -> PathBuf {
        self.home().join(index.to_string())
    }

    /// Makes way for a new campaign in the shards' folders.
    pub(super) fn forget(&self) -> Result<()> {
        ensure!(
            !self.is_queued()?,
            "Slurm still has the shards of this folder's last campaign: add --resume, or run `scancel --name {}`",
            self.name
        );
        let mut used = (0..self.shards).map(|index| self.folder(index)).filter(|folder| folder.exists());
        Ok(used.try_for_each(|folder| Store::create(&folder)?.forget())?)
    }

    /// Sees the shards to their end, and merges them.
    pub(super) fn run(&self, invocation: &Invocation) -> Result<Summary> {
        std::fs::create_dir_all(self.home())
            .with_context(|| format!("cannot create {}", self.home().display()))?;
        self.wait()?;
        for _ in 0..SUBMISSIONS {
            let unfinished = self.unfinished()?;
            if unfinished.is_empty() || interrupted() {
                break;
            }
            self.submit(invocation, &unfinished)?;
            self.wait()?;
        }
        let unfinished = self.unfinished()?;
        if let Some(index) = unfinished.first().filter(|_| !interrupted()) {
            let path = self.home().join(format!("{index}.log"));
            let log = std::fs::read(&path).unwrap_or_default();
            let log = String::from_utf8_lossy(&log);
            let lines: Vec<&str> = log.lines().collect();
            let tail = lines[lines.len().saturating_sub(LOG_LINES)..].join("\n");
            note(&format!("Shard {index} did not finish. {} ends:\n{tail}", path.display()));
        }
        let folders: Vec<PathBuf> =
            (0..self.shards).map(|index| self.folder(index)).filter(|folder| folder.exists()).collect();
        let mut summary = merge(&folders)?;
        summary.missing_shards = unfinished.iter().map(|&index| Shard { index, of: self.shards }).collect();
        summary.interrupted = interrupted();
        self.store.adopt(&mut summary)?;
        Ok(summary)
    }

    fn unfinished(&self) -> Result<Vec<u64>> {
        let mut unfinished: Vec<u64> = Vec::new();
        for index in 0..self.shards {
            let folder = self.folder(index);
            let runs = if folder.exists() { campaigns(&folder)? } else { Vec::new() };
            if !runs.iter().any(|run| {
                run.shard == Shard { index, of: self.shards } && !run.interrupted && !run.campaign.is_empty()
            }) {
                unfinished.push(index);
            }
        }
        Ok(unfinished)
    }

    fn submit(&self, invocation: &Invocation, indices: &[u64]) -> Result<()> {
        let mut words =
            vec![std::env::current_exe()?.display().to_string(), "fuzz".into(), "--resume".into()];
        words.extend(invocation.words(&["slurm", "sbatch", "jobs"]));
        let (home, task) = (self.home().display().to_string(), "\"$SLURM_ARRAY_TASK_ID\"");
        let script = format!(
            "exec {} --shard {task}/{} --out {}/{task} --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"",
            shell_words(&words),
            self.shards,
            shell_words(std::slice::from_ref(&home)),
        );
        let own = invocation.value("sbatch").unwrap_or_default();
        let mut arguments = vec![format!("--cpus-per-task={}", invocation.value("jobs").unwrap_or("1"))];
        arguments.extend(["--requeue".into(), "--open-mode=append".into()]);
        arguments.push(format!("--array={}", ranges(indices)));
        arguments
            .extend(shlex::split(own).with_context(|| format!("--sbatch has an unclosed quote: {own}"))?);
        arguments.extend([
            format!("--job-name={}", self.name),
            format!("--output={}/%a.log", home.replace('%', "%%")),
        ]);
        arguments.extend(["--parsable".into(), format!("--wrap={script}")]);
        let job = ask("sbatch", &arguments)?;
        note(&format!("Submitted {} of {} shards as Slurm job {}.", indices.len(), self.shards, job.trim()));
        Ok(())
    }

    fn is_queued(&self) -> Result<bool> {
        let arguments =
            ["--me".into(), "--noheader".into(), "--format=%i".into(), format!("--name={}", self.name)];
        Ok(!ask("squeue", &arguments)?.trim().is_empty())
    }

    /// Waits until the queue has none of the shards. Ctrl-C cancels them, which makes each save its state.
    fn wait(&self) -> Result<()> {
        let (start, mut unanswered, mut cancelled) = (Instant::now(), 0, false);
        loop {
            match self.is_queued() {
                Ok(false) => return Ok(()),
                Ok(true) => unanswered = 0,
                Err(cause) if unanswered == PATIENCE => {
                    return Err(cause.context("the shards may still run; --resume waits for them"));
                }
                Err(_) => unanswered += 1,
            }
            let next = Instant::now() + (start.elapsed() / 20).clamp(Duration::from_secs(1), LONGEST_PAUSE);
            while Instant::now() < next && interrupted() == cancelled {
                std::thread::sleep(Duration::from_millis(100));
            }
            if interrupted() && !cancelled {
                ask("scancel", &["--me".into(), format!("--name={}", self.name)])?;
                cancelled = true;
            }
        }
    }
}

/// Sorted numbers in Slurm's notation, such as `0-2,5`.
fn ranges(indices: &[u64]) -> String {
    let range = |run: &[u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<String>>().join(",")
}

/// What one of Slurm's commands prints.
fn ask(program: &str, arguments: &[String]) -> Result<String> {
    let output = Command::new(program)
        .args(arguments)
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("--slurm needs Slurm's `{program}`, which cannot be run"))?;
    if !output.status.success() {
        bail!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn neighbouring_shards_make_a_range() {
        assert_eq!(super::ranges(&[0, 1, 2, 5, 7, 8]), "0-2,5,7-8");
    }
}
