//! Loops. Each has a counter that nothing else changes, and a bound that is at most a few steps away.

use bigstep_gen::{Comparison, Context, Course, FloatRange, Int, Number, Range, Region, Slot};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::HiddenCounter;
use bigstep_tiny::syntax::{Arithmetic, BinaryOp, Logic, Scalar};

use super::Builder;
use super::code::Code;
use super::integers::{INTS, IntCode};
use super::types::Type;
use crate::features::{Feature, those};

/// The work that one trip is expected to take.
const TRIP_WORK: u64 = 6;

/// A loop whose first line has been worked out.
struct Loop {
    counter: usize,
    region: Region<Number>,
    trips: u64,
    begins: Option<bool>,
    inside: Number,
    after: Number,
    /// An assignment to the counter that ends the body.
    step: Option<String>,
}

impl Builder {
    fn trips(&mut self) -> Option<u64> {
        let wanted = self.dice.one_of([3, 2, 4, 5, 1, 8, 9, 17, 33]);
        Some(wanted.min(self.budget.affordable(TRIP_WORK))).filter(|&trips| trips > 0)
    }

    /// Where a counter can start and still go `distance` without overflowing.
    fn start(&mut self, distance: Int) -> Option<IntCode> {
        let room =
            Range::new(INTS.min() + 1 - distance.min(Int::ZERO), INTS.max() - 1 - distance.max(Int::ZERO));
        match self.dice.below(4) {
            0 | 1 => self.int_constant(Range::new(0, 2)),
            2 => self.int_constant(room),
            _ => self.int_within(Range::new(-2, 2), 1),
        }
    }

    /// Enters a loop in which about half of the variables vary, but not those in `fixed`.
    fn enter_loop(&mut self, fixed: &[usize]) -> Region<Number> {
        let candidates = self.variables.iter().enumerate().filter(|(index, _)| !fixed.contains(index));
        let varying = candidates.filter(|_| self.dice.flip()).flat_map(|(_, variable)| &variable.cells);
        let varying: Vec<Slot> = varying.map(|(slot, _)| *slot).collect();
        self.facts.enter_loop(|slot| varying.binary_search(&slot).is_ok())
    }

    /// Enters a loop with a bound that is within `want` at every test, and does not mention the counter.
    fn enter_bounded(
        &mut self,
        counter: usize,
        want: Range,
        moves: bool,
    ) -> Option<(Region<Number>, IntCode)> {
        let before = self.facts.state();
        self.facts.forget(self.variables[counter].cells[0].0);
        let early = moves.then(|| self.enter_loop(&[counter]));
        self.mentioned = vec![counter];
        let bound = if self.dice.flip() { self.int_within(want, 1) } else { None };
        let farthest = Range::exactly(self.dice.one_of([want.max(), want.min()]));
        let bound = bound.or_else(|| self.int_constant(if moves { want } else { farthest }));
        let region = early.unwrap_or_else(|| self.enter_loop(&self.mentioned.clone()));
        match bound {
            Some(bound) => Some((region, bound)),
            None => {
                self.facts.leave_loop(region);
                self.facts.switch(before);
                None
            }
        }
    }

    /// The values that the last value of a counter may have: mostly ahead of its start, sometimes just behind.
    fn reach(&mut self, start: Range, step: Int, trips: u64) -> Range {
        let from = if step < 0 { start.max() } else { start.min() };
        let nearest = if self.dice.chance(15) { -step.signum() } else { step * Int::from(trips / 2) };
        Range::new(from + nearest, from + step * Int::from(trips - 1))
    }

    fn step_statement(&mut self, counter: usize, step: Int) -> Option<String> {
        let name = Code::primary(&self.variables[counter].name, Scalar::Int);
        let (op, size) =
            (if step < 0 { Arithmetic::Subtract } else { Arithmetic::Add }, self.int_literal(step.abs())?);
        Some(format!("{name} := {};", self.arithmetic(op, name.clone(), size)?))
    }

    pub(super) fn for_loop(&mut self) -> Option<()> {
        let (trips, skips) = (self.trips()?, self.tries(Feature::CounterAssignment, 10));
        let stride = Int::from(if skips { self.dice.one_of([2, 3]) } else { 1 });
        let (counter, _) = self.counter(40)?;
        let step = if skips { Some(self.step_statement(counter, stride - 1)?) } else { None };
        let (from, start) = self.start(stride * Int::from(trips))?;
        let (want, moves) = (self.reach(start, stride, trips), self.tries(Feature::MovingBound, 20));
        let (region, (to, last)) = self.enter_bounded(counter, want, moves)?;
        let course = Course { start, last, step: stride };
        self.line(&format!("for {} := {from} to {to} do", self.variables[counter].name));
        let (inside, after) = (Number::Int(course.inside()), Number::Int(course.after()));
        self.loop_body(Loop { counter, region, trips, begins: course.begins(), inside, after, step });
        Some(())
    }

