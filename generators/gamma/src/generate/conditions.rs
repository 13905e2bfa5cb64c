//! Boolean expressions: comparisons of every type that has them, and logic.

use bigstep_gamma::readings::BooleanOrder;
use bigstep_gamma::syntax::{BinaryOp, Expr, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Comparison, Number, Range, Row, choose};

use super::Builder;
use super::integers::IntCode;
use super::places::Use;
use super::types::Type;
use crate::features::Feature;

const ROWS: &[Row<Builder, usize, IntCode>] = &[
    Row::new(24, &[], |b: &mut Builder, depth| {
        let scalar = b.some_scalar();
        b.comparison(scalar, depth)
    }),
    Row::new(10, &[], Builder::logical_operation),
    Row::new(2, &[Feature::Not], Builder::logical_not),
    Row::new(2, &[Feature::PointerComparison], |b: &mut Builder, depth| {
        b.identity(|ty| matches!(ty, Type::Pointer(_)), depth)
    }),
    Row::new(1, &[Feature::SignatureComparison], |b: &mut Builder, depth| {
        b.identity(|ty| matches!(ty, Type::Code(_)), depth)
    }),
    Row::new(1, &[Feature::PointerComparison, Feature::ArraySum], Builder::address_order),
    Row::new(1, &[Feature::ArrayComparison], Builder::array_identity),
];

pub(super) const COMPARISONS: [(BinaryOp, Comparison); 6] = [
    (BinaryOp::Equal, Comparison::Eq),
    (BinaryOp::Unequal, Comparison::Ne),
    (BinaryOp::Less, Comparison::Lt),
    (BinaryOp::Greater, Comparison::Gt),
    (BinaryOp::AtMost, Comparison::Le),
    (BinaryOp::AtLeast, Comparison::Ge),
];

pub(super) fn logic(left: IntCode, op: BinaryOp, right: IntCode) -> IntCode {
    let truth = left.1.as_truth().zip(right.1.as_truth()).map(|(a, b)| match op {
        BinaryOp::And => a && b,
        BinaryOp::Or => a || b,
        BinaryOp::Nor => !(a || b),
        _ => a != b,
    });
    (left.0.binary(op, right.0), Range::truth(truth))
}

impl Builder {
    /// A Boolean, and its value if that is known.
    pub(super) fn condition(&mut self, depth: usize) -> Option<(Expr, Option<bool>)> {
        let (expr, range) = self.integer(Scalar::Bool, depth)?;
        Some((expr, range.as_truth()))
    }

    /// The guard of a statement. One that is never true only makes dead code, so few are.
    pub(super) fn guard(&mut self) -> Option<(Expr, Option<bool>)> {
        let depth = self.dice.between(1..=3);
        match self.condition(depth)? {
            (_, Some(false)) if self.dice.chance(70) => self.condition(depth),
            guard => Some(guard),
        }
    }

    pub(super) fn test(&mut self, depth: usize) -> Option<IntCode> {
        choose(self, ROWS, depth)
    }

    fn comparator(&mut self, among: &[(BinaryOp, Comparison)]) -> Option<(BinaryOp, Comparison)> {
        self.dice.among(among.iter().copied().filter(|pair| self.swarm.has(Feature::from(pair.0))))
    }

    pub(super) fn comparison(&mut self, scalar: Scalar, depth: usize) -> Option<IntCode> {
        let is_ordered = scalar != Scalar::Bool || self.config.settles::<BooleanOrder>();
        let (op, comparison) = self.comparator(&COMPARISONS[..if is_ordered { 6 } else { 2 }])?;
        let left = self.scalar(scalar, depth - 1)?;
        let right = match left.1 {
            _ if self.dice.flip() => self.second_operand(scalar, depth - 1, &left.0)?,
            Number::Int(range) => self.constant(scalar, Number::Int(range.widened(1)))?,
            near => self.constant(scalar, near)?,
        };
        let truth = match (left.1, right.1) {
            (Number::Int(a), Number::Int(b)) if scalar != Scalar::Bool => a.compare(comparison, b),
            (Number::Float(a), Number::Float(b)) => a.compare(comparison, b),
            _ => None,
        };
        Some((self.binary(scalar, left.0, op, right.0), Range::truth(truth)))
    }

    fn logical_operation(&mut self, depth: usize) -> Option<IntCode> {
        let op = self.operator(Scalar::Bool)?;
        Some(logic(self.integer(Scalar::Bool, depth - 1)?, op, self.integer(Scalar::Bool, depth - 1)?))
    }

    fn logical_not(&mut self, depth: usize) -> Option<IntCode> {
        let (operand, range) = self.integer(Scalar::Bool, depth - 1)?;
        Some((operand.unary(UnaryOp::Not), range.inverted()))
    }

    fn identity(&mut self, wanted: fn(&Type) -> bool, depth: usize) -> Option<IntCode> {
        let (op, _) = self.comparator(&COMPARISONS[..2])?;
        let left = self.place(Use::Read, &wanted, usize::MAX, depth - 1)?;
        Some((left.expr.binary(op, self.value(&left.ty, usize::MAX, depth - 1)?), Range::BOOL))
    }

    fn address_order(&mut self, depth: usize) -> Option<IntCode> {
        let (op, _) = self.comparator(&COMPARISONS[2..])?;
        let array = self.place(Use::Address, &|ty| ty.elements().is_some(), usize::MAX, 0)?;
        let length = array.ty.elements()?.1;
        let [left, right] =
            [(); 2].map(|()| array.expr.clone().binary(BinaryOp::Add, self.index(length, depth)));
        Some((left.binary(op, right), Range::BOOL))
    }

    fn array_identity(&mut self, depth: usize) -> Option<IntCode> {
        let (op, _) = self.comparator(&COMPARISONS[..2])?;
        let left = self.place(Use::Read, &|ty| ty.elements().is_some(), usize::MAX, depth - 1)?;
        let element = left.ty.elements()?.0;
        let right = self.place(
            Use::Read,
            &|ty| ty.elements().is_some_and(|other| other.0 == element),
            usize::MAX,
            depth - 1,
        )?;
        Some((left.expr.binary(op, right.expr), Range::BOOL))
    }
}
