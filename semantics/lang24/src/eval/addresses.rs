//! Addresses: rules A1 to A5.

use bigstep_kernel::memory::{Fault, Word};
use bigstep_kernel::{Eval, Span, Stop};

use super::{Evaluator, Facts, Home, Purpose};
use crate::Rule;
use crate::readings::{CastAddress, IndexRange, ParenAddress};
use crate::tree::{Expr, ExprKind, VariableId};
use crate::types::Type;

#[cold]
fn no_address(phrase: &Expr) -> Stop {
    Stop::stuck(Rule::Lvalue, phrase.span, "no rule gives this phrase an address")
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    /// Most lvalues are names and elements, which are told apart in the caller.
    #[inline(always)]
    pub(super) fn address(&mut self, expr: &Expr, purpose: Purpose) -> Eval<Word> {
        let packed = match &expr.kind {
            ExprKind::Variable(id) => return self.a2_name(*id, expr),
            ExprKind::Index(array, index) => self.apart(
                |me, (index, purpose), array| me.a3_element(array, index, purpose),
                (&**index, purpose),
                array,
            ),
            _ => self.apart(Self::address_by_any_rule, purpose, expr),
        };
        self.unpack(packed)
    }

    #[inline(always)]
    fn address_by_any_rule(&mut self, purpose: Purpose, expr: &Expr) -> Eval<Word> {
        match &expr.kind {
            ExprKind::String(index) => Ok(self.a1_string(*index)),
            ExprKind::Variable(_) | ExprKind::Index(..) => self.address(expr, purpose),
            ExprKind::Component(record, position) => self.a4_component(record, *position, purpose),
            ExprKind::Deref(pointer) => self.a5_dereference(expr, pointer),
            ExprKind::Cast(operand) => self.cast_address(expr, operand),
            ExprKind::Coerce(operand) => self.reinterpreted_address(expr, operand),
            ExprKind::Paren(inner) => self.paren_address(inner, expr.span, purpose),
            _ => Err(no_address(expr)),
        }
    }

    /// A1: a string has an address of its own.
    fn a1_string(&mut self, index: usize) -> Word {
        self.machine.apply(Rule::A1);
        self.strings[index]
    }

    /// A2: a name has the address of its variable.
    #[inline(always)]
    fn a2_name(&mut self, id: VariableId, name: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::A2);
        if let Home::At(address) = self.homes[id.0] { Ok(address) } else { Err(no_address(name)) }
    }

    /// A3: the array's address, plus the index times the size of an element.
    #[inline(always)]
    pub(super) fn a3_element(&mut self, array: &Expr, index: &Expr, purpose: Purpose) -> Eval<Word> {
        self.machine.apply(Rule::A3);
        let base = self.address(array, purpose.for_whole())?;
        let Some(position) = self.expression(index)?.number() else {
            return Err(Fault::AddressDependent.stop(Rule::A3, index.span));
        };
        let Facts { length, element_size, .. } = *self.facts(array.ty);
        if position >= length || base.number().is_some() {
            self.unusual_element(base, array, position, index.span)?;
        }
        Ok(base.offset(position.wrapping_mul(element_size)))
    }

    /// The index is out of range, the array's address is a mere number, or an element is too large.
    #[cold]
    fn unusual_element(&self, base: Word, array: &Expr, index: u64, span: Span) -> Eval<()> {
        let Type::Array(length, element) = self.program.types[array.ty] else { return Ok(()) };
        if index >= length {
            if self.machine.readings.consult::<IndexRange>() == IndexRange::Undefined {
                let message = format!("the index {} is outside an array of {length} elements", index as i64);
                return Err(Stop::undefined(Rule::A3, span, message));
            }
            self.straying(base);
        }
        self.selecting(base, array.ty);
        self.size(element, array.span).map(drop)
    }

    /// A4: the address of the struct or union, plus the component's offset.
    #[inline(always)]
    pub(super) fn a4_component(&mut self, record: &Expr, position: usize, purpose: Purpose) -> Eval<Word> {
        self.machine.apply(Rule::A4);
        let base = self.address(record, purpose.for_whole())?;
        self.size(record.ty, record.span)?;
        self.selecting(base, record.ty);
        if let Type::Union(_) = self.program.types[record.ty] {
            self.entering_union(base, record.ty, position, purpose);
        }
        Ok(base.offset(self.program.types.offset(record.ty, position, self.sizes)))
    }

    /// A5: the pointer's value.
    #[inline(always)]
    pub(super) fn a5_dereference(&mut self, target: &Expr, pointer: &Expr) -> Eval<Word> {
        self.machine.apply(Rule::A5);
        let address = self.expression(pointer)?;
        self.aligned(address, target)
    }

    /// 3.3 makes the cast of an lvalue an lvalue, but 3.5 gives it no address.
    #[inline(never)]
    fn cast_address(&mut self, cast: &Expr, operand: &Expr) -> Eval<Word> {
        self.beyond_rules(CastAddress::Stuck, Rule::A2, cast.span, "the address of a cast")?;
        self.reinterpreted_address(cast, operand)
    }

    /// The operand's memory, seen at the type of `view`.
    #[inline(never)]
    fn reinterpreted_address(&mut self, view: &Expr, operand: &Expr) -> Eval<Word> {
        let address = self.address(operand, Purpose::Keep)?;
        self.viewing(operand.ty, view.ty);
        self.aligned(address, view)
    }

    /// v10 and v11 select from a phrase in parentheses, but 3.5 gives it no address. Any other phrase in
    /// parentheses gets here only if it was accepted as an lvalue.
    #[inline(never)]
    fn paren_address(&mut self, inner: &Expr, span: Span, purpose: Purpose) -> Eval<Word> {
        if self.program.types[inner.ty].record().is_some() {
            self.beyond_rules(ParenAddress::Stuck, Rule::A4, span, "the address of a phrase in parentheses")?;
        }
        self.address(inner, purpose)
    }
}
