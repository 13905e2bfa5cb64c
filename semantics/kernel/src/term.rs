//! The primitive operators, read as formulas: a shared graph of terms that knows no solver.

use rustc_hash::FxHashMap;

use crate::domain::{Binary, Concrete, Convert, Domain, Unary};
use crate::{Ty, Value};

/// A node of one [`Terms`]. Equal terms have equal ids, and operands have smaller ids than their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The variable with this number, counted in order of creation.
    Variable(usize),
    Constant(Value),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
    Convert(Convert, Term),
    Select(Term, Term, Term),
}

/// Builds terms as they are asked for, and simplifies nothing.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: Vec<(Node, Ty)>,
    shared: FxHashMap<(Node, Ty), Term>,
    variables: Vec<Term>,
}

impl Terms {
    pub fn variable(&mut self, ty: Ty) -> Term {
        let term = self.add(Node::Variable(self.variables.len()), ty);
        self.variables.push(term);
        term
    }

    pub fn variables(&self) -> &[Term] {
        &self.variables
    }

    pub fn node(&self, term: Term) -> Node {
        self.nodes[term.index()].0
    }

    /// Every term, operands first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (0..self.nodes.len() as u32).map(Term)
    }

    /// The value of `term`, given one value for each variable.
    pub fn evaluate(&self, term: Term, variables: &[Value]) -> Value {
        let mut values: Vec<Value> = Vec::with_capacity(term.index() + 1);
        for &(node, ty) in &self.nodes[..=term.index()] {
            let of = |operand: Term| values[operand.index()];
            values.push(match node {
                Node::Variable(number) => variables[number],
                Node::Constant(value) => value,
                Node::Unary(op, a) => Concrete.unary(op, of(a)),
                Node::Binary(op, a, b) => Concrete.binary(op, of(a), of(b)),
                Node::Convert(op, a) => Concrete.convert(op, of(a), ty),
                Node::Select(condition, a, b) => Concrete.select(of(condition), of(a), of(b)),
            });
        }
        values[term.index()]
    }

    fn add(&mut self, node: Node, ty: Ty) -> Term {
        *self.shared.entry((node, ty)).or_insert_with(|| {
            self.nodes.push((node, ty));
            Term(self.nodes.len() as u32 - 1)
        })
    }
}

impl Domain for Terms {
    type Value = Term;

    fn ty(&self, term: Term) -> Ty {
        self.nodes[term.index()].1
    }

    fn constant(&mut self, value: Value) -> Term {
        self.add(Node::Constant(value), value.ty())
    }

    fn unary(&mut self, op: Unary, operand: Term) -> Term {
        self.add(Node::Unary(op, operand), op.result(self.ty(operand)))
    }

    fn binary(&mut self, op: Binary, left: Term, right: Term) -> Term {
        debug_assert_eq!(self.ty(left), self.ty(right), "operands of {op:?}");
        self.add(Node::Binary(op, left, right), op.result(self.ty(left)))
    }

    fn convert(&mut self, op: Convert, operand: Term, to: Ty) -> Term {
        self.add(Node::Convert(op, operand), to)
    }

    fn select(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        debug_assert_eq!((self.ty(condition), self.ty(then)), (Ty::Bool, self.ty(otherwise)));
        self.add(Node::Select(condition, then, otherwise), self.ty(then))
    }
}
