//! Assignments.

use bigstep_gen::Context;
use bigstep_lang24::syntax::{ExprKind, Stmt};

use super::Builder;
use super::known::Val;
use super::places::{Access, Place};
use super::tree::assign;
use super::types::Ty;
use super::values::Order;
use crate::features::Feature;

impl Builder {
    pub(super) fn assign(&mut self, place: Place, value: Val) -> Stmt {
        self.store(&place.objects, value.fact);
        self.progress.budget.statement();
        assign(place.expr, value.expr)
    }

    fn target(&mut self, ty: &Ty) -> Option<Place> {
        let order = Order { depth: 3, calls: self.has(Feature::CallInTarget) };
        let indirect = self.tries(Feature::Dereference, 6);
        let place =
            if indirect { self.indirect_place(ty, order) } else { self.place(ty, Access::Write, order) }?;
        self.assignable(place)
    }

    pub(super) fn assignable(&mut self, place: Place) -> Option<Place> {
        let is_copy = self.variables().any(|variable| variable.is_copy && *variable.expr == place.expr);
        self.require(is_copy.then_some(Feature::ParameterAssignment))?;
        Some(self.disguised(place))
    }

    pub(super) fn assignment(&mut self) -> Option<Vec<Stmt>> {
        let held = self.pointee_type().filter(|ty| !ty.sort().is_aggregate());
        let ty = held.unwrap_or_else(|| self.scalar_type());
        let place = self.target(&ty)?;
        // What the address was computed from may change before the store is made.
        if matches!(place.expr.kind, ExprKind::Index(..) | ExprKind::Deref(_)) && self.dice.flip() {
            self.watch();
        }
        self.assign_to(place)
    }

    pub(super) fn assign_to(&mut self, place: Place) -> Option<Vec<Stmt>> {
        let (wanted, order) = (self.storable(&place.objects)?, self.order());
        let value = self.value(&place.ty, wanted, order)?;
        (value.expr != place.expr || self.dice.chance(5)).then(|| vec![self.assign(place, value)])
    }

    /// `x = x op e`, which carries a value from one trip of a loop to the next.
    pub(super) fn update(&mut self) -> Option<Vec<Stmt>> {
        let place = self.place(&Ty::Int, Access::Write, Order { depth: 2, calls: false })?;
        let (wanted, old) = (self.storable(&place.objects)?.range()?, self.read(place.clone())?.number()?);
        let (op, order) = (self.some_operator()?, self.order());
        let order = self.operand(order);
        let operand = self.int(order)?;
        let op = self.lively(op, old.fact, operand.fact);
        let new = self.combine(op, old, operand)?;
        let new = self.fit(new, wanted)?;
        Some(vec![self.assign(place, new.into())])
    }
}
