//! What a language's generator crate provides.

use arbitrary::Unstructured;
use bigstep_kernel::{Choices, OperatorCase, ReadingSet, RuleInfo, Source, Trace, Value};

use crate::{Edit, FeatureInfo, FeatureSet, Techniques};

#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// Programs are well-formed and defined under these, and are printed in their dialect.
    pub choices: Choices,
    /// Readings that the compiler under test leaves open. A program should rest on none of them.
    pub open: ReadingSet,
    /// Features that the program must not have, not even in the code that prints its results.
    pub avoid: FeatureSet,
    /// About how many statements a program has.
    pub size: usize,
    /// Only benchmarks switch any off.
    pub techniques: Techniques,
}

impl Config {
    pub fn new(choices: Choices, size: usize) -> Config {
        let (open, avoid, techniques) = Default::default();
        Config { choices, open, avoid, size, techniques }
    }
}

/// A program, and the standard input on which it is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generated {
    pub text: String,
    pub input: Vec<u8>,
}

/// A generated program again, with everything that its language does at compile time done by the generator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Twin {
    pub text: String,
    /// What the generator means both programs to print.
    pub output: Vec<u8>,
}

/// A program that breaks exactly one static rule.
#[derive(Clone, Debug)]
pub struct NearMiss {
    pub text: String,
    /// The rule that the checker names when it rejects the program.
    pub rule: &'static RuleInfo,
    /// Which way of breaking a rule this is. A compiler that accepts two ways may have two bugs.
    pub way: &'static str,
    /// The well-formed, defined program that differs from it only in that.
    pub twin: Generated,
}

pub trait Generator: Sync {
    /// The constructs that a program can have or do without.
    fn features(&self) -> &'static [FeatureInfo];

    /// A well-formed program that is defined and terminates, whatever the bytes, even none. Each line of
    /// its output is one independent check.
    fn generate(&self, bytes: &mut Unstructured<'_>, config: &Config) -> Generated;

    /// As `generate`, with the program's twin if the language has a compile-time part. Every backend starts
    /// from the elaborated program, so only a twin can show a mistake in elaboration.
    fn generate_with_twin(&self, bytes: &mut Unstructured<'_>, config: &Config) -> (Generated, Option<Twin>) {
        (self.generate(bytes, config), None)
    }

    /// How many ways of breaking a static rule `near_miss` knows.
    fn near_miss_ways(&self) -> usize;

    /// A small program that is ill-formed in the way with this number, or `None` if `config` rules that out.
    fn near_miss(&self, way: usize, bytes: &mut Unstructured<'_>, config: &Config) -> Option<NearMiss>;

    /// The features of any program. Those that need types are left out if it is ill-typed.
    fn features_of(&self, source: &Source, choices: &Choices) -> FeatureSet;

    /// Ways to make a program that parses smaller or plainer, given the trace of its run if it has one. An
    /// edit may spoil the program: the reducer checks every result.
    fn edits(&self, source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit>;

    /// A program that reads the variables of a formula from its input and prints all bits of the formula's
    /// value, with the input that gives the variables these values.
    fn formula_program(
        &self,
        formula: &OperatorCase,
        values: &[Value],
        choices: &Choices,
    ) -> Option<Generated>;
}
