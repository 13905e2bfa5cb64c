//! Lowers checked Gamma programs to the IR.
//!
//! A value is one IR expression, or two for a dynamic array (address, length) or a subprogram (environment,
//! code). An aggregate is the address of a copy that nothing else refers to. A function takes its environment
//! if it is nested or used as a value, then where to put a result that is not one scalar, then its arguments.

mod calls;
mod expressions;
mod library;
mod operators;
mod plan;
mod statements;
mod storage;

use bigstep_gamma::tree::{Body, Definition, Program, StmtId, SubprogramId};
use bigstep_gamma::{Formula, Gamma};
use bigstep_ir::{Expr, FuncId, Function, FunctionBuilder, Label, Lowering, Module, Stmt};
use bigstep_kernel::{Choices, Consulting, Ty};
use rustc_hash::FxHashMap;

use plan::Plan;
use storage::Activation;

pub struct Lower;

impl Lowering<Gamma> for Lower {
    fn lower(program: &Program, choices: &Choices) -> Option<Module> {
        let main = program.entry(&Consulting::new(*choices)).ok()?;
        let mut plan = Plan::new(program);
        let lower = |(index, code): (usize, &bigstep_gamma::tree::Subprogram)| {
            let name = &program.datum(code.datum).name;
            let mut lowerer =
                Lowerer::new(program, choices, &mut plan, name, calls::returned(program, code.result));
            lowerer.enter(SubprogramId(index));
            match &code.body {
                Body::Block(body) => lowerer.block(body),
                Body::Library(library) => lowerer.library(*library),
            }
            lowerer.builder.finish()
        };
        let mut functions: Vec<Function> = program.subprograms.iter().enumerate().map(lower).collect();
        let entry = FuncId(functions.len() as u32);
        functions.push(Lowerer::new(program, choices, &mut plan, "start", Some(Ty::I32)).start(main));
        Some(Module { globals: plan.globals, functions, entry })
    }

    fn lower_formula(formula: &Formula) -> Function {
        let Formula { program, expr, choices } = formula;
        let mut plan = Plan::new(program);
        let mut lowerer =
            Lowerer::new(program, choices, &mut plan, "formula", calls::returned(program, Some(expr.ty)));
        lowerer.take_parameters(&program.statics);
        let value = lowerer.scalar(expr);
        lowerer.builder.push(Stmt::Return(Some(value)));
        lowerer.builder.finish()
    }
}

/// The IR expressions that make up one value.
type Parts = Vec<Expr>;

/// Lowers one function.
struct Lowerer<'a> {
    program: &'a Program,
    choices: &'a Choices,
    plan: &'a mut Plan,
    builder: FunctionBuilder,
    activation: Activation,
    labels: FxHashMap<(StmtId, statements::Point), Label>,
    /// The innermost iterative statement.
    innermost: Option<StmtId>,
}

impl AsMut<FunctionBuilder> for Lowerer<'_> {
    fn as_mut(&mut self) -> &mut FunctionBuilder {
        &mut self.builder
    }
}

impl<'a> Lowerer<'a> {
    fn new(
        program: &'a Program,
        choices: &'a Choices,
        plan: &'a mut Plan,
        name: &str,
        result: Option<Ty>,
    ) -> Self {
        let (builder, activation) = (FunctionBuilder::new(name, result), Activation::default());
        Lowerer { program, choices, plan, builder, activation, labels: FxHashMap::default(), innermost: None }
    }

    /// Initializes the static data, and calls the main subprogram.
    fn start(mut self, main: SubprogramId) -> Function {
        let program = self.program;
        for &datum in &program.statics {
            if let Some(code) = program.datum(datum).code {
                self.define_code(datum, code);
            }
        }
        program.initializations.iter().for_each(|definition: &Definition| self.definition(definition));
        let status = self.call_directly(main, Vec::new()).pop().unwrap_or(Expr::int(Ty::I32, 0));
        self.builder.push(Stmt::Return(Some(status)));
        self.builder.finish()
    }

    fn pin(&mut self, parts: Parts) -> Parts {
        parts.into_iter().map(|part| self.builder.pin(part)).collect()
    }

    fn when(&mut self, condition: Expr, then: impl FnOnce(&mut Self)) {
        FunctionBuilder::when(self, condition, then);
    }
}

fn word(number: u64) -> Expr {
    Expr::int(Ty::I64, number.into())
}
