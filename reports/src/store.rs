//! A campaign's folder: `findings/ID/` for each finding, `campaign.json` and `report.md`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::{Finding, Program, Reported, Summary, markdown};

/// The version of `finding.json` and `campaign.json`.
const FORMAT: u32 = 1;
const RECORD: &str = "finding.json";
const CONFIGURATION: &str = "bigstep.toml";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot {action} {}: {cause}", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("{} is not a finding: {cause}", path.display())]
    Damaged { path: PathBuf, cause: serde_json::Error },
    #[error("{} has format {format}, and this bigstep reads format {FORMAT}", path.display())]
    Newer { path: PathBuf, format: u32 },
}

fn failed(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> StoreError {
    move |cause| StoreError::Io { action, path: path.to_owned(), cause }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    body: T,
}

#[derive(Debug)]
pub struct Store {
    root: PathBuf,
}

impl Store {
    /// Opens a folder for writing, and makes it if need be. Findings already in it stay.
    pub fn create(root: &Path) -> Result<Store, StoreError> {
        let findings = root.join("findings");
        fs::create_dir_all(&findings).map_err(failed("create", &findings))?;
        Ok(Store { root: std::path::absolute(root).map_err(failed("find", root))? })
    }

    /// Writes a finding's folder, which appears whole or not at all.
    pub fn add(&self, finding: Finding) -> Result<Reported, StoreError> {
        let id = finding.id();
        let folder = self.root.join("findings").join(&id);
        let source = |stem: &str| format!("{stem}.{}", finding.language);
        let reported = Reported {
            original: folder.join(source("original")),
            reduced: folder.join(source("reduced")),
            reproduce: reproduction(&folder.join(source("reduced")), &finding),
            duplicates: 0,
            id,
            folder,
            finding: finding.clone(),
        };
        let draft = tempfile::Builder::new()
            .prefix(".draft")
            .tempdir_in(&self.root)
            .map_err(failed("write in", &self.root))?;
        let write = |name: &str, bytes: &[u8]| {
            fs::write(draft.path().join(name), bytes).map_err(failed("write", &reported.folder))
        };
        for (stem, program) in [("original", &finding.original), ("reduced", &finding.reduced)] {
            write(&source(stem), program.text.as_bytes())?;
            write(&format!("{stem}.stdin"), &program.input)?;
        }
        write("expected.txt", finding.expected.stdout.as_bytes())?;
        write("actual.txt", finding.actual.stdout.as_bytes())?;
        write("report.md", markdown::finding(&reported, "#").as_bytes())?;
        if let Some(configuration) = &finding.configuration {
            write(CONFIGURATION, configuration.as_bytes())?;
        }
        write(RECORD, &json(&finding).map_err(failed("write", &reported.folder))?)?;
        // A folder of this name holds the same minimised program, perhaps with its owner's notes beside it.
        if !reported.folder.join(RECORD).exists() {
            fs::rename(draft.path(), &reported.folder).map_err(failed("write", &reported.folder))?;
        }
        Ok(reported)
    }

    /// Writes the campaign's summary, and gives the path of its report.
    pub fn finish(&self, summary: &Summary) -> Result<PathBuf, StoreError> {
        let (record, report) = (self.root.join("campaign.json"), self.root.join("report.md"));
        json(summary).and_then(|bytes| fs::write(&record, bytes)).map_err(failed("write", &record))?;
        fs::write(&report, markdown::campaign(summary)).map_err(failed("write", &report))?;
        Ok(report)
    }

    /// Every finding in or below a folder, in order of path.
    pub fn load(folder: &Path) -> Result<Vec<Finding>, StoreError> {
        if folder.join(RECORD).exists() {
            return Ok(vec![load_finding(folder)?]);
        }
        let mut inner: Vec<PathBuf> = Vec::new();
        for entry in fs::read_dir(folder).map_err(failed("read", folder))? {
            let entry = entry.map_err(failed("read", folder))?;
            let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            if !hidden && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                inner.push(entry.path());
            }
        }
        inner.sort();
        Ok(inner.iter().map(|path| Store::load(path)).collect::<Result<Vec<_>, _>>()?.concat())
    }
}

fn json(body: &impl Serialize) -> io::Result<Vec<u8>> {
    Ok(serde_json::to_vec_pretty(&Versioned { format: FORMAT, body })?)
}

fn reproduction(reduced: &Path, finding: &Finding) -> String {
    let mut words: Vec<String> = vec!["bigstep".into(), "diff".into(), reduced.display().to_string()];
    if finding.configuration.is_some() {
        words.extend(["--config".into(), reduced.with_file_name(CONFIGURATION).display().to_string()]);
    }
    words.extend(finding.arguments.iter().cloned());
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

fn load_finding(folder: &Path) -> Result<Finding, StoreError> {
    let path = folder.join(RECORD);
    let read = |path: &Path| fs::read(path).map_err(failed("read", path));
    let bytes = read(&path)?;
    let damaged = |cause| StoreError::Damaged { path: path.clone(), cause };
    let format = serde_json::from_slice::<Versioned<()>>(&bytes).map_err(damaged)?.format;
    if format != FORMAT {
        return Err(StoreError::Newer { path, format });
    }
    let finding: Finding = serde_json::from_slice(&bytes).map_err(damaged)?;
    let program = |stem: &str| -> Result<Program, StoreError> {
        let text = read(&folder.join(format!("{stem}.{}", finding.language)))?;
        Ok(Program {
            text: String::from_utf8_lossy(&text).into_owned(),
            input: read(&folder.join(format!("{stem}.stdin")))?,
        })
    };
    Ok(Finding { original: program("original")?, reduced: program("reduced")?, ..finding })
}
