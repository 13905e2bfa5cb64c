//! Calls, with terms in any order and defaults left out (6.4, 7.2, 10.3.1).

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::assignments::stored;
use super::code::{Code, Expr};
use super::constants::plain;
use super::expressions::Order;
use super::places::{Holder, Shape};
use super::scope::{Role, Variable};
use crate::features::Feature::*;
use crate::model::{Cell, Datum, Meaning, Number};

/// The most weight that inline calls may add to one top-level statement.
const MOST_EXPANSION: usize = 1500;

#[derive(Clone)]
pub(super) enum Parameter {
    /// With its default.
    Number(Variable, Option<Expr>),
    /// A pointer, or a record passed by value.
    Memory(Holder),
}

/// A term's name and its one argument list. Only a list before the function's name has no name.
#[derive(Clone)]
pub(super) struct Term {
    pub(super) name: String,
    pub(super) is_square: bool,
    pub(super) parameters: Vec<Parameter>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Plain,
    /// Its argument must settle which declaration is meant.
    Overloaded,
    /// Its first argument bounds the depth.
    Recursive,
    /// Its one argument is also its `next` result.
    Updating,
    /// A function value, whose cell holds how many bodies after the first its own is.
    Indirect(Cell),
}

#[derive(Clone)]
pub(super) struct Function {
    pub(super) terms: Vec<Term>,
    pub(super) results: Vec<Variable>,
    pub(super) style: Style,
    /// The module abbreviation that makes it external.
    pub(super) module: Option<String>,
    /// An index into the world's bodies.
    pub(super) body: usize,
    /// The weight of what a call expands to.
    pub(super) expansion: usize,
}

/// An argument, for the parameter with this cell.
type Given = (Cell, Meaning<Datum>);

pub(super) struct Call {
    pub(super) text: String,
    /// The texts of those in its first term.
    pub(super) arguments: Vec<String>,
    pub(super) results: Meaning<Vec<Number>>,
}

impl Term {
    pub(super) fn written(&self, items: &[String]) -> String {
        let (name, list) = (&self.name, items.join(", "));
        match self.is_square {
            true => format!("{name}[{list}]"),
            false if name.is_empty() => format!("( {list} )"),
            false => format!("{name} ( {list} )"),
        }
    }

    /// A term with one `bool` that has a default can be written alone, or after `no` or `not`.
    fn switch(&self) -> Option<Cell> {
        match &self.parameters[..] {
            [Parameter::Number(it, Some(_))] if it.ty == Scalar::Bool && !self.is_square => Some(it.cell),
            _ => None,
        }
    }
}

fn given(cell: Cell, value: &Expr) -> Given {
    let value = value.value.clone();
    (cell, Rc::new(move |world| value(world).map(Datum::Number)))
}

impl Call {
    pub(super) fn first(self, ty: Scalar) -> Expr {
        Expr::new(self.text, ty, move |world| Ok((self.results)(world)?[0]))
    }
}

impl Builder {
    /// Whether the present statement has room for more inline calls.
    pub(super) fn may_expand<T>(&self, _: T) -> bool {
        self.expansion < MOST_EXPANSION / 2
    }

    fn function_that(&mut self, suits: impl Fn(&Function) -> bool) -> Option<Rc<Function>> {
        let room = MOST_EXPANSION.saturating_sub(self.expansion);
        self.dice.among(self.scope.functions.iter().filter(|it| it.expansion <= room && suits(it))).cloned()
    }

    pub(super) fn call_expression(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let function = self.function_that(|it| {
            !matches!(it.style, Style::Updating | Style::Indirect(_))
                && it.results.first().is_some_and(|it| it.ty == ty)
        })?;
        Some(self.call(&function, None, depth)?.first(ty))
    }

    pub(super) fn any_call_statement(&mut self) -> Option<Code> {
        let function = self.function_that(|_| true)?;
        self.call_statement(&function, None)
    }

    pub(super) fn call_statement(&mut self, function: &Function, first: Option<Expr>) -> Option<Code> {
        if function.style == Style::Updating {
            return self.updating_call(function);
        }
        let Call { text, results, .. } = self.call(function, first, 1)?;
        let mut types: Vec<Scalar> = function.results.iter().map(|result| result.ty).collect();
        if !self.tries(Several, 85) {
            types.truncate(1);
        }
        let targets = self.targets(&types);
        Some(self.assigning(targets, &text, move |world| results(world)))
    }

    fn updating_call(&mut self, function: &Function) -> Option<Code> {
        let ty = function.results[0].ty;
        if self.dice.chance(30)
            && let Some(place) = self.place(|it| it.is_readable && it.is_writable, |own| own == ty)
        {
            let value = self.call(function, Some(place.read()), 0)?.first(ty);
            return Some(stored(value.text.clone(), place, value));
        }
        let index = self.changeable(|it| it.is_readable && it.ty == ty)?;
        let Call { text, results, .. } = self.call(function, Some(self.scope.variables[index].read()), 0)?;
        let target = self.target_at(index);
        Some(self.setting(text, vec![target], move |world| results(world)))
    }

