//! Assignment statements and their results (7.1).

use bigstep_gen::Context;
use bigstep_kernel::Ty;
use bigstep_llang::tree::Exception;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Level, listed, values};
use super::constants::plain;
use super::expressions::OVER;
use super::places::Place;
use super::scope::{Role, Variable};
use crate::features::Feature::*;
use crate::model::{Cell, Datum, Number, Step, World};

/// An assignment result that is a variable.
pub(super) struct Target {
    pub(super) text: String,
    pub(super) ty: Scalar,
    cell: Cell,
    effect: Effect,
}

/// What an assignment does to the scope. An index is that of a variable.
enum Effect {
    Declares(Variable),
    Renews(usize),
    Carries(usize),
    Initialises(usize),
}

impl Target {
    fn index(&self) -> Option<usize> {
        match self.effect {
            Effect::Declares(_) => None,
            Effect::Renews(at) | Effect::Carries(at) | Effect::Initialises(at) => Some(at),
        }
    }
}

/// The address is worked out before the value.
pub(super) fn stored(text: String, place: Place, value: Expr) -> Code {
    Code::line(text, move |world| {
        let (address, number) = ((place.address)(world)?, (value.value)(world)?);
        world.store(address, place.width, number)
    })
}

impl Builder {
    pub(super) fn fresh_target(&mut self, ty: Scalar) -> Target {
        let mut variable = self.variable(ty, Role::Plain);
        variable.name = self.exported(variable.name.to_string()).into();
        Target {
            text: self.declaration_of(&variable),
            ty,
            cell: variable.cell,
            effect: Effect::Declares(variable),
        }
    }

    /// The variable at `index` as a result. It is being initialised, is carried, or is renewable.
    pub(super) fn target_at(&mut self, index: usize) -> Target {
        let Variable { name, ty, cell, role, next, .. } = self.scope.variables[index].clone();
        let (prefix, cell, effect) = match next {
            Some(next) => ("next ", next, Effect::Carries(index)),
            None if role == Role::Init => ("", cell, Effect::Initialises(index)),
            None => ("next ", self.cell(), Effect::Renews(index)),
        };
        Target { text: format!("{prefix}{name}"), ty, cell, effect }
    }

    /// A variable that `next` can be applied to here.
    pub(super) fn changeable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<usize> {
        let depth = self.scope.depth;
        self.pick_variable(|it| {
            suits(it) && (it.next.is_some() && it.role != Role::Fixed || it.is_renewable(depth))
        })
    }

    /// A result of each type, with no variable among them twice.
    pub(super) fn targets(&mut self, types: &[Scalar]) -> Vec<Target> {
        let mut targets: Vec<Target> = Vec::new();
        for &ty in types {
            let old = match self.dice.below(4) {
                0 => None,
                1 if self.swarm.has(Next) => self.changeable(|it| it.ty == ty),
                _ => self.pick_variable(|it| {
                    it.ty == ty && (it.role == Role::Init || it.next.is_some() && it.role != Role::Fixed)
                }),
            };
            targets.push(match old.filter(|&at| targets.iter().all(|it| it.index() != Some(at))) {
                Some(at) => self.target_at(at),
                None => self.fresh_target(ty),
            });
        }
        targets
    }

    /// A statement with this text that computes values and then stores them. Those left over are dropped.
    pub(super) fn setting(
        &mut self,
        text: String,
        targets: Vec<Target>,
        compute: impl Fn(&mut World) -> Step<Vec<Number>> + 'static,
    ) -> Code {
        let cells: Vec<Cell> = targets.iter().map(|target| target.cell).collect();
        for Target { cell, effect, .. } in targets {
            match effect {
                Effect::Declares(variable) => self.scope.variables.push(variable),
                Effect::Renews(at) => {
                    let variable = &mut self.scope.variables[at];
                    (variable.cell, variable.role, variable.is_shown) = (cell, Role::Derived, false);
                }
                Effect::Carries(at) => self.mark_assigned(at),
                Effect::Initialises(_) => {}
            }
        }
        Code::line(text, move |world| {
            let numbers = compute(world)?;
            cells.iter().zip(numbers).for_each(|(&cell, number)| world.set(cell, Datum::Number(number)));
            Ok(())
        })
    }

