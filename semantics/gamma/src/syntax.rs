//! Programs as they are written. Parentheses leave no node, and a tree built by hand may have default spans.

use bigstep_kernel::{Choices, Span, Ty, Value};

use crate::readings::{Negation, Precedence, Zero};
use crate::types::Scalar;

/// A piece of syntax, and where it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Node<K> {
    pub kind: K,
    pub span: Span,
}

impl<K> From<K> for Node<K> {
    fn from(kind: K) -> Node<K> {
        Node { kind, span: Span::default() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Name {
        Name { text: text.into(), span: Span::default() }
    }
}

/// One file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unit {
    pub items: Vec<Item>,
}

pub type Item = Node<ItemKind>;

#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    Types(Vec<Typed>),
    DataDeclaration(Vec<Typed>),
    CodeDeclaration(Typed),
    Data(Vec<Initialized>),
    Code(Subprogram),
}

/// `name :: ty`
#[derive(Clone, Debug, PartialEq)]
pub struct Typed {
    pub name: Name,
    pub ty: Type,
}

/// `name = value`
#[derive(Clone, Debug, PartialEq)]
pub struct Initialized {
    pub name: Name,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Subprogram {
    pub name: Name,
    pub parameters: Vec<Typed>,
    pub result: Option<Type>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub mark: Option<Mark>,
    pub span: Span,
}

/// A qualifier as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `!`, by default constant.
    Bang,
    /// `?`, by default result.
    Query,
}

/// `(@T)` before `[` or `(` always opens a pointer type. So a procedure type whose one parameter begins with
/// `@` needs a name before it can be an element or a result.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Name(String),
    Enumeration(Vec<Name>),
    Record(Vec<Typed>),
    Union(Vec<Typed>),
    /// The element type, and the length unless the array is dynamic.
    Array(Box<Type>, Option<Box<Expr>>),
    /// The result and the parameters.
    Signature(Option<Box<Type>>, Vec<Type>),
    Pointer(Box<Type>),
}

impl From<TypeKind> for Type {
    fn from(kind: TypeKind) -> Type {
        Type { kind, mark: None, span: Span::default() }
    }
}

impl Type {
    pub fn named(name: impl Into<String>) -> Type {
        TypeKind::Name(name.into()).into()
    }
}

/// The grammar allows no empty block.
pub type Block = Vec<Stmt>;

/// An instruction. Its span includes its label, which a definition cannot have.
#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub label: Option<Name>,
    pub kind: StmtKind,
    pub span: Span,
}

