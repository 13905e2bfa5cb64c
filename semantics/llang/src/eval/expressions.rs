//! The values of expressions.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::Word;
use bigstep_kernel::{Span, Stop, Ty, Value};

use super::memory::Pointer;
use super::{Datum, Evaluator, Step, Unwind};
use crate::Rule;
use crate::operators::Op;
use crate::readings::Overflow;
use crate::tree::{Bound, Exception, Expr, ExprKind, Foreign, Member};
use crate::types::{Scalar, Type};

impl<'p> Evaluator<'p, '_, '_> {
    #[inline]
    pub(super) fn datum(&mut self, expression: &'p Expr) -> Step<Datum> {
        match expression.ty {
            Type::Scalar(_) => self.scalar(expression).map(Datum::Scalar),
            _ => self.general(expression),
        }
    }

    #[inline(always)]
    pub(super) fn scalar(&mut self, expression: &'p Expr) -> Step<Value> {
        let scalar = expression.ty.scalar().unwrap_or(Scalar::Bool);
        let value = match &expression.kind {
            ExprKind::Constant(value) => *value,
            ExprKind::Read(variable) => self.read_scalar(*variable, scalar),
            ExprKind::Operator(op, operands) => self.operator(*op, operands, scalar, expression.span)?,
            _ => match self.general(expression)? {
                Datum::Scalar(value) => value,
                _ => Value::new(scalar.ty(), 0),
            },
        };
        self.machine.observe(expression.span, || Some(value));
        Ok(value)
    }

    pub(super) fn pointer(&mut self, expression: &'p Expr) -> Step<Pointer> {
        Ok(if let Datum::Pointer(pointer) = self.general(expression)? {
            pointer
        } else {
            Pointer::to(Word::NULL)
        })
    }

    fn integer(&mut self, expression: &'p Expr) -> Step<i64> {
        Ok(self.scalar(expression)?.signed() as i64)
    }

    fn general(&mut self, expression: &'p Expr) -> Step<Datum> {
        let Expr { span, ty, kind } = expression;
        let int64 = |number: i64| Ok(Datum::Scalar(Value::int(Ty::I64, number.into())));
        Ok(Datum::Pointer(match kind {
            ExprKind::Constant(_) | ExprKind::Operator(..) => return self.datum(expression),
            ExprKind::Read(variable) => return self.read(*variable, *span),
            ExprKind::Load(pointer) => {
                return self.pointer(pointer).and_then(|at| self.load(at, &pointer.ty, ty, *span));
            }
            ExprKind::Bound(Bound::Lower, vector) => return int64(self.pointer(vector)?.lower),
            ExprKind::Bound(Bound::Upper, vector) => return int64(self.pointer(vector)?.upper),
            ExprKind::Foreign(function, argument) => {
                return int64(self.foreign(*function, argument.as_deref(), *span)?);
            }
            ExprKind::Same(operands) => {
                return self.same(operands, *span).map(|same| Datum::Scalar(Value::bool(same)));
            }
            ExprKind::Select(operands) => {
                self.machine.apply(Rule::Select);
                let chosen = if self.scalar(&operands[0])?.is_true() { 1 } else { 2 };
                return self.datum(&operands[chosen]);
            }
            ExprKind::Sequence(statements, value) => {
                return self.statements(statements).and_then(|()| self.datum(value));
            }
            ExprKind::Text { index, length } => {
                Pointer { upper: *length as i64, ..Pointer::to(self.string(*index, *span)?) }
            }
            ExprKind::Function(function) => Pointer::to(self.function_address(*function, *span)?),
            ExprKind::Member(member) => self.member(member, ty)?,
            ExprKind::Element { vector, index } => self.element(vector, index)?,
            ExprKind::Retype(pointer) => {
                self.machine.apply(Rule::PointerConversion);
                let from = self.pointer(pointer)?;
                if ty.pointer().is_some_and(|to| to.kind.is_field() || to.kind.is_vector()) {
                    from
                } else {
                    Pointer::to(from.address)
                }
            }
            ExprKind::Vector(operands) => {
                self.machine.apply(Rule::PointerConversion);
                let [pointer, offset, lower, upper] = &**operands;
                let start = self.pointer(pointer)?.moved(i128::from(self.integer(offset)?) * 8);
                Pointer { lower: self.integer(lower)?, upper: self.integer(upper)?, ..start }
            }
            ExprKind::Allocate { arena, count, .. } => {
                let count = count.as_deref().map(|count| self.scalar(count)).transpose()?.map(Value::bits);
                let address =
                    self.allocate(*arena, count.unwrap_or(1) * u128::from(self.stride(ty) / 8), *span)?;
                Pointer { upper: count.unwrap_or(0) as i64, ..Pointer::to(address) }
            }
        }))
    }

