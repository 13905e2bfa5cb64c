//! Cutting text into tokens by the longest match, and the phrases that this cuts in another way.

use crate::grammar::{Grammar, LexemeId, TerminalId};

/// How many tokens one longer token is looked for in.
pub(crate) const WINDOW: usize = 3;
/// No token is looked for in more bytes than this.
const LONGEST: usize = 64;

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Grammar {
    /// The longest token that a text begins with. A fixed token, such as a keyword, beats a class.
    fn longest<'t>(&self, text: &'t str) -> Option<(TerminalId, &'t str)> {
        (1..=text.len().min(LONGEST)).rev().filter_map(|end| text.get(..end)).find_map(|start| {
            let is_token = self.terminals.iter().rposition(|terminal| match &terminal.pattern {
                Some(pattern) => pattern.is_match(start),
                None => terminal.name == start && !terminal.is_character,
            });
            Some((TerminalId(is_token?), start))
        })
    }

    /// The tokens of a text as far as there are any, and the rest of it.
    pub(crate) fn cut<'t>(&self, text: &'t str) -> (Vec<(TerminalId, &'t str)>, &'t str) {
        let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
        while let Some((terminal, token)) = self.longest(rest) {
            tokens.push((terminal, token));
            rest = rest[token.len()..].trim_start();
        }
        (tokens, rest)
    }

    /// A phrase with spaces only between words, which no language lets run together.
    pub(crate) fn tight(&self, phrase: &[LexemeId]) -> String {
        let mut text = String::new();
        for token in phrase.iter().map(|lexeme| self.text(*lexeme)) {
            if text.ends_with(is_in_word) && token.starts_with(is_in_word) {
                text.push(' ');
            }
            text.push_str(token);
        }
        text
    }

    /// The longer token that the first of some lexemes is the start of, when they are written tightly.
    pub(crate) fn overrun(&self, window: &[LexemeId]) -> Option<TerminalId> {
        let text = self.tight(window);
        let (terminal, token) = self.longest(&text)?;
        (token.len() > self.text(*window.first()?).len()).then_some(terminal)
    }
}
