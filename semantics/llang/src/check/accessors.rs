//! How a reference expression finds and calls reference functions (6.3.1, 10.2, 10.4.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};

use super::functions::Declaration;
use super::matching::Candidate;
use super::names::{Name, is_member, name_length};
use super::node::{Kind, Node};
use super::patterns::Fillings;
use super::prototype::{Prototype, Role};
use super::reference::{At, Reference, Usage};
use super::scope::{Binding, Meaning};
use super::terms::Arranged;
use super::{Elaborator, constants::Slot};
use crate::Rule;
use crate::readings::{BuiltinPoint, LoadBase};
use crate::syntax::{Bracket, Item, extent};
use crate::types::{Access, Type};

/// The most `..point` functions that one step of a reference goes through.
const CHAIN: usize = 64;

/// A member's name, an index list, or the one and then the other.
pub(super) struct Offset<'i> {
    pub(super) member: Option<Name>,
    indices: Option<&'i [Item]>,
    /// How many items the member takes, or the list if there is no member.
    pub(super) length: usize,
    pub(super) span: Span,
}

/// The name under which the functions for an offset are found.
pub(super) fn offset_key(member: Option<&str>) -> Rc<str> {
    member.map_or("[ ]".into(), |member| format!(".{member}").into())
}

impl Candidate {
    /// A store function's call, with the value to store.
    pub(super) fn storing(&self, value: Rc<Node>) -> Candidate {
        let mut call = self.clone();
        if let Some((_, last)) = call.arguments.last_mut() {
            *last = Some(value);
        }
        call
    }
}

impl Prototype {
    fn serves(&self, usage: Usage) -> bool {
        self.role != if usage == Usage::Storing { Role::Load } else { Role::Store }
    }

    fn indices(&self) -> usize {
        self.parameters.len() - 1 - usize::from(self.role == Role::Store)
    }

    /// Of two functions for one name, one must load and the other store.
    pub(super) fn clashes_with(&self, other: &Prototype) -> bool {
        !matches!((self.role, other.role), (Role::Load, Role::Store) | (Role::Store, Role::Load))
    }
}

