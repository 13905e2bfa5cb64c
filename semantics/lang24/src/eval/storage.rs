//! Scalars in memory: M[a], and strings.

use bigstep_kernel::memory::{AllocId, Fault, Origin, Region, Word};
use bigstep_kernel::{Eval, Span, Stop, max_type_size};

use super::{Evaluator, NO_VALUE};
use crate::Rule;
use crate::readings::{BoolBits, CharBits, Sizes, StringWrite, Strings, UnsetGlobal, UnsetHeap, UnsetLocal};
use crate::tree::Expr;
use crate::types::{Type, TypeId, Types};

const LARGEST_SIZE: u64 = i64::MAX as u64;

/// The bits of a word that must not depend on where allocations lie.
#[inline]
pub(super) fn number(word: Word, rule: Rule, span: Span) -> Eval<u64> {
    word.number().ok_or_else(|| Fault::AddressDependent.stop(rule, span))
}

/// The allocation that an address was made from, and its offset there.
#[inline]
pub(super) fn locate(address: Word) -> Option<(AllocId, u64)> {
    let Origin::Address(id) = address.origin() else { return None };
    Some((id, address.minus(Word::address(id, 0)).number()?))
}

/// What each step needs to know of a type, under the sizes of this run.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    size: u64,
    /// How many indices are in range and have a known offset: none unless it is an array of a usable size.
    pub(super) length: u64,
    pub(super) element_size: u64,
    pub(super) is_scalar: bool,
}

impl Facts {
    pub(super) fn of(types: &Types, ty: TypeId, sizes: Sizes) -> Facts {
        let (length, element) =
            if let Type::Array(length, element) = types[ty] { (length, element) } else { (0, ty) };
        let element_size = types.size(element, sizes);
        let length = if element_size > max_type_size(LARGEST_SIZE) { 0 } else { length };
        Facts { size: types.size(ty, sizes), length, element_size, is_scalar: types.is_scalar(ty) }
    }
}

/// How many values `void`, `bool` and `char` have, which are the first three types.
const NARROW_VALUES: [u64; 3] = [0, 2, 256];

