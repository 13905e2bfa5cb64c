//! Calls of subprograms.

use std::rc::Rc;

use bigstep_gamma::readings::{DiscardedResult, PointerCall};
use bigstep_gamma::syntax::{BinaryOp, Block, Expr, ExprKind, StmtKind};
use bigstep_gamma::types::Scalar;

use super::functions::Family;
use super::places::{Role, Use};
use super::types::Type;
use super::{Builder, Owner, World};
use crate::features::Feature;

impl Builder {
    pub(super) fn can_call(&self, family: &Family) -> bool {
        let World { facts, budget, frame, .. } = &self.world;
        (family.is_pure || frame.owner != Owner::Pure)
            && budget.affordable(family.work) > 0
            && facts.can_call(&family.effects)
    }

    /// Outside subprograms nothing is called, which not every reading allows.
    pub(super) fn callable(&mut self, wanted: impl Fn(&Family) -> bool) -> Option<Rc<Family>> {
        let families = self.world.families.iter().filter(|_| self.world.frame.owner != Owner::Unit);
        let families: Vec<_> = families.filter(|family| wanted(family) && self.can_call(family)).collect();
        self.dice.pick(&families).map(|family| Rc::clone(family))
    }

    pub(super) fn call(&mut self, family: &Rc<Family>, depth: usize) -> Option<Expr> {
        let mut arguments = Vec::new();
        for ty in &family.parameters {
            let argument = self.value(ty, usize::MAX, if family.parameters.len() > 4 { 0 } else { depth })?;
            arguments.push(argument);
        }
        let is_it = |ty: &Type| matches!(ty, Type::Code(other) if Rc::ptr_eq(other, family));
        let held = if self.dice.chance(70) { self.place(Use::Read, &is_it, usize::MAX, depth) } else { None };
        let callee = match held.map(|place| place.expr.kind) {
            Some(ExprKind::Dereference(pointer))
                if self.config.has(PointerCall::Allowed) && self.dice.flip() =>
            {
                *pointer
            }
            Some(kind) => kind.into(),
            None => Expr::name(self.dice.pick(&family.names)?),
        };
        self.world.budget.spend(family.work);
        self.world.facts.call(&family.effects);
        let call = callee.call(arguments);
        Some(match &family.result {
            Some(ty) if family.is_overloaded => call.convert(self.spell(ty)),
            _ => call,
        })
    }

    pub(super) fn call_statement(&mut self) -> Option<Block> {
        let family = self.callable(|_| true)?;
        self.call_of(&family)
    }

    /// A call with effects is never an operand, except of an operator that fixes the order.
    pub(super) fn call_of(&mut self, family: &Rc<Family>) -> Option<Block> {
        let is_scalar = family.result.as_ref().is_some_and(|ty| ty.scalar().is_some());
        let guard = if is_scalar && self.dice.chance(30) { Some(self.guard()?.0) } else { None };
        let mut call = self.call(family, 2)?;
        self.world.recent.clear();
        let is_dropped =
            self.config.has(DiscardedResult::Allowed) && !family.is_overloaded && self.dice.chance(20);
        let Some(ty) = family.result.clone().filter(|_| !is_dropped) else {
            return Some(vec![StmtKind::Call(call).into()]);
        };
        match (guard, &ty) {
            (Some(guard), Type::Scalar(Scalar::Bool, _)) => {
                call = guard.binary(self.dice.one_of([BinaryOp::And, BinaryOp::Or, BinaryOp::Nor]), call)
            }
            (Some(guard), Type::Scalar(scalar, invariant)) if self.swarm.has(Feature::Ternary) => {
                call = ExprKind::Ternary(
                    guard.into(),
                    call.into(),
                    self.constant(*scalar, *invariant)?.0.into(),
                )
                .into();
            }
            _ => {}
        }
        let role =
            if let Type::Scalar(_, invariant) = ty { self.track(invariant, invariant) } else { Role::Shared };
        Some(vec![self.define(ty, role, call).1])
    }
}
