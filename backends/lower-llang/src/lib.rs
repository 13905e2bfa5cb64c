//! Lowers checked L-Language programs to the IR.
//!
//! A value is a few expressions: one for a scalar, the address for a record or function, and for a pointer those
//! of its four words that its kind uses. A throw is a jump. An out-of-line function returns whether it threw,
//! and writes its results through its first parameter.

mod expressions;
mod operators;
mod plan;
mod routines;
mod statements;
mod storage;

use bigstep_ir::{
    Builtin, Expr, FuncId, Function, FunctionBuilder, Global, GlobalId, Label, Local, Lowering, Module,
    SlotId, Stmt,
};
use bigstep_kernel::{Choices, Ty};
use bigstep_llang::readings::Uncaught;
use bigstep_llang::tree::{self, Program};
use bigstep_llang::{Formula, Llang};
use plan::Home;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub struct Lower;

impl Lowering<Llang> for Lower {
    fn lower(program: &Program, choices: &Choices) -> Option<Module> {
        let mut unit = Unit::new(program, choices);
        let lower = |index| Lowerer::function(&mut unit, tree::FuncId(index));
        let mut functions: Vec<Function> = (0..program.functions.len()).map(lower).collect();
        while let Some(&helper) = unit.helpers.get(functions.len() - program.functions.len()) {
            functions.push(Lowerer::helper(&mut unit, helper));
        }
        Some(Module { globals: unit.globals, functions, entry: FuncId(0) })
    }

    fn lower_formula(formula: &Formula) -> Function {
        let mut unit = Unit::new(&formula.program, &formula.choices);
        let result = formula.value.ty.scalar().map(|scalar| scalar.ty());
        let mut lowerer = Lowerer::new(&mut unit, "formula", result);
        for &variable in &formula.variables {
            lowerer.parameter(variable);
        }
        let value = lowerer.scalar(&formula.value);
        lowerer.push(Stmt::Return(Some(value)));
        lowerer.builder.finish()
    }
}

/// What the functions of one module share.
struct Unit<'p> {
    program: &'p Program,
    choices: &'p Choices,
    globals: Vec<Global>,
    /// The static memory of top-level variables, by slot.
    statics: FxHashMap<usize, GlobalId>,
    /// The strings that have been given memory.
    strings: FxHashMap<usize, GlobalId>,
    /// The routines that have been called so far. They follow the program's functions.
    helpers: Vec<routines::Helper>,
}

impl<'p> Unit<'p> {
    fn new(program: &'p Program, choices: &'p Choices) -> Unit<'p> {
        let (statics, strings) = Default::default();
        Unit { program, choices, globals: Vec::new(), statics, strings, helpers: Vec::new() }
    }

    fn global(&mut self, name: &str, size: u64, initial: Vec<u8>) -> GlobalId {
        self.globals.push(Global { name: name.to_owned(), size, initial });
        GlobalId(self.globals.len() as u32 - 1)
    }
}

/// Lowers one function.
struct Lowerer<'u, 'p> {
    unit: &'u mut Unit<'p>,
    builder: FunctionBuilder,
    /// Where the function's own variables are, by slot.
    homes: FxHashMap<usize, Home>,
    /// Each label of an enclosing block, and whether anything jumps to it.
    labels: FxHashMap<tree::Label, (Label, bool)>,
    /// Where a throw goes, and whether any does. A formula has nowhere, and no value where it would throw.
    catch: Option<(Label, bool)>,
    /// The locals that hold what must be freed when the function ends.
    allocations: Vec<Local>,
    /// Memory for reading a value's bits as another type.
    scratch: Option<SlotId>,
}

impl AsMut<FunctionBuilder> for Lowerer<'_, '_> {
    fn as_mut(&mut self) -> &mut FunctionBuilder {
        &mut self.builder
    }
}

fn int64(number: impl Into<i128>) -> Expr {
    Expr::int(Ty::I64, number.into())
}

impl<'u, 'p> Lowerer<'u, 'p> {
    fn new(unit: &'u mut Unit<'p>, name: &str, result: Option<Ty>) -> Self {
        let (builder, (homes, labels)) = (FunctionBuilder::new(name, result), Default::default());
        Lowerer { unit, builder, homes, labels, catch: None, allocations: Vec::new(), scratch: None }
    }

    fn function(unit: &'u mut Unit<'p>, id: tree::FuncId) -> Function {
        let function = &unit.program.functions[id.0];
        let is_main = id == tree::FuncId::MAIN;
        let mut this = Lowerer::new(unit, &function.name, Some(if is_main { Ty::I32 } else { Ty::Bool }));
        if is_main {
            this.main(function.body.as_deref().unwrap_or_default());
        } else {
            this.out_of_line(function);
        }
        this.builder.finish()
    }

    fn main(&mut self, body: &'p [tree::Stmt]) {
        let uncaught = self.catching(|this| this.statements(body));
        self.push(Stmt::Return(Some(Expr::int(Ty::I32, 0))));
        if let Some(uncaught) = uncaught {
            self.push(Stmt::Label(uncaught));
            if self.unit.choices.get::<Uncaught>() == Uncaught::Trap {
                self.builder.trap();
            }
        }
    }

    fn out_of_line(&mut self, function: &'p tree::Function) {
        let results = self.builder.parameter("results", Ty::I64);
        let copies: Vec<_> =
            function.parameters.iter().filter_map(|&variable| self.parameter(variable)).collect();
        copies.into_iter().for_each(|(variable, from)| self.set(variable, vec![from.into()]));
        let Some(body) = &function.body else {
            self.builder.trap();
            return;
        };
        let threw = self.builder.local("threw", Ty::Bool);
        self.push(Stmt::Set(threw, Expr::bool(true)));
        let unwind = self.catching(|this| this.statements(body));
        for (&variable, offset) in function.results.iter().zip(self.result_offsets(&function.results)) {
            let value = self.get(variable);
            self.write(&Home::Memory(Expr::from(results).offset(offset)), self.type_of(variable), value);
        }
        self.push(Stmt::Set(threw, Expr::bool(false)));
        unwind.into_iter().for_each(|label| self.push(Stmt::Label(label)));
        for local in std::mem::take(&mut self.allocations) {
            self.builder.builtin(Builtin::Free, vec![local.into()]);
        }
        self.push(Stmt::Return(Some(threw.into())));
    }

    /// Runs `lower`, and gives the label that its throws jump to, if it has any.
    fn catching(&mut self, lower: impl FnOnce(&mut Self)) -> Option<Label> {
        let outer = self.catch.replace((self.builder.label(), false));
        lower(self);
        std::mem::replace(&mut self.catch, outer).and_then(|(label, used)| used.then_some(label))
    }

    fn push(&mut self, statement: Stmt) {
        self.builder.push(statement);
    }

    fn pin(&mut self, value: Expr) -> Expr {
        self.builder.pin(value)
    }

    fn when(&mut self, condition: Expr, lower: impl FnOnce(&mut Self)) {
        FunctionBuilder::when(self, condition, lower);
    }
}
