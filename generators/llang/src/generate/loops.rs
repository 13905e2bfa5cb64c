//! Loops, each of which has a count or a counter that ends it (7.5).

use bigstep_gen::{Comparison, Context};
use bigstep_llang::readings::{LoopCount, LoopForms};
use bigstep_llang::types::Scalar;

use super::Builder;
use super::blocks::{copy, if_then};
use super::code::{Code, Expr, Level, values};
use super::conditions::compared;
use super::constants::{plain, whole};
use super::expressions::PLUS;
use super::scope::Role;
use crate::features::Feature::*;
use crate::model::{Cell, Label, Leave, Number};

/// A loop's iteration items.
#[derive(Default)]
struct Control {
    words: Vec<String>,
    counts: Vec<Expr>,
    /// Each condition, and the truth that lets the loop go on.
    tests: Vec<(Expr, bool)>,
}

impl Control {
    fn test(&mut self, condition: Expr, goes_on: bool) {
        let word = if goes_on { "while" } else { "until" };
        self.words.push(format!("{word} {}", condition.under(Level::Selector, None)));
        self.tests.push((condition, goes_on));
    }

    fn repeating(self, body: Code, each_iteration: Vec<(Cell, Option<Cell>)>, end: Label) -> Code {
        let Code { lines, run } = body;
        Code::new(lines, move |world| {
            let most = values(&self.counts, world)?.iter().map(|count| count.int().as_i64()).min();
            for _ in 0..most.unwrap_or(i64::MAX) {
                copy(&each_iteration, world);
                for (condition, goes_on) in &self.tests {
                    if (condition.value)(world)?.is_true() != *goes_on {
                        return Ok(());
                    }
                }
                match run(world) {
                    Err(Leave::Jump(label)) if label == end => break,
                    ended => ended?,
                }
            }
            Ok(())
        })
    }
}

impl Builder {
    pub(super) fn repetition(&mut self) -> Option<Code> {
        let is_led = !self.dialect.has(LoopForms::Both) || self.dice.flip();
        let counts = [Next, Add, Compare].into_iter().all(|it| self.swarm.has(it)) && self.dice.chance(60);
        let (mut control, mut before) = (Control::default(), Vec::new());
        if counts {
            let ty = self.type_that(Scalar::is_integer)?;
            before.push(self.declare(plain(Number::from_int(ty, 0))));
        } else {
            self.count(&mut control);
        }
        let counter = counts.then(|| self.scope.variables.len() - 1);
        let head = self.open(true, counter);
        let (end, again) = (Label(self.number()), Label(self.number()));
        let first = counter.map(|index| self.counting(index, &mut control, end));
        if !control.words.is_empty() && self.dice.chance(20) {
            control.test(self.condition(1), self.dice.flip());
        }

        let label = (is_led && self.tries(Break, 50)).then(|| self.name("l"));
        let text = self.iteration_control(is_led, label.as_deref(), &control);
        let outer = self.scope.jumps.clone();
        self.scope.jumps.retain(|(text, _)| text != "break" && text != "continue");
        let mut jumps = Vec::new();
        for (word, to) in [("break", end), ("continue", again)].into_iter().filter(|_| self.swarm.has(Break))
        {
            jumps.push((word.to_owned(), to));
            jumps.extend(label.iter().map(|label| (format!("{word} {label}"), to)));
        }
        let body = self.subblocks(jumps, again, |b| {
            let step = counter.map(|index| b.step(index));
            Code::all(first.flatten().into_iter().chain(step).chain([b.statements(&head.set)]))
        });
        self.scope.jumps = outer;
        let repeated = control.repeating(body, head.each_iteration.clone(), end);
        before.push(self.close(head, &text, repeated));
        Some(Code::all(before))
    }

    fn iteration_control(&mut self, is_led: bool, label: Option<&str>, control: &Control) -> String {
        let lead = match (is_led, control.words.is_empty()) {
            (true, true) => Some("repeat"),
            (true, false) => Some(self.dice.one_of(["do", "repeat"])),
            (false, is_bare) => is_bare.then_some("loop"),
        };
        let mut items: Vec<&str> = control.words.iter().map(String::as_str).collect();
        if let ([only], true, None) = (&mut items[..], is_led, label) {
            *only = only.strip_prefix("exactly ").unwrap_or(only);
        }
        lead.into_iter().chain(label).chain(items).collect::<Vec<&str>>().join(" ")
    }

    fn count(&mut self, control: &mut Control) {
        let count = match self.dice.below(8) {
            0..=3 => whole(self.dice.between(2..=5) as i64),
            4 => whole(self.dice.one_of([1, 0, -1, 9])),
            _ => self.bounded(8, self.dialect.has(LoopCount::Once)),
        };
        control.words.push(format!("{} {} times", self.dice.one_of(["exactly", "at most"]), count.text));
        control.counts.push(count);
    }

    /// Makes the loop stop at a limit: by an iteration item, or else by the statement that this gives.
    fn counting(&mut self, index: usize, control: &mut Control, end: Label) -> Option<Code> {
        self.scope.variables[index].role = Role::Fixed;
        let counter = self.scope.variables[index].read();
        let limit = plain(Number::from_int(counter.ty, self.dice.between(1..=6) as u8));
        let how = self.dice.one_of([Comparison::Ge, Comparison::Eq, Comparison::Gt]);
        if self.tries(Break, 30) && self.swarm.has(If) {
            let leave = Code::line("break".to_owned(), move |_| Err(Leave::Jump(end)));
            return Some(if_then(compared(&counter, vec![(how, limit)]), leave));
        }
        let goes_on = self.dice.flip();
        control.test(compared(&counter, vec![(if goes_on { how.negated() } else { how }, limit)]), goes_on);
        None
    }

    fn step(&mut self, index: usize) -> Code {
        let (counter, target) = (self.scope.variables[index].read(), self.target_at(index));
        self.assign(target, PLUS.of(&counter, &plain(Number::from_int(counter.ty, 1))))
    }
}
