//! From constants to run-time numbers (6.2).

use std::cmp::Ordering;

use bigstep_kernel::{Ty, Value};
use bigstep_llang_const::Constant;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::types::Scalar;

/// The run-time value, if `scalar` holds this exactly or is a float.
pub(crate) fn to_scalar(value: &Constant, scalar: Scalar) -> Option<Value> {
    match (value, scalar) {
        (Constant::Special(_), Scalar::Bool) => value.as_truth().map(Value::bool),
        (Constant::Rational(ratio), Scalar::Flt(ty @ (Ty::F16 | Ty::F32))) => {
            Some(Value::float(ty, rounded_to_odd(ratio)?))
        }
        (_, Scalar::Flt(ty)) => Some(Value::float(ty, value.number()?)),
        (_, Scalar::Int(ty)) => {
            let whole = value.integer()?.to_i128()?;
            (ty.signed_min()..=ty.signed_max()).contains(&whole).then(|| Value::int(ty, whole))
        }
        _ => {
            let whole = value.integer()?.to_u128()?;
            (whole <= scalar.ty().mask()).then(|| Value::new(scalar.ty(), whole))
        }
    }
}

/// The binary64 that rounds to a narrower format as `ratio` itself does.
fn rounded_to_odd(ratio: &BigRational) -> Option<f64> {
    let nearest = ratio.to_f64()?;
    Some(match BigRational::from_float(nearest).map(|near| near.cmp(ratio)) {
        Some(Ordering::Less) if nearest.to_bits() & 1 == 0 => nearest.next_up(),
        Some(Ordering::Greater) if nearest.to_bits() & 1 == 0 => nearest.next_down(),
        _ => nearest,
    })
}
