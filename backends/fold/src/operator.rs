//! The IR's operators of every arity, as one type.

use bigstep_ir::{BinOp, ConvOp, Expr, UnOp};
use bigstep_kernel::Ty;
use bigstep_kernel::domain::{Domain, Partial};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Unary(UnOp),
    Binary(BinOp),
    Convert(ConvOp),
    Select,
}

impl Operator {
    pub fn all() -> impl Iterator<Item = Operator> {
        let unary = UnOp::ALL.into_iter().map(Operator::Unary);
        let binary = BinOp::ALL.into_iter().map(Operator::Binary);
        unary.chain(binary).chain(ConvOp::ALL.map(Operator::Convert)).chain([Operator::Select])
    }

    /// The operator at the root of `expr`. Constants, variables, addresses and loads have none.
    pub fn of(expr: &Expr) -> Option<Operator> {
        match expr {
            Expr::Unary(op, _) => Some(Operator::Unary(*op)),
            Expr::Binary(op, ..) => Some(Operator::Binary(*op)),
            Expr::Convert(op, ..) => Some(Operator::Convert(*op)),
            Expr::Select(..) => Some(Operator::Select),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Operator::Unary(op) => format!("{op:?}"),
            Operator::Binary(op) => format!("{op:?}"),
            Operator::Convert(op) => format!("{op:?}"),
            Operator::Select => "Select".to_owned(),
        }
    }

    pub(crate) fn arity(self) -> usize {
        match self {
            Operator::Unary(_) | Operator::Convert(_) => 1,
            Operator::Binary(_) => 2,
            Operator::Select => 3,
        }
    }

    /// Whether the operator can take a first operand of type `operand` to a `result`.
    pub(crate) fn accepts(self, operand: Ty, result: Ty) -> bool {
        match self {
            Operator::Unary(op) => op.accepts(operand),
            Operator::Binary(op) => op.accepts(operand),
            Operator::Convert(op) => op.accepts(operand, result),
            Operator::Select => true,
        }
    }

    /// The result at type `ty`, given the meaning of each operand by its position. Every operand has to be
    /// defined, except for the arm that a `Select` does not choose.
    pub fn meaning<D: Domain>(
        self,
        d: &mut D,
        ty: Ty,
        mut operand: impl FnMut(&mut D, usize) -> Partial<D::Value>,
    ) -> Partial<D::Value> {
        let a = operand(d, 0);
        let rest = match self {
            Operator::Unary(op) => op.meaning(d, a.value),
            Operator::Convert(op) => op.meaning(d, a.value, ty),
            Operator::Binary(op) => {
                let b = operand(d, 1);
                let result = op.meaning(d, a.value, b.value);
                Partial { value: result.value, defined: d.and(b.defined, result.defined) }
            }
            Operator::Select => {
                let (then, otherwise) = (operand(d, 1), operand(d, 2));
                Partial {
                    value: d.select(a.value, then.value, otherwise.value),
                    defined: d.select(a.value, then.defined, otherwise.defined),
                }
            }
        };
        Partial { value: rest.value, defined: d.and(a.defined, rest.defined) }
    }

    /// The expression of type `ty` that applies the operator, given each operand by its position.
    pub(crate) fn build(self, ty: Ty, mut operand: impl FnMut(usize) -> Expr) -> Expr {
        match self {
            Operator::Unary(op) => operand(0).unary(op),
            Operator::Binary(op) => operand(0).binary(op, operand(1)),
            Operator::Convert(op) => operand(0).convert(op, ty),
            Operator::Select => operand(0).select(operand(1), operand(2)),
        }
    }
}
