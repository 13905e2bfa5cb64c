//! Run-time reference expressions (6.3.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::Constant;

use super::accessors::Offset;
use super::constants::Slot;
use super::layout::Field;
use super::matching::Candidate;
use super::names::{Name, is_member, name_length};
use super::node::{Kind, Node};
use super::scope::{Binding, Declared, Meaning, Space, State};
use super::{Elaborator, constant, converted, retyped, sequence};
use crate::Rule;
use crate::readings::{InitRead, LabelMember};
use crate::syntax::{Bracket, Item};
use crate::tree::{Bound, Expr, ExprKind, Index, Member, VarId};
use crate::types::{Access, Level, Lifetime, Pointer, PointerKind, Scalar, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Loading,
    Storing,
}

#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub(super) span: Span,
    pub(super) at: At,
    /// The type of the value that is loaded or stored.
    pub(super) ty: Type,
    pub(super) access: Access,
    /// The access to a pointer variable's target, while that is not the declared one.
    target_access: Option<Access>,
    /// The name, if this is a whole variable for which `next` is legal.
    pub(super) renewable: Option<Name>,
}

#[derive(Clone, Debug)]
pub(super) enum At {
    Variable(VarId),
    /// The target of a pointer: the dereference flag is set.
    Target(Expr),
    /// No location: the dereference flag is clear.
    Value(Expr),
    /// A load or store function, with its base and indices: the call part.
    Call(Rc<Candidate>),
}

impl Reference {
    pub(super) fn value(value: Expr) -> Reference {
        Reference::new(value.span, value.ty.clone(), Access::Co, At::Value(value))
    }

    pub(super) fn new(span: Span, ty: Type, access: Access, at: At) -> Reference {
        Reference { span, at, ty, access, target_access: None, renewable: None }
    }

    /// The target of a pointer. Pointers held there take its lifetime if they have none (rule L6).
    pub(super) fn target(pointer: Expr, to: &Level, access: Access) -> Reference {
        let ty = match to.target.level() {
            Some(held) if held.lifetime == Lifetime::Undeclared => {
                Level { lifetime: to.lifetime, ..held }.into()
            }
            _ => to.target.clone(),
        };
        Reference::new(pointer.span, ty, access, At::Target(pointer))
    }

    /// Whether this is the target of a vector pointer, which has to be indexed.
    pub(super) fn is_vector(&self) -> bool {
        matches!(&self.at, At::Target(pointer) if pointer.ty.pointer().is_some_and(|it| it.kind.is_vector()))
    }

    /// The pointer, if this is the target of one whose type is the program's own.
    pub(super) fn user_pointer(&self) -> Option<Expr> {
        let At::Target(pointer @ Expr { ty: Type::Handle(level), .. }) = &self.at else { return None };
        Some(retyped(pointer.clone(), Level { access: self.access, ..(**level).clone() }.into()))
    }

    /// Whether this is a field pointer to whole bytes that are as wide as their type.
    pub(super) fn is_whole_bytes(&self, size: impl Fn(&Type) -> u64) -> bool {
        let At::Value(Expr { kind: ExprKind::Member(member), ty: Type::Pointer(pointer), .. }) = &self.at
        else {
            return false;
        };
        let mut steps = member.indices.iter().map(|index| index.stride).chain([member.offset]);
        pointer.kind == PointerKind::Fp
            && member.width == size(&pointer.target)
            && steps.all(|it| it % 8 == 0)
    }
}

/// What an offset applies to.
struct Base {
    pointer: Expr,
    to: Pointer,
    dereferenced: bool,
}

impl Base {
    /// The reference that an offset leads to, by a pointer of type `to`.
    fn moved(to: Pointer, dereferenced: bool, kind: ExprKind, span: Span) -> Reference {
        let pointer = Expr { span, ty: to.clone().into(), kind };
        match pointer.ty.level().filter(|_| dereferenced) {
            Some(level) => Reference::target(pointer, &level, to.access),
            None => Reference::value(pointer),
        }
    }
}

