//! Takes the run-time library out of a module: input becomes parameters, output a checksum, and the heap a
//! global.

use bigstep_ir::{
    BinOp, Builtin, Callee, ConvOp, Expr, FuncId, Function, FunctionBuilder, Global, GlobalId, Local, Module,
    Stmt,
};
use bigstep_kernel::Ty;

use crate::Example;
use crate::example::add_function;
use crate::prune::prune;
use crate::run::{self, Notes};

/// Each read becomes a parameter, until shrinking drops it.
const MOST_READS: usize = 1_024;

/// The addresses and functions that stand in for the library.
struct Library {
    sum: Expr,
    /// Eight bytes for each value that is read.
    inputs: Expr,
    taken: Expr,
    heap: Expr,
    used: Expr,
    put: FuncId,
    put_float: FuncId,
    put_bytes: FuncId,
}

impl Example {
    /// An example that computes what the module does on this input, if that run can be followed. A builtin
    /// that ends the program only returns from its caller, so the example may go on for longer.
    pub fn of(module: &Module, input: &[u8]) -> Option<Example> {
        let trace =
            run::run(module, &[], input, Notes::Wrapping).filter(|it| it.reads.len() <= MOST_READS)?;
        let mut module = module.clone();
        let library = Library::add_to(&mut module, trace.reads.len() as u64, trace.allocated);
        for function in &mut module.functions {
            let returns = function.result;
            function.splice(|statement| match statement {
                Stmt::Call { result, callee: Callee::Builtin(builtin), arguments } => {
                    library.instead_of(builtin, result, arguments, returns)
                }
                other => vec![other],
            });
        }
        let mut f = FunctionBuilder::new("test", Some(Ty::I64));
        for (place, read) in (0..).zip(&trace.reads) {
            let value = f.parameter("in", read.ty()).into();
            f.push(Stmt::Store { address: library.inputs.clone().offset(8 * place), value });
        }
        let status = f.call(Callee::Function(module.entry), Vec::new(), Some(Ty::I32))?;
        f.push(call(library.put, vec![status.convert(ConvOp::SExt, Ty::I64)]));
        f.push(Stmt::Return(Some(library.sum.load(Ty::I64))));
        module.entry = add_function(&mut module, f.finish());
        let mut arguments = trace.reads;
        prune(&mut module, &mut arguments);
        Example::new(module, arguments)
    }
}

fn call(function: FuncId, arguments: Vec<Expr>) -> Stmt {
    Stmt::Call { result: None, callee: Callee::Function(function), arguments }
}

/// Adds to the `I64` at an address.
fn advance(address: &Expr, by: Expr) -> Stmt {
    Stmt::Store { address: address.clone(), value: address.clone().load(Ty::I64).binary(BinOp::Add, by) }
}

impl Library {
    fn add_to(module: &mut Module, reads: u64, allocated: u64) -> Library {
        let globals = [("sum", 8), ("inputs", 8 * reads), ("taken", 8), ("heap", allocated), ("used", 8)];
        let [sum, inputs, taken, heap, used] = globals.map(|(name, size)| {
            module.globals.push(Global { name: name.to_owned(), size, initial: Vec::new() });
            Expr::GlobalAddress(GlobalId(module.globals.len() as u32 - 1))
        });
        let put = add_function(module, put(&sum));
        let [put_float, put_bytes] = [put_float(put), put_bytes(put)].map(|it| add_function(module, it));
        Library { sum, inputs, taken, heap, used, put, put_float, put_bytes }
    }

    /// `returns` is the result type of the function that holds the call.
    fn instead_of(
        &self,
        builtin: Builtin,
        result: Option<Local>,
        mut arguments: Vec<Expr>,
        returns: Option<Ty>,
    ) -> Vec<Stmt> {
        let at = |base: &Expr, offset: &Expr| base.clone().binary(BinOp::Add, offset.clone().load(Ty::I64));
        let leave = Stmt::Return(returns.map(|ty| Expr::int(ty, 0)));
        match (builtin, result) {
            (Builtin::PutByte | Builtin::PutInt, _) => vec![call(self.put, arguments)],
            (Builtin::PutBytes, _) => vec![call(self.put_bytes, arguments)],
            (Builtin::PutFixed, _) => vec![call(self.put_float, vec![arguments.remove(0)])],
            (Builtin::Exit, _) => vec![call(self.put, arguments), leave],
            (Builtin::Trap, _) => vec![call(self.put, vec![Expr::int(Ty::I64, -1)]), leave],
            (Builtin::Allocate, Some(local)) => {
                let size = arguments.remove(0).with_int(BinOp::Sub, 1).with_int(BinOp::Or, 15);
                vec![
                    Stmt::Set(local, at(&self.heap, &self.used)),
                    advance(&self.used, size.with_int(BinOp::Add, 1)),
                ]
            }
            (_, Some(local)) => {
                let read = at(&self.inputs, &self.taken).load(local.ty);
                vec![Stmt::Set(local, read), advance(&self.taken, Expr::int(Ty::I64, 8))]
            }
            (_, None) => Vec::new(),
        }
    }
}

/// The factor is odd, so that no later output can hide a wrong one. The addend makes a leading zero count.
fn put(sum: &Expr) -> Function {
    let mut f = FunctionBuilder::new("put", None);
    let number = f.parameter("n", Ty::I64);
    let value = sum
        .clone()
        .load(Ty::I64)
        .offset(1_000_003)
        .with_int(BinOp::Mul, 31)
        .binary(BinOp::Add, number.into());
    f.push(Stmt::Store { address: sum.clone(), value });
    f.finish()
}

fn put_float(put: FuncId) -> Function {
    let mut f = FunctionBuilder::new("putfloat", None);
    let (number, bits) = (f.parameter("x", Ty::F64), Expr::SlotAddress(f.slot(8)));
    f.push(Stmt::Store { address: bits.clone(), value: number.into() });
    f.push(call(put, vec![bits.load(Ty::I64)]));
    f.finish()
}

fn put_bytes(put: FuncId) -> Function {
    let mut f = FunctionBuilder::new("putbytes", None);
    let (at, left) = (f.parameter("at", Ty::I64), f.parameter("left", Ty::I64));
    let body = vec![
        call(put, vec![Expr::from(at).load(Ty::I8).convert(ConvOp::ZExt, Ty::I64)]),
        Stmt::Set(at, Expr::from(at).offset(1)),
        Stmt::Set(left, Expr::from(left).with_int(BinOp::Sub, 1)),
    ];
    f.push(Stmt::While { condition: Expr::from(left).with_int(BinOp::Ne, 0), body });
    f.finish()
}
