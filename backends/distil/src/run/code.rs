//! A function as a list of steps, so that a jump costs the same wherever it leads.

use bigstep_ir::{Expr, Function, Label, Stmt};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    /// A statement that has none nested in it, and is no jump.
    Do(&'a Stmt),
    Jump(usize),
    /// Jumps if the condition is false.
    Unless(&'a Expr, usize),
}

#[derive(Default)]
struct Flattener<'a> {
    steps: Vec<Step<'a>>,
    labels: FxHashMap<Label, usize>,
    gotos: Vec<(usize, Label)>,
    /// The steps that leave a loop whose end is not known yet.
    breaks: Vec<usize>,
}

pub(super) fn flatten(function: &Function) -> Vec<Step<'_>> {
    let mut flattener = Flattener::default();
    flattener.block(&function.body);
    for (step, label) in flattener.gotos {
        flattener.steps[step] = Step::Jump(flattener.labels[&label]);
    }
    flattener.steps
}

impl<'a> Flattener<'a> {
    /// Makes room for a jump whose target comes later.
    fn gap(&mut self) -> usize {
        self.steps.push(Step::Jump(0));
        self.steps.len() - 1
    }

    fn block(&mut self, statements: &'a [Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::If { condition, then, otherwise } => {
                let test = self.gap();
                self.block(then);
                let skip = self.gap();
                self.block(otherwise);
                self.steps[test] = Step::Unless(condition, skip + 1);
                self.steps[skip] = Step::Jump(self.steps.len());
            }
            Stmt::While { condition, body } => {
                let (test, outer) = (self.gap(), self.breaks.len());
                self.block(body);
                self.steps.push(Step::Jump(test));
                let end = self.steps.len();
                self.steps[test] = Step::Unless(condition, end);
                self.breaks.drain(outer..).for_each(|step| self.steps[step] = Step::Jump(end));
            }
            Stmt::Break => {
                let step = self.gap();
                self.breaks.push(step);
            }
            Stmt::Goto(label) => {
                let step = self.gap();
                self.gotos.push((step, *label));
            }
            Stmt::Label(label) => _ = self.labels.insert(*label, self.steps.len()),
            other => self.steps.push(Step::Do(other)),
        }
    }
}
