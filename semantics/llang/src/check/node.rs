//! Expressions as the bottom-up pass annotates them (10.3.1).

use std::cell::RefCell;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::Constant;

use super::constants::Slot;
use super::reference::Reference;
use super::target::Fit;
use crate::narrow::to_scalar;
use crate::syntax::{Bracket, Item};
use crate::tree::Expr;
use crate::types::{Scalar, Type};

type Arguments<'a> = &'a [Rc<Node>];

/// The start of the names that a module declares: `std`, `com`, or the module's name in quotes.
pub(super) type Module = Rc<str>;

#[derive(Debug)]
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
    /// The parser's output for it, unless no text stands for it.
    pub(super) written: Option<Item>,
    /// The results of a constant function after its first.
    pub(super) more: Vec<Constant>,
    /// The target types that have been tried.
    pub(super) fits: RefCell<Vec<(Type, Fit)>>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Const(Constant),
    Reference(Reference),
    /// A compile-time reference that is stored into.
    Slot(Slot),
    Call(Call),
    /// A run-time condition, and the operands for true and for false.
    Select([Rc<Node>; 3]),
    Compare(Chain),
    Power(Rc<Node>, i64),
    /// A `macro` argument, which need not mean anything.
    Code,
}

#[derive(Clone, Debug)]
pub(super) struct Call {
    /// The module whose abbreviation it begins with.
    pub(super) module: Option<Module>,
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Word(Rc<str>),
    List(Bracket, Vec<Rc<Node>>),
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub(super) module: Option<Module>,
    pub(super) operands: Vec<Rc<Node>>,
    /// The comparisons that are left for run time, each with the index of its left operand.
    pub(super) links: Vec<(usize, Rc<str>)>,
}

impl Node {
    pub(super) fn new(span: Span, kind: Kind) -> Rc<Node> {
        Rc::new(Node { span, kind, written: None, more: Vec::new(), fits: RefCell::default() })
    }

    pub(super) fn truth(span: Span, truth: bool) -> Rc<Node> {
        Node::new(span, Kind::Const(Constant::truth(truth)))
    }

    /// Stands for code that has been compiled already.
    pub(super) fn value(value: Expr) -> Rc<Node> {
        Node::new(value.span, Kind::Reference(Reference::value(value)))
    }

    pub(super) fn quoting(item: &Item, kind: Kind) -> Rc<Node> {
        let written = Some(item.clone());
        Rc::new(Node { span: item.span, kind, written, more: Vec::new(), fits: RefCell::default() })
    }

    /// The results of a constant function. One that gives nothing has the value `NONE`.
    pub(super) fn results(span: Span, mut more: Vec<Constant>) -> Rc<Node> {
        let kind = Kind::Const(if more.is_empty() { Constant::NONE } else { more.remove(0) });
        Rc::new(Node { span, kind, written: None, more, fits: RefCell::default() })
    }

    pub(super) fn constant(&self) -> Option<&Constant> {
        if let Kind::Const(value) = &self.kind { Some(value) } else { None }
    }

    pub(super) fn reference(&self) -> Option<&Reference> {
        if let Kind::Reference(reference) = &self.kind { Some(reference) } else { None }
    }

    /// The type that a reference or a constant has by itself.
    pub(super) fn own_type(&self) -> Option<&Type> {
        self.constant().map(|_| &Type::Const).or(self.reference().map(|reference| &reference.ty))
    }

    /// The value of a condition, if it is a constant.
    pub(super) fn decided(&self) -> Eval<Option<bool>> {
        match self.constant().map(|value| (value, to_scalar(value, Scalar::Bool))) {
            None => Ok(None),
            Some((_, Some(truth))) => Ok(Some(truth.is_true())),
            Some((value, None)) => reject!(ConstantRange, self.span, "{value} is not a truth value"),
        }
    }
}

impl Call {
    pub(super) fn infix(
        module: Option<Module>,
        left: Vec<Rc<Node>>,
        operator: Rc<str>,
        right: Vec<Rc<Node>>,
    ) -> Call {
        let parts =
            vec![Part::List(Bracket::Round, left), Part::Word(operator), Part::List(Bracket::Round, right)];
        Call { module, parts }
    }

    /// Whether it can mean a function of the built-in module `module`.
    pub(super) fn admits(&self, module: &str) -> bool {
        self.module.as_deref().is_none_or(|own| own == module)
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

    pub(super) fn arguments_mut(&mut self) -> impl Iterator<Item = &mut Rc<Node>> {
        self.parts
            .iter_mut()
            .flat_map(|part| if let Part::List(_, list) = part { &mut list[..] } else { &mut [] })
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
