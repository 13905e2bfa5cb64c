//! Calls, and the choice among overloaded subprograms (sections 2.2.3.2.2 and 2.3).

use bigstep_kernel::{Eval, Span};

use super::expressions::Phrase;
use super::offers::{Basis, Offer};
use super::preference::Cost;
use super::{Checker, reject};
use crate::Rule;
use crate::readings::{DiscardedResult, PointerCall, require};
use crate::syntax::{Expr, ExprKind};
use crate::tree::{Call, Callee, Place, PlaceKind};
use crate::types::{Shape, TypeId};

/// A meaning of the callee that suits the arguments.
struct Match {
    /// The position of the callee's offer.
    callee: usize,
    result: Option<TypeId>,
    cost: Cost,
}

impl<'a> Checker<'a> {
    pub(super) fn function_offers(
        &mut self,
        callee: &'a Expr,
        arguments: &'a [Expr],
        span: Span,
    ) -> Eval<Vec<Offer>> {
        let offer = |found: Match| {
            Some(Offer { ty: found.result?.into(), cost: found.cost, basis: Basis::Operand(found.callee) })
        };
        let offers: Vec<Offer> =
            self.matches(callee, arguments, span)?.into_iter().filter_map(offer).collect();
        if offers.is_empty() {
            return reject(Rule::CallKind, span, "this calls a procedure, which has no value");
        }
        Ok(offers)
    }

    pub(super) fn procedure_call(&mut self, call: &'a Expr) -> Eval<Call> {
        let ExprKind::Call(callee, arguments) = &call.kind else {
            unreachable!("the parser makes only calls statements")
        };
        let mut matches = self.matches(callee, arguments, call.span)?;
        if matches.iter().any(|found| found.result.is_none()) {
            matches.retain(|found| found.result.is_none());
        } else {
            let problem = "this calls a function, whose value must be used";
            require(self.readings, DiscardedResult::Allowed, Rule::CallKind, call.span, problem)?;
        }
        let chosen = self.choose(matches.iter().map(|found| (found.callee, found.cost)), call.span)?;
        let offer = self.offers(callee)?[chosen.unwrap_or(0)];
        self.call(callee, offer, arguments, call.span)
    }

    /// The signature of a subprogram, or of one that is pointed to, with its result and how many parameters it has.
    fn called(&self, ty: TypeId) -> Option<(TypeId, Option<TypeId>, usize)> {
        let signature = self.types().pointee(ty).map_or(ty, |target| target.id);
        match self.types().shape(signature) {
            Shape::Signature(result, parameters) => Some((signature, *result, parameters.len())),
            _ => None,
        }
    }

    fn parameter(&self, signature: TypeId, position: usize) -> TypeId {
        match self.types().shape(signature) {
            Shape::Signature(_, parameters) => parameters[position],
            _ => unreachable!("only a signature has parameters"),
        }
    }

    /// The cost of giving each argument its parameter's type.
    fn fit_arguments(&mut self, arguments: &'a [Expr], signature: TypeId) -> Eval<Option<Cost>> {
        let mut total = Cost::FREE;
        for (position, argument) in arguments.iter().enumerate() {
            let Some(cost) = self.fit(argument, self.parameter(signature, position))? else {
                return Ok(None);
            };
            total = total + cost;
        }
        Ok(Some(total))
    }

    /// There is at least one.
    fn matches(&mut self, callee: &'a Expr, arguments: &'a [Expr], span: Span) -> Eval<Vec<Match>> {
        let offers = self.known_offers(callee)?;
        let mut matches = Vec::new();
        for (index, offer) in offers.iter().enumerate() {
            let Some((signature, result, parameters)) = self.called(offer.ty.id) else { continue };
            if parameters == arguments.len()
                && let Some(cost) = self.fit_arguments(arguments, signature)?
            {
                let indirection = if signature == offer.ty.id { Cost::FREE } else { Cost::COERCION };
                matches.push(Match { callee: index, result, cost: offer.cost + cost + indirection });
            }
        }
        if !matches.is_empty() {
            return Ok(matches);
        }
        let callable: Vec<Offer> =
            offers.iter().copied().filter(|offer| self.called(offer.ty.id).is_some()).collect();
        match callable[..] {
            [] => {
                return reject(
                    Rule::Arguments,
                    callee.span,
                    format!("{} cannot be called", self.describe(callee)?),
                );
            }
            // Checking the call finds the argument that is at fault.
            [only] => _ = self.call(callee, only, arguments, span)?,
            _ => {}
        }
        let described: Vec<String> =
            arguments.iter().map(|argument| self.describe(argument)).collect::<Eval<_>>()?;
        let given = if described.is_empty() { "no arguments".to_owned() } else { described.join(", ") };
        reject(
            Rule::Arguments,
            span,
            format!("none of the {} subprograms here takes {given}", callable.len()),
        )
    }

    pub(super) fn call(
        &mut self,
        callee: &'a Expr,
        offer: Offer,
        arguments: &'a [Expr],
        span: Span,
    ) -> Eval<Call> {
        let (signature, result, wanted) = self.called(offer.ty.id).unwrap_or((offer.ty.id, None, 0));
        if wanted != arguments.len() {
            let given = arguments.len();
            return reject(Rule::Arguments, span, format!("expected {wanted} arguments, found {given}"));
        }
        let callee = self.callee(callee, offer, signature)?;
        let check = |(position, argument)| {
            self.expect(argument, self.parameter(signature, position), Rule::Arguments)
        };
        let arguments = arguments.iter().enumerate().map(check).collect::<Eval<_>>()?;
        Ok(Call { callee, arguments, signature, result, span })
    }

    /// 3.3.2.3.
    fn callee(&mut self, callee: &'a Expr, offer: Offer, signature: TypeId) -> Eval<Callee> {
        let phrase = match &callee.kind {
            _ if signature != offer.ty.id => {
                let problem = "this is a pointer, so it is called as `(@p)(..)`";
                require(self.readings, PointerCall::Allowed, Rule::Arguments, callee.span, problem)?;
                Phrase::Place(self.pointee(callee, offer, callee.span)?)
            }
            ExprKind::Name(name) => self.linked(name, offer, callee.span)?,
            _ => self.phrase(callee, offer)?,
        };
        Ok(match phrase {
            Phrase::Value(value) => Callee::Computed(value.into()),
            Phrase::Place(place) => {
                self.check_readable(&place)?;
                match place {
                    Place { kind: PlaceKind::Datum(reference), .. } => Callee::Named(reference),
                    _ => Callee::Computed(place.read().into()),
                }
            }
        })
    }
}
