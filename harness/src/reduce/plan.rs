//! Plans a chain of edits with the semantics alone, and estimates how likely each is to lose the failure.

use std::cmp::Reverse;
use std::rc::Rc;

use bigstep_gen::{Edit, EditKind};
use bigstep_kernel::{Consulting, Limits, Machine, Outcome, Run, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::focus::Focus;
use super::text::{Key, Text};
use crate::{Dialect, Symptom};

/// A program that is as valid as the original.
pub(super) struct State {
    pub(super) text: Text,
    pub(super) stdout: Vec<u8>,
    pub(super) focus: Option<Focus>,
}

/// One more edit on top of the steps before it.
pub(super) struct Step {
    pub(super) state: Rc<State>,
    /// About the probability that this edit loses the failure.
    pub(super) risk: f64,
    class: Class,
    key: Key,
    removed: Vec<u32>,
}

/// Edits are tried in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Class {
    /// Removes code that runs after the first wrong output, or never.
    Dead,
    /// Removes code, and the semantics still prints the line that goes wrong.
    Slice,
    /// Simplifies, and the semantics still prints that line.
    Simplify,
    /// Removes code, with nothing to say whether it matters.
    Remove,
    Rewrite,
}

impl Class {
    /// The risk of an edit that removes all of a program. Smaller edits carry their share of it.
    fn risk(self) -> f64 {
        match self {
            Class::Dead => 0.05,
            Class::Slice => 0.2,
            Class::Simplify | Class::Remove => 2.0,
            Class::Rewrite => 4.0,
        }
    }
}

/// When removing some text loses the failure, each of its bytes becomes this many times more suspect.
const SUSPICION: f64 = 3.0;

pub(super) struct Planner<'a> {
    pub(super) dialect: &'a Dialect,
    pub(super) symptom: &'a Symptom,
    pub(super) input: &'a [u8],
    pub(super) limits: Limits,
    /// Every step must end as this does, and rest on no other readings.
    pub(super) original: &'a Run,
    pub(super) allowed: &'a dyn Fn(&bigstep_kernel::Source) -> bool,
    pub(super) knowledge: Knowledge,
}

/// What the compiler's answers have shown so far.
#[derive(Default)]
pub(super) struct Knowledge {
    refused: FxHashSet<Key>,
    suspicion: FxHashMap<u32, f64>,
    /// For each class, how many refusals were expected and how many came.
    record: FxHashMap<Class, (f64, f64)>,
    /// Programs that have been accepted. Coming back to one would loop.
    seen: FxHashSet<String>,
}

impl Knowledge {
    pub(super) fn accept(&mut self, step: &Step) {
        self.record.entry(step.class).or_default().0 += step.risk;
        self.seen.insert(step.state.text.string.clone());
    }

    pub(super) fn refuse(&mut self, step: &Step) {
        let (expected, refusals) = self.record.entry(step.class).or_default();
        *expected += step.risk;
        *refusals += 1.0;
        self.refused.insert(step.key.clone());
        step.removed.iter().for_each(|id| *self.suspicion.entry(*id).or_insert(1.0) *= SUSPICION);
    }

    /// Makes refused edits worth another try.
    pub(super) fn forgive(&mut self) {
        self.refused.clear();
    }

    fn weight(&self, ids: impl Iterator<Item = u32>) -> f64 {
        ids.map(|id| self.suspicion.get(&id).copied().unwrap_or(1.0)).sum()
    }

    /// The prior risk of a class, corrected by how it has fared.
    fn risk(&self, class: Class) -> f64 {
        let (expected, refusals) = self.record.get(&class).copied().unwrap_or_default();
        class.risk() * (refusals + 2.0) / (expected + 2.0)
    }
}

