//! Writes queries as standard SMT-LIB 2. Z3 is given this same text.

mod bits;
mod integers;
mod script;

use bigstep_kernel::domain::{Binary, Domain};
use bigstep_kernel::term::Node;

use crate::Query;
pub(crate) use script::Script;

/// A way of writing a query. Every solution of the query is a solution of each encoding, so `unsat` for any
/// of them is a proof. Only `Exact` has no further solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Bit-vectors and floats, with products, quotients and float arithmetic as unknown functions.
    Abstract,
    /// Bounded integers, with most bitwise operators as unknown functions. It takes no floats.
    Integers,
    /// Bit-vectors and floats, operator for operator.
    Exact,
}

impl Encoding {
    /// The encodings that may help with `query`, the cheapest first.
    pub(crate) fn suited_to(query: &Query) -> Vec<Encoding> {
        let (live, closed) = (query.live(), query.closed_values());
        let hard = live.iter().any(|&term| bits::is_hard(query, term, &closed));
        let floats = live.iter().any(|&term| query.terms.ty(term).is_float());
        let numeric =
            |node| matches!(node, Node::Binary(op, ..) if is_multiplicative(op) || is_additive_check(op));
        let arithmetic = !floats && live.iter().any(|&term| numeric(query.terms.node(term)));
        let all = [(hard, Encoding::Abstract), (arithmetic, Encoding::Integers), (true, Encoding::Exact)];
        all.into_iter().filter_map(|(suits, encoding)| suits.then_some(encoding)).collect()
    }

    pub(crate) fn write(self, query: &Query) -> Script {
        match self {
            Encoding::Abstract => bits::abstracted(query),
            Encoding::Integers => integers::encode(query),
            Encoding::Exact => bits::exact(query),
        }
    }
}

impl Query {
    /// The exact encoding, as a whole script for any solver.
    pub fn smtlib(&self) -> String {
        let script = Encoding::Exact.write(self);
        let logic = if script.has_floats() { "QF_BVFP" } else { "QF_BV" };
        format!("(set-logic {logic})\n{}(check-sat)\n", script.text())
    }
}

fn is_additive_check(op: Binary) -> bool {
    matches!(op, Binary::SAddOverflows | Binary::SSubOverflows)
}

fn is_multiplicative(op: Binary) -> bool {
    use Binary::*;
    matches!(op, Mul | SDiv | UDiv | SRem | URem | SMulOverflows | UMulOverflows)
}
