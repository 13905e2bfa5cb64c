//! Files that are written whole or not at all, and JSON that carries its format's version.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The version of every JSON file. A key may be added, with a default, without raising it.
const FORMAT: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot {action} {}: {cause}", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: serde_json::Error },
    #[error("{} has format {format}, and this bigstep reads format {FORMAT}", path.display())]
    Newer { path: PathBuf, format: u32 },
    #[error("another campaign is running in {}; give this one its own --out", path.display())]
    Busy { path: PathBuf },
    #[error("{} holds no campaign and no conformance results", path.display())]
    Empty { path: PathBuf },
}

pub(crate) fn failed(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> StoreError {
    move |cause| StoreError::Io { action, path: path.to_owned(), cause }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    body: T,
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, StoreError> {
    fs::read(path).map_err(failed("read", path))
}

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, StoreError> {
    let bytes = read(path)?;
    let damaged = |cause| StoreError::Damaged { path: path.to_owned(), cause };
    match serde_json::from_slice::<Versioned<()>>(&bytes).map_err(damaged)?.format {
        FORMAT => serde_json::from_slice(&bytes).map_err(damaged),
        format => Err(StoreError::Newer { path: path.to_owned(), format }),
    }
}

pub(crate) fn write_json(path: &Path, body: &impl Serialize) -> Result<(), StoreError> {
    let bytes = serde_json::to_vec_pretty(&Versioned { format: FORMAT, body });
    write(path, &bytes.map_err(io::Error::from).map_err(failed("write", path))?)
}

/// Makes or replaces a file. Whatever happens meanwhile, the path has either its old bytes or all the new.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), StoreError> {
    let draft = path.with_file_name(format!(".{}.new", path.file_name().unwrap_or_default().display()));
    let written = File::create(&draft).and_then(|mut file| {
        file.write_all(bytes)?;
        file.sync_data()?;
        fs::rename(&draft, path)
    });
    if written.is_err() {
        // On a full disk, the space is worth having back. The first error is the one to report.
        let _ = fs::remove_file(&draft);
    }
    written.map_err(failed("write", path))
}

/// The folders in a folder, in order of name, but for hidden ones.
pub(crate) fn subfolders(folder: &Path) -> Result<Vec<PathBuf>, StoreError> {
    let mut inner: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(folder).map_err(failed("read", folder))? {
        let entry = entry.map_err(failed("read", folder))?;
        let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !hidden && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            inner.push(entry.path());
        }
    }
    inner.sort();
    Ok(inner)
}