    /// The stride of the aligned targets of a pointer type.
    fn stride(&self, pointer: &Type) -> u64 {
        pointer.pointer().map_or(0, |pointer| pointer.target.stride(&self.program.records))
    }

    fn member(&mut self, member: &'p Member, ty: &Type) -> Step<Pointer> {
        self.machine.apply(Rule::Member);
        let base = self.pointer(&member.base)?;
        let mut bits = member.offset;
        for index in &member.indices {
            let number = self.integer(&index.value)?;
            self.check_bounds(number, 0, index.count as i64, index.value.span)?;
            bits += number as u64 * index.stride;
        }
        let width = if ty.pointer().is_some_and(|to| to.kind.is_field()) { member.width } else { 0 };
        Ok(Pointer { width, upper: member.length as i64, ..base.moved(bits.into()) })
    }

    fn element(&mut self, vector: &'p Expr, index: &'p Expr) -> Step<Pointer> {
        let (base, number) = (self.pointer(vector)?, self.integer(index)?);
        self.check_bounds(number, base.lower, base.upper, index.span)?;
        let packed = vector.ty.pointer().is_some_and(|it| it.kind.is_field());
        let stride = if packed { base.width } else { self.stride(&vector.ty) };
        Ok(Pointer { width: base.width, ..base.moved(i128::from(number) * i128::from(stride)) })
    }

    /// All null pointers are the same. Others need the same address and first bit.
    fn same(&mut self, [a, b]: &'p [Expr; 2], span: Span) -> Step<bool> {
        let (a, b) = (self.pointer(a)?, self.pointer(b)?);
        Ok(self.same_address(a.address, b.address, span)? && (a.bit == b.bit || a.is_null()))
    }

    fn operator(&mut self, op: Op, operands: &'p [Expr], to: Scalar, span: Span) -> Step<Value> {
        let mut values = [self.scalar(&operands[0])?; 4];
        for at in 1..operands.len() {
            values[at] = self.scalar(&operands[at])?;
        }
        let from = operands[0].ty.scalar().unwrap_or(to);
        self.machine.apply(op.rule(from));
        if op.fault(&mut Concrete, from, &values).is_some_and(Value::is_true) {
            return Err(self.operator_fault(op, from, values[1], span));
        }
        if op.overflow(&mut Concrete, from, &values).is_some_and(Value::is_true)
            && self.machine.readings.consult::<Overflow>() == Overflow::Undefined
        {
            return Err(
                Stop::undefined(op.rule(from), span, format!("the result does not fit in `{to}`")).into()
            );
        }
        let result = op.value(&mut Concrete, from, to, &values);
        if self.program.watches_flags && from.is_float() {
            self.raise_flags(op, values[0], values[1], result, span)?;
        }
        Ok(result)
    }

    #[cold]
    fn operator_fault(&mut self, op: Op, from: Scalar, right: Value, span: Span) -> Unwind {
        match op {
            Op::Div => self.fault(Exception::Divide, Rule::Divide, span, "the divisor is zero"),
            Op::Quotient(_) => {
                self.fault(Exception::Divide, Rule::Divide, span, "the divisor is not above the high word")
            }
            Op::Compare(_) => Stop::undefined(Rule::Compare, span, "a NaN is compared").into(),
            _ => Stop::undefined(Rule::Shift, span, format!("`{from}` is shifted by {right} bits")).into(),
        }
    }

    fn foreign(&mut self, function: Foreign, argument: Option<&'p Expr>, span: Span) -> Step<i64> {
        self.machine.apply(Rule::Foreign);
        Ok(match (function, argument) {
            (Foreign::Putchar, Some(code)) => {
                let byte = self.integer(code)? as u8;
                self.machine.write(&[byte], span)?;
                byte.into()
            }
            (Foreign::Exit, Some(status)) => return Err(Stop::exited(self.integer(status)? as u8).into()),
            (Foreign::Strlen, Some(text)) => {
                let (start, mut length) = (self.pointer(text)?, 0);
                self.check_accessible(start, span)?;
                while self.number(start.address.offset(length), 1, span)? != 0 {
                    self.machine.burn(1, span)?;
                    length += 1;
                }
                length as i64
            }
            _ => self.machine.input.take().map_or(-1, i64::from),
        })
    }
}
