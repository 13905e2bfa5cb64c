//! Goes through every phrase of a program, as it is written or as it is checked.

use bigstep_gamma::syntax::{
    Expr, ExprKind, Item, ItemKind, Stmt, StmtKind, Subprogram, Type, TypeKind, Typed,
};
use bigstep_gamma::tree;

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

/// Every expression, call and target of a compound assignment in a checked program.
#[derive(Default)]
pub(crate) struct Checked<'a> {
    pub(crate) exprs: Vec<&'a tree::Expr>,
    pub(crate) calls: Vec<&'a tree::Call>,
    pub(crate) compounds: Vec<&'a tree::Place>,
}

impl<'a> Checked<'a> {
    pub(crate) fn of(program: &'a tree::Program) -> Checked<'a> {
        let mut found = Checked::default();
        program.initializations.iter().for_each(|definition| found.expr(&definition.value));
        for code in &program.subprograms {
            if let tree::Body::Block(body) = &code.body {
                found.block(body);
            }
        }
        found
    }

    fn block(&mut self, block: &'a tree::Block) {
        block.statements.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, kind: &'a tree::StmtKind) {
        use tree::StmtKind::*;
        match kind {
            Define(definitions) => definitions.iter().for_each(|definition| self.expr(&definition.value)),
            Assign(targets, value) => {
                targets.iter().for_each(|target| self.place(target));
                self.expr(value);
            }
            Compound(target, _, value) => {
                self.compounds.push(target);
                self.place(target);
                self.expr(value);
            }
            Call(call) => self.call(call),
            Jump(_) | Repeat(_) | Exit(_) => {}
            Return(value) => value.iter().for_each(|value| self.expr(value)),
            If(guards, branches) => self.composite(guards, &branches.blocks),
            Case(argument, _, branches) => self.composite([argument], &branches.blocks),
            While(guard, body) | Do(body, guard) => self.composite([guard], [body]),
            For(header) => {
                header
                    .initializations
                    .iter()
                    .chain([&header.update.kind])
                    .for_each(|kind| self.statement(kind));
                self.composite([&header.guard], [&header.body]);
            }
        }
    }

    fn composite(
        &mut self,
        guards: impl IntoIterator<Item = &'a tree::Expr>,
        blocks: impl IntoIterator<Item = &'a tree::Block>,
    ) {
        guards.into_iter().for_each(|guard| self.expr(guard));
        blocks.into_iter().for_each(|block| self.block(block));
    }

    fn expr(&mut self, expr: &'a tree::Expr) {
        use tree::ExprKind::*;
        self.exprs.push(expr);
        match &expr.kind {
            Constant(_) | Text(_) | Code(_) => {}
            Read(place) | Address(place) | View(place) => self.place(place),
            Aggregate(parts) => parts.iter().for_each(|(_, part)| self.expr(part)),
            Duplicate(a)
            | Length(a)
            | Unary(_, _, a)
            | Convert(_, _, a)
            | AddressToNumber(a)
            | NumberToAddress(a)
            | Retype(a) => self.expr(a),
            Binary(_, _, a, b) | Advance(a, b) | Compare(_, a, b) | CompareUnlike(_, a, b) => {
                [a, b].into_iter().for_each(|part| self.expr(part))
            }
            Ternary(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expr(part)),
            Call(call) => self.call(call),
        }
    }

    fn place(&mut self, place: &'a tree::Place) {
        use tree::PlaceKind::*;
        match &place.kind {
            Datum(_) => {}
            Member(whole, _) => self.place(whole),
            Element(array, index) => [array, index].into_iter().for_each(|part| self.expr(part)),
            Pointee(value) | Temporary(value) => self.expr(value),
        }
    }

    fn call(&mut self, call: &'a tree::Call) {
        self.calls.push(call);
        if let tree::Callee::Computed(callee) = &call.callee {
            self.expr(callee);
        }
        call.arguments.iter().for_each(|argument| self.expr(argument));
    }
}
