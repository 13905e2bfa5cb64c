//! A context-free grammar in plain productions, with its tokens.

use regex::Regex;

use crate::NotationError;

#[derive(Debug, Default)]
pub struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub(crate) productions: Vec<Production>,
    pub(crate) terminals: Vec<Terminal>,
    pub(crate) lexemes: Vec<Lexeme>,
    /// Whether the specification says how a text is cut into tokens, so that only one way counts.
    pub(crate) settles_tokens: bool,
}

/// A rule as it is written.
#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    pub(crate) section: String,
    /// Whether its terminals are characters, with no space between them.
    pub(crate) is_lexical: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NonterminalId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TerminalId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LexemeId(pub(crate) usize);

#[derive(Debug)]
pub(crate) struct Nonterminal {
    pub(crate) rule: usize,
    /// False for a group or a repetition within the rule.
    pub(crate) is_named: bool,
    pub(crate) productions: Vec<usize>,
    /// The length of its shortest phrase, and a production that gives it without going in circles.
    pub(crate) shortest: Option<(usize, usize)>,
}

#[derive(Debug)]
pub(crate) struct Production {
    pub(crate) head: NonterminalId,
    pub(crate) body: Vec<Symbol>,
    /// Which of its rule's alternatives this is, from 1, if it is one.
    pub(crate) alternative: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
    /// Matches nothing, and only where the next token is not this one.
    NotBefore(TerminalId),
}

#[derive(Debug)]
pub(crate) struct Terminal {
    /// The text of a fixed token, or the name of a class.
    pub(crate) name: String,
    /// What the members of a class look like.
    pub(crate) pattern: Option<Regex>,
    pub(crate) section: String,
    pub(crate) lexemes: Vec<LexemeId>,
    /// Whether it is part of a lexical rule, and so no token.
    pub(crate) is_character: bool,
}

/// One spelling of a terminal.
#[derive(Debug)]
pub(crate) struct Lexeme {
    pub(crate) terminal: TerminalId,
    pub(crate) text: String,
}

impl Grammar {
    pub fn parse(text: &str) -> Result<Grammar, NotationError> {
        crate::build::build(&crate::notation::read(text)?)
    }

    /// Whether the first rule derives a text, when each token is the longest that it can be.
    pub fn accepts(&self, text: &str) -> bool {
        !self.rules.is_empty() && self.derives(NonterminalId(0), text)
    }

    pub(crate) fn derives(&self, root: NonterminalId, text: &str) -> bool {
        let (tokens, rest) = self.cut(text);
        let terminals: Vec<TerminalId> = tokens.iter().map(|(terminal, _)| *terminal).collect();
        rest.is_empty() && self.chart(root, &terminals).root.is_some()
    }

    pub(crate) fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.0]
    }

    pub(crate) fn rule_of(&self, id: NonterminalId) -> &Rule {
        &self.rules[self.nonterminal(id).rule]
    }

    pub(crate) fn text(&self, lexeme: LexemeId) -> &str {
        &self.lexemes[lexeme.0].text
    }

    pub(crate) fn terminals_of(&self, phrase: &[LexemeId]) -> Vec<TerminalId> {
        phrase.iter().map(|lexeme| self.lexemes[lexeme.0].terminal).collect()
    }

    /// The length of the shortest phrase that some symbols derive, as far as that is known.
    pub(crate) fn least(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0, |sum: usize, symbol| match symbol {
            Symbol::Terminal(_) => Some(sum.saturating_add(1)),
            Symbol::Nonterminal(id) => Some(sum.saturating_add(self.nonterminal(*id).shortest?.0)),
            Symbol::NotBefore(_) => Some(sum),
        })
    }
}
