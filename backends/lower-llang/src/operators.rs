//! The built-in scalar operators.

use bigstep_ir::{BinOp, ConvOp, Expr, UnOp};
use bigstep_kernel::{Ty, Value};
use bigstep_llang::operators::{Half, Op, Relation, Rounding};
use bigstep_llang::readings::{Overflow, RoundingFlag};
use bigstep_llang::tree::{self, Exception, flag};
use bigstep_llang::types::{Scalar, Type};

use crate::Lowerer;
use crate::routines::Helper;

pub(crate) fn resize(value: Expr, signed: bool, to: Ty) -> Expr {
    match (value.ty().bits().cmp(&to.bits()), value) {
        (std::cmp::Ordering::Equal, value) => value,
        (_, Expr::Const(known)) => Expr::int(to, if signed { known.signed() } else { known.bits() as i128 }),
        (std::cmp::Ordering::Greater, value) => value.convert(ConvOp::Trunc, to),
        (_, value) => value.convert(if signed { ConvOp::SExt } else { ConvOp::ZExt }, to),
    }
}

/// `value op number`, with the number as a float of the value's type.
pub(crate) fn with_float(value: &Expr, op: BinOp, number: f64) -> Expr {
    value.clone().binary(op, Expr::Const(Value::float(value.ty(), number)))
}

/// Whether a float lies strictly between `-limit` and `limit`.
pub(crate) fn within(value: &Expr, limit: f64) -> Expr {
    with_float(value, BinOp::FLt, limit).binary(BinOp::And, with_float(value, BinOp::FGt, -limit))
}

pub(crate) fn is_nan(value: &Expr) -> Expr {
    value.clone().binary(BinOp::FNe, value.clone())
}

fn compare(relation: Relation, from: Scalar, a: Expr, b: Expr) -> Expr {
    use BinOp::*;
    let ops = match from {
        Scalar::Int(_) => [Eq, Ne, SLt, SLe, SGt, SGe],
        Scalar::Flt(_) => [FEq, FNe, FLt, FLe, FGt, FGe],
        _ => [Eq, Ne, ULt, ULe, UGt, UGe],
    };
    let ordered = |value: Expr| if from == Scalar::Bool { resize(value, false, Ty::I8) } else { value };
    ordered(a).binary(ops[relation as usize], ordered(b))
}

fn convert(value: Expr, from: Scalar, to: Scalar) -> Expr {
    match (from, to) {
        (Scalar::Flt(_), _) => value.convert(ConvOp::FToF, to.ty()),
        (Scalar::Bool, Scalar::Flt(ty)) => resize(value, false, Ty::I32).convert(ConvOp::SToF, ty),
        (Scalar::Int(_), Scalar::Flt(ty)) => value.convert(ConvOp::SToF, ty),
        (_, Scalar::Flt(ty)) => value.convert(ConvOp::UToF, ty),
        _ => resize(value, from.is_signed(), to.ty()),
    }
}

/// The carrying operators, on operands that may be repeated.
fn carrying(op: Op, v: &[Expr]) -> Expr {
    let ty = v[0].ty();
    let wide = |at: usize| resize(v[at].clone(), false, if ty == Ty::I32 { Ty::I64 } else { Ty::I128 });
    let sum =
        || v[0].clone().binary(BinOp::Add, v[1].clone()).binary(BinOp::Add, resize(v[2].clone(), false, ty));
    match op {
        Op::Product(half) => {
            let whole =
                wide(0).binary(BinOp::Mul, wide(1)).binary(BinOp::Add, wide(2)).binary(BinOp::Add, wide(3));
            resize(
                if half == Half::High { whole.with_int(BinOp::LShr, ty.bits().into()) } else { whole },
                false,
                ty,
            )
        }
        Op::Quotient(half) => {
            let dividend = wide(1).with_int(BinOp::Shl, ty.bits().into()).binary(BinOp::Or, wide(0));
            resize(
                dividend.binary(if half == Half::Low { BinOp::UDiv } else { BinOp::URem }, wide(2)),
                false,
                ty,
            )
        }
        Op::SumCarry => v[2]
            .clone()
            .select(sum().binary(BinOp::ULe, v[0].clone()), sum().binary(BinOp::ULt, v[0].clone())),
        Op::SumOverflow => {
            let [first, second] = [0, 1].map(|at| sum().binary(BinOp::Xor, v[at].clone()));
            first.binary(BinOp::And, second).with_int(BinOp::SLt, 0)
        }
        _ => sum(),
    }
}

