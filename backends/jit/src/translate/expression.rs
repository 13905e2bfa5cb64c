//! Expressions.

use bigstep_ir::{BinOp, ConvOp, Expr, UnOp};
use bigstep_kernel::Ty;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{InstBuilder, Value, types};
use cranelift_module::Module as _;

use super::{Translator, machine_type};
use crate::release::MemoryFlags;
use crate::runtime::Helper;

/// Whether evaluating this where it is undefined could stop the program.
fn may_fault(expression: &Expr) -> bool {
    expression.subexpressions().any(|part| {
        matches!(
            part,
            Expr::Load(..)
                | Expr::Binary(BinOp::SDiv | BinOp::SRem | BinOp::UDiv | BinOp::URem, ..)
                | Expr::Convert(ConvOp::FToS | ConvOp::FToU, ..)
        )
    })
}

impl Translator<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Value {
        match expression {
            Expr::Const(value) => self.constant(*value),
            Expr::Local(local) => self.builder.use_var(self.locals[local.index as usize]),
            Expr::GlobalAddress(id) => {
                let declare =
                    || self.jit.declare_data_in_func(self.symbols.globals[id.index()], self.builder.func);
                let symbol = *self.globals[id.index()].get_or_insert_with(declare);
                self.builder.ins().symbol_value(types::I64, symbol)
            }
            Expr::SlotAddress(id) => self.builder.ins().stack_addr(types::I64, self.slots[id.index()], 0),
            Expr::FunctionAddress(id) => {
                let function = self.import(self.symbols.functions[id.index()]);
                self.builder.ins().func_addr(types::I64, function)
            }
            Expr::Load(ty, address) => {
                let address = self.expression(address);
                self.builder.ins().load(machine_type(*ty), MemoryFlags::new(), address, 0)
            }
            Expr::Unary(op, operand) => {
                let value = self.expression(operand);
                self.unary(*op, operand.ty(), value)
            }
            Expr::Binary(op, left, right) => {
                let (a, b) = (self.expression(left), self.expression(right));
                self.binary(*op, right.ty(), a, b)
            }
            Expr::Convert(op, to, operand) => {
                let value = self.expression(operand);
                self.convert(*op, operand.ty(), *to, value)
            }
            Expr::Select(condition, then, otherwise) => self.select(condition, then, otherwise),
        }
    }

    pub(super) fn constant(&mut self, value: bigstep_kernel::Value) -> Value {
        let bits = value.bits();
        match value.ty() {
            Ty::F32 => self.builder.ins().f32const(Ieee32::with_bits(bits as u32)),
            Ty::F64 => self.builder.ins().f64const(Ieee64::with_bits(bits as u64)),
            Ty::I128 => {
                let [low, high] =
                    [bits, bits >> 64].map(|half| self.builder.ins().iconst(types::I64, half as i64));
                self.builder.ins().iconcat(low, high)
            }
            ty => self.builder.ins().iconst(machine_type(ty), bits as i64),
        }
    }

    fn select(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Value {
        if !may_fault(then) && !may_fault(otherwise) {
            let [condition, then, otherwise] = [condition, then, otherwise].map(|it| self.expression(it));
            return self.builder.ins().select(condition, then, otherwise);
        }
        let join = self.builder.create_block();
        for (block, arm) in self.branch(condition).into_iter().zip([then, otherwise]) {
            self.enter(block);
            let value = self.expression(arm);
            self.builder.ins().jump(join, &[value.into()]);
        }
        let result = self.builder.append_block_param(join, machine_type(then.ty()));
        self.enter(join);
        result
    }

    fn unary(&mut self, op: UnOp, ty: Ty, a: Value) -> Value {
        match op {
            UnOp::Not if ty == Ty::Bool => self.flip(a, ty, 1),
            UnOp::Not => self.builder.ins().bnot(a),
            UnOp::Neg | UnOp::NegExact => self.builder.ins().ineg(a),
            UnOp::FNeg if ty == Ty::F16 => self.flip(a, ty, 0x8000),
            UnOp::FNeg => self.builder.ins().fneg(a),
            UnOp::FTrunc => self.builder.ins().trunc(a),
        }
    }

    fn flip(&mut self, a: Value, ty: Ty, bits: i64) -> Value {
        let mask = self.builder.ins().iconst(machine_type(ty), bits);
        self.builder.ins().bxor(a, mask)
    }

    fn binary(&mut self, op: BinOp, ty: Ty, a: Value, b: Value) -> Value {
        match (ty, op) {
            (Ty::I128, BinOp::SDiv) => self.compute(Helper::SDiv, &[a, b]),
            (Ty::I128, BinOp::SRem) => self.compute(Helper::SRem, &[a, b]),
            (Ty::I128, BinOp::UDiv) => self.compute(Helper::UDiv, &[a, b]),
            (Ty::I128, BinOp::URem) => self.compute(Helper::URem, &[a, b]),
            // binary64 has over twice the precision, so rounding twice gives what rounding once would.
            (Ty::F16, _) => {
                let [a, b] = [a, b].map(|half| self.resize_float(Ty::F16, Ty::F64, half));
                let result = self.instruction(op, a, b);
                if op.is_comparison() { result } else { self.resize_float(Ty::F64, Ty::F16, result) }
            }
            _ => self.instruction(op, a, b),
        }
    }

    fn instruction(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        let ins = self.builder.ins();
        match op {
            BinOp::Add | BinOp::AddExact => ins.iadd(a, b),
            BinOp::Sub | BinOp::SubExact => ins.isub(a, b),
            BinOp::Mul | BinOp::MulExact => ins.imul(a, b),
            BinOp::SDiv => ins.sdiv(a, b),
            BinOp::SRem => ins.srem(a, b),
            BinOp::UDiv => ins.udiv(a, b),
            BinOp::URem => ins.urem(a, b),
            BinOp::And => ins.band(a, b),
            BinOp::Or => ins.bor(a, b),
            BinOp::Xor => ins.bxor(a, b),
            BinOp::Shl => ins.ishl(a, b),
            BinOp::LShr => ins.ushr(a, b),
            BinOp::AShr => ins.sshr(a, b),
            BinOp::RotL => ins.rotl(a, b),
            BinOp::RotR => ins.rotr(a, b),
            BinOp::FAdd => ins.fadd(a, b),
            BinOp::FSub => ins.fsub(a, b),
            BinOp::FMul => ins.fmul(a, b),
            BinOp::FDiv => ins.fdiv(a, b),
            BinOp::Eq => ins.icmp(IntCC::Equal, a, b),
            BinOp::Ne => ins.icmp(IntCC::NotEqual, a, b),
            BinOp::SLt => ins.icmp(IntCC::SignedLessThan, a, b),
            BinOp::SLe => ins.icmp(IntCC::SignedLessThanOrEqual, a, b),
            BinOp::SGt => ins.icmp(IntCC::SignedGreaterThan, a, b),
            BinOp::SGe => ins.icmp(IntCC::SignedGreaterThanOrEqual, a, b),
            BinOp::ULt => ins.icmp(IntCC::UnsignedLessThan, a, b),
            BinOp::ULe => ins.icmp(IntCC::UnsignedLessThanOrEqual, a, b),
            BinOp::UGt => ins.icmp(IntCC::UnsignedGreaterThan, a, b),
            BinOp::UGe => ins.icmp(IntCC::UnsignedGreaterThanOrEqual, a, b),
            BinOp::FEq => ins.fcmp(FloatCC::Equal, a, b),
            BinOp::FNe => ins.fcmp(FloatCC::NotEqual, a, b),
            BinOp::FLt => ins.fcmp(FloatCC::LessThan, a, b),
            BinOp::FLe => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            BinOp::FGt => ins.fcmp(FloatCC::GreaterThan, a, b),
            BinOp::FGe => ins.fcmp(FloatCC::GreaterThanOrEqual, a, b),
        }
    }

    fn convert(&mut self, op: ConvOp, from: Ty, to: Ty, a: Value) -> Value {
        match op {
            ConvOp::Trunc => self.builder.ins().ireduce(machine_type(to), a),
            ConvOp::ZExt if to == Ty::I8 => a,
            ConvOp::ZExt => self.builder.ins().uextend(machine_type(to), a),
            ConvOp::SExt => self.builder.ins().sextend(machine_type(to), a),
            ConvOp::SToF | ConvOp::UToF => self.integer_to_float(op, from, to, a),
            ConvOp::FToS | ConvOp::FToU => self.float_to_integer(op, from, to, a),
            ConvOp::FToF => self.resize_float(from, to, a),
        }
    }

    fn integer_to_float(&mut self, op: ConvOp, from: Ty, to: Ty, a: Value) -> Value {
        let signed = op == ConvOp::SToF;
        match (from, to) {
            // Whatever binary64 cannot hold exactly is infinite in binary16.
            (_, Ty::F16) => {
                let wide = self.integer_to_float(op, from, Ty::F64, a);
                self.resize_float(Ty::F64, to, wide)
            }
            (Ty::I128, Ty::F32) => self.compute(if signed { Helper::SToF32 } else { Helper::UToF32 }, &[a]),
            (Ty::I128, _) => self.compute(if signed { Helper::SToF64 } else { Helper::UToF64 }, &[a]),
            _ if signed => self.builder.ins().fcvt_from_sint(machine_type(to), a),
            _ => self.builder.ins().fcvt_from_uint(machine_type(to), a),
        }
    }

    fn float_to_integer(&mut self, op: ConvOp, from: Ty, to: Ty, a: Value) -> Value {
        let signed = op == ConvOp::FToS;
        match (from, to) {
            (Ty::F16, _) | (Ty::F32, Ty::I128) => {
                let wide = self.resize_float(from, Ty::F64, a);
                self.float_to_integer(op, Ty::F64, to, wide)
            }
            (_, Ty::I128) => self.compute(if signed { Helper::F64ToS } else { Helper::F64ToU }, &[a]),
            // Cranelift's x86-64 back end converts only to 32 and 64 bits.
            (_, Ty::I8 | Ty::I16) => {
                let wide = self.float_to_integer(op, from, Ty::I32, a);
                self.builder.ins().ireduce(machine_type(to), wide)
            }
            _ if signed => self.builder.ins().fcvt_to_sint(machine_type(to), a),
            _ => self.builder.ins().fcvt_to_uint(machine_type(to), a),
        }
    }

    /// Goes through binary64, which holds every narrower float exactly.
    fn resize_float(&mut self, from: Ty, to: Ty, a: Value) -> Value {
        let wide = match from {
            Ty::F16 => {
                let bits = self.builder.ins().uextend(types::I32, a);
                self.compute(Helper::WidenHalf, &[bits])
            }
            Ty::F32 => self.builder.ins().fpromote(types::F64, a),
            _ => a,
        };
        match to {
            Ty::F16 => {
                let bits = self.compute(Helper::NarrowToHalf, &[wide]);
                self.builder.ins().ireduce(types::I16, bits)
            }
            Ty::F32 => self.builder.ins().fdemote(types::F32, wide),
            _ => wide,
        }
    }
}
