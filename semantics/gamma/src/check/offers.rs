//! The first pass over an expression: every type that it could have, from the leaves up.

use std::fmt::Display;
use std::rc::Rc;

use bigstep_kernel::{Eval, Reading, Span, Ty};
use rustc_hash::FxHashMap;

use super::preference::Cost;
use super::symbols::{Meaning, Symbol};
use super::{Checker, reject};
use crate::numeral::{self, Form};
use crate::readings::{ArraySum, ExponentLiteral, LiteralType, MixedComparison};
use crate::syntax::{BinaryOp, Expr, ExprKind, Name, UnaryOp};
use crate::types::{Class, Qualified, Scalar, Shape, TypeId};
use crate::{Rule, operators};

/// One meaning of an expression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) ty: Qualified,
    pub(super) cost: Cost,
    pub(super) basis: Basis,
}

/// What the second pass needs, to build the meaning.
#[derive(Clone, Copy, Debug)]
pub(super) enum Basis {
    /// The type says it all.
    Type,
    Symbol(Symbol),
    /// The position of an offer of the first operand.
    Operand(usize),
    /// The type that both operands take.
    Common(TypeId),
    /// The positions of an offer of each of two arrays.
    Arrays(usize, usize),
    /// The positions of an offer of each of two numbers of different types.
    Numbers(usize, usize),
}

/// Each expression is looked at once, by its place in the source.
#[derive(Default)]
pub(super) struct Memo {
    offers: FxHashMap<Span, Rc<[Offer]>>,
    pub(super) fits: FxHashMap<(Span, TypeId), Option<Cost>>,
    /// The offers of a number, by its form.
    numbers: [Option<Rc<[Offer]>>; 3],
}

impl Memo {
    /// Forgets a statement's expressions. The tables keep their room, unless clearing that would take long.
    pub(super) fn clear(&mut self) {
        self.offers.clear();
        self.offers.shrink_to(64);
        self.fits.clear();
        self.fits.shrink_to(64);
    }
}

impl Offer {
    fn plain(ty: impl Into<Qualified>, cost: Cost) -> Offer {
        Offer { ty: ty.into(), cost, basis: Basis::Type }
    }
}

/// The rule that unsuitable operands of `op` break.
pub(super) fn operand_rule(op: BinaryOp, on_floats: bool) -> Rule {
    match op {
        _ if op.is_comparison() || op.is_logical() => Rule::BooleanOperands,
        _ if on_floats => Rule::FloatOperands,
        _ => Rule::FixedOperands,
    }
}

impl<'a> Checker<'a> {
    /// There are none if only a required type can give the expression one, as for an aggregate literal.
    pub(super) fn offers(&mut self, expr: &'a Expr) -> Eval<Rc<[Offer]>> {
        if let Some(known) = self.memo.offers.get(&expr.span) {
            return Ok(Rc::clone(known));
        }
        let offers = self.nested(expr.span, |checker| checker.list_offers(expr))?;
        self.memo.offers.insert(expr.span, Rc::clone(&offers));
        Ok(offers)
    }

    pub(super) fn known_offers(&mut self, expr: &'a Expr) -> Eval<Rc<[Offer]>> {
        let offers = self.offers(expr)?;
        if offers.is_empty() {
            let message = "this has no type of its own; give it one with `:: T`";
            return reject(Rule::LiteralType, expr.span, message);
        }
        Ok(offers)
    }

