//! The arithmetic of section 18, on mathematical integers and the host's floats.

use bigstep_gen::{Comparison, Int, IntOp, IntType, Range};
use bigstep_kernel::{Ty, Value};
use bigstep_llang::readings::{RangeFlags, RoundingFlag};
use bigstep_llang::tree::{Exception, flag};
use bigstep_llang::types::Scalar;
use num_rational::BigRational;

use super::{Leave, Step, World};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub(crate) ty: Scalar,
    pub(crate) value: Value,
}

/// An integer type, or `bool` as one.
pub(crate) fn integer(ty: Scalar) -> IntType {
    if ty.is_signed() { IntType::signed(ty.ty()) } else { IntType::unsigned(ty.ty()) }
}

impl Number {
    pub(crate) fn from_bits(ty: Scalar, bits: u128) -> Number {
        Number { ty, value: Value::new(ty.ty(), bits) }
    }

    /// An integer type keeps the low bits, and a float type rounds once.
    pub(crate) fn from_int(ty: Scalar, number: impl Into<Int>) -> Number {
        let number: Int = number.into();
        let (sign, size) = (if number < 0 { -1.0 } else { 1.0 }, number.abs().as_u128());
        match ty {
            Scalar::Flt(Ty::F32) => Number::from_float(ty, sign * f64::from(size as f32)),
            Scalar::Flt(_) => Number::from_float(ty, sign * size as f64),
            _ => Number::from_bits(ty, number.as_u128()),
        }
    }

    pub(crate) fn from_float(ty: Scalar, number: f64) -> Number {
        Number { ty, value: Value::float(ty.ty(), number) }
    }

    pub(crate) fn truth(truth: bool) -> Number {
        Number::from_bits(Scalar::Bool, truth.into())
    }

    pub(crate) fn int(self) -> Int {
        integer(self.ty).number(self.value)
    }

    pub(crate) fn float(self) -> f64 {
        self.value.to_f64()
    }

    pub(crate) fn is_true(self) -> bool {
        self.value.bits() != 0
    }

    pub(crate) fn convert(self, ty: Scalar) -> Number {
        if self.ty.is_float() {
            Number::from_float(ty, self.float())
        } else {
            Number::from_int(ty, self.int())
        }
    }

    pub(crate) fn compare(self, how: Comparison, other: Number) -> Step<bool> {
        let decided = match self.ty {
            Scalar::Flt(_) => how.decide((self.float(), self.float()), (other.float(), other.float())),
            _ => Range::exactly(self.int()).compare(how, Range::exactly(other.int())),
        };
        decided.ok_or(Leave::Unfit)
    }

    /// `self + other + carry`, with the carry out and the signed overflow (18.5).
    pub(crate) fn sum(self, other: Number, carry: Number) -> Vec<Number> {
        let as_kind = |kind: Scalar| {
            let total = self.convert(kind).int() + other.convert(kind).int() + carry.int();
            Number::truth(!integer(kind).values.contains(total))
        };
        let (total, ty) = (self.int() + other.int() + carry.int(), self.ty.ty());
        vec![Number::from_int(self.ty, total), as_kind(Scalar::Uns(ty)), as_kind(Scalar::Int(ty))]
    }

    pub(crate) fn complement(self) -> Number {
        Number::from_bits(self.ty, !self.value.bits())
    }
}

impl World {
    pub(crate) fn operate(&mut self, op: IntOp, a: Number, b: Number) -> Step<Number> {
        if a.ty.is_float() {
            return Ok(self.operate_on_floats(op, a, b));
        }
        if op == IntOp::Div && b.int() == 0 {
            return Err(self.throw(Exception::Divide as u64));
        }
        if op == IntOp::Div && b.int() == -1 {
            return self.negate(a);
        }
        let result = self.dialect.policy(a.ty).apply(op, Range::exactly(a.int()), Range::exactly(b.int()));
        Ok(Number::from_int(a.ty, result.and_then(Range::exact).ok_or(Leave::Unfit)?))
    }

    pub(crate) fn negate(&mut self, a: Number) -> Step<Number> {
        match a.ty {
            Scalar::Flt(_) => Ok(Number::from_float(a.ty, -a.float())),
            _ => self.operate(IntOp::Sub, Number::from_int(a.ty, 0), a),
        }
    }

    pub(crate) fn power(&mut self, base: Number, exponent: i32) -> Step<Number> {
        let one = Number::from_int(base.ty, 1);
        let (op, a, b) = match exponent {
            0 => return Ok(one),
            1 => return Ok(base),
            ..0 => (IntOp::Div, one, self.power(base, -exponent)?),
            _ if exponent % 2 == 1 => (IntOp::Mul, self.power(base, exponent - 1)?, base),
            _ => self.power(base, exponent / 2).map(|root| (IntOp::Mul, root, root))?,
        };
        self.operate(op, a, b)
    }

    /// A number that `ty` cannot hold becomes the indefinite integer, which is the least (18.3.1).
    pub(crate) fn round(&mut self, how: fn(f64) -> f64, a: Number, ty: Scalar) -> Number {
        let (whole, limit) = (how(a.float()), 2f64.powi(ty.ty().bits() as i32 - 1));
        if !ty.is_float() && !(-limit..limit).contains(&whole) {
            self.raise(flag::INVALID);
            return Number::from_int(ty, ty.ty().signed_min());
        }
        if whole.is_finite() && whole != a.float() && self.dialect.has(RoundingFlag::Set) {
            self.raise(flag::INEXACT);
        }
        if ty.is_float() { Number::from_float(ty, whole) } else { Number::from_int(ty, whole as i128) }
    }

    /// A binary64 has enough digits that rounding a binary32 result twice does no harm.
    fn operate_on_floats(&mut self, op: IntOp, a: Number, b: Number) -> Number {
        let (x, y) = (a.float(), b.float());
        let result = Number::from_float(a.ty, field(op, x, y));
        if self.flags.is_none() || x.is_nan() || y.is_nan() {
            return result;
        }
        let (size, ieee) = (result.float().abs(), self.dialect.has(RangeFlags::Ieee));
        let least = if a.ty.ty() == Ty::F32 { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
        let also = if ieee { flag::INEXACT } else { 0 };
        self.raise(match [x, y, result.float()].map(BigRational::from_float) {
            _ if size.is_nan() => flag::INVALID,
            [None, ..] | [_, None, _] => 0,
            _ if op == IntOp::Div && y == 0.0 => flag::DIVIDE_BY_ZERO,
            [.., None] => flag::OVERFLOW | also,
            [Some(x), Some(y), Some(stored)] if field(op, &x, &y) == stored => 0,
            _ if size == 0.0 || ieee && size < least => flag::UNDERFLOW | also,
            _ => flag::INEXACT,
        });
        result
    }

    fn raise(&mut self, raised: u8) {
        self.flags = self.flags.map(|flags| flags | raised);
    }
}

pub(super) fn field<T, R>(op: IntOp, a: T, b: T) -> R
where
    T: std::ops::Add<Output = R> + std::ops::Sub<Output = R>,
    T: std::ops::Mul<Output = R> + std::ops::Div<Output = R>,
{
    match op {
        IntOp::Add => a + b,
        IntOp::Sub => a - b,
        IntOp::Mul => a * b,
        _ => a / b,
    }
}
