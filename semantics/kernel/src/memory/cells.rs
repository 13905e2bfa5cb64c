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

/// One bit for each of `length` bytes from `at` on, if there are any and they lie in one cell.
#[inline]
fn mask_of_bytes(at: u64, length: u64) -> Option<u64> {
    (length > 0 && at + length <= 8).then(|| 0xFF >> (8 - length) << at)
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

    #[inline]
    pub(super) fn is_unset(self) -> bool {
        self.state == 0
    }

    /// The `length` bytes from `at` on, if they lie in this cell and are all set to numbers.
    #[inline]
    pub(super) fn part(self, at: u64, length: u64) -> Option<Word> {
        let bytes = mask_of_bytes(at, length)?;
        let is_plain = self.state & (bytes << SET_SHIFT | bytes << OPAQUE_SHIFT | TAG) == bytes << SET_SHIFT;
        is_plain.then(|| Word::plain(self.bits >> (8 * at) & u64::MAX >> (64 - 8 * length)))
    }

    /// This cell with the `length` bytes from `at` on set to the low ones of `bits`, if they lie in it and it
    /// holds no address.
    #[inline]
    pub(super) fn with_part(self, at: u64, length: u64, bits: u64) -> Option<Cell> {
        let bytes = mask_of_bytes(at, length).filter(|_| self.state & TAG == 0)?;
        let field = u64::MAX >> (64 - 8 * length) << (8 * at);
        let state = self.state & !(bytes << OPAQUE_SHIFT) | bytes << SET_SHIFT;
        Some(Cell { bits: self.bits & !field | bits << (8 * at) & field, state })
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

/// How many pages are found through a table. That covers arrays of 64 MiB, and the table takes at most 128 KiB.
const NEAR_PAGES: u64 = 1 << 14;

type Page = Box<[Cell; PAGE as usize]>;

/// The pages after the first, by number.
#[derive(Debug, Default)]
struct Pages {
    near: Vec<Option<Page>>,
    far: FxHashMap<u64, Option<Page>>,
    cost: u64,
}

impl Pages {
    #[inline(always)]
    fn get(&self, number: u64) -> Option<&Page> {
        self.near.get(number as usize).or_else(|| self.far(number))?.as_ref()
    }

    #[cold]
    fn far(&self, number: u64) -> Option<&Option<Page>> {
        self.far.get(&number)
    }

    /// The page, which is made if need be.
    fn make(&mut self, number: u64) -> &mut Page {
        let place = if number < NEAR_PAGES {
            let missing = (number as usize + 1).saturating_sub(self.near.len());
            self.cost += (missing * size_of::<Option<Page>>()) as u64;
            self.near.extend(std::iter::repeat_n(None, missing));
            &mut self.near[number as usize]
        } else {
            self.far.entry(number).or_default()
        };
        place.get_or_insert_with(|| {
            self.cost += PAGE * CELL_COST;
            Box::new([Cell::default(); PAGE as usize])
        })
    }
}

/// The first page is a plain vector, which is all that most allocations need.
#[derive(Debug, Default)]
pub(super) struct Cells {
    first: Vec<Cell>,
    later: Option<Box<Pages>>,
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
        self.later = None;
    }

    /// The bytes of our own memory that the cells take.
    #[inline]
    pub(super) fn cost(&self) -> u64 {
        self.first.len() as u64 * CELL_COST + self.later.as_ref().map_or(0, |later| later.cost)
    }

    /// The cell, if its page has been made.
    #[inline(always)]
    pub(super) fn existing(&self, index: u64) -> Option<&Cell> {
        match self.first.get(index as usize) {
            None => Some(&self.later.as_ref()?.get(index / PAGE)?[(index % PAGE) as usize]),
            cell => cell,
        }
    }

    /// The cell, if its page has been made and takes no hashing to find.
    #[inline(always)]
    pub(super) fn at_hand(&mut self, index: u64) -> Option<&mut Cell> {
        match self.first.get_mut(index as usize) {
            None => {
                let page = self.later.as_mut()?.near.get_mut((index / PAGE) as usize)?.as_mut()?;
                Some(&mut page[(index % PAGE) as usize])
            }
            cell => cell,
        }
    }

    #[inline]
    pub(super) fn get(&self, index: u64) -> Cell {
        self.existing(index).copied().unwrap_or_default()
    }

    /// Replaces a cell. A page is made only for one that holds something, and adds its cost to `used`.
    #[inline]
    pub(super) fn set(&mut self, index: u64, cell: Cell, used: &mut u64) {
        if let Some(place) = self.at_hand(index) {
            *place = cell;
        } else if !cell.is_unset() || self.existing(index).is_some() {
            let later = self.later.get_or_insert_default();
            let before = later.cost;
            later.make(index / PAGE)[(index % PAGE) as usize] = cell;
            *used += later.cost - before;
        }
    }

    pub(super) fn byte(&self, offset: u64) -> Byte {
        self.get(offset / 8).byte((offset % 8) as u32)
    }

    pub(super) fn set_byte(&mut self, offset: u64, byte: Byte, used: &mut u64) {
        let mut cell = self.get(offset / 8);
        cell.set_byte((offset % 8) as u32, byte);
        self.set(offset / 8, cell, used);
    }
}
