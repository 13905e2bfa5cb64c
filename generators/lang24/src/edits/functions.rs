//! Edits that give a function fewer parameters or no result, or put its body in the place of its call.

use bigstep_gen::{Splice, cut, cut_item, extent};
use bigstep_kernel::Span;
use bigstep_lang24::syntax::{Expr, ExprKind, Function, Stmt, StmtKind};

use super::{Editor, between};
use crate::outline::{Declared, Id, Meaning, Statement};
use crate::sort::Sort;

/// The calls of a function, each with its arguments.
fn calls<'a>(function: &Declared<'a>) -> impl Iterator<Item = (Span, &'a [Expr])> {
    function.uses.iter().filter_map(|used| match used.expr? {
        Expr { kind: ExprKind::Call(_, arguments), span } => Some((*span, &arguments[..])),
        _ => None,
    })
}

impl<'a> Editor<'a> {
    pub(super) fn functions(&mut self) {
        let declared = &self.outline.declared;
        let mut parameters: Vec<Vec<&Declared<'a>>> = vec![Vec::new(); declared.len()];
        for it in declared.iter().filter(|it| matches!(it.meaning, Meaning::Parameter(_))) {
            it.owner.into_iter().for_each(|owner| parameters[owner].push(it));
        }
        let mut returns: Vec<Vec<&Statement<'a>>> = vec![Vec::new(); declared.len()];
        for it in self.outline.statements.iter().filter(|it| matches!(it.stmt.kind, StmtKind::Return(_))) {
            returns[it.function].push(it);
        }
        for (id, it) in declared.iter().enumerate() {
            let Meaning::Function(function @ Function { body: Some(body), .. }) = it.meaning else {
                continue;
            };
            for (position, parameter) in parameters[id].iter().enumerate() {
                self.parameter(it, function, position, parameter);
            }
            if self.outline.sort(&function.result) != Some(Sort::Void) {
                self.make_void(id, function, &returns[id]);
            }
            self.inline(it, function, body, &parameters[id]);
        }
    }

    /// Drops a parameter with its arguments, or passes it by value.
    fn parameter(
        &mut self,
        it: &Declared<'a>,
        function: &Function,
        position: usize,
        parameter: &Declared<'a>,
    ) {
        if function.parameters[position].by_reference {
            self.edits.restructure_if_disjoint(
                parameter.span,
                vec![cut(between(parameter.span.start, parameter.name.span.start))],
            );
        }
        let mut splices: Vec<Splice> =
            calls(it).filter_map(|(_, all)| cut_item(all, position, |it| it.span)).collect();
        splices.extend(cut_item(&function.parameters, position, |it| it.span));
        // What lies in a dropped argument goes with it.
        splices.sort_by_key(|(span, _)| span.start);
        splices.dedup_by(|(inner, _), (outer, _)| outer.contains(*inner));
        let is_dropped = |used: Span| {
            let after = splices.partition_point(|(span, _)| span.start <= used.start);
            splices[..after].last().is_some_and(|(span, _)| span.contains(used))
        };
        if parameter.uses.iter().all(|used| is_dropped(used.span)) {
            self.edits.restructure_if_disjoint(parameter.span, splices);
        }
    }

    /// Drops a function's result, with its `return`s and the simple statements around its calls.
    fn make_void(&mut self, id: Id, function: &Function, returns: &[&Statement<'a>]) {
        let mut splices: Vec<Splice> = vec![(function.result.span, "void".to_owned())];
        let mut replaced: Vec<Span> = Vec::new();
        for (call, _) in calls(&self.outline.declared[id]) {
            let Some(Stmt { span, kind }) = self.statement_at(call).map(|it| it.stmt) else { return };
            if matches!(kind, StmtKind::While(..)) {
                return;
            }
            splices.push((*span, format!("{};", self.text(call))));
            replaced.push(*span);
        }
        replaced.sort();
        let kept = returns.iter().filter(|it| replaced.binary_search(&it.stmt.span).is_err());
        splices.extend(kept.map(|it| self.cut_statement(it)));
        self.edits.restructure_if_disjoint(function.result.span, splices);
    }

    /// Puts the body of a function that is called once before the statement with the call, and what it
    /// returns at the end in the place of the call. Its definitions take its own place.
    fn inline(
        &mut self,
        it: &Declared<'a>,
        function: &Function,
        body: &Stmt,
        parameters: &[&Declared<'a>],
    ) -> Option<()> {
        let (call, arguments) =
            calls(it).next().filter(|(call, _)| it.uses.len() == 1 && !it.span.contains(*call))?;
        let mut substitution: Vec<Splice> = Vec::new();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            // Copying a long argument many times could make the program grow without bound.
            (parameter.uses.len() <= 4 || self.text(argument.span).len() <= 16).then_some(())?;
            substitution.extend(parameter.uses.iter().map(|used| (used.span, self.operand_text(argument))));
        }
        substitution.sort_by_key(|(span, _)| *span);
        let items = if let StmtKind::Block(items) = &body.kind { items } else { std::slice::from_ref(body) };
        let (steps, result) = match items.split_last()? {
            (Stmt { kind: StmtKind::Return(result), .. }, steps) => (steps, Some(result)),
            _ => (items, None),
        };
        let steps = extent(steps, |it| it.span).map(|all| self.spliced(all, &substitution));
        let result = result.map(|result| (call, format!("({})", self.spliced(result.span, &substitution))));
        let around = self.statement_at(call)?.stmt.span;
        let site = match (steps, result) {
            (None, result) => result?,
            (Some(steps), None) => (around, format!("{{ {steps} }}")),
            (Some(steps), Some(result)) => {
                (around, format!("{{ {steps} {} }}", self.spliced(around, &[result])))
            }
        };
        let locals = extent(&function.definitions, |it| it.span);
        let rest = locals.map(|all| (it.span, self.spliced(all, &substitution)));
        self.edits
            .restructure_if_disjoint(it.span, vec![site, rest.unwrap_or_else(|| self.cut_definition(it))]);
        Some(())
    }
}