impl Planner<'_> {
    /// Steps from `start` whose risks add up to about `budget`. There are none if nothing is left to try.
    pub(super) fn chain(&self, start: &Rc<State>, budget: f64, stop: &dyn Fn() -> bool) -> Vec<Step> {
        let mut chain = Chain {
            steps: Vec::new(),
            budget,
            total: self.knowledge.weight(start.text.visible(start.text.whole())),
        };
        'replan: while chain.budget > 0.0 && !stop() {
            let base = Rc::clone(chain.steps.last().map_or(start, |step| &step.state));
            let edits = self.edits(&base);
            for class in [Class::Dead, Class::Slice, Class::Simplify, Class::Remove, Class::Rewrite] {
                let before = chain.steps.len();
                self.extend(&mut chain, &base, class, &edits, stop);
                if chain.steps.len() > before || chain.budget <= 0.0 {
                    continue 'replan;
                }
            }
            break;
        }
        chain.steps
    }

    /// The edits that have not been refused, each with whether its statement is dead.
    fn edits(&self, base: &State) -> Vec<(Edit, bool)> {
        let source = self.dialect.source(&base.text.string);
        let machine =
            Machine::new(Consulting::new(self.dialect.choices), self.input.into(), self.limits).traced();
        let (run, _) = self.dialect.language.interpret(&source, machine);
        let trace =
            run.trace.as_ref().filter(|_| !matches!(run.outcome, Outcome::Rejected(_) | Outcome::Limit(_)));
        let last = base.focus.map_or(usize::MAX, |focus| focus.end(&base.stdout));
        let dead = |edit: &Edit| {
            edit.kind == EditKind::Statement
                && !self.symptom.is_static()
                && trace.is_some_and(|trace| {
                    trace.first_reached(edit.anchor).is_none_or(|written| written >= last)
                })
        };
        let mut edits = self.dialect.language.generator().edits(&source, &self.dialect.choices, trace);
        edits.retain(|edit| base.text.admits(edit) && !self.knowledge.refused.contains(&base.text.key(edit)));
        // Going backwards frees what later code needed. A phrase comes before its parts.
        edits.sort_by_key(|edit| (Reverse(edit.anchor.end), edit.anchor.start, edit.kind));
        edits.into_iter().map(|edit| (dead(&edit), edit)).map(|(dead, edit)| (edit, dead)).collect()
    }

    /// Adds to the chain the edits of one class that do not overlap and keep the program valid.
    fn extend(
        &self,
        chain: &mut Chain,
        base: &Rc<State>,
        class: Class,
        edits: &[(Edit, bool)],
        stop: &dyn Fn() -> bool,
    ) {
        let guided = matches!(class, Class::Slice | Class::Simplify);
        if guided && base.focus.is_none() {
            return;
        }
        let mut made: Vec<&(Span, String)> = Vec::new();
        let mut state = Rc::clone(base);
        for (edit, _) in edits.iter().filter(|(edit, dead)| belongs(class, edit.kind, *dead)) {
            let overlaps = |a: &Span| made.iter().any(|(b, _)| a.start < b.end && b.start < a.end || a == b);
            if stop() || edit.splices.iter().any(|(span, _)| overlaps(span)) {
                continue;
            }
            let mut splices: Vec<&(Span, String)> = made.iter().copied().chain(&edit.splices).collect();
            splices.sort_by_key(|(span, _)| *span);
            let Some(next) = self.viable(&state, base.text.spliced(&splices), guided) else { continue };
            let removed: Vec<u32> =
                edit.splices.iter().flat_map(|(span, _)| base.text.visible(*span)).collect();
            let share = self.knowledge.weight(removed.iter().copied()) / chain.total;
            // A definition that nothing uses seldom matters, whatever the symptom.
            let class = if edit.kind == EditKind::Definition && !self.symptom.is_static() {
                Class::Dead
            } else {
                class
            };
            let risk = (self.knowledge.risk(class) * share).clamp(0.001, 1.0);
            if risk > 2.0 * chain.budget && !chain.steps.is_empty() {
                chain.budget = 0.0;
                return;
            }
            (made, state) = (splices, Rc::new(next));
            chain.budget -= risk;
            chain.steps.push(Step {
                state: Rc::clone(&state),
                risk,
                class,
                key: base.text.key(edit),
                removed,
            });
            // A simplification may have freed code to remove, which is better than simplifying that code too.
            let small = base.text.string.len() < REPLAN_BELOW;
            if chain.budget <= 0.0 || small && matches!(class, Class::Simplify | Class::Rewrite) {
                return;
            }
        }
    }

    /// The state of an edited text, if the semantics finds it as valid as the original.
    fn viable(&self, before: &State, text: Text, keep_focus: bool) -> Option<State> {
        if self.knowledge.seen.contains(&text.string) || text.string == before.text.string {
            return None;
        }
        let source = self.dialect.source(&text.string);
        let machine = Machine::new(Consulting::new(self.dialect.choices), self.input.into(), self.limits);
        let (run, _) = self.dialect.language.interpret(&source, machine);
        let focus = before.focus.and_then(|focus| focus.follow(&before.stdout, &run.stdout));
        let can_show = focus.is_some() || !keep_focus && (before.focus.is_none() || !run.stdout.is_empty());
        (can_show && self.is_valid(&run) && (self.allowed)(&source)).then_some(State {
            text,
            stdout: run.stdout,
            focus,
        })
    }

    pub(super) fn is_valid(&self, run: &Run) -> bool {
        let alike = match (&self.original.outcome, &run.outcome) {
            (Outcome::Rejected(was), Outcome::Rejected(is))
            | (Outcome::Stuck(was), Outcome::Stuck(is))
            | (Outcome::Undefined(was), Outcome::Undefined(is)) => was.rule.id == is.rule.id,
            (Outcome::Trapped(_), now) => now.is_defined(),
            (was, now) => matches!((was, now), (Outcome::Exited(_), Outcome::Exited(_))),
        };
        alike && run.readings.intersection(self.original.readings) == run.readings
    }
}

/// Planning afresh costs a run for each edit, which pays only on programs of fewer bytes than this.
const REPLAN_BELOW: usize = 2_000;

struct Chain {
    steps: Vec<Step>,
    budget: f64,
    /// The weight of the whole program.
    total: f64,
}

fn belongs(class: Class, kind: EditKind, dead: bool) -> bool {
    let removes = matches!(kind, EditKind::Statement | EditKind::Definition);
    match class {
        Class::Dead => dead,
        Class::Slice | Class::Remove => removes,
        Class::Simplify => matches!(kind, EditKind::Unwrap | EditKind::Value),
        Class::Rewrite => !removes,
    }
}
