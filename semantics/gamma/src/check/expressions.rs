//! The second pass over an expression: builds the meaning that was chosen, from the root down.

use bigstep_kernel::{Eval, Span, Ty, Value};

use super::offers::{Basis, Offer, operand_rule};
use super::symbols::Meaning;
use super::{Checker, reject};
use crate::readings::{
    Byte, IncompleteDereference, MixedArrays, ResultMeaning, SignatureEquality, Strings, Widest, require,
};
use crate::syntax::{self, BinaryOp, ExprKind as Written, Name};
use crate::tree::{Expr, ExprKind, Place, PlaceKind};
use crate::types::{Class, Layout, Qualified, Scalar, TypeId};
use crate::{Rule, numeral, operators};

pub(super) enum Phrase {
    Place(Place),
    Value(Expr),
}

impl<'a> Checker<'a> {
    pub(super) fn value(&mut self, expr: &'a syntax::Expr, offer: Offer) -> Eval<Expr> {
        match self.phrase(expr, offer)? {
            Phrase::Value(value) => Ok(value),
            Phrase::Place(place) => self.check_readable(&place).map(|()| place.read()),
        }
    }

    pub(super) fn place(&mut self, expr: &'a syntax::Expr, offer: Offer) -> Eval<Place> {
        Ok(match self.phrase(expr, offer)? {
            Phrase::Place(place) => place,
            Phrase::Value(value) => Place::holding(value, offer.ty),
        })
    }

    /// 2.3.1.1.1. A dynamic array's qualifiers are its elements', and reading it reads none of those.
    pub(super) fn check_readable(&self, place: &Place) -> Eval<()> {
        if self.types().qualifiers_within(place.ty).result && !self.types().is_dynamic(place.ty.id) {
            let problem = "this is qualified as a result, so it cannot be read";
            require(self.readings, ResultMeaning::Readable, Rule::Readable, place.span, problem)?;
        }
        Ok(())
    }

    /// The offer of the first operand that `offer` was derived from.
    pub(super) fn underlying(&mut self, operand: &'a syntax::Expr, offer: Offer) -> Eval<Offer> {
        Ok(if let Basis::Operand(index) = offer.basis { self.offers(operand)?[index] } else { offer })
    }

    pub(super) fn phrase(&mut self, expr: &'a syntax::Expr, offer: Offer) -> Eval<Phrase> {
        let (ty, span) = (offer.ty, expr.span);
        let scalar = self.types().scalar(ty.id).unwrap_or(Scalar::Bool);
        let kind = match &expr.kind {
            Written::Name(name) => return self.identifier(name, offer, span),
            Written::Dereference(_)
            | Written::Index(..)
            | Written::Member(..)
            | Written::PointedMember(..) => {
                return self.access(expr, offer).map(Phrase::Place);
            }
            Written::Array(_) | Written::Aggregate(_) => {
                return self.expect(expr, ty.id, Rule::LiteralType).map(Phrase::Value);
            }
            Written::Ternary(..) => {
                return self.expect(expr, ty.id, Rule::TernaryOperands).map(Phrase::Value);
            }
            Written::Text(text) => return self.string(text, span).map(Phrase::Value),
            Written::Convert(operand, _) => self.conversion(operand, ty.id, span)?,
            Written::Number(text) => ExprKind::Constant(number(text, scalar, span)?),
            Written::Size(of) => self.property(of, |layout| layout.size)?,
            Written::Alignment(of) => self.property(of, |layout| layout.alignment)?,
            Written::Unary(op, operand) => {
                let offer = self.underlying(operand, offer)?;
                ExprKind::Unary(*op, scalar, self.value(operand, offer)?.into())
            }
            Written::Localize(operand) => self.localization(operand, offer)?,
            Written::Length(array) => {
                self.readings.consult::<Widest>();
                let offer = self.underlying(array, offer)?;
                ExprKind::Length(self.view(array, offer)?.into())
            }
            Written::Binary(op, left, right) => self.binary(*op, (left, right), offer, span)?,
            Written::Call(callee, arguments) => {
                let offer = self.underlying(callee, offer)?;
                ExprKind::Call(self.call(callee, offer, arguments, span)?.into())
            }
        };
        Ok(Phrase::Value(Expr::new(kind, ty.id, span)))
    }

