//! Conditional statements.

use bigstep_gen::{Comparison, Fact, Range, Slot};
use bigstep_lang24::syntax::{Stmt, StmtKind};

use super::Builder;
use super::conditions::orders;
use super::known::{Known, Num, Targets, Valued};
use super::places::Place;
use super::tree::{block, branch, joined, put};
use super::types::Ty;
use super::values::Order;
use crate::features::Feature;

/// What a condition shows about a variable if it holds, and if it does not.
type Finding = (Slot, [Option<Known>; 2]);

impl Builder {
    /// Makes the arm of a branch that runs when `taken` is true.
    pub(super) fn arm<T>(&mut self, taken: Option<bool>, build: impl FnOnce(&mut Builder) -> T) -> T {
        let (before, runs_once) = (self.facts.is_reachable(), self.progress.runs_once);
        let returns = self.activations.last().map(|function| function.returns);
        if taken == Some(false) {
            self.facts.stop();
        }
        self.progress.runs_once &= taken == Some(true);
        let built = build(self);
        let may_have_left = before && self.activations.last().map(|function| function.returns) != returns;
        self.progress.runs_once = runs_once && !may_have_left;
        built
    }

    /// An `if`, with the facts of its two ways joined after it.
    pub(super) fn fork(
        &mut self,
        condition: Num,
        finding: Option<Finding>,
        then: impl FnOnce(&mut Builder) -> Option<Vec<Stmt>>,
        otherwise: impl FnOnce(&mut Builder) -> Option<Vec<Stmt>>,
    ) -> Option<Stmt> {
        self.progress.budget.statement();
        let (truth, before) = (condition.fact.as_truth(), self.facts.state());
        let learn = |builder: &mut Builder, way: usize| {
            if let Some((slot, facts)) = finding {
                facts[way].into_iter().for_each(|fact| builder.facts.assume(slot, fact));
            }
        };
        learn(self, 0);
        let then = self.arm(truth, then)?;
        let after_then = self.facts.switch(before);
        learn(self, 1);
        let otherwise = self.arm(truth.map(|truth| !truth), otherwise)?;
        self.facts.join(after_then);
        let otherwise = (!otherwise.is_empty()).then(|| joined(otherwise));
        let shielded =
            !self.has(Feature::DanglingElse) && matches!(then[..], [Stmt { kind: StmtKind::If(..), .. }]);
        Some(branch(condition.expr, if shielded { block(then) } else { joined(then) }, otherwise))
    }

    pub(super) fn conditional(&mut self, has_else: bool) -> Option<Vec<Stmt>> {
        let test = self.dice.chance(30).then(|| self.test_of_variable()).flatten();
        let (condition, finding) = match test {
            Some((condition, finding)) => (condition, Some(finding)),
            // Code that never runs finds few bugs.
            None if !has_else && self.dice.chance(80) => (self.condition_unless(false)?, None),
            None => {
                let order = self.order();
                (self.condition(order)?, None)
            }
        };
        let truth = condition.fact.as_truth();
        let length = |way: bool| if truth == Some(!way) { 1 } else { 8 };
        let otherwise =
            |builder: &mut Builder| if has_else { builder.nested(length(false)) } else { Some(Vec::new()) };
        Some(vec![self.fork(condition, finding, |builder| builder.nested(length(true)), otherwise)?])
    }

    /// A comparison of a variable whose value is not known, which tells each arm more about it.
    fn test_of_variable(&mut self) -> Option<(Num, Finding)> {
        let slot_of = |builder: &Builder, objects: &Targets| builder.object(objects.only()?).slot;
        let variable = self.some_variable(|builder, variable| {
            slot_of(builder, &variable.objects).and_then(|slot| builder.facts.get(slot)).is_some_and(|fact| {
                match fact {
                    Known::Number(range) => variable.ty == Ty::Int && range.exact().is_none(),
                    Known::Pointer(targets) => targets.nil && !targets.objects().is_empty(),
                }
            })
        })?;
        let (slot, value) = (slot_of(self, &variable.objects)?, self.read(Place::from(&variable))?);
        let (how, other, facts) = match (value.fact, &variable.ty) {
            (Known::Pointer(mut targets), Ty::Pointer(target)) => {
                let how = self.some_comparison(|how| !orders(how))?;
                targets.nil = false;
                let set = Some(Known::Pointer(targets));
                let nil = self.pointer(target, Targets::nil(), Order::LEAF)?.expr;
                (how, nil, if how == Comparison::Ne { [set, None] } else { [None, set] })
            }
            _ => {
                let range = value.fact.range()?;
                let (how, pivot) = (self.some_comparison(|_| true)?, self.constant_in(range)?);
                (
                    how,
                    pivot.expr,
                    [how, how.negated()].map(|how| range.assuming(how, pivot.fact).map(Known::Number)),
                )
            }
        };
        debug_assert!(facts.iter().flatten().all(|fact| fact.within(value.fact)));
        let condition = self.comparison(&variable.ty, how, value.expr, other)?;
        Some((Valued::new(condition, Range::BOOL), (slot, facts)))
    }

    /// `if a then if b then x else y`, where it matters whose the `else` is.
    pub(super) fn dangling_else(&mut self) -> Option<Vec<Stmt>> {
        let outer = self.condition(Order { depth: 1, calls: true })?;
        let inner = |builder: &mut Builder| {
            let condition = builder.condition(Order { depth: 1, calls: true })?;
            Some(vec![builder.fork(condition, None, |_| Some(vec![put(b'a')]), |_| Some(vec![put(b'b')]))?])
        };
        Some(vec![self.fork(outer, None, inner, |_| Some(Vec::new()))?, put(b'\n')])
    }
}
