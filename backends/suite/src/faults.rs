//! Programs that end badly, as miscompiled ones do, and programs past our limits.

use std::time::Duration;

use bigstep_ir::{BinOp, Builtin, Expr, FuncId, Global, Module, Stmt};
use bigstep_kernel::Ty;
use bigstep_process::{End, Execution, Limits};

use crate::sketch::{builtin, call, function, int, module, show};

/// Runs modules that take no input.
type Backend<'a> = &'a mut dyn FnMut(&[Module], &Limits) -> Vec<Execution>;

/// A module that prints `number` and a space.
pub fn healthy(number: i64) -> Module {
    module(|f| show(f, int(number)))
}

/// A module that prints whether the number that it reads is below 5, as 1 or 0.
pub fn comparison() -> Module {
    module(|f| {
        let number = f.builtin(Builtin::ScanInt, Vec::new());
        show(f, number.with_int(BinOp::SLt, 5).select(int(1), int(0)));
    })
}

/// A module that lowering should never produce.
pub fn invalid() -> Module {
    Module { entry: FuncId(9), ..healthy(0) }
}

fn forever(body: Vec<Stmt>) -> Module {
    module(|f| f.push(Stmt::While { condition: Expr::bool(true), body }))
}

fn modules() -> Vec<Module> {
    let wild_load = module(|f| {
        let null = f.builtin(Builtin::ScanInt, Vec::new());
        show(f, null.load(Ty::I64));
    });
    let huge_data = Module {
        globals: vec![Global { name: "g".into(), size: u64::MAX, initial: Vec::new() }],
        ..healthy(0)
    };
    let huge_frame = module(|f| _ = f.slot(1 << 40));
    let huge_block = module(|f| _ = f.builtin(Builtin::Allocate, vec![int(-1)]));
    let flood = forever(vec![builtin(Builtin::PutByte, [int(b'x'.into())])]);
    vec![healthy(1), wild_load, flood, huge_data, huge_frame, huge_block, huge_recursion(), healthy(2)]
}

fn huge_recursion() -> Module {
    let recursive = function(Some(Ty::I32), |f| {
        let frame = Expr::SlotAddress(f.slot(400 << 20));
        f.push(Stmt::Store { address: frame.clone(), value: int(0) });
        call(f, 0, Vec::new(), Ty::I32);
        f.push(builtin(Builtin::PutBytes, [frame, int(1)]));
    });
    Module { functions: vec![recursive], ..healthy(0) }
}

/// Checks that each fault gets its own end, and leaves the programs around it alone.
pub fn assert_contained(run: Backend) {
    let hasty = Limits { run: Duration::from_millis(200), ..Limits::default() };
    assert_eq!(run(&[forever(Vec::new())], &hasty)[0].end, End::ProgramHang);
    let limits = Limits { output: 1000, run: Duration::from_secs(60), ..Limits::default() };
    let [first, wild_load, flood, too_large @ .., last] = &run(&modules(), &limits)[..] else {
        panic!("too few executions")
    };
    assert_eq!((&first.stdout[..], &first.end), (&b"1 "[..], &End::Exited(0)));
    assert!(matches!(&wild_load.end, End::ProgramCrash(why) if why.contains("SIGSEGV")), "{wild_load:?}");
    assert_eq!((&flood.stdout, &flood.end), (&vec![b'x'; limits.output], &End::OutputLimit));
    assert_eq!(too_large.len(), 4);
    assert!(too_large.iter().all(|execution| matches!(execution.end, End::TooLarge(_))), "{too_large:?}");
    assert_eq!((&last.stdout[..], &last.end), (&b"2 "[..], &End::Exited(0)));
}
