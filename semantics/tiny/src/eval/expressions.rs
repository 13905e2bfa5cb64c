//! The rules for expressions.

use bigstep_kernel::domain::{Concrete, Domain};
use bigstep_kernel::{Eval, Span, Stop, Value};

use super::{Bits, Evaluator};
use crate::Rule;
use crate::operators::{self, Computed, Excess};
use crate::readings::{ShortCircuit, ZeroDivisor};
use crate::syntax::Scalar::{self, Bool, Float, Int};
use crate::syntax::{Arithmetic, Comparison, Logic};
use crate::tree::{Expr, ExprKind};

impl Evaluator<'_, '_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Eval<Bits> {
        let Expr { span, ty, ref kind } = *expression;
        let result = match kind {
            ExprKind::Literal(value) => {
                self.apply(Rule::Literal);
                Bits::of(*value)
            }
            ExprKind::Overlong => return Err(Stop::stuck(Rule::Literal, span, "no int has this value")),
            ExprKind::Load(place) => self.variable(place)?,
            ExprKind::Plus(operand) => {
                self.apply(Rule::Sign);
                self.expression(operand)?
            }
            ExprKind::Negate(operand) => {
                let operand = self.expression(operand)?.at(ty);
                self.settle(operators::negate(&mut Concrete, operand), Rule::Sign, span)?
            }
            ExprKind::Not(operand) => {
                self.apply(Rule::Logic);
                Bits::of(Concrete.not(self.expression(operand)?.at(Bool)))
            }
            // It shares its operand's span, where the trace has the int.
            ExprKind::Coerce(operand) => return self.coercion(operand),
            ExprKind::Arithmetic(op, left, right) => self.arithmetic(*op, left, right, span)?,
            ExprKind::Comparison(op, left, right) => {
                self.apply(Rule::Comparison);
                compare(*op, left.ty, self.expression(left)?, self.expression(right)?)
            }
            ExprKind::Logic(op, left, right) => self.logic(*op, left, right)?,
        };
        let rehearsing = self.rehearsing;
        self.machine.observe(span, || (!rehearsing).then(|| result.at(ty)));
        Ok(result)
    }

    /// Rule `coercion`.
    fn coercion(&mut self, operand: &Expr) -> Eval<Bits> {
        self.apply(Rule::Coercion);
        Ok(Bits::of(operators::coerce(&mut Concrete, self.expression(operand)?.at(Int))))
    }

    /// Rules `arithmetic`, `division` and `remainder`.
    #[inline]
    fn arithmetic(&mut self, op: Arithmetic, left: &Expr, right: &Expr, span: Span) -> Eval<Bits> {
        let (a, b) = (self.expression(left)?, self.expression(right)?);
        let rule = match op {
            Arithmetic::Divide => Rule::Division,
            Arithmetic::Remainder => Rule::Remainder,
            _ => Rule::Arithmetic,
        };
        // Each arm is compiled for its own type.
        match left.ty {
            Float => {
                self.settle(operators::arithmetic(&mut Concrete, op, a.at(Float), b.at(Float)), rule, span)
            }
            _ => self.settle(operators::arithmetic(&mut Concrete, op, a.at(Int), b.at(Int)), rule, span),
        }
    }

    /// An operator's result, where the specification or a reading gives it one.
    #[inline(always)]
    fn settle(&mut self, computed: Computed<Value>, rule: Rule, span: Span) -> Eval<Bits> {
        self.apply(rule);
        if computed.by_zero.is_true() {
            return Err(self.by_zero(rule, span));
        }
        if computed.exceeds.is_true() {
            self.tolerate(computed.excess, rule, span)?;
        }
        Ok(Bits::of(computed.value))
    }

    #[cold]
    fn by_zero(&self, rule: Rule, span: Span) -> Stop {
        let message = "the divisor is zero";
        if !self.rehearsing && self.consult::<ZeroDivisor>() == ZeroDivisor::Stuck {
            return Stop::stuck(rule, span, message);
        }
        self.fault(ZeroDivisor::Trap, rule, span, message)
    }

    #[cold]
    fn tolerate(&self, excess: Excess, rule: Rule, span: Span) -> Eval<()> {
        self.in_earnest()?;
        if excess.is_tolerated(&self.machine.readings) {
            Ok(())
        } else if excess.is_stuck(self.machine.readings.choices()) {
            Err(Stop::stuck(rule, span, excess.describe()))
        } else {
            Err(Stop::undefined(rule, span, excess.describe()))
        }
    }

    /// Rule `logic`. Expressions have no effects, so skipping an operand matters only if it would go wrong.
    fn logic(&mut self, op: Logic, left: &Expr, right: &Expr) -> Eval<Bits> {
        self.apply(Rule::Logic);
        let a = self.expression(left)?.at(Bool);
        let skippable = !self.rehearsing && operators::decides(&mut Concrete, op, a).is_true();
        if skippable && self.option::<ShortCircuit>() == ShortCircuit::Skip {
            let known = self.machine.readings.consulted().has::<ShortCircuit>();
            if !known && self.rehearse(|this| this.expression(right)).is_none() {
                self.consult::<ShortCircuit>();
            }
            return Ok(Bits::of(a));
        }
        let b = self.expression(right);
        if skippable && b.is_err() {
            self.consult::<ShortCircuit>();
        }
        Ok(Bits::of(operators::logic(&mut Concrete, op, a, b?.at(Bool))))
    }
}

/// Rule `comparison`.
#[inline]
pub(super) fn compare(op: Comparison, operands: Scalar, a: Bits, b: Bits) -> Bits {
    Bits::of(match operands {
        Float => operators::compare(&mut Concrete, op, a.at(Float), b.at(Float)),
        _ => operators::compare(&mut Concrete, op, a.at(Int), b.at(Int)),
    })
}
