//! Assignments of scalars, and of whole arrays and records.

use std::rc::Rc;

use bigstep_gen::{Context, Fact, FloatRange, Number, Slot, as_number};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{ArrayIdentity, CopyUnset, IntToFloat};
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::code::Code;
use super::places::{Access, Place};
use super::types::{Identity, Part, Shape};
use crate::features::{Feature, those};

/// A copy takes fuel for each scalar. At this rate a long array can be copied, but not in a long loop.
const SCALARS_PER_WORK: u64 = 64;

impl Builder {
    pub(super) fn assignment(&mut self) -> Option<()> {
        let (scalar, depth) = (self.some_scalar(), self.expression_depth());
        let place = self.place(scalar, Access::Write, 1)?;
        // Otherwise a value that nothing has used yet would never reach the output.
        if let Some(old) = self.contents(&place.slots).filter(|_| self.dice.chance(25)) {
            self.report(place.code.clone(), old);
        }
        self.assign_to(&place, depth)
    }

    pub(super) fn assign_to(&mut self, place: &Place, depth: usize) -> Option<()> {
        let (value, fact) = self.value(place.code.ty, self.facts.invariant(place.slots[0]), depth)?;
        self.line(&format!("{} := {value};", place.code));
        self.stored(&place.slots, fact);
        Some(())
    }

    /// An expression that can be assigned to a scalar with this type and invariant.
    pub(super) fn value(&mut self, ty: Scalar, invariant: Number, depth: usize) -> Option<(Code, Number)> {
        match (ty, invariant) {
            (_, Number::Float(want))
                if self.config.has(IntToFloat::Coerce) && self.tries(Feature::Coercion, 15) =>
            {
                let (code, range) = self.int_within(want.truncated()?, depth)?;
                Some((code, Number::Float(FloatRange::from_ints(Ty::F32, range)?)))
            }
            (_, Number::Float(want)) => self.float_within(want, depth).map(as_number),
            (Scalar::Bool, _) => self.condition(depth).map(as_number),
            (_, Number::Int(want)) => self.int_within(want, depth).map(as_number),
        }
    }

    /// Assigns a whole array or record, to a new variable if there is nowhere else.
    pub(super) fn copy(&mut self) -> Option<()> {
        let visible = self.variables.iter().enumerate().filter(|(_, variable)| variable.is_visible);
        let aggregates = visible.filter(|(_, variable)| !variable.ty.shape.is_scalar());
        let parts = aggregates
            .flat_map(|(index, variable)| variable.whole().all().into_iter().map(move |part| (index, part)));
        let parts: Vec<(usize, Part)> = parts.filter(|(_, part)| !part.shape.is_scalar()).collect();
        let source = self.dice.pick(&parts)?;
        let is_array = matches!(*source.1.shape, Shape::Array(_));
        self.admit(those([(Feature::ArrayCopy, is_array), (Feature::RecordCopy, !is_array)]))?;
        let values: Vec<Option<Number>> = self.slots_of(source).map(|slot| self.facts.get(slot)).collect();
        let is_complete = source.1.shape.is_all_used() && values.iter().all(Option::is_some);
        if !is_complete && !self.config.has(CopyUnset::Allow) {
            return None;
        }
        let work = source.1.shape.scalars() / SCALARS_PER_WORK;
        if work > 0 && self.budget.affordable(work) == 0 {
            return None;
        }
        self.budget.spend(work);
        let to_itself = self.dice.chance(5);
        let others = parts.iter().filter(|target| to_itself || target.1.text != source.1.text);
        let targets: Vec<&(usize, Part)> =
            others.filter(|target| self.can_take(target, &source.1, &values)).collect();
        let target =
            self.dice.pick(&targets).map(|&target| target.clone()).or_else(|| self.twin_of(source))?;
        self.line(&format!("{} := {};", target.1.text, source.1.text));
        for (slot, value) in self.slots_of(&target).zip(values).collect::<Vec<_>>() {
            match value {
                Some(value) => self.facts.write(slot, value),
                None => self.facts.forget(slot),
            }
        }
        Some(())
    }

    fn slots_of(&self, (variable, part): &(usize, Part)) -> impl Iterator<Item = Slot> {
        self.variables[*variable].cells[part.first..][..part.shape.cells()].iter().map(|(slot, _)| *slot)
    }

    fn can_take(&self, target: &(usize, Part), source: &Part, values: &[Option<Number>]) -> bool {
        let (to, from) = (&target.1.shape, &source.shape);
        let fits = |(slot, value): (Slot, &Option<Number>)| {
            // The start of a loop around this point may count on the slot being set.
            let fits = value.map_or(self.depth == 0, |value| value.within(self.facts.invariant(slot)));
            fits && self.facts.is_writable(slot)
        };
        (Rc::ptr_eq(to, from) || self.config.has(ArrayIdentity::Structural) && to.is_like(from))
            && self.slots_of(target).zip(values).all(fits)
    }

    /// Declares a variable to which the whole of another can be assigned.
    fn twin_of(&mut self, (variable, part): &(usize, Part)) -> Option<(usize, Part)> {
        let ty = self.variables[*variable].ty.clone();
        let loosest =
            if self.config.has(ArrayIdentity::Structural) { Identity::Alike } else { Identity::Same };
        if !Rc::ptr_eq(&ty.shape, &part.shape) || ty.identity > loosest {
            return None;
        }
        let twin = self.declare(ty, None)?;
        Some((twin, self.variables[twin].whole()))
    }
}
