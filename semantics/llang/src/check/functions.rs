//! Declarations of inline, out-of-line and foreign functions, function types and function constants (10.3, 10.6).

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};

use super::activation::{Activation, Held};
use super::conversions::{IMPLICIT, result_key};
use super::names::Name;
use super::patterns::closed;
use super::prototype::{Parameter, Prototype, Role};
use super::scope::{Context, Meaning, Space};
use super::{Elaborator, converted, set};
use crate::readings::ForeignLibrary;
use crate::syntax::{Bracket, Item};
use crate::tree::{Expr, ExprKind, Foreign, FuncId, Function, VarId};
use crate::types::{PointerKind, Scalar, Type};

/// An inline function's statements.
#[derive(Debug)]
pub(super) struct Statements {
    pub(super) block: Item,
    /// Where they are compiled.
    pub(super) context: Context,
    /// The file of a module's body that holds them, outside which they cannot be expanded.
    pub(super) body: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Declaration {
    pub(super) prototype: Prototype,
    /// Where default values are compiled.
    pub(super) context: Context,
    /// The function that is called, unless this is inline or a function type.
    pub(super) out_of_line: Option<FuncId>,
    pub(super) statements: OnceCell<Statements>,
    /// The number of the module that holds it.
    home: usize,
    awaits_companion: Cell<bool>,
}

/// What follows a prototype.
#[derive(Clone, Copy)]
pub(super) enum Body<'i> {
    Block(&'i Item),
    Deferred,
    Foreign(&'i str),
}

impl<'i> Body<'i> {
    /// Reads the items of a line that come after the operand of a declaration.
    pub(super) fn of(tail: &'i [Item], span: Span) -> Eval<Body<'i>> {
        match tail {
            [block] if block.bracket() == Some(Bracket::Paragraph) => Ok(Body::Block(block)),
            [colon, rest] if colon.is(":") => match rest.items() {
                [word] if word.is("*DEFERRED*") => Ok(Body::Deferred),
                [word, name]
                    if word.is("*DEFERRED*")
                        && let Some(name) = name.quoted() =>
                {
                    Ok(Body::Foreign(name))
                }
                _ => reject!(Statement, rest.span, "only `*DEFERRED*` can follow this colon on its line"),
            },
            _ => reject!(Statement, span, "the declaration needs a colon, and then a block or `*DEFERRED*`"),
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn inline_function(&mut self, role: Role, head: &Item, body: Body<'_>) -> Eval<()> {
        let prototype = self.prototype(role, &head.flattened(), head.span)?;
        let known = self.scope.count;
        let declaration = self.declare_function(prototype, None, body, head.span)?;
        self.give_body(&declaration, body, head.span)?;
        if self.scope.count == known {
            return Ok(());
        }
        self.imply_pointer_conversion(&declaration.prototype, head.span)
    }

    pub(super) fn give_body(&mut self, declaration: &Declaration, body: Body<'_>, span: Span) -> Eval<()> {
        match body {
            Body::Block(block) => {
                let body = self.unit.is_body().then_some(self.unit.file);
                drop(declaration.statements.set(Statements {
                    block: block.clone(),
                    context: self.scope.capture(),
                    body,
                }))
            }
            Body::Deferred
                if matches!(declaration.prototype.role, Role::Constant | Role::Macro | Role::Inclusion) =>
            {
                reject!(SpecialFunction, span, "a constant, macro or inclusion function cannot be deferred")
            }
            Body::Deferred => {}
            Body::Foreign(_) => reject!(ForeignSignature, span, "a foreign function is out-of-line"),
        }
        Ok(())
    }

    pub(super) fn out_of_line_function(&mut self, head: &Item, body: Body<'_>) -> Eval<()> {
        let prototype = self.ordered_prototype(&head.flattened(), head.span)?;
        let function = self.new_function(&prototype.name(), None);
        let declaration = self.declare_function(prototype.clone(), Some(function), body, head.span)?;
        if declaration.out_of_line != Some(function) {
            self.program.functions.pop();
        }
        self.define(declaration.out_of_line.unwrap_or(function), &prototype, body, head.span)
    }

    /// `type NAME is function RESULTS = () ARGUMENTS`.
    pub(super) fn function_type(&mut self, name: &Name, head: &Item) -> Eval<()> {
        let mut items = head.flattened();
        let hole = items.iter().position(|item| item.is("=")).map_or(0, |equals| equals + 1);
        match items.get_mut(hole) {
            Some(item) if item.bracket() == Some(Bracket::Round) && item.items().is_empty() => {
                *item = Item::word(item.span, "call")
            }
            _ => reject!(Prototype, head.span, "a function type has `()` in place of a function's name"),
        }
        let prototype = self.ordered_prototype(&items, head.span)?;
        self.check_declarable(name)?;
        self.scope.check_fresh(Space::Type, &name.text, name.span)?;
        let ty = Type::Function(self.function_types.len(), name.text.clone());
        let declaration = self.new_declaration(prototype, None, Body::Block(head));
        self.function_types.push(declaration);
        self.scope.bind(Space::Type, name.text.clone(), name.span, Meaning::Type(ty));
        Ok(())
    }

    /// `TYPE NAME:` and a body, where the type is the function type numbered `index`.
    pub(super) fn function_constant(
        &mut self,
        index: usize,
        ty: Type,
        name: &Name,
        body: Body<'_>,
    ) -> Eval<()> {
        self.check_top_level("a function constant", name.span)?;
        let earlier = self.scope.find(Space::Value, &name.text).map(|binding| &binding.meaning);
        let function = match earlier {
            Some(Meaning::Value(Expr { kind: ExprKind::Function(function), ty: declared, .. }))
                if *declared == ty
                    && self.program.functions[function.0].body.is_none()
                    && matches!(body, Body::Block(_)) =>
            {
                *function
            }
            _ => {
                self.check_declarable(name)?;
                self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                let function = self.new_function(&name.text, Some(ty.clone()));
                let value = Expr { span: name.span, ty, kind: ExprKind::Function(function) };
                self.scope.bind(Space::Value, name.text.clone(), name.span, Meaning::Value(value));
                function
            }
        };
        let declaration = self.function_types[index].clone();
        self.define(function, &declaration.prototype, body, name.span)
    }

    pub(super) fn check_top_level(&self, what: &str, span: Span) -> Eval<()> {
        if !self.scope.is_top_level() {
            reject!(TopLevel, span, "{what} cannot be declared inside a block");
        }
        Ok(())
    }

    /// The prototype of an out-of-line function, which has one name and then run-time arguments in order.
    fn ordered_prototype(&mut self, items: &[Item], span: Span) -> Eval<Prototype> {
        self.check_top_level("an out-of-line function or function type", span)?;
        let prototype = self.prototype(Role::Ordinary, items, span)?;
        let ordered = matches!(&prototype.terms[..], [before, term]
            if before.lists.is_empty() && term.lists.iter().all(|(bracket, _)| *bracket == Bracket::Round));
        let mut all = prototype.parameters.iter().chain(&prototype.results);
        all.clone().try_for_each(|it| closed(&it.ty, it.name.span).map(drop))?;
        if !ordered || all.any(|it| it.ty.is_const() || it.required.is_some()) {
            reject!(
                Prototype,
                span,
                "an out-of-line function has one name, and then run-time arguments in parentheses"
            );
        }
        Ok(prototype)
    }

    fn new_function(&mut self, name: &str, ty: Option<Type>) -> FuncId {
        self.program.functions.push(Function { name: name.into(), ty, ..Function::default() });
        FuncId(self.program.functions.len() - 1)
    }

    pub(super) fn new_declaration(
        &mut self,
        prototype: Prototype,
        out_of_line: Option<FuncId>,
        body: Body<'_>,
    ) -> Rc<Declaration> {
        if !self.declared.has(prototype.role) {
            self.declared.roles.push(prototype.role);
        }
        self.declared.quoting |= prototype.quotes();
        self.declared.conversions |= prototype.name() == IMPLICIT;
        let (context, statements, home) = (self.scope.capture(), OnceCell::new(), self.unit.module);
        let awaits_companion = Cell::new(matches!(body, Body::Deferred));
        Rc::new(Declaration { prototype, context, out_of_line, statements, home, awaits_companion })
    }

    /// The deferred declaration among `known` whose companion this is. Only an out-of-line one can be imported.
    pub(super) fn companion_of(
        &mut self,
        known: Vec<(Rc<Declaration>, bool)>,
        prototype: &Prototype,
        out_of_line: bool,
        body: Body<'_>,
    ) -> Eval<Option<Rc<Declaration>>> {
        let waits = |(it, local): &(Rc<Declaration>, bool)| {
            *local
                && it.awaits_companion.get()
                && it.out_of_line.is_some() == out_of_line
                && (out_of_line || it.home == self.unit.module)
                && it.prototype.is_like(prototype)
        };
        let Some((deferred, _)) = known.into_iter().find(waits).filter(|_| matches!(body, Body::Block(_)))
        else {
            return Ok(None);
        };
        for (first, second) in deferred.prototype.parameters.iter().zip(&prototype.parameters) {
            self.check_repeated(first, &deferred.context, second)?;
        }
        deferred.awaits_companion.set(false);
        Ok(Some(deferred))
    }

    /// Declares a function, or finds the deferred declaration whose companion it is.
    fn declare_function(
        &mut self,
        prototype: Prototype,
        out_of_line: Option<FuncId>,
        body: Body<'_>,
        span: Span,
    ) -> Eval<Rc<Declaration>> {
        let key = prototype.key();
        if let Some(deferred) =
            self.companion_of(self.functions_like(&prototype), &prototype, out_of_line.is_some(), body)?
        {
            return Ok(deferred);
        }
        self.check_own(prototype.module.as_ref(), span)?;
        let declaration = self.new_declaration(prototype, out_of_line, body);
        let result = declaration.prototype.results.first().and_then(|result| result.ty.known());
        if &*key == IMPLICIT {
            self.scope.bind(
                Space::Function,
                result_key(result),
                span,
                Meaning::Function(declaration.clone()),
            );
        }
        self.bind_function(&declaration, span);
        Ok(declaration)
    }

    /// A companion may leave a default or required value out, or repeat it.
    fn check_repeated(&mut self, first: &Parameter, context: &Context, second: &Parameter) -> Eval<()> {
        let (original, again) = match (&second.default, &second.required) {
            (Some(repeated), _) => {
                let original = first.default.as_ref().map(|it| self.within(context, |this| this.analyse(it)));
                (
                    original.transpose()?.and_then(|it| it.constant().cloned()),
                    self.analyse(repeated)?.constant().cloned(),
                )
            }
            (_, Some(_)) => (first.required.clone(), second.required.clone()),
            _ => return Ok(()),
        };
        if !original.zip(again).is_some_and(|(a, b)| self.store.same(&a, &b)) {
            reject!(
                Companion,
                second.name.span,
                "the deferred declaration does not give `{}` this constant",
                second.name
            );
        }
        Ok(())
    }

    /// Gives an out-of-line function its variables and any body.
    fn define(&mut self, function: FuncId, prototype: &Prototype, body: Body<'_>, span: Span) -> Eval<()> {
        self.function = function;
        let types = |all: &mut dyn Iterator<Item = &Parameter>| -> Eval<Vec<Type>> {
            all.map(|it| closed(&it.ty, it.name.span)).collect()
        };
        let (inputs, outputs) = (types(&mut prototype.parameters.iter())?, types(&mut prototype.outputs())?);
        let parameters: Vec<VarId> = prototype
            .parameters
            .iter()
            .zip(inputs)
            .map(|(it, ty)| self.variable(&it.name.text, ty))
            .collect();
        let mut statements = Vec::new();
        let (results, defined): (Vec<VarId>, _) = match body {
            Body::Block(block) => {
                let meanings =
                    parameters.iter().zip(&prototype.parameters).map(|(variable, it)| it.argument(*variable));
                let frame = Activation {
                    prototype,
                    wildcards: Vec::new(),
                    arguments: meanings.collect(),
                    results: &outputs,
                };
                let held = self.function_body(frame, block, &mut statements)?;
                (held.iter().filter_map(Held::variable).collect(), true)
            }
            _ => (
                prototype.outputs().zip(outputs).map(|(it, ty)| self.variable(&it.name.text, ty)).collect(),
                false,
            ),
        };
        let mut statements = defined.then_some(statements);
        if let Body::Foreign(name) = body {
            let call = self.foreign(name, &parameters, &results, span)?;
            statements = (self.readings.consult::<ForeignLibrary>() == ForeignLibrary::C).then(|| vec![call]);
        }
        self.function = FuncId::MAIN;
        let function = &mut self.program.functions[function.0];
        (function.parameters, function.results, function.body) = (parameters, results, statements);
        Ok(())
    }

    /// The one statement of a foreign function. Its integers may have any width.
    fn foreign(
        &mut self,
        name: &str,
        parameters: &[VarId],
        results: &[VarId],
        span: Span,
    ) -> Eval<crate::tree::Stmt> {
        let types = || parameters.iter().chain(results).map(|variable| self.type_of(*variable));
        if types().any(|ty| matches!(ty, Type::Record(..) | Type::Handle(_))) {
            reject!(ForeignSignature, span, "a foreign function neither takes nor gives a user-defined type");
        }
        let is_integer = |variable: &VarId| self.type_of(*variable).scalar().is_some_and(Scalar::is_integer);
        let is_text = |variable: &VarId| {
            self.type_of(*variable)
                .pointer()
                .is_some_and(|it| it.kind == PointerKind::Dp && it.target.size(&self.program.records) == 8)
        };
        let integer = |variable: VarId| Some(converted(self.read(variable, span), Scalar::INT64));
        let (function, argument) = match (name, parameters) {
            ("putchar", [code]) if is_integer(code) => (Foreign::Putchar, integer(*code)),
            ("exit", [status]) if is_integer(status) => (Foreign::Exit, integer(*status)),
            ("strlen", [text]) if is_text(text) => (Foreign::Strlen, Some(self.read(*text, span))),
            ("getchar", [] | [_]) => (Foreign::Getchar, None),
            ("putchar" | "exit" | "strlen" | "getchar", _) => {
                reject!(ForeignSignature, span, "these are not the arguments of `{name}`")
            }
            _ => {
                return Err(Stop::limit(
                    span,
                    format!(
                        "there is no foreign function \"{name}\", only putchar, getchar, strlen and exit"
                    ),
                ));
            }
        };
        let value = Expr {
            span,
            ty: Scalar::INT64.into(),
            kind: ExprKind::Foreign(function, argument.map(Box::new)),
        };
        match results {
            [] => Ok(set(self.variable("t", value.ty.clone()), value)),
            [only]
                if is_integer(only)
                    && let Some(scalar) = self.type_of(*only).scalar() =>
            {
                Ok(set(*only, converted(value, scalar)))
            }
            _ => reject!(ForeignSignature, span, "`{name}` gives one integer"),
        }
    }
}
