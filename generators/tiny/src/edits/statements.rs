//! Edits of one statement.

use bigstep_gen::{EditKind, extent};
use bigstep_kernel::Span;
use bigstep_tiny::spell;
use bigstep_tiny::syntax::{BaseType, Binding, Bounds, Statement, StatementKind};

use super::Editor;

impl<'a> Editor<'a> {
    pub(super) fn statement(&mut self, statement: &'a Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Variable(binding) => {
                self.names.entry(&binding.name.text).or_default().variables.push(&binding.ty);
                return self.binding(span, binding);
            }
            StatementKind::Type(binding) => {
                self.names.entry(&binding.name.text).or_default().definition = Some((span, &binding.ty));
                return self.binding(span, binding);
            }
            StatementKind::Assign { target, value } => {
                // A wrong value that is written at once needs none of the statements that led it to the output.
                self.edits
                    .restructure(span, vec![(Span { end: value.span.start, ..span }, "write ".to_owned())]);
                self.place(target);
                self.expression(value);
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                if let Some(otherwise) = otherwise {
                    self.drop_else(span, then, otherwise);
                }
                self.condition(condition);
                std::iter::once(then).chain(otherwise).for_each(|body| self.body(span, body));
            }
            StatementKind::While { condition, body, .. } => {
                self.condition(condition);
                self.body(span, body);
            }
            StatementKind::For { counter, from, to, body, .. } => {
                let inside = extent(body, |it| it.span).map_or("", |inside| self.edits.text(inside));
                for first in [from, to] {
                    let once = format!("{} := {};\n{inside}", counter.text, self.edits.text(first.span));
                    self.edits.replace(EditKind::Unwrap, span, &once);
                    self.expression(first);
                }
                self.body(span, body);
            }
            StatementKind::Read(target) => {
                let seen = self.trace.and_then(|trace| trace.observed(target.span));
                let assignment =
                    |value: String| (span, format!("{} := {value};", self.edits.text(target.span)));
                self.reads.extend(seen.and_then(|seen| spell(seen.last)).map(assignment));
                self.place(target);
            }
            StatementKind::Write(value) => self.expression(value),
        }
        self.edits.statement(span);
    }

    fn drop_else(&mut self, statement: Span, then: &[Statement], otherwise: &[Statement]) {
        let text = self.edits.text(statement);
        let at = |offset: usize| statement.start + offset as u32;
        let before = extent(otherwise, |it| it.span)
            .map_or(text.len(), |inside| (inside.start - statement.start) as usize);
        let start =
            extent(then, |it| it.span).map(|inside| inside.end).or(text[..before].rfind("else").map(at));
        if let (Some(start), Some(end)) = (start, text.rfind("end").map(at))
            && start < end
        {
            self.edits.restructure(statement, vec![(Span { start, end }, "\n".to_owned())]);
        }
    }

    fn body(&mut self, owner: Span, body: &'a [Statement]) {
        if let Some(inside) = extent(body, |it| it.span) {
            self.edits.unwrap(owner, inside);
        }
        body.iter().for_each(|statement| self.statement(statement));
    }

    fn binding(&mut self, span: Span, Binding { ty, .. }: &'a Binding) {
        self.edits.definition(span);
        match &ty.base {
            BaseType::Scalar(_) => {}
            BaseType::Named(name) => self.names.entry(&name.text).or_default().mentions.push(ty),
            BaseType::Record(fields) => fields.iter().for_each(|field| self.binding(field.span, field)),
        }
        if !ty.dimensions.is_empty() || !matches!(ty.base, BaseType::Scalar(_)) {
            self.edits.restructure(ty.span, vec![(ty.span, "int".to_owned())]);
        }
        for (bounds, span) in &ty.dimensions {
            if matches!(bounds, Bounds::Range(..)) {
                self.edits.restructure(*span, vec![(*span, "[9]".to_owned())]);
            }
            bounds.expressions().for_each(|bound| self.expression(bound));
        }
    }
}
