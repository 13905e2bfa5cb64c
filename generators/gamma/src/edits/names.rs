//! Edits of a definition together with its uses. Scopes are ignored: the reducer checks every result.

use bigstep_gamma::syntax::{
    Expr, ExprKind, Initialized, ItemKind, Stmt, StmtKind, Subprogram, Type, TypeKind,
};
use bigstep_gen::{cut, cut_item, extent};
use bigstep_kernel::Span;

use super::Editor;
use crate::walk::Phrase;

/// Where one name appears.
#[derive(Default)]
pub(super) struct Uses<'a> {
    /// Each definition with the span that removes it.
    datum: Option<(Span, &'a Expr)>,
    code: Option<(Span, &'a Subprogram)>,
    ty: Option<&'a Type>,
    mentions: Vec<Span>,
    /// Each `name[i]`, `name.m` and `@name`.
    parts: Vec<Span>,
    calls: Vec<(Span, &'a [Expr])>,
    /// The statements that hold nothing but a call of it, and perhaps what takes the result.
    call_statements: Vec<Span>,
    /// The parts of each `{..} :: name`.
    literals: Vec<&'a [Expr]>,
}

fn name(expr: &Expr) -> Option<&str> {
    if let ExprKind::Name(name) = &expr.kind { Some(name) } else { None }
}

fn spans(list: &[Expr]) -> Vec<Span> {
    list.iter().map(|expr| expr.span).collect()
}

impl<'a> Editor<'a> {
    fn of(&mut self, name: &'a str) -> &mut Uses<'a> {
        self.uses.entry(name).or_default()
    }

    pub(super) fn note_uses(&mut self, phrase: Phrase<'a>) {
        match phrase {
            Phrase::Item(item) => match &item.kind {
                ItemKind::Data(data) => self.note_data(item.span, data),
                ItemKind::Code(code) => self.of(&code.name.text).code = Some((item.span, code)),
                ItemKind::Types(types) => {
                    types.iter().for_each(|it| self.of(&it.name.text).ty = Some(&it.ty))
                }
                _ => {}
            },
            Phrase::Stmt(statement) => self.note_statement(statement),
            Phrase::Expr(expr) => self.note_expression(expr),
            _ => {}
        }
    }

    fn note_data(&mut self, span: Span, data: &'a [Initialized]) {
        if let [only] = data {
            self.of(&only.name.text).datum = Some((span, &only.value));
        }
    }

    fn note_statement(&mut self, statement: &'a Stmt) {
        let mut value = match &statement.kind {
            StmtKind::Code(_, code) => return self.of(&code.name.text).code = Some((statement.span, code)),
            StmtKind::Data(_, data) => {
                self.note_data(statement.span, data);
                data.first().map(|datum| &datum.value)
            }
            StmtKind::Call(value) | StmtKind::Assign(_, value) | StmtKind::Return(Some(value)) => Some(value),
            _ => None,
        };
        while let Some(Expr { kind: ExprKind::Call(callee, arguments), .. }) = value {
            name(callee).into_iter().for_each(|name| self.of(name).call_statements.push(statement.span));
            value = arguments.first();
        }
    }

    fn note_expression(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.of(name).mentions.push(expr.span),
            ExprKind::Call(callee, arguments) if let Some(name) = name(callee) => {
                self.of(name).calls.push((expr.span, arguments))
            }
            ExprKind::Index(whole, _) | ExprKind::Member(whole, _) | ExprKind::Dereference(whole)
                if let Some(name) = name(whole) =>
            {
                self.of(name).parts.push(expr.span);
            }
            ExprKind::Convert(operand, ty) => {
                if let (ExprKind::Aggregate(parts), TypeKind::Name(name)) = (&operand.kind, &ty.kind) {
                    self.of(name).literals.push(parts);
                }
            }
            _ => {}
        }
    }

    pub(super) fn restructure(&mut self, uses: &Uses<'_>) {
        if let Some((definition, value)) = uses.datum {
            self.inline_datum(definition, value, uses);
            self.keep_one_part(value, uses);
        }
        if let Some((definition, code)) = uses.code {
            let parameters: Vec<Span> =
                code.parameters.iter().map(|it| it.name.span.to(it.ty.span)).collect();
            self.drop_in_step(&parameters, uses.calls.iter().map(|(_, arguments)| *arguments));
            self.inline_call(definition, code, uses);
        }
        if let Some(Type { kind: TypeKind::Record(members) | TypeKind::Union(members), .. }) =
            uses.ty.filter(|ty| matches!(&ty.kind, TypeKind::Record(m) | TypeKind::Union(m) if m.len() > 1))
        {
            let members: Vec<Span> = members.iter().map(|it| it.name.span.to(it.ty.span)).collect();
            self.drop_in_step(&members, uses.literals.iter().copied());
        }
    }

    /// Drops a parameter with its arguments, or a member with its values.
    fn drop_in_step<'e>(&mut self, declared: &[Span], lists: impl Iterator<Item = &'e [Expr]>) {
        let lists: Vec<Vec<Span>> = lists.map(spans).filter(|list| list.len() == declared.len()).collect();
        for (index, anchor) in declared.iter().enumerate().take(MOST_PARTS) {
            let all = lists.iter().map(Vec::as_slice).chain([declared]);
            self.edits.restructure_if_disjoint(
                *anchor,
                all.filter_map(|list| cut_item(list, index, |&span| span)).collect(),
            );
        }
    }

    /// A datum that is used once, or is another name for a datum or its address, is replaced by its value.
    fn inline_datum(&mut self, definition: Span, value: &Expr, uses: &Uses<'_>) {
        let mut core = value;
        while let ExprKind::Convert(inner, _) | ExprKind::Localize(inner) = &core.kind {
            core = inner;
        }
        if uses.mentions.len() == 1 || name(core).is_some() && !uses.mentions.is_empty() {
            let text = format!("({})", self.edits.text(value.span));
            let copies = uses.mentions.iter().map(|mention| (*mention, text.clone()));
            self.edits.restructure_if_disjoint(definition, copies.chain([cut(definition)]).collect());
        }
    }

    /// Replaces an array or aggregate by one of its parts.
    fn keep_one_part(&mut self, value: &Expr, uses: &Uses<'_>) {
        let ExprKind::Convert(literal, _) = &value.kind else { return };
        let (ExprKind::Array(parts) | ExprKind::Aggregate(parts), Some(first)) =
            (&literal.kind, uses.mentions.first())
        else {
            return;
        };
        for part in parts.iter().take(MOST_PARTS) {
            let text = self.edits.text(part.span);
            let kept = self
                .scalars
                .get(&part.span)
                .map_or_else(|| text.to_owned(), |(_, ty)| format!("({text}) :: {ty}"));
            let wholes = uses.parts.iter().map(|span| (*span, self.edits.text(*first).to_owned()));
            self.edits.restructure_if_disjoint(value.span, wholes.chain([(value.span, kept)]).collect());
        }
    }

    /// Moves the body of a subprogram that is called once to the call, with a datum for each parameter.
    fn inline_call(&mut self, definition: Span, code: &Subprogram, uses: &Uses<'_>) {
        let ([(call, arguments)], Some(mut body)) = (&uses.calls[..], extent(&code.body, |it| it.span))
        else {
            return;
        };
        let mut result = String::new();
        if let (Some(Stmt { kind: StmtKind::Return(Some(value)), span, .. }), Some(ty)) =
            (code.body.last(), &code.result)
        {
            result = format!("(({}) :: {})", self.edits.text(value.span), self.edits.text(ty.span));
            body.end = span.start;
        }
        let bind = |(parameter, argument): (&bigstep_gamma::syntax::Typed, &Expr)| {
            format!(
                "data {} = ({}) :: {}\n",
                parameter.name.text,
                self.edits.text(argument.span),
                self.edits.text(parameter.ty.span)
            )
        };
        let before =
            code.parameters.iter().zip(*arguments).map(bind).collect::<String>() + self.edits.text(body);
        let at = uses.call_statements.first().map_or(call.start, |statement| statement.start);
        let around = self.edits.text(Span { start: at, end: call.start });
        let moved = (Span { start: at, end: call.end }, format!("{before}\n{around}{result}"));
        self.edits.restructure_if_disjoint(definition, vec![cut(definition), moved]);
    }
}

/// Keeps the number of edits linear in the size of the program.
const MOST_PARTS: usize = 16;
