//! The meaning of each operator on scalars, written once and read both as a computation and as a formula.
//!
//! Every function assumes that its operands are values of their type, and that the type has the operator.

mod conversions;
mod values;

use bigstep_kernel::domain::{Binary, Convert, Domain, Partial, Unary};
use bigstep_kernel::{Choices, Ty, Value};
use conversions::resize;
pub use conversions::{convert, converts};
use values::{differs_from, in_range, is_negative, magnitude, provided};
pub use values::{encode, from_bits, is_value};

use crate::readings::{
    BooleanOrder, FloatDivision, Negation, NegativeShift, Overflow, Remainder, ShiftRounding, Underflow,
    Widest,
};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::Scalar;

/// From this size on, every float of any type is a whole number.
pub const ALWAYS_WHOLE: f64 = (1u64 << 52) as f64;

impl UnaryOp {
    pub fn accepts(self, scalar: Scalar) -> bool {
        match self {
            UnaryOp::Plus | UnaryOp::Minus => scalar.is_number(),
            UnaryOp::Complement => scalar.is_fixed(),
            UnaryOp::Not => scalar == Scalar::Bool,
        }
    }
}

impl BinaryOp {
    pub fn accepts(self, scalar: Scalar) -> bool {
        match self {
            BinaryOp::Divide | BinaryOp::Multiply | BinaryOp::Add | BinaryOp::Subtract => scalar.is_number(),
            _ if self.is_logical() => scalar == Scalar::Bool,
            _ => self.is_comparison() || scalar.is_fixed(),
        }
    }
}

/// The representation of `nmax` and `zmax`.
pub fn widest(choices: &Choices) -> Ty {
    if choices.get::<Widest>() == Widest::Sixteen { Ty::I128 } else { Ty::I64 }
}

pub fn unary<D: Domain>(
    d: &mut D,
    op: UnaryOp,
    scalar: Scalar,
    a: D::Value,
    choices: &Choices,
) -> Partial<D::Value> {
    match op {
        UnaryOp::Plus => d.total(a),
        UnaryOp::Minus if scalar.is_float() => {
            let value = d.unary(Unary::FNeg, a);
            d.total(value)
        }
        UnaryOp::Minus => minus(d, scalar, a, choices),
        UnaryOp::Complement | UnaryOp::Not => {
            let bits = encode(d, scalar, a, choices);
            let flipped = d.not(bits);
            from_bits(d, scalar, flipped, choices)
        }
    }
}

/// The logical operators are given both operands here. Whoever skips the second does so first.
#[inline(always)]
pub fn binary<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    use BinaryOp::*;
    match op {
        Equal | Unequal | Less | Greater | AtMost | AtLeast => {
            let value = compare(d, op, scalar, (a, b), choices);
            d.total(value)
        }
        _ if scalar.is_float() => float_arithmetic(d, op, (a, b), choices),
        Add | Subtract | Multiply => arithmetic(d, op, scalar, (a, b), choices),
        Divide => division(d, scalar, (a, b)),
        Remainder => remainder(d, scalar, (a, b), choices),
        Shift => shift(d, scalar, (a, b), choices),
        Rotate => rotate(d, scalar, (a, b), choices),
        BitXor | BitAnd | BitOr | BitNor | Xor | And | Or | Nor => bitwise(d, op, scalar, (a, b), choices),
    }
}

/// 3.3.4.3.2. Only a natural number can overflow, since relative ranges are symmetric.
fn minus<D: Domain>(d: &mut D, scalar: Scalar, a: D::Value, choices: &Choices) -> Partial<D::Value> {
    let value = d.unary(Unary::Neg, a);
    let overflows = if scalar.is_relative() { d.bool(false) } else { differs_from(d, a, 0) };
    let result = in_range(d, scalar, value, overflows, choices.get::<Overflow>() == Overflow::Wrap);
    if choices.get::<Negation>() == Negation::Total {
        return result;
    }
    let mut listed = differs_from(d, a, 0);
    if scalar == Scalar::Relative(widest(choices)) {
        let below_largest = differs_from(d, a, scalar.ty().signed_max());
        listed = d.and(listed, below_largest);
    }
    provided(d, listed, result)
}

