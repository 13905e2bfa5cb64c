//! Assignment results, and the assignments that have no block (7 to 7.2, 7.4, 15).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::Constant;

use super::Elaborator;
use super::builtins::hidden;
use super::calls::{Computed, Returned};
use super::deliver::Destination;
use super::names::{Name, is_member};
use super::node::{Call, Kind, Node};
use super::scope::{Declared, Meaning, Space, State};
use crate::syntax::{Bracket, Item};
use crate::tree::{Arena, Expr, ExprKind, Stmt, StmtKind, VarId};
use crate::types::{Access, Type};

/// One assignment result, as it is written.
pub(super) struct Written<'i> {
    pub(super) form: Form<'i>,
    /// The call after `@=`.
    pub(super) allocation: Option<&'i Item>,
}

pub(super) enum Form<'i> {
    Declaration(Type, Name),
    Next(Name),
    Reference(&'i Item),
}

/// A variable that an assignment declares.
#[derive(Clone)]
pub(super) struct Fresh {
    pub(super) name: Name,
    pub(super) variable: VarId,
    /// Whether it has been allocated, so that its target is what the assignment sets.
    pub(super) allocated: bool,
    /// Whether it is a `next` variable of an enclosing block, so that it does not take its name yet.
    pub(super) carried: bool,
}

/// The results on the left of an assignment. Parentheses do not make a list of them.
pub(super) fn listed(side: &Item) -> &[Item] {
    if side.bracket() == Some(Bracket::Implied) { side.parts() } else { std::slice::from_ref(side) }
}

