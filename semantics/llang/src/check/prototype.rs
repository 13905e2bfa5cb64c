//! Function prototypes (10.3, 10.6).

use std::ops::Range;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};
use bigstep_llang_const::Constant;
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::names::{Name, check_name_length, is_member, name_item};
use super::node::Module;
use super::patterns::Pattern;
use crate::Rule;
use crate::readings::EmptyArguments;
use crate::syntax::{Bracket, Item, extent};
use crate::types::Type;
use bigstep_llang_syntax::expression;

/// Matching a call compares each wildcard with all others.
const MOST_WILDCARDS: usize = 255;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Ordinary,
    Constant,
    Macro,
    Inclusion,
    Allocator,
    Load,
    Store,
    Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passing {
    Value,
    /// A `macro` argument.
    Code,
}

impl Role {
    /// The role that the word before `function` or `reference function` gives.
    pub(super) fn named(word: &str) -> Option<Role> {
        Some(match word {
            "constant" => Role::Constant,
            "macro" => Role::Macro,
            "inclusion" => Role::Inclusion,
            "allocator" => Role::Allocator,
            "load" => Role::Load,
            "store" => Role::Store,
            "point" => Role::Point,
            _ => return None,
        })
    }
}

/// A reference function's parameters are its base, its indices, and any value that it stores.
#[derive(Clone, Debug, Default)]
pub(super) struct Prototype {
    pub(super) role: Role,
    /// The module of an external function.
    pub(super) module: Option<Module>,
    /// How many `@`s the name of a reference function has.
    pub(super) ats: usize,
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
    pub(super) ty: Pattern,
    pub(super) passing: Passing,
    pub(super) default: Option<Item>,
    /// The type of the default, if that is known to be a reference or a constant.
    pub(super) default_type: Option<Type>,
    pub(super) required: Option<Constant>,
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

    /// Whether it runs at compile time, and compiles no run-time code.
    pub(super) fn is_special(&self) -> bool {
        match self.role {
            Role::Constant | Role::Macro | Role::Inclusion => true,
            Role::Load | Role::Store => {
                self.results.first().or(self.parameters.last()).is_some_and(|it| it.ty.is_const())
            }
            _ => false,
        }
    }

    /// Whether it has a `macro` argument.
    pub(super) fn quotes(&self) -> bool {
        self.parameters.iter().any(|it| it.passing == Passing::Code)
    }

    /// Its results, and then the parameters that are `next` results.
    pub(super) fn outputs(&self) -> impl Iterator<Item = &Parameter> {
        self.results.iter().chain(self.nexts.iter().map(|&at| &self.parameters[at]))
    }

    /// The parameter of a boolean pattern term.
    pub(super) fn switch(&self, term: &Term) -> Option<usize> {
        let [(Bracket::Round, range)] = &term.lists[..] else { return None };
        let [only] = &self.parameters[range.clone()] else { return None };
        (only.ty.known() == Some(&Type::BOOL) && only.default.is_some()).then_some(range.start)
    }

    /// Whether the two are the same but for default and required values.
    pub(super) fn is_like(&self, other: &Prototype) -> bool {
        let shape = |list: &[Parameter]| -> Vec<_> {
            list.iter().map(|it| (it.name.to_string(), it.ty.clone(), it.passing)).collect()
        };
        (self.role, &self.module, &self.terms, &self.nexts)
            == (other.role, &other.module, &other.terms, &other.nexts)
            && shape(&self.parameters) == shape(&other.parameters)
            && shape(&self.results) == shape(&other.results)
    }

    pub(super) fn check_names(&self) -> Eval<()> {
        let mut names = FxHashSet::default();
        if let Some(again) =
            self.results.iter().chain(&self.parameters).find(|it| !names.insert(&it.name.text))
        {
            reject!(Prototype, again.name.span, "the prototype already has a variable `{}`", again.name);
        }
        Ok(())
    }

    pub(super) fn check_wildcards(&self, span: Span) -> Eval<()> {
        let all = self.results.iter().chain(&self.parameters).flat_map(|it| it.ty.wildcards());
        if all.collect::<FxHashSet<_>>().len() > MOST_WILDCARDS {
            return Err(Stop::limit(span, format!("a prototype has more than {MOST_WILDCARDS} wildcards")));
        }
        Ok(())
    }

