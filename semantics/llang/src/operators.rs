//! The built-in scalar operators (18.2 to 18.5), each written once for any [`Domain`].

use bigstep_kernel::domain::{Binary, Convert, Domain, Unary};
use bigstep_kernel::{Ty, Value};

use crate::Rule;
use crate::types::Scalar;

/// Operands have one type, but a carry into a sum is a `bool` and a shift count is an `int64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Not,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Compare(Relation),
    /// `a + b + carry`, then the carry out of that, and whether it overflows as a signed sum.
    Sum,
    SumCarry,
    SumOverflow,
    /// One half of `a * b + c + d`, computed at twice the width.
    Product(Half),
    /// The low half, high half and divisor give a quotient (low) or remainder (high).
    Quotient(Half),
    Convert,
    /// To a whole float, or to a signed integer.
    Round(Rounding),
    IsNan,
    IsInfinity,
    IsFinite,
    IsSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Low,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    Nearest,
}

impl Relation {
    pub fn named(text: &str) -> Option<Relation> {
        use Relation::*;
        ["==", "!=", "<", "<=", ">", ">="]
            .iter()
            .position(|it| *it == text)
            .map(|at| [Eq, Ne, Lt, Le, Gt, Ge][at])
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Eq | Relation::Ne)
    }
}

impl Rounding {
    pub fn named(text: &str) -> Option<Rounding> {
        use Rounding::*;
        let at = ["floor", "ceiling", "truncate", "round"].iter().position(|it| *it == text)?;
        Some([Floor, Ceiling, Truncate, Nearest][at])
    }
}

impl Op {
    #[inline]
    pub(crate) fn rule(self, operands: Scalar) -> Rule {
        match self {
            Op::Compare(_) | Op::IsSet => Rule::Compare,
            Op::Convert => Rule::Convert,
            Op::Round(_) => Rule::Round,
            _ if operands.is_float() => Rule::Float,
            Op::Div | Op::Quotient(_) => Rule::Divide,
            Op::Not | Op::And | Op::Or | Op::Xor => Rule::Bitwise,
            Op::Shl | Op::Shr => Rule::Shift,
            Op::Sum | Op::SumCarry | Op::SumOverflow | Op::Product(_) => Rule::Carry,
            _ => Rule::Arithmetic,
        }
    }

    /// Whether there is no result: a division raises its exception, and anything else is undefined.
    #[inline(always)]
    pub(crate) fn fault<D: Domain>(self, d: &mut D, from: Scalar, v: &[D::Value]) -> Option<D::Value> {
        Some(match self {
            Op::Div if !from.is_float() => d.with_int(Binary::Eq, v[1], 0),
            Op::Quotient(_) => d.binary(Binary::ULe, v[2], v[1]),
            Op::Shl | Op::Shr => {
                let within = d.with_int(Binary::ULt, v[1], from.ty().bits().into());
                d.not(within)
            }
            Op::Compare(_) if from.is_float() => {
                let (a, b) = (d.unary(Unary::IsNan, v[0]), d.unary(Unary::IsNan, v[1]));
                d.or(a, b)
            }
            _ => return None,
        })
    }

    /// Whether a signed result has wrapped.
    #[inline(always)]
    pub(crate) fn overflow<D: Domain>(self, d: &mut D, from: Scalar, v: &[D::Value]) -> Option<D::Value> {
        let Scalar::Int(ty) = from else { return None };
        Some(match self {
            Op::Neg => d.with_int(Binary::Eq, v[0], ty.signed_min()),
            Op::Add => d.binary(Binary::SAddOverflows, v[0], v[1]),
            Op::Sub => d.binary(Binary::SSubOverflows, v[0], v[1]),
            Op::Mul => d.binary(Binary::SMulOverflows, v[0], v[1]),
            Op::Div => {
                let (a, b) =
                    (d.with_int(Binary::Eq, v[0], ty.signed_min()), d.with_int(Binary::Eq, v[1], -1));
                d.and(a, b)
            }
            _ => return None,
        })
    }

