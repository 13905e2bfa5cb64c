//! Compares a formula's CLIF before and after Cranelift's optimiser.

mod flow;
mod instructions;

use std::time::Duration;

use bigstep_ir::{FuncId, FunctionBuilder, Module};
use bigstep_kernel::domain::{Convert, Domain};
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Ty, Value};
use bigstep_language::Formula;
use cranelift_codegen::ir::Function;

use crate::query::variables;
use crate::{Answer, Effort, Query, compose};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClifVerdict {
    Proved,
    Unknown,
    /// The formula was not compared, because of this instruction or construct.
    Skipped(String),
    /// Values of the variables at which the formula is defined and the optimised code goes wrong. They rest
    /// on our reading of CLIF, so run them before reporting anything.
    Counterexample(Vec<Value>),
}

/// Optimises the formula's lowering, and compares the two functions wherever the language defines the
/// formula. Z3 gets about `budget` of work.
pub fn check_cranelift(formula: &dyn Formula, budget: Duration) -> ClifVerdict {
    let Some(defined) = compose::defined_input(formula) else {
        return ClifVerdict::Skipped("no defined input".to_owned());
    };
    match formula_clif(formula) {
        Ok(clif) => compare_clif(formula, &clif.before, &clif.after, budget),
        // The optimiser gave up, as it will in a program with any input.
        Err(_) => ClifVerdict::Counterexample(defined),
    }
}

/// What the JIT gives to Cranelift for the formula, and what the optimiser makes of it.
pub fn formula_clif(formula: &dyn Formula) -> Result<bigstep_jit::ClifFunction, bigstep_jit::Error> {
    let functions = vec![formula.lower(), FunctionBuilder::new("main", Some(Ty::I32)).finish()];
    let module = Module { globals: Vec::new(), functions, entry: FuncId(1) };
    Ok(bigstep_jit::clif(&module)?.swap_remove(0))
}

/// Whether `after` returns what `before` does, on all arguments for which `formula` is defined.
pub fn compare_clif(
    formula: &dyn Formula,
    before: &Function,
    after: &Function,
    budget: Duration,
) -> ClifVerdict {
    match violation(formula, before, after).map(|query| query.solve(Effort::within(budget))) {
        Ok(Answer::Never) => ClifVerdict::Proved,
        Ok(Answer::Found(values)) => ClifVerdict::Counterexample(values),
        Ok(Answer::Unknown) => ClifVerdict::Unknown,
        Err(unsupported) => ClifVerdict::Skipped(unsupported),
    }
}

fn violation(formula: &dyn Formula, before: &Function, after: &Function) -> Result<Query, String> {
    let mut terms = Terms::default();
    let arguments = variables(&mut terms, &formula.variable_types());
    let (admitted, meant) = (formula.admits(&mut terms, &arguments), formula.denote(&mut terms, &arguments));
    let assumption = terms.and(admitted, meant.defined);
    let pass = |argument: Term| match terms.ty(argument) {
        Ty::Bool => Ok(terms.convert(Convert::Unsigned, argument, Ty::I8)),
        Ty::F16 => Err("f16".to_owned()),
        _ => Ok(argument),
    };
    let passed: Vec<Term> = arguments.into_iter().map(pass).collect::<Result<_, String>>()?;
    let (left, right) = (flow::run(&mut terms, before, &passed)?, flow::run(&mut terms, after, &passed)?);
    Ok(Query::violation(terms, assumption, left, right))
}
