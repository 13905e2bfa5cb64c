//! Running a batch of programs on every bench, and counting what came of it.

use std::collections::BTreeMap;

use bigstep_gen::{FeatureSet, Twin};
use bigstep_kernel::RuleSet;
use bigstep_process::Execution;
use bigstep_reports::{Attachment, Kind};
use serde::{Deserialize, Serialize};

use super::triage::Features;
use crate::reduce::Failure;
use crate::{Bench, Dialect, Error, Symptom, Truth, Verdict, twin};

/// Where a program came from.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Origin {
    pub(super) words: String,
    /// Its place among the generated programs, if it is one.
    pub(super) number: Option<u64>,
}

impl Origin {
    pub(super) fn of(words: impl Into<String>) -> Origin {
        Origin { words: words.into(), number: None }
    }
}

/// A failure that has not been examined yet.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Suspect {
    pub(super) bench: usize,
    pub(super) failure: Failure,
    /// `None` if the program is ill-formed, so that none of its features is to blame.
    pub(super) features: Option<Features>,
    pub(super) origin: Origin,
    pub(super) attachments: Vec<Attachment>,
}

impl Suspect {
    /// A fault of bigstep's own, which `execution` describes.
    pub(super) fn ours(kind: Kind, origin: &Origin, truth: &Truth, execution: Execution) -> Suspect {
        let failure = Failure { program: truth.to_program(), symptom: Symptom::plain(kind), execution };
        Suspect { bench: 0, failure, features: None, origin: origin.clone(), attachments: Vec::new() }
    }
}

#[derive(Default)]
pub(super) struct Harvest {
    pub(super) programs: u64,
    pub(super) defined: u64,
    pub(super) twins: u64,
    pub(super) discarded: BTreeMap<&'static str, u64>,
    pub(super) ill_formed: u64,
    pub(super) ambiguous: u64,
    pub(super) skipped: u64,
    pub(super) source_bytes: u64,
    pub(super) rules: RuleSet,
    /// The bench and the features of each program that passed, where those were wanted.
    pub(super) passed: Vec<(usize, FeatureSet)>,
    pub(super) suspects: Vec<Suspect>,
}

/// Taking a census costs a second parse, which matters only beside a fast compiler. There, this many
/// programs of each batch are enough to tell common features from rare ones.
const CENSUS_PER_BATCH: usize = 1;

impl Harvest {
    /// Counts a generated program, and says whether it is defined.
    pub(super) fn admit(&mut self, truth: &Truth) -> bool {
        self.programs += 1;
        self.source_bytes += truth.source.text().len() as u64;
        let defined = truth.run.outcome.is_defined();
        if defined {
            self.defined += 1;
            self.rules.extend(&truth.run.rules);
        } else {
            *self.discarded.entry(truth.run.outcome.name()).or_default() += 1;
        }
        defined
    }

    pub(super) fn compare_twin(&mut self, dialect: &Dialect, origin: &Origin, truth: &Truth, twin: &Twin) {
        match twin::mismatch(dialect, truth, twin) {
            None => self.twins += 1,
            Some(execution) => self.suspects.push(Suspect {
                attachments: twin::attachments(dialect, twin),
                ..Suspect::ours(Kind::TwinMismatch, origin, truth, execution)
            }),
        }
    }

    /// Runs programs, each with a note of its origin, on every bench.
    pub(super) fn compare(
        &mut self,
        benches: &[Bench<'_>],
        programs: &[(Origin, Truth)],
    ) -> Result<(), Error> {
        let truths: Vec<&Truth> = programs.iter().map(|(_, truth)| truth).collect();
        for (index, bench) in benches.iter().enumerate() {
            let executions: Vec<Execution> = match truths[..] {
                [only] if bench.is_foreign() => vec![bench.cached(only)?.0],
                _ => bench.briskly(&truths)?,
            };
            for (at, ((origin, truth), execution)) in programs.iter().zip(executions).enumerate() {
                let features =
                    || truth.run.outcome.is_defined().then(|| bench.dialect.features_of(&truth.source));
                match bench.verdict(truth, &execution) {
                    Verdict::Agrees if at < CENSUS_PER_BATCH => {
                        self.passed.extend(features().map(|set| (index, set)))
                    }
                    Verdict::Agrees => {}
                    Verdict::Skipped => self.skipped += 1,
                    Verdict::Ambiguous(_) => self.ambiguous += 1,
                    Verdict::Fails(symptom) => {
                        let failure = Failure { program: truth.to_program(), symptom, execution };
                        self.suspects.push(Suspect {
                            bench: index,
                            failure,
                            features: features().map(Features),
                            attachments: Vec::new(),
                            origin: origin.clone(),
                        });
                    }
                }
            }
        }
        Ok(())
    }
}
