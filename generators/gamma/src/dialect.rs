//! The features that a configuration rules out.

use bigstep_gamma::readings::*;
use bigstep_gen::{Config, FeatureSet};

use crate::features::Feature;

/// What is to be avoided, what the readings do not provide, and what cannot be had without those.
pub(crate) fn lacks(config: &Config) -> FeatureSet {
    let has_layout =
        config.settles::<Widest>() && config.settles::<Alignment>() && config.settles::<EnumerationSize>();
    let has_floats = config.settles::<FloatOutput>();
    config.lacks([
        (Feature::N16, config.has(Widest::Sixteen)),
        (Feature::Z16, config.has(Widest::Sixteen)),
        (Feature::D2, has_floats),
        (Feature::D4, has_floats),
        (Feature::D8, has_floats),
        (Feature::String, config.settles::<Strings>() && config.settles::<Byte>()),
        (Feature::DynamicArray, config.settles::<DynamicArray>()),
        (Feature::Qualifier, config.settles::<Marks>()),
        (Feature::Size, has_layout),
        (Feature::Alignment, has_layout),
        (Feature::Length, config.settles::<Widest>()),
        (Feature::ReusedName, config.has(ScopeStart::Definition)),
        (Feature::FloatConversion, config.has(FractionConversion::Truncate)),
        (Feature::EnumerationConversion, config.has(EnumerationConversion::Position)),
        (Feature::AddressConversion, config.has(AddressConversion::Allowed)),
        (Feature::SignatureComparison, config.has(SignatureEquality::Identity)),
        (Feature::LeadingOperator, config.has(StatementEnd::Line)),
        (Feature::Elif, config.settles::<If>()),
        (Feature::NestedSubprogram, !config.avoid.has(Feature::Capture)),
        (Feature::Signature, !config.avoid.has(Feature::IndirectCall)),
    ])
}
