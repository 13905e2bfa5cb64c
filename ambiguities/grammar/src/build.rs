//! Turns rules with repetitions and precedences into plain productions, adding no ambiguity of its own.

use regex::Regex;
use rustc_hash::FxHashMap;

use crate::NotationError;
use crate::grammar::{
    Grammar, Lexeme, LexemeId, Nonterminal, NonterminalId, Production, Rule, Symbol, Terminal, TerminalId,
};
use crate::notation::{Class, Definition, Document, Grouping, Part};

#[derive(Default)]
struct Builder<'a> {
    grammar: Grammar,
    names: FxHashMap<&'a str, Symbol>,
    /// Fixed tokens, and apart from them the characters of lexical rules.
    literals: FxHashMap<(&'a str, bool), TerminalId>,
    /// The rule being built, and its line.
    rule: usize,
    line: usize,
}

/// Rule number `n` gets the nonterminal number `n`.
pub(crate) fn build(document: &Document<'_>) -> Result<Grammar, NotationError> {
    let mut builder = Builder::default();
    builder.grammar.settles_tokens = document.settles_tokens;
    for class in &document.classes {
        builder.class(class)?;
    }
    for (rule, &Definition { line, section, name, is_lexical, .. }) in document.rules.iter().enumerate() {
        (builder.rule, builder.line) = (rule, line);
        builder.grammar.rules.push(Rule { name: name.to_owned(), section: section.to_owned(), is_lexical });
        let head = builder.nonterminal(true);
        builder.declare(name, Symbol::Nonterminal(head))?;
    }
    for (rule, definition) in document.rules.iter().enumerate() {
        (builder.rule, builder.line) = (rule, definition.line);
        builder.define(definition)?;
    }
    let mut grammar = builder.grammar;
    measure(&mut grammar);
    let used = reachable(&grammar);
    for (id, nonterminal) in grammar.nonterminals.iter().enumerate() {
        let problem = match (used[id], nonterminal.shortest) {
            (false, _) => "is not used by the first rule",
            (_, None) => "has a part that never ends",
            _ => continue,
        };
        let Definition { line, name, .. } = document.rules[nonterminal.rule];
        return Err(NotationError { line, problem: format!("`{name}` {problem}") });
    }
    Ok(grammar)
}

impl<'a> Builder<'a> {
    fn error(&self, problem: String) -> NotationError {
        NotationError { line: self.line, problem }
    }

    fn declare(&mut self, name: &'a str, symbol: Symbol) -> Result<(), NotationError> {
        match self.names.insert(name, symbol) {
            Some(_) => Err(self.error(format!("`{name}` is defined twice"))),
            None => Ok(()),
        }
    }

    fn class(&mut self, class: &Class<'a>) -> Result<(), NotationError> {
        self.line = class.line;
        let pattern =
            Regex::new(&format!("^(?:{})$", class.pattern)).map_err(|cause| self.error(cause.to_string()))?;
        if let Some(stray) = class.examples.iter().find(|example| !pattern.is_match(example)) {
            return Err(self.error(format!("`{stray}` does not match the pattern of `{}`", class.name)));
        }
        let id = self.terminal(class.name, Some(pattern), class.section, &class.examples);
        self.declare(class.name, Symbol::Terminal(id))
    }

    fn terminal(&mut self, name: &str, pattern: Option<Regex>, section: &str, texts: &[&str]) -> TerminalId {
        let Grammar { terminals, lexemes, .. } = &mut self.grammar;
        let (terminal, first) = (TerminalId(terminals.len()), lexemes.len());
        lexemes.extend(texts.iter().map(|text| Lexeme { terminal, text: (*text).to_owned() }));
        let lexemes = (first..lexemes.len()).map(LexemeId).collect();
        terminals.push(Terminal {
            name: name.to_owned(),
            pattern,
            section: section.to_owned(),
            lexemes,
            is_character: false,
        });
        terminal
    }

    fn literal(&mut self, text: &'a str) -> TerminalId {
        let is_character = self.grammar.rules[self.rule].is_lexical;
        if let Some(id) = self.literals.get(&(text, is_character)) {
            return *id;
        }
        // A fixed token belongs to the section that gives the classes.
        let section = self.grammar.terminals.first().map_or(String::new(), |class| class.section.clone());
        let id = self.terminal(text, None, &section, &[text]);
        self.grammar.terminals[id.0].is_character = is_character;
        self.literals.insert((text, is_character), id);
        id
    }

