//! Branches, loops, jumps and calls.

use bigstep_ir::{BinOp, Builtin, Callee, ConvOp, Expr, FuncId, FunctionBuilder, Stmt, UnOp};
use bigstep_kernel::{Ty, Value};
use bigstep_process::End;

use crate::Case;
use crate::sketch::{builtin, call, increment, int, show, when};

pub(crate) fn cases() -> Vec<Case> {
    let status = Case::new("the status is the low byte", "", |f| {
        f.push(Stmt::Return(Some(Expr::int(Ty::I32, 0x1fe))))
    });
    vec![
        status.ends(End::Exited(254)),
        nested_loops(),
        jump_into_a_loop().input(b"1"),
        Case { stdout: "a0a1a2".into(), ..jump_into_a_loop().input(b"0") },
        dead_code(),
        lazy_choice(),
        grouping(),
        many_arguments(),
        deep("a deep recursion returns", "100000 ", Stmt::Return(Some(int(0)))),
        deep("exit from deep down", "", builtin(Builtin::Exit, [int(-186)])).ends(End::Exited(70)),
        deep("a trap from deep down", "", builtin(Builtin::Trap, [])).ends(End::Trapped),
    ]
}

fn put(letter: u8) -> Stmt {
    builtin(Builtin::PutByte, [int(letter.into())])
}

fn nested_loops() -> Case {
    Case::new("break leaves the inner loop", "a.bx.cxx.", |f| {
        let (i, j) = (f.local("while", Ty::I64), f.local("while", Ty::I64));
        let is = |number| Expr::from(i).with_int(BinOp::Eq, number);
        let later = Stmt::If { condition: is(1), then: vec![put(b'b')], otherwise: vec![put(b'c')] };
        let letter = Stmt::If { condition: is(0), then: vec![put(b'a')], otherwise: vec![later] };
        let done = when(Expr::from(j).binary(BinOp::Eq, i.into()), Stmt::Break);
        let inner = Stmt::While { condition: Expr::bool(true), body: vec![done, put(b'x'), increment(j)] };
        let body = vec![letter, Stmt::Set(j, int(0)), inner, put(b'.'), increment(i)];
        f.push(Stmt::While { condition: Expr::from(i).with_int(BinOp::SLt, 3), body });
    })
}

fn jump_into_a_loop() -> Case {
    Case::new("a loop with two entries", "0a1a2", |f| {
        let (i, middle) = (f.local("i", Ty::I64), f.label());
        let wanted = f.builtin(Builtin::ScanInt, Vec::new());
        f.push(when(wanted.with_int(BinOp::Ne, 0), Stmt::Goto(middle)));
        let body = vec![put(b'a'), Stmt::Label(middle), builtin(Builtin::PutInt, [i.into()]), increment(i)];
        f.push(Stmt::While { condition: Expr::from(i).with_int(BinOp::SLt, 3), body });
    })
}

fn dead_code() -> Case {
    let main = |f: &mut FunctionBuilder| {
        let (i, [back, end]) = (f.local("i", Ty::I64), [f.label(), f.label()]);
        let result = call(f, 1, Vec::new(), Ty::F64);
        f.push(builtin(Builtin::PutFixed, [result, int(1)]));
        let unreachable_loop =
            [Stmt::Label(back), increment(i), builtin(Builtin::PutInt, [i.into()]), Stmt::Goto(back)];
        [Stmt::Goto(end)]
            .into_iter()
            .chain(unreachable_loop)
            .chain([Stmt::Label(end)])
            .for_each(|it| f.push(it));
    };
    Case::new("dead code, and running off the end", "0.0", main).function(Some(Ty::F64), |_| ())
}

