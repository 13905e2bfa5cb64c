//! The life of data (sections 2.1.2 and 3.2.1), and the allocations that references denote (section 3.3.2).

use bigstep_kernel::memory::{Region, Word};
use bigstep_kernel::{Eval, Span, Stop};

use super::storage::allocation;
use super::{Evaluator, STATIC, Val};
use crate::Rule;
use crate::readings::{ImplicitBranch, LoopDefinition};
use crate::tree::{Datum, DatumId, Definition, Doubt, ExprKind, Place, PlaceKind, Reference};
use crate::types::Class;

/// What a frame knows of one datum.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    /// Its definition has not been executed, or its extent has ended.
    Absent,
    /// Two branches of one conditional have defined it.
    Contested,
    /// Nothing needs its address, so it takes no memory.
    Value(Val),
    Memory(Word),
}

/// An allocation that a place denotes.
#[derive(Clone, Copy)]
pub(super) enum Location {
    Slot(usize),
    Memory(Word),
}

impl Evaluator<'_, '_, '_> {
    /// 3.1.1: every static datum is allocated before any is initialized.
    pub(super) fn initialize(&mut self) -> Eval<()> {
        let program = self.program;
        for datum in program.statics.iter().map(|&id| program.datum(id)) {
            if self.needs_memory(datum) {
                let address = self.allocate_datum(datum, Region::Static)?;
                self.slots[datum.slot] = Slot::Memory(address);
                self.sealed.extend(datum.code.and(allocation(address)));
            }
            if let Some(code) = datum.code {
                self.initialize_static(datum, Val::Pair(Word::NULL, code.0 as u64))?;
            }
        }
        for Definition { datum, value } in &program.initializations {
            let value = self.value(value)?;
            self.initialize_static(program.datum(*datum), value)?;
            self.release_temporaries(0);
        }
        Ok(())
    }

    fn initialize_static(&mut self, datum: &Datum, value: Val) -> Eval<()> {
        match self.slots[datum.slot] {
            Slot::Memory(address) => return self.store(address, datum.ty.id, value, datum.span),
            _ => self.slots[datum.slot] = Slot::Value(value),
        }
        Ok(())
    }

    #[inline]
    fn needs_memory(&self, datum: &Datum) -> bool {
        datum.addressed || self.program.types.class(datum.ty.id) == Class::Aggregate
    }

    fn allocate_datum(&mut self, datum: &Datum, region: Region) -> Eval<Word> {
        let types = &self.program.types;
        let address = self.allocate(types.size(datum.ty.id), region, datum.span)?;
        if !matches!(types.class(datum.ty.id), Class::Aggregate | Class::Code) {
            self.lone.extend(allocation(address));
        }
        Ok(address)
    }

    /// 3.2.1: a definition creates its datum. If it has run before, the earlier one's extent ends.
    pub(super) fn definition(&mut self, Definition { datum, value }: &Definition) -> Eval<()> {
        self.machine.apply(Rule::Definition);
        let datum = self.program.datum(*datum);
        let slot = match value.kind {
            ExprKind::Code(code) => Slot::Memory(self.closure(datum, code)?),
            _ => {
                let value = self.value(value)?;
                self.create(datum, value)?
            }
        };
        let (_, index) = self.slot_of(datum);
        self.vacate(index, slot);
        Ok(())
    }

    /// 2.1.2.2: an automatic allocation that holds `value`.
    #[inline]
    pub(super) fn create(&mut self, datum: &Datum, value: Val) -> Eval<Slot> {
        if !self.needs_memory(datum) {
            return Ok(Slot::Value(value));
        }
        let address = self.allocate_datum(datum, Region::Stack)?;
        self.store(address, datum.ty.id, value, datum.span).map(|()| Slot::Memory(address))
    }

    /// Ends the extent of what is in a slot, and puts `next` there.
    #[inline]
    pub(super) fn vacate(&mut self, index: usize, next: Slot) {
        if let Slot::Memory(address) = std::mem::replace(&mut self.slots[index], next)
            && let Some(id) = allocation(address)
        {
            self.lone.remove(&id);
            self.sealed.remove(&id);
            self.release(id);
        }
    }

    #[inline]
    pub(super) fn end_data(&mut self, data: &[DatumId], next: Slot) {
        for &datum in data {
            let (_, index) = self.slot_of(self.program.datum(datum));
            self.vacate(index, next);
        }
    }

    /// The frame that has a datum, and the index of its slot.
    #[inline(always)]
    pub(super) fn slot_of(&self, datum: &Datum) -> (usize, usize) {
        let mut frame = if datum.owner.is_some() { self.frames.len() - 1 } else { STATIC };
        while self.frames[frame].subprogram != datum.owner {
            frame = self.frames[frame].parent;
        }
        (frame, self.frames[frame].base + datum.slot)
    }

    /// 3.3.2: a reference denotes the allocation of its datum, which must exist (section 3.2.1).
    #[inline(always)]
    pub(super) fn reference(&mut self, reference: Reference, span: Span) -> Eval<Location> {
        let datum = self.program.datum(reference.datum);
        let (_, index) = self.slot_of(datum);
        if let Some(doubt) = reference.doubt {
            self.resolve_doubt(datum, doubt, span)?;
        }
        match self.slots[index] {
            Slot::Value(_) => Ok(Location::Slot(index)),
            Slot::Memory(address) => Ok(Location::Memory(address)),
            slot => Err(missing(datum, slot, span)),
        }
    }

    /// 3.2.1: what a WHILE or only some branches define may not be referred to afterwards.
    #[inline(never)]
    fn resolve_doubt(&mut self, datum: &Datum, doubt: Doubt, span: Span) -> Eval<()> {
        let follows_conditional = matches!(doubt, Doubt::NoElse | Doubt::SomeBranches);
        self.machine.apply(if follows_conditional { Rule::PartialDefinition } else { Rule::LoopDefinition });
        let readings = &self.machine.readings;
        let is = |part: Doubt| doubt == part || doubt == Doubt::NoElseAndOtherLoop;
        let name = &datum.name;
        if doubt == Doubt::While
            || is(Doubt::OtherLoop) && readings.consult::<LoopDefinition>() == LoopDefinition::Every
        {
            return Err(Stop::undefined(
                Rule::LoopDefinition,
                span,
                format!("`{name}` is defined in a loop that comes before this"),
            ));
        }
        if doubt == Doubt::SomeBranches
            || is(Doubt::NoElse) && readings.consult::<ImplicitBranch>() == ImplicitBranch::Counted
        {
            let message = format!("`{name}` is defined in only some branches of a conditional before this");
            return Err(Stop::undefined(Rule::PartialDefinition, span, message));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn locate(&mut self, place: &Place) -> Eval<Location> {
        match place.kind {
            PlaceKind::Datum(reference) => self.reference(reference, place.span),
            _ => self.address(place).map(Location::Memory),
        }
    }

    /// The address of a place that is in memory.
    pub(super) fn address(&mut self, place: &Place) -> Eval<Word> {
        match &place.kind {
            PlaceKind::Datum(reference) => match self.reference(*reference, place.span)? {
                Location::Memory(address) => Ok(address),
                Location::Slot(_) => unreachable!("a datum whose address is needed is in memory"),
            },
            // 3.3.4.2.1.
            PlaceKind::Member(whole, offset) => {
                self.machine.apply(Rule::Member);
                Ok(self.address(whole)?.offset(*offset))
            }
            // 3.3.4.1.2.
            PlaceKind::Element(array, index) => {
                let (elements, position) = self.pair(array, index)?;
                Ok(self.advance(Rule::Element, (array.ty, elements), (index.ty, position), place.span)?.0)
            }
            // 3.3.4.1.4.
            PlaceKind::Pointee(pointer) => {
                self.machine.apply(Rule::Dereference);
                let address = self.value(pointer)?.word();
                self.check_live(
                    address,
                    self.program.types.size(place.ty.id),
                    Rule::Dereference,
                    place.span,
                )?;
                Ok(address)
            }
            // Only an aggregate is asked for the address of its temporary.
            PlaceKind::Temporary(value) => Ok(self.value(value)?.word()),
        }
    }

    /// 3.3.2.1.
    #[inline(always)]
    pub(super) fn read(&mut self, location: Location, place: &Place) -> Eval<Val> {
        self.machine.apply(Rule::Read);
        match location {
            Location::Slot(index) => Ok(self.in_slot(index)),
            Location::Memory(address) => self.load(address, place.ty.id, place.span),
        }
    }

    #[inline(always)]
    pub(super) fn in_slot(&self, index: usize) -> Val {
        let Slot::Value(value) = self.slots[index] else {
            unreachable!("only a slot with a value is located")
        };
        value
    }

    /// 3.3.2.2.
    #[inline(always)]
    pub(super) fn write(&mut self, location: Location, place: &Place, value: Val) -> Eval<()> {
        if self.oldest_write != STATIC {
            let frame = match place.root().kind {
                PlaceKind::Datum(reference) => self.slot_of(self.program.datum(reference.datum)).0,
                _ => STATIC,
            };
            self.oldest_write = self.oldest_write.min(frame);
        }
        match location {
            Location::Slot(index) => self.slots[index] = Slot::Value(value),
            Location::Memory(address) if allocation(address).is_some_and(|id| self.sealed.contains(&id)) => {
                return Err(Stop::undefined(Rule::Assignment, place.span, "this overwrites a subprogram"));
            }
            Location::Memory(address) => self.store(address, place.ty.id, value, place.span)?,
        }
        Ok(())
    }
}

#[cold]
fn missing(datum: &Datum, slot: Slot, span: Span) -> Stop {
    let name = &datum.name;
    match slot {
        Slot::Contested => Stop::undefined(
            Rule::DoubleDefinition,
            span,
            format!("two branches of one conditional have both defined `{name}`"),
        ),
        _ => Stop::undefined(
            Rule::Definition,
            span,
            format!("the definition of `{name}` has not been executed"),
        ),
    }
}
