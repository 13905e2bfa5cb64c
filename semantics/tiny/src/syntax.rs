//! The syntax tree, which keeps parentheses and spellings as they were written.

use bigstep_kernel::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Variable(Binding),
    Type(Binding),
    Assign { target: Expr, value: Expr },
    If { condition: Expr, then: Vec<Statement>, otherwise: Option<Vec<Statement>>, end: End },
    While { condition: Expr, body: Vec<Statement>, end: End },
    For { counter: Name, from: Expr, to: Expr, body: Vec<Statement>, end: End },
    Read(Expr),
    Write(Expr),
}

/// How a compound statement is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Bare,
    Semicolon,
}

/// `name : type;`, in a declaration or a record.
#[derive(Clone, Debug)]
pub struct Binding {
    pub span: Span,
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    pub base: BaseType,
    /// Outermost first, each with the span of its brackets.
    pub dimensions: Vec<(Bounds<Expr>, Span)>,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    Scalar(Scalar),
    Named(Name),
    Record(Vec<Binding>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int,
    Float,
    Bool,
}

#[derive(Clone, Debug)]
pub enum Bounds<E> {
    /// `[length]`
    Length(E),
    /// `(low:high)`
    Range(E, E),
}

impl<E> Bounds<E> {
    pub fn expressions(&self) -> impl Iterator<Item = &E> {
        let (first, second) = match self {
            Bounds::Length(length) => (length, None),
            Bounds::Range(low, high) => (low, Some(high)),
        };
        std::iter::once(first).chain(second)
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// The digits.
    Int(String),
    /// The digits and the point.
    Float(String),
    /// What is between the quotes.
    String(String),
    Bool(bool),
    Name(Name),
    Paren(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    /// Equality, spelt `=`.
    SingleEquals,
    Logic(Logic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Logic,
    Comparison,
    Sum,
    Product,
    Sign,
    Primary,
}

impl Priority {
    pub fn tighter(self) -> Priority {
        match self {
            Priority::Logic => Priority::Comparison,
            Priority::Comparison => Priority::Sum,
            Priority::Sum => Priority::Product,
            Priority::Product => Priority::Sign,
            Priority::Sign | Priority::Primary => Priority::Primary,
        }
    }
}

impl Scalar {
    pub fn keyword(self) -> &'static str {
        match self {
            Scalar::Int => "int",
            Scalar::Float => "float",
            Scalar::Bool => "bool",
        }
    }
}

impl Arithmetic {
    pub const ALL: [Arithmetic; 5] = {
        use Arithmetic::*;
        [Add, Subtract, Multiply, Divide, Remainder]
    };
}

impl Comparison {
    pub const ALL: [Comparison; 6] = {
        use Comparison::*;
        [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]
    };
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
            UnaryOp::Not => "not",
        }
    }
}

impl BinaryOp {
    pub fn priority(self) -> Priority {
        match self {
            BinaryOp::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Priority::Sum,
            BinaryOp::Arithmetic(_) => Priority::Product,
            BinaryOp::Comparison(_) | BinaryOp::SingleEquals => Priority::Comparison,
            BinaryOp::Logic(_) => Priority::Logic,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Arithmetic(Arithmetic::Add) => "+",
            BinaryOp::Arithmetic(Arithmetic::Subtract) => "-",
            BinaryOp::Arithmetic(Arithmetic::Multiply) => "*",
            BinaryOp::Arithmetic(Arithmetic::Divide) => "/",
            BinaryOp::Arithmetic(Arithmetic::Remainder) => "%",
            BinaryOp::Comparison(Comparison::Equal) => "==",
            BinaryOp::Comparison(Comparison::NotEqual) => "!=",
            BinaryOp::Comparison(Comparison::Less) => "<",
            BinaryOp::Comparison(Comparison::LessEqual) => "<=",
            BinaryOp::Comparison(Comparison::Greater) => ">",
            BinaryOp::Comparison(Comparison::GreaterEqual) => ">=",
            BinaryOp::SingleEquals => "=",
            BinaryOp::Logic(Logic::And) => "and",
            BinaryOp::Logic(Logic::Or) => "or",
        }
    }
}

impl Expr {
    /// The direct subexpressions, left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let operands: [Option<&Expr>; 2] = match &self.kind {
            ExprKind::Paren(a) | ExprKind::Unary(_, a) | ExprKind::Field(a, _) => [Some(a), None],
            ExprKind::Binary(_, a, b) | ExprKind::Index(a, b) => [Some(a), Some(b)],
            _ => [None; 2],
        };
        operands.into_iter().flatten()
    }
}