impl Elaborator<'_> {
    pub(super) fn written<'i>(&self, item: &'i Item) -> Eval<Written<'i>> {
        let (target, allocation) = match item.items() {
            [target, mark, call] if mark.is("@=") => (target, Some(call)),
            _ => (item, None),
        };
        let items = target.items();
        let is_name = |items: &[Item]| {
            items.iter().all(|item| !is_member(item) && item.bracket().is_none_or(|it| it == Bracket::Quoted))
        };
        let form = match items {
            [next, name @ ..] if next.is("next") && !name.is_empty() && is_name(name) => {
                let (name, beyond) = self.used_name(name, target.span)?;
                match self.scope.value(&name.text, name.span)?.meaning {
                    Meaning::Variable(declared) if declared.ats + beyond > name.ats => {
                        Form::Reference(target)
                    }
                    _ => Form::Next(name),
                }
            }
            _ if is_name(items)
                && let Some((ty, name)) = self.declaration(items, target.span)? =>
            {
                Form::Declaration(ty, name)
            }
            _ => Form::Reference(target),
        };
        if allocation.is_some() && matches!(form, Form::Reference(_)) {
            reject!(Allocation, item.span, "`@=` follows the declaration of a pointer variable");
        }
        Ok(Written { form, allocation })
    }

    /// Makes the variable of a declaration, or finds the deferred one whose companion this is.
    pub(super) fn declare(&mut self, ty: &Type, name: &Name) -> Eval<Fresh> {
        let earlier = self.scope.find(Space::Value, &name.text).map(|binding| &binding.meaning);
        let (variable, allocated) = match earlier {
            Some(&Meaning::Variable(Declared { variable, ats, state: State::Deferred { allocated } })) => {
                self.check_top_level("the companion of a deferred variable", name.span)?;
                if self.type_of(variable) != ty || ats != name.ats {
                    reject!(Companion, name.span, "`{name}` was deferred with another type or name");
                }
                if self.deferred.get(&variable).is_none_or(|(_, module)| *module != self.unit.module) {
                    reject!(
                        Companion,
                        name.span,
                        "`{name}` has one companion, in its own module or a body of that"
                    );
                }
                self.deferred.remove(&variable);
                (variable, allocated)
            }
            _ => {
                self.check_declarable(name)?;
                self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                let variable = self.variable(&name.text, ty.clone());
                if name.module.is_some() {
                    self.program.variables[variable.0].depth = 0;
                }
                (variable, false)
            }
        };
        Ok(Fresh { name: name.clone(), variable, allocated, carried: false })
    }

    fn renew(&mut self, name: &Name) -> Eval<Fresh> {
        let (binding, declared) = self.renewable(name)?;
        let carried = !self.scope.is_local(&binding);
        let variable = match carried {
            true => self.carry(name)?,
            false => self.variable_like(declared.variable),
        };
        Ok(Fresh { name: name.clone(), variable, allocated: false, carried })
    }

    /// Gives a variable its name from here on.
    pub(super) fn settle(&mut self, fresh: &Fresh, state: State) -> Eval<()> {
        if fresh.carried {
            return self.mark_next(&fresh.name, false);
        }
        let declared = Declared { variable: fresh.variable, ats: fresh.name.ats, state };
        self.scope.bind(Space::Value, fresh.name.text.clone(), fresh.name.span, Meaning::Variable(declared));
        Ok(())
    }

    /// A line that is a call, or a declaration with nothing after it.
    pub(super) fn isolated(&mut self, line: &Item, out: &mut Vec<Stmt>) -> Eval<()> {
        let written = if line.is_separated() { None } else { Some(self.written(line)?) };
        let mut fresh = match written.as_ref().map(|written| (&written.form, written.allocation)) {
            Some((Form::Declaration(Type::Const, name), _)) => {
                reject!(Constant, name.span, "`{name}` has no value")
            }
            Some((Form::Declaration(ty, name), _)) => self.declare(ty, name)?,
            Some((Form::Next(name), Some(_))) => self.renew(name)?,
            Some((Form::Reference(_), _))
                if line.items().iter().any(|item| item.bracket() == Some(Bracket::Round)) =>
            {
                return self.assign(Vec::new(), line, line.span, out);
            }
            _ => reject!(Statement, line.span, "this is neither a call, a declaration nor an assignment"),
        };
        let call = written.and_then(|written| written.allocation);
        let access = self.type_of(fresh.variable).level().map(|level| level.access);
        if call.is_some() || access.is_some() && !fresh.allocated {
            self.allocate(&mut fresh, call, out)?;
        }
        // A null pointer has no target for a companion to set, and a block has no companions.
        let is_null =
            matches!(out.last(), Some(Stmt { kind: StmtKind::Set(_, value), .. }) if is_null(value));
        let finished =
            access == Some(Access::ReadWrite) || call.is_some() && (is_null || !self.scope.is_top_level());
        if finished || line.items()[0].items().first().is_some_and(|first| first.is("next")) {
            return self.settle(&fresh, State::Constant);
        }
        self.defer(&fresh)
    }

    fn defer(&mut self, fresh: &Fresh) -> Eval<()> {
        self.check_top_level("a deferred variable", fresh.name.span)?;
        self.scope.check_fresh(Space::Value, &fresh.name.text, fresh.name.span)?;
        self.deferred.insert(fresh.variable, (fresh.name.span, self.unit.module));
        self.settle(fresh, State::Deferred { allocated: fresh.allocated })
    }

    pub(super) fn assignment(
        &mut self,
        left: &Item,
        operator: &str,
        right: Option<&Item>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let Some(right) = right else { reject!(Arity, span, "nothing follows `=`") };
        if operator != "=" {
            return self.update(left, &operator[..operator.len() - 1], right, span, out);
        }
        let destinations = self.destinations(listed(left), out)?;
        if !matches!(right.items(), [only] if only.is("*DEFERRED*")) {
            return self.assign(destinations, right, span, out);
        }
        destinations.iter().try_for_each(|destination| match destination {
            Destination::Fresh(fresh) => self.defer(fresh),
            _ => reject!(Companion, span, "only the declaration of a run-time variable can be deferred"),
        })
    }

    /// `left = *INCLUDE*`, whose value is `code`.
    pub(super) fn assign_code(
        &mut self,
        left: &Item,
        code: Constant,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let destinations = self.destinations(listed(left), out)?;
        if !matches!(&destinations[..], [only] if only.is_constant()) {
            reject!(Inclusion, span, "`*INCLUDE*` sets one `const`");
        }
        self.deliver(destinations, Vec::new(), vec![Computed::Const(code)], out)
    }

    pub(super) fn destinations(&mut self, results: &[Item], out: &mut Vec<Stmt>) -> Eval<Vec<Destination>> {
        results.iter().map(|item| self.destination(item, out)).collect()
    }

    fn destination(&mut self, item: &Item, out: &mut Vec<Stmt>) -> Eval<Destination> {
        let Written { form, allocation } = self.written(item)?;
        let mut fresh = match form {
            Form::Declaration(Type::Const, name) if allocation.is_none() => {
                self.check_declarable(&name)?;
                self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                return Ok(Destination::Const(name));
            }
            Form::Next(name) if allocation.is_none() && self.is_constant(&name) => {
                return Ok(Destination::NextConst(name));
            }
            Form::Declaration(ty, name) => self.declare(&ty, &name)?,
            Form::Next(name) => self.renew(&name)?,
            Form::Reference(item) => return self.analyse_result(item).and_then(|node| self.place(&node)),
        };
        if allocation.is_some() {
            self.allocate(&mut fresh, allocation, out)?;
        }
        Ok(Destination::Fresh(fresh))
    }

    fn place(&self, node: &Node) -> Eval<Destination> {
        match &node.kind {
            Kind::Slot(slot) => Ok(Destination::Slot(slot.clone(), node.span)),
            Kind::Reference(it) => self.check_writable(it).map(|()| Destination::Place(it.clone())),
            _ => reject!(Access, node.span, "this is not a location, and cannot be written"),
        }
    }

    /// Where the new value of an operand goes: to `next` of a constant variable, or else back into it.
    fn renewal(&mut self, node: &Node) -> Eval<Destination> {
        if let Some(name) = node.reference().and_then(|reference| reference.renewable.as_ref()) {
            return self.renew(name).map(Destination::Fresh);
        }
        // A map or a reference function is stored into by other means than it is loaded from.
        let differs = node.constant().is_some() || self.declared.reference_functions();
        let Some(item) = node.written.as_ref().filter(|_| differs) else { return self.place(node) };
        match self.used_name(item.items(), item.span) {
            Ok((name, _)) if self.is_constant(&name) => Ok(Destination::NextConst(name)),
            _ => self.analyse_result(item).and_then(|node| self.place(&node)),
        }
    }

    /// `x += y` and its kin.
    fn update(
        &mut self,
        left: &Item,
        operator: &str,
        right: &Item,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let renewed = match self.written(left)? {
            Written { form: Form::Next(name), allocation: None } => Some(name),
            Written { form: Form::Reference(_), .. } => None,
            _ => reject!(Statement, left.span, "`{operator}=` cannot declare a variable"),
        };
        let operand = &left.items()[usize::from(renewed.is_some())..];
        let old = self.analyse(&if renewed.is_some() {
            Item::list(left.span, Bracket::Implied, operand.to_vec())
        } else {
            left.clone()
        })?;
        let destination = match renewed {
            Some(name) if self.is_constant(&name) => Destination::NextConst(name),
            Some(name) => Destination::Fresh(self.renew(&name)?),
            None => self.renewal(&old)?,
        };
        let call = Call::infix(None, vec![old], operator.into(), vec![self.analyse(right)?]);
        let value = self.call(call, hidden(span))?;
        self.assign_nodes(vec![destination], &[value], out)
    }

    fn assign(
        &mut self,
        destinations: Vec<Destination>,
        right: &Item,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        if let [word, rest @ ..] = right.items()
            && word.is("call")
            && rest.first().is_some_and(|next| next.text().is_some())
        {
            let mut call = Vec::new();
            let returned =
                self.call_expression(rest, &self.target_types(&destinations), right.span, &mut call)?;
            return self.assign_returned(destinations, call, returned, out);
        }
        let nodes = listed(right).iter().map(|item| self.analyse(item)).collect::<Eval<Vec<_>>>()?;
        self.assign_from(destinations, &nodes, span, out)
    }

    /// Assigns the results of one call, or the values of as many expressions as there are destinations.
    pub(super) fn assign_from(
        &mut self,
        destinations: Vec<Destination>,
        nodes: &[Rc<Node>],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let targets = self.target_types(&destinations);
        match nodes {
            [only] if let Kind::Call(it) = &only.kind => {
                if targets == [Type::Const] && self.declarations(it).is_empty() {
                    reject!(Constant, only.span, "the value of a `const` must be a constant");
                }
                let mut call = Vec::new();
                let returned = self.call_for(it, &targets, only.span, &mut call)?;
                self.assign_returned(destinations, call, returned, out)
            }
            [only] if let Some(first) = only.constant().filter(|_| targets.len() <= 1 + only.more.len()) => {
                let results = [first].into_iter().chain(&only.more).enumerate();
                let place = |at: usize| if at == 0 { only.span } else { hidden(only.span) };
                let nodes: Vec<Rc<Node>> =
                    results.map(|(at, it)| Node::new(place(at), Kind::Const(it.clone()))).collect();
                self.assign_nodes(destinations, &nodes, out)
            }
            _ if nodes.len() == targets.len() => self.assign_nodes(destinations, nodes, out),
            _ => reject!(Arity, span, "there are {} results and {} values", targets.len(), nodes.len()),
        }
    }

    /// Step 13 of the matching algorithm: an argument for a `next` result is also a destination.
    fn assign_returned(
        &mut self,
        mut destinations: Vec<Destination>,
        call: Vec<Stmt>,
        returned: Returned,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let Returned { mut values, renewed } = returned;
        for (argument, value) in renewed {
            let destination = self.renewal(&argument)?;
            if !value.ty().passes_as(&self.target_type(&destination)) {
                reject!(
                    TargetType,
                    argument.span,
                    "the `next` result is `{}`, which this is not",
                    value.ty()
                );
            }
            destinations.push(destination);
            values.push(value);
        }
        self.deliver(destinations, call, values, out)
    }

    fn assign_nodes(
        &mut self,
        destinations: Vec<Destination>,
        nodes: &[Rc<Node>],
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let (mut values, mut calls) = (Vec::new(), Vec::new());
        for (ty, node) in self.target_types(&destinations).iter().zip(nodes) {
            values.push(match ty {
                Type::Const if let Some(value) = self.constant_of(node, &mut calls)? => {
                    Computed::Const(value)
                }
                Type::Const => reject!(Constant, node.span, "the value of a `const` must be a constant"),
                _ => Computed::Run(self.emit(node, ty)?),
            });
        }
        self.deliver(destinations, calls, values, out)
    }
}

fn is_null(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Allocate { arena: Arena::Null, .. })
}
