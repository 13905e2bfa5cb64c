//! Expressions: rules EX1 to EX13, but for calls.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::{Fault, Word};
use bigstep_kernel::{Eval, Span, Stop, Ty, Value};

use super::{Evaluator, NO_VALUE, Purpose, storage};
use crate::Rule;
use crate::operators::{self, Dividing};
use crate::readings::{DivisionByZero, Overflow, SizeofValue, StringWrite, Strings, VoidSize};
use crate::tree::{BinaryOp, Expr, ExprKind, UnaryOp, VariableId};
use crate::types::TypeId;

#[inline(always)]
pub(super) fn word(value: Value) -> Word {
    Word::plain(value.bits() as u64)
}

#[inline(always)]
fn int(bits: u64) -> Value {
    Value::new(Ty::I64, bits.into())
}

#[inline(always)]
fn truth(word: Word) -> Value {
    Value::bool(word != Word::plain(0))
}

#[cold]
fn overflow(rule: Rule, span: Span) -> Stop {
    Stop::undefined(rule, span, "the result does not fit in 64 bits")
}

impl Evaluator<'_, '_> {
    /// Most operands are names, numbers or binary operators. Telling those apart in the caller saves a call
    /// and an indirect jump for each.
    #[inline(always)]
    pub(super) fn expression(&mut self, expr: &Expr) -> Eval<Word> {
        let result = match &expr.kind {
            ExprKind::Variable(id) => self.ex7_name(*id, expr)?,
            ExprKind::Int(number) => self.ex3_number(*number),
            ExprKind::Binary(op, left, right) => self.ex5_binary(*op, left, right, expr.span)?,
            _ => self.by_any_rule(expr)?,
        };
        self.machine
            .observe(expr.span, move || Some(Value::new(expr.ty.representation(), result.number()?.into())));
        Ok(result)
    }

    #[inline(never)]
    fn by_any_rule(&mut self, expr: &Expr) -> Eval<Word> {
        Ok(match &expr.kind {
            // EX1 to EX3: literals.
            ExprKind::None => self.by(Rule::Ex1, NO_VALUE),
            ExprKind::Nil => self.by(Rule::Ex1, Word::NULL),
            ExprKind::Bool(truth) => self.by(Rule::Ex2, Word::plain((*truth).into())),
            ExprKind::Char(code) => self.by(Rule::Ex3, Word::plain((*code).into())),
            ExprKind::Int(number) => self.ex3_number(*number),
            ExprKind::Overlong => {
                return Err(Stop::stuck(Rule::Ex3, expr.span, "the literal has no 64-bit value"));
            }
            ExprKind::String(_) => self.string(expr)?,
            ExprKind::Unary(op, operand) => self.ex4_prefix(*op, operand, expr.span)?,
            ExprKind::Binary(op, left, right) => self.ex5_binary(*op, left, right, expr.span)?,
            // EX6: prefix `^` gives the address.
            ExprKind::AddressOf(operand) => {
                self.machine.apply(Rule::Ex6);
                self.address(operand, Purpose::Keep)?
            }
            // EX6 to EX9: what memory holds at the phrase's address.
            ExprKind::Deref(_) => self.contents(expr, Rule::Ex6)?,
            ExprKind::Variable(id) => self.ex7_name(*id, expr)?,
            ExprKind::Index(..) => self.contents(expr, Rule::Ex8)?,
            ExprKind::Component(..) => self.contents(expr, Rule::Ex9)?,
            ExprKind::Call(id, arguments) => self.ex10_call(*id, arguments, expr.span)?,
            // EX11: parentheses change nothing.
            ExprKind::Paren(inner) => {
                self.machine.apply(Rule::Ex11);
                self.expression(inner)?
            }
            ExprKind::Cast(operand) if expr.ty == TypeId::CHAR => self.ex13_cast_to_char(operand)?,
            // EX12: any other cast keeps the value.
            ExprKind::Cast(operand) => {
                self.machine.apply(Rule::Ex12);
                self.converted(operand, expr.ty)?
            }
            ExprKind::Coerce(operand) => self.converted(operand, expr.ty)?,
            ExprKind::Sizeof(ty) => self.sizeof(*ty, expr.span)?,
        })
    }

