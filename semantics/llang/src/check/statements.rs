//! Tells the kinds of statement apart, and elaborates conditionals, throws and traces (7.3, 8, 9).

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::functions::Body;
use super::names::{Name, check_supported};
use super::scope::{FrameKind, Meaning, State};
use crate::syntax::{Bracket, Const, Item};
use crate::tree::{Expr, Stmt, StmtKind};
use crate::types::{Scalar, Type};
use crate::unsupported;
use bigstep_llang_syntax::{Class, classify, expression};

fn is_else(line: &Item) -> bool {
    line.items()[0].is("else") || line.items()[0].is("else if")
}

/// The left side, operator and right side of an assignment.
pub(super) fn assignment(item: &Item) -> Option<(&Item, &str, Option<&Item>)> {
    let [left, operator, right @ ..] = item.items() else { return None };
    let operator = operator.text().filter(|text| classify(text, true) == Some(Class::Assignment))?;
    Some((left, operator, right.first()))
}

impl Elaborator<'_> {
    /// A file, which is a module of its own.
    pub(super) fn file(&mut self, lines: &[Item]) -> Eval<Vec<Stmt>> {
        if let Some(first) = lines.first()
            && let [word, name, ..] = &first.flattened()[..]
            && (word.is("module") || word.is("body"))
            && name.quoted().is_some()
        {
            return Err(unsupported(first.span, "modules and bodies", "10.7"));
        }
        self.scope.enter(FrameKind::Plain);
        let statements = self.statements(lines)?;
        let waiting = |meaning: &Meaning| matches!(meaning, Meaning::Variable(it) if matches!(it.state, State::Deferred { .. }));
        if let Some(binding) = self.scope.own_values().find(|binding| waiting(&binding.meaning)) {
            reject!(Companion, binding.span, "this variable is deferred, but has no companion");
        }
        self.scope.leave();
        Ok(statements)
    }

    pub(super) fn statements(&mut self, lines: &[Item]) -> Eval<Vec<Stmt>> {
        let mut out = Vec::new();
        for group in lines.chunk_by(|before, line| {
            is_else(line) && (before.items()[0].is("if") || before.items()[0].is("else if"))
        }) {
            let line = &group[0];
            self.nested(1, line.span, |this| match line.items()[0].text() {
                Some("if") => this.conditional(group, &mut out),
                Some("else" | "else if") => {
                    reject!(Else, line.items()[0].span, "no `if` or `else if` comes just before this")
                }
                _ => this.statement(line, &mut out),
            })?;
        }
        Ok(out)
    }

    /// Elaborates one line. The first statement that it yields has the line's span.
    fn statement(&mut self, line: &Item, out: &mut Vec<Stmt>) -> Eval<()> {
        let start = out.len();
        self.dispatch(line, out)?;
        if let Some(first) = out.get_mut(start) {
            first.span = line.span;
        }
        Ok(())
    }

    fn dispatch(&mut self, line: &Item, out: &mut Vec<Stmt>) -> Eval<()> {
        let (items, span) = (line.items(), line.span);
        let word = |at: usize| items.get(at).and_then(Item::text);
        match (word(0), word(1), items) {
            (Some("pointer type"), ..) => Err(unsupported(span, "user pointer types", "10.2")),
            (_, Some("function"), _) => {
                Err(unsupported(span, "macro, constant, inclusion and allocator functions", "10.3"))
            }
            (_, Some("reference function"), _) => Err(unsupported(span, "reference functions", "10.4")),
            (_, Some("--->"), _) => Err(unsupported(span, "abbreviations", "6.1")),
            (Some("function"), None, [_, head, tail @ ..]) => {
                self.inline_function(head, Body::of(tail, span)?)
            }
            (Some("out-of-line function"), None, [_, head, tail @ ..]) => {
                self.out_of_line_function(head, Body::of(tail, span)?)
            }
            (Some("type"), None, [_, name, tail @ ..]) => {
                self.any_type(&Name::plain(name.items(), name.span)?, tail, span)
            }
            (_, _, [head, tail @ ..])
                if word(1) == Some(":")
                    || tail.last().and_then(Item::bracket) == Some(Bracket::Paragraph) =>
            {
                self.headed(head, tail, span, out)
            }
            _ if let Some((left, operator, right)) = assignment(line) => {
                self.assignment(left, operator, right, span, out)
            }
            _ => self.simple(line, out),
        }
    }

    fn any_type(&mut self, name: &Name, tail: &[Item], span: Span) -> Eval<()> {
        if name.text.starts_with("std ") {
            reject!(Name, name.span, "only the standard module declares names that begin with `std`");
        }
        if let [is, prototype] = tail
            && is.is("is function")
        {
            return self.function_type(name, prototype);
        }
        match Body::of(tail, span)? {
            Body::Block(block) => self.type_declaration(name, Some(block.items())),
            Body::Deferred => self.type_declaration(name, None),
            Body::Foreign(_) => reject!(Statement, span, "only a function can be foreign"),
        }
    }

    /// A line with a colon that is no conditional and does not begin with the word for a declaration.
    fn headed(&mut self, head: &Item, tail: &[Item], span: Span, out: &mut Vec<Stmt>) -> Eval<()> {
        head.flattened().iter().try_for_each(check_supported)?;
        if head.items().iter().all(|item| item.map().is_none())
            && let Some((ty @ Type::Function(index, _), name)) = self.leading_type(head.items())?
        {
            return self.function_constant(index, ty, &Name::plain(name, head.span)?, Body::of(tail, span)?);
        }
        match tail {
            [block] if block.bracket() == Some(Bracket::Paragraph) => {
                self.block_statement(head, block.items(), span, out)
            }
            _ => reject!(Statement, span, "only a conditional has a statement after its colon"),
        }
    }

    /// A line with neither a colon nor an assignment operator.
    fn simple(&mut self, line: &Item, out: &mut Vec<Stmt>) -> Eval<()> {
        let (items, span) = (line.flattened(), line.span);
        let kind = match (items[0].text(), &items[1..]) {
            (Some("trace"), rest) => self.trace(&expression(rest, span)?, span)?,
            (Some("throw"), []) => StmtKind::Throw(None),
            (Some("throw"), rest) => {
                let id = self.analyse(&expression(rest, span)?)?;
                StmtKind::Throw(Some(self.emit_word(&id, Scalar::Uns)?))
            }
            (Some("go"), [to, label @ .., exit]) if to.is("to") && exit.is("exit") => {
                self.go_to(&Name::plain(label, span)?)?
            }
            (Some(word @ ("break" | "continue")), label) => {
                self.leave_iteration(word == "break", label, span)?
            }
            _ => return self.isolated(line, out),
        };
        out.push(Stmt { span, kind });
        Ok(())
    }

    fn trace(&mut self, list: &Item, span: Span) -> Eval<StmtKind> {
        let [id, description, values @ ..] = list.parts() else {
            reject!(TraceForm, span, "a trace statement has an ID and a description");
        };
        let id = self.analyse(id)?;
        if id.constant().is_some_and(|id| id.small_integer().is_none_or(|id| !(0..64).contains(&id))) {
            reject!(TraceForm, id.span, "a trace ID is from 0 to 63");
        }
        let Some(Const::String(description)) = self.analyse(description)?.constant().cloned() else {
            reject!(TraceForm, description.span, "the description must be a constant string");
        };
        let id = self.emit_word(&id, Scalar::Uns)?;
        let value = |item: &Item| match self.analyse(item)?.reference() {
            Some(reference) => self.load(reference),
            None => reject!(TraceForm, item.span, "a traced value must be a reference to a run-time value"),
        };
        let values = values.iter().map(value).collect::<Eval<Vec<Expr>>>()?;
        Ok(StmtKind::Trace { id, description, values })
    }

    /// An `if` and the `else` lines after it. A branch that a constant condition rules out is not compiled.
    fn conditional(&mut self, lines: &[Item], out: &mut Vec<Stmt>) -> Eval<()> {
        let (mut branches, mut otherwise) = (Vec::new(), None);
        for (index, line) in lines.iter().enumerate() {
            let (condition, body) = branch(line)?;
            if otherwise.is_some() {
                continue;
            }
            self.nested(index, line.span, |this| {
                let condition = condition.map(|condition| this.analyse(condition)).transpose()?;
                match condition.as_ref().map_or(Ok(Some(true)), |condition| condition.decided())? {
                    Some(true) => otherwise = Some(this.plain_block(body)?),
                    None if let Some(condition) = condition => {
                        branches.push((this.emit(&condition, &Type::BOOL)?, this.plain_block(body)?));
                    }
                    _ => {}
                }
                Ok(())
            })?;
        }
        out.push(Stmt { span: lines[0].span, kind: StmtKind::If(branches, otherwise.unwrap_or_default()) });
        Ok(())
    }

    /// Statements in a scope of their own.
    pub(super) fn plain_block(&mut self, lines: &[Item]) -> Eval<Vec<Stmt>> {
        self.scope.enter(FrameKind::Plain);
        let statements = self.statements(lines)?;
        self.scope.leave();
        Ok(statements)
    }
}

/// The condition, if any, and the statements of one line of a conditional.
fn branch(line: &Item) -> Eval<(Option<&Item>, &[Item])> {
    let (condition, tail) = match line.items() {
        [word, tail @ ..] if word.is("else") => (None, tail),
        [_, condition, tail @ ..] if condition.map().is_some() => (Some(condition), tail),
        _ => (None, &[][..]),
    };
    match tail {
        [block] if block.bracket() == Some(Bracket::Paragraph) => Ok((condition, block.items())),
        [colon, statement] if colon.is(":") && !statement.items().is_empty() => Ok((condition, &tail[1..])),
        _ => reject!(
            OperatorFormat,
            line.span,
            "a conditional ends with a colon, and then a block or one statement"
        ),
    }
}
