//! Expressions for a target type, which flows down from the result to the operands (7.1).

use bigstep_gen::{IntOp, Row, choose};
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Expr, Family, Level};
use super::constants::{plain, whole};
use super::scope::{Role, has_arithmetic, widens};
use crate::dialect::Dialect;
use crate::features::Feature::{self, *};
use crate::model::Number;

/// A target type, and how many operators may still be nested.
#[derive(Clone, Copy)]
pub(super) struct Order(pub(super) Scalar, pub(super) usize);

pub(super) type Form = Row<Builder, Order, Expr>;

const LEAVES: &[Form] = &[
    Form::new(5, &[], |b, Order(ty, _)| Some(b.constant(ty))),
    Form::new(14, &[], |b, Order(ty, _)| b.reference(|own| own == ty)),
    Form::new(4, &[Widening], |b, Order(ty, _)| {
        let narrow = b.reference(|own| widens(own, ty))?;
        Some(narrow.then(narrow.text.clone(), ty, move |_, number| Ok(number.convert(ty))))
    }),
    Form::new(2, &[Vector], |b, Order(ty, _)| b.vector_bound(ty))
        .when(|b, Order(ty, _)| b.dialect.word().map(Scalar::Int) == Some(ty)),
    Form::new(40, &[], |b, Order(ty, _)| b.hole(ty)).when(|b, _| !b.scope.holes.is_empty()),
    Form::new(5, &[Conversion], |b, Order(ty, _)| b.converted(ty)).when(Builder::may_expand),
    Form::new(3, &[Const], |b, Order(ty, _)| {
        let at = b.pick_variable(|it| it.role == Role::Const && it.ty == ty)?;
        Some(b.scope.variables[at].read())
    }),
];

const OPERATIONS: &[Form] = &[
    Form::new(24, &[], Builder::binary),
    Form::new(3, &[], Builder::prefix),
    Form::new(1, &[Power], Builder::power)
        .when(|b, Order(ty, _)| has_arithmetic(ty) && b.dialect.multiplies(ty)),
    Form::new(3, &[Selector], Builder::selector),
    Form::new(5, &[], Builder::conversion),
    Form::new(3, &[Round, Float], Builder::rounding).when(|_, Order(ty, _)| has_arithmetic(ty)),
    Form::new(8, &[], Builder::call_expression),
    Form::new(10, &[Macro], Builder::macro_call),
    Form::new(6, &[Wildcard], Builder::generic_call).when(Builder::may_expand),
    Form::new(5, &[ReferenceFunction], |b, Order(ty, _)| b.loaded(ty)).when(Builder::may_expand),
    Form::new(1, &[Const, Selector], |b, Order(ty, depth)| b.settled_selector(ty, depth)),
    Form::new(60, &[], Builder::predicate).when(|_, Order(ty, _)| ty == Scalar::Bool),
];

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub(super) op: IntOp,
    pub(super) symbol: &'static str,
    pub(super) feature: Feature,
    level: Level,
    /// Operators that may follow each other without parentheses share this.
    chain: &'static str,
}

const fn operator(
    op: IntOp,
    symbol: &'static str,
    feature: Feature,
    level: Level,
    chain: &'static str,
) -> Operator {
    Operator { op, symbol, feature, level, chain }
}

pub(super) const PLUS: Operator = operator(IntOp::Add, "+", Add, Level::Sum, "+");
pub(super) const MINUS: Operator = operator(IntOp::Sub, "-", Subtract, Level::Sum, "+");
pub(super) const TIMES: Operator = operator(IntOp::Mul, "*", Multiply, Level::Product, "*");
pub(super) const OVER: Operator = operator(IntOp::Div, "/", Divide, Level::Quotient, "");
pub(super) const XOR: Operator = operator(IntOp::Xor, "^", Bitwise, Level::Sum, "^");
const AND: Operator = operator(IntOp::And, "&", Bitwise, Level::Sum, "&");
const OR: Operator = operator(IntOp::Or, "|", Bitwise, Level::Sum, "|");
const LEFT: Operator = operator(IntOp::Shl, "<<", Shift, Level::Power, "");
const RIGHT: Operator = operator(IntOp::Shr, ">>", Shift, Level::Power, "");

/// The commoner ones are there twice.
pub(super) const OPERATORS: [Operator; 12] =
    [PLUS, PLUS, MINUS, MINUS, TIMES, TIMES, OVER, XOR, AND, OR, LEFT, RIGHT];

