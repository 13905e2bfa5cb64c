//! The direct parts of expressions, statements and types.

use bigstep_lang24::syntax::*;

pub(crate) fn operands(expr: &Expr) -> impl Iterator<Item = &Expr> {
    use ExprKind::*;
    let (pair, list): ([Option<&Expr>; 2], &[Expr]) = match &expr.kind {
        Call(_, arguments) => ([Option::None; 2], arguments),
        Binary(_, a, b) | Index(a, b) => ([Some(a), Some(b)], &[]),
        Unary(_, a) | Cast(_, a) | AddressOf(a) | Deref(a) | Component(a, _) | Paren(a) => {
            ([Some(a), Option::None], &[])
        }
        _ => ([Option::None; 2], &[]),
    };
    pair.into_iter().flatten().chain(list)
}

pub(crate) fn substatements(stmt: &Stmt) -> impl Iterator<Item = &Stmt> {
    let (first, second): (&[Stmt], Option<&Stmt>) = match &stmt.kind {
        StmtKind::Block(items) => (items, None),
        StmtKind::If(_, then, otherwise) => (std::slice::from_ref(then), otherwise.as_deref()),
        StmtKind::While(_, body) => (std::slice::from_ref(body), None),
        _ => (&[], None),
    };
    first.iter().chain(second)
}

pub(crate) fn type_parts(ty: &Type) -> impl Iterator<Item = &Type> {
    let (only, components): (Option<&Type>, &[Component]) = match &ty.kind {
        TypeKind::Array(_, part) | TypeKind::Pointer(part) => (Some(part), &[]),
        TypeKind::Struct(components) | TypeKind::Union(components) => (None, components),
        _ => (None, &[]),
    };
    only.into_iter().chain(components.iter().map(|component| &component.ty))
}

pub(crate) fn without_parentheses(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) = &expr.kind {
        expr = inner;
    }
    expr
}