    fn list_offers(&mut self, expr: &'a Expr) -> Eval<Rc<[Offer]>> {
        let span = expr.span;
        let only = |ty: Qualified| Ok([Offer::plain(ty, Cost::FREE)].into());
        match &expr.kind {
            ExprKind::Name(name) => self.name_offers(name, span),
            ExprKind::Number(text) => Ok(self.shared_number_offers(numeral::form(text))),
            ExprKind::Text(text) => only(self.string(text, span)?.ty.into()),
            ExprKind::Array(elements) => self.array_offers(elements, span).map(Rc::from),
            ExprKind::Aggregate(_) => Ok([].into()),
            ExprKind::Size(_) | ExprKind::Alignment(_) => only(self.nmax().into()),
            ExprKind::Convert(_, ty) => only(self.ty(ty)?),
            ExprKind::Unary(op, operand) => self.unary_offers(*op, operand),
            ExprKind::Dereference(pointer) => {
                self.derive(pointer, Rule::PointerOperand, "`@` needs a pointer", |c, ty| {
                    c.types().pointee(ty.id)
                })
            }
            ExprKind::Localize(operand) => self.address_offers(operand),
            ExprKind::Length(array) => {
                self.derive(array, Rule::ArrayOperand, "`#` needs an array", |checker, ty| {
                    checker.types().element(ty).map(|_| checker.nmax().into())
                })
            }
            ExprKind::Index(array, _) => {
                self.derive(array, Rule::ArrayOperand, "`[]` needs an array", |c, ty| c.types().element(ty))
            }
            ExprKind::Member(whole, name) => self.member_offers(whole, name, false),
            ExprKind::PointedMember(pointer, name) => self.member_offers(pointer, name, true),
            ExprKind::Call(callee, arguments) => self.function_offers(callee, arguments, span).map(Rc::from),
            ExprKind::Binary(op, left, right) => self.binary_offers(*op, left, right, span).map(Rc::from),
            ExprKind::Ternary(_, then, otherwise) => {
                let types = self.common_types(&[then, otherwise], Rule::TernaryOperands, span)?;
                Ok(types.into_iter().map(|(ty, cost)| Offer::plain(ty, cost)).collect())
            }
        }
    }

    pub(super) fn name_offers(&mut self, name: &'a str, span: Span) -> Eval<Rc<[Offer]>> {
        let candidates = self.candidates(name, span)?;
        let innermost = candidates.iter().map(|symbol| symbol.depth.0).max().unwrap_or(0);
        let offer = |symbol: Symbol| {
            let cost = Cost { distance: (innermost - symbol.depth.0) as u32, ..Cost::FREE };
            Offer { ty: symbol.ty, cost, basis: Basis::Symbol(symbol) }
        };
        Ok(candidates.into_iter().map(offer).collect())
    }

    fn shared_number_offers(&mut self, form: Form) -> Rc<[Offer]> {
        let known =
            self.memo.numbers[form as usize].take().unwrap_or_else(|| self.number_offers(form).into());
        Rc::clone(self.memo.numbers[form as usize].insert(known))
    }

    /// A number prefers the usual type of its form, and then the other types of that kind.
    fn number_offers(&self, form: Form) -> Vec<Offer> {
        let choices = self.readings.choices();
        let widest = operators::widest(choices);
        let usual = match choices.get() {
            LiteralType::Z4 => Scalar::Z4,
            LiteralType::Zmax => Scalar::Relative(widest),
            LiteralType::Nmax => Scalar::Natural(widest),
        };
        let may_be_fixed = form == Form::Whole
            || form == Form::Scaled && self.readings.consult::<ExponentLiteral>() == ExponentLiteral::Either;
        let offer = |scalar: Scalar| {
            let is_usual = scalar == usual || scalar == Scalar::Float(Ty::F64);
            let kind = match (form, scalar.is_float()) {
                (Form::Whole, true) => 2,
                (Form::Scaled, false) => 4,
                _ => 0,
            };
            Offer::plain(
                TypeId::provided(scalar),
                Cost { literals: kind + u32::from(!is_usual), ..Cost::FREE },
            )
        };
        let suits =
            |scalar: &Scalar| scalar.is_float() || may_be_fixed && scalar.ty().bits() <= widest.bits();
        Scalar::NUMBERS.into_iter().filter(suits).map(offer).collect()
    }

    fn array_offers(&mut self, elements: &'a [Expr], span: Span) -> Eval<Vec<Offer>> {
        let mut offers = Vec::new();
        for (element, cost) in
            self.common_types(&elements.iter().collect::<Vec<_>>(), Rule::LiteralType, span)?
        {
            if !self.types().is_dynamic(element) {
                offers.push(Offer::plain(self.static_array(element, elements.len() as u64, span)?, cost));
            }
        }
        Ok(offers)
    }

    fn unary_offers(&mut self, op: UnaryOp, operand: &'a Expr) -> Eval<Rc<[Offer]>> {
        let offers = self.offers(operand)?;
        let (rule, need) = match op {
            UnaryOp::Not => (Rule::BooleanOperands, "`!` needs a Boolean"),
            _ if self.is_only_float(&offers) => (Rule::FloatOperands, "`~` needs a fixed-point number"),
            _ => (Rule::FixedOperands, "this operator needs a number"),
        };
        self.derive(operand, rule, need, |checker, ty| {
            checker.types().scalar(ty.id).is_some_and(|scalar| op.accepts(scalar)).then(|| ty.id.into())
        })
    }

