//! Values of any type: aggregates, addresses, dynamic arrays and subprograms.

use std::rc::Rc;

use bigstep_gamma::syntax::{self, BinaryOp, Expr, ExprKind};
use bigstep_gen::Context;

use super::Builder;
use super::places::Use;
use super::types::{Aggregate, Type};
use crate::features::Feature;

impl Builder {
    /// A value that keeps the type's invariants, and points only into the first `limit` variables.
    pub(super) fn value(&mut self, ty: &Type, limit: usize, depth: usize) -> Option<Expr> {
        if let Type::Scalar(scalar, invariant) = ty {
            return Some(self.scalar_within(*scalar, *invariant, depth)?.0);
        }
        if depth > 0 && !matches!(ty, Type::Out(_)) && self.tries(Feature::Ternary, 15) {
            let (condition, _) = self.condition(depth)?;
            let (then, otherwise) = (self.value(ty, limit, 0)?, self.value(ty, limit, 0)?);
            return Some(ExprKind::Ternary(condition.into(), then.into(), otherwise.into()).into());
        }
        let copy =
            |builder: &mut Builder| Some(builder.place(Use::Read, &|other| other == ty, limit, depth)?.expr);
        let copied = if self.dice.chance(35) { copy(self) } else { None };
        copied.or_else(|| self.new_value(ty, limit, depth)).or_else(|| copy(self))
    }

    fn new_value(&mut self, ty: &Type, limit: usize, depth: usize) -> Option<Expr> {
        let part_depth = depth.saturating_sub(1).min(1);
        let unconverted = match ty {
            Type::Scalar(..) => return self.value(ty, limit, depth),
            Type::Code(family) => return self.dice.pick(&family.names).map(Expr::name),
            Type::Out(target) => return self.address(target, limit, depth),
            Type::Pointer(target) => match self.element_address(target, limit, depth) {
                Some(address) => address,
                None => return self.address(target, limit, depth),
            },
            Type::Array(element, length) => ExprKind::Array(
                (0..*length).map(|_| self.value(element, limit, part_depth)).collect::<Option<_>>()?,
            )
            .into(),
            Type::Aggregate(aggregate) => self.aggregate(aggregate, limit, part_depth)?,
            Type::View(element, least) => self.view(element, *least, limit, depth)?,
        };
        Some(unconverted.convert(self.spell(ty)))
    }

    fn aggregate(&mut self, aggregate: &Aggregate, limit: usize, depth: usize) -> Option<Expr> {
        let count = if aggregate.is_union { 1 } else { aggregate.members.len() };
        let parts = aggregate.members[..count].iter().map(|member| {
            let part = self.value(&member.ty, limit, depth)?;
            Some(match member.ty.scalar() {
                Some(scalar) if aggregate.is_union => self.typed(scalar, part),
                _ => part,
            })
        });
        Some(ExprKind::Aggregate(parts.collect::<Option<_>>()?).into())
    }

    fn address(&mut self, target: &Type, limit: usize, depth: usize) -> Option<Expr> {
        Some(
            ExprKind::Localize(self.place(Use::Address, &|ty| ty == target, limit, depth)?.expr.into())
                .into(),
        )
    }

    /// Now and then `a + i`, or the same worked out as a number.
    fn element_address(&mut self, target: &Rc<Type>, limit: usize, depth: usize) -> Option<Expr> {
        let array = self.place(
            Use::Address,
            &|ty| ty.elements().is_some_and(|(element, _)| element == target),
            limit,
            0,
        )?;
        let length = array.ty.elements()?.1;
        if self.tries(Feature::ArraySum, 50) {
            return Some(array.expr.binary(BinaryOp::Add, self.index(length, depth)));
        }
        let scalar = target
            .scalar()
            .filter(|scalar| scalar.is_number() && self.tries(Feature::AddressConversion, 50))?;
        let offset = self.dice.below(length) * scalar.ty().bytes() as usize;
        let first: Expr = ExprKind::Index(array.expr.into(), self.count(0).into()).into();
        let first: Expr = ExprKind::Localize(first.into()).into();
        Some(first.convert(syntax::Type::named("n8")).binary(BinaryOp::Add, self.count(offset)))
    }

    fn view(&mut self, element: &Rc<Type>, least: usize, limit: usize, depth: usize) -> Option<Expr> {
        let suits =
            |ty: &Type| ty.elements().is_some_and(|(other, length)| other == element && length >= least);
        let array = self.place(Use::Address, &suits, limit, depth)?;
        let spare = array.ty.elements()?.1 - least;
        Some(if self.tries(Feature::ArraySum, 50) {
            array.expr.binary(BinaryOp::Add, self.index(spare + 1, depth))
        } else {
            array.expr
        })
    }
}