    pub(super) fn assigning(
        &mut self,
        targets: Vec<Target>,
        right: &str,
        compute: impl Fn(&mut World) -> Step<Vec<Number>> + 'static,
    ) -> Code {
        let left: Vec<&str> = targets.iter().map(|target| target.text.as_str()).collect();
        let text = if left.is_empty() { right.to_owned() } else { format!("{} = {right}", left.join(", ")) };
        self.setting(text, targets, compute)
    }

    pub(super) fn assign(&mut self, target: Target, value: Expr) -> Code {
        self.assigning(vec![target], &value.text, move |world| Ok(vec![(value.value)(world)?]))
    }

    pub(super) fn declare(&mut self, value: Expr) -> Code {
        let target = self.fresh_target(value.ty);
        self.assign(target, value)
    }

    pub(super) fn assign_any(&mut self, index: usize) -> Code {
        let target = self.target_at(index);
        let value = self.any_expression(target.ty);
        self.assign(target, value)
    }

    pub(super) fn assignment(&mut self) -> Option<Code> {
        let ty = self.any_type();
        let (target, value) = (self.targets(&[ty]).pop()?, self.any_expression(ty));
        Some(self.assign(target, value))
    }

    pub(super) fn parallel_assignment(&mut self) -> Option<Code> {
        let types: Vec<Scalar> = (0..self.dice.between(2..=3)).map(|_| self.any_type()).collect();
        let right: Vec<Expr> = types.iter().map(|&ty| self.expression(ty, 1)).collect();
        let targets = self.targets(&types);
        Some(self.assigning(targets, &listed(&right), move |world| values(&right, world)))
    }

    /// `x += e` and its like, for a variable or for memory.
    pub(super) fn update(&mut self) -> Option<Code> {
        let place =
            self.dice.flip().then(|| self.place(|it| it.is_readable && it.is_writable, |_| true)).flatten();
        let index = if place.is_some() { None } else { Some(self.changeable(|it| it.is_readable)?) };
        let old = place.as_ref().map(Place::read).or(index.map(|at| self.scope.variables[at].read()))?;
        let operator = self.operator_for(old.ty)?;
        let right = self.right_operand(operator, old.ty, 1);
        let (text, new) =
            (format!("{} {}= {}", old.text, operator.symbol, right.text), operator.of(&old, &right));
        if let Some(place) = place {
            return Some(stored(text, place, new));
        }
        let target = self.target_at(index?);
        Some(self.setting(text, vec![target], move |world| Ok(vec![(new.value)(world)?])))
    }

    pub(super) fn store(&mut self) -> Option<Code> {
        let place = self.place(|it| it.is_writable, |_| true)?;
        Some(self.store_to(place))
    }

    pub(super) fn store_to(&mut self, place: Place) -> Code {
        // A constant must fit a subfield, while any other value is cut to fit.
        let value = if place.width < place.ty.ty().bits() {
            self.run_time(place.ty, 1)
        } else {
            self.expression(place.ty, 1)
        };
        stored(format!("{} = {}", place.text, value.text), place, value)
    }

    pub(super) fn deferred_variable(&mut self) -> Option<Code> {
        let ty = self.any_type();
        let (variable, value) = (self.variable(ty, Role::Fixed), self.any_expression(ty));
        let head = self.declaration_of(&variable);
        let promise = Code::declaration(vec![format!("{head}{}", self.dice.one_of([" = *DEFERRED*", ""]))]);
        let early = self.declare(variable.read());
        let target = Target { text: head, ty, cell: variable.cell, effect: Effect::Declares(variable) };
        Some(Code::all([promise, early, self.assign(target, value)]))
    }