    /// 2.2.3.2.3. A subprogram cannot be assigned to, yet its address is a plain pointer to its signature.
    fn address_offers(&mut self, operand: &'a Expr) -> Eval<Rc<[Offer]>> {
        let offers = self.known_offers(operand)?;
        let address = |(index, offer): (usize, &Offer)| {
            let is_subprogram = match offer.basis {
                Basis::Symbol(Symbol { meaning: Meaning::Library(_), .. }) => true,
                Basis::Symbol(Symbol { meaning: Meaning::Datum(datum), .. }) => self.facts(datum).is_code,
                _ => false,
            };
            let target = if is_subprogram { offer.ty.id.into() } else { offer.ty };
            let ty = self.program.types.pointer(target).into();
            Offer { ty, cost: offer.cost, basis: Basis::Operand(index) }
        };
        Ok(offers.iter().enumerate().map(address).collect())
    }

    fn member_offers(&mut self, operand: &'a Expr, name: &Name, pointed: bool) -> Eval<Rc<[Offer]>> {
        let (symbol, article) = if pointed { ("@", "a pointer to an") } else { (".", "an") };
        let need = format_args!("`{symbol}{0}` needs {article} aggregate with a member `{0}`", name.text);
        self.derive(operand, Rule::MemberOperand, need, |checker, ty| {
            let whole = if pointed { checker.types().pointee(ty.id)? } else { ty };
            checker.types().member(whole, &name.text).map(|(_, member)| member)
        })
    }

    /// An offer for each of the operand's for which `result` has a type.
    fn derive(
        &mut self,
        operand: &'a Expr,
        rule: Rule,
        need: impl Display,
        result: impl Fn(&mut Self, Qualified) -> Option<Qualified>,
    ) -> Eval<Rc<[Offer]>> {
        let offers = self.known_offers(operand)?;
        let derive = |(index, offer): (usize, &Offer)| {
            Some(Offer { ty: result(self, offer.ty)?, cost: offer.cost, basis: Basis::Operand(index) })
        };
        let mut derived = Vec::with_capacity(offers.len());
        derived.extend(offers.iter().enumerate().filter_map(derive));
        if derived.is_empty() {
            return reject(rule, operand.span, format!("{need}, not {}", self.describe(operand)?));
        }
        Ok(derived.into())
    }

    fn binary_offers(
        &mut self,
        op: BinaryOp,
        left: &'a Expr,
        right: &'a Expr,
        span: Span,
    ) -> Eval<Vec<Offer>> {
        let (lefts, rights) = (self.known_offers(left)?, self.known_offers(right)?);
        let shared = self.shared_types(&[left, right])?;
        let mut offers = Vec::with_capacity(shared.len());
        for (ty, cost) in shared {
            let accepts = match self.types().class(ty) {
                Class::Scalar(scalar) => op.accepts(scalar),
                Class::Code => op.is_equality(),
                _ => op.is_comparison() && self.types().pointee(ty).is_some(),
            };
            let result = if op.is_comparison() { TypeId::BOOL } else { ty };
            offers.extend(accepts.then_some(Offer { ty: result.into(), cost, basis: Basis::Common(ty) }));
        }
        match op {
            BinaryOp::Add => offers.extend(self.sum_offers(&lefts, &rights)),
            _ if op.is_equality() => offers.extend(self.array_equality_offers(&lefts, &rights)),
            _ => {}
        }
        if op.is_comparison()
            && offers.iter().all(|offer| self.needs_refused_widening(offer, &lefts, &rights))
        {
            offers = self.unlike_number_offers(&lefts, &rights, offers);
        }
        if !offers.is_empty() {
            return Ok(offers);
        }
        let rule = match op {
            BinaryOp::Add if lefts.iter().all(|offer| self.types().element(offer.ty).is_some()) => {
                Rule::ArrayOperand
            }
            _ => operand_rule(op, self.is_only_float(&lefts) || self.is_only_float(&rights)),
        };
        let (left, right) = (self.describe(left)?, self.describe(right)?);
        let are_fixed = [lefts, rights].iter().all(|all| all.iter().any(|offer| self.is_fixed(offer.ty.id)));
        let hint = match op.is_comparison() && are_fixed {
            true => format!(" (the reading {} allows it)", MixedComparison::Value.setting()),
            false => String::new(),
        };
        reject(rule, span, format!("`{}` does not apply to {left} and {right}{hint}", op.symbol()))
    }

