//! Gives an expression the type that its place requires: what "compatible" means (section 2.1.5).

use bigstep_kernel::{Eval, Span};

use super::offers::Offer;
use super::preference::Cost;
use super::{Checker, reject};
use crate::Rule;
use crate::readings::{Compatibility, DynamicArray, IndexType, UnionLiteral, require};
use crate::syntax::{self, ExprKind as Written};
use crate::tree::{Expr, ExprKind, Place, PlaceKind};
use crate::types::{Member, Qualified, Scalar, Shape, TypeId};

/// An implicit step from one type to a compatible one. None loses a qualifier.
#[derive(Clone, Copy, PartialEq)]
enum Coercion {
    Same,
    Widen(Scalar, Scalar),
    /// Adds qualifiers to what a pointer or a dynamic array refers to.
    Qualify,
    /// From a static array to a dynamic one.
    View,
    /// From a pointer to a static array, to a pointer to a dynamic one.
    PointedView,
}

/// A part of an array or aggregate literal, with its position and type in the whole.
type Part<'a> = (&'a syntax::Expr, usize, TypeId);

/// Whether the type that an expression's place requires is passed on to its parts.
fn takes_required_type(expr: &syntax::Expr) -> bool {
    matches!(expr.kind, Written::Array(_) | Written::Aggregate(_) | Written::Ternary(..))
}

impl Coercion {
    fn cost(self) -> Cost {
        match self {
            Coercion::Same => Cost::FREE,
            Coercion::Widen(..) => Cost { widenings: 1, ..Cost::FREE },
            _ => Cost::COERCION,
        }
    }
}

impl<'a> Checker<'a> {
    /// Most pairs are of provided types, since a number offers all of them.
    #[inline]
    fn coercion(&self, from: Qualified, to: TypeId) -> Option<Coercion> {
        match [from.id, to].map(|ty| Scalar::NUMBERS.get(ty.index())) {
            _ if from.id == to => Some(Coercion::Same),
            [Some(&from), Some(&to)] => from.widens_to(to).then_some(Coercion::Widen(from, to)),
            [None, None] => self.derived_coercion(from, to),
            _ => None,
        }
    }

    fn derived_coercion(&self, from: Qualified, to: TypeId) -> Option<Coercion> {
        let types = self.types();
        let within =
            |from: Qualified, to: Qualified| from.id == to.id && to.qualifiers.includes(from.qualifiers);
        let viewed = |array: Qualified, to: TypeId| match types.shape(to) {
            Shape::Dynamic(element) if within(types.element(array)?, *element) => {
                Some(types.is_dynamic(array.id))
            }
            _ => None,
        };
        match (types.shape(from.id), types.shape(to)) {
            (Shape::Pointer(from), Shape::Pointer(to)) if within(*from, *to) => Some(Coercion::Qualify),
            (Shape::Pointer(from), Shape::Pointer(to)) => {
                Some(if viewed(*from, to.id)? { Coercion::Qualify } else { Coercion::PointedView })
            }
            _ => Some(if viewed(from, to)? { Coercion::Qualify } else { Coercion::View }),
        }
    }

    /// The least cost at which an expression has the type `to`, if it can.
    pub(super) fn fit(&mut self, expr: &'a syntax::Expr, to: TypeId) -> Eval<Option<Cost>> {
        if !takes_required_type(expr) {
            let offers = self.offers(expr)?;
            return Ok(self.cheapest(&offers, to));
        }
        if let Some(&known) = self.memo.fits.get(&(expr.span, to)) {
            return Ok(known);
        }
        let cost = match &expr.kind {
            Written::Ternary(_, then, otherwise) => self.fit_all([(&**then, to), (&**otherwise, to)])?,
            _ => match self.parts(expr, to)? {
                Some(parts) => self.fit_all(parts.into_iter().map(|(part, _, ty)| (part, ty)))?,
                None => None,
            }
            .map(|cost| if self.types().is_dynamic(to) { cost + Cost::COERCION } else { cost }),
        };
        self.memo.fits.insert((expr.span, to), cost);
        Ok(cost)
    }

    fn cheapest(&self, offers: &[Offer], to: TypeId) -> Option<Cost> {
        offers.iter().filter_map(|offer| Some(offer.cost + self.coercion(offer.ty, to)?.cost())).min()
    }

    /// Keeps the types that an expression can have, and adds the cost of that to each.
    pub(super) fn keep_fitting(
        &mut self,
        expr: &'a syntax::Expr,
        types: &mut Vec<(TypeId, Cost)>,
    ) -> Eval<()> {
        let offers = if takes_required_type(expr) { None } else { Some(self.offers(expr)?) };
        let mut kept = 0;
        for index in 0..types.len() {
            let (ty, cost) = types[index];
            let fit =
                if let Some(offers) = &offers { self.cheapest(offers, ty) } else { self.fit(expr, ty)? };
            if let Some(more) = fit {
                types[kept] = (ty, cost + more);
                kept += 1;
            }
        }
        types.truncate(kept);
        Ok(())
    }

