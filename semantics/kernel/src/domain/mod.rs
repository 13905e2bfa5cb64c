//! The primitive operators, from which every language's and the IR's operators are built.
//!
//! An operator is written once, as a function generic over [`Domain`]. [`Concrete`] reads it as a
//! computation and [`Terms`](crate::term::Terms) as a formula for the prover. Primitives are total and mean
//! what SMT-LIB says; whoever builds on them states when the result is defined, as a [`Partial`].

mod concrete;
pub(crate) mod float;

use std::ops::Range;

pub use concrete::Concrete;

use crate::{Ty, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Flips every bit of an integer or Boolean.
    Not,
    Neg,
    FNeg,
    /// Rounds a float towards zero, to a whole float.
    FTrunc,
    IsNan,
    IsInfinite,
}

/// Both operands have one type. Float arithmetic rounds to nearest, ties to even.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Truncates. By zero it gives 1 for a negative dividend and -1 for any other.
    SDiv,
    /// By zero it gives every bit set.
    UDiv,
    /// Has the dividend's sign. By zero it gives the dividend.
    SRem,
    /// By zero it gives the dividend.
    URem,
    And,
    Or,
    Xor,
    /// Shifts read their count as unsigned, and shift everything out if it is too large.
    Shl,
    LShr,
    AShr,
    FAdd,
    FSub,
    FMul,
    FDiv,
    /// Identity, for any type: all NaNs are one value, and the two zeros differ.
    Eq,
    SLt,
    SLe,
    ULt,
    ULe,
    FEq,
    FLt,
    FLe,
    /// Whether the mathematical result lies outside the type's range.
    SAddOverflows,
    SSubOverflows,
    SMulOverflows,
    UMulOverflows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Convert {
    /// Between integers or Booleans: keeps the low bits, or widens with zeros.
    Unsigned,
    /// Between integers: keeps the low bits, or widens with the sign.
    Signed,
    SignedToFloat,
    UnsignedToFloat,
    /// Rounds towards zero. The result is unspecified if that is out of range.
    FloatToSigned,
    FloatToUnsigned,
    FloatToFloat,
}

impl Unary {
    pub fn result(self, operand: Ty) -> Ty {
        if matches!(self, Unary::IsNan | Unary::IsInfinite) { Ty::Bool } else { operand }
    }
}

impl Binary {
    pub fn result(self, operands: Ty) -> Ty {
        use Binary::*;
        match self {
            Eq | SLt | SLe | ULt | ULe | FEq | FLt | FLe => Ty::Bool,
            SAddOverflows | SSubOverflows | SMulOverflows | UMulOverflows => Ty::Bool,
            _ => operands,
        }
    }
}

/// A result, which means something only where the Boolean `defined` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partial<V> {
    pub value: V,
    pub defined: V,
}

impl Partial<Value> {
    #[inline(always)]
    pub fn get(self) -> Option<Value> {
        self.defined.is_true().then_some(self.value)
    }
}

/// A way of reading operators.
pub trait Domain {
    type Value: Copy;

    fn ty(&self, value: Self::Value) -> Ty;
    fn constant(&mut self, value: Value) -> Self::Value;
    fn unary(&mut self, op: Unary, operand: Self::Value) -> Self::Value;
    fn binary(&mut self, op: Binary, left: Self::Value, right: Self::Value) -> Self::Value;
    fn convert(&mut self, op: Convert, operand: Self::Value, to: Ty) -> Self::Value;
    fn select(&mut self, condition: Self::Value, then: Self::Value, otherwise: Self::Value) -> Self::Value;

    #[inline(always)]
    fn int(&mut self, ty: Ty, number: i128) -> Self::Value {
        self.constant(Value::int(ty, number))
    }

    #[inline(always)]
    fn bool(&mut self, truth: bool) -> Self::Value {
        self.constant(Value::bool(truth))
    }

    #[inline(always)]
    fn not(&mut self, operand: Self::Value) -> Self::Value {
        self.unary(Unary::Not, operand)
    }

    #[inline(always)]
    fn and(&mut self, left: Self::Value, right: Self::Value) -> Self::Value {
        self.binary(Binary::And, left, right)
    }

    #[inline(always)]
    fn or(&mut self, left: Self::Value, right: Self::Value) -> Self::Value {
        self.binary(Binary::Or, left, right)
    }

    /// `left op number`, with the number at the type of `left`.
    #[inline(always)]
    fn with_int(&mut self, op: Binary, left: Self::Value, number: i128) -> Self::Value {
        let right = self.int(self.ty(left), number);
        self.binary(op, left, right)
    }

    #[inline(always)]
    fn is_finite(&mut self, float: Self::Value) -> Self::Value {
        let (nan, infinite) = (self.unary(Unary::IsNan, float), self.unary(Unary::IsInfinite, float));
        let either = self.or(nan, infinite);
        self.not(either)
    }

    /// Whether a float, rounded towards zero, lies in `range`. A NaN does not.
    fn truncates_into(&mut self, float: Self::Value, range: Range<f64>) -> Self::Value {
        let wide = match self.ty(float) {
            Ty::F64 => float,
            _ => self.convert(Convert::FloatToFloat, float, Ty::F64),
        };
        let whole = self.unary(Unary::FTrunc, wide);
        let (start, end) = (self.constant(Value::f64(range.start)), self.constant(Value::f64(range.end)));
        let (above, below) = (self.binary(Binary::FLe, start, whole), self.binary(Binary::FLt, whole, end));
        self.and(above, below)
    }

    /// A result that is always defined.
    #[inline(always)]
    fn total(&mut self, value: Self::Value) -> Partial<Self::Value> {
        Partial { value, defined: self.bool(true) }
    }

    /// A result that is defined unless `fault` holds.
    #[inline(always)]
    fn unless(&mut self, fault: Self::Value, value: Self::Value) -> Partial<Self::Value> {
        Partial { value, defined: self.not(fault) }
    }

    /// Whether signed division has no result: the divisor is zero, or the quotient does not fit.
    #[inline(always)]
    fn signed_division_faults(&mut self, dividend: Self::Value, divisor: Self::Value) -> Self::Value {
        let by_zero = self.with_int(Binary::Eq, divisor, 0);
        let smallest = self.with_int(Binary::Eq, dividend, self.ty(dividend).signed_min());
        let by_minus_one = self.with_int(Binary::Eq, divisor, -1);
        let overflows = self.and(smallest, by_minus_one);
        self.or(by_zero, overflows)
    }
}
