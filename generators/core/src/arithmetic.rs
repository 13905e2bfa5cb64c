//! What integer operators do to ranges, under one language's rules for one type.

use crate::{Int, IntType, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    /// Rounds downwards, so it keeps a sign.
    Shr,
}

impl IntOp {
    pub const ARITHMETIC: [IntOp; 5] = [Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Rem];
    pub const BITWISE: [IntOp; 5] = [Self::And, Self::Or, Self::Xor, Self::Shl, Self::Shr];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IntOps(u16);

impl IntOps {
    #[inline]
    pub fn has(self, op: IntOp) -> bool {
        self.0 >> op as u16 & 1 == 1
    }
}

impl FromIterator<IntOp> for IntOps {
    fn from_iter<I: IntoIterator<Item = IntOp>>(ops: I) -> IntOps {
        IntOps(ops.into_iter().fold(0, |set, op| set | 1 << op as u16))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Wraps,
    /// It is undefined, or rests on an open reading.
    Forbidden,
}

impl Overflow {
    pub fn wraps_if(wraps: bool) -> Overflow {
        if wraps { Overflow::Wraps } else { Overflow::Forbidden }
    }
}

/// How a quotient is rounded. A remainder is what the quotient leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Truncate,
    Floor,
    /// The remainder is never negative.
    Euclid,
    /// It is not settled, so no operand may be negative.
    Unsettled,
}

/// A language's arithmetic at one type. Division by zero, a quotient that does not fit (even for a
/// remainder), and shifting by a negative count or by the type's width or more are always forbidden.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub ty: IntType,
    pub overflow: Overflow,
    /// Whether `Shl` may lose bits.
    pub shift_overflow: Overflow,
    pub quotient: Rounding,
    pub remainder: Rounding,
    /// Whether a shift's left operand may be negative.
    pub shifts_negatives: bool,
    /// The operators that a rewrite may bring in.
    pub operators: IntOps,
    /// The constants that a rewrite may bring in.
    pub constants: Range,
}

impl Policy {
    /// C's rules for a signed type, with these operators.
    pub fn new(ty: IntType, operators: impl IntoIterator<Item = IntOp>) -> Policy {
        Policy {
            ty,
            overflow: Overflow::Forbidden,
            shift_overflow: Overflow::Forbidden,
            quotient: Rounding::Truncate,
            remainder: Rounding::Truncate,
            shifts_negatives: false,
            operators: operators.into_iter().collect(),
            constants: ty.values,
        }
    }

    /// The range of `left op right`, which is exact if both are. `None` if it might be forbidden.
    pub fn apply(&self, op: IntOp, left: Range, right: Range) -> Option<Range> {
        if let (Some(a), Some(b)) = (left.exact(), right.exact()) {
            return self.compute(op, a, b).map(Range::exactly);
        }
        match op {
            IntOp::Add => self.admit(Range::new(left.min() + right.min(), left.max() + right.max())),
            IntOp::Sub => self.admit(Range::new(left.min() - right.max(), left.max() - right.min())),
            IntOp::Mul => self.multiply(self.overflow, left, right),
            IntOp::Div => self.divide(self.quotient, left, right),
            IntOp::Rem => self.modulo(left, right),
            IntOp::And | IntOp::Or | IntOp::Xor => {
                Some(bitwise(op, left, right)).filter(|result| result.within(self.ty.values))
            }
            IntOp::Shl | IntOp::Shr => self.shift(op, left, right),
        }
    }

    /// `a op b`, unless that is forbidden.
    #[inline]
    pub fn compute(&self, op: IntOp, a: Int, b: Int) -> Option<Int> {
        let divide = |rounding: Rounding| {
            let is_defined = b != 0 && (rounding != Rounding::Unsettled || a >= 0 && b >= 0);
            is_defined.then(|| quotient(rounding, a, b)).filter(|&times| self.ty.values.contains(times))
        };
        let count =
            || (self.shift_counts().contains(b) && (a >= 0 || self.shifts_negatives)).then(|| b.as_u32());
        // A product that `Int` does not hold comes out negative, of an unsigned type, with the right low bits.
        let (overflow, exact) = match op {
            IntOp::Add => (self.overflow, a + b),
            IntOp::Sub => (self.overflow, a - b),
            IntOp::Mul => (self.overflow, a.wrapping_mul(b)),
            IntOp::Div => return divide(self.quotient),
            IntOp::Rem => return Some(a - divide(self.remainder)?.wrapping_mul(b)),
            IntOp::And => (Overflow::Forbidden, a & b),
            IntOp::Or => (Overflow::Forbidden, a | b),
            IntOp::Xor => (Overflow::Forbidden, a ^ b),
            IntOp::Shl => (self.shift_overflow, a << count()?),
            IntOp::Shr => return Some(a >> count()?),
        };
        let result = if overflow == Overflow::Wraps { self.ty.low_bits(exact) } else { exact };
        self.ty.values.contains(result).then_some(result)
    }