    /// The result, of type `to`, for a first operand of type `from`.
    #[inline(always)]
    pub(crate) fn value<D: Domain>(self, d: &mut D, from: Scalar, to: Scalar, v: &[D::Value]) -> D::Value {
        let by_kind = |signed, unsigned, float| match from {
            Scalar::Int(_) => signed,
            Scalar::Flt(_) => float,
            _ => unsigned,
        };
        match self {
            Op::Neg => d.unary(if from.is_float() { Unary::FNeg } else { Unary::Neg }, v[0]),
            Op::Add => d.binary(by_kind(Binary::Add, Binary::Add, Binary::FAdd), v[0], v[1]),
            Op::Sub => d.binary(by_kind(Binary::Sub, Binary::Sub, Binary::FSub), v[0], v[1]),
            Op::Mul => d.binary(by_kind(Binary::Mul, Binary::Mul, Binary::FMul), v[0], v[1]),
            Op::Div => d.binary(by_kind(Binary::SDiv, Binary::UDiv, Binary::FDiv), v[0], v[1]),
            Op::Not => d.not(v[0]),
            Op::And => d.and(v[0], v[1]),
            Op::Or => d.or(v[0], v[1]),
            Op::Xor => d.binary(Binary::Xor, v[0], v[1]),
            Op::Shl | Op::Shr => {
                let right = if from.is_signed() { Binary::AShr } else { Binary::LShr };
                let count = resize(d, v[1], from.ty());
                d.binary(if self == Op::Shl { Binary::Shl } else { right }, v[0], count)
            }
            Op::Compare(relation) => compare(d, relation, from, v[0], v[1]),
            Op::Sum | Op::SumCarry | Op::SumOverflow => sum(d, self, v[0], v[1], v[2]),
            Op::Product(half) => product(d, half, v),
            Op::Quotient(half) => quotient(d, half, v),
            Op::Convert => convert(d, from, to, v[0]),
            Op::Round(rounding) => {
                let whole = round(d, rounding, v[0]);
                if to.is_float() { whole } else { to_integer(d, whole, to.ty()) }
            }
            Op::IsNan => d.unary(Unary::IsNan, v[0]),
            Op::IsInfinity => d.unary(Unary::IsInfinite, v[0]),
            Op::IsFinite => d.is_finite(v[0]),
            Op::IsSet => {
                let zero = d.constant(Value::new(from.ty(), 0));
                compare(d, Relation::Ne, from, v[0], zero)
            }
        }
    }
}

#[inline(always)]
fn resize<D: Domain>(d: &mut D, a: D::Value, to: Ty) -> D::Value {
    if d.ty(a) == to { a } else { d.convert(Convert::Unsigned, a, to) }
}

#[inline(always)]
fn compare<D: Domain>(d: &mut D, relation: Relation, from: Scalar, a: D::Value, b: D::Value) -> D::Value {
    let (a, b) = if from == Scalar::Bool { (resize(d, a, Ty::I8), resize(d, b, Ty::I8)) } else { (a, b) };
    let (equal, less, at_most) = match from {
        Scalar::Int(_) => (Binary::Eq, Binary::SLt, Binary::SLe),
        Scalar::Flt(_) => (Binary::FEq, Binary::FLt, Binary::FLe),
        _ => (Binary::Eq, Binary::ULt, Binary::ULe),
    };
    match relation {
        Relation::Eq => d.binary(equal, a, b),
        Relation::Lt => d.binary(less, a, b),
        Relation::Le => d.binary(at_most, a, b),
        Relation::Gt => d.binary(less, b, a),
        Relation::Ge => d.binary(at_most, b, a),
        Relation::Ne => {
            let same = d.binary(equal, a, b);
            d.not(same)
        }
    }
}

/// At most one of the two additions carries. If both overflow, the second undoes the first.
fn sum<D: Domain>(d: &mut D, op: Op, a: D::Value, b: D::Value, carry: D::Value) -> D::Value {
    let carry = resize(d, carry, d.ty(a));
    let partial = d.binary(Binary::Add, a, b);
    let total = d.binary(Binary::Add, partial, carry);
    let (first, second) = match op {
        Op::SumCarry => (d.binary(Binary::ULt, partial, a), d.binary(Binary::ULt, total, partial)),
        Op::SumOverflow => {
            (d.binary(Binary::SAddOverflows, a, b), d.binary(Binary::SAddOverflows, partial, carry))
        }
        _ => return total,
    };
    d.binary(Binary::Xor, first, second)
}