/// 3.3.4.3.6, 3.3.4.3.9 and 3.3.4.3.10. The result is the mathematical one, if the type has it.
#[inline(always)]
fn arithmetic<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let value = match op {
        BinaryOp::Add => d.binary(Binary::Add, a, b),
        BinaryOp::Subtract => d.binary(Binary::Sub, a, b),
        _ => d.binary(Binary::Mul, a, b),
    };
    let overflows = match (op, scalar.is_relative()) {
        (BinaryOp::Add, true) => d.binary(Binary::SAddOverflows, a, b),
        (BinaryOp::Add, false) => d.binary(Binary::ULt, value, a),
        (BinaryOp::Subtract, true) => d.binary(Binary::SSubOverflows, a, b),
        (BinaryOp::Subtract, false) => d.binary(Binary::ULt, a, b),
        (_, true) => d.binary(Binary::SMulOverflows, a, b),
        (_, false) => d.binary(Binary::UMulOverflows, a, b),
    };
    in_range(d, scalar, value, overflows, choices.get::<Overflow>() == Overflow::Wrap)
}

/// 3.3.4.3.4. The quotient is truncated.
#[inline(always)]
fn division<D: Domain>(d: &mut D, scalar: Scalar, (a, b): (D::Value, D::Value)) -> Partial<D::Value> {
    let value =
        if scalar.is_relative() { d.binary(Binary::SDiv, a, b) } else { d.binary(Binary::UDiv, a, b) };
    Partial { value, defined: differs_from(d, b, 0) }
}

/// 3.3.4.3.5. What the truncated quotient leaves, or the least natural number that differs from it by the divisor.
#[inline(always)]
fn remainder<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let mut value =
        if scalar.is_relative() { d.binary(Binary::SRem, a, b) } else { d.binary(Binary::URem, a, b) };
    if scalar.is_relative() && choices.get::<Remainder>() == Remainder::Natural {
        let (negative, modulus) = (is_negative(d, scalar, value), magnitude(d, scalar, b));
        let raised = d.binary(Binary::Add, value, modulus);
        value = d.select(negative, raised, value);
    }
    Partial { value, defined: differs_from(d, b, 0) }
}

/// 3.3.4.3.7. The product by a power of two, for a count whose size is below the width.
fn shift<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let size = magnitude(d, scalar, b);
    let count_fits = d.with_int(Binary::ULt, size, scalar.ty().bits().into());
    let product = d.binary(Binary::Shl, a, b);
    let undone = d.binary(if scalar.is_relative() { Binary::AShr } else { Binary::LShr }, product, b);
    let kept = d.binary(Binary::Eq, undone, a);
    let overflows = d.not(kept);
    let mut result = in_range(d, scalar, product, overflows, choices.get::<Overflow>() == Overflow::Wrap);
    if scalar.is_relative() {
        let (divides, count) = (is_negative(d, scalar, b), d.unary(Unary::Neg, b));
        let quotient = shift_right(d, scalar, (a, count), choices);
        result = Partial {
            value: d.select(divides, quotient.value, result.value),
            defined: d.select(divides, quotient.defined, result.defined),
        };
    }
    provided(d, count_fits, result)
}

fn shift_right<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    (a, count): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let negative = is_negative(d, scalar, a);
    let floor = d.binary(Binary::AShr, a, count);
    let mut value = floor;
    if choices.get::<ShiftRounding>() == ShiftRounding::Truncate {
        let positive = d.unary(Unary::Neg, a);
        let quotient = d.binary(Binary::AShr, positive, count);
        let truncated = d.unary(Unary::Neg, quotient);
        value = d.select(negative, truncated, floor);
    }
    if choices.get::<NegativeShift>() == NegativeShift::Divide {
        return d.total(value);
    }
    let undone = d.binary(Binary::Shl, floor, count);
    let exact = d.binary(Binary::Eq, undone, a);
    Partial { value, defined: d.or(negative, exact) }
}

/// 3.3.4.3.8. A rotation to the right is one to the left by the rest of the width.
fn rotate<D: Domain>(
    d: &mut D,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let ty = scalar.ty();
    let bits = encode(d, scalar, a, choices);
    let count = d.with_int(Binary::And, b, (ty.bits() - 1).into());
    let width = d.int(ty, ty.bits().into());
    let rest = d.binary(Binary::Sub, width, count);
    let (moved, wrapped) = (d.binary(Binary::Shl, bits, count), d.binary(Binary::LShr, bits, rest));
    let rotated = d.or(moved, wrapped);
    from_bits(d, scalar, rotated, choices)
}

/// 3.3.4.3.11 to 3.3.4.3.14 and 3.3.4.5.8 to 3.3.4.5.11. A Boolean is one bit.
#[inline(always)]
fn bitwise<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let (a, b) = (encode(d, scalar, a, choices), encode(d, scalar, b, choices));
    let bits = match op {
        BinaryOp::BitXor | BinaryOp::Xor => d.binary(Binary::Xor, a, b),
        BinaryOp::BitAnd | BinaryOp::And => d.and(a, b),
        _ => d.or(a, b),
    };
    let bits = if matches!(op, BinaryOp::BitNor | BinaryOp::Nor) { d.not(bits) } else { bits };
    from_bits(d, scalar, bits, choices)
}

