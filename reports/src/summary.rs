//! What a whole campaign did.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::{Finding, Timeline};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    /// The same for all shards of one campaign.
    pub campaign: String,
    pub shard: Shard,
    pub seed: u64,
    /// When it began, in seconds since 1970.
    pub started: u64,
    /// What was tested, as [`Finding::compiler`] names it.
    pub compilers: Vec<String>,
    /// Well-formed programs that were generated.
    pub programs: u64,
    /// Those of them that the semantics defines, and so were compared.
    pub defined: u64,
    /// The others, by outcome.
    pub discarded: BTreeMap<String, u64>,
    /// Programs that behave as their twin does, and as their generator meant.
    pub twins: u64,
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
    pub timeline: Timeline,
    /// True until the campaign has run to its end.
    pub interrupted: bool,
    /// After a merge, the shards that are absent or unfinished.
    pub missing_shards: Vec<Shard>,
    pub findings: Vec<Reported>,
    /// Earlier findings that still fail.
    pub known: Vec<Known>,
    /// Earlier findings that no longer fail.
    pub fixed: Vec<Known>,
}

/// Of a campaign's programs, those whose number leaves the remainder `index` when divided by `of`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

impl Default for Shard {
    fn default() -> Shard {
        Shard { index: 0, of: 1 }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

/// What limited a campaign on one language.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LanguageNotes {
    pub programs: u64,
    pub open_readings: Vec<String>,
    pub missing_features: Vec<String>,
    /// Evaluation rules that some program applied.
    pub reached_rules: Vec<String>,
    /// Evaluation rules that no program applied.
    pub unreached_rules: Vec<String>,
}

/// A finding, and where it is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Known {
    pub id: String,
    pub title: String,
}

impl From<&Finding> for Known {
    fn from(finding: &Finding) -> Known {
        Known { id: finding.id(), title: finding.title() }
    }
}

impl LanguageNotes {
    fn coverage(&self) -> Option<String> {
        let (reached, unreached) = (self.reached_rules.len(), &self.unreached_rules);
        (reached > 0).then(|| match unreached.len() {
            0 => format!("all {reached} reached"),
            missed => {
                format!("{reached} of {} reached, but never {}", reached + missed, unreached.join(", "))
            }
        })
    }
}

impl Summary {
    /// How many evaluation rules were reached, in all languages together.
    pub fn rules_reached(&self) -> usize {
        self.languages.values().map(|notes| notes.reached_rules.len()).sum()
    }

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
        count(self.twins, "Programs that agree with their twins");
        count(self.ill_formed, "Ill-formed programs tried");
        count(self.ambiguous, "Differences that a reading explains, and so are not findings");
        count(self.skipped, "Runs skipped as beyond a backend's limits");
        count(self.unexamined, "Failures left unexamined");
        count(self.known.len() as u64, "Known findings that still fail");
        for (language, notes) in &self.languages {
            lines.extend(
                notes.coverage().map(|coverage| format!("Evaluation rules of {language}: {coverage}.")),
            );
            for (what, names) in
                [("Left open", &notes.open_readings), ("Missing, so not tested", &notes.missing_features)]
            {
                if !names.is_empty() {
                    lines.push(format!("{what} in {language}: {}.", names.join(", ")));
                }
            }
        }
        lines.extend(self.fixed.iter().map(|fixed| format!("Now fixed: {}, {}.", fixed.id, fixed.title)));
        if !self.missing_shards.is_empty() {
            let shards: Vec<String> = self.missing_shards.iter().map(Shard::to_string).collect();
            lines.push(format!("Shards that are missing or unfinished: {}.", shards.join(", ")));
        }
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
