//! Conversions into and out of the three float formats, each rounded once.

use rustc_apfloat::ieee::{Double, Half};
use rustc_apfloat::{Float, FloatConvert};

use crate::{Ty, Value};

#[inline]
pub(crate) fn to_f64(value: Value) -> f64 {
    match value.ty() {
        Ty::F16 => widen_half(value.bits()),
        Ty::F32 => f32::from_bits(value.bits() as u32).into(),
        _ => f64::from_bits(value.bits() as u64),
    }
}

#[inline]
pub(crate) fn from_f64(ty: Ty, number: f64) -> Value {
    match ty {
        Ty::F16 => narrow_to_half(number),
        Ty::F32 => Value::f32(number as f32),
        _ => Value::f64(number),
    }
}

pub(crate) fn from_integer(ty: Ty, negative: bool, magnitude: u128) -> Value {
    let rounded: f64 = match ty {
        Ty::F32 => (magnitude as f32).into(),
        // Whatever binary64 cannot hold exactly is infinite in binary16.
        _ => magnitude as f64,
    };
    from_f64(ty, if negative { -rounded } else { rounded })
}

pub(crate) fn parse(ty: Ty, numeral: &str) -> Option<Value> {
    match ty {
        Ty::F16 => numeral.parse::<Half>().ok().map(|half| Value::new(ty, half.to_bits())),
        Ty::F32 => numeral.parse().ok().map(Value::f32),
        _ => numeral.parse().ok().map(Value::f64),
    }
}

fn widen_half(bits: u128) -> f64 {
    let wide: Double = Half::from_bits(bits).convert(&mut false).value;
    f64::from_bits(wide.to_bits() as u64)
}

fn narrow_to_half(number: f64) -> Value {
    let half: Half = Double::from_bits(number.to_bits().into()).convert(&mut false).value;
    Value::new(Ty::F16, half.to_bits())
}
