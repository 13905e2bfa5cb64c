//! The code for a call: arguments, the expansion of an inline function, and results (7.2, 10.3, 10.6).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use bigstep_llang_const::Constant;

use super::activation::{Activation, Held};
use super::builtins::hidden;
use super::functions::{Declaration, Statements};
use super::matching::{Callee, Candidate};
use super::node::{Call, Kind, Node, Part};
use super::prototype::{Parameter, Prototype};
use super::scope::{Context, Declared, Meaning, State};
use super::terms::Arranged;
use super::{Elaborator, retyped, sequence};
use crate::syntax::{Bracket, Item};
use crate::too_deep;
use crate::tree::{Expr, ExprKind, Stmt, StmtKind, VarId};
use crate::types::Type;

/// A value that is computed at run time, or has been at compile time.
pub(super) enum Computed {
    Run(Expr),
    Const(Constant),
}

/// What a call gives.
#[derive(Default)]
pub(super) struct Returned {
    pub(super) values: Vec<Computed>,
    /// Each argument that is also a `next` result, with its new value.
    pub(super) renewed: Vec<(Rc<Node>, Computed)>,
}

impl Computed {
    pub(super) fn constant(self) -> Option<Constant> {
        if let Computed::Const(value) = self { Some(value) } else { None }
    }

    pub(super) fn ty(&self) -> &Type {
        if let Computed::Run(value) = self { &value.ty } else { &Type::Const }
    }
}

impl Parameter {
    pub(super) fn argument(&self, variable: VarId) -> Meaning {
        Meaning::Variable(Declared { variable, ats: self.name.ats, state: State::Constant })
    }
}

