//! Where pointers flow, and the least that must then be assumed of each.

use std::cmp::Reverse;

use super::rules::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    pub(super) kind: Kind,
    /// The greatest depth of local memory that it may point to, or 0.
    pub(super) reach: usize,
    /// The same, for memory whose address an out-of-line function has been given and may have given back.
    pub(super) returned: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Edge {
    Rule(fn(Kind) -> Kind),
    /// From an argument of an out-of-line call to its results.
    Return,
}

#[derive(Default)]
pub(super) struct Graph {
    facts: Vec<Facts>,
    edges: Vec<Vec<(Edge, Node)>>,
}

impl Graph {
    pub(super) fn node(&mut self, kind: Kind, reach: usize) -> Node {
        self.facts.push(Facts { kind, reach, returned: 0 });
        self.edges.push(Vec::new());
        Node(self.facts.len() - 1)
    }

    pub(super) fn connect(&mut self, from: Node, edge: Edge, to: Node) {
        self.edges[from.0].push((edge, to));
    }

    /// The deepest sources go first, so that each node changes only a few times.
    pub(super) fn solve(mut self) -> impl Fn(Node) -> Facts {
        let mut sources: Vec<usize> =
            (0..self.facts.len()).filter(|&at| self.facts[at].kind != Kind::Unset).collect();
        sources.sort_by_key(|&at| Reverse(self.facts[at].reach));
        for source in sources {
            let mut changed = vec![source];
            while let Some(at) = changed.pop() {
                for &(edge, Node(to)) in &self.edges[at] {
                    let merged = self.facts[to].or(self.facts[at].along(edge));
                    if std::mem::replace(&mut self.facts[to], merged) != merged {
                        changed.push(to);
                    }
                }
            }
        }
        move |Node(at)| self.facts[at]
    }
}

impl Facts {
    fn along(self, edge: Edge) -> Facts {
        match edge {
            Edge::Rule(rule) => Facts { kind: rule(self.kind), ..self },
            Edge::Return => Facts { returned: self.returned.max(self.reach), ..Facts::default() },
        }
    }

    fn or(self, other: Facts) -> Facts {
        let (reach, returned) = (self.reach.max(other.reach), self.returned.max(other.returned));
        Facts { kind: self.kind.or(other.kind), reach, returned }
    }
}
