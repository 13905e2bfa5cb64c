//! Fixed-point expressions, each with the range of its value.

use bigstep_gamma::readings::{
    self, Narrowing, Negation, NegativeShift, Remainder, Representation, ShiftRounding,
};
use bigstep_gamma::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{
    Context, Fit, FloatRange, Int, IntOp, IntType, Number, Overflow, Policy, Range, Rounding, Row, Technique,
    as_int, choose,
};

use super::Builder;
use super::places::Use;
use super::scalars::Order;
use super::types::{LONGEST_ARRAY, Type, whole};
use crate::features::Feature;

pub(super) type IntCode = (Expr, Range);

const ROWS: &[Row<Builder, Order, IntCode>] = &[
    Row::new(20, &[], Builder::two_operands),
    Row::new(10, &[], Builder::by_constant),
    Row::new(2, &[], Builder::undone).when(|b, _| b.config.uses(Technique::Repeats)),
    Row::new(2, &[Feature::Minus], Builder::negation),
    Row::new(2, &[Feature::Complement], Builder::complement),
    Row::new(2, &[Feature::Length], Builder::length).when(Builder::is_nmax),
    Row::new(1, &[], Builder::layout).when(Builder::is_nmax),
];

/// The operators that [`Policy`] knows. A shift to the right is one by a negative count.
pub(super) const PLANNED: [(IntOp, BinaryOp); 9] = [
    (IntOp::Add, BinaryOp::Add),
    (IntOp::Sub, BinaryOp::Subtract),
    (IntOp::Mul, BinaryOp::Multiply),
    (IntOp::Div, BinaryOp::Divide),
    (IntOp::Rem, BinaryOp::Remainder),
    (IntOp::Shl, BinaryOp::Shift),
    (IntOp::And, BinaryOp::BitAnd),
    (IntOp::Or, BinaryOp::BitOr),
    (IntOp::Xor, BinaryOp::BitXor),
];

/// No generated type is as large.
const LARGEST_SIZE: i128 = 1 << 16;

pub(super) fn written(op: IntOp) -> Option<BinaryOp> {
    PLANNED.iter().find(|pair| pair.0 == op).map(|pair| pair.1)
}

fn planned(op: BinaryOp) -> Option<IntOp> {
    PLANNED.iter().find(|pair| pair.1 == op).map(|pair| pair.0)
}

fn int_type(scalar: Scalar) -> IntType {
    IntType { ty: scalar.ty(), values: whole(scalar) }
}

/// What flipping every bit gives, in two's complement.
fn flipped(scalar: Scalar, range: Range) -> Range {
    let ones = if scalar.is_relative() { Int::MINUS_ONE } else { whole(scalar).max() };
    Range::new(ones - range.min(), ones - range.max())
}

impl Builder {
    pub(super) fn policy(&self, scalar: Scalar) -> Policy {
        let config = &self.config;
        let has_bits = !scalar.is_relative() || config.has(Representation::TwosComplement);
        let usable = |(op, written): &(IntOp, BinaryOp)| {
            self.swarm.allows(Feature::from(*written))
                && (has_bits || !matches!(op, IntOp::And | IntOp::Or | IntOp::Xor))
        };
        let overflow = Overflow::wraps_if(config.has(readings::Overflow::Wrap));
        let remainder = match config.choices.get() {
            _ if !config.settles::<Remainder>() => Rounding::Unsettled,
            Remainder::Dividend => Rounding::Truncate,
            Remainder::Natural => Rounding::Euclid,
        };
        Policy {
            overflow,
            shift_overflow: overflow,
            remainder,
            shifts_negatives: true,
            constants: self.constants(scalar),
            ..Policy::new(int_type(scalar), PLANNED.into_iter().filter(usable).map(|pair| pair.0))
        }
    }

