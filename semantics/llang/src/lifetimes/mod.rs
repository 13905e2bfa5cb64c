//! The lifetime rules (13), checked on the run-time tree.
//!
//! [`flow`] turns the program into a graph of where pointers go, [`graph`] finds what each variable holds, and
//! [`rules`] judges each store. The rules as written leave [`Hole`]s, each of which is a reading.
//!
//! Rules L1 to L6 are about declared qualifiers, so they are typing rules: see `Pointer::qualifies_for` and
//! `Reference::target`. The depths of rules S1 to S3 come from `Scope::enter`.

mod flow;
mod graph;
mod holes;
mod rules;

use bigstep_kernel::{Consulting, Eval, Reading, Span, Stop};
pub(crate) use holes::Hole;

use crate::Rule;
use crate::readings::MixedAnnotation;
use crate::tree::Program;

/// A store that the rules forbid, or that they would forbid if `hole` were closed.
#[derive(Clone, Debug, PartialEq)]
struct Breach {
    span: Span,
    rule: Rule,
    hole: Option<Hole>,
    problem: String,
}

pub(crate) fn check(program: &Program, readings: &Consulting) -> Eval<()> {
    let merged = flow::breaches(program, MixedAnnotation::Anywhere);
    // To keep only the latest annotation is to know less, so it finds no breach that merging misses.
    if merged.is_empty() {
        return Ok(());
    }
    let latest = flow::breaches(program, MixedAnnotation::Latest);
    let under = |option: MixedAnnotation| if option == MixedAnnotation::Latest { &latest } else { &merged };
    let is_fatal = |breach: &Breach| breach.hole.is_none_or(|hole| hole.is_closed(readings.choices()));
    let is_liftable = !latest.iter().any(is_fatal);
    readings.decide(|option| under(option).iter().any(is_fatal));
    for Breach { span, rule, hole, problem } in under(readings.choices().get()) {
        match hole {
            Some(hole) => hole.pass(readings, *span, problem)?,
            None if is_liftable => {
                let lifted = MixedAnnotation::Latest.setting();
                return Err(Stop::rejected(*rule, *span, format!("{problem}; {lifted} allows it")));
            }
            None => return Err(Stop::rejected(*rule, *span, problem)),
        }
    }
    Ok(())
}
