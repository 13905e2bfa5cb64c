//! Function definitions: their scopes, bodies and returns.
//!
//! A function that is called from one place is made there, and knows all that its caller knows. A shared one
//! is made against invariants, and its callers learn only what it may write and return.

use std::rc::Rc;

use bigstep_gen::{Context, Effects, State};
use bigstep_lang24::syntax::{self, DefinitionKind, ExprKind, Stmt, StmtKind};

use super::Builder;
use super::known::{Known, Targets};
use super::objects::ObjectId;
use super::recursion::Descent;
use super::scopes::{Kind, Meaning, Scope, Variable};
use super::tree::{block, joined};
use super::types::Ty;
use crate::features::Feature;

#[derive(Clone)]
pub(super) struct Parameter {
    pub(super) ty: Ty,
    pub(super) by_reference: bool,
    /// The values that it takes. For a reference, the objects that it stands for.
    pub(super) takes: Known,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub(super) parameters: Vec<Parameter>,
    pub(super) result: Ty,
    /// The values that it may return.
    pub(super) gives: Known,
}

/// A shared function.
pub(super) struct Callee {
    pub(super) signature: Signature,
    pub(super) effects: Effects,
    pub(super) cost: u64,
}

/// A function that is being made.
pub(super) struct Activation {
    result: Ty,
    gives: Known,
    /// The facts and the value at each `return`.
    exits: Vec<(State<Known>, Known)>,
    /// How many of those control may reach.
    pub(super) returns: usize,
    /// Objects before this one are older than the function.
    pub(super) first_object: ObjectId,
}

impl Activation {
    /// Only for `main`, since nothing needs the facts at its exits.
    pub(super) fn forget_objects(&mut self) {
        self.exits.clear();
        self.first_object = ObjectId::default();
    }
}

impl Builder {
    /// Defines a function in the innermost scope, and gives its name and what it returns. `arguments` are
    /// what its parameters hold at first, and `body` makes all of its statements but the last `return`.
    pub(super) fn define_function(
        &mut self,
        name: &str,
        signature: &Signature,
        arguments: &[Known],
        body: impl FnOnce(&mut Builder, &[Variable]) -> Option<Vec<Stmt>>,
    ) -> Option<Known> {
        let types: Vec<syntax::Type> =
            signature.parameters.iter().map(|it| self.spell(&it.ty)).collect::<Option<_>>()?;
        let result = self.spell(&signature.result)?;
        self.open_scope(name);
        let first_object = self.next_object();
        let (parameters, variables) = self.parameters(signature, types, arguments);
        let (ty, gives) = (signature.result.clone(), signature.gives);
        self.activations.push(Activation { result: ty, gives, exits: Vec::new(), returns: 0, first_object });
        let (atoms, nesting) = (std::mem::take(&mut self.atoms), std::mem::take(&mut self.progress.nesting));
        let runs_once = self.progress.runs_once;

        let statements = body(self, &variables).and_then(|statements| self.conclude(statements));

        (self.atoms, self.progress.nesting, self.progress.runs_once) = (atoms, nesting, runs_once);
        let (activation, scope) = (self.activations.pop()?, self.scopes.pop()?);
        let body = Some(if self.dice.chance(20) { block(statements?) } else { joined(statements?) });
        let definitions = self.arranged(scope.into_definitions());
        let function = syntax::Function { parameters, result, body, definitions };
        self.define(name, DefinitionKind::Function(Box::new(function)))?;
        self.leave(activation)
    }

    fn open_scope(&mut self, function: &str) {
        let mut hidden: Vec<Rc<str>> = Vec::new();
        for _ in 0..3 {
            if self.tries(Feature::Hiding, 25)
                && let Some(outer) = self.some_symbol(|_, symbol| !hidden.contains(&symbol.name))
            {
                hidden.push(outer.name);
            }
        }
        self.scopes.push(Scope::new(function == "main", hidden));
    }

    fn parameters(
        &mut self,
        signature: &Signature,
        types: Vec<syntax::Type>,
        arguments: &[Known],
    ) -> (Vec<syntax::Parameter>, Vec<Variable>) {
        let (mut parameters, mut variables) = (Vec::new(), Vec::new());
        for ((parameter, spelling), &argument) in signature.parameters.iter().zip(types).zip(arguments) {
            let name = self.fresh_name(Kind::Variable);
            let variable = match argument {
                Known::Pointer(objects) if parameter.by_reference => {
                    Variable::new(&name, &parameter.ty, objects)
                }
                _ => {
                    let (object, slot) = self.cell(&parameter.ty, parameter.takes);
                    self.facts.write(slot, argument);
                    // Of many arguments, any may be the one that is passed wrongly.
                    if self.dice.chance(40) {
                        self.unchecked.insert(object);
                    }
                    Variable { is_copy: true, ..Variable::new(&name, &parameter.ty, Targets::one(object)) }
                }
            };
            self.introduce(&name, Meaning::Variable(variable.clone()));
            parameters.push(syntax::Parameter::new(name, parameter.by_reference, spelling));
            variables.push(variable);
        }
        if self.tries(Feature::HiddenParameter, 5)
            && let Some(last) = self.scope().symbols.pop()
        {
            self.scope().spare.push(last.name);
        }
        (parameters, variables)
    }

