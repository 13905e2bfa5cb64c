//! Running a batch of programs on every bench, and counting what came of it.

use std::collections::BTreeMap;

use bigstep_gen::FeatureSet;
use bigstep_kernel::RuleSet;
use bigstep_process::Execution;

use crate::reduce::Failure;
use crate::{Bench, Error, Truth, Verdict};

/// A failure that has not been examined yet.
#[derive(Clone)]
pub(super) struct Suspect {
    pub(super) bench: usize,
    pub(super) failure: Failure,
    /// `None` if the program is ill-formed, so that none of its features is to blame.
    pub(super) features: Option<FeatureSet>,
    pub(super) origin: String,
}

#[derive(Default)]
pub(super) struct Harvest {
    pub(super) defined: u64,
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
    /// Counts generated programs, and keeps those that are defined.
    pub(super) fn sift(&mut self, programs: &mut Vec<(String, Truth)>) {
        programs.retain(|(_, truth)| {
            self.source_bytes += truth.source.text().len() as u64;
            self.rules.extend(&truth.run.rules);
            let defined = truth.run.outcome.is_defined();
            match defined {
                true => self.defined += 1,
                false => *self.discarded.entry(truth.run.outcome.name()).or_default() += 1,
            }
            defined
        });
    }

    /// Runs programs, each with a note of its origin, on every bench.
    pub(super) fn compare(
        &mut self,
        benches: &[Bench<'_>],
        programs: &[(String, Truth)],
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
                            features: features(),
                            origin: origin.clone(),
                        });
                    }
                }
            }
        }
        Ok(())
    }
}