    /// EX3: an integer literal is its number.
    #[inline(always)]
    fn ex3_number(&mut self, number: i64) -> Word {
        self.by(Rule::Ex3, Word::plain(number as u64))
    }

    /// EX7: what memory holds at the name's address.
    #[inline(always)]
    fn ex7_name(&mut self, id: VariableId, name: &Expr) -> Eval<Word> {
        let address = self.a2_name(id);
        self.load(address, name, Rule::Ex7)
    }

    #[inline(always)]
    fn by(&mut self, rule: Rule, result: Word) -> Word {
        self.machine.apply(rule);
        result
    }

    #[inline(always)]
    fn contents(&mut self, lvalue: &Expr, rule: Rule) -> Eval<Word> {
        let address = self.address(lvalue, Purpose::Read)?;
        self.load(address, lvalue, rule)
    }

    /// A1 gives a string an address, but no rule gives it a value.
    #[inline(never)]
    fn string(&mut self, string: &Expr) -> Eval<Word> {
        self.beyond_rules(Strings::Stuck, Rule::A1, string.span, "the value of a string")?;
        self.address(string, Purpose::Keep)
    }

    /// v14 types `sizeof`, but no rule gives it a value.
    #[inline(never)]
    fn sizeof(&mut self, ty: TypeId, span: Span) -> Eval<Word> {
        self.beyond_rules(SizeofValue::Stuck, Rule::Sizeof, span, "the value of `sizeof`")?;
        self.machine.apply(Rule::Sizeof);
        let readings = &self.machine.readings;
        if ty == TypeId::VOID {
            return Ok(Word::plain(readings.consult::<VoidSize>().bytes()));
        }
        readings.decide(|sizes| self.program.types.size(ty, sizes));
        self.size(ty, span).map(Word::plain)
    }