    /// The values that can be written, with a minus sign if need be.
    pub(super) fn constants(&self, scalar: Scalar) -> Range {
        let values = whole(scalar);
        match scalar.is_relative() && self.swarm.allows(Feature::Minus) {
            true if self.config.has(Negation::Total) => values,
            true => Range::new(values.min() + 1, values.max()),
            false => Range::new(0, values.max()),
        }
    }

    pub(super) fn integer(&mut self, scalar: Scalar, depth: usize) -> Option<IntCode> {
        as_int(self.scalar(scalar, depth)?)
    }

    pub(super) fn integer_within(&mut self, scalar: Scalar, want: Range, depth: usize) -> Option<IntCode> {
        as_int(self.scalar_within(scalar, Number::Int(want), depth)?)
    }

    pub(super) fn integer_constant(&mut self, scalar: Scalar, want: Range) -> Option<IntCode> {
        let number = self.dice.boundary(want.meet(self.constants(scalar))?);
        Some(self.exact(scalar, number))
    }

    fn exact(&mut self, scalar: Scalar, number: Int) -> IntCode {
        (self.literal(scalar, number), Range::exactly(number))
    }

    pub(super) fn fit_integer(
        &mut self,
        scalar: Scalar,
        (expr, have): IntCode,
        want: Range,
    ) -> Option<IntCode> {
        let fit = self.policy(scalar).fit(&mut self.dice, have, want)?;
        Some((self.fitted(scalar, expr, &fit)?, fit.result))
    }

    fn fitted(&mut self, scalar: Scalar, expr: Expr, fit: &Fit) -> Option<Expr> {
        fit.build(Some(expr), |expr, op, constant| {
            let constant = self.literal(scalar, constant);
            Some(self.binary(scalar, expr?, written(op)?, constant))
        })
    }

    pub(super) fn integer_operation(&mut self, order: Order) -> Option<IntCode> {
        choose(self, ROWS, order)
    }

    pub(super) fn combine_integers(
        &mut self,
        scalar: Scalar,
        left: IntCode,
        op: BinaryOp,
        right: IntCode,
    ) -> Option<IntCode> {
        use BinaryOp::{BitAnd, BitNor, BitOr, BitXor, Rotate, Shift};
        match op {
            BitAnd | BitNor | BitOr | BitXor | Rotate
                if scalar.is_relative() && !self.config.has(Representation::TwosComplement) =>
            {
                // In the other representations every pattern of bits is a value.
                self.config
                    .settles::<Representation>()
                    .then(|| (self.binary(scalar, left.0, op, right.0), whole(scalar)))
            }
            Rotate => self.rotation(scalar, left, right),
            BitNor => self.nor(scalar, left, right),
            Shift if scalar.is_relative() && self.config.has(NegativeShift::Divide) && self.dice.flip() => {
                self.right_shift(scalar, left, right)
            }
            _ => {
                let plan = self.policy(scalar).plan(&mut self.dice, planned(op)?, left.1, right.1)?;
                let (left, right) =
                    (self.fitted(scalar, left.0, &plan.left)?, self.fitted(scalar, right.0, &plan.right)?);
                Some((self.binary(scalar, left, written(plan.op)?, right), plan.result))
            }
        }
    }

    /// A relative number with just one bit set could end up as the sign bit alone, which is no value.
    fn rotation(
        &mut self,
        scalar: Scalar,
        (mut left, range): IntCode,
        (right, count): IntCode,
    ) -> Option<IntCode> {
        let (ty, width) = (int_type(scalar), scalar.ty().bits());
        let exact =
            range.exact().zip(count.exact()).map(|(number, count)| Range::exactly(ty.rotated(number, count)));
        let exact = exact.filter(|result| result.within(ty.values));
        if exact.is_none() && scalar.is_relative() && (0..width).any(|bit| range.contains(Int::ONE << bit)) {
            let two_bits = Int::new(3) << self.dice.below(width as usize - 2) as u32;
            let two_bits = self.literal(scalar, two_bits);
            left = self.binary(scalar, left, BinaryOp::BitOr, two_bits);
        }
        Some((self.binary(scalar, left, BinaryOp::Rotate, right), exact.unwrap_or(ty.values)))
    }

