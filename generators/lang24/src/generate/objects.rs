//! The program's memory: a tree of objects for each variable, with a slot of the facts at each scalar.

use bigstep_gen::{Context, Fact, Range, Rounding, Slot};

use super::Builder;
use super::known::{Known, Targets};
use super::types::{Ty, window};
use crate::dialect::INT;
use crate::features::Feature;

pub(super) const CHARS: Range = Range::of(0, 255);
pub(super) const LETTERS: Range = Range::of(b'a' as i128, b'z' as i128);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ObjectId(u32);

pub(super) struct Object {
    pub(super) ty: Ty,
    /// The object that it is a part of, and which part.
    pub(super) parent: Option<(ObjectId, usize)>,
    /// The components, or the elements in the array's window.
    pub(super) parts: Vec<ObjectId>,
    /// A scalar's slot. Members of a union share theirs.
    pub(super) slot: Option<Slot>,
}

impl Builder {
    pub(super) fn object(&self, id: ObjectId) -> &Object {
        &self.objects[id.0 as usize]
    }

    pub(super) fn next_object(&self) -> ObjectId {
        ObjectId(self.objects.len() as u32)
    }

    pub(super) fn root(&self, id: ObjectId) -> ObjectId {
        self.object(id).parent.map_or(id, |(parent, _)| self.root(parent))
    }

    /// The object and all its parts, at any depth.
    pub(super) fn subobjects(&self, id: ObjectId, found: &mut Vec<ObjectId>) {
        found.push(id);
        self.object(id).parts.iter().for_each(|&part| self.subobjects(part, found));
    }

    /// The scalars of an object, in order. Those of a union are its main member's.
    pub(super) fn cells(&self, id: ObjectId) -> Vec<ObjectId> {
        let object = self.object(id);
        match object.ty {
            _ if object.slot.is_some() => vec![id],
            Ty::Union(_, main) => self.cells(object.parts[main]),
            _ => object.parts.iter().flat_map(|&part| self.cells(part)).collect(),
        }
    }

    pub(super) fn slots(&self, objects: &Targets) -> Vec<Slot> {
        objects.objects().iter().filter_map(|&id| self.object(id).slot).collect()
    }

    /// A new scalar that is not yet set.
    pub(super) fn cell(&mut self, ty: &Ty, invariant: Known) -> (ObjectId, Slot) {
        let slot = self.facts.declare(invariant);
        (self.add_object(ty, Vec::new(), Some(slot)), slot)
    }

    /// A new object whose scalars are not yet set. Those of one type share an invariant, so that a store
    /// which may hit any of them can fit all.
    pub(super) fn allocate(&mut self, ty: &Ty) -> ObjectId {
        let mut invariants: Vec<(Ty, Known)> = Vec::new();
        self.lay_out(ty, &mut |builder, scalar| {
            let chosen =
                invariants.iter().find(|(known, _)| known == scalar).map(|(_, invariant)| *invariant);
            let invariant = chosen.unwrap_or_else(|| builder.invariant(scalar));
            invariants.push((scalar.clone(), invariant));
            builder.facts.declare(invariant)
        })
    }

    fn lay_out(&mut self, ty: &Ty, slot: &mut dyn FnMut(&mut Builder, &Ty) -> Slot) -> ObjectId {
        let parts = match ty {
            Ty::Array(length, element) => window(*length).map(|_| self.lay_out(element, slot)).collect(),
            Ty::Struct(members) => members.iter().map(|(_, ty)| self.lay_out(ty, slot)).collect(),
            Ty::Union(members, main) => {
                let under = self.lay_out(&members[*main].1, slot);
                let slots: Vec<Slot> =
                    self.cells(under).iter().filter_map(|&id| self.object(id).slot).collect();
                let overlay = |(position, (_, ty)): (usize, &(&str, Ty))| {
                    let mut next = slots.iter();
                    let mut shared =
                        |_: &mut Builder, _: &Ty| *next.next().expect("the main member is largest");
                    if position == *main { under } else { self.lay_out(ty, &mut shared) }
                };
                members.iter().enumerate().map(overlay).collect()
            }
            scalar => {
                let slot = slot(self, scalar);
                return self.add_object(scalar, Vec::new(), Some(slot));
            }
        };
        self.add_object(ty, parts, None)
    }

