//! The one question that is ever put to the solver: can a Boolean term be true?

use bigstep_kernel::domain::{Binary, Concrete, Domain, Partial};
use bigstep_kernel::term::{Node, Term, Terms};
use bigstep_kernel::{Ty, Value};

#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) terms: Terms,
    pub(crate) goal: Term,
    /// A variable, by number, and values of it to try one at a time. All its other values are one more case.
    pub(crate) cases: Option<(usize, Vec<Value>)>,
}

/// A query without the names of its variables. Queries of one shape have one answer.
pub(crate) type Shape = (Vec<(Node, Ty)>, Term);

impl Query {
    /// Asks for values of the variables of `terms` that make `goal` true.
    pub fn new(terms: Terms, goal: Term) -> Query {
        Query { terms, goal, cases: None }
    }

    /// Asks for values where `assumption` holds and `left` is defined, yet `right` is undefined or differs.
    pub(crate) fn violation(
        mut terms: Terms,
        assumption: Term,
        left: Partial<Term>,
        right: Partial<Term>,
    ) -> Query {
        let equal = match terms.ty(left.value) == terms.ty(right.value) {
            true => terms.binary(Binary::Eq, left.value, right.value),
            false => terms.bool(false),
        };
        let (premise, conclusion) = (terms.and(assumption, left.defined), terms.and(right.defined, equal));
        let fails = terms.not(conclusion);
        let goal = terms.and(premise, fails);
        Query::new(terms, goal)
    }

    /// The query with the bits under `mask` of the variable of this number fixed at those of `value`.
    pub(crate) fn only(&self, variable: usize, value: Value, mask: u128) -> Query {
        let mut terms = Terms::default();
        let mut copies: Vec<Term> = Vec::new();
        for term in self.terms.iter() {
            let (of, ty) = (|operand: Term| copies[operand.index()], self.terms.ty(term));
            copies.push(match self.terms.node(term) {
                Node::Variable(number) => {
                    let free = terms.variable(ty);
                    match number == variable {
                        true if mask == ty.mask() => terms.constant(value),
                        true => {
                            let (rest, fixed) =
                                (terms.with_int(Binary::And, free, !mask as i128), terms.constant(value));
                            terms.or(rest, fixed)
                        }
                        false => free,
                    }
                }
                Node::Constant(value) => terms.constant(value),
                Node::Unary(op, a) => terms.unary(op, of(a)),
                Node::Binary(op, a, b) => terms.binary(op, of(a), of(b)),
                Node::Convert(op, a) => terms.convert(op, of(a), ty),
                Node::Select(condition, a, b) => terms.select(of(condition), of(a), of(b)),
            });
        }
        Query::new(terms, copies[self.goal.index()])
    }

    /// The query with the variable of this number at none of `values`.
    pub(crate) fn except(&self, variable: usize, values: &[Value]) -> Query {
        let mut terms = self.terms.clone();
        let goal = values.iter().fold(self.goal, |goal, &value| {
            let value = terms.constant(value);
            let equal = terms.binary(Binary::Eq, terms.variables()[variable], value);
            let other = terms.not(equal);
            terms.and(goal, other)
        });
        Query::new(terms, goal)
    }

    /// The number and type of an integer variable that the count of a shift depends on.
    pub(crate) fn shift_count(&self) -> Option<(usize, Ty)> {
        self.live().into_iter().find_map(|term| {
            let Node::Binary(Binary::Shl | Binary::LShr | Binary::AShr, _, mut count) = self.terms.node(term)
            else {
                return None;
            };
            // Counts are masked or negated variables, so the first operand leads to the variable.
            loop {
                match self.terms.node(count) {
                    Node::Variable(number) => {
                        return Some((number, self.terms.ty(count))).filter(|(_, ty)| ty.is_integer());
                    }
                    node => count = *operands(node).first()?,
                }
            }
        })
    }

    /// Whether these values make the goal true, by the concrete reading of its operators.
    pub(crate) fn holds_for(&self, values: &[Value]) -> bool {
        self.terms.evaluate(self.goal, values).is_true()
    }

    pub(crate) fn shape(&self) -> Shape {
        (self.terms.iter().map(|term| (self.terms.node(term), self.terms.ty(term))).collect(), self.goal)
    }

    pub(crate) fn variable_types(&self) -> Vec<Ty> {
        self.terms.variables().iter().map(|&variable| self.terms.ty(variable)).collect()
    }

    /// The terms that the goal depends on, operands first.
    pub(crate) fn live(&self) -> Vec<Term> {
        let mut needed: Vec<bool> = vec![false; self.goal.index() + 1];
        needed[self.goal.index()] = true;
        let mut live: Vec<Term> = Vec::new();
        for term in self.terms.iter().rev() {
            if needed.get(term.index()) == Some(&true) {
                operands(self.terms.node(term)).iter().for_each(|operand| needed[operand.index()] = true);
                live.push(term);
            }
        }
        live.reverse();
        live
    }

    /// For each term by its index, its value if no variable occurs in it.
    pub(crate) fn closed_values(&self) -> Vec<Option<Value>> {
        let mut values: Vec<Option<Value>> = Vec::new();
        for term in self.terms.iter() {
            let of = |operand: Term| values[operand.index()];
            let value = || match self.terms.node(term) {
                Node::Variable(_) => None,
                Node::Constant(value) => Some(value),
                Node::Unary(op, a) => Some(Concrete.unary(op, of(a)?)),
                Node::Binary(op, a, b) => Some(Concrete.binary(op, of(a)?, of(b)?)),
                Node::Convert(op, a) => Some(Concrete.convert(op, of(a)?, self.terms.ty(term))),
                Node::Select(condition, a, b) => Some(Concrete.select(of(condition)?, of(a)?, of(b)?)),
            };
            values.push(value());
        }
        values
    }
}

pub(crate) fn operands(node: Node) -> Vec<Term> {
    match node {
        Node::Variable(_) | Node::Constant(_) => Vec::new(),
        Node::Unary(_, a) | Node::Convert(_, a) => vec![a],
        Node::Binary(_, a, b) => vec![a, b],
        Node::Select(condition, a, b) => vec![condition, a, b],
    }
}

/// A fresh variable of each type.
pub(crate) fn variables(terms: &mut Terms, types: &[Ty]) -> Vec<Term> {
    types.iter().map(|&ty| terms.variable(ty)).collect()
}
