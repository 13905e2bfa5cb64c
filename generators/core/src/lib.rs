//! What every language's program generator shares.

mod arithmetic;
mod boundary;
mod budget;
mod course;
mod dice;
mod edits;
mod facts;
mod features;
mod float;
mod generator;
mod near_miss;
mod plan;
mod range;
mod seed;
mod settled;
mod swarm;
mod table;
mod technique;
mod worksheet;

pub use arithmetic::{IntOp, IntOps, Overflow, Policy, Rounding};
pub use budget::{Budget, Repeats};
pub use course::Course;
pub use dice::Dice;
pub use edits::{Edit, EditKind, Edits};
pub use facts::{Effects, Fact, Facts, Number, Region, Slot, State};
pub use features::{Feature, FeatureInfo, FeatureKind, FeatureSet};
pub use float::{FloatOp, FloatRange};
pub use generator::{Config, Generated, Generator, NearMiss, Twin};
pub use near_miss::{Way, twins};
pub use plan::{Fit, Plan};
pub use range::{Comparison, Int, IntType, Range};
pub use seed::{entropy, numbered_entropy};
pub use swarm::Swarm;
pub use table::{Context, Row, choose};
pub use technique::{Technique, Techniques};
pub use worksheet::{Connective, Palette, Sort, Term, Worksheet};
