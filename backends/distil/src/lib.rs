//! Runs the IR strictly, and rewrites a module by what the run shows: into signed arithmetic where that is
//! defined, or into a small [`Example`] that needs no run-time library.
//!
//! The interpreter is never the ground truth of a finding. It only vouches for what is made here.

mod close;
mod example;
mod frame;
mod prune;
mod run;
mod shrink;

use bigstep_ir::{BinOp, Expr, Module, UnOp};
pub use example::Example;

use crate::run::{Node, Notes};

/// Makes exact each wrapping operation that does not wrap on this input, so that it is printed with C's signed
/// operators, about which optimisers assume most. The module is then fit for this input only. It stays as it
/// is if the run cannot be followed.
pub fn make_exact(module: &mut Module, input: &[u8]) {
    let Some(trace) = run::run(module, &[], input, Notes::Wrapping) else { return };
    for function in &mut module.functions {
        function.rewrite_expressions(|expression| {
            if trace.wrapping.contains(&Node::of(expression)) {
                return;
            }
            match expression {
                Expr::Unary(op @ UnOp::Neg, _) => *op = UnOp::NegExact,
                Expr::Binary(op, ..) => *op = exact(*op).unwrap_or(*op),
                _ => {}
            }
        });
    }
}

fn exact(op: BinOp) -> Option<BinOp> {
    match op {
        BinOp::Add => Some(BinOp::AddExact),
        BinOp::Sub => Some(BinOp::SubExact),
        BinOp::Mul => Some(BinOp::MulExact),
        _ => None,
    }
}