impl Elaborator<'_> {
    /// Runs `work` in the context of a declaration.
    pub(super) fn within<T>(
        &mut self,
        context: &Context,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        let outer = self.scope.resume(context);
        let result = work(self);
        self.scope.context = outer;
        result
    }

    /// A call inside an expression.
    pub(super) fn call_value(&mut self, call: &Call, target: &Type, span: Span) -> Eval<Expr> {
        let targets = std::slice::from_ref(target);
        let candidate = self.resolve(self.search(call, targets), call, targets, span)?;
        self.invoke_value(&candidate, target, span)
    }

    pub(super) fn invoke_value(&mut self, candidate: &Candidate, target: &Type, span: Span) -> Eval<Expr> {
        let mut before = Vec::new();
        match sole(self.invoke(candidate, None, std::slice::from_ref(target), span, &mut before)?, span)? {
            Some(Computed::Run(value)) => Ok(sequence(before, value, span)),
            _ => reject!(TargetType, span, "a run-time value is needed here"),
        }
    }

    /// The value of an expression with the target type `const`. An ordinary function may add code to `out`.
    pub(super) fn constant_of(&mut self, node: &Node, out: &mut Vec<Stmt>) -> Eval<Option<Constant>> {
        let Kind::Call(call) = &node.kind else { return Ok(node.constant().cloned()) };
        let gives_constant = |it: &Arranged| {
            it.declaration
                .prototype
                .results
                .first()
                .is_some_and(|it| it.ty.known().is_none_or(|ty| *ty == Type::Const))
        };
        if !self.declarations(call).iter().any(gives_constant) {
            return Ok(None);
        }
        Ok(sole(self.call_for(call, &[Type::Const], node.span, out)?, node.span)?
            .and_then(Computed::constant))
    }

    /// A call whose first results have the types `targets`.
    pub(super) fn call_for(
        &mut self,
        call: &Call,
        targets: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Returned> {
        let candidate = self.resolve(self.search(call, targets), call, targets, span)?;
        self.invoke(&candidate, None, targets, span, out)
    }

    /// `call f ( x )`, given without the word `call` (10.6.1).
    pub(super) fn call_expression(
        &mut self,
        items: &[Item],
        targets: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Returned> {
        let (function, lists) =
            items.split_at(items.iter().take_while(|it| it.bracket() != Some(Bracket::Round)).count());
        let node = self.analyse(&bigstep_llang_syntax::expression(function, span)?)?;
        let Some(ty @ Type::Function(index, _)) = node.reference().map(|reference| &reference.ty) else {
            reject!(CallExpression, node.span, "`call` takes a reference to a value of a function type");
        };
        let callee = self.emit(&node, ty)?;
        let callee = self.pin(callee, out);
        let parts: Vec<Part> = [Part::Word("call".into())].into_iter().chain(self.parts(lists)?).collect();
        let arranged = Arranged::new(&self.function_types[*index], 0, &parts);
        match arranged.and_then(|it| self.instantiate(it, targets)).filter(|it| self.gives(it, targets)) {
            Some(candidate) => self.invoke(&candidate, Some(callee), targets, span, out),
            None => reject!(Match, span, "the arguments and results are not those of `{ty}`"),
        }
    }

    pub(super) fn invoke(
        &mut self,
        candidate: &Candidate,
        value: Option<Expr>,
        targets: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Returned> {
        let mut returned = match &candidate.callee {
            Callee::Builtin(builtin) => {
                let given = candidate.arguments.iter().filter_map(|(ty, node)| Some((ty, node.as_ref()?)));
                let operands = given.map(|(ty, node)| self.emit(node, ty)).collect::<Eval<Vec<Expr>>>()?;
                let mut values = self.builtin(*builtin, operands, &candidate.results, span, out)?;
                if targets.is_empty() {
                    values.drain(..).for_each(|unused| drop(self.pin(unused, out)));
                }
                Returned { values: values.into_iter().map(Computed::Run).collect(), renewed: Vec::new() }
            }
            Callee::Declared(declaration, number) => {
                self.scope.check_reached(*number, span)?;
                self.call_declared(declaration, candidate, value, span, out)?
            }
        };
        let targeted = |(value, ty): (Computed, &Type)| match value {
            Computed::Run(value) if value.ty != *ty => Ok(Computed::Run(retyped(value, ty.clone()))),
            Computed::Const(value) if *ty != Type::Const => {
                self.emit(&Node::new(span, Kind::Const(value)), ty).map(Computed::Run)
            }
            _ => Ok(value),
        };
        returned.values = returned.values.into_iter().zip(targets).map(targeted).collect::<Eval<_>>()?;
        Ok(returned)
    }

    fn call_declared(
        &mut self,
        declaration: &Declaration,
        candidate: &Candidate,
        value: Option<Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Returned> {
        let prototype = &declaration.prototype;
        self.spend(
            prototype.parameters.len().saturating_sub(4) + prototype.results.len().saturating_sub(4),
            span,
        )?;
        self.check_filled(candidate, span)?;
        let wildcards = self.wildcard_meanings(&candidate.fillings);
        let mut arguments = Vec::new();
        for (parameter, (ty, given)) in prototype.parameters.iter().zip(&candidate.arguments) {
            arguments.push(match (given, &parameter.default) {
                (Some(node), _) if let Some(code) = self.quoted_argument(parameter, node)? => {
                    Meaning::Const(code)
                }
                (Some(node), _) => self.pass(prototype, parameter, ty, node, out)?,
                (None, Some(default)) => self.within(&declaration.context, |this| {
                    this.spend_on(default)?;
                    this.enter_arguments(wildcards.clone(), span);
                    let meaning = this
                        .analyse(default)
                        .and_then(|node| this.pass(prototype, parameter, ty, &node, out));
                    this.scope.leave();
                    meaning
                })?,
                (None, None) => reject!(Match, span, "the argument `{}` is missing", parameter.name),
            });
        }
        let direct = declaration.out_of_line.map(|function| Expr {
            span,
            ty: Type::Function(0, "".into()),
            kind: ExprKind::Function(function),
        });
        let activation = Activation { prototype, wildcards, arguments, results: &candidate.results };
        let results = match value.or(direct) {
            Some(callee) => self.call_out_of_line(callee, candidate, &activation, span, out),
            None => self.expand(declaration, activation, span, out)?,
        };
        let read = |(at, held): (usize, Held)| match held {
            Held::Variable(it) => Computed::Run(
                self.read(it, if at == 0 && !prototype.results.is_empty() { span } else { hidden(span) }),
            ),
            Held::Const(value) => Computed::Const(value),
        };
        let mut values: Vec<Computed> = results.into_iter().enumerate().map(read).collect();
        let mut renewed = Vec::new();
        for (&parameter, value) in prototype.nexts.iter().zip(values.split_off(prototype.results.len())) {
            let Some(argument) = candidate.arguments[parameter].1.clone() else {
                reject!(Next, span, "the argument for a `next` result cannot be left to its default");
            };
            renewed.push((argument, value));
        }
        Ok(Returned { values, renewed })
    }

    /// A type that wildcards have made must be one that a variable can have.
    fn check_filled(&self, candidate: &Candidate, span: Span) -> Eval<()> {
        let all = candidate.arguments.iter().map(|(ty, _)| ty).chain(&candidate.results);
        for ty in all.filter(|_| !candidate.fillings.0.is_empty()) {
            if ty.pointer_depth() > bigstep_kernel::max_nesting() {
                return Err(too_deep(span));
            }
            self.check_complete(ty, span)?;
        }
        Ok(())
    }

    /// Evaluates an argument, and gives what the parameter's name then means.
    fn pass(
        &mut self,
        prototype: &Prototype,
        parameter: &Parameter,
        ty: &Type,
        node: &Rc<Node>,
        out: &mut Vec<Stmt>,
    ) -> Eval<Meaning> {
        if *ty == Type::Const {
            return match self.constant_of(node, out)? {
                Some(value) => Ok(Meaning::Const(value)),
                None => reject!(Constant, node.span, "this argument must be a constant"),
            };
        }
        if prototype.is_special() {
            return Ok(Meaning::Withheld(node.clone(), ty.clone()));
        }
        let value = self.emit(node, ty)?;
        Ok(parameter.argument(self.keep(&parameter.name.text, value, out)))
    }

    fn call_out_of_line(
        &mut self,
        callee: Expr,
        candidate: &Candidate,
        call: &Activation<'_>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Vec<Held> {
        let variable =
            |meaning: &Meaning| if let Meaning::Variable(it) = meaning { Some(it.variable) } else { None };
        let types =
            call.results.iter().chain(call.prototype.nexts.iter().map(|&at| &candidate.arguments[at].0));
        let results: Vec<VarId> = call
            .prototype
            .outputs()
            .zip(types)
            .map(|(it, ty)| self.variable(&it.name.text, ty.clone()))
            .collect();
        let arguments = call.arguments.iter().filter_map(variable).collect();
        out.push(Stmt { span, kind: StmtKind::Call { callee, arguments, results: results.clone() } });
        results.into_iter().map(Held::Variable).collect()
    }

    fn expand(
        &mut self,
        declaration: &Declaration,
        call: Activation<'_>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Held>> {
        let in_scope = |it: &&Statements| it.body.is_none_or(|file| file == self.unit.file);
        let Some(Statements { block, context, .. }) = declaration.statements.get().filter(in_scope) else {
            let name = declaration.prototype.name();
            reject!(
                Companion,
                span,
                "`{name}` is deferred, and is expanded only within the scope of its companion"
            );
        };
        self.expanding(call.prototype, span, |this| {
            this.within(context, |this| this.function_body(call, block, out))
        })
    }
}

/// The first result of a call inside an expression.
fn sole(returned: Returned, span: Span) -> Eval<Option<Computed>> {
    if !returned.renewed.is_empty() {
        reject!(Next, span, "a function with a `next` result is called only as a whole statement");
    }
    Ok(returned.values.into_iter().next())
}
