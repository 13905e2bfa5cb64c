//! Values in memory (section 2.1), and what is read where another type was written (section 2.2.3.1.2).

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::{AllocId, Fault, Memory, Origin, Region, Word};
use bigstep_kernel::{Eval, Span, Stop, Ty, Value};

use super::{Evaluator, Val};
use crate::readings::{Punning, Representation};
use crate::types::{Class, Scalar, Shape, TypeId};
use crate::{Rule, operators};

/// A twin of the program's memory, with the same allocations. Each cell says what kind of value it is part of.
pub(super) struct Shadow {
    marks: Memory,
    has_weighed_layouts: bool,
}

impl Shadow {
    /// It grows only as the program's own memory does, which has a limit.
    pub(super) fn new() -> Shadow {
        Shadow { marks: Memory::new(u64::MAX), has_weighed_layouts: false }
    }
}

const EACH_CELL: u64 = 0x0101_0101_0101_0101;
/// Marks the cells of a negative relative number, whose bits depend on the representation.
const NEGATIVE: u64 = 0x80 * EACH_CELL;
/// Marks the cells of anything but a scalar.
const OPAQUE: u64 = 0x40 * EACH_CELL;
const FIRST_CELL: u64 = 0x20;

/// The marks of the first or second eight cells of a value.
fn marks(class: Class, second: bool) -> u64 {
    let kind = match class {
        Class::Scalar(Scalar::Enumeration(..)) => 14 * EACH_CELL,
        Class::Scalar(scalar) => TypeId::provided(scalar).index() as u64 * EACH_CELL,
        Class::View => OPAQUE | EACH_CELL,
        Class::Code => OPAQUE | (2 * EACH_CELL),
        _ => OPAQUE,
    };
    if second { kind } else { kind | FIRST_CELL }
}

/// How many cells a value that is not an aggregate fills.
fn width(class: Class) -> u64 {
    match class {
        Class::Scalar(scalar) => scalar.ty().bytes(),
        Class::Address => 8,
        _ => 16,
    }
}

pub(super) fn allocation(address: Word) -> Option<AllocId> {
    if let Origin::Address(id) = address.origin() { Some(id) } else { None }
}

fn fault(fault: Fault, rule: Rule, span: Span) -> Stop {
    fault.stop(if fault == Fault::Dead { Rule::Extent } else { rule }, span)
}

