//! The builtins that read and write.

use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, Stmt};
use bigstep_kernel::{Ty, Value};
use bigstep_process::End;

use crate::Case;
use crate::sketch::{builtin, int, show};

pub(crate) fn cases() -> Vec<Case> {
    use Builtin::{GetByte, PeekByte, ScanInt};
    vec![
        reads("bytes", b"\xff\0", &[PeekByte, GetByte, GetByte, PeekByte, GetByte], "255 255 0 -1 -1 "),
        reads("signs", b" \t\r\n\x0b\x0c-12+7x", &[ScanInt, ScanInt, ScanInt, GetByte], "-12 7 0 120 "),
        reads("a lone sign", b"- 5", &[ScanInt, ScanInt, ScanInt], "0 5 0 "),
        reads(
            "wrapping",
            b"18446744073709551619 -9223372036854775808",
            &[ScanInt; 2],
            "3 -9223372036854775808 ",
        ),
        fixed(),
        floats(),
        Case::new("output survives a trap", "A", |f| {
            f.push(builtin(Builtin::PutByte, [int(0x141)]));
            f.push(builtin(Builtin::Trap, []));
            f.push(builtin(Builtin::PutByte, [int(0x42)]));
        })
        .ends(End::Trapped),
    ]
}

fn reads(name: &str, input: &[u8], readers: &[Builtin], stdout: &str) -> Case {
    Case::new(name, stdout, |f| {
        for reader in readers {
            let number = f.builtin(*reader, Vec::new());
            show(f, number);
        }
    })
    .input(input)
}

fn fixed() -> Case {
    let numbers = [(0.5, 0), (1.5, 0), (2.5, 0), (0.125, 2), (-0.0, 1), (-0.001, 2), (0.1, 20), (1e22, 1)];
    let stdout = "0 2 2 0.12 -0.0 -0.00 0.10000000000000000555 10000000000000000000000.0 ";
    Case::new("fixed notation is exact, and ties go to even", stdout, |f| {
        for (number, decimals) in numbers {
            f.push(builtin(Builtin::PutFixed, [Expr::Const(Value::f64(number)), int(decimals)]));
            f.push(builtin(Builtin::PutByte, [int(b' '.into())]));
        }
    })
}

fn floats() -> Case {
    // 16777217 is a tie, which a digit far down breaks. A second point starts the next number.
    let input = format!("1.5 -.25 +3. 16777217 16777217.{}1 -0 1.5.5 . - 2e1", "0".repeat(80));
    let stdout = "1.50 -0.25 3.00 16777216.00 16777218.00 -0.00 1.50 0.50 ? ? 2.00 ? ";
    Case::new("a float is rounded once", stdout, |f| {
        for _ in stdout.split_whitespace() {
            let number = f.builtin(Builtin::ScanF32, Vec::new());
            f.push(Stmt::If {
                condition: number.clone().binary(BinOp::FNe, number.clone()),
                then: vec![builtin(Builtin::PutByte, [int(b'?'.into())])],
                otherwise: vec![builtin(Builtin::PutFixed, [number.convert(ConvOp::FToF, Ty::F64), int(2)])],
            });
            f.push(builtin(Builtin::PutByte, [int(b' '.into())]));
        }
    })
    .input(input.as_bytes())
}
