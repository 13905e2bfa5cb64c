//! A function from numbers to a number, with one call of it and the right result.

use bigstep_ir::{Builtin, Callee, Expr, FuncId, Function, FunctionBuilder, Module};
use bigstep_kernel::{Ty, Value};

use crate::run::{self, Notes};

/// The module calls no builtin. Its entry point takes the arguments and returns an `I64`, and nothing in the
/// module calls it. The call is defined, and its result depends on no address.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) module: Module,
    pub(crate) arguments: Vec<Value>,
    pub(crate) expected: Value,
}

impl Example {
    pub(crate) fn new(module: Module, arguments: Vec<Value>) -> Option<Example> {
        let expected = run::run(&module, &arguments, &[], Notes::Values)?.result?;
        Some(Example { module, arguments, expected })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn arguments(&self) -> &[Value] {
        &self.arguments
    }

    pub fn expected(&self) -> Value {
        self.expected
    }

    /// An ordinary module that makes the call and prints the result in decimal.
    pub fn driven(&self) -> Module {
        driven(self.module.clone(), &self.arguments)
    }
}

pub(crate) fn driven(mut module: Module, arguments: &[Value]) -> Module {
    let mut main = FunctionBuilder::new("main", Some(Ty::I32));
    let arguments = arguments.iter().copied().map(Expr::Const).collect();
    let result = main.call(Callee::Function(module.entry), arguments, Some(Ty::I64));
    main.builtin(Builtin::PutInt, result.into_iter().collect());
    module.entry = add_function(&mut module, main.finish());
    module
}

pub(crate) fn add_function(module: &mut Module, function: Function) -> FuncId {
    module.functions.push(function);
    FuncId(module.functions.len() as u32 - 1)
}
