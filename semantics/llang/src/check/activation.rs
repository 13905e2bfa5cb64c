//! One compilation of a function's body: its wildcards, arguments and results (10.3, 12).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use bigstep_llang_const::Constant;

use super::Elaborator;
use super::builtins::hidden;
use super::prototype::{Parameter, Prototype};
use super::scope::{Declared, FrameKind, Meaning, Space, State};
use crate::Rule;
use crate::readings::ParameterHiding;
use crate::syntax::Item;
use crate::tree::{Stmt, StmtKind, VarId};
use crate::types::Type;

/// Where a function's body leaves a result.
pub(super) enum Held {
    Variable(VarId),
    Const(Constant),
}

pub(super) type Wildcards = Vec<(Space, Rc<str>, Meaning)>;

/// What one compilation of a function's body is given.
pub(super) struct Activation<'p> {
    pub(super) prototype: &'p Prototype,
    pub(super) wildcards: Wildcards,
    pub(super) arguments: Vec<Meaning>,
    pub(super) results: &'p [Type],
}

impl Held {
    pub(super) fn variable(&self) -> Option<VarId> {
        if let Held::Variable(variable) = self { Some(*variable) } else { None }
    }
}

impl Elaborator<'_> {
    pub(super) fn enter_arguments(&mut self, wildcards: Wildcards, span: Span) {
        self.scope.enter(FrameKind::Arguments);
        wildcards.into_iter().for_each(|(space, name, meaning)| self.scope.bind(space, name, span, meaning));
    }

    /// Compiles a function's statements, and gives its results and then its `next` results.
    pub(super) fn function_body(
        &mut self,
        call: Activation<'_>,
        block: &Item,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Held>> {
        if block.items().is_empty() {
            reject!(Statement, block.span, "a function has at least one statement");
        }
        let outer = (self.role, self.compile_time);
        (self.role, self.compile_time) = (call.prototype.role, call.prototype.is_special());
        let results = self.activate(call, block, out);
        (self.role, self.compile_time) = outer;
        results
    }

    fn activate(&mut self, call: Activation<'_>, block: &Item, out: &mut Vec<Stmt>) -> Eval<Vec<Held>> {
        let Activation { prototype, wildcards, arguments, results } = call;
        let bind = |this: &mut Self, renewed: bool| {
            let all = prototype.parameters.iter().zip(&arguments).enumerate();
            all.filter(|(at, _)| prototype.nexts.contains(at) == renewed)
                .try_for_each(|(_, (parameter, meaning))| this.bind_parameter(parameter, meaning.clone()))
        };
        self.enter_arguments(wildcards, block.span);
        bind(self, true)?;
        let variables: Vec<Option<VarId>> = (prototype.results.iter().zip(results))
            .map(|(result, ty)| (*ty != Type::Const).then(|| self.variable(&result.name.text, ty.clone())))
            .collect();
        self.scope.enter(FrameKind::Function);
        let carry = |&at: &usize| self.carry_argument(&prototype.parameters[at].name);
        let nexts = prototype.nexts.iter().map(carry).collect::<Eval<Vec<Option<VarId>>>>()?;
        bind(self, false)?;
        let results =
            prototype.results.iter().zip(variables).map(|(result, it)| self.bind_result(result, it, out));
        let results = results.collect::<Eval<Vec<Meaning>>>()?;
        let body = self.statements(block.items())?;
        out.extend(self.close(hidden(block.span)).on_entry.into_iter().chain(body));
        let mut held: Vec<Held> = results.iter().map(|meaning| self.held(meaning)).collect();
        for (next, Parameter { name, .. }) in nexts.into_iter().zip(prototype.outputs().skip(held.len())) {
            held.push(next.map_or_else(
                || self.scope.value(&name.text, name.span).map(|it| self.held(&it.meaning)),
                |it| Ok(Held::Variable(it)),
            )?);
        }
        self.scope.leave();
        Ok(held)
    }

    /// Declares a result, which has a variable unless it is a `const`.
    fn bind_result(
        &mut self,
        result: &Parameter,
        variable: Option<VarId>,
        out: &mut Vec<Stmt>,
    ) -> Eval<Meaning> {
        let meaning = match variable {
            Some(variable) => {
                out.push(Stmt { span: result.name.span, kind: StmtKind::Clear(variable) });
                Meaning::Variable(Declared {
                    variable,
                    ats: result.name.ats,
                    state: State::Init { allocated: false },
                })
            }
            None => Meaning::Unfinished(self.unfinished(&result.name)),
        };
        self.bind_parameter(result, meaning.clone())?;
        Ok(meaning)
    }

    fn held(&self, result: &Meaning) -> Held {
        match result {
            Meaning::Variable(declared) => Held::Variable(declared.variable),
            Meaning::Unfinished(variable) => Held::Const(self.finished(variable)),
            Meaning::Const(value) => Held::Const(value.clone()),
            _ => Held::Const(Constant::UNDEF),
        }
    }

    fn bind_parameter(&mut self, Parameter { name, .. }: &Parameter, meaning: Meaning) -> Eval<()> {
        if self.scope.is_taken(Space::Value, &name.text) {
            self.require(
                ParameterHiding::Accept,
                Rule::Hiding,
                name.span,
                &format!("`{name}` is already declared"),
            )?;
        }
        self.declared.constants |= matches!(meaning, Meaning::Const(_) | Meaning::Unfinished(_));
        self.scope.bind(Space::Value, name.text.clone(), name.span, meaning);
        Ok(())
    }
}
