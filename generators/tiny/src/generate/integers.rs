//! Int expressions, each with the range of its value.

use bigstep_gen::{
    Config, Context, Fit, IntOp, IntType, Overflow, Policy, Range, Row, Swarm, Technique, as_int, choose,
};
use bigstep_kernel::Ty;
use bigstep_tiny::readings;
use bigstep_tiny::syntax::{Arithmetic, Scalar, UnaryOp};

use super::Builder;
use super::code::Code;
use crate::features::{Feature, SMALL_LITERAL, of_arithmetic};

pub(super) type IntCode = (Code, Range);

pub(super) const INTS: Range = IntType::signed(Ty::I32).values;

const ROWS: &[Row<Builder, usize, IntCode>] = &[
    Row::new(2, &[], |b: &mut Builder, _| b.int_constant(INTS)),
    Row::new(8, &[Feature::Variable], |b: &mut Builder, depth| b.load_range(Scalar::Int, depth)),
    Row::new(16, &[], Builder::int_operation).when(|_, depth| depth > 0),
    Row::new(10, &[], Builder::int_by_constant).when(|_, depth| depth > 0),
    Row::new(3, &[], Builder::int_undone).when(|b, depth| depth > 0 && b.config.uses(Technique::Repeats)),
    Row::new(2, &[Feature::Negate], Builder::int_negation).when(|_, depth| depth > 0),
    Row::new(1, &[], Builder::int_unchanged).when(|_, depth| depth > 0),
];

pub(super) fn policy(config: &Config, swarm: &Swarm) -> Policy {
    let allowed =
        IntOp::ARITHMETIC.into_iter().filter(|&op| swarm.allows(of_arithmetic(operator(op), Scalar::Int)));
    let most = if swarm.allows(Feature::LargeLiteral) { i32::MAX } else { SMALL_LITERAL };
    Policy {
        overflow: Overflow::wraps_if(config.has(readings::Overflow::Wrap)),
        constants: Range::new(if swarm.allows(Feature::Negate) { -most - 1 } else { 0 }, most),
        ..Policy::new(IntType::signed(Ty::I32), allowed)
    }
}

pub(super) fn operator(op: IntOp) -> Arithmetic {
    match op {
        IntOp::Add => Arithmetic::Add,
        IntOp::Sub => Arithmetic::Subtract,
        IntOp::Mul => Arithmetic::Multiply,
        IntOp::Div => Arithmetic::Divide,
        _ => Arithmetic::Remainder,
    }
}

impl Builder {
    pub(super) fn int(&mut self, depth: usize) -> IntCode {
        choose(self, ROWS, depth).unwrap_or_else(|| (Code::primary("1", Scalar::Int), Range::exactly(1)))
    }

    pub(super) fn int_within(&mut self, want: Range, depth: usize) -> Option<IntCode> {
        let attempt = |_| {
            let (code, have) = self.int(depth);
            let fit = self.policy.fit(&mut self.dice, have, want)?;
            // A fit such as `x % 1 + 3` throws the operand away, which is worth testing only now and then.
            let collapses = have.exact().is_none() && fit.result.exact().is_some();
            if collapses && !self.dice.chance(10) {
                None
            } else {
                Some((self.fitted(code, &fit)?, fit.result))
            }
        };
        (0..3).find_map(attempt).or_else(|| self.int_constant(want))
    }

    pub(super) fn int_constant(&mut self, want: Range) -> Option<IntCode> {
        let number = self.dice.boundary(want.meet(self.policy.constants)?);
        Some((self.int_literal(number)?, Range::exactly(number)))
    }

    /// Reads an int or a boolean.
    pub(super) fn load_range(&mut self, ty: Scalar, depth: usize) -> Option<IntCode> {
        as_int(self.load(ty, depth)?)
    }

    fn fitted(&mut self, code: Code, fit: &Fit) -> Option<Code> {
        fit.build(Some(code), |code, op, constant| {
            let constant = self.int_literal(constant)?;
            self.arithmetic(operator(op), code?, constant)
        })
    }

    pub(super) fn has_operator(&self, op: IntOp) -> bool {
        self.swarm.has(of_arithmetic(operator(op), Scalar::Int))
    }

    fn int_operator(&mut self) -> Option<IntOp> {
        let weights = IntOp::ARITHMETIC.map(|op| u32::from(self.has_operator(op)));
        Some(IntOp::ARITHMETIC[self.dice.weighted(&weights)?])
    }

    /// `left op right`, or a rewrite of it that is defined.
    fn planned(&mut self, op: IntOp, left: IntCode, right: IntCode) -> Option<IntCode> {
        let plan = self.policy.plan(&mut self.dice, op, left.1, right.1)?;
        let (left, right) = (self.fitted(left.0, &plan.left)?, self.fitted(right.0, &plan.right)?);
        Some((self.arithmetic(operator(plan.op), left, right)?, plan.result))
    }

    fn int_operation(&mut self, depth: usize) -> Option<IntCode> {
        let (op, left) = (self.int_operator()?, self.int(depth - 1));
        let right_depth = self.dice.below(depth);
        let right = if self.dice.chance(5) { left.clone() } else { self.int(right_depth) };
        self.planned(op, left, right)
    }

    fn int_by_constant(&mut self, depth: usize) -> Option<IntCode> {
        let (op, (left, range)) = (self.int_operator()?, self.int(depth - 1));
        let (constant, result) = self.policy.constant_for(&mut self.dice, op, range)?;
        let constant = self.int_literal(constant)?;
        Some((self.arithmetic(operator(op), left, constant)?, result))
    }

    /// Two operations with one operand, such as `x / k * k`, which an optimiser may think cancel.
    fn int_undone(&mut self, depth: usize) -> Option<IntCode> {
        use IntOp::{Add, Div, Mul, Rem, Sub};
        let (first, second) =
            self.dice.one_of([(Add, Sub), (Sub, Add), (Mul, Div), (Div, Mul), (Mul, Rem), (Rem, Rem)]);
        let (left, shared) = (self.int(depth - 1), self.int(0));
        let inner = self.planned(first, left, shared.clone())?;
        self.planned(second, inner, shared)
    }

    fn int_negation(&mut self, depth: usize) -> Option<IntCode> {
        let (operand, range) = self.int(depth - 1);
        Some((self.unary(UnaryOp::Minus, operand)?, self.policy.negate(range)?))
    }

    fn int_unchanged(&mut self, depth: usize) -> Option<IntCode> {
        let (operand, range) = self.int(depth - 1);
        Some((self.unchanged(operand)?, range))
    }

    /// `+number` or `(number)`.
    pub(super) fn unchanged(&mut self, number: Code) -> Option<Code> {
        if self.tries(Feature::Plus, 50) {
            self.unary(UnaryOp::Plus, number)
        } else {
            self.parenthesised(number)
        }
    }
}