    /// EX4: the operator applies to the operand's value.
    #[inline(never)]
    fn ex4_prefix(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Ex4);
        let a = self.expression(operand)?;
        let Some(bits) = a.number() else { return Ok(if op == UnaryOp::Plus { a } else { Word::OPAQUE }) };
        let result = match op {
            UnaryOp::Not => operators::unary(&mut Concrete, UnaryOp::Not, truth(a), Overflow::Wrap).get(),
            _ => self
                .machine
                .readings
                .decide(|option| operators::unary(&mut Concrete, op, int(bits), option).get()),
        };
        result.map(word).ok_or_else(|| overflow(Rule::Ex4, span))
    }

    /// EX5: both operands are evaluated, the left one first, whatever the operator.
    #[inline(never)]
    fn ex5_binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Ex5);
        let (a, b) = (self.expression(left)?, self.expression(right)?);
        let (Some(x), Some(y)) = (a.number(), b.number()) else {
            return self.binary_on_addresses(op, left.ty, a, b, span);
        };
        match op {
            // Each arm names its operator, so that the generic code collapses to one instruction.
            BinaryOp::Add => self.arithmetic(BinaryOp::Add, x, y, i64::checked_add, span),
            BinaryOp::Sub => self.arithmetic(BinaryOp::Sub, x, y, i64::checked_sub, span),
            BinaryOp::Mul => self.arithmetic(BinaryOp::Mul, x, y, i64::checked_mul, span),
            BinaryOp::Div | BinaryOp::Rem => self.divide(op, x, y, span),
            BinaryOp::And | BinaryOp::Or => {
                Ok(word(operators::logical(&mut Concrete, op, truth(a), truth(b))))
            }
            _ if left.ty == TypeId::CHAR => Ok(self.compare_chars(op, x, y)),
            _ => Ok(word(operators::compare(&mut Concrete, op, int(x), int(y)))),
        }
    }

    /// `exact` only tells whether the reading matters.
    #[inline(always)]
    fn arithmetic(
        &self,
        op: BinaryOp,
        a: u64,
        b: u64,
        exact: impl Fn(i64, i64) -> Option<i64>,
        span: Span,
    ) -> Eval<Word> {
        let option = if exact(a as i64, b as i64).is_some() {
            Overflow::Wrap
        } else {
            self.machine.readings.consult()
        };
        match operators::arithmetic(&mut Concrete, op, int(a), int(b), option).get() {
            Some(result) => Ok(word(result)),
            None => Err(overflow(Rule::Ex5, span)),
        }
    }

    #[inline(never)]
    fn divide(&self, op: BinaryOp, a: u64, b: u64, span: Span) -> Eval<Word> {
        let readings = &self.machine.readings;
        let chosen = Dividing::of(readings.choices());
        let under = |how: Dividing| operators::divide(&mut Concrete, op, int(a), int(b), how).get();
        // No option matters to other operands, and trying each costs a division.
        if (a as i64) < 0 || (b as i64) <= 0 {
            readings.decide(|rounding| under(Dividing { rounding, ..chosen }));
            readings.decide(|by_zero| under(Dividing { by_zero, ..chosen }));
            readings.decide(|overflow| under(Dividing { overflow, ..chosen }));
        }
        under(chosen).map(word).ok_or_else(|| match chosen.by_zero {
            _ if b != 0 => overflow(Rule::Ex5, span),
            DivisionByZero::Stuck => {
                Stop::stuck(Rule::Ex5, span, "no rule gives the result of division by zero")
            }
            _ => Stop::undefined(Rule::Ex5, span, "division by zero"),
        })
    }

    #[inline(never)]
    fn compare_chars(&self, op: BinaryOp, a: u64, b: u64) -> Word {
        word(
            self.machine
                .readings
                .decide(|order| operators::compare_chars(&mut Concrete, op, int(a), int(b), order)),
        )
    }

    /// EX5 where an operand comes from an address, whose number nobody knows.
    #[inline(never)]
    fn binary_on_addresses(&self, op: BinaryOp, ty: TypeId, a: Word, b: Word, span: Span) -> Eval<Word> {
        let memory = &self.machine.memory;
        let difference = match op {
            BinaryOp::Add => return Ok(a.plus(b)),
            BinaryOp::Sub => return Ok(a.minus(b)),
            BinaryOp::Mul => return Ok(Word::OPAQUE),
            // The dividend is unknown, so only a divisor that suits every dividend is safe.
            BinaryOp::Div | BinaryOp::Rem => match storage::number(b, Rule::Ex5, span)? as i64 {
                0 | -1 => Err(Fault::AddressDependent),
                _ => return Ok(Word::OPAQUE),
            },
            _ if ty == TypeId::CHAR => Err(Fault::AddressDependent),
            BinaryOp::Eq | BinaryOp::Ne => {
                if a.origin() != b.origin() && self.is_in_string(a) && self.is_in_string(b) {
                    self.machine.readings.consult::<StringWrite>();
                }
                memory.equal(a, b).map(|equal| i64::from(!equal))
            }
            _ => memory.order(a, b).map(|order| order as i64),
        };
        let difference = difference.map_err(|fault| fault.stop(Rule::Ex5, span))?;
        Ok(word(operators::compare(&mut Concrete, op, int(difference as u64), int(0))))
    }

    #[inline(never)]
    fn converted(&mut self, operand: &Expr, to: TypeId) -> Eval<Word> {
        let value = self.expression(operand)?;
        self.converting(value, operand.ty, to);
        Ok(value)
    }

    /// EX13: the value modulo 256.
    #[inline(never)]
    fn ex13_cast_to_char(&mut self, operand: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex13);
        let Some(bits) = self.expression(operand)?.number() else { return Ok(Word::OPAQUE) };
        Ok(word(self.machine.readings.decide(|cast| operators::to_char(&mut Concrete, int(bits), cast))))
    }
}
