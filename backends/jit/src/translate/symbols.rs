//! Declares a module's functions and globals, and the helpers, to Cranelift.

use bigstep_ir::{Function, Module};
use bigstep_kernel::Ty;
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{DataId, FuncId, Linkage, Module as _};

use super::machine_type;
use crate::Error;
use crate::runtime::{Helper, maths};

pub(crate) struct Symbols {
    pub(crate) functions: Vec<FuncId>,
    pub(super) globals: Vec<DataId>,
    helpers: Vec<FuncId>,
}

fn global_symbol(index: usize) -> String {
    format!("global{index}")
}

impl Symbols {
    /// Tells the linker where the helpers and globals are. The optimiser never sees an address, so a module
    /// compiles in the same way in every process.
    pub(crate) fn provide(builder: &mut JITBuilder, globals: &[*const u8]) {
        builder.symbols(Helper::ALL.iter().map(|helper| (helper.symbol(), helper.address())));
        builder.symbols(maths());
        builder.symbols(globals.iter().enumerate().map(|(index, address)| (global_symbol(index), *address)));
    }

    pub(crate) fn declare(jit: &mut JITModule, module: &Module) -> Result<Symbols, Error> {
        let mut symbols = Symbols { functions: Vec::new(), globals: Vec::new(), helpers: Vec::new() };
        for function in &module.functions {
            let id = jit.declare_anonymous_function(&signature_of(jit, function));
            symbols.functions.push(id.map_err(Error::internal)?);
        }
        for index in 0..module.globals.len() {
            let id = jit.declare_data(&global_symbol(index), Linkage::Import, true, false);
            symbols.globals.push(id.map_err(Error::internal)?);
        }
        for helper in Helper::ALL {
            let (parameters, result) = helper.signature();
            let signature = signature(jit, parameters.iter().copied(), result);
            let id = jit.declare_function(helper.symbol(), Linkage::Import, &signature);
            symbols.helpers.push(id.map_err(Error::internal)?);
        }
        Ok(symbols)
    }

    pub(super) fn helper(&self, helper: Helper) -> FuncId {
        self.helpers[helper as usize]
    }
}

pub(super) fn signature(
    jit: &JITModule,
    parameters: impl Iterator<Item = Ty>,
    result: Option<Ty>,
) -> Signature {
    let mut signature = jit.make_signature();
    signature.params.extend(parameters.map(machine_type).map(AbiParam::new));
    signature.returns.extend(result.map(machine_type).map(AbiParam::new));
    signature
}

pub(super) fn signature_of(jit: &JITModule, function: &Function) -> Signature {
    signature(jit, function.locals[..function.parameters].iter().map(|(_, ty)| *ty), function.result)
}
