//! A benchmark of the generators: faults planted in front of the JIT, and the CPU time that finding each takes.
//! The `bigstep` command does not depend on it.

mod catalogue;
mod fault;
mod hunt;
mod rule_pairs;
mod subject;
mod tree;

pub use catalogue::faults;
pub use fault::{Fault, Kind};
pub use hunt::{Hunt, Outcome, Record};
pub use subject::{Compiler, Subject};