impl From<StmtKind> for Stmt {
    fn from(kind: StmtKind) -> Stmt {
        Stmt { label: None, kind, span: Span::default() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    Data(Scope, Vec<Initialized>),
    Code(Scope, Subprogram),
    /// `a = b = value`
    Assign(Vec<Expr>, Expr),
    /// `target op= value`
    Compound(Expr, BinaryOp, Expr),
    /// Always an [`ExprKind::Call`].
    Call(Expr),
    Jump(Option<Name>),
    Exit(Option<Name>),
    Return(Option<Expr>),
    /// The guarded branches, and the `else`.
    If(Vec<(Expr, Block)>, Option<Block>),
    /// The argument, the branches with their guards, and the `else`.
    Case(Expr, Vec<(Vec<Expr>, Block)>, Option<Block>),
    While(Expr, Block),
    Do(Block, Expr),
    For(Box<For>),
}

impl StmtKind {
    /// The blocks of a composite statement, in order. A nested subprogram's body is not one.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            StmtKind::If(branches, otherwise) => {
                branches.iter().map(|(_, body)| body).chain(otherwise).collect()
            }
            StmtKind::Case(_, branches, otherwise) => {
                branches.iter().map(|(_, body)| body).chain(otherwise).collect()
            }
            StmtKind::While(_, body) | StmtKind::Do(body, _) => vec![body],
            StmtKind::For(header) => vec![&header.body],
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct For {
    /// Whether `data` comes before the initializations.
    pub keyword: bool,
    pub initializations: Vec<Initialized>,
    pub guard: Expr,
    /// An assignment or a call.
    pub update: Stmt,
    pub body: Block,
}

/// How far a definition in a subprogram reaches.
#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    /// `data x`
    Subprogram,
    /// `data () x`
    Block,
    /// `data (label) x`
    Labelled(Name),
}

pub type Expr = Node<ExprKind>;

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Name(String),
    /// As it is spelt, without a sign.
    Number(String),
    /// A string's characters, without quotes and escapes.
    Text(String),
    Array(Vec<Expr>),
    Aggregate(Vec<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// `@e`
    Dereference(Box<Expr>),
    /// `.e`
    Localize(Box<Expr>),
    /// `#e`
    Length(Box<Expr>),
    /// `#:: T`
    Size(Box<Type>),
    /// `%:: T`
    Alignment(Box<Type>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Ternary(Box<Expr>, Box<Expr>, Box<Expr>),
    Convert(Box<Expr>, Box<Type>),
    Index(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// `e.name`
    Member(Box<Expr>, Name),
    /// `e@name`
    PointedMember(Box<Expr>, Name),
}

impl Expr {
    pub fn name(name: impl Into<String>) -> Expr {
        ExprKind::Name(name.into()).into()
    }

    /// A number that is spelt as `choices` need, and takes the type of its place.
    pub fn natural(number: u128, choices: &Choices) -> Expr {
        let in_hex = number == 0 && choices.get::<Zero>() == Zero::Rejected;
        ExprKind::Number(if in_hex { "0x0".to_owned() } else { number.to_string() }).into()
    }

    /// A Boolean, or a signed number that is exactly `value` where its place requires the type `scalar`.
    pub fn literal(scalar: Scalar, value: Value, choices: &Choices) -> Expr {
        let (negative, magnitude) = match scalar {
            Scalar::Bool => return Expr::name(value.is_true().to_string()),
            // By the letter of section 3.3.4.3.2, the largest `zmax` cannot be negated.
            Scalar::Relative(ty)
                if value.signed() == -ty.signed_max() && choices.get::<Negation>() == Negation::Partial =>
            {
                let above = Expr::literal(scalar, Value::int(ty, value.signed() + 1), choices);
                return above.binary(BinaryOp::Subtract, Expr::natural(1, choices));
            }
            Scalar::Relative(_) => {
                (value.signed() < 0, Expr::natural(value.signed().unsigned_abs(), choices))
            }
            Scalar::Float(ty) => {
                let size = value.to_f64().abs();
                let text = if ty == Ty::F64 { format!("{size:e}") } else { format!("{:e}", size as f32) };
                let number = ExprKind::Number(text.trim_end_matches("e0").to_owned()).into();
                (
                    value.to_f64().is_sign_negative(),
                    if size == 0.0 { Expr::natural(0, choices) } else { number },
                )
            }
            _ => (false, Expr::natural(value.bits(), choices)),
        };
        if negative { magnitude.unary(UnaryOp::Minus) } else { magnitude }
    }

    pub fn unary(self, op: UnaryOp) -> Expr {
        ExprKind::Unary(op, Box::new(self)).into()
    }

    pub fn binary(self, op: BinaryOp, right: Expr) -> Expr {
        ExprKind::Binary(op, Box::new(self), Box::new(right)).into()
    }

    pub fn convert(self, ty: Type) -> Expr {
        ExprKind::Convert(Box::new(self), Box::new(ty)).into()
    }

    pub fn call(self, arguments: Vec<Expr>) -> Expr {
        ExprKind::Call(Box::new(self), arguments).into()
    }
}

/// The prefix operators on scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Minus,
    Complement,
    Not,
}

impl UnaryOp {
    pub const ALL: [UnaryOp; 4] = [UnaryOp::Plus, UnaryOp::Minus, UnaryOp::Complement, UnaryOp::Not];

    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
            UnaryOp::Complement => "~",
            UnaryOp::Not => "!",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Divide,
    Remainder,
    Shift,
    Rotate,
    Multiply,
    Add,
    Subtract,
    BitXor,
    BitAnd,
    BitOr,
    BitNor,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Xor,
    And,
    Or,
    Nor,
}

impl BinaryOp {
    pub const ALL: [BinaryOp; 21] = {
        use BinaryOp::*;
        [
            Divide, Remainder, Shift, Rotate, Multiply, Add, Subtract, BitXor, BitAnd, BitOr, BitNor, Equal,
            Unequal, Less, Greater, AtMost, AtLeast, Xor, And, Or, Nor,
        ]
    };

    pub fn symbol(self) -> &'static str {
        const SYMBOLS: [&str; 21] = [
            "/", "%", "**", "^^", "*", "+", "-", "#", "&", "|", "~", "==", "><", "<", ">", "=<", ">=", "##",
            "&&", "||", "!",
        ];
        SYMBOLS[self as usize]
    }

    pub(crate) fn spelt(text: &str) -> Option<BinaryOp> {
        BinaryOp::ALL.into_iter().find(|op| op.symbol() == text)
    }

    /// These are the operators without a compound assignment.
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Equal | Unequal | Less | Greater | AtMost | AtLeast)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, BinaryOp::Equal | BinaryOp::Unequal)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, BinaryOp::Xor | BinaryOp::And | BinaryOp::Or | BinaryOp::Nor)
    }

    /// The value of the left operand with which the right one is not evaluated, if there is one.
    pub fn short_circuit(self) -> Option<bool> {
        match self {
            BinaryOp::And => Some(false),
            BinaryOp::Or | BinaryOp::Nor => Some(true),
            _ => None,
        }
    }

    /// A higher level binds tighter.
    pub(crate) fn level(self, precedence: Precedence) -> u8 {
        use BinaryOp::*;
        match self {
            Divide | Remainder if precedence == Precedence::Grammar => 11,
            Shift | Rotate => 10,
            Multiply | Divide | Remainder => 9,
            Add | Subtract => 8,
            BitXor => 7,
            BitAnd => 6,
            BitOr | BitNor => 5,
            Equal | Unequal | Less | Greater | AtMost | AtLeast => 4,
            Xor => 3,
            And => 2,
            Or | Nor => 1,
        }
    }
}