/// The operand must be a run-time value.
pub(super) fn prefixed(symbol: &'static str, operand: &Expr) -> Expr {
    let family = Some(if symbol == "~" { Family::Bitwise } else { Family::Arithmetic });
    let text = format!("{symbol} {}", operand.under(Level::Power, family));
    let result = operand.then(text, operand.ty, move |world, number| match symbol {
        "-" => world.negate(number),
        "~" => Ok(number.complement()),
        _ => Ok(number),
    });
    result.at(Level::Prefix, family)
}

pub(super) fn selected(condition: Expr, yes: Expr, no: Expr) -> Expr {
    let [test, first] = [&condition, &yes].map(|it| it.under(Level::Selector, None));
    let (text, ty) = (format!("{first} if {test} else {}", no.text), yes.ty);
    let chosen = move |world: &mut _, truth: Number| (if truth.is_true() { &yes } else { &no }.value)(world);
    condition.then(text, ty, chosen).at(Level::Selector, None)
}

impl Operator {
    pub(super) fn suits(self, ty: Scalar, dialect: &Dialect) -> bool {
        match self.op {
            IntOp::Add | IntOp::Sub => has_arithmetic(ty),
            IntOp::Mul | IntOp::Div => has_arithmetic(ty) && dialect.multiplies(ty),
            IntOp::Shl | IntOp::Shr => ty.is_integer(),
            _ => !ty.is_float(),
        }
    }

    pub(super) fn is_shift(self) -> bool {
        matches!(self.op, IntOp::Shl | IntOp::Shr)
    }

    /// At least one operand must be a run-time value.
    pub(super) fn of(self, left: &Expr, right: &Expr) -> Expr {
        let Operator { op, symbol, level, chain, .. } = self;
        let family = Some(if IntOp::BITWISE.contains(&op) { Family::Bitwise } else { Family::Arithmetic });
        let text = format!("{} {symbol} {}", left.before(chain, level, family), right.under(level, family));
        let second = right.value.clone();
        let result =
            left.then(text, left.ty, move |world, a| second(world).and_then(|b| world.operate(op, a, b)));
        Expr { chain, ..result.at(level, family) }
    }
}

impl Builder {
    pub(super) fn expression(&mut self, ty: Scalar, depth: usize) -> Expr {
        let compound = depth > 0 && self.dice.chance(80);
        let operation = if compound { choose(self, OPERATIONS, Order(ty, depth - 1)) } else { None };
        operation.or_else(|| choose(self, LEAVES, Order(ty, 0))).unwrap_or_else(|| self.constant(ty))
    }

    pub(super) fn any_expression(&mut self, ty: Scalar) -> Expr {
        let depth = self.dice.one_of([1, 1, 2, 2, 3, 0]);
        self.expression(ty, depth)
    }

    /// An expression that is not a constant.
    pub(super) fn run_time(&mut self, ty: Scalar, depth: usize) -> Expr {
        let first = self.expression(ty, depth);
        if !first.is_constant {
            return first;
        }
        let other = self
            .hole(ty)
            .or_else(|| self.reference(|own| own == ty))
            .or_else(|| self.conversion(Order(ty, 0)));
        other.unwrap_or_else(|| self.named(&first))
    }

    /// An expression that fits no other type: a reference, or an explicit conversion. It settles an overload.
    pub(super) fn typed(&mut self, ty: Scalar, depth: usize) -> Expr {
        let reference = if self.dice.chance(70) { self.reference(|own| own == ty) } else { None };
        reference.unwrap_or_else(|| {
            let inner = self.expression(ty, depth);
            self.named(&inner)
        })
    }

    pub(super) fn named(&mut self, inner: &Expr) -> Expr {
        inner.then(format!("{} ( {} )", self.spell(inner.ty), inner.text), inner.ty, |_, number| Ok(number))
    }

    pub(super) fn reference(&mut self, suits: impl Fn(Scalar) -> bool) -> Option<Expr> {
        if self.dice.chance(30)
            && let Some(place) = self.place(|it| it.is_readable, &suits)
        {
            return Some(place.read());
        }
        let at = self.pick_variable(|it| it.is_readable && it.role != Role::Const && suits(it.ty))?;
        Some(self.scope.variables[at].read())
    }

