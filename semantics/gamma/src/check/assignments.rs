//! Assignments (section 2.3.1.1.1).

use bigstep_kernel::{Eval, Span};

use super::expressions::Phrase;
use super::offers::{Offer, operand_rule};
use super::preference::Cost;
use super::{Checker, reject};
use crate::Rule;
use crate::readings::{DerivedQualifier, require};
use crate::syntax::{self, BinaryOp, Name};
use crate::tree::{Expr, Place, StmtKind};
use crate::types::TypeId;

impl<'a> Checker<'a> {
    /// All the targets of a chain have one type.
    pub(super) fn assignment(
        &mut self,
        targets: &'a [syntax::Expr],
        value: &'a syntax::Expr,
    ) -> Eval<StmtKind> {
        let mut shared: Vec<(TypeId, Cost)> = Vec::new();
        for (index, target) in targets.iter().enumerate() {
            let offers = self.known_offers(target)?;
            let cheapest =
                |ty: TypeId| offers.iter().filter(|offer| offer.ty.id == ty).map(|offer| offer.cost).min();
            if index == 0 {
                shared = offers.iter().map(|offer| (offer.ty.id, Cost::default())).collect();
                shared.sort();
                shared.dedup();
            }
            shared = shared.into_iter().filter_map(|(ty, cost)| Some((ty, cost + cheapest(ty)?))).collect();
            if shared.is_empty() {
                return reject(
                    Rule::AssignmentType,
                    target.span,
                    "the left sides of this assignment differ in type",
                );
            }
        }
        let ty = self.assigned_type(shared, value)?;
        let mut places = Vec::new();
        for target in targets {
            let offer =
                self.select(target, |_, offer| offer.ty.id == ty, Rule::AssignmentType, "a target")?;
            let phrase = self.phrase(target, offer)?;
            places.push(self.writable(phrase, target.span)?);
        }
        Ok(StmtKind::Assign(places, self.assigned_value(value, ty)?))
    }

    /// An initialization of a FOR, read as an assignment.
    pub(super) fn assignment_to_name(&mut self, name: &'a Name, value: &'a syntax::Expr) -> Eval<StmtKind> {
        let offers = self.name_offers(&name.text, name.span)?;
        let ty = self.assigned_type(offers.iter().map(|offer| (offer.ty.id, offer.cost)).collect(), value)?;
        let mut places = Vec::new();
        for offer in offers.iter().copied().filter(|offer| offer.ty.id == ty) {
            let phrase = self.identifier(&name.text, offer, name.span)?;
            places.push(self.writable(phrase, name.span)?);
        }
        Ok(StmtKind::Assign(places, self.assigned_value(value, ty)?))
    }

    /// The best of the targets' types for `value`. If none suits it, any of them shows the error.
    fn assigned_type(&mut self, types: Vec<(TypeId, Cost)>, value: &'a syntax::Expr) -> Eval<TypeId> {
        let mut suitable = Vec::new();
        for &(ty, cost) in &types {
            suitable.extend(self.fit(value, ty)?.map(|more| (ty, cost + more)));
        }
        let cheapest = types.iter().min_by_key(|(_, cost)| *cost).map_or(TypeId::BOOL, |(ty, _)| *ty);
        Ok(self.choose(suitable.iter().copied(), value.span)?.unwrap_or(cheapest))
    }

    fn assigned_value(&mut self, value: &'a syntax::Expr, ty: TypeId) -> Eval<Expr> {
        let checked = self.expect(value, ty, Rule::AssignmentType)?;
        let natural = self.offers(value)?;
        let is_result = |offer: &Offer| self.types().inherited(offer.ty.id).result;
        if !natural.is_empty() && natural.iter().all(is_result) {
            let problem = "this is derived from a result type, so it cannot be assigned from";
            require(self.readings, DerivedQualifier::Arrays, Rule::Readable, value.span, problem)?;
        }
        Ok(checked)
    }

    /// The operator takes the target and the value, and gives the target's type.
    pub(super) fn compound_assignment(
        &mut self,
        target: &'a syntax::Expr,
        op: BinaryOp,
        value: &'a syntax::Expr,
    ) -> Eval<StmtKind> {
        let offers = self.known_offers(target)?;
        let (mut operable, mut suitable) = (None, Vec::new());
        for &offer in offers.iter() {
            if op == BinaryOp::Add && self.types().is_dynamic(offer.ty.id) {
                suitable.push((offer, offer.cost));
            } else if self.types().scalar(offer.ty.id).is_some_and(|scalar| op.accepts(scalar)) {
                operable = Some(offer);
                suitable.extend(self.fit(value, offer.ty.id)?.map(|more| (offer, offer.cost + more)));
            }
        }
        let Some(offer) = self.choose(suitable.iter().copied(), target.span)?.or(operable) else {
            let message = format!("`{}=` does not apply to {}", op.symbol(), self.describe(target)?);
            return reject(operand_rule(op, self.is_only_float(&offers)), target.span, message);
        };
        let phrase = self.phrase(target, offer)?;
        let place = self.writable(phrase, target.span)?;
        self.check_readable(&place)?;
        let operand = match self.types().is_dynamic(offer.ty.id) {
            true => self.index(value, Rule::ArrayOperand)?,
            false => self.expect(value, offer.ty.id, Rule::AssignmentType)?,
        };
        Ok(StmtKind::Compound(place, op, operand))
    }

    fn writable(&self, phrase: Phrase, span: Span) -> Eval<Place> {
        let place = match phrase {
            Phrase::Place(place) if !place.is_temporary() => place,
            _ => {
                return reject(
                    Rule::Writable,
                    span,
                    "this is a value, not an allocation that can be assigned to",
                );
            }
        };
        if self.types().qualifiers_within(place.ty).constant {
            let whole = if place.ty.qualifiers.constant { "is a constant" } else { "has a constant member" };
            return reject(Rule::Writable, span, format!("this {whole}, so it cannot be assigned to"));
        }
        if self.types().inherited(place.ty.id).constant {
            let problem = "this is derived from a constant type, so it cannot be assigned to";
            require(self.readings, DerivedQualifier::Arrays, Rule::Writable, span, problem)?;
        }
        Ok(place)
    }
}
