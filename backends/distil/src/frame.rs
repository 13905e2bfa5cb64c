//! Moves an example's globals into the frame of its entry point.

use bigstep_ir::{BinOp, Expr, Function, Global, SlotId, Stmt};
use bigstep_kernel::{Ty, Value};

use crate::Example;
use crate::prune::add_parameter;

/// Whoever runs the example may have a small stack.
const MOST_BYTES: u64 = 256 << 10;
/// Up to this size, zeros are stored one word at a time, which needs no `memset`.
const SMALL: u64 = 64;

impl Example {
    /// The same without static data, which Cranelift's test files cannot hold. `None` if there is too much.
    pub fn without_globals(&self) -> Option<Example> {
        let mut example = self.clone();
        let module = &mut example.module;
        let bytes = Some(module.data_bytes()).filter(|bytes| *bytes <= MOST_BYTES)?;
        if module.globals.is_empty() {
            return Some(example);
        }
        let globals = std::mem::take(&mut module.globals);
        let place = |next: &mut u64, global: &Global| {
            Some(std::mem::replace(next, *next + global.size.max(1).next_multiple_of(16)))
        };
        let offsets: Vec<u64> = globals.iter().scan(0, place).collect();
        for (index, function) in module.functions.iter_mut().enumerate() {
            if index != module.entry.index() {
                let base = add_parameter(function, "globals", Ty::I64);
                rebase(function, &base.into(), &offsets);
                continue;
            }
            let base = Expr::SlotAddress(SlotId(function.slots.len() as u32));
            function.slots.push(bytes);
            rebase(function, &base, &offsets);
            let fill = |(global, offset): (&Global, &u64)| initialise(global, &base, *offset);
            function.body.splice(0..0, globals.iter().zip(&offsets).flat_map(fill));
        }
        Some(example)
    }
}

/// Finds the globals from `base`, and hands that on to every callee.
fn rebase(function: &mut Function, base: &Expr, offsets: &[u64]) {
    function.rewrite_expressions(|it| {
        if let Expr::GlobalAddress(id) = *it {
            *it = base.clone().offset(offsets[id.index()]);
        }
    });
    function.rewrite_statements(|statement| {
        if let Stmt::Call { arguments, .. } = statement {
            arguments.push(base.clone());
        }
    });
}

fn initialise(global: &Global, base: &Expr, offset: u64) -> Vec<Stmt> {
    let at = |within: u64| base.clone().with_int(BinOp::Add, (offset + within).into());
    let stored = if global.size <= SMALL { global.size } else { global.initial.len() as u64 };
    let zeros = (stored < global.size)
        .then(|| Stmt::Zero { to: at(0), length: Expr::int(Ty::I64, global.size.into()) });
    let word = |start: u64| {
        let bytes = global.initial.iter().skip(start as usize).take(8).rev();
        let bits = bytes.fold(0, |bits: u128, byte| bits << 8 | u128::from(*byte));
        Stmt::Store { address: at(start), value: Expr::Const(Value::new(Ty::I64, bits)) }
    };
    zeros.into_iter().chain((0..stored).step_by(8).map(word)).collect()
}
