//! Tiny's operators, each written once. The evaluator reads them concretely and the prover symbolically.

use bigstep_kernel::domain::{Binary, Convert, Domain, Unary};
use bigstep_kernel::{Choices, Consulting, Ty};

use crate::readings::{NonFinite, Overflow, SmallestQuotient, SmallestRemainder};
use crate::syntax::{Arithmetic, Comparison, Logic};

/// A machine's result, with the conditions under which it is not the specification's.
pub(crate) struct Computed<V> {
    pub(crate) value: V,
    /// The true result is no value of the type. `value` stands only if `excess` is tolerated.
    pub(crate) exceeds: V,
    pub(crate) excess: Excess,
    /// An int is divided by zero, and `value` means nothing.
    pub(crate) by_zero: V,
}

/// A way of leaving a type's values. Each has its own reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Overflow,
    SmallestQuotient,
    SmallestRemainder,
    NonFinite,
}

impl Excess {
    pub(crate) fn is_tolerated(self, readings: &Consulting) -> bool {
        match self {
            Excess::Overflow => readings.consult::<Overflow>() == Overflow::Wrap,
            Excess::SmallestQuotient => readings.consult::<SmallestQuotient>() == SmallestQuotient::Wrap,
            Excess::SmallestRemainder => readings.consult::<SmallestRemainder>() == SmallestRemainder::Zero,
            Excess::NonFinite => readings.consult::<NonFinite>() == NonFinite::Ieee,
        }
    }

    /// Whether the reading says that no rule applies, as opposed to calling the result undefined.
    pub(crate) fn is_stuck(self, choices: &Choices) -> bool {
        match self {
            Excess::Overflow => choices.get::<Overflow>() == Overflow::Stuck,
            Excess::SmallestQuotient => choices.get::<SmallestQuotient>() == SmallestQuotient::Stuck,
            Excess::SmallestRemainder => false,
            Excess::NonFinite => choices.get::<NonFinite>() == NonFinite::Stuck,
        }
    }

    pub(crate) fn describe(self) -> &'static str {
        match self {
            Excess::Overflow => "the result does not fit an int",
            Excess::SmallestQuotient | Excess::SmallestRemainder => "the smallest int is divided by -1",
            Excess::NonFinite => "the result is not a finite float",
        }
    }
}

/// Rule `sign`: `-e` is the negation of `e`.
#[inline(always)]
pub(crate) fn negate<D: Domain>(d: &mut D, a: D::Value) -> Computed<D::Value> {
    let never = d.bool(false);
    let (value, exceeds) = match d.ty(a) {
        Ty::F32 => (d.unary(Unary::FNeg, a), never),
        ty => (d.unary(Unary::Neg, a), d.with_int(Binary::Eq, a, ty.signed_min())),
    };
    Computed { value, exceeds, excess: Excess::Overflow, by_zero: never }
}

/// Rule `coercion`: an int becomes the nearest float.
#[inline(always)]
pub(crate) fn coerce<D: Domain>(d: &mut D, a: D::Value) -> D::Value {
    d.convert(Convert::SignedToFloat, a, Ty::F32)
}

/// Rules `arithmetic`, `division` and `remainder`, on two ints or two floats.
#[inline(always)]
pub(crate) fn arithmetic<D: Domain>(
    d: &mut D,
    op: Arithmetic,
    a: D::Value,
    b: D::Value,
) -> Computed<D::Value> {
    match (d.ty(a), op) {
        (Ty::F32, Arithmetic::Add) => rounded(d, Binary::FAdd, a, b),
        (Ty::F32, Arithmetic::Subtract) => rounded(d, Binary::FSub, a, b),
        (Ty::F32, Arithmetic::Multiply) => rounded(d, Binary::FMul, a, b),
        (Ty::F32, _) => rounded(d, Binary::FDiv, a, b),
        (_, Arithmetic::Add) => exact(d, Binary::Add, Binary::SAddOverflows, a, b),
        (_, Arithmetic::Subtract) => exact(d, Binary::Sub, Binary::SSubOverflows, a, b),
        (_, Arithmetic::Multiply) => exact(d, Binary::Mul, Binary::SMulOverflows, a, b),
        (_, Arithmetic::Divide) => truncated(d, Binary::SDiv, Excess::SmallestQuotient, a, b),
        (_, Arithmetic::Remainder) => truncated(d, Binary::SRem, Excess::SmallestRemainder, a, b),
    }
}

#[inline(always)]
fn rounded<D: Domain>(d: &mut D, op: Binary, a: D::Value, b: D::Value) -> Computed<D::Value> {
    let value = d.binary(op, a, b);
    let finite = d.is_finite(value);
    Computed { value, exceeds: d.not(finite), excess: Excess::NonFinite, by_zero: d.bool(false) }
}

#[inline(always)]
fn exact<D: Domain>(
    d: &mut D,
    op: Binary,
    overflows: Binary,
    a: D::Value,
    b: D::Value,
) -> Computed<D::Value> {
    let (value, exceeds) = (d.binary(op, a, b), d.binary(overflows, a, b));
    Computed { value, exceeds, excess: Excess::Overflow, by_zero: d.bool(false) }
}

#[inline(always)]
fn truncated<D: Domain>(
    d: &mut D,
    op: Binary,
    excess: Excess,
    a: D::Value,
    b: D::Value,
) -> Computed<D::Value> {
    let (smallest, minus_one) = (d.with_int(Binary::Eq, a, i32::MIN.into()), d.with_int(Binary::Eq, b, -1));
    let exceeds = d.and(smallest, minus_one);
    Computed { value: d.binary(op, a, b), exceeds, excess, by_zero: d.with_int(Binary::Eq, b, 0) }
}

/// Rule `comparison`, on two ints or two floats.
#[inline(always)]
pub(crate) fn compare<D: Domain>(d: &mut D, op: Comparison, a: D::Value, b: D::Value) -> D::Value {
    let (equal, less, at_most) = match d.ty(a) {
        Ty::F32 => (Binary::FEq, Binary::FLt, Binary::FLe),
        _ => (Binary::Eq, Binary::SLt, Binary::SLe),
    };
    match op {
        Comparison::Equal => d.binary(equal, a, b),
        Comparison::NotEqual => {
            let same = d.binary(equal, a, b);
            d.not(same)
        }
        Comparison::Less => d.binary(less, a, b),
        Comparison::LessEqual => d.binary(at_most, a, b),
        Comparison::Greater => d.binary(less, b, a),
        Comparison::GreaterEqual => d.binary(at_most, b, a),
    }
}

/// Rule `logic`: `and` and `or`.
#[inline(always)]
pub(crate) fn logic<D: Domain>(d: &mut D, op: Logic, a: D::Value, b: D::Value) -> D::Value {
    if op == Logic::And { d.and(a, b) } else { d.or(a, b) }
}

/// Whether the left operand of `and` or `or` settles the result, which is then that operand.
#[inline(always)]
pub(crate) fn decides<D: Domain>(d: &mut D, op: Logic, a: D::Value) -> D::Value {
    if op == Logic::And { d.not(a) } else { a }
}