fn doubled(ty: Ty) -> Ty {
    if ty == Ty::I32 { Ty::I64 } else { Ty::I128 }
}

fn product<D: Domain>(d: &mut D, half: Half, v: &[D::Value]) -> D::Value {
    let ty = d.ty(v[0]);
    let [a, b, first, second] = [0, 1, 2, 3].map(|at| resize(d, v[at], doubled(ty)));
    let product = d.binary(Binary::Mul, a, b);
    let total = [first, second].into_iter().fold(product, |total, carry| d.binary(Binary::Add, total, carry));
    let part = if half == Half::High { d.with_int(Binary::LShr, total, ty.bits().into()) } else { total };
    resize(d, part, ty)
}

fn quotient<D: Domain>(d: &mut D, half: Half, v: &[D::Value]) -> D::Value {
    let ty = d.ty(v[0]);
    let [low, high, divisor] = [0, 1, 2].map(|at| resize(d, v[at], doubled(ty)));
    let high = d.with_int(Binary::Shl, high, ty.bits().into());
    let dividend = d.or(high, low);
    let wide = d.binary(if half == Half::Low { Binary::UDiv } else { Binary::URem }, dividend, divisor);
    resize(d, wide, ty)
}

#[inline(always)]
fn convert<D: Domain>(d: &mut D, from: Scalar, to: Scalar, a: D::Value) -> D::Value {
    let (how, a) = match (from, to) {
        _ if from.ty() == to.ty() => return a,
        (Scalar::Flt(_), _) => (Convert::FloatToFloat, a),
        (Scalar::Int(_), Scalar::Flt(_)) => (Convert::SignedToFloat, a),
        (Scalar::Bool, Scalar::Flt(_)) => (Convert::UnsignedToFloat, resize(d, a, Ty::I8)),
        (_, Scalar::Flt(_)) => (Convert::UnsignedToFloat, a),
        (Scalar::Int(_), _) => (Convert::Signed, a),
        _ => (Convert::Unsigned, a),
    };
    d.convert(how, a, to.ty())
}

pub(crate) fn round<D: Domain>(d: &mut D, rounding: Rounding, a: D::Value) -> D::Value {
    let ty = d.ty(a);
    let [one, half] = [1.0, 0.5].map(|number| d.constant(Value::float(ty, number)));
    let whole = d.unary(Unary::FTrunc, a);
    let (below, above) = (d.binary(Binary::FSub, whole, one), d.binary(Binary::FAdd, whole, one));
    let (down, up) = (d.binary(Binary::FLt, a, whole), d.binary(Binary::FLt, whole, a));
    match rounding {
        Rounding::Truncate => whole,
        Rounding::Floor => d.select(down, below, whole),
        Rounding::Ceiling => d.select(up, above, whole),
        Rounding::Nearest => {
            let (deficit, excess) = (d.binary(Binary::FSub, whole, a), d.binary(Binary::FSub, a, whole));
            let distance = d.select(down, deficit, excess);
            let halved = d.binary(Binary::FMul, whole, half);
            let halved_whole = d.unary(Unary::FTrunc, halved);
            let even = d.binary(Binary::FEq, halved, halved_whole);
            let (past, at_least) =
                (d.binary(Binary::FLt, half, distance), d.binary(Binary::FLe, half, distance));
            let (moves, away) = (d.select(even, past, at_least), d.select(down, below, above));
            d.select(moves, away, whole)
        }
    }
}

/// Whether the signed integer type `to` holds a whole float.
pub(crate) fn holds<D: Domain>(d: &mut D, whole: D::Value, to: Ty) -> D::Value {
    let half = 2f64.powi(to.bits() as i32 - 1);
    d.truncates_into(whole, -half..half)
}

fn to_integer<D: Domain>(d: &mut D, whole: D::Value, to: Ty) -> D::Value {
    let (fits, indefinite) = (holds(d, whole, to), d.int(to, to.signed_min()));
    let converted = d.convert(Convert::FloatToSigned, whole, to);
    d.select(fits, converted, indefinite)
}
