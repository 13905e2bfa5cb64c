//! Expressions of any scalar type, and the forms that all types share.

use bigstep_gen::{Context, Fact};
use bigstep_lang24::syntax::{BinaryOp, Expr};

use super::Builder;
use super::known::{Known, Num, Val};
use super::places::{Access, Place, pointee};
use super::tree;
use super::types::Ty;
use crate::census::written::adjacency;
use crate::features::Feature;

/// What kind of expression is wanted.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) depth: usize,
    /// Whether it may hold a call.
    pub(super) calls: bool,
}

impl Order {
    pub(super) const LEAF: Order = Order { depth: 0, calls: false };

    pub(super) fn at_most(self, depth: usize) -> Order {
        Order { depth: self.depth.min(depth), ..self }
    }

    pub(super) fn below(self) -> Order {
        Order { depth: self.depth.saturating_sub(1), ..self }
    }
}

pub(super) fn is_deep(_: &Builder, order: Order) -> bool {
    order.depth > 0
}

impl Builder {
    /// The order for a whole expression of a statement.
    pub(super) fn order(&mut self) -> Order {
        let most = self.swarm.bias(Feature::DeepExpression as usize).clamp(3, 5) as usize;
        Order { depth: self.dice.between(1..=most), calls: true }
    }

    /// The order for a part of an expression, where a call would be this feature.
    pub(super) fn inner(&self, order: Order, call: Feature) -> Order {
        Order { calls: order.calls && self.has(call), ..order.below() }
    }

    pub(super) fn operand(&mut self, order: Order) -> Order {
        let order = self.inner(order, Feature::CallInOperand);
        if self.dice.chance(35) { order.below() } else { order }
    }

    /// An expression of a scalar type whose value lies within `wanted`.
    pub(super) fn value(&mut self, ty: &Ty, wanted: Known, order: Order) -> Option<Val> {
        let build = |builder: &mut Builder, order: Order| -> Option<Val> {
            let value: Val = match ty {
                Ty::Pointer(target) => builder.pointer(target, wanted.targets()?, order)?.into(),
                Ty::Bool => builder.stored_condition(order)?.into(),
                Ty::Char => builder.character_in(wanted.range()?, order)?.into(),
                _ => builder.int(order).and_then(|any| builder.fit(any, wanted.range()?))?.into(),
            };
            value.fact.within(wanted).then_some(value)
        };
        self.attempt(order, build).or_else(|| self.attempt(Order::LEAF, build)).or_else(|| match ty {
            Ty::Int => self.constant_in(wanted.range()?).map(Val::from),
            Ty::Char => self.literal_in(wanted.range()?).map(Val::from),
            _ => None,
        })
    }

    pub(super) fn fetch(&mut self, ty: &Ty, order: Order) -> Option<Val> {
        let place = self.place(ty, Access::Read, order)?;
        self.read(place)
    }

    /// Reads through a pointer that is computed, and is not just in a variable.
    pub(super) fn fetch_indirect(&mut self, ty: &Ty, order: Order) -> Option<Num> {
        let place = self.indirect_place(ty, order)?;
        self.read(place)?.number()
    }

    pub(super) fn indirect_place(&mut self, ty: &Ty, order: Order) -> Option<Place> {
        let whole = self.pointee_type().filter(|whole| whole.reaches(ty)).unwrap_or_else(|| ty.clone());
        let targets = Some(self.some_objects(&whole)).filter(|targets| !targets.objects().is_empty())?;
        let pointer = self.pointer(&whole, targets, order.below())?;
        self.descend(pointee(pointer, &whole)?, ty, order)
    }

    pub(super) fn cast(&mut self, from: &Ty, to: &Ty, operand: Expr) -> Option<Expr> {
        self.require(from.sort().cast_to(to.sort()))?;
        Some(tree::cast(self.spell(to)?, operand))
    }

    /// `left op right`, with parentheses where this program does not rely on the grammar, and a few more.
    pub(super) fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let mut enclosed = |operand: Expr| {
            let relies = adjacency(op, &operand).is_some_and(|feature| !self.has(feature));
            if relies || self.tries(Feature::Parentheses, 1) { tree::paren(operand) } else { operand }
        };
        tree::binary(op, enclosed(left), enclosed(right))
    }
}