    fn nor(&mut self, scalar: Scalar, mut left: IntCode, mut right: IntCode) -> Option<IntCode> {
        let policy = self.policy(scalar);
        let result = |a: Range, b: Range| {
            policy
                .apply(IntOp::Or, a, b)
                .map(|or| flipped(scalar, or))
                .filter(|nor| nor.within(whole(scalar)))
        };
        if result(left.1, right.1).is_none() {
            let half = whole(scalar).at_most(whole(scalar).max() / 2)?.at_least(whole(scalar).min() / 2)?;
            (left, right) = (self.fit_integer(scalar, left, half)?, self.fit_integer(scalar, right, half)?);
        }
        let range = result(left.1, right.1)?;
        Some((self.binary(scalar, left.0, BinaryOp::BitNor, right.0), range))
    }

    /// A shift by a count that may be negative, and may be positive too where there is room for that.
    fn right_shift(&mut self, scalar: Scalar, mut left: IntCode, count: IntCode) -> Option<IntCode> {
        if !self.config.settles::<ShiftRounding>() {
            left = self.fit_integer(scalar, left, whole(scalar).at_least(0)?)?;
        }
        let (policy, widest) = (self.policy(scalar), i128::from(scalar.ty().bits() - 1));
        let spare = left.1.magnitude().leading_zeros() - whole(scalar).max().leading_zeros();
        let counts = Range::new(-widest, if self.dice.flip() { spare } else { 0 });
        let (count, counts) = match count.1.exact() {
            Some(_) if self.dice.flip() => self.integer_constant(scalar, counts)?,
            _ => self.fit_integer(scalar, count, counts)?,
        };
        let up = counts.at_least(0).map(|counts| policy.apply(IntOp::Shl, left.1, counts));
        let down = counts.negated().at_least(1).map(|counts| match self.config.choices.get() {
            ShiftRounding::Floor => policy.apply(IntOp::Shr, left.1, counts),
            ShiftRounding::Truncate => {
                let by = |count: Int| {
                    Range::new(
                        left.1.min() / (Int::ONE << count.as_u32()),
                        left.1.max() / (Int::ONE << count.as_u32()),
                    )
                };
                Some(by(counts.min()).join(by(counts.max())))
            }
        });
        let result = up.into_iter().chain(down).reduce(|a, b| Some(a?.join(b?)))??;
        Some((self.binary(scalar, left.0, BinaryOp::Shift, count), result))
    }

    fn two_operands(&mut self, (scalar, depth): Order) -> Option<IntCode> {
        let (op, left, right_depth) =
            (self.operator(scalar)?, self.integer(scalar, depth - 1)?, self.dice.below(depth));
        let right = as_int(self.second_operand(scalar, right_depth, &left.0)?)?;
        self.combine_integers(scalar, left, op, right)
    }

    fn by_constant(&mut self, (scalar, depth): Order) -> Option<IntCode> {
        let (op, left) = (self.operator(scalar)?, self.integer(scalar, depth - 1)?);
        let width = i128::from(scalar.ty().bits());
        let right =
            match planned(op).and_then(|op| self.policy(scalar).constant_for(&mut self.dice, op, left.1)) {
                Some((constant, _)) => self.exact(scalar, constant),
                None if op == BinaryOp::Rotate => {
                    self.integer_constant(scalar, Range::of(-width - 1, 2 * width))?
                }
                None => self.integer_constant(scalar, whole(scalar))?,
            };
        self.combine_integers(scalar, left, op, right)
    }

