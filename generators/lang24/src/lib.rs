//! Random programs, near misses and reduction edits for LANG'24.

mod census;
mod dialect;
mod edits;
mod features;
mod formula;
mod generate;
mod near_miss;
mod outline;
mod sort;
mod walk;

use arbitrary::Unstructured;
use bigstep_gen::{Config, Dice, Edit, FeatureInfo, FeatureSet, Generated, Generator, NearMiss};
use bigstep_kernel::{Choices, OperatorCase, Source, Trace, Value};

#[derive(Clone, Copy, Debug)]
pub struct Lang24Generator;

impl Generator for Lang24Generator {
    fn features(&self) -> &'static [FeatureInfo] {
        <features::Feature as bigstep_gen::Feature>::ALL
    }

    fn generate(&self, bytes: &mut Unstructured<'_>, config: &Config) -> Generated {
        generate::program(Dice::new(bytes), config)
    }

    fn near_miss_ways(&self) -> usize {
        near_miss::WAYS.len()
    }

    fn near_miss(&self, way: usize, bytes: &mut Unstructured<'_>, config: &Config) -> Option<NearMiss> {
        near_miss::build(near_miss::WAYS.get(way)?, Dice::new(bytes), config)
    }

    fn features_of(&self, source: &Source, choices: &Choices) -> FeatureSet {
        census::features_of(source, choices)
    }

    fn edits(&self, source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
        edits::edits(source, choices, trace)
    }

    fn formula_program(&self, case: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
        formula::program(case, values, choices)
    }
}
