//! Float expressions, each with the range of its value, which is always finite.

use bigstep_gen::{FloatOp, FloatRange, Row, as_float, choose};
use bigstep_kernel::Ty;
use bigstep_tiny::syntax::{Arithmetic, Scalar, UnaryOp};

use super::Builder;
use super::code::Code;
use crate::features::{Feature, of_arithmetic};

pub(super) type FloatCode = (Code, FloatRange);

const ROWS: &[Row<Builder, usize, FloatCode>] = &[
    Row::new(3, &[], |b: &mut Builder, _| b.float_constant(FloatRange::finite(Ty::F32))),
    Row::new(8, &[Feature::Variable], Builder::load_float),
    Row::new(18, &[], Builder::float_operation).when(|_, depth| depth > 0),
    Row::new(7, &[Feature::Coercion], Builder::mixed_operation).when(|_, depth| depth > 0),
    Row::new(3, &[Feature::FloatMultiply], Builder::multiply_add).when(|_, depth| depth > 0),
    Row::new(3, &[], Builder::float_undone).when(|_, depth| depth > 0),
    Row::new(2, &[Feature::Negate], Builder::float_negation).when(|_, depth| depth > 0),
    Row::new(1, &[], Builder::float_unchanged).when(|_, depth| depth > 0),
];

fn operator(op: FloatOp) -> Arithmetic {
    match op {
        FloatOp::Add => Arithmetic::Add,
        FloatOp::Sub => Arithmetic::Subtract,
        FloatOp::Mul => Arithmetic::Multiply,
        FloatOp::Div => Arithmetic::Divide,
    }
}

impl Builder {
    pub(super) fn float(&mut self, depth: usize) -> Option<FloatCode> {
        choose(self, ROWS, depth).or_else(|| self.exact_float(1.0))
    }

    pub(super) fn float_within(&mut self, want: FloatRange, depth: usize) -> Option<FloatCode> {
        let float = self.float(depth)?;
        if float.1.within(want) {
            return Some(float);
        }
        let op = self.dice.one_of([FloatOp::Div, FloatOp::Mul]);
        let scaled =
            float.1.scale_into(want, op).and_then(|(constant, _)| self.by_constant(float, op, constant));
        scaled.or_else(|| self.float_constant(want))
    }

    pub(super) fn exact_float(&mut self, number: f64) -> Option<FloatCode> {
        Some((self.float_literal(number)?, FloatRange::exactly(Ty::F32, number)?))
    }

    fn float_constant(&mut self, want: FloatRange) -> Option<FloatCode> {
        let number = self.dice.float(want);
        self.exact_float(number)
    }

    /// `left op constant`, if it is finite.
    pub(super) fn by_constant(&mut self, left: FloatCode, op: FloatOp, constant: f64) -> Option<FloatCode> {
        let right = self.exact_float(constant)?;
        Some((self.arithmetic(operator(op), left.0, right.0)?, left.1.apply(op, right.1)?))
    }

    fn load_float(&mut self, depth: usize) -> Option<FloatCode> {
        as_float(self.load(Scalar::Float, depth)?)
    }

    /// An int expression, with the range that it has once it is coerced.
    pub(super) fn coerced(&mut self, depth: usize) -> Option<FloatCode> {
        let (code, range) = self.int(depth);
        Some((code, FloatRange::from_ints(Ty::F32, range)?))
    }

    /// `left op right`, with another operator if that might not be finite.
    fn finite(&mut self, op: FloatOp, left: FloatCode, right: FloatCode) -> Option<FloatCode> {
        let in_mix = |op: FloatOp| self.swarm.has(of_arithmetic(operator(op), Scalar::Float));
        let op = if in_mix(op) {
            op
        } else {
            self.dice.among(FloatOp::ALL.into_iter().filter(|&op| in_mix(op)))?
        };
        let (op, result) = left.1.plan(&mut self.dice, op, right.1, in_mix)?;
        Some((self.arithmetic(operator(op), left.0, right.0)?, result))
    }

    fn float_operation(&mut self, depth: usize) -> Option<FloatCode> {
        let (op, right_depth) = (self.dice.one_of(FloatOp::ALL), self.dice.below(depth));
        let left = self.float(depth - 1)?;
        // Compilers have most rules for a constant on the right.
        let is_constant = self.dice.chance(25);
        let right = if is_constant {
            self.float_constant(FloatRange::finite(Ty::F32))
        } else {
            self.float(right_depth)
        }?;
        self.finite(op, left, right)
    }

    fn mixed_operation(&mut self, depth: usize) -> Option<FloatCode> {
        let (op, float, int) =
            (self.dice.one_of(FloatOp::ALL), self.float(depth - 1)?, self.coerced(depth - 1)?);
        if self.dice.flip() { self.finite(op, int, float) } else { self.finite(op, float, int) }
    }

    /// `a * b + c`, which must be rounded twice. Where it is known, `c` may cancel all but the rounding error.
    fn multiply_add(&mut self, depth: usize) -> Option<FloatCode> {
        let (a, b) = (self.float(depth - 1)?, self.float(0)?);
        let product = self.finite(FloatOp::Mul, a, b)?;
        match product.1.exact() {
            Some(rounded) if self.dice.flip() => self.by_constant(product, FloatOp::Sub, rounded),
            _ => self.float(0).and_then(|c| self.finite(FloatOp::Add, product, c)),
        }
    }

    /// Two operations that would cancel in real numbers, such as `a + b - b`.
    fn float_undone(&mut self, depth: usize) -> Option<FloatCode> {
        use FloatOp::{Add, Div, Mul, Sub};
        let (first, second) = self.dice.one_of([(Add, Sub), (Sub, Add), (Mul, Div), (Div, Mul)]);
        let (left, shared) = (self.float(depth - 1)?, self.float(0)?);
        let inner = self.finite(first, left, shared.clone())?;
        self.finite(second, inner, shared)
    }

    fn float_negation(&mut self, depth: usize) -> Option<FloatCode> {
        let (operand, range) = self.float(depth - 1)?;
        Some((self.unary(UnaryOp::Minus, operand)?, range.negated()))
    }

    fn float_unchanged(&mut self, depth: usize) -> Option<FloatCode> {
        let (operand, range) = self.float(depth - 1)?;
        Some((self.unchanged(operand)?, range))
    }
}
