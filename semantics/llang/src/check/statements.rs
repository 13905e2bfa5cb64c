//! Tells the kinds of statement apart, and elaborates conditionals, throws and traces (7.3, 8, 9).

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::functions::Body;
use super::names::Name;
use super::prototype::Role;
use super::scope::FrameKind;
use super::special::split_subblock;
use crate::syntax::{Bracket, Item};
use crate::tree::{Expr, Stmt, StmtKind};
use crate::types::{Scalar, Type};
use bigstep_llang_const::Constant;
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
    pub(super) fn statements(&mut self, lines: &[Item]) -> Eval<Vec<Stmt>> {
        let (mut out, outer) = (Vec::new(), std::mem::take(&mut self.prelude));
        for group in lines.chunk_by(|before, line| {
            is_else(line) && (before.items()[0].is("if") || before.items()[0].is("else if"))
        }) {
            if self.jumping.is_some() {
                break;
            }
            let (line, start) = (&group[0], out.len());
            group.iter().try_for_each(|line| self.spend_on(line))?;
            self.nested(1, line.span, |this| match line.items()[0].text() {
                Some("if") => this.conditional(group, &mut out),
                Some("else" | "else if") => {
                    reject!(Else, line.items()[0].span, "no `if` or `else if` comes just before this")
                }
                _ => this.statement(line, &mut out),
            })?;
            out.splice(start..start, self.prelude.drain(..));
        }
        self.prelude = outer;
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
            (Some("pointer type"), ..) => self.pointer_type(&items[1..], span),
            (_, Some(kind @ ("function" | "reference function")), [role, _, head, tail @ ..])
                if let Some(role) = role.items().first().and_then(Item::text).and_then(Role::named) =>
            {
                match kind {
                    "function" => self.inline_function(role, head, Body::of(tail, span)?),
                    _ => self.reference_function(role, head, Body::of(tail, span)?),
                }
            }
            (_, Some("--->"), _) => self.abbreviation(line),
            (Some("function"), None, [_, head, tail @ ..]) => {
                self.inline_function(Role::Ordinary, head, Body::of(tail, span)?)
            }
            (Some("out-of-line function"), None, [_, head, tail @ ..]) => {
                self.out_of_line_function(head, Body::of(tail, span)?)
            }
            (Some("type"), None, [_, name, tail @ ..]) => {
                self.any_type(&self.plain_name(name.items(), name.span)?, tail, span)
            }
            _ if self.replace_statement(line, out)? => Ok(()),
            _ if let (head, Some(lines)) = split_subblock(line)
                && let Some((left, "=", Some(right))) = assignment(head)
                && let [word, arguments @ ..] = right.items()
                && word.is("*INCLUDE*") =>
            {
                let code = self.included(arguments, lines, right.span)?;
                self.assign_code(left, code, span, out)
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
        if head.items().iter().all(|item| item.map().is_none())
            && let Some((ty @ Type::Function(index, _), name)) = self.leading_type(head.items())?
        {
            return self.function_constant(
                index,
                ty,
                &self.plain_name(name, head.span)?,
                Body::of(tail, span)?,
            );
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
                self.go_to(&self.label_name(label, span)?)?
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
        let Some(Constant::String(description)) = self.analyse(description)?.constant().cloned() else {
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
            self.spend(1, line.span)?;
            self.deeper(index, line.span, |this| {
                let condition = condition.map(|condition| this.analyse(condition)).transpose()?;
                match condition.as_ref().map_or(Ok(Some(true)), |condition| condition.decided())? {
                    Some(true) => otherwise = Some(this.plain_block(body, !branches.is_empty())?),
                    None if let Some(condition) = condition => {
                        branches.push((this.emit(&condition, &Type::BOOL)?, this.plain_block(body, true)?));
                    }
                    _ => {}
                }
                Ok(())
            })?;
        }
        out.push(Stmt { span: lines[0].span, kind: StmtKind::If(branches, otherwise.unwrap_or_default()) });
        Ok(())
    }

    /// Statements in a scope of their own. `uncertain` says that only some runs come to them.
    pub(super) fn plain_block(&mut self, lines: &[Item], uncertain: bool) -> Eval<Vec<Stmt>> {
        self.scope.enter(FrameKind::Plain);
        self.scope.innermost().uncertain = uncertain;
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
