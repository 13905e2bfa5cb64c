//! The search: parse random phrases, group their ambiguities by cause, and shrink one phrase for each.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Fork, Forked};
use crate::grammar::{Grammar, LexemeId, NonterminalId, TerminalId};
use crate::sample::Sampler;
use crate::scan::WINDOW;

/// A phrase that the grammar lets be read in two ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    pub kind: Kind,
    /// The rule in which the trees part, with the numbers of its two alternatives if there are two, or else
    /// `token/` and the token that swallows its neighbour.
    pub cause: String,
    pub section: String,
    /// The rule that derives the phrase.
    pub rule: String,
    pub text: String,
    pub ways: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Trees,
    Tokenisations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Fork(Fork),
    /// A token that swallows its neighbour, and whether the result is a phrase too.
    Overrun(TerminalId, bool),
}

/// Shorter phrases come first, and then those whose tokens the grammar mentions earlier.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Example {
    length: usize,
    phrase: Vec<LexemeId>,
    root: NonterminalId,
}

impl Example {
    fn new(root: NonterminalId, phrase: Vec<LexemeId>) -> Example {
        Example { length: phrase.len(), phrase, root }
    }
}

/// Shrinking ends in a local minimum, so it starts from several examples of each cause.
const SHRUNK: usize = 3;

struct Search<'a> {
    grammar: &'a Grammar,
    examples: BTreeMap<Cause, BTreeSet<Example>>,
    overruns: FxHashMap<Vec<LexemeId>, Option<TerminalId>>,
}

impl Grammar {
    /// Tries a random phrase for each of the `turns`, and gives one ambiguity for each cause. Its phrase is
    /// shrunk until that is done or `stop` says so.
    pub fn ambiguities(&self, seed: u64, turns: impl Iterator, stop: &dyn Fn() -> bool) -> Vec<Ambiguity> {
        let mut search = Search { grammar: self, examples: BTreeMap::new(), overruns: FxHashMap::default() };
        let mut sampler = Sampler::new(self, seed);
        let mut tried: FxHashSet<(NonterminalId, Vec<LexemeId>)> = FxHashSet::default();
        // A rule gets phrases in proportion to its groups, repetitions and levels.
        let rules = self.nonterminals.iter().map(|nonterminal| nonterminal.rule);
        let roots = rules.map(NonterminalId).cycle();
        for (_, root) in turns.zip(roots) {
            let phrase = sampler.phrase(root);
            if tried.insert((root, phrase.clone())) {
                search.examine(root, &phrase);
            }
        }
        let mut examples = std::mem::take(&mut search.examples);
        // Two tokenisations that both parse are the better evidence.
        for terminal in (0..self.terminals.len()).map(TerminalId) {
            if examples.contains_key(&Cause::Overrun(terminal, true)) {
                examples.remove(&Cause::Overrun(terminal, false));
            }
        }
        let smallest = |(cause, examples): (Cause, BTreeSet<Example>)| {
            let example = examples.into_iter().map(|example| search.shrink(cause, example, stop)).min()?;
            self.describe(cause, &example).filter(|_| !self.is_elaboration(cause, &example))
        };
        examples.into_iter().filter_map(smallest).collect()
    }

    /// Whether a shorter part of an example makes its rule's trees part in another way. One cause, such as a dangling
    /// `else`, can part them in several.
    fn is_elaboration(&self, cause: Cause, Example { phrase, root, .. }: &Example) -> bool {
        let Cause::Fork(own) = cause else { return false };
        smaller(phrase).filter(|candidate| candidate.len() < phrase.len()).any(|candidate| {
            let terminals = self.terminals_of(&candidate);
            self.chart(*root, &terminals)
                .forks(1)
                .iter()
                .any(|forked| forked.fork.rule == own.rule && forked.fork != own)
        })
    }

    fn describe(&self, cause: Cause, Example { phrase, root, .. }: &Example) -> Option<Ambiguity> {
        let texts: Vec<&str> = phrase.iter().map(|lexeme| self.text(*lexeme)).collect();
        let rule = self.rule_of(*root);
        let (kind, cause, section, text, ways) = match cause {
            Cause::Fork(fork) => {
                let pair = fork.alternatives.map_or(String::new(), |(a, b)| format!("/{a}-{b}"));
                let text = texts.join(if rule.is_lexical { "" } else { " " });
                let trees = self.chart(*root, &self.terminals_of(phrase)).trees(fork, phrase)?;
                (Kind::Trees, format!("{}{pair}", rule.name), &rule.section, text, trees)
            }
            Cause::Overrun(terminal, _) => {
                let (terminal, text) = (&self.terminals[terminal.0], self.tight(phrase));
                let (tokens, rest) = self.cut(&text);
                let longest: Vec<&str> = tokens.iter().map(|(_, token)| *token).chain([rest]).collect();
                let ways = vec![texts.join(" "), longest.join(" ").trim_end().to_owned()];
                (Kind::Tokenisations, format!("token/{}", terminal.name), &terminal.section, text, ways)
            }
        };
        Some(Ambiguity { kind, cause, section: section.clone(), rule: rule.name.clone(), text, ways })
    }
}

