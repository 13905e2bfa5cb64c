//! Binary operators and the cast to `char`, under each option of the readings.

use bigstep_ir::{BinOp, ConvOp, Expr, UnOp};
use bigstep_kernel::Ty;
use bigstep_lang24::readings::{CharCast, CharOrder, Division, DivisionByZero, DivisionOverflow};
use bigstep_lang24::tree::BinaryOp;
use bigstep_lang24::types::TypeId;

use crate::functions::Lowerer;
use crate::int;

impl Lowerer<'_> {
    /// Arithmetic wraps even where overflow is undefined, since an `int` may hold an address, and whether
    /// that overflows is not the program's doing.
    pub(crate) fn binary(&mut self, op: BinaryOp, operands: TypeId, a: Expr, b: Expr) -> Expr {
        let is_char = operands == TypeId::CHAR;
        let unsigned = is_char && self.context.choices.get::<CharOrder>() == CharOrder::Unsigned;
        let order = |if_signed: BinOp, if_unsigned: BinOp| if unsigned { if_unsigned } else { if_signed };
        let op = match op {
            BinaryOp::Div => return self.divide(BinOp::SDiv, a, b),
            BinaryOp::Rem => return self.divide(BinOp::SRem, a, b),
            BinaryOp::Add => BinOp::Add,
            BinaryOp::Sub => BinOp::Sub,
            BinaryOp::Mul => BinOp::Mul,
            BinaryOp::And => BinOp::And,
            BinaryOp::Or => BinOp::Or,
            BinaryOp::Eq => BinOp::Eq,
            BinaryOp::Ne => BinOp::Ne,
            BinaryOp::Lt => order(BinOp::SLt, BinOp::ULt),
            BinaryOp::Le => order(BinOp::SLe, BinOp::ULe),
            BinaryOp::Gt => order(BinOp::SGt, BinOp::UGt),
            BinaryOp::Ge => order(BinOp::SGe, BinOp::UGe),
        };
        let [a, b] =
            [a, b].map(|operand| if is_char { operand.convert(ConvOp::Trunc, Ty::I8) } else { operand });
        a.binary(op, b)
    }

    fn divide(&mut self, op: BinOp, a: Expr, b: Expr) -> Expr {
        let choices = self.context.choices;
        let floors = choices.get::<Division>() == Division::Floor;
        let wraps = choices.get::<DivisionOverflow>() == DivisionOverflow::Wrap;
        let takes_zero = choices.get::<DivisionByZero>() == DivisionByZero::Zero;
        if !(floors || wraps || takes_zero) {
            return a.binary(op, b);
        }
        let (a, b) = (self.builder.pin(a), self.builder.pin(b));
        let quotient = op == BinOp::SDiv;
        let mut result = a.clone().binary(op, b.clone());
        if floors {
            let remainder = a.clone().binary(BinOp::SRem, b.clone());
            let opposed = remainder.clone().binary(BinOp::Xor, b.clone()).with_int(BinOp::SLt, 0);
            let rounded_up = remainder.with_int(BinOp::Ne, 0).binary(BinOp::And, opposed);
            let lower = if quotient {
                result.clone().with_int(BinOp::Sub, 1)
            } else {
                result.clone().binary(BinOp::Add, b.clone())
            };
            result = rounded_up.select(lower, result);
        }
        if wraps {
            let by_minus_one = if quotient { a.clone().unary(UnOp::Neg) } else { int(0) };
            result = b.clone().with_int(BinOp::Eq, -1).select(by_minus_one, result);
        }
        if takes_zero {
            result = b.with_int(BinOp::Eq, 0).select(if quotient { int(0) } else { a }, result);
        }
        result
    }

    pub(crate) fn cast_to_char(&self, value: Expr) -> Expr {
        match self.context.choices.get() {
            CharCast::Modulo => value.convert(ConvOp::Trunc, Ty::I8).convert(ConvOp::ZExt, Ty::I64),
            CharCast::Remainder => value.with_int(BinOp::SRem, 256),
        }
    }
}
