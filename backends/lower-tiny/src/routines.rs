//! The functions behind `read` and `write`. What the builtins do not do is written in the IR, so backends cannot
//! differ on it.

use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, Function, FunctionBuilder, Stmt, UnOp};
use bigstep_kernel::{Choices, Ty, Value};
use bigstep_tiny::readings::{LargeFloat, NegativeZero, NonFinite, ReadEnd, ReadSign, ReadWhole, WriteFloat};

use crate::long;

/// A function that a module has if the program needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Routine {
    ReadInt,
    ReadFloat,
    WriteFloat,
}

impl Routine {
    pub(crate) fn define(self, choices: &Choices) -> Function {
        match self {
            Routine::ReadInt => reader("read_int", Ty::I32, choices, read_int),
            Routine::ReadFloat => {
                reader("read_float", Ty::F32, choices, |builder| read_float(builder, choices))
            }
            Routine::WriteFloat => write_float(choices),
        }
    }
}

pub(crate) fn put(builder: &mut FunctionBuilder, text: &str) {
    for byte in text.bytes() {
        builder.builtin(Builtin::PutByte, vec![long(byte)]);
    }
}

fn peek(builder: &mut FunctionBuilder) -> Expr {
    builder.builtin(Builtin::PeekByte, Vec::new())
}

fn take(builder: &mut FunctionBuilder) -> Expr {
    builder.builtin(Builtin::GetByte, Vec::new())
}

fn is(byte: &Expr, wanted: u8) -> Expr {
    byte.clone().with_int(BinOp::Eq, wanted.into())
}

fn is_between(byte: &Expr, first: u8, last: u8) -> Expr {
    byte.clone().with_int(BinOp::Sub, first.into()).with_int(BinOp::ULe, (last - first).into())
}

fn is_space(byte: &Expr) -> Expr {
    is(byte, b' ').binary(BinOp::Or, is_between(byte, b'\t', b'\r'))
}

fn is_sign(byte: &Expr) -> Expr {
    is(byte, b'+').binary(BinOp::Or, is(byte, b'-'))
}

/// Whether `-limit < float < limit`, which a NaN is not.
fn is_smaller(float: &Expr, limit: f64) -> Expr {
    let constant = |number: f64| Expr::Const(Value::float(float.ty(), number));
    float
        .clone()
        .binary(BinOp::FLt, constant(limit))
        .binary(BinOp::And, float.clone().binary(BinOp::FGt, constant(-limit)))
}

/// A function that takes white space and then a `number`. It traps on bad text even where that is undefined.
fn reader(
    name: &str,
    ty: Ty,
    choices: &Choices,
    number: impl FnOnce(&mut FunctionBuilder) -> Expr,
) -> Function {
    let mut builder = FunctionBuilder::new(name, Some(ty));
    FunctionBuilder::repeat(&mut builder, |builder| is_space(&peek(builder)), |builder| drop(take(builder)));
    if choices.get::<ReadSign>() == ReadSign::Bad {
        let first = peek(&mut builder);
        builder.trap_if(is_sign(&first));
    }
    let value = number(&mut builder);
    if choices.get::<ReadEnd>() == ReadEnd::Space {
        let next = peek(&mut builder);
        builder.trap_if(is_space(&next).unary(UnOp::Not).binary(BinOp::And, next.with_int(BinOp::SGe, 0)));
    }
    builder.push(Stmt::Return(Some(value)));
    builder.finish()
}

/// `ScanInt` wraps, so it could not tell a huge number from a small one.
fn read_int(builder: &mut FunctionBuilder) -> Expr {
    let sign = peek(builder);
    FunctionBuilder::when(builder, is_sign(&sign), |builder| drop(take(builder)));
    let is_digit = |builder: &mut FunctionBuilder| is_between(&peek(builder), b'0', b'9');
    let starts_well = is_digit(builder);
    builder.trap_if(starts_well.unary(UnOp::Not));

    let size = builder.local("size", Ty::I64);
    FunctionBuilder::repeat(builder, is_digit, |builder| {
        let digit = take(builder).with_int(BinOp::Sub, b'0'.into());
        builder.push(Stmt::Set(size, Expr::from(size).with_int(BinOp::Mul, 10).binary(BinOp::Add, digit)));
        let most = is(&sign, b'-').select(long(i32::MIN.unsigned_abs()), long(i32::MAX));
        builder.trap_if(Expr::from(size).binary(BinOp::SGt, most));
    });
    is(&sign, b'-').select(Expr::from(size).unary(UnOp::Neg), size.into()).convert(ConvOp::Trunc, Ty::I32)
}

fn read_float(builder: &mut FunctionBuilder, choices: &Choices) -> Expr {
    let scan = match choices.get() {
        ReadWhole::Accept => Builtin::ScanF32,
        ReadWhole::Bad => Builtin::ScanPointedF32,
    };
    let mut value = builder.builtin(scan, Vec::new());
    if choices.get::<LargeFloat>() == LargeFloat::Largest {
        let [low, high] = [f32::MIN, f32::MAX].map(|bound| Expr::Const(Value::f32(bound)));
        let raised = value.clone().binary(BinOp::FLt, low.clone()).select(low, value.clone());
        value = builder.pin(value.binary(BinOp::FGt, high.clone()).select(high, raised));
    }
    builder.trap_if(is_smaller(&value, f64::INFINITY).unary(UnOp::Not));
    value
}

fn write_float(choices: &Choices) -> Function {
    let mut builder = FunctionBuilder::new("write_float", None);
    let mut number = Expr::from(builder.parameter("number", Ty::F32)).convert(ConvOp::FToF, Ty::F64);
    if choices.get::<NegativeZero>() == NegativeZero::Unsigned {
        number = number.binary(BinOp::FAdd, Expr::Const(Value::f64(0.0)));
    }
    if choices.get::<NonFinite>() == NonFinite::Ieee {
        for (infinity, text) in [(f64::INFINITY, "inf"), (f64::NEG_INFINITY, "-inf")] {
            let is_it = number.clone().binary(BinOp::FEq, Expr::Const(Value::f64(infinity)));
            FunctionBuilder::when(&mut builder, is_it, |builder| {
                put(builder, text);
                builder.push(Stmt::Return(None));
            });
        }
    }
    let decimals = match choices.get() {
        WriteFloat::Six => long(6),
        WriteFloat::Exact => exact_decimals(&mut builder, &number),
    };
    builder.builtin(Builtin::PutFixed, vec![number, decimals]);
    builder.finish()
}

/// How often a number must be doubled to be whole, and at least once: each binary place takes a decimal one.
fn exact_decimals(builder: &mut FunctionBuilder, number: &Expr) -> Expr {
    let (scaled, decimals) = (builder.local("scaled", Ty::F64), builder.local("decimals", Ty::I64));
    let double = |from: Expr| {
        let counted = Stmt::Set(decimals, Expr::from(decimals).with_int(BinOp::Add, 1));
        vec![Stmt::Set(scaled, from.clone().binary(BinOp::FAdd, from)), counted]
    };
    double(number.clone()).into_iter().for_each(|statement| builder.push(statement));
    let whole = Expr::from(scaled).convert(ConvOp::FToS, Ty::I64).convert(ConvOp::SToF, Ty::F64);
    // A binary32 of 24 bits or more is whole already.
    let small = is_smaller(&scaled.into(), f64::from(1 << 24));
    let condition = small.select(whole.binary(BinOp::FNe, scaled.into()), Expr::bool(false));
    builder.push(Stmt::While { condition, body: double(scaled.into()) });
    decimals.into()
}
