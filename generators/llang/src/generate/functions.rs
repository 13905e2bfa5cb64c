//! Function declarations, each followed by calls (10.3, 10.6).

use std::rc::Rc;

use bigstep_gen::{Comparison, Context};
use bigstep_llang::readings::InitRead;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::blocks::if_then;
use super::calls::{Function, Parameter, Style, Term};
use super::code::{Code, Expr, Level};
use super::conditions::compared;
use super::constants::plain;
use super::expressions::MINUS;
use super::places::{Holder, Shape, Slot};
use super::scope::Role;
use crate::features::Feature::*;
use crate::model::{Body, Datum, Number};

pub(super) const INLINE: &str = "function";
const OUT_OF_LINE: &str = "out-of-line function";

impl Builder {
    pub(super) fn inline_function(&mut self) -> Option<Code> {
        let (start, mut terms) = (self.serial, Vec::new());
        if self.dice.chance(20) {
            terms.push(Term { name: String::new(), ..self.term("", true, true) });
        }
        terms.push(self.term("g", true, true));
        for _ in 0..self.dice.few(0..=3) {
            let is_square = self.dice.chance(20);
            terms.push(Term { is_square, ..self.term("by", is_square, true) });
        }
        let function = Function { module: self.export_prefix(), ..self.function(terms, Style::Plain, 0) };
        Some(self.declared_and_called(INLINE, function, start))
    }

    pub(super) fn out_of_line_function(&mut self) -> Option<Code> {
        let start = self.serial;
        let mut term = self.term("h", true, false);
        let recurs = [If, Compare, Subtract].into_iter().all(|it| self.swarm.has(it)) && self.dice.chance(35);
        if recurs {
            let ty = self.type_that(Scalar::is_integer)?;
            term.parameters.insert(0, Parameter::Number(self.variable(ty, Role::Fixed), None));
        }
        let style = if recurs { Style::Recursive } else { Style::Plain };
        let function = Function { module: self.export_prefix(), ..self.function(vec![term], style, 0) };
        Some(self.declared_and_called(OUT_OF_LINE, function, start))
    }

    /// Functions of one name and one result type, told apart by the type of their argument.
    pub(super) fn overloads(&mut self) -> Option<Code> {
        let (name, result, mut types) = (self.name("g"), self.any_type(), Vec::new());
        for _ in 0..3 {
            types.extend(self.type_that(|ty| !types.contains(&ty)));
        }
        let (mut parts, first) = (Vec::new(), self.scope.functions.len());
        for ty in types {
            let start = self.serial;
            let function = Function {
                results: vec![self.variable(result, Role::Init)],
                ..self.unary(&name, ty, Style::Overloaded)
            };
            parts.push(self.declared(INLINE, function, start));
        }
        for function in self.scope.functions.clone().into_iter().skip(first) {
            parts.extend(self.call_statement(&function, None));
        }
        Some(Code::all(parts))
    }

    /// `function next x = f ( T x )`.
    pub(super) fn updating_function(&mut self) -> Option<Code> {
        let keyword = self.keyword()?;
        let (start, name, index) = (self.serial, self.name("g"), self.changeable(|_| true)?);
        let mut function = self.unary(&name, self.scope.variables[index].ty, Style::Updating);
        if let Parameter::Number(variable, _) = &mut function.terms[0].parameters[0] {
            (variable.role, variable.next) = (Role::Derived, Some(self.cell()));
            function.results = vec![variable.clone()];
        }
        Some(self.declared_and_called(keyword, function, start))
    }

    /// A function that gives a changed copy of a record, and a call of it.
    pub(super) fn record_function(&mut self) -> Option<Code> {
        let (keyword, source) =
            (self.keyword()?, self.holder_that(|it| it.is_readable && it.is_plain_record())?);
        let [argument, result, kept] = [(); 3].map(|()| self.holder(source.shape.clone(), None));
        let result = Holder { is_writable: true, is_readable: self.dialect.has(InitRead::Accept), ..result };
        let (ty, name) = (&source.layout()?.name, self.name("g"));
        let cells = [argument.cell, result.cell, kept.cell];
        let Code { mut lines, run } = self.nested(|b| {
            b.scope.holders.extend([argument.clone(), result.clone()]);
            let copy = Code::declaration(vec![format!("{} = {}", result.name, argument.name)]);
            Code::all([copy, b.stores(&result)])
                .headed(&format!("{keyword} {ty} {} = {name} ( {ty} {} )", result.name, argument.name))
        });
        lines.push(format!("{ty} {} = {name} ( {} )", kept.name, source.name));
        self.scope.holders.push(kept);
        Some(Code::new(lines, move |world| {
            let original = world.get(source.cell).address();
            for cell in &cells[..2] {
                world.copy(original).map(|copy| world.set(*cell, Datum::Address(copy)))?;
            }
            run(world).map(|()| world.set(cells[2], world.get(cells[1])))
        }))
    }

