//! The bottom-up pass over an expression, which computes constants and types references (10.3.1, 15).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::Constant;
use bigstep_llang_syntax::{Class, classify};

use super::Elaborator;
use super::names::{is_member, name_item};
use super::node::{Call, Chain, Kind, Module, Node, Part};
use super::prototype::Role;
use super::reference::Usage;
use super::terms::Arranged;
use crate::readings::AndFalse;
use crate::syntax::{Bracket, Item, extent};

/// Whether items without an infix operator are a reference expression, and not a call.
fn is_reference(items: &[Item]) -> bool {
    let is_round = |item: &Item| matches!(item.bracket(), Some(Bracket::Round | Bracket::Implied));
    !is_prefixed(items) && !items.iter().any(is_round)
}

fn is_prefixed(items: &[Item]) -> bool {
    items.first().and_then(Item::text).is_some_and(|text| classify(text, false) == Some(Class::Prefix))
}

/// The terms of a call, with its arguments not yet analysed.
fn quoted_parts(items: &[Item]) -> Eval<Vec<Part>> {
    let list = |item: &Item| item.parts().iter().map(|it| Node::quoting(it, Kind::Code)).collect();
    let is_operator =
        |at: usize| items.get(at).and_then(Item::text).is_some_and(|it| classify(it, false).is_some());
    let part = |(at, item): (usize, &Item)| match (item.bracket(), name_item(item)) {
        (Some(bracket), _) if is_map(bracket) && (is_operator(at + 1) || is_operator(at.wrapping_sub(1))) => {
            Ok(Part::List(Bracket::Round, vec![Node::quoting(item, Kind::Code)]))
        }
        (Some(Bracket::Round | Bracket::Implied), _) => Ok(Part::List(Bracket::Round, list(item))),
        (Some(Bracket::Square), _) => Ok(Part::List(Bracket::Square, list(item))),
        (_, Some(word)) if !is_member(item) => Ok(Part::Word(word)),
        _ => reject!(Match, item.span, "a call has only term names and bracketed arguments"),
    };
    items.iter().enumerate().map(part).collect()
}

