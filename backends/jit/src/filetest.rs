//! Prints a module as one of Cranelift's own test files, which `clif-util test` runs.

use bigstep_ir::Module;
use bigstep_kernel::{Ty, Value};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{ExternalName, Function, UserFuncName};
use cranelift_codegen::isa::OwnedTargetIsa;
use serde::{Deserialize, Serialize};

use crate::compile::translated;
use crate::runtime::Helper;
use crate::settings::{extensions, flags_of_cranelift};
use crate::{Error, Settings};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filetest {
    /// Valid, except that its entry point may have any signature.
    pub module: Module,
    pub settings: Settings,
    /// `None` if compiling is all that is tested.
    pub call: Option<Call>,
}

/// A call of the entry point, and what it must return.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    pub arguments: Vec<Value>,
    pub expected: Value,
}

impl Filetest {
    pub(crate) fn print(&self) -> Result<String, Error> {
        let isa = self.settings.isa()?;
        let mut functions = translated(&self.module, isa.clone())?;
        let mut runnable = self.module.globals.is_empty();
        for (index, function) in functions.iter_mut().enumerate() {
            function.name = UserFuncName::testcase(self.name(index));
            runnable &= self.name_callees(function);
        }
        let command = if runnable && self.call.is_some() { "run" } else { "compile" };
        let mut text = format!("test {command}\n{}", target(&isa));
        for (index, function) in functions.iter().enumerate() {
            text += &format!("\n{function}");
            if let Some(call) = self.call.as_ref().filter(|_| index == self.module.entry.index()) {
                let lead = if runnable { "run:" } else { "Given the functions that it imports," };
                let arguments: Vec<String> = call.arguments.iter().copied().map(literal).collect();
                text += &format!("; {lead} %test({}) == {}\n", arguments.join(", "), literal(call.expected));
            }
        }
        Ok(text)
    }

    fn name(&self, index: usize) -> String {
        match index.checked_sub(self.module.functions.len()) {
            Some(helper) => Helper::ALL[helper].symbol().to_owned(),
            None if index == self.module.entry.index() => "test".to_owned(),
            None => format!("f{index}"),
        }
    }

    /// Says whether the file defines them all.
    fn name_callees(&self, function: &mut Function) -> bool {
        let mut defined = true;
        for callee in function.stencil.dfg.ext_funcs.values_mut() {
            if let ExternalName::User(reference) = callee.name {
                let index = function.params.user_named_funcs()[reference].index as usize;
                defined &= index < self.module.functions.len();
                callee.name = ExternalName::testcase(self.name(index));
            }
        }
        defined
    }
}

/// The lines that give every setting which is not Cranelift's default.
fn target(isa: &OwnedTargetIsa) -> String {
    let defaults = flags_of_cranelift();
    let changed =
        isa.flags().iter().zip(defaults.iter()).filter(|(a, b)| a.value_string() != b.value_string());
    let mut text: String =
        changed.map(|(it, _)| format!("set {}={}\n", it.name, it.value_string())).collect();
    text += &format!("target {}", isa.triple().architecture);
    text.extend(extensions(isa).into_iter().flat_map(|name| [" ", name]));
    text + "\n"
}

fn literal(value: Value) -> String {
    match value.ty() {
        Ty::F32 => Ieee32::with_bits(value.bits() as u32).to_string(),
        Ty::F64 => Ieee64::with_bits(value.bits() as u64).to_string(),
        Ty::Bool => value.bits().to_string(),
        _ => value.signed().to_string(),
    }
}
