//! Run-time reference expressions (6.3.1).

use bigstep_kernel::{Eval, Span};

use super::analyse::{Kind, Node};
use super::layout::Field;
use super::library::compile_time_section;
use super::names::{Name, is_member, name_length};
use super::scope::{Declared, Meaning, Space, State};
use super::{Elaborator, converted, retyped};
use crate::readings::InitRead;
use crate::syntax::{Bracket, Const, Item, extent};
use crate::tree::{Bound, Expr, ExprKind, Index, Member, VarId};
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};
use crate::{Rule, unsupported};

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
}

impl Reference {
    pub(super) fn value(value: Expr) -> Reference {
        Reference::new(value.span, value.ty.clone(), Access::Co, At::Value(value))
    }

    fn new(span: Span, ty: Type, access: Access, at: At) -> Reference {
        Reference { span, at, ty, access, target_access: None, renewable: None }
    }

    /// The target of a pointer. Pointers held there take its lifetime if they have none (rule L6).
    pub(super) fn target(pointer: Expr, to: &Pointer, access: Access) -> Reference {
        let ty = match to.target.pointer() {
            Some(held) if held.lifetime == Lifetime::Undeclared => {
                Pointer { lifetime: to.lifetime, ..held.clone() }.into()
            }
            _ => to.target.clone(),
        };
        Reference::new(pointer.span, ty, access, At::Target(pointer))
    }

    /// Whether this is the target of a vector pointer, which has to be indexed.
    fn is_vector(&self) -> bool {
        matches!(&self.at, At::Target(pointer) if pointer.ty.pointer().is_some_and(|it| it.kind.is_vector()))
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
        if dereferenced { Reference::target(pointer, &to, to.access) } else { Reference::value(pointer) }
    }
}

impl Elaborator<'_> {
    /// Analyses a primary that is a name and any offsets.
    pub(super) fn reference(&mut self, items: &[Item], span: Span) -> Eval<Kind> {
        let after_next =
            items.len() > 1 && items[0].is("next") && items[1].text().is_some() && !is_member(&items[1]);
        let items = &items[usize::from(after_next)..];
        let (root, mut rest) = items.split_at(name_length(items));
        let name = Name::basic(root, span)?;
        let (declared, renewable) = if after_next {
            (self.next_root(&name)?, None)
        } else {
            self.check_run_time(&name, root)?;
            let binding = self.scope.value(&name.text, name.span)?;
            match binding.meaning {
                Meaning::Variable(declared) => {
                    let whole =
                        declared.state == State::Constant && declared.ats == name.ats && rest.is_empty();
                    (
                        Declared { variable: self.current(binding.number, declared), ..declared },
                        whole.then(|| name.clone()),
                    )
                }
                Meaning::Const(value) if name.ats == 0 && rest.is_empty() => return Ok(Kind::Const(value)),
                Meaning::Value(value) if name.ats == 0 && rest.is_empty() => {
                    return Ok(Kind::Reference(Reference::value(Expr { span, ..value })));
                }
                _ => reject!(Reference, span, "`{}` is not a pointer and has no members", name.text),
            }
        };
        let mut reference = self.root(declared, name.span);
        reference = self.drop_ats(reference, declared.ats, &name, &mut rest)?;
        while !rest.is_empty() {
            reference = self.offset_by(reference, &mut rest)?;
        }
        Ok(Kind::Reference(Reference { span, renewable, ..reference }))
    }

    fn check_run_time(&self, name: &Name, root: &[Item]) -> Eval<()> {
        if self.scope.find(Space::Value, &name.text).is_some() {
            return Ok(());
        }
        if self.scope.find(Space::Type, &name.text).is_some()
            || PointerKind::ALL.iter().any(|it| it.name() == &*name.text)
        {
            return Err(unsupported(extent(root, name.span), "type maps", "17.5"));
        }
        let qualified = name.text.starts_with("std ") || name.text.starts_with("com ");
        match compile_time_section(&name.text).filter(|_| qualified) {
            Some(section) => Err(unsupported(name.span, &format!("`{name}`"), section)),
            None => Ok(()),
        }
    }

    fn root(&mut self, Declared { variable, state, .. }: Declared, span: Span) -> Reference {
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
    fn drop_ats(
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

    fn dereference(&self, reference: Reference) -> Eval<Reference> {
        let Some(to) = reference.ty.pointer() else {
            reject!(Reference, reference.span, "a value of type `{}` is not a pointer", reference.ty);
        };
        Ok(Reference::target(self.load(&reference)?, to, reference.target_access.unwrap_or(to.access)))
    }

    fn base(&self, reference: Reference) -> Eval<Base> {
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
    fn offset_by(&mut self, reference: Reference, rest: &mut &[Item]) -> Eval<Reference> {
        let first = &rest[0];
        let square = first.bracket() == Some(Bracket::Square);
        if !square && !is_member(first) {
            reject!(Reference, first.span, "an operator, with a space on each side, is missing before this");
        }
        let (offset, after) = rest.split_at(if square || first.is(".*") { 1 } else { name_length(rest) });
        let span = reference.span.to(extent(offset, first.span));
        *rest = after;
        if first.is(".*") {
            return Ok(Reference { span, ..self.dereference(reference)? });
        }
        let base = self.base(reference)?;
        let name = match first.parts() {
            _ if is_member(first) => Name::label(offset, span, 1)?,
            [index] if square => {
                let node = self.analyse(index)?;
                let Some(Const::String(text)) = node.constant() else {
                    return self.element(base, &node, span);
                };
                let bare = text.trim_start_matches('@');
                Name { text: bare.into(), ats: text.len() - bare.len(), span: first.span }
            }
            _ => reject!(Reference, first.span, "a member's name or a single index is expected here"),
        };
        match &*name.text {
            ".load" | ".store" | ".point" => Err(unsupported(span, "reference functions", "10.2")),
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
        self.check_sized(&base.to.target, span)?;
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
                match self.definitions[*index].fields.get(&name.text) {
                    Some(field) => Ok(field.clone()),
                    None => reject!(Reference, name.span, "`{ty}` has no member `{name}`"),
                }
            }
            _ => reject!(Reference, name.span, "no member is reached through `{}`", base.pointer.ty),
        }
    }

    /// Refuses a use of a value whose size is not known until load time.
    pub(super) fn check_sized(&self, ty: &Type, span: Span) -> Eval<()> {
        if self.is_complete(ty) {
            Ok(())
        } else {
            Err(unsupported(span, "a value of a type not yet defined", "10.1.1"))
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
        self.check_sized(&reference.ty, reference.span)
    }

    pub(super) fn load(&self, reference: &Reference) -> Eval<Expr> {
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
