//! Function prototypes (10.3, 10.6).

use std::ops::Range;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::names::{Name, check_supported, is_member, name_item};
use crate::readings::EmptyArguments;
use crate::syntax::{Bracket, Item, extent};
use crate::types::{PointerKind, Type};
use crate::{Rule, unsupported};
use bigstep_llang_syntax::expression;

#[derive(Clone, Debug, Default)]
pub(super) struct Prototype {
    pub(super) results: Vec<Parameter>,
    /// The parameters that are also `next` results.
    pub(super) nexts: Vec<usize>,
    /// The first has no words, and holds the argument lists that come before the first term name.
    pub(super) terms: Vec<Term>,
    pub(super) parameters: Vec<Parameter>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) words: Vec<Rc<str>>,
    /// Each argument list, as a range of the prototype's parameters.
    pub(super) lists: Vec<(Bracket, Range<usize>)>,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub(super) name: Name,
    pub(super) ty: Type,
    pub(super) default: Option<Item>,
}

/// The name under which functions are found: how many lists come first, and the first term's name.
pub(super) fn key(leading: usize, name: &str) -> Rc<str> {
    format!("{}{name}", "() ".repeat(leading)).into()
}

impl Prototype {
    pub(super) fn key(&self) -> Rc<str> {
        key(self.terms[0].lists.len(), &self.name())
    }

    pub(super) fn name(&self) -> String {
        self.terms[1].words.join(" ")
    }

    /// The parameter of a boolean pattern term.
    pub(super) fn switch(&self, term: &Term) -> Option<usize> {
        let [(Bracket::Round, range)] = &term.lists[..] else { return None };
        let [only] = &self.parameters[range.clone()] else { return None };
        (only.ty == Type::BOOL && only.default.is_some()).then_some(range.start)
    }

    /// Whether the two are the same but for default values.
    pub(super) fn is_like(&self, other: &Prototype) -> bool {
        let shape = |list: &[Parameter]| -> Vec<_> {
            list.iter().map(|it| (it.name.to_string(), it.ty.clone())).collect()
        };
        (&self.terms, &self.nexts) == (&other.terms, &other.nexts)
            && shape(&self.parameters) == shape(&other.parameters)
            && shape(&self.results) == shape(&other.results)
    }

