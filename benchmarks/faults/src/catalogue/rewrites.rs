//! Algebraic rewrites that are right for most values, or for nearly the same shape.

use bigstep_ir::BinOp::*;
use bigstep_ir::ConvOp::{Trunc, ZExt};
use bigstep_ir::{Expr, UnOp};
use bigstep_kernel::{Ty, Value};

use crate::tree::{binary, by, constant, given, is_signed_order, of};

faults! {
    Rewrite, Expression: cancel_product, merge_divisors, overflow_test, sign_of_difference, cancel_addend,
        solve_product, bound_of_quotient, short_reciprocal, negated_dividend, mask_of_difference,
        almost_maximum, range_test, merge_rotations, speculated_division, float_reassociation, float_reciprocal;
}

/// `x * c / c` is `x`, even if the product wraps.
fn cancel_product(expr: &Expr) -> Option<Expr> {
    let (product, divisor) = by(SDiv, expr)?;
    by(Mul, product).filter(|(_, factor)| *factor == divisor).map(|(x, _)| x.clone())
}

/// `x / a / b` is `x / (a * b)`, even if that product wraps.
fn merge_divisors(expr: &Expr) -> Option<Expr> {
    let (quotient, b) = by(SDiv, expr)?;
    let (x, a) = by(SDiv, quotient)?;
    let product = Value::int(x.ty(), a.wrapping_mul(b)).signed();
    (product.unsigned_abs() > 1).then(|| x.clone().with_int(SDiv, product))
}

/// `x + y < x` is `y < 0`, even if the sum wraps.
fn overflow_test(expr: &Expr) -> Option<Expr> {
    let (op, sum, other) = binary(expr)?;
    let (x, y) = of(Add, sum)?;
    (is_signed_order(op) && x == other).then(|| y.clone().with_int(op, 0))
}

/// `x - y < 0` is `x < y`, even if the difference wraps.
fn sign_of_difference(expr: &Expr) -> Option<Expr> {
    let (op, difference, zero) = binary(expr)?;
    let (x, y) = of(Sub, difference)?;
    (is_signed_order(op) && constant(zero)? == 0).then(|| x.clone().binary(op, y.clone()))
}

/// `x + z < y + z` is `x < y`, even if a sum wraps.
fn cancel_addend(expr: &Expr) -> Option<Expr> {
    let (op, left, right) = binary(expr)?;
    let ((x, z), (y, other)) = (of(Add, left)?, of(Add, right)?);
    (is_signed_order(op) && z == other).then(|| x.clone().binary(op, y.clone()))
}

/// `x * a == b` is false unless `a` divides `b`, even if the product wraps.
fn solve_product(expr: &Expr) -> Option<Expr> {
    let (product, b) = by(Eq, expr)?;
    let (_, a) = by(Mul, product)?;
    (b.checked_rem(a)? != 0).then(|| Expr::bool(false))
}

/// `x / a <= b` is `x <= a * b`, which forgets the remainder.
fn bound_of_quotient(expr: &Expr) -> Option<Expr> {
    let (quotient, b) = by(SLe, expr)?;
    let (x, a) = by(SDiv, quotient)?;
    let bound = a.checked_mul(b).filter(|bound| a > 1 && (1..=x.ty().signed_max()).contains(bound))?;
    Some(x.clone().with_int(SLe, bound))
}

/// A 32-bit unsigned division by a small constant uses a reciprocal that is a few bits short.
fn short_reciprocal(expr: &Expr) -> Option<Expr> {
    let (x, divisor) = by(UDiv, expr)?;
    given(x.ty() == Ty::I32 && (3..256).contains(&divisor))?;
    let wide = x.clone().convert(ZExt, Ty::I64).with_int(Mul, (1 << 33) / divisor + 1);
    Some(wide.with_int(LShr, 33).convert(Trunc, Ty::I32))
}

/// `-x / c` is `x / -c`, even for the smallest integer.
fn negated_dividend(expr: &Expr) -> Option<Expr> {
    let (Expr::Unary(UnOp::Neg, x), divisor) = by(SDiv, expr)? else { return None };
    (divisor > 1).then(|| (**x).clone().with_int(SDiv, -divisor))
}

/// `(x ^ y) & x` is `x & y`: a complement is missing.
fn mask_of_difference(expr: &Expr) -> Option<Expr> {
    let (difference, other) = of(And, expr)?;
    let (x, y) = of(Xor, difference)?;
    (x == other && x.ty().is_integer()).then(|| x.clone().binary(And, y.clone()))
}

/// `x > c ? x : c - 1` is taken for a maximum, which `x > c ? x : c + 1` is.
fn almost_maximum(expr: &Expr) -> Option<Expr> {
    let Expr::Select(condition, then, otherwise) = expr else { return None };
    let (op, x, limit) = binary(condition)?;
    let (limit, other) = (constant(limit)?, constant(otherwise)?);
    given(matches!(op, SGt | UGt) && x == &**then && limit.checked_sub(other)? == 1)?;
    Some(x.clone().with_int(op, other).select(x.clone(), (**otherwise).clone()))
}

/// Two bounds on one value are merged into a range that leaves out an inclusive end.
fn range_test(expr: &Expr) -> Option<Expr> {
    let (first, second) = of(And, expr)?;
    let ((op, x, low), (same, high)) = (binary(first)?, by(SLe, second)?);
    given(matches!(op, SGt | SGe) && x == same && constant(low).is_some())?;
    Some(first.clone().binary(And, x.clone().with_int(SLt, high)))
}

/// Two rotations are merged like shifts, which give zero once the counts pass the width.
fn merge_rotations(expr: &Expr) -> Option<Expr> {
    let (inner, b) = by(RotL, expr)?;
    let (x, a) = by(RotL, inner)?;
    (a + b >= i128::from(x.ty().bits())).then(|| Expr::int(x.ty(), 0))
}

/// A division that is one arm of a choice is done before the choice is made.
fn speculated_division(expr: &Expr) -> Option<Expr> {
    let Expr::Select(_, then, otherwise) = expr else { return None };
    let divides = |arm: &&Expr| matches!(binary(arm), Some((SDiv | UDiv, _, by)) if constant(by).is_none());
    let arm = [&**then, &**otherwise].into_iter().find(divides)?;
    Some(expr.clone().binary(Xor, arm.clone()).binary(Xor, arm.clone()))
}

/// `x + a + b` is `x + (a + b)` for binary64.
fn float_reassociation(expr: &Expr) -> Option<Expr> {
    let (inner, b @ Expr::Const(_)) = of(FAdd, expr)? else { return None };
    let (x, a @ Expr::Const(_)) = of(FAdd, inner)? else { return None };
    (b.ty() == Ty::F64).then(|| x.clone().binary(FAdd, a.clone().binary(FAdd, b.clone())))
}

/// A binary32 division by ten is a product with a tenth.
fn float_reciprocal(expr: &Expr) -> Option<Expr> {
    let (x, divisor) = of(FDiv, expr)?;
    (*divisor == Expr::Const(Value::f32(10.0))).then(|| x.clone().binary(FMul, Expr::Const(Value::f32(0.1))))
}
