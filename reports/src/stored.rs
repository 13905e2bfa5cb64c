//! A finding's folder, and reading findings and campaigns back from wherever they have been moved.

use std::path::{Path, PathBuf};

use crate::files::{self, failed};
use crate::{Finding, Program, Reported, StoreError, Summary, markdown};

pub(crate) const RECORD: &str = "finding.json";
pub(crate) const CAMPAIGN: &str = "campaign.json";
pub(crate) const FINDINGS: &str = "findings";
const CONFIGURATION: &str = "bigstep.toml";

/// Words as one line that a shell splits into them again.
pub fn shell_words(words: &[String]) -> String {
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

impl Reported {
    pub(crate) fn at(folder: PathBuf, finding: Finding) -> Reported {
        let source = |stem: &str| folder.join(format!("{stem}.{}", finding.language));
        let (original, reduced) = (source("original"), source("reduced"));
        let mut words: Vec<String> = vec!["bigstep".into(), "diff".into(), reduced.display().to_string()];
        words.extend(arguments(&folder, &finding));
        let reproduce = shell_words(&words);
        Reported { id: finding.id(), original, reduced, reproduce, duplicates: 0, folder, finding }
    }

    /// Its folder's name: its id, and more if another compiler has the same finding there.
    pub fn folder_name(&self) -> String {
        self.folder.file_name().unwrap_or_default().display().to_string()
    }

    /// The arguments that select the finding's compiler and readings.
    pub fn arguments(&self) -> Vec<String> {
        arguments(&self.folder, &self.finding)
    }

    /// The names and contents of its folder's files, but for the record.
    pub(crate) fn files(&self) -> Vec<(String, Vec<u8>)> {
        let finding = &self.finding;
        let mut files: Vec<(String, Vec<u8>)> = vec![
            ("expected.txt".into(), finding.expected.stdout.clone().into()),
            ("actual.txt".into(), finding.actual.stdout.clone().into()),
            ("report.md".into(), markdown::finding(self, "#").into()),
        ];
        for (stem, program) in [("original", &finding.original), ("reduced", &finding.reduced)] {
            files.push((format!("{stem}.{}", finding.language), program.text.clone().into()));
            files.push((format!("{stem}.stdin"), program.input.clone()));
        }
        files.extend(finding.configuration.iter().map(|text| (CONFIGURATION.into(), text.clone().into())));
        files.extend(finding.attachments.iter().map(|file| (file.name.clone(), file.text.clone().into())));
        files
    }
}

fn arguments(folder: &Path, finding: &Finding) -> Vec<String> {
    let configuration = ["--config".to_owned(), folder.join(CONFIGURATION).display().to_string()];
    let configuration = configuration.into_iter().filter(|_| finding.configuration.is_some());
    configuration.chain(finding.arguments.iter().cloned()).collect()
}

pub(crate) fn finding(folder: &Path) -> Result<Reported, StoreError> {
    let path = folder.join(RECORD);
    let finding: Finding = files::read_json(&path)?;
    // These become the names of files when the finding is copied.
    let names = || finding.attachments.iter().map(|file| &file.name).chain([&finding.language]);
    if let Some(name) = names().find(|name| Path::new(name).file_name() != Some(name.as_ref())) {
        let cause = serde::de::Error::custom(format!("`{name}` is not a plain name"));
        return Err(StoreError::Damaged { path, cause });
    }
    let program = |stem: &str| -> Result<Program, StoreError> {
        let text = files::read(&folder.join(format!("{stem}.{}", finding.language)))?;
        Ok(Program {
            text: String::from_utf8_lossy(&text).into_owned(),
            input: files::read(&folder.join(format!("{stem}.stdin")))?,
        })
    };
    let finding = Finding { original: program("original")?, reduced: program("reduced")?, ..finding };
    Ok(Reported::at(std::path::absolute(folder).map_err(failed("find", folder))?, finding))
}

/// Every finding in or below a folder, in order of path. Copies of one are left out.
pub fn findings(folder: &Path) -> Result<Vec<Reported>, StoreError> {
    if folder.join(RECORD).exists() {
        return Ok(vec![finding(folder)?]);
    }
    let mut all: Vec<Reported> = Vec::new();
    for inner in files::subfolders(folder)? {
        for reported in findings(&inner)? {
            if all.iter().all(|earlier| earlier.finding != reported.finding) {
                all.push(reported);
            }
        }
    }
    Ok(all)
}

/// Gives a summary's findings their programs and present paths. One whose folder was deleted is dropped.
pub(crate) fn attach(summary: &mut Summary, root: &Path) -> Result<(), StoreError> {
    for listed in std::mem::take(&mut summary.findings) {
        let folder = root.join(FINDINGS).join(listed.folder_name());
        if folder.join(RECORD).exists() {
            let mut reported = Reported { duplicates: listed.duplicates, ..finding(&folder)? };
            // The folder may be that of an earlier campaign, which came to the same program another way.
            reported.finding.number = listed.finding.number;
            summary.findings.push(reported);
        }
    }
    Ok(())
}

/// Every campaign in or below a folder. A finding outside any campaign stands for one of its own.
pub fn campaigns(folder: &Path) -> Result<Vec<Summary>, StoreError> {
    if folder.join(CAMPAIGN).exists() {
        let mut summary: Summary = files::read_json(&folder.join(CAMPAIGN))?;
        attach(&mut summary, folder)?;
        return Ok(vec![summary]);
    }
    if folder.join(RECORD).exists() {
        return Ok(vec![Summary { findings: vec![finding(folder)?], ..Summary::default() }]);
    }
    let inner: Result<Vec<Vec<Summary>>, StoreError> =
        files::subfolders(folder)?.iter().map(|inner| campaigns(inner)).collect();
    Ok(inner?.concat())
}