    fn nonterminal(&mut self, is_named: bool) -> NonterminalId {
        let nonterminals = &mut self.grammar.nonterminals;
        nonterminals.push(Nonterminal { rule: self.rule, is_named, productions: Vec::new(), shortest: None });
        NonterminalId(nonterminals.len() - 1)
    }

    fn add(&mut self, head: NonterminalId, body: Vec<Symbol>, alternative: Option<usize>) {
        self.grammar.nonterminals[head.0].productions.push(self.grammar.productions.len());
        self.grammar.productions.push(Production { head, body, alternative });
    }

    /// Each level is a nonterminal. An operand at either end of an alternative is of that level or a tighter one.
    fn define(&mut self, definition: &Definition<'a>) -> Result<(), NotationError> {
        let whole = NonterminalId(self.rule);
        let mut tighter: Option<NonterminalId> = None;
        let mut number = 0;
        for (index, alternatives) in definition.levels.iter().enumerate() {
            let level = if index + 1 == definition.levels.len() { whole } else { self.nonterminal(true) };
            if let Some(tighter) = tighter {
                self.add(level, vec![Symbol::Nonterminal(tighter)], None);
            }
            for alternative in alternatives {
                let mut body = self.sequence(&alternative.parts)?;
                for (end, excluded) in [(0, Grouping::Right), (body.len() - 1, Grouping::Left)] {
                    if body[end] == Symbol::Nonterminal(whole) {
                        let operand = if alternative.grouping == excluded { tighter } else { Some(level) };
                        let lacking = || self.error("`left` and `right` need a tighter level".to_owned());
                        body[end] = Symbol::Nonterminal(operand.ok_or_else(lacking)?);
                    }
                }
                number += 1;
                self.add(level, body, Some(number));
            }
            tighter = Some(level);
        }
        Ok(())
    }

    fn sequence(&mut self, parts: &[Part<'a>]) -> Result<Vec<Symbol>, NotationError> {
        parts.iter().map(|part| self.symbol(part)).collect()
    }

    fn symbol(&mut self, part: &Part<'a>) -> Result<Symbol, NotationError> {
        Ok(match part {
            Part::Literal(text) => Symbol::Terminal(self.literal(text)),
            Part::NotBefore(text) => Symbol::NotBefore(self.literal(text)),
            Part::Name(name) => {
                *self.names.get(name).ok_or_else(|| self.error(format!("`{name}` is not defined")))?
            }
            Part::Group(choices) => {
                let bodies = choices.iter().map(|parts| self.sequence(parts)).collect::<Result<_, _>>()?;
                self.unnamed(|_| bodies)
            }
            Part::Optional(inner) => {
                let inner = self.symbol(inner)?;
                self.unnamed(|_| vec![Vec::new(), vec![inner]])
            }
            Part::Repeated(inner) => {
                let inner = self.symbol(inner)?;
                self.unnamed(|itself| vec![vec![inner], vec![itself, inner]])
            }
        })
    }

    fn unnamed(&mut self, bodies: impl FnOnce(Symbol) -> Vec<Vec<Symbol>>) -> Symbol {
        let head = self.nonterminal(false);
        bodies(Symbol::Nonterminal(head)).into_iter().for_each(|body| self.add(head, body, None));
        Symbol::Nonterminal(head)
    }
}

/// Finds the shortest phrase of each nonterminal.
fn measure(grammar: &mut Grammar) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for index in (0..grammar.productions.len()).rev() {
            let Production { head, body, .. } = &grammar.productions[index];
            let Some(length) = grammar.least(body) else { continue };
            let shortest = &mut grammar.nonterminals[head.0].shortest;
            if shortest.is_none_or(|(known, _)| length < known) {
                (*shortest, changed) = (Some((length, index)), true);
            }
        }
    }
}

/// Which nonterminals the first rule or a lexical one uses. An ambiguity in another would be in no program.
fn reachable(grammar: &Grammar) -> Vec<bool> {
    let mut used = vec![false; grammar.nonterminals.len()];
    let mut pending: Vec<usize> =
        (0..grammar.rules.len()).filter(|&rule| rule == 0 || grammar.rules[rule].is_lexical).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut used[id], true) {
            let productions = grammar.nonterminals[id].productions.iter();
            for symbol in productions.flat_map(|&index| &grammar.productions[index].body) {
                if let Symbol::Nonterminal(inner) = symbol {
                    pending.push(inner.0);
                }
            }
        }
    }
    used
}
