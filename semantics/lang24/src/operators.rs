//! The operators of rules EX4, EX5 and EX13, for the evaluator and the prover alike.
//!
//! A `bool` is a [`Ty::Bool`]; every other scalar is a [`Ty::I64`].

use bigstep_kernel::domain::{Binary, Convert, Domain, Partial, Unary};
use bigstep_kernel::{Choices, Ty};

use crate::readings::{CharCast, CharOrder, Division, DivisionByZero, DivisionOverflow, Overflow};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::TypeId;

/// EX4: `not`, and the signs.
#[inline(always)]
pub(crate) fn unary<D: Domain>(d: &mut D, op: UnaryOp, a: D::Value, overflow: Overflow) -> Partial<D::Value> {
    match op {
        UnaryOp::Not => {
            let value = d.unary(Unary::Not, a);
            d.total(value)
        }
        UnaryOp::Plus => d.total(a),
        UnaryOp::Minus => {
            let zero = d.int(Ty::I64, 0);
            arithmetic(d, BinaryOp::Sub, zero, a, overflow)
        }
    }
}

/// EX5: any binary operator, on operands of type `ty`.
pub(crate) fn binary<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    ty: TypeId,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let value = match op {
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => return arithmetic(d, op, a, b, choices.get()),
        BinaryOp::Div | BinaryOp::Rem => return divide(d, op, a, b, Dividing::of(choices)),
        BinaryOp::And | BinaryOp::Or => logical(d, op, a, b),
        _ if ty == TypeId::CHAR => compare_chars(d, op, a, b, choices.get()),
        _ => compare(d, op, a, b),
    };
    d.total(value)
}

/// EX5: `and` and `or`.
#[inline(always)]
pub(crate) fn logical<D: Domain>(d: &mut D, op: BinaryOp, a: D::Value, b: D::Value) -> D::Value {
    if op == BinaryOp::And { d.and(a, b) } else { d.or(a, b) }
}

/// EX5: `+`, `-` and `*`.
#[inline(always)]
pub(crate) fn arithmetic<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    a: D::Value,
    b: D::Value,
    overflow: Overflow,
) -> Partial<D::Value> {
    let (wrapping, overflows) = match op {
        BinaryOp::Add => (Binary::Add, Binary::SAddOverflows),
        BinaryOp::Sub => (Binary::Sub, Binary::SSubOverflows),
        _ => (Binary::Mul, Binary::SMulOverflows),
    };
    let value = d.binary(wrapping, a, b);
    match overflow {
        Overflow::Wrap => d.total(value),
        Overflow::Undefined => {
            let fault = d.binary(overflows, a, b);
            d.unless(fault, value)
        }
    }
}

/// The options that division depends on.
#[derive(Clone, Copy)]
pub(crate) struct Dividing {
    pub(crate) rounding: Division,
    pub(crate) by_zero: DivisionByZero,
    pub(crate) overflow: DivisionOverflow,
}

impl Dividing {
    #[inline]
    pub(crate) fn of(choices: &Choices) -> Dividing {
        Dividing { rounding: choices.get(), by_zero: choices.get(), overflow: choices.get() }
    }
}

/// EX5: `/` and `%`.
#[inline(always)]
pub(crate) fn divide<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    a: D::Value,
    b: D::Value,
    how: Dividing,
) -> Partial<D::Value> {
    let quotient = op == BinaryOp::Div;
    let mut value = if quotient { d.binary(Binary::SDiv, a, b) } else { d.binary(Binary::SRem, a, b) };
    if how.rounding == Division::Floor {
        // Truncation rounded up if it left a remainder whose sign is not the divisor's.
        let remainder = d.binary(Binary::SRem, a, b);
        let (exact, signs) = (d.with_int(Binary::Eq, remainder, 0), d.binary(Binary::Xor, remainder, b));
        let (inexact, opposed) = (d.not(exact), d.with_int(Binary::SLt, signs, 0));
        let rounded_up = d.and(inexact, opposed);
        let lower =
            if quotient { d.with_int(Binary::Sub, value, 1) } else { d.binary(Binary::Add, value, b) };
        value = d.select(rounded_up, lower, value);
    }
    let by_zero = d.with_int(Binary::Eq, b, 0);
    let mut fault = by_zero;
    if how.by_zero == DivisionByZero::Zero {
        let result = if quotient { d.int(Ty::I64, 0) } else { a };
        (value, fault) = (d.select(by_zero, result, value), d.bool(false));
    }
    if how.overflow != DivisionOverflow::Wrap {
        let (smallest, by_minus_one) =
            (d.with_int(Binary::Eq, a, i64::MIN.into()), d.with_int(Binary::Eq, b, -1));
        let overflows = d.and(smallest, by_minus_one);
        fault = d.or(fault, overflows);
    }
    d.unless(fault, value)
}

/// EX5: comparisons are signed.
#[inline(always)]
pub(crate) fn compare<D: Domain>(d: &mut D, op: BinaryOp, a: D::Value, b: D::Value) -> D::Value {
    match op {
        BinaryOp::Lt => d.binary(Binary::SLt, a, b),
        BinaryOp::Le => d.binary(Binary::SLe, a, b),
        BinaryOp::Gt => d.binary(Binary::SLt, b, a),
        BinaryOp::Ge => d.binary(Binary::SLe, b, a),
        _ => {
            let equal = d.binary(Binary::Eq, a, b);
            if op == BinaryOp::Eq { equal } else { d.not(equal) }
        }
    }
}

/// EX5: characters are compared on their low 8 bits.
#[inline(always)]
pub(crate) fn compare_chars<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    a: D::Value,
    b: D::Value,
    order: CharOrder,
) -> D::Value {
    let widen = if order == CharOrder::Signed { Convert::Signed } else { Convert::Unsigned };
    let (a, b) = (d.convert(Convert::Unsigned, a, Ty::I8), d.convert(Convert::Unsigned, b, Ty::I8));
    let (a, b) = (d.convert(widen, a, Ty::I64), d.convert(widen, b, Ty::I64));
    compare(d, op, a, b)
}

/// EX13: a cast to `char` takes the value modulo 256.
#[inline(always)]
pub(crate) fn to_char<D: Domain>(d: &mut D, a: D::Value, cast: CharCast) -> D::Value {
    match cast {
        CharCast::Modulo => d.with_int(Binary::And, a, 255),
        CharCast::Remainder => d.with_int(Binary::SRem, a, 256),
    }
}
