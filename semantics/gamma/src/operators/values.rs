//! Which bits are values of a scalar type, and how a value is represented (section 2.2.4).

use bigstep_kernel::Choices;
use bigstep_kernel::domain::{Binary, Domain, Partial, Unary};

use crate::readings::Representation;
use crate::types::Scalar;

/// Whether some bits are a value of a type (section 2.2.4).
#[inline(always)]
pub fn is_value<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value) -> D::Value {
    match scalar {
        Scalar::Natural(_) | Scalar::Bool => d.bool(true),
        Scalar::Relative(ty) => differs_from(d, a, ty.signed_min()),
        Scalar::Float(_) => d.is_finite(a),
        Scalar::Enumeration(..) => d.with_int(Binary::ULe, a, scalar.largest() as i128),
    }
}

/// The bits that a program sees of a value.
#[inline(always)]
pub fn encode<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value, choices: &Choices) -> D::Value {
    recode(d, scalar, a, -1, choices)
}

/// The value that some bits stand for, if any.
#[inline(always)]
pub fn from_bits<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    bits: D::Value,
    choices: &Choices,
) -> Partial<D::Value> {
    let value = recode(d, scalar, bits, 1, choices);
    Partial { value, defined: is_value(d, scalar, value) }
}

/// Goes between two's complement and the chosen representation. Ones' complement is `step` away.
#[inline(always)]
fn recode<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value, step: i128, choices: &Choices) -> D::Value {
    let Scalar::Relative(ty) = scalar else { return a };
    let other = match choices.get::<Representation>() {
        Representation::TwosComplement => return a,
        Representation::OnesComplement => d.with_int(Binary::Add, a, step),
        Representation::SignMagnitude => {
            let sign = d.int(ty, ty.signed_min());
            d.binary(Binary::Sub, sign, a)
        }
    };
    let negative = is_negative(d, scalar, a);
    d.select(negative, other, a)
}

/// A result that is defined if it is a value of its type, and either did not overflow or `wraps`.
#[inline(always)]
pub(super) fn in_range<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    value: D::Value,
    overflows: D::Value,
    wraps: bool,
) -> Partial<D::Value> {
    let result = Partial { value, defined: is_value(d, scalar, value) };
    if wraps {
        return result;
    }
    let fits = d.not(overflows);
    provided(d, fits, result)
}

#[inline(always)]
pub(super) fn provided<D: Domain>(
    d: &mut D,
    condition: D::Value,
    result: Partial<D::Value>,
) -> Partial<D::Value> {
    Partial { value: result.value, defined: d.and(condition, result.defined) }
}

#[inline(always)]
pub(super) fn differs_from<D: Domain>(d: &mut D, a: D::Value, number: i128) -> D::Value {
    let equal = d.with_int(Binary::Eq, a, number);
    d.not(equal)
}

#[inline(always)]
pub(super) fn is_negative<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value) -> D::Value {
    if scalar.is_relative() { d.with_int(Binary::SLt, a, 0) } else { d.bool(false) }
}

pub(super) fn magnitude<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value) -> D::Value {
    let (negative, negated) = (is_negative(d, scalar, a), d.unary(Unary::Neg, a));
    d.select(negative, negated, a)
}
