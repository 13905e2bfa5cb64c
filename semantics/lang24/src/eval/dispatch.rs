//! Finds the rule for an expression.
//!
//! Most of a run's time would go into calls, so they are kept cheap. Names and numbers are evaluated in their
//! caller. Each common rule is a small function of its own, one for each binary operator. And what such a
//! function returns fits two registers, because the end of a run is left in the evaluator instead.

use bigstep_kernel::memory::{Origin, Word};
use bigstep_kernel::{Eval, Stop, Value};

use super::Evaluator;
use crate::Rule;
use crate::tree::{BinaryOp, Expr, ExprKind};
use crate::types::TypeId;

/// A rule's result. It is opaque if the rule has left a stop in [`Evaluator::pending`].
#[must_use]
#[derive(Clone, Copy)]
pub(super) struct Packed(Word);

type Operator<const TRACED: bool> = fn(&mut Evaluator<'_, '_, TRACED>, &Expr, &Expr, &Expr) -> Packed;

/// EX5 for one operator.
#[inline(always)]
#[rustfmt::skip]
fn operator<const T: bool>(op: BinaryOp) -> Operator<T> {
    let all: &[Operator<T>; BinaryOp::ALL.len()] = &[
        ex5::<T, 0>, ex5::<T, 1>, ex5::<T, 2>, ex5::<T, 3>, ex5::<T, 4>, ex5::<T, 5>, ex5::<T, 6>,
        ex5::<T, 7>, ex5::<T, 8>, ex5::<T, 9>, ex5::<T, 10>, ex5::<T, 11>, ex5::<T, 12>,
    ];
    all[op as usize]
}

fn ex5<const TRACED: bool, const OP: usize>(
    me: &mut Evaluator<'_, '_, TRACED>,
    left: &Expr,
    right: &Expr,
    whole: &Expr,
) -> Packed {
    let result = me.ex5_binary(BinaryOp::ALL[OP], left, right, whole);
    me.pack(result)
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    #[inline(always)]
    pub(super) fn expression(&mut self, expr: &Expr) -> Eval<Word> {
        let result = match &expr.kind {
            ExprKind::Variable(id) => self.ex7_name(*id, expr)?,
            ExprKind::Int(number) => self.ex3_number(*number),
            ExprKind::Binary(op, left, right) => {
                let packed = operator(*op)(self, left, right, expr);
                self.unpack(packed)?
            }
            _ => {
                let packed = self.element_or_other(expr);
                self.unpack(packed)?
            }
        };
        if TRACED {
            self.observe(expr, result);
        }
        Ok(result)
    }

    /// Of the rest most are elements, for which a test is quicker than an indirect jump.
    #[inline(never)]
    fn element_or_other(&mut self, expr: &Expr) -> Packed {
        let ExprKind::Index(array, index) = &expr.kind else { return self.by_any_rule(expr) };
        let result = self.ex8_element((array, index), expr);
        self.pack(result)
    }

    #[inline(never)]
    fn by_any_rule(&mut self, expr: &Expr) -> Packed {
        match &expr.kind {
            // EX1 to EX3: literals.
            ExprKind::None => Packed(self.by(Rule::Ex1, super::NO_VALUE)),
            ExprKind::Nil => Packed(self.by(Rule::Ex1, Word::NULL)),
            ExprKind::Bool(truth) => Packed(self.by(Rule::Ex2, Word::plain((*truth).into()))),
            ExprKind::Char(code) => Packed(self.by(Rule::Ex3, Word::plain((*code).into()))),
            ExprKind::Int(number) => Packed(self.ex3_number(*number)),
            ExprKind::Overlong => self.apart(|_, (), expr| Err(overlong(expr)), (), expr),
            ExprKind::String(_) => self.apart(|me, (), expr| me.string(expr), (), expr),
            ExprKind::Unary(op, operand) => self.apart(Self::ex4_prefix, (*op, &**operand), expr),
            ExprKind::Binary(op, left, right) => operator(*op)(self, left, right, expr),
            ExprKind::AddressOf(operand) => self.apart(Self::ex6_address, &**operand, expr),
            ExprKind::Deref(pointer) => self.apart(Self::ex6_dereference, &**pointer, expr),
            ExprKind::Variable(id) => self.apart(Self::ex7_name, *id, expr),
            ExprKind::Index(..) => self.element_or_other(expr),
            ExprKind::Component(record, at) => self.apart(Self::ex9_component, (&**record, *at), expr),
            ExprKind::Call(id, arguments) => self.apart(
                |me, (id, arguments), call| me.ex10_call(id, arguments, call.span),
                (*id, arguments),
                expr,
            ),
            ExprKind::Paren(inner) => self.apart(Self::ex11_parentheses, &**inner, expr),
            ExprKind::Cast(operand) if expr.ty == TypeId::CHAR => {
                self.apart(Self::ex13_cast_to_char, &**operand, expr)
            }
            ExprKind::Cast(operand) => self.apart(Self::ex12_cast, &**operand, expr),
            ExprKind::Coerce(operand) => self.apart(Self::converted, &**operand, expr),
            ExprKind::Sizeof(ty) => self.apart(Self::sizeof, *ty, expr),
        }
    }

    /// Applies `rule` to the `parts` of a phrase, in a function of its own.
    #[inline(never)]
    pub(super) fn apart<P>(
        &mut self,
        rule: impl Fn(&mut Self, P, &Expr) -> Eval<Word>,
        parts: P,
        phrase: &Expr,
    ) -> Packed {
        let result = rule(self, parts, phrase);
        self.pack(result)
    }

    #[inline(always)]
    fn pack(&mut self, result: Eval<Word>) -> Packed {
        result.map_or_else(|stop| self.halt(stop), Packed)
    }

    #[cold]
    #[inline(never)]
    fn halt(&mut self, stop: Stop) -> Packed {
        self.pending = Some(stop);
        Packed(Word::OPAQUE)
    }

    #[inline(always)]
    pub(super) fn unpack(&mut self, Packed(word): Packed) -> Eval<Word> {
        if word.origin() != Origin::Opaque {
            return Ok(word);
        }
        std::hint::cold_path();
        self.pending.take().map_or(Ok(word), Err)
    }

    fn observe(&mut self, expr: &Expr, result: Word) {
        self.machine
            .observe(expr.span, || Some(Value::new(expr.ty.representation(), result.number()?.into())));
    }
}

#[cold]
fn overlong(literal: &Expr) -> Stop {
    Stop::stuck(Rule::Ex3, literal.span, "the literal has no 64-bit value")
}
