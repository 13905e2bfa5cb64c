//! Checked memory: allocations with bounds, lifetimes and initialised bytes.
//!
//! An address keeps its allocation when it is stored whole at a multiple of eight bytes. Stored any other
//! way, or read in part, it becomes opaque.

mod cells;
mod whole;
mod word;

use std::cmp::Ordering;

use cells::{Byte, Cell, Cells};
pub use word::{AllocId, Origin, Word};

use crate::{Rule, Span, Stop};

/// Where an allocation lives, which decides what may be done to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    Static,
    /// Read-only. A compiler may let two constants share their bytes.
    Constant,
    Stack,
    Heap,
}

/// Why an access has no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the pointer is null")]
    Null,
    #[error("the address was not derived from any allocation")]
    Wild,
    #[error("the result depends on an absolute address")]
    AddressDependent,
    #[error("the allocation's lifetime has ended")]
    Dead,
    #[error("offset {offset} is out of bounds for an allocation of {size} bytes")]
    OutOfBounds { offset: i64, size: u64 },
    #[error("the memory is read before it is set")]
    Unset,
    #[error("the memory is a constant")]
    ReadOnly,
    #[error("the address is not the start of a heap allocation")]
    NotHeap,
    #[error("the program uses more memory than the limit allows")]
    Exhausted,
}

impl Fault {
    /// The outcome of a run that met this fault while applying `rule`.
    #[cold]
    pub fn stop(self, rule: impl Rule, span: Span) -> Stop {
        match self {
            Fault::Exhausted => Stop::beyond("memory", span, self),
            _ => Stop::undefined(rule, span, self.to_string()),
        }
    }
}

#[derive(Debug)]
struct Allocation {
    generation: u16,
    /// The tag of the addresses in the allocation while it lives, and else [`VACANT`].
    tenant: u64,
    region: Region,
    size: u64,
    cells: Cells,
}

#[derive(Debug)]
pub struct Memory {
    allocations: Vec<Allocation>,
    reusable: Vec<u32>,
    used: u64,
    limit: u64,
}

/// No address has this tag.
const VACANT: u64 = 0;
const ENTRY_COST: u64 = size_of::<Allocation>() as u64;

impl Memory {
    pub fn new(limit: u64) -> Memory {
        Memory { allocations: Vec::new(), reusable: Vec::new(), used: 0, limit }
    }

    /// Makes an allocation whose bytes are all unset.
    #[inline]
    pub fn allocate(&mut self, size: u64, region: Region) -> Result<AllocId, Fault> {
        let index = self.reusable.pop().unwrap_or_else(|| {
            let cells = Cells::default();
            self.allocations.push(Allocation { generation: 0, tenant: VACANT, region, size, cells });
            self.used += ENTRY_COST;
            self.allocations.len() as u32 - 1
        });
        let entry = &mut self.allocations[index as usize];
        let id = AllocId { index, generation: entry.generation };
        (entry.tenant, entry.region, entry.size) = (Word::address(id, 0).tag, region, size);
        entry.cells.reset(size);
        self.used += entry.cells.cost();
        self.within_limit().map(|()| id)
    }

    /// Fails if the limit leaves no room for `bytes` more, which an evaluator keeps outside this memory.
    #[inline]
    pub fn has_room(&self, bytes: u64) -> Result<(), Fault> {
        if self.used.saturating_add(bytes) > self.limit { Err(Fault::Exhausted) } else { Ok(()) }
    }

    /// Makes a filled-in allocation read-only.
    pub fn freeze(&mut self, id: AllocId) {
        self.allocations[id.index as usize].region = Region::Constant;
    }

    /// Ends an allocation's lifetime, if it has not ended.
    #[inline]
    pub fn release(&mut self, id: AllocId) {
        let entry = &mut self.allocations[id.index as usize];
        if entry.tenant == Word::address(id, 0).tag {
            entry.tenant = VACANT;
            self.used -= entry.cells.cost();
            entry.cells.release();
            // An entry that has run out of generations retires, so no stale address ever comes back to life.
            if let Some(next) = entry.generation.checked_add(1) {
                entry.generation = next;
                self.reusable.push(id.index);
            }
        }
    }

    /// Ends the lifetime of the heap allocation that starts at `address`.
    pub fn free(&mut self, address: Word) -> Result<(), Fault> {
        let (id, entry) = self.locate(address, 0)?;
        if entry.region != Region::Heap || address.bits != 0 {
            return Err(Fault::NotHeap);
        }
        self.release(id);
        Ok(())
    }

    /// The region of the live allocation that holds `length` bytes at `address`.
    pub fn region(&self, address: Word, length: u64) -> Result<Region, Fault> {
        self.locate(address, length).map(|(_, entry)| entry.region)
    }

    /// Reads 1 to 8 bytes, little-endian, and widens them with zeros.
    #[inline]
    pub fn load(&self, address: Word, length: u64) -> Result<Word, Fault> {
        let (_, entry) = self.locate(address, length)?;
        gather(&entry.cells, address.bits, length, Byte::Unset)
    }

    /// As [`Memory::load`], with unset bytes read as zero. Memory that starts as zero is left unset and
    /// read with this after [`Fault::Unset`], which is the moment at which its starting value matters.
    pub fn load_or_zero(&self, address: Word, length: u64) -> Result<Word, Fault> {
        let (_, entry) = self.locate(address, length)?;
        gather(&entry.cells, address.bits, length, Byte::Plain(0))
    }

