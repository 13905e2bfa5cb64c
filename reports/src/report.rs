//! Everything that one page tells of: campaigns, conformance and other steps, set against what was known.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::files::{self, failed};
use crate::stored::FINDINGS;
use crate::{Ambiguity, Finding, Grades, Known, Reported, Step, StoreError, Summary};
use crate::{grades, html, junit, markdown, merge, step, stored};

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Its `findings` are the new ones.
    pub campaign: Option<Summary>,
    /// When the campaign began, in words.
    pub started: Option<String>,
    pub conformance: Vec<Grades>,
    pub steps: Vec<Step>,
    pub ambiguities: Vec<Ambiguity>,
    /// The earlier findings, for the programs of those that are known or fixed.
    pub earlier: Vec<Reported>,
}

impl Report {
    /// The report of one campaign.
    pub fn of(campaign: Summary) -> Report {
        Report { campaign: Some(campaign), ..Report::default() }
    }

    /// Reads what is in and below `folders`. Whatever also fails in `known` is not new.
    pub fn load(folders: &[PathBuf], known: &[PathBuf]) -> Result<Report, StoreError> {
        let mut report = Report::default();
        for folder in folders {
            let has_records = || Ok(!records(std::slice::from_ref(folder))?.is_empty());
            if !stored::campaigns(folder)?.is_empty() {
                report.campaign.get_or_insert_default();
            } else if !has_records()? {
                return Err(StoreError::Empty { path: folder.clone() });
            }
        }
        if let Some(campaign) = &mut report.campaign {
            *campaign = merge(folders)?;
        }
        let paths: Vec<PathBuf> = records(folders)?;
        let graded: Vec<&PathBuf> = paths.iter().filter(|path| ends_in(path, grades::SUFFIX)).collect();
        report.conformance = graded.iter().map(|path| files::read_json(path)).collect::<Result<_, _>>()?;
        let steps = paths.iter().filter(|path| ends_in(path, step::SUFFIX));
        report.steps = steps.map(|path| Step::load(path)).collect::<Result<_, _>>()?;

        for path in records(known)?.iter().filter(|path| ends_in(path, grades::SUFFIX)) {
            let earlier: Grades = files::read_json(path)?;
            report.conformance.iter_mut().for_each(|grades| grades.remember(&earlier));
        }
        for folder in known {
            report.earlier.extend(stored::findings(folder)?);
        }
        report.set_known_aside();
        tell_apart(&mut report.conformance, &graded);
        report.conformance.sort_by(|a, b| (&a.language, &a.compiler).cmp(&(&b.language, &b.compiler)));
        Ok(report)
    }

    fn set_known_aside(&mut self) {
        let Some(Summary { findings, known, fixed, .. }) = &mut self.campaign else { return };
        // A failure that merely looks like a fixed bug is another bug.
        let is_live = |earlier: &&Reported| fixed.iter().all(|fixed| fixed.id != earlier.id);
        let live: Vec<&Finding> = self.earlier.iter().filter(is_live).map(|live| &live.finding).collect();
        findings.retain(|found| {
            let Some(earlier) = live.iter().find(|earlier| found.finding.repeats(earlier)) else {
                return true;
            };
            if known.iter().all(|known| known.id != earlier.id()) {
                known.push(Known::from(*earlier));
            }
            false
        });
    }

    /// The languages that anything here is about.
    pub fn languages(&self) -> BTreeSet<&str> {
        let fuzzed = self.campaign.iter().flat_map(|campaign| campaign.languages.keys());
        let found = self.findings().iter().map(|found| &found.finding.language);
        let graded = self.conformance.iter().map(|grades| &grades.language);
        fuzzed.chain(found).chain(graded).map(String::as_str).collect()
    }

    pub(crate) fn findings(&self) -> &[Reported] {
        self.campaign.as_ref().map_or(&[], |campaign| &campaign.findings)
    }

    pub(crate) fn known(&self) -> &[Known] {
        self.campaign.as_ref().map_or(&[], |campaign| &campaign.known)
    }

    pub(crate) fn fixed(&self) -> &[Known] {
        self.campaign.as_ref().map_or(&[], |campaign| &campaign.fixed)
    }
}

/// Writes `report.html`, `report.md` and `junit.xml` into a folder, and gives the path of the page.
pub fn render(report: &Report, folder: &Path) -> Result<PathBuf, StoreError> {
    fs::create_dir_all(folder).map_err(failed("create", folder))?;
    let write = |name: &str, text: std::io::Result<String>| {
        let path = folder.join(name);
        files::write(&path, text.map_err(failed("write", &path))?.as_bytes()).map(|()| path)
    };
    write("report.md", Ok(markdown::report(report)))?;
    write("junit.xml", junit::report(report).map_err(std::io::Error::other))?;
    write("report.html", html::page(report).map_err(std::io::Error::other))
}

fn ends_in(path: &Path, suffix: &str) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes())
}

/// The stored conformance results and steps in and below some folders, each once.
fn records(folders: &[PathBuf]) -> Result<Vec<PathBuf>, StoreError> {
    let mut found: BTreeSet<PathBuf> = BTreeSet::new();
    let whole = |folder: &PathBuf| folder.canonicalize().map_err(failed("read", folder));
    let mut pending: Vec<PathBuf> = folders.iter().map(whole).collect::<Result<_, _>>()?;
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder).map_err(failed("read", &folder))? {
            let path = entry.map_err(failed("read", &folder))?.path();
            if ends_in(&path, grades::SUFFIX) || ends_in(&path, step::SUFFIX) {
                found.insert(path);
            }
        }
        pending.extend(files::subfolders(&folder)?.into_iter().filter(|inner| !inner.ends_with(FINDINGS)));
    }
    Ok(found.into_iter().collect())
}

/// A whole class may call its compilers `mine`. Such a name gets the part of its folder that the others lack.
fn tell_apart(all: &mut [Grades], paths: &[&PathBuf]) {
    let mut namesakes: BTreeMap<(String, String), Vec<usize>> = BTreeMap::new();
    for (index, grades) in all.iter().enumerate() {
        namesakes.entry((grades.compiler.clone(), grades.language.clone())).or_default().push(index);
    }
    for group in namesakes.values().filter(|group| group.len() > 1) {
        let holds_all = |above: &&Path| group.iter().all(|&index| paths[index].starts_with(above));
        let common = paths[group[0]].ancestors().find(holds_all).unwrap_or(Path::new(""));
        for &index in group {
            let own = paths[index].strip_prefix(common).ok().and_then(Path::parent).unwrap_or(common);
            if own != Path::new("") {
                all[index].compiler = format!("{}: {}", own.display(), all[index].compiler);
            }
        }
    }
}
