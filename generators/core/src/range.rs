//! Intervals of mathematical integers, and the integer types that hold them.

use bigstep_kernel::{Ty, Value};

/// An integer wide enough for every signed and unsigned 128-bit value. It mixes with `i128` in arithmetic
/// and comparisons; `Int::from`, `as_i64`, `as_i128` and `as_u128` convert.
pub type Int = ethnum::I256;

/// The integers from `min` to `max`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    min: Int,
    max: Int,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Comparison {
    pub const ALL: [Comparison; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];

    /// The comparison that holds exactly when this one does not.
    #[inline]
    pub fn negated(self) -> Comparison {
        [Self::Ne, Self::Eq, Self::Ge, Self::Gt, Self::Le, Self::Lt][self as usize]
    }

    /// The comparison that means the same with the operands exchanged.
    pub fn swapped(self) -> Comparison {
        [Self::Eq, Self::Ne, Self::Gt, Self::Ge, Self::Lt, Self::Le][self as usize]
    }

    /// The result for all operands between these bounds, if it is always the same.
    pub fn decide<T: PartialOrd>(self, left: (T, T), right: (T, T)) -> Option<bool> {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        match self {
            Self::Eq => either(left.0 >= right.1 && left.1 <= right.0, left.1 < right.0 || right.1 < left.0),
            Self::Lt => either(left.1 < right.0, left.0 >= right.1),
            Self::Gt => Self::Lt.decide(right, left),
            Self::Ne | Self::Le | Self::Ge => self.negated().decide(left, right).map(|truth| !truth),
        }
    }
}

impl Range {
    /// False and true, as 0 and 1.
    pub const BOOL: Range = Range::of(0, 1);

    /// From the lesser of two numbers to the greater.
    #[inline]
    pub fn new(one: impl Into<Int>, other: impl Into<Int>) -> Range {
        let (one, other) = (one.into(), other.into());
        Range { min: one.min(other), max: one.max(other) }
    }

    /// `new`, for constants.
    pub const fn of(min: i128, max: i128) -> Range {
        assert!(min <= max);
        Range { min: Int::new(min), max: Int::new(max) }
    }

    #[inline]
    pub fn exactly(number: impl Into<Int>) -> Range {
        let number = number.into();
        Range { min: number, max: number }
    }

    /// What is known of a Boolean.
    pub fn truth(known: Option<bool>) -> Range {
        known.map_or(Range::BOOL, |truth| Range::exactly(u8::from(truth)))
    }

    #[inline]
    pub fn min(self) -> Int {
        self.min
    }

    #[inline]
    pub fn max(self) -> Int {
        self.max
    }

    /// The distance between the ends.
    #[inline]
    pub fn width(self) -> Int {
        self.max - self.min
    }

    /// The greatest absolute value.
    #[inline]
    pub fn magnitude(self) -> Int {
        self.max.max(self.min.saturating_neg())
    }

    /// The only value, if there is just one.
    #[inline]
    pub fn exact(self) -> Option<Int> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn as_truth(self) -> Option<bool> {
        self.exact().map(|number| number != 0)
    }

    #[inline]
    pub fn contains(self, number: impl Into<Int>) -> bool {
        (self.min..=self.max).contains(&number.into())
    }

    #[inline]
    pub fn within(self, outer: Range) -> bool {
        outer.min <= self.min && self.max <= outer.max
    }

