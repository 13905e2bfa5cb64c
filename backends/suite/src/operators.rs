//! Every operator at every type on boundary values, against the operator's own `meaning`.

use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, FunctionBuilder, Stmt, UnOp};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Ty, Value};

use crate::Case;
use crate::sketch::{builtin, int, show};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operator {
    Unary(UnOp),
    Binary(BinOp),
    Convert(ConvOp, Ty),
}

pub(crate) fn types() -> impl Iterator<Item = Ty> + Clone {
    [Ty::Bool].into_iter().chain(Ty::INTEGERS).chain(Ty::FLOATS)
}

pub(crate) fn boundaries(ty: Ty) -> Vec<Value> {
    let (width, mut values) = (i128::from(ty.bits()), Vec::new());
    if ty.is_float() {
        let powers = [-149, -25, -24, -14, 7, 8, 15, 16, 31, 32, 63, 64, 127, 128].map(|n| 2f64.powi(n));
        // Ties of binary16 and binary32, the largest half, and the least number that overflows one.
        let ties = [2049.0, 2051.0, 16_777_217.0, 65504.0, 65520.0];
        for number in [0.0, 0.1, 1.0, 2.5, f64::INFINITY].into_iter().chain(powers).chain(ties) {
            let bits = Value::float(ty, number).bits();
            values.extend([bits.saturating_sub(1), bits, bits + 1].map(|bits| Value::new(ty, bits)));
            values.push(Value::float(ty, -number));
        }
    } else {
        let small = [0, 1, 2, 3, 7, -1, -2, -7, width - 1, width / 2, width / 2 + 1, 2049, 65519, 65520];
        let extreme = [ty.signed_min(), ty.signed_min() + 1, ty.signed_max(), ty.signed_max() / 3];
        // The last two round to a binary32 wrongly if they pass through a binary64.
        let wide = [
            1 << 31,
            (1 << 32) - 1,
            1 << 63,
            (1 << 64) - 1,
            (1 << 60) + (1 << 36) + 1,
            (1 << 100) + (1 << 76) + 1,
        ];
        values.extend(small.into_iter().chain(extreme).chain(wide).map(|number| Value::int(ty, number)));
    }
    values.sort_by_key(|value| value.bits());
    values.dedup();
    values
}

impl Operator {
    pub(crate) fn all(ty: Ty) -> Vec<Operator> {
        let unary = UnOp::ALL.into_iter().filter(|op| op.accepts(ty)).map(Operator::Unary);
        let binary = BinOp::ALL.into_iter().filter(|op| op.accepts(ty)).map(Operator::Binary);
        let targets = |op: ConvOp| {
            types().filter(move |to| op.accepts(ty, *to)).map(move |to| Operator::Convert(op, to))
        };
        unary.chain(binary).chain(ConvOp::ALL.into_iter().flat_map(targets)).collect()
    }

    pub(crate) fn meaning(self, a: Value, b: Value) -> Option<Value> {
        match self {
            Operator::Unary(op) => op.meaning(&mut Concrete, a),
            Operator::Binary(op) => op.meaning(&mut Concrete, a, b),
            Operator::Convert(op, to) => op.meaning(&mut Concrete, a, to),
        }
        .get()
    }

    pub(crate) fn apply(self, a: Expr, b: Expr) -> Expr {
        match self {
            Operator::Unary(op) => a.unary(op),
            Operator::Binary(op) => a.binary(op, b),
            Operator::Convert(op, to) => a.convert(op, to),
        }
    }

    /// The operands on which it is defined, each pair with its result.
    fn table(self, ty: Ty) -> Vec<[Value; 3]> {
        let values = boundaries(ty);
        let rights = if matches!(self, Operator::Binary(_)) { &values[..] } else { &values[..1] };
        let pairs = values.iter().flat_map(|a| rights.iter().map(move |b| (*a, *b)));
        pairs.filter_map(|(a, b)| Some([a, b, self.meaning(a, b)?])).collect()
    }
}

pub(crate) fn words(value: Value) -> [i64; 2] {
    [value.bits() as i64, (value.bits() >> 64) as i64]
}

