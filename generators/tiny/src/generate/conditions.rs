//! Boolean expressions, each with what is known of its value: 0, 1 or either.

use bigstep_gen::{Comparison, Context, Range, Row, choose};
use bigstep_tiny::readings::ShortCircuit;
use bigstep_tiny::syntax::{self, Arithmetic, BinaryOp, Logic, Scalar, UnaryOp};

use super::Builder;
use super::code::Code;
use super::integers::{INTS, IntCode};
use crate::features::{Feature, of_binary};

const ROWS: &[Row<Builder, usize, IntCode>] = &[
    Row::new(10, &[], Builder::int_comparison),
    Row::new(5, &[Feature::Float, Feature::FloatComparison], Builder::float_comparison),
    Row::new(6, &[Feature::Bool], |b: &mut Builder, depth| b.load_range(Scalar::Bool, depth)),
    Row::new(1, &[Feature::BoolLiteral], |b: &mut Builder, _| {
        let truth = b.dice.flip();
        Some((Code::primary(truth.to_string(), Scalar::Bool), Range::truth(Some(truth))))
    }),
    Row::new(4, &[Feature::Not], Builder::negation).when(|_, depth| depth > 0),
    Row::new(7, &[Feature::And], |b: &mut Builder, depth| b.connective(Logic::And, depth))
        .when(|_, depth| depth > 0),
    Row::new(7, &[Feature::Or], |b: &mut Builder, depth| b.connective(Logic::Or, depth))
        .when(|_, depth| depth > 0),
    Row::new(1, &[Feature::GuardedDivision], Builder::guarded_division)
        .when(|b, depth| depth > 0 && b.config.has(ShortCircuit::Skip)),
];

fn operator(comparison: Comparison) -> BinaryOp {
    BinaryOp::Comparison(match comparison {
        Comparison::Eq => syntax::Comparison::Equal,
        Comparison::Ne => syntax::Comparison::NotEqual,
        Comparison::Lt => syntax::Comparison::Less,
        Comparison::Le => syntax::Comparison::LessEqual,
        Comparison::Gt => syntax::Comparison::Greater,
        Comparison::Ge => syntax::Comparison::GreaterEqual,
    })
}

impl Builder {
    pub(super) fn condition(&mut self, depth: usize) -> Option<IntCode> {
        choose(self, ROWS, depth)
    }

    pub(super) fn has_comparison(&self, comparison: Comparison) -> bool {
        self.swarm.has(of_binary(operator(comparison), Scalar::Int))
    }

    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        let weights = Comparison::ALL.map(|comparison| u32::from(self.has_comparison(comparison)));
        Some(Comparison::ALL[self.dice.weighted(&weights)?])
    }

    pub(super) fn compared(&self, left: Code, comparison: Comparison, right: Code) -> Option<Code> {
        self.binary(operator(comparison), left, right)
    }

    /// A constant in or just beside `range`, where a comparison with it is closest.
    pub(super) fn int_near(&mut self, range: Range) -> Option<IntCode> {
        self.int_constant(range.widened(1).meet(INTS)?)
    }

    fn int_comparison(&mut self, depth: usize) -> Option<IntCode> {
        let (comparison, left) = (self.comparison()?, self.int(depth.min(2)));
        let near = if self.dice.flip() { self.int_near(left.1) } else { None };
        let right = near.unwrap_or_else(|| self.int(depth.min(1)));
        let (left, right) = if self.dice.chance(20) { (right, left) } else { (left, right) };
        Some((self.compared(left.0, comparison, right.0)?, Range::truth(left.1.compare(comparison, right.1))))
    }

    fn float_comparison(&mut self, depth: usize) -> Option<IntCode> {
        let comparison = self.comparison()?;
        let is_mixed = self.tries(Feature::Coercion, 25);
        let left = if is_mixed { self.coerced(depth.min(2)) } else { self.float(depth.min(2)) }?;
        let right = match left.1.exact().map(|number| number as f32) {
            Some(number) if self.dice.chance(60) => {
                let neighbour = self.dice.one_of([number, number, number.next_up(), number.next_down()]);
                self.exact_float(if neighbour.is_finite() { neighbour } else { number }.into())
            }
            _ => self.float(depth.min(1)),
        }?;
        let (left, right) = if self.dice.chance(30) { (right, left) } else { (left, right) };
        Some((self.compared(left.0, comparison, right.0)?, Range::truth(left.1.compare(comparison, right.1))))
    }

    fn negation(&mut self, depth: usize) -> Option<IntCode> {
        let (operand, truth) = self.condition(depth - 1)?;
        Some((self.unary(UnaryOp::Not, operand)?, truth.inverted()))
    }

    fn connective(&mut self, op: Logic, depth: usize) -> Option<IntCode> {
        let right_depth = self.dice.below(depth);
        let (left, right) = (self.condition(depth - 1)?, self.condition(right_depth)?);
        let truth = if op == Logic::And { left.1.and(right.1) } else { left.1.or(right.1) };
        Some((self.binary(BinaryOp::Logic(op), left.0, right.0)?, truth))
    }

    /// `d != 0 and n / d < k`, with a divisor that is or may be zero.
    fn guarded_division(&mut self, _: usize) -> Option<IntCode> {
        let (divisor, _) = self.int_within(Range::new(-1, 1), 0)?;
        let (dividend, _) = self.int_within(Range::new(-i32::MAX, i32::MAX), 0)?;
        let (guard, connective) =
            self.dice.one_of([(Comparison::Ne, Logic::And), (Comparison::Eq, Logic::Or)]);
        let guard = self.compared(divisor.clone(), guard, Code::primary("0", Scalar::Int))?;
        let (op, comparison) =
            (self.dice.one_of([Arithmetic::Divide, Arithmetic::Remainder]), self.comparison()?);
        let (quotient, (limit, _)) = (self.arithmetic(op, dividend, divisor)?, self.int(0));
        let guarded = self.compared(quotient, comparison, limit)?;
        Some((self.binary(BinaryOp::Logic(connective), guard, guarded)?, Range::BOOL))
    }
}