    #[inline]
    pub fn join(self, other: Range) -> Range {
        Range { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn meet(self, other: Range) -> Option<Range> {
        self.at_least(other.min)?.at_most(other.max)
    }

    #[inline]
    pub fn at_least(self, min: impl Into<Int>) -> Option<Range> {
        let min = self.min.max(min.into());
        (min <= self.max).then_some(Range { min, ..self })
    }

    #[inline]
    pub fn at_most(self, max: impl Into<Int>) -> Option<Range> {
        let max = self.max.min(max.into());
        (self.min <= max).then_some(Range { max, ..self })
    }

    #[inline]
    pub fn negated(self) -> Range {
        Range { min: -self.max, max: -self.min }
    }

    /// This range with `margin` more numbers at each end.
    pub fn widened(self, margin: i128) -> Range {
        Range::new(self.min - margin, self.max + margin)
    }

    /// What is known of the negation of a Boolean.
    pub fn inverted(self) -> Range {
        Range::truth(self.as_truth().map(|truth| !truth))
    }

    /// What is known of the conjunction of two Booleans.
    pub fn and(self, other: Range) -> Range {
        Range { min: self.min.min(other.min), max: self.max.min(other.max) }
    }

    /// What is known of the disjunction of two Booleans.
    pub fn or(self, other: Range) -> Range {
        Range { min: self.min.max(other.min), max: self.max.max(other.max) }
    }

    /// The result of `self comparison right`, if it is always the same.
    pub fn compare(self, comparison: Comparison, right: Range) -> Option<bool> {
        comparison.decide((self.min, self.max), (right.min, right.max))
    }

    /// What is left of this range where `self comparison right` holds. `None` if it never does.
    pub fn assuming(self, comparison: Comparison, right: Range) -> Option<Range> {
        match comparison {
            Comparison::Eq => self.meet(right),
            Comparison::Ne if right.exact() == Some(self.min) => self.at_least(self.min + 1),
            Comparison::Ne if right.exact() == Some(self.max) => self.at_most(self.max - 1),
            Comparison::Ne => Some(self),
            Comparison::Lt => self.at_most(right.max - 1),
            Comparison::Le => self.at_most(right.max),
            Comparison::Gt => self.at_least(right.min + 1),
            Comparison::Ge => self.at_least(right.min),
        }
    }
}

/// A language's integer type: how it is represented, and which numbers are values of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntType {
    pub ty: Ty,
    pub values: Range,
}

impl IntType {
    pub const fn signed(ty: Ty) -> IntType {
        IntType { ty, values: Range::of(ty.signed_min(), ty.signed_max()) }
    }

    /// A signed type without its most negative number.
    pub const fn symmetric(ty: Ty) -> IntType {
        IntType { ty, values: Range::of(-ty.signed_max(), ty.signed_max()) }
    }

    pub const fn unsigned(ty: Ty) -> IntType {
        IntType { ty, values: Range { min: Int::ZERO, max: Int::from_words(0, ty.mask() as i128) } }
    }

    #[inline]
    pub fn is_signed(self) -> bool {
        self.values.min < 0
    }

    /// The machine value with the low bits of `number`.
    #[inline]
    pub fn value(self, number: Int) -> Value {
        Value::new(self.ty, number.as_u128())
    }

    /// The number that a machine value stands for.
    #[inline]
    pub fn number(self, value: Value) -> Int {
        if self.is_signed() { Int::from(value.signed()) } else { Int::from(value.bits()) }
    }

    /// The number with the same low bits. In a symmetric type it may be no value.
    #[inline]
    pub(crate) fn low_bits(self, number: Int) -> Int {
        self.number(self.value(number))
    }

    /// The number whose bits are those of `number`, rotated to the left by any count. It too may be no value.
    pub fn rotated(self, number: Int, count: Int) -> Int {
        let width = self.ty.bits();
        let (bits, count) = (self.value(number).bits(), count.as_u32() % width);
        self.low_bits(Int::from(bits << count | bits >> ((width - count) % width)))
    }

    /// The numbers with the same low bits as those in `range`. `None` if one might not be a value of the type.
    pub fn wrap(self, range: Range) -> Option<Range> {
        let (min, max) = (self.low_bits(range.min), self.low_bits(range.max));
        let wrapped = if range.max.checked_sub(range.min) == Some(max - min) {
            Range { min, max }
        } else if self.is_signed() {
            IntType::signed(self.ty).values
        } else {
            IntType::unsigned(self.ty).values
        };
        wrapped.within(self.values).then_some(wrapped)
    }
}
