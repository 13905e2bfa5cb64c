//! One rule at one choice of types, and its meaning in any domain.

use std::sync::Arc;

use bigstep_kernel::domain::{Binary, Domain, Partial};
use bigstep_kernel::{Ty, Value};

use crate::Operator;

pub(crate) const MAX_VARIABLES: usize = 4;

/// What a variable of a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binds {
    /// Any expression, which may be undefined.
    Expression,
    Constant,
    /// A constant with exactly one bit set.
    PowerOfTwo,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Ty,
    pub binds: Binds,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) ty: Ty,
    /// Whether it holds no variable other than constants. In a replacement, such a pattern is computed.
    pub(crate) constant: bool,
    pub(crate) form: Form,
}

#[derive(Debug)]
pub(crate) enum Form {
    Variable(usize),
    Literal(Value),
    Apply(Operator, Vec<Pattern>),
    /// The position of the one bit that is set.
    Log2(Box<Pattern>),
}

#[derive(Debug)]
pub struct Rule {
    name: String,
    text: Arc<str>,
    variables: Vec<Variable>,
    pub(crate) left: Pattern,
    pub(crate) right: Pattern,
    condition: Pattern,
}

/// The meaning of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Sides<V> {
    /// Whether the folder applies the rule to an expression that matches.
    pub applies: V,
    pub left: Partial<V>,
    pub right: Partial<V>,
}

impl Rule {
    pub(crate) fn new(
        name: String,
        text: Arc<str>,
        variables: Vec<Variable>,
        patterns: [Pattern; 3],
    ) -> Rule {
        let [left, right, condition] = patterns;
        Rule { name, text, variables, left, right, condition }
    }

    /// The name of its line, followed by its types.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The rule's meaning, given that of each variable.
    pub fn sides<D: Domain>(&self, d: &mut D, arguments: &[Partial<D::Value>]) -> Sides<D::Value> {
        Sides {
            applies: self.applies(d, arguments),
            left: self.left.meaning(d, arguments),
            right: self.right.meaning(d, arguments),
        }
    }

    /// Whether the condition holds and every computed constant is defined. It reads only constants.
    pub(crate) fn applies<D: Domain>(&self, d: &mut D, arguments: &[Partial<D::Value>]) -> D::Value {
        let condition = self.condition.meaning(d, arguments);
        let mut applies = d.and(condition.defined, condition.value);
        for (variable, argument) in self.variables.iter().zip(arguments) {
            if variable.binds == Binds::PowerOfTwo {
                let power = is_power_of_two(d, argument.value);
                applies = d.and(applies, power);
            }
        }
        let computable = self.right.computable(d, arguments);
        d.and(applies, computable)
    }
}

impl Pattern {
    pub(crate) fn meaning<D: Domain>(&self, d: &mut D, arguments: &[Partial<D::Value>]) -> Partial<D::Value> {
        match &self.form {
            Form::Variable(number) => arguments[*number],
            Form::Literal(value) => {
                let value = d.constant(*value);
                d.total(value)
            }
            Form::Apply(op, operands) => op.meaning(d, self.ty, |d, n| operands[n].meaning(d, arguments)),
            Form::Log2(operand) => {
                let power = operand.meaning(d, arguments);
                Partial { value: log2(d, power.value), defined: power.defined }
            }
        }
    }

    fn computable<D: Domain>(&self, d: &mut D, arguments: &[Partial<D::Value>]) -> D::Value {
        match &self.form {
            _ if self.constant => self.meaning(d, arguments).defined,
            Form::Apply(_, operands) => operands.iter().fold(d.bool(true), |so_far, operand| {
                let this = operand.computable(d, arguments);
                d.and(so_far, this)
            }),
            _ => d.bool(true),
        }
    }

    /// How many copies of a variable's expression the pattern holds.
    pub(crate) fn uses(&self, variable: usize) -> usize {
        match &self.form {
            Form::Variable(number) => usize::from(*number == variable),
            Form::Apply(_, operands) => operands.iter().map(|operand| operand.uses(variable)).sum(),
            Form::Literal(_) | Form::Log2(_) => 0,
        }
    }
}

fn is_power_of_two<D: Domain>(d: &mut D, number: D::Value) -> D::Value {
    let below = d.with_int(Binary::Sub, number, 1);
    let others = d.and(number, below);
    let (alone, zero) = (d.with_int(Binary::Eq, others, 0), d.with_int(Binary::Eq, number, 0));
    let some = d.not(zero);
    d.and(alone, some)
}

/// Bit `n` of the result says whether the set bit lies at a position that has bit `n`.
fn log2<D: Domain>(d: &mut D, power: D::Value) -> D::Value {
    let ty = d.ty(power);
    let zero = d.int(ty, 0);
    (0..ty.bits().ilog2()).fold(zero, |so_far, n| {
        let without_bit = u128::MAX / ((1 << (1 << n)) + 1);
        let masked = d.with_int(Binary::And, power, without_bit as i128);
        let has_bit = d.with_int(Binary::Eq, masked, 0);
        let weight = d.int(ty, 1 << n);
        let part = d.select(has_bit, weight, zero);
        d.or(so_far, part)
    })
}