    fn add_object(&mut self, ty: &Ty, parts: Vec<ObjectId>, slot: Option<Slot>) -> ObjectId {
        let id = self.next_object();
        for (position, part) in parts.iter().enumerate() {
            self.objects[part.0 as usize].parent = Some((id, position));
        }
        self.objects.push(Object { ty: ty.clone(), parent: None, parts, slot });
        id
    }

    /// The values that a new variable, parameter or result of a scalar type will keep to.
    pub(super) fn invariant(&mut self, ty: &Ty) -> Known {
        match ty {
            Ty::Pointer(target) => {
                let mut targets = self.some_objects(target);
                targets.nil = targets.objects().is_empty() || self.tries(Feature::Nil, 25);
                Known::Pointer(targets)
            }
            Ty::Char => Known::Number(if self.dice.chance(25) { LETTERS } else { CHARS }),
            Ty::Int => Known::Number(self.int_invariant()),
            _ => Known::Number(Range::BOOL),
        }
    }

    /// A narrow range lets its variable be an index or a divisor as it is, but costs a rewrite at each store.
    fn int_invariant(&mut self) -> Range {
        let wraps = self.policy.admit(Range::exactly(1u64 << 63)).is_some();
        let divides_any = self.policy.quotient != Rounding::Unsettled;
        if !self.dice.chance(if wraps && divides_any { 15 } else { 75 }) {
            return INT.values;
        }
        let most = self.dice.one_of([9, 100, 255, 0xFFFF, 0x7FFF_FFFF, 1 << 61]);
        let least = self.dice.one_of([0, 0, 1, if divides_any { -most } else { 0 }]);
        Range::of(least, most)
    }

    /// A few objects of a type that outlive anything declared here: those that names in scope lead to.
    pub(super) fn some_objects(&mut self, ty: &Ty) -> Targets {
        let mut found: Vec<ObjectId> = Vec::new();
        for variable in self.variables().filter(|variable| !variable.is_counter && variable.ty.reaches(ty)) {
            for &id in variable.objects.objects() {
                self.subobjects(id, &mut found);
                let held = self.object(id).slot.and_then(|slot| self.facts.get(slot)?.targets()?.only());
                held.into_iter().for_each(|target| self.subobjects(target, &mut found));
            }
        }
        found.retain(|&id| self.object(id).ty == *ty);
        let mut targets = Targets::default();
        for _ in 0..self.dice.between(1..=3) {
            let Some(&id) = self.dice.pick(&found) else { break };
            let siblings = self.array_of(id).map_or(vec![id], |(elements, _)| elements.to_vec());
            targets = targets.with(siblings).unwrap_or(targets);
        }
        targets
    }

    /// The elements of the array that an object is one of, and its position among them.
    pub(super) fn array_of(&self, id: ObjectId) -> Option<(&[ObjectId], usize)> {
        let (parent, position) = self.object(id).parent?;
        let parent = self.object(parent);
        matches!(parent.ty, Ty::Array(..)).then_some((&parent.parts, position))
    }

    /// What reading one of these scalars gives. `None` if one of them might be unset.
    pub(super) fn load(&mut self, objects: &Targets) -> Option<Known> {
        self.just_read = objects.objects().last().copied();
        let mut facts =
            objects.objects().iter().map(|&id| self.facts.read(self.objects[id.0 as usize].slot?));
        let first = facts.next()??;
        facts.try_fold(first, |all, fact| all.either(fact?))
    }

    /// What may be stored in any of these scalars. `None` if one of them is frozen.
    pub(super) fn storable(&self, objects: &Targets) -> Option<Known> {
        let invariant = |&id: &ObjectId| {
            let slot = self.object(id).slot.filter(|&slot| self.facts.is_writable(slot))?;
            Some(self.facts.invariant(slot))
        };
        let mut invariants = objects.objects().iter().map(invariant);
        let first = invariants.next()??;
        invariants.try_fold(first, |all, invariant| all.both(invariant?))
    }

    pub(super) fn store(&mut self, objects: &Targets, fact: Known) {
        debug_assert!(self.storable(objects).is_some_and(|room| fact.within(room)));
        for slot in objects.objects().iter().filter_map(|id| self.objects[id.0 as usize].slot) {
            if objects.only().is_some() {
                self.facts.write(slot, fact)
            } else {
                self.facts.write_maybe(slot, fact)
            }
        }
        self.unchecked.extend(objects.objects());
    }
}
