//! Pointers, and what is read and written through them (6.3.1, 10.1, 18.6).

use bigstep_kernel::memory::{AllocId, Fault, Origin, Region, Word};
use bigstep_kernel::{Span, Stop, Ty, Value};
use rustc_hash::FxHashMap;

use super::packed::is_aligned;
use super::{Datum, Evaluator, Step, Unwind};
use crate::Rule;
use crate::readings::{BoundsFault, TraceMask};
use crate::tree::{Arena, Exception, FuncId, LOOP_COPIES, VarId};
use crate::types::{Scalar, Type};

/// The most bytes that one allocation call may ask for.
const MAX_ALLOCATION: u64 = 1 << 30;
const UNS128: Scalar = Scalar::Uns(Ty::I128);

/// Any of the five kinds of pointer. What its kind lacks is zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pointer {
    pub(super) address: Word,
    /// The first bit within the byte at the address.
    pub(super) bit: u8,
    pub(super) width: u64,
    pub(super) lower: i64,
    pub(super) upper: i64,
}

impl Pointer {
    pub(super) fn to(address: Word) -> Pointer {
        Pointer { address, bit: 0, width: 0, lower: 0, upper: 0 }
    }

    pub(super) fn is_null(self) -> bool {
        self.address == Word::NULL
    }

    /// The place `bits` further on, with no width or bounds.
    pub(super) fn moved(self, bits: i128) -> Pointer {
        let bits = bits + i128::from(self.bit);
        let address = if self.is_null() { Word::NULL } else { self.address.offset((bits >> 3) as u64) };
        Pointer { bit: (bits & 7) as u8, ..Pointer::to(address) }
    }
}

fn undefined(rule: Rule, span: Span) -> impl Fn(Fault) -> Unwind {
    move |fault| fault.stop(rule, span).into()
}

fn is_field(pointer: &Type) -> bool {
    pointer.pointer().is_some_and(|pointer| pointer.kind.is_field())
}

