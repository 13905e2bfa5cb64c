//! The bottom-up pass over an expression, which computes constants and types references (10.3.1, 15).

use std::cell::RefCell;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::library::compile_time_section;
use super::names::{check_supported, is_member, name_item};
use super::reference::Reference;
use super::target::Fit;
use crate::operators::{Relation, Rounding};
use crate::readings::AndFalse;
use crate::syntax::{Bracket, Const, Item};
use crate::types::{Scalar, Type};
use crate::{constants, unsupported};
use bigstep_llang_syntax::{Class, classify};

type Arguments<'a> = &'a [Rc<Node>];

/// An expression with its annotations.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
    /// The target types that have been tried.
    pub(super) fits: RefCell<Vec<(Type, Fit)>>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Const(Const),
    Reference(Reference),
    Call(Call),
    /// A run-time condition, and the operands for true and for false.
    Select([Rc<Node>; 3]),
    Compare(Chain),
    Power(Rc<Node>, i64),
}

#[derive(Clone, Debug)]
pub(super) struct Call {
    /// Whether it begins with `std`.
    pub(super) standard: bool,
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Word(Rc<str>),
    List(Bracket, Vec<Rc<Node>>),
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub(super) standard: bool,
    pub(super) operands: Vec<Rc<Node>>,
    /// The comparisons that are left for run time, each with the index of its left operand.
    pub(super) links: Vec<(usize, Rc<str>)>,
}

impl Node {
    pub(super) fn new(span: Span, kind: Kind) -> Rc<Node> {
        Rc::new(Node { span, kind, fits: RefCell::default() })
    }

    pub(super) fn truth(span: Span, truth: bool) -> Rc<Node> {
        Node::new(span, Kind::Const(Const::truth(truth)))
    }

    pub(super) fn constant(&self) -> Option<&Const> {
        if let Kind::Const(value) = &self.kind { Some(value) } else { None }
    }

    pub(super) fn reference(&self) -> Option<&Reference> {
        if let Kind::Reference(reference) = &self.kind { Some(reference) } else { None }
    }

    /// The value of a condition, if it is a constant.
    pub(super) fn decided(&self) -> Eval<Option<bool>> {
        match self.constant().map(|value| (value, constants::to_scalar(value, Scalar::Bool))) {
            None => Ok(None),
            Some((_, Some(truth))) => Ok(Some(truth.is_true())),
            Some((value, None)) => reject!(ConstantRange, self.span, "{value} is not a truth value"),
        }
    }
}

impl Call {
    pub(super) fn infix(
        standard: bool,
        left: Vec<Rc<Node>>,
        operator: Rc<str>,
        right: Vec<Rc<Node>>,
    ) -> Call {
        let parts =
            vec![Part::List(Bracket::Round, left), Part::Word(operator), Part::List(Bracket::Round, right)];
        Call { standard, parts }
    }

    /// The arguments before the name, the name and the arguments after it, if there is no more to the call.
    pub(super) fn simple(&self) -> Option<(Arguments<'_>, String, Arguments<'_>)> {
        let (left, rest) = match &self.parts[..] {
            [Part::List(Bracket::Round, left), rest @ ..] if !left.is_empty() => (&left[..], rest),
            all => (&[][..], all),
        };
        let (Part::List(Bracket::Round, right), words) = rest.split_last()? else { return None };
        let words: Option<Vec<&str>> = words.iter().map(Part::word).collect();
        Some((left, words?.join(" "), right))
    }

    /// The call with its arguments left out, for messages.
    pub(super) fn outline(&self) -> String {
        let part = |part: &Part| match part {
            Part::Word(word) => word.to_string(),
            Part::List(Bracket::Square, list) => format!("[{}]", vec!["_"; list.len()].join(", ")),
            Part::List(_, list) => format!("({})", vec!["_"; list.len()].join(", ")),
        };
        self.parts.iter().map(part).collect::<Vec<String>>().join(" ")
    }
}

impl Part {
    pub(super) fn word(&self) -> Option<&str> {
        if let Part::Word(word) = self { Some(word) } else { None }
    }
}

