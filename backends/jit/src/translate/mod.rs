//! Translates one function of the IR to Cranelift's.

mod expression;
mod statement;
mod symbols;

use bigstep_ir::{Function, Label, Stmt};
use bigstep_kernel::{Ty, Value};
use cranelift_codegen::ir::{
    self, Block, FuncRef, InstBuilder, StackSlot, StackSlotData, StackSlotKind, types,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module as _};
use rustc_hash::FxHashMap;

use crate::runtime::Helper;
pub(crate) use symbols::Symbols;

/// A Boolean is a byte that holds 0 or 1. A half is its bits, since few processors can compute with one.
fn machine_type(ty: Ty) -> ir::Type {
    match ty {
        Ty::Bool | Ty::I8 => types::I8,
        Ty::I16 | Ty::F16 => types::I16,
        Ty::I32 => types::I32,
        Ty::I64 => types::I64,
        Ty::I128 => types::I128,
        Ty::F32 => types::F32,
        Ty::F64 => types::F64,
    }
}

struct Translator<'a> {
    builder: FunctionBuilder<'a>,
    jit: &'a mut JITModule,
    symbols: &'a Symbols,
    locals: Vec<Variable>,
    slots: Vec<StackSlot>,
    labels: FxHashMap<Label, Block>,
    /// The block after each enclosing loop.
    loop_exits: Vec<Block>,
    imports: FxHashMap<FuncId, FuncRef>,
    globals: Vec<Option<ir::GlobalValue>>,
}

/// Fills the empty `into`. The function must be valid, and its module not oversize.
pub(crate) fn translate(
    function: &Function,
    jit: &mut JITModule,
    symbols: &Symbols,
    into: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    into.signature = symbols::signature_of(jit, function);
    let mut translator = Translator {
        builder: FunctionBuilder::new(into, scratch),
        jit,
        symbols,
        locals: Vec::new(),
        slots: Vec::new(),
        labels: FxHashMap::default(),
        loop_exits: Vec::new(),
        imports: FxHashMap::default(),
        globals: vec![None; symbols.globals.len()],
    };
    translator.prologue(function);
    translator.statements(&function.body);
    if !matches!(function.body.last(), Some(Stmt::Return(_))) {
        let zero = function.result.map(|ty| translator.constant(Value::new(ty, 0)));
        translator.builder.ins().return_(zero.as_slice());
    }
    // A label's block stays open until here, since a jump to it may come from anywhere.
    translator.builder.seal_all_blocks();
    crate::release::finish(translator.builder, translator.jit.target_config());
}

impl Translator<'_> {
    fn prologue(&mut self, function: &Function) {
        let entry = self.builder.create_block();
        self.builder.append_block_params_for_function_params(entry);
        self.enter(entry);
        let mut zeros = FxHashMap::default();
        for (index, (_, ty)) in function.locals.iter().enumerate() {
            let parameter = self.builder.block_params(entry).get(index).copied();
            let first = parameter
                .unwrap_or_else(|| *zeros.entry(ty).or_insert_with(|| self.constant(Value::new(*ty, 0))));
            let variable = self.builder.declare_var(machine_type(*ty));
            self.builder.def_var(variable, first);
            self.locals.push(variable);
        }
        for size in &function.slots {
            let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, (*size).max(1) as u32, 4);
            self.slots.push(self.builder.create_sized_stack_slot(slot));
        }
    }

    /// Goes on in a block that all jumps to have been made.
    fn enter(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    fn import(&mut self, id: FuncId) -> FuncRef {
        *self.imports.entry(id).or_insert_with(|| self.jit.declare_func_in_func(id, self.builder.func))
    }

    fn call(&mut self, id: FuncId, arguments: &[ir::Value]) -> ir::Inst {
        let callee = self.import(id);
        self.builder.ins().call(callee, arguments)
    }

    /// Calls a helper that has a result.
    fn compute(&mut self, helper: Helper, arguments: &[ir::Value]) -> ir::Value {
        let call = self.call(self.symbols.helper(helper), arguments);
        self.builder.inst_results(call)[0]
    }
}
