//! Replaces each pointer type of the program's own by its data type, which is all that it is at run time.

use crate::tree::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::types::{Pointer, Type};

pub(super) fn program(program: &mut Program) {
    program.variables.iter_mut().for_each(|variable| variable.ty = erased(&variable.ty));
    program
        .functions
        .iter_mut()
        .filter_map(|function| function.body.as_mut())
        .for_each(|body| statements(body));
}

fn erased(ty: &Type) -> Type {
    match ty {
        Type::Pointer(pointer) => Pointer { target: erased(&pointer.target), ..**pointer }.into(),
        other => other.held().clone(),
    }
}

fn statements(all: &mut [Stmt]) {
    for statement in all {
        match &mut statement.kind {
            StmtKind::Set(_, value) | StmtKind::Throw(Some(value)) | StmtKind::Call { callee: value, .. } => {
                expression(value)
            }
            StmtKind::Store { pointer, value } => [pointer, value].into_iter().for_each(expression),
            StmtKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    expression(condition);
                    statements(body);
                }
                statements(otherwise);
            }
            StmtKind::Block(block) => {
                let others = block.exits.iter_mut().map(|(_, body)| body).chain(&mut block.handler);
                others.chain([&mut block.body]).for_each(|body| statements(body));
            }
            StmtKind::Loop { body, .. } => statements(body),
            StmtKind::Trace { id, values, .. } => values.iter_mut().chain([id]).for_each(expression),
            StmtKind::Clear(_) | StmtKind::Goto(_) | StmtKind::Throw(None) => {}
        }
    }
}

fn expression(value: &mut Expr) {
    value.ty = erased(&value.ty);
    match &mut value.kind {
        ExprKind::Load(inner) | ExprKind::Bound(_, inner) | ExprKind::Retype(inner) => expression(inner),
        ExprKind::Allocate { count: inner, .. } | ExprKind::Foreign(_, inner) => {
            inner.as_deref_mut().into_iter().for_each(expression)
        }
        ExprKind::Member(member) => member
            .indices
            .iter_mut()
            .map(|index| &mut index.value)
            .chain([&mut member.base])
            .for_each(expression),
        ExprKind::Element { vector, index } => [&mut **vector, index].into_iter().for_each(expression),
        ExprKind::Vector(operands) => operands.iter_mut().for_each(expression),
        ExprKind::Same(operands) => operands.iter_mut().for_each(expression),
        ExprKind::Select(operands) => operands.iter_mut().for_each(expression),
        ExprKind::Operator(_, operands) => operands.iter_mut().for_each(expression),
        ExprKind::Sequence(before, inner) => {
            statements(before);
            expression(inner);
        }
        ExprKind::Constant(_) | ExprKind::Text { .. } | ExprKind::Function(_) | ExprKind::Read(_) => {}
    }
}
