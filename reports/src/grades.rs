//! One compiler's conformance results, as they are stored and compared with earlier ones.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{CaseResult, Status, StoreError, Tally, files};

/// How the name of a stored result ends.
pub(crate) const SUFFIX: &str = ".conformance.json";

/// How one compiler did on the cases of one language.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grades {
    pub compiler: String,
    pub language: String,
    /// Why no case could be run, if so.
    pub unusable: Option<String>,
    pub cases: Vec<CaseResult>,
    /// The text of each case that failed, by name.
    pub programs: BTreeMap<String, String>,
    #[serde(skip)]
    earlier: Earlier,
}

/// What was wrong with the same compiler before.
#[derive(Clone, Debug, Default)]
struct Earlier {
    failed: BTreeSet<String>,
    unusable: bool,
}

impl Grades {
    pub fn new(compiler: &str, language: &str) -> Grades {
        Grades { compiler: compiler.to_owned(), language: language.to_owned(), ..Grades::default() }
    }

    /// Writes the results into a folder, in place of any for the same compiler and language.
    pub fn store(&self, folder: &Path) -> Result<PathBuf, StoreError> {
        std::fs::create_dir_all(folder).map_err(files::failed("create", folder))?;
        let path = folder.join(format!("{}.{}{SUFFIX}", file_stem(&self.compiler), self.language));
        files::write_json(&path, self)?;
        Ok(path)
    }

    pub fn tally(&self) -> Tally {
        Tally::of(&self.cases)
    }

    /// Takes what failed in `earlier` as known, if that is about the same compiler.
    pub(crate) fn remember(&mut self, earlier: &Grades) {
        if (&self.compiler, &self.language) == (&earlier.compiler, &earlier.language) {
            self.earlier.failed.extend(earlier.failures().map(|case| case.name.clone()));
            self.earlier.unusable |= earlier.unusable.is_some();
        }
    }

    pub(crate) fn failures(&self) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(|case| case.status == Status::Failed)
    }

    pub(crate) fn failed_before(&self, case: &CaseResult) -> bool {
        self.earlier.failed.contains(&case.name)
    }

    pub(crate) fn new_failures(&self) -> impl Iterator<Item = &CaseResult> {
        self.failures().filter(|case| !self.failed_before(case))
    }

    pub(crate) fn fixed(&self) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(|case| case.status == Status::Passed && self.failed_before(case))
    }

    pub(crate) fn is_newly_unusable(&self) -> bool {
        self.unusable.is_some() && !self.earlier.unusable
    }
}

/// A compiler's name may be a whole command line. One that cannot be a file's name is told apart by a hash.
fn file_stem(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '_' { c } else { '-' };
    let stem: String = name.chars().map(plain).take(60).collect();
    if stem == name && !name.is_empty() {
        return stem;
    }
    format!("{}-{}", stem.trim_matches('-'), crate::digest(name))
}
