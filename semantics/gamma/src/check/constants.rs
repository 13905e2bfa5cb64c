//! Constant expressions: the guards of a CASE and the lengths of arrays.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Consulting, Eval, Stop, Value};

use super::{Checker, reject};
use crate::readings::{ConstantData, require};
use crate::tree::{DatumId, Expr, ExprKind, PlaceKind};
use crate::types::Shape;
use crate::{Rule, operators, step};

impl Checker<'_> {
    /// The value of an expression that `rule` requires to be a constant.
    pub(super) fn constant(&self, expr: &Expr, rule: Rule) -> Eval<Value> {
        self.fold(expr, rule, self.readings).map_err(|stop| match stop.outcome().diagnostic() {
            Some(why) => Stop::rejected(rule, why.span, why.message.clone()),
            None => stop,
        })
    }

    pub(super) fn remember_constant(&mut self, datum: DatumId, value: &Expr) {
        if self.program.datum(datum).ty.qualifiers.constant {
            // Nothing rests on this value yet, and running the definition consults what it needs.
            let unrecorded = Consulting::new(*self.readings.choices());
            self.facts(datum).known = self.fold(value, Rule::CaseGuard, &unrecorded).ok();
        }
    }

    fn fold(&self, expr: &Expr, rule: Rule, readings: &Consulting) -> Eval<Value> {
        let fold = |operand: &Expr| self.fold(operand, rule, readings);
        let span = expr.span;
        let known = match &expr.kind {
            ExprKind::Constant(value) => Some(*value),
            ExprKind::Unary(op, scalar, a) => Some(step::unary(readings, *op, *scalar, fold(a)?, span)?),
            ExprKind::Binary(op, scalar, a, b) => {
                // 3.3.4.5.9 to 3.3.4.5.11: as in a run, an operand that cannot matter is not evaluated.
                let first = fold(a)?;
                let is_decided = op.short_circuit().is_some_and(|decisive| first.is_true() == decisive);
                let second = if is_decided { first } else { fold(b)? };
                Some(step::binary(readings, *op, *scalar, (first, second), span)?)
            }
            ExprKind::CompareUnlike(op, a, b)
                if let [Some(first), Some(second)] =
                    [a, b].map(|operand| self.types().scalar(operand.ty)) =>
            {
                let (a, b) = ((first, fold(a)?), (second, fold(b)?));
                Some(operators::compare_unlike(&mut Concrete, *op, a, b, readings.choices()))
            }
            ExprKind::Convert(from, to, a) => Some(step::convert(readings, *from, *to, fold(a)?, span)?),
            ExprKind::Ternary(condition, a, b) => Some(fold(if fold(condition)?.is_true() { a } else { b })?),
            ExprKind::Length(array) => match &array.kind {
                ExprKind::View(place) if !place.calls() => match self.types().shape(place.ty.id) {
                    Shape::Array(_, length) => {
                        Some(Value::new(operators::widest(readings.choices()), (*length).into()))
                    }
                    _ => None,
                },
                _ => None,
            },
            ExprKind::Read(place) => match place.kind {
                PlaceKind::Datum(reference) if self.facts[reference.datum.0].known.is_some() => {
                    require(
                        readings,
                        ConstantData::Allowed,
                        rule,
                        span,
                        "this is a datum, not a constant value",
                    )?;
                    self.facts[reference.datum.0].known
                }
                _ => None,
            },
            _ => None,
        };
        known.map_or_else(|| reject(rule, span, "this is not a constant"), Ok)
    }
}
