//! The options that a program may rest on, and what follows from them.

use bigstep_gen::{Config, FeatureSet, Overflow, Policy};
use bigstep_kernel::{Reading, Ty};
use bigstep_llang::readings::{
    self, EmptyArguments, ForeignLibrary, MultiplyTypes, RangeFlags, RoundingFlag, WordSize,
};
use bigstep_llang::types::Scalar;

use crate::features::Feature;
use crate::model::integer;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect(pub(crate) Config);

impl Dialect {
    pub(crate) fn has<R: Reading>(&self, option: R) -> bool {
        self.0.has(option)
    }

    /// The width of `int`, `uns` and `flt`, unless it is open.
    pub(crate) fn word(&self) -> Option<Ty> {
        self.0.settled().map(|size: WordSize| if size == WordSize::Bits64 { Ty::I64 } else { Ty::I32 })
    }

    pub(crate) fn multiplies(&self, ty: Scalar) -> bool {
        let unlisted = matches!(ty, Scalar::Int(Ty::I8) | Scalar::Uns(Ty::I8 | Ty::I16 | Ty::I128));
        !unlisted || self.has(MultiplyTypes::All)
    }

    /// The rules of an integer type's arithmetic (18.5).
    pub(crate) fn policy(&self, ty: Scalar) -> Policy {
        let wraps = !ty.is_signed() || self.has(readings::Overflow::Wrap);
        Policy {
            overflow: Overflow::wraps_if(wraps),
            shift_overflow: Overflow::Wraps,
            shifts_negatives: true,
            ..Policy::new(integer(ty), [])
        }
    }

    /// What is avoided, and what these readings give no way to write.
    pub(crate) fn lacks(&self) -> FeatureSet {
        let (config, library, word) = (self.0, self.has(ForeignLibrary::C), self.word().is_some());
        let flags = config.settles::<RangeFlags>() && config.settles::<RoundingFlag>();
        let provided = [
            (Feature::WordType, word),
            (Feature::Atomic, word),
            (Feature::Flags, flags && word),
            (Feature::Foreign, library),
            (Feature::Input, library && self.has(EmptyArguments::Accept)),
        ];
        config.lacks(provided)
    }
}
