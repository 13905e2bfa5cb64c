//! Blocks and loops that set constants, whose control therefore runs at compile time (2, 7.3, 7.5).
//!
//! Such a loop is the sequence of its iterations, and a jump in it that no run-time condition guards ends the
//! compilation of the statements that it skips.

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::assign::{Form, Written, listed};
use super::builtins::hidden;
use super::controls::{Control, Test};
use super::names::name_length;
use super::scope::{FrameKind, Meaning, Space};
use super::statements::assignment;
use super::terms::Arranged;
use crate::Rule;
use crate::readings::{ConstLoops, LoopCount};
use crate::syntax::{Bracket, Item};
use crate::tree::{Block, Label, Stmt, StmtKind};
use crate::types::Type;

/// The built-in functions that change their first argument.
const EDITORS: [&str; 5] = ["push", "pop", "append", "splice", "truncate"];
/// What an iteration costs beyond its statements, so that an empty loop soon runs out of steps.
const ITERATION_STEPS: usize = 16;

impl Elaborator<'_> {
    /// Whether the control of a block or loop runs at compile time.
    pub(super) fn runs_early(
        &self,
        variables: &[Written<'_>],
        control: &Control<'_>,
        lines: &[Item],
    ) -> bool {
        let is_constant = |written: &Written<'_>| match &written.form {
            Form::Declaration(ty, _) => *ty == Type::Const,
            Form::Next(name) => self.is_constant(name),
            Form::Reference(_) => false,
        };
        let sets = variables.iter().any(is_constant)
            || self.declared.constants && lines.iter().any(|line| self.sets_constant(line));
        let decided_by_run = || {
            control.tests.iter().any(|test| self.names_variable(test.item()))
                || control.repeats
                    && control.tests.is_empty()
                    && lines.iter().any(|line| self.may_break(line))
        };
        self.compile_time || sets && !decided_by_run()
    }

    /// Whether a line is a conditional on a run-time variable that has `break` as one of its statements.
    fn may_break(&self, line: &Item) -> bool {
        let [word, condition, .., last] = line.items() else { return false };
        let breaks = |it: &Item| it.items().first().is_some_and(|first| first.is("break"));
        (word.is("if") || word.is("else if"))
            && self.names_variable(condition)
            && (breaks(last) || last.items().iter().any(breaks))
    }

    /// The arguments of a call that may be to a function with a `next` result for them.
    fn renewed_by(&self, item: &Item) -> Vec<Item> {
        let call = self
            .quoted_call(item.items(), None)
            .ok()
            .filter(|_| item.items().len() > 1 && !item.is_separated());
        let renewed = |it: &Arranged| -> Vec<Item> {
            it.declaration
                .prototype
                .nexts
                .iter()
                .filter_map(|&at| it.given[at].as_ref()?.written.clone())
                .collect()
        };
        call.map_or(Vec::new(), |call| self.declarations(&call).iter().flat_map(renewed).collect())
    }

    pub(super) fn root_meaning(&self, items: &[Item]) -> Option<&Meaning> {
        let items = &items[usize::from(items.len() > 1 && items[0].is("next"))..];
        items.first()?.text()?;
        let (name, _) = self.used_name(&items[..name_length(items)], Span::default()).ok()?;
        Some(&self.scope.find(Space::Value, &name.text)?.meaning)
    }

    /// Whether some part of a statement assigns to a constant that is visible here, or edits its map.
    fn sets_constant(&self, item: &Item) -> bool {
        self.owe(usize::from(item.bracket() == Some(Bracket::Line)) + item.items().len() / 8);
        let changed = assignment(item).map_or(&[][..], |(left, ..)| listed(left));
        let call = assignment(item).and_then(|(.., right)| right).unwrap_or(item);
        let renewed = if item.bracket() == Some(Bracket::Line) { self.renewed_by(call) } else { Vec::new() };
        let is_constant = |it: &Item| {
            matches!(self.root_meaning(it.items()), Some(Meaning::Const(_) | Meaning::Unfinished(_)))
        };
        changed.iter().chain(&renewed).any(is_constant)
            || self.edits_map(item)
            || item.items().iter().any(|inner| self.sets_constant(inner))
    }

    /// Whether `item` is a call that changes a map which a visible constant holds.
    fn edits_map(&self, item: &Item) -> bool {
        let [.., name, list] = item.items() else { return false };
        let name = name.text().filter(|name| EDITORS.contains(name));
        let Some((name, edited)) = name.zip(list.parts().first().map(Item::items)) else { return false };
        let holds_map = match self.root_meaning(edited) {
            Some(Meaning::Const(value)) => value.map().is_some(),
            meaning => matches!(meaning, Some(Meaning::Unfinished(_))),
        };
        // `truncate` also rounds, and a part of a map may be a number. A statement has no use for a quotient.
        let may_round = name == "truncate"
            && item.bracket() != Some(Bracket::Line)
            && (name_length(edited) < edited.len() || list.parts().len() < 2);
        holds_map && !may_round
    }

    pub(super) fn names_variable(&self, item: &Item) -> bool {
        matches!(self.root_meaning(item.items()), Some(Meaning::Variable(_) | Meaning::Value(_)))
            || item.items().iter().any(|inner| self.names_variable(inner))
    }

    /// A jump to `label`, which belongs to the block with the index `frame`.
    pub(super) fn jump(&mut self, frame: usize, label: Label) -> StmtKind {
        let crossed = &mut self.scope.frames[frame..];
        if crossed[0].early && crossed.iter().all(|it| !it.uncertain && it.kind != FrameKind::Function) {
            self.jumping = Some(label);
        } else {
            crossed.iter_mut().for_each(|it| it.uncertain = true);
        }
        StmtKind::Goto(label)
    }

    /// Whether a jump at compile time has come to `label`.
    pub(super) fn arrives_at(&mut self, label: Label) -> bool {
        self.jumping.take_if(|target| *target == label).is_some()
    }

    /// The iterations of the innermost block, which is a loop. The last is where its `next` variables end.
    pub(super) fn unroll(
        &mut self,
        variables: &[Written<'_>],
        control: &Control<'_>,
        lines: &[Item],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        self.require(
            ConstLoops::Unrolled,
            Rule::Constant,
            span,
            "this loop would have to run at compile time",
        )?;
        let (after, frame) = (self.label(), self.scope.frames.len() - 1);
        let (mut iterations, mut counts) = (Vec::new(), vec![None; control.tests.len()]);
        while self.jumping.is_none() && self.goes_on(control, &mut counts, iterations.len())? {
            self.spend(ITERATION_STEPS, span)?;
            self.owe(variables.len());
            let mut iteration = std::mem::take(&mut self.prelude);
            variables.iter().try_for_each(|it| self.next_variable(it, &mut iteration))?;
            self.scope.enter(FrameKind::Iteration);
            self.scope.innermost().early = true;
            let targets = self.targets(control, after)?;
            iteration.extend(self.block(targets, lines, span)?);
            self.scope.leave();
            iterations.push(iteration);
            self.check_certain(frame, span)?;
            self.scope.innermost().carried.begin_iteration();
        }
        self.arrives_at(after);
        let carrying = self.close(hidden(span));
        self.spend(iterations.len() * carrying.each_iteration.len(), span)?;
        let body =
            iterations.into_iter().flat_map(|it| carrying.each_iteration.iter().cloned().chain(it)).collect();
        out.extend(carrying.on_entry);
        out.push(Stmt {
            span,
            kind: StmtKind::Block(Block { end: after, body, exits: Vec::new(), handler: None }),
        });
        Ok(())
    }

    /// Whether the tests allow another iteration after `done` of them. `counts` keeps each first count.
    fn goes_on(&mut self, control: &Control<'_>, counts: &mut [Option<i64>], done: usize) -> Eval<bool> {
        for (test, first) in control.tests.iter().zip(counts) {
            self.spend_on(test.item())?;
            let holds = match test {
                Test::Times(count) => self.within_count(count, first, done as i64)?,
                Test::While(condition) | Test::Until(condition) => {
                    match self.analyse(condition)?.decided()? {
                        Some(truth) => truth == matches!(test, Test::While(_)),
                        None => reject!(
                            Constant,
                            condition.span,
                            "this loop runs at compile time, and needs a constant here"
                        ),
                    }
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn within_count(&mut self, count: &Item, first: &mut Option<i64>, done: i64) -> Eval<bool> {
        let Some(once) = *first else { return Ok(done < *first.insert(self.constant_integer(count)?)) };
        // Without brackets there is no call or `m[]`, so evaluating it again changes nothing.
        let is_pure = count.flattened().iter().all(|item| item.map().is_none());
        let again = is_pure || self.readings.consult::<LoopCount>() == LoopCount::Each;
        let now = if again { self.constant_integer(count)? } else { once };
        Ok(self.readings.decide(|rule| done < if matches!(rule, LoopCount::Once) { once } else { now }))
    }
}
