//! The floating-point flags that an operation sets (18.3.1, 18.4).

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::Word;
use bigstep_kernel::{Span, Ty, Value};
use rustc_apfloat::ieee::{Double, Single};
use rustc_apfloat::{Float, Status};

use super::{Evaluator, Step};
use crate::Rule;
use crate::operators::{Op, holds, round};
use crate::readings::{RangeFlags, RoundingFlag};
use crate::tree::{VarId, flag};

impl Evaluator<'_, '_, '_> {
    #[cold]
    pub(super) fn raise_flags(&mut self, op: Op, a: Value, b: Value, result: Value, span: Span) -> Step {
        let readings = &self.machine.readings;
        let raised = match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div => {
                readings.decide(|range| arithmetic(op, a, b, result, range))
            }
            Op::Round(rounding) => {
                let whole = round(&mut Concrete, rounding, a);
                if !result.ty().is_float() && !holds(&mut Concrete, whole, result.ty()).is_true() {
                    flag::INVALID
                } else if a.to_f64().fract().abs() > 0.0
                    && readings.consult::<RoundingFlag>() == RoundingFlag::Set
                {
                    flag::INEXACT
                } else {
                    0
                }
            }
            _ => 0,
        };
        self.machine.apply(Rule::Flags);
        let register = self.record(VarId::FLAGS, span)?;
        let before = self.number(register, 1, span)?;
        self.write(register, 1, Word::plain(before | u64::from(raised)), span)
    }
}

fn arithmetic(op: Op, a: Value, b: Value, result: Value, range: RangeFlags) -> u8 {
    if a.to_f64().is_nan() || b.to_f64().is_nan() {
        return 0;
    }
    let (status, subnormal) =
        if a.ty() == Ty::F32 { status::<Single>(op, a, b) } else { status::<Double>(op, a, b) };
    let also = if range == RangeFlags::Ieee { flag::INEXACT } else { 0 };
    match result.to_f64() {
        _ if status.contains(Status::INVALID_OP) => flag::INVALID,
        _ if status.contains(Status::DIV_BY_ZERO) => flag::DIVIDE_BY_ZERO,
        _ if !status.contains(Status::INEXACT) => 0,
        number if number.is_infinite() => flag::OVERFLOW | also,
        number if number == 0.0 || subnormal && range == RangeFlags::Ieee => flag::UNDERFLOW | also,
        _ => flag::INEXACT,
    }
}

/// What IEEE 754 says of an operation, and whether its result is subnormal.
fn status<F: Float>(op: Op, a: Value, b: Value) -> (Status, bool) {
    let (a, b) = (F::from_bits(a.bits()), F::from_bits(b.bits()));
    let result = match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        _ => a / b,
    };
    (result.status, result.value.is_denormal())
}
