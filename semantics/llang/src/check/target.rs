//! The top-down pass over an expression: target types, implicit conversions and comparisons (10.3.1, 18.2).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Ty};

use bigstep_llang_const::Constant;

use super::builtins::hidden;
use super::matching::Search;
use super::names::Name;
use super::node::{Call, Chain, Kind, Module, Node};
use super::reference::Reference;
use super::scope::{Declared, Meaning, Space, State};
use super::stored::{Stored, is_number, widens};
use super::{Elaborator, constant, converted, operator, retyped, select, sequence};
use crate::Rule;
use crate::narrow::to_scalar;
use crate::operators::Op;
use crate::readings::ByteSubfield;
use crate::syntax::Item;
use crate::tree::{Expr, ExprKind, VarId};
use crate::types::{Access, Pointer, PointerKind, Scalar, Type};

/// How an expression meets a target type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Fails,
    Works,
    /// It is a reference or constant of just that type.
    Exact,
}

/// The width of the units of a string that is converted to `target`, if it can be.
fn text_unit(target: &Type) -> Option<Ty> {
    match target.pointer()? {
        Pointer { kind: PointerKind::Av, access: Access::Co | Access::Ro, target, .. } => {
            match target.scalar()? {
                Scalar::Uns(ty @ (Ty::I8 | Ty::I16 | Ty::I32)) => Some(ty),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Whether there is a built-in conversion from `const`.
pub(super) fn takes_constants(target: &Type) -> bool {
    target.scalar().is_some() || is_number(target) || text_unit(target).is_some()
}

/// Whether there is a built-in implicit conversion between two run-time types (18.2).
pub(super) fn builtin_conversion(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Scalar(from), Type::Scalar(to)) => from.widens_to(*to),
        (Type::Pointer(from), Type::Pointer(to))
            if (from.kind, to.kind) == (PointerKind::Ap, PointerKind::Dp) =>
        {
            from.target == to.target && from.qualifies_for(to)
        }
        _ => from.passes_as(to) || widens(from, to),
    }
}

impl Elaborator<'_> {
    pub(super) fn fit(&self, node: &Node, target: &Type) -> Fit {
        if let Some((_, fit)) = node.fits.borrow().iter().find(|(tried, _)| tried == target) {
            return *fit;
        }
        let works = |node: &Node, target: &Type| self.fit(node, target) != Fit::Fails;
        let fit = match &node.kind {
            Kind::Const(_) if *target == Type::Const => Fit::Exact,
            Kind::Reference(reference) if reference.ty == *target => Fit::Exact,
            Kind::Const(_) if takes_constants(target) => Fit::Works,
            Kind::Reference(reference) if self.converts(reference, target) => Fit::Works,
            Kind::Const(_) | Kind::Reference(_) if self.has_conversion(node, target) => Fit::Works,
            Kind::Call(call)
                if matches!(self.search(call, std::slice::from_ref(target)), Search::Found(_)) =>
            {
                Fit::Works
            }
            Kind::Select([_, a, b]) if *target != Type::Const && works(a, target) && works(b, target) => {
                Fit::Works
            }
            Kind::Compare(_) if *target == Type::BOOL => Fit::Works,
            Kind::Power(base, _) if target.scalar().is_some_and(has_arithmetic) && works(base, target) => {
                Fit::Works
            }
            _ => Fit::Fails,
        };
        node.fits.borrow_mut().push((target.clone(), fit));
        fit
    }

    fn converts(&self, reference: &Reference, target: &Type) -> bool {
        match reference.ty.pointer().filter(|_| reference.is_whole_bytes(|ty| ty.size(&self.program.records)))
        {
            Some(from)
                if builtin_conversion(&Pointer { kind: PointerKind::Ap, ..from.clone() }.into(), target) =>
            {
                true
            }
            _ => builtin_conversion(&reference.ty, target),
        }
    }

    /// The run-time code of an expression with the target type `target`.
    pub(super) fn emit(&mut self, node: &Node, target: &Type) -> Eval<Expr> {
        let span = node.span;
        self.nested(1, span, |this| match &node.kind {
            Kind::Const(_)
                if !takes_constants(target)
                    && let Some(value) = this.convert_by_path(node, target)? =>
            {
                Ok(value)
            }
            Kind::Reference(it)
                if !this.converts(it, target)
                    && let Some(value) = this.convert_by_path(node, target)? =>
            {
                Ok(value)
            }
            Kind::Slot(_) | Kind::Code => reject!(Match, span, "this is not a run-time value"),
            Kind::Const(value) => this.convert_constant(value, target, span),
            Kind::Reference(reference) => this.convert_reference(reference, target),
            Kind::Call(call) => this.call_value(call, target, span),
            Kind::Select([condition, then, otherwise]) => Ok(select(
                this.emit(condition, &Type::BOOL)?,
                this.emit(then, target)?,
                this.emit(otherwise, target)?,
                span,
            )),
            Kind::Compare(chain) if *target == Type::BOOL => this.chain(chain, span),
            Kind::Compare(_) => reject!(TargetType, span, "a comparison gives `bool`, not `{target}`"),
            Kind::Power(base, exponent) => this.power(base, *exponent, target, span),
        })
    }

    /// An expression with the target type `int`, widened to 64 bits.
    pub(super) fn emit_int(&mut self, node: &Node) -> Eval<Expr> {
        self.emit_word(node, Scalar::Int)
    }

    /// An expression whose target type is `kind` of a word, widened to 64 bits.
    pub(super) fn emit_word(&mut self, node: &Node, kind: fn(Ty) -> Scalar) -> Eval<Expr> {
        let any_width = node.constant().is_some_and(|value| to_scalar(value, kind(Ty::I32)).is_some());
        let ty = kind(if any_width { Ty::I64 } else { self.word() });
        Ok(converted(self.emit(node, &ty.into())?, kind(Ty::I64)))
    }

    fn convert_constant(&mut self, value: &Constant, target: &Type, span: Span) -> Eval<Expr> {
        let kind = match (value, target.scalar(), text_unit(target)) {
            (Constant::String(text), _, Some(unit)) => {
                let bytes: Vec<u8> = match unit {
                    Ty::I8 => text.bytes().collect(),
                    Ty::I16 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    _ => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                };
                self.spend(bytes.len() / 16, span)?;
                let (index, length) = (self.program.strings.len(), bytes.len() as u64 / unit.bytes());
                self.program.strings.push(bytes);
                ExprKind::Text { index, length }
            }
            (_, Some(scalar), _) if let Some(value) = to_scalar(value, scalar) => ExprKind::Constant(value),
            _ if let Some(value) = self.stored_constant(value, target, span) => return Ok(value),
            (Constant::Number(_) | Constant::Rational(_), scalar, _)
                if scalar.is_some() || is_number(target) =>
            {
                reject!(ConstantRange, span, "`{target}` cannot hold {value}")
            }
            _ => reject!(TargetType, span, "the constant {value} does not convert to `{target}`"),
        };
        Ok(Expr { span, ty: target.clone(), kind })
    }

    fn convert_reference(&mut self, reference: &Reference, target: &Type) -> Eval<Expr> {
        let (value, span) = (self.load(reference)?, reference.span);
        if reference.ty == *target {
            return Ok(value);
        }
        if !self.converts(reference, target) {
            reject!(TargetType, span, "`{}` does not convert implicitly to `{target}`", reference.ty);
        }
        if widens(&reference.ty, target) {
            return self.stored_call(Stored::Convert, vec![value], target, span);
        }
        let is_field = |ty: &Type| ty.pointer().is_some_and(|pointer| pointer.kind.is_field());
        if is_field(&reference.ty) && !is_field(target) {
            self.require(ByteSubfield::Aligned, Rule::TargetType, span, "this has only a field pointer")?;
        }
        Ok(match target.scalar() {
            Some(to) => converted(value, to),
            None => retyped(value, target.clone()),
        })
    }

    /// The type that an expression names by being an explicit conversion.
    fn explicit_type(&self, node: &Node) -> Option<Type> {
        let Kind::Call(call) = &node.kind else { return None };
        let ([], name, [_]) = call.simple()? else { return None };
        self.conversion_type(call.module.as_ref(), &name)
    }

    /// The type after which a function of `module` is named. A call may leave out the standard module.
    pub(super) fn conversion_type(&self, module: Option<&Module>, name: &str) -> Option<Type> {
        let qualified = || {
            let binding =
                self.scope.find(Space::Type, &format!("{} {name}", module.map_or("std", |it| it)).into())?;
            self.bound_type(binding, Span::default()).ok()
        };
        match module {
            Some(_) => qualified().or_else(|| self.type_named(name)),
            None => self.type_named(name).or_else(|| name.starts_with("data for ").then(qualified).flatten()),
        }
    }

    pub(super) fn type_named(&self, name: &str) -> Option<Type> {
        let words: Vec<Item> = name.split(' ').map(|word| Item::word(Span::default(), word)).collect();
        self.named_type(&words).ok()?.filter(|(_, length)| *length == words.len()).map(|(ty, _)| ty)
    }

    /// The one target type of compared operands.
    fn compared_type(&self, operands: &[Rc<Node>], span: Span) -> Eval<Type> {
        if let Some(ty) = operands.iter().find_map(|operand| self.explicit_type(operand)) {
            return Ok(ty);
        }
        let own = operands.iter().filter_map(|operand| Some(operand.reference()?.ty.clone()));
        let readable =
            own.clone().filter_map(|ty| Some(Pointer { access: Access::Ro, ..ty.pointer()?.clone() }.into()));
        match own
            .chain(readable)
            .find(|ty| operands.iter().all(|operand| self.fit(operand, ty) != Fit::Fails))
        {
            Some(ty) => Ok(ty),
            None => reject!(
                ComparisonType,
                span,
                "no operand is an explicit conversion, or a reference whose type suits all"
            ),
        }
    }

    /// `a < b < c` is `a < b AND b < c`, with `b` evaluated once.
    fn chain(&mut self, chain: &Chain, span: Span) -> Eval<Expr> {
        let ty = self.compared_type(&chain.operands, span)?;
        let (mut tests, mut carried) = (Vec::new(), None);
        for (place, (index, operator)) in chain.links.iter().enumerate() {
            let mut before = Vec::new();
            let mut left = carried.take().map_or_else(|| self.emit(&chain.operands[*index], &ty), Ok)?;
            let mut right = self.emit(&chain.operands[index + 1], &ty)?;
            if chain.links.get(place + 1).is_some_and(|(next, _)| *next == index + 1) {
                left = self.pin(left, &mut before);
                right = self.pin(right, &mut before);
                carried = Some(right.clone());
            }
            let [left, right] = [left, right].map(|it| vec![Node::value(it)]);
            let link = if chain.links.len() == 1 { span } else { left[0].span.to(right[0].span) };
            let test = self.call_value(
                &Call::infix(chain.module.clone(), left, operator.clone(), right),
                &Type::BOOL,
                link,
            )?;
            tests.push(sequence(before, test, link));
        }
        let no = constant(Scalar::Bool, 0, hidden(span));
        let both = |rest: Expr, first: Expr| {
            let from_here = first.span.to(rest.span);
            select(first, rest, no.clone(), from_here)
        };
        Ok(Expr { span, ..tests.into_iter().rev().reduce(both).unwrap_or_else(|| no.clone()) })
    }

    /// `x ** n` by squaring from the highest bit of `n` down, and `1 / x ** n` for a negative exponent.
    fn power(&mut self, base: &Node, exponent: i64, target: &Type, span: Span) -> Eval<Expr> {
        let Some(scalar) = target.scalar().filter(|scalar| has_arithmetic(*scalar)) else {
            reject!(Match, span, "no `**` gives `{target}`");
        };
        self.check_multiplies(scalar, span)?;
        let (mut steps, magnitude) = (Vec::new(), exponent.unsigned_abs());
        self.spend(8 * magnitude.checked_ilog2().unwrap_or(0) as usize, span)?;
        let inner = hidden(span);
        let base = self.emit(base, target)?;
        let base = self.pin(base, &mut steps);
        let mut result = if magnitude == 0 { constant(scalar, 1, inner) } else { base.clone() };
        for bit in (0..magnitude.checked_ilog2().unwrap_or(0)).rev() {
            let factor = self.pin(result, &mut steps);
            result = operator(Op::Mul, scalar, vec![factor.clone(), factor], inner);
            if magnitude >> bit & 1 == 1 {
                result = operator(Op::Mul, scalar, vec![result, base.clone()], inner);
            }
        }
        if exponent < 0 {
            result = operator(Op::Div, scalar, vec![constant(scalar, 1, inner), result], inner);
        }
        Ok(sequence(steps, Expr { span, ..result }, span))
    }

    /// Declares a variable of a formula.
    pub(super) fn free_variable(&mut self, ty: &Item, name: &Item) -> Eval<VarId> {
        let Some((ty @ Type::Scalar(_), [])) = self.leading_type(ty.items())? else {
            reject!(Declared, Span::default(), "a formula's variable has a number type or `bool`");
        };
        let name = Name::plain(name.items(), Span::default())?;
        self.scope.check_fresh(Space::Value, &name.text, Span::default())?;
        let variable = self.variable(&name.text, ty);
        let declared = Declared { variable, ats: 0, state: State::Constant };
        self.scope.bind(Space::Value, name.text, Span::default(), Meaning::Variable(declared));
        Ok(variable)
    }

    /// A formula has no target type, so it takes the first that fits of: the type that it names, those of
    /// its variables in the order of their declaration, `bool` and `int`.
    pub(super) fn emit_untargeted(&mut self, node: &Node) -> Eval<Expr> {
        let own = self.explicit_type(node).or_else(|| Some(node.reference()?.ty.clone()));
        let variables =
            self.program.variables[VarId::FLAGS.0 + 1..].iter().map(|variable| variable.ty.clone());
        let truth = node.constant().and_then(Constant::as_truth).is_some() || is_logical(node);
        let tried: Vec<Type> = own.into_iter().chain(truth.then_some(Type::BOOL)).chain(variables).collect();
        let mut fitting = tried.iter().cloned().chain([self.int(), Type::BOOL]);
        let target = fitting.find(|ty| self.fit(node, ty) != Fit::Fails).or(tried.first().cloned());
        self.emit(node, &target.unwrap_or_else(|| self.int()))
    }
}

/// Whether an expression is a selector with an operand that is `TRUE` or `FALSE`.
fn is_logical(node: &Node) -> bool {
    let is_truth = |operand: &Rc<Node>| operand.constant().and_then(Constant::as_truth).is_some();
    matches!(&node.kind, Kind::Select([_, operands @ ..]) if operands.iter().any(is_truth))
}

/// `flt16` is only stored and converted.
pub(super) fn has_arithmetic(scalar: Scalar) -> bool {
    !matches!(scalar, Scalar::Bool | Scalar::Flt(Ty::F16))
}
