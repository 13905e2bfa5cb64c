//! Instructions (section 3.2).
//!
//! A JUMP is an outcome that passes outwards until a block contains its target. That block then runs again
//! from the target, entering any composite statements around it without evaluating their guards.

use bigstep_kernel::{Eval, Span, Stop, Value};

use super::variables::{Location, Slot};
use super::{Evaluator, Val};
use crate::readings::{AssignmentRead, ChainOrder, EmptyJump, If, UnmatchedCase};
use crate::syntax::BinaryOp;
use crate::tree::{Block, Branches, Expr, For, Place, PlaceKind, Stmt, StmtId, StmtKind};
use crate::types::Class;
use crate::{Rule, step};

/// How a statement ends.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Jump(StmtId),
    /// To the end of this loop's body.
    Continue(StmtId),
    Exit(StmtId),
    Return,
}

/// The right side of an assignment, until the first left side has been evaluated.
enum Right<'a> {
    Value(Val),
    Allocation(Location, &'a Place),
}

/// The statement inside a composite at which a JUMP enters it.
type Entry = Option<StmtId>;

impl Branches {
    fn containing(&self, target: StmtId) -> Option<usize> {
        let index = self.blocks.partition_point(|block| block.span.end <= target.0);
        self.blocks.get(index).filter(|block| target.is_within(block.span)).map(|_| index)
    }
}

