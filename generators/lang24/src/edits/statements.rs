//! Edits that remove statements, or keep only a part of one.

use bigstep_gen::{EditKind, extent};
use bigstep_kernel::Span;
use bigstep_lang24::syntax::{Expr, ExprKind, Stmt, StmtKind};

use super::{Editor, between, has_siblings};
use crate::outline::{Meaning, Statement};
use crate::sort::Sort;
use crate::walk::substatements;

/// What a body is replaced by to show only that it runs.
const MARKER: &str = "putchar('a');";

impl<'a> Editor<'a> {
    pub(super) fn statements(&mut self) {
        let globals = || self.program.definitions.iter();
        let [putchar, putint] = ["putchar", "putint"].map(|name| globals().any(|it| it.name.text == name));
        for statement in &self.outline.statements {
            let stmt = statement.stmt;
            if has_siblings(statement) {
                self.edits.statement(stmt.span);
            } else if !matches!(statement.parent, Some(Stmt { kind: StmtKind::Block(_), .. })) {
                self.empty_body(statement, putchar);
            }
            self.unwrap(statement);
            match &stmt.kind {
                StmtKind::Expr(Expr { kind: ExprKind::Call(name, arguments), .. }) => {
                    let has_body =
                        |meaning| matches!(meaning, Meaning::Function(function) if function.body.is_some());
                    if self.outline.binding(name).is_some_and(|callee| has_body(callee.meaning)) {
                        arguments
                            .iter()
                            .for_each(|argument| self.print_directly(stmt.span, argument, putint));
                    }
                }
                StmtKind::Assign(_, value) if !is_literal(value) => {
                    self.print_directly(stmt.span, value, putint)
                }
                _ => {}
            }
        }
    }

    /// Replaces the body of a function, loop or branch by the plainest that will do.
    fn empty_body(&mut self, statement: &Statement<'a>, putchar: bool) {
        let result = match (statement.parent, self.outline.declared[statement.function].meaning) {
            (None, Meaning::Function(function)) => self.outline.sort(&function.result),
            _ => Some(Sort::Void),
        };
        let plainest_first: &[&str] = match result {
            Some(Sort::Int) => &["return 0;"],
            Some(Sort::Bool) => &["return false;"],
            Some(Sort::Char) => &["return 'a';"],
            Some(Sort::Pointer) => &["return nil;"],
            _ if putchar => &["none;", MARKER],
            _ => &["none;"],
        };
        let (span, present) = (statement.stmt.span, self.text(statement.stmt.span));
        // A literal that is returned or printed has edits of its own.
        let is_plain = match &statement.stmt.kind {
            StmtKind::Return(value) => result != Some(Sort::Void) && is_literal(value),
            StmtKind::Expr(expr) => expr.kind == ExprKind::None,
            _ => false,
        };
        for body in plainest_first.iter().take_while(|body| !is_plain && **body != present) {
            self.edits.replace(EditKind::Unwrap, span, body);
        }
    }

    fn unwrap(&mut self, statement: &Statement<'_>) {
        let Stmt { kind, span } = statement.stmt;
        match kind {
            StmtKind::Block(items) => {
                let in_block = matches!(statement.parent, Some(Stmt { kind: StmtKind::Block(_), .. }));
                if let Some(inside) = extent(items, |it| it.span)
                    && (in_block || items.len() == 1)
                {
                    self.edits.unwrap(*span, inside);
                }
                return;
            }
            StmtKind::If(_, then, Some(otherwise)) => {
                self.edits.replace(EditKind::Unwrap, between(then.span.end, otherwise.span.end), "");
            }
            StmtKind::While(condition, body) => {
                let (before, after) =
                    (between(span.start, condition.span.start), between(condition.span.end, body.span.start));
                self.edits.restructure_if_disjoint(
                    *span,
                    vec![(before, "if ".to_owned()), (after, " then ".to_owned())],
                );
            }
            _ => {}
        }
        substatements(statement.stmt).for_each(|inner| self.edits.unwrap(*span, inner.span));
    }

    /// Replaces a statement by one that shows a value at once, where that went through a helper or a variable.
    fn print_directly(&mut self, statement: Span, value: &'a Expr, putint: bool) {
        let (text, operand) = (self.text(value.span), self.operand_text(value));
        let observed = self.trace.and_then(|trace| trace.observed(value.span));
        let ways = match self.outline.sort_of(value) {
            Some(Sort::Int) if putint => vec![format!("putint({text});")],
            Some(Sort::Int) => {
                let compared = observed.map(|seen| format!("if {text} == {} then {MARKER}", seen.first));
                compared.into_iter().chain([format!("putchar(<char>({operand} % 10 + 48));")]).collect()
            }
            Some(Sort::Char) => vec![format!("putchar({text});")],
            Some(Sort::Bool) => vec![format!("if {text} then {MARKER}")],
            _ => Vec::new(),
        };
        ways.iter().for_each(|way| self.edits.replace(EditKind::Restructure, statement, way));
    }
}

pub(super) fn is_literal(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, None | Nil | Bool(_) | Char(_) | Int(_) | Numeral(_) | String(_))
}
