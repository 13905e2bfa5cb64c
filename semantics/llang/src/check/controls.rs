//! The controls of loops, and their tests at run time (7.5).

use bigstep_kernel::Eval;

use super::builtins::hidden;
use super::names::Name;
use super::{Elaborator, constant, operator, set};
use crate::Rule;
use crate::operators::{Op, Relation};
use crate::readings::{LoopCount, LoopForms};
use crate::syntax::Item;
use crate::tree::{Expr, Label, Stmt, StmtKind};
use crate::types::{Scalar, Type};

/// What comes between the `=` and the colon.
#[derive(Default)]
pub(super) struct Control<'i> {
    pub(super) repeats: bool,
    pub(super) label: Option<Name>,
    pub(super) tests: Vec<Test<'i>>,
}

pub(super) enum Test<'i> {
    Times(&'i Item),
    While(&'i Item),
    Until(&'i Item),
}

impl<'i> Test<'i> {
    pub(super) fn item(&self) -> &'i Item {
        let (Test::Times(item) | Test::While(item) | Test::Until(item)) = self;
        item
    }
}

pub(super) fn is_control(item: &Item) -> bool {
    let first = item.items().first().and_then(Item::text);
    matches!(first, Some("do" | "repeat" | "loop" | "while" | "until" | "exactly" | "at most"))
}

impl Elaborator<'_> {
    pub(super) fn control<'i>(&self, control: &'i Item) -> Eval<Control<'i>> {
        let (mut items, span) = (control.items(), control.span);
        let first = items[0].text().unwrap_or_default();
        let (mut label, mut tests) = (None, Vec::new());
        match items {
            [_, count, times]
                if matches!(first, "do" | "repeat") && count.map().is_some() && times.is("times") =>
            {
                (tests, items) = (vec![Test::Times(count)], &[]);
            }
            _ if !matches!(first, "do" | "repeat" | "loop") => {}
            [_, name, rest @ ..] if name.map().is_some() => {
                (label, items) = (Some(Name::plain(name.items(), span)?), rest)
            }
            _ => items = &items[1..],
        }
        while let Some(word) = items.first() {
            let (test, rest) = match (word.text(), &items[1..]) {
                (Some("while"), [it, rest @ ..]) if it.map().is_some() => (Test::While(it), rest),
                (Some("until"), [it, rest @ ..]) if it.map().is_some() => (Test::Until(it), rest),
                (Some("exactly" | "at most"), [it, times, rest @ ..])
                    if it.map().is_some() && times.is("times") =>
                {
                    (Test::Times(it), rest)
                }
                _ => reject!(
                    IterationControl,
                    word.span,
                    "a condition, or a count and `times`, is expected here"
                ),
            };
            tests.push(test);
            items = rest;
        }
        let repeats = first != "do" || !tests.is_empty();
        if !matches!(first, "do" | "repeat") {
            self.require(
                LoopForms::Both,
                Rule::IterationControl,
                span,
                &format!("no loop starts with `{first}`"),
            )?;
        }
        Ok(Control { repeats, label, tests })
    }

    /// For each test, its count if that is evaluated once, before the loop.
    pub(super) fn counts(&mut self, control: &Control<'_>, out: &mut Vec<Stmt>) -> Eval<Vec<Option<Expr>>> {
        let count = |test: &Test<'_>| {
            let Test::Times(count) = test else { return Ok(None) };
            let node = self.analyse(count)?;
            if node.constant().is_none() && self.readings.consult::<LoopCount>() == LoopCount::Each {
                return Ok(None);
            }
            let value = self.emit_int(&node)?;
            Ok(Some(self.pin(value, out)))
        };
        control.tests.iter().map(count).collect()
    }

    /// The statements that begin an iteration, and jump to `after` if there is to be none.
    pub(super) fn tests(
        &mut self,
        control: &Control<'_>,
        counts: Vec<Option<Expr>>,
        after: Label,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Stmt>> {
        let mut statements = Vec::new();
        for (test, count) in control.tests.iter().zip(counts) {
            let (item, before) = (test.item(), self.prelude.len());
            let span = hidden(item.span);
            let leave = vec![Stmt { span, kind: StmtKind::Goto(after) }];
            let kind = if let Test::Times(_) = test {
                let count =
                    count.map_or_else(|| self.analyse(item).and_then(|node| self.emit_int(&node)), Ok)?;
                let done = self.keep("iterations", constant(Scalar::INT64, 0, span), out);
                let enough = operator(
                    Op::Compare(Relation::Ge),
                    Scalar::Bool,
                    vec![self.read(done, span), count],
                    span,
                );
                let more = operator(
                    Op::Add,
                    Scalar::INT64,
                    vec![self.read(done, span), constant(Scalar::INT64, 1, span)],
                    span,
                );
                StmtKind::If(vec![(enough, leave)], vec![set(done, more)])
            } else {
                let condition = self.analyse(item).and_then(|node| self.emit(&node, &Type::BOOL))?;
                match test {
                    Test::While(_) => StmtKind::If(vec![(condition, Vec::new())], leave),
                    _ => StmtKind::If(vec![(condition, leave)], Vec::new()),
                }
            };
            // What `com name of` evaluates for a test reads the variables of the iteration.
            statements.extend(self.prelude.drain(before..));
            statements.push(Stmt { span, kind });
        }
        Ok(statements)
    }
}
