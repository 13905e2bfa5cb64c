//! Expressions: rules EX1 to EX13, but for calls.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::{Fault, Word};
use bigstep_kernel::{Eval, Span, Stop, Ty, Value};

use super::{Evaluator, Purpose, storage};
use crate::Rule;
use crate::operators::{self, Dividing};
use crate::readings::{
    DivisionByZero, DivisionOverflow, Overflow, SizeofValue, StringWrite, Strings, VoidSize,
};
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
fn truth(bits: u64) -> Value {
    Value::bool(bits != 0)
}

/// The rare paths of EX5 find its parts again, so that the common one need not keep them in registers.
fn binary_parts(whole: &Expr) -> (BinaryOp, &Expr, &Expr) {
    let ExprKind::Binary(op, left, right) = &whole.kind else {
        unreachable!("EX5 applies to binary operators")
    };
    (*op, left, right)
}

#[cold]
fn overflow(rule: Rule, span: Span) -> Stop {
    Stop::undefined(rule, span, "the result does not fit in 64 bits")
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    #[inline(always)]
    pub(super) fn by(&mut self, rule: Rule, result: Word) -> Word {
        self.machine.apply(rule);
        result
    }

    /// EX3: an integer literal is its number.
    #[inline(always)]
    pub(super) fn ex3_number(&mut self, number: i64) -> Word {
        self.by(Rule::Ex3, Word::plain(number as u64))
    }

    /// EX6: prefix `^` gives the address.
    pub(super) fn ex6_address(&mut self, operand: &Expr, _: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex6);
        self.address(operand, Purpose::Keep)
    }

    /// EX6: postfix `^` gives what memory holds at the pointer.
    #[inline(always)]
    pub(super) fn ex6_dereference(&mut self, pointer: &Expr, target: &Expr) -> Eval<Word> {
        let address = self.a5_dereference(target, pointer)?;
        self.machine.apply(Rule::Ex6);
        self.load(address, target, Rule::Ex6)
    }

    /// EX7: what memory holds at the name's address.
    #[inline(always)]
    pub(super) fn ex7_name(&mut self, id: VariableId, name: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::A2);
        self.machine.apply(Rule::Ex7);
        self.read(id, name)
    }

    /// EX8: what memory holds at the element's address.
    #[inline(always)]
    pub(super) fn ex8_element(&mut self, (array, index): (&Expr, &Expr), element: &Expr) -> Eval<Word> {
        let address = self.a3_element(array, index, Purpose::Read)?;
        self.machine.apply(Rule::Ex8);
        self.load(address, element, Rule::Ex8)
    }

    /// EX9: what memory holds at the component's address.
    #[inline(always)]
    pub(super) fn ex9_component(
        &mut self,
        (record, position): (&Expr, usize),
        component: &Expr,
    ) -> Eval<Word> {
        let address = self.a4_component(record, position, Purpose::Read)?;
        self.machine.apply(Rule::Ex9);
        self.load(address, component, Rule::Ex9)
    }

    /// EX11: parentheses change nothing.
    #[inline(always)]
    pub(super) fn ex11_parentheses(&mut self, inner: &Expr, _: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex11);
        self.expression(inner)
    }

    /// A1 gives a string an address, but no rule gives it a value.
    pub(super) fn string(&mut self, string: &Expr) -> Eval<Word> {
        self.beyond_rules(Strings::Stuck, Rule::A1, string.span, "the value of a string")?;
        self.address(string, Purpose::Keep)
    }

    /// v14 types `sizeof`, but no rule gives it a value.
    pub(super) fn sizeof(&mut self, ty: TypeId, &Expr { span, .. }: &Expr) -> Eval<Word> {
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
    #[inline(always)]
    pub(super) fn ex4_prefix(&mut self, (op, operand): (UnaryOp, &Expr), whole: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex4);
        let a = self.expression(operand)?;
        let Some(bits) = a.number() else { return Ok(if op == UnaryOp::Plus { a } else { Word::OPAQUE }) };
        let result = match op {
            UnaryOp::Not => operators::unary(&mut Concrete, UnaryOp::Not, truth(bits), Overflow::Wrap).get(),
            _ => self
                .machine
                .readings
                .decide(|option| operators::unary(&mut Concrete, op, int(bits), option).get()),
        };
        result.map(word).ok_or_else(|| overflow(Rule::Ex4, whole.span))
    }

    /// EX5: both operands are evaluated, the left one first, whatever the operator.
    #[inline(always)]
    pub(super) fn ex5_binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, whole: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex5);
        let a = self.expression(left)?;
        let Some(x) = a.number() else {
            let packed = self.apart(Self::binary_after_address, a, whole);
            return self.unpack(packed);
        };
        let b = self.expression(right)?;
        let Some(y) = b.number() else { return self.binary_on_addresses(Word::plain(x), b, whole) };
        match op {
            BinaryOp::Add => self.arithmetic(op, x, y, i64::checked_add, whole),
            BinaryOp::Sub => self.arithmetic(op, x, y, i64::checked_sub, whole),
            BinaryOp::Mul => self.arithmetic(op, x, y, i64::checked_mul, whole),
            BinaryOp::Div | BinaryOp::Rem => self.divide(op, x, y, whole.span),
            BinaryOp::And | BinaryOp::Or => {
                Ok(word(operators::logical(&mut Concrete, op, truth(x), truth(y))))
            }
            _ => Ok(self.compare(op, left.ty, x, y)),
        }
    }

    /// Characters of ASCII compare as their codes do, under every reading.
    #[inline(always)]
    fn compare(&self, op: BinaryOp, operands: TypeId, a: u64, b: u64) -> Word {
        if operands == TypeId::CHAR && a | b > 127 {
            return self.compare_chars(op, a, b);
        }
        word(operators::compare(&mut Concrete, op, int(a), int(b)))
    }

    /// `exact` only tells whether the reading matters.
    #[inline(always)]
    fn arithmetic(
        &self,
        op: BinaryOp,
        a: u64,
        b: u64,
        exact: impl Fn(i64, i64) -> Option<i64>,
        whole: &Expr,
    ) -> Eval<Word> {
        let option = if exact(a as i64, b as i64).is_some() {
            Overflow::Wrap
        } else {
            self.machine.readings.consult()
        };
        match operators::arithmetic(&mut Concrete, op, int(a), int(b), option).get() {
            Some(result) => Ok(word(result)),
            None => Err(overflow(Rule::Ex5, whole.span)),
        }
    }

    #[inline(always)]
    fn divide(&self, op: BinaryOp, a: u64, b: u64, span: Span) -> Eval<Word> {
        let chosen = Dividing::of(self.machine.readings.choices());
        // No option matters to other operands, and trying each costs a division.
        if (a as i64) < 0 || (b as i64) <= 0 {
            self.consult_on_division(op, a, b);
        }
        let result = operators::divide(&mut Concrete, op, int(a), int(b), chosen).get();
        result.map(word).ok_or_else(|| self.no_quotient(b, span))
    }

    #[cold]
    fn no_quotient(&self, divisor: u64, span: Span) -> Stop {
        let readings = &self.machine.readings;
        let (is_stuck, what) = match divisor {
            0 => (readings.consult::<DivisionByZero>() == DivisionByZero::Stuck, "division by zero"),
            _ => (
                readings.consult::<DivisionOverflow>() == DivisionOverflow::Stuck,
                "a quotient that does not fit in 64 bits",
            ),
        };
        if is_stuck {
            return Stop::stuck(Rule::Ex5, span, format!("no rule gives the result of {what}"));
        }
        Stop::undefined(Rule::Ex5, span, what)
    }

    #[inline(never)]
    fn consult_on_division(&self, op: BinaryOp, a: u64, b: u64) {
        let readings = &self.machine.readings;
        let chosen = Dividing::of(readings.choices());
        let under = |how: Dividing| operators::divide(&mut Concrete, op, int(a), int(b), how).get();
        readings.decide(|rounding| under(Dividing { rounding, ..chosen }));
        readings.decide(|by_zero| under(Dividing { by_zero, ..chosen }));
        readings.decide(|overflow| under(Dividing { overflow, ..chosen }));
    }

    #[cold]
    #[inline(never)]
    fn compare_chars(&self, op: BinaryOp, a: u64, b: u64) -> Word {
        word(
            self.machine
                .readings
                .decide(|order| operators::compare_chars(&mut Concrete, op, int(a), int(b), order)),
        )
    }

    /// The rest of EX5, once its left operand has given an address.
    fn binary_after_address(&mut self, a: Word, whole: &Expr) -> Eval<Word> {
        let b = self.expression(binary_parts(whole).2)?;
        self.binary_on_addresses(a, b, whole)
    }

    /// EX5 where an operand comes from an address, whose number nobody knows.
    #[cold]
    #[inline(never)]
    fn binary_on_addresses(&self, a: Word, b: Word, whole: &Expr) -> Eval<Word> {
        let ((op, &Expr { ty, .. }, _), span) = (binary_parts(whole), whole.span);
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

    /// EX12: a cast to any type but `char` keeps the value.
    pub(super) fn ex12_cast(&mut self, operand: &Expr, cast: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex12);
        self.converted(operand, cast)
    }

    pub(super) fn converted(&mut self, operand: &Expr, conversion: &Expr) -> Eval<Word> {
        let value = self.expression(operand)?;
        self.converting(value, operand.ty, conversion.ty);
        Ok(value)
    }

    /// EX13: the value modulo 256.
    pub(super) fn ex13_cast_to_char(&mut self, operand: &Expr, _: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::Ex13);
        let Some(bits) = self.expression(operand)?.number() else { return Ok(Word::OPAQUE) };
        Ok(word(self.machine.readings.decide(|cast| operators::to_char(&mut Concrete, int(bits), cast))))
    }
}
