//! The typing of statements: rules s1 to s7.

use bigstep_kernel::Eval;

use super::Checker;
use crate::tree::{Expr, Stmt, StmtKind};
use crate::types::TypeId;
use crate::{Rule, syntax};

impl<'a> Checker<'a> {
    /// Checks a statement of a function that returns `result`.
    pub(super) fn statement(&mut self, statement: &'a syntax::Stmt, result: TypeId) -> Eval<Stmt> {
        let inner = |checker: &mut Self, inner| checker.statement(inner, result).map(Box::new);
        let kind = match &statement.kind {
            syntax::StmtKind::Assign(target, value) => self.s1_assignment(target, value)?,
            // s2: an expression that stands as a statement is void.
            syntax::StmtKind::Expr(expr) => {
                StmtKind::Expr(self.typed(expr, TypeId::VOID, Rule::S2, "an expression statement")?)
            }
            // s3, s4, s5: a condition is a `bool`.
            syntax::StmtKind::If(condition, then, None) => {
                StmtKind::If(self.condition(condition, Rule::S3)?, inner(self, then)?, None)
            }
            syntax::StmtKind::If(condition, then, Some(otherwise)) => StmtKind::If(
                self.condition(condition, Rule::S4)?,
                inner(self, then)?,
                Some(inner(self, otherwise)?),
            ),
            syntax::StmtKind::While(condition, body) => {
                StmtKind::While(self.condition(condition, Rule::S5)?, inner(self, body)?)
            }
            // s6: the value has the innermost function's result type.
            syntax::StmtKind::Return(value) => {
                StmtKind::Return(self.typed(value, result, Rule::S6, "the result")?)
            }
            // s7: a block is well-typed if its statements are.
            syntax::StmtKind::Block(statements) => StmtKind::Block(
                statements.iter().map(|each| self.statement(each, result)).collect::<Eval<_>>()?,
            ),
        };
        Ok(Stmt { kind, span: statement.span })
    }

    /// s1: the target is a scalar lvalue, and the value has its type.
    fn s1_assignment(&mut self, target: &'a syntax::Expr, value: &'a syntax::Expr) -> Eval<StmtKind> {
        const TARGET: &str = "the target of an assignment";
        let target = self.expression(target)?;
        self.require_lvalue(&target, Rule::S1, TARGET)?;
        self.require_scalar(target.ty, Rule::S1, target.span, TARGET)?;
        let value = self.typed(value, target.ty, Rule::S1, "the assigned value")?;
        Ok(StmtKind::Assign(target, value))
    }

    fn condition(&mut self, condition: &'a syntax::Expr, rule: Rule) -> Eval<Expr> {
        self.typed(condition, TypeId::BOOL, rule, "a condition")
    }
}
