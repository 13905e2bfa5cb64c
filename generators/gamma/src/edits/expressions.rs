//! Edits of one expression.

use bigstep_gamma::print_expression;
use bigstep_gamma::syntax::{Expr, ExprKind, UnaryOp};
use bigstep_gamma::types::Scalar;

use super::Editor;
use crate::walk::Phrase;

fn is_signed_number(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Unary(UnaryOp::Minus, operand) => matches!(operand.kind, ExprKind::Number(_)),
        kind => matches!(kind, ExprKind::Number(_)),
    }
}

fn is_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Convert(operand, _) => is_signed_number(operand),
        ExprKind::Name(name) => name == "true" || name == "false",
        _ => is_signed_number(expr),
    }
}

impl Editor<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) {
        if is_literal(expr) && !self.literal.is_some_and(|outer| outer.contains(expr.span)) {
            self.literal = Some(expr.span);
        }
        if matches!(expr.kind, ExprKind::Number(_)) {
            let zero = print_expression(&Expr::natural(0, self.choices));
            self.edits.constants(expr.span, &[&zero, "1"]);
        }
        if !self.literal.is_some_and(|literal| literal.contains(expr.span)) {
            self.values(expr);
        }
        let parts = Phrase::Expr(expr).parts().into_iter();
        for operand in
            parts.filter_map(|part| if let Phrase::Expr(operand) = part { Some(operand) } else { None })
        {
            self.edits.operand(expr.span, operand.span);
        }
        self.project(expr);
    }

    fn values(&mut self, expr: &Expr) {
        let Some((scalar, name)) = self.scalars.get(&expr.span) else { return };
        let spell = |value| match scalar {
            Scalar::Enumeration(..) => None,
            Scalar::Bool => Some(print_expression(&Expr::literal(*scalar, value, self.choices))),
            _ => Some(format!(
                "({} :: {name})",
                print_expression(&Expr::literal(*scalar, value, self.choices))
            )),
        };
        self.edits.value(expr.span, spell);
        if *scalar == Scalar::Bool {
            self.edits.constants(expr.span, &["true", "false"]);
        } else if scalar.is_number() {
            self.edits.constants(expr.span, &[&format!("(1 :: {name})")]);
        }
    }

    /// `@.x` is `x`.
    fn project(&mut self, expr: &Expr) {
        if let ExprKind::Dereference(pointer) = &expr.kind
            && let ExprKind::Localize(place) = &pointer.kind
        {
            self.edits.operand(expr.span, place.span);
        }
    }
}
