//! The rules for variables and their parts. Arrays and records live in checked memory, a word to a scalar.

use std::rc::Rc;

use bigstep_kernel::memory::{AllocId, Fault, Region, Word};
use bigstep_kernel::{Eval, Span, Stop, max_type_size};

use super::shape::{Extent, Shape};
use super::{Bits, Evaluator};
use crate::Rule;
use crate::readings::{CopyUnset, IndexRange, LengthMismatch, LoopDeclaration, Unset};
use crate::tree::{Expr, Place, Selector, VariableId};
use crate::types::TypeId;

const WORD: u64 = 8;
/// The bytes that a compiler needs for a scalar, which the limit on a type's size counts.
const SCALAR_BYTES: u64 = 4;
/// The default limit on the size of a type.
const LARGEST: u64 = 1 << 42;

/// A scalar variable.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    Unset,
    /// Declared again since it held this.
    Stale(Bits),
    Set(Bits),
}

/// An array or record variable.
#[derive(Clone, Debug)]
pub(super) struct Aggregate {
    allocation: AllocId,
    shape: Rc<Shape>,
}

impl Evaluator<'_, '_> {
    /// Rule `declaration`: the variable exists, and has no value.
    pub(super) fn declaration(&mut self, variable: VariableId, written: &[TypeId], span: Span) -> Eval<()> {
        self.apply(Rule::Declaration);
        let ty = self.program.variables[variable.0].ty;
        if self.program.types.scalar(ty).is_some() {
            if let Slot::Set(last) = self.scalars[variable.0] {
                self.scalars[variable.0] = Slot::Stale(last);
            }
            return Ok(());
        }
        let shape = self.shape(ty, written, span)?;
        if shape.scalars > max_type_size(LARGEST) / SCALAR_BYTES {
            return Err(Stop::too_large(span, LARGEST));
        }
        let allocation = self.machine.memory.allocate(shape.scalars * WORD, Region::Stack);
        let allocation = allocation.map_err(|fault| fault.stop(Rule::Declaration, span))?;
        self.aggregates[variable.0] = Some(Aggregate { allocation, shape });
        Ok(())
    }

    pub(super) fn release(&mut self, variable: VariableId) {
        if let Some(aggregate) = self.aggregates[variable.0].take() {
            self.machine.memory.release(aggregate.allocation);
        }
    }

    /// Rule `variable`: a name, element or field denotes the value that it was last given.
    #[inline]
    pub(super) fn variable(&mut self, place: &Place) -> Eval<Bits> {
        self.apply(Rule::Variable);
        let slot = if place.path.is_empty() { self.scalars[place.variable.0] } else { self.part(place)? };
        match slot {
            Slot::Set(bits) => Ok(bits),
            _ => self.unset(slot, place),
        }
    }

    fn part(&mut self, place: &Place) -> Eval<Slot> {
        let (address, _) = self.locate(place)?;
        match self.machine.memory.load(address, WORD) {
            Ok(word) => Ok(word.number().map_or(Slot::Unset, |bits| Slot::Set(Bits(bits as u32)))),
            Err(Fault::Unset) => Ok(Slot::Unset),
            Err(fault) => Err(fault.stop(Rule::Variable, place.span)),
        }
    }

    #[cold]
    fn unset(&self, slot: Slot, place: &Place) -> Eval<Bits> {
        self.in_earnest()?;
        if let Slot::Stale(last) = slot
            && self.consult::<LoopDeclaration>() == LoopDeclaration::Kept
        {
            return Ok(last);
        }
        if self.consult::<Unset>() == Unset::Zero {
            return Ok(Bits(0));
        }
        let name = &self.program.variables[place.variable.0].name;
        let part = if place.path.is_empty() { "" } else { "this part of " };
        Err(self.fault(Unset::Trap, Rule::Variable, place.span, format!("{part}`{name}` has no value yet")))
    }

    /// Rule `assignment`: the target takes the expression's value.
    #[inline]
    pub(super) fn assignment(&mut self, target: &Place, value: &Expr) -> Eval<()> {
        let bits = self.expression(value)?;
        self.store(target, bits)
    }

    #[inline]
    pub(super) fn store(&mut self, target: &Place, bits: Bits) -> Eval<()> {
        self.apply(Rule::Assignment);
        if target.path.is_empty() {
            self.scalars[target.variable.0] = Slot::Set(bits);
            return Ok(());
        }
        let (address, _) = self.locate(target)?;
        let stored = self.machine.memory.store(address, WORD, Word::plain(bits.0.into()));
        stored.map_err(|fault| fault.stop(Rule::Assignment, target.span))
    }

    /// Rule `copy`: each scalar of the target takes the value at the same position in the source.
    pub(super) fn copy(&mut self, target: &Place, source: &Place, span: Span) -> Eval<()> {
        self.apply(Rule::Copy);
        let ((from, shape), (to, room)) = (self.locate(source)?, self.locate(target)?);
        if let Some((given, wanted)) = shape.mismatch(&room) {
            let message = format!("an array of {given} elements is assigned to one of {wanted}");
            return Err(self.fault(LengthMismatch::Trap, Rule::Copy, span, message));
        }
        self.machine.burn(shape.scalars, span)?;
        let memory = &self.machine.memory;
        if (0..shape.scalars).any(|at| memory.load(from.offset(at * WORD), WORD).is_err())
            && self.consult::<CopyUnset>() == CopyUnset::Undefined
            && self.consult::<Unset>() != Unset::Zero
        {
            return Err(Stop::undefined(Rule::Copy, source.span, "a part of this has no value yet"));
        }
        self.machine.memory.copy(to, from, shape.scalars * WORD).map_err(|fault| fault.stop(Rule::Copy, span))
    }

    /// Rules `index` and `field`: where a part of an array or record is, and its shape.
    fn locate(&mut self, place: &Place) -> Eval<(Word, Rc<Shape>)> {
        let Some(whole) = self.aggregates[place.variable.0].clone() else {
            return Err(Fault::Dead.stop(Rule::Variable, place.span));
        };
        let (mut position, mut shape) = (0, &whole.shape);
        for selector in &place.path {
            let (part, element) = match selector {
                Selector::Index(index) => (0, self.index(index, shape.extent)?),
                Selector::Field(field) => {
                    self.apply(Rule::Field);
                    (*field, 0)
                }
            };
            let (start, part) = &shape.parts[part];
            position += start + element * part.scalars;
            shape = part;
        }
        Ok((Word::address(whole.allocation, position * WORD), Rc::clone(shape)))
    }

    /// How many elements come before the one at `index`.
    fn index(&mut self, index: &Expr, Extent { low, length }: Extent) -> Eval<u64> {
        self.apply(Rule::Index);
        let number = i64::from(self.expression(index)?.int());
        if (low..low + length).contains(&number) {
            return Ok(number.abs_diff(low));
        }
        let message = format!("the index {number} is outside the bounds {low} to {}", low + length - 1);
        Err(self.fault(IndexRange::Trap, Rule::Index, index.span, message))
    }
}