impl Elaborator<'_> {
    pub(super) fn analyse(&mut self, item: &Item) -> Eval<Rc<Node>> {
        self.analyse_in(item, false)
    }

    pub(super) fn constant_integer(&mut self, item: &Item) -> Eval<i64> {
        match self.analyse(item)?.constant().and_then(Const::small_integer) {
            Some(number) => Ok(number),
            None => reject!(Constant, item.span, "this must be a constant integer of at most 64 bits"),
        }
    }

    /// `standard` says that the outermost call is to the standard module (6.5).
    fn analyse_in(&mut self, item: &Item, standard: bool) -> Eval<Rc<Node>> {
        let (items, span) = (item.items(), item.span);
        match item.bracket() {
            None => return Ok(Node::new(span, Kind::Const(item.value.clone()))),
            Some(Bracket::Quoted) => return Ok(Node::new(span, Kind::Const(items[0].value.clone()))),
            Some(Bracket::Curly | Bracket::Phrase | Bracket::Code) => {
                return Err(unsupported(span, "maps", "6.2.2"));
            }
            Some(Bracket::Paragraph) => reject!(Statement, span, "a block cannot follow this"),
            _ if items.is_empty() || item.is_separated() => {
                reject!(OperatorFormat, span, "one expression is expected here")
            }
            _ => {}
        }
        let class = |at: usize| items.get(at)?.text().and_then(|text| classify(text, at > 0));
        self.nested(items.len().div_ceil(2), span, |this| match (items, class(0), class(1)) {
            ([only], ..) if only.text().is_none() => this.analyse_in(only, standard),
            ([std, inner], ..) if std.is("std") && inner.bracket() == Some(Bracket::Round) => {
                this.analyse_in(inner, true)
            }
            ([_, operand], Some(Class::Not), _) => this.analyse(operand).and_then(|node| negated(node, span)),
            (_, _, Some(Class::Selector)) => this.selector(items, span),
            (_, _, Some(Class::Logical | Class::ButNot)) => this.logical(items, span),
            (_, _, Some(Class::Comparison)) => this.comparison(items, standard, span),
            (_, _, Some(class)) if class >= Class::Sum => this.arithmetic(items, standard, span),
            (_, _, Some(_)) => reject!(
                OperatorFormat,
                items[1].span,
                "this operator belongs outside brackets, in a statement"
            ),
            _ => this.primary(items, standard, span),
        })
    }

    fn arguments(&mut self, list: &Item) -> Eval<Vec<Rc<Node>>> {
        list.parts().iter().map(|argument| self.analyse(argument)).collect()
    }

    /// An operand in parentheses may be several arguments.
    fn operand(&mut self, item: &Item) -> Eval<Vec<Rc<Node>>> {
        let is_list = item.bracket() == Some(Bracket::Round) && item.is_separated();
        if is_list { self.arguments(item) } else { Ok(vec![self.analyse(item)?]) }
    }

    /// A function call or a reference expression. A prefix operator and its operand are a call.
    fn primary(&mut self, items: &[Item], standard: bool, span: Span) -> Eval<Rc<Node>> {
        let is_round = |item: &Item| matches!(item.bracket(), Some(Bracket::Round | Bracket::Implied));
        let prefixed = items[0].text().is_some_and(|text| classify(text, false) == Some(Class::Prefix));
        if !prefixed && !items.iter().any(is_round) {
            items
                .iter()
                .filter(|it| it.bracket().is_some_and(is_map))
                .try_for_each(|it| self.analyse(it).map(drop))?;
            return Ok(Node::new(span, self.reference(items, span)?));
        }
        if items[0].is("call") && items.get(1).is_some_and(|next| next.text().is_some()) {
            reject!(
                CallExpression,
                span,
                "`call` must be the whole right side of an assignment, or a statement"
            );
        }
        let qualified = items[0].is("std");
        let parts = self.parts(&items[usize::from(qualified)..])?;
        self.call(Call { standard: standard || qualified, parts }, span)
    }

    pub(super) fn parts(&mut self, items: &[Item]) -> Eval<Vec<Part>> {
        let part = |item: &Item| match (item.bracket(), name_item(item)) {
            (Some(Bracket::Round | Bracket::Implied), _) => {
                Ok(Part::List(Bracket::Round, self.arguments(item)?))
            }
            (Some(Bracket::Square), _) => Ok(Part::List(Bracket::Square, self.arguments(item)?)),
            (Some(bracket), _) if is_map(bracket) => Err(unsupported(item.span, "maps", "6.2.2")),
            (_, Some(word)) if !is_member(item) => check_supported(item).map(|()| Part::Word(word)),
            _ => reject!(Match, item.span, "a call has only term names and bracketed arguments"),
        };
        items.iter().map(part).collect()
    }

    /// A call, or its value if it is to a built-in constant function.
    pub(super) fn call(&mut self, call: Call, span: Span) -> Eval<Rc<Node>> {
        let Some((left, name, right)) = call.simple() else { return Ok(Node::new(span, Kind::Call(call))) };
        let values: Option<Vec<&Const>> = left.iter().chain(right).map(|node| node.constant()).collect();
        let class = classify(&name, !left.is_empty());
        let kind = match (left, right, values.as_deref()) {
            ([], _, Some(&[a])) if class == Some(Class::Prefix) => {
                Kind::Const(constants::prefix(&name, a, span)?)
            }
            ([_], _, Some(&[a, b])) if class >= Some(Class::Comparison) => {
                Kind::Const(constants::infix(&name, a, b, span)?)
            }
            ([], _, Some(&[a, ref divisor @ ..]))
                if divisor.len() < 2 && Rounding::named(&name).is_some() =>
            {
                Kind::Const(constants::rounded(&name, a, divisor.first().copied(), span)?)
            }
            ([], _, Some(_))
                if let Some(section) = compile_time_section(&name)
                    && self.declarations(&call).is_empty() =>
            {
                return Err(unsupported(span, &format!("the constant function `{name}`"), section));
            }
            ([base], [exponent], _) if name == "**" && self.declarations(&call).is_empty() => {
                match exponent.constant().and_then(Const::small_integer) {
                    Some(exponent) => Kind::Power(base.clone(), exponent),
                    None => reject!(Constant, exponent.span, "an exponent must be a constant integer"),
                }
            }
            _ => Kind::Call(call.clone()),
        };
        Ok(Node::new(span, kind))
    }

    /// Operators of one precedence, which group from the left.
    fn arithmetic(&mut self, items: &[Item], standard: bool, span: Span) -> Eval<Rc<Node>> {
        let mut left = self.operand(&items[0])?;
        for (index, pair) in items[1..].chunks_exact(2).enumerate() {
            let last = 2 * index + 3 == items.len();
            let operator = pair[0].text().unwrap_or_default().into();
            let call = Call::infix(standard && last, left, operator, self.operand(&pair[1])?);
            left = vec![self.call(call, if last { span } else { items[0].span.to(pair[1].span) })?];
        }
        Ok(left.swap_remove(0))
    }

    /// `x if c else y`. An operand that a constant condition discards is not compiled.
    fn selector(&mut self, items: &[Item], span: Span) -> Eval<Rc<Node>> {
        let (mut branches, mut last) = (Vec::new(), &items[items.len() - 1]);
        for branch in items.chunks_exact(4) {
            let condition = self.analyse(&branch[2])?;
            match condition.decided()? {
                None => branches.push((branch[0].span, condition, self.analyse(&branch[0])?)),
                Some(false) => {}
                Some(true) => {
                    last = &branch[0];
                    break;
                }
            }
        }
        let end = items[items.len() - 1].span;
        let nest = |otherwise, (index, (start, condition, then)): (usize, (Span, _, _))| {
            Node::new(
                if index == 0 { span } else { start.to(end) },
                Kind::Select([condition, then, otherwise]),
            )
        };
        Ok(branches.into_iter().enumerate().rev().fold(self.analyse(last)?, nest))
    }

    /// `AND`, `OR` and `BUT NOT`, as the selectors that they abbreviate.
    fn logical(&mut self, items: &[Item], span: Span) -> Eval<Rc<Node>> {
        let stops_at = items[1].is("OR");
        let mut left = self.analyse(&items[0])?;
        for (index, operand) in items.iter().enumerate().skip(2).step_by(2) {
            let known = left.decided()?;
            if known == Some(stops_at) {
                return Ok(Node::truth(span, stops_at));
            }
            let mut right = self.analyse(operand)?;
            if items[1].is("BUT NOT") {
                right = negated(right, operand.span)?;
            }
            let so_far = if index + 1 == items.len() { span } else { items[0].span.to(operand.span) };
            let stop = Node::truth(so_far, stops_at);
            let is_false = right.constant().and_then(Const::as_truth) == Some(false);
            left = match known {
                Some(_) => right,
                None if stops_at => Node::new(so_far, Kind::Select([left, stop, right])),
                None if is_false && self.readings.consult::<AndFalse>() == AndFalse::Folded => stop,
                None => Node::new(so_far, Kind::Select([left, right, stop])),
            };
        }
        Ok(left)
    }

    fn comparison(&mut self, items: &[Item], standard: bool, span: Span) -> Eval<Rc<Node>> {
        let mut chain = Chain { standard, operands: vec![self.analyse(&items[0])?], links: Vec::new() };
        for (index, pair) in items[1..].chunks_exact(2).enumerate() {
            let (operator, right) = (pair[0].text().unwrap_or_default(), self.analyse(&pair[1])?);
            match (Relation::named(operator), chain.operands[index].constant(), right.constant()) {
                (Some(relation), Some(a), Some(b)) if constants::compare(relation, a, b, span)? => {}
                (_, Some(_), Some(_)) => return Ok(Node::truth(span, false)),
                _ => chain.links.push((index, operator.into())),
            }
            chain.operands.push(right);
        }
        Ok(if chain.links.is_empty() {
            Node::truth(span, true)
        } else {
            Node::new(span, Kind::Compare(chain))
        })
    }
}

fn is_map(bracket: Bracket) -> bool {
    matches!(bracket, Bracket::Curly | Bracket::Phrase | Bracket::Code)
}

fn negated(node: Rc<Node>, span: Span) -> Eval<Rc<Node>> {
    Ok(match node.decided()? {
        Some(truth) => Node::truth(span, !truth),
        None => Node::new(span, Kind::Select([node, Node::truth(span, false), Node::truth(span, true)])),
    })
}
