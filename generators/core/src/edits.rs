//! Reduction candidates, as changes to a program's text.
//!
//! A language walks its own tree and says what it sees; [`Edits`] turns that into edits, and the one reducer
//! decides which to try. Every edit must make a program smaller or plainer, so that reduction ends.

use bigstep_kernel::{Span, Trace, Value};

use crate::{Splice, cut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EditKind {
    /// Removes a statement. The anchor is the span that the evaluator gives to `Machine::statement`.
    Statement,
    /// Removes a definition.
    Definition,
    /// Replaces a statement by a part of itself, or a body by an empty one.
    Unwrap,
    /// Replaces an expression by a value that it had.
    Value,
    /// Replaces an expression by one of its operands.
    Operand,
    /// Changes the program's shape: drops a parameter or field, inlines a function, simplifies a type.
    Restructure,
    /// Replaces an expression by a plain constant.
    Constant,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub kind: EditKind,
    /// The phrase that the edit is about.
    pub anchor: Span,
    /// Disjoint spans, each with the text that replaces it.
    pub splices: Vec<Splice>,
}

/// Collects the edits of one program.
pub struct Edits<'a> {
    text: &'a str,
    trace: Option<&'a Trace>,
    edits: Vec<Edit>,
}

impl<'a> Edits<'a> {
    pub fn new(text: &'a str, trace: Option<&'a Trace>) -> Edits<'a> {
        Edits { text, trace, edits: Vec::new() }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn statement(&mut self, span: Span) {
        self.replace(EditKind::Statement, span, "");
    }

    pub fn definition(&mut self, span: Span) {
        self.replace(EditKind::Definition, span, "");
    }

    /// Offers to keep only the `inner` part of a statement. What is inside stays open to other edits.
    pub fn unwrap(&mut self, outer: Span, inner: Span) {
        self.keep_only(EditKind::Unwrap, outer, inner);
    }

    /// Offers to keep only one operand of an expression.
    pub fn operand(&mut self, outer: Span, inner: Span) {
        self.keep_only(EditKind::Operand, outer, inner);
    }

    /// Offers the values that an expression had, as `spell` writes them at the expression's type. Not for an
    /// expression that is itself the spelling of a value.
    pub fn value(&mut self, span: Span, spell: impl Fn(Value) -> Option<String>) {
        let Some(seen) = self.trace.and_then(|trace| trace.observed(span)) else { return };
        for value in [Some(seen.first), (seen.last != seen.first).then_some(seen.last)].into_iter().flatten()
        {
            if let Some(literal) = spell(value) {
                self.replace(EditKind::Value, span, &literal);
            }
        }
    }

    /// Offers constants for an expression, plainest first. An expression that is already one of them gets
    /// only the plainer ones.
    pub fn constants(&mut self, span: Span, plainest_first: &[&str]) {
        let present = self.text(span);
        for constant in plainest_first.iter().take_while(|constant| **constant != present) {
            self.replace(EditKind::Constant, span, constant);
        }
    }

    pub fn replace(&mut self, kind: EditKind, span: Span, text: &str) {
        if self.text(span) != text {
            self.edits.push(Edit { kind, anchor: span, splices: vec![(span, text.to_owned())] });
        }
    }

    /// Offers a change to several places at once.
    pub fn restructure(&mut self, anchor: Span, splices: Vec<Splice>) {
        self.edits.push(Edit { kind: EditKind::Restructure, anchor, splices });
    }

    /// As `restructure`, for splices in any order. There is no edit if they overlap, or if there are none.
    pub fn restructure_if_disjoint(&mut self, anchor: Span, mut splices: Vec<Splice>) {
        splices.sort_by_key(|(span, _)| *span);
        if !splices.is_empty() && splices.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start) {
            self.restructure(anchor, splices);
        }
    }

    pub fn finish(self) -> Vec<Edit> {
        self.edits
    }

    fn keep_only(&mut self, kind: EditKind, outer: Span, inner: Span) {
        let around =
            [Span { start: outer.start, end: inner.start }, Span { start: inner.end, end: outer.end }];
        let splices = around.into_iter().filter(|span| span.start < span.end).map(cut);
        self.edits.push(Edit { kind, anchor: outer, splices: splices.collect() });
    }
}