impl Elaborator<'_> {
    /// Analyses a primary that is a name and any offsets.
    pub(super) fn reference(&mut self, items: &[Item], span: Span, usage: Usage) -> Eval<Kind> {
        let after_next =
            items.len() > 1 && items[0].is("next") && items[1].text().is_some() && !is_member(&items[1]);
        let items = &items[usize::from(after_next)..];
        let (root, mut rest) = items.split_at(name_length(items));
        let (name, beyond) = self.used_name(root, span)?;
        let whole = rest.is_empty() && beyond == 0;
        let (mut kind, ats) = match self.scope.find(Space::Value, &name.text).is_some() {
            false if !after_next && let Some(map) = self.type_constant(&name)? => (Kind::Const(map), 0),
            _ if after_next => self.next_root(&name)?,
            _ => self.named_root(&name, if whole { usage } else { Usage::Loading }, whole)?,
        };
        match kind {
            Kind::Reference(it) => {
                kind = Kind::Reference(self.drop_ats(it, ats + beyond, &name, &mut rest)?)
            }
            _ if name.ats > 0 => reject!(Reference, span, "`{}` is not a pointer", name.text),
            _ => {}
        }
        while !rest.is_empty() {
            self.spend(1, span)?;
            kind = match kind {
                Kind::Reference(reference) => self.run_time_offset(reference, &mut rest, usage)?,
                Kind::Const(map) => self.constant_offset(map, &mut rest, usage, name.span)?,
                _ => reject!(Reference, span, "this has no members"),
            };
        }
        let Kind::Reference(mut reference) = kind else { return Ok(kind) };
        if let At::Value(value) = &mut reference.at
            && whole
        {
            value.span = span;
        }
        Ok(Kind::Reference(Reference { span, ..self.grounded(reference, usage)? }))
    }

    /// What a variable's name stands for, and how many `@`s it was declared with. `whole` says that nothing follows.
    fn named_root(&mut self, name: &Name, usage: Usage, whole: bool) -> Eval<(Kind, usize)> {
        let Binding { number, meaning, .. } = self.scope.value(&name.text, name.span)?;
        let kind = match meaning {
            Meaning::Variable(declared) => {
                let renewable = whole && declared.state == State::Constant && declared.ats == name.ats;
                let current = Declared { variable: self.current(number, declared), ..declared };
                let root =
                    Reference { renewable: renewable.then(|| name.clone()), ..self.root(current, name.span) };
                return Ok((Kind::Reference(root), declared.ats));
            }
            Meaning::Functions(all) => {
                let ats = all[0].prototype.ats;
                let usage = if name.ats == ats { usage } else { Usage::Loading };
                return Ok((self.function_variable(&all, number, usage, name)?, ats));
            }
            Meaning::Value(value) => Kind::Reference(Reference::value(Expr { span: name.span, ..value })),
            Meaning::Const(value) => Kind::Const(self.current_constant(number, value)),
            Meaning::Unfinished(variable) if usage == Usage::Storing => Kind::Slot(Slot::Variable(variable)),
            Meaning::Unfinished(variable) => Kind::Const(self.read_unfinished(&variable, name.span)?),
            Meaning::Builtin => Kind::Const(self.builtin_variable(name)?),
            _ => reject!(
                SpecialFunction,
                name.span,
                "`{name}` is a run-time argument, whose value is not known here"
            ),
        };
        Ok((kind, 0))
    }

    pub(super) fn root(&mut self, Declared { variable, state, .. }: Declared, span: Span) -> Reference {
        self.program.watches_flags |= variable == VarId::FLAGS;
        let (access, target_access) = match state {
            State::Constant => (Access::Co, None),
            State::Init { allocated: false } => (Access::Init, None),
            State::Init { allocated: true } => (Access::Co, Some(Access::Init)),
            State::Deferred { allocated } => (Access::Ro, allocated.then_some(Access::Ro)),
            State::Register => (Access::ReadWrite, None),
        };
        Reference {
            target_access,
            ..Reference::new(span, self.type_of(variable).clone(), access, At::Variable(variable))
        }
    }

    /// Dereferences once for each `@` that a name leaves out. An index applies to a vector on the way.
    pub(super) fn drop_ats(
        &mut self,
        mut reference: Reference,
        declared: usize,
        name: &Name,
        rest: &mut &[Item],
    ) -> Eval<Reference> {
        if name.ats > declared {
            reject!(Name, name.span, "`{name}` has more `@`s than its declaration");
        }
        for _ in name.ats..declared {
            if reference.is_vector()
                && rest.first().is_some_and(|next| next.bracket() == Some(Bracket::Square))
            {
                reference = self.offset_by(reference, rest)?;
            }
            reference = self.dereference(reference)?;
        }
        Ok(reference)
    }

    pub(super) fn dereference(&mut self, reference: Reference) -> Eval<Reference> {
        let Some(to) = reference.ty.level() else {
            reject!(Reference, reference.span, "a value of type `{}` is not a pointer", reference.ty);
        };
        Ok(Reference::target(self.load(&reference)?, &to, reference.target_access.unwrap_or(to.access)))
    }

    /// A reference without a call part. The members of a loaded record are those of a copy (10.2).
    pub(super) fn loaded(&mut self, reference: Reference) -> Eval<Reference> {
        if !matches!(reference.at, At::Call(_)) {
            return Ok(reference);
        }
        let (value, span, mut before) = (self.load(&reference)?, reference.span, Vec::new());
        if !matches!(value.ty, Type::Record(..)) {
            return Ok(Reference::value(value));
        }
        let copy = self.keep("copy", value, &mut before);
        let pointer =
            self.base(Reference::new(span, reference.ty.clone(), Access::Co, At::Variable(copy)))?.pointer;
        Ok(Reference::new(span, reference.ty, Access::Co, At::Target(sequence(before, pointer, span))))
    }

    /// The pointer that a reference function would be given, and whether the dereference flag is set.
    pub(super) fn pointer_part(&mut self, reference: &Reference) -> Eval<Option<(Rc<Node>, bool)>> {
        let holds_pointer = reference.ty.pointee().is_some() && !reference.is_vector();
        let (pointer, dereferenced) = match (&reference.at, &reference.ty) {
            _ if holds_pointer => (self.load(reference)?, false),
            _ if let Some(pointer) = reference.user_pointer() => (pointer, true),
            (At::Target(_), _) | (At::Variable(_), Type::Record(..)) => {
                let Base { pointer, to, .. } = self.base(reference.clone())?;
                (retyped(pointer, to.into()), true)
            }
            _ => return Ok(None),
        };
        Ok(Some((Node::value(pointer), dereferenced)))
    }

    fn base(&mut self, reference: Reference) -> Eval<Base> {
        let reference = self.grounded(reference, Usage::Loading).and_then(|it| self.loaded(it))?;
        let (pointer, dereferenced) = match &reference.at {
            At::Target(pointer) if reference.is_vector() || reference.ty.pointer().is_none() => {
                (pointer.clone(), true)
            }
            At::Variable(variable) if matches!(reference.ty, Type::Record(..)) => {
                let (kind, lifetime, target) = (PointerKind::Ap, Lifetime::Undeclared, reference.ty.clone());
                let to = Pointer { kind, access: reference.access, lifetime, target };
                (retyped(self.read(*variable, reference.span), to.into()), true)
            }
            _ => (self.load(&reference)?, false),
        };
        let Some(to) = pointer.ty.pointer().cloned() else {
            reject!(
                Reference,
                reference.span,
                "a value of type `{}` has no members or elements",
                reference.ty
            );
        };
        let access = if dereferenced { reference.access } else { to.access };
        Ok(Base { pointer, to: Pointer { access, ..to }, dereferenced })
    }

    /// Applies the offset that `rest` begins with.
    pub(super) fn offset_by(&mut self, reference: Reference, rest: &mut &[Item]) -> Eval<Reference> {
        let first = &rest[0];
        if first.is(".*") {
            *rest = &rest[1..];
            return Ok(Reference { span: reference.span.to(first.span), ..self.dereference(reference)? });
        }
        let Offset { member, length, span, .. } = self.offset(rest)?;
        let span = reference.span.to(span);
        *rest = &rest[length..];
        let base = self.base(reference)?;
        let name = match (member, first.parts()) {
            (Some(name), _) => name,
            (None, [index]) => {
                let node = self.analyse(index)?;
                let Some(Constant::String(text)) = node.constant() else {
                    return self.element(base, &node, span);
                };
                let bare = text.trim_start_matches('@');
                Name { text: bare.into(), ats: text.len() - bare.len(), module: None, span: first.span }
            }
            _ => reject!(Reference, first.span, "a member's name or a single index is expected here"),
        };
        match &*name.text {
            ".load" | ".store" if !base.dereferenced => {
                self.dereference(Reference::value(Expr { span, ..base.pointer }))
            }
            ".point" if base.to.kind == PointerKind::Ap => {
                let direct = ExprKind::Retype(Box::new(base.pointer));
                Ok(Base::moved(Pointer { kind: PointerKind::Dp, ..base.to }, base.dereferenced, direct, span))
            }
            label
                if let Type::Record(record, _) = base.to.target
                    && let Some(offset) = self.origin_named(record, label) =>
            {
                self.require(LabelMember::Accept, Rule::Reference, span, "a `*LABEL*` is not a member")?;
                Ok(Reference::value(constant(Scalar::Int(self.word()), offset.into(), span)))
            }
            "lower" | "upper" if base.to.kind.is_vector() && name.ats == 0 => {
                let bound = if &*name.text == "lower" { Bound::Lower } else { Bound::Upper };
                let wide = Expr {
                    span,
                    ty: Scalar::INT64.into(),
                    kind: ExprKind::Bound(bound, Box::new(base.pointer)),
                };
                Ok(Reference::value(converted(wide, Scalar::Int(self.word()))))
            }
            _ => self.member(base, &name, span, rest),
        }
    }

    fn element(&mut self, base: Base, index: &Node, span: Span) -> Eval<Reference> {
        if !base.to.kind.is_vector() {
            reject!(Reference, span, "only `av` and `fv` pointers are indexed, not `{}`", base.pointer.ty);
        }
        let kind = if base.to.kind.is_field() { PointerKind::Fp } else { PointerKind::Ap };
        let element =
            ExprKind::Element { vector: Box::new(base.pointer), index: Box::new(self.emit_int(index)?) };
        Ok(Base::moved(Pointer { kind, ..base.to }, base.dereferenced, element, span))
    }

    fn member(&mut self, base: Base, name: &Name, mut span: Span, rest: &mut &[Item]) -> Eval<Reference> {
        let field = self.field_of(&base, name)?;
        let mut indices = Vec::new();
        if let Some((list, after)) = rest.split_first()
            && list.bracket() == Some(Bracket::Square)
            && !field.dimensions.is_empty()
        {
            (span, *rest) = (span.to(list.span), after);
            if list.parts().len() != field.dimensions.len() {
                reject!(Reference, list.span, "`{name}` takes {} indices", field.dimensions.len());
            }
            for (index, &(count, stride)) in list.parts().iter().zip(&field.dimensions) {
                let node = self.analyse(index)?;
                indices.push(Index { value: self.emit_int(&node)?, count, stride });
            }
        }
        let (kind, length) = match (base.to.kind, field.aligned, &field.dimensions[indices.len()..]) {
            (kind, true, []) => (kind, 0),
            (PointerKind::Ap, false, []) => (PointerKind::Fp, 0),
            (PointerKind::Ap, true, &[(count, _)]) => (PointerKind::Av, count),
            (PointerKind::Ap, false, &[(count, stride)]) if stride == field.width => (PointerKind::Fv, count),
            _ => {
                reject!(Reference, span, "no pointer leads from `{}` to `{name}` as written", base.pointer.ty)
            }
        };
        let Some(access) = base.to.access.of_field(field.access) else {
            reject!(Access, span, "the qualifier of `{name}` conflicts with `{}`", base.to.access.name());
        };
        let to = Pointer { kind, access, lifetime: base.to.lifetime, target: field.ty };
        let member = Member { base: base.pointer, offset: field.offset, indices, width: field.width, length };
        let reference = Base::moved(to, base.dereferenced, ExprKind::Member(Box::new(member)), span);
        self.drop_ats(reference, field.ats, name, rest)
    }

    fn field_of(&self, base: &Base, name: &Name) -> Eval<Field> {
        match (base.to.kind, &base.to.target) {
            (PointerKind::Dp | PointerKind::Ap, Type::Record(index, ty)) => {
                match self.field_named(*index, name)? {
                    Some(field) => Ok(field),
                    None => reject!(Reference, name.span, "`{ty}` has no member `{name}`"),
                }
            }
            _ => reject!(Reference, name.span, "no member is reached through `{}`", base.pointer.ty),
        }
    }

    fn check_whole(&self, reference: &Reference) -> Eval<()> {
        if reference.is_vector() {
            reject!(
                Reference,
                reference.span,
                "a vector is read and written by element, so this needs an index"
            );
        }
        Ok(())
    }

    pub(super) fn load(&mut self, reference: &Reference) -> Eval<Expr> {
        if reference.user_pointer().is_some() {
            return self.grounded(reference.clone(), Usage::Loading).and_then(|it| self.load(&it));
        }
        let span = reference.span;
        self.check_whole(reference)?;
        match reference.access {
            Access::WriteOnly => reject!(Access, span, "this is `*WRITE-ONLY*`, and cannot be read"),
            Access::Init => {
                self.require(InitRead::Accept, Rule::Access, span, "this is read while it is `*INIT*`")?
            }
            _ => {}
        }
        Ok(match &reference.at {
            At::Variable(variable) => self.read(*variable, span),
            At::Value(value) => value.clone(),
            At::Call(function) => self.invoke_value(function, &reference.ty, span)?,
            At::Target(pointer) => {
                Expr { span, ty: reference.ty.clone(), kind: ExprKind::Load(Box::new(pointer.clone())) }
            }
        })
    }

    pub(super) fn check_writable(&self, reference: &Reference) -> Eval<()> {
        if !reference.access.is_writable() {
            reject!(Access, reference.span, "this is `{}`, and cannot be written", reference.access.name());
        }
        self.check_whole(reference)
    }
}
