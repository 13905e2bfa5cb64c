//! Decides what goes in frames and in globals.

use bigstep_gamma::tree::{Datum, DatumId, Program, SubprogramId};
use bigstep_ir::{Global, GlobalId};
use rustc_hash::FxHashMap;

/// What all the functions of a module agree on.
pub(crate) struct Plan {
    pub(crate) globals: Vec<Global>,
    pub(crate) statics: FxHashMap<DatumId, GlobalId>,
    /// The size of the frame of each subprogram that has others nested in it. A frame holds the address of the
    /// frame around it, and then the data that those others refer to.
    pub(crate) frames: FxHashMap<SubprogramId, u64>,
    pub(crate) frame_offsets: FxHashMap<DatumId, u64>,
}

impl Plan {
    pub(crate) fn new(program: &Program) -> Plan {
        let parents = program.subprograms.iter().filter_map(|code| code.parent);
        let mut frames: FxHashMap<SubprogramId, u64> = parents.map(|parent| (parent, 8)).collect();
        let mut frame_offsets = FxHashMap::default();
        for (index, datum) in
            program.data.iter().enumerate().filter(|(_, datum)| datum.captured && is_stored(datum))
        {
            if let Some(size) = datum.owner.and_then(|owner| frames.get_mut(&owner)) {
                let layout = program.types.layout(datum.ty.id);
                let offset = size.next_multiple_of(layout.alignment);
                frame_offsets.insert(DatumId(index), offset);
                *size = offset + layout.size;
            }
        }
        Plan { globals: Vec::new(), statics: FxHashMap::default(), frames, frame_offsets }
    }

    pub(crate) fn global(&mut self, name: &str, size: u64, initial: Vec<u8>) -> GlobalId {
        self.globals.push(Global { name: name.to_owned(), size, initial });
        GlobalId(self.globals.len() as u32 - 1)
    }
}

/// A subprogram that is only ever called by name needs no value.
pub(crate) fn is_stored(datum: &Datum) -> bool {
    datum.code.is_none() || datum.mentioned
}
