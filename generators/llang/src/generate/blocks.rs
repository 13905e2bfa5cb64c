//! Conditionals, block assignments, exit subblocks and jumps (7.3, 8).

use bigstep_gen::Context;
use bigstep_llang::readings::NextValue;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Level};
use super::constants::whole;
use super::scope::{Role, Variable};
use crate::features::Feature::*;
use crate::model::{Cell, Datum, Label, Leave, Meaning, Number, World};

/// The variables that a block or loop sets.
pub(super) struct Head {
    /// The declarations that are written out.
    written: Vec<String>,
    /// The indices of the variables that it declares or carries.
    pub(super) set: Vec<usize>,
    /// The scope's variables as they were outside it.
    outside: Vec<Variable>,
    /// Cells to set on entry, from another cell or to zero.
    entry: Vec<(Cell, Option<Cell>)>,
    /// Each carried variable's cell in a loop, and that of its `next`.
    pub(super) each_iteration: Vec<(Cell, Option<Cell>)>,
}

pub(super) fn copy(pairs: &[(Cell, Option<Cell>)], world: &mut World) {
    pairs.iter().for_each(|&(to, from)| world.set(to, from.map_or(Datum::Zero, |from| world.get(from))));
}

/// Runs the first branch whose condition holds.
pub(super) fn branching(mut branches: Vec<(Option<Expr>, Code)>) -> Code {
    let lines = branches.iter_mut().flat_map(|(_, body)| std::mem::take(&mut body.lines)).collect();
    Code::new(lines, move |world| {
        for (condition, body) in &branches {
            if condition.as_ref().map_or(Ok(true), |it| (it.value)(world).map(Number::is_true))? {
                return (body.run)(world);
            }
        }
        Ok(())
    })
}

pub(super) fn if_then(condition: Expr, body: Code) -> Code {
    let head = format!("if {}", condition.under(Level::Selector, None));
    branching(vec![(Some(condition), body.headed(&head))])
}

impl Builder {
    /// A few statements, with assignments among them to the variables at `set`. Then the block's own
    /// variables are printed.
    pub(super) fn statements(&mut self, set: &[usize]) -> Code {
        let mut plan: Vec<Option<usize>> = set.iter().copied().map(Some).collect();
        plan.extend((0..self.dice.between(1..=4)).map(|_| None));
        self.dice.shuffle(&mut plan);
        let mut parts = Vec::new();
        for step in plan {
            parts.extend(match step {
                Some(index) => self.carrying_splice(index).or_else(|| Some(self.assign_any(index))),
                None if self.room > 0 => self.statement(),
                None => None,
            });
        }
        parts.extend(self.show_locals());
        if parts.iter().all(|part| part.weight() == 0) {
            parts.push(self.landmark());
        }
        Code::all(parts)
    }

    pub(super) fn conditional(&mut self) -> Option<Code> {
        let count = if self.swarm.has(Else) { self.dice.between(1..=3) } else { 1 };
        let branch = |index: usize| {
            let condition =
                (index == 0 || index + 1 < count || self.dice.chance(25)).then(|| self.branch_condition());
            let head = match &condition {
                Some(it) => {
                    format!("{}if {}", if index > 0 { "else " } else { "" }, it.under(Level::Selector, None))
                }
                None => "else".to_owned(),
            };
            (condition, self.nested(|b| b.statements(&[])).headed(&head))
        };
        Some(branching((0..count).map(branch).collect()))
    }

    fn branch_condition(&mut self) -> Expr {
        self.tries(Const, 15).then(|| self.settled_condition()).flatten().unwrap_or_else(|| self.condition(2))
    }

    pub(super) fn jump(&mut self) -> Option<Code> {
        let jump = if self.scope.is_guarded && self.tries(Throw, 40) {
            self.throw()
        } else {
            let (text, label) = self.dice.pick(&self.scope.jumps)?.clone();
            Code::line(text, move |_| Err(Leave::Jump(label)))
        };
        let mut guarded = if_then(self.condition(1), jump);
        if self.dice.flip() {
            guarded.lines = vec![format!("{} {}", guarded.lines[0], guarded.lines[1].trim_start())];
        }
        Some(guarded)
    }

    fn throw(&mut self) -> Code {
        let id = match (self.dice.below(6), self.dialect.word().map(Scalar::Uns)) {
            (0, _) => return Code::line("throw".to_owned(), |_| Err(Leave::Throw)),
            (1 | 2, Some(word)) if self.has_type(word) && word == Scalar::UNS64 => self.typed(word, 1),
            _ => whole(self.dice.between(4..=999) as i64),
        };
        Code::line(format!("throw {}", id.text), move |world| {
            Err((id.value)(world).map(|id| world.throw(id.int().as_u64()))?)
        })
    }

    pub(super) fn block(&mut self) -> Option<Code> {
        let (head, end) = (self.open(false, None), Label(self.number()));
        let label = self.tries(Exit, 40).then(|| self.name("b"));
        let control = match &label {
            Some(label) => format!("do {label}"),
            None if head.written.is_empty() || self.dice.flip() => "do".to_owned(),
            None => String::new(),
        };
        let jumps = label.map(|label| (format!("go to {label} exit"), end));
        let body = self.subblocks(jumps.into_iter().collect(), end, |b| b.statements(&head.set));
        Some(self.close(head, &control, body))
    }

