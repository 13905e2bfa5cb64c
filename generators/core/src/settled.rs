//! Which options of readings a generated program may rest on.

use bigstep_kernel::Reading;

use crate::{Config, Feature, FeatureSet};

impl Config {
    /// The option that the compiler under test is known to take, unless the reading is open.
    pub fn settled<R: Reading>(&self) -> Option<R> {
        (!self.open.has::<R>()).then(|| self.choices.get())
    }

    /// Whether a program may rest on the reading, whichever option is taken.
    pub fn settles<R: Reading>(&self) -> bool {
        self.settled::<R>().is_some()
    }

    /// Whether a program may rest on this option.
    pub fn has<R: Reading>(&self, option: R) -> bool {
        self.settled() == Some(option)
    }

    /// The features that are to be avoided, and those that are listed here as not provided.
    pub fn lacks<F: Feature>(&self, provided: impl IntoIterator<Item = (F, bool)>) -> FeatureSet {
        let missing = provided.into_iter().filter(|(_, is_provided)| !is_provided);
        self.avoid.union(missing.map(|(feature, _)| feature.index()).collect())
    }
}