    fn check(&self, span: Span) -> Eval<()> {
        let mut names = FxHashSet::default();
        if let Some(again) =
            self.results.iter().chain(&self.parameters).find(|it| !names.insert(&it.name.text))
        {
            reject!(Prototype, again.name.span, "the prototype already has a variable `{}`", again.name);
        }
        let mut named: Vec<&[Rc<str>]> = self.terms[1..].iter().map(|term| &term.words[..]).collect();
        named.sort();
        if let Some(pair) = named.windows(2).find(|pair| pair[1].starts_with(pair[0])) {
            reject!(Prototype, span, "the term `{}` is the start of another", pair[0].join(" "));
        }
        let required = |(bracket, range): &(Bracket, Range<usize>)| {
            *bracket == Bracket::Round
                && self.parameters[range.clone()].first().is_none_or(|it| it.default.is_none())
        };
        let (leading, first) = (&self.terms[0].lists, &self.terms[1].lists);
        if !leading.iter().all(required) || leading.is_empty() && !first.first().is_some_and(required) {
            reject!(
                Prototype,
                span,
                "parentheses with a required argument must come just before or after the first term name"
            );
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// Reads a prototype, given without the word `function`.
    pub(super) fn prototype(&mut self, items: &[Item], span: Span) -> Eval<Prototype> {
        let equals = items.iter().position(|item| item.is("="));
        let mut prototype = Prototype { terms: vec![Term::default()], ..Prototype::default() };
        self.pattern(&items[equals.map_or(0, |at| at + 1)..], &mut prototype)?;
        if prototype.terms.len() < 2 {
            reject!(Prototype, span, "the function has no name");
        }
        for result in equals.into_iter().flat_map(|at| items[..at].split(|item| item.is(","))) {
            self.result(result, &mut prototype, extent(result, span))?;
        }
        let first = &*prototype.terms[1].words[0];
        let converts = matches!(first, "*IMPLICIT*" | "*POINTER*" | "*UNCHECKED*")
            || PointerKind::ALL.iter().any(|kind| kind.name() == prototype.name());
        if converts || self.type_named(&prototype.name()).is_some() {
            return Err(unsupported(span, "user-defined conversions", "10.1.5"));
        }
        if first == "std" {
            reject!(Name, span, "only the standard module declares names that begin with `std`");
        }
        prototype.check(span)?;
        Ok(prototype)
    }

    fn pattern(&mut self, items: &[Item], prototype: &mut Prototype) -> Eval<()> {
        let mut term = Term::default();
        prototype.terms.clear();
        for item in items {
            check_supported(item)?;
            match (item.bracket(), name_item(item)) {
                (Some(bracket @ (Bracket::Round | Bracket::Square)), _) => {
                    let start = prototype.parameters.len();
                    prototype.parameters.extend(self.parameters(item)?);
                    term.lists.push((bracket, start..prototype.parameters.len()));
                }
                (_, Some(word)) if !is_member(item) => {
                    if prototype.terms.is_empty() || !term.lists.is_empty() {
                        prototype.terms.push(std::mem::take(&mut term));
                    }
                    term.words.push(word);
                }
                _ => reject!(Prototype, item.span, "a prototype has only term names and argument lists"),
            }
        }
        prototype.terms.push(term);
        Ok(())
    }

    fn parameters(&mut self, list: &Item) -> Eval<Vec<Parameter>> {
        if list.items().is_empty() {
            self.require(EmptyArguments::Accept, Rule::Prototype, list.span, "an argument list is empty")?;
        }
        let mut parameters: Vec<Parameter> = Vec::new();
        for part in list.parts() {
            let items = part.flattened();
            let mark = items.iter().position(|item| item.is("?=") || item.is("==") || item.is("**"));
            let default = match mark {
                _ if items.first().is_some_and(|first| first.is("macro")) => {
                    return Err(unsupported(part.span, "macro arguments", "10.3"));
                }
                Some(at) if items[at].is("?=") => Some(expression(&items[at + 1..], items[at].span)?),
                Some(_) => return Err(unsupported(part.span, "required values", "10.3")),
                None if parameters.last().is_some_and(|last| last.default.is_some()) => {
                    reject!(Prototype, part.span, "an argument without a default follows one with a default");
                }
                None => None,
            };
            parameters.push(Parameter {
                default,
                ..self.parameter(&items[..mark.unwrap_or(items.len())], part.span)?
            });
        }
        Ok(parameters)
    }

    fn parameter(&self, items: &[Item], span: Span) -> Eval<Parameter> {
        match self.declaration(items, span)? {
            Some((ty, name)) => Ok(Parameter { name, ty, default: None }),
            None => reject!(Declared, span, "this does not begin with a declared type"),
        }
    }

    fn result(&self, items: &[Item], prototype: &mut Prototype, span: Span) -> Eval<()> {
        let ty = if items.first().is_some_and(|first| first.is("next")) {
            let name = Name::basic(&items[1..], span)?;
            let same = |it: &Parameter| it.name.text == name.text && it.name.ats == name.ats;
            let Some(index) =
                prototype.parameters.iter().position(same).filter(|it| !prototype.nexts.contains(it))
            else {
                reject!(Prototype, span, "`next {name}` must name an argument, once");
            };
            prototype.nexts.push(index);
            prototype.parameters[index].ty.clone()
        } else {
            let result = self.parameter(items, span)?;
            prototype.results.push(result.clone());
            result.ty
        };
        if ty == Type::Const { Err(unsupported(span, "`const` results", "10.3")) } else { Ok(()) }
    }
}
