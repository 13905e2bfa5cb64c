//! The typed tree IR that every language lowers to. It keeps expression trees and structured loops, and
//! knows no language.

mod build;
mod edit;
mod footprint;
mod input;
mod ops;
mod tree;
mod validate;
mod walk;

pub use build::FunctionBuilder;
pub use footprint::{DATA_BYTES, STACK_BYTES};
pub use ops::{BinOp, ConvOp, UnOp};
pub use tree::{
    Builtin, Callee, Expr, FuncId, Function, Global, GlobalId, Label, Local, Module, SlotId, Stmt,
};
pub use validate::Invalid;

use bigstep_kernel::{Choices, Formulas};

/// Translates one language to the IR.
pub trait Lowering<S: Formulas> {
    /// A module that behaves as the program does, on every run that the semantics defines under `choices`.
    /// `None` if the program has no entry point.
    fn lower(program: &S::Program, choices: &Choices) -> Option<Module>;

    /// A function from the formula's variables to its value, made by the code that lowers the expressions of
    /// programs. It uses no loop, call or memory.
    fn lower_formula(formula: &S::Formula) -> Function;
}
