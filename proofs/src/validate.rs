//! Checks the folder's work on generated programs, expression by expression.

use std::convert::Infallible;
use std::time::Duration;

use bigstep_fold::{Change, Operator};
use bigstep_ir::Expr;
use bigstep_kernel::Value;
use bigstep_kernel::domain::Domain;
use bigstep_kernel::term::Terms;
use bigstep_process::thread_cpu_time;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::query::Shape;
use crate::{Answer, Effort, Query, execute};

/// The cache starts afresh at this many shapes, which bounds the memory of a long campaign.
const MAX_SHAPES: usize = 20_000;

/// What became of the changes that a validator was given. Each is counted once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FoldCounts {
    pub proved: u64,
    /// Of the same shape as one that was proved before.
    pub cached: u64,
    pub unknown: u64,
    /// Not looked at, for want of time.
    pub skipped: u64,
    pub refuted: u64,
}

impl std::ops::AddAssign for FoldCounts {
    fn add_assign(&mut self, other: FoldCounts) {
        self.proved += other.proved;
        self.cached += other.cached;
        self.unknown += other.unknown;
        self.skipped += other.skipped;
        self.refuted += other.refuted;
    }
}

/// A change that alters a defined result.
#[derive(Clone, Debug)]
pub struct Refuted {
    pub change: Change,
    /// A value for each variable, address and load in it, with which the two sides were run and differed.
    pub values: Vec<(Expr, Value)>,
}

#[derive(Debug, Default)]
pub struct FoldValidator {
    proved: FxHashSet<Shape>,
    counts: FoldCounts,
    /// Time spent beyond earlier budgets, which later ones repay: Z3 cannot stop on the dot.
    overdraft: Duration,
}

impl FoldValidator {
    /// Validates changes until this thread has spent `budget` of CPU time, and skips the rest.
    pub fn validate(&mut self, changes: &[Change], budget: Duration) -> Vec<Refuted> {
        let start = thread_cpu_time();
        let spent = || thread_cpu_time().saturating_sub(start);
        let mut refuted: Vec<Refuted> = Vec::new();
        for (done, change) in changes.iter().enumerate() {
            if self.overdraft + spent() >= budget {
                self.counts.skipped += (changes.len() - done) as u64;
                break;
            }
            refuted.extend(self.change(change, Effort::BRIEF.stopping_after(budget)));
        }
        self.overdraft = (self.overdraft + spent()).saturating_sub(budget);
        refuted
    }

    pub fn counts(&self) -> FoldCounts {
        self.counts
    }

    fn change(&mut self, change: &Change, effort: Effort) -> Option<Refuted> {
        // Refining an operand refines the whole, so it is enough to prove the part that differs. That part
        // may be wrong where its context makes up for it, so only the whole can be refuted.
        let part = differing_part(&change.before, &change.after);
        let whole = (&change.before, &change.after);
        let attempts = if std::ptr::eq(part.0, whole.0) { &[whole][..] } else { &[part, whole] };
        for &(before, after) in attempts {
            let (query, leaves) = violation(before, after);
            let shape = query.shape();
            if self.proved.contains(&shape) {
                self.counts.cached += 1;
                return None;
            }
            match query.solve(effort) {
                Answer::Never => {
                    if self.proved.len() >= MAX_SHAPES {
                        self.proved.clear();
                    }
                    self.proved.insert(shape);
                    self.counts.proved += 1;
                    return None;
                }
                Answer::Found(values) if std::ptr::eq(before, whole.0) => {
                    self.counts.refuted += 1;
                    let values = leaves.into_iter().cloned().zip(values).collect();
                    return Some(Refuted { change: change.clone(), values });
                }
                Answer::Found(_) => {}
                Answer::Unknown => break,
            }
        }
        self.counts.unknown += 1;
        None
    }
}

/// Descends while both sides apply one operator and differ in only one operand.
fn differing_part<'e>(mut before: &'e Expr, mut after: &'e Expr) -> (&'e Expr, &'e Expr) {
    while Operator::of(before).is_some()
        && Operator::of(before) == Operator::of(after)
        && before.ty() == after.ty()
    {
        let mut different = before.operands().zip(after.operands()).filter(|(a, b)| a != b);
        let (Some(only), None) = (different.next(), different.next()) else { break };
        (before, after) = only;
    }
    (before, after)
}

/// The query for a wrong change, and the expression that each of its variables stands for.
fn violation<'e>(before: &'e Expr, after: &'e Expr) -> (Query, Vec<&'e Expr>) {
    let mut terms = Terms::default();
    let mut leaves: Vec<&Expr> = Vec::new();
    let mut known = FxHashMap::default();
    let mut leaf = |terms: &mut Terms, expr: &'e Expr| {
        Ok::<_, Infallible>(*known.entry(expr).or_insert_with(|| {
            leaves.push(expr);
            terms.variable(expr.ty())
        }))
    };
    let Ok(left) = execute::expression(&mut terms, before, &mut leaf);
    let Ok(right) = execute::expression(&mut terms, after, &mut leaf);
    let always = terms.bool(true);
    (Query::violation(terms, always, left, right), leaves)
}
