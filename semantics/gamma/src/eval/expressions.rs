//! Expressions (section 3.3).

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::memory::Word;
use bigstep_kernel::{Eval, Reading, Span, Value};

use super::{Evaluator, Val};
use crate::readings::OperandOrder;
use crate::syntax::BinaryOp;
use crate::tree::{Expr, ExprKind, PlaceKind};
use crate::types::{Scalar, Shape, TypeId};
use crate::{Rule, operators, step};

impl Evaluator<'_, '_, '_> {
    /// Reads and constants are most of what is evaluated, so they cost no call.
    #[inline(always)]
    pub(super) fn value(&mut self, expr: &Expr) -> Eval<Val> {
        let value = match &expr.kind {
            // 3.3.1.
            ExprKind::Constant(value) => {
                self.machine.apply(Rule::Literal);
                Val::Scalar(*value)
            }
            ExprKind::Read(place) => {
                let location = self.locate(place)?;
                self.read(location, place)?
            }
            ExprKind::Binary(op, scalar, left, right) => self.binary(*op, *scalar, left, right, expr.span)?,
            _ => self.operation(expr)?,
        };
        self.machine.observe(expr.span, || if let Val::Scalar(value) = value { Some(value) } else { None });
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn scalar(&mut self, expr: &Expr) -> Eval<Value> {
        self.value(expr)?.scalar(expr.span)
    }

    /// As `value`, for steps that are too rare to be worth a copy of its code.
    #[inline(never)]
    pub(super) fn operand(&mut self, expr: &Expr) -> Eval<Val> {
        self.value(expr)
    }

    #[inline(never)]
    fn operation(&mut self, expr: &Expr) -> Eval<Val> {
        let span = expr.span;
        Ok(match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Read(_) | ExprKind::Binary(..) => self.operand(expr)?,
            ExprKind::Text(elements) => Val::Word(self.string(elements, expr.ty, span)?),
            ExprKind::Aggregate(parts) => Val::Word(self.aggregate(parts, expr.ty, span)?),
            ExprKind::Code(code) => Val::Pair(Word::NULL, code.0 as u64),
            // 3.3.4.1.1.
            ExprKind::Address(place) => {
                self.machine.apply(Rule::Localization);
                Val::Word(self.address(place)?)
            }
            ExprKind::View(array) => {
                let length = if let Shape::Array(_, length) = self.program.types.shape(array.ty.id) {
                    *length
                } else {
                    0
                };
                Val::Pair(self.address(array)?, length)
            }
            ExprKind::Duplicate(array) => {
                let elements = self.operand(array)?;
                self.duplicate(elements, array.ty, span)?
            }
            // 3.3.4.1.2.
            ExprKind::Length(array) => {
                self.machine.apply(Rule::Length);
                let length = self.operand(array)?.parts().1;
                Val::Scalar(Value::new(self.scalar_type(expr.ty).ty(), length.into()))
            }
            ExprKind::Advance(array, index) => {
                let (elements, position) = self.pair(array, index)?;
                let (address, rest) =
                    self.advance(Rule::ArraySum, (array.ty, elements), (index.ty, position), span)?;
                if self.program.types.is_dynamic(expr.ty) {
                    Val::Pair(address, rest)
                } else {
                    Val::Word(address)
                }
            }
            ExprKind::Unary(op, scalar, operand) => {
                self.machine.apply(op.rule());
                let operand = self.scalar(operand)?;
                Val::Scalar(step::unary(&self.machine.readings, *op, *scalar, operand, span)?)
            }
            ExprKind::Compare(op, left, right) => {
                let operands = self.pair(left, right)?;
                Val::Scalar(Value::bool(self.compare(*op, left.ty, operands, span)?))
            }
            // 3.3.4.5.1 and 3.3.4.5.2: arrays of different element types are never equal, and numbers are compared
            // by their values.
            ExprKind::CompareUnlike(op, left, right) => {
                self.machine.apply(op.rule(false));
                let (a, b) = self.pair(left, right)?;
                Val::Scalar(match [left, right].map(|operand| self.program.types.scalar(operand.ty)) {
                    [Some(first), Some(second)] => {
                        let (a, b) = ((first, a.scalar(span)?), (second, b.scalar(span)?));
                        operators::compare_unlike(&mut Concrete, *op, a, b, self.machine.readings.choices())
                    }
                    _ => Value::bool(*op == BinaryOp::Unequal),
                })
            }
            // 3.3.4.6.
            ExprKind::Ternary(condition, then, otherwise) => {
                self.machine.apply(Rule::Ternary);
                let chosen = if self.scalar(condition)?.is_true() { then } else { otherwise };
                self.operand(chosen)?
            }
            ExprKind::Convert(from, to, operand) => {
                let operand = self.operand(operand)?;
                self.conversion(*from, *to, operand, span)?
            }
            ExprKind::AddressToNumber(pointer) => {
                self.machine.apply(Rule::Conversion);
                let address = self.operand(pointer)?.word();
                Val::number(address, self.scalar_type(expr.ty))
            }
            ExprKind::NumberToAddress(number) => {
                let value = self.operand(number)?;
                self.number_to_address(value, number.ty, expr.ty, span)?
            }
            ExprKind::Retype(operand) => self.operand(operand)?,
            ExprKind::Call(call) => self.function_call(call)?,
        })
    }

    #[inline]
    pub(super) fn scalar_type(&self, ty: TypeId) -> Scalar {
        self.program.types.scalar(ty).unwrap_or(Scalar::Bool)
    }

    /// 3.3.4.3 to 3.3.4.5. `&&`, `||` and `!` evaluate their second operand only if it matters.
    #[inline(never)]
    fn binary(&mut self, op: BinaryOp, scalar: Scalar, left: &Expr, right: &Expr, span: Span) -> Eval<Val> {
        let operands = if let Some(decisive) = op.short_circuit() {
            let first = self.scalar(left)?;
            let second = if first.is_true() == decisive { first } else { self.scalar(right)? };
            (Val::Scalar(first), Val::Scalar(second))
        } else if left.calls || right.calls {
            self.pair(left, right)?
        } else {
            (self.value(left)?, self.value(right)?)
        };
        self.combine(op, scalar, operands, span)
    }

    #[inline(always)]
    pub(super) fn combine(
        &mut self,
        op: BinaryOp,
        scalar: Scalar,
        operands: (Val, Val),
        span: Span,
    ) -> Eval<Val> {
        self.machine.apply(op.rule(scalar.is_float()));
        match operands {
            (Val::Scalar(a), Val::Scalar(b)) => {
                step::binary(&self.machine.readings, op, scalar, (a, b), span).map(Val::Scalar)
            }
            _ => self.address_arithmetic(op, scalar, operands, span),
        }
    }

    fn conversion(&mut self, from: Scalar, to: Scalar, operand: Val, span: Span) -> Eval<Val> {
        self.machine.apply(Rule::Conversion);
        match (operand, to) {
            (Val::Word(_), Scalar::Natural(ty)) if ty.bytes() >= 8 => Ok(operand),
            _ => {
                step::convert(&self.machine.readings, from, to, operand.scalar(span)?, span).map(Val::Scalar)
            }
        }
    }

    /// 3.3.1.
    fn string(&mut self, elements: &[Value], ty: TypeId, span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Literal);
        self.machine.burn(elements.len() as u64 / 4, span)?;
        let address = self.temporary(ty, span)?;
        let element = self.program.types.element(ty.into()).map_or(ty, |element| element.id);
        for (index, value) in (0..).zip(elements) {
            self.store(address.offset(index * value.ty().bytes()), element, Val::Scalar(*value), span)?;
        }
        Ok(address)
    }

    /// 3.3.1.
    fn aggregate(&mut self, parts: &[(u64, Expr)], ty: TypeId, span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Literal);
        self.machine.burn(parts.len() as u64 / 4, span)?;
        let first = self.push_operands(parts.iter().map(|(_, part)| part))?;
        let address = self.temporary(ty, span)?;
        for (index, (offset, part)) in parts.iter().enumerate() {
            self.store(address.offset(*offset), part.ty, self.operands[first + index], part.span)?;
        }
        self.operands.truncate(first);
        Ok(address)
    }

    pub(super) fn pair(&mut self, left: &Expr, right: &Expr) -> Eval<(Val, Val)> {
        if !left.calls && !right.calls {
            return Ok((self.operand(left)?, self.operand(right)?));
        }
        let first = self.push_operands([left, right].into_iter())?;
        let values = (self.operands[first], self.operands[first + 1]);
        self.operands.truncate(first);
        Ok(values)
    }

    /// Evaluates expressions whose order the text leaves open, and says where their values start. The order
    /// matters if two of them are not fixed, and a call among them writes something that outlives it.
    pub(super) fn push_operands<'e>(
        &mut self,
        operands: impl DoubleEndedIterator<Item = &'e Expr> + Clone,
    ) -> Eval<usize> {
        let first = self.operands.len();
        let may_matter = operands.clone().any(|operand| operand.calls)
            && operands.clone().filter(|o| !is_fixed(o)).nth(1).is_some();
        let push = |evaluator: &mut Self, operand: &Expr| {
            evaluator.operand(operand).map(|value| evaluator.operands.push(value))
        };
        if !may_matter {
            return { operands }.try_for_each(|operand| push(self, operand)).map(|()| first);
        }
        self.noting_effects(|this, order| match order {
            OperandOrder::LeftToRight => { operands }.try_for_each(|operand| push(this, operand)),
            OperandOrder::RightToLeft => operands
                .rev()
                .try_for_each(|operand| push(this, operand))
                .map(|()| this.operands[first..].reverse()),
        })?;
        Ok(first)
    }

    /// Takes `steps` in the order that a reading gives, and consults it if they write what outlives them.
    pub(super) fn noting_effects<R: Reading, T>(
        &mut self,
        steps: impl FnOnce(&mut Self, R) -> Eval<T>,
    ) -> Eval<T> {
        let (frame, earlier) = (self.frames.len() - 1, std::mem::replace(&mut self.oldest_write, usize::MAX));
        let result = steps(self, self.machine.readings.choices().get());
        if self.oldest_write <= frame {
            self.machine.readings.consult::<R>();
        }
        self.oldest_write = self.oldest_write.min(earlier);
        result
    }
}

/// Whether no call could change an expression's value.
pub(super) fn is_fixed(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Constant(_) | ExprKind::Text(_) => true,
        ExprKind::View(place) | ExprKind::Address(place) => matches!(place.kind, PlaceKind::Datum(_)),
        _ => false,
    }
}
