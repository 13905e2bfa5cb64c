//! The terms of formulas, and their values on each row.

use super::{Palette, ROWS};
use crate::{Comparison, Int, IntOp, Overflow};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// The type at this position in the palette.
    Int(usize),
    Truth,
}

impl Sort {
    pub fn int(self) -> Option<usize> {
        if let Sort::Int(position) = self { Some(position) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
}

/// One step of a formula, with operands of the type `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<E> {
    Column(usize),
    Constant(Int),
    Negate(E),
    Complement(E),
    Convert(E),
    Not(E),
    Binary(IntOp, E, E),
    Rotate(E, E),
    Compare(Comparison, E, E),
    Connect(Connective, E, E),
    /// A condition and two arms.
    Select(E, E, E),
}

impl<E> Term<E> {
    /// The same term with other operands, made from left to right.
    pub fn try_map<F>(self, mut map: impl FnMut(E) -> Option<F>) -> Option<Term<F>> {
        Some(match self {
            Term::Column(position) => Term::Column(position),
            Term::Constant(number) => Term::Constant(number),
            Term::Negate(a) => Term::Negate(map(a)?),
            Term::Complement(a) => Term::Complement(map(a)?),
            Term::Convert(a) => Term::Convert(map(a)?),
            Term::Not(a) => Term::Not(map(a)?),
            Term::Binary(op, a, b) => Term::Binary(op, map(a)?, map(b)?),
            Term::Rotate(a, b) => Term::Rotate(map(a)?, map(b)?),
            Term::Compare(how, a, b) => Term::Compare(how, map(a)?, map(b)?),
            Term::Connect(how, a, b) => Term::Connect(how, map(a)?, map(b)?),
            Term::Select(condition, a, b) => Term::Select(map(condition)?, map(a)?, map(b)?),
        })
    }
}

pub(super) type NodeId = usize;

pub(super) struct Node {
    pub(super) sort: Sort,
    pub(super) term: Term<NodeId>,
    /// A truth is 0 or 1.
    pub(super) values: [Int; ROWS],
    /// A bit for each row on which it has a value.
    pub(super) defined: u32,
}

pub(super) fn each_row(rows: u32) -> impl Iterator<Item = usize> + Clone {
    (0..ROWS).filter(move |row| rows >> row & 1 == 1)
}

impl Node {
    /// Works a term out on the rows that are `live`.
    pub(super) fn new(nodes: &[Node], palette: &Palette, live: u32, sort: Sort, term: Term<NodeId>) -> Node {
        let mut node = Node { sort, term, values: [Int::ZERO; ROWS], defined: 0 };
        let policy = &palette.types[sort.int().unwrap_or(0)];
        let ty = policy.ty;
        let value = |number: Int| ty.values.contains(number).then_some(number);
        let truth = |truth: bool| Some(Int::from(u8::from(truth)));
        match term {
            Term::Column(_) => {}
            Term::Constant(number) => (node.values, node.defined) = ([number; ROWS], live),
            Term::Negate(a) => node.fill(live, [&nodes[a]], |[a]| policy.compute(IntOp::Sub, Int::ZERO, a)),
            Term::Complement(a) => node.fill(live, [&nodes[a]], |[a]| value(ty.low_bits(!a))),
            Term::Convert(a) if palette.narrowing == Some(Overflow::Wraps) => {
                node.fill(live, [&nodes[a]], |[a]| value(ty.low_bits(a)))
            }
            Term::Convert(a) => node.fill(live, [&nodes[a]], |[a]| value(a)),
            Term::Not(a) => node.fill(live, [&nodes[a]], |[a]| truth(a == 0)),
            Term::Binary(op, a, b) => {
                node.fill(live, [&nodes[a], &nodes[b]], |[a, b]| policy.compute(op, a, b))
            }
            Term::Rotate(a, b) => node.fill(live, [&nodes[a], &nodes[b]], |[a, b]| value(ty.rotated(a, b))),
            Term::Compare(how, a, b) => {
                node.fill(live, [&nodes[a], &nodes[b]], |[a, b]| truth(how.decide((a, a), (b, b))?))
            }
            Term::Connect(how, a, b) => {
                node.fill(live, [&nodes[a], &nodes[b]], |[a, b]| Some([a & b, a | b, a ^ b][how as usize]))
            }
            Term::Select(condition, then, otherwise) => {
                for row in each_row(live & nodes[condition].defined) {
                    let arm = &nodes[if nodes[condition].values[row] == 0 { otherwise } else { then }];
                    node.values[row] = arm.values[row];
                    node.defined |= arm.defined & 1 << row;
                }
            }
        }
        node
    }

    fn fill<const N: usize>(
        &mut self,
        live: u32,
        operands: [&Node; N],
        compute: impl Fn([Int; N]) -> Option<Int>,
    ) {
        for row in each_row(operands.iter().fold(live, |rows, operand| rows & operand.defined)) {
            if let Some(result) = compute(std::array::from_fn(|at| operands[at].values[row])) {
                self.values[row] = result;
                self.defined |= 1 << row;
            }
        }
    }
}
