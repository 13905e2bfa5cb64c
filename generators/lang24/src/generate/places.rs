//! Lvalues: variables, and what selecting, indexing and dereferencing lead to from them.

use bigstep_gen::{Context, Range};
use bigstep_lang24::syntax::{Expr, ExprKind};

use super::known::{Num, Pointer, Targets, Val, Valued};
use super::objects::ObjectId;
use super::scopes::Variable;
use super::tree::{component, deref, index, paren};
use super::types::{Ty, window};
use super::values::Order;
use super::{Builder, Phrase};
use crate::census::written::Census;
use crate::features::Feature;

#[derive(Clone)]
pub(super) struct Place {
    pub(super) expr: Expr,
    pub(super) ty: Ty,
    /// It is one of these.
    pub(super) objects: Targets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
    Address,
}

impl Phrase for Place {
    fn count(&self, census: &mut Census) {
        self.expr.count(census);
    }
}

impl From<&Variable> for Place {
    fn from(variable: &Variable) -> Place {
        Place { expr: (*variable.expr).clone(), ty: variable.ty.clone(), objects: variable.objects }
    }
}

impl Builder {
    /// A place of a type, reached from some variable.
    pub(super) fn place(&mut self, ty: &Ty, access: Access, order: Order) -> Option<Place> {
        let suits = |builder: &Builder, variable: &Variable| match access {
            _ if variable.ty != *ty => variable.ty.reaches(ty),
            Access::Read => builder.is_set(&variable.objects),
            Access::Write => builder.is_assignable(variable),
            Access::Address => true,
        };
        for _ in 0..3 {
            let variable = self.some_variable(suits)?;
            if variable.ty == *ty && matches!(variable.expr.kind, ExprKind::Name(_)) {
                return Some(Place::from(&variable));
            }
            let found = self.attempt(order, |builder, order| {
                builder.descend(Place::from(&variable), ty, order).filter(|place| match access {
                    Access::Read => builder.is_set(&place.objects),
                    Access::Write => builder.storable(&place.objects).is_some(),
                    Access::Address => true,
                })
            });
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn is_assignable(&self, variable: &Variable) -> bool {
        !variable.is_counter
            && self.storable(&variable.objects).is_some()
            && (!variable.is_copy || self.has(Feature::ParameterAssignment))
    }

    pub(super) fn is_set(&self, objects: &Targets) -> bool {
        objects
            .objects()
            .iter()
            .all(|&id| self.object(id).slot.is_some_and(|slot| self.facts.get(slot).is_some()))
    }

    pub(super) fn read(&mut self, place: Place) -> Option<Val> {
        Some(Valued::new(place.expr, self.load(&place.objects)?))
    }

    pub(super) fn descend(&mut self, mut place: Place, wanted: &Ty, order: Order) -> Option<Place> {
        while place.ty != *wanted {
            place = match place.ty.clone() {
                Ty::Array(length, _) => {
                    let position = self.position(length, order)?;
                    self.element(place, position)?
                }
                Ty::Struct(members) | Ty::Union(members, _) => {
                    let ways = (0..members.len()).filter(|&position| members[position].1.reaches(wanted));
                    let position = self.dice.among(ways)?;
                    self.member(place, position)?
                }
                _ => self.through(place)?,
            };
        }
        Some(place)
    }

    /// An index into the window of an array.
    fn position(&mut self, length: usize, order: Order) -> Option<Num> {
        let valid = indices(length);
        let (may_compute, order) = (order.depth > 0, self.inner(order, Feature::CallInIndex));
        let computed = self.tries(Feature::ComputedIndex, 60).then(|| {
            self.attempt(order, |builder, order| {
                if !may_compute || builder.dice.chance(40) {
                    return builder.variable_within(valid);
                }
                builder.int(order.at_most(2)).and_then(|any| builder.fit(any, valid))
            })
        });
        computed.flatten().or_else(|| self.constant_in(valid))
    }

    /// An `int` variable that is known to lie in a range.
    fn variable_within(&mut self, range: Range) -> Option<Num> {
        let variable = self.some_variable(|builder, variable| {
            variable.ty == Ty::Int && builder.range_of(variable).is_some_and(|known| known.within(range))
        })?;
        self.read(Place::from(&variable))?.number()
    }

    /// What a variable that is one scalar holds now.
    pub(super) fn range_of(&self, variable: &Variable) -> Option<Range> {
        self.facts.get(self.object(variable.objects.only()?).slot?)?.range()
    }

    pub(super) fn element(&self, array: Place, position: Num) -> Option<Place> {
        let Ty::Array(length, element) = &array.ty else { return None };
        let first = window(*length).start;
        position.fact.within(indices(*length)).then_some(())?;
        let reached = position.fact.min().as_usize() - first..=position.fact.max().as_usize() - first;
        let parts = array.objects.objects().iter().flat_map(|&id| &self.object(id).parts[reached.clone()]);
        let objects = Targets::default().with(parts.copied())?;
        Some(Place { expr: index(array.expr, position.expr), ty: (**element).clone(), objects })
    }

    fn member(&self, record: Place, position: usize) -> Option<Place> {
        let (Ty::Struct(members) | Ty::Union(members, _)) = &record.ty else { return None };
        let (name, ty) = &members[position];
        let parts = record.objects.objects().iter().map(|&id| self.object(id).parts[position]);
        Some(Place {
            expr: component(record.expr, name),
            ty: ty.clone(),
            objects: Targets::default().with(parts)?,
        })
    }

    /// What the pointer in a place points to.
    fn through(&mut self, place: Place) -> Option<Place> {
        let Ty::Pointer(target) = place.ty.clone() else { return None };
        pointee(self.read(place)?.pointer()?, &target)
    }

    /// A place that is exactly this object, if a name in scope leads to it.
    pub(super) fn place_of(&mut self, id: ObjectId) -> Option<Place> {
        if let Some(variable) = self.some_variable(|_, variable| variable.objects.only() == Some(id)) {
            return Some(Place::from(&variable));
        }
        if let Some((parent, position)) = self.object(id).parent
            && let Some(whole) = self.place_of(parent)
        {
            let Ty::Array(length, _) = whole.ty else { return self.member(whole, position) };
            let position = self.constant((window(length).start + position) as u64)?;
            return self.element(whole, position);
        }
        let pointer = self.some_variable(|builder, variable| {
            let held =
                || builder.facts.get(builder.object(variable.objects.only()?).slot?)?.targets()?.only();
            held() == Some(id)
        })?;
        self.through(Place::from(&pointer))
    }

    /// A place that is one of some objects.
    pub(super) fn place_among(&mut self, ty: &Ty, objects: &Targets, order: Order) -> Option<Place> {
        let any = self.attempt(order, |builder, order| {
            builder.place(ty, Access::Address, order).filter(|place| place.objects.within(objects))
        });
        any.or_else(|| {
            let first = self.dice.below(objects.objects().len());
            let (before, after) = objects.objects().split_at(first);
            after.iter().chain(before).find_map(|&id| self.place_of(id))
        })
    }

    /// An earlier place, with what is known of it now.
    pub(super) fn place_again(&mut self, expr: &Expr) -> Option<Place> {
        match &expr.kind {
            ExprKind::Name(name) => {
                self.look_up(&name.text)?.variable().filter(|it| *it.expr == *expr).map(Place::from)
            }
            ExprKind::Deref(pointer) => self.place_again(pointer).and_then(|pointer| self.through(pointer)),
            ExprKind::Index(array, position) => {
                let (array, position) = (self.place_again(array)?, self.again(position)?);
                self.element(array, position)
            }
            ExprKind::Component(record, name) => {
                let record = self.place_again(record)?;
                let (Ty::Struct(members) | Ty::Union(members, _)) = &record.ty else { return None };
                let position = members.iter().position(|(known, _)| *known == name.text)?;
                self.member(record, position)
            }
            _ => None,
        }
    }

    /// Now and then, the place in parentheses or under a cast, which are lvalues too.
    pub(super) fn disguised(&mut self, place: Place) -> Place {
        let castable = matches!(place.ty, Ty::Int | Ty::Char);
        if self.tries(Feature::ParenLvalue, 2) {
            Place { expr: paren(place.expr), ..place }
        } else if castable && self.tries(Feature::CastLvalue, 2) {
            let expr = self.cast(&place.ty, &place.ty, place.expr.clone()).unwrap_or(place.expr);
            Place { expr, ..place }
        } else {
            place
        }
    }
}

/// The indices of an array's window.
pub(super) fn indices(length: usize) -> Range {
    Range::new(window(length).start as u64, length as u64 - 1)
}

/// What a pointer points to, unless it may be `nil`.
pub(super) fn pointee(pointer: Pointer, ty: &Ty) -> Option<Place> {
    (!pointer.fact.nil).then(|| Place { expr: deref(pointer.expr), ty: ty.clone(), objects: pointer.fact })
}
