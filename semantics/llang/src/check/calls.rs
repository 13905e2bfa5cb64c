//! The code for a call: arguments, the expansion of an inline function, and results (7.2, 10.3, 10.6).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use super::analyse::{Call, Node, Part};
use super::builtins::hidden;
use super::functions::Declaration;
use super::matching::{Callee, Candidate};
use super::prototype::{Parameter, Prototype};
use super::scope::{Context, Declared, FrameKind, Meaning, Space, State};
use super::{Elaborator, retyped, sequence};
use crate::Rule;
use crate::readings::ParameterHiding;
use crate::syntax::{Bracket, Item};
use crate::tree::{Expr, ExprKind, Stmt, StmtKind, VarId};
use crate::types::Type;

const INLINE_DEPTH: usize = 200;

/// What a call gives.
#[derive(Default)]
pub(super) struct Returned {
    pub(super) values: Vec<Expr>,
    /// Each argument that is also a `next` result, with its new value.
    pub(super) renewed: Vec<(Rc<Node>, Expr)>,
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
        let mut before = Vec::new();
        let Returned { mut values, renewed } =
            self.call_for(call, std::slice::from_ref(target), span, &mut before)?;
        if !renewed.is_empty() {
            reject!(Next, span, "a function with a `next` result is called only as a whole statement");
        }
        Ok(sequence(before, values.swap_remove(0), span))
    }

    /// A call whose first results have the types `targets`.
    pub(super) fn call_for(
        &mut self,
        call: &Call,
        targets: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Returned> {
        let candidate = self.resolve(call, targets, span)?;
        self.invoke(candidate, None, targets, span, out)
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
        match Candidate::declared(self.function_types[*index].clone(), 0, &parts)
            .filter(|it| it.gives(targets))
        {
            Some(candidate) => self.invoke(candidate, Some(callee), targets, span, out),
            None => reject!(Match, span, "the arguments and results are not those of `{ty}`"),
        }
    }

    fn invoke(
        &mut self,
        candidate: Candidate,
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
                Returned { values, renewed: Vec::new() }
            }
            Callee::Declared(declaration, number) => {
                self.scope.check_reached(*number, span)?;
                self.call_declared(declaration, &candidate, value, span, out)?
            }
        };
        let qualified =
            |(value, ty): (Expr, &Type)| if value.ty == *ty { value } else { retyped(value, ty.clone()) };
        returned.values = returned.values.into_iter().zip(targets).map(qualified).collect();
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
        let mut arguments = Vec::new();
        for (parameter, (_, given)) in prototype.parameters.iter().zip(&candidate.arguments) {
            arguments.push(match (given, &parameter.default) {
                (Some(node), _) => self.pass(parameter, node, out)?,
                (None, Some(default)) => self.within(&declaration.context, |this| {
                    this.analyse(default).and_then(|node| this.pass(parameter, &node, out))
                })?,
                (None, None) => reject!(Match, span, "the argument `{}` is missing", parameter.name),
            });
        }
        let direct = declaration.out_of_line.map(|function| Expr {
            span,
            ty: Type::Function(0, "".into()),
            kind: ExprKind::Function(function),
        });
        let results = match value.or(direct) {
            Some(callee) => self.call_out_of_line(callee, prototype, &arguments, span, out),
            None => self.expand(declaration, arguments, span, out)?,
        };
        let (plain, nexts) = results.split_at(prototype.results.len());
        let read =
            |(at, variable): (usize, &VarId)| self.read(*variable, if at == 0 { span } else { hidden(span) });
        let mut returned =
            Returned { values: plain.iter().enumerate().map(read).collect(), renewed: Vec::new() };
        for (&parameter, &variable) in prototype.nexts.iter().zip(nexts) {
            let Some(argument) = candidate.arguments[parameter].1.clone() else {
                reject!(Next, span, "the argument for a `next` result cannot be left to its default");
            };
            returned.renewed.push((argument, self.read(variable, hidden(span))));
        }
        Ok(returned)
    }

    /// Evaluates an argument, and gives what the parameter's name then means.
    fn pass(&mut self, parameter: &Parameter, node: &Node, out: &mut Vec<Stmt>) -> Eval<Meaning> {
        if parameter.ty == Type::Const {
            return match node.constant() {
                Some(value) => Ok(Meaning::Const(value.clone())),
                None => reject!(Constant, node.span, "this argument must be a constant"),
            };
        }
        let value = self.emit(node, &parameter.ty)?;
        Ok(parameter.argument(self.keep(&parameter.name.text, value, out)))
    }

    fn call_out_of_line(
        &mut self,
        callee: Expr,
        prototype: &Prototype,
        arguments: &[Meaning],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Vec<VarId> {
        let variable =
            |meaning: &Meaning| if let Meaning::Variable(it) = meaning { Some(it.variable) } else { None };
        let all = prototype.results.iter().chain(prototype.nexts.iter().map(|&at| &prototype.parameters[at]));
        let results: Vec<VarId> =
            all.map(|result| self.variable(&result.name.text, result.ty.clone())).collect();
        let arguments = arguments.iter().filter_map(variable).collect();
        out.push(Stmt { span, kind: StmtKind::Call { callee, arguments, results: results.clone() } });
        results
    }

    fn expand(
        &mut self,
        declaration: &Declaration,
        arguments: Vec<Meaning>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<VarId>> {
        let name = declaration.prototype.name();
        let Some((block, context)) = declaration.body.get() else {
            reject!(Companion, span, "`{name}` is deferred, and cannot be expanded before its companion");
        };
        if self.expansions.len() >= INLINE_DEPTH {
            reject!(
                InlineDepth,
                self.expansions[0],
                "expanding this nests calls of `{name}` more than {INLINE_DEPTH} deep"
            );
        }
        self.expansions.push(span);
        let results =
            self.within(context, |this| this.function_body(&declaration.prototype, arguments, block, out))?;
        self.expansions.pop();
        Ok(results)
    }

    /// Compiles a function's statements, and gives its result variables and then those of its `next` results.
    pub(super) fn function_body(
        &mut self,
        prototype: &Prototype,
        arguments: Vec<Meaning>,
        block: &Item,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<VarId>> {
        if block.items().is_empty() {
            reject!(Statement, block.span, "a function has at least one statement");
        }
        let mut results = Vec::new();
        let bind = |this: &mut Self, renewed: bool| {
            let all = prototype.parameters.iter().zip(&arguments).enumerate();
            all.filter(|(at, _)| prototype.nexts.contains(at) == renewed)
                .try_for_each(|(_, (parameter, meaning))| this.bind_parameter(parameter, meaning.clone()))
        };
        self.scope.enter(FrameKind::Function);
        bind(self, true)?;
        self.scope.enter(FrameKind::Function);
        let carry = |&at: &usize| self.carry_argument(&prototype.parameters[at].name);
        let nexts = prototype.nexts.iter().map(carry).collect::<Eval<Vec<VarId>>>()?;
        bind(self, false)?;
        for result in &prototype.results {
            let variable = self.variable(&result.name.text, result.ty.clone());
            let declared =
                Declared { variable, ats: result.name.ats, state: State::Init { allocated: false } };
            self.bind_parameter(result, Meaning::Variable(declared))?;
            out.push(Stmt { span: result.name.span, kind: StmtKind::Clear(variable) });
            results.push(variable);
        }
        let body = self.statements(block.items())?;
        out.extend(self.close(hidden(block.span)).on_entry.into_iter().chain(body));
        self.scope.leave();
        results.extend(nexts);
        Ok(results)
    }

    fn bind_parameter(&mut self, Parameter { name, .. }: &Parameter, meaning: Meaning) -> Eval<()> {
        if self.scope.find(Space::Value, &name.text).is_some() {
            self.require(
                ParameterHiding::Accept,
                Rule::Hiding,
                name.span,
                &format!("`{name}` is already declared"),
            )?;
        }
        self.scope.bind(Space::Value, name.text.clone(), name.span, meaning);
        Ok(())
    }
}
