//! Tests a compiler that is written in Rust against bigstep's semantics, in the same process.
//!
//! Give [`Campaign::run`] a function that compiles and runs a [`Program`] and says what the [`Outcome`] was. The
//! [`Report`] has a minimised program for each distinct bug.
//!
//! ```no_run
//! use bigstep::{Campaign, Outcome, Program};
//! # fn compile_and_run(source: &str, input: &[u8]) -> Result<Vec<u8>, String> { Ok(Vec::new()) }
//!
//! let report = Campaign::new("tiny").count(500).run(|program: &Program| {
//!     match compile_and_run(program.source(), program.input()) {
//!         Ok(output) => Outcome::printed(output),
//!         Err(message) => Outcome::rejected(message),
//!     }
//! })?;
//! assert!(report.findings().is_empty(), "{report}");
//! # Ok::<(), bigstep::Error>(())
//! ```
//!
//! Only what this crate exports follows semantic versioning. The `bigstep-*` crates behind it do not.

#![warn(missing_docs)]

mod library;

pub use library::{Campaign, Error, Finding, Outcome, Program, Report};
