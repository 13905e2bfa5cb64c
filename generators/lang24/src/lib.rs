//! Random programs, near misses and reduction edits for LANG'24.

mod census;
mod dialect;
mod edits;
mod features;
mod formula;
mod generate;
mod near_miss;
mod outline;

use arbitrary::Unstructured;
use bigstep_gen::{Config, Dice, Edit, FeatureInfo, FeatureSet, Generated, Generator, NearMiss};
use bigstep_kernel::{Choices, Consulting, OperatorCase, Source, Trace, Value};
use bigstep_lang24::parse;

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
        parse(source, &Consulting::new(*choices))
            .map(|program| census::features(&program))
            .unwrap_or_default()
    }

    fn edits(&self, source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
        let program = parse(source, &Consulting::new(*choices));
        program.map(|program| edits::all(source.text(), &program, trace)).unwrap_or_default()
    }

    fn formula_program(
        &self,
        formula: &OperatorCase,
        values: &[Value],
        choices: &Choices,
    ) -> Option<Generated> {
        formula::program(formula, values, choices)
    }
}
