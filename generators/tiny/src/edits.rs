//! Ways to make a program smaller or plainer.

use std::collections::BTreeMap;

use bigstep_gen::{Edit, EditKind, Edits, Splice, cut, extent};
use bigstep_kernel::{Choices, Consulting, Source, Span, Trace, Ty};
use bigstep_tiny::syntax::{BaseType, Binding, Bounds, Expr, ExprKind, Statement, StatementKind, Type};
use bigstep_tiny::{parse, spell};

pub(crate) fn edits(source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
    let Ok(program) = parse(source, &Consulting::new(*choices)) else { return Vec::new() };
    let edits = Edits::new(source.text(), trace);
    let mut walk = Walk { edits, trace, reads: Vec::new(), names: BTreeMap::new() };
    program.iter().for_each(|statement| walk.statement(statement));
    walk.finish()
}

struct Walk<'a> {
    edits: Edits<'a>,
    trace: Option<&'a Trace>,
    /// Each `read` that ran, as an assignment of what it read.
    reads: Vec<Splice>,
    names: BTreeMap<&'a str, Uses<'a>>,
}

/// Where one name appears. Scopes are ignored: the reducer checks every result.
#[derive(Default)]
struct Uses<'a> {
    /// The types that variables of this name are declared with.
    variables: Vec<&'a Type>,
    /// The `type` declaration of this name, and the types that are built on it.
    definition: Option<(Span, &'a Type)>,
    mentions: Vec<&'a Type>,
    /// The first index or field after each mention as a variable.
    selectors: Vec<Span>,
}

impl<'a> Walk<'a> {
    fn finish(mut self) -> Vec<Edit> {
        // Removing one `read` shifts the input of the later ones, so the way to remove any is from the end.
        let mut count = self.reads.len();
        while count > 0 {
            let last = &self.reads[self.reads.len() - count..];
            self.edits.restructure(last[0].0, last.to_vec());
            count /= 2;
        }
        for uses in std::mem::take(&mut self.names).values() {
            self.inline_type(uses);
            uses.variables.iter().take(4).for_each(|ty| self.peel(ty, &uses.selectors));
        }
        self.edits.finish()
    }

    /// Replaces a type name by its definition.
    fn inline_type(&mut self, uses: &Uses<'_>) {
        let Some((declaration, definition)) = uses.definition else { return };
        let (base, rest) = self.split(definition);
        let inlined = |ty: &&Type| (ty.span, format!("{base}{}{rest}", self.split(ty).1));
        let mentions = uses.mentions.iter().filter(|ty| !declaration.contains(ty.span));
        let mut splices: Vec<Splice> = mentions.map(inlined).collect();
        // Several copies of a record would be longer, and different types too.
        if !splices.is_empty() && (splices.len() == 1 || !matches!(definition.base, BaseType::Record(_))) {
            splices.push(cut(declaration));
            self.restructure(declaration, splices);
        }
    }

    /// The text of a type before its dimensions, and from them on.
    fn split(&self, ty: &Type) -> (&'a str, &'a str) {
        let at = ty.dimensions.first().map_or(ty.span.end, |(_, span)| span.start);
        self.edits.text(ty.span).split_at((at - ty.span.start) as usize)
    }

    /// Turns a variable into one element of itself, or into its only field.
    fn peel(&mut self, ty: &Type, selectors: &[Span]) {
        let peeled = match (ty.dimensions.first(), &ty.base) {
            (Some((_, dimension)), _) => cut(*dimension),
            (None, BaseType::Record(fields)) if fields.len() == 1 => {
                (ty.span, self.edits.text(fields[0].ty.span).to_owned())
            }
            _ => return,
        };
        self.restructure(ty.span, selectors.iter().copied().map(cut).chain([peeled]).collect());
    }

    /// Offers those of the splices that are not inside another.
    fn restructure(&mut self, anchor: Span, mut splices: Vec<Splice>) {
        splices.sort();
        splices.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        self.edits.restructure(anchor, splices);
    }

    fn statement(&mut self, statement: &'a Statement) {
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

    /// A variable or a part of one, which has to stay one.
    fn place(&mut self, place: &'a Expr) {
        let (ExprKind::Index(whole, _) | ExprKind::Field(whole, _)) = &place.kind else { return };
        if let ExprKind::Name(name) = &whole.kind {
            let selector = Span { start: whole.span.end, end: place.span.end };
            self.names.entry(&name.text).or_default().selectors.push(selector);
        }
        self.place(whole);
        if let ExprKind::Index(_, index) = &place.kind {
            self.expression(index);
        }
    }

    fn condition(&mut self, condition: &'a Expr) {
        if !is_plain_test(condition) {
            self.edits.constants(condition.span, &["0 < 1", "1 < 0"]);
        }
        self.expression(condition);
    }

    fn expression(&mut self, expression: &'a Expr) {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Int(_) => return self.edits.constants(span, &["0", "1", "2"]),
            ExprKind::Float(_) => return self.edits.constants(span, &["0.0", "1.0", "2.0"]),
            ExprKind::String(_) => return self.edits.constants(span, &["0", "\"a\""]),
            ExprKind::Bool(_) => return,
            ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Field(..) => self.place(expression),
            ExprKind::Paren(_) | ExprKind::Unary(..) | ExprKind::Binary(..) => {
                for operand in expression.operands() {
                    self.edits.operand(span, operand.span);
                    self.expression(operand);
                }
            }
        }
        let text = self.edits.text(span);
        if !is_plain_test(expression) {
            self.edits
                .value(span, |value| spell(value).filter(|spelt| spelt.trim_matches(['(', ')']) != text));
        }
        match self.trace.and_then(|trace| trace.observed(span)).map(|seen| seen.first.ty()) {
            Some(Ty::Bool) => {}
            Some(Ty::F32) => self.edits.constants(span, &["0.0", "1.0"]),
            Some(_) => self.edits.constants(span, &["0", "1"]),
            None => self.edits.constants(span, &["1", "1.0"]),
        }
    }
}

/// Whether this compares two integer literals, which is how a boolean value is spelt.
fn is_plain_test(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Binary(op, ..) if op.symbol() == "<")
        && expression.operands().all(|operand| matches!(operand.kind, ExprKind::Int(_)))
}