impl Evaluator<'_, '_, '_> {
    /// Without `*UNCHECKED*`, the lifetime rules were to prevent every use of dead memory.
    #[inline]
    pub(super) fn faulted(&self, span: Span) -> impl Fn(Fault) -> Unwind + use<> {
        let unchecked = self.program.unchecked;
        move |fault| {
            undefined(if fault == Fault::Dead && !unchecked { Rule::Dangling } else { Rule::Memory }, span)(
                fault,
            )
        }
    }

    #[inline(always)]
    pub(super) fn read_scalar(&mut self, variable: VarId, scalar: Scalar) -> Value {
        if variable == VarId::TRACE_MASK && !self.mask_written {
            self.machine.readings.consult::<TraceMask>();
        }
        if let Datum::Scalar(value) = *self.slot(variable) { value } else { Value::new(scalar.ty(), 0) }
    }

    pub(super) fn read(&mut self, variable: VarId, span: Span) -> Step<Datum> {
        Ok(match (&self.program.variables[variable.0].ty, *self.slot(variable)) {
            (Type::Scalar(scalar), _) => Datum::Scalar(self.read_scalar(variable, *scalar)),
            (Type::Record(..), _) => Datum::Pointer(Pointer::to(self.record(variable, span)?)),
            (_, Datum::Zero) => Datum::Pointer(Pointer::to(Word::NULL)),
            (_, datum) => datum,
        })
    }

    /// The address of a record variable, which is given its memory when that is first needed.
    pub(super) fn record(&mut self, variable: VarId, span: Span) -> Step<Word> {
        if let Datum::Record(id) = *self.slot(variable) {
            return Ok(Word::address(id, 0));
        }
        let size = self.program.variables[variable.0].ty.size(&self.program.records) / 8;
        let id =
            self.machine.memory.allocate(size, Region::Stack).map_err(undefined(Rule::Allocate, span))?;
        *self.slot(variable) = Datum::Record(id);
        Ok(Word::address(id, 0))
    }

    pub(super) fn release(&mut self, datum: Datum) {
        if let Datum::Record(id) = datum {
            self.free(id);
        }
    }

    fn free(&mut self, id: AllocId) {
        self.machine.memory.release(id);
        self.displaced.release(id);
    }

    /// Ends the life of what an allocation call gave.
    fn expire(&mut self, id: AllocId) {
        self.machine.apply(Rule::Dangling);
        self.free(id);
    }

    /// Ends the life of the frame whose slots start at `base`.
    pub(super) fn leave_frame(&mut self, base: usize, outer: FxHashMap<usize, Vec<AllocId>>) {
        let allocations = std::mem::replace(&mut self.allocations, outer);
        allocations.into_values().flatten().for_each(|id| self.expire(id));
        (base..self.slots.len()).for_each(|slot| self.release(self.slots[slot]));
        self.slots.truncate(base);
    }

    /// Memory is never set to zero, since unset bytes are read as zero.
    pub(super) fn allocate(&mut self, arena: Arena, bytes: u128, span: Span) -> Step<Word> {
        self.machine.apply(Rule::Allocate);
        let region = match arena {
            Arena::Null => return Ok(Word::NULL),
            _ if bytes > MAX_ALLOCATION.into() => {
                return Err(Stop::limit(span, format!("{bytes} bytes are allocated at once")).into());
            }
            Arena::Global => Region::Static,
            Arena::Frame { .. } => Region::Stack,
        };
        let id =
            self.machine.memory.allocate(bytes as u64, region).map_err(undefined(Rule::Allocate, span))?;
        if let Arena::Frame { site, .. } = arena {
            let copies = self.allocations.entry(site).or_default();
            copies.push(id);
            if copies.len() > LOOP_COPIES {
                let oldest = copies.remove(0);
                self.expire(oldest);
            }
        }
        Ok(Word::address(id, 0))
    }

    pub(super) fn string(&mut self, index: usize, span: Span) -> Step<Word> {
        self.machine.apply(Rule::Text);
        if let Some(address) = self.strings[index] {
            return Ok(address);
        }
        let bytes = &self.program.strings[index];
        let id = self
            .machine
            .memory
            .allocate(bytes.len() as u64, Region::Static)
            .map_err(undefined(Rule::Text, span))?;
        for (at, &byte) in bytes.iter().enumerate() {
            self.write(Word::address(id, at as u64), 1, Word::plain(byte.into()), span)?;
        }
        self.machine.memory.freeze(id);
        Ok(*self.strings[index].insert(Word::address(id, 0)))
    }

    pub(super) fn function_address(&mut self, function: FuncId, span: Span) -> Step<Word> {
        if let Some(address) = self.functions[function.0] {
            return Ok(address);
        }
        let id = self.machine.memory.allocate(1, Region::Static).map_err(undefined(Rule::Call, span))?;
        Ok(*self.functions[function.0].insert(Word::address(id, 0)))
    }

    pub(super) fn function_at(&mut self, address: Word, ty: &Type, span: Span) -> Step<FuncId> {
        self.check_accessible(Pointer::to(address), span)?;
        let found = self.functions.iter().position(|known| *known == Some(address));
        let found = found.filter(|&index| self.program.functions[index].ty.as_ref() == Some(ty));
        Ok(FuncId(found.ok_or_else(|| {
            Stop::undefined(Rule::Call, span, format!("this is no function of type `{ty}`"))
        })?))
    }

    #[inline]
    pub(super) fn check_accessible(&mut self, pointer: Pointer, span: Span) -> Step {
        self.machine.apply(Rule::Memory);
        if pointer.is_null() {
            Err(self.fault(Exception::Inaccessible, Rule::Memory, span, "the pointer is null"))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(super) fn check_bounds(&mut self, index: i64, lower: i64, upper: i64, span: Span) -> Step {
        self.machine.apply(Rule::Bounds);
        if (lower..upper).contains(&index) {
            return Ok(());
        }
        Err(match self.machine.readings.consult::<BoundsFault>() {
            BoundsFault::Exception => {
                self.fault(Exception::Inaccessible, Rule::Bounds, span, "the index is out of bounds")
            }
            BoundsFault::Trap => {
                Stop::trapped(Rule::Bounds, span, format!("the index {index} is outside [{lower}, {upper})"))
                    .into()
            }
        })
    }

    pub(super) fn copy(&mut self, to: Pointer, from: Pointer, ty: &Type, span: Span) -> Step {
        let bytes = ty.size(&self.program.records) / 8;
        let holds_address =
            matches!(ty, Type::Record(index, _) if self.program.records[*index].holds_address);
        let displaces = holds_address && !(is_aligned(to) && is_aligned(from));
        if to.bit != 0 || from.bit != 0 || displaces || self.displaced.hides(from, 8 * bytes) {
            return self.copy_bits(to, from, bytes, span);
        }
        self.machine.burn(bytes / 32, span)?;
        self.displaced.overwrite(to, 8 * bytes);
        self.machine.memory.copy(to.address, from.address, bytes).map_err(self.faulted(span))
    }

    #[inline]
    pub(super) fn write(&mut self, address: Word, bytes: u64, word: Word, span: Span) -> Step {
        self.displaced.overwrite(Pointer::to(address), 8 * bytes);
        self.machine.memory.store(address, bytes, word).map_err(self.faulted(span))
    }

    /// Reads up to eight bytes that are no part of an address.
    #[inline]
    pub(super) fn number(&self, address: Word, bytes: u64, span: Span) -> Step<u64> {
        self.check_plain(Pointer::to(address), 8 * bytes, span)?;
        self.stored(address, bytes, span)
    }

    /// As `number`, but a displaced address is zero.
    #[inline]
    fn stored(&self, address: Word, bytes: u64, span: Span) -> Step<u64> {
        let word = self.machine.memory.load_or_zero(address, bytes);
        word.and_then(|word| word.number().ok_or(Fault::AddressDependent)).map_err(self.faulted(span))
    }

    /// A copy that starts at a byte, of a record that does not or is cut short. A record is used as soon as it is evaluated.
    #[cold]
    fn unpack(&mut self, at: Pointer, ty: &Type, span: Span) -> Step<Pointer> {
        let size = ty.size(&self.program.records) / 8;
        let id =
            self.machine.memory.allocate(size, Region::Stack).map_err(undefined(Rule::Allocate, span))?;
        let old = std::mem::replace(&mut self.unpacked, Datum::Record(id));
        self.release(old);
        let copy = Pointer::to(Word::address(id, 0));
        if ty.is_flt128(&self.program.records) {
            let bits = self.load_bits(at, UNS128, span)?.bits() << (128 - at.width);
            return self.write_bits(Pointer { width: 128, ..copy }, bits, span).map(|()| copy);
        }
        self.copy(copy, at, ty, span).map(|()| copy)
    }

    /// The target of `at`, a pointer of type `through`, as a value of type `ty`.
    pub(super) fn load(&mut self, at: Pointer, through: &Type, ty: &Type, span: Span) -> Step<Datum> {
        self.check_target(at, through, ty, span)?;
        let words = match ty {
            Type::Scalar(scalar) if is_field(through) => {
                return self.load_bits(at, *scalar, span).map(Datum::Scalar);
            }
            Type::Scalar(scalar) => {
                let bytes = scalar.ty().bytes();
                let high = if bytes > 8 { self.number(at.address.offset(8), 8, span)? } else { 0 };
                let bits =
                    u128::from(high) << 64 | u128::from(self.number(at.address, bytes.min(8), span)?);
                return Ok(Datum::Scalar(Value::new(scalar.ty(), bits)));
            }
            Type::Record(..) if at.bit != 0 || self.is_cut_short(at, through, ty) => {
                return self.unpack(at, ty, span).map(Datum::Pointer);
            }
            Type::Record(..) => return Ok(Datum::Pointer(Pointer::to(at.address))),
            _ => ty.size(&[]) / 64,
        };
        let address = self.load_word(at, span)?;
        let mut word = |index: u64| {
            let word =
                if index < words { self.load_word(at.moved((64 * index).into()), span)? } else { Word::NULL };
            word.number().ok_or(Fault::AddressDependent).map_err(self.faulted(span))
        };
        let (field, lower, upper) =
            (if is_field(ty) { word(1)? } else { 0 }, word(2)? as i64, word(3)? as i64);
        Ok(Datum::Pointer(Pointer { address, bit: field as u8 & 7, width: field >> 3, lower, upper }))
    }

    pub(super) fn store(&mut self, at: Pointer, through: &Type, ty: &Type, datum: Datum, span: Span) -> Step {
        self.check_target(at, through, ty, span)?;
        match (datum, ty) {
            (Datum::Scalar(value), _) => {
                let bits = match value.ty() {
                    Ty::Bool => value.bits().wrapping_neg(),
                    ty if ty.is_float() && value.to_f64().is_nan() => Scalar::indefinite(ty),
                    _ => value.bits(),
                };
                if is_field(through) {
                    let dropped =
                        if value.ty().is_float() { u64::from(value.ty().bits()) - at.width } else { 0 };
                    self.machine.apply(Rule::Bits);
                    return self.write_bits(at, bits >> dropped, span);
                }
                if value.ty() == Ty::I128 {
                    self.write(at.address.offset(8), 8, Word::plain((bits >> 64) as u64), span)?;
                }
                self.write(at.address, value.ty().bytes().min(8), Word::plain(bits as u64), span)
            }
            (Datum::Pointer(from), _) if self.is_cut_short(at, through, ty) => {
                let bits = self.load_bits(Pointer { width: 128, ..from }, UNS128, span)?.bits();
                self.write_bits(at, bits >> (128 - at.width), span)
            }
            (Datum::Pointer(from), Type::Record(..)) => self.copy(at, from, ty, span),
            (Datum::Pointer(it), _) => {
                let rest =
                    [it.width << 3 | u64::from(it.bit), it.lower as u64, it.upper as u64].map(Word::plain);
                let words = [it.address].into_iter().chain(rest).zip(0..ty.size(&[]) / 64);
                words
                    .into_iter()
                    .try_for_each(|(word, index)| self.store_word(at.moved((64 * index).into()), word, span))
            }
            (Datum::Zero | Datum::Record(_), _) => Ok(()),
        }
    }

    fn is_cut_short(&self, at: Pointer, through: &Type, ty: &Type) -> bool {
        is_field(through) && at.width < 128 && ty.is_flt128(&self.program.records)
    }

    /// An `*UNCHECKED*` conversion can leave a field pointer with a width that its target type cannot have.
    #[inline]
    fn check_target(&mut self, at: Pointer, through: &Type, ty: &Type, span: Span) -> Step {
        self.check_accessible(at, span)?;
        let suits = || match ty.scalar() {
            Some(scalar) => (1..=u64::from(scalar.ty().bits())).contains(&at.width),
            None if ty.is_flt128(&self.program.records) => (1..=128).contains(&at.width),
            None => at.width == ty.size(&self.program.records),
        };
        if is_field(through) && !suits() {
            return Err(Stop::undefined(
                Rule::Bits,
                span,
                format!("a field of {} bits cannot hold `{ty}`", at.width),
            )
            .into());
        }
        Ok(())
    }

    /// For each byte that a field touches: its address, the field's bits in it, and where its bit 0 lies
    /// relative to the field's.
    fn pieces(at: Pointer) -> impl Iterator<Item = (Word, u8, i64)> {
        let (first, end) = (u64::from(at.bit), u64::from(at.bit) + at.width);
        (0..end.div_ceil(8)).map(move |byte| {
            let (low, high) = (first.saturating_sub(8 * byte), (end - 8 * byte).min(8));
            (at.address.offset(byte), ((1u16 << high) - (1u16 << low)) as u8, 8 * byte as i64 - first as i64)
        })
    }

    /// An integer is extended by its sign or with zeros, and a float gets zeros as its low bits.
    fn load_bits(&mut self, at: Pointer, scalar: Scalar, span: Span) -> Step<Value> {
        self.machine.apply(Rule::Bits);
        self.check_plain(at, at.width, span)?;
        let mut bits = 0u128;
        for (address, mask, place) in Self::pieces(at) {
            let piece = u128::from(self.stored(address, 1, span)? as u8 & mask);
            bits |= if place < 0 { piece >> -place } else { piece << place };
        }
        let (ty, unused) = (scalar.ty(), 128 - at.width);
        Ok(match scalar {
            Scalar::Int(_) => Value::int(ty, (bits << unused) as i128 >> unused),
            Scalar::Flt(_) => Value::new(ty, bits << (u64::from(ty.bits()) - at.width)),
            _ => Value::new(ty, bits),
        })
    }

    pub(super) fn write_bits(&mut self, at: Pointer, bits: u128, span: Span) -> Step {
        self.displaced.overwrite(at, at.width);
        for (address, mask, place) in Self::pieces(at) {
            let piece = if place < 0 { bits << -place } else { bits >> place } as u8;
            let kept = if mask == u8::MAX { 0 } else { self.stored(address, 1, span)? as u8 & !mask };
            let byte = Word::plain((kept | piece & mask).into());
            self.machine.memory.store(address, 1, byte).map_err(self.faulted(span))?;
        }
        Ok(())
    }

    /// A value in a trace record.
    pub(super) fn show(&mut self, datum: Datum, ty: &Type, span: Span) -> Step<String> {
        Ok(match (datum, ty) {
            (Datum::Scalar(value), Type::Scalar(scalar)) => scalar.show(value),
            (Datum::Pointer(at), Type::Record(..)) => {
                let bytes = ty.size(&self.program.records) / 8;
                self.machine.burn(bytes, span)?;
                let byte =
                    |index: u64| Ok(format!("{:02x}", self.number(at.address.offset(index), 1, span)?));
                format!("<{}>", (0..bytes).map(byte).collect::<Step<String>>()?)
            }
            (Datum::Pointer(at), _) if !self.same_address(at.address, Word::NULL, span)? => "set".to_owned(),
            _ => "null".to_owned(),
        })
    }

    pub(super) fn same_address(&mut self, a: Word, b: Word, span: Span) -> Step<bool> {
        self.machine.apply(Rule::Identity);
        // Whether a dead allocation's address has been given out again is not known.
        let dead = |word: Word| {
            matches!(word.origin(), Origin::Address(_))
                && self.machine.memory.region(word, 0) == Err(Fault::Dead)
        };
        let known = if b != Word::NULL && (dead(a) || dead(b)) {
            Err(Fault::Dead)
        } else {
            self.machine.memory.equal(a, b)
        };
        known.map_err(undefined(Rule::Identity, span))
    }
}
