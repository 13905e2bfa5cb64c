//! The interpreter against the JIT, and what is made from its runs.

use std::convert::Infallible;

use bigstep_backend_suite::{Case, programs, trees};
use bigstep_distil::{Example, make_exact};
use bigstep_ir::{BinOp, Builtin, Expr, FuncId, Function, FunctionBuilder, Module, Stmt};
use bigstep_jit::run_in_process;
use bigstep_kernel::{Ty, Value};

/// A module that reads a number, and prints each expression that `make` gives for it.
fn printing(make: impl FnOnce(&mut FunctionBuilder, Expr) -> Vec<Expr>) -> Module {
    let mut f = FunctionBuilder::new("main", Some(Ty::I32));
    let number = f.builtin(Builtin::ScanInt, Vec::new());
    make(&mut f, number).into_iter().for_each(|it| _ = f.builtin(Builtin::PutInt, vec![it]));
    Module { globals: Vec::new(), functions: vec![f.finish()], entry: FuncId(0) }
}

fn operators(module: &Module) -> Vec<BinOp> {
    let operator = |it: &Expr| if let Expr::Binary(op, ..) = it { Some(*op) } else { None };
    module.functions.iter().flat_map(Function::expressions).filter_map(operator).collect()
}

fn assert_true(example: &Example, name: &str) {
    let execution = run_in_process(&example.driven(), b"").expect(name);
    assert_eq!(
        String::from_utf8(execution.stdout).unwrap(),
        example.expected().signed().to_string(),
        "{name}"
    );
}

#[test]
fn examples_give_their_results_on_the_jit_with_and_without_globals() {
    let cases: Vec<Case> = [programs(), trees(5)].concat();
    let close = |case: &Case| Some((Example::of(&case.module, &case.input)?, case.name.clone()));
    let examples: Vec<(Example, String)> = cases.iter().filter_map(close).collect();
    assert!(examples.len() * 4 >= cases.len() * 3, "only {} of {}", examples.len(), cases.len());
    for (example, name) in examples {
        assert_true(&example, &name);
        let Some(framed) = example.without_globals() else {
            assert_eq!(name, "large objects, touched sparsely");
            continue;
        };
        assert!(framed.module().globals.is_empty());
        assert_true(&framed, &name);
    }
}

#[test]
fn nothing_undefined_or_dependent_on_an_address_makes_an_example() {
    let closes = |make: fn(Expr, Expr, Expr) -> Expr| {
        let module = printing(|f, zero| {
            let [set, unset] = [8, 8].map(|size| Expr::SlotAddress(f.slot(size)));
            f.push(Stmt::Store { address: set.clone(), value: zero.clone() });
            vec![make(zero, set, unset)]
        });
        Example::of(&module, b"0").is_some()
    };
    assert!(closes(|_, set, _| set.load(Ty::I64)));
    assert!(closes(|_, set, _| set.clone().offset(3).binary(BinOp::Sub, set)));
    assert!(!closes(|_, _, unset| unset.load(Ty::I64)));
    assert!(!closes(|_, set, _| set.offset(1).load(Ty::I64)));
    assert!(!closes(|_, set, _| set));
    assert!(!closes(|_, set, unset| set.binary(BinOp::Sub, unset)));
    assert!(!closes(|zero, set, unset| set.binary(BinOp::ULt, unset).select(zero.clone(), zero)));
    assert!(!closes(|zero, _, _| zero.clone().binary(BinOp::SDiv, zero)));
}

#[test]
fn only_arithmetic_that_does_not_overflow_becomes_exact() {
    let mut module = printing(|_, largest| {
        [(BinOp::Add, 1), (BinOp::Sub, 1), (BinOp::Mul, 2), (BinOp::Mul, -1)]
            .map(|(op, number)| largest.clone().with_int(op, number))
            .into()
    });
    make_exact(&mut module, i64::MAX.to_string().as_bytes());
    assert_eq!(operators(&module), [BinOp::Add, BinOp::SubExact, BinOp::Mul, BinOp::MulExact]);
}

#[test]
fn shrinking_leaves_only_what_a_fault_needs() {
    let module = printing(|f, number| {
        let body = |f: &mut FunctionBuilder| {
            let (cell, next) = (Expr::SlotAddress(f.slot(8)), f.builtin(Builtin::ScanInt, Vec::new()));
            f.push(Stmt::Store { address: cell.clone(), value: next.with_int(BinOp::Sub, 20) });
            f.builtin(
                Builtin::PutInt,
                vec![cell.load(Ty::I64).with_int(BinOp::SDiv, 4).with_int(BinOp::Add, 9)],
            );
        };
        let more = |f: &mut FunctionBuilder| f.builtin(Builtin::PeekByte, Vec::new()).with_int(BinOp::SGe, 0);
        FunctionBuilder::repeat(f, more, body);
        vec![number.with_int(BinOp::Xor, 5)]
    });
    // A compiler that divides by four with a shift.
    let fails = |example: &Example| {
        assert_true(example, "a candidate");
        let mut damaged = example.driven();
        for function in &mut damaged.functions {
            function.rewrite_expressions(|it| match it {
                Expr::Binary(BinOp::SDiv, a, b) if **b == Expr::int(Ty::I64, 4) => {
                    *it = a.clone().with_int(BinOp::AShr, 2)
                }
                _ => {}
            });
        }
        Ok::<_, Infallible>(
            run_in_process(&damaged, b"").unwrap().stdout
                != example.expected().signed().to_string().as_bytes(),
        )
    };
    let Ok(small) = Example::of(&module, b"1 40 25 13 60").unwrap().shrink(300, fails);
    assert_eq!(operators(small.module()), [BinOp::SDiv]);
    let [dividend] = small.arguments() else { panic!("{small:?}") };
    assert_eq!(small.expected(), Value::int(Ty::I64, dividend.signed() / 4));
}