impl Elaborator<'_> {
    /// The root of a reference that is the name of a function variable.
    pub(super) fn function_variable(
        &mut self,
        all: &[Rc<Declaration>],
        number: usize,
        usage: Usage,
        name: &Name,
    ) -> Eval<Kind> {
        let arranged = |it: &Rc<Declaration>| Arranged {
            declaration: it.clone(),
            number,
            given: vec![None; it.prototype.parameters.len()],
        };
        let serving = all.iter().find(|it| it.prototype.serves(usage));
        match serving.and_then(|it| Candidate::filled(arranged(it), Fillings::default())) {
            Some(candidate) => self.reference_call(candidate, false, name.span),
            None if usage == Usage::Storing => {
                reject!(ReferenceFunction, name.span, "`{name}` has no store function")
            }
            None => reject!(ReferenceFunction, name.span, "`{name}` has no load function"),
        }
    }

    /// The offset that `rest` begins with.
    pub(super) fn offset<'i>(&self, rest: &'i [Item]) -> Eval<Offset<'i>> {
        let list =
            |at: usize| rest.get(at).filter(|it| it.bracket() == Some(Bracket::Square)).map(Item::parts);
        if !is_member(&rest[0]) {
            if list(0).is_none() {
                reject!(
                    Reference,
                    rest[0].span,
                    "an operator, with a space on each side, is missing before this"
                );
            }
            return Ok(Offset { member: None, indices: list(0), length: 1, span: rest[0].span });
        }
        let length = name_length(rest);
        let span = extent(&rest[..length], rest[0].span);
        Ok(Offset {
            member: Some(self.member_name(&rest[..length], span)?),
            indices: list(length),
            length,
            span,
        })
    }

    /// The search of 10.4.1 for one form of an offset. The base must have just the declared type.
    fn search_offset(
        &self,
        base: &Rc<Node>,
        key: &Rc<str>,
        indices: usize,
        usage: Usage,
    ) -> Eval<Option<Candidate>> {
        let matched = |binding: &Binding| {
            let Meaning::Function(declaration) = &binding.meaning else { return None };
            let (prototype, mut fillings) = (&declaration.prototype, Fillings::default());
            let is_offset = matches!(prototype.role, Role::Load | Role::Store | Role::Point);
            (is_offset && prototype.serves(usage) && prototype.indices() == indices).then_some(())?;
            prototype.parameters[0].ty.assign(base.own_type()?, &mut fillings, 0)?;
            let mut given = vec![None; prototype.parameters.len()];
            given[0] = Some(base.clone());
            let arranged = Arranged { declaration: declaration.clone(), number: binding.number, given };
            Candidate::filled(arranged, fillings).filter(|it| Some(&it.arguments[0].0) == base.own_type())
        };
        let mut found: Vec<Candidate> =
            self.overloads(key, base.own_type()).into_iter().filter_map(matched).collect();
        let fewest = found.iter().map(|it| it.fillings.0.len()).min();
        found.retain(|it| Some(it.fillings.0.len()) == fewest);
        if found.len() > 1 {
            reject!(Ambiguous, base.span, "{} reference functions match `{key}` equally well", found.len());
        }
        Ok(found.pop())
    }

    /// The function for an offset with its indices, or else for its member alone. Takes that from `rest`.
    fn find_offset(
        &mut self,
        base: &Rc<Node>,
        offset: &Offset<'_>,
        rest: &mut &[Item],
        usage: Usage,
    ) -> Eval<Option<Candidate>> {
        let key = offset_key(offset.member.as_ref().map(|name| &*name.text));
        let named = usize::from(offset.member.is_some());
        let indexed = offset.indices.filter(|it| !it.is_empty()).map(|it| (it, offset.length + named));
        for (indices, length) in indexed.into_iter().chain((named == 1).then_some((&[][..], offset.length))) {
            let usage = if length == rest.len() { usage } else { Usage::Loading };
            if let Some(mut candidate) = self.search_offset(base, &key, indices.len(), usage)? {
                for (at, index) in indices.iter().enumerate() {
                    candidate.arguments[at + 1].1 = Some(self.analyse(index)?);
                }
                *rest = &rest[length..];
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// What an offset gives if a function takes `base` itself, and not a pointer to it.
    pub(super) fn offset_function(
        &mut self,
        base: &Rc<Node>,
        offset: &Offset<'_>,
        rest: &mut &[Item],
        usage: Usage,
    ) -> Eval<Option<Kind>> {
        let found = self.find_offset(base, offset, rest, usage)?;
        found.map(|it| self.offset_call(it, base.reference().is_some(), offset, base.span, rest)).transpose()
    }

    fn offset_call(
        &mut self,
        candidate: Candidate,
        dereferenced: bool,
        offset: &Offset<'_>,
        base: Span,
        rest: &mut &[Item],
    ) -> Eval<Kind> {
        let (span, prototype) = (base.to(offset.span), candidate.prototype());
        let (role, ats) = prototype.map_or((Role::Point, 0), |it| (it.role, it.ats));
        if dereferenced && role != Role::Point {
            let problem = "a load or store function applies to a pointer, not to a variable or target";
            self.require(LoadBase::Accept, Rule::ReferenceFunction, span, problem)?;
        }
        match (self.reference_call(candidate, dereferenced, span)?, &offset.member) {
            (Kind::Reference(reference), Some(name)) => {
                self.drop_ats(reference, ats, name, rest).map(Kind::Reference)
            }
            (kind, _) => Ok(kind),
        }
    }

    /// A point function or a compile-time load is called now. Any other is the reference's call part.
    fn reference_call(&mut self, candidate: Candidate, dereferenced: bool, span: Span) -> Eval<Kind> {
        let role = candidate.prototype().map_or(Role::Point, |it| it.role);
        let stored = candidate.arguments.last().map(|(ty, _)| ty);
        let ty = candidate.results.first().or(stored).cloned().unwrap_or(Type::Const);
        Ok(match (role, ty) {
            (Role::Load, Type::Const) => Node::results(span, self.execute(&candidate, span)?).kind.clone(),
            (Role::Store, Type::Const) => Kind::Slot(Slot::Function(Rc::new(candidate))),
            (Role::Point, ty) => {
                let pointer = Reference::value(self.invoke_value(&candidate, &ty, span)?);
                Kind::Reference(if dereferenced { self.dereference(pointer)? } else { pointer })
            }
            (_, ty) => {
                let access = if role == Role::Store { Access::WriteOnly } else { Access::Ro };
                Kind::Reference(Reference::new(span, ty, access, At::Call(Rc::new(candidate))))
            }
        })
    }

    /// Cases 1 to 3 of 6.3.1, and then the built-in ones.
    pub(super) fn run_time_offset(
        &mut self,
        reference: Reference,
        rest: &mut &[Item],
        usage: Usage,
    ) -> Eval<Kind> {
        let is_star = rest[0].is(".*");
        if !self.declared.reference_functions()
            || is_star && self.overloads(&offset_key(Some("*")), None).is_empty()
        {
            return self.offset_by(reference, rest).map(Kind::Reference);
        }
        let (offset, mut reference) = (self.offset(rest)?, self.loaded(reference)?);
        let span = reference.span;
        for _ in 0..CHAIN {
            let part = self.pointer_part(&reference)?;
            if let Some((pointer, dereferenced)) = &part
                && let Some(candidate) = self.find_offset(pointer, &offset, rest, usage)?
            {
                return self.offset_call(candidate, *dereferenced, &offset, span, rest);
            }
            let value = Node::new(span, Kind::Reference(reference.clone()));
            if reference.ty.pointee().is_none()
                && !reference.is_vector()
                && let Some(kind) = self.offset_function(&value, &offset, rest, usage)?
            {
                return Ok(kind);
            }
            let pointed = part.filter(|(pointer, _)| !is_star && !self.has_builtin_offset(pointer, &offset));
            match pointed
                .map(|(pointer, dereferenced)| self.point(&pointer, dereferenced))
                .transpose()?
                .flatten()
            {
                Some(next) => reference = next,
                None => return self.offset_by(reference, rest).map(Kind::Reference),
            }
        }
        Err(endless(span))
    }

    fn has_builtin_offset(&self, pointer: &Node, offset: &Offset<'_>) -> bool {
        pointer.own_type().and_then(Type::pointer).is_some_and(|to| match (&offset.member, &to.target) {
            _ if to.kind.is_vector() => true,
            (Some(name), Type::Record(index, _)) => self.has_member(*index, &name.text),
            _ => false,
        })
    }

    /// Case 2: the reference that a pointer's `..point` function leads to, if it has one.
    fn point(&mut self, pointer: &Rc<Node>, dereferenced: bool) -> Eval<Option<Reference>> {
        let found = self.search_offset(pointer, &offset_key(Some(".point")), 0, Usage::Loading)?;
        let Some(candidate) = found.filter(|it| it.prototype().is_some_and(|it| it.role == Role::Point))
        else {
            return Ok(None);
        };
        if pointer.own_type().and_then(Type::pointer).is_some() {
            let problem = "`..point` is called by itself only for a pointer type of the program's own";
            self.require(BuiltinPoint::Accept, Rule::Reference, pointer.span, problem)?;
        }
        Ok(Node::new(pointer.span, self.reference_call(candidate, dereferenced, pointer.span)?)
            .reference()
            .cloned())
    }

    /// The target of a user's pointer is reached by `..point`, or else by `..load` or `..store` (10.2).
    pub(super) fn grounded(&mut self, mut reference: Reference, usage: Usage) -> Eval<Reference> {
        let span = reference.span;
        for _ in 0..CHAIN {
            let Some(pointer) = reference.user_pointer().map(Node::value) else { return Ok(reference) };
            if let Some(next) = self.point(&pointer, true)? {
                reference = next;
                continue;
            }
            let member = if usage == Usage::Storing { ".store" } else { ".load" };
            let found = self.search_offset(&pointer, &offset_key(Some(member)), 0, usage)?;
            let Some(Kind::Reference(next)) =
                found.map(|it| self.reference_call(it, true, span)).transpose()?
            else {
                let ty = pointer.own_type().unwrap_or(&Type::Const);
                reject!(Reference, span, "`{ty}` has neither a `..point` nor a `.{member}` function");
            };
            reference = next;
        }
        Err(endless(span))
    }
}

fn endless(span: Span) -> Stop {
    Stop::limit(span, format!("this reference goes through more than {CHAIN} `..point` functions"))
}
