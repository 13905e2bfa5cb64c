//! Edits that make types simpler, with the expressions that select from them.

use std::collections::HashMap;

use bigstep_gen::{EditKind, Splice, cut, cut_item};
use bigstep_kernel::Span;
use bigstep_lang24::syntax::{Expr, ExprKind, Type, TypeKind};

use super::{Editor, between};
use crate::outline::Meaning;
use crate::walk::type_parts;

/// A type whose text is longer is written out only if it is used once.
const SHORT: usize = 60;

impl<'a> Editor<'a> {
    pub(super) fn types(&mut self) {
        // The selections from each array, struct or union, by the address of its node.
        let mut selections: HashMap<*const TypeKind, Vec<(&Expr, &Expr)>> = HashMap::new();
        for expr in self.outline.expressions.iter().map(|it| it.expr) {
            if let ExprKind::Index(whole, _) | ExprKind::Component(whole, _) = &expr.kind
                && let Some(ty) = self.outline.type_of(whole)
            {
                selections.entry(ty.base).or_default().push((expr, whole));
            }
        }
        for ty in &self.outline.types {
            self.simplify(ty, selections.get(&std::ptr::from_ref(&ty.kind)).map_or(&[], Vec::as_slice));
        }
        for it in &self.outline.declared {
            match it.meaning {
                Meaning::Type(ty) => {
                    let text = self.text(ty.span);
                    if it.uses.len() == 1 || text.len() <= SHORT && !it.uses.is_empty() {
                        let uses = it.uses.iter().map(|used| (used.span, text.to_owned()));
                        self.edits.restructure_if_disjoint(
                            it.span,
                            uses.chain([self.cut_definition(it)]).collect(),
                        );
                    }
                }
                Meaning::Variable(Type { kind: TypeKind::Pointer(target), span }) => {
                    self.without_pointer(
                        between(span.start, target.span.start),
                        it.uses.iter().map(|used| used.span),
                    );
                }
                _ => {}
            }
        }
    }

    fn simplify(&mut self, ty: &'a Type, selections: &[(&Expr, &Expr)]) {
        if !matches!(ty.kind, TypeKind::Int | TypeKind::Void) && selections.is_empty() {
            self.edits.replace(EditKind::Restructure, ty.span, "int");
        }
        let mut parts = type_parts(ty);
        if let (Some(only), None) = (parts.next(), parts.next()) {
            let mut splices: Vec<Splice> =
                selections.iter().map(|(all, whole)| cut(between(whole.span.end, all.span.end))).collect();
            splices.extend([
                cut(between(ty.span.start, only.span.start)),
                cut(between(only.span.end, ty.span.end)),
            ]);
            splices.sort_by_key(|(span, _)| *span);
            splices.dedup_by(|(inner, _), (outer, _)| outer.contains(*inner) && inner.start < outer.end);
            self.edits.restructure_if_disjoint(ty.span, splices);
        }
        match &ty.kind {
            TypeKind::Array(length, element) => {
                self.shorten(between(ty.span.start, element.span.start), *length, selections)
            }
            TypeKind::Struct(components) | TypeKind::Union(components) if components.len() > 1 => {
                let selected: std::collections::HashSet<&str> = selections
                    .iter()
                    .filter_map(|(all, _)| match &all.kind {
                        ExprKind::Component(_, name) => Some(name.text.as_str()),
                        _ => None,
                    })
                    .collect();
                for (position, component) in components.iter().enumerate() {
                    if !selected.contains(component.name.text.as_str()) {
                        self.edits.restructure_if_disjoint(
                            component.span,
                            cut_item(components, position, |it| it.span).into_iter().collect(),
                        );
                    }
                }
            }
            _ => {}
        }
    }

    /// Makes an array shorter. Literal indices move down with its end.
    fn shorten(&mut self, brackets: Span, length: i128, selections: &[(&Expr, &Expr)]) {
        let literals = selections.iter().filter_map(|(all, _)| match &all.kind {
            ExprKind::Index(_, index) if let ExprKind::Int(number) = index.kind => {
                Some((index.span, i128::from(number)))
            }
            _ => None,
        });
        let mut lengths = vec![2, 3, length / 2, length.saturating_sub(1)];
        lengths.retain(|shorter| (2..length).contains(shorter));
        lengths.dedup();
        for shorter in lengths {
            let beyond = literals.clone().any(|(_, index)| index >= shorter);
            let moved = literals
                .clone()
                .filter(|_| beyond)
                .map(|(span, index)| (span, (index - (length - shorter)).max(0).to_string()));
            self.edits.restructure_if_disjoint(
                brackets,
                moved.chain([(brackets, format!("[{shorter}]"))]).collect(),
            );
        }
    }

    /// Turns a pointer that is only dereferenced into a variable of the type that it points to.
    fn without_pointer(&mut self, caret: Span, uses: impl Iterator<Item = Span>) {
        let mut splices = vec![cut(caret)];
        for used in uses {
            match (self.parents.get(&used), self.statement_at(used)) {
                (Some(Expr { kind: ExprKind::Deref(_), span }), _) => {
                    splices.push(cut(between(used.end, span.end)))
                }
                (None, Some(statement)) if statement.stmt.span.start == used.start => {
                    splices.push(self.cut_statement(statement))
                }
                _ => return,
            }
        }
        self.edits.restructure_if_disjoint(caret, splices);
    }
}
