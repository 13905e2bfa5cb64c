//! A campaign's folder, which one process at a time may write.
//!
//! A finding is first written to `.drafts/`. The checkpoint that lists it comes next, and only then does it
//! move to `findings/`. So wherever a campaign is killed, its checkpoint and its findings can be made to agree.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::{self, failed};
use crate::stored::{self, CAMPAIGN, FINDINGS, RECORD};
use crate::{Finding, Report, Reported, StoreError, Summary, render};

const CHECKPOINT: &str = "checkpoint.json";
const INVOCATION: &str = "command.json";
const DRAFTS: &str = ".drafts";

/// A campaign's figures and findings so far, and what else its runner needs in order to go on.
#[derive(Serialize, Deserialize)]
struct Checkpoint<S, T> {
    summary: S,
    state: T,
}

#[derive(Debug)]
pub struct Store {
    root: PathBuf,
    /// The system releases it when this process ends, however that happens.
    _lock: File,
}

impl Store {
    /// Opens a folder for writing, and makes it if need be. Findings already in it stay.
    pub fn create(root: &Path) -> Result<Store, StoreError> {
        let (findings, path) = (root.join(FINDINGS), root.join(".lock"));
        fs::create_dir_all(&findings).map_err(failed("create", &findings))?;
        let lock = File::create(&path).map_err(failed("create", &path))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(StoreError::Busy { path: root.to_owned() }),
            Err(TryLockError::Error(cause)) => return Err(failed("lock", &path)(cause)),
        }
        Ok(Store { root: std::path::absolute(root).map_err(failed("find", root))?, _lock: lock })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Writes a finding's folder, which appears whole or not at all.
    pub fn add(&self, finding: Finding) -> Result<Reported, StoreError> {
        let reported = self.draft(finding)?;
        self.publish(&reported)?;
        Ok(reported)
    }

    /// Writes a finding's folder, which appears once a summary that lists it is saved.
    pub fn draft(&self, finding: Finding) -> Result<Reported, StoreError> {
        let mut folder = self.root.join(FINDINGS).join(finding.id());
        // Two compilers may fail on the same minimised program.
        if stored::finding(&folder).is_ok_and(|there| there.finding.compiler() != finding.compiler()) {
            folder.set_file_name(format!("{}-{}", finding.id(), crate::digest(&finding.compiler())));
        }
        let reported = Reported::at(folder, finding);
        let draft = self.draft_of(&reported);
        fs::create_dir_all(&draft).map_err(failed("create", &draft))?;
        reported.files().iter().try_for_each(|(name, bytes)| files::write(&draft.join(name), bytes))?;
        files::write_json(&draft.join(RECORD), &reported.finding)?;
        Ok(reported)
    }

    fn draft_of(&self, reported: &Reported) -> PathBuf {
        self.root.join(DRAFTS).join(reported.folder_name())
    }

    fn publish(&self, reported: &Reported) -> Result<(), StoreError> {
        let draft = self.draft_of(reported);
        let folder = self.root.join(FINDINGS).join(reported.folder_name());
        if !draft.exists() {
            Ok(())
        } else if folder.join(RECORD).exists() {
            // It holds the same minimised program, perhaps with its owner's notes beside it.
            fs::remove_dir_all(&draft).map_err(failed("remove", &draft))
        } else {
            fs::rename(&draft, &folder).map_err(failed("write", &folder))
        }
    }

    /// Takes back a finding that has given way to a smaller one. If its owner has added a file, it stays.
    pub fn withdraw(&self, name: &str) -> Result<(), StoreError> {
        let folder = self.root.join(FINDINGS).join(Path::new(name).file_name().unwrap_or_default());
        let Ok(reported) = stored::finding(&folder) else { return Ok(()) };
        let entries = fs::read_dir(&folder).map_err(failed("read", &folder))?.count();
        if reported.finding.minimal || entries > reported.files().len() + 1 {
            return Ok(());
        }
        let aside = self.root.join(DRAFTS).join(".withdrawn");
        fs::create_dir_all(&aside)
            .and_then(|()| fs::rename(&folder, &aside))
            .and_then(|()| fs::remove_dir_all(&aside))
            .map_err(failed("remove", &folder))
    }

    /// Records a point from which the campaign can go on, and makes the summary's new findings appear.
    pub fn checkpoint(&self, summary: &Summary, state: &impl Serialize) -> Result<(), StoreError> {
        files::write_json(&self.root.join(CHECKPOINT), &Checkpoint { summary, state })?;
        self.save(summary)
    }

    fn save(&self, summary: &Summary) -> Result<(), StoreError> {
        summary.findings.iter().try_for_each(|reported| self.publish(reported))?;
        files::write_json(&self.root.join(CAMPAIGN), summary)
    }

    /// The last checkpoint, if there is one. Findings that were drafted after it will be found again.
    pub fn resume<T: DeserializeOwned>(&self) -> Result<Option<(Summary, T)>, StoreError> {
        let path = self.root.join(CHECKPOINT);
        if !path.exists() {
            return Ok(None);
        }
        let Checkpoint::<Summary, T> { mut summary, state } = files::read_json(&path)?;
        summary.findings.iter().try_for_each(|reported| self.publish(reported))?;
        self.remove(DRAFTS)?;
        stored::attach(&mut summary, &self.root)?;
        Ok(Some((summary, state)))
    }

    /// Keeps how the campaign was started.
    pub fn record_invocation(&self, invocation: &impl Serialize) -> Result<(), StoreError> {
        files::write_json(&self.root.join(INVOCATION), invocation)
    }

    /// How the campaign in a folder was started, if that was kept.
    pub fn invocation<T: DeserializeOwned>(root: &Path) -> Result<Option<T>, StoreError> {
        let path = root.join(INVOCATION);
        path.exists().then(|| files::read_json(&path)).transpose()
    }

    /// Makes way for a new campaign. The findings of the last one stay.
    pub fn forget(&self) -> Result<(), StoreError> {
        // A damaged checkpoint must not keep a new campaign from starting.
        let _ = self.resume::<serde::de::IgnoredAny>();
        [INVOCATION, CHECKPOINT, CAMPAIGN, DRAFTS].into_iter().try_for_each(|name| self.remove(name))
    }

    fn remove(&self, name: &str) -> Result<(), StoreError> {
        let path = self.root.join(name);
        match if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) } {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(failed("remove", &path)(cause)),
            _ => Ok(()),
        }
    }

    /// Copies a merged summary's findings into this folder, and points the summary at the copies.
    pub fn adopt(&self, summary: &mut Summary) -> Result<(), StoreError> {
        for reported in &mut summary.findings {
            *reported = Reported { duplicates: reported.duplicates, ..self.add(reported.finding.clone())? };
        }
        Ok(())
    }

    /// Writes the campaign's summary, and gives the path of its report.
    pub fn finish(&self, summary: &Summary) -> Result<PathBuf, StoreError> {
        self.finish_with(&Report::of(summary.clone()))?;
        Ok(self.root.join("report.md"))
    }

    /// As `finish`, for a report that has more in it than the summary. Gives the path of the HTML page.
    pub fn finish_with(&self, report: &Report) -> Result<PathBuf, StoreError> {
        report.campaign.iter().try_for_each(|summary| self.save(summary))?;
        self.remove(DRAFTS)?;
        render(report, &self.root)
    }

    /// Every finding in or below a folder, in order of path.
    pub fn load(folder: &Path) -> Result<Vec<Finding>, StoreError> {
        Ok(stored::findings(folder)?.into_iter().map(|reported| reported.finding).collect())
    }
}
