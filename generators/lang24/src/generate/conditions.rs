//! Expressions of type `bool`.

use bigstep_gen::{Comparison, Range, choose};
use bigstep_lang24::readings::CharOrder;
use bigstep_lang24::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};

use super::integers::{is_free, may_call, may_echo, may_recurse};
use super::known::{Num, Valued};
use super::tree::unary;
use super::types::Ty;
use super::values::{Order, is_deep};
use super::{Builder, Table};
use crate::census::written::operator;
use crate::features::Feature;

const CONDITIONS: Table<Order, Num> = table! {
    20, [] => Builder::compare_ints;
    5, [BoolType] => |builder, order| builder.fetch(&Ty::Bool, order)?.number();
    1, [BoolLiteral] => |builder, _| Some(truth(builder.dice.flip()));
    4, [Not] if is_deep => |builder, order: Order| builder.condition(order.below()).map(not);
    5, [And] if is_deep => |builder, order| builder.connect(BinaryOp::And, order);
    5, [Or] if is_deep => |builder, order| builder.connect(BinaryOp::Or, order);
    4, [CharComparison] => Builder::compare_characters;
    2, [BoolComparison] if is_deep => Builder::compare_truths;
    2, [PointerEquality] if is_free => Builder::compare_pointers;
    2, [PointerOrder] if is_free => Builder::order_pointers;
    4, [Function, BoolType] if may_call => |builder, order| builder.call_for_number(&Ty::Bool, order);
    30, [Recursion] if may_recurse => |builder, order| builder.recursive_call(&Ty::Bool, order)?.number();
    6, [] if may_echo => |builder, order| builder.echoing(|builder| builder.condition(order));
};

pub(super) fn symbol(comparison: Comparison) -> BinaryOp {
    [BinaryOp::Eq, BinaryOp::Ne, BinaryOp::Lt, BinaryOp::Le, BinaryOp::Gt, BinaryOp::Ge][comparison as usize]
}

pub(super) fn orders(comparison: Comparison) -> bool {
    !matches!(comparison, Comparison::Eq | Comparison::Ne)
}

fn truth(truth: bool) -> Num {
    Valued::new(ExprKind::Bool(truth), Range::truth(Some(truth)))
}

fn not(operand: Num) -> Num {
    Valued::new(unary(UnaryOp::Not, operand.expr), operand.fact.inverted())
}

impl Builder {
    pub(super) fn condition(&mut self, order: Order) -> Option<Num> {
        choose(self, CONDITIONS, order)
    }

    /// A Boolean to be used as a value, which not every program may do with a comparison.
    pub(super) fn stored_condition(&mut self, order: Order) -> Option<Num> {
        let any = self.has(Feature::ComparisonValue).then(|| self.condition(order)).flatten();
        let variable =
            |builder: &mut Builder| builder.dice.flip().then(|| builder.fetch(&Ty::Bool, order)?.number());
        any.or_else(|| variable(self).flatten()).or_else(|| Some(truth(self.dice.flip())))
    }

    /// A condition that is not known to be `unwanted`, if a few tries find one.
    pub(super) fn condition_unless(&mut self, unwanted: bool) -> Option<Num> {
        (0..3).find_map(|_| {
            let order = self.order().at_most(3);
            self.attempt(order, |builder, order| {
                builder.condition(order).filter(|condition| condition.fact.as_truth() != Some(unwanted))
            })
        })
    }

    /// A comparison that suits, from the mix if it has one.
    pub(super) fn some_comparison(&mut self, suits: impl Fn(Comparison) -> bool) -> Option<Comparison> {
        let weight = |comparison: Comparison| match operator(symbol(comparison)) {
            feature if !suits(comparison) || !self.swarm.allows(feature) => 0,
            feature if self.has(feature) => 64,
            _ => 1,
        };
        Some(Comparison::ALL[self.dice.weighted(&Comparison::ALL.map(weight))?])
    }

    /// Compares two expressions of one type.
    pub(super) fn comparison(&mut self, ty: &Ty, how: Comparison, left: Expr, right: Expr) -> Option<Expr> {
        self.require(ty.sort().comparison(orders(how)))?;
        Some(self.binary(symbol(how), left, right))
    }

    pub(super) fn compare(&mut self, ty: &Ty, how: Comparison, left: Num, right: Num) -> Option<Num> {
        let mut result = left.fact.compare(how, right.fact);
        if *ty == Ty::Char && orders(how) && left.fact.join(right.fact).max() > 127 {
            let unsigned = self.config.settled::<CharOrder>()? == CharOrder::Unsigned;
            result = result.filter(|_| unsigned);
        }
        Some(Valued::new(self.comparison(ty, how, left.expr, right.expr)?, Range::truth(result)))
    }

    /// A number at or beside an end of a range, where comparing with it tells `<` from `<=`.
    fn beside(&mut self, range: Range) -> Range {
        let end = self.dice.one_of([range.min(), range.max()]);
        Range::exactly(end + self.dice.one_of([0, 0, 1, -1]))
    }

    fn compare_ints(&mut self, order: Order) -> Option<Num> {
        let (first, second) = (self.operand(order), self.operand(order));
        let left = self.int(first)?;
        let near = if left.fact.exact().is_some() { self.beside(left.fact) } else { left.fact };
        let constant =
            (self.atoms.is_empty() && self.dice.chance(45)).then(|| self.constant_in(near)).flatten();
        let how = self.some_comparison(|_| true)?;
        match constant {
            Some(constant) if self.dice.chance(20) => self.compare(&Ty::Int, how, constant, left),
            Some(constant) => self.compare(&Ty::Int, how, left, constant),
            None => self.int(second).and_then(|right| self.compare(&Ty::Int, how, left, right)),
        }
    }

    fn compare_characters(&mut self, order: Order) -> Option<Num> {
        let order = self.operand(order);
        let left = self.character(order)?;
        let near = self.beside(left.fact);
        let literal = self.dice.chance(40).then(|| self.literal_in(near)).flatten();
        let (right, how) = (literal.or_else(|| self.character(order))?, self.some_comparison(|_| true)?);
        self.compare(&Ty::Char, how, left, right)
    }

    fn compare_truths(&mut self, order: Order) -> Option<Num> {
        let order = self.operand(order);
        let (left, right) = (self.stored_condition(order)?, self.stored_condition(order)?);
        let how = self.some_comparison(|how| !orders(how))?;
        self.compare(&Ty::Bool, how, left, right)
    }

    /// Both sides are evaluated, so the right one's effects are as certain as the left one's.
    fn connect(&mut self, op: BinaryOp, order: Order) -> Option<Num> {
        let order = self.inner(order, Feature::CallInOperand);
        let (left, right) = (self.condition(order)?, self.condition(order)?);
        let fact = if op == BinaryOp::And { left.fact.and(right.fact) } else { left.fact.or(right.fact) };
        Some(Valued::new(self.binary(op, left.expr, right.expr), fact))
    }
}
