//! What a configuration lets a program use: its readings must be both chosen and not open.

use bigstep_gen::{Config, Dice, FeatureSet};
use bigstep_tiny::readings::{
    Arrays, BareEnd, Booleans, DoubleEquals, EndSemicolon, FloatCounter, ForBound, Records, SingleEquals,
    TypeNames, WriteBool, WriteFloat, WriteString,
};
use bigstep_tiny::syntax::{BinaryOp, Comparison, End};

use crate::features::Feature;

/// One program's spellings of `end` and of equality.
pub(crate) fn spellings(dice: &mut Dice, config: &Config) -> (End, BinaryOp) {
    let end = dice.among(ends(config)).unwrap_or(End::Semicolon);
    (end, dice.among(equalities(config)).unwrap_or(BinaryOp::SingleEquals))
}

fn ends(config: &Config) -> impl Iterator<Item = End> + Clone + use<> {
    let ends = [(End::Semicolon, config.has(EndSemicolon::Accept)), (End::Bare, config.has(BareEnd::Accept))];
    ends.into_iter().filter_map(|(end, usable)| usable.then_some(end))
}

fn equalities(config: &Config) -> impl Iterator<Item = BinaryOp> + Clone + use<> {
    let double = config.has(DoubleEquals::Accept).then_some(BinaryOp::Comparison(Comparison::Equal));
    double.into_iter().chain(config.has(SingleEquals::Accept).then_some(BinaryOp::SingleEquals))
}

/// The features that are to be avoided, or that the readings do not provide.
pub(crate) fn lacks(config: &Config) -> FeatureSet {
    let has_end = ends(config).next().is_some();
    config.lacks([
        (Feature::If, has_end),
        (Feature::While, has_end),
        (Feature::For, has_end),
        (Feature::Equal, equalities(config).next().is_some()),
        (Feature::FloatFor, config.has(FloatCounter::Accept)),
        (Feature::MovingBound, config.settles::<ForBound>()),
        (Feature::String, config.settles::<WriteString>()),
        (Feature::WriteFloat, config.settles::<WriteFloat>()),
        (Feature::WriteBool, config.has(WriteBool::Word) || config.has(WriteBool::Digit)),
        (Feature::Bool, config.has(Booleans::On)),
        (Feature::BoolLiteral, config.has(Booleans::On)),
        (Feature::Array, config.has(Arrays::On)),
        (Feature::TypeName, config.has(TypeNames::On)),
        (Feature::Record, config.has(Records::On)),
    ])
}
