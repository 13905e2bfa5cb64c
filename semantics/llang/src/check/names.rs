//! Names of several words, and the types that come before them in declarations (6.1).

use std::fmt;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Ty};

use super::Elaborator;
use super::scope::{Meaning, Space};
use crate::readings::{TypeName, WordSize};
use crate::syntax::{Const, Item, extent};
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};
use crate::{too_deep, unsupported};
use bigstep_llang_syntax::is_word;

#[derive(Clone, Debug)]
pub(super) struct Name {
    /// Its words, without the leading `@`s.
    pub(super) text: Rc<str>,
    pub(super) ats: usize,
    pub(super) span: Span,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", "@".repeat(self.ats), self.text)
    }
}

/// A word, mark or natural, or one of those in quotes, as text.
pub(super) fn name_item(item: &Item) -> Option<Rc<str>> {
    match &item.value {
        Const::String(text) => Some(text.clone()),
        // `nan` is a number, yet the name of the built-in `is nan` has it.
        Const::Number(number) if number.is_nan() => Some("nan".into()),
        Const::Number(number) if number.fract() == 0.0 && (0.0..1e15).contains(number) => {
            Some(number.to_string().into())
        }
        _ => item.quoted().filter(|text| !text.is_empty() && !text.contains(' ')).map(Rc::from),
    }
}

pub(super) fn is_member(item: &Item) -> bool {
    item.text().is_some_and(|text| text.starts_with('.'))
}

/// How many items make the name that `items` begin with.
pub(super) fn name_length(items: &[Item]) -> usize {
    let continues = |item: &&Item| name_item(item).is_some() && !is_member(item);
    items.len().min(1) + items.iter().skip(1).take_while(continues).count()
}

/// Refuses the words that belong to the compile-time language.
pub(super) fn check_supported(item: &Item) -> Eval<()> {
    match item.text() {
        Some(word) if word.contains('$') && is_word(word) => Err(unsupported(item.span, "wildcards", "10.3")),
        Some("*INCLUDE*") => Err(unsupported(item.span, "inclusions", "10.5")),
        _ => Ok(()),
    }
}

impl Name {
    /// All of `items` as a name without dots. `empty` is where a missing one belongs.
    pub(super) fn basic(items: &[Item], empty: Span) -> Eval<Name> {
        if items.first().is_some_and(is_member) {
            reject!(Name, items[0].span, "only the name of a member begins with a dot");
        }
        Name::label(items, empty, 0)
    }

    /// A name without `@`s.
    pub(super) fn plain(items: &[Item], empty: Span) -> Eval<Name> {
        let name = Name::basic(items, empty)?;
        if name.ats > 0 {
            reject!(Name, name.span, "only a pointer's name begins with `@`");
        }
        Ok(name)
    }

    /// All of `items` as the label of a field, after dropping `dots` leading dots.
    pub(super) fn label(items: &[Item], empty: Span, dots: usize) -> Eval<Name> {
        let span = extent(items, empty);
        let (mut text, mut ats) = (String::new(), 0);
        for (index, item) in items.iter().enumerate() {
            check_supported(item)?;
            let natural = index > 0 && matches!(item.value, Const::Number(_));
            let Some(word) = name_item(item).filter(|word| natural || is_word(word) && !is_qualifier(word))
            else {
                reject!(Name, item.span, "this cannot be part of a name");
            };
            if index == 0 {
                let undotted = word.trim_start_matches('.');
                let bare = undotted.trim_start_matches('@');
                ats = undotted.len() - bare.len();
                text.extend([&word[dots..word.len() - undotted.len()], bare]);
            } else if is_member(item) {
                reject!(Name, item.span, "a dot can only begin a name");
            } else {
                text.extend([" ", &word]);
            }
        }
        if text.is_empty() {
            reject!(Name, span, "a name is missing");
        }
        Ok(Name { text: text.into(), ats, span })
    }

    pub(super) fn check_ats(&self, ty: &Type) -> Eval<()> {
        if self.ats > ty.pointer_depth() {
            reject!(Name, self.span, "`{self}` has more `@`s than `{ty}` has pointer types");
        }
        Ok(())
    }
}

fn is_qualifier(word: &str) -> bool {
    matches!(word, "*GLOBAL*" | "*HEAP*") || Access::ALL.iter().any(|access| access.name() == word)
}