    pub(super) fn fit_all(
        &mut self,
        wanted: impl IntoIterator<Item = (&'a syntax::Expr, TypeId)>,
    ) -> Eval<Option<Cost>> {
        let mut total = Cost::FREE;
        for (expr, ty) in wanted {
            let Some(cost) = self.fit(expr, ty)? else { return Ok(None) };
            total = total + cost;
        }
        Ok(Some(total))
    }

    /// The parts of a literal, if it has the form of the type `to`.
    fn parts(&mut self, literal: &'a syntax::Expr, to: TypeId) -> Eval<Option<Vec<Part<'a>>>> {
        let each = |parts: &'a [syntax::Expr], ty: &dyn Fn(usize) -> TypeId| {
            parts.iter().enumerate().map(|(index, part)| (part, index, ty(index))).collect()
        };
        Ok(Some(match (&literal.kind, self.types().shape(to)) {
            (Written::Array(parts), Shape::Array(element, length)) if *length == parts.len() as u64 => {
                each(parts, &|_| *element)
            }
            (Written::Array(parts), Shape::Dynamic(element)) => each(parts, &|_| element.id),
            (Written::Aggregate(parts), Shape::Record(members)) if members.len() == parts.len() => {
                each(parts, &|index| members[index].ty.id)
            }
            (Written::Aggregate(parts), Shape::Union(members)) if parts.len() == 1 => {
                let types: Vec<TypeId> = members.iter().map(|member: &Member| member.ty.id).collect();
                let index = self.union_member(&parts[0], &types)?;
                vec![(&parts[0], index, types[index])]
            }
            _ => return Ok(None),
        }))
    }

    fn union_member(&mut self, value: &'a syntax::Expr, members: &[TypeId]) -> Eval<usize> {
        let mut fitting = Vec::new();
        for (index, &ty) in members.iter().enumerate() {
            fitting.extend(self.fit(value, ty)?.map(|cost| (Cost { literals: 0, ..cost }, index)));
        }
        let best = fitting.into_iter().min().map_or(0, |(_, index)| index);
        Ok(self
            .readings
            .decide(|option: UnionLiteral| if option == UnionLiteral::Fitting { best } else { 0 }))
    }

    /// The expression at the type `to`. If it cannot have that type, it breaks `rule`.
    pub(super) fn expect(&mut self, expr: &'a syntax::Expr, to: TypeId, rule: Rule) -> Eval<Expr> {
        match &expr.kind {
            Written::Ternary(condition, then, otherwise) => {
                self.offers(expr)?;
                let condition = self.expect(condition, TypeId::BOOL, Rule::TernaryOperands)?;
                let (then, otherwise) = (self.expect(then, to, rule)?, self.expect(otherwise, to, rule)?);
                return Ok(Expr::new(
                    ExprKind::Ternary(condition.into(), then.into(), otherwise.into()),
                    to,
                    expr.span,
                ));
            }
            Written::Array(_) | Written::Aggregate(_) => {
                if let Some(parts) = self.parts(expr, to)? {
                    return self.literal(parts, to, rule, expr.span);
                }
            }
            _ => {
                let offers = self.offers(expr)?;
                let coerced = |offer: &Offer| {
                    self.coercion(offer.ty, to).map(|step| ((*offer, step), offer.cost + step.cost()))
                };
                if let Some((offer, step)) = self.choose(offers.iter().filter_map(coerced), expr.span)? {
                    return self.coerce(expr, offer, step, to, rule);
                }
            }
        }
        reject(
            rule,
            expr.span,
            format!("expected `{}`, found {}", self.types().show(to), self.describe(expr)?),
        )
    }

    fn literal(&mut self, parts: Vec<Part<'a>>, to: TypeId, rule: Rule, span: Span) -> Eval<Expr> {
        let ty = match *self.types().shape(to) {
            Shape::Dynamic(element) => self.static_array(element.id, parts.len() as u64, span)?,
            _ => to,
        };
        self.measure(ty, span)?;
        let mut placed = Vec::new();
        for (part, index, part_ty) in parts {
            let member = self.types().layout(ty).offsets.get(index).copied();
            placed.push((
                member.unwrap_or(index as u64 * self.types().stride(ty)),
                self.expect(part, part_ty, rule)?,
            ));
        }
        let whole = Expr::new(ExprKind::Aggregate(placed), ty, span);
        Ok(if ty == to { whole } else { self.bind(Place::holding(whole, ty.into()), to) })
    }

    fn coerce(
        &mut self,
        expr: &'a syntax::Expr,
        offer: Offer,
        step: Coercion,
        to: TypeId,
        rule: Rule,
    ) -> Eval<Expr> {
        let span = expr.span;
        let kind = match step {
            Coercion::Same => return self.value(expr, offer),
            Coercion::View => {
                let array = self.place(expr, offer)?;
                return Ok(self.bind(array, to));
            }
            Coercion::Widen(from, to) => {
                let problem = format_args!("expected `{}`, found `{}`", to.name(), from.name());
                require(self.readings, Compatibility::Widening, rule, span, problem)?;
                ExprKind::Convert(from, to, self.value(expr, offer)?.into())
            }
            Coercion::Qualify => ExprKind::Retype(self.value(expr, offer)?.into()),
            Coercion::PointedView => {
                let array = self.pointee(expr, offer, span)?;
                ExprKind::Retype(self.view_of(array)?.into())
            }
        };
        Ok(Expr::new(kind, to, span))
    }

    /// A static array as a dynamic one. A temporary is given dynamic extent, so that the result can be kept.
    pub(super) fn bind(&self, array: Place, to: TypeId) -> Expr {
        let span = array.span;
        let copies = array.is_temporary() || self.readings.consult::<DynamicArray>() == DynamicArray::Copied;
        let view = Expr::new(ExprKind::View(array.into()), to, span);
        if copies { Expr::new(ExprKind::Duplicate(view.into()), to, span) } else { view }
    }

    /// Either kind of array as a dynamic one with the same elements.
    pub(super) fn view_of(&mut self, array: Place) -> Eval<Expr> {
        let span = array.span;
        match (self.types().is_dynamic(array.ty.id), self.types().element(array.ty)) {
            (false, Some(element)) => {
                let ty = self.program.types.intern(Shape::Dynamic(element));
                Ok(Expr::new(ExprKind::View(array.into()), ty, span))
            }
            _ => Ok(array.read()),
        }
    }

    /// The best meaning of those that `wanted` accepts, which `need` describes.
    pub(super) fn select(
        &mut self,
        expr: &'a syntax::Expr,
        wanted: impl Fn(&Self, &Offer) -> bool,
        rule: Rule,
        need: &str,
    ) -> Eval<Offer> {
        let offers = self.known_offers(expr)?;
        let suitable = offers.iter().filter(|offer| wanted(self, offer)).map(|offer| (*offer, offer.cost));
        match self.choose(suitable, expr.span)? {
            Some(offer) => Ok(offer),
            None => reject(rule, expr.span, format!("expected {need}, found {}", self.describe(expr)?)),
        }
    }

    /// An expression whose place requires no type.
    pub(super) fn freely(&mut self, expr: &'a syntax::Expr) -> Eval<(Expr, Qualified)> {
        let offer = self.select(expr, |_, _| true, Rule::Linkage, "a value")?;
        let value = self.value(expr, offer)?;
        Ok((value, offer.ty))
    }

    /// 2.2.3.2.1: an index or a length is an `nmax`.
    pub(super) fn index(&mut self, expr: &'a syntax::Expr, rule: Rule) -> Eval<Expr> {
        let nmax = self.nmax();
        let may_widen = self.readings.choices().get::<IndexType>() == IndexType::Nmax
            && self.readings.choices().get::<Compatibility>() == Compatibility::Widening;
        if let Some(cost) = self.fit(expr, nmax)?.filter(|cost| may_widen || !cost.widens()) {
            if cost.widens() {
                self.readings.consult::<IndexType>();
            }
            return self.expect(expr, nmax, rule);
        }
        let offer = self.select(expr, |checker, offer| checker.is_fixed(offer.ty.id), rule, "`nmax`")?;
        require(self.readings, IndexType::Any, rule, expr.span, "this does not have the type `nmax`")?;
        self.value(expr, offer)
    }

    /// 2.3.1.3.1: an argument that could have several types takes one that its first guard can have.
    pub(super) fn case_argument(
        &mut self,
        argument: &'a syntax::Expr,
        guard: Option<&'a syntax::Expr>,
    ) -> Eval<(Expr, Scalar)> {
        let mut suitable = Vec::new();
        for offer in self.known_offers(argument)?.iter() {
            let Some(scalar) = self.types().scalar(offer.ty.id) else { continue };
            let misfit = Cost { widenings: u32::MAX, ..Cost::FREE };
            let cost = self.fit_all(guard.map(|guard| (guard, offer.ty.id)))?.unwrap_or(misfit);
            suitable.push(((*offer, scalar), offer.cost + cost));
        }
        let Some((offer, scalar)) = self.choose(suitable.iter().copied(), argument.span)? else {
            let message = format!("expected a number or an enumeration, found {}", self.describe(argument)?);
            return reject(Rule::CaseGuard, argument.span, message);
        };
        Ok((self.value(argument, offer)?, scalar))
    }
}

impl Place {
    pub(super) fn holding(value: Expr, ty: Qualified) -> Place {
        Place { span: value.span, ty, kind: PlaceKind::Temporary(value.into()) }
    }

    pub(super) fn read(self) -> Expr {
        let (ty, span) = (self.ty.id, self.span);
        match self.kind {
            PlaceKind::Temporary(value) => *value,
            _ => Expr::new(ExprKind::Read(self.into()), ty, span),
        }
    }
}
