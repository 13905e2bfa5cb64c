//! Takes a module through Cranelift, and owns the machine code.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bigstep_ir::Module;
use bigstep_process::{End, Execution, Limits, thread_cpu_time};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CodegenError, Context, ir, verify_function};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module as _, ModuleError, default_libcall_names};

use crate::runtime::{self, Statics};
use crate::translate::{Symbols, translate};
use crate::{Error, Settings};

/// Address space for one module's code. It is one piece, so that every call is within a near jump's reach.
const CODE_BYTES: usize = 128 << 20;

thread_local! {
    /// Cranelift's working memory, kept from one program to the next.
    static SCRATCH: RefCell<Option<(Context, FunctionBuilderContext)>> = const { RefCell::new(None) };
}

/// One module's declarations and machine code, which is freed on drop.
struct Unit {
    jit: ManuallyDrop<JITModule>,
    symbols: Symbols,
}

impl Drop for Unit {
    #[allow(unsafe_code)]
    fn drop(&mut self) {
        // SAFETY: `jit` is not used again, and no pointer to its code outlives `execute`'s use of it.
        unsafe { ManuallyDrop::take(&mut self.jit).free_memory() }
    }
}

impl Unit {
    fn declare(module: &Module, globals: &[*const u8], isa: OwnedTargetIsa) -> Result<Unit, Error> {
        let mut builder = JITBuilder::with_isa(isa, default_libcall_names());
        builder.memory_provider(Box::new(
            ArenaMemoryProvider::new_with_size(CODE_BYTES).map_err(Error::internal)?,
        ));
        Symbols::provide(&mut builder, globals);
        let mut jit = JITModule::new(builder);
        let symbols = Symbols::declare(&mut jit, module)?;
        Ok(Unit { jit: ManuallyDrop::new(jit), symbols })
    }

    /// Compiles every function, or tells how Cranelift failed to.
    fn define(&mut self, module: &Module) -> Result<Option<End>, Error> {
        let (mut context, mut builder) =
            SCRATCH.take().unwrap_or_else(|| (Context::new(), FunctionBuilderContext::new()));
        for (function, id) in module.functions.iter().zip(&self.symbols.functions) {
            context.clear();
            translate(function, &mut self.jit, &self.symbols, &mut context.func, &mut builder);
            if let Some(end) = attempt(|| self.jit.define_function(*id, &mut context).map_err(Box::new))? {
                // Cranelift is to blame only if what we gave it was valid.
                let mut given = ir::Function::new();
                translate(function, &mut self.jit, &self.symbols, &mut given, &mut builder);
                verify_function(&given, self.jit.isa()).map_err(Error::internal)?;
                return Ok(Some(end));
            }
        }
        SCRATCH.set(Some((context, builder)));
        attempt(|| self.jit.finalize_definitions().map_err(Box::new))
    }
}

/// Takes a step inside Cranelift, and tells how it failed, if it did.
fn attempt(step: impl FnOnce() -> Result<(), Box<ModuleError>>) -> Result<Option<End>, Error> {
    let error = match catch_unwind(AssertUnwindSafe(step)) {
        Ok(Ok(())) => return Ok(None),
        Ok(Err(error)) => *error,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            return Ok(Some(End::CompilerCrash(format!(
                "Cranelift panicked: {}",
                text.unwrap_or("no message")
            ))));
        }
    };
    match error {
        ModuleError::Compilation(CodegenError::ImplLimitExceeded | CodegenError::CodeTooLarge)
        | ModuleError::Allocation { .. } => {
            Ok(Some(End::TooLarge("the code is past Cranelift's limits".into())))
        }
        ModuleError::Compilation(error) => Ok(Some(End::CompilerCrash(format!("{error:?}")))),
        other => Err(Error::internal(other)),
    }
}

/// Compiles and runs a valid module. `compiled` is called between the two.
pub(crate) fn execute(
    module: &Module,
    input: Vec<u8>,
    output_limit: usize,
    settings: &Settings,
    compiled: impl FnOnce(),
) -> Result<Execution, Error> {
    let started = thread_cpu_time();
    let silent = |end| Ok(Execution::silent(end, thread_cpu_time() - started));
    let statics = match Statics::new(module) {
        Ok(statics) => statics,
        Err(why) => return silent(End::TooLarge(why)),
    };
    let mut unit = Unit::declare(module, &statics.addresses(), settings.isa()?)?;
    if let Some(end) = unit.define(module)? {
        return silent(end);
    }
    compiled();
    let entry = unit.jit.get_finalized_function(unit.symbols.functions[module.entry.index()]);
    // SAFETY: validation has checked the entry point's signature, and `unit` and `statics` are still alive.
    #[allow(unsafe_code)]
    let (stdout, end) = unsafe { runtime::run(entry, input, output_limit) }.map_err(Error::internal)?;
    Ok(Execution { stdout, stderr: String::new(), end, cpu: thread_cpu_time() - started })
}

/// Compiles and runs a module here, with no limit on time or memory. Nothing shields this process from a
/// program that is undefined or miscompiled, so a campaign uses a [`Worker`](crate::Worker) instead.
pub fn run_in_process(module: &Module, input: &[u8]) -> Result<Execution, Error> {
    module.validate()?;
    execute(module, input.to_vec(), Limits::default().output, &Settings::default(), || ())
}

/// One function in Cranelift's own IR.
#[derive(Clone, Debug)]
pub struct ClifFunction {
    pub name: String,
    /// What the JIT gives to Cranelift.
    pub before: ir::Function,
    /// What Cranelift's optimiser makes of that.
    pub after: ir::Function,
}

/// Each of the module's functions, in order. A `Bool` is an `i8` that holds 0 or 1, and an `F16` is an `i16`.
pub fn clif(module: &Module) -> Result<Vec<ClifFunction>, Error> {
    module.validate()?;
    let isa = Settings::default().isa()?;
    let both = |(function, before): (&bigstep_ir::Function, ir::Function)| {
        let mut context = Context::for_function(before.clone());
        let mut optimise = || context.optimize(&*isa, &mut ControlPlane::default());
        match attempt(|| optimise().map_err(|error| Box::new(error.into())))? {
            None => Ok(ClifFunction { name: function.name.clone(), before, after: context.func }),
            Some(end) => {
                Err(Error::Internal(format!("the optimiser gave up on `{}`: {end:?}", function.name)))
            }
        }
    };
    module.functions.iter().zip(translated(module, isa.clone())?).map(both).collect()
}

/// What [`execute`] would give to Cranelift. Function number N is `u0:N`, and the helpers come after them.
pub(crate) fn translated(module: &Module, isa: OwnedTargetIsa) -> Result<Vec<ir::Function>, Error> {
    if let Some(why) = module.oversize() {
        return Err(Error::Internal(why));
    }
    let mut unit = Unit::declare(module, &[], isa)?;
    let mut builder = FunctionBuilderContext::new();
    let one = |function: &bigstep_ir::Function| {
        let mut translation = ir::Function::new();
        translate(function, &mut unit.jit, &unit.symbols, &mut translation, &mut builder);
        translation
    };
    Ok(module.functions.iter().map(one).collect())
}