    pub fn negate(&self, operand: Range) -> Option<Range> {
        self.admit(operand.negated())
    }

    /// Brings a mathematical result into the type, if that is allowed.
    pub fn admit(&self, result: Range) -> Option<Range> {
        self.settle(self.overflow, result)
    }

    /// The counts by which a value of the type can be shifted.
    pub(crate) fn shift_counts(&self) -> Range {
        Range::new(0, self.ty.ty.bits() - 1)
    }

    fn settle(&self, overflow: Overflow, result: Range) -> Option<Range> {
        match overflow {
            _ if result.within(self.ty.values) => Some(result),
            Overflow::Wraps => self.ty.wrap(result),
            Overflow::Forbidden => None,
        }
    }

    fn multiply(&self, overflow: Overflow, left: Range, right: Range) -> Option<Range> {
        // Only unsigned 128-bit operands can have a product that `Int` does not hold.
        let product = corners(left, right, Int::saturating_mul);
        let lost = product.max() == Int::MAX;
        self.settle(overflow, if lost { Range::new(0, Int::MAX) } else { product })
    }

    fn divide(&self, rounding: Rounding, left: Range, right: Range) -> Option<Range> {
        let unsettled = rounding == Rounding::Unsettled && (left.min() < 0 || right.min() < 0);
        if right.contains(0) || unsettled {
            return None;
        }
        self.settle(Overflow::Forbidden, corners(left, right, |a, b| quotient(rounding, a, b)))
    }

    fn modulo(&self, left: Range, right: Range) -> Option<Range> {
        let quotients = self.divide(self.remainder, left, right)?;
        if let Some(times) = quotients.exact() {
            return Some(corners(left, right, |a, b| a - times * b));
        }
        let most = right.magnitude() - 1;
        Some(match self.remainder {
            Rounding::Floor if right.max() < 0 => Range::new(-most, 0),
            Rounding::Floor | Rounding::Euclid => Range::new(0, most),
            _ => Range::new(left.min().clamp(-most, Int::ZERO), left.max().clamp(Int::ZERO, most)),
        })
    }

    fn shift(&self, op: IntOp, left: Range, count: Range) -> Option<Range> {
        if !count.within(self.shift_counts()) || left.min() < 0 && !self.shifts_negatives {
            return None;
        }
        if op == IntOp::Shr {
            return Some(corners(left, count, |a, b| a >> b.as_u32()));
        }
        let factor = Range::new(Int::ONE << count.min().as_u32(), Int::ONE << count.max().as_u32());
        self.multiply(self.shift_overflow, left, factor)
    }
}

/// The range of a function that is monotonic in each operand.
fn corners(left: Range, right: Range, function: impl Fn(Int, Int) -> Int) -> Range {
    let along = |b: Int| match left.exact() {
        Some(a) => Range::exactly(function(a, b)),
        None => Range::new(function(left.min(), b), function(left.max(), b)),
    };
    right.exact().map_or_else(|| along(right.min()).join(along(right.max())), along)
}

fn quotient(rounding: Rounding, a: Int, b: Int) -> Int {
    match rounding {
        // The processor's own division is many times faster.
        Rounding::Truncate | Rounding::Unsettled => match (i64::try_from(a), i64::try_from(b)) {
            (Ok(a), Ok(b)) if b != -1 => Int::from(a / b),
            _ => a / b,
        },
        Rounding::Floor if b < 0 => (-a).div_euclid(-b),
        Rounding::Floor | Rounding::Euclid => a.div_euclid(b),
    }
}

fn bitwise(op: IntOp, left: Range, right: Range) -> Range {
    let both = left.join(right);
    let ones = (Int::ONE << (Int::BITS - both.max().max(!both.min()).leading_zeros())) - 1;
    let mask = [left, right].into_iter().filter(|range| range.min() >= 0).map(Range::max).min();
    match (op, mask) {
        (IntOp::And, Some(mask)) => Range::new(0, mask),
        (IntOp::Or, _) if both.min() >= 0 => Range::new(left.min().max(right.min()), ones),
        (IntOp::Or, _) => Range::new(both.min(), ones),
        _ if both.min() >= 0 => Range::new(0, ones),
        _ => Range::new(!ones, ones),
    }
}
