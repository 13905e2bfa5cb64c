//! A program's static memory and heap.

use std::alloc::{self, Layout};
use std::collections::HashMap;
use std::ptr::NonNull;

use bigstep_ir::{DATA_BYTES, Module};
use bigstep_process::End;

/// Zeroed bytes. The system maps large blocks lazily, so they cost memory only where they are touched.
struct Block {
    start: NonNull<u8>,
    layout: Layout,
}

impl Block {
    fn new(size: u64) -> Option<Block> {
        // Below its alignment, a block would be cleared by hand instead of coming from `calloc`.
        let layout = Layout::from_size_align(usize::try_from(size.max(16)).ok()?, 16).ok()?;
        // SAFETY: the size is not zero.
        NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).map(|start| Block { start, layout })
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: `new` allocated it with this layout.
        unsafe { alloc::dealloc(self.start.as_ptr(), self.layout) }
    }
}

pub(crate) struct Statics(Vec<Block>);

impl Statics {
    /// Lays out the globals, or tells why the module is too large.
    pub(crate) fn new(module: &Module) -> Result<Statics, String> {
        if let Some(why) = module.oversize() {
            return Err(why);
        }
        let blocks = module.globals.iter().map(|global| {
            let block = Block::new(global.size.max(global.initial.len() as u64))?;
            // SAFETY: the block is fresh, and at least as long as the initial bytes.
            unsafe { block.start.as_ptr().copy_from(global.initial.as_ptr(), global.initial.len()) };
            Some(block)
        });
        blocks
            .collect::<Option<_>>()
            .map(Statics)
            .ok_or_else(|| "there is no room for the static data".into())
    }

    pub(crate) fn addresses(&self) -> Vec<*const u8> {
        self.0.iter().map(|block| block.start.as_ptr().cast_const()).collect()
    }
}

/// The live allocations by address. What the program leaks is freed with it.
#[derive(Default)]
pub(super) struct Heap(HashMap<usize, Block>);

impl Heap {
    pub(super) fn allocate(&mut self, size: u64) -> Result<usize, End> {
        let block = (size <= DATA_BYTES).then(|| Block::new(size)).flatten();
        let block = block.ok_or_else(|| End::TooLarge(format!("there is no room for {size} more bytes")))?;
        let address = block.start.as_ptr().expose_provenance();
        self.0.insert(address, block);
        Ok(address)
    }

    pub(super) fn free(&mut self, address: usize) -> Result<(), End> {
        if address == 0 || self.0.remove(&address).is_some() {
            return Ok(());
        }
        Err(End::ProgramCrash("it freed an address that is not a live allocation".into()))
    }
}