    /// Two operations with one operand, such as `x / k * k`, which an optimiser will want to merge.
    fn undone(&mut self, (scalar, depth): Order) -> Option<IntCode> {
        use BinaryOp::*;
        let pairs = [
            (Add, Subtract),
            (Multiply, Divide),
            (Divide, Multiply),
            (Shift, Shift),
            (Rotate, Rotate),
            (BitXor, BitXor),
            (BitOr, BitAnd),
        ];
        let in_mix = |(a, b): &(BinaryOp, BinaryOp)| {
            self.swarm.has(Feature::from(*a)) && self.swarm.has(Feature::from(*b))
        };
        let (first, second) = self.dice.among(pairs.into_iter().filter(in_mix))?;
        let (left, shared) = (self.integer(scalar, depth - 1)?, self.integer(scalar, 0)?);
        let inner = self.combine_integers(scalar, left, first, shared.clone())?;
        self.combine_integers(scalar, inner, second, shared)
    }

    fn negation(&mut self, (scalar, depth): Order) -> Option<IntCode> {
        let (operand, range) = self.integer(scalar, depth - 1)?;
        let is_listed =
            self.config.has(Negation::Total) || !range.contains(0) && range.max() < whole(scalar).max();
        let result = self.policy(scalar).negate(range).filter(|_| is_listed)?;
        Some((self.typed(scalar, operand).unary(UnaryOp::Minus), result))
    }

    fn complement(&mut self, (scalar, depth): Order) -> Option<IntCode> {
        let (operand, range) = self.integer(scalar, depth - 1)?;
        let result = if !scalar.is_relative() || self.config.has(Representation::TwosComplement) {
            Some(flipped(scalar, range)).filter(|result| result.within(whole(scalar)))
        } else {
            self.config.settles::<Representation>().then(|| whole(scalar))
        };
        Some((self.typed(scalar, operand).unary(UnaryOp::Complement), result?))
    }

    pub(super) fn nmax(&self) -> Scalar {
        Scalar::Natural(bigstep_gamma::operators::widest(&self.config.choices))
    }

    fn is_nmax(&self, (scalar, _): Order) -> bool {
        scalar == self.nmax()
    }

    fn length(&mut self, (_, depth): Order) -> Option<IntCode> {
        let array = self.place(Use::Read, &|ty| ty.elements().is_some(), usize::MAX, depth - 1)?;
        let least = array.ty.elements()?.1;
        let most = if matches!(array.ty, Type::View(..)) { LONGEST_ARRAY } else { least };
        Some((ExprKind::Length(array.expr.into()).into(), Range::new(least as u64, most as u64)))
    }

    fn layout(&mut self, _: Order) -> Option<IntCode> {
        let ty = self.place(Use::Read, &|ty| !matches!(ty, Type::View(..)), usize::MAX, 0)?.ty;
        let ty = Box::new(self.spell(&ty));
        let property =
            if self.tries(Feature::Alignment, 40) { ExprKind::Alignment(ty) } else { ExprKind::Size(ty) };
        (matches!(property, ExprKind::Alignment(_)) || self.swarm.has(Feature::Size))
            .then(|| (property.into(), Range::of(1, LARGEST_SIZE)))
    }

    /// An expression of the type `from` that converts to `to`, and the range that it then has.
    pub(super) fn integer_source(&mut self, from: Scalar, to: Scalar, depth: usize) -> Option<IntCode> {
        let values = whole(to);
        if let Scalar::Float(ty) = from {
            let (expr, mut range) = self.float(ty, depth)?;
            let mut operand = expr;
            if !range.truncated().is_some_and(|range| range.within(values)) {
                let most = (values.max().as_f64() / 2.0).min(FloatRange::finite(ty).max());
                (operand, range) = self.fit_float((operand, range), FloatRange::new(ty, -most, most)?)?;
            }
            return Some((operand, range.truncated().filter(|range| range.within(values))?));
        }
        let (operand, range) = self.integer(from, depth)?;
        if to.is_fixed()
            && self.config.has(Narrowing::Wrap)
            && let Some(wrapped) = int_type(to).wrap(range)
        {
            return Some((operand, wrapped));
        }
        if from.is_fixed() {
            self.fit_integer(from, (operand, range), values)
        } else {
            range.within(values).then_some((operand, range))
        }
    }
}