    fn check(&self, span: Span) -> Eval<()> {
        self.check_names()?;
        self.check_wildcards(span)?;
        check_name_length(self.name().len(), span)?;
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
        let constant = !self.results.is_empty() && self.results.iter().all(|it| it.ty.is_const());
        if self.is_special() && (!constant || !self.nexts.is_empty()) {
            reject!(
                SpecialFunction,
                span,
                "a constant, macro or inclusion function has results, and each is a `const` variable"
            );
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// Reads a prototype, given without the word `function`.
    pub(super) fn prototype(&mut self, role: Role, items: &[Item], span: Span) -> Eval<Prototype> {
        let equals = items.iter().position(|item| item.is("="));
        let (module, pattern) = self.split_module(&items[equals.map_or(0, |at| at + 1)..]);
        let mut prototype = Prototype { role, module, ..Prototype::default() };
        self.pattern(pattern, &mut prototype)?;
        if prototype.terms.len() < 2 {
            reject!(Prototype, span, "the function has no name");
        }
        for result in equals.into_iter().flat_map(|at| items[..at].split(|item| item.is(","))) {
            self.result(result, &mut prototype, extent(result, span))?;
        }
        if role == Role::Allocator {
            self.check_allocator(&prototype, span)?;
        }
        prototype.check(span)?;
        self.check_conversion(&prototype, span)?;
        Ok(prototype)
    }

    fn pattern(&mut self, items: &[Item], prototype: &mut Prototype) -> Eval<()> {
        let mut term = Term::default();
        for item in items {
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

    pub(super) fn parameters(&mut self, list: &Item) -> Eval<Vec<Parameter>> {
        if list.items().is_empty() {
            self.require(EmptyArguments::Accept, Rule::Prototype, list.span, "an argument list is empty")?;
        }
        let mut parameters: Vec<Parameter> = Vec::new();
        for part in list.parts() {
            let items = part.flattened();
            let mark = items.iter().position(|item| item.is("?=") || item.is("==") || item.is("**"));
            let (declaration, value) = items.split_at(mark.unwrap_or(items.len()));
            let mut parameter = match declaration {
                [word, name @ ..] if word.is("macro") => {
                    let (name, ty) = (Name::plain(name, part.span)?, Pattern::Known(Type::Const));
                    Parameter {
                        name,
                        ty,
                        passing: Passing::Code,
                        default: None,
                        default_type: None,
                        required: None,
                    }
                }
                _ => self.parameter(declaration, part.span)?,
            };
            match value {
                [mark, default @ ..] if mark.is("?=") => {
                    let default = expression(default, mark.span)?;
                    parameter.default_type = self.default_type(&parameter.ty, &default)?;
                    parameter.default = Some(default);
                }
                _ if parameters.last().is_some_and(|last| last.default.is_some()) => {
                    reject!(Prototype, part.span, "an argument without a default follows one with a default");
                }
                [mark, ..] if parameter.passing == Passing::Code => {
                    reject!(Prototype, mark.span, "a `macro` argument has no required value")
                }
                [mark, required @ ..] => {
                    parameter.required = Some(self.constant_value(&expression(required, mark.span)?)?)
                }
                [] => {}
            }
            parameters.push(parameter);
        }
        Ok(parameters)
    }

    pub(super) fn parameter(&self, items: &[Item], span: Span) -> Eval<Parameter> {
        match self.declared_pattern(items, span)? {
            Some((_, name)) if name.module.is_some() => {
                reject!(Name, name.span, "the name of an argument or result has no module abbreviation")
            }
            Some((ty, name)) => Ok(Parameter {
                name,
                ty,
                passing: Passing::Value,
                default: None,
                default_type: None,
                required: None,
            }),
            None => reject!(Declared, span, "this does not begin with a declared type"),
        }
    }

    fn result(&self, items: &[Item], prototype: &mut Prototype, span: Span) -> Eval<()> {
        if items.first().is_some_and(|first| first.is("next")) {
            let name = Name::basic(&items[1..], span)?;
            let same = |it: &Parameter| it.name.text == name.text && it.name.ats == name.ats;
            let Some(index) =
                prototype.parameters.iter().position(same).filter(|it| !prototype.nexts.contains(it))
            else {
                reject!(Prototype, span, "`next {name}` must name an argument, once");
            };
            prototype.nexts.push(index);
        } else {
            prototype.results.push(self.parameter(items, span)?);
        }
        Ok(())
    }
}
