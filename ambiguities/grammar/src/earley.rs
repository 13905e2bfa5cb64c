//! Earley's parser, which takes any context-free grammar and keeps every derivation.

use rustc_hash::FxHashMap;

use crate::forest::{Child, Forest, Item, Node};
use crate::grammar::{Grammar, NonterminalId, Symbol, TerminalId};

struct Parser<'a> {
    forest: Forest<'a>,
    tokens: &'a [TerminalId],
    /// For each position, the items that end there.
    sets: Vec<Vec<usize>>,
    /// Items by production, dot, start and end.
    items: FxHashMap<[usize; 4], usize>,
    nodes: FxHashMap<(NonterminalId, usize, usize), usize>,
    /// The items that need a nonterminal at a position.
    waiting: FxHashMap<(NonterminalId, usize), Vec<usize>>,
}

impl Grammar {
    pub(crate) fn chart<'a>(&'a self, root: NonterminalId, tokens: &'a [TerminalId]) -> Forest<'a> {
        let mut parser = Parser {
            forest: Forest { grammar: self, items: Vec::new(), nodes: Vec::new(), root: None },
            tokens,
            sets: vec![Vec::new(); tokens.len() + 1],
            items: FxHashMap::default(),
            nodes: FxHashMap::default(),
            waiting: FxHashMap::default(),
        };
        parser.predict(root, 0);
        for at in 0..=tokens.len() {
            let mut next = 0;
            while let Some(&item) = parser.sets[at].get(next) {
                parser.step(item, at);
                next += 1;
            }
        }
        Forest { root: parser.nodes.get(&(root, 0, tokens.len())).copied(), ..parser.forest }
    }
}

impl Parser<'_> {
    fn step(&mut self, item: usize, at: usize) {
        let Item { production, dot, start, .. } = self.forest.items[item];
        let production = &self.forest.grammar.productions[production];
        let next = self.tokens.get(at);
        match production.body.get(dot) {
            None => self.complete(item, production.head, start, at),
            Some(Symbol::Terminal(wanted)) if next == Some(wanted) => {
                self.advance(item, Child::Token(at), at + 1)
            }
            Some(Symbol::NotBefore(barred)) if next != Some(barred) => self.advance(item, Child::Nothing, at),
            Some(&Symbol::Nonterminal(wanted)) => {
                self.predict(wanted, at);
                self.waiting.entry((wanted, at)).or_default().push(item);
                // An empty phrase may have been completed before this item asked for it.
                if let Some(&empty) = self.nodes.get(&(wanted, at, at)) {
                    self.advance(item, Child::Node(empty), at);
                }
            }
            Some(_) => {}
        }
    }

    fn predict(&mut self, wanted: NonterminalId, at: usize) {
        if self.waiting.contains_key(&(wanted, at)) {
            return;
        }
        self.waiting.insert((wanted, at), Vec::new());
        let grammar = self.forest.grammar;
        for &production in &grammar.nonterminal(wanted).productions {
            match grammar.productions[production].body.first() {
                Some(Symbol::Terminal(first)) if self.tokens.get(at) != Some(first) => {}
                _ => _ = self.add(production, 0, at, at),
            }
        }
    }

    fn complete(&mut self, item: usize, head: NonterminalId, start: usize, end: usize) {
        let fresh = self.forest.nodes.len();
        let node = *self.nodes.entry((head, start, end)).or_insert(fresh);
        if node != fresh {
            return self.forest.nodes[node].items.push(item);
        }
        self.forest.nodes.push(Node { head, start, end, items: vec![item] });
        let waiting = self.waiting.remove(&(head, start)).unwrap_or_default();
        waiting.iter().for_each(|&earlier| self.advance(earlier, Child::Node(node), end));
        self.waiting.insert((head, start), waiting);
    }

    fn advance(&mut self, from: usize, over: Child, end: usize) {
        let Item { production, dot, start, .. } = self.forest.items[from];
        let item = match self.items.get(&[production, dot + 1, start, end]) {
            Some(&item) => item,
            None => {
                let item = self.add(production, dot + 1, start, end);
                self.items.insert([production, dot + 1, start, end], item);
                item
            }
        };
        self.forest.items[item].links.push((from, over));
    }

    fn add(&mut self, production: usize, dot: usize, start: usize, end: usize) -> usize {
        self.forest.items.push(Item { production, dot, start, links: Vec::new() });
        self.sets[end].push(self.forest.items.len() - 1);
        self.forest.items.len() - 1
    }
}
