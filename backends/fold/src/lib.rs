//! The constant folder. It rewrites expressions only through a table of rules, which the prover reads too.
//!
//! A rule is a refinement: wherever its left side is defined, its right side is defined and equal.

mod folder;
mod operator;
mod parse;
mod rule;
mod table;
mod typing;

pub use folder::Change;
pub use operator::Operator;
pub use parse::RuleError;
pub use rule::{Binds, Rule, Sides, Variable};
pub use table::Table;

use bigstep_ir::Module;

/// Folds every expression of `module` by the standard table, and gives those that changed.
pub fn fold(module: &mut Module) -> Vec<Change> {
    Table::standard().fold(module)
}
