//! Visits the expressions of a checked program.

use crate::tree::{Expr, ExprKind, Program, Stmt, StmtKind};

impl Program {
    /// Shows `visit` every expression, outermost first. Several may share a span: an operand and its implicit
    /// conversion, a reference and its pointer, or one expression in each expansion of an inline function.
    pub fn each_expression<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.functions
            .iter()
            .filter_map(|function| function.body.as_ref())
            .for_each(|body| block(body, visit));
    }
}

fn block<'a>(statements: &'a [Stmt], visit: &mut dyn FnMut(&'a Expr)) {
    for statement in statements {
        match &statement.kind {
            StmtKind::Clear(_) | StmtKind::Goto(_) | StmtKind::Throw(None) => {}
            StmtKind::Set(_, value) | StmtKind::Throw(Some(value)) | StmtKind::Call { callee: value, .. } => {
                expression(value, visit)
            }
            StmtKind::Store { pointer, value } => all([pointer, value], visit),
            StmtKind::Trace { id, values, .. } => all([id].into_iter().chain(values), visit),
            StmtKind::Loop { body, .. } => block(body, visit),
            StmtKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    expression(condition, visit);
                    block(body, visit);
                }
                block(otherwise, visit);
            }
            StmtKind::Block(inner) => {
                let exits = inner.exits.iter().map(|(_, body)| body);
                [&inner.body]
                    .into_iter()
                    .chain(exits)
                    .chain(&inner.handler)
                    .for_each(|body| block(body, visit));
            }
        }
    }
}

fn all<'a>(expressions: impl IntoIterator<Item = &'a Expr>, visit: &mut dyn FnMut(&'a Expr)) {
    expressions.into_iter().for_each(|it| expression(it, visit));
}

pub(crate) fn expression<'a>(whole: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    visit(whole);
    match &whole.kind {
        ExprKind::Constant(_) | ExprKind::Text { .. } | ExprKind::Function(_) | ExprKind::Read(_) => {}
        ExprKind::Load(inner) | ExprKind::Bound(_, inner) | ExprKind::Retype(inner) => {
            expression(inner, visit)
        }
        ExprKind::Allocate { count: inner, .. } | ExprKind::Foreign(_, inner) => all(inner.as_deref(), visit),
        ExprKind::Member(member) => {
            all([&member.base].into_iter().chain(member.indices.iter().map(|index| &index.value)), visit)
        }
        ExprKind::Element { vector, index } => all([&**vector, index], visit),
        ExprKind::Vector(operands) => all(&**operands, visit),
        ExprKind::Same(operands) => all(&**operands, visit),
        ExprKind::Select(operands) => all(&**operands, visit),
        ExprKind::Operator(_, operands) => all(operands, visit),
        ExprKind::Sequence(statements, value) => {
            block(statements, visit);
            expression(value, visit);
        }
    }
}
