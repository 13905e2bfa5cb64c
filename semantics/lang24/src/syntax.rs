//! The syntax tree of section 2. A tree that is built to be printed may leave every span at its default.

use bigstep_kernel::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub kind: DefinitionKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Type(Type),
    Variable(Type),
    Function(Box<Function>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub body: Option<Stmt>,
    /// The local definitions. Only a function with a body has any.
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    pub by_reference: bool,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub name: Name,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Void,
    Bool,
    Char,
    Int,
    /// The length is wide enough to be out of range. A literal that is wider still saturates.
    Array(i128, Box<Type>),
    Pointer(Box<Type>),
    Struct(Vec<Component>),
    Union(Vec<Component>),
    Named(Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StmtKind {
    Expr(Expr),
    Assign(Expr, Expr),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    While(Expr, Box<Stmt>),
    Return(Expr),
    Block(Vec<Stmt>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    None,
    Nil,
    Bool(bool),
    Char(u8),
    Int(i64),
    /// An integer literal that `Int` would not print as it is spelt: `+1`, `007`, or one out of range.
    Numeral(String),
    String(Vec<u8>),
    Name(Name),
    Call(Name, Vec<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Cast(Type, Box<Expr>),
    AddressOf(Box<Expr>),
    Deref(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Component(Box<Expr>, Name),
    Sizeof(Type),
    /// Parentheses that the text has. The printer adds those that precedence needs.
    Paren(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Gt,
    Le,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// How tightly a phrase binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Disjunctive,
    Conjunctive,
    Relational,
    Additive,
    Multiplicative,
    Prefix,
    Postfix,
}

impl UnaryOp {
    pub const ALL: [UnaryOp; 3] = [UnaryOp::Not, UnaryOp::Plus, UnaryOp::Minus];

    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Not => "not",
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
        }
    }
}

impl BinaryOp {
    pub const ALL: [BinaryOp; 13] = {
        use BinaryOp::*;
        [Or, And, Eq, Ne, Lt, Gt, Le, Ge, Add, Sub, Mul, Div, Rem]
    };

    pub fn symbol(self) -> &'static str {
        ["or", "and", "==", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/", "%"][self as usize]
    }

    pub fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Or => Precedence::Disjunctive,
            And => Precedence::Conjunctive,
            Eq | Ne | Lt | Gt | Le | Ge => Precedence::Relational,
            Add | Sub => Precedence::Additive,
            Mul | Div | Rem => Precedence::Multiplicative,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.precedence() == Precedence::Relational
    }
}

impl ExprKind {
    pub fn precedence(&self) -> Precedence {
        match self {
            ExprKind::Binary(op, ..) => op.precedence(),
            ExprKind::Unary(..) | ExprKind::Cast(..) | ExprKind::AddressOf(_) => Precedence::Prefix,
            _ => Precedence::Postfix,
        }
    }
}

impl Definition {
    pub fn new(name: impl Into<Name>, kind: DefinitionKind) -> Definition {
        Definition { name: name.into(), kind, span: Span::default() }
    }
}

impl Parameter {
    pub fn new(name: impl Into<Name>, by_reference: bool, ty: impl Into<Type>) -> Parameter {
        Parameter { name: name.into(), by_reference, ty: ty.into(), span: Span::default() }
    }
}

impl Component {
    pub fn new(name: impl Into<Name>, ty: impl Into<Type>) -> Component {
        Component { name: name.into(), ty: ty.into(), span: Span::default() }
    }
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Name {
        Name { text: text.into(), span: Span::default() }
    }
}

macro_rules! nodes_from_kinds {
    ($($node:ident: $kind:ident),+) => {$(
        impl From<$kind> for $node {
            fn from(kind: $kind) -> $node {
                $node { kind, span: Span::default() }
            }
        }

        impl From<$kind> for Box<$node> {
            fn from(kind: $kind) -> Box<$node> {
                Box::new(kind.into())
            }
        }
    )+};
}

nodes_from_kinds!(Type: TypeKind, Stmt: StmtKind, Expr: ExprKind);
