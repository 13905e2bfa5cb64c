//! Goes through every phrase of a program as it is written.

use bigstep_gamma::syntax::{
    Expr, ExprKind, Item, ItemKind, Stmt, StmtKind, Subprogram, Type, TypeKind, Typed,
};

#[derive(Clone, Copy)]
pub(crate) enum Phrase<'a> {
    Item(&'a Item),
    Subprogram(&'a Subprogram),
    Stmt(&'a Stmt),
    Expr(&'a Expr),
    Type(&'a Type),
}

impl<'a> Phrase<'a> {
    /// Visits this phrase and then all that is in it, in the order of the text.
    pub(crate) fn walk(self, visit: &mut impl FnMut(Phrase<'a>)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    pub(crate) fn parts(self) -> Vec<Phrase<'a>> {
        match self {
            Phrase::Item(item) => match &item.kind {
                ItemKind::Types(names) | ItemKind::DataDeclaration(names) => types(names).collect(),
                ItemKind::CodeDeclaration(code) => vec![Phrase::Type(&code.ty)],
                ItemKind::Data(data) => exprs(data.iter().map(|datum| &datum.value)).collect(),
                ItemKind::Code(code) => vec![Phrase::Subprogram(code)],
            },
            Phrase::Subprogram(code) => types(&code.parameters)
                .chain(code.result.iter().map(Phrase::Type))
                .chain(stmts(&code.body))
                .collect(),
            Phrase::Stmt(statement) => statement_parts(&statement.kind),
            Phrase::Expr(expr) => expression_parts(&expr.kind),
            Phrase::Type(ty) => match &ty.kind {
                TypeKind::Name(_) | TypeKind::Enumeration(_) => Vec::new(),
                TypeKind::Record(members) | TypeKind::Union(members) => types(members).collect(),
                TypeKind::Array(element, length) => {
                    [Phrase::Type(element)].into_iter().chain(exprs(length.as_deref())).collect()
                }
                TypeKind::Signature(result, parameters) => {
                    result.as_deref().into_iter().chain(parameters).map(Phrase::Type).collect()
                }
                TypeKind::Pointer(target) => vec![Phrase::Type(target)],
            },
        }
    }
}

fn types(names: &[Typed]) -> impl Iterator<Item = Phrase<'_>> {
    names.iter().map(|typed| Phrase::Type(&typed.ty))
}

fn exprs<'a>(list: impl IntoIterator<Item = &'a Expr>) -> impl Iterator<Item = Phrase<'a>> {
    list.into_iter().map(Phrase::Expr)
}

fn stmts<'a>(list: impl IntoIterator<Item = &'a Stmt>) -> impl Iterator<Item = Phrase<'a>> {
    list.into_iter().map(Phrase::Stmt)
}

fn statement_parts(kind: &StmtKind) -> Vec<Phrase<'_>> {
    match kind {
        StmtKind::Data(_, data) => exprs(data.iter().map(|datum| &datum.value)).collect(),
        StmtKind::Code(_, code) => vec![Phrase::Subprogram(code)],
        StmtKind::Assign(targets, value) => exprs(targets.iter().chain([value])).collect(),
        StmtKind::Compound(target, _, value) => exprs([target, value]).collect(),
        StmtKind::Call(call) => vec![Phrase::Expr(call)],
        StmtKind::Jump(_) | StmtKind::Exit(_) => Vec::new(),
        StmtKind::Return(value) => exprs(value).collect(),
        StmtKind::If(branches, otherwise) => {
            let guarded = branches.iter().flat_map(|(guard, body)| exprs([guard]).chain(stmts(body)));
            guarded.chain(stmts(otherwise.iter().flatten())).collect()
        }
        StmtKind::Case(argument, branches, otherwise) => {
            let guarded = branches.iter().flat_map(|(guards, body)| exprs(guards).chain(stmts(body)));
            exprs([argument]).chain(guarded).chain(stmts(otherwise.iter().flatten())).collect()
        }
        StmtKind::While(guard, body) => exprs([guard]).chain(stmts(body)).collect(),
        StmtKind::Do(body, guard) => stmts(body).chain(exprs([guard])).collect(),
        StmtKind::For(header) => {
            let values = header.initializations.iter().map(|datum| &datum.value);
            exprs(values.chain([&header.guard]))
                .chain(stmts([&header.update]))
                .chain(stmts(&header.body))
                .collect()
        }
    }
}

fn expression_parts(kind: &ExprKind) -> Vec<Phrase<'_>> {
    use ExprKind::*;
    match kind {
        Name(_) | Number(_) | Text(_) => Vec::new(),
        Array(parts) | Aggregate(parts) => exprs(parts).collect(),
        Unary(_, a) | Dereference(a) | Localize(a) | Length(a) | Member(a, _) | PointedMember(a, _) => {
            vec![Phrase::Expr(a)]
        }
        Size(ty) | Alignment(ty) => vec![Phrase::Type(ty)],
        Binary(_, a, b) | Index(a, b) => vec![Phrase::Expr(a), Phrase::Expr(b)],
        Ternary(a, b, c) => vec![Phrase::Expr(a), Phrase::Expr(b), Phrase::Expr(c)],
        Convert(a, ty) => vec![Phrase::Expr(a), Phrase::Type(ty)],
        Call(callee, arguments) => exprs([&**callee]).chain(exprs(arguments)).collect(),
    }
}
