//! The data in scope, and references to them and their parts.

use std::rc::Rc;

use bigstep_gamma::readings::{IndexType, Widest};
use bigstep_gamma::syntax::{Expr, ExprKind};
use bigstep_gen::{Number, Range, Slot};

use super::types::{Access, Member, Type};
use super::{Builder, Owner, World};

pub(super) struct Variable {
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It can be pointed to, so only its invariant is known.
    Shared,
    Tracked(Slot),
    /// Only the scaffolding writes it, if anything does.
    Fixed,
    Constant,
    /// It shares its name, so it is only read, and only where its type is required.
    Overloaded,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Read,
    Write,
    Update,
    Address,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) expr: Expr,
    pub(super) ty: Type,
    pub(super) slot: Option<Slot>,
    /// The position of the variable that it starts from.
    pub(super) root: usize,
}

/// The parts that can be used in some way and have a type that is wanted.
struct Search<'a> {
    usage: Use,
    wanted: &'a dyn Fn(&Type) -> bool,
    follows_pointers: bool,
}

impl Search<'_> {
    fn finds(&self, ty: &Type) -> bool {
        self.accepts(ty) || self.finds_inside(ty)
    }

    fn accepts(&self, ty: &Type) -> bool {
        !matches!(ty, Type::Out(_)) && (self.wanted)(ty)
    }

    fn finds_inside(&self, ty: &Type) -> bool {
        match ty {
            Type::Scalar(..) | Type::Code(_) => false,
            Type::Array(element, _) => self.finds(element),
            Type::Aggregate(aggregate) => aggregate.members.iter().any(|member| self.finds_member(member)),
            Type::Pointer(target) | Type::View(target, _) => self.follows_pointers && self.finds(target),
            Type::Out(target) => self.follows_pointers && self.usage == Use::Write && self.finds(target),
        }
    }

    fn finds_member(&self, member: &Member) -> bool {
        (member.access == Access::Full || member.access == Access::WriteOnly && self.usage == Use::Write)
            && self.finds(&member.ty)
    }
}

impl Builder {
    pub(super) fn declare(&mut self, name: &str, ty: Type, role: Role) {
        Rc::make_mut(&mut self.world.variables).push(Rc::new(Variable { name: name.to_owned(), ty, role }));
    }

    /// The role of a new scalar that starts as `fact`.
    pub(super) fn track(&mut self, invariant: Number, fact: Number) -> Role {
        let slot = self.world.facts.declare(invariant);
        self.world.facts.assume(slot, fact);
        Role::Tracked(slot)
    }

    pub(super) fn reference(&mut self, variable: &Variable) -> Expr {
        let name = Expr::name(&variable.name);
        if variable.role == Role::Overloaded { name.convert(self.spell(&variable.ty)) } else { name }
    }

    /// A part of one of the first `limit` variables. Its indices are expressions of less than `depth`.
    pub(super) fn place(
        &mut self,
        usage: Use,
        wanted: &dyn Fn(&Type) -> bool,
        limit: usize,
        depth: usize,
    ) -> Option<Place> {
        let writes = matches!(usage, Use::Write | Use::Update);
        let is_confined = writes && self.world.frame.owner == Owner::Pure;
        let search = Search { usage, wanted, follows_pointers: !is_confined };
        let first = if is_confined { self.world.frame.first_own } else { 0 };
        let World { variables, facts, .. } = &self.world;
        let suits = |position: usize| {
            let variable = &variables[first + position];
            let allows = match variable.role {
                Role::Shared => true,
                Role::Tracked(slot) if writes => facts.is_writable(slot),
                _ => usage == Use::Read,
            };
            allows && search.finds(&variable.ty)
        };
        // What was defined last, such as a parameter or a counter, has the least time left to be used.
        let root = first + self.dice.recent(variables.len().min(limit).saturating_sub(first), suits)?;
        self.descend(root, &search, depth)
    }

    /// A part of the variable at this position, which may be used in this way.
    pub(super) fn part_of(
        &mut self,
        root: usize,
        usage: Use,
        wanted: &dyn Fn(&Type) -> bool,
        depth: usize,
    ) -> Option<Place> {
        let search = Search { usage, wanted, follows_pointers: true };
        search.finds(&self.world.variables[root].ty).then(|| self.descend(root, &search, depth))?
    }

    fn descend(&mut self, root: usize, search: &Search<'_>, depth: usize) -> Option<Place> {
        let variable = self.world.variables[root].clone();
        let (mut expr, mut ty) = (self.reference(&variable), &variable.ty);
        while search.finds_inside(ty) && (!search.accepts(ty) || self.dice.flip()) {
            (expr, ty) = self.step(expr, ty, search, depth)?;
        }
        let slot = if let Role::Tracked(slot) = variable.role { Some(slot) } else { None };
        Some(Place { expr, ty: ty.clone(), slot, root })
    }

    fn step<'t>(
        &mut self,
        whole: Expr,
        ty: &'t Type,
        search: &Search<'_>,
        depth: usize,
    ) -> Option<(Expr, &'t Type)> {
        let (kind, part) = match ty {
            Type::Array(element, length) | Type::View(element, length) => {
                (ExprKind::Index(whole.into(), self.index(*length, depth).into()), &**element)
            }
            Type::Pointer(target) | Type::Out(target) => (ExprKind::Dereference(whole.into()), &**target),
            Type::Aggregate(aggregate) => {
                let member =
                    self.dice.among(aggregate.members.iter().filter(|member| search.finds_member(member)))?;
                let name = member.name.as_str().into();
                match whole.kind {
                    ExprKind::Dereference(pointer) if !self.dice.chance(20) => {
                        (ExprKind::PointedMember(pointer, name), &member.ty)
                    }
                    kind => (ExprKind::Member(Box::new(kind.into()), name), &member.ty),
                }
            }
            Type::Scalar(..) | Type::Code(_) => return None,
        };
        Some((kind.into(), part))
    }

    pub(super) fn index(&mut self, length: usize, depth: usize) -> Expr {
        let scalar = match self.config.has(IndexType::Any) {
            true => Some(self.some_fixed()),
            false => self.config.settles::<Widest>().then(|| self.nmax()),
        };
        let computed = scalar.filter(|_| depth > 0 && length > 1 && self.dice.chance(70));
        let computed = computed
            .and_then(|scalar| self.integer_within(scalar, Range::new(0, length as u64 - 1), depth - 1));
        computed.map(|(index, _)| index).unwrap_or_else(|| {
            let position = self.dice.below(length);
            self.count(position)
        })
    }

    /// What a read of a scalar place gives.
    pub(super) fn known(&mut self, place: &Place) -> Option<Number> {
        match (place.slot, &place.ty) {
            (Some(slot), _) => self.world.facts.read(slot),
            (None, Type::Scalar(_, invariant)) => Some(*invariant),
            _ => None,
        }
    }

    pub(super) fn store(&mut self, place: &Place, fact: Number) {
        self.world.recent.clear();
        if let Some(slot) = place.slot {
            self.world.facts.write(slot, fact);
        }
    }
}