    /// 2.2.3.2.1: an array plus an index is a pointer, or a dynamic array.
    fn sum_offers(&mut self, arrays: &[Offer], indices: &[Offer]) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (position, array) in arrays.iter().enumerate() {
            let Some(element) = self.types().element(array.ty) else { continue };
            if !indices.iter().any(|index| self.is_fixed(index.ty.id)) {
                break;
            }
            let types = &mut self.program.types;
            for (ty, kind) in [
                (types.pointer(element), ArraySum::Pointer),
                (types.intern(Shape::Dynamic(element)), ArraySum::Tail),
            ] {
                let sums = u32::from(kind != self.readings.choices().get());
                offers.push(Offer {
                    ty: ty.into(),
                    cost: array.cost + Cost { sums, ..Cost::FREE },
                    basis: Basis::Operand(position),
                });
            }
        }
        offers
    }

    /// The types that some operand offers and all of them fit. Those that need extra widening are left out.
    fn shared_types(&mut self, operands: &[&'a Expr]) -> Eval<Vec<(TypeId, Cost)>> {
        let mut shared: Vec<(TypeId, Cost)> = Vec::with_capacity(2 * Scalar::NUMBERS.len());
        for operand in operands {
            shared.extend(self.offers(operand)?.iter().map(|offer| (offer.ty.id, Cost::FREE)));
        }
        shared.sort_unstable_by_key(|(ty, _)| *ty);
        shared.dedup_by_key(|(ty, _)| *ty);
        for operand in operands {
            self.keep_fitting(operand, &mut shared)?;
        }
        let fewest = shared.iter().map(|(_, cost)| cost.widenings).min();
        shared.retain(|(_, cost)| Some(cost.widenings) == fewest);
        Ok(shared)
    }

    /// As `shared_types`. Operands that share none may still fit a required type, unless one is a scalar.
    fn common_types(&mut self, operands: &[&'a Expr], rule: Rule, span: Span) -> Eval<Vec<(TypeId, Cost)>> {
        let shared = self.shared_types(operands)?;
        for operand in operands.iter().filter(|_| shared.is_empty()) {
            let offers = self.offers(operand)?;
            if !offers.is_empty() && offers.iter().all(|offer| self.types().scalar(offer.ty.id).is_some()) {
                return reject(
                    rule,
                    span,
                    format!("these have no type in common: one is {}", self.describe(operand)?),
                );
            }
        }
        Ok(shared)
    }

    pub(super) fn is_fixed(&self, ty: TypeId) -> bool {
        self.types().scalar(ty).is_some_and(Scalar::is_fixed)
    }

    pub(super) fn is_only_float(&self, offers: &[Offer]) -> bool {
        offers.iter().all(|offer| self.types().scalar(offer.ty.id).is_some_and(Scalar::is_float))
    }

    /// What an expression is, for a message.
    pub(super) fn describe(&mut self, expr: &'a Expr) -> Eval<String> {
        let offers = self.offers(expr)?;
        let mut types: Vec<String> =
            offers.iter().take(5).map(|offer| format!("`{}`", self.types().show(offer.ty))).collect();
        types.dedup();
        let is_open = offers.iter().any(|offer| offer.cost.literals > 0) && types.len() > 1;
        Ok(match &expr.kind {
            ExprKind::Aggregate(parts) => format!("an aggregate literal of {} parts", parts.len()),
            ExprKind::Array(parts) if types.len() != 1 => {
                format!("an array literal of {} elements", parts.len())
            }
            _ if types.is_empty() => "a choice between unlike values".to_owned(),
            _ if is_open && self.is_only_float(&offers) => "a floating-point number".to_owned(),
            _ if is_open && self.is_fixed(offers[0].ty.id) => "a number".to_owned(),
            _ => types.join(" or ") + if offers.len() > 5 && types.len() > 1 { " or more" } else { "" },
        })
    }
}