impl Evaluator<'_, '_, '_> {
    pub(super) fn allocate(&mut self, size: u64, region: Region, span: Span) -> Eval<Word> {
        let stop = |why| fault(why, Rule::Extent, span);
        if let Some(shadow) = &mut self.shadow {
            shadow.marks.allocate(size, region).map_err(stop)?;
        }
        Ok(Word::address(self.machine.memory.allocate(size, region).map_err(stop)?, 0))
    }

    /// 2.1.2.4: an allocation that lasts until the end of the statement.
    pub(super) fn temporary(&mut self, ty: TypeId, span: Span) -> Eval<Word> {
        let address = self.allocate(self.program.types.size(ty), Region::Stack, span)?;
        self.temporaries.extend(allocation(address));
        Ok(address)
    }

    pub(super) fn release(&mut self, id: AllocId) {
        self.machine.apply(Rule::Extent);
        self.machine.memory.release(id);
        if let Some(shadow) = &mut self.shadow {
            shadow.marks.release(id);
        }
    }

    /// Ends the temporaries after the first `kept`.
    #[inline]
    pub(super) fn release_temporaries(&mut self, kept: usize) {
        while self.temporaries.len() > kept {
            if let Some(id) = self.temporaries.pop() {
                self.release(id);
            }
        }
    }

    /// Checks that `size` cells at `address` are part of a live allocation.
    pub(super) fn check_live(&self, address: Word, size: u64, rule: Rule, span: Span) -> Eval<()> {
        self.machine.memory.region(address, size).map(drop).map_err(|why| fault(why, rule, span))
    }

    pub(super) fn copy(&mut self, to: Word, from: Word, size: u64, span: Span) -> Eval<()> {
        let stop = |why| fault(why, Rule::Read, span);
        // Eight cells take about as long as any other step, so fuel bounds the time spent on large values.
        let memories = if self.shadow.is_some() { 2 } else { 1 };
        self.machine.burn(size / 8 * memories, span)?;
        self.machine.memory.copy(to, from, size).map_err(stop)?;
        self.shadow.as_mut().map_or(Ok(()), |shadow| shadow.marks.copy(to, from, size)).map_err(stop)
    }

    /// 3.3.2.2.
    pub(super) fn store(&mut self, address: Word, ty: TypeId, value: Val, span: Span) -> Eval<()> {
        let class = self.program.types.class(ty);
        let (low, high, sign) = match (class, value) {
            (Class::Aggregate, _) => {
                return self.copy(address, value.word(), self.program.types.size(ty), span);
            }
            // Only a program that puns can tell which representation is in memory.
            (_, Val::Scalar(value)) if self.shadow.is_none() => {
                (Word::plain(value.bits() as u64), (value.bits() >> 64) as u64, 0)
            }
            (Class::Scalar(scalar), Val::Scalar(value)) => {
                let bits =
                    operators::encode(&mut Concrete, scalar, value, self.machine.readings.choices()).bits();
                let sign = if scalar.is_relative() && value.signed() < 0 { NEGATIVE } else { 0 };
                (Word::plain(bits as u64), (bits >> 64) as u64, sign)
            }
            _ => (value.parts().0, value.parts().1, 0),
        };
        let stop = |why| fault(why, Rule::Assignment, span);
        write(&mut self.machine.memory, address, width(class), low, high).map_err(stop)?;
        let Some(shadow) = &mut self.shadow else { return Ok(()) };
        let (first, second) = (Word::plain(marks(class, false) | sign), marks(class, true) | sign);
        write(&mut shadow.marks, address, width(class), first, second).map_err(stop)
    }

    /// 3.3.2.1. An aggregate is copied, so that later writes leave its value alone.
    pub(super) fn load(&mut self, address: Word, ty: TypeId, span: Span) -> Eval<Val> {
        let class = self.program.types.class(ty);
        if class == Class::Aggregate {
            let copy = self.temporary(ty, span)?;
            return self.copy(copy, address, self.program.types.size(ty), span).map(|()| Val::Word(copy));
        }
        let (low, high) =
            read(&self.machine.memory, address, width(class)).map_err(|why| fault(why, Rule::Read, span))?;
        let is_punned = self.shadow.is_some() && self.is_punned(address, class, span)?;
        let opaque = || Fault::AddressDependent.stop(Rule::SharedAllocation, span);
        let high = high.number().ok_or_else(opaque)?;
        match (class, low.number()) {
            (Class::Scalar(scalar), Some(low)) => {
                self.decode(scalar, u128::from(high) << 64 | u128::from(low), span)
            }
            _ if is_punned || low.origin() == Origin::Opaque => Err(opaque()),
            (Class::Scalar(_), None) if high != 0 => Err(opaque()),
            (Class::Scalar(_) | Class::Address, _) => Ok(Val::Word(low)),
            _ => Ok(Val::Pair(low, high)),
        }
    }

    #[inline]
    fn decode(&self, scalar: Scalar, bits: u128, span: Span) -> Eval<Val> {
        if self.shadow.is_none() {
            return Ok(Val::Scalar(Value::new(scalar.ty(), bits)));
        }
        let decoded = operators::from_bits(
            &mut Concrete,
            scalar,
            Value::new(scalar.ty(), bits),
            self.machine.readings.choices(),
        );
        match decoded.get().filter(|_| scalar.ty() != Ty::Bool || bits <= 1) {
            Some(value) => Ok(Val::Scalar(value)),
            None => Err(Stop::undefined(
                Rule::SharedAllocation,
                span,
                format!("the bits {bits:#X} are no value of this type"),
            )),
        }
    }

    /// 2.2.3.1.2: whether the cells were written as something else, if the readings let that be read.
    fn is_punned(&mut self, address: Word, class: Class, span: Span) -> Eval<bool> {
        let (Some(shadow), size) = (&mut self.shadow, width(class)) else { return Ok(false) };
        let (low, high) = read(&shadow.marks, address, size).map_err(|why| fault(why, Rule::Read, span))?;
        let (low, high) = (low.number().unwrap_or(0), high.number().unwrap_or(0));
        let expected = marks(class, false) & (u64::MAX >> (64 - 8 * size.min(8)));
        if low & !NEGATIVE == expected && (size <= 8 || high & !NEGATIVE == marks(class, true)) {
            return Ok(false);
        }
        self.machine.apply(Rule::SharedAllocation);
        let (readings, types) = (&self.machine.readings, &self.program.types);
        let message = "these cells were last written as another type";
        match readings.consult::<Punning>() {
            Punning::Undefined => return Err(Stop::undefined(Rule::SharedAllocation, span, message)),
            Punning::Stuck => return Err(Stop::stuck(Rule::SharedAllocation, span, message)),
            Punning::LittleEndian if (low | high) & OPAQUE != 0 => {
                return Err(Fault::AddressDependent.stop(Rule::SharedAllocation, span));
            }
            Punning::LittleEndian => {}
        }
        let top_cell = self.machine.memory.load(address.offset(size - 1), 1).ok().and_then(Word::number);
        let looks_negative = matches!(class, Class::Scalar(Scalar::Relative(_))) && top_cell >= Some(0x80);
        if looks_negative || (low | high) & NEGATIVE != 0 {
            readings.consult::<Representation>();
        }
        // Which cells are shared depends on where the members of aggregates lie.
        if !std::mem::replace(&mut shadow.has_weighed_layouts, true) {
            for id in types
                .since(0)
                .filter(|&id| matches!(types.shape(id), Shape::Record(_) | Shape::Enumeration(_)))
            {
                types.observe(id, readings, |layout| (layout.size, &layout.offsets));
            }
        }
        Ok(true)
    }
}

#[inline]
fn write(memory: &mut Memory, address: Word, size: u64, low: Word, high: u64) -> Result<(), Fault> {
    memory.store(address, size.min(8), low)?;
    if size > 8 { memory.store(address.offset(8), 8, Word::plain(high)) } else { Ok(()) }
}

#[inline]
fn read(memory: &Memory, address: Word, size: u64) -> Result<(Word, Word), Fault> {
    let low = memory.load(address, size.min(8))?;
    Ok((low, if size > 8 { memory.load(address.offset(8), 8)? } else { Word::NULL }))
}