    /// A statement that is likely to raise a built-in exception.
    pub(super) fn fault(&mut self) -> Option<Code> {
        let dialect = self.dialect;
        let value = match self.dice.flip().then(|| self.stray_place()).flatten() {
            Some(place) => place.read(),
            None => {
                let ty = self.type_that(|ty| ty.is_integer() && dialect.multiplies(ty))?;
                let zero = self.named(&plain(Number::from_int(ty, 0)));
                OVER.of(&self.expression(ty, 1), &zero)
            }
        };
        Some(self.declare(value))
    }

    pub(super) fn carrying_assignment(&mut self) -> Option<Code> {
        let wide =
            self.dice.flip().then(|| self.type_that(|ty| matches!(ty, Scalar::Uns(Ty::I32 | Ty::I64))));
        match wide.flatten() {
            Some(ty) if self.tries(Multiply, 50) => Some(self.long_product(ty)),
            Some(ty) if self.swarm.has(Divide) => Some(self.long_quotient(ty)),
            _ => self.long_sum(),
        }
    }

    /// Subtraction adds the complement, with a carry in that is 1 by default (18.5).
    fn long_sum(&mut self) -> Option<Code> {
        let ty = self.type_that(Scalar::is_integer).filter(|_| self.swarm.has(Bool))?;
        let (subtracts, infix) = (self.tries(Subtract, 50), self.dice.chance(85));
        let left = if infix { self.expression(ty, 1) } else { plain(Number::from_int(ty, 0)) };
        let mut right = vec![self.run_time(ty, 1)];
        right.extend(self.dice.flip().then(|| self.expression(Scalar::Bool, 1)));
        let start = if infix { left.under(Level::Prefix, None) + " " } else { String::new() };
        let text = format!("{start}{} ( {} )", if subtracts { "-" } else { "+" }, listed(&right));
        let count = self.dice.between(2..=3);
        let targets = self.targets(&[ty, Scalar::Bool, Scalar::Bool][..count]);
        Some(self.assigning(targets, &text, move |world| {
            let (a, given) = ((left.value)(world)?, values(&right, world)?);
            let b = if subtracts { given[0].complement() } else { given[0] };
            Ok(a.sum(b, given.get(1).copied().unwrap_or(Number::truth(subtracts))))
        }))
    }

    fn long_product(&mut self, ty: Scalar) -> Code {
        let mut operands = vec![self.run_time(ty, 1)];
        operands.extend((0..self.dice.between(1..=3)).map(|_| self.expression(ty, 1)));
        let text = format!("{} * ( {} )", operands[0].under(Level::Prefix, None), listed(&operands[1..]));
        let targets = self.targets(&[ty, ty]);
        self.assigning(targets, &text, move |world| {
            let given: Vec<u128> = values(&operands, world)?.iter().map(|it| it.value.bits()).collect();
            let total = given[0] * given[1] + given[2..].iter().sum::<u128>();
            Ok([total, total >> ty.ty().bits()].map(|half| Number::from_bits(ty, half)).to_vec())
        })
    }

    fn long_quotient(&mut self, ty: Scalar) -> Code {
        let mut dividend = vec![self.run_time(ty, 1)];
        dividend.extend(self.dice.chance(70).then(|| self.expression(ty, 0)));
        let divisor = self.expression(ty, 1);
        let text = format!("( {} ) / {}", listed(&dividend), divisor.under(Level::Prefix, None));
        let targets = self.targets(&[ty, ty]);
        self.assigning(targets, &text, move |world| {
            let halves = values(&dividend, world)?;
            let whole = halves.iter().rfold(0, |high, half| high << ty.ty().bits() | half.value.bits());
            let by = (divisor.value)(world)?.value.bits();
            match whole.checked_div(by).filter(|&quotient| quotient <= ty.ty().mask()) {
                Some(quotient) => Ok([quotient, whole % by].map(|it| Number::from_bits(ty, it)).to_vec()),
                None => Err(world.throw(Exception::Divide as u64)),
            }
        })
    }
}