    /// Chooses what a block sets. Each `next` starts from the variable's present value, even if an outer
    /// block has assigned it.
    pub(super) fn open(&mut self, is_loop: bool, counter: Option<usize>) -> Head {
        let (outside, keeps_old) = (self.scope.variables.clone(), self.dialect.has(NextValue::Old));
        let mut head = Head { written: vec![], set: vec![], outside, entry: vec![], each_iteration: vec![] };
        let mut carried: Vec<usize> = counter.into_iter().collect();
        for _ in 0..if self.swarm.has(Next) { self.dice.below(4) } else { 0 } {
            let index = self.changeable(|it| keeps_old || !it.is_assigned);
            carried.extend(index.filter(|index| !carried.contains(index)));
        }
        self.scope.variables.iter_mut().for_each(|variable| variable.next = None);
        for index in carried {
            let Variable { name, cell, next: shared, .. } = head.outside[index].clone();
            let (next, own) = (shared.unwrap_or(self.cell()), if is_loop { self.cell() } else { cell });
            head.entry.push((next, Some(cell)));
            head.each_iteration.push((own, Some(next)));
            (self.scope.variables[index].cell, self.scope.variables[index].next) = (own, Some(next));
            if self.dice.chance(30) && (head.written.is_empty() || self.swarm.has(Several)) {
                head.written.push(format!("next {name}"));
            }
            head.set.extend(Some(index).filter(|_| counter != Some(index)));
        }
        while self.dice.chance(if is_loop { 20 } else { 45 })
            && (head.written.is_empty() || self.swarm.has(Several))
            && head.written.len() < 3
        {
            let ty = self.any_type();
            let variable = self.variable(ty, Role::Init);
            head.written.push(self.declaration_of(&variable));
            head.entry.push((variable.cell, None));
            head.set.push(self.scope.variables.len());
            self.scope.variables.push(variable);
        }
        head
    }

    /// Ends a block: its variables become constants, and each `next` takes its name.
    pub(super) fn close(&mut self, head: Head, control: &str, body: Code) -> Code {
        for index in 0..self.scope.variables.len() {
            let inside = self.scope.variables[index].clone();
            let done = Variable {
                role: Role::Derived,
                next: None,
                is_assigned: false,
                is_readable: true,
                is_shown: false,
                ..inside
            };
            self.scope.variables[index] = match (head.outside.get(index), inside.next) {
                (None, _) => done,
                (Some(outside), Some(cell)) if outside.next.is_none() => Variable { cell, ..done },
                (Some(outside), _) => outside.clone(),
            };
            if inside.is_assigned && self.scope.variables[index].next.is_some() {
                self.mark_assigned(index);
            }
        }
        let parts = [head.written.join(", "), control.to_owned()];
        let text = parts.iter().filter(|part| !part.is_empty()).cloned().collect::<Vec<String>>().join(" = ");
        let Code { lines, run } = body.headed(&text);
        Code::new(lines, move |world| {
            copy(&head.entry, world);
            run(world)
        })
    }

    /// A block's statements and its exit subblocks. A jump to `end` finishes them.
    pub(super) fn subblocks(
        &mut self,
        jumps: Vec<(String, Label)>,
        end: Label,
        main: impl FnOnce(&mut Builder) -> Code,
    ) -> Code {
        let count = if self.tries(Exit, 35) { self.dice.between(1..=2) } else { 0 };
        let labels: Vec<(String, Label)> =
            (0..count).map(|_| (self.name("e"), Label(self.number()))).collect();
        let catches = self.tries(Throw, 35) && self.swarm.allows(Exit);
        let enter = |b: &mut Builder, first: usize, is_guarded: bool| {
            let later = labels[first..].iter().map(|(name, label)| (format!("go to {name} exit"), *label));
            b.scope.jumps.extend(jumps.iter().cloned().chain(later));
            b.scope.is_guarded |= is_guarded;
        };
        let (body, locals) = self.nested(|b| {
            enter(b, 0, catches);
            let body = main(b);
            let is_own = |it: &&Variable| it.depth == b.scope.depth && it.role == Role::Plain;
            (body, b.scope.variables.iter().filter(is_own).cloned().collect::<Vec<Variable>>())
        });
        let mut lines = body.lines;
        let mut exits = Vec::new();
        for (index, (name, label)) in labels.iter().enumerate() {
            let exit = self.nested(|b| {
                enter(b, index + 1, catches);
                b.statements(&[]).headed(&format!("{name} exit"))
            });
            lines.extend(exit.lines);
            exits.push((Leave::Jump(*label), exit.run));
        }
        if catches {
            let handler = self.nested(|b| {
                enter(b, count, false);
                b.handler(&locals)
            });
            lines.extend(handler.lines);
            exits.push((Leave::Throw, handler.run));
        }
        dispatching(lines, locals.iter().map(|it| (it.cell, None)).collect(), body.run, exits, end)
    }

    /// It sees the block's variables, which are zero if their declarations were not reached.
    fn handler(&mut self, locals: &[Variable]) -> Code {
        let seen = locals.iter().map(|it| Variable { role: Role::Fixed, is_shown: false, ..it.clone() });
        self.scope.variables.extend(seen);
        let id = Expr::new("std exception register.ID".to_owned(), Scalar::UNS64, |world| {
            Ok(Number::from_int(Scalar::UNS64, world.exception))
        });
        let report = self.dialect.word().map(|_| self.show("caught".to_owned(), &id));
        Code::all(report.into_iter().chain([self.statements(&[])])).headed("*EXCEPTION* exit")
    }
}

/// Runs a body, then each subblock in turn if what ran last left for it.
fn dispatching(
    lines: Vec<String>,
    cleared: Vec<(Cell, Option<Cell>)>,
    body: Meaning,
    exits: Vec<(Leave, Meaning)>,
    end: Label,
) -> Code {
    Code::new(lines, move |world| {
        copy(&cleared, world);
        let mut ended = body(world);
        for (way, exit) in &exits {
            if ended == Err(*way) {
                ended = exit(world);
            }
        }
        if ended == Err(Leave::Jump(end)) { Ok(()) } else { ended }
    })
}
