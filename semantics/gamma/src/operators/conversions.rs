//! Conversions between scalar types.

use bigstep_kernel::domain::{Binary, Convert, Domain, Partial, Unary};
use bigstep_kernel::{Choices, Ty, Value};

use super::values::{differs_from, in_range, is_negative, is_value, provided};
use crate::readings::{FractionConversion, Narrowing};
use crate::types::Scalar;

/// Whether `e :: T` exists between two different scalar types, given that enumerations convert.
pub fn converts(from: Scalar, to: Scalar) -> bool {
    from.is_fixed() || to.is_fixed() || from.is_float() && to.is_float()
}

/// `a :: to`. A fraction is rounded as the readings say for a fixed-point type, and a float is the nearest one.
pub fn convert<D: Domain>(
    d: &mut D,
    from: Scalar,
    to: Scalar,
    a: D::Value,
    choices: &Choices,
) -> Partial<D::Value> {
    let ty = to.ty();
    let primitive = match (from, to) {
        _ if from == to => return d.total(a),
        (Scalar::Float(_), Scalar::Float(_)) => Convert::FloatToFloat,
        (Scalar::Relative(_), Scalar::Float(_)) => Convert::SignedToFloat,
        (_, Scalar::Float(_)) => Convert::UnsignedToFloat,
        (Scalar::Float(_), Scalar::Relative(_)) => Convert::FloatToSigned,
        (Scalar::Float(_), _) => Convert::FloatToUnsigned,
        _ => return convert_whole(d, from, to, a, choices),
    };
    let whole = if to.is_float() { d.total(a) } else { without_fraction(d, a, choices) };
    let (a, value) = (whole.value, d.convert(primitive, whole.value, ty));
    let half = 2f64.powi(ty.bits() as i32 - 1);
    let result = Partial { value, defined: is_value(d, to, value) };
    let fits = match to {
        Scalar::Float(_) => return result,
        Scalar::Relative(_) => d.truncates_into(a, -half..half),
        _ => d.truncates_into(a, 0.0..2.0 * half),
    };
    let fits = if choices.get::<FractionConversion>() == FractionConversion::Stuck {
        d.and(whole.defined, fits)
    } else {
        fits
    };
    provided(d, fits, result)
}

/// A float that truncates to the whole number which a conversion gives.
fn without_fraction<D: Domain>(d: &mut D, a: D::Value, choices: &Choices) -> Partial<D::Value> {
    let rounding: FractionConversion = choices.get();
    if rounding == FractionConversion::Truncate {
        return d.total(a);
    }
    let wide = if d.ty(a) == Ty::F64 { a } else { d.convert(Convert::FloatToFloat, a, Ty::F64) };
    let cut = d.unary(Unary::FTrunc, wide);
    if rounding == FractionConversion::Stuck {
        return Partial { value: a, defined: d.binary(Binary::FEq, wide, cut) };
    }
    let (one, rose) = (d.constant(Value::f64(1.0)), d.binary(Binary::FLt, wide, cut));
    let lower = d.binary(Binary::FSub, cut, one);
    let value = d.select(rose, lower, cut);
    d.total(value)
}

fn convert_whole<D: Domain>(
    d: &mut D,
    from: Scalar,
    to: Scalar,
    a: D::Value,
    choices: &Choices,
) -> Partial<D::Value> {
    if to == Scalar::Bool {
        return Partial { value: differs_from(d, a, 0), defined: d.with_int(Binary::ULe, a, 1) };
    }
    let value = resize(d, from, a, to.ty());
    let (was_negative, negative) = (is_negative(d, from, a), is_negative(d, to, value));
    let mut overflows = d.binary(Binary::Xor, was_negative, negative);
    if to.ty().bits() < from.ty().bits() {
        let undone = resize(d, to, value, from.ty());
        let kept = d.binary(Binary::Eq, undone, a);
        let lost = d.not(kept);
        overflows = d.or(overflows, lost);
    }
    in_range(d, to, value, overflows, to.is_fixed() && choices.get::<Narrowing>() == Narrowing::Wrap)
}

pub(super) fn resize<D: Domain>(d: &mut D, from: Scalar, a: D::Value, to: Ty) -> D::Value {
    let extends_sign = from.is_relative() && to.bits() > from.ty().bits();
    if from.ty() == to {
        a
    } else {
        d.convert(if extends_sign { Convert::Signed } else { Convert::Unsigned }, a, to)
    }
}
