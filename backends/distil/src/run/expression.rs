//! The values of expressions.

use bigstep_ir::{BinOp, Expr, UnOp};
use bigstep_kernel::Value;
use bigstep_kernel::domain::Concrete;

use super::memory::Word;
use super::{Frame, Interpreter, Node, Notes, Outcome, defined};

/// In a loop over data, the value that sets a fault off is seldom the first.
const LOADED_VALUES: usize = 32;

impl Interpreter<'_> {
    pub(super) fn number(&mut self, expression: &Expr, frame: &Frame) -> Outcome<Value> {
        defined(self.evaluate(expression, frame)?.number())
    }

    pub(super) fn evaluate(&mut self, expression: &Expr, frame: &Frame) -> Outcome<Word> {
        self.trace.work += 1;
        let word = match expression {
            Expr::Const(value) => (*value).into(),
            Expr::Local(local) => frame.locals[local.index as usize],
            Expr::GlobalAddress(id) => self.memory.global(*id),
            Expr::SlotAddress(id) => frame.slots[id.index()],
            Expr::FunctionAddress(id) => self.memory.function(*id),
            Expr::Load(ty, address) => {
                let address = self.evaluate(address, frame)?;
                defined(self.memory.load(address, *ty))?
            }
            Expr::Unary(op, operand) => {
                let a = self.number(operand, frame)?;
                self.note_wrapping(expression, || *op == UnOp::Neg && a.signed() == a.ty().signed_min());
                defined(op.meaning(&mut Concrete, a).get())?.into()
            }
            Expr::Binary(op, left, right) => {
                let (a, b) = (self.evaluate(left, frame)?, self.evaluate(right, frame)?);
                self.note_wrapping(expression, || {
                    crate::exact(*op).is_some_and(|op| compute(op, a, b).is_none())
                });
                defined(compute(*op, a, b).or_else(|| self.memory.on_addresses(*op, a, b)))?
            }
            Expr::Convert(op, to, operand) => {
                defined(op.meaning(&mut Concrete, self.number(operand, frame)?, *to).get())?.into()
            }
            Expr::Select(condition, then, otherwise) => {
                let arm = if self.number(condition, frame)?.is_true() { then } else { otherwise };
                self.evaluate(arm, frame)?
            }
        };
        if let (Notes::Values, Some(value)) = (self.notes, word.number()) {
            let most = if matches!(expression, Expr::Load(..)) { LOADED_VALUES } else { 1 };
            let seen = self.trace.values.entry(Node::of(expression)).or_default();
            if seen.len() < most && !seen.contains(&value) {
                seen.push(value);
            }
        }
        Ok(word)
    }

    fn note_wrapping(&mut self, expression: &Expr, wraps: impl FnOnce() -> bool) {
        if self.notes == Notes::Wrapping && wraps() {
            self.trace.wrapping.insert(Node::of(expression));
        }
    }
}

/// `None` unless both are numbers and the result is defined.
fn compute(op: BinOp, a: Word, b: Word) -> Option<Word> {
    op.meaning(&mut Concrete, a.number()?, b.number()?).get().map(Word::from)
}