    pub(super) fn identifier(&mut self, name: &str, offer: Offer, span: Span) -> Eval<Phrase> {
        let phrase = self.linked(name, offer, span)?;
        if let Phrase::Place(Place { kind: PlaceKind::Datum(reference), .. }) = &phrase {
            self.program.data[reference.datum.0].mentioned = true;
        }
        Ok(phrase)
    }

    /// 2.1.5: what an identifier refers to.
    pub(super) fn linked(&mut self, name: &str, offer: Offer, span: Span) -> Eval<Phrase> {
        let Basis::Symbol(symbol) = offer.basis else { unreachable!("an identifier offers only symbols") };
        self.check_order(name, symbol.depth, symbol.at, Rule::Linkage, span)?;
        let datum = match symbol.meaning {
            Meaning::Enumerator(value) => {
                return Ok(Phrase::Value(Expr::new(ExprKind::Constant(value), symbol.ty.id, span)));
            }
            Meaning::Library(library) => self.library(library, name, symbol.ty.id),
            Meaning::Datum(datum) => datum,
        };
        Ok(Phrase::Place(Place { kind: PlaceKind::Datum(self.link(datum, span)), ty: symbol.ty, span }))
    }

    /// `@p`, `a[e]`, `e.i` or `p@i`.
    fn access(&mut self, expr: &'a syntax::Expr, offer: Offer) -> Eval<Place> {
        let (Written::Dereference(operand)
        | Written::Index(operand, _)
        | Written::Member(operand, _)
        | Written::PointedMember(operand, _)) = &expr.kind
        else {
            return self.place(expr, offer);
        };
        let inner = self.underlying(operand, offer)?;
        let kind = match &expr.kind {
            Written::Index(_, index) => PlaceKind::Element(
                self.view(operand, inner)?.into(),
                self.index(index, Rule::ArrayOperand)?.into(),
            ),
            Written::Member(_, name) => {
                let whole = self.place(operand, inner)?;
                self.member(whole, name)?
            }
            Written::PointedMember(_, name) => {
                let whole = self.pointee(operand, inner, expr.span)?;
                self.member(whole, name)?
            }
            _ => return self.pointee(operand, inner, expr.span),
        };
        Ok(Place { kind, ty: offer.ty, span: expr.span })
    }

    fn member(&mut self, whole: Place, name: &Name) -> Eval<PlaceKind> {
        self.measure(whole.ty.id, name.span)?;
        let index = self.types().member(whole.ty, &name.text).map_or(0, |(index, _)| index);
        let offset = self.types().layout(whole.ty.id).offsets[index];
        Ok(PlaceKind::Member(whole.into(), offset))
    }

    /// 2.2.3.2.3. A pointer to a dynamic array holds its address and length, so `@p` is a value.
    pub(super) fn pointee(&mut self, pointer: &'a syntax::Expr, offer: Offer, span: Span) -> Eval<Place> {
        let ty = self.types().pointee(offer.ty.id).unwrap_or(offer.ty);
        let pointer = Box::new(self.value(pointer, offer)?);
        if !self.types().is_dynamic(ty.id) {
            return Ok(Place { kind: PlaceKind::Pointee(pointer), ty, span });
        }
        let problem = "this points to a dynamic array, whose type is incomplete";
        require(self.readings, IncompleteDereference::Allowed, Rule::PointerOperand, span, problem)?;
        Ok(Place::holding(Expr::new(ExprKind::Retype(pointer), ty.id, span), ty))
    }

    /// 3.3.4.1.1.
    fn localization(&mut self, operand: &'a syntax::Expr, offer: Offer) -> Eval<ExprKind> {
        let offer = self.underlying(operand, offer)?;
        let place = self.place(operand, offer)?;
        if place.is_temporary() {
            return reject(
                Rule::Localizable,
                operand.span,
                "this is a temporary, so it has no address to take",
            );
        }
        if self.types().is_dynamic(place.ty.id) {
            return Ok(ExprKind::Retype(place.read().into()));
        }
        if let PlaceKind::Datum(reference) = place.kind {
            self.program.data[reference.datum.0].addressed = true;
        }
        Ok(ExprKind::Address(place.into()))
    }

    pub(super) fn view(&mut self, array: &'a syntax::Expr, offer: Offer) -> Eval<Expr> {
        let place = self.place(array, offer)?;
        self.view_of(place)
    }