/// What [`show_line`] prints.
pub(crate) fn line(value: Value) -> String {
    if value.ty().is_float() && value.to_f64().is_nan() {
        return "?\n".into();
    }
    let [low, high] = words(value);
    let widened =
        if is_narrow(value.ty()) { format!("{} {} ", value.bits(), value.signed()) } else { String::new() };
    format!("{low} {high} {widened}\n")
}

fn is_narrow(ty: Ty) -> bool {
    ty.is_integer() && ty.bits() < 64
}

/// Prints a value's bits, or `?` for any NaN. A narrow integer is also widened both ways, straight from the
/// expression, since a store would hide stray high bits.
pub(crate) fn show_line(f: &mut FunctionBuilder, value: Expr) {
    let (ty, buffer) = (value.ty(), Expr::SlotAddress(f.slot(16)));
    let (bits, ()) = FunctionBuilder::block(f, |f| {
        f.push(Stmt::Zero { to: buffer.clone(), length: int(16) });
        f.push(Stmt::Store { address: buffer.clone(), value: value.clone() });
        [0, 8].into_iter().for_each(|offset| show(f, buffer.clone().offset(offset).load(Ty::I64)));
        if is_narrow(ty) {
            [ConvOp::ZExt, ConvOp::SExt]
                .into_iter()
                .for_each(|op| show(f, value.clone().convert(op, Ty::I64)));
        }
    });
    let condition = if ty.is_float() { value.clone().binary(BinOp::FNe, value) } else { Expr::bool(false) };
    f.push(Stmt::If {
        condition,
        then: vec![builtin(Builtin::PutByte, [int(b'?'.into())])],
        otherwise: bits,
    });
    f.push(builtin(Builtin::PutByte, [int(b'\n'.into())]));
}

pub(crate) fn scan(f: &mut FunctionBuilder, ty: Ty) -> Expr {
    let buffer = Expr::SlotAddress(f.slot(16));
    for offset in [0, 8] {
        let value = f.builtin(Builtin::ScanInt, Vec::new());
        f.push(Stmt::Store { address: buffer.clone().offset(offset), value });
    }
    f.pin(buffer.load(ty))
}

/// One program for each operator and type. Operands come from the input, so nothing folds, and line N of
/// the output is the result for line N of the input.
pub fn operators() -> Vec<Case> {
    let case = |ty: Ty, operator: Operator| {
        let table = operator.table(ty);
        let row = |[a, b, _]: &[Value; 3]| {
            [*a, *b].map(words).as_flattened().iter().map(|word| format!(" {word}")).collect()
        };
        let input = table.iter().map(row).collect::<Vec<String>>().join("\n");
        let stdout: String = table.iter().map(|[.., result]| line(*result)).collect();
        let more = |f: &mut FunctionBuilder| f.builtin(Builtin::PeekByte, Vec::new()).with_int(BinOp::SGe, 0);
        let body = |f: &mut FunctionBuilder| {
            let (a, b) = (scan(f, ty), scan(f, ty));
            show_line(f, operator.apply(a, b));
        };
        Case::new(&format!("{operator:?} of {ty}"), &stdout, |f| FunctionBuilder::repeat(f, more, body))
            .input(input.as_bytes())
    };
    types().flat_map(|ty| Operator::all(ty).into_iter().map(move |operator| case(ty, operator))).collect()
}

/// For each type, its boundary values as literals, and each operator on a few pairs of literals.
pub fn constants() -> Vec<Case> {
    let case = |ty: Ty| {
        let mut checks: Vec<_> =
            boundaries(ty).into_iter().map(|value| (Expr::Const(value), value)).collect();
        for operator in Operator::all(ty) {
            let table = operator.table(ty);
            let some = [table.len() / 3, table.len() * 2 / 3, table.len() - 1].map(|row| table[row]);
            checks
                .extend(some.map(|[a, b, result]| (operator.apply(Expr::Const(a), Expr::Const(b)), result)));
        }
        let stdout: String = checks.iter().map(|(_, result)| line(*result)).collect();
        Case::new(&format!("constants of {ty}"), &stdout, |f| {
            checks.into_iter().for_each(|(it, _)| show_line(f, it))
        })
    };
    types().map(case).collect()
}
