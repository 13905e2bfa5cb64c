//! Facts about integers and floats, for the slots and expressions that may be of either kind.

use crate::{Fact, FloatRange, Range};

/// A fact about a number of either kind. Booleans are integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(Range),
    Float(FloatRange),
}

impl Fact for Range {
    fn join(self, other: Range) -> Range {
        Range::join(self, other)
    }

    fn within(self, outer: Range) -> bool {
        Range::within(self, outer)
    }
}

impl Fact for Number {
    fn join(self, other: Number) -> Number {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Number::Int(a.join(b)),
            (Number::Float(a), Number::Float(b)) => Number::Float(a.join(b)),
            _ => unreachable!("a slot holds numbers of one kind"),
        }
    }

    fn within(self, outer: Number) -> bool {
        match (self, outer) {
            (Number::Int(a), Number::Int(b)) => a.within(b),
            (Number::Float(a), Number::Float(b)) => a.within(b),
            _ => false,
        }
    }
}

impl From<Range> for Number {
    fn from(range: Range) -> Number {
        Number::Int(range)
    }
}

impl From<FloatRange> for Number {
    fn from(range: FloatRange) -> Number {
        Number::Float(range)
    }
}

/// An expression with a range of either kind, as one with a [`Number`].
pub fn as_number<E>((expression, range): (E, impl Into<Number>)) -> (E, Number) {
    (expression, range.into())
}

/// An expression with its range, if it is an integer.
pub fn as_int<E>((expression, number): (E, Number)) -> Option<(E, Range)> {
    if let Number::Int(range) = number { Some((expression, range)) } else { None }
}

/// An expression with its range, if it is a float.
pub fn as_float<E>((expression, number): (E, Number)) -> Option<(E, FloatRange)> {
    if let Number::Float(range) = number { Some((expression, range)) } else { None }
}