    /// The elements of an array, in an allocation that outlives the statement.
    pub(super) fn lasting_view(&mut self, array: &'a syntax::Expr, offer: Offer) -> Eval<Expr> {
        let view = self.view(array, offer)?;
        let (ty, is_temporary) =
            (view.ty, matches!(&view.kind, ExprKind::View(place) if place.is_temporary()));
        Ok(if is_temporary { Expr::new(ExprKind::Duplicate(view.into()), ty, array.span) } else { view })
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        (left, right): (&'a syntax::Expr, &'a syntax::Expr),
        offer: Offer,
        span: Span,
    ) -> Eval<ExprKind> {
        match offer.basis {
            Basis::Common(ty) => {
                let class = self.types().class(ty);
                let rule = operand_rule(op, matches!(class, Class::Scalar(Scalar::Float(_))));
                let (left, right) =
                    (self.expect(left, ty, rule)?.into(), self.expect(right, ty, rule)?.into());
                if class == Class::Code
                    && self.readings.consult::<SignatureEquality>() == SignatureEquality::Rejected
                {
                    require(
                        self.readings,
                        SignatureEquality::Identity,
                        rule,
                        span,
                        "subprograms cannot be compared",
                    )?;
                }
                Ok(match class {
                    Class::Scalar(scalar) => ExprKind::Binary(op, scalar, left, right),
                    _ => ExprKind::Compare(op, left, right),
                })
            }
            Basis::Numbers(first, second) => {
                let (first, second) = (self.offers(left)?[first], self.offers(right)?[second]);
                Ok(ExprKind::CompareUnlike(
                    op,
                    self.value(left, first)?.into(),
                    self.value(right, second)?.into(),
                ))
            }
            Basis::Arrays(first, second) => {
                let (first, second) = (self.offers(left)?[first], self.offers(right)?[second]);
                let (left, right) = (self.view(left, first)?.into(), self.view(right, second)?.into());
                let element = |array: Qualified| self.types().element(array).map(|element| element.id);
                if element(first.ty) == element(second.ty) {
                    return Ok(ExprKind::Compare(op, left, right));
                }
                let problem = "the elements of these arrays differ in type";
                require(self.readings, MixedArrays::Unequal, Rule::BooleanOperands, span, problem)?;
                Ok(ExprKind::CompareUnlike(op, left, right))
            }
            _ => {
                let array = self.underlying(left, offer)?;
                Ok(ExprKind::Advance(
                    self.lasting_view(left, array)?.into(),
                    self.index(right, Rule::ArrayOperand)?.into(),
                ))
            }
        }
    }

    /// 2.2.1.2 and 2.2.1.3.
    fn property(&mut self, of: &'a syntax::Type, property: fn(&Layout) -> u64) -> Eval<ExprKind> {
        let id = self.complete(of)?.id;
        self.measure(id, of.span)?;
        self.readings.consult::<Widest>();
        let cells = self.types().observe(id, self.readings, property);
        Ok(ExprKind::Constant(Value::new(operators::widest(self.readings.choices()), cells.into())))
    }

    /// 3.3.1.
    pub(super) fn string(&mut self, text: &str, span: Span) -> Eval<Expr> {
        let bytes = text.bytes().map(u32::from);
        let byte = || match self.readings.consult::<Byte>() {
            Byte::Natural => Scalar::Natural(Ty::I8),
            Byte::Relative => Scalar::Relative(Ty::I8),
        };
        let (scalar, codes): (Scalar, Vec<u32>) = match self.readings.consult::<Strings>() {
            Strings::Bytes => (byte(), bytes.collect()),
            Strings::Terminated => (byte(), bytes.chain([0]).collect()),
            Strings::Characters => (Scalar::Natural(Ty::I32), text.chars().map(u32::from).collect()),
        };
        if codes.iter().any(|&code| u128::from(code) > scalar.largest()) {
            return reject(Rule::LiteralType, span, "`byte` is `z1`, which holds only ASCII characters");
        }
        let ty = self.static_array(TypeId::provided(scalar), codes.len() as u64, span)?;
        let elements = codes.into_iter().map(|code| Value::new(scalar.ty(), code.into())).collect();
        Ok(Expr::new(ExprKind::Text(elements), ty, span))
    }
}

/// 3.3.1.
fn number(text: &str, scalar: Scalar, span: Span) -> Eval<Value> {
    match numeral::value(text, scalar) {
        Some(value) => Ok(value),
        None => {
            let message =
                format!("`{text}` is too large for `{}`; `:: T` gives a number another type", scalar.name());
            reject(Rule::LiteralType, span, message)
        }
    }
}