/// 3.3.4.4. The result is rounded to the nearest value, and must be finite.
fn float_arithmetic<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> Partial<D::Value> {
    let value = match op {
        BinaryOp::Add => d.binary(Binary::FAdd, a, b),
        BinaryOp::Subtract => d.binary(Binary::FSub, a, b),
        BinaryOp::Multiply => d.binary(Binary::FMul, a, b),
        _ => d.binary(Binary::FDiv, a, b),
    };
    let result = Partial { value, defined: d.is_finite(value) };
    match op {
        BinaryOp::Divide if choices.get::<FloatDivision>() == FloatDivision::Whole => {
            Partial { value: whole_part(d, value), ..result }
        }
        BinaryOp::Multiply if choices.get::<Underflow>() == Underflow::Undefined => {
            let zero = d.constant(Value::new(d.ty(a), 0));
            let [a, b, product] = [a, b, value].map(|number| d.binary(Binary::FEq, number, zero));
            let (exactly_zero, nonzero) = (d.or(a, b), d.not(product));
            let representable = d.or(exactly_zero, nonzero);
            provided(d, representable, result)
        }
        _ => result,
    }
}

/// A float cut to a whole number. Zero comes out positive.
fn whole_part<D: Domain>(d: &mut D, a: D::Value) -> D::Value {
    let ty = d.ty(a);
    let wide = if ty == Ty::F64 { a } else { d.convert(Convert::FloatToFloat, a, Ty::F64) };
    let (low, high) = (d.constant(Value::f64(-ALWAYS_WHOLE)), d.constant(Value::f64(ALWAYS_WHOLE)));
    let (above, below) = (d.binary(Binary::FLt, low, wide), d.binary(Binary::FLt, wide, high));
    let small = d.and(above, below);
    let integer = d.convert(Convert::FloatToSigned, a, Ty::I64);
    let cut = d.convert(Convert::SignedToFloat, integer, ty);
    d.select(small, cut, a)
}

/// 3.3.4.5.1 to 3.3.4.5.6. Values are ordered as numbers, or as their enumeration lists them.
#[inline(always)]
fn compare<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (D::Value, D::Value),
    choices: &Choices,
) -> D::Value {
    if op.is_equality() {
        let equal = if scalar.is_float() { d.binary(Binary::FEq, a, b) } else { d.binary(Binary::Eq, a, b) };
        return if op == BinaryOp::Equal { equal } else { d.not(equal) };
    }
    let (low, high) = if matches!(op, BinaryOp::Less | BinaryOp::AtMost) { (a, b) } else { (b, a) };
    match (scalar, matches!(op, BinaryOp::Less | BinaryOp::Greater)) {
        (Scalar::Relative(_), true) => d.binary(Binary::SLt, low, high),
        (Scalar::Relative(_), false) => d.binary(Binary::SLe, low, high),
        (Scalar::Float(_), true) => d.binary(Binary::FLt, low, high),
        (Scalar::Float(_), false) => d.binary(Binary::FLe, low, high),
        (Scalar::Bool, strict) => {
            let (is_first, is_last) = match choices.get::<BooleanOrder>() {
                BooleanOrder::TrueFirst => (low, d.not(high)),
                BooleanOrder::FalseFirst => (d.not(low), high),
            };
            if strict { d.and(is_first, is_last) } else { d.or(is_first, is_last) }
        }
        (_, true) => d.binary(Binary::ULt, low, high),
        (_, false) => d.binary(Binary::ULe, low, high),
    }
}

/// 3.3.4.5, for fixed-point numbers of different types. Where the signs agree, their bits at the widest type
/// are in the order of their values.
pub fn compare_unlike<D: Domain>(
    d: &mut D,
    op: BinaryOp,
    a: (Scalar, D::Value),
    b: (Scalar, D::Value),
    choices: &Choices,
) -> D::Value {
    let [a_sign, b_sign] = [a, b].map(|(scalar, value)| is_negative(d, scalar, value));
    let [a_rank, b_rank] = [b_sign, a_sign].map(|other| d.convert(Convert::Unsigned, other, Ty::I128));
    let [a, b] = [a, b].map(|(scalar, value)| resize(d, scalar, value, Ty::I128));
    let signs_differ = d.binary(Binary::Xor, a_sign, b_sign);
    let operands = (d.select(signs_differ, a_rank, a), d.select(signs_differ, b_rank, b));
    compare(d, op, Scalar::Natural(Ty::I128), operands, choices)
}
