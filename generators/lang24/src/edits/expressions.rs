//! Edits that replace an expression by its value, by one of its operands, or by a plain constant.

use bigstep_gen::{EditKind, Splice};
use bigstep_kernel::Value;
use bigstep_lang24::syntax::{Expr, ExprKind};

use super::Editor;
use super::statements::is_literal;
use crate::outline::Expression;
use crate::sort::Sort;
use crate::walk::operands;

/// The numbers at which a constant changes how it is loaded, plainest first.
const NUMBERS: [i64; 9] = [0, 1, 2, -1, 256, -256, 1 << 16, 1 << 31, 1 << 32];

/// How far down an operand of the same type is looked for, through those of other types.
const REACH: usize = 4;

fn spelling(sort: Sort, value: Value) -> Option<String> {
    let kind = match sort {
        Sort::Bool => ExprKind::Bool(value.is_true()),
        Sort::Char => ExprKind::Char(value.bits().try_into().ok()?),
        Sort::Int => ExprKind::Int(value.signed().try_into().ok()?),
        _ => return None,
    };
    Some(Expr::from(kind).to_string())
}

impl<'a> Editor<'a> {
    pub(super) fn expressions(&mut self) {
        for expression in &self.outline.expressions {
            let (expr, sort) = (expression.expr, self.outline.sort_of(expression.expr));
            if is_literal(expr) {
                self.literal(expr);
                continue;
            }
            if let ExprKind::Paren(inner) = &expr.kind {
                if needs_no_parentheses(expression, inner) {
                    self.edits.unwrap(expr.span, inner.span);
                }
                if is_literal(inner) {
                    continue;
                }
            } else {
                self.operands_like(expr, sort, expr, REACH);
            }
            if let Some(sort) = sort.filter(|_| !expression.is_place) {
                self.edits.value(expr.span, |value| spelling(sort, value));
                self.edits.constants(expr.span, plain_constants(sort));
            }
        }
        self.without_input();
    }

    /// Offers the nearest parts of `part` that could stand for `whole`.
    fn operands_like(&mut self, whole: &Expr, sort: Option<Sort>, part: &'a Expr, reach: usize) {
        for operand in operands(part) {
            let own = self.outline.sort_of(operand);
            if own == sort || own.is_none() || sort.is_none() {
                self.edits.operand(whole.span, operand.span);
            } else if reach > 1 {
                self.operands_like(whole, sort, operand, reach - 1);
            }
        }
    }

    fn literal(&mut self, expr: &Expr) {
        let plainer: Vec<ExprKind> = match &expr.kind {
            ExprKind::Int(number) => {
                let rank = |number: i64| (number.unsigned_abs() + 2 * u64::from(number < 0), number < 0);
                let candidates = NUMBERS.into_iter().chain(number.checked_abs());
                candidates.filter(|&other| rank(other) < rank(*number)).map(ExprKind::Int).collect()
            }
            ExprKind::Numeral(text) => vec![ExprKind::Int(text.parse().unwrap_or(0))],
            ExprKind::Char(code) if !matches!(code, b'a' | b'\n') && !code.is_ascii_lowercase() => {
                vec![ExprKind::Char(b'a')]
            }
            ExprKind::String(codes) if codes.len() > 1 => {
                let (front, back) = codes.split_at(codes.len() / 2);
                [b"a", front, back, &codes[1..], &codes[..codes.len() - 1]]
                    .map(|it| ExprKind::String(it.to_vec()))
                    .into()
            }
            ExprKind::String(_) => vec![ExprKind::String(b"a".to_vec())],
            _ => Vec::new(),
        };
        for kind in plainer {
            self.edits.replace(EditKind::Constant, expr.span, &Expr::from(kind).to_string());
        }
    }

    /// Replaces every read of the input at once, since replacing one gives its input to the next.
    fn without_input(&mut self) {
        let constant = |expression: &Expression<'a>| {
            let expr = expression.expr;
            matches!(&expr.kind, ExprKind::Call(name, _) if name.text == "getint" || name.text == "getchar")
                .then_some(())?;
            let seen = self.trace?.observed(expr.span).filter(|seen| !seen.varies)?;
            Some((expr.span, spelling(self.outline.sort_of(expr)?, seen.first)?))
        };
        let splices: Vec<Splice> = self.outline.expressions.iter().filter_map(constant).collect();
        if let [(first, _), .., (last, _)] = splices[..] {
            self.edits.restructure_if_disjoint(first.min(last).to(first.max(last)), splices);
        }
    }
}

fn plain_constants(sort: Sort) -> &'static [&'static str] {
    match sort {
        Sort::Bool => &["false", "true"],
        Sort::Char => &["'a'"],
        Sort::Int => &["0", "1"],
        Sort::Pointer => &["nil"],
        _ => &[],
    }
}

fn needs_no_parentheses(paren: &Expression<'_>, inner: &Expr) -> bool {
    let Some(parent) = paren.parent else { return true };
    let is_first = parent.span.start == paren.expr.span.start;
    match parent.kind {
        ExprKind::Call(..) | ExprKind::Paren(_) => true,
        ExprKind::Index(..) if !is_first => true,
        ExprKind::Binary(..) if !is_first => inner.kind.precedence() > parent.kind.precedence(),
        _ => inner.kind.precedence() >= parent.kind.precedence(),
    }
}
