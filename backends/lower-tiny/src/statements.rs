//! Lowers statements.

use bigstep_ir::{BinOp, FunctionBuilder, Stmt};
use bigstep_tiny::readings::{CounterOverflow, ForBound};
use bigstep_tiny::syntax::{Comparison, Scalar};
use bigstep_tiny::tree::{self, Block, For, Place, StatementKind};

use crate::Lowerer;
use crate::operators::comparison;

impl Lowerer<'_> {
    pub(crate) fn block(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(&statement.kind));
        block.aggregates.iter().for_each(|&variable| self.release(variable));
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Declare { variable, written } => self.declare(*variable, written),
            StatementKind::NameType { written } => self.name_type(written),
            StatementKind::Assign { target, value } => self.assign(target, value),
            StatementKind::Copy { target, source } => self.copy(target, source),
            StatementKind::If { condition, then, otherwise } => {
                let condition = self.expression(condition);
                FunctionBuilder::branch(
                    self,
                    condition,
                    |this| this.block(then),
                    |this| this.block(otherwise),
                );
            }
            StatementKind::While { condition, body } => {
                FunctionBuilder::repeat(self, |this| this.expression(condition), |this| this.block(body));
            }
            StatementKind::For(parts) => self.for_statement(parts),
            StatementKind::Read(target, ty) => {
                let value = self.read(*ty);
                self.store(target, value);
            }
            StatementKind::Write(value) => self.write(value),
            StatementKind::WriteString(text) => self.write_string(text),
            StatementKind::Error(_) => self.builder.trap(),
        }
    }

    fn assign(&mut self, target: &Place, value: &tree::Expr) {
        let value = self.expression(value);
        self.store(target, value);
    }

    fn for_statement(&mut self, parts: &For) {
        self.assign(&parts.counter, &parts.from);
        let fixed = self.chosen(ForBound::Once).then(|| {
            let bound = self.expression(&parts.bound);
            self.builder.pin(bound)
        });
        let within = |this: &mut Self| {
            let bound = fixed.unwrap_or_else(|| this.expression(&parts.bound));
            this.expression(&parts.current).binary(comparison(Comparison::LessEqual, parts.bound.ty), bound)
        };
        FunctionBuilder::repeat(self, within, |this| {
            this.block(&parts.body);
            if parts.before_step.ty == Scalar::Int && this.chosen(CounterOverflow::Stop) {
                let at_largest = this.expression(&parts.before_step).with_int(BinOp::Eq, i32::MAX.into());
                FunctionBuilder::when(this, at_largest, |this| this.builder.push(Stmt::Break));
            }
            this.assign(&parts.stepped, &parts.after_step);
        });
    }
}