    /// Arguments are evaluated in the prototype's order, whatever that of the terms.
    pub(super) fn call(
        &mut self,
        function: &Function,
        mut first: Option<Expr>,
        depth: usize,
    ) -> Option<Call> {
        self.expansion += function.expansion;
        if let Some(Parameter::Number(Variable { ty, .. }, _)) = function.terms[0].parameters.first() {
            first = first.or_else(|| match function.style {
                Style::Overloaded => Some(self.typed(*ty, depth)),
                Style::Recursive => Some(plain(Number::from_int(*ty, self.dice.between(1..=4) as u8))),
                _ => None,
            });
        }
        let fixed = if function.terms[0].name.is_empty() { 2 } else { 1 };
        let (mut texts, mut arguments, mut leading) = (Vec::new(), Vec::new(), None);
        for (index, term) in function.terms.iter().enumerate() {
            if let Some(cell) = term.switch().filter(|_| index >= fixed && self.dice.flip()) {
                let prefix = self.dice.one_of(["", "no ", "not "]);
                texts.push(format!("{prefix}{}", term.name));
                arguments.push(given(cell, &plain(Number::truth(prefix.is_empty()))));
                continue;
            }
            let items = self.arguments(term, first.take(), depth, &mut arguments)?;
            texts.extend((!items.is_empty()).then(|| term.written(&items)));
            leading.get_or_insert(items);
        }
        self.dice.shuffle(texts.get_mut(fixed..).unwrap_or_default());
        let module = function.module.as_deref().filter(|_| self.dice.chance(70)).unwrap_or_default();

        let (results, style, body) = (function.results.clone(), function.style, function.body);
        let cells: Vec<Cell> = results.iter().map(|result| result.next.unwrap_or(result.cell)).collect();
        let results: Meaning<Vec<Number>> = Rc::new(move |world| {
            let later = if let Style::Indirect(cell) = style {
                world.get(cell).number(Scalar::Bool).is_true()
            } else {
                false
            };
            let values = arguments.iter().map(|(cell, value): &Given| Ok((*cell, value(world)?)));
            let values = values.collect::<Result<Vec<_>, _>>()?;
            let data = world.call(body + usize::from(later), &values, &cells)?;
            Ok(data.iter().zip(&results).map(|(datum, result)| datum.number(result.ty)).collect())
        });
        Some(Call { text: [module, &texts.join(" ")].concat(), arguments: leading?, results })
    }

    /// The texts of a term's arguments, up to the first that is left to its default.
    fn arguments(
        &mut self,
        term: &Term,
        mut first: Option<Expr>,
        depth: usize,
        all: &mut Vec<Given>,
    ) -> Option<Vec<String>> {
        let (mut texts, mut is_cut) = (Vec::new(), false);
        for parameter in &term.parameters {
            let (text, argument) = match parameter {
                Parameter::Number(variable, Some(default))
                    if is_cut || !term.is_square && self.dice.flip() =>
                {
                    is_cut = true;
                    all.push(given(variable.cell, default));
                    continue;
                }
                Parameter::Number(variable, _) => {
                    let value = first.take().unwrap_or_else(|| match variable.role {
                        Role::Const => self.constant(variable.ty),
                        _ => self.expression(variable.ty, depth),
                    });
                    (value.text.clone(), given(variable.cell, &value))
                }
                Parameter::Memory(holder) => self.memory_argument(holder)?,
            };
            texts.push(text);
            all.push(argument);
        }
        Some(texts)
    }

    fn memory_argument(&mut self, parameter: &Holder) -> Option<(String, Given)> {
        let is_open = Holder::is_open;
        let by_value = parameter.pointer.is_none();
        let (text, address) = match &parameter.shape {
            Shape::Record(layout) => {
                let holder = self
                    .holder_that(|it| it.is_record(layout) && (is_open(it) || by_value && it.is_readable))?;
                (holder.name.to_string(), holder.address())
            }
            Shape::Single(slot) | Shape::Vector(slot, _) => {
                let place = self
                    .place(is_open, |ty| ty == slot.ty)
                    .filter(|it| it.pointer == Some(PointerKind::Ap))?;
                (place.text, place.address)
            }
        };
        let value: Meaning<Datum> = Rc::new(move |world| {
            let at = address(world)?;
            Ok(Datum::Address(if by_value { world.copy(at)? } else { at }))
        });
        Some((if by_value { text } else { format!("@{text}") }, (parameter.cell, value)))
    }
}
