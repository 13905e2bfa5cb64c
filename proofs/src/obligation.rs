//! Claims that have to be proved, and the proving of many at once.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bigstep_kernel::Value;
use rayon::prelude::*;

use crate::solve::isolated;
use crate::{Answer, Counterexample, Effort, Query, Verdict};

/// How many obligations share a Z3 context. Making one costs more than most proofs do.
const BATCH: usize = 16;

/// Runs both sides on the given values, and describes the results if they disagree.
pub(crate) type Replay<'a> = Box<dyn Fn(&[Value]) -> Option<Counterexample> + Send + Sync + 'a>;

/// The claim that wherever a left side is defined, a right side is defined and equal.
pub struct Obligation<'a> {
    /// Unique in its list, and fit to be a file's name.
    pub name: String,
    /// The claim, for people.
    pub claim: String,
    pub(crate) violation: Query,
    pub(crate) effort: Effort,
    pub(crate) replay: Replay<'a>,
}

#[derive(Debug, thiserror::Error)]
pub enum ProofError {
    #[error("the rule {name} says nothing: its condition never holds where its left side is defined")]
    Vacuous { name: String },
    #[error("{claim} cannot be put to the prover: {problem}")]
    Unsupported { claim: String, problem: String },
    /// The user's own rewrite is at fault.
    #[error("{0}")]
    Rewrite(String),
    #[error("cannot write {}: {cause}", path.display())]
    Export { path: PathBuf, cause: io::Error },
}

impl Obligation<'_> {
    pub fn prove(&self) -> Verdict {
        self.prove_with(self.effort)
    }

    pub fn prove_with(&self, effort: Effort) -> Verdict {
        match self.violation.solve(effort) {
            Answer::Never => Verdict::Proved,
            Answer::Found(values) => (self.replay)(&values).map_or(Verdict::Unknown, Verdict::Refuted),
            Answer::Unknown => Verdict::Unknown,
        }
    }
}

/// The verdict on each obligation, in order, using every core. `progress` is called after each.
pub fn prove_all(obligations: &[Obligation<'_>], progress: impl Fn() + Sync) -> Vec<Verdict> {
    let prove = |obligation: &Obligation<'_>| {
        let verdict = obligation.prove();
        progress();
        verdict
    };
    let batch = |batch: &[Obligation<'_>]| isolated(|| batch.iter().map(prove).collect::<Vec<Verdict>>());
    let all = || obligations.par_chunks(BATCH).with_max_len(1).flat_map_iter(batch).collect();
    match rayon::ThreadPoolBuilder::new().stack_size(bigstep_kernel::Bounds::get().stack_bytes()).build() {
        Ok(pool) => pool.install(all),
        Err(_) => obligations.chunks(BATCH).flat_map(batch).collect(),
    }
}

/// Writes each obligation to `NAME.smt2` in `folder`. A script is `unsat` exactly if its claim is true.
pub fn export(obligations: &[Obligation<'_>], folder: &Path) -> Result<(), ProofError> {
    let failed = |path: &Path, cause| ProofError::Export { path: path.to_owned(), cause };
    fs::create_dir_all(folder).map_err(|cause| failed(folder, cause))?;
    obligations.iter().try_for_each(|obligation| {
        let path = folder.join(format!("{}.smt2", obligation.name));
        let claim = obligation.claim.replace(['\n', '\r'], " ");
        let text =
            format!("; {claim}\n; The claim holds if this is unsat.\n{}", obligation.violation.smtlib());
        fs::write(&path, text).map_err(|cause| failed(&path, cause))
    })
}
