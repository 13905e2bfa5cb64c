//! The numbered sequence of programs that a seed stands for.

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Twin, numbered_entropy};

use crate::clock::Stage;
use crate::{Dialect, Error};

/// Program number `index` depends only on the seed, the dialect, the size and what it is told to avoid.
pub struct Programs<'a> {
    dialect: &'a Dialect,
    seed: u64,
    /// The features whose smallest use needs standard input.
    reading_input: FeatureSet,
}

impl<'a> Programs<'a> {
    pub fn new(dialect: &'a Dialect, seed: u64) -> Result<Programs<'a>, Error> {
        let with_input = dialect.cases()?.iter().filter(|case| !case.stdin.is_empty());
        let reading_input =
            with_input.filter_map(|case| dialect.feature_index(case.name.strip_prefix("features/")?));
        Ok(Programs { dialect, seed, reading_input: reading_input.collect() })
    }

    pub fn get(&self, index: u64, size: usize) -> Generated {
        self.avoiding(index, size, FeatureSet::default()).0
    }

    pub(crate) fn avoiding(&self, index: u64, size: usize, avoid: FeatureSet) -> (Generated, Option<Twin>) {
        let mut config: Config = self.dialect.config(size);
        config.avoid = config.avoid.union(avoid);
        // The first program stands alone, so that one which is merely printed can be run as it is.
        if index == 0 {
            config.avoid = config.avoid.union(self.reading_input);
        }
        // A guessed option may hold for its witness only, so half of the programs do without guesses.
        if index % 2 == 1 {
            config.open = config.open.indices().chain(self.dialect.inferred.indices()).collect();
        }
        let generator = self.dialect.language.generator();
        Stage::Generate
            .time(|| generator.generate_with_twin(&mut Unstructured::new(&self.bytes(index, size)), &config))
    }

    pub(crate) fn bytes(&self, index: u64, size: usize) -> Vec<u8> {
        numbered_entropy(self.seed, index, size)
    }
}
