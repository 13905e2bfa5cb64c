//! Bringing forward the line of input on which a loop goes wrong. No edit of the program can skip the lines
//! before it, so until it comes first the loop has to stay.

use bigstep_kernel::Limits;
use bigstep_reports::Kind;

use super::{Failure, Reduced};
use crate::{Bench, Truth};

/// Each line costs a call of the compiler.
const MOST_LINES: usize = 256;

/// The same program on its input rotated by whole lines, if it then goes wrong earlier in its output. Other
/// people's compilers are too slow for this search.
pub(super) fn failing_sooner(
    bench: &Bench<'_>,
    reduced: &mut Reduced,
    stop: &dyn Fn() -> bool,
) -> Option<Failure> {
    let Failure { program, symptom, execution } = &reduced.failure;
    let starts: Vec<usize> = (1..program.input.len()).filter(|&at| program.input[at - 1] == b'\n').collect();
    if bench.is_foreign() || symptom.kind != Kind::WrongOutput || !(1..=MOST_LINES).contains(&starts.len()) {
        return None;
    }
    let truth_on = |input: Vec<u8>| bench.truth(bench.dialect.source(&program.text), input, Limits::CAMPAIGN);
    let right = |truth: &Truth, actual: &[u8]| {
        truth.run.stdout.iter().zip(actual).take_while(|(a, b)| a == b).count()
    };
    let original = truth_on(program.input.clone());
    let (mut least, mut best) = (right(&original, &execution.stdout), None);
    for start in starts.into_iter().rev() {
        if least == 0 || stop() {
            break;
        }
        let truth = truth_on([&program.input[start..], &program.input[..start]].concat());
        if !truth.run.outcome.is_defined() {
            continue;
        }
        // Whatever keeps the compiler from running will also stop the step that comes next.
        let (execution, called) = bench.cached(&truth).ok()?;
        reduced.calls += usize::from(called);
        let bytes = right(&truth, &execution.stdout);
        if bytes < least && bench.verdict(&truth, &execution).symptom() == Some(symptom) {
            (least, best) =
                (bytes, Some(Failure { program: truth.to_program(), symptom: symptom.clone(), execution }));
        }
    }
    best
}
