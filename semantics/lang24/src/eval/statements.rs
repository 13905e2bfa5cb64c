//! Statements: rules ST1 to ST10.

use bigstep_kernel::Eval;
use bigstep_kernel::memory::Word;

use super::{Evaluator, Purpose};
use crate::Rule;
use crate::tree::{Expr, Stmt, StmtKind};

/// The function's result, if the statement has ended the function.
type Returned = Option<Word>;

impl Evaluator<'_, '_> {
    pub(super) fn statement(&mut self, statement: &Stmt) -> Eval<Returned> {
        self.machine.statement(statement.span)?;
        match &statement.kind {
            // ST1: the expression is evaluated for its effects.
            StmtKind::Expr(expr) => {
                self.machine.apply(Rule::St1);
                self.expression(expr).map(|_| None)
            }
            StmtKind::Assign(target, value) => self.st2_assign(target, value).map(|()| None),
            StmtKind::If(condition, then, otherwise) => {
                self.st3_to_st6_if(condition, then, otherwise.as_deref())
            }
            StmtKind::While(condition, body) => self.st7_st8_while(condition, body),
            StmtKind::Block(statements) => self.st9_block(statements),
            // ST10: the function ends with the expression's value.
            StmtKind::Return(value) => {
                self.machine.apply(Rule::St10);
                self.expression(value).map(Some)
            }
        }
    }

    /// ST2: first the address, then the value, then the store.
    #[inline]
    fn st2_assign(&mut self, target: &Expr, value: &Expr) -> Eval<()> {
        self.machine.apply(Rule::St2);
        let address = self.address(target, Purpose::Write)?;
        let value = self.expression(value)?;
        self.store(address, target.ty, value, target.span)
    }

    /// ST3 to ST6: the condition chooses a statement, or none.
    #[inline]
    fn st3_to_st6_if(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>) -> Eval<Returned> {
        let (rule, chosen) = match (self.holds(condition)?, otherwise) {
            (true, None) => (Rule::St3, Some(then)),
            (false, None) => (Rule::St4, None),
            (true, Some(_)) => (Rule::St5, Some(then)),
            (false, Some(_)) => (Rule::St6, otherwise),
        };
        self.machine.apply(rule);
        chosen.map_or(Ok(None), |statement| self.statement(statement))
    }

    /// ST7: while the condition is true, the body runs. ST8: once it is false, the loop ends.
    #[inline]
    fn st7_st8_while(&mut self, condition: &Expr, body: &Stmt) -> Eval<Returned> {
        while self.holds(condition)? {
            self.machine.apply(Rule::St7);
            if let Some(result) = self.statement(body)? {
                return Ok(Some(result));
            }
        }
        self.machine.apply(Rule::St8);
        Ok(None)
    }

    /// ST9: the statements run in order.
    #[inline]
    fn st9_block(&mut self, statements: &[Stmt]) -> Eval<Returned> {
        self.machine.apply(Rule::St9);
        for statement in statements {
            if let Some(result) = self.statement(statement)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    #[inline]
    fn holds(&mut self, condition: &Expr) -> Eval<bool> {
        Ok(self.expression(condition)? != Word::plain(0))
    }
}
