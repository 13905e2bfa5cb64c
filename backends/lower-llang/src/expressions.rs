//! Expressions, in their order of evaluation.

use bigstep_ir::{BinOp, Builtin, Expr, FuncId, FunctionBuilder, Local, Stmt};
use bigstep_llang::tree::{self, Bound, ExprKind, Foreign};

use crate::plan::{Home, read, shape};
use crate::routines::Helper;
use crate::storage::Pointer;
use crate::{Lowerer, int64};

impl<'p> Lowerer<'_, 'p> {
    /// A scalar, or the address in any other value.
    pub(crate) fn scalar(&mut self, expression: &'p tree::Expr) -> Expr {
        self.value(expression).swap_remove(0)
    }

    pub(crate) fn pointer(&mut self, expression: &'p tree::Expr) -> Pointer {
        Pointer::of(self.value(expression), &expression.ty)
    }

    /// The parts of all operands in one list, evaluated from left to right.
    pub(crate) fn operands(&mut self, operands: impl IntoIterator<Item = &'p tree::Expr>) -> Vec<Expr> {
        let mut parts = Vec::new();
        for operand in operands {
            let next = FunctionBuilder::after(self, &mut parts, |this| this.value(operand));
            parts.extend(next);
        }
        parts
    }

    pub(crate) fn value(&mut self, tree::Expr { ty, kind, .. }: &'p tree::Expr) -> Vec<Expr> {
        let pointer = match kind {
            ExprKind::Constant(value) => return vec![Expr::Const(*value)],
            ExprKind::Function(id) => return vec![Expr::FunctionAddress(FuncId(id.0 as u32))],
            ExprKind::Read(variable) => return self.get(*variable),
            ExprKind::Load(pointer) => return self.load(pointer, ty),
            ExprKind::Bound(Bound::Lower, vector) => return vec![self.pointer(vector).lower],
            ExprKind::Bound(Bound::Upper, vector) => return vec![self.pointer(vector).upper],
            ExprKind::Same(operands) => return vec![self.same(operands)],
            ExprKind::Operator(op, operands) => return vec![self.operator(*op, operands, ty)],
            ExprKind::Select(operands) => return self.select(operands),
            ExprKind::Foreign(function, argument) => {
                return vec![self.foreign(*function, argument.as_deref())];
            }
            ExprKind::Sequence(statements, value) => {
                self.statements(statements);
                return self.value(value);
            }
            ExprKind::Text { index, length } => {
                Pointer { upper: int64(*length), ..Pointer::to(self.string(*index)) }
            }
            ExprKind::Member(member) => self.member(member),
            ExprKind::Element { vector, index } => self.element(vector, index),
            ExprKind::Retype(pointer) => self.pointer(pointer),
            ExprKind::Vector(operands) => self.vector(operands),
            ExprKind::Allocate { arena, count, .. } => self.allocate(*arena, count.as_deref(), ty),
        };
        pointer.parts(ty)
    }

    fn string(&mut self, index: usize) -> Expr {
        let (known, bytes) = (self.unit.strings.get(&index).copied(), &self.unit.program.strings[index]);
        let global = known.unwrap_or_else(|| self.unit.global("string", bytes.len() as u64, bytes.clone()));
        self.unit.strings.insert(index, global);
        Expr::GlobalAddress(global)
    }

    fn select(&mut self, [condition, then, otherwise]: &'p [tree::Expr; 3]) -> Vec<Expr> {
        let (condition, ty) = (self.scalar(condition), &then.ty);
        if shape(ty).len() == 1 {
            return vec![FunctionBuilder::choose(
                self,
                condition,
                |this| this.scalar(then),
                |this| this.scalar(otherwise),
            )];
        }
        let home = Home::Locals(
            shape(ty).into_iter().map(|ty| self.builder.local("chosen", ty)).collect::<Vec<Local>>(),
        );
        let [then, otherwise] = [then, otherwise].map(|operand| {
            let branch = |this: &mut Self| {
                let value = this.value(operand);
                this.write(&home, ty, value);
            };
            FunctionBuilder::block(self, branch).0
        });
        self.push(Stmt::If { condition, then, otherwise });
        read(&home, ty)
    }

    fn same(&mut self, operands: &'p [tree::Expr; 2]) -> Expr {
        let (mut parts, ty) = (self.operands(operands), &operands[0].ty);
        let (b, a) = (Pointer::of(parts.split_off(parts.len() / 2), ty), Pointer::of(parts, ty));
        if !ty.pointer().is_some_and(|pointer| pointer.kind.is_field()) {
            return a.address.binary(BinOp::Eq, b.address);
        }
        let address = self.pin(a.address);
        let same_bit = a.field.binary(BinOp::Xor, b.field).with_int(BinOp::And, 7).with_int(BinOp::Eq, 0);
        let same_place = same_bit.binary(BinOp::Or, address.clone().with_int(BinOp::Eq, 0));
        address.binary(BinOp::Eq, b.address).binary(BinOp::And, same_place)
    }

    fn foreign(&mut self, function: Foreign, argument: Option<&'p tree::Expr>) -> Expr {
        let argument = argument.map_or(int64(0), |argument| self.scalar(argument));
        match function {
            Foreign::Getchar => self.builder.builtin(Builtin::GetByte, Vec::new()),
            Foreign::Exit => self.builder.builtin(Builtin::Exit, vec![argument]),
            Foreign::Putchar => {
                let byte = self.pin(argument.with_int(BinOp::And, 0xFF));
                self.builder.builtin(Builtin::PutByte, vec![byte.clone()]);
                byte
            }
            Foreign::Strlen => {
                let text = self.accessible(argument);
                self.call_helper(Helper::Strlen, vec![text])
            }
        }
    }
}
