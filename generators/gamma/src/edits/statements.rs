//! Edits of one statement.

use bigstep_gamma::syntax::{Expr, For, Initialized, Name, Scope, Stmt, StmtKind, Subprogram};
use bigstep_gen::{EditKind, cut, extent};
use bigstep_kernel::Span;

use super::Editor;

fn blocks(statement: &Stmt) -> impl Iterator<Item = Span> {
    statement.kind.blocks().into_iter().filter_map(|block| extent(block, |it| it.span))
}

impl Editor<'_> {
    pub(super) fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        self.edits.statement(span);
        if let Some(label) = &statement.label {
            self.label(label, span);
        }
        blocks(statement).for_each(|block| self.edits.unwrap(span, block));
        match &statement.kind {
            StmtKind::Data(scope, data) => {
                data.iter().take(1).for_each(|first| self.unscope(scope, "data ", span, &first.name));
                self.shorten_data(data);
                if let [only] = &data[..] {
                    self.print_instead(span, &only.value);
                }
            }
            StmtKind::Code(scope, code) => self.unscope(scope, "code ", span, &code.name),
            StmtKind::Assign(targets, value) => {
                self.shorten(targets.iter().map(|target| target.span));
                self.print_instead(span, value);
            }
            StmtKind::Compound(target, op, value) => {
                let (target, value) = (self.edits.text(target.span), self.edits.text(value.span));
                self.edits.replace(
                    EditKind::Restructure,
                    span,
                    &format!("{target} = {target} {} ({value})", op.symbol()),
                );
            }
            StmtKind::Return(Some(value)) | StmtKind::While(value, _) | StmtKind::Do(_, value) => {
                self.print_instead(span, value)
            }
            StmtKind::If(branches, _) => {
                branches.iter().for_each(|(guard, _)| self.print_instead(span, guard));
                self.drop_branches(statement);
            }
            StmtKind::Case(argument, branches, _) => {
                self.print_instead(span, argument);
                branches.iter().for_each(|(guards, _)| self.shorten(guards.iter().map(|guard| guard.span)));
                self.drop_branches(statement);
            }
            StmtKind::For(header) => self.first_trip(header, span),
            _ => {}
        }
    }

    /// Offers the statement without its label, and the label on the next statement.
    fn label(&mut self, label: &Name, statement: Span) {
        let Some(colon) = self.edits.text(statement).find(':') else { return };
        let end = statement.start + colon as u32 + 1;
        self.edits.replace(EditKind::Restructure, Span { end, ..label.span }, "");
        self.edits.replace(EditKind::Restructure, Span { start: end, ..statement }, "");
    }

    /// A block can be unwrapped only if nothing is scoped to it.
    fn unscope(&mut self, scope: &Scope, keyword: &str, statement: Span, name: &Name) {
        if *scope != Scope::Subprogram {
            self.edits.replace(EditKind::Restructure, Span { end: name.span.start, ..statement }, keyword);
        }
    }

    pub(super) fn shorten_data(&mut self, data: &[Initialized]) {
        self.shorten(data.iter().map(|datum| datum.name.span.to(datum.value.span)));
    }

    /// A wrong value shows sooner if it is printed where it is computed.
    fn print_instead(&mut self, statement: Span, value: &Expr) {
        if self.scalars.contains_key(&value.span) {
            self.edits.replace(
                EditKind::Unwrap,
                statement,
                &format!("print({})", self.edits.text(value.span)),
            );
        }
    }

    /// Any branch but the first goes with all between the block before it and its own end.
    fn drop_branches(&mut self, statement: &Stmt) {
        let blocks: Vec<Span> = blocks(statement).collect();
        for pair in blocks.windows(2) {
            self.edits.replace(EditKind::Unwrap, Span { start: pair[0].end, end: pair[1].end }, "");
        }
        let guards: Vec<Span> = match &statement.kind {
            StmtKind::If(branches, _) => branches.iter().map(|(guard, _)| guard.span).collect(),
            StmtKind::Case(_, branches, _) => {
                branches.iter().filter_map(|(guards, _)| Some(guards.first()?.span)).collect()
            }
            _ => Vec::new(),
        };
        if let [first, second, ..] = guards[..] {
            self.edits.replace(EditKind::Unwrap, Span { start: first.start, end: second.start }, "");
        }
    }

    fn first_trip(&mut self, header: &For, statement: Span) {
        let Some(body) = extent(&header.body, |it| it.span).filter(|_| !header.initializations.is_empty())
        else {
            return;
        };
        let define = |datum: &Initialized| {
            format!("data {} = {}\n", datum.name.text, self.edits.text(datum.value.span))
        };
        let text = header.initializations.iter().map(define).collect::<String>() + self.edits.text(body);
        self.edits.replace(EditKind::Unwrap, statement, &text);
    }

    /// Makes a function a procedure, if it ends in a RETURN.
    pub(super) fn drop_result(&mut self, code: &Subprogram) {
        let (Some(result), Some(Stmt { kind: StmtKind::Return(Some(value)), .. })) =
            (&code.result, code.body.last())
        else {
            return;
        };
        let Some(colons) = self.edits.text(code.name.span.to(result.span))
            [..(result.span.start - code.name.span.start) as usize]
            .rfind("::")
        else {
            return;
        };
        let declared = Span { start: code.name.span.start + colons as u32, ..result.span };
        self.edits.restructure(declared, vec![cut(declared), cut(value.span)]);
    }
}