impl<'p> Lowerer<'_, 'p> {
    pub(crate) fn operator(&mut self, op: Op, operands: &'p [tree::Expr], ty: &Type) -> Expr {
        let to = ty.scalar().unwrap_or(Scalar::Bool);
        let from = operands[0].ty.scalar().unwrap_or(to);
        let mut values = self.operands(operands);
        if matches!(op, Op::Sum | Op::SumCarry | Op::SumOverflow | Op::Product(_) | Op::Quotient(_)) {
            let values = self.pin_all(values);
            if matches!(op, Op::Quotient(_)) {
                self.raise_if(values[2].clone().binary(BinOp::ULe, values[1].clone()), Exception::Divide);
            }
            return carrying(op, &values);
        }
        let a = values.remove(0);
        match values.pop() {
            Some(b) => self.binary(op, from, a, b),
            None => self.unary(op, from, to, a),
        }
    }

    /// Whether overflow is undefined at this type.
    fn is_exact(&self, scalar: Scalar) -> bool {
        scalar.is_signed() && self.unit.choices.get::<Overflow>() == Overflow::Undefined
    }

    fn unary(&mut self, op: Op, from: Scalar, to: Scalar, a: Expr) -> Expr {
        match op {
            Op::Neg if from.is_float() => a.unary(UnOp::FNeg),
            Op::Neg => a.unary(if self.is_exact(from) { UnOp::NegExact } else { UnOp::Neg }),
            Op::Convert => convert(a, from, to),
            Op::Round(rounding) => self.round(rounding, a, to),
            Op::IsSet => compare(Relation::Ne, from, a, Expr::Const(Value::new(from.ty(), 0))),
            Op::IsNan => is_nan(&self.pin(a)),
            Op::IsFinite => within(&self.pin(a), f64::INFINITY),
            Op::IsInfinity => {
                let a = self.pin(a);
                with_float(&a, BinOp::FEq, f64::INFINITY)
                    .binary(BinOp::Or, with_float(&a, BinOp::FEq, f64::NEG_INFINITY))
            }
            _ => a.unary(UnOp::Not),
        }
    }

    fn binary(&mut self, op: Op, from: Scalar, a: Expr, b: Expr) -> Expr {
        let exact = self.is_exact(from);
        let [wrapping, checked, float] = match op {
            Op::Compare(relation) => return compare(relation, from, a, b),
            Op::Shl => return a.binary(BinOp::Shl, resize(b, false, from.ty())),
            Op::Shr => {
                return a.binary(
                    if from.is_signed() { BinOp::AShr } else { BinOp::LShr },
                    resize(b, false, from.ty()),
                );
            }
            Op::Div if !from.is_float() => return self.divide(from, a, b),
            Op::Div => [BinOp::FDiv; 3],
            Op::Add => [BinOp::Add, BinOp::AddExact, BinOp::FAdd],
            Op::Sub => [BinOp::Sub, BinOp::SubExact, BinOp::FSub],
            Op::Mul => [BinOp::Mul, BinOp::MulExact, BinOp::FMul],
            Op::And => [BinOp::And; 3],
            Op::Or => [BinOp::Or; 3],
            _ => [BinOp::Xor; 3],
        };
        if !from.is_float() {
            return a.binary(if exact { checked } else { wrapping }, b);
        }
        if !self.unit.program.watches_flags {
            return a.binary(float, b);
        }
        let (a, b) = (self.pin(a), self.pin(b));
        let result = self.pin(a.clone().binary(float, b.clone()));
        let raised = self.call_helper(Helper::Flags(float, from.ty()), vec![a, b, result.clone()]);
        self.raise_flags(raised);
        result
    }

    fn divide(&mut self, from: Scalar, a: Expr, b: Expr) -> Expr {
        let op = if from.is_signed() { BinOp::SDiv } else { BinOp::UDiv };
        if matches!(b, Expr::Const(known) if !matches!(known.signed(), 0 | -1)) {
            return a.binary(op, b);
        }
        let (a, b) = (self.pin(a), self.pin(b));
        self.raise_if(b.clone().with_int(BinOp::Eq, 0), Exception::Divide);
        if !from.is_signed() || self.is_exact(from) {
            return a.binary(op, b);
        }
        b.clone().with_int(BinOp::Eq, -1).select(a.clone().unary(UnOp::Neg), a.binary(op, b))
    }

    /// Every mode starts from the truncated number, and steps away from zero or not.
    fn whole(&mut self, rounding: Rounding, a: &Expr) -> Expr {
        let whole = self.pin(a.clone().unary(UnOp::FTrunc));
        let of = |left: &Expr, op: BinOp, right: &Expr| left.clone().binary(op, right.clone());
        let (below, above) = (with_float(&whole, BinOp::FSub, 1.0), with_float(&whole, BinOp::FAdd, 1.0));
        let (down, up) = (of(a, BinOp::FLt, &whole), of(&whole, BinOp::FLt, a));
        let rounded = match rounding {
            Rounding::Truncate => whole,
            Rounding::Floor => down.select(below, whole),
            Rounding::Ceiling => up.select(above, whole),
            Rounding::Nearest => {
                let distance =
                    self.pin(down.clone().select(of(&whole, BinOp::FSub, a), of(a, BinOp::FSub, &whole)));
                let halved = self.pin(with_float(&whole, BinOp::FMul, 0.5));
                let even = of(&halved, BinOp::FEq, &halved.clone().unary(UnOp::FTrunc));
                let moves = even
                    .select(with_float(&distance, BinOp::FGt, 0.5), with_float(&distance, BinOp::FGe, 0.5));
                moves.select(down.select(below, above), whole)
            }
        };
        self.pin(rounded)
    }

    fn round(&mut self, rounding: Rounding, a: Expr, to: Scalar) -> Expr {
        let a = self.pin(a);
        let whole = self.whole(rounding, &a);
        let half = 2f64.powi(to.ty().bits() as i32 - 1);
        let wide =
            if a.ty() == Ty::F64 { whole.clone() } else { whole.clone().convert(ConvOp::FToF, Ty::F64) };
        // Truncating again changes nothing, but spares Z3 from proving that of each mode.
        let wide = self.pin(wide.unary(UnOp::FTrunc));
        let fits =
            with_float(&wide, BinOp::FGe, -half).binary(BinOp::And, with_float(&wide, BinOp::FLt, half));
        if self.unit.program.watches_flags {
            let inexact =
                if self.unit.choices.get::<RoundingFlag>() == RoundingFlag::Set { flag::INEXACT } else { 0 };
            let [none, inexact, invalid] =
                [0, inexact, flag::INVALID].map(|bits| Expr::int(Ty::I8, bits.into()));
            let rounded = whole
                .clone()
                .binary(BinOp::FEq, a.clone())
                .binary(BinOp::Or, is_nan(&a))
                .select(none, inexact);
            self.raise_flags(if to.is_float() { rounded } else { fits.clone().select(rounded, invalid) });
        }
        match to {
            Scalar::Flt(_) => whole,
            _ => fits.select(whole.convert(ConvOp::FToS, to.ty()), Expr::int(to.ty(), to.ty().signed_min())),
        }
    }

    fn raise_flags(&mut self, raised: Expr) {
        let address = self.get(tree::VarId::FLAGS).remove(0);
        let value = address.clone().load(Ty::I8).binary(BinOp::Or, raised);
        self.push(bigstep_ir::Stmt::Store { address, value });
    }
}
