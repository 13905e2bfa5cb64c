//! Operators and conversions on scalars. Each has the form of its meaning in `bigstep_gamma::operators`,
//! without the conditions under which that is defined.

use bigstep_gamma::operators::ALWAYS_WHOLE;
use bigstep_gamma::readings::{
    BooleanOrder, FloatDivision, FractionConversion, Overflow, Remainder, Representation, ShiftRounding,
};
use bigstep_gamma::syntax::{BinaryOp, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_ir::{BinOp, ConvOp, Expr, UnOp};
use bigstep_kernel::{Ty, Value};

use crate::Lowerer;

impl Lowerer<'_> {
    pub(crate) fn unary(&mut self, op: UnaryOp, scalar: Scalar, a: Expr) -> Expr {
        match (op, scalar) {
            (UnaryOp::Plus, _) => a,
            (UnaryOp::Minus, Scalar::Float(_)) => a.unary(UnOp::FNeg),
            (UnaryOp::Minus, Scalar::Relative(_)) => a.unary(UnOp::NegExact),
            (UnaryOp::Minus, _) => a.unary(UnOp::Neg),
            (UnaryOp::Complement | UnaryOp::Not, _) => {
                let flipped = self.encode(scalar, a).unary(UnOp::Not);
                self.decode(scalar, flipped)
            }
        }
    }

    /// The logical operators evaluate both operands here.
    pub(crate) fn binary(&mut self, op: BinaryOp, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        let is_exact = scalar.is_relative() && self.choices.get::<Overflow>() != Overflow::Wrap;
        let pick = |float: BinOp, exact: BinOp, wrapping: BinOp| match scalar {
            Scalar::Float(_) => float,
            _ if is_exact => exact,
            _ => wrapping,
        };
        match op {
            BinaryOp::Add => a.binary(pick(BinOp::FAdd, BinOp::AddExact, BinOp::Add), b),
            BinaryOp::Subtract => a.binary(pick(BinOp::FSub, BinOp::SubExact, BinOp::Sub), b),
            BinaryOp::Multiply => a.binary(pick(BinOp::FMul, BinOp::MulExact, BinOp::Mul), b),
            BinaryOp::Divide => self.division(scalar, a, b),
            BinaryOp::Remainder => self.remainder(scalar, a, b),
            BinaryOp::Shift => self.shift(scalar, a, b),
            BinaryOp::Rotate => self.rotate(scalar, a, b),
            _ if op.is_comparison() => self.comparison(op, scalar, a, b),
            _ => self.bitwise(op, scalar, a, b),
        }
    }

    fn division(&mut self, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        if !scalar.is_float() {
            return a.binary(if scalar.is_relative() { BinOp::SDiv } else { BinOp::UDiv }, b);
        }
        let quotient = a.binary(BinOp::FDiv, b);
        if self.choices.get::<FloatDivision>() == FloatDivision::Whole {
            self.whole_part(quotient)
        } else {
            quotient
        }
    }

    pub(crate) fn whole_part(&mut self, float: Expr) -> Expr {
        let (ty, float) = (float.ty(), self.builder.pin(float));
        let wide = convert(Scalar::Float(ty), Scalar::Float(Ty::F64), float.clone());
        let above = Expr::Const(Value::f64(-ALWAYS_WHOLE)).binary(BinOp::FLt, wide.clone());
        let small = above.binary(BinOp::And, wide.binary(BinOp::FLt, Expr::Const(Value::f64(ALWAYS_WHOLE))));
        small.select(float.clone().convert(ConvOp::FToS, Ty::I64).convert(ConvOp::SToF, ty), float)
    }

    fn remainder(&mut self, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        if !scalar.is_relative() || self.choices.get::<Remainder>() == Remainder::Dividend {
            return a.binary(if scalar.is_relative() { BinOp::SRem } else { BinOp::URem }, b);
        }
        let b = self.builder.pin(b);
        let rest = self.builder.pin(a.binary(BinOp::SRem, b.clone()));
        let modulus = is_negative(&b).select(b.clone().unary(UnOp::Neg), b);
        is_negative(&rest).select(rest.clone().binary(BinOp::Add, modulus), rest)
    }

    fn shift(&mut self, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        if !scalar.is_relative() {
            return a.binary(BinOp::Shl, b);
        }
        let (a, b) = (self.builder.pin(a), self.builder.pin(b));
        let count = b.clone().unary(UnOp::Neg);
        let mut quotient = a.clone().binary(BinOp::AShr, count.clone());
        if self.choices.get::<ShiftRounding>() == ShiftRounding::Truncate {
            let truncated = a.clone().unary(UnOp::Neg).binary(BinOp::AShr, count).unary(UnOp::Neg);
            quotient = is_negative(&a).select(truncated, quotient);
        }
        is_negative(&b).select(quotient, a.binary(BinOp::Shl, b))
    }

    fn rotate(&mut self, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        let within_width = |count: Expr| count.with_int(BinOp::And, (scalar.ty().bits() - 1).into());
        // A rotation to the right gives backends more to do, but Z3 cannot see through it and a recoding at once.
        if !scalar.is_relative() || self.choices.get::<Representation>() != Representation::TwosComplement {
            let rotated = self.encode(scalar, a).binary(BinOp::RotL, within_width(b));
            return self.decode(scalar, rotated);
        }
        let (bits, b) = (self.builder.pin(a), self.builder.pin(b));
        let right = bits.clone().binary(BinOp::RotR, within_width(b.clone().unary(UnOp::Neg)));
        is_negative(&b).select(right, bits.binary(BinOp::RotL, within_width(b)))
    }

    fn bitwise(&mut self, op: BinaryOp, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        let (a, b) = (self.encode(scalar, a), self.encode(scalar, b));
        let bits = match op {
            BinaryOp::BitXor | BinaryOp::Xor => a.binary(BinOp::Xor, b),
            BinaryOp::BitAnd | BinaryOp::And => a.binary(BinOp::And, b),
            BinaryOp::BitOr | BinaryOp::Or => a.binary(BinOp::Or, b),
            _ => a.binary(BinOp::Or, b).unary(UnOp::Not),
        };
        self.decode(scalar, bits)
    }

    fn comparison(&self, op: BinaryOp, scalar: Scalar, a: Expr, b: Expr) -> Expr {
        use BinOp::*;
        let [float, signed, unsigned] = match op {
            BinaryOp::Equal => [FEq, Eq, Eq],
            BinaryOp::Unequal => [FNe, Ne, Ne],
            BinaryOp::Less => [FLt, SLt, ULt],
            BinaryOp::Greater => [FGt, SGt, UGt],
            BinaryOp::AtMost => [FLe, SLe, ULe],
            _ => [FGe, SGe, UGe],
        };
        let position = |truth: Expr| match self.choices.get() {
            BooleanOrder::TrueFirst => truth.unary(UnOp::Not).convert(ConvOp::ZExt, Ty::I8),
            BooleanOrder::FalseFirst => truth.convert(ConvOp::ZExt, Ty::I8),
        };
        match scalar {
            Scalar::Float(_) => a.binary(float, b),
            Scalar::Relative(_) => a.binary(signed, b),
            Scalar::Bool if !op.is_equality() => position(a).binary(unsigned, position(b)),
            _ => a.binary(unsigned, b),
        }
    }

    /// Of two numbers whose signs differ, the negative one is the smaller.
    pub(crate) fn compare_unlike(&mut self, op: BinaryOp, operands: [(Scalar, Expr); 2]) -> Expr {
        let [(a_sign, a), (b_sign, b)] = operands.map(|(scalar, number)| {
            let number = self.builder.pin(number);
            let sign = if scalar.is_relative() { is_negative(&number) } else { Expr::bool(false) };
            (sign, resize(scalar, number, Ty::I128))
        });
        let signs_differ = a_sign.clone().binary(BinOp::Xor, b_sign.clone());
        let [a_rank, b_rank] = [b_sign, a_sign].map(|other| other.convert(ConvOp::ZExt, Ty::I8));
        let by_signs = self.comparison(op, Scalar::Natural(Ty::I8), a_rank, b_rank);
        signs_differ.select(by_signs, self.comparison(op, Scalar::Natural(Ty::I128), a, b))
    }

    pub(crate) fn conversion(&mut self, from: Scalar, to: Scalar, a: Expr) -> Expr {
        if !(from.is_float()
            && to.is_fixed()
            && self.choices.get::<FractionConversion>() == FractionConversion::Floor)
        {
            return convert(from, to, a);
        }
        let wide = self.builder.pin(convert(from, Scalar::Float(Ty::F64), a));
        let cut = wide.clone().unary(UnOp::FTrunc);
        let lower = cut.clone().binary(BinOp::FSub, Expr::Const(Value::f64(1.0)));
        convert(Scalar::Float(Ty::F64), to, wide.binary(BinOp::FLt, cut.clone()).select(lower, cut))
    }

    /// The bits that a program sees of a value.
    pub(crate) fn encode(&mut self, scalar: Scalar, value: Expr) -> Expr {
        self.recode(scalar, value, -1)
    }

    pub(crate) fn decode(&mut self, scalar: Scalar, bits: Expr) -> Expr {
        self.recode(scalar, bits, 1)
    }

    fn recode(&mut self, scalar: Scalar, a: Expr, step: i128) -> Expr {
        let representation: Representation = self.choices.get();
        if !scalar.is_relative() || representation == Representation::TwosComplement {
            return a;
        }
        let (ty, a) = (scalar.ty(), self.builder.pin(a));
        let other = match representation {
            Representation::OnesComplement => a.clone().with_int(BinOp::Add, step),
            _ => Expr::int(ty, ty.signed_min()).binary(BinOp::Sub, a.clone()),
        };
        is_negative(&a).select(other, a)
    }
}

