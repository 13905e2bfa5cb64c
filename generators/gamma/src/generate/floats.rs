//! Floating-point expressions, each with the range of its value, which is always finite.

use bigstep_gamma::readings::{FloatDivision, Underflow};
use bigstep_gamma::syntax::{BinaryOp, Expr, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Context, FloatOp, FloatRange, Range, Technique, as_float};
use bigstep_kernel::Ty;

use super::Builder;
use super::scalars::Order;
use super::types::whole;
use crate::features::Feature;

type FloatCode = (Expr, FloatRange);

const OPERATORS: [(BinaryOp, FloatOp); 4] = [
    (BinaryOp::Add, FloatOp::Add),
    (BinaryOp::Subtract, FloatOp::Sub),
    (BinaryOp::Multiply, FloatOp::Mul),
    (BinaryOp::Divide, FloatOp::Div),
];

/// The largest whole number that rounds to a finite `d2`.
const LARGEST_HALF: i128 = 65519;

impl Builder {
    pub(super) fn float(&mut self, ty: Ty, depth: usize) -> Option<FloatCode> {
        as_float(self.scalar(Scalar::Float(ty), depth)?)
    }

    pub(super) fn exact_float(&mut self, ty: Ty, number: f64) -> Option<FloatCode> {
        let number = if self.swarm.allows(Feature::Fraction) || number.abs() < 1e6 && number.fract() == 0.0 {
            number
        } else {
            return None;
        };
        Some((self.float_literal(ty, number), FloatRange::exactly(ty, number)?))
    }

    /// The range of `left op right`, if the readings are sure to give it one.
    fn float_result(&self, left: FloatRange, op: FloatOp, right: FloatRange) -> Option<FloatRange> {
        let result = left.apply(op, right)?;
        match op {
            FloatOp::Mul if !self.config.has(Underflow::Zero) && result.contains(0.0) => None,
            FloatOp::Div if self.config.has(FloatDivision::Whole) => {
                FloatRange::new(result.ty(), result.min().trunc(), result.max().trunc())
            }
            FloatOp::Div if !self.config.settles::<FloatDivision>() => None,
            _ => Some(result),
        }
    }

    /// Takes the next operator that is sure to give a finite result, if this one is not.
    pub(super) fn combine_floats(
        &mut self,
        left: FloatCode,
        op: BinaryOp,
        right: FloatCode,
    ) -> Option<FloatCode> {
        let from_op = OPERATORS.into_iter().chain(OPERATORS).skip_while(|pair| pair.0 != op);
        let (op, result) = from_op
            .filter(|pair| self.swarm.allows(Feature::from(pair.0)))
            .find_map(|(written, op)| Some((written, self.float_result(left.1, op, right.1)?)))?;
        Some((self.binary(Scalar::Float(result.ty()), left.0, op, right.0), result))
    }

    pub(super) fn fit_float(&mut self, code: FloatCode, want: FloatRange) -> Option<FloatCode> {
        let (written, op) = OPERATORS[self.dice.between(2..=3)];
        let (factor, _) = code.1.scale_into(want, op)?;
        let factor = self.exact_float(want.ty(), factor)?;
        self.combine_floats(code, written, factor).filter(|(_, range)| range.within(want))
    }

    pub(super) fn float_operation(&mut self, (scalar, depth): Order) -> Option<FloatCode> {
        let (ty, right_depth) = (scalar.ty(), self.dice.below(depth));
        let left = self.float(ty, depth - 1)?;
        if self.tries(Feature::Minus, 8) {
            return Some((self.typed(scalar, left.0).unary(UnaryOp::Minus), left.1.negated()));
        }
        // Compilers have most rules for a constant on the right.
        let constant = self.dice.chance(35).then(|| self.dice.float(FloatRange::finite(ty)));
        let right = constant.and_then(|number| self.exact_float(ty, number));
        let (op, right) = (self.operator(scalar)?, right.or_else(|| self.float(ty, right_depth))?);
        if constant.is_some() && self.config.uses(Technique::Repeats) && self.dice.chance(35) {
            // Two constants in a row must not be merged.
            let (first, number) =
                (self.combine_floats(left, op, right)?, self.dice.float(FloatRange::finite(ty)));
            let second = self.exact_float(ty, number)?;
            return self.combine_floats(first, op, second);
        }
        if !self.tries(Feature::Subtract, 20) {
            return self.combine_floats(left, op, right);
        }
        let result = self.combine_floats(left, op, right.clone())?;
        // Each step must be rounded by itself, in its own type: `a * b - c` and `a + b - b` show if it is not.
        match result.1.exact() {
            Some(rounded) if op == BinaryOp::Multiply => {
                let rounded = self.exact_float(ty, rounded)?;
                self.combine_floats(result, BinaryOp::Subtract, rounded)
            }
            _ => self.combine_floats(result, BinaryOp::Subtract, right),
        }
    }

    /// An expression of the type `from` that converts to the float type `to`, and the range that it then has.
    pub(super) fn float_source(&mut self, from: Scalar, to: Ty, depth: usize) -> Option<FloatCode> {
        if let Scalar::Float(ty) = from {
            let mut code = self.float(ty, depth)?;
            if code.1.convert(to).is_none() {
                code = self.fit_float(code, FloatRange::finite(to).convert(ty)?)?;
            }
            return Some((code.0, code.1.convert(to)?));
        }
        let most = if to == Ty::F16 { LARGEST_HALF } else { i128::MAX };
        let mut code = self.integer(from, depth)?;
        if FloatRange::from_ints(to, code.1).is_none() {
            code = self.fit_integer(from, code, whole(from).meet(Range::of(-most, most))?)?;
        }
        Some((code.0, FloatRange::from_ints(to, code.1)?))
    }
}