impl Elaborator<'_> {
    pub(super) fn analyse(&mut self, item: &Item) -> Eval<Rc<Node>> {
        self.analyse_in(item, None)
    }

    /// An expression that is stored into.
    pub(super) fn analyse_result(&mut self, item: &Item) -> Eval<Rc<Node>> {
        let items = item.items();
        let named =
            items.first().is_some_and(|first| first.text().is_some()) && !item.bracket().is_some_and(is_map);
        if !named || !is_reference(items) {
            return self.analyse(item);
        }
        self.nested(1, item.span, |this| {
            Ok(Node::new(item.span, this.reference(items, item.span, Usage::Storing)?))
        })
    }

    pub(super) fn constant_integer(&mut self, item: &Item) -> Eval<i64> {
        match self.analyse(item)?.constant().and_then(Constant::small_integer) {
            Some(number) => Ok(number),
            None => reject!(Constant, item.span, "this must be a constant integer of at most 64 bits"),
        }
    }

    /// `module` is that of the outermost call (6.5).
    fn analyse_in(&mut self, item: &Item, module: Option<Module>) -> Eval<Rc<Node>> {
        let mut node = self.analyse_kind(item, module)?;
        if let Some(node) = Rc::get_mut(&mut node) {
            node.written.get_or_insert_with(|| item.clone());
        }
        Ok(node)
    }

    fn analyse_kind(&mut self, item: &Item, module: Option<Module>) -> Eval<Rc<Node>> {
        let (items, span) = (item.items(), item.span);
        let atom = |item: &Item| {
            Node::new(span, Kind::Const(Constant::atom(&item.value).unwrap_or(Constant::UNDEF)))
        };
        match item.bracket() {
            None => return Ok(atom(item)),
            Some(Bracket::Quoted) => return Ok(atom(&items[0])),
            Some(bracket) if is_map(bracket) => {
                return self
                    .nested(1, span, |this| Ok(Node::new(span, Kind::Const(this.map_constant(item)?))));
            }
            Some(Bracket::Paragraph) => reject!(Statement, span, "a block cannot follow this"),
            _ if items.is_empty() || item.is_separated() => {
                reject!(OperatorFormat, span, "one expression is expected here")
            }
            _ => {}
        }
        let class = |at: usize| items.get(at)?.text().and_then(|text| classify(text, at > 0));
        self.nested(items.len().div_ceil(2), span, |this| match (items, class(0), class(1)) {
            ([only], ..) if only.text().is_none() => this.analyse_in(only, module),
            ([_, inner], ..)
                if inner.bracket() == Some(Bracket::Round)
                    && let (own @ Some(_), _) = this.split_module(items) =>
            {
                this.analyse_in(inner, own)
            }
            ([_, operand], Some(Class::Not), _) => this.analyse(operand).and_then(|node| negated(node, span)),
            (_, _, Some(Class::Selector)) => this.selector(items, span),
            (_, _, Some(Class::Logical | Class::ButNot)) => this.logical(items, span),
            (_, _, Some(class)) if class >= Class::Comparison && this.has_special_operator(items, class) => {
                this.special_operator(items, class, module, span)
            }
            (_, _, Some(Class::Comparison)) => this.comparison(items, module, span),
            (_, _, Some(class)) if class >= Class::Sum => this.arithmetic(items, module, span),
            (_, _, Some(_)) => reject!(
                OperatorFormat,
                items[1].span,
                "this operator belongs outside brackets, in a statement"
            ),
            _ => this.primary(items, module, span),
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
    fn primary(&mut self, items: &[Item], module: Option<Module>, span: Span) -> Eval<Rc<Node>> {
        if is_reference(items) {
            return Ok(Node::new(span, self.reference(items, span, Usage::Loading)?));
        }
        if items[0].is("call") && items.get(1).is_some_and(|next| next.text().is_some()) {
            reject!(
                CallExpression,
                span,
                "`call` must be the whole right side of an assignment, or a statement"
            );
        }
        let mut call = self.quoted_call(items, module)?;
        self.analyse_arguments(&mut call)?;
        self.call(call, span)
    }

    /// A call whose arguments are not yet analysed. `com` needs no import before its own functions.
    pub(super) fn quoted_call(&self, items: &[Item], module: Option<Module>) -> Eval<Call> {
        let (module, items) = match self.split_module(items) {
            (None, [com, name, ..]) if com.is("com") && (name.is("compile") || name.is("name")) => {
                (Some("com".into()), &items[1..])
            }
            (own, items) => (own.or(module), items),
        };
        Ok(Call { module, parts: quoted_parts(items)? })
    }

    /// The argument lists of a call by a function value.
    pub(super) fn parts(&mut self, items: &[Item]) -> Eval<Vec<Part>> {
        let mut call = Call { module: None, parts: quoted_parts(items)? };
        self.analyse_arguments(&mut call)?;
        Ok(call.parts)
    }

    /// A call that is left for run time.
    pub(super) fn power_or_call(&self, call: Call, span: Span) -> Eval<Rc<Node>> {
        let is_ordinary = |it: &Arranged| it.declaration.prototype.role == Role::Ordinary;
        let kind = match &call.parts[..] {
            [Part::List(Bracket::Round, left), Part::Word(name), Part::List(Bracket::Round, right)]
                if &**name == "**"
                    && let ([base], [exponent]) = (&left[..], &right[..])
                    && !self.declarations(&call).iter().any(is_ordinary) =>
            {
                match exponent.constant().and_then(Constant::small_integer) {
                    Some(exponent) => Kind::Power(base.clone(), exponent),
                    None => reject!(Constant, exponent.span, "an exponent must be a constant integer"),
                }
            }
            _ => Kind::Call(call),
        };
        Ok(Node::new(span, kind))
    }

    fn has_special_operator(&self, items: &[Item], class: Class) -> bool {
        let possible =
            self.declared.quoting || self.declared.has(Role::Constant) || self.declared.has(Role::Macro);
        possible
            && (class != Class::Comparison || items.len() == 3)
            && items.iter().skip(1).step_by(2).any(|operator| self.is_special_operator(operator))
    }

    /// The last operator is read as a call, whose left operand may be wanted as code.
    fn special_operator(
        &mut self,
        items: &[Item],
        class: Class,
        module: Option<Module>,
        span: Span,
    ) -> Eval<Rc<Node>> {
        let (left, rest) = items.split_at(items.len().saturating_sub(2));
        let left = match left {
            [only] => only.clone(),
            _ => Item::list(extent(left, span), Bracket::Implied, left.to_vec()),
        };
        let mut call = Call { module, parts: quoted_parts(&[&[left], rest].concat())? };
        self.analyse_arguments(&mut call)?;
        let node = self.call(call.clone(), span)?;
        Ok(match (&node.kind, call.simple()) {
            (Kind::Call(left), Some((_, name, _)))
                if class == Class::Comparison
                    && node.written.is_none()
                    && let Some(([a], _, [b])) = left.simple()
                    && ![a, b].iter().any(|it| matches!(it.kind, Kind::Code)) =>
            {
                let chain = Chain {
                    module: left.module.clone(),
                    operands: vec![a.clone(), b.clone()],
                    links: vec![(0, name.into())],
                };
                Node::new(span, Kind::Compare(chain))
            }
            _ => node,
        })
    }

    /// Operators of one precedence, which group from the left.
    fn arithmetic(&mut self, items: &[Item], module: Option<Module>, span: Span) -> Eval<Rc<Node>> {
        let mut left = self.operand(&items[0])?;
        for (index, pair) in items[1..].chunks_exact(2).enumerate() {
            let last = 2 * index + 3 == items.len();
            let operator = pair[0].text().unwrap_or_default().into();
            let call = Call::infix(module.clone().filter(|_| last), left, operator, self.operand(&pair[1])?);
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
            let is_false = right.constant().and_then(Constant::as_truth) == Some(false);
            left = match known {
                Some(_) => right,
                None if stops_at => Node::new(so_far, Kind::Select([left, stop, right])),
                None if is_false && self.readings.consult::<AndFalse>() == AndFalse::Folded => stop,
                None => Node::new(so_far, Kind::Select([left, right, stop])),
            };
        }
        Ok(left)
    }

    fn comparison(&mut self, items: &[Item], module: Option<Module>, span: Span) -> Eval<Rc<Node>> {
        let mut chain = Chain { module, operands: vec![self.analyse(&items[0])?], links: Vec::new() };
        for (index, pair) in items[1..].chunks_exact(2).enumerate() {
            let (operator, right) = (pair[0].text().unwrap_or_default(), self.analyse(&pair[1])?);
            let left = chain.operands[index].clone();
            let known = match left.constant().and(right.constant()) {
                Some(_) => self
                    .call(
                        Call::infix(chain.module.clone(), vec![left], operator.into(), vec![right.clone()]),
                        span,
                    )?
                    .decided()?,
                None => None,
            };
            match known {
                Some(true) => {}
                Some(false) => return Ok(Node::truth(span, false)),
                None => chain.links.push((index, operator.into())),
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
