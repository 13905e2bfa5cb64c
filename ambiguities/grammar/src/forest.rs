//! Every derivation of one phrase, and the places where two of them part.

use crate::grammar::{Grammar, LexemeId, NonterminalId};

pub(crate) struct Forest<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) items: Vec<Item>,
    pub(crate) nodes: Vec<Node>,
    /// The node of the whole phrase, if it has a derivation.
    pub(crate) root: Option<usize>,
}

/// The first `dot` symbols of a production, matched from `start` on.
pub(crate) struct Item {
    pub(crate) production: usize,
    pub(crate) dot: usize,
    pub(crate) start: usize,
    /// Each way of getting here: the item one symbol back, and what that symbol matched.
    pub(crate) links: Vec<(usize, Child)>,
}

/// A nonterminal that derives a stretch of the phrase. Following first items and links never goes in circles.
pub(crate) struct Node {
    pub(crate) head: NonterminalId,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) items: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Child {
    Token(usize),
    Node(usize),
    Nothing,
}

/// Where two trees part: in which rule, and between which of its alternatives, if it is between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fork {
    pub(crate) rule: usize,
    pub(crate) alternatives: Option<(usize, usize)>,
}

pub(crate) struct Forked {
    pub(crate) fork: Fork,
    node: usize,
    /// The node of the whole rule, of which the forked one may be a group or repetition.
    pub(crate) named: usize,
}

/// How a tree is shown.
#[derive(Clone, Copy)]
struct View<'a> {
    phrase: &'a [LexemeId],
    detail: Detail,
    /// The one node that takes its second derivation.
    second_at: Option<usize>,
}

/// One step of a derivation.
struct Way {
    production: usize,
    children: Vec<Child>,
}

/// Whether a node that only stands for another is named at the top of a tree.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Brief,
    Full,
}

impl Forest<'_> {
    /// Up to two ways in which the symbols of an item match.
    fn matches(&self, item: usize) -> Vec<Vec<Child>> {
        let links = &self.items[item].links;
        if links.is_empty() {
            return vec![Vec::new()];
        }
        let extended = links.iter().flat_map(|&(before, last)| {
            self.matches(before).into_iter().map(move |mut children| {
                children.push(last);
                children
            })
        });
        extended.take(2).collect()
    }

    /// Up to two ways in which a node is derived.
    fn ways(&self, node: usize) -> Vec<Way> {
        let ways = self.nodes[node].items.iter().flat_map(|&item| {
            let production = self.items[item].production;
            self.matches(item).into_iter().map(move |children| Way { production, children })
        });
        ways.take(2).collect()
    }

    fn fork_of(&self, node: usize, ways: &[Way]) -> Option<Fork> {
        let [first, second] = ways else { return None };
        let [a, b] = [first, second].map(|way| self.grammar.productions[way.production].alternative);
        let alternatives = a.zip(b).filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b)));
        Some(Fork { rule: self.grammar.nonterminal(self.nodes[node].head).rule, alternatives })
    }

    /// The nodes that have two derivations, in the first `breadth` derivations of each node above them.
    pub(crate) fn forks(&self, breadth: usize) -> Vec<Forked> {
        let mut seen = vec![false; self.nodes.len()];
        let mut pending: Vec<(usize, usize)> = self.root.map(|root| (root, root)).into_iter().collect();
        let mut forks: Vec<Forked> = Vec::new();
        while let Some((node, outer)) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                let named = if self.is_named(node) { node } else { outer };
                let ways = self.ways(node);
                forks.extend(self.fork_of(node, &ways).map(|fork| Forked { fork, node, named }));
                for child in ways.iter().take(breadth).flat_map(|way| &way.children) {
                    if let Child::Node(inner) = child {
                        pending.push((*inner, named));
                    }
                }
            }
        }
        forks
    }

    /// The node at which a second tree parts from the first in this way, within the root's own rule.
    pub(crate) fn parting(&self, fork: Fork) -> Option<usize> {
        let is_wanted = |forked: &Forked| forked.fork == fork && Some(forked.named) == self.root;
        self.forks(1).into_iter().find(is_wanted).map(|forked| forked.node)
    }

    /// The two trees that part in this way, each with its phrases in named brackets.
    pub(crate) fn trees(&self, fork: Fork, phrase: &[LexemeId]) -> Option<Vec<String>> {
        let (root, parting) = (self.root?, self.parting(fork)?);
        let show = |detail: Detail| {
            [None, Some(parting)].map(|second_at| self.parts(root, View { phrase, detail, second_at }, true))
        };
        let mut trees =
            Some(show(Detail::Brief)).filter(|[a, b]| a != b).unwrap_or_else(|| show(Detail::Full));
        trees.sort();
        Some(trees.into())
    }

    fn parts(&self, node: usize, mut view: View<'_>, is_top: bool) -> String {
        let way = usize::from(view.second_at.take_if(|parting| *parting == node).is_some());
        let children = self.ways(node).swap_remove(way).children;
        let shown = children.iter().filter(|child| self.width(**child) > 0).map(|child| match *child {
            Child::Token(at) => self.grammar.text(view.phrase[at]).to_owned(),
            Child::Node(inner) => self.show(inner, view, is_top),
            Child::Nothing => String::new(),
        });
        shown.collect::<Vec<String>>().join(" ")
    }

    fn show(&self, node: usize, view: View<'_>, is_top: bool) -> String {
        let width = self.width(Child::Node(node));
        let adds_nothing =
            width == 1 && !is_top || self.stands_for_another(&self.ways(node)[0].children, width);
        if !self.is_named(node) || view.detail == Detail::Brief && adds_nothing {
            return self.parts(node, view, is_top);
        }
        let inner = View { detail: Detail::Brief, ..view };
        format!("{}⟨{}⟩", self.grammar.rule_of(self.nodes[node].head).name, self.parts(node, inner, false))
    }

    fn is_named(&self, node: usize) -> bool {
        self.grammar.nonterminal(self.nodes[node].head).is_named
    }

    /// Whether one named node is all that there is to some children of this width.
    fn stands_for_another(&self, children: &[Child], width: usize) -> bool {
        children.iter().any(|child| match *child {
            Child::Node(inner) if self.width(*child) == width => {
                self.is_named(inner) || self.stands_for_another(&self.ways(inner)[0].children, width)
            }
            _ => false,
        })
    }

    fn width(&self, child: Child) -> usize {
        match child {
            Child::Token(_) => 1,
            Child::Node(node) => self.nodes[node].end - self.nodes[node].start,
            Child::Nothing => 0,
        }
    }
}
