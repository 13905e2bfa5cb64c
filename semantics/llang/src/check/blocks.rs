//! Block and loop assignments, their exit subblocks, and jumps (7.3, 7.5).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::assign::{Form, Fresh, Written, listed};
use super::builtins::hidden;
use super::controls::{Control, is_control};
use super::names::Name;
use super::scope::{FrameKind, Meaning, Space, State};
use super::statements::assignment;
use crate::readings::ImpliedAllocate;
use crate::syntax::{Bracket, Item};
use crate::tree::{Block, Expr, Label, Stmt, StmtKind};
use crate::types::{PointerKind, Type};

const EXCEPTION: &str = "*EXCEPTION*";

/// Where jumps from inside a block can go.
#[derive(Debug)]
pub(super) struct Targets {
    name: Option<Rc<str>>,
    /// The end of the block, or of one iteration.
    end: Label,
    /// The end of the whole loop.
    after: Label,
    exits: Vec<Exit>,
    /// The index of each exit subblock, by its label.
    places: FxHashMap<Rc<str>, usize>,
    /// How many exit subblocks have begun.
    entered: usize,
}

impl Targets {
    fn declares(&self, text: &Rc<str>) -> bool {
        self.name.as_ref() == Some(text) || self.places.contains_key(text)
    }
}

#[derive(Debug)]
struct Exit {
    label: Label,
    /// The number of the first declaration that some jump here skips.
    skips_from: usize,
}

/// The label and the statements of a line that is an exit subblock.
fn exit_subblock(line: &Item) -> Option<(&[Item], &[Item])> {
    let [head, block] = line.items() else { return None };
    let (exit, label) = head.items().split_last()?;
    (exit.is("exit") && !label.is_empty() && block.bracket() == Some(Bracket::Paragraph))
        .then(|| (label, block.items()))
}

