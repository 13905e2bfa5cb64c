//! The commands of one SMT-LIB script.

use std::fmt::Display;

use bigstep_kernel::domain::{Binary, Domain};
use bigstep_kernel::term::{Node, Term, Terms};

use crate::query::operands;

/// How many earlier unknown results each new one is related to. The bound keeps scripts linear in size.
const RELATED: usize = 24;

#[derive(Debug, Default)]
pub(crate) struct Script {
    declarations: String,
    /// One open `let` a line. Z3 takes far longer to read as many `define-fun`s.
    bindings: String,
    facts: String,
    unknown: Vec<Term>,
}

/// The name under which a script holds a term. The variable with number `n` is declared as `vn`.
pub(super) fn name(term: Term) -> String {
    format!("t{}", term.index())
}

impl Script {
    /// The declarations, and one assertion.
    pub(crate) fn text(&self) -> String {
        let Script { declarations, bindings, facts, .. } = self;
        format!(
            "{declarations}(assert\n{bindings}(and true{facts}){})\n",
            ")".repeat(bindings.lines().count())
        )
    }

    /// Every float is made by a conversion, unless it is unknown.
    pub(crate) fn has_floats(&self) -> bool {
        self.bindings.contains("to_fp") || self.declarations.contains("FloatingPoint")
    }

    pub(super) fn declare(&mut self, name: &str, sort: &str) {
        self.declarations += &format!("(declare-fun {name} () {sort})\n");
    }

    pub(super) fn define(&mut self, term: Term, body: impl Display) {
        self.bindings += &format!("(let (({} {body}))\n", name(term));
    }

    pub(super) fn assert(&mut self, fact: impl Display) {
        self.facts += &format!(" {fact}");
    }

    /// Declares `term` as the result of an unknown function. All that is said of it is that equal operands
    /// give equal results, in either order if the operator commutes.
    pub(super) fn declare_unknown(&mut self, terms: &Terms, term: Term, sort: &str) {
        self.declare(&name(term), sort);
        let node = terms.node(term);
        let ours = operands(node);
        let related = |other: &Term| {
            let same_operator = match (node, terms.node(*other)) {
                (Node::Unary(a, _), Node::Unary(b, _)) => a == b,
                (Node::Binary(a, ..), Node::Binary(b, ..)) => a == b,
                (Node::Convert(a, _), Node::Convert(b, _)) => a == b,
                _ => false,
            };
            same_operator
                && terms.ty(*other) == terms.ty(term)
                && terms.ty(operands(terms.node(*other))[0]) == terms.ty(ours[0])
        };
        let earlier: Vec<Term> = self.unknown.iter().rev().take(RELATED).copied().filter(related).collect();
        for other in earlier {
            let mut theirs = operands(terms.node(other));
            for _ in 0..if commutes(node) { 2 } else { 1 } {
                let equal = |(a, b): (&Term, &Term)| format!(" (= {} {})", name(*a), name(*b));
                let premises: String = ours.iter().zip(&theirs).map(equal).collect();
                self.assert(format!("(=> (and true{premises}) (= {} {}))", name(term), name(other)));
                theirs.reverse();
            }
        }
        self.unknown.push(term);
    }
}

fn commutes(node: Node) -> bool {
    use Binary::*;
    matches!(node, Node::Binary(Mul | And | Or | Xor | FAdd | FMul | SMulOverflows | UMulOverflows, ..))
}
