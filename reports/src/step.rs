//! A command of a nightly run whose result is only a status and a log, such as the proofs.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{StoreError, files};

/// How the name of a step's record ends. Its log is beside it, with `log` for `json`.
pub(crate) const SUFFIX: &str = ".step.json";
/// How much of the end of a log is kept.
const TAIL_BYTES: u64 = 1 << 14;
const TAIL_LINES: usize = 80;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    pub name: String,
    /// The command's exit status, or `None` if it was started and never ended.
    pub status: Option<i32>,
    #[serde(default)]
    pub seconds: u64,
    /// The last lines that it printed.
    #[serde(skip)]
    pub log: String,
}

impl Step {
    pub(crate) fn load(path: &Path) -> Result<Step, StoreError> {
        let log_path = path.with_extension("log");
        let log = match tail(&log_path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => String::new(),
            other => other.map_err(files::failed("read", &log_path))?,
        };
        Ok(Step { log, ..files::read_json(path)? })
    }

    pub(crate) fn passed(&self) -> bool {
        self.status == Some(0)
    }

    pub(crate) fn result(&self) -> String {
        match self.status {
            Some(0) => "passed".to_owned(),
            Some(status) => format!("failed with status {status}"),
            None => "did not finish".to_owned(),
        }
    }
}

fn tail(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    let mut bytes: Vec<u8> = Vec::new();
    file.take(TAIL_BYTES).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();
    Ok(lines[lines.len().saturating_sub(TAIL_LINES)..].join("\n"))
}
