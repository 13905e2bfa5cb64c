//! Types as declarations write them, and the wildcards that they may hold (6.1, 10.3).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, max_nesting};

use super::Elaborator;
use super::names::name_item;
use super::scope::{Binding, Meaning, Space};
use crate::readings::{TypeName, WordSize};
use crate::syntax::{Item, extent};
use crate::too_deep;
use crate::types::{Access, Head, Level, Lifetime, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Known(Type),
    /// `T$` or `PST$`.
    Wild(Rc<str>),
    /// A pointer type with a wildcard somewhere in it.
    Pointer(Rc<(Prefix, Pattern)>),
}

/// A pointer type's name and the qualifiers after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Prefix {
    /// The pointer type, or the name of its `P$` wildcard.
    head: Result<Head, Rc<str>>,
    written: Qualifiers,
    /// The `Q$` wildcard that stands for the other qualifiers.
    others: Option<Rc<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Qualifiers {
    pub(super) access: Option<Access>,
    pub(super) lifetime: Option<Lifetime>,
}

/// The value of a wildcard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Filling {
    Type(Type),
    Head(Head),
    Qualifiers(Qualifiers),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Fillings(pub(super) Vec<(Rc<str>, Filling)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wildcard<'w> {
    Type,
    Head,
    Target,
    /// With its flags.
    Qualifiers(&'w str),
}

impl<'w> Wildcard<'w> {
    pub(super) fn of(word: &'w str) -> Option<Wildcard<'w>> {
        Some(match word.split_once('$')?.0 {
            "T" => Wildcard::Type,
            "P" => Wildcard::Head,
            "PST" => Wildcard::Target,
            other => {
                let flags = other.strip_prefix('Q').filter(|it| it.chars().all(|c| "RWUL".contains(c)));
                Wildcard::Qualifiers(flags?)
            }
        })
    }
}

impl Qualifiers {
    pub(super) fn named(word: &str) -> Option<Qualifiers> {
        let lifetime = [Lifetime::Global, Lifetime::Heap].into_iter().find(|it| it.name() == word);
        let access = Access::ALL.into_iter().find(|access| access.name() == word);
        (access.is_some() || lifetime.is_some()).then_some(Qualifiers { access, lifetime })
    }

    pub(super) fn of(level: &Level) -> Qualifiers {
        let lifetime = Some(level.lifetime).filter(|it| *it != Lifetime::Undeclared);
        Qualifiers { access: Some(level.access), lifetime }
    }

    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        self.lifetime.map(Lifetime::name).into_iter().chain(self.access.map(Access::name))
    }

    fn or(self, other: Qualifiers) -> Qualifiers {
        Qualifiers { access: self.access.or(other.access), lifetime: self.lifetime.or(other.lifetime) }
    }

    /// Whether a wildcard with these flags can have them.
    fn suit(self, flags: &str) -> bool {
        flags.chars().all(|flag| match flag {
            'R' => !matches!(self.access, Some(Access::WriteOnly | Access::Init)),
            'W' => self.access.is_none_or(Access::is_writable),
            'U' => self.lifetime.is_none(),
            _ => self.access.is_none_or(|access| access == Access::Co),
        })
    }
}

impl Fillings {
    pub(super) fn get(&self, name: &str) -> Option<&Filling> {
        self.0.iter().find(|(known, _)| **known == *name).map(|(_, filling)| filling)
    }

    /// `None` if the wildcard has another value, unless it is among the first `fixed`, which are left alone.
    fn assign(&mut self, name: &Rc<str>, filling: Filling, fixed: usize) -> Option<()> {
        match self.0.iter().position(|(known, _)| known == name) {
            Some(at) => (at < fixed || self.0[at].1 == filling).then_some(()),
            None => {
                self.0.push((name.clone(), filling));
                Some(())
            }
        }
    }
}

impl Prefix {
    fn assign(&self, level: &Level, fillings: &mut Fillings, fixed: usize) -> Option<()> {
        if let Err(name) = &self.head {
            fillings.assign(name, Filling::Head(level.head.clone()), fixed)?;
        }
        let Some(name) = self.others.as_ref() else { return Some(()) };
        let Some(Wildcard::Qualifiers(flags)) = Wildcard::of(name) else { return None };
        let all = Qualifiers::of(level);
        let rest = Qualifiers {
            access: all.access.filter(|_| self.written.access.is_none()),
            lifetime: all.lifetime.filter(|_| self.written.lifetime.is_none()),
        };
        let is_fixed = fillings.0[..fixed].iter().any(|(known, _)| known == name);
        (is_fixed || rest.suit(flags)).then_some(())?;
        let access = rest.access.filter(|_| !flags.contains('L'));
        fillings.assign(name, Filling::Qualifiers(Qualifiers { access, ..rest }), fixed)
    }

    fn filled(&self, target: Type, fillings: &Fillings) -> Option<Type> {
        let head = match &self.head {
            Ok(head) => head.clone(),
            Err(name) if let Some(Filling::Head(head)) = fillings.get(name) => head.clone(),
            Err(_) => return None,
        };
        let all = match self.others.as_ref().map(|name| fillings.get(name)) {
            None => self.written,
            Some(Some(Filling::Qualifiers(others))) => self.written.or(*others),
            Some(_) => return None,
        };
        let (access, lifetime) =
            (all.access.unwrap_or(Access::Co), all.lifetime.unwrap_or(Lifetime::Undeclared));
        (target != Type::Const).then(|| Level { head, access, lifetime, target }.into())
    }
}

impl Pattern {
    pub(super) fn known(&self) -> Option<&Type> {
        if let Pattern::Known(ty) = self { Some(ty) } else { None }
    }

    pub(super) fn is_const(&self) -> bool {
        *self == Pattern::Known(Type::Const)
    }

    /// The pointer type names at its front, as far as they hold wildcards or lead to one.
    fn prefixes(&self) -> impl Iterator<Item = &(Prefix, Pattern)> {
        fn outer(pattern: &Pattern) -> Option<&(Prefix, Pattern)> {
            if let Pattern::Pointer(it) = pattern { Some(it) } else { None }
        }
        std::iter::successors(outer(self), |(_, target)| outer(target))
    }

    pub(super) fn innermost(&self) -> &Pattern {
        self.prefixes().last().map_or(self, |(_, target)| target)
    }

    pub(super) fn pointer_depth(&self) -> usize {
        self.prefixes().count() + self.innermost().known().map_or(0, Type::pointer_depth)
    }

    /// The first pointer type, unless that is a wildcard.
    pub(super) fn head(&self) -> Option<Head> {
        match self {
            Pattern::Pointer(it) => it.0.head.clone().ok(),
            _ => Some(self.known()?.level()?.head),
        }
    }

    pub(super) fn wildcards(&self) -> impl Iterator<Item = &Rc<str>> {
        let last = if let Pattern::Wild(name) = self.innermost() { Some(name) } else { None };
        let own = self.prefixes().flat_map(|(it, _)| [it.head.as_ref().err(), it.others.as_ref()]);
        own.flatten().chain(last)
    }

    /// The names in it of the pointer types and types that are not built into the language.
    pub(super) fn declared_names(&self) -> Vec<Rc<str>> {
        let levels = std::iter::successors(self.innermost().known(), |ty| ty.pointee());
        let outer = self.prefixes().filter_map(|(prefix, _)| prefix.head.clone().ok());
        let heads = outer.chain(levels.clone().filter_map(|ty| Some(ty.level()?.head)));
        let pointers =
            heads.filter_map(|it| if let Head::User(it) = it { Some(it.name.clone()) } else { None });
        let named = levels.filter_map(|ty| match ty {
            Type::Record(_, name) | Type::Function(_, name) if !name.starts_with("std ") => {
                Some(name.clone())
            }
            _ => None,
        });
        pointers.chain(named).collect()
    }

    /// Gives the wildcards their values from the same places in `ty`. The first `fixed` fillings are kept.
    pub(super) fn assign(&self, ty: &Type, fillings: &mut Fillings, fixed: usize) -> Option<()> {
        match self {
            Pattern::Known(_) => Some(()),
            Pattern::Wild(name) => {
                (Wildcard::of(name) == Some(Wildcard::Target) || ty.pointee().is_none()).then_some(())?;
                fillings.assign(name, Filling::Type(ty.clone()), fixed)
            }
            Pattern::Pointer(it) => {
                let level = ty.level()?;
                it.0.assign(&level, fillings, fixed)?;
                it.1.assign(&level.target, fillings, fixed)
            }
        }
    }

    /// The type, if each of its wildcards has a value.
    pub(super) fn filled(&self, fillings: &Fillings) -> Option<Type> {
        match self {
            Pattern::Known(ty) => Some(ty.clone()),
            Pattern::Wild(name) if let Some(Filling::Type(ty)) = fillings.get(name) => Some(ty.clone()),
            Pattern::Wild(_) => None,
            Pattern::Pointer(it) => it.0.filled(it.1.filled(fillings)?, fillings),
        }
    }

    fn behind(self, prefix: Prefix) -> Pattern {
        match self.known().and_then(|target| prefix.filled(target.clone(), &Fillings::default())) {
            Some(ty) => Pattern::Known(ty),
            None => Pattern::Pointer(Rc::new((prefix, self))),
        }
    }
}

impl Elaborator<'_> {
    /// The qualifiers that a word is, abbreviates, or has as a wildcard's value.
    pub(super) fn qualifiers_named(&self, item: &Item) -> Option<Qualifiers> {
        let word = name_item(item).filter(|_| item.text().is_some())?;
        Qualifiers::named(&word).or_else(|| match self.scope.find(Space::Qualifier, &word)?.meaning {
            Meaning::Qualifiers(qualifiers) => Some(qualifiers),
            _ => None,
        })
    }

    /// Takes a list of qualifiers from the front of `items`, with any wildcard among them that has no value.
    pub(super) fn qualifiers(&self, items: &mut &[Item]) -> Eval<(Qualifiers, Option<Rc<str>>)> {
        let (mut all, mut others) = (Qualifiers::default(), None);
        while let Some((first, rest)) = items.split_first() {
            let repeated = match (self.qualifiers_named(first), first.text()) {
                (Some(more), _) => {
                    let before = all;
                    all = all.or(more);
                    before.access.and(more.access).is_some() || before.lifetime.and(more.lifetime).is_some()
                }
                (_, Some(word)) if matches!(Wildcard::of(word), Some(Wildcard::Qualifiers(_))) => {
                    others.replace(word.into()).is_some()
                }
                _ => break,
            };
            if repeated {
                reject!(Qualifiers, first.span, "there is already a qualifier of this kind");
            }
            *items = rest;
        }
        Ok((all, others))
    }

    /// Takes the name of a pointer type from the front of `items`.
    pub(super) fn pointer_name(&self, items: &mut &[Item]) -> Option<Result<Head, Rc<str>>> {
        let (module, rest) = self.split_module(items);
        let word = rest.first()?.text()?;
        let text = module.map_or_else(|| word.into(), |module| format!("{module} {word}").into());
        let head = match self.scope.find(Space::Pointer, &text).map(|binding| &binding.meaning) {
            Some(Meaning::Pointer(head)) => Ok(head.clone()),
            _ if Wildcard::of(&text) == Some(Wildcard::Head) => Err(text),
            _ => return None,
        };
        *items = &rest[1..];
        Some(head)
    }

    /// The type that `items` begin with, if they do, and the items after it.
    pub(super) fn leading_pattern<'i>(&self, mut items: &'i [Item]) -> Eval<Option<(Pattern, &'i [Item])>> {
        let whole = extent(items, Span::default());
        let mut prefixes = Vec::new();
        while let Some(head) = self.pointer_name(&mut items) {
            let (written, others) = self.qualifiers(&mut items)?;
            prefixes.push(Prefix { head, written, others });
        }
        let wild = items.first().and_then(Item::text);
        let wild = wild.filter(|word| matches!(Wildcard::of(word), Some(Wildcard::Type | Wildcard::Target)));
        let (named, length) = match (self.named_type(items)?, wild) {
            (Some((ty, length)), _) => (Pattern::Known(ty), length),
            (None, Some(word)) => (Pattern::Wild(word.into()), 1),
            _ if prefixes.is_empty() => return Ok(None),
            _ => reject!(Declared, extent(items, whole), "no declared type follows the pointer type"),
        };
        if prefixes.len() + named.pointer_depth() > max_nesting() {
            return Err(too_deep(whole));
        }
        if named.is_const() && !prefixes.is_empty() {
            reject!(Qualifiers, whole, "nothing points to a `const`");
        }
        Ok(Some((prefixes.into_iter().rev().fold(named, Pattern::behind), &items[length..])))
    }

    /// The same, outside a prototype.
    pub(super) fn leading_type<'i>(&self, items: &'i [Item]) -> Eval<Option<(Type, &'i [Item])>> {
        let Some((pattern, rest)) = self.leading_pattern(items)? else { return Ok(None) };
        Ok(Some((closed(&pattern, extent(items, Span::default()))?, rest)))
    }

    /// The type whose name `items` begin with, and how many items that name takes.
    pub(super) fn named_type(&self, items: &[Item]) -> Eval<Option<(Type, usize)>> {
        let (module, words) = self.split_module(items);
        let (mut text, mut found) = (module.as_deref().unwrap_or_default().to_owned(), Vec::new());
        for (index, word) in words.iter().take(self.scope.longest_name).map_while(name_item).enumerate() {
            text.extend([if text.is_empty() { "" } else { " " }, &word]);
            self.owe(text.len() / 256);
            let length = items.len() - words.len() + index + 1;
            found.extend(self.scope.find(Space::Type, &text.as_str().into()).map(|it| (it, length)));
        }
        let last = found.len().saturating_sub(1);
        let chosen = self.readings.decide(|rule| if matches!(rule, TypeName::Longest) { last } else { 0 });
        let Some(&(binding, length)) = found.get(chosen) else { return Ok(None) };
        Ok(Some((self.bound_type(binding, extent(&items[..length], binding.span))?, length)))
    }

    pub(super) fn bound_type(&self, binding: &Binding, span: Span) -> Eval<Type> {
        self.scope.check_reached(binding.number, span)?;
        match &binding.meaning {
            Meaning::WordType(types) => {
                Ok(self.readings.decide(|size: WordSize| types[size as usize].clone()))
            }
            Meaning::Type(ty) => Ok(ty.clone()),
            _ => reject!(Declared, span, "this is not the name of a type"),
        }
    }

    /// The declarations by which a function's statements see the values of its wildcards.
    pub(super) fn wildcard_meanings(&self, fillings: &Fillings) -> Vec<(Space, Rc<str>, Meaning)> {
        let mut meanings = Vec::new();
        for (name, filling) in &fillings.0 {
            let (space, meaning) = match filling {
                Filling::Type(ty) => {
                    meanings.extend(self.lent_expansions(ty));
                    (Space::Type, Meaning::Type(ty.clone()))
                }
                Filling::Head(head) => (Space::Pointer, Meaning::Pointer(head.clone())),
                Filling::Qualifiers(qualifiers) => (Space::Qualifier, Meaning::Qualifiers(*qualifiers)),
            };
            meanings.push((space, name.clone(), meaning));
        }
        meanings
    }
}

/// The type of a pattern that must have no wildcard without a value.
pub(super) fn closed(pattern: &Pattern, span: Span) -> Eval<Type> {
    match pattern.known() {
        Some(ty) => Ok(ty.clone()),
        None => {
            let name = pattern.wildcards().next().map_or("", |name| name);
            reject!(Wildcard, span, "`{name}` gets a value only from the prototype of an inline function")
        }
    }
}
