//! Shorthand for writing IR by hand.

use bigstep_ir::{
    BinOp, Builtin, Callee, Expr, FuncId, Function, FunctionBuilder, Global, GlobalId, Local, Module, Stmt,
};
use bigstep_kernel::Ty;
use bigstep_process::End;

use crate::Case;

pub(crate) fn int(number: i64) -> Expr {
    Expr::int(Ty::I64, number.into())
}

pub(crate) fn global(index: u32) -> Expr {
    Expr::GlobalAddress(GlobalId(index))
}

pub(crate) fn builtin(builtin: Builtin, arguments: impl Into<Vec<Expr>>) -> Stmt {
    Stmt::Call { result: None, callee: Callee::Builtin(builtin), arguments: arguments.into() }
}

pub(crate) fn when(condition: Expr, then: Stmt) -> Stmt {
    Stmt::If { condition, then: vec![then], otherwise: Vec::new() }
}

pub(crate) fn increment(local: Local) -> Stmt {
    Stmt::Set(local, Expr::from(local).with_int(BinOp::Add, 1))
}

/// Prints an `I64` and a space.
pub(crate) fn show(f: &mut FunctionBuilder, number: Expr) {
    f.builtin(Builtin::PutInt, vec![number]);
    f.builtin(Builtin::PutByte, vec![int(b' '.into())]);
}

pub(crate) fn call(f: &mut FunctionBuilder, id: u32, arguments: Vec<Expr>, result: Ty) -> Expr {
    f.call(Callee::Function(FuncId(id)), arguments, Some(result)).expect("it has a result")
}

pub(crate) fn function(result: Option<Ty>, body: impl FnOnce(&mut FunctionBuilder)) -> Function {
    let mut builder = FunctionBuilder::new("int", result);
    body(&mut builder);
    builder.finish()
}

/// A module whose function 0 is its entry point.
pub(crate) fn module(main: impl FnOnce(&mut FunctionBuilder)) -> Module {
    Module { globals: Vec::new(), functions: vec![function(Some(Ty::I32), main)], entry: FuncId(0) }
}

impl Case {
    pub(crate) fn new(name: &str, stdout: &str, main: impl FnOnce(&mut FunctionBuilder)) -> Case {
        Case {
            name: name.into(),
            module: module(main),
            input: Vec::new(),
            stdout: stdout.into(),
            end: End::Exited(0),
        }
    }

    pub(crate) fn input(self, input: &[u8]) -> Case {
        Case { input: input.into(), ..self }
    }

    pub(crate) fn ends(self, end: End) -> Case {
        Case { end, ..self }
    }

    pub(crate) fn function(mut self, result: Option<Ty>, body: impl FnOnce(&mut FunctionBuilder)) -> Case {
        self.module.functions.push(function(result, body));
        self
    }

    pub(crate) fn global(mut self, size: u64, initial: &[u8]) -> Case {
        self.module.globals.push(Global { name: "9 lives, é".into(), size, initial: initial.into() });
        self
    }
}
