//! Declarations of inline, out-of-line and foreign functions, function types and function constants (10.3, 10.6).

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};

use super::names::Name;
use super::prototype::Prototype;
use super::scope::{Context, Meaning, Space};
use super::{Elaborator, converted, set};
use crate::constants::compare;
use crate::operators::Relation;
use crate::readings::ForeignLibrary;
use crate::syntax::{Bracket, Item};
use crate::tree::{Expr, ExprKind, Foreign, FuncId, Function, VarId};
use crate::types::{PointerKind, Scalar, Type};

#[derive(Debug)]
pub(super) struct Declaration {
    pub(super) prototype: Prototype,
    /// Where default values are compiled.
    pub(super) context: Context,
    /// The function that is called, unless this is inline or a function type.
    pub(super) out_of_line: Option<FuncId>,
    /// An inline function's statements, and where they are compiled.
    pub(super) body: OnceCell<(Item, Context)>,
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
    pub(super) fn inline_function(&mut self, head: &Item, body: Body<'_>) -> Eval<()> {
        let prototype = self.prototype(&head.flattened(), head.span)?;
        let declaration = self.declare_function(prototype, None, body, head.span)?;
        match body {
            Body::Block(block) => drop(declaration.body.set((block.clone(), self.scope.capture()))),
            Body::Deferred => {}
            Body::Foreign(_) => reject!(ForeignSignature, head.span, "a foreign function is out-of-line"),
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
        self.scope.check_fresh(Space::Type, &name.text, name.span)?;
        let ty = Type::Function(self.function_types.len(), name.text.clone());
        self.function_types.push(self.new_declaration(prototype, None, false));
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
        let prototype = self.prototype(items, span)?;
        let ordered = matches!(&prototype.terms[..], [before, term]
            if before.lists.is_empty() && term.lists.iter().all(|(bracket, _)| *bracket == Bracket::Round));
        if !ordered || prototype.parameters.iter().any(|parameter| parameter.ty == Type::Const) {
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

    fn new_declaration(
        &self,
        prototype: Prototype,
        out_of_line: Option<FuncId>,
        deferred: bool,
    ) -> Rc<Declaration> {
        let (context, body) = (self.scope.capture(), OnceCell::new());
        Rc::new(Declaration { prototype, context, out_of_line, body, awaits_companion: Cell::new(deferred) })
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
        let local = self.scope.all(Space::Function, &key).take_while(|binding| self.scope.is_local(binding));
        let deferred = local.into_iter().find_map(|binding| match &binding.meaning {
            Meaning::Function(it) if it.awaits_companion.get() && it.prototype.is_like(&prototype) => {
                Some(it.clone())
            }
            _ => None,
        });
        match deferred {
            Some(deferred)
                if matches!(body, Body::Block(_))
                    && deferred.out_of_line.is_some() == out_of_line.is_some() =>
            {
                self.check_defaults(&deferred, &prototype)?;
                deferred.awaits_companion.set(false);
                Ok(deferred)
            }
            _ => {
                let declaration =
                    self.new_declaration(prototype, out_of_line, matches!(body, Body::Deferred));
                self.scope.bind(Space::Function, key, span, Meaning::Function(declaration.clone()));
                Ok(declaration)
            }
        }
    }

    /// A companion may leave a default out, or repeat its constant value.
    fn check_defaults(&mut self, deferred: &Declaration, companion: &Prototype) -> Eval<()> {
        for (first, second) in deferred.prototype.parameters.iter().zip(&companion.parameters) {
            let Some(repeated) = &second.default else { continue };
            let original =
                first.default.as_ref().map(|it| self.within(&deferred.context, |this| this.analyse(it)));
            let (original, again) = (original.transpose()?, self.analyse(repeated)?);
            match original.as_ref().and_then(|node| node.constant()).zip(again.constant()) {
                Some((a, b)) if compare(Relation::Eq, a, b, repeated.span)? => {}
                _ => reject!(
                    Companion,
                    repeated.span,
                    "the deferred declaration does not have this constant as its default"
                ),
            }
        }
        Ok(())
    }

    /// Gives an out-of-line function its variables and any body.
    fn define(&mut self, function: FuncId, prototype: &Prototype, body: Body<'_>, span: Span) -> Eval<()> {
        self.function = function;
        let parameters: Vec<VarId> =
            prototype.parameters.iter().map(|it| self.variable(&it.name.text, it.ty.clone())).collect();
        let mut statements = Vec::new();
        let (results, defined) = match body {
            Body::Block(block) => {
                let meanings =
                    parameters.iter().zip(&prototype.parameters).map(|(variable, it)| it.argument(*variable));
                (self.function_body(prototype, meanings.collect(), block, &mut statements)?, true)
            }
            _ => {
                let types = prototype
                    .results
                    .iter()
                    .chain(prototype.nexts.iter().map(|&at| &prototype.parameters[at]));
                (types.map(|it| self.variable(&it.name.text, it.ty.clone())).collect(), false)
            }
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
        if types().any(|ty| matches!(ty, Type::Record(..))) {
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
