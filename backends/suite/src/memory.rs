//! Globals, slots and the heap.

use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, Stmt};
use bigstep_kernel::Ty;

use crate::Case;
use crate::sketch::{builtin, global, int, show};

pub(crate) fn cases() -> Vec<Case> {
    vec![bytes(), copies(), alignment(), large_objects(), heap()]
}

fn bytes() -> Case {
    let text = "a\"\\??/\n\u{0}1%é";
    Case::new("memory is little-endian and unaligned", &format!("{text}\u{0}770 -2 "), |f| {
        f.push(builtin(Builtin::PutBytes, [global(0), int(text.len() as i64 + 1)]));
        show(f, global(1).offset(1).load(Ty::I16).convert(ConvOp::SExt, Ty::I64));
        f.push(Stmt::Store { address: global(0).offset(3), value: Expr::int(Ty::I128, -2) });
        show(f, global(0).offset(3).load(Ty::I64));
    })
    .global(32, text.as_bytes())
    .global(3, &[1, 2, 3])
}

fn copies() -> Case {
    Case::new("copies may overlap or be empty", "ababcdbcdd\u{0}\u{0}", |f| {
        f.push(Stmt::Copy { to: global(0).offset(2), from: global(0), length: int(4) });
        f.push(builtin(Builtin::PutBytes, [global(0), int(6)]));
        f.push(Stmt::Copy { to: global(0).offset(2), from: global(0).offset(3), length: int(3) });
        f.push(Stmt::Zero { to: global(0).offset(6), length: int(2) });
        f.push(Stmt::Copy { to: int(0), from: int(0), length: int(0) });
        f.push(Stmt::Zero { to: int(0), length: int(0) });
        f.push(builtin(Builtin::PutBytes, [int(0), int(0)]));
        f.push(builtin(Builtin::PutBytes, [global(0).offset(2), int(6)]));
    })
    .global(8, b"abcdefgh")
}

fn alignment() -> Case {
    Case::new("every object is aligned to 16", &"0 ".repeat(7), |f| {
        let slots = [1, 0, 3].map(|size| Expr::SlotAddress(f.slot(size)));
        let blocks = [0, 1].map(|size| f.builtin(Builtin::Allocate, vec![int(size)]));
        for address in slots.into_iter().chain(blocks).chain([global(0), global(1)]) {
            show(f, address.with_int(BinOp::And, 15));
        }
    })
    .global(0, &[])
    .global(1, &[1])
}

fn large_objects() -> Case {
    Case::new("large objects, touched sparsely", "7 0 5 5 ", |f| {
        let (slot, far) = (Expr::SlotAddress(f.slot(20_000_000)), f.builtin(Builtin::ScanInt, Vec::new()));
        let cells = [global(0).offset(180_000_000), slot].map(|base| base.binary(BinOp::Add, far.clone()));
        cells.iter().for_each(|cell| f.push(Stmt::Store { address: cell.clone(), value: int(5) }));
        [global(0), global(0).offset(100_000_000)]
            .into_iter()
            .chain(cells)
            .for_each(|it| show(f, it.load(Ty::I64)));
    })
    .global(200_000_000, &[7])
    .input(b"19999992")
}

fn heap() -> Case {
    Case::new("allocations are apart, and may leak", "0 2 ", |f| {
        let blocks = [8, 8, 8].map(|size| f.builtin(Builtin::Allocate, vec![int(size)]));
        (0..)
            .zip(&blocks)
            .for_each(|(n, block)| f.push(Stmt::Store { address: block.clone(), value: int(n) }));
        let [first, second, third] = blocks;
        [second, int(0)].into_iter().for_each(|address| f.push(builtin(Builtin::Free, [address])));
        [first, third].into_iter().for_each(|block| show(f, block.load(Ty::I64)));
    })
}
