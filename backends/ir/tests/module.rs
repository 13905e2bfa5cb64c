//! Validation, the walkers, and a module's footprint.

use bigstep_ir::*;
use bigstep_kernel::Ty;

const X: Local = Local { index: 0, ty: Ty::I64 };

fn int(number: i128) -> Expr {
    Expr::int(Ty::I64, number)
}

fn module(body: Vec<Stmt>) -> Module {
    let locals = vec![("x".into(), Ty::I64)];
    let main =
        Function { name: "main".into(), parameters: 0, locals, slots: vec![8], result: Some(Ty::I32), body };
    Module { globals: Vec::new(), functions: vec![main], entry: FuncId(0) }
}

fn call(result: Option<Local>, callee: Callee) -> Stmt {
    Stmt::Call { result, callee, arguments: Vec::new() }
}

fn nested() -> Module {
    let scan = call(Some(X), Callee::Builtin(Builtin::ScanInt));
    let choice = Stmt::If {
        condition: int(1).with_int(BinOp::SLt, 2),
        then: vec![scan],
        otherwise: vec![Stmt::Break],
    };
    let body = vec![Stmt::Label(Label(0)), choice, Stmt::Set(X, int(3))];
    module(vec![
        Stmt::Goto(Label(0)),
        Stmt::While { condition: Expr::bool(true), body },
        Stmt::Set(X, int(4)),
    ])
}

#[test]
fn each_kind_of_slip_is_named() {
    assert_eq!(nested().validate(), Ok(()));
    let set = |value| vec![Stmt::Set(X, value)];
    for (body, problem) in [
        (set(Expr::bool(true)), "an assigned value is bool, not i64"),
        (set(Expr::int(Ty::I8, 1).binary(BinOp::Add, int(1))), "Add of i8 and i64"),
        (set(int(1).unary(UnOp::FNeg)), "FNeg of i64"),
        (set(int(1).convert(ConvOp::SExt, Ty::I64)), "SExt from i64 to i64"),
        (set(int(1).select(int(2), int(3))), "a condition is i64"),
        (set(Expr::bool(true).select(int(2), Expr::bool(true))), "second arm"),
        (set(Expr::bool(true).load(Ty::I64)), "an address is bool"),
        (set(Expr::GlobalAddress(GlobalId(0))), "GlobalId(0) does not exist"),
        (set(Expr::SlotAddress(SlotId(1))), "SlotId(1) does not exist"),
        (set(Expr::FunctionAddress(FuncId(1))), "FuncId(1) does not exist"),
        (set(Local { index: 0, ty: Ty::I8 }.into()), "is declared as Some(I64)"),
        (vec![Stmt::Break], "outside any loop"),
        (vec![Stmt::Goto(Label(1))], "not placed"),
        (vec![Stmt::Label(Label(1)); 2], "placed twice"),
        (vec![Stmt::Return(None)], "a return of None"),
        (vec![call(None, Callee::Function(FuncId(0)))], "has the signature"),
        (vec![call(None, Callee::Builtin(Builtin::PutInt))], "has the signature"),
    ] {
        let found = module(body).validate().unwrap_err().to_string();
        assert!(found.starts_with("invalid IR in `main`") && found.contains(problem), "{found}");
    }
}

#[test]
fn walkers_go_in_the_order_of_the_text() {
    let numbers = |it: &Expr| if let Expr::Const(value) = it { Some(value.to_string()) } else { None };
    let seen: Vec<_> = nested().functions[0].expressions().filter_map(numbers).collect();
    assert_eq!(seen, ["true", "1", "2", "3", "4"]);
    assert!(nested().reads_input());
    assert!(!module(vec![call(None, Callee::Builtin(Builtin::Trap))]).reads_input());
}

#[test]
fn only_large_frames_that_recur_may_exhaust_the_stack() {
    let exhausts = |slot, body| {
        let mut module = module(body);
        module.functions[0].slots = vec![slot];
        module.may_exhaust_stack()
    };
    let recursion = || vec![call(None, Callee::Function(FuncId(0)))];
    assert!(exhausts(1 << 20, recursion()));
    assert!(!exhausts(1 << 20, Vec::new()));
    assert!(!exhausts(1 << 10, recursion()));
}
