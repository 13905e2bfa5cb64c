//! Why an operation has no result, and whether the run is then undefined or stuck.

use bigstep_kernel::{Consulting, Span, Stop, Ty, Value};

use super::show;
use crate::readings::{FloatOverflow, Overflow, Widest};
use crate::syntax::BinaryOp;
use crate::types::Scalar;
use crate::{Rule, operators};

#[cold]
pub(super) fn binary_fault(
    readings: &Consulting,
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (Value, Value),
    span: Span,
) -> Stop {
    use BinaryOp::{Add, Divide, Multiply, Shift, Subtract};
    let rule = op.rule(scalar.is_float());
    let text = format!("{} {} {}", show(scalar, a), op.symbol(), show(scalar, b));
    let by_zero = if scalar.is_float() { b.to_f64() == 0.0 } else { b.bits() == 0 };
    let is_negative = scalar.is_relative() && b.signed() < 0;
    let count = if is_negative { b.signed().unsigned_abs() } else { b.bits() };
    let width = scalar.ty().bits();
    match op {
        Divide | BinaryOp::Remainder if by_zero => {
            Stop::undefined(rule, span, format!("{text} divides by zero"))
        }
        Shift if count >= width.into() => {
            Stop::undefined(rule, span, format!("{text} shifts by no less than the width, {width} bits"))
        }
        Shift if is_negative => Stop::stuck(rule, span, format!("{text} is a fraction")),
        Shift => overflow(readings, rule, &text, scalar, span, |_| false),
        Add | Subtract | Multiply if scalar.is_fixed() => {
            let exact = Exact::of(scalar, a).combined(op, Exact::of(scalar, b));
            overflow(readings, rule, &text, scalar, span, |widest| {
                exact.is_none_or(|it| it.is_beyond(widest))
            })
        }
        _ if scalar.is_float() && lacks_float_rule(op, (a, b)) => match readings.consult() {
            FloatOverflow::Stuck => Stop::stuck(rule, span, outside(&text, scalar)),
            FloatOverflow::Undefined => Stop::undefined(rule, span, outside(&text, scalar)),
        },
        _ => Stop::undefined(rule, span, outside(&text, scalar)),
    }
}

/// 3.3.4.4: whether a result is too large for its type, yet not for `dmax`. A quotient has no bound at all.
fn lacks_float_rule(op: BinaryOp, (a, b): (Value, Value)) -> bool {
    let (x, y) = (a.to_f64(), b.to_f64());
    let wide = match op {
        BinaryOp::Add => x + y,
        BinaryOp::Subtract => x - y,
        BinaryOp::Multiply => x * y,
        _ => return true,
    };
    wide.is_finite() && !Value::float(a.ty(), wide).to_f64().is_finite()
}

/// A whole number of up to 128 bits and a sign.
#[derive(Clone, Copy)]
struct Exact {
    is_negative: bool,
    size: u128,
}

impl Exact {
    fn of(scalar: Scalar, value: Value) -> Exact {
        let is_negative = scalar.is_relative() && value.signed() < 0;
        Exact { is_negative, size: if is_negative { value.signed().unsigned_abs() } else { value.bits() } }
    }

    /// The sum, difference or product, if it has no more bits.
    fn combined(self, op: BinaryOp, other: Exact) -> Option<Exact> {
        let signs_differ = self.is_negative != other.is_negative;
        Some(match op {
            BinaryOp::Multiply => {
                Exact { is_negative: signs_differ, size: self.size.checked_mul(other.size)? }
            }
            _ if signs_differ == (op == BinaryOp::Subtract) => {
                Exact { size: self.size.checked_add(other.size)?, ..self }
            }
            _ => Exact {
                is_negative: self.is_negative == (self.size > other.size),
                size: self.size.abs_diff(other.size),
            },
        })
    }

    /// 3.3.4.3: whether it is below the smallest `zmax` or above the largest `nmax`.
    fn is_beyond(self, widest: Ty) -> bool {
        self.size
            > if self.is_negative { Scalar::Relative(widest) } else { Scalar::Natural(widest) }.largest()
    }
}

/// The end of a run whose result is outside its type. It is not stuck where the text calls it undefined, which
/// `has_rule` says, given the widest type.
pub(super) fn overflow(
    readings: &Consulting,
    rule: Rule,
    text: &str,
    scalar: Scalar,
    span: Span,
    has_rule: impl Fn(Ty) -> bool,
) -> Stop {
    let has_rule_under = |option: Widest| has_rule(operators::widest(&readings.choices().with(option)));
    if readings.consult::<Overflow>() == Overflow::Stuck && !readings.decide(has_rule_under) {
        return Stop::stuck(rule, span, outside(text, scalar));
    }
    Stop::undefined(rule, span, outside(text, scalar))
}

pub(super) fn outside(text: &str, scalar: Scalar) -> String {
    let (name, largest) = (scalar.name(), scalar.largest());
    match scalar {
        Scalar::Natural(_) => format!("{text} is outside `{name}`, which holds 0 to {largest}"),
        Scalar::Relative(_) => format!("{text} is outside `{name}`, which holds -{largest} to {largest}"),
        Scalar::Float(_) => format!("{text} is outside the range of `{name}`"),
        _ => format!("{text} is not among the enumeration's positions, 0 to {largest}"),
    }
}
