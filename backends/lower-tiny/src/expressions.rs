//! Lowers expressions.

use bigstep_ir::{BinOp, ConvOp, Expr, FunctionBuilder, UnOp};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{Overflow, ShortCircuit, SmallestQuotient, SmallestRemainder, ZeroDivisor};
use bigstep_tiny::syntax::{Arithmetic, Comparison, Logic, Scalar};
use bigstep_tiny::tree::{self, ExprKind};

use crate::Lowerer;

impl Lowerer<'_> {
    pub(crate) fn expression(&mut self, expression: &tree::Expr) -> Expr {
        match &expression.kind {
            ExprKind::Literal(value) => Expr::Const(*value),
            ExprKind::Overlong => Expr::int(Ty::I32, 0),
            ExprKind::Load(place) => self.load(place, expression.ty.ty()),
            ExprKind::Plus(operand) => self.expression(operand),
            ExprKind::Negate(operand) => self.expression(operand).unary(match expression.ty {
                Scalar::Float => UnOp::FNeg,
                _ if self.chosen(Overflow::Wrap) => UnOp::Neg,
                _ => UnOp::NegExact,
            }),
            ExprKind::Not(operand) => self.expression(operand).unary(UnOp::Not),
            ExprKind::Coerce(operand) => self.expression(operand).convert(ConvOp::SToF, Ty::F32),
            ExprKind::Arithmetic(op, left, right) => {
                let (a, b) = (self.expression(left), self.expression(right));
                self.arithmetic(*op, expression.ty, a, b)
            }
            ExprKind::Comparison(op, left, right) => {
                self.expression(left).binary(comparison(*op, left.ty), self.expression(right))
            }
            ExprKind::Logic(op, left, right) => self.logic(*op, left, right),
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, ty: Scalar, a: Expr, b: Expr) -> Expr {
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

    fn logic(&mut self, op: Logic, left: &tree::Expr, right: &tree::Expr) -> Expr {
        let a = self.expression(left);
        let b = |this: &mut Self| this.expression(right);
        match (op, self.choices.get()) {
            (Logic::And, ShortCircuit::Skip) => FunctionBuilder::choose(self, a, b, |_| Expr::bool(false)),
            (Logic::Or, ShortCircuit::Skip) => FunctionBuilder::choose(self, a, |_| Expr::bool(true), b),
            (Logic::And, ShortCircuit::Evaluate) => a.binary(BinOp::And, b(self)),
            (Logic::Or, ShortCircuit::Evaluate) => a.binary(BinOp::Or, b(self)),
        }
    }
}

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
