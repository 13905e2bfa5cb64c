//! What a whole campaign did.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::Finding;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Summary {
    pub seed: u64,
    /// Well-formed programs that were generated.
    pub programs: u64,
    /// Those of them that the semantics defines, and so were compared.
    pub defined: u64,
    /// The others, by outcome.
    pub discarded: BTreeMap<String, u64>,
    /// Ill-formed programs that were given to the compiler.
    pub ill_formed: u64,
    /// Differences that an open reading explains. They are not findings.
    pub ambiguous: u64,
    /// Runs that were not compared because the program is past a limit of the backend.
    pub skipped: u64,
    /// Failures that were left unexamined, for lack of time or because they kept repeating known ones.
    pub unexamined: u64,
    pub source_bytes: u64,
    pub cpu_seconds: BTreeMap<String, f64>,
    /// All CPU time, that of child processes and of work between the stages included.
    pub total_cpu_seconds: f64,
    pub wall_seconds: f64,
    /// The peak resident memory of the campaign's largest process.
    pub peak_memory_bytes: u64,
    /// How many of Z3's checks had each result, for the folder's changes and for Cranelift's.
    pub proofs: BTreeMap<String, BTreeMap<String, u64>>,
    pub languages: BTreeMap<String, LanguageNotes>,
    pub interrupted: bool,
    pub findings: Vec<Reported>,
    /// Earlier findings that still fail.
    pub known: Vec<Known>,
    /// Earlier findings that no longer fail.
    pub fixed: Vec<Known>,
}

/// What limited a campaign on one language.
#[derive(Clone, Debug, Default, Serialize)]
pub struct LanguageNotes {
    pub programs: u64,
    pub open_readings: Vec<String>,
    pub missing_features: Vec<String>,
    /// Evaluation rules that no program applied.
    pub unreached_rules: Vec<String>,
}

/// A finding, and where it is stored.
#[derive(Clone, Debug, Serialize)]
pub struct Reported {
    pub id: String,
    pub folder: PathBuf,
    pub original: PathBuf,
    pub reduced: PathBuf,
    /// The shell command that shows the difference again.
    pub reproduce: String,
    /// Later failures that were put down to this bug.
    pub duplicates: u64,
    #[serde(flatten)]
    pub finding: Finding,
}

#[derive(Clone, Debug, Serialize)]
pub struct Known {
    pub id: String,
    pub title: String,
}

impl From<&Finding> for Known {
    fn from(finding: &Finding) -> Known {
        Known { id: finding.id(), title: finding.title() }
    }
}

impl Summary {
    /// The campaign's figures, one sentence to a line.
    pub fn lines(&self) -> Vec<String> {
        let rate = self.programs as f64 / self.total_cpu_seconds.max(1e-3);
        let mut lines: Vec<String> = vec![format!(
            "{} programs from seed {}, {} defined, in {:.1} s ({rate:.1} per CPU-second).",
            self.programs, self.seed, self.defined, self.wall_seconds
        )];
        let mut count = |number: u64, what: &str| {
            if number > 0 {
                lines.push(format!("{what}: {number}."));
            }
        };
        for (outcome, number) in &self.discarded {
            count(*number, &format!("Discarded as {outcome}"));
        }
        count(self.ill_formed, "Ill-formed programs tried");
        count(self.ambiguous, "Differences that a reading explains, and so are not findings");
        count(self.skipped, "Runs skipped as beyond a backend's limits");
        count(self.unexamined, "Failures left unexamined");
        count(self.known.len() as u64, "Known findings that still fail");
        for (language, notes) in &self.languages {
            for (what, names) in
                [("Left open", &notes.open_readings), ("Missing, so not tested", &notes.missing_features)]
            {
                if !names.is_empty() {
                    lines.push(format!("{what} in {language}: {}.", names.join(", ")));
                }
            }
        }
        lines.extend(self.fixed.iter().map(|fixed| format!("Now fixed: {}, {}.", fixed.id, fixed.title)));
        if self.interrupted {
            lines.push("The campaign was interrupted.".to_owned());
        }
        lines.push(match self.findings.len() {
            0 => "No findings.".to_owned(),
            1 => "1 finding.".to_owned(),
            many => format!("{many} findings."),
        });
        lines
    }
}