fn lazy_choice() -> Case {
    Case::new("only the chosen arm is evaluated", "1 1 1 1 1 1 ", |f| {
        let zero = f.builtin(Builtin::ScanInt, Vec::new());
        let wide = zero.clone().convert(ConvOp::SExt, Ty::I128);
        let float = zero.clone().convert(ConvOp::SToF, Ty::F64);
        for undefined in [
            zero.clone().load(Ty::I64),
            int(5).binary(BinOp::SDiv, zero.clone()),
            int(5).binary(BinOp::URem, zero.clone()).unary(UnOp::Not),
            Expr::int(Ty::I128, 5).binary(BinOp::UDiv, wide).convert(ConvOp::Trunc, Ty::I64),
            float.clone().binary(BinOp::FDiv, float).convert(ConvOp::FToS, Ty::I64),
            int(5).binary(BinOp::Shl, zero.clone().with_int(BinOp::Add, 99)),
        ] {
            show(f, zero.clone().with_int(BinOp::Eq, 0).select(int(1), undefined));
        }
    })
}

fn grouping() -> Case {
    Case::new("operators group as in the tree", "9 5 10 28 10 9 ", |f| {
        let ten = f.builtin(Builtin::ScanInt, Vec::new());
        let x = || ten.clone();
        show(f, x().binary(BinOp::SubExact, int(3).with_int(BinOp::SubExact, 2)));
        show(f, x().with_int(BinOp::SubExact, 3).with_int(BinOp::SubExact, 2));
        show(f, x().unary(UnOp::NegExact).unary(UnOp::NegExact));
        show(f, x().with_int(BinOp::AddExact, 4).with_int(BinOp::MulExact, 2));
        show(f, int(-10).unary(UnOp::NegExact));
        show(f, x().with_int(BinOp::ULt, -1).select(int(8), int(0)).with_int(BinOp::Or, 1));
    })
    .input(b"10")
}

/// Passes more values of every type than there are registers, by address, and gets each back unchanged.
fn many_arguments() -> Case {
    let types = [Ty::I8, Ty::I128, Ty::F32, Ty::I16, Ty::F16, Ty::I128, Ty::I32, Ty::F64, Ty::I64, Ty::Bool]
        .repeat(3);
    let value = |(n, ty): (i32, &Ty)| {
        if ty.is_float() { Value::float(*ty, n.into()) } else { Value::int(*ty, (-n).into()) }
    };
    let values: Vec<Expr> = (1..).zip(&types).map(value).map(Expr::Const).collect();
    let same =
        |a: Expr, b: &Expr| a.binary(if b.ty().is_float() { BinOp::FEq } else { BinOp::Eq }, b.clone());
    let main = |f: &mut FunctionBuilder| {
        let address = Expr::SlotAddress(f.slot(8));
        f.push(Stmt::Store { address: address.clone(), value: Expr::FunctionAddress(FuncId(1)) });
        let result = f.call(Callee::Indirect(address.load(Ty::I64)), values.clone(), Some(Ty::I128));
        f.push(when(same(result.expect("it has a result"), &values[25]), put(b'!')));
    };
    Case::new("an indirect call with many arguments", &(".".repeat(30) + "!"), main).function(
        Some(Ty::I128),
        |f| {
            let parameters: Vec<Expr> = types.iter().map(|ty| f.parameter("p", *ty).into()).collect();
            parameters
                .iter()
                .zip(&values)
                .for_each(|(it, value)| f.push(when(same(it.clone(), value), put(b'.'))));
            f.push(Stmt::Return(Some(parameters[25].clone())));
        },
    )
}

/// Recurses 100,000 calls deep, with a kilobyte in each frame, and does `bottom` there.
fn deep(name: &str, stdout: &str, bottom: Stmt) -> Case {
    let main = |f: &mut FunctionBuilder| {
        let depth = call(f, 1, vec![int(100_000)], Ty::I64);
        show(f, depth);
    };
    Case::new(name, stdout, main).function(Some(Ty::I64), |f| {
        let (n, frame) = (Expr::from(f.parameter("n", Ty::I64)), Expr::SlotAddress(f.slot(1024)));
        let cell = frame.binary(BinOp::Add, n.clone().with_int(BinOp::And, 511));
        f.push(when(n.clone().with_int(BinOp::Eq, 0), bottom));
        f.push(Stmt::Store { address: cell.clone(), value: int(1) });
        let below = call(f, 1, vec![n.with_int(BinOp::Sub, 1)], Ty::I64);
        f.push(Stmt::Return(Some(below.binary(BinOp::Add, cell.load(Ty::I64)))));
    })
}
