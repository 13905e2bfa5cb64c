//! Edits that remove, move or rename a definition, or do without a variable.

use std::collections::{HashMap, HashSet};

use bigstep_gen::{EditKind, Splice, cut};
use bigstep_lang24::syntax::{Definition, DefinitionKind, StmtKind};

use super::{Editor, between};
use crate::outline::{Declared, Meaning};

/// Putting definitions in order takes quadratic time, and matters only once a program is small.
const FEW_NAMES: usize = 40;

impl<'a> Editor<'a> {
    pub(super) fn definitions(&mut self) {
        let declared = &self.outline.declared;
        let names: HashSet<&str> = declared.iter().map(|it| it.name.text.as_str()).collect();
        let fresh = (1..)
            .map(|number| format!("n{number}"))
            .find(|name| !names.contains(name.as_str()))
            .unwrap_or_default();
        let mut functions: HashMap<&str, usize> = HashMap::new();
        for it in declared {
            let is_function = matches!(it.meaning, Meaning::Function(_));
            let count = functions.entry(&it.name.text).or_default();
            *count += usize::from(is_function);
            let is_odd = it.hides.is_some() || it.name.text.contains('_') || it.name.text.len() > 32;
            if is_odd || is_function && *count > 1 {
                let spans = it.uses.iter().map(|used| used.span).chain([it.name.span]);
                self.edits
                    .restructure_if_disjoint(it.name.span, spans.map(|span| (span, fresh.clone())).collect());
            }
            if matches!(it.meaning, Meaning::Parameter(_)) {
                continue;
            }
            if it.uses.iter().all(|used| it.span.contains(used.span)) {
                self.edits.replace(EditKind::Definition, self.cut_definition(it).0, "");
            } else {
                self.hoist(it);
                self.bring_forward(it);
                self.forward_value(it);
            }
        }
        self.main_last();
    }

    /// Removes a definition, and the braces if it is the only one between them.
    pub(super) fn cut_definition(&self, it: &Declared<'_>) -> Splice {
        let owner = it.owner.map(|id| &self.outline.declared[id]);
        cut(match owner.map(|owner| (owner.meaning, owner.span)) {
            Some((Meaning::Function(function), whole)) if function.definitions.len() == 1 => {
                function.body.as_ref().map_or(it.span, |body| between(body.span.end, whole.end))
            }
            _ => it.span,
        })
    }

    /// Moves a definition out of its function. A variable stays if only `main` itself uses it.
    fn hoist(&mut self, it: &Declared<'_>) {
        let Some(owner) = it.owner.map(|id| &self.outline.declared[id]) else { return };
        let is_settled = owner.name.text == "main" && it.uses.iter().all(|used| used.inside == it.owner);
        if !(matches!(it.meaning, Meaning::Variable(_)) && is_settled) {
            let moved = (between(owner.span.start, owner.span.start), format!("{}\n", self.text(it.span)));
            self.edits.restructure_if_disjoint(it.span, vec![self.cut_definition(it), moved]);
        }
    }

    /// The definitions of the scope that holds a declaration.
    fn neighbours(&self, it: &Declared<'_>) -> &'a [Definition] {
        match it.owner.map(|id| self.outline.declared[id].meaning) {
            Some(Meaning::Function(function)) => &function.definitions,
            _ => &self.program.definitions,
        }
    }

    /// Moves a definition to the front of its scope, if it is used earlier and needs no earlier one itself.
    /// Such a move never puts a use before a definition.
    fn bring_forward(&mut self, it: &Declared<'_>) {
        let scope = self.neighbours(it);
        let Some(first) = scope.first().map(|first| first.span.start) else { return };
        let earlier = between(first, it.span.start);
        if self.outline.declared.len() > FEW_NAMES || !it.uses.iter().any(|used| earlier.contains(used.span))
        {
            return;
        }
        let is_needed = |other: &&Declared<'_>| other.owner == it.owner && earlier.contains(other.span);
        let uses_inside = |other: &Declared<'_>| other.uses.iter().any(|used| it.span.contains(used.span));
        if !self.outline.declared.iter().filter(is_needed).any(uses_inside) {
            let moved = (between(first, first), format!("{}\n", self.text(it.span)));
            self.edits.restructure_if_disjoint(it.span, vec![cut(it.span), moved]);
        }
    }

    fn main_last(&mut self) {
        let mut from_main = self.program.definitions.iter().skip_while(|it| it.name.text != "main");
        let Some(main) = from_main.next() else { return };
        let has_body =
            |it: &&Definition| matches!(&it.kind, DefinitionKind::Function(it) if it.body.is_some());
        if let Some(last) = from_main.filter(has_body).last() {
            let moved = (between(last.span.end, last.span.end), format!("\n{}", self.text(main.span)));
            self.edits.restructure_if_disjoint(main.span, vec![cut(main.span), moved]);
        }
    }

    /// Replaces a variable that is assigned once by what it is given.
    fn forward_value(&mut self, it: &Declared<'_>) {
        let assignment = |span| {
            let statement = self.statement_at(span)?;
            let StmtKind::Assign(target, value) = &statement.stmt.kind else { return None };
            (target.span == span).then_some((statement, value))
        };
        let (stores, reads): (Vec<_>, Vec<_>) =
            it.uses.iter().map(|used| used.span).partition(|&span| assignment(span).is_some());
        if let ([store], 1..=3) = (&stores[..], reads.len())
            && let Some((statement, value)) = assignment(*store)
        {
            let reads = reads.into_iter().map(|span| (span, self.operand_text(value)));
            let splices = reads.chain([self.cut_statement(statement), self.cut_definition(it)]).collect();
            self.edits.restructure_if_disjoint(it.span, splices);
        }
    }
}