    pub(super) fn while_loop(&mut self) -> Option<()> {
        let (trips, stride) = (self.trips()?, self.dice.stride());
        let strict = self.dice.flip();
        let comparison = if strict { Comparison::Lt } else { Comparison::Le };
        let comparison = if stride < 0 { comparison.swapped() } else { comparison };
        let (counter, slot) = self.counter(40)?;
        let name = Code::primary(&self.variables[counter].name, Scalar::Int);
        let step = Some(self.step_statement(counter, stride)?);
        let (from, start) = self.start(stride * Int::from(trips))?;
        let beyond = if strict { stride.signum() } else { Int::ZERO };
        let shifted = |range: Range, by: Int| Range::new(range.min() + by, range.max() + by);
        let (want, moves) = (shifted(self.reach(start, stride, trips), beyond), self.dice.chance(25));

        let before = self.facts.state();
        let (region, (bound, limit)) = self.enter_bounded(counter, want, moves)?;
        let course = Course { start, last: shifted(limit, -beyond), step: stride };
        let lands = strict
            && course.after().exact().is_some()
            && course.after() == limit
            && self.tries(Feature::NotEqual, 50);
        let Some(test) = self.compared(name.clone(), if lands { Comparison::Ne } else { comparison }, bound)
        else {
            self.facts.leave_loop(region);
            self.facts.switch(before);
            return None;
        };
        self.facts.assume(slot, Number::Int(course.tested()));
        let (test, begins, after) = match self.with_early_exit(test.clone()) {
            Some(test) => (test, course.begins().filter(|&begins| !begins), course.tested()),
            None => (test, course.begins(), course.after()),
        };
        self.line(&format!("{name} := {from};"));
        self.line(&format!("while {test} do"));
        let (inside, after) = (Number::Int(course.inside()), Number::Int(after));
        self.loop_body(Loop { counter, region, trips, begins, inside, after, step });
        Some(())
    }

    fn with_early_exit(&mut self, test: Code) -> Option<Code> {
        let (more, _) = self
            .tries(Feature::And, 30)
            .then(|| self.condition(1))?
            .filter(|(_, truth)| truth.contains(1))?;
        let (left, right) = if self.dice.flip() { (more, test) } else { (test, more) };
        self.binary(BinaryOp::Logic(Logic::And), left, right)
    }

    /// `for` with a float bound, and a float or int counter. Quarters keep every step exact.
    pub(super) fn float_loop(&mut self) -> Option<()> {
        let (trips, counts_ints) = (self.trips()?, self.tries(Feature::Coercion, 30));
        let first = self.dice.below(12) as f64 / if counts_ints { 1.0 } else { 4.0 };
        let last = first + (trips - 1) as f64;
        let slack = self.dice.one_of([0.0, 0.5, 0.75]);
        let to = self.float_literal(last + slack)?;
        let between = |low: f64, high: f64| match counts_ints {
            true => Some(Number::Int(Range::new(low as i32, high as i32))),
            false => FloatRange::new(Ty::F32, low, high).map(Number::Float),
        };
        let (inside, after) = (between(first, last)?, between(last + 1.0, last + 1.0)?);
        let (from, counter) = if counts_ints {
            (self.int_literal(Int::from(first as i32))?, self.counter(40)?.0)
        } else {
            (
                self.float_literal(first)?,
                self.declare(Type::scalar(Scalar::Float, between(-1e3, 1e3)?), None)?,
            )
        };
        let region = self.enter_loop(&[counter]);
        self.line(&format!("for {} := {from} to {to} do", self.variables[counter].name));
        self.loop_body(Loop { counter, region, trips, begins: Some(true), inside, after, step: None });
        Some(())
    }

    fn loop_body(&mut self, Loop { counter, region, trips, begins, inside, after, step }: Loop) {
        let slot = self.variables[counter].cells[0].0;
        let pinned = step.is_some() || !self.config.has(HiddenCounter::Outer);
        self.variables[counter].is_pinned = pinned;
        self.facts.assume(slot, inside);
        if begins == Some(false) {
            self.facts.stop();
        }
        let (repeats, runs_once) =
            (self.budget.enter_loop(trips), std::mem::replace(&mut self.runs_once, false));
        self.body(|b| {
            b.some_statements();
            step.iter().for_each(|step| b.line(step));
        });
        self.budget.leave_loop(repeats);
        self.runs_once = runs_once;
        let at_start = self.facts.leave_loop(region);
        if begins != Some(true) {
            self.facts.join(at_start);
        }
        self.facts.assume(slot, after);
        self.variables[counter].is_pinned = false;
        self.close();
    }

    /// Writes a loop over `indices` whose body changes nothing that it reads. `fill` gets the counter's name.
    pub(super) fn sweep(&mut self, indices: Range, fill: impl FnOnce(&mut Builder, &str)) -> Option<()> {
        self.admit(those([(Feature::For, true)]))?;
        let (from, to) = (self.int_literal(indices.min())?, self.int_literal(indices.max())?);
        let (counter, slot) = self.counter(0)?;
        let name = self.variables[counter].name.clone();
        self.line(&format!("for {name} := {from} to {to} do"));
        self.facts.write(slot, Number::Int(indices));
        self.body(|b| fill(b, &name));
        self.facts.write(slot, Number::Int(Range::exactly(indices.max() + 1)));
        self.close();
        Some(())
    }
}
