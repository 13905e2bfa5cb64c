//! The contents of one allocation, in eight-byte cells that exist only where they are touched.

use rustc_hash::FxHashMap;

use super::{Origin, Word};

/// Eight bytes, little-endian. Each mask has one bit per byte.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    bits: u64,
    /// The tag of the address that fills the whole cell, or 0, in the low 48 bits; then the masks of the
    /// opaque and the initialised bytes.
    state: u64,
}

const TAG: u64 = (1 << 48) - 1;
const OPAQUE_SHIFT: u32 = 48;
const SET_SHIFT: u32 = 56;
const ALL_SET: u64 = 0xFF << SET_SHIFT;

/// What one byte holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Byte {
    Unset,
    Opaque,
    Plain(u8),
}

impl Cell {
    #[inline]
    pub(super) fn of(word: Word) -> Cell {
        let state = if word.origin() == Origin::Opaque { 0xFF << OPAQUE_SHIFT } else { word.tag };
        Cell { bits: word.bits, state: ALL_SET | state }
    }

    /// The whole cell, if every byte is set and none is opaque.
    #[inline]
    pub(super) fn word(self) -> Option<Word> {
        (self.state & !TAG == ALL_SET).then_some(Word { bits: self.bits, tag: self.state & TAG })
    }

    pub(super) fn byte(self, at: u32) -> Byte {
        if self.state >> (SET_SHIFT + at) & 1 == 0 {
            Byte::Unset
        } else if self.state & TAG != 0 || self.state >> (OPAQUE_SHIFT + at) & 1 == 1 {
            Byte::Opaque
        } else {
            Byte::Plain((self.bits >> (8 * at)) as u8)
        }
    }

    pub(super) fn set_byte(&mut self, at: u32, byte: Byte) {
        if self.state & TAG != 0 {
            // What is left of an address is no longer one.
            *self = Cell::of(Word::OPAQUE);
        }
        let (set, opaque): (u64, u64) = (1 << (SET_SHIFT + at), 1 << (OPAQUE_SHIFT + at));
        self.state &= !(set | opaque);
        match byte {
            Byte::Unset => {}
            Byte::Opaque => self.state |= set | opaque,
            Byte::Plain(value) => {
                self.state |= set;
                self.bits = self.bits & !(0xFF << (8 * at)) | u64::from(value) << (8 * at);
            }
        }
    }
}

const PAGE: u64 = 512;
const CELL_COST: u64 = size_of::<Cell>() as u64;

/// The first page is a plain vector, which is all that most allocations need.
#[derive(Debug, Default)]
pub(super) struct Cells {
    first: Vec<Cell>,
    later: FxHashMap<u64, Box<[Cell]>>,
}

impl Cells {
    /// Starts afresh with room for `bytes`, keeping the first page's buffer.
    #[inline]
    pub(super) fn reset(&mut self, bytes: u64) {
        self.first.clear();
        self.first.resize(bytes.div_ceil(8).min(PAGE) as usize, Cell::default());
    }

    #[inline]
    pub(super) fn release(&mut self) {
        if !self.later.is_empty() {
            self.later = FxHashMap::default();
        }
    }

    /// The bytes of our own memory that the cells take.
    #[inline]
    pub(super) fn cost(&self) -> u64 {
        (self.first.len() as u64 + self.later.len() as u64 * PAGE) * CELL_COST
    }

    #[inline]
    pub(super) fn get(&self, index: u64) -> Cell {
        if index < PAGE {
            return self.first[index as usize];
        }
        self.later.get(&(index / PAGE)).map_or(Cell::default(), |page| page[(index % PAGE) as usize])
    }

    /// The cell for writing. A page that has to be made adds its cost to `used`.
    #[inline]
    pub(super) fn get_mut(&mut self, index: u64, used: &mut u64) -> &mut Cell {
        if index < PAGE {
            return &mut self.first[index as usize];
        }
        let page = self.later.entry(index / PAGE).or_insert_with(|| {
            *used += PAGE * CELL_COST;
            vec![Cell::default(); PAGE as usize].into()
        });
        &mut page[(index % PAGE) as usize]
    }

    pub(super) fn byte(&self, offset: u64) -> Byte {
        self.get(offset / 8).byte((offset % 8) as u32)
    }

    pub(super) fn set_byte(&mut self, offset: u64, byte: Byte, used: &mut u64) {
        self.get_mut(offset / 8, used).set_byte((offset % 8) as u32, byte);
    }
}
