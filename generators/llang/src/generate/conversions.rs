//! Conversions between records and numbers (10.1.5). The twin calls them by name.
//!
//! A record type has at most one, so the graph of conversions has no cycle and no two shortest paths.

use std::rc::Rc;

use bigstep_llang::readings::InitRead;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::calls::{Function, Parameter, Style, Term};
use super::code::{Code, Expr, headed};
use super::functions::INLINE;
use super::places::{Holder, Shape};
use super::records::Layout;
use super::scope::{Role, Variable, widens};
use super::twofold::{Side, both};
use crate::features::Feature::*;
use crate::model::{Cell, Datum, Meaning};

const IMPLICIT: &str = "*IMPLICIT* *CONVERSION*";

/// An implicit conversion from a number to a record.
pub(super) struct Wrapper {
    /// Its name in the twin.
    name: String,
    argument: Variable,
    result: Holder,
    run: Meaning,
    expansion: usize,
}

impl Builder {
    pub(super) fn user_conversion(&mut self) -> Option<Code> {
        let taken = self.scope.converted.clone();
        let is_free = |layout: &Rc<Layout>| layout.link.is_none() && !taken.contains(&layout.name);
        let layout =
            self.holder_that(|it| it.is_readable && it.layout().is_some_and(is_free))?.layout()?.clone();
        self.scope.converted.push(layout.name.clone());
        if self.dice.chance(30) { self.wrapper(layout) } else { self.unwrapper(layout) }
    }

    /// From a record to a number: implicit, explicit or unchecked.
    fn unwrapper(&mut self, layout: Rc<Layout>) -> Option<Code> {
        let (start, ty) = (self.serial, self.type_that(|ty| ty != Scalar::Bool)?);
        let written = match self.dice.below(4) {
            0 => ty.to_string(),
            1 if self.swarm.has(Unchecked) => "*UNCHECKED*".to_owned(),
            _ => IMPLICIT.to_owned(),
        };
        let parameters = vec![Parameter::Memory(self.holder(Shape::Record(layout), None))];
        let term = Term { name: both(&written, &self.name("g")), is_square: false, parameters };
        let function = Function {
            results: vec![self.variable(ty, Role::Init)],
            ..self.function(vec![term], Style::Plain, 1)
        };
        if written != IMPLICIT {
            return Some(self.declared_and_called(INLINE, function, start));
        }
        let declaration = self.declared(INLINE, function, start);
        self.scope.definitions.conversions.extend(self.scope.functions.pop());
        let converted = self.converted(ty)?;
        Some(Code::all([declaration, self.declare(converted)]))
    }

    /// A record where a number is wanted. A built-in conversion may follow the program's.
    pub(super) fn converted(&mut self, ty: Scalar) -> Option<Expr> {
        let leads = |from: Scalar| from == ty || self.swarm.has(Widening) && widens(from, ty);
        let usable = self.scope.definitions.conversions.iter().filter(|it| leads(it.results[0].ty));
        let function = self.dice.among(usable)?.clone();
        let call = self.call(&function, None, 0)?;
        let record = call.arguments[0].clone();
        let plain = self.widened(call.first(function.results[0].ty), ty);
        Some(Expr { text: both(&record, &plain.text), ..plain })
    }

    /// The twin's call for a wider type. Only a variable converts, so it goes through a function.
    pub(super) fn widened(&mut self, call: Expr, ty: Scalar) -> Expr {
        if call.ty == ty {
            return call;
        }
        let mut lines = Vec::new();
        let name = self.widener(call.ty, ty, &mut lines);
        self.prelude.extend(Side::Plain.alone(&lines));
        call.then(format!("{name} ( {} )", call.text), ty, move |_, number| Ok(number.convert(ty)))
    }

    /// Declares a function that gives its argument as a wider type, and gives its name.
    pub(super) fn widener(&mut self, from: Scalar, to: Scalar, lines: &mut Vec<String>) -> String {
        let [name, result, argument] = ["g", "v", "v"].map(|stem| self.name(stem));
        let head = format!("function {to} {result} = {name} ( {from} {argument} )");
        lines.extend(headed(&head, vec![format!("{result} = {argument}")]));
        name
    }

    fn wrapper(&mut self, layout: Rc<Layout>) -> Option<Code> {
        let (ty, name, before) = (self.type_that(|ty| ty != Scalar::Bool)?, self.name("g"), self.expansion);
        let (argument, result) =
            (self.variable(ty, Role::Fixed), self.holder(Shape::Record(layout.clone()), None));
        let pattern = format!("{} ( {} )", both(IMPLICIT, &name), self.declaration_of(&argument));
        let body = self.nested(|b| {
            let inside =
                Holder { is_writable: true, is_readable: b.dialect.has(InitRead::Accept), ..result.clone() };
            b.scope.variables.push(argument.clone());
            b.scope.holders.push(inside.clone());
            Code::all([b.show("wrapped".to_owned(), &argument.read()), b.stores(&inside)])
        });
        let expansion = self.expansion - before + body.weight();
        let lines = headed(&format!("function {} {} = {pattern}", layout.name, result.name), body.lines);
        self.scope.definitions.wrappers.push(Rc::new(Wrapper {
            name,
            argument,
            result,
            run: body.run,
            expansion,
        }));
        Some(Code::all([Code::declaration(lines), self.wrapped()?]))
    }

    /// A record variable that is given a constant, a number or another record, by the shortest chain.
    pub(super) fn wrapped(&mut self) -> Option<Code> {
        let wrapper = self.dice.pick(&self.scope.definitions.wrappers)?.clone();
        let (ty, may_widen) = (wrapper.argument.ty, self.swarm.has(Widening));
        let value =
            self.converted(ty).or_else(|| self.reference(|own| own == ty || may_widen && widens(own, ty)));
        let value = value.unwrap_or_else(|| self.constant(ty));
        let kept = self.holder(wrapper.result.shape.clone(), None);
        let source = both(&value.text, &format!("{} ( {} )", wrapper.name, value.text));
        let (line, cell): (_, Cell) =
            (format!("{} {} = {source}", kept.layout()?.name, kept.name), kept.cell);
        self.expansion += wrapper.expansion;
        self.scope.holders.push(kept);
        let zero = wrapper.result.zeroed();
        Some(Code::line(line, move |world| {
            let number = (value.value)(world)?.convert(ty);
            world.set(wrapper.argument.cell, Datum::Number(number));
            zero(world).and_then(|()| (wrapper.run)(world))?;
            world.set(cell, world.get(wrapper.result.cell));
            Ok(())
        }))
    }
}