/// Takes a list of qualifiers from the front of `items`.
pub(super) fn qualifiers(items: &mut &[Item]) -> Eval<(Option<Access>, Option<Lifetime>)> {
    let (mut access, mut lifetime) = (None, None);
    while let Some((first, rest)) = items.split_first()
        && let Some(word) = first.text().filter(|word| is_qualifier(word))
    {
        let repeated = match Access::ALL.into_iter().find(|access| access.name() == word) {
            Some(found) => access.replace(found).is_some(),
            None => {
                lifetime.replace(if word == "*HEAP*" { Lifetime::Heap } else { Lifetime::Global }).is_some()
            }
        };
        if repeated {
            reject!(Qualifiers, first.span, "there is already a qualifier of this kind");
        }
        *items = rest;
    }
    Ok((access, lifetime))
}

fn pointer_kind(items: &mut &[Item]) -> Option<PointerKind> {
    let rest = &items[usize::from(items.first()?.is("std"))..];
    let kind =
        PointerKind::ALL.into_iter().find(|kind| rest.first().is_some_and(|first| first.is(kind.name())))?;
    *items = &rest[1..];
    Some(kind)
}

impl Elaborator<'_> {
    /// The type that `items` begin with, if they do, and the items after it.
    pub(super) fn leading_type<'i>(&self, mut items: &'i [Item]) -> Eval<Option<(Type, &'i [Item])>> {
        let whole = extent(items, Span::default());
        let mut pointers = Vec::new();
        while let Some(kind) = pointer_kind(&mut items) {
            let (access, lifetime) = qualifiers(&mut items)?;
            pointers.push((kind, access.unwrap_or(Access::Co), lifetime.unwrap_or(Lifetime::Undeclared)));
        }
        if pointers.len() > bigstep_kernel::MAX_NESTING {
            return Err(too_deep(whole));
        }
        items.iter().take(1).try_for_each(check_supported)?;
        let Some((named, length)) = self.named_type(items)? else {
            if pointers.is_empty() {
                return Ok(None);
            }
            reject!(Declared, extent(items, whole), "no declared type follows the pointer type");
        };
        if named == Type::Const && !pointers.is_empty() {
            reject!(Qualifiers, whole, "nothing points to a `const`");
        }
        let point = |target, (kind, access, lifetime)| Pointer { kind, access, lifetime, target }.into();
        Ok(Some((pointers.into_iter().rev().fold(named, point), &items[length..])))
    }

    /// The type whose name `items` begin with, and how many items that name takes.
    pub(super) fn named_type(&self, items: &[Item]) -> Eval<Option<(Type, usize)>> {
        let (mut text, mut found) = (String::new(), Vec::new());
        for (index, word) in items.iter().take(self.scope.longest_name).map_while(name_item).enumerate() {
            text.extend([if index > 0 { " " } else { "" }, &word]);
            found.extend(
                self.scope.find(Space::Type, &text.as_str().into()).map(|binding| (binding, index + 1)),
            );
        }
        let last = found.len().saturating_sub(1);
        let chosen = self.readings.decide(|rule| if matches!(rule, TypeName::Longest) { last } else { 0 });
        let Some(&(binding, length)) = found.get(chosen) else { return Ok(None) };
        let span = extent(&items[..length], binding.span);
        self.scope.check_reached(binding.number, span)?;
        let ty = match &binding.meaning {
            Meaning::WordType(types) => self.readings.decide(|size: WordSize| types[size as usize].clone()),
            Meaning::Type(ty) => Some(ty.clone()),
            Meaning::PointerData => return Err(unsupported(span, "the data types of pointers", "10.2")),
            _ => None,
        };
        let lacking = || unsupported(span, "a number type for which there is no operation", "2");
        Ok(Some((ty.ok_or_else(lacking)?, length)))
    }

    /// A type and the name declared with it, if `items` begin with a type.
    pub(super) fn declaration(&self, items: &[Item], span: Span) -> Eval<Option<(Type, Name)>> {
        if items.first().and_then(Item::text).is_some_and(is_qualifier) {
            reject!(Qualifiers, span, "a variable has no qualifier, only the target of a pointer has");
        }
        let Some((ty, rest)) = self.leading_type(items)? else { return Ok(None) };
        if rest.first().is_some_and(is_member) {
            return Err(unsupported(span, "type maps", "17.5"));
        }
        let name = Name::basic(rest, span)?;
        if rest[0].is("std") {
            reject!(Name, name.span, "only the standard module declares names that begin with `std`");
        }
        name.check_ats(&ty)?;
        self.check_complete(&ty, span)?;
        Ok(Some((ty, name)))
    }

    /// The width of `int`, `uns` and `flt`.
    pub(super) fn word(&self) -> Ty {
        if self.readings.consult::<WordSize>() == WordSize::Bits64 { Ty::I64 } else { Ty::I32 }
    }

    pub(super) fn int(&self) -> Type {
        Scalar::Int(self.word()).into()
    }
}
