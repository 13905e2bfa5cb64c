//! What every language's program generator shares.

mod edits;
mod features;
mod generator;
mod seed;

pub use edits::{Edit, EditKind, Edits};
pub use features::{Feature, FeatureInfo, FeatureKind, FeatureSet};
pub use generator::{Config, Generated, Generator, NearMiss};
pub use seed::entropy;
