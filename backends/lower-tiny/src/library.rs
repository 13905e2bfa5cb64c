//! Lowers `read` and `write`.

use bigstep_ir::{Builtin, Callee, ConvOp, Expr, FuncId, FunctionBuilder, Global, GlobalId};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{WriteBool, WriteEnd, WriteString};
use bigstep_tiny::syntax::Scalar;
use bigstep_tiny::tree;

use crate::routines::{Routine, put};
use crate::{Lowerer, long};

impl Lowerer<'_> {
    fn call(&mut self, routine: Routine, arguments: Vec<Expr>, result: Option<Ty>) -> Option<Expr> {
        let position = self.routines.iter().position(|known| *known == routine).unwrap_or_else(|| {
            self.routines.push(routine);
            self.routines.len() - 1
        });
        self.builder.call(Callee::Function(FuncId(position as u32 + 1)), arguments, result)
    }

    pub(crate) fn read(&mut self, ty: Scalar) -> Expr {
        let routine = if ty == Scalar::Float { Routine::ReadFloat } else { Routine::ReadInt };
        self.call(routine, Vec::new(), Some(ty.ty())).expect("a call with a result type has a result")
    }

    pub(crate) fn write(&mut self, expression: &tree::Expr) {
        let value = self.expression(expression);
        match expression.ty {
            Scalar::Float => {
                self.call(Routine::WriteFloat, vec![value], None);
            }
            Scalar::Bool if self.chosen(WriteBool::Word) => {
                FunctionBuilder::branch(
                    self,
                    value,
                    |this| this.put_text("true"),
                    |this| this.put_text("false"),
                );
            }
            ty => {
                let widen = if ty == Scalar::Bool { ConvOp::ZExt } else { ConvOp::SExt };
                self.builder.builtin(Builtin::PutInt, vec![value.convert(widen, Ty::I64)]);
            }
        }
        self.end_line();
    }

    pub(crate) fn write_string(&mut self, text: &str) {
        let quote = if self.chosen(WriteString::Quoted) { "\"" } else { "" };
        self.put_text(&format!("{quote}{text}{quote}"));
        self.end_line();
    }

    fn put_text(&mut self, text: &str) {
        let (address, size) = (Expr::GlobalAddress(GlobalId(self.strings.len() as u32)), text.len() as u64);
        self.strings.push(Global { name: "string".to_owned(), size, initial: text.into() });
        self.builder.builtin(Builtin::PutBytes, vec![address, long(size)]);
    }

    fn end_line(&mut self) {
        if self.chosen(WriteEnd::Newline) {
            put(&mut self.builder, "\n");
        }
    }
}
