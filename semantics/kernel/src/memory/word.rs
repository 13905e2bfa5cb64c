//! Sixty-four bits that remember whether they are an address.

use std::cmp::Ordering;

/// One allocation. Table entries are reused, and the generation tells their tenants apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AllocId {
    pub(super) index: u32,
    pub(super) generation: u16,
}

/// What a word's bits mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// They are a number. The null pointer is the number 0.
    Plain,
    /// They are an offset from the start of this allocation, whose own address nobody knows.
    Address(AllocId),
    /// Nothing: the real value depends on where allocations lie. It may be stored, but never observed.
    Opaque,
}

/// A number or an address. Absolute addresses do not exist here, so no result can depend on one unnoticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub(super) bits: u64,
    /// An [`Origin`] in one register, so that a word travels in two.
    pub(super) tag: u64,
}

const PLAIN: u64 = 0;
const OPAQUE: u64 = 1;

impl Word {
    pub const NULL: Word = Word::plain(0);
    pub const OPAQUE: Word = Word { bits: 0, tag: OPAQUE };

    #[inline]
    pub const fn plain(bits: u64) -> Word {
        Word { bits, tag: PLAIN }
    }

    /// The address `offset` bytes into an allocation.
    #[inline]
    pub fn address(allocation: AllocId, offset: u64) -> Word {
        Word { bits: offset, tag: (u64::from(allocation.index) + 1) << 16 | u64::from(allocation.generation) }
    }

    #[inline]
    pub fn origin(self) -> Origin {
        match self.tag {
            PLAIN => Origin::Plain,
            OPAQUE => Origin::Opaque,
            tag => Origin::Address(AllocId { index: ((tag >> 16) - 1) as u32, generation: tag as u16 }),
        }
    }

    /// The index of an address's allocation. For any other word it is beyond every table.
    #[inline(always)]
    pub(super) fn entry(self) -> usize {
        (self.tag >> 16).wrapping_sub(1) as usize
    }

    /// The bits, if they do not depend on an address.
    #[inline]
    pub fn number(self) -> Option<u64> {
        (self.tag == PLAIN).then_some(self.bits)
    }

    /// The word `bytes` further on, wrapping. It keeps its origin.
    #[inline]
    pub fn offset(self, bytes: u64) -> Word {
        Word { bits: self.bits.wrapping_add(bytes), ..self }
    }

    /// Wrapping addition. An address plus a number is an address.
    #[inline]
    pub fn plus(self, other: Word) -> Word {
        match (self.number(), other.number()) {
            (_, Some(number)) => self.offset(number),
            (Some(number), _) => other.offset(number),
            _ => Word::OPAQUE,
        }
    }

    /// Wrapping subtraction. The distance between two addresses in one allocation is a number.
    #[inline]
    pub fn minus(self, other: Word) -> Word {
        match other.origin() {
            Origin::Plain => self.offset(other.bits.wrapping_neg()),
            Origin::Address(_) if self.tag == other.tag => Word::plain(self.bits.wrapping_sub(other.bits)),
            _ => Word::OPAQUE,
        }
    }

    pub(super) fn signed_order(self, other: Word) -> Ordering {
        (self.bits as i64).cmp(&(other.bits as i64))
    }
}
