//! Random programs, near misses and reduction edits for L-Language.

mod census;
mod dialect;
mod edits;
mod features;
mod formula;
mod generate;
mod literal;
mod model;
mod near_miss;

use arbitrary::Unstructured;
use bigstep_gen::{Config, Dice, Edit, FeatureInfo, FeatureSet, Generated, Generator, NearMiss, Twin};
use bigstep_kernel::{Choices, OperatorCase, Source, Trace, Value};

pub struct LlangGenerator;

impl LlangGenerator {
    /// The program that [`Generator::generate`] gives, and the output that it is meant to have.
    pub fn with_intended_output(&self, bytes: &mut Unstructured<'_>, config: &Config) -> (Generated, String) {
        let (program, twin) = generate::program(Dice::new(bytes), config);
        (program, String::from_utf8_lossy(&twin.output).into_owned())
    }
}

impl Generator for LlangGenerator {
    fn features(&self) -> &'static [FeatureInfo] {
        <features::Feature as bigstep_gen::Feature>::ALL
    }

    fn generate(&self, bytes: &mut Unstructured<'_>, config: &Config) -> Generated {
        generate::program(Dice::new(bytes), config).0
    }

    fn generate_with_twin(&self, bytes: &mut Unstructured<'_>, config: &Config) -> (Generated, Option<Twin>) {
        let (program, twin) = generate::program(Dice::new(bytes), config);
        (program, Some(twin))
    }

    fn near_miss_ways(&self) -> usize {
        near_miss::ways().count()
    }

    fn near_miss(&self, way: usize, bytes: &mut Unstructured<'_>, config: &Config) -> Option<NearMiss> {
        near_miss::build(near_miss::ways().nth(way)?, Dice::new(bytes), config)
    }

    fn features_of(&self, source: &Source, choices: &Choices) -> FeatureSet {
        census::written(source, choices).union(census::elaborated(source, choices))
    }

    fn edits(&self, source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
        edits::edits(source, choices, trace)
    }

    fn formula_program(&self, case: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
        formula::program(case, values, choices)
    }
}
