//! Statements.

use bigstep_ir::{Expr, FunctionBuilder, Stmt};
use bigstep_lang24::tree::{self, StmtKind};

use crate::functions::{Lowerer, returned};
use crate::storage::Place;

impl Lowerer<'_> {
    pub(crate) fn statement(&mut self, statement: &tree::Stmt) {
        match &statement.kind {
            StmtKind::Expr(expr) => drop(self.value(expr)),
            StmtKind::Assign(target, value) => self.assign(target, value),
            StmtKind::If(condition, then, otherwise) => {
                let condition = self.value(condition);
                let otherwise = |me: &mut Self| otherwise.iter().for_each(|only| me.statement(only));
                FunctionBuilder::branch(self, condition, |me| me.statement(then), otherwise);
            }
            StmtKind::While(condition, body) => {
                FunctionBuilder::repeat(self, |me| me.value(condition), |me| me.statement(body));
            }
            StmtKind::Return(value) => self.give(value),
            StmtKind::Block(statements) => statements.iter().for_each(|each| self.statement(each)),
        }
    }

    fn assign(&mut self, target: &tree::Expr, value: &tree::Expr) {
        let mut place = self.place(target);
        let earlier: &mut [Expr] = match &mut place {
            Place::Memory(address) => std::slice::from_mut(address),
            Place::Register(_) => &mut [],
        };
        let value = FunctionBuilder::after(self, earlier, |me| me.value(value));
        self.write(place, target.ty, value);
    }

    pub(crate) fn give(&mut self, result: &tree::Expr) {
        let value = self.value(result);
        self.builder.push(Stmt::Return(returned(result.ty).map(|_| value)));
    }
}
