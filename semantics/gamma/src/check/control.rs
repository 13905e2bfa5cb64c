//! Where a statement is in its subprogram: the composite statements around it and the labels in scope.

use std::cell::OnceCell;

use bigstep_kernel::{Consulting, Eval, Scopes, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::reject;
use super::symbols::Depth;
use crate::Rule;
use crate::readings::{ExitConditional, LabelScope, require};
use crate::syntax::{Name, Scope, Stmt, StmtKind};
use crate::tree::{self, DatumId, StmtId, SubprogramId};

#[derive(Default)]
pub(super) struct Context<'a> {
    pub(super) subprogram: Option<SubprogramId>,
    pub(super) targets: FxHashSet<StmtId>,
    /// The blocks of composite statements that enclose this point, outermost first.
    pub(super) open: Vec<Open<'a>>,
    pub(super) labels: Scopes<&'a str, StmtId>,
    depth: Depth,
    body: &'a [Stmt],
    every_label: OnceCell<FxHashMap<&'a str, Vec<StmtId>>>,
}

/// One block of a composite statement.
pub(super) struct Open<'a> {
    pub(super) statement: &'a Stmt,
    pub(super) depth: Depth,
    /// The offset at which the block starts.
    pub(super) start: u32,
    pub(super) scoped: Vec<DatumId>,
    /// The data that it defines for a scope outside it.
    pub(super) escaping: Vec<DatumId>,
}

impl Open<'_> {
    fn id(&self) -> StmtId {
        StmtId(self.statement.span.start)
    }

    fn is_iterative(&self) -> bool {
        matches!(self.statement.kind, StmtKind::While(..) | StmtKind::Do(..) | StmtKind::For(_))
    }
}

impl<'a> Context<'a> {
    pub(super) fn new(subprogram: SubprogramId, depth: Depth, body: &'a [Stmt]) -> Context<'a> {
        Context { subprogram: Some(subprogram), depth, body, ..Context::default() }
    }

    pub(super) fn is_in_composite(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn is_in_earlier_branch(&self, offset: u32) -> bool {
        self.open
            .iter()
            .any(|open| !open.is_iterative() && (open.statement.span.start..open.start).contains(&offset))
    }

    /// The text that one of the subprogram's open scopes covers. A FOR's includes what is in its parentheses.
    pub(super) fn extent_of(&self, depth: Depth) -> Option<Span> {
        let Some(index) = depth.0.checked_sub(self.depth.0 + 1) else {
            return Some(self.body.first()?.span.to(self.body.last()?.span));
        };
        let Open { statement, start, .. } = *self.open.get(index)?;
        Some(if matches!(statement.kind, StmtKind::For(_)) {
            statement.span
        } else {
            Span { start, ..statement.span }
        })
    }

    pub(super) fn scope_to(&mut self, depth: Depth, datum: DatumId) {
        if let Some(open) = depth.0.checked_sub(self.depth.0 + 1).and_then(|index| self.open.get_mut(index)) {
            open.scoped.push(datum);
        }
    }

    pub(super) fn note_definition(&mut self, depth: Depth, datum: DatumId) {
        if let Some(open) = self.open.last_mut().filter(|open| depth < open.depth) {
            open.escaping.push(datum);
        }
    }

    fn labelled(&self, label: &Name) -> Option<&Open<'a>> {
        self.open
            .iter()
            .rev()
            .find(|open| open.statement.label.as_ref().is_some_and(|own| own.text == label.text))
    }

    fn innermost_loop(&self) -> Option<&Open<'a>> {
        self.open.iter().rev().find(|open| open.is_iterative())
    }

    /// 2.3.2.1 and 2.3.2.2: the scope that a definition adds to.
    pub(super) fn depth_of(&self, scope: &Scope, span: Span) -> Eval<Depth> {
        match (scope, self.open.last()) {
            (Scope::Subprogram, _) => Ok(self.depth),
            (_, None) => {
                reject(Rule::ScopedDefinition, span, "this scoped definition is in no composite statement")
            }
            (Scope::Block, Some(open)) => Ok(open.depth),
            (Scope::Labelled(label), _) => match self.labelled(label) {
                Some(open) => Ok(open.depth),
                None => reject(Rule::ScopedDefinition, label.span, not_around(label)),
            },
        }
    }

    /// 2.3.1.1: a label's scope is its whole block.
    pub(super) fn declare_labels(&mut self, block: &'a [Stmt]) -> Eval<()> {
        for statement in block {
            if let Some(label) = &statement.label
                && !self.labels.declare(&label.text, StmtId(statement.span.start))
            {
                return reject(
                    Rule::Label,
                    label.span,
                    format!("this block has two labels named `{}`", label.text),
                );
            }
        }
        Ok(())
    }

    /// 2.3.1.2.1.
    pub(super) fn jump(
        &mut self,
        label: Option<&'a Name>,
        span: Span,
        readings: &Consulting,
    ) -> Eval<tree::StmtKind> {
        let (target, is_plain) = match (label, self.innermost_loop()) {
            (Some(label), _) => (self.find_label(label, readings)?, true),
            (None, Some(open)) => (open.id(), matches!(open.statement.kind, StmtKind::While(..))),
            (None, None) => return reject(Rule::JumpTarget, span, "`jump ()` is in no iterative statement"),
        };
        self.targets.insert(target);
        Ok(if is_plain { tree::StmtKind::Jump(target) } else { tree::StmtKind::Repeat(target) })
    }

    fn find_label(&self, label: &'a Name, readings: &Consulting) -> Eval<StmtId> {
        let name = label.text.as_str();
        if let Some(&target) = self.labels.get(&name) {
            return Ok(target);
        }
        let everywhere = self.every_label.get_or_init(|| {
            let mut labels = FxHashMap::default();
            collect_labels(self.body, &mut labels);
            labels
        });
        let problem = format!("the label `{name}` is in a block that does not contain this statement");
        match everywhere.get(name).map(Vec::as_slice) {
            Some(&[only]) => {
                require(readings, LabelScope::Subprogram, Rule::Label, label.span, problem).map(|()| only)
            }
            Some(_) => reject(Rule::Label, label.span, problem),
            None => reject(Rule::Label, label.span, format!("this subprogram has no label `{name}`")),
        }
    }

    /// 2.3.1.2.2.
    pub(super) fn exit(&self, label: Option<&Name>, span: Span, readings: &Consulting) -> Eval<StmtId> {
        let Some(innermost) = self.innermost_loop() else {
            return reject(Rule::ExitTarget, span, "`exit` is in no iterative statement");
        };
        let Some(label) = label else { return Ok(innermost.id()) };
        let Some(open) = self.labelled(label) else {
            return reject(Rule::ExitTarget, label.span, not_around(label));
        };
        if !open.is_iterative() {
            let problem = format_args!("`{}` labels a conditional, not an iterative statement", label.text);
            require(readings, ExitConditional::Leaves, Rule::ExitTarget, label.span, problem)?;
        }
        Ok(open.id())
    }
}

fn not_around(label: &Name) -> String {
    format!("no composite statement around this one is labelled `{}`", label.text)
}

fn collect_labels<'a>(block: &'a [Stmt], labels: &mut FxHashMap<&'a str, Vec<StmtId>>) {
    for statement in block {
        if let Some(label) = &statement.label {
            labels.entry(&label.text).or_default().push(StmtId(statement.span.start));
        }
        statement.kind.blocks().into_iter().for_each(|inner| collect_labels(inner, labels));
    }
}
