//! What a run executed and computed, by source span. The reducer shrinks programs with it.

use rustc_hash::FxHashMap;

use crate::{Span, Value};

/// The values that one expression took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observed {
    pub first: Value,
    pub last: Value,
    pub varies: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    statements: FxHashMap<Span, usize>,
    values: FxHashMap<Span, Observed>,
}

impl Trace {
    #[cold]
    pub(crate) fn enter(&mut self, statement: Span, written: usize) {
        self.statements.entry(statement).or_insert(written);
    }

    #[cold]
    pub(crate) fn observe(&mut self, expression: Span, value: Value) {
        let seen =
            self.values.entry(expression).or_insert(Observed { first: value, last: value, varies: false });
        seen.varies |= seen.first != value;
        seen.last = value;
    }

    /// How many bytes had been written when the statement first began, or `None` if it never did.
    pub fn first_reached(&self, statement: Span) -> Option<usize> {
        self.statements.get(&statement).copied()
    }

    pub fn observed(&self, expression: Span) -> Option<Observed> {
        self.values.get(&expression).copied()
    }
}
