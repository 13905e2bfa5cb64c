//! Intervals of finite floats, and operations that keep them finite.

use bigstep_kernel::{Ty, Value};

use crate::{Comparison, Dice, Int, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

/// The finite floats of one type from `min` to `max`. It does not tell the two zeros apart.
///
/// Rounding is monotonic, so ends computed as the program computes them are true bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatRange {
    ty: Ty,
    min: f64,
    max: f64,
}

impl FloatOp {
    pub const ALL: [FloatOp; 4] = [Self::Add, Self::Sub, Self::Mul, Self::Div];
}

impl FloatRange {
    /// Between two numbers, each rounded to `ty`. `None` unless both are then finite.
    pub fn new(ty: Ty, one: f64, other: f64) -> Option<FloatRange> {
        let [one, other] = [one, other].map(|end| Value::float(ty, end).to_f64());
        (one.is_finite() && other.is_finite()).then(|| FloatRange {
            ty,
            min: one.min(other),
            max: one.max(other),
        })
    }

    pub fn exactly(ty: Ty, number: f64) -> Option<FloatRange> {
        FloatRange::new(ty, number, number)
    }

    /// Every finite float of the type.
    pub fn finite(ty: Ty) -> FloatRange {
        let max = Value::new(ty, Value::float(ty, f64::INFINITY).bits() - 1).to_f64();
        FloatRange { ty, min: -max, max }
    }

    /// What converting integers to `ty` gives, if it stays finite.
    pub fn from_ints(ty: Ty, range: Range) -> Option<FloatRange> {
        // Going through `f64` would round twice.
        let convert = |number: Int| {
            let size = number.unsigned_abs().as_u128();
            let size = if ty == Ty::F32 { f64::from(size as f32) } else { size as f64 };
            if number < 0 { -size } else { size }
        };
        FloatRange::new(ty, convert(range.min()), convert(range.max()))
    }

    /// What rounding towards zero gives, if it is less than 2^128 in size.
    pub fn truncated(self) -> Option<Range> {
        let whole = |end: f64| Int::from(end.abs() as u128) * if end < 0.0 { -1 } else { 1 };
        (self.magnitude() < 2f64.powi(128)).then(|| Range::new(whole(self.min), whole(self.max)))
    }

    /// What converting to another float type gives, if it stays finite.
    pub fn convert(self, ty: Ty) -> Option<FloatRange> {
        FloatRange::new(ty, self.min, self.max)
    }

    pub fn ty(self) -> Ty {
        self.ty
    }

    pub fn min(self) -> f64 {
        self.min
    }

    pub fn max(self) -> f64 {
        self.max
    }

    pub fn magnitude(self) -> f64 {
        self.max.max(-self.min)
    }

    pub fn exact(self) -> Option<f64> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn contains(self, number: f64) -> bool {
        (self.min..=self.max).contains(&number)
    }

    pub fn within(self, outer: FloatRange) -> bool {
        outer.min <= self.min && self.max <= outer.max
    }

    pub fn join(self, other: FloatRange) -> FloatRange {
        FloatRange { min: self.min.min(other.min), max: self.max.max(other.max), ..self }
    }

    pub fn negated(self) -> FloatRange {
        FloatRange { min: -self.max, max: -self.min, ..self }
    }

    pub fn compare(self, comparison: Comparison, right: FloatRange) -> Option<bool> {
        comparison.decide((self.min, self.max), (right.min, right.max))
    }

    /// The range of `self op right`. `None` if it might not be finite.
    pub fn apply(self, op: FloatOp, right: FloatRange) -> Option<FloatRange> {
        // An `f64` has over twice the digits of a narrower float, so rounding again is harmless.
        let compute = |a: f64, b: f64| match op {
            FloatOp::Add => a + b,
            FloatOp::Sub => a - b,
            FloatOp::Mul => a * b,
            FloatOp::Div => a / b,
        };
        let along = |b: f64| FloatRange::new(self.ty, compute(self.min, b), compute(self.max, b));
        (op != FloatOp::Div || !right.contains(0.0)).then_some(along(right.min)?.join(along(right.max)?))
    }

    /// `op` if `self op right` is finite, else another of `allowed` that is, with the result's range.
    pub fn plan(
        self,
        dice: &mut Dice,
        op: FloatOp,
        right: FloatRange,
        allowed: impl Fn(FloatOp) -> bool,
    ) -> Option<(FloatOp, FloatRange)> {
        let attempt = |op: FloatOp| Some((op, self.apply(op, right)?));
        attempt(op)
            .or_else(|| dice.among(FloatOp::ALL.into_iter().filter(|&op| allowed(op)).filter_map(attempt)))
    }

    /// A multiplication or division by a constant that brings this range into `want`, with the result's
    /// range. `None` if `want` lacks the zero or the sign that it would take.
    pub fn scale_into(self, want: FloatRange, op: FloatOp) -> Option<(f64, FloatRange)> {
        let ratio = (self.max / want.max).max(self.min / want.min).max(1.0);
        let power = 2f64.powi(ratio.log2().ceil().min(2000.0) as i32);
        let constant = FloatRange::exactly(self.ty, if op == FloatOp::Div { power } else { power.recip() })?;
        Some((constant.min, self.apply(op, constant).filter(|result| result.within(want))?))
    }
}
