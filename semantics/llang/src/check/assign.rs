//! Assignment results, allocation calls, and the assignments that have no block (7 to 7.2, 7.4, 15).

use bigstep_kernel::{Eval, Span};

use super::analyse::{Call, Kind, Node, Part};
use super::builtins::hidden;
use super::calls::Returned;
use super::names::{Name, is_member};
use super::reference::{At, Reference};
use super::scope::{Declared, FrameKind, Meaning, Space, State};
use super::{Elaborator, set};
use crate::operators::Rounding;
use crate::syntax::{Bracket, Item};
use crate::tree::{Arena, Expr, ExprKind, Stmt, StmtKind, VarId};
use crate::types::{Access, Lifetime, PointerKind, Scalar, Type};
use crate::unsupported;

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

/// Where one value goes.
enum Destination {
    Fresh(Fresh),
    Const(Name),
    Place(Reference),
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
                let name = Name::basic(name, target.span)?;
                match self.scope.value(&name.text, name.span)?.meaning {
                    Meaning::Variable(declared) if declared.ats > name.ats => Form::Reference(target),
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
                (variable, allocated)
            }
            _ => {
                self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                (self.variable(&name.text, ty.clone()), false)
            }
        };
        Ok(Fresh { name: name.clone(), variable, allocated, carried: false })
    }

    fn renew(&mut self, name: &Name) -> Eval<Fresh> {
        let (binding, declared) = self.renewable(name)?;
        let carried = !self.scope.is_local(&binding);
        let variable = match carried {
            true => self.carry(name)?,
            false => self.variable(&name.text, self.type_of(declared.variable).clone()),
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

    /// Sets a pointer variable by its allocation call, or by the implied `allocate` (18.6).
    pub(super) fn allocate(
        &mut self,
        fresh: &mut Fresh,
        call: Option<&Item>,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let (ty, span) =
            (self.type_of(fresh.variable).clone(), call.map_or(fresh.name.span, |call| call.span));
        if std::mem::replace(&mut fresh.allocated, true) {
            reject!(Companion, span, "the deferred declaration has allocated `{}` already", fresh.name);
        }
        let parts = call.map_or(Ok(vec![Part::Word("allocate".into())]), |call| self.parts(call.items()))?;
        let parts = &parts[usize::from(parts.first().and_then(Part::word) == Some("std"))..];
        let (allocator, count) = match (parts, ty.pointer().map(|pointer| pointer.kind)) {
            ([Part::Word(word)], Some(PointerKind::Ap | PointerKind::Dp)) => (&**word, None),
            ([Part::Word(word), Part::List(Bracket::Square, list)], Some(PointerKind::Av))
                if let [count] = &list[..] =>
            {
                (&**word, Some(Box::new(self.emit_word(count, Scalar::Uns)?)))
            }
            _ => ("", None),
        };
        let repeated = self.scope.frames.iter().any(|frame| frame.kind == FrameKind::Loop);
        let arena = match (allocator, ty.pointer().map(|pointer| pointer.lifetime)) {
            ("null", _) => Arena::Null,
            ("allocate", Some(Lifetime::Global)) => Arena::Global,
            ("allocate", Some(Lifetime::Undeclared)) => Arena::Frame { site: self.label().0, repeated },
            _ => reject!(Allocation, span, "no allocator of this form gives `{ty}`"),
        };
        if let Some(pointer) = ty.pointer().filter(|_| arena != Arena::Null) {
            self.check_sized(&pointer.target, span)?;
        }
        out.push(set(fresh.variable, Expr { span, ty, kind: ExprKind::Allocate { arena, count } }));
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
        let access = self.type_of(fresh.variable).pointer().map(|pointer| pointer.access);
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
        let destinations =
            listed(left).iter().map(|item| self.destination(item, out)).collect::<Eval<Vec<_>>>()?;
        if !matches!(right.items(), [only] if only.is("*DEFERRED*")) {
            return self.assign(destinations, right, span, out);
        }
        destinations.iter().try_for_each(|destination| match destination {
            Destination::Fresh(fresh) => self.defer(fresh),
            _ => reject!(Companion, span, "only the declaration of a run-time variable can be deferred"),
        })
    }

    fn destination(&mut self, item: &Item, out: &mut Vec<Stmt>) -> Eval<Destination> {
        let Written { form, allocation } = self.written(item)?;
        let mut fresh = match form {
            Form::Declaration(Type::Const, name) if allocation.is_none() => {
                self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                return Ok(Destination::Const(name));
            }
            Form::Next(name) if allocation.is_none() && self.is_own_constant(&name) => {
                return Ok(Destination::Const(name));
            }
            Form::Declaration(ty, name) => self.declare(&ty, &name)?,
            Form::Next(name) => self.renew(&name)?,
            Form::Reference(item) => return self.analyse(item).and_then(|node| self.place(&node)),
        };
        if allocation.is_some() {
            self.allocate(&mut fresh, allocation, out)?;
        }
        Ok(Destination::Fresh(fresh))
    }

    fn is_own_constant(&self, name: &Name) -> bool {
        let binding = self.scope.find(Space::Value, &name.text);
        binding.is_some_and(|binding| {
            matches!(binding.meaning, Meaning::Const(_)) && self.scope.is_local(binding)
        })
    }

    fn place(&self, node: &Node) -> Eval<Destination> {
        let Some(reference) = node.reference() else {
            reject!(Access, node.span, "this is not a location, and cannot be written");
        };
        self.check_writable(reference)?;
        Ok(Destination::Place(reference.clone()))
    }

    /// Where the new value of an operand goes: to `next` of a constant variable, or else back into it.
    fn renewal(&mut self, node: &Node) -> Eval<Destination> {
        match node.reference().and_then(|reference| reference.renewable.as_ref()) {
            Some(name) => self.renew(name).map(Destination::Fresh),
            None => self.place(node),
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
        let destination = match Name::basic(operand, left.span) {
            Ok(name) if self.is_own_constant(&name) => Destination::Const(name),
            Ok(name) if renewed.is_some() => Destination::Fresh(self.renew(&name)?),
            _ => self.renewal(&old)?,
        };
        let call = Call::infix(false, vec![old], operator.into(), vec![self.analyse(right)?]);
        let value = self.call(call, hidden(span))?;
        self.assign_nodes(vec![destination], &[value], out)
    }

    fn target_type(&self, destination: &Destination) -> Type {
        match destination {
            Destination::Const(_) => Type::Const,
            Destination::Place(reference) => reference.ty.clone(),
            Destination::Fresh(fresh) => {
                self.location(fresh).map_or_else(|| self.type_of(fresh.variable).clone(), |it| it.ty)
            }
        }
    }

    /// The target of an allocated variable.
    fn location(&self, fresh: &Fresh) -> Option<Reference> {
        let to = self.type_of(fresh.variable).pointer().filter(|_| fresh.allocated)?;
        Some(Reference::target(self.read(fresh.variable, fresh.name.span), to, Access::Init))
    }

    fn assign(
        &mut self,
        mut destinations: Vec<Destination>,
        right: &Item,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let targets: Vec<Type> =
            destinations.iter().map(|destination| self.target_type(destination)).collect();
        let mut call = Vec::new();
        let returned = match right.items() {
            [word, rest @ ..]
                if word.is("call") && rest.first().is_some_and(|next| next.text().is_some()) =>
            {
                self.call_expression(rest, &targets, right.span, &mut call)?
            }
            _ => {
                let nodes = listed(right).iter().map(|item| self.analyse(item)).collect::<Eval<Vec<_>>>()?;
                match &nodes[..] {
                    [only] if let Kind::Call(it) = &only.kind => {
                        self.call_for(it, &targets, only.span, &mut call)?
                    }
                    [only] if targets.is_empty() && only.constant().is_some() => return Ok(()),
                    _ if nodes.len() == targets.len() => return self.assign_nodes(destinations, &nodes, out),
                    [_] if right.items()[0].text().and_then(Rounding::named).is_some() => {
                        return Err(unsupported(span, "the remainder of a constant", "17.2"));
                    }
                    _ => {
                        reject!(Arity, span, "there are {} results and {} values", targets.len(), nodes.len())
                    }
                }
            }
        };
        let Returned { mut values, renewed } = returned;
        for (argument, value) in renewed {
            let destination = self.renewal(&argument)?;
            if !value.ty.passes_as(&self.target_type(&destination)) {
                reject!(TargetType, argument.span, "the `next` result is `{}`, which this is not", value.ty);
            }
            destinations.push(destination);
            values.push(value);
        }
        self.store(destinations, call, values, out)
    }

    fn assign_nodes(
        &mut self,
        destinations: Vec<Destination>,
        nodes: &[std::rc::Rc<Node>],
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let (mut values, mut run_time, mut constants) = (Vec::new(), Vec::new(), Vec::new());
        for (destination, node) in destinations.into_iter().zip(nodes) {
            match (destination, node.constant()) {
                (Destination::Const(name), Some(value)) => constants.push((name, value.clone())),
                (Destination::Const(name), None) => {
                    reject!(Constant, node.span, "the value of `{name}` must be a constant")
                }
                (destination, _) => {
                    values.push(self.emit(node, &self.target_type(&destination))?);
                    run_time.push(destination);
                }
            }
        }
        for (name, value) in constants {
            self.scope.bind(Space::Value, name.text, name.span, Meaning::Const(value));
        }
        self.store(run_time, Vec::new(), values, out)
    }

    /// Finds the locations, runs `call`, computes the values, and only then stores them.
    fn store(
        &mut self,
        destinations: Vec<Destination>,
        call: Vec<Stmt>,
        values: Vec<Expr>,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let several = values.len() > 1;
        let mut places = Vec::new();
        for (destination, value) in destinations.iter().zip(&values) {
            let place = match destination {
                Destination::Fresh(fresh) if let Some(target) = self.location(fresh) => {
                    self.check_writable(&target).map(|()| target.at)?
                }
                Destination::Fresh(fresh) => At::Variable(fresh.variable),
                Destination::Place(reference) => reference.at.clone(),
                Destination::Const(name) => {
                    reject!(Constant, name.span, "the value of `{name}` must be a constant")
                }
            };
            places.push(match place {
                At::Target(pointer) => {
                    check_subfield(&pointer, value)?;
                    At::Target(if several || !call.is_empty() { self.pin(pointer, out) } else { pointer })
                }
                other => other,
            });
        }
        out.extend(call);
        let values: Vec<Expr> =
            values.into_iter().map(|value| if several { self.pin(value, out) } else { value }).collect();
        for (place, value) in places.into_iter().zip(values) {
            out.push(match place {
                At::Variable(variable) => set(variable, value),
                At::Target(pointer) | At::Value(pointer) => {
                    Stmt { span: pointer.span, kind: StmtKind::Store { pointer, value } }
                }
            });
        }
        let fresh = destinations
            .iter()
            .filter_map(|it| if let Destination::Fresh(fresh) = it { Some(fresh) } else { None });
        self.settle_all(&fresh.collect::<Vec<&Fresh>>())
    }

    /// Gives the variables of one statement their names, which must differ.
    pub(super) fn settle_all(&mut self, variables: &[&Fresh]) -> Eval<()> {
        let mut names = rustc_hash::FxHashSet::default();
        if let Some(again) = variables.iter().find(|fresh| !names.insert(&fresh.name.text)) {
            reject!(Hiding, again.name.span, "the statement declares `{}` twice", again.name);
        }
        variables.iter().try_for_each(|fresh| self.settle(fresh, State::Constant))
    }
}

fn is_null(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Allocate { arena: Arena::Null, .. })
}

/// A constant must fit the integer subfield that it is stored in (10.1.3).
fn check_subfield(pointer: &Expr, value: &Expr) -> Eval<()> {
    let (ExprKind::Member(member), ExprKind::Constant(constant)) = (&pointer.kind, &value.kind) else {
        return Ok(());
    };
    let unused = 128 - member.width.clamp(1, 128) as u32;
    let fits = match value.ty.scalar() {
        Some(Scalar::Int(_)) => constant.signed() << unused >> unused == constant.signed(),
        Some(Scalar::Uns(_)) => constant.bits().leading_zeros() >= unused,
        _ => true,
    };
    if !fits {
        reject!(ConstantRange, value.span, "this constant does not fit in {} bits", member.width);
    }
    Ok(())
}
