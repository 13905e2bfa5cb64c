//! Finds the features of a program, or of a phrase that is about to go into one.

mod written;

use std::collections::BTreeMap;

use bigstep_gamma::tree::{self, Callee, Program};
use bigstep_gamma::types::Class;
use bigstep_gamma::{Gamma, parse};
use bigstep_gen::FeatureSet;
use bigstep_kernel::{Choices, Consulting, Semantics, Source, Span};

use crate::checked::Checked;
use crate::features::Feature;
use crate::walk::Phrase;

pub(crate) fn features_of(source: &Source, choices: &Choices) -> FeatureSet {
    let readings = Consulting::new(*choices);
    let units = parse(source, &readings).unwrap_or_default();
    let mut census = Census(written(units.iter().flat_map(|unit| &unit.items).map(Phrase::Item)));
    if let Ok(program) = Gamma::check(source, &readings) {
        census.names(&program);
        census.operations(&program);
    }
    census.0
}

/// The features that show without types.
pub(crate) fn written<'a>(phrases: impl IntoIterator<Item = Phrase<'a>>) -> FeatureSet {
    let mut census = Census(FeatureSet::default());
    phrases.into_iter().for_each(|phrase| phrase.walk(&mut |part| census.phrase(part)));
    census.0
}

struct Census(FeatureSet);

impl Census {
    pub(super) fn note(&mut self, feature: impl Into<Option<Feature>>) {
        feature.into().into_iter().for_each(|feature| self.0.insert(feature));
    }

    pub(super) fn note_if(&mut self, holds: bool, feature: Feature) {
        self.note(holds.then_some(feature));
    }

    fn names(&mut self, program: &Program) {
        let mut seen = BTreeMap::new();
        // What is predeclared has no place in the text.
        for datum in program.data.iter().filter(|datum| datum.span != Span::default()) {
            self.note_if(datum.captured, Feature::Capture);
            if let Some(earlier) = seen.insert(&datum.name, datum.ty.id) {
                self.note(if earlier == datum.ty.id { Feature::ReusedName } else { Feature::Overloading });
            }
        }
    }

    fn operations(&mut self, program: &Program) {
        use tree::ExprKind::*;
        let (types, checked) = (&program.types, Checked::of(program));
        self.note_if(
            checked.compounds.iter().any(|target| types.is_dynamic(target.ty.id)),
            Feature::ArraySum,
        );
        for call in checked.calls {
            let is_direct =
                matches!(call.callee, Callee::Named(name) if program.datum(name.datum).code.is_some());
            self.note_if(!is_direct, Feature::IndirectCall);
        }
        for expr in checked.exprs {
            self.note(match &expr.kind {
                Convert(from, to, _) if from == to => continue,
                Convert(from, to, _) if from.is_fixed() && to.is_fixed() => Feature::Conversion,
                Convert(from, to, _) if from.is_number() && to.is_number() => Feature::FloatConversion,
                Convert(..) => Feature::EnumerationConversion,
                AddressToNumber(_) | NumberToAddress(_) => Feature::AddressConversion,
                Advance(..) => Feature::ArraySum,
                Compare(_, left, _) if types.class(left.ty) == Class::Code => Feature::SignatureComparison,
                Compare(_, left, _) if types.pointee(left.ty).is_some() => Feature::PointerComparison,
                Compare(..) | CompareUnlike(..) => Feature::ArrayComparison,
                _ => continue,
            });
        }
    }
}
