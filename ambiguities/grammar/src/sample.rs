//! Random phrases of a grammar.

use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::grammar::{Grammar, LexemeId, NonterminalId, Symbol};

/// How many tokens a phrase may have beyond the fewest that its nonterminal needs. A long phrase tries many
/// neighbours at once, but costs more to parse and to shrink.
const MOST_SPARE: usize = 18;
/// Nonterminals that need more tokens than this are reached only through their parts.
const MOST_NEEDED: usize = 48;
/// Free choices in one phrase. After them each rule takes its shortest way, so that cycles end.
const MOST_CHOICES: usize = 1_000;

pub(crate) struct Sampler<'a> {
    grammar: &'a Grammar,
    random: Xoshiro256PlusPlus,
    choices: usize,
    /// The rules that spend no spare tokens in this phrase. With most left out, the others meet far more often.
    idle: Vec<bool>,
    phrase: Vec<LexemeId>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(grammar: &'a Grammar, seed: u64) -> Sampler<'a> {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Sampler { grammar, random, choices: 0, idle: Vec::new(), phrase: Vec::new() }
    }

    fn below(&mut self, count: usize) -> usize {
        (self.random.next_u64() % count as u64) as usize
    }

    /// A phrase that the rule `root` derives, unless it breaks a restriction on what may follow what.
    pub(crate) fn phrase(&mut self, root: NonterminalId) -> Vec<LexemeId> {
        let idle_in_eight = 3 + self.below(5);
        self.idle = (0..self.grammar.rules.len()).map(|_| self.below(8) < idle_in_eight).collect();
        (self.choices, self.idle[root.0]) = (MOST_CHOICES, false);
        let spare = 1 + self.below(MOST_SPARE);
        if self.grammar.nonterminal(root).shortest.is_some_and(|(needed, _)| needed <= MOST_NEEDED) {
            self.expand(root, spare);
        }
        std::mem::take(&mut self.phrase)
    }

    /// Adds a phrase of at most `spare` tokens more than the shortest, and gives how many of those are left.
    fn expand(&mut self, id: NonterminalId, spare: usize) -> usize {
        let grammar = self.grammar;
        let Some((needed, shortest)) = grammar.nonterminal(id).shortest else { return spare };
        if needed == 0 && (spare == 0 || self.choices == 0) {
            return spare;
        }
        let extra = |production: usize| Some(grammar.least(&grammar.productions[production].body)? - needed);
        let allowed = if self.idle[grammar.nonterminal(id).rule] { 0 } else { spare };
        let affordable = |&production: &usize| extra(production).is_some_and(|extra| extra <= allowed);
        let mut choices = grammar.nonterminal(id).productions.iter().copied().filter(affordable);
        let chosen = self.below(choices.clone().count());
        let production = choices.nth(chosen).filter(|_| self.choices > 0).unwrap_or(shortest);
        self.choices = self.choices.saturating_sub(1);
        self.sequence(&grammar.productions[production].body, spare - extra(production).unwrap_or(0))
    }

    fn sequence(&mut self, body: &[Symbol], mut spare: usize) -> usize {
        let last = body.iter().rposition(|symbol| matches!(symbol, Symbol::Nonterminal(_)));
        for (at, symbol) in body.iter().enumerate() {
            match *symbol {
                Symbol::Terminal(id) => {
                    let lexemes = &self.grammar.terminals[id.0].lexemes;
                    let lexeme = lexemes[self.below(lexemes.len())];
                    self.phrase.push(lexeme);
                }
                Symbol::Nonterminal(id) => {
                    let share = if Some(at) == last { spare } else { self.below(spare + 1) };
                    spare = spare - share + self.expand(id, share);
                }
                Symbol::NotBefore(_) => {}
            }
        }
        spare
    }
}
