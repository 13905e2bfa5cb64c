//! Facts about tokens that need more than the next one to see, found in one pass.

use bigstep_kernel::{Source, Span};
use rustc_hash::FxHashSet;

use crate::lex::Token;

/// Each set holds the offsets at which tokens start.
#[derive(Default)]
pub(super) struct Landmarks {
    line_starts: FxHashSet<u32>,
    after_names: FxHashSet<u32>,
    pointer_groups: FxHashSet<u32>,
}

impl Landmarks {
    pub(super) fn of(source: &Source, tokens: &[(Token, Span)]) -> Landmarks {
        let mut found = Landmarks::default();
        // For each open bracket, where it is if it may still open a pointer group.
        let mut open: Vec<Option<u32>> = Vec::new();
        for pair in tokens.windows(2) {
            let ((token, span), (next, next_span)) = (pair[0], pair[1]);
            let mut closed = None;
            match token {
                Token::Open if next == Token::At => open.push(Some(span.start)),
                Token::Open | Token::OpenBracket | Token::OpenBrace => open.push(None),
                Token::Close | Token::CloseBracket | Token::CloseBrace => closed = open.pop().flatten(),
                Token::Comma => open.last_mut().into_iter().for_each(|group| *group = None),
                _ => {}
            }
            let gap = source.slice(Span { start: span.end, end: next_span.start });
            if open.is_empty()
                && !matches!(gap, "" | " ")
                && gap.contains(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])
            {
                found.line_starts.insert(next_span.start);
            } else if matches!(next, Token::Open | Token::OpenBracket) {
                found.pointer_groups.extend(closed);
            }
            if token == Token::Identifier && gap.is_empty() && matches!(next, Token::Colon | Token::Colons) {
                found.after_names.insert(next_span.start);
            }
        }
        found
    }

    /// Whether a token is the first of its line, outside all brackets.
    pub(super) fn begins_line(&self, token: Span) -> bool {
        self.line_starts.contains(&token.start)
    }

    /// Whether a `:` or `::` follows a name with no space between.
    pub(super) fn touches_name(&self, colon: Span) -> bool {
        self.after_names.contains(&colon.start)
    }

    /// Whether a `(` in a type opens `(@T)[n]` or `(@T)(..)`, and not a list of parameters.
    pub(super) fn opens_pointer(&self, parenthesis: Span) -> bool {
        self.pointer_groups.contains(&parenthesis.start)
    }
}
