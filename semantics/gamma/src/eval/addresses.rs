//! Operations on arrays, pointers and numbers that are addresses (sections 3.3.4.1 and 3.3.4.5).

use std::cmp::Ordering;

use bigstep_kernel::memory::{Fault, Region, Word};
use bigstep_kernel::{Eval, Span, Stop, Value};

use super::storage::allocation;
use super::{Evaluator, Val};
use crate::readings::SignatureEquality;
use crate::syntax::BinaryOp;
use crate::types::{Class, Scalar, TypeId};
use crate::{Rule, step};

/// Further than any allocation reaches, yet too near to wrap around into one.
const FAR: u64 = 1 << 62;

impl Val {
    /// An address as a number of type `scalar`.
    pub(super) fn number(address: Word, scalar: Scalar) -> Val {
        address.number().map_or(Val::Word(address), |bits| Val::Scalar(Value::new(scalar.ty(), bits.into())))
    }
}

impl Evaluator<'_, '_, '_> {
    /// 3.3.4.1.2: the address of an element, and how many there are from it on.
    #[inline]
    pub(super) fn advance(
        &mut self,
        rule: Rule,
        array: (TypeId, Val),
        index: (TypeId, Val),
        span: Span,
    ) -> Eval<(Word, u64)> {
        self.machine.apply(rule);
        let (start, length) = array.1.parts();
        let (scalar, position) = (self.scalar_type(index.0), index.1.scalar(span)?);
        if position.bits() >= length.into() || position.bits() > scalar.largest() {
            let message = format!(
                "the index {} is outside an array of {length} elements",
                step::show(scalar, position)
            );
            return Err(Stop::undefined(rule, span, message));
        }
        let position = position.bits() as u64;
        Ok((
            start.offset(position.saturating_mul(self.program.types.stride(array.0)).min(FAR)),
            length - position,
        ))
    }

    /// 2.1.2.3: a copy of an array, which lasts as long as anything points to it.
    pub(super) fn duplicate(&mut self, array: Val, ty: TypeId, span: Span) -> Eval<Val> {
        let (start, length) = array.parts();
        let size = length.saturating_mul(self.program.types.stride(ty)).min(FAR);
        let copy = self.allocate(size, Region::Heap, span)?;
        self.copy(copy, start, size, span).map(|()| Val::Pair(copy, length))
    }

    pub(super) fn number_to_address(
        &mut self,
        number: Val,
        from: TypeId,
        to: TypeId,
        span: Span,
    ) -> Eval<Val> {
        self.machine.apply(Rule::Conversion);
        if let (Val::Scalar(value), scalar) = (number, self.scalar_type(from))
            && value.bits() > scalar.largest().min(u64::MAX.into())
        {
            return Err(Stop::undefined(
                Rule::Conversion,
                span,
                format!("{} is no address", step::show(scalar, value)),
            ));
        }
        Ok(if self.program.types.class(to) == Class::View {
            Val::Pair(number.word(), 0)
        } else {
            Val::Word(number.word())
        })
    }

    /// 3.3.4.5.1 to 3.3.4.5.6, for derived types.
    pub(super) fn compare(&mut self, op: BinaryOp, ty: TypeId, (a, b): (Val, Val), span: Span) -> Eval<bool> {
        let rule = op.rule(false);
        self.machine.apply(rule);
        let ((p, first), (q, second)) = (a.parts(), b.parts());
        if !op.is_equality() {
            if allocation(p).is_none_or(|id| allocation(q) != Some(id) || self.lone.contains(&id)) {
                return Err(Stop::undefined(rule, span, "these addresses are not in one aggregate or array"));
            }
            return self.order(op, p, q, span);
        }
        if self.program.types.class(ty) == Class::Code
            && self.machine.readings.consult::<SignatureEquality>() == SignatureEquality::Stuck
        {
            return Err(Stop::stuck(rule, span, "nothing says when two subprograms are equal"));
        }
        let equal = first == second && self.machine.memory.equal(p, q).map_err(|why| why.stop(rule, span))?;
        Ok(equal == (op == BinaryOp::Equal))
    }

    fn order(&self, op: BinaryOp, p: Word, q: Word, span: Span) -> Eval<bool> {
        let holds = match op {
            BinaryOp::Less => Ordering::is_lt,
            BinaryOp::Greater => Ordering::is_gt,
            BinaryOp::AtMost => Ordering::is_le,
            _ => Ordering::is_ge,
        };
        self.machine.memory.order(p, q).map(holds).map_err(|why| why.stop(op.rule(false), span))
    }

    /// Arithmetic on a number made from an address has a meaning only while it stays within one allocation.
    #[cold]
    pub(super) fn address_arithmetic(
        &mut self,
        op: BinaryOp,
        scalar: Scalar,
        (a, b): (Val, Val),
        span: Span,
    ) -> Eval<Val> {
        let absolute = || Fault::AddressDependent.stop(op.rule(false), span);
        if [a, b].iter().any(|operand| matches!(operand, Val::Scalar(value) if value.bits() > FAR.into())) {
            return Err(absolute());
        }
        let (p, q) = (a.word(), b.word());
        let result = match op {
            BinaryOp::Add => p.plus(q),
            BinaryOp::Subtract => p.minus(q),
            _ if op.is_equality() => {
                let equal = self.machine.memory.equal(p, q).map_err(|_| absolute())?;
                return Ok(Val::Scalar(Value::bool(equal == (op == BinaryOp::Equal))));
            }
            _ if op.is_comparison() => return Ok(Val::Scalar(Value::bool(self.order(op, p, q, span)?))),
            _ => return Err(absolute()),
        };
        match result.number() {
            Some(distance) if distance > FAR => {
                Err(Stop::undefined(Rule::Subtraction, span, "the difference is negative"))
            }
            None if self.machine.memory.region(result, 0).is_err() => Err(absolute()),
            _ => Ok(Val::number(result, scalar)),
        }
    }
}