    /// Writes the low 1 to 8 bytes of `word`, little-endian.
    #[inline]
    pub fn store(&mut self, address: Word, length: u64, word: Word) -> Result<(), Fault> {
        let index = self.writable(address, length)?;
        let cells = &mut self.allocations[index].cells;
        let (cell, at) = (address.bits / 8, address.bits % 8);
        if length == 8 && at == 0 {
            cells.set(cell, Cell::of(word), &mut self.used);
        } else if let Some(changed) =
            word.number().and_then(|bits| cells.get(cell).with_part(at, length, bits))
        {
            cells.set(cell, changed, &mut self.used);
        } else {
            for at in 0..length {
                let byte = word.number().map_or(Byte::Opaque, |bits| Byte::Plain((bits >> (8 * at)) as u8));
                cells.set_byte(address.bits + at, byte, &mut self.used);
            }
        }
        self.within_limit()
    }

    /// Copies bytes as they are, set or not. The two ranges may overlap. Callers pay fuel for the length.
    pub fn copy(&mut self, to: Word, from: Word, length: u64) -> Result<(), Fault> {
        let source = self.locate(from, length)?.0.index as usize;
        let target = self.writable(to, length)?;
        let aligned = from.bits.is_multiple_of(8) && to.bits.is_multiple_of(8);
        let whole = if aligned { length / 8 } else { 0 };
        let steps = whole + (length - whole * 8);
        for step in 0..steps {
            let step = if to.bits > from.bits { steps - 1 - step } else { step };
            if step < whole {
                let cell = self.allocations[source].cells.get(from.bits / 8 + step);
                self.allocations[target].cells.set(to.bits / 8 + step, cell, &mut self.used);
            } else {
                let at = whole * 7 + step;
                let byte = self.allocations[source].cells.byte(from.bits + at);
                self.allocations[target].cells.set_byte(to.bits + at, byte, &mut self.used);
            }
            self.within_limit()?;
        }
        Ok(())
    }

    /// Whether two words are equal, if that is the same wherever allocations lie.
    #[inline]
    pub fn equal(&self, a: Word, b: Word) -> Result<bool, Fault> {
        let inside = |word: Word| self.region(word, 1).ok();
        let distinct = match (a.origin(), b.origin()) {
            (Origin::Opaque, _) | (_, Origin::Opaque) => false,
            (x, y) if x == y => return Ok(a.bits == b.bits),
            (Origin::Plain, _) => a.bits == 0 && self.never_null(b),
            (_, Origin::Plain) => b.bits == 0 && self.never_null(a),
            _ => inside(a).zip(inside(b)).is_some_and(|both| both != (Region::Constant, Region::Constant)),
        };
        if distinct { Ok(false) } else { Err(Fault::AddressDependent) }
    }

    /// The signed order of two numbers, or the order of two addresses in one allocation.
    #[inline]
    pub fn order(&self, a: Word, b: Word) -> Result<Ordering, Fault> {
        let comparable = match a.origin() {
            Origin::Plain => b.origin() == Origin::Plain,
            origin => origin == b.origin() && self.locate(a, 0).is_ok() && self.locate(b, 0).is_ok(),
        };
        if comparable { Ok(a.signed_order(b)) } else { Err(Fault::AddressDependent) }
    }

    fn never_null(&self, address: Word) -> bool {
        address.bits == 0 || self.locate(address, 0).is_ok()
    }

    #[inline]
    fn locate(&self, address: Word, length: u64) -> Result<(AllocId, &Allocation), Fault> {
        let id = match address.origin() {
            Origin::Address(id) => id,
            Origin::Plain if address.bits == 0 => return Err(Fault::Null),
            Origin::Plain => return Err(Fault::Wild),
            Origin::Opaque => return Err(Fault::AddressDependent),
        };
        let entry = &self.allocations[id.index as usize];
        if entry.tenant != address.tag {
            return Err(Fault::Dead);
        }
        if address.bits.checked_add(length).is_none_or(|end| end > entry.size) {
            return Err(Fault::OutOfBounds { offset: address.bits as i64, size: entry.size });
        }
        Ok((id, entry))
    }

    #[inline]
    fn writable(&self, address: Word, length: u64) -> Result<usize, Fault> {
        let (id, entry) = self.locate(address, length)?;
        if entry.region == Region::Constant { Err(Fault::ReadOnly) } else { Ok(id.index as usize) }
    }

    #[inline]
    fn within_limit(&self) -> Result<(), Fault> {
        self.has_room(0)
    }
}

/// Reads with `unset` standing in for each byte that is not set.
#[inline]
fn gather(cells: &Cells, offset: u64, length: u64, unset: Byte) -> Result<Word, Fault> {
    let (cell, at) = (cells.get(offset / 8), offset % 8);
    match if length == 8 && at == 0 { cell.word() } else { cell.part(at, length) } {
        Some(word) => Ok(word),
        None if cell.is_unset() && at + length <= 8 && unset == Byte::Plain(0) => Ok(Word::NULL),
        None => gather_bytes(cells, offset, length, unset),
    }
}

fn gather_bytes(cells: &Cells, offset: u64, length: u64, unset: Byte) -> Result<Word, Fault> {
    let mut word = Word::NULL;
    for at in 0..length {
        let byte = cells.byte(offset + at);
        match if byte == Byte::Unset { unset } else { byte } {
            Byte::Unset => return Err(Fault::Unset),
            Byte::Opaque => word = Word::OPAQUE,
            Byte::Plain(value) => word = word.offset(u64::from(value) << (8 * at)),
        }
    }
    Ok(word)
}
