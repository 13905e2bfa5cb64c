//! What every hand-written parser needs: a place in a list of tokens, and a bound on the tree's depth.

use crate::{Eval, Rule, Source, Span, Stop, max_nesting};

/// Tokens of kind `K`. A syntax error breaks the rule `R`.
pub struct Cursor<'a, K, R> {
    source: &'a Source,
    tokens: Vec<(K, Span)>,
    end: Span,
    rule: R,
    next: usize,
    depth: usize,
    /// The depth of the deepest node in the phrase being parsed.
    deepest: usize,
}

impl<'a, K: Copy + PartialEq, R: Rule> Cursor<'a, K, R> {
    /// `extent` is the text that the tokens come from.
    pub fn new(source: &'a Source, extent: Span, tokens: Vec<(K, Span)>, rule: R) -> Self {
        let end = tokens.last().map_or(extent.start, |(_, span)| span.end);
        Cursor { source, tokens, end: Span { start: end, end }, rule, next: 0, depth: 0, deepest: 0 }
    }

    pub fn peek(&self) -> Option<K> {
        self.look(0).map(|(kind, _)| kind)
    }

    /// The token `ahead` places after the next one.
    pub fn look(&self, ahead: usize) -> Option<(K, Span)> {
        self.tokens.get(self.next + ahead).copied()
    }

    /// Where the next token is, or the end of the input.
    pub fn here(&self) -> Span {
        self.look(0).map_or(self.end, |(_, span)| span)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        self.tokens[..self.next].last().map_or(start, |(_, last)| start.to(*last))
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.here();
        self.next = self.tokens.len().min(self.next + 1);
        span
    }

    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.peek() == Some(kind);
        self.next += usize::from(found);
        found
    }

    /// Takes a token of this kind. `wanted` describes it in the error.
    pub fn expect(&mut self, kind: K, wanted: &str) -> Eval<Span> {
        if self.peek() == Some(kind) { Ok(self.advance()) } else { Err(self.expected(wanted)) }
    }

    pub fn expected(&self, wanted: &str) -> Stop {
        let found = self
            .look(0)
            .map_or("the end of the text".to_owned(), |(_, span)| format!("`{}`", self.text(span)));
        Stop::rejected(self.rule, self.here(), format!("expected {wanted}, found {found}"))
    }

    /// Parses a phrase one level down. `host` is the parser that owns the cursor.
    pub fn nested<H: AsMut<Self>, T>(host: &mut H, parse: impl FnOnce(&mut H) -> Eval<T>) -> Eval<T> {
        let cursor = host.as_mut();
        let outer = std::mem::replace(&mut cursor.deepest, cursor.depth);
        cursor.depth += 1;
        let result = cursor.link().and_then(|()| parse(host));
        let cursor = host.as_mut();
        cursor.depth -= 1;
        cursor.deepest = cursor.deepest.max(outer);
        result
    }

    /// Notes that all of the innermost `nested` phrase so far has become the operand of a new node, as it
    /// does at each link of a chain such as `a + b + c`.
    pub fn link(&mut self) -> Eval<()> {
        self.deepest += 1;
        if self.deepest > max_nesting() {
            return Err(Stop::too_deep(self.here(), "phrases are"));
        }
        Ok(())
    }
}
