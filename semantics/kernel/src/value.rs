//! Machine scalars: a type and its bits.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The representation of a scalar. Integers have no sign: operators do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Ty {
    Bool,
    I8,
    I16,
    I32,
    I64,
    I128,
    F16,
    F32,
    F64,
}

impl Ty {
    pub const INTEGERS: [Ty; 5] = [Ty::I8, Ty::I16, Ty::I32, Ty::I64, Ty::I128];
    pub const FLOATS: [Ty; 3] = [Ty::F16, Ty::F32, Ty::F64];

    #[inline(always)]
    pub const fn bits(self) -> u32 {
        match self {
            Ty::Bool => 1,
            Ty::I8 => 8,
            Ty::I16 | Ty::F16 => 16,
            Ty::I32 | Ty::F32 => 32,
            Ty::I64 | Ty::F64 => 64,
            Ty::I128 => 128,
        }
    }

    /// The size in memory. A Boolean takes one byte, which holds 0 or 1.
    pub const fn bytes(self) -> u64 {
        self.bits().div_ceil(8) as u64
    }

    #[inline(always)]
    pub const fn is_float(self) -> bool {
        matches!(self, Ty::F16 | Ty::F32 | Ty::F64)
    }

    pub const fn is_integer(self) -> bool {
        !self.is_float() && !matches!(self, Ty::Bool)
    }

    /// Every bit set, which is also the largest unsigned value.
    #[inline(always)]
    pub const fn mask(self) -> u128 {
        u128::MAX >> (128 - self.bits())
    }

    #[inline(always)]
    pub const fn signed_min(self) -> i128 {
        i128::MIN >> (128 - self.bits())
    }

    #[inline(always)]
    pub const fn signed_max(self) -> i128 {
        !self.signed_min()
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Bool => write!(f, "bool"),
            _ => write!(f, "{}{}", if self.is_float() { 'f' } else { 'i' }, self.bits()),
        }
    }
}

/// A scalar. Equality compares bits, so the two zeros of a float differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Value {
    ty: Ty,
    bits: u128,
}

impl Value {
    /// Keeps the low bits that fit `ty`.
    #[inline(always)]
    pub const fn new(ty: Ty, bits: u128) -> Value {
        Value { ty, bits: bits & ty.mask() }
    }

    /// `number` in two's complement, wrapped to `ty`.
    #[inline(always)]
    pub const fn int(ty: Ty, number: i128) -> Value {
        Value::new(ty, number as u128)
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        Value { ty: Ty::Bool, bits: truth as u128 }
    }

    pub const fn f32(number: f32) -> Value {
        Value { ty: Ty::F32, bits: number.to_bits() as u128 }
    }

    pub const fn f64(number: f64) -> Value {
        Value { ty: Ty::F64, bits: number.to_bits() as u128 }
    }

    /// The float of type `ty` nearest to `number`.
    pub fn float(ty: Ty, number: f64) -> Value {
        crate::domain::float::from_f64(ty, number)
    }

    /// The float of type `ty` nearest to a decimal numeral, rounded once.
    pub fn parse_float(ty: Ty, numeral: &str) -> Option<Value> {
        crate::domain::float::parse(ty, numeral)
    }

    #[inline(always)]
    pub const fn ty(self) -> Ty {
        self.ty
    }

    /// The bits, which are also the value as an unsigned integer.
    #[inline(always)]
    pub const fn bits(self) -> u128 {
        self.bits
    }

    #[inline(always)]
    pub const fn signed(self) -> i128 {
        let unused = 128 - self.ty.bits();
        (self.bits << unused) as i128 >> unused
    }

    #[inline(always)]
    pub const fn is_true(self) -> bool {
        self.bits != 0
    }

    /// A float of any width, widened exactly.
    pub fn to_f64(self) -> f64 {
        crate::domain::float::to_f64(self)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ty {
            Ty::Bool => write!(f, "{}", self.is_true()),
            Ty::F16 | Ty::F32 => write!(f, "{:?}", self.to_f64() as f32),
            Ty::F64 => write!(f, "{:?}", self.to_f64()),
            _ => write!(f, "{}", self.signed()),
        }
    }
}
