//! The properties that every generator is tested for. Only tests depend on this crate.

mod properties;
mod reduce;
mod strategies;

use std::marker::PhantomData;

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Generator, NearMiss, entropy};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Run, Semantics, Source, interpret};

pub use properties::Coverage;
pub use strategies::{extreme_bytes, seeded};

/// A generator under test, with the semantics `S` that judges its programs.
pub struct Subject<S> {
    generator: &'static dyn Generator,
    /// The status that every program exits with, if there is only one.
    status: Option<u8>,
    semantics: PhantomData<S>,
}

impl<S: Semantics> Subject<S> {
    pub const fn new(generator: &'static dyn Generator) -> Self {
        Subject { generator, status: None, semantics: PhantomData }
    }

    pub const fn exiting_with(self, status: u8) -> Self {
        Subject { status: Some(status), ..self }
    }

    pub fn profile(&self, name: &str) -> Choices {
        Choices::profile(S::INFO, name).unwrap()
    }

    pub fn profiles(&self) -> Vec<Choices> {
        S::INFO.profiles.iter().map(|profile| self.profile(profile.name)).collect()
    }

    pub fn config(&self, profile: &str, size: usize) -> Config {
        Config::new(self.profile(profile), size)
    }

    pub fn generate(&self, seed: u64, config: &Config) -> Generated {
        self.generate_from(&entropy(seed, config.size), config)
    }

    pub fn generate_from(&self, bytes: &[u8], config: &Config) -> Generated {
        self.generator.generate(&mut Unstructured::new(bytes), config)
    }

    pub fn near_miss(&self, way: usize, bytes: &[u8], config: &Config) -> Option<NearMiss> {
        self.generator.near_miss(way, &mut Unstructured::new(bytes), config)
    }

    /// A near miss of each way that `config` allows.
    pub fn near_misses(&self, bytes: &[u8], config: &Config) -> Vec<NearMiss> {
        (0..self.generator.near_miss_ways()).filter_map(|way| self.near_miss(way, bytes, config)).collect()
    }

    pub fn run(&self, text: &str, input: &[u8], choices: Choices) -> Run {
        interpret::<S>(&source(text), machine(input, choices))
    }

    /// `None` if the text does not parse.
    pub fn format(&self, text: &str, choices: Choices) -> Option<String> {
        S::format(&source(text), &Consulting::new(choices)).ok()
    }

    pub fn features(&self, text: &str, choices: Choices) -> FeatureSet {
        self.generator.features_of(&source(text), &choices)
    }

    /// The index of the feature with this name.
    pub fn feature(&self, name: &str) -> usize {
        self.generator.features().iter().position(|feature| feature.name == name).expect(name)
    }

    pub fn names(&self, features: FeatureSet) -> Vec<&'static str> {
        features.indices().map(|index| self.generator.features()[index].name).collect()
    }
}

fn source(text: &str) -> Source {
    Source::new("test", text)
}

fn machine(input: &[u8], choices: Choices) -> Machine<'_> {
    Machine::new(Consulting::new(choices), input.into(), Limits::CAMPAIGN)
}
