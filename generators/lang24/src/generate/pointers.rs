//! Expressions of pointer types, and comparisons and differences of pointers.

use bigstep_gen::{Comparison, Context, IntOp, Range, choose};
use bigstep_lang24::readings::{FromVoidPointer, NilType, Sizes, ToVoidPointer};
use bigstep_lang24::syntax::{Expr, ExprKind};

use super::conditions::orders;
use super::known::{Known, Num, Pointer, Targets, Valued};
use super::tree::address_of;
use super::types::Ty;
use super::values::Order;
use super::{Builder, Row};
use crate::features::Feature;

/// A pointer to one of some objects of a type.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    target: &'a Ty,
    among: &'a Targets,
    order: Order,
}

fn is_deep(_: &Builder, wanted: Wanted<'_>) -> bool {
    wanted.order.depth > 0
}

impl<'a> Wanted<'a> {
    const POINTERS: &'a [Row<Builder, Wanted<'a>, Pointer>] = table! {
        8, [] => Builder::address;
        8, [] => |builder, it: Wanted<'_>| builder.fetch(&it.target.pointer(), it.order)?.pointer().filter(|p| p.fact.within(it.among));
        2, [] if |_, it| it.among.nil => |builder, it: Wanted<'_>| builder.nil(&it.target.pointer());
        2, [PointerCast] if is_deep => |builder, it| builder.pointer_through(&Ty::Void.pointer(), it);
        1, [PointerToInt, IntToPointer] if is_deep => |builder, it| builder.pointer_through(&Ty::Int, it);
        6, [PointerToInt, IntToPointer] if is_deep => Builder::displaced;
        3, [Function, Parameter] if |builder, it| is_deep(builder, it) && it.order.calls => |builder, it: Wanted<'_>| {
            builder.call(&it.target.pointer(), Known::Pointer(*it.among), it.order)?.pointer()
        };
    };
}

impl Builder {
    pub(super) fn pointer(&mut self, target: &Ty, among: Targets, order: Order) -> Option<Pointer> {
        // Where no plain pointer can be had, trying every roundabout way to one would take exponential time.
        let wanted = Wanted { target, among: &among, order: Order::LEAF };
        let plain = choose(self, Wanted::POINTERS, wanted)?;
        if order.depth == 0 || self.dice.chance(40) {
            return Some(plain);
        }
        choose(self, Wanted::POINTERS, Wanted { order, ..wanted }).or(Some(plain))
    }

    fn address(&mut self, wanted: Wanted<'_>) -> Option<Pointer> {
        let place = self.place_among(wanted.target, wanted.among, wanted.order)?;
        let place = self.disguised(place);
        Some(Valued::new(address_of(place.expr), place.objects))
    }

    fn nil(&mut self, ty: &Ty) -> Option<Pointer> {
        let nil: Expr = ExprKind::Nil.into();
        let fits = self.config.has(NilType::AnyPointer) && !self.tries(Feature::PointerCast, 30);
        Some(Valued::new(if fits { nil } else { self.cast(&Ty::Void.pointer(), ty, nil)? }, Targets::nil()))
    }

    /// Whether pointers to these objects can change type without the program's resting on an open layout.
    fn may_convert(&self, target: &Ty, objects: &Targets) -> Option<()> {
        let is_narrow = |&id| self.object(self.root(id)).ty.is_narrow();
        let rests = target.is_narrow() || objects.objects().iter().any(is_narrow);
        (!rests || self.config.settles::<Sizes>()).then_some(())
    }

    /// A pointer that is cast to another type and back.
    fn pointer_through(&mut self, other: &Ty, wanted: Wanted<'_>) -> Option<Pointer> {
        let pointer = self.pointer(wanted.target, *wanted.among, wanted.order.below())?;
        self.may_convert(wanted.target, &pointer.fact)?;
        let ty = wanted.target.pointer();
        let there = self.cast(&ty, other, pointer.expr)?;
        Some(Valued::new(self.cast(other, &ty, there)?, pointer.fact))
    }

    /// A `^void` value, to be stored in a pointer of another type.
    pub(super) fn typed_pointer(&mut self, ty: &Ty, untyped: Expr) -> Option<Expr> {
        let implicit = self.config.has(FromVoidPointer::Implicit) && !self.tries(Feature::PointerCast, 60);
        if implicit { Some(untyped) } else { self.cast(&Ty::Void.pointer(), ty, untyped) }
    }

    /// A pointer, to be passed as a `^void`.
    pub(super) fn untyped_pointer(&mut self, typed: Expr) -> Option<Expr> {
        let implicit = self.config.has(ToVoidPointer::Implicit) && !self.tries(Feature::PointerCast, 60);
        if implicit { Some(typed) } else { self.cast(&Ty::Void.pointer(), &Ty::Void.pointer(), typed) }
    }

