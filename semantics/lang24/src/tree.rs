//! The checked tree: names are bound and expressions have types. Spans are those of the syntax tree.

use std::ops::Index;

use bigstep_kernel::Span;

pub use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::{TypeId, Types};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub types: Types,
    /// All variables and parameters, at any depth.
    pub variables: Vec<Variable>,
    /// All functions, each after the one that it is nested in.
    pub functions: Vec<Function>,
    /// The characters of each string literal, without the final 0.
    pub strings: Vec<Vec<u8>>,
}

/// An index into [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(pub usize);

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The whole definition or parameter.
    pub span: Span,
    pub ty: TypeId,
    pub kind: VariableKind,
    /// `None` for a global.
    pub owner: Option<FunctionId>,
    /// Whether some phrase uses its address other than to read it or assign to it by its bare name.
    pub is_addressed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// Defined by `name: type`, globally or in a function.
    Defined,
    ValueParameter,
    ReferenceParameter,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The whole definition.
    pub span: Span,
    pub parent: Option<FunctionId>,
    pub parameters: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    pub result: TypeId,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Statement(Stmt),
    Library(Library),
    /// It has no body, and the library has no function of this name and type.
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    PutChar,
    PutInt,
    GetChar,
    GetInt,
    New,
    Del,
    Delete,
    /// Takes the status, or nothing.
    Exit,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum StmtKind {
    Expr(Expr),
    Assign(Expr, Expr),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    While(Expr, Box<Stmt>),
    Return(Expr),
    Block(Vec<Stmt>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

// A tag of its own is quicker to dispatch on than one hidden in a field's spare values.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum ExprKind {
    None,
    Nil,
    Bool(bool),
    Char(u8),
    Int(i64),
    /// An integer literal that is out of range, and was left without a value.
    Overlong,
    /// An index into [`Program::strings`].
    String(usize),
    Variable(VariableId),
    Call(FunctionId, Vec<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// A cast to the type of this expression.
    Cast(Box<Expr>),
    /// A conversion to or from `^void` that the text leaves out. It has the span of its operand.
    Coerce(Box<Expr>),
    AddressOf(Box<Expr>),
    Deref(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// The component at this position in the operand's struct or union.
    Component(Box<Expr>, usize),
    Sizeof(TypeId),
    Paren(Box<Expr>),
}

impl Program {
    /// The function that the program starts at, if it has one.
    pub fn entry(&self) -> Option<FunctionId> {
        let is_entry = |function: &Function| {
            (function.name == "main" && function.parent.is_none() && function.parameters.is_empty())
                && matches!(function.result, TypeId::INT | TypeId::VOID)
                && matches!(function.body, Body::Statement(_))
        };
        self.functions.iter().position(is_entry).map(FunctionId)
    }

    pub fn globals(&self) -> impl Iterator<Item = VariableId> {
        (0..self.variables.len()).map(VariableId).filter(|&id| self[id].owner.is_none())
    }
}

impl Index<VariableId> for Program {
    type Output = Variable;

    #[inline]
    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl Index<FunctionId> for Program {
    type Output = Function;

    #[inline]
    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl Stmt {
    /// Visits this statement and all within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Stmt)) {
        visit(self);
        match &self.kind {
            StmtKind::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|s| s.walk(visit))
            }
            StmtKind::While(_, body) => body.walk(visit),
            StmtKind::Block(statements) => statements.iter().for_each(|statement| statement.walk(visit)),
            StmtKind::Expr(_) | StmtKind::Assign(..) | StmtKind::Return(_) => {}
        }
    }

    /// The expressions that belong to this statement and not to one within it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let expressions = match &self.kind {
            StmtKind::Assign(target, value) => [Some(target), Some(value)],
            StmtKind::Expr(only) | StmtKind::Return(only) => [Some(only), None],
            StmtKind::If(condition, ..) | StmtKind::While(condition, _) => [Some(condition), None],
            StmtKind::Block(_) => [None, None],
        };
        expressions.into_iter().flatten()
    }
}

impl Expr {
    /// Visits this expression and all within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands().for_each(|operand| operand.walk(visit));
    }

    /// The direct subexpressions, left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        use ExprKind::*;
        let (first, last): (&[Expr], &[Expr]) = match &self.kind {
            Call(_, arguments) => (arguments, &[]),
            Binary(_, left, right) | Index(left, right) => {
                (std::slice::from_ref(left), std::slice::from_ref(right))
            }
            Unary(_, only) | Component(only, _) => (std::slice::from_ref(only), &[]),
            Cast(only) | Coerce(only) | AddressOf(only) | Deref(only) | Paren(only) => {
                (std::slice::from_ref(only), &[])
            }
            None | Nil | Bool(_) | Char(_) | Int(_) | Overlong | String(_) | Variable(_) | Sizeof(_) => {
                (&[], &[])
            }
        };
        first.iter().chain(last)
    }

    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Expr {
        if let ExprKind::Paren(inner) = &self.kind { inner.bare() } else { self }
    }
}
