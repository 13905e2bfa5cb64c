//! Ways of making a program smaller or plainer.
//!
//! Each edit removes a definition, a statement or an operator, moves a definition outwards, or replaces a
//! phrase by a plainer one of its kind. None undoes another, so reduction ends.

mod definitions;
mod expressions;
mod functions;
mod statements;
mod types;

use std::collections::HashMap;

use bigstep_gen::{Edit, Edits, Splice};
use bigstep_kernel::{Choices, Consulting, Source, Span, Trace};
use bigstep_lang24::parse;
use bigstep_lang24::syntax::{Expr, Precedence, Program, Stmt, StmtKind};

use crate::outline::{Outline, Statement};

struct Editor<'a> {
    edits: Edits<'a>,
    outline: &'a Outline<'a>,
    program: &'a Program,
    trace: Option<&'a Trace>,
    /// The statements by where they start.
    statements: Vec<&'a Statement<'a>>,
    /// The expression around each expression.
    parents: HashMap<Span, &'a Expr>,
}

pub(crate) fn edits(source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
    let Ok(program) = &parse(source, &Consulting::new(*choices)) else { return Vec::new() };
    let outline = &Outline::new(program);
    let mut statements: Vec<&Statement<'_>> = outline.statements.iter().collect();
    statements.sort_by_key(|statement| statement.stmt.span.start);
    let parents = outline.expressions.iter().filter_map(|it| Some((it.expr.span, it.parent?))).collect();
    let edits = Edits::new(source.text(), trace);
    let mut editor = Editor { edits, outline, program, trace, statements, parents };
    editor.statements();
    editor.expressions();
    editor.definitions();
    editor.functions();
    editor.types();
    editor.edits.finish()
}

fn between(start: u32, end: u32) -> Span {
    Span { start, end }
}

impl<'a> Editor<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.edits.text(span)
    }

    /// An expression's text, fit to stand as any operand.
    fn operand_text(&self, expr: &Expr) -> String {
        let text = self.text(expr.span);
        if expr.kind.precedence() == Precedence::Postfix { text.to_owned() } else { format!("({text})") }
    }

    /// The text of a span, with those of the splices made that lie in it. They are in order.
    fn spliced(&self, span: Span, splices: &[Splice]) -> String {
        let (mut text, mut done) = (String::new(), span.start);
        for (place, replacement) in splices {
            if span.contains(*place) && done <= place.start {
                text.extend([self.text(between(done, place.start)), replacement]);
                done = place.end;
            }
        }
        text + self.text(between(done, span.end))
    }

    /// The innermost statement around an expression, whose own expressions come before any inner statement.
    fn statement_at(&self, expr: Span) -> Option<&'a Statement<'a>> {
        let after = self.statements.partition_point(|statement| statement.stmt.span.start <= expr.start);
        self.statements[..after].last().copied()
    }

    /// Removes a statement, or leaves one that does nothing where the grammar wants one.
    fn cut_statement(&self, statement: &Statement<'_>) -> Splice {
        (statement.stmt.span, if has_siblings(statement) { String::new() } else { "none;".to_owned() })
    }
}

fn has_siblings(statement: &Statement<'_>) -> bool {
    matches!(statement.parent, Some(Stmt { kind: StmtKind::Block(items), .. }) if items.len() > 1)
}
