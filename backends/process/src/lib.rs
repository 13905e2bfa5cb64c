//! Child processes under limits on time, memory and output.

mod execution;

pub use execution::{End, Execution};
