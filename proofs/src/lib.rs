//! Everything that calls Z3: proofs of the folder's rules, of each lowering and of users' rewrites, and
//! checks of what the folder and Cranelift do to generated code.
//!
//! Every claim is a refinement, and becomes a [`Query`] for values that break it.

mod clif;
mod compose;
mod execute;
mod guess;
mod lowering;
mod obligation;
mod query;
mod rewrite;
mod rules;
mod smt;
mod solve;
mod validate;
mod verdict;

pub use clif::{ClifVerdict, check_cranelift, compare_clif, formula_clif};
pub use compose::random_formula;
pub use guess::boundary_values;
pub use lowering::{lowering_obligations, variations};
pub use obligation::{Obligation, ProofError, export, prove_all};
pub use query::Query;
pub use rewrite::{Rewrite, parse_rewrites, parse_variables};
pub use rules::fold_obligations;
pub use smt::Encoding;
pub use solve::{Answer, Effort};
pub use validate::{FoldCounts, FoldValidator, Refuted};
pub use verdict::{Counterexample, Verdict};
