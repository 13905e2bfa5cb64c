//! Random configurations and bytes for property tests.

use bigstep_gen::Config;
use bigstep_kernel::{Choices, Semantics};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::Subject;

/// The same cases on every run. Shrinking is off, because a smaller seed does not make a smaller program.
pub fn seeded(seed: u64) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(seed);
    ProptestConfig { rng_seed, failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() }
}

/// Fewer than `limit` bytes, most of which take the first or the last alternative.
pub fn extreme_bytes(limit: usize) -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![Just(0), Just(255), any::<u8>()], 0..limit)
}

impl<S: Semantics> Subject<S> {
    /// Any profile, with fewer than `changes` readings changed and some features avoided. The readings that
    /// `open` gives are open, except for `output`, on which every program that prints rests.
    pub fn configs<Open: Strategy<Value = Vec<usize>>>(
        &self,
        changes: usize,
        open: Open,
        output: usize,
    ) -> impl Strategy<Value = Config> + use<S, Open> {
        let readings = S::INFO.readings;
        let changes = vec((0..readings.len(), 0..3usize), 0..changes);
        let avoid = vec(0..self.generator.features().len(), 0..12);
        let change = |choices: Choices, (reading, option): (usize, usize)| {
            choices.with_index(reading, option % readings[reading].options.len())
        };
        (select(self.profiles()), changes, open, avoid).prop_map(move |(profile, changes, open, avoid)| {
            Config {
                choices: changes.into_iter().fold(profile, change),
                open: open.into_iter().filter(|&reading| reading != output).collect(),
                avoid: avoid.into_iter().collect(),
                ..Config::new(profile, 60)
            }
        })
    }
}
