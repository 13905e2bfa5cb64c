//! Comparing, reducing, campaigns, conformance and probing. Nothing here knows any one language.

mod bench;
pub mod campaign;
mod clock;
pub mod compiler;
pub mod conform;
mod dialect;
mod error;
pub mod files;
mod in_process;
pub mod probe;
mod programs;
pub mod reduce;
mod replay;
mod suite;
mod symptom;
mod truth;
mod twin;
mod verdict;

pub use bench::Bench;
pub use dialect::Dialect;
pub use error::Error;
pub use in_process::{check_bytes, check_bytes_knowing};
pub use programs::Programs;
pub use replay::{Replayed, replay};
pub use symptom::Symptom;
pub use truth::Truth;
pub use verdict::{Verdict, actual_behaviour};
