//! Recursive functions, whose first parameter counts down.

use std::rc::Rc;

use bigstep_gen::{Context, Effects, Range, Slot};
use bigstep_lang24::syntax::Stmt;

use super::Builder;
use super::functions::{Callee, Signature};
use super::known::Known;
use super::scopes::Variable;
use super::types::Ty;
use crate::features::Feature;

/// Leave for a function to call itself, with a first argument that is less than its own.
#[derive(Clone)]
pub(super) struct Recursion {
    pub(super) name: Rc<str>,

    pub(super) callee: Rc<Callee>,
    pub(super) fuel: Variable,
    pub(super) calls_left: usize,
}

/// How a function's first parameter bounds its recursion.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub(super) depth: u32,
    pub(super) calls: usize,
}

impl Builder {
    /// Which outer slots a recursive function writes must be fixed before its calls of itself are made.
    pub(super) fn define_recursive(
        &mut self,
        name: &Rc<str>,
        signature: &Signature,
        arguments: &[Known],
        descent: Descent,
    ) -> Option<Known> {
        let (mut effects, dice) = (Effects::default(), &mut self.dice);
        let region = self.facts.enter_loop(|slot: Slot| dice.chance(40) && effects.writes.insert(slot));
        let activations = (0..=descent.depth).map(|level| (descent.calls as u64).pow(level)).sum();
        let repeats = self.progress.budget.enter_loop(activations);
        let callee = Rc::new(Callee { signature: signature.clone(), effects, cost: 0 });
        let gives = self.define_function(name, signature, arguments, |builder, parameters| {
            let fuel = parameters.first()?.clone();
            builder.recursive_body(Recursion {
                name: Rc::clone(name),
                callee,
                fuel,
                calls_left: descent.calls,
            })
        });
        self.progress.budget.leave_loop(repeats);
        self.facts.leave_loop(region);
        gives
    }

    /// Either `if n > 0 then { ...calls... }`, or `if n <= 0 then return ...;` and the calls after it.
    fn recursive_body(&mut self, recursion: Recursion) -> Option<Vec<Stmt>> {
        let fuel = self.place_again(&recursion.fuel.expr)?;
        let slot = self.object(fuel.objects.only()?).slot?;
        self.facts.freeze(slot);
        let mut statements = if self.dice.flip() { self.nested(3)? } else { Vec::new() };
        let (value, zero) = (self.read(fuel)?.number()?, self.constant(0)?);
        let positive = Some(Known::Number(value.fact.at_least(1)?));
        let returns = self.tries(Feature::EarlyReturn, 50);
        let holds_at_zero = |how| Range::exactly(0).compare(how, zero.fact) == Some(returns);
        let how = self.some_comparison(|how| {
            holds_at_zero(how) && Range::exactly(1).compare(how, zero.fact) == Some(!returns)
        })?;
        let condition = self.compare(&Ty::Int, how, value, zero)?;
        let nothing = |_: &mut Builder| Some(Vec::new());
        if returns {
            statements.push(self.fork(
                condition,
                Some((slot, [None, positive])),
                Builder::return_statement,
                nothing,
            )?);
            statements.extend(self.descending(recursion)?);
        } else {
            let calls = |builder: &mut Builder| builder.descending(recursion);
            statements.push(self.fork(condition, Some((slot, [positive, None])), calls, nothing)?);
        }
        Some(statements)
    }

    /// Statements that make at least one of the recursive calls that are allowed.
    fn descending(&mut self, recursion: Recursion) -> Option<Vec<Stmt>> {
        let (calls, result) = (recursion.calls_left, recursion.callee.signature.result.clone());
        self.progress.recursion = Some(Rc::new(recursion));
        let mut statements = self.nested(5)?;
        if self.progress.recursion.as_ref().is_some_and(|left| left.calls_left == calls) {
            let order = self.order();
            let call = self.recursive_call(&result, order)?;
            statements.extend(self.report(&result, call)?);
        }
        Some(statements)
    }
}
