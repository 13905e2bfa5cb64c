//! Lowers checked LANG'24 programs to the IR.
//!
//! A `bool` is a `Bool` and every other scalar an `I64`. A nested function takes a static link as its first
//! parameter. Where the chosen option of a reading leaves a step undefined, the code does whatever is cheapest.

mod expressions;
mod functions;
mod library;
mod operators;
mod plan;
mod statements;
mod storage;

use bigstep_ir::{Callee, ConvOp, Expr, FuncId, Function, FunctionBuilder, Lowering, Module, Stmt};
use bigstep_kernel::{Choices, Ty};
use bigstep_lang24::tree::{FunctionId, Program};
use bigstep_lang24::types::TypeId;
use bigstep_lang24::{Formula, Lang24};
use functions::Context;
use plan::{Home, Plan};

#[derive(Clone, Copy, Debug)]
pub struct Lower;

impl Lowering<Lang24> for Lower {
    fn lower(program: &Program, choices: &Choices) -> Option<Module> {
        let main = program.entry()?;
        let plan = Plan::new(program, choices);
        let context = Context { program, plan: &plan, choices };
        let mut functions: Vec<Function> =
            (0..program.functions.len()).filter_map(|index| context.function(FunctionId(index))).collect();
        let entry = FuncId(functions.len() as u32);
        functions.push(start(plan.functions[main.0]?, program[main].result, choices));
        Some(Module { globals: plan.globals, functions, entry })
    }

    fn lower_formula(formula: &Formula) -> Function {
        let Formula { program, expression, choices } = formula;
        let plan =
            Plan { homes: vec![Home::Register; program.variables.len()], ..Plan::new(program, choices) };
        Context { program, plan: &plan, choices }.formula(expression)
    }
}

/// Calls `main`, and turns its result into the exit status.
fn start(main: FuncId, result: TypeId, choices: &Choices) -> Function {
    let mut builder = FunctionBuilder::new("start", Some(Ty::I32));
    let result = builder.call(Callee::Function(main), Vec::new(), functions::returned(result));
    builder.push(Stmt::Return(Some(library::status(result, choices).convert(ConvOp::Trunc, Ty::I32))));
    builder.finish()
}

fn int(number: impl Into<i128>) -> Expr {
    Expr::int(Ty::I64, number.into())
}
