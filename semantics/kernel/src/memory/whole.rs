//! The commonest access, a whole aligned word, in few enough instructions to inline into an evaluator.

use super::{Cell, Memory, Region, Word};

impl Memory {
    /// What [`Memory::load`] gives for eight bytes, or `None` if that takes its longer way or fails.
    #[inline(always)]
    pub fn load_whole(&self, address: Word) -> Option<Word> {
        let entry = self.allocations.get(address.entry())?;
        if entry.tenant != address.tag || !address.bits.is_multiple_of(8) {
            return None;
        }
        // No byte beyond the allocation's end is ever set, so a cell that is all set lies within bounds.
        entry.cells.existing(address.bits / 8)?.word()
    }

    /// Does what [`Memory::store`] does for eight bytes, or gives `None` if that takes its longer way or fails.
    #[inline(always)]
    pub fn store_whole(&mut self, address: Word, word: Word) -> Option<()> {
        let entry = self.allocations.get_mut(address.entry())?;
        let is_inside = address.bits.is_multiple_of(8) && address.bits / 8 < entry.size / 8;
        if entry.tenant != address.tag || entry.region == Region::Constant || !is_inside {
            return None;
        }
        *entry.cells.at_hand(address.bits / 8)? = Cell::of(word);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_loads_only_whole_words_that_are_set_and_live() {
        let mut memory = Memory::new(1 << 20);
        let id = memory.allocate(20, Region::Heap).unwrap();
        let at = |offset: u64| Word::address(id, offset);
        memory.store(at(8), 8, at(3)).unwrap();
        memory.store(at(16), 4, Word::plain(1)).unwrap();
        assert_eq!(memory.load_whole(at(8)), Some(at(3)));
        for address in [at(0), at(9), at(16), at(u64::MAX - 7), Word::NULL, Word::OPAQUE] {
            assert_eq!(memory.load_whole(address), None);
        }
        memory.release(id);
        assert_eq!(memory.load_whole(at(8)), None);
    }

    #[test]
    fn it_stores_only_whole_words_that_are_writable_and_live() {
        let mut memory = Memory::new(1 << 20);
        let [id, frozen] = [(); 2].map(|()| memory.allocate(4116, Region::Heap).unwrap());
        let at = |offset: u64| Word::address(id, offset);
        memory.freeze(frozen);
        memory.store(at(4112), 4, Word::plain(1)).unwrap();
        for address in [at(8), at(4104)] {
            assert_eq!(memory.store_whole(address, at(3)), Some(()));
            assert_eq!(memory.load(address, 8), Ok(at(3)));
        }
        for address in [at(9), at(4112), at(4120), Word::address(frozen, 0), Word::NULL, Word::OPAQUE] {
            assert_eq!(memory.store_whole(address, Word::NULL), None);
            assert_eq!(memory.load_whole(address), None);
        }
        memory.release(id);
        assert_eq!(memory.store_whole(at(8), Word::NULL), None);
    }
}
