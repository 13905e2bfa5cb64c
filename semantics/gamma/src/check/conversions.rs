//! Explicit conversions, `e :: T`, which section 3.3.4.1.2 uses and nothing defines.

use bigstep_kernel::{Eval, Span, Ty};

use super::offers::Offer;
use super::{Checker, reject};
use crate::readings::{AddressConversion, ConversionOperand, EnumerationConversion, require};
use crate::syntax::{self, ExprKind as Written, UnaryOp};
use crate::tree::{Expr, ExprKind};
use crate::types::{Class, Qualified, Scalar, TypeId};
use crate::{Rule, operators};

#[derive(Clone, Copy)]
enum Conversion {
    Scalars(Scalar, Scalar),
    PointerToNumber,
    ArrayToNumber,
    NumberToPointer,
    Pointers,
}

impl<'a> Checker<'a> {
    pub(super) fn conversion(&mut self, operand: &'a syntax::Expr, to: TypeId, span: Span) -> Eval<ExprKind> {
        let (offers, fit) = (self.offers(operand)?, self.fit(operand, to)?);
        let convertible =
            |offer: &Offer| Some(((*offer, self.conversion_between(offer.ty, to)?), offer.cost));
        let others = offers.iter().filter(|offer| offer.ty.id != to).filter_map(convertible);
        let is_required = fit.filter(|cost| !cost.widens()).is_some_and(|cost| {
            is_lone_number(operand)
                || others.clone().all(|(_, other)| cost <= other)
                || self.types().scalar(to).is_none()
                || self.readings.consult::<ConversionOperand>() == ConversionOperand::Required
        });
        let is_composite =
            matches!(operand.kind, Written::Array(_) | Written::Aggregate(_)) || offers.is_empty();
        if is_required || is_composite && others.clone().next().is_none() {
            let value = self.expect(operand, to, Rule::Convertible)?;
            return Ok(match (self.types().scalar(to), &value.kind) {
                (_, &ExprKind::Constant(constant)) => ExprKind::Constant(constant),
                (Some(scalar), _) => ExprKind::Convert(scalar, scalar, value.into()),
                (None, _) => ExprKind::Retype(value.into()),
            });
        }
        match self.choose(others, operand.span)? {
            Some((offer, conversion)) => self.convert(operand, offer, conversion, span),
            None => {
                let message =
                    format!("{} cannot be converted to `{}`", self.describe(operand)?, self.types().show(to));
                reject(Rule::Convertible, span, message)
            }
        }
    }

    /// No conversion between pointers loses a qualifier.
    fn conversion_between(&self, from: Qualified, to: TypeId) -> Option<Conversion> {
        let types = self.types();
        let holds_address = matches!(types.scalar(to), Some(Scalar::Natural(Ty::I64 | Ty::I128)));
        match (types.class(from.id), types.class(to), types.pointee(from.id), types.pointee(to)) {
            (Class::Scalar(from), Class::Scalar(to), ..) => {
                operators::converts(from, to).then_some(Conversion::Scalars(from, to))
            }
            (Class::Scalar(from), _, _, Some(_)) if from.is_fixed() => Some(Conversion::NumberToPointer),
            (_, _, Some(_), _) if holds_address => Some(Conversion::PointerToNumber),
            (Class::Address, Class::Address, Some(from), Some(to)) => {
                to.qualifiers.includes(from.qualifiers).then_some(Conversion::Pointers)
            }
            _ => types.element(from).filter(|_| holds_address).map(|_| Conversion::ArrayToNumber),
        }
    }

    fn convert(
        &mut self,
        operand: &'a syntax::Expr,
        offer: Offer,
        conversion: Conversion,
        span: Span,
    ) -> Eval<ExprKind> {
        match conversion {
            Conversion::Scalars(from, to) if from.is_number() && to.is_number() => {}
            Conversion::Scalars(..) => {
                let problem = "an enumeration has no conversion";
                require(self.readings, EnumerationConversion::Position, Rule::Convertible, span, problem)?;
            }
            _ => require(
                self.readings,
                AddressConversion::Allowed,
                Rule::Convertible,
                span,
                "an address has no conversion",
            )?,
        }
        let value: Box<Expr> = match conversion {
            Conversion::ArrayToNumber => self.lasting_view(operand, offer)?.into(),
            _ => self.value(operand, offer)?.into(),
        };
        let is_constant = matches!(value.kind, ExprKind::Constant(_));
        self.program.may_pun |=
            !is_constant && matches!(conversion, Conversion::NumberToPointer | Conversion::Pointers);
        Ok(match conversion {
            Conversion::Scalars(from, to) => ExprKind::Convert(from, to, value),
            Conversion::PointerToNumber | Conversion::ArrayToNumber => ExprKind::AddressToNumber(value),
            Conversion::NumberToPointer => ExprKind::NumberToAddress(value),
            Conversion::Pointers => ExprKind::Retype(value),
        })
    }
}

fn is_lone_number(expr: &syntax::Expr) -> bool {
    match &expr.kind {
        Written::Unary(UnaryOp::Minus | UnaryOp::Plus, operand) => matches!(operand.kind, Written::Number(_)),
        kind => matches!(kind, Written::Number(_)),
    }
}
