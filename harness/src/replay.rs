//! Running a stored finding again.

use bigstep_kernel::Limits;
use bigstep_reports::{Finding, Kind};

use crate::{Bench, Error, Symptom, Verdict, twin};

/// A flaky finding counts as fixed once it has passed this often in a row.
const FLAKY_RUNS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replayed {
    Fails(Symptom),
    Fixed,
    /// The run says nothing about the compiler, for this reason.
    Unclear(String),
}

/// Whether the bench's compiler still fails on a finding's minimised program.
pub fn replay(bench: &Bench<'_>, finding: &Finding) -> Result<Replayed, Error> {
    let program = &finding.reduced;
    let truth = bench.truth(bench.dialect.source(&program.text), program.input.clone(), Limits::generous());
    let outcome = truth.run.outcome.name();
    // A compiler that rightly rejects what was once a valid program has not been fixed.
    if (outcome == "rejected") != finding.expected.end.starts_with("rejected") {
        return Ok(Replayed::Unclear(format!("the semantics now says: {}", truth.behaviour().end)));
    }
    if finding.kind.is_ours() {
        let differs = |twin| twin::mismatch(&bench.dialect, &truth, &twin).is_some();
        return Ok(match twin::attached(finding).map(differs) {
            Some(true) => Replayed::Fails(Symptom::plain(finding.kind)),
            Some(false) => Replayed::Fixed,
            None => Replayed::Unclear("only `bigstep prove` can check the folder".to_owned()),
        });
    }
    for _ in 0..if finding.kind == Kind::Flaky { FLAKY_RUNS } else { 1 } {
        match bench.verdict(&truth, &bench.patiently(&truth)?) {
            Verdict::Agrees => {}
            Verdict::Fails(_) if finding.kind == Kind::Flaky => {
                return Ok(Replayed::Fails(Symptom::plain(Kind::Flaky)));
            }
            Verdict::Fails(symptom) => return Ok(Replayed::Fails(symptom)),
            Verdict::Skipped if truth.run.outcome.is_defined() => {
                return Ok(Replayed::Unclear("the program is beyond this backend".to_owned()));
            }
            Verdict::Skipped => return Ok(Replayed::Unclear(format!("the program is now {outcome}"))),
            Verdict::Ambiguous(readings) => {
                let ids = readings.ids(bench.dialect.language.info()).join(", ");
                return Ok(Replayed::Unclear(format!("an open reading explains the difference: {ids}")));
            }
        }
    }
    Ok(Replayed::Fixed)
}
