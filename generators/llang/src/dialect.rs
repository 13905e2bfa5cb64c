//! The options that a program may rest on, and what follows from them.

use bigstep_gen::{Config, FeatureSet};
use bigstep_kernel::{Reading, Ty};
use bigstep_llang::readings::{
    EmptyArguments, ForeignLibrary, MultiplyTypes, RangeFlags, RoundingFlag, WordSize,
};
use bigstep_llang::types::Scalar;

use crate::features::Feature;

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
        let mut lacking = config.avoid;
        provided.into_iter().filter(|(_, is)| !is).for_each(|(feature, _)| lacking.insert(feature));
        lacking
    }
}
