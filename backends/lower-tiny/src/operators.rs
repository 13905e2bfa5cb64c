//! Lowers arithmetic and comparisons, under each option of the readings.

use bigstep_ir::{BinOp, Expr, UnOp};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{Overflow, SmallestQuotient, SmallestRemainder, ZeroDivisor};
use bigstep_tiny::syntax::{Arithmetic, Comparison, Scalar};

use crate::Lowerer;

pub(crate) fn comparison(op: Comparison, operands: Scalar) -> BinOp {
    let (int, float) = match op {
        Comparison::Equal => (BinOp::Eq, BinOp::FEq),
        Comparison::NotEqual => (BinOp::Ne, BinOp::FNe),
        Comparison::Less => (BinOp::SLt, BinOp::FLt),
        Comparison::LessEqual => (BinOp::SLe, BinOp::FLe),
        Comparison::Greater => (BinOp::SGt, BinOp::FGt),
        Comparison::GreaterEqual => (BinOp::SGe, BinOp::FGe),
    };
    if operands == Scalar::Float { float } else { int }
}

impl Lowerer<'_> {
    pub(crate) fn arithmetic(&mut self, op: Arithmetic, ty: Scalar, a: Expr, b: Expr) -> Expr {
        let (float, wrapping, exact) = match op {
            Arithmetic::Add => (BinOp::FAdd, BinOp::Add, BinOp::AddExact),
            Arithmetic::Subtract => (BinOp::FSub, BinOp::Sub, BinOp::SubExact),
            Arithmetic::Multiply => (BinOp::FMul, BinOp::Mul, BinOp::MulExact),
            Arithmetic::Divide if ty == Scalar::Float => return a.binary(BinOp::FDiv, b),
            Arithmetic::Divide => return self.quotient(a, b),
            Arithmetic::Remainder => return self.remainder(a, b),
        };
        let int = if self.chosen(Overflow::Wrap) { wrapping } else { exact };
        a.binary(if ty == Scalar::Float { float } else { int }, b)
    }

    fn quotient(&mut self, a: Expr, b: Expr) -> Expr {
        let b = self.divisor(b);
        if !self.chosen(SmallestQuotient::Wrap) {
            return a.binary(BinOp::SDiv, b);
        }
        let (a, b) = (self.builder.pin(a), self.builder.pin(b));
        b.clone().with_int(BinOp::Eq, -1).select(a.clone().unary(UnOp::Neg), a.binary(BinOp::SDiv, b))
    }

    fn remainder(&mut self, a: Expr, b: Expr) -> Expr {
        let b = self.divisor(b);
        if !self.chosen(SmallestRemainder::Zero) {
            return a.binary(BinOp::SRem, b);
        }
        let b = self.builder.pin(b);
        b.clone().with_int(BinOp::Eq, -1).select(Expr::int(Ty::I32, 0), a.binary(BinOp::SRem, b))
    }

    fn divisor(&mut self, divisor: Expr) -> Expr {
        if !self.checks(ZeroDivisor::Trap) {
            return divisor;
        }
        let divisor = self.builder.pin(divisor);
        self.builder.trap_if(divisor.clone().with_int(BinOp::Eq, 0));
        divisor
    }
}
