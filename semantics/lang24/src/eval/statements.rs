//! Statements: rules ST1 to ST10.

use bigstep_kernel::Eval;
use bigstep_kernel::memory::Word;

use super::{Evaluator, Purpose};
use crate::Rule;
use crate::tree::{Expr, ExprKind, Stmt, StmtKind, UnaryOp};

/// How a statement ended. It is as wide as an error, so that either is returned in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub(super) enum Flow {
    Onward,
    /// It has ended the function, whose result is in [`Evaluator::returned`].
    Returned,
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    /// The three commonest kinds are told apart in the caller, by tests instead of an indirect jump.
    #[inline(always)]
    pub(super) fn statement(&mut self, statement: &Stmt) -> Eval<Flow> {
        if TRACED {
            self.machine.statement(statement.span)?
        } else {
            self.machine.burn(1, statement.span)?
        }
        match &statement.kind {
            StmtKind::Assign(target, value) => self.st2_assign(target, value),
            StmtKind::If(condition, then, otherwise) => {
                self.st3_to_st6_if(condition, then, otherwise.as_deref())
            }
            StmtKind::Block(statements) => self.st9_block(statements),
            other => self.any_statement(other),
        }
    }

    #[inline(never)]
    fn any_statement(&mut self, kind: &StmtKind) -> Eval<Flow> {
        match kind {
            StmtKind::Expr(expr) => self.st1_expression(expr),
            StmtKind::Assign(target, value) => self.st2_assign(target, value),
            StmtKind::If(condition, then, otherwise) => {
                self.st3_to_st6_if(condition, then, otherwise.as_deref())
            }
            StmtKind::While(condition, body) => self.st7_st8_while(condition, body),
            StmtKind::Block(statements) => self.st9_block(statements),
            StmtKind::Return(value) => self.st10_return(value),
        }
    }

    /// ST1: the expression is evaluated for its effects.
    #[inline(never)]
    fn st1_expression(&mut self, expr: &Expr) -> Eval<Flow> {
        self.machine.apply(Rule::St1);
        self.expression(expr).map(|_| Flow::Onward)
    }

    /// ST2: first the address, then the value, then the store. No expression changes the address of a name.
    #[inline(always)]
    fn st2_assign(&mut self, target: &Expr, value: &Expr) -> Eval<Flow> {
        self.machine.apply(Rule::St2);
        if let ExprKind::Variable(id) = target.kind {
            self.machine.apply(Rule::A2);
            let value = self.expression(value)?;
            self.write(id, value, target.span)?;
        } else {
            self.st2_assign_in_memory(target, value)?;
        }
        Ok(Flow::Onward)
    }

    #[inline(never)]
    fn st2_assign_in_memory(&mut self, target: &Expr, value: &Expr) -> Eval<()> {
        let address = match &target.kind {
            ExprKind::Index(array, index) => self.a3_element(array, index, Purpose::Write)?,
            _ => self.address(target, Purpose::Write)?,
        };
        let value = self.expression(value)?;
        self.store(address, target.ty, value, target.span)
    }

    /// ST3 to ST6: the condition chooses a statement, or none.
    #[inline(never)]
    fn st3_to_st6_if(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>) -> Eval<Flow> {
        let (rule, chosen) = match (self.holds(condition)?, otherwise) {
            (true, None) => (Rule::St3, Some(then)),
            (false, None) => (Rule::St4, None),
            (true, Some(_)) => (Rule::St5, Some(then)),
            (false, Some(_)) => (Rule::St6, otherwise),
        };
        self.machine.apply(rule);
        chosen.map_or(Ok(Flow::Onward), |statement| self.statement(statement))
    }

    /// ST7: while the condition is true, the body runs. ST8: once it is false, the loop ends.
    #[inline(never)]
    fn st7_st8_while(&mut self, condition: &Expr, body: &Stmt) -> Eval<Flow> {
        while self.holds(condition)? {
            self.machine.apply(Rule::St7);
            if self.statement(body)? == Flow::Returned {
                return Ok(Flow::Returned);
            }
        }
        self.machine.apply(Rule::St8);
        Ok(Flow::Onward)
    }

    /// ST9: the statements run in order.
    #[inline(never)]
    fn st9_block(&mut self, statements: &[Stmt]) -> Eval<Flow> {
        self.machine.apply(Rule::St9);
        for statement in statements {
            if self.statement(statement)? == Flow::Returned {
                return Ok(Flow::Returned);
            }
        }
        Ok(Flow::Onward)
    }

    /// ST10: the function ends with the expression's value.
    #[inline(never)]
    fn st10_return(&mut self, value: &Expr) -> Eval<Flow> {
        self.machine.apply(Rule::St10);
        self.returned = self.expression(value)?;
        Ok(Flow::Returned)
    }

    #[inline(always)]
    fn holds(&mut self, condition: &Expr) -> Eval<bool> {
        let truth = match &condition.kind {
            // Many conditions are negations, which are not worth a call.
            ExprKind::Unary(UnaryOp::Not, operand) if !TRACED => {
                self.ex4_prefix((UnaryOp::Not, operand), condition)?
            }
            _ => self.expression(condition)?,
        };
        Ok(truth != Word::plain(0))
    }
}