impl Evaluator<'_, '_, '_> {
    /// Runs a subprogram's body, and says whether it reached a RETURN.
    pub(super) fn returns(&mut self, body: &Block) -> Eval<bool> {
        Ok(self.sequence(body, None)? == Flow::Return)
    }

    /// 2.1.2.2: scoped data last as long as one execution of their block.
    fn block(&mut self, block: &Block, entry: Entry) -> Eval<Flow> {
        let flow = self.sequence(block, entry)?;
        self.end_data(&block.scoped, Slot::Absent);
        Ok(flow)
    }

    fn sequence(&mut self, block: &Block, mut entry: Entry) -> Eval<Flow> {
        let position =
            |target: StmtId| block.statements.partition_point(|statement| statement.span.end <= target.0);
        let mut next = entry.map_or(0, position);
        while let Some(statement) = block.statements.get(next) {
            next += 1;
            match self.statement(statement, entry.take().filter(|target| *target != statement.id()))? {
                Flow::Next => {}
                Flow::Exit(target) if target == statement.id() => {}
                Flow::Jump(target) if target.is_within(block.span) => {
                    (entry, next) = (Some(target), position(target))
                }
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn statement(&mut self, statement: &Stmt, entry: Entry) -> Eval<Flow> {
        let (id, span) = (statement.id(), statement.span);
        self.machine.statement(span)?;
        match &statement.kind {
            // 3.2.2.2.1.
            StmtKind::Jump(target) => Ok(self.passes(Rule::Jump, Flow::Jump(*target))),
            StmtKind::Repeat(target) => Ok(match self.machine.readings.consult() {
                EmptyJump::Restart => self.passes(Rule::Jump, Flow::Jump(*target)),
                EmptyJump::Continue => self.passes(Rule::Jump, Flow::Continue(*target)),
            }),
            // 3.2.2.2.2.
            StmtKind::Exit(target) => Ok(self.passes(Rule::Exit, Flow::Exit(*target))),
            // 3.2.2.2.3.
            StmtKind::Return(value) => {
                self.returned = (value.as_ref().map(|value| self.operand(value)).transpose()?, span);
                Ok(self.passes(Rule::Return, Flow::Return))
            }
            StmtKind::If(guards, branches) => self.if_statement(guards, branches, entry),
            StmtKind::Case(argument, guards, branches) => {
                self.case_statement(argument, guards, branches, entry)
            }
            StmtKind::While(guard, body) => self.while_statement(guard, body, entry),
            StmtKind::Do(body, guard) => self.do_statement(id, body, guard, entry),
            StmtKind::For(header) => {
                let flow = self.for_statement(id, header, entry, span)?;
                self.end_data(&header.scoped, Slot::Absent);
                Ok(flow)
            }
            simple => self.simple(simple, span).map(|()| Flow::Next),
        }
    }

    fn passes(&mut self, rule: Rule, flow: Flow) -> Flow {
        self.machine.apply(rule);
        flow
    }

    /// A definition, an assignment or a call. Its temporaries end with it (section 3.3).
    #[inline(never)]
    fn simple(&mut self, kind: &StmtKind, span: Span) -> Eval<()> {
        let kept = self.temporaries.len();
        match kind {
            StmtKind::Define(definitions) => {
                definitions.iter().try_for_each(|definition| self.definition(definition))?
            }
            StmtKind::Assign(targets, value) => self.assignment(targets, value)?,
            StmtKind::Compound(target, op, value) => self.compound_assignment(target, *op, value, span)?,
            StmtKind::Call(call) => {
                self.machine.apply(Rule::ProcedureCall);
                self.call(call)?;
            }
            _ => unreachable!("`statement` runs the others"),
        }
        self.release_temporaries(kept);
        Ok(())
    }

    /// 3.2.2.1.1: the right side comes first.
    fn assignment(&mut self, targets: &[Place], value: &Expr) -> Eval<()> {
        self.machine.apply(Rule::Assignment);
        let source = value.read_across_a_call(targets);
        let late = source
            .filter(|_| self.machine.readings.choices().get::<AssignmentRead>() == AssignmentRead::Late);
        let mut right = match late {
            Some(source) => Right::Allocation(self.locate(source)?, source),
            None => Right::Value(self.value(value)?),
        };
        let is_named = |target: &Place| matches!(target.kind, PlaceKind::Datum(_));
        let from_left = targets.len() > 1
            && !targets.iter().all(is_named)
            && self.machine.readings.consult::<ChainOrder>() == ChainOrder::LeftToRight;
        for step in 0..targets.len() {
            let target = &targets[if from_left { step } else { targets.len() - 1 - step }];
            let location = match source.filter(|_| step == 0) {
                Some(_) => self.noting_effects(|this, _: AssignmentRead| this.locate(target))?,
                None => self.locate(target)?,
            };
            let value = match right {
                Right::Value(value) => value,
                Right::Allocation(location, source) => self.read(location, source)?,
            };
            right = Right::Value(value);
            self.write(location, target, value)?;
        }
        Ok(())
    }

    /// 3.2.2.1.1: the target is read after both sides are evaluated, so `&&=` skips nothing.
    fn compound_assignment(&mut self, target: &Place, op: BinaryOp, value: &Expr, span: Span) -> Eval<()> {
        self.machine.apply(Rule::Assignment);
        let operand = self.value(value)?;
        let location = self.locate(target)?;
        let current = self.read(location, target)?;
        let result = match self.program.types.class(target.ty.id) {
            Class::Scalar(scalar) => self.combine(op, scalar, (current, operand), span)?,
            _ => {
                let (address, rest) =
                    self.advance(Rule::ArraySum, (target.ty.id, current), (value.ty, operand), span)?;
                Val::Pair(address, rest)
            }
        };
        self.write(location, target, result)
    }

    fn guard(&mut self, guard: &Expr) -> Eval<Value> {
        let kept = self.temporaries.len();
        let value = self.scalar(guard)?;
        self.release_temporaries(kept);
        Ok(value)
    }

    /// 3.2.2.3.1: the guards are evaluated in order.
    fn if_statement(&mut self, guards: &[Expr], branches: &Branches, mut entry: Entry) -> Eval<Flow> {
        self.machine.apply(Rule::If);
        let mut executed = Vec::new();
        let mut chosen = match entry {
            Some(target) => branches.containing(target),
            None => {
                self.first_true(guards, 0)?.or((branches.blocks.len() > guards.len()).then_some(guards.len()))
            }
        };
        let mut flow = Flow::Next;
        while let Some(index) = chosen {
            let last;
            (flow, last) = self.branch(branches, index, entry.take(), &mut executed)?;
            let goes_on = flow == Flow::Next
                && last + 1 < guards.len()
                && self.machine.readings.consult::<If>() == If::Every;
            chosen = if goes_on { self.first_true(guards, last + 1)? } else { None };
        }
        self.contest(branches, executed);
        Ok(flow)
    }

    fn first_true(&mut self, guards: &[Expr], from: usize) -> Eval<Option<usize>> {
        for (index, guard) in guards.iter().enumerate().skip(from) {
            if self.guard(guard)?.is_true() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// 3.2.2.3.1: the branch is the one with a guard that equals the argument.
    fn case_statement(
        &mut self,
        argument: &Expr,
        guards: &[Vec<Value>],
        branches: &Branches,
        entry: Entry,
    ) -> Eval<Flow> {
        self.machine.apply(Rule::Case);
        let chosen = match entry {
            Some(target) => branches.containing(target),
            None => self.matching_branch(argument, guards, branches)?,
        };
        let Some(index) = chosen else { return Ok(Flow::Next) };
        let mut executed = Vec::new();
        let (flow, _) = self.branch(branches, index, entry, &mut executed)?;
        self.contest(branches, executed);
        Ok(flow)
    }

    fn matching_branch(
        &mut self,
        argument: &Expr,
        guards: &[Vec<Value>],
        branches: &Branches,
    ) -> Eval<Option<usize>> {
        let value = self.guard(argument)?;
        let equals =
            |guard: &Value| *guard == value || value.ty().is_float() && guard.to_f64() == value.to_f64();
        let index = guards.iter().position(|guards| guards.iter().any(equals)).unwrap_or(guards.len());
        if index < branches.blocks.len() {
            return Ok(Some(index));
        }
        let message = || format!("no guard equals {}", step::show(self.scalar_type(argument.ty), value));
        match self.machine.readings.consult() {
            UnmatchedCase::Skip => Ok(None),
            UnmatchedCase::Undefined => Err(Stop::undefined(Rule::Case, argument.span, message())),
            UnmatchedCase::Stuck => Err(Stop::stuck(Rule::Case, argument.span, message())),
        }
    }

    /// Runs a branch, and any that it jumps into. Gives the position of the last of them.
    fn branch(
        &mut self,
        branches: &Branches,
        mut index: usize,
        mut entry: Entry,
        executed: &mut Vec<usize>,
    ) -> Eval<(Flow, usize)> {
        loop {
            if !branches.shared.is_empty() && !executed.contains(&index) {
                executed.push(index);
            }
            match self.block(&branches.blocks[index], entry)? {
                Flow::Jump(target) if let Some(other) = branches.containing(target) => {
                    (index, entry) = (other, Some(target))
                }
                flow => return Ok((flow, index)),
            }
        }
    }

    /// 3.2.1: a datum that two executed branches define may not be referred to afterwards.
    fn contest(&mut self, branches: &Branches, executed: Vec<usize>) {
        for (datum, defining) in branches.shared.iter().filter(|_| executed.len() > 1) {
            if executed.iter().filter(|index| defining.binary_search(index).is_ok()).count() > 1 {
                self.machine.apply(Rule::DoubleDefinition);
                self.end_data(&[*datum], Slot::Contested);
            }
        }
    }

    /// 3.2.2.3.2.
    fn while_statement(&mut self, guard: &Expr, body: &Block, mut entry: Entry) -> Eval<Flow> {
        self.machine.apply(Rule::While);
        while entry.is_some() || self.guard(guard)?.is_true() {
            match self.block(body, entry.take())? {
                Flow::Next => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    /// 3.2.2.3.2. The body's scoped data last until the guard has been evaluated.
    fn do_statement(&mut self, id: StmtId, body: &Block, guard: &Expr, mut entry: Entry) -> Eval<Flow> {
        self.machine.apply(Rule::Do);
        loop {
            let flow = self.sequence(body, entry.take())?;
            let completed = flow == Flow::Next || flow == Flow::Continue(id);
            let repeats = completed && self.guard(guard)?.is_true();
            self.end_data(&body.scoped, Slot::Absent);
            if !repeats {
                return Ok(if completed { Flow::Next } else { flow });
            }
        }
    }

    /// 3.2.2.3.2.
    fn for_statement(&mut self, id: StmtId, header: &For, mut entry: Entry, span: Span) -> Eval<Flow> {
        self.machine.apply(Rule::For);
        if entry.is_none() {
            header.initializations.iter().try_for_each(|initialization| self.simple(initialization, span))?;
        }
        while entry.is_some() || self.guard(&header.guard)?.is_true() {
            let flow = self.block(&header.body, entry.take())?;
            if flow != Flow::Next && flow != Flow::Continue(id) {
                return Ok(flow);
            }
            self.statement(&header.update, None)?;
        }
        Ok(Flow::Next)
    }
}