    /// Any order of definitions means the same.
    pub(super) fn arranged(&mut self, mut definitions: Vec<syntax::Definition>) -> Vec<syntax::Definition> {
        if self.tries(Feature::UseBeforeDefinition, 60) {
            self.dice.shuffle(&mut definitions);
        }
        definitions
    }

    /// Ends a body: prints what is left to print, and returns.
    fn conclude(&mut self, mut statements: Vec<Stmt>) -> Option<Vec<Stmt>> {
        statements.extend(self.check_all());
        if self.activations.len() == 1 {
            statements.extend(self.attempt((), |builder, ()| builder.exit()).unwrap_or_default());
        }
        let is_void = self.activations.last()?.result == Ty::Void;
        let in_both_arms = |builder: &mut Builder, ()| {
            let order = builder.order();
            let condition = builder.condition(order)?;
            Some(vec![builder.fork(condition, None, Builder::return_statement, Builder::return_statement)?])
        };
        let branching = (!is_void && self.tries(Feature::IfElse, 15)).then(|| self.attempt((), in_both_arms));
        let ending = branching.flatten().or_else(|| {
            let explicit = !is_void || statements.is_empty() || self.tries(Feature::VoidReturn, 15);
            explicit.then(|| self.attempt((), |builder, ()| builder.return_statement())).flatten()
        });
        match ending {
            Some(ending) => statements.extend(ending),
            None => (is_void && !statements.is_empty()).then_some(())?,
        }
        Some(statements)
    }

    /// Joins the facts of all the ways out of a function, and gives what it returns.
    fn leave(&mut self, activation: Activation) -> Option<Known> {
        let mut values = activation.exits.iter().map(|(_, value)| *value);
        let first = values.next().unwrap_or(activation.gives);
        let result = values.try_fold(first, Known::either);
        activation.exits.into_iter().for_each(|(state, _)| self.facts.join(state));
        result
    }

    pub(super) fn return_statement(&mut self) -> Option<Vec<Stmt>> {
        let (ty, gives) =
            self.activations.last().map(|function| (function.result.clone(), function.gives))?;
        let (expr, fact) = if ty == Ty::Void {
            self.require(Feature::VoidReturn)?;
            (ExprKind::None.into(), gives)
        } else {
            let order = self.order();
            self.value(&ty, gives, order).map(|value| (value.expr, value.fact))?
        };
        self.progress.budget.statement();
        let (state, is_reachable) = (self.facts.state(), self.facts.is_reachable());
        let function = self.activations.last_mut()?;
        if is_reachable {
            function.exits.push((state, fact));
            function.returns += 1;
        }
        self.facts.stop();
        Some(vec![StmtKind::Return(expr).into()])
    }

    /// A `return` under a condition. It is seldom sure to be taken, and in `main` sure not to be.
    pub(super) fn early_return(&mut self) -> Option<Vec<Stmt>> {
        let in_main = self.activations.len() == 1;
        let unwanted = in_main || self.room() > 5 || self.dice.flip();
        let condition = self.condition_unless(unwanted)?;
        (!in_main || condition.fact.as_truth() == Some(false)).then_some(())?;
        Some(vec![self.fork(condition, None, Builder::return_statement, |_| Some(Vec::new()))?])
    }

    /// How many statements a new function gets.
    pub(super) fn share(&mut self) -> usize {
        let left = self.progress.budget.statements_left();
        self.dice.between(1..=(left / 3).clamp(1, 24))
    }

    /// Defines a function that any number of calls may use.
    pub(super) fn define_shared(
        &mut self,
        mut signature: Signature,
        descent: Option<Descent>,
    ) -> Option<Rc<str>> {
        let name: Rc<str> = self.fresh_name(Kind::Function).into();
        let (outer, spent) = (self.progress.clone(), self.progress.budget.spent());
        (self.progress.runs_once, self.progress.recursion) = (false, None);
        self.progress.shared += 1;
        let region = self.facts.enter_function();
        let arguments: Vec<Known> = signature.parameters.iter().map(|parameter| parameter.takes).collect();
        let gives = match descent {
            Some(descent) => self.define_recursive(&name, &signature, &arguments, descent),
            None => self.define_function(&name, &signature, &arguments, Builder::plain_body),
        };
        let effects = self.facts.leave_function(region);
        let progress = &mut self.progress;
        (progress.runs_once, progress.recursion, progress.shared) =
            (outer.runs_once, outer.recursion, outer.shared);
        signature.gives = gives?;
        let cost = self.progress.budget.cost_since(spent);
        self.introduce(&name, Meaning::Function(Rc::new(Callee { signature, effects, cost })));
        Some(name)
    }

    pub(super) fn plain_body(&mut self, _: &[Variable]) -> Option<Vec<Stmt>> {
        let is_void = self.activations.last()?.result == Ty::Void;
        let count = self.share();
        Some(if !is_void && self.dice.chance(20) { Vec::new() } else { self.statements(count) })
    }
}