impl Search<'_> {
    fn examine(&mut self, root: NonterminalId, phrase: &[LexemeId]) {
        let terminals = self.grammar.terminals_of(phrase);
        let forest = self.grammar.chart(root, &terminals);
        for Forked { fork, named, .. } in forest.forks(2) {
            let node = &forest.nodes[named];
            self.keep(Cause::Fork(fork), Example::new(node.head, phrase[node.start..node.end].to_vec()));
        }
        if forest.root.is_some()
            && let Some(terminal) = self.first_overrun(root, phrase)
        {
            let both_parse = self.grammar.derives(root, &self.grammar.tight(phrase));
            self.keep(Cause::Overrun(terminal, both_parse), Example::new(root, phrase.to_vec()));
        }
    }

    fn keep(&mut self, cause: Cause, example: Example) {
        let is_beaten = |kept: &BTreeSet<Example>| kept.len() == SHRUNK && kept.last() <= Some(&example);
        if self.examples.get(&cause).is_some_and(is_beaten)
            || !self.shows(cause, example.root, &example.phrase)
        {
            return;
        }
        let examples = self.examples.entry(cause).or_default();
        examples.insert(example);
        if examples.len() > SHRUNK {
            examples.pop_last();
        }
    }

    /// The first token that the longest match finds in a phrase and that was not meant.
    fn first_overrun(&mut self, root: NonterminalId, phrase: &[LexemeId]) -> Option<TerminalId> {
        let grammar = self.grammar;
        if grammar.settles_tokens || grammar.rule_of(root).is_lexical {
            return None;
        }
        (0..phrase.len()).find_map(|start| {
            let window = &phrase[start..phrase.len().min(start + WINDOW)];
            *self.overruns.entry(window.to_vec()).or_insert_with(|| grammar.overrun(window))
        })
    }

    fn shows(&mut self, cause: Cause, root: NonterminalId, phrase: &[LexemeId]) -> bool {
        let (grammar, terminals) = (self.grammar, self.grammar.terminals_of(phrase));
        match cause {
            Cause::Fork(fork) => grammar.chart(root, &terminals).parting(fork).is_some(),
            Cause::Overrun(terminal, both_parse) => {
                self.first_overrun(root, phrase) == Some(terminal)
                    && grammar.chart(root, &terminals).root.is_some()
                    && (!both_parse || grammar.derives(root, &grammar.tight(phrase)))
            }
        }
    }

    fn shrink(&mut self, cause: Cause, example: Example, stop: &dyn Fn() -> bool) -> Example {
        let Example { root, mut phrase, .. } = example;
        while !stop() {
            let next = smaller(&phrase).find(|candidate| self.shows(cause, root, candidate));
            let Some(next) = next else { break };
            phrase = next;
        }
        Example::new(root, phrase)
    }
}

/// Phrases that come before this one: without a stretch, with the first lexeme for one, without two tokens such
/// as a pair of brackets, and with one token replaced by one that the grammar mentions earlier.
fn smaller(phrase: &[LexemeId]) -> impl Iterator<Item = Vec<LexemeId>> {
    let length = phrase.len();
    let stretches = move || {
        (1..=length).rev().flat_map(move |width| (0..=length - width).map(move |at| (at, at + width)))
    };
    let splice =
        |start: usize, with: &[LexemeId], end: usize| [&phrase[..start], with, &phrase[end..]].concat();
    let wide = move || stretches().filter(|(start, end)| end - start > 1);
    let plainer = (0..length)
        .flat_map(move |at| (0..phrase[at].0).map(move |lexeme| splice(at, &[LexemeId(lexeme)], at + 1)));
    stretches()
        .map(move |(start, end)| splice(start, &[], end))
        .chain(wide().map(move |(start, end)| splice(start, &[LexemeId(0)], end)))
        .chain(wide().map(move |(start, end)| splice(start, &phrase[start + 1..end - 1], end)))
        .chain(plainer)
}