    /// A pointer to an element of an array, moved to another by arithmetic on its address.
    fn displaced(&mut self, wanted: Wanted<'_>) -> Option<Pointer> {
        let order = self.operand(wanted.order);
        let any = *self.dice.pick(wanted.among.objects())?;
        let elements = self.array_of(any)?.0.to_vec();
        self.may_convert(wanted.target, &Targets::one(any))?;
        let base = self.pointer(wanted.target, Targets::default().with(elements.iter().copied())?, order)?;
        let from = self.positions(&base.fact)?;
        let room = Range::new(-from.min(), elements.len() as i128 - 1 - from.max());
        let op = if self.dice.flip() { IntOp::Add } else { IntOp::Sub };
        let signed = |range: Range| if op == IntOp::Add { range } else { range.negated() };
        let count = self.value(&Ty::Int, Known::Number(signed(room)), order.at_most(1))?.number()?;
        let to = self.policy.apply(IntOp::Add, from, signed(count.fact))?;
        let reached = elements[to.min().as_usize()..=to.max().as_usize()].iter().copied();
        let fact = Targets::default().with(reached).filter(|fact| fact.within(wanted.among))?;

        let (ty, size) = (wanted.target.pointer(), self.size_of(wanted.target)?);
        let start = self.cast(&ty, &Ty::Int, base.expr)?;
        let offset = self.arithmetic(IntOp::Mul, count.expr, size.expr);
        let address = self.arithmetic(op, start, offset);
        Some(Valued::new(self.cast(&Ty::Int, &ty, address)?, fact))
    }

    /// Where some elements lie in their array's window.
    fn positions(&self, elements: &Targets) -> Option<Range> {
        let positions = elements.objects().iter().filter_map(|&id| self.array_of(id));
        positions.map(|(_, position)| Range::exactly(position as u64)).reduce(Range::join)
    }

    /// Two pointers into one array, the type of its elements, and how many the first lies after the second.
    fn neighbours(&mut self, order: Order) -> Option<(Ty, [Pointer; 2], Range)> {
        let array = self.some_variable(|_, variable| matches!(variable.ty, Ty::Array(..)))?.objects.only()?;
        let elements = Targets::default().with(self.object(array).parts.iter().copied())?;
        let target = self.object(elements.objects()[0]).ty.clone();
        let order = self.operand(order);
        let pair = [self.pointer(&target, elements, order)?, self.pointer(&target, elements, order)?];
        let apart =
            self.policy.apply(IntOp::Sub, self.positions(&pair[0].fact)?, self.positions(&pair[1].fact)?)?;
        Some((target, pair, apart))
    }

    pub(super) fn order_pointers(&mut self, order: Order) -> Option<Num> {
        let (target, [left, right], apart) = self.neighbours(order)?;
        let how = self.some_comparison(orders)?;
        let result = Range::truth(apart.compare(how, Range::exactly(0)));
        Some(Valued::new(self.comparison(&target.pointer(), how, left.expr, right.expr)?, result))
    }

    /// The number of bytes between two elements.
    pub(super) fn distance(&mut self, order: Order) -> Option<Num> {
        let (target, [left, right], apart) = self.neighbours(order)?;
        self.may_convert(&target, &left.fact)?;
        let most = 8 * target.words() as u64;
        let size = Range::new(if target.is_narrow() { 1 } else { most }, most);
        let ty = target.pointer();
        let (left, right) = (self.cast(&ty, &Ty::Int, left.expr)?, self.cast(&ty, &Ty::Int, right.expr)?);
        Some(Valued::new(
            self.arithmetic(IntOp::Sub, left, right),
            self.policy.apply(IntOp::Mul, apart, size)?,
        ))
    }

    pub(super) fn compare_pointers(&mut self, order: Order) -> Option<Num> {
        let target = self.pointee_type()?;
        let among = self.invariant(&target.pointer()).targets()?;
        let order = self.operand(order);
        let left = self.pointer(&target, among, order)?;
        self.test_pointer(&target, left, among, order)
    }

    /// Compares a pointer with one of `among`.
    pub(super) fn test_pointer(
        &mut self,
        target: &Ty,
        left: Pointer,
        among: Targets,
        order: Order,
    ) -> Option<Num> {
        let right = self.pointer(target, among, order)?;
        let how = self.some_comparison(|how| !orders(how))?;
        // Two objects may be one, through a union, so only sameness is sure.
        let same = left.fact.only().is_some() && left.fact.only() == right.fact.only();
        let result = Range::truth(same.then_some(how == Comparison::Eq));
        Some(Valued::new(self.comparison(&target.pointer(), how, left.expr, right.expr)?, result))
    }
}