/// Whether a whole word of memory is a value of type `ty`, and the same one whatever the size of that type.
#[inline(always)]
fn suits(word: Word, ty: TypeId) -> bool {
    let is_below = |&count: &u64| word.number().is_some_and(|bits| bits < count);
    NARROW_VALUES.get(ty.index()).is_none_or(is_below)
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    #[inline(always)]
    pub(super) fn facts(&self, ty: TypeId) -> &Facts {
        &self.facts[ty.index()]
    }

    #[inline(always)]
    pub(super) fn size(&self, ty: TypeId, span: Span) -> Eval<u64> {
        let size = self.facts(ty).size;
        if size > max_type_size(LARGEST_SIZE) {
            return Err(Stop::too_large(span, LARGEST_SIZE));
        }
        Ok(size)
    }

    pub(super) fn allocate_string(&mut self, codes: &[u8]) -> Eval<()> {
        let width = if self.packs_strings() { 1 } else { self.program.types.size(TypeId::CHAR, self.sizes) };
        let stop = |fault: Fault| fault.stop(Rule::A1, Span::default());
        let is_open = self.machine.readings.choices().get::<Strings>() == Strings::Unterminated;
        let end: &[u8] = if is_open { &[] } else { &[0] };
        let memory = &mut self.machine.memory;
        let id = memory.allocate((codes.len() + end.len()) as u64 * width, Region::Static).map_err(stop)?;
        for (position, &code) in (0..).zip(codes.iter().chain(end)) {
            memory
                .store(Word::address(id, position * width), width, Word::plain(code.into()))
                .map_err(stop)?;
        }
        if self.machine.readings.choices().get::<StringWrite>() == StringWrite::Undefined {
            memory.freeze(id);
        }
        self.strings.push(Word::address(id, 0));
        self.string_allocations.insert(id);
        Ok(())
    }

    #[inline]
    fn packs_strings(&self) -> bool {
        self.machine.readings.choices().get::<Strings>() == Strings::Packed
    }

    #[inline(always)]
    pub(super) fn is_in_string(&self, address: Word) -> bool {
        !self.strings.is_empty()
            && locate(address).is_some_and(|(id, _)| self.string_allocations.contains(&id))
    }

    /// How many bytes a `bool` or `char` at `address` takes.
    #[inline]
    fn narrow_width(&self, address: Word, ty: TypeId) -> u64 {
        let packed = ty == TypeId::CHAR && self.packs_strings() && self.is_in_string(address);
        if packed || self.sizes == Sizes::Bytes { 1 } else { 8 }
    }

    /// Machines disagree on what a misaligned address means: MMIX ignores its low bits.
    #[inline]
    pub(super) fn aligned(&self, address: Word, target: &Expr) -> Eval<Word> {
        let alignment = self.program.types.alignment(target.ty, self.sizes);
        match locate(address) {
            Some((_, offset)) if offset & (alignment - 1) != 0 => self.misaligned(address, offset, target),
            _ => Ok(address),
        }
    }

    #[cold]
    fn misaligned(&self, address: Word, offset: u64, target: &Expr) -> Eval<Word> {
        if target.ty == TypeId::CHAR && self.narrow_width(address, target.ty) == 1 {
            return Ok(address);
        }
        let message =
            format!("the address is misaligned: it lies at offset {} of its allocation", offset as i64);
        Err(Stop::undefined(Rule::A5, target.span, message))
    }

    /// M[a]: the scalar that `expr` stands for, which lies at `address`.
    #[inline(always)]
    pub(super) fn load(&self, address: Word, expr: &Expr, rule: Rule) -> Eval<Word> {
        match self.machine.memory.load_whole(address) {
            Some(word) if suits(word, expr.ty) => Ok(word),
            _ => self.load_with_care(address, expr, rule),
        }
    }

    #[cold]
    #[inline(never)]
    fn load_with_care(&self, address: Word, expr: &Expr, rule: Rule) -> Eval<Word> {
        match expr.ty {
            TypeId::VOID | TypeId::BOOL | TypeId::CHAR => self.load_narrow(address, expr, rule),
            _ => self.load_bytes(address, 8, rule, expr.span),
        }
    }

    #[inline(always)]
    fn load_bytes(&self, address: Word, width: u64, rule: Rule, span: Span) -> Eval<Word> {
        match self.machine.memory.load(address, width) {
            Ok(word) => Ok(word),
            Err(fault) => self.starting_value(address, width, fault).map_err(|fault| fault.stop(rule, span)),
        }
    }

    /// What memory holds before it is set, if that is why a load failed.
    #[inline(never)]
    fn starting_value(&self, address: Word, width: u64, fault: Fault) -> Result<Word, Fault> {
        if fault != Fault::Unset {
            return Err(fault);
        }
        self.starts_as_zero(self.machine.memory.region(address, width)?)?;
        self.machine.memory.load_or_zero(address, width)
    }

    pub(super) fn starts_as_zero(&self, region: Region) -> Result<(), Fault> {
        let readings = &self.machine.readings;
        let is_zero = match region {
            Region::Stack => readings.consult::<UnsetLocal>() == UnsetLocal::Zero,
            Region::Heap => readings.consult::<UnsetHeap>() == UnsetHeap::Zero,
            Region::Static | Region::Constant => readings.consult::<UnsetGlobal>() == UnsetGlobal::Zero,
        };
        if is_zero { Ok(()) } else { Err(Fault::Unset) }
    }

    #[inline]
    fn load_narrow(&self, address: Word, expr: &Expr, rule: Rule) -> Eval<Word> {
        if expr.ty == TypeId::VOID {
            // Nothing is read, but a compiler is free to try.
            return self
                .machine
                .memory
                .region(address, 1)
                .map(|_| NO_VALUE)
                .map_err(|fault| fault.stop(rule, expr.span));
        }
        let word = self.load_bytes(address, self.narrow_width(address, expr.ty), rule, expr.span)?;
        let largest = if expr.ty == TypeId::BOOL { 1 } else { 255 };
        if word.number().is_some_and(|bits| bits <= largest) {
            Ok(word)
        } else {
            self.stray_bits(word, expr, rule)
        }
    }

    /// A `bool` or `char` whose memory holds a number that is not of that type.
    #[cold]
    fn stray_bits(&self, word: Word, expr: &Expr, rule: Rule) -> Eval<Word> {
        let readings = &self.machine.readings;
        if expr.ty == TypeId::CHAR {
            return Ok(match readings.consult() {
                CharBits::Keep => word,
                CharBits::Truncate => word.number().map_or(Word::OPAQUE, |bits| Word::plain(bits & 255)),
            });
        }
        let message = format!("the `bool` holds {}", number(word, rule, expr.span)? as i64);
        match readings.consult() {
            BoolBits::Undefined => Err(Stop::undefined(rule, expr.span, message)),
            BoolBits::True => Ok(Word::plain(1)),
            BoolBits::Stuck => Err(Stop::stuck(rule, expr.span, message)),
        }
    }

    /// Makes M[a] a scalar of type `ty`.
    #[inline(always)]
    pub(super) fn store(&mut self, address: Word, ty: TypeId, value: Word, span: Span) -> Eval<()> {
        if self.stores_words && suits(value, ty) && self.machine.memory.store_whole(address, value).is_some()
        {
            return Ok(());
        }
        self.store_with_care(address, ty, value, span)
    }

    #[cold]
    #[inline(never)]
    fn store_with_care(&mut self, address: Word, ty: TypeId, value: Word, span: Span) -> Eval<()> {
        let mut width = 8;
        if matches!(ty, TypeId::BOOL | TypeId::CHAR) {
            width = self.narrow_width(address, ty);
            self.depends_on_sizes(value.number().is_none_or(|bits| bits > 255));
        }
        if self.is_in_string(address) {
            self.machine.readings.consult::<StringWrite>();
        }
        self.machine.memory.store(address, width, value).map_err(|fault| fault.stop(Rule::St2, span))
    }
}
