//! Addresses: rules A1 to A5.

use bigstep_kernel::memory::Word;
use bigstep_kernel::{Eval, Span, Stop};

use super::{Evaluator, Purpose, storage};
use crate::Rule;
use crate::readings::{CastAddress, IndexRange, ParenAddress};
use crate::tree::{Expr, ExprKind, VariableId};
use crate::types::Type;

impl Evaluator<'_, '_> {
    /// Most lvalues are names, which are not worth a call.
    #[inline(always)]
    pub(super) fn address(&mut self, expr: &Expr, purpose: Purpose) -> Eval<Word> {
        if let ExprKind::Variable(id) = expr.kind {
            Ok(self.a2_name(id))
        } else {
            self.address_by_any_rule(expr, purpose)
        }
    }

    #[inline(never)]
    fn address_by_any_rule(&mut self, expr: &Expr, purpose: Purpose) -> Eval<Word> {
        match &expr.kind {
            ExprKind::String(index) => Ok(self.a1_string(*index)),
            ExprKind::Variable(id) => Ok(self.a2_name(*id)),
            ExprKind::Index(array, index) => self.a3_element(expr, array, index, purpose),
            ExprKind::Component(record, position) => self.a4_component(record, *position, purpose),
            ExprKind::Deref(pointer) => self.a5_dereference(expr, pointer),
            ExprKind::Cast(operand) => self.cast_address(expr, operand),
            ExprKind::Coerce(operand) => self.reinterpreted_address(expr, operand),
            ExprKind::Paren(inner) => self.paren_address(inner, expr.span, purpose),
            _ => Err(Stop::stuck(Rule::Lvalue, expr.span, "no rule gives this phrase an address")),
        }
    }

    /// A1: a string has an address of its own.
    fn a1_string(&mut self, index: usize) -> Word {
        self.machine.apply(Rule::A1);
        self.strings[index]
    }

    /// A2: a name has the address of its variable.
    #[inline(always)]
    pub(super) fn a2_name(&mut self, id: VariableId) -> Word {
        self.machine.apply(Rule::A2);
        self.addresses[id.0]
    }

    /// A3: the array's address, plus the index times the size of an element.
    #[inline]
    fn a3_element(&mut self, element: &Expr, array: &Expr, index: &Expr, purpose: Purpose) -> Eval<Word> {
        self.machine.apply(Rule::A3);
        let base = self.address(array, purpose.for_whole())?;
        let position = storage::number(self.expression(index)?, Rule::A3, index.span)?;
        if let Type::Array(length, _) = self.program.types[array.ty]
            && position >= length
        {
            self.out_of_range(base, position as i64, length, index.span)?;
        }
        self.selecting(base, array.ty);
        Ok(base.offset(position.wrapping_mul(self.size(element.ty, element.span)?)))
    }

    #[cold]
    fn out_of_range(&self, array: Word, index: i64, length: u64, span: Span) -> Eval<()> {
        if self.machine.readings.consult::<IndexRange>() == IndexRange::Undefined {
            let message = format!("the index {index} is outside an array of {length} elements");
            return Err(Stop::undefined(Rule::A3, span, message));
        }
        self.straying(array);
        Ok(())
    }

    /// A4: the address of the struct or union, plus the component's offset.
    #[inline]
    fn a4_component(&mut self, record: &Expr, position: usize, purpose: Purpose) -> Eval<Word> {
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
    #[inline]
    fn a5_dereference(&mut self, target: &Expr, pointer: &Expr) -> Eval<Word> {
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
