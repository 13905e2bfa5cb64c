//! The commonest access, a whole aligned word, in few enough instructions to inline into an evaluator.

use super::{Memory, Origin, Word};

impl Memory {
    /// What [`Memory::load`] gives for eight bytes, or `None` if that takes its longer way or fails.
    #[inline(always)]
    pub fn load_whole(&self, address: Word) -> Option<Word> {
        let Origin::Address(id) = address.origin() else { return None };
        let entry = self.allocations.get(id.index as usize)?;
        let is_live = entry.live && entry.generation == id.generation;
        let is_inside = address.bits.is_multiple_of(8) && address.bits / 8 < entry.size / 8;
        if is_live && is_inside { entry.cells.get(address.bits / 8).word() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Region;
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
}
