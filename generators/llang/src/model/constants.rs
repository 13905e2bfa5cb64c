//! Compile-time values, and the arithmetic of section 17 on them.
//!
//! `None` means that a step would be an error, or that the specification leaves its result in doubt.

use std::cmp::Ordering;
use std::rc::Rc;

use bigstep_gen::IntOp;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::numbers::field;

/// Rationals stay below this many bits, so that a loop cannot square one without end.
const MOST_BITS: u64 = 300;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constant {
    Number(f64),
    Rational(BigRational),
    Text(Rc<str>),
    Truth(bool),
    List(Rc<[Constant]>),
}

/// How `floor`, `ceiling`, `truncate` and `round` round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Up,
    Inwards,
    Even,
}

impl Constant {
    /// It is small enough that a sum or product of whole ones is exact, and is not a negative zero.
    pub(crate) fn number(number: f64) -> Option<Constant> {
        (number.abs() < 1e15 && number.to_bits() != (-0f64).to_bits()).then_some(Constant::Number(number))
    }

    pub(crate) fn small(number: impl TryInto<i32>) -> Option<Constant> {
        Some(Constant::Number(number.try_into().ok()?.into()))
    }

    pub(crate) fn rational(ratio: BigRational) -> Option<Constant> {
        (ratio.numer().bits().max(ratio.denom().bits()) < MOST_BITS).then_some(Constant::Rational(ratio))
    }

    pub(crate) fn text(text: &str) -> Option<Constant> {
        (text.len() <= 60).then(|| Constant::Text(text.into()))
    }

    pub(crate) fn float(&self) -> Option<f64> {
        match self {
            Constant::Number(number) => Some(*number),
            Constant::Rational(ratio) => ratio.to_f64(),
            _ => None,
        }
    }

    pub(crate) fn ratio(&self) -> Option<BigRational> {
        match self {
            Constant::Number(number) => BigRational::from_float(*number),
            Constant::Rational(ratio) => Some(ratio.clone()),
            _ => None,
        }
    }

    pub(crate) fn integer(&self) -> Option<BigInt> {
        self.ratio().filter(BigRational::is_integer).map(|ratio| ratio.to_integer())
    }

    pub(crate) fn index(&self) -> Option<i64> {
        self.integer()?.to_i64()
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Constant::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_list(&self) -> Option<&[Constant]> {
        if let Constant::List(items) = self { Some(items) } else { None }
    }

    pub(crate) fn is_true(&self) -> bool {
        *self == Constant::Truth(true)
    }

    /// Two operands are rationals if one is, and the other is not a number with a fraction (17, rule 4).
    fn are_exact(&self, other: &Constant) -> bool {
        let has_fraction = |it: &Constant| matches!(it, Constant::Number(number) if number.fract() != 0.0);
        [self, other].iter().any(|it| matches!(it, Constant::Rational(_)))
            && !has_fraction(self)
            && !has_fraction(other)
    }

    pub(crate) fn operate(&self, op: IntOp, other: &Constant) -> Option<Constant> {
        if IntOp::BITWISE.contains(&op) {
            let (a, b) = (self.integer()?, other.integer()?);
            let count = || b.to_u8();
            return Constant::rational(BigRational::from(match op {
                IntOp::And => a & &b,
                IntOp::Or => a | &b,
                IntOp::Xor => a ^ &b,
                IntOp::Shl => a << count()?,
                _ => a >> count()?,
            }));
        }
        if op == IntOp::Div && other.ratio()?.is_zero() {
            return None;
        }
        match self.are_exact(other) {
            true => Constant::rational(field(op, self.ratio()?, other.ratio()?)),
            false => Constant::number(field(op, self.float()?, other.float()?)),
        }
    }

    pub(crate) fn compare(&self, other: &Constant) -> Option<Ordering> {
        match (self, other) {
            (Constant::Text(a), Constant::Text(b)) => Some(a.cmp(b)),
            _ if self.are_exact(other) => Some(self.ratio()?.cmp(&other.ratio()?)),
            _ => self.float()?.partial_cmp(&other.float()?),
        }
    }

    /// A whole number of the same kind.
    pub(crate) fn rounded(&self, how: Rounding) -> Option<Constant> {
        let (ratio, half) = (self.ratio()?, BigRational::new(1.into(), 2.into()));
        let whole = match how {
            Rounding::Down => ratio.floor(),
            Rounding::Up => ratio.ceil(),
            Rounding::Inwards => ratio.trunc(),
            Rounding::Even if &ratio - ratio.floor() == half => (&ratio * half).round() * BigInt::from(2),
            Rounding::Even => ratio.round(),
        };
        match self {
            Constant::Number(number) => Constant::number(whole.to_f64()?.copysign(*number)),
            _ => Constant::rational(whole),
        }
    }
}

/// The elements that `slice` and `splice` mean by an index and a count, in a list of this length (17.4).
pub(crate) fn stretch(length: usize, index: i64, count: i64) -> std::ops::Range<usize> {
    let start = if index < 0 { index + length as i64 } else { index };
    let [from, to] = [count.min(0), count.max(0)].map(|step| (start + step).clamp(0, length as i64) as usize);
    from..to
}
