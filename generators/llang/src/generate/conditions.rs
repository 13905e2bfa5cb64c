//! Expressions that only `bool` has: comparisons, logic and tests.

use bigstep_gen::{Comparison, choose};
use bigstep_kernel::Ty;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Expr, Level};
use super::expressions::{Form, Order};
use crate::features::Feature::*;
use crate::model::Number;

const PREDICATES: &[Form] = &[
    Form::new(14, &[Compare], Builder::comparison),
    Form::new(4, &[Logic], Builder::logic).when(|_, Order(_, depth)| depth > 0),
    Form::new(1, &[Logic], |b, Order(_, depth)| {
        let operand = b.condition(depth.checked_sub(1)?);
        let text = format!("NOT {}", operand.under(Level::Logical, None));
        Some(operand.then(text, Scalar::Bool, |_, it| Ok(it.complement())).at(Level::Not, None))
    }),
    Form::new(2, &[Test], Builder::test),
    Form::new(1, &[Pointer], |b, _| b.pointer_test()),
];

pub(super) fn symbol(how: Comparison) -> &'static str {
    ["==", "!=", "<", "<=", ">", ">="][how as usize]
}

/// `first` compared with each of the others in turn. It stops at the first comparison that fails.
pub(super) fn compared(first: &Expr, rest: Vec<(Comparison, Expr)>) -> Expr {
    let mut text = first.under(Level::Comparison, None);
    for (how, operand) in &rest {
        text.extend([" ", symbol(*how), " ", &operand.under(Level::Comparison, None)]);
    }
    let chain = first.then(text, Scalar::Bool, move |world, mut left| {
        for (how, operand) in &rest {
            let right = (operand.value)(world)?;
            if !left.compare(*how, right)? {
                return Ok(Number::truth(false));
            }
            left = right;
        }
        Ok(Number::truth(true))
    });
    chain.at(Level::Comparison, None)
}

/// Two run-time truths, joined by `AND`, `OR` or `BUT NOT`.
pub(super) fn connected(word: &'static str, left: &Expr, right: Expr) -> Expr {
    let (level, chain) = if word == "BUT NOT" { (Level::ButNot, "") } else { (Level::Logical, word) };
    let text = format!("{} {word} {}", left.before(chain, level, None), right.under(level, None));
    let whole = left.then(text, Scalar::Bool, move |world, first| match (word, first.is_true()) {
        ("AND", true) | ("OR", false) => (right.value)(world),
        ("BUT NOT", true) => (right.value)(world).map(Number::complement),
        _ => Ok(first),
    });
    Expr { chain, ..whole.at(level, None) }
}

impl Builder {
    /// A `bool` that is not a constant.
    pub(super) fn condition(&mut self, depth: usize) -> Expr {
        let reference = if self.dice.chance(20) { self.reference(|ty| ty == Scalar::Bool) } else { None };
        reference
            .or_else(|| self.predicate(Order(Scalar::Bool, depth)))
            .unwrap_or_else(|| self.run_time(Scalar::Bool, 0))
    }

    pub(super) fn predicate(&mut self, order: Order) -> Option<Expr> {
        choose(self, PREDICATES, order)
    }

    /// One operand gives all their type. In a chain it is the middle one, so no link is between constants.
    fn comparison(&mut self, Order(_, depth): Order) -> Option<Expr> {
        let ty = self.type_that(|ty| ty.ty() != Ty::F16)?;
        let (typed, other) = (self.typed(ty, depth), self.expression(ty, depth));
        let [how, then] = [(); 2].map(|()| self.dice.one_of(Comparison::ALL));
        Some(match self.dice.below(6) {
            0..=3 => compared(&typed, vec![(how, other)]),
            4 => compared(&other, vec![(how, typed)]),
            _ => compared(&other, vec![(how, typed), (then, self.expression(ty, depth))]),
        })
    }

    fn logic(&mut self, Order(_, depth): Order) -> Option<Expr> {
        let word = self.dice.one_of(["AND", "OR", "BUT NOT"]);
        Some(connected(word, &self.condition(depth - 1), self.condition(depth - 1)))
    }

    fn test(&mut self, Order(_, depth): Order) -> Option<Expr> {
        let ty = self.type_that(|ty| ty != Scalar::Bool)?;
        let word = if ty.is_float() { self.dice.one_of(["nan", "infinity", "finite", "set"]) } else { "set" };
        let operand = self.typed(ty, depth);
        Some(operand.then(format!("is {word} ( {} )", operand.text), Scalar::Bool, move |_, number| {
            Ok(Number::truth(match word {
                "nan" => number.float().is_nan(),
                "infinity" => number.float().is_infinite(),
                "finite" => number.float().is_finite(),
                _ if ty.is_float() => number.float() != 0.0,
                _ => number.is_true(),
            }))
        }))
    }
}
