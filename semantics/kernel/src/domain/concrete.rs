//! The primitive operators, computed.

use super::{Binary, Convert, Domain, Unary, float};
use crate::{Ty, Value};

/// Operators read as computations. Everything inlines, so an operator at a known type costs what the
/// machine's own instruction does.
#[derive(Clone, Copy, Debug)]
pub struct Concrete;

impl Domain for Concrete {
    type Value = Value;

    #[inline(always)]
    fn ty(&self, value: Value) -> Ty {
        value.ty()
    }

    #[inline(always)]
    fn constant(&mut self, value: Value) -> Value {
        value
    }

    #[inline(always)]
    fn unary(&mut self, op: Unary, a: Value) -> Value {
        let ty = a.ty();
        match op {
            Unary::Not => Value::new(ty, !a.bits()),
            Unary::Neg => Value::new(ty, a.bits().wrapping_neg()),
            Unary::FNeg => Value::new(ty, a.bits() ^ 1 << (ty.bits() - 1)),
            Unary::FTrunc => float::from_f64(ty, a.to_f64().trunc()),
            Unary::IsNan => Value::bool(a.to_f64().is_nan()),
            Unary::IsInfinite => Value::bool(a.to_f64().is_infinite()),
        }
    }

    #[inline(always)]
    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let ty = a.ty();
        let (x, y) = (a.bits(), b.bits());
        let bits = |bits: u128| Value::new(ty, bits);
        let outside = |exact: Option<i128>| {
            Value::bool(exact.is_none_or(|number| number < ty.signed_min() || number > ty.signed_max()))
        };
        match op {
            Binary::Add => bits(x.wrapping_add(y)),
            Binary::Sub => bits(x.wrapping_sub(y)),
            Binary::Mul => bits(x.wrapping_mul(y)),
            Binary::SDiv if y == 0 => Value::int(ty, if a.signed() < 0 { 1 } else { -1 }),
            Binary::SDiv => Value::int(ty, divide(a, b).0),
            Binary::SRem if y == 0 => a,
            Binary::SRem => Value::int(ty, divide(a, b).1),
            Binary::UDiv => bits(x.checked_div(y).unwrap_or(u128::MAX)),
            Binary::URem => bits(x.checked_rem(y).unwrap_or(x)),
            Binary::And => bits(x & y),
            Binary::Or => bits(x | y),
            Binary::Xor => bits(x ^ y),
            Binary::Shl => bits(x.unbounded_shl(y.min(128) as u32)),
            Binary::LShr => bits(x.unbounded_shr(y.min(128) as u32)),
            Binary::AShr => Value::int(ty, a.signed() >> y.min(127)),
            // binary64 has over twice the precision of the narrower formats, so rounding its result again
            // gives the correctly rounded narrow result of these four operations.
            Binary::FAdd => float::from_f64(ty, a.to_f64() + b.to_f64()),
            Binary::FSub => float::from_f64(ty, a.to_f64() - b.to_f64()),
            Binary::FMul => float::from_f64(ty, a.to_f64() * b.to_f64()),
            Binary::FDiv => float::from_f64(ty, a.to_f64() / b.to_f64()),
            Binary::Eq => Value::bool(x == y || ty.is_float() && a.to_f64().is_nan() && b.to_f64().is_nan()),
            Binary::SLt => Value::bool(a.signed() < b.signed()),
            Binary::SLe => Value::bool(a.signed() <= b.signed()),
            Binary::ULt => Value::bool(x < y),
            Binary::ULe => Value::bool(x <= y),
            Binary::FEq => Value::bool(a.to_f64() == b.to_f64()),
            Binary::FLt => Value::bool(a.to_f64() < b.to_f64()),
            Binary::FLe => Value::bool(a.to_f64() <= b.to_f64()),
            Binary::SAddOverflows => outside(a.signed().checked_add(b.signed())),
            Binary::SSubOverflows => outside(a.signed().checked_sub(b.signed())),
            Binary::SMulOverflows => outside(a.signed().checked_mul(b.signed())),
            Binary::UMulOverflows => Value::bool(x.checked_mul(y).is_none_or(|product| product > ty.mask())),
        }
    }

    #[inline(always)]
    fn convert(&mut self, op: Convert, a: Value, to: Ty) -> Value {
        match op {
            Convert::Unsigned => Value::new(to, a.bits()),
            Convert::Signed => Value::int(to, a.signed()),
            Convert::SignedToFloat => float::from_integer(to, a.signed() < 0, a.signed().unsigned_abs()),
            Convert::UnsignedToFloat => float::from_integer(to, false, a.bits()),
            Convert::FloatToSigned => Value::int(to, a.to_f64() as i128),
            Convert::FloatToUnsigned => Value::new(to, a.to_f64() as u128),
            Convert::FloatToFloat => float::from_f64(to, a.to_f64()),
        }
    }

    #[inline(always)]
    fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        if condition.is_true() { then } else { otherwise }
    }
}

/// Quotient and remainder by a divisor other than zero, in 64 bits where that is enough: it is far faster.
#[inline(always)]
fn divide(a: Value, b: Value) -> (i128, i128) {
    if a.ty().bits() <= 64 {
        let (x, y) = (a.signed() as i64, b.signed() as i64);
        (x.wrapping_div(y).into(), x.wrapping_rem(y).into())
    } else {
        (a.signed().wrapping_div(b.signed()), a.signed().wrapping_rem(b.signed()))
    }
}
