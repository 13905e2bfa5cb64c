//! The checked tree: names are bound, types are known and coercions are explicit.

use bigstep_kernel::{Diagnostic, Span, Value};

use crate::syntax::{Arithmetic, Comparison, Logic, Scalar};
use crate::types::{TypeId, Types};

#[derive(Debug)]
pub struct Program {
    /// One for each declaration. Without functions, at most one instance of each is alive.
    pub variables: Vec<Variable>,
    pub types: Types,
    pub body: Block,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
}

/// An index into [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableId(pub usize);

#[derive(Debug, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The arrays and records that it declares, which end with it.
    pub aggregates: Vec<VariableId>,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `written` are the array and record types that the declaration spells out, parts first.
    Declare {
        variable: VariableId,
        written: Vec<TypeId>,
    },
    NameType {
        written: Vec<TypeId>,
    },
    Assign {
        target: Place,
        value: Expr,
    },
    Copy {
        target: Place,
        source: Place,
    },
    If {
        condition: Expr,
        then: Block,
        otherwise: Block,
    },
    While {
        condition: Expr,
        body: Block,
    },
    For(Box<For>),
    Read(Place, Scalar),
    Write(Expr),
    WriteString(String),
    /// An error in names or types that was left until it is reached. It is the last statement of its block.
    Error(Box<Diagnostic>),
}

#[derive(Debug)]
pub struct For {
    pub counter: Place,
    pub from: Expr,
    /// The counter and the upper bound, coerced to one type.
    pub current: Expr,
    pub bound: Expr,
    pub body: Block,
    /// The variable that is stepped after each turn, its value, and that plus one.
    pub stepped: Place,
    pub before_step: Expr,
    pub after_step: Expr,
}

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Place {
    pub span: Span,
    pub ty: TypeId,
    pub variable: VariableId,
    pub path: Vec<Selector>,
}

#[derive(Clone, Debug)]
pub enum Selector {
    Index(Expr),
    Field(usize),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub ty: Scalar,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Value),
    /// An integer literal that is out of range, and was left without a value.
    Overlong,
    Load(Place),
    Plus(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// From int to float.
    Coerce(Box<Expr>),
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Comparison(Comparison, Box<Expr>, Box<Expr>),
    Logic(Logic, Box<Expr>, Box<Expr>),
}

impl Expr {
    /// The operands of its operator, left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, second): (Option<&Expr>, Option<&Expr>) = match &self.kind {
            ExprKind::Literal(_) | ExprKind::Overlong | ExprKind::Load(_) => (None, None),
            ExprKind::Plus(a) | ExprKind::Negate(a) | ExprKind::Not(a) | ExprKind::Coerce(a) => {
                (Some(a), None)
            }
            ExprKind::Arithmetic(_, a, b) | ExprKind::Comparison(_, a, b) | ExprKind::Logic(_, a, b) => {
                (Some(a), Some(b))
            }
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn mentions_variable(&self) -> bool {
        matches!(self.kind, ExprKind::Load(_)) || self.operands().any(Expr::mentions_variable)
    }
}
