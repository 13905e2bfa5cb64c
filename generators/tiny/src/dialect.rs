//! What a configuration lets a program use: its readings must be both chosen and not open.

use bigstep_gen::{Config, FeatureSet};
use bigstep_kernel::Reading;
use bigstep_tiny::readings::{
    Arrays, BareEnd, Booleans, DoubleEquals, EndSemicolon, FloatCounter, ForBound, Records, SingleEquals,
    TypeNames, WriteBool, WriteFloat, WriteString,
};
use bigstep_tiny::syntax::{BinaryOp, Comparison, End};

use crate::features::{Feature, those};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect(pub(crate) Config);

impl Dialect {
    /// Whether a program may rest on this option.
    pub(crate) fn has<R: Reading>(&self, option: R) -> bool {
        self.0.has(option)
    }

    pub(crate) fn settles<R: Reading>(&self) -> bool {
        self.0.settled::<R>().is_some()
    }

    pub(crate) fn ends(&self) -> impl Iterator<Item = End> + Clone + use<> {
        let ends = [(End::Semicolon, self.has(EndSemicolon::Accept)), (End::Bare, self.has(BareEnd::Accept))];
        ends.into_iter().filter_map(|(end, usable)| usable.then_some(end))
    }

    pub(crate) fn equalities(&self) -> impl Iterator<Item = BinaryOp> + Clone + use<> {
        let double = self.has(DoubleEquals::Accept).then_some(BinaryOp::Comparison(Comparison::Equal));
        double.into_iter().chain(self.has(SingleEquals::Accept).then_some(BinaryOp::SingleEquals))
    }

    /// The features that are to be avoided, or that the readings do not provide.
    pub(crate) fn lacks(&self) -> FeatureSet {
        let no_end = self.ends().next().is_none();
        self.0.avoid.union(those([
            (Feature::If, no_end),
            (Feature::While, no_end),
            (Feature::For, no_end),
            (Feature::Equal, self.equalities().next().is_none()),
            (Feature::FloatFor, !self.has(FloatCounter::Accept)),
            (Feature::MovingBound, !self.settles::<ForBound>()),
            (Feature::String, !self.settles::<WriteString>()),
            (Feature::WriteFloat, !self.settles::<WriteFloat>()),
            (Feature::WriteBool, !self.has(WriteBool::Word) && !self.has(WriteBool::Digit)),
            (Feature::Bool, !self.has(Booleans::On)),
            (Feature::BoolLiteral, !self.has(Booleans::On)),
            (Feature::Array, !self.has(Arrays::On)),
            (Feature::TypeName, !self.has(TypeNames::On)),
            (Feature::Record, !self.has(Records::On)),
        ]))
    }
}