pub(crate) fn convert(from: Scalar, to: Scalar, a: Expr) -> Expr {
    let op = match (from, to) {
        _ if from == to => return a,
        (Scalar::Float(_), Scalar::Float(_)) => ConvOp::FToF,
        (Scalar::Relative(_), Scalar::Float(_)) => ConvOp::SToF,
        (_, Scalar::Float(_)) => ConvOp::UToF,
        (Scalar::Float(_), Scalar::Relative(_)) => ConvOp::FToS,
        (Scalar::Float(_), _) => ConvOp::FToU,
        (_, Scalar::Bool) => return a.with_int(BinOp::Ne, 0),
        _ => return resize(from, a, to.ty()),
    };
    a.convert(op, to.ty())
}

pub(crate) fn resize(from: Scalar, a: Expr, to: Ty) -> Expr {
    match from.ty().bits().cmp(&to.bits()) {
        std::cmp::Ordering::Equal => a,
        std::cmp::Ordering::Greater => a.convert(ConvOp::Trunc, to),
        std::cmp::Ordering::Less => {
            a.convert(if from.is_relative() { ConvOp::SExt } else { ConvOp::ZExt }, to)
        }
    }
}

pub(crate) fn is_negative(number: &Expr) -> Expr {
    number.clone().with_int(BinOp::SLt, 0)
}
