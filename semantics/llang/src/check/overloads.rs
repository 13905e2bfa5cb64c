//! Finds the few declarations that can match among the many that share a key (10.3.1, 10.4.1).
//!
//! No built-in conversion changes the record that a type ends in. So each function is also declared under a
//! narrower key, which has the record of its first argument if that is fixed.

use std::rc::Rc;

use bigstep_kernel::Span;

use super::Elaborator;
use super::functions::Declaration;
use super::prototype::Prototype;
use super::scope::{Binding, Meaning, Space};
use crate::types::Type;

/// Up to this many are all tried, so that an error can say which argument is wrong.
const FEW: usize = 8;

/// The record of the program's own that a type ends in.
fn record_of(ty: &Type) -> Option<usize> {
    match std::iter::successors(Some(ty), |ty| ty.pointee()).last()? {
        Type::Record(index, name) if !name.starts_with("std ") => Some(*index),
        _ => None,
    }
}

/// No word has a tab.
fn narrowed(key: &str, record: Option<usize>) -> Rc<str> {
    record.map_or_else(|| format!("{key}\t"), |index| format!("{key}\t{index}")).into()
}

fn special_key(key: &str) -> Rc<str> {
    format!("{key}\tspecial").into()
}

impl Prototype {
    fn narrow_key(&self) -> Rc<str> {
        // If the first list is empty, a call's first argument may be for any parameter.
        let leads = self.terms.iter().flat_map(|term| &term.lists).next().is_none_or(|it| !it.1.is_empty());
        let first = self.parameters.first().filter(|_| leads);
        narrowed(&self.key(), first.and_then(|it| record_of(it.ty.innermost().known()?)))
    }
}

impl Elaborator<'_> {
    pub(super) fn bind_function(&mut self, declaration: &Rc<Declaration>, span: Span) {
        let (prototype, key) = (&declaration.prototype, declaration.prototype.key());
        let special = (prototype.is_special() || prototype.quotes()).then(|| special_key(&key));
        for key in [key, prototype.narrow_key()].into_iter().chain(special) {
            self.scope.bind(Space::Function, key, span, Meaning::Function(declaration.clone()));
        }
    }

    /// Whether a visible function with a key runs at compile time or takes code.
    pub(super) fn has_special_function(&self, key: &str) -> bool {
        self.scope.find(Space::Function, &special_key(key)).is_some()
    }

    /// The visible functions with a key, but for some that cannot take a first argument of the type `first`.
    pub(super) fn overloads(&self, key: &Rc<str>, first: Option<&Type>) -> Vec<&Binding> {
        let all = |key: &Rc<str>| self.scope.all(Space::Function, key);
        let found: Vec<&Binding> = match first.filter(|_| all(key).nth(FEW).is_some()) {
            Some(ty) => {
                let records = record_of(ty).map(Some).into_iter().chain([None]);
                records.flat_map(|record| all(&narrowed(key, record))).collect()
            }
            None => all(key).collect(),
        };
        self.owe(found.len().saturating_sub(FEW));
        found
    }

    /// The visible functions that may have this prototype, and whether the innermost block holds each.
    pub(super) fn functions_like(&self, prototype: &Prototype) -> Vec<(Rc<Declaration>, bool)> {
        let function = |binding: &Binding| match &binding.meaning {
            Meaning::Function(it) => Some((it.clone(), self.scope.is_local(binding))),
            _ => None,
        };
        let found: Vec<_> =
            self.scope.all(Space::Function, &prototype.narrow_key()).filter_map(function).collect();
        self.owe(found.len() / 16);
        found
    }
}