    pub(super) fn keyword(&mut self) -> Option<&'static str> {
        let kinds = [(INLINE, Inline), (OUT_OF_LINE, OutOfLine)];
        self.dice.among(kinds.into_iter().filter(|it| self.swarm.has(it.1))).map(|(keyword, _)| keyword)
    }

    /// A function type, two constants of it, and a variable that holds one of them.
    pub(super) fn function_type(&mut self) -> Option<Code> {
        let chosen = self.cell();
        let term = Term { name: "()".to_owned(), ..self.term("", true, false) };
        let mut function = self.function(vec![term], Style::Indirect(chosen), 1);
        let (ty, names) = (format!("t{}", self.number()), [(); 3].map(|()| self.name("c")));
        let mut parts =
            vec![Code::declaration(vec![format!("type {ty} is function {}", self.prototype(&function))])];
        for name in &names[..2] {
            parts.push(self.body(&function, chosen.0, &format!("{ty} {name}")));
        }
        let [first, second, variable] = &names;
        let (text, condition) = match self.swarm.has(Selector).then(|| self.condition(1)) {
            Some(it) => (format!("{second} if {} else {first}", it.under(Level::Selector, None)), it),
            None => (second.clone(), plain(Number::truth(true))),
        };
        parts.push(Code::line(format!("{ty} {variable} = {text}"), move |world| {
            (condition.value)(world).map(|truth| world.set(chosen, Datum::Number(truth)))
        }));
        if self.tries(Compare, 40) && self.swarm.has(Bool) {
            let read = move |world: &mut crate::model::World| Ok(world.get(chosen).number(Scalar::Bool));
            parts.push(self.declare(Expr::new(format!("{variable} == {second}"), Scalar::Bool, read)));
        }
        function.terms[0].name = format!("call {variable}");
        parts.extend(self.call_statement(&function, None));
        self.scope.functions.push(Rc::new(function));
        Some(Code::all(parts))
    }

    fn term(&mut self, stem: &str, is_required: bool, is_inline: bool) -> Term {
        let mut parameters = Vec::new();
        let mut has_default = !is_required && self.tries(Default, 60);
        for _ in 0..if is_inline { self.dice.few(1..=3) } else { self.dice.few(1..=9) } {
            let memory = (!has_default && self.dice.chance(20)).then(|| self.memory_parameter()).flatten();
            parameters.push(memory.unwrap_or_else(|| {
                let ty = if has_default && self.tries(Bool, 30) { Scalar::Bool } else { self.any_type() };
                let is_const = is_inline && ty != Scalar::Bool && self.tries(Const, 10);
                let variable = self.variable(ty, if is_const { Role::Const } else { Role::Fixed });
                Parameter::Number(variable, has_default.then(|| self.constant(ty)))
            }));
            has_default |= self.tries(Default, 25);
        }
        Term { name: self.name(stem), is_square: false, parameters }
    }

    /// A parameter for which the program already has an argument.
    fn memory_parameter(&mut self) -> Option<Parameter> {
        let like = self.holder_that(|it| it.is_readable)?;
        let by_pointer = like.is_writable && (!like.is_plain_record() || self.dice.flip());
        let shape = match like.shape {
            Shape::Record(_) if by_pointer || like.is_plain_record() => like.shape,
            Shape::Single(slot) | Shape::Vector(slot, _) if by_pointer && slot.is_aligned => {
                Shape::Single(Slot::whole(slot.ty))
            }
            _ => return None,
        };
        let holder = self.holder(shape, by_pointer.then_some(PointerKind::Ap));
        Some(Parameter::Memory(Holder { is_writable: by_pointer, ..holder }))
    }

    pub(super) fn function(&mut self, terms: Vec<Term>, style: Style, least_results: usize) -> Function {
        let count =
            if self.swarm.has(Several) { self.dice.one_of([1, 1, 1, 2, 3, least_results]) } else { 1 };
        let results = (0..count).map(|_| {
            let ty = self.any_type();
            self.variable(ty, Role::Init)
        });
        Function {
            results: results.collect(),
            terms,
            style,
            module: None,
            body: self.world.bodies.len(),
            expansion: 0,
        }
    }

    fn unary(&mut self, name: &str, ty: Scalar, style: Style) -> Function {
        let parameters = vec![Parameter::Number(self.variable(ty, Role::Fixed), None)];
        self.function(vec![Term { name: name.to_owned(), is_square: false, parameters }], style, 1)
    }

    fn prototype(&mut self, function: &Function) -> String {
        let results = function.results.iter().map(|it| match it.next {
            Some(_) => format!("next {}", it.name),
            None => self.declaration_of(it),
        });
        let results = results.collect::<Vec<String>>().join(", ");
        let mut parts = Vec::new();
        for term in &function.terms {
            let items = term.parameters.iter().map(|parameter| match parameter {
                Parameter::Number(it, None) => self.declaration_of(it),
                Parameter::Number(it, Some(default)) => {
                    format!("{} ?= {}", self.declaration_of(it), default.under(Level::Power, None))
                }
                Parameter::Memory(holder) => self.pointer_declaration(holder, "*READ-WRITE* "),
            });
            parts.push(term.written(&items.collect::<Vec<String>>()));
        }
        let start = if results.is_empty() { results } else { results + " = " };
        start + function.module.as_deref().unwrap_or_default() + &parts.join(" ")
    }

    /// `start` is the serial number from before the function's first variable was made.
    pub(super) fn declared(&mut self, keyword: &str, mut function: Function, start: usize) -> Code {
        let (head, before) = (format!("{keyword} {}", self.prototype(&function)), self.expansion);
        let is_promised = !head.contains("?=") && self.tries(Deferred, 20);
        let promise = is_promised.then(|| Code::declaration(vec![format!("{head}: *DEFERRED*")]));
        let body = self.body(&function, start, &head);
        function.expansion = if keyword == INLINE { self.expansion - before + body.weight() } else { 0 };
        // The body is compiled only where it is called.
        self.expansion = if keyword == INLINE { before } else { self.expansion };
        self.scope.functions.push(Rc::new(function));
        Code::all(promise.into_iter().chain([body]))
    }

    pub(super) fn declared_and_called(&mut self, keyword: &str, function: Function, start: usize) -> Code {
        let mut parts = vec![self.declared(keyword, function, start)];
        let function = self.scope.functions[self.scope.functions.len() - 1].clone();
        parts.extend((0..self.dice.between(1..=2)).filter_map(|_| self.call_statement(&function, None)));
        Code::all(parts)
    }

    /// Writes a body under `head`, and gives its meaning to the world.
    pub(super) fn body(&mut self, function: &Function, start: usize, head: &str) -> Code {
        let Code { lines, run } = self.nested(|b| {
            b.scope.is_guarded = b.tries(Throw, 25);
            let first = b.scope.variables.len();
            for parameter in function.terms.iter().flat_map(|term| term.parameters.iter().cloned()) {
                match parameter {
                    Parameter::Number(variable, _) => b.scope.variables.push(variable),
                    Parameter::Memory(holder) => b.scope.holders.push(holder),
                }
            }
            // Arguments are printed, so that one which the body happens to ignore is still checked.
            let shown = b.scope.variables[first..].to_vec();
            let mut parts: Vec<Code> = shown
                .iter()
                .filter(|it| it.role != Role::Const)
                .map(|it| b.show(it.name.to_string(), &it.read()))
                .collect();
            b.scope.variables.extend(function.results.iter().filter(|it| it.next.is_none()).cloned());
            let set: Vec<usize> =
                (b.scope.variables.len() - function.results.len()..b.scope.variables.len()).collect();
            parts.push(b.statements(&set));
            parts
                .extend((function.style == Style::Recursive).then(|| b.recursion(function, first)).flatten());
            Code::all(parts).headed(head)
        });
        self.world.bodies.push(Body { run, frame: start + 1..self.serial + 1 });
        Code::declaration(lines)
    }

    /// A call of the function itself while the variable at `depth` is positive.
    fn recursion(&mut self, function: &Function, depth: usize) -> Option<Code> {
        let depth = self.scope.variables[depth].read();
        let [zero, one] = [0, 1].map(|number| plain(Number::from_int(depth.ty, number)));
        let inner = self.nested(|b| {
            let call = b.call_statement(function, Some(MINUS.of(&depth, &one)))?;
            Some(Code::all([call, b.statements(&[])]))
        })?;
        Some(if_then(compared(&depth, vec![(Comparison::Gt, zero)]), inner))
    }
}
