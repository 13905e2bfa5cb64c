//! A different mix of features and weights for each program.
//!
//! A bug that needs much of one construct and none of another hides from programs that have a little of
//! everything (Groce and others, "Swarm Testing").

use crate::{Dice, Feature, FeatureSet};

const BIASES: usize = 128;

#[derive(Clone, Debug)]
pub struct Swarm {
    avoid: FeatureSet,
    mix: FeatureSet,
    biases: [u8; BIASES],
}

impl Swarm {
    pub fn new<F: Feature>(dice: &mut Dice, avoid: FeatureSet) -> Swarm {
        // Many constructs need three or four features at once, so even the sparsest mix keeps most.
        let dropped = dice.one_of([0, 5, 10, 15, 25, 40]);
        let mix: FeatureSet = (0..F::ALL.len()).filter(|_| !dice.chance(dropped)).collect();
        let biases = std::array::from_fn(|_| dice.one_of([4, 4, 4, 4, 2, 1, 8, 16]));
        Swarm { avoid, mix: mix.minus(avoid), biases }
    }

    /// A little of everything.
    pub(crate) fn even<F: Feature>(avoid: FeatureSet) -> Swarm {
        Swarm { avoid, mix: (0..F::ALL.len()).collect::<FeatureSet>().minus(avoid), biases: [4; BIASES] }
    }

    /// Whether the feature is in this program's mix. An avoided one never is.
    #[inline]
    pub fn has(&self, feature: impl Feature) -> bool {
        self.mix.has(feature)
    }

    /// Whether the feature may appear at all. For scaffolding, such as loop counters and printing.
    #[inline]
    pub fn allows(&self, feature: impl Feature) -> bool {
        !self.avoid.has(feature)
    }

    /// Puts a feature in the mix, unless it is avoided.
    pub fn include(&mut self, feature: impl Feature) {
        self.mix = self.mix.with(feature.index()).minus(self.avoid);
    }

    /// This program's factor, from 1 to 16 and usually 4, for the weight of whatever `key` stands for.
    #[inline]
    pub fn bias(&self, key: usize) -> u32 {
        u32::from(self.biases[key % BIASES])
    }
}
