//! Lowers expressions.

use bigstep_ir::{BinOp, ConvOp, Expr, FunctionBuilder, UnOp};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{Overflow, ShortCircuit};
use bigstep_tiny::syntax::{Logic, Scalar};
use bigstep_tiny::tree::{self, ExprKind};

use crate::Lowerer;
use crate::operators::comparison;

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
