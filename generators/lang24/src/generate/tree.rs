//! Short ways of writing syntax. They put in the parentheses that the printer would, so that a census of the
//! tree is a census of the text.

use bigstep_gen::Int;
use bigstep_kernel::{Choices, Consulting, Semantics, Source};
use bigstep_lang24::Lang24;
use bigstep_lang24::syntax::*;

pub(super) fn number(number: impl Into<Int>) -> Expr {
    ExprKind::Int(number.into().as_i64()).into()
}

pub(super) fn name(text: &str) -> Expr {
    ExprKind::Name(text.into()).into()
}

pub(super) fn paren(inner: Expr) -> Expr {
    ExprKind::Paren(inner.into()).into()
}

fn at_least(level: Precedence, operand: Expr) -> Box<Expr> {
    Box::new(if operand.kind.precedence() < level { paren(operand) } else { operand })
}

pub(super) fn unary(op: UnaryOp, operand: Expr) -> Expr {
    ExprKind::Unary(op, at_least(Precedence::Prefix, operand)).into()
}

pub(super) fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    let right = if right.kind.precedence() <= op.precedence() { paren(right) } else { right };
    ExprKind::Binary(op, at_least(op.precedence(), left), right.into()).into()
}

pub(super) fn cast(ty: Type, operand: Expr) -> Expr {
    ExprKind::Cast(ty, at_least(Precedence::Prefix, operand)).into()
}

pub(super) fn address_of(place: Expr) -> Expr {
    ExprKind::AddressOf(place.into()).into()
}

pub(super) fn deref(pointer: Expr) -> Expr {
    ExprKind::Deref(at_least(Precedence::Postfix, pointer)).into()
}

pub(super) fn index(array: Expr, index: Expr) -> Expr {
    ExprKind::Index(array.into(), index.into()).into()
}

pub(super) fn component(record: Expr, name: &str) -> Expr {
    ExprKind::Component(record.into(), name.into()).into()
}

pub(super) fn call(function: &str, arguments: Vec<Expr>) -> Expr {
    ExprKind::Call(function.into(), arguments).into()
}

pub(super) fn run(function: &str, argument: Expr) -> Stmt {
    StmtKind::Expr(call(function, vec![argument])).into()
}

pub(super) fn put(code: u8) -> Stmt {
    run("putchar", ExprKind::Char(code).into())
}

pub(super) fn assign(target: Expr, value: Expr) -> Stmt {
    StmtKind::Assign(target, value).into()
}

pub(super) fn block(statements: Vec<Stmt>) -> Stmt {
    StmtKind::Block(statements).into()
}

/// The statements as one, in braces only if there are several.
pub(super) fn joined(statements: Vec<Stmt>) -> Stmt {
    match <[Stmt; 1]>::try_from(statements) {
        Ok([only]) => only,
        Err(statements) => block(statements),
    }
}

pub(super) fn branch(condition: Expr, then: Stmt, otherwise: Option<Stmt>) -> Stmt {
    StmtKind::If(condition, then.into(), otherwise.map(Box::new)).into()
}

pub(super) fn repeat(condition: Expr, body: Vec<Stmt>) -> Stmt {
    StmtKind::While(condition, joined(body).into()).into()
}

/// Definitions that this crate writes out as text.
pub(super) fn parsed(text: &str) -> Program {
    let readings = Consulting::new(Choices::new(Lang24::INFO));
    bigstep_lang24::parse(&Source::new("generator", text), &readings)
        .expect("the generator's own text parses")
}
