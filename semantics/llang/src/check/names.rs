//! Names of several words, and the types that come before them in declarations (6.1).

use std::fmt;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop, Ty};

use super::Elaborator;
use super::node::Module;
use super::patterns::{Pattern, Qualifiers, closed};
use crate::readings::WordSize;
use crate::syntax::{Const, Item, extent};
use crate::types::{Scalar, Type};
use bigstep_llang_syntax::is_word;

/// The most bytes of a name. Each use of a name copies and hashes it.
const LONGEST_NAME: usize = 1024;

#[derive(Clone, Debug)]
pub(super) struct Name {
    /// Its words, without the leading `@`s, and with its module in place of an abbreviation.
    pub(super) text: Rc<str>,
    pub(super) ats: usize,
    pub(super) module: Option<Module>,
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

pub(super) fn check_name_length(bytes: usize, span: Span) -> Eval<()> {
    if bytes > LONGEST_NAME {
        return Err(Stop::limit(span, format!("a name takes more than {LONGEST_NAME} bytes")));
    }
    Ok(())
}

pub(super) fn is_member(item: &Item) -> bool {
    item.text().is_some_and(|text| text.starts_with('.'))
}

/// Whether the first word or mark, quoted or not, begins with a dot.
fn is_dotted(items: &[Item]) -> bool {
    items.first().and_then(|first| first.text().or(first.quoted())).is_some_and(|text| text.starts_with('.'))
}

/// How many items make the name that `items` begin with.
pub(super) fn name_length(items: &[Item]) -> usize {
    let continues = |item: &&Item| name_item(item).is_some() && !is_member(item);
    items.len().min(1) + items.iter().skip(1).take_while(continues).count()
}

impl Name {
    /// All of `items` as a name without dots. `empty` is where a missing one belongs.
    pub(super) fn basic(items: &[Item], empty: Span) -> Eval<Name> {
        if is_dotted(items) {
            reject!(Name, items[0].span, "only the name of a member begins with a dot");
        }
        Name::label(items, empty, 0)
    }

    /// A name without `@`s.
    pub(super) fn plain(items: &[Item], empty: Span) -> Eval<Name> {
        Name::basic(items, empty)?.without_ats()
    }

    fn without_ats(self) -> Eval<Name> {
        if self.ats > 0 {
            reject!(Name, self.span, "only a pointer's name begins with `@`");
        }
        Ok(self)
    }

    /// All of `items` as the label of a field, after dropping `dots` leading dots.
    pub(super) fn label(items: &[Item], empty: Span, dots: usize) -> Eval<Name> {
        let span = extent(items, empty);
        let (mut text, mut ats) = (String::new(), 0);
        for (index, item) in items.iter().enumerate() {
            let natural = index > 0 && matches!(item.value, Const::Number(_));
            // Only a member's name may have marks.
            let mark = is_dotted(items) && (index == 0 || item.quoted().is_some());
            let Some(word) = name_item(item)
                .filter(|word| natural || mark || is_word(word) && Qualifiers::named(word).is_none())
            else {
                reject!(Name, item.span, "this cannot be part of a name");
            };
            check_name_length(text.len() + word.len(), span)?;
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
        Ok(Name { text: text.into(), ats, module: None, span })
    }

    /// `depth` is how many pointer type names the name's type has.
    pub(super) fn check_ats(&self, depth: usize) -> Eval<()> {
        if self.ats > depth {
            reject!(Name, self.span, "`{self}` has more `@`s than its type has pointer types");
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// All of `items` as a name that may begin with the abbreviation of a module.
    pub(super) fn name(&self, items: &[Item], empty: Span) -> Eval<Name> {
        let (module, own) = self.split_module(items);
        let name = Name::basic(own, empty)?;
        let Some(module) = module else { return Ok(name) };
        let text = format!("{module} {}", name.text).into();
        Ok(Name { text, ats: name.ats, module: Some(module), span: extent(items, empty) })
    }

    pub(super) fn plain_name(&self, items: &[Item], empty: Span) -> Eval<Name> {
        self.name(items, empty)?.without_ats()
    }

    /// A type that may have wildcards and the name declared with it, if `items` begin with a type.
    pub(super) fn declared_pattern(&self, items: &[Item], span: Span) -> Eval<Option<(Pattern, Name)>> {
        if items.first().and_then(|first| self.qualifiers_named(first)).is_some() {
            reject!(Qualifiers, span, "a variable has no qualifier, only the target of a pointer has");
        }
        let Some((pattern, rest)) = self.leading_pattern(items)? else { return Ok(None) };
        let name = self.name(rest, span)?;
        name.check_ats(pattern.pointer_depth())?;
        pattern.known().map_or(Ok(()), |ty| self.check_complete(ty, span))?;
        Ok(Some((pattern, name)))
    }

    pub(super) fn declaration(&self, items: &[Item], span: Span) -> Eval<Option<(Type, Name)>> {
        self.declared_pattern(items, span)?
            .map(|(pattern, name)| Ok((closed(&pattern, span)?, name)))
            .transpose()
    }

    /// The width of `int`, `uns` and `flt`.
    pub(super) fn word(&self) -> Ty {
        if self.readings.consult::<WordSize>() == WordSize::Bits64 { Ty::I64 } else { Ty::I32 }
    }

    pub(super) fn int(&self) -> Type {
        Scalar::Int(self.word()).into()
    }
}
