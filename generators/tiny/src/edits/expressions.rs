//! Edits of one expression.

use bigstep_kernel::{Span, Ty};
use bigstep_tiny::spell;
use bigstep_tiny::syntax::{Expr, ExprKind};

use super::Editor;

/// Whether this compares two integer literals, which is how a boolean value is spelt.
fn is_plain_test(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Binary(op, ..) if op.symbol() == "<")
        && expression.operands().all(|operand| matches!(operand.kind, ExprKind::Int(_)))
}

impl<'a> Editor<'a> {
    /// A variable or a part of one, which has to stay one.
    pub(super) fn place(&mut self, place: &'a Expr) {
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

    pub(super) fn condition(&mut self, condition: &'a Expr) {
        if !is_plain_test(condition) {
            self.edits.constants(condition.span, &["0 < 1", "1 < 0"]);
        }
        self.expression(condition);
    }

    pub(super) fn expression(&mut self, expression: &'a Expr) {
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