    /// An index or count for the target type `int`. It is mostly below `limit`, which is at least 1.
    pub(super) fn bounded(&mut self, limit: usize, may_compute: bool) -> Expr {
        let constant = whole(self.dice.below(limit) as i64);
        // Such a value is widened to 64 bits, which would count as an implicit conversion.
        let word = self
            .dialect
            .word()
            .map(Scalar::Int)
            .filter(|&ty| ty == Scalar::INT64 || self.swarm.has(Widening));
        let Some(word) = word.filter(|_| may_compute && self.dice.flip()) else { return constant };
        let fits = self.swarm.has(Widening);
        let Some(at) = self.pick_variable(|it| {
            it.is_readable && it.role != Role::Const && (it.ty == word || fits && widens(it.ty, word))
        }) else {
            return constant;
        };
        let variable = self.scope.variables[at].clone();
        let read = variable.read().then(variable.name.to_string(), word, move |_, it| Ok(it.convert(word)));
        let known = self.world.get(variable.cell).number(variable.ty).int();
        if variable.role == Role::Fixed && self.dice.chance(30)
            || variable.depth == 0 && known >= 0 && known < limit as i128
        {
            return read;
        }
        let mask = plain(Number::from_int(word, (1 << limit.ilog2()) - 1));
        if self.swarm.has(Bitwise) { AND.of(&read, &mask) } else { constant }
    }

    pub(super) fn operator_for(&mut self, ty: Scalar) -> Option<Operator> {
        self.dice.among(
            OPERATORS.into_iter().filter(|it| self.swarm.has(it.feature) && it.suits(ty, &self.dialect)),
        )
    }

    pub(super) fn right_operand(&mut self, operator: Operator, ty: Scalar, depth: usize) -> Expr {
        match operator.op {
            IntOp::Shl | IntOp::Shr => self.bounded(ty.ty().bits() as usize, true),
            _ => self.expression(ty, depth),
        }
    }

    fn binary(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let operator = self.operator_for(ty)?;
        let right = self.right_operand(operator, ty, depth);
        let left = if right.is_constant { self.run_time(ty, depth) } else { self.expression(ty, depth) };
        Some(operator.of(&left, &right))
    }

    fn prefix(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let signs = has_arithmetic(ty);
        let all = [
            ("-", Subtract, signs),
            ("-", Subtract, signs),
            ("+", Add, signs),
            ("~", Bitwise, !ty.is_float()),
        ];
        let (symbol, ..) = self.dice.among(all.into_iter().filter(|it| it.2 && self.swarm.has(it.1)))?;
        Some(prefixed(symbol, &self.run_time(ty, depth)))
    }

    fn power(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let (base, exponent) = (self.run_time(ty, depth), self.dice.one_of([2, 3, 0, 1, 5, 6, 13, -1, -2]));
        let family = Some(Family::Arithmetic);
        let text = format!("{} ** {exponent}", base.under(Level::Power, family));
        Some(base.then(text, ty, move |world, number| world.power(number, exponent)).at(Level::Power, family))
    }

    fn selector(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        Some(selected(self.condition(depth), self.expression(ty, depth), self.expression(ty, depth)))
    }

    fn conversion(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let (name, from) = match ty {
            Scalar::Flt(_) => (self.spell(ty), self.type_that(|from| from != ty)?),
            _ if ty.is_integer() && self.swarm.has(Unchecked) => (
                "*UNCHECKED*".to_owned(),
                self.type_that(|from| from.is_integer() && from != ty && !widens(from, ty))?,
            ),
            _ => return None,
        };
        let operand = self.typed(from, depth);
        Some(
            operand.then(format!("{name} ( {} )", operand.text), ty, move |_, number| Ok(number.convert(ty))),
        )
    }

    fn rounding(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let from =
            self.type_that(|from| from.is_float() && has_arithmetic(from) && (from == ty || ty.is_signed()))?;
        let (name, how) = self.dice.one_of::<(&str, fn(f64) -> f64), 4>([
            ("floor", f64::floor),
            ("ceiling", f64::ceil),
            ("truncate", f64::trunc),
            ("round", f64::round_ties_even),
        ]);
        let mut operand = self.typed(from, depth);
        if self.dice.chance(30) {
            let divisor = self.expression(from, depth);
            operand =
                Expr { text: format!("{}, {}", operand.text, divisor.text), ..OVER.of(&operand, &divisor) };
        }
        let text = format!("{}{name} ( {} )", self.dice.one_of(["", "", "std "]), operand.text);
        Some(operand.then(text, ty, move |world, number| Ok(world.round(how, number, ty))))
    }
}
