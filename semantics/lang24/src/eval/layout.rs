//! Notices when a run depends on the sizes of `bool` and `char`.
//!
//! A program that reaches memory only through names, indices in range and typed pointers runs alike under
//! any layout. Each method here watches one way around that, on data that holds a `bool` or a `char`.

use bigstep_kernel::memory::{AllocId, Word};
use rustc_hash::FxHashMap;

use super::{Evaluator, storage};
use crate::readings::Sizes;
use crate::types::TypeId;

/// Why an address is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Read,
    Write,
    /// To write one element or component of what lies there.
    WritePart,
    /// To be used later, in ways unknown.
    Keep,
}

impl Purpose {
    /// The purpose for the array, struct or union around the part that is wanted for this one.
    #[inline]
    pub(super) fn for_whole(self) -> Purpose {
        if self == Purpose::Write { Purpose::WritePart } else { self }
    }
}

/// The live variables that are aggregates with a `bool` or `char`. For each, the member last written of each
/// union in it, by the union's offset and height.
#[derive(Default)]
pub(super) struct Layouts(FxHashMap<AllocId, FxHashMap<(u64, u32), usize>>);

impl Layouts {
    pub(super) fn watch(&mut self, variable: AllocId) {
        self.0.insert(variable, FxHashMap::default());
    }

    pub(super) fn forget(&mut self, variable: AllocId) {
        self.0.remove(&variable);
    }
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    pub(super) fn depends_on_sizes(&self, depends: bool) {
        if depends {
            self.machine.readings.consult::<Sizes>();
        }
    }

    #[inline]
    pub(super) fn is_watched(&self, ty: TypeId) -> bool {
        self.program.types.is_narrow(ty) && !self.program.types.is_scalar(ty)
    }

    fn points_to_narrow(&self, ty: TypeId) -> bool {
        // A chain of pointers may be a cycle, so it is followed no further than its second link.
        let types = &self.program.types;
        let targets = std::iter::successors(types.pointee(ty), |&target| types.pointee(target));
        targets.take(2).any(|target| types.is_narrow(target))
    }

    /// An address may leave the part of its variable that it was made for.
    pub(super) fn straying(&self, address: Word) {
        self.depends_on_sizes(
            storage::locate(address).is_some_and(|(id, _)| self.layouts.0.contains_key(&id)),
        );
    }

    /// A value changes its type.
    pub(super) fn converting(&self, value: Word, from: TypeId, to: TypeId) {
        if value.number().is_none() && self.program.types.pointee(from) != self.program.types.pointee(to) {
            self.depends_on_sizes(self.points_to_narrow(from) || self.points_to_narrow(to));
            self.straying(value);
        }
    }

    /// A scalar in memory is seen at another type.
    pub(super) fn viewing(&self, from: TypeId, to: TypeId) {
        let is_narrow = |ty: TypeId| ty == TypeId::CHAR || self.points_to_narrow(ty);
        self.depends_on_sizes(from != to && (is_narrow(from) || is_narrow(to)));
    }

    /// A part is selected from an aggregate. If its address is a mere number, the offset can be seen.
    #[inline]
    pub(super) fn selecting(&self, base: Word, aggregate: TypeId) {
        if base.number().is_some() {
            self.depends_on_sizes(self.program.types.is_narrow(aggregate));
        }
    }

    /// A member of a union is used, which may overlap what another member has left there.
    #[inline(never)]
    pub(super) fn entering_union(&mut self, base: Word, union: TypeId, member: usize, purpose: Purpose) {
        let types = &self.program.types;
        let Some((id, offset)) = storage::locate(base).filter(|_| types.is_narrow(union)) else { return };
        let key = (offset, types.height(union));
        let overlaps = self.layouts.0.get_mut(&id).is_none_or(|written| match purpose {
            Purpose::Read => written.get(&key).is_some_and(|last| *last != member),
            Purpose::Write | Purpose::WritePart => written
                .insert(key, member)
                .is_some_and(|last| last != member && purpose == Purpose::WritePart),
            Purpose::Keep => true,
        });
        self.depends_on_sizes(overlaps);
    }
}
