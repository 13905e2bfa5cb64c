//! Lowers checked Tiny programs to the IR: one function for the program, and a few for `read` and `write`.

mod expressions;
mod layout;
mod library;
mod operators;
mod routines;
mod statements;
mod storage;

use std::rc::Rc;

use bigstep_ir::{Expr, FuncId, Function, FunctionBuilder, Global, Lowering, Module, Stmt};
use bigstep_kernel::{Choices, Formulas, Reading, Ty};
use bigstep_tiny::tree::Program;
use bigstep_tiny::{Formula, Tiny};
use layout::Layout;
use routines::Routine;
use storage::Storage;

pub struct Lower;

impl Lowering<Tiny> for Lower {
    fn lower(program: &Program, choices: &Choices) -> Option<Module> {
        let mut lowerer = Lowerer::new(program, choices, FunctionBuilder::new("main", Some(Ty::I32)));
        lowerer.block(&program.body);
        let mut functions: Vec<Function> = vec![lowerer.builder.finish()];
        functions.extend(lowerer.routines.iter().map(|routine| routine.define(choices)));
        Some(Module { globals: lowerer.strings, functions, entry: FuncId(0) })
    }

    fn lower_formula(formula: &Formula) -> Function {
        let Formula { program, expression, choices } = formula;
        let builder = FunctionBuilder::new("formula", Some(expression.ty.ty()));
        let mut lowerer = Lowerer { traps: false, ..Lowerer::new(program, choices, builder) };
        for (index, ty) in Tiny::variable_types(formula).into_iter().enumerate() {
            let value = lowerer.builder.parameter(&program.variables[index].name, ty);
            lowerer.variables[index] = Some(Storage::Scalar { value, is_set: None });
        }
        let result = lowerer.expression(expression);
        lowerer.builder.push(Stmt::Return(Some(result)));
        lowerer.builder.finish()
    }
}

/// Expressions have no effects but traps, and all traps look alike, so operands may be lowered in any order.
struct Lowerer<'a> {
    program: &'a Program,
    choices: &'a Choices,
    builder: FunctionBuilder,
    /// Whether run-time errors are checked for. A formula has no value where they happen.
    traps: bool,
    /// By variable, once it is declared.
    variables: Vec<Option<Storage>>,
    /// By type, as it was last measured.
    layouts: Vec<Rc<Layout>>,
    stack_bytes: u64,
    strings: Vec<Global>,
    /// The functions that follow the entry.
    routines: Vec<Routine>,
}

impl AsMut<FunctionBuilder> for Lowerer<'_> {
    fn as_mut(&mut self) -> &mut FunctionBuilder {
        &mut self.builder
    }
}

impl<'a> Lowerer<'a> {
    fn new(program: &'a Program, choices: &'a Choices, builder: FunctionBuilder) -> Lowerer<'a> {
        Lowerer {
            program,
            choices,
            builder,
            traps: true,
            variables: vec![None; program.variables.len()],
            layouts: std::iter::repeat_n(Rc::new(Layout::scalar(choices)), program.types.count()).collect(),
            stack_bytes: 0,
            strings: Vec::new(),
            routines: Vec::new(),
        }
    }

    fn chosen<R: Reading>(&self, option: R) -> bool {
        self.choices.get::<R>() == option
    }

    /// Whether the error that the option `trap` defines has to be checked for.
    fn checks<R: Reading>(&self, trap: R) -> bool {
        self.traps && self.chosen(trap)
    }
}

fn long(number: impl Into<i128>) -> Expr {
    Expr::int(Ty::I64, number.into())
}