impl Elaborator<'_> {
    pub(super) fn block_statement(
        &mut self,
        head: &Item,
        lines: &[Item],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let (variables, control) = match assignment(head) {
            Some((left, "=", control)) if control.is_none_or(is_control) => (listed(left), control),
            Some(_) => reject!(Statement, head.span, "a block follows `=`, `do` or the control of a loop"),
            None if is_control(head) => (&[][..], Some(head)),
            None if head.items().last().is_some_and(|last| last.is("exit"))
                && self.leading_type(head.items())?.is_none() =>
            {
                reject!(
                    ExitOrder,
                    head.span,
                    "an exit subblock comes after all other statements of a block assignment"
                );
            }
            None => (listed(head), None),
        };
        let control = control.map(|control| self.control(control)).transpose()?.unwrap_or_default();
        let written = variables.iter().map(|item| self.written(item)).collect::<Eval<Vec<Written>>>()?;
        self.block_assignment(&written, &control, lines, span, out)
    }

    fn block_assignment(
        &mut self,
        written: &[Written<'_>],
        control: &Control<'_>,
        lines: &[Item],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let mut own = Vec::new();
        for it in written {
            own.extend(self.block_variable(it, out)?);
        }
        let early = self.runs_early(written, control, lines);
        let counts = if early { Vec::new() } else { self.counts(control, out)? };
        self.scope.enter(if control.repeats { FrameKind::Loop } else { FrameKind::Block });
        for fresh in &own {
            self.settle(fresh, State::Init { allocated: fresh.allocated })?;
        }
        let mut constants = Vec::new();
        for it in written {
            let Form::Declaration(Type::Const, name) = &it.form else { continue };
            let variable = self.unfinished(name);
            self.scope.check_fresh(Space::Value, &name.text, name.span)?;
            self.scope.bind(
                Space::Value,
                name.text.clone(),
                name.span,
                Meaning::Unfinished(variable.clone()),
            );
            self.declared.constants = true;
            constants.push(variable);
        }
        let frame = self.scope.innermost();
        frame.variables.clear();
        (frame.early, frame.uncertain) = (early, control.repeats && !early);
        if early && control.repeats {
            self.unroll(written, control, lines, span, out)?;
        } else {
            self.iterate(written, (control, counts), lines, span, out)?;
        }
        for variable in constants {
            self.check_declarable(&variable.name)?;
            self.bind_constant(&variable.name, self.finished(&variable));
        }
        self.settle_all(&own.iter().collect::<Vec<&Fresh>>())
    }

    /// The statements of the innermost block, which run once or are repeated at run time. Ends that block.
    fn iterate(
        &mut self,
        written: &[Written<'_>],
        (control, counts): (&Control<'_>, Vec<Option<Expr>>),
        lines: &[Item],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let after = self.label();
        let mut iteration = self.tests(control, counts, after, out)?;
        written.iter().try_for_each(|it| self.next_variable(it, &mut iteration))?;
        let targets = self.targets(control, after)?;
        iteration.extend(self.block(targets, lines, span)?);
        let carrying = self.close(hidden(span));
        out.extend(carrying.on_entry);
        if control.repeats {
            let body = carrying.each_iteration.into_iter().chain(iteration).collect();
            out.push(Stmt { span, kind: StmtKind::Loop { end: after, body } });
        } else {
            out.extend(iteration);
        }
        Ok(())
    }

    pub(super) fn targets(&mut self, control: &Control<'_>, after: Label) -> Eval<Targets> {
        let mut targets = Targets {
            name: None,
            end: self.label(),
            after,
            exits: Vec::new(),
            places: FxHashMap::default(),
            entered: 0,
        };
        if let Some(label) = &control.label {
            self.check_label(label, &targets)?;
            targets.name = Some(label.text.clone());
        }
        Ok(targets)
    }

    /// Declares a variable at the head of a block, unless it is a `next` variable or a constant.
    fn block_variable(&mut self, written: &Written<'_>, out: &mut Vec<Stmt>) -> Eval<Option<Fresh>> {
        let (ty, name) = match &written.form {
            Form::Declaration(Type::Const, _) if written.allocation.is_none() => return Ok(None),
            Form::Declaration(ty, name) => (ty, name),
            Form::Next(_) => return Ok(None),
            Form::Reference(item) => {
                reject!(Statement, item.span, "a block assignment sets only variables that it declares")
            }
        };
        let mut fresh = self.declare(ty, name)?;
        let single =
            ty.pointer().is_some_and(|pointer| matches!(pointer.kind, PointerKind::Ap | PointerKind::Dp));
        let implied = || {
            single && name.ats > 0 && self.readings.consult::<ImpliedAllocate>() == ImpliedAllocate::Blocks
        };
        if written.allocation.is_some() || !fresh.allocated && implied() {
            self.allocate(&mut fresh, written.allocation, out)?;
        } else if !fresh.allocated {
            out.push(Stmt { span: name.span, kind: StmtKind::Clear(fresh.variable) });
        }
        Ok(Some(fresh))
    }

    pub(super) fn next_variable(&mut self, written: &Written<'_>, out: &mut Vec<Stmt>) -> Eval<()> {
        let Form::Next(name) = &written.form else { return Ok(()) };
        if written.allocation.is_none() && self.carry_constant(name)? {
            return Ok(());
        }
        let mut fresh =
            Fresh { name: name.clone(), variable: self.carry(name)?, allocated: false, carried: true };
        if written.allocation.is_some() {
            self.allocate(&mut fresh, written.allocation, out)?;
            self.mark_next(name, true)?;
        }
        Ok(())
    }

    /// The blocks that a jump from here can name, innermost first.
    fn enclosing(&self) -> impl Iterator<Item = (usize, FrameKind, &Targets)> {
        let visible = self
            .scope
            .frames
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, frame)| self.scope.context.sees(frame.number));
        visible.filter_map(|(index, frame)| Some((index, frame.kind, frame.targets.as_ref()?)))
    }

    pub(super) fn is_label(&self, text: &Rc<str>) -> bool {
        self.enclosing().any(|(.., targets)| targets.declares(text))
    }

    /// Rejects a label that `own`, or any enclosing block, declares already.
    fn check_label(&self, Name { text, span, .. }: &Name, own: &Targets) -> Eval<()> {
        if own.declares(text) || self.is_label(text) {
            reject!(Hiding, *span, "the label `{text}` is already declared");
        }
        Ok(())
    }

    /// The statements of the innermost block, and its exit subblocks.
    pub(super) fn block(&mut self, mut targets: Targets, lines: &[Item], span: Span) -> Eval<Vec<Stmt>> {
        let mut subblocks: Vec<(&[Item], &[Item])> = lines.iter().rev().map_while(exit_subblock).collect();
        subblocks.reverse();
        let lines = &lines[..lines.len() - subblocks.len()];
        let handler = subblocks.pop_if(|(label, _)| matches!(label, [only] if only.is(EXCEPTION)));
        let (end, mut labels) = (targets.end, Vec::new());
        for (name, _) in &subblocks {
            let name = Name::plain(name, span)?;
            if &*name.text == EXCEPTION {
                reject!(ExitOrder, name.span, "the exception subblock must be the last");
            }
            self.spend(1, name.span)?;
            self.check_label(&name, &targets)?;
            let label = self.label();
            labels.push(label);
            targets.places.insert(name.text, targets.exits.len());
            targets.exits.push(Exit { label, skips_from: usize::MAX });
        }
        // Nothing throws at compile time.
        let handler = handler.filter(|_| !self.compile_time);
        let frame = self.scope.innermost();
        frame.targets = Some(targets);
        frame.uncertain |= handler.is_some();
        let mut block = Block { end, body: self.statements(lines)?, exits: Vec::new(), handler: None };
        let declared = self.scope.count;
        for (label, (_, lines)) in labels.into_iter().zip(subblocks) {
            let certain = self.arrives_at(label);
            block.exits.push((label, self.subblock(lines, declared, certain)?));
        }
        block.handler = handler.map(|(_, lines)| self.subblock(lines, declared, false)).transpose()?;
        self.arrives_at(end);
        // An exception subblock sees zero in each variable whose declaration has not run.
        let unset = self.scope.innermost().variables.iter().filter(|_| block.handler.is_some());
        let mut out: Vec<Stmt> =
            unset.map(|&variable| Stmt { span: hidden(span), kind: StmtKind::Clear(variable) }).collect();
        out.push(Stmt { span, kind: StmtKind::Block(block) });
        Ok(out)
    }

    /// The next exit subblock of the innermost block, whose own declarations are numbered below `declared`.
    fn subblock(&mut self, lines: &[Item], declared: usize, certain: bool) -> Eval<Vec<Stmt>> {
        let skips_from = self.scope.innermost().targets.as_mut().and_then(|targets| {
            targets.entered += 1;
            Some(targets.exits.get(targets.entered - 1)?.skips_from)
        });
        if self.scope.innermost().early && skips_from == Some(usize::MAX) {
            return Ok(Vec::new());
        }
        self.scope.skipped.push(skips_from.unwrap_or(declared)..declared);
        let body = self.plain_block(lines, !certain)?;
        self.scope.skipped.pop();
        Ok(body)
    }

    pub(super) fn go_to(&mut self, name: &Name) -> Eval<StmtKind> {
        let place = |targets: &Targets| targets.places.get(&name.text).copied();
        let named =
            |kind: FrameKind, it: &Targets| kind == FrameKind::Block && it.name.as_ref() == Some(&name.text);
        let found =
            self.enclosing().find(|(_, kind, targets)| named(*kind, targets) || place(targets).is_some());
        let (index, count) = (found.map(|(index, ..)| index), self.scope.count);
        let label = match index
            .and_then(|index| self.scope.frames[index].targets.as_mut())
            .map(|targets| (place(targets), targets))
        {
            Some((None, targets)) => targets.end,
            Some((Some(at), targets)) if at >= targets.entered => {
                let from =
                    targets.entered.checked_sub(1).map_or(count, |current| targets.exits[current].skips_from);
                let exit = &mut targets.exits[at];
                exit.skips_from = exit.skips_from.min(from);
                exit.label
            }
            _ => reject!(Jump, name.span, "`{name}` is neither an enclosing block nor a later exit subblock"),
        };
        Ok(self.jump(index.unwrap_or_default(), label))
    }

    /// `break` or `continue`.
    pub(super) fn leave_iteration(&mut self, breaks: bool, label: &[Item], span: Span) -> Eval<StmtKind> {
        let name = if label.is_empty() { None } else { Some(self.label_name(label, span)?.text) };
        let mut loops =
            self.enclosing().filter(|(_, kind, _)| matches!(kind, FrameKind::Loop | FrameKind::Iteration));
        let Some((index, kind, targets)) = loops.find(|(.., targets)| name.is_none() || targets.name == name)
        else {
            reject!(Jump, span, "this is not inside such a loop");
        };
        let label = if breaks { targets.after } else { targets.end };
        drop(loops);
        // The block of an iteration lies just inside that of its loop.
        Ok(self.jump(index - usize::from(breaks && kind == FrameKind::Iteration), label))
    }
}
