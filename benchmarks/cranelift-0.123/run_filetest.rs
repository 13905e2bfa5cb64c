//! Reads a finding's `.clif` file with Cranelift's own parser and tests it, as `clif-util test` would. None of
//! bigstep's code takes part. The status is 1 if the file shows a fault.

use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;

use cranelift_codegen::Context;
use cranelift_codegen::data_value::DataValue;
use cranelift_codegen::ir::{AbiParam, ExternalName, Function, InstBuilder, UserExternalName, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};
use cranelift_reader::{IsaSpec, ParseOptions, parse_run_command, parse_test};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("usage: run-filetest FILE.clif")?)?;
    let file = parse_test(&text, ParseOptions::default())?;
    let IsaSpec::Some(targets) = &file.isa_spec else { return Err("the file names no target".into()) };
    if file.commands.iter().all(|test| test.command != "run") {
        for (function, _) in &file.functions {
            let mut context = Context::for_function(function.clone());
            context.compile(&*targets[0], &mut Default::default()).map_err(|error| error.inner)?;
        }
        return Ok(ExitCode::SUCCESS);
    }
    let mut jit = JITModule::new(JITBuilder::with_isa(targets[0].clone(), default_libcall_names()));
    let mut ids: HashMap<String, FuncId> = HashMap::new();
    for (function, _) in &file.functions {
        ids.insert(function.name.to_string(), jit.declare_anonymous_function(&function.signature)?);
    }
    for (function, _) in &file.functions {
        let mut context = Context::for_function(linked(function.clone(), &ids)?);
        jit.define_function(ids[&function.name.to_string()], &mut context)?;
    }
    let mut status = ExitCode::SUCCESS;
    for (function, details) in &file.functions {
        for comment in &details.comments {
            let Some(command) = parse_run_command(comment.text, &function.signature)? else { continue };
            let id = ids[&function.name.to_string()];
            let run =
                |_: &str, arguments: &[DataValue]| call(&mut jit, id, arguments).map_err(|it| it.to_string());
            if let Err(failure) = command.run(run) {
                println!("{failure}");
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

/// The function, with its callees known by number instead of by name.
fn linked(mut function: Function, ids: &HashMap<String, FuncId>) -> Result<Function> {
    for callee in function.dfg.ext_funcs.keys() {
        if let ExternalName::TestCase(name) = &function.dfg.ext_funcs[callee].name {
            let id = ids.get(&name.to_string()).ok_or_else(|| format!("{name} is not defined"))?;
            let reference = function.declare_imported_user_function(UserExternalName::new(0, id.as_u32()));
            function.dfg.ext_funcs[callee].name = ExternalName::User(reference);
        }
    }
    Ok(function)
}

/// Calls a function that returns an `i64`, through another that takes nothing.
fn call(jit: &mut JITModule, callee: FuncId, arguments: &[DataValue]) -> Result<Vec<DataValue>> {
    let (mut context, mut scratch) = (jit.make_context(), FunctionBuilderContext::new());
    context.func.signature.returns.push(AbiParam::new(types::I64));
    let caller = jit.declare_anonymous_function(&context.func.signature)?;
    let callee = jit.declare_func_in_func(callee, &mut context.func);
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let entry = builder.create_block();
    builder.switch_to_block(entry);
    let arguments: Vec<Value> =
        arguments.iter().map(|it| constant(&mut builder, it)).collect::<Result<_>>()?;
    let call = builder.ins().call(callee, &arguments);
    let results = builder.inst_results(call).to_vec();
    builder.ins().return_(&results);
    jit.define_function(caller, &mut context)?;
    jit.finalize_definitions()?;
    // SAFETY: the caller was given this signature above, and `jit` keeps its code alive.
    let caller: extern "C" fn() -> i64 = unsafe { std::mem::transmute(jit.get_finalized_function(caller)) };
    Ok(vec![DataValue::I64(caller())])
}

fn constant(builder: &mut FunctionBuilder<'_>, value: &DataValue) -> Result<Value> {
    Ok(match *value {
        DataValue::I8(number) => builder.ins().iconst(types::I8, i64::from(number as u8)),
        DataValue::I16(number) => builder.ins().iconst(types::I16, i64::from(number as u16)),
        DataValue::I32(number) => builder.ins().iconst(types::I32, i64::from(number as u32)),
        DataValue::I64(number) => builder.ins().iconst(types::I64, number),
        DataValue::I128(number) => {
            let [low, high] =
                [number, number >> 64].map(|half| builder.ins().iconst(types::I64, half as i64));
            builder.ins().iconcat(low, high)
        }
        DataValue::F32(number) => builder.ins().f32const(number),
        DataValue::F64(number) => builder.ins().f64const(number),
        _ => return Err(format!("cannot pass {value}").into()),
    })
}
