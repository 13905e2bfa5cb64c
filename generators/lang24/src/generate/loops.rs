//! Loops. Each has a counter that nothing else may change, so it ends.

use bigstep_gen::{Comparison, Context, Course, Int, IntOp, Range, Slot, State};
use bigstep_lang24::syntax::{BinaryOp, Expr, Stmt};

use super::Builder;
use super::known::{Known, Num, Targets, Valued};
use super::objects::ObjectId;
use super::places::{Place, indices};
use super::tree::{assign, repeat};
use super::types::Ty;
use super::values::Order;
use crate::dialect::INT;
use crate::features::Feature;

impl Builder {
    /// Makes code that runs up to `trips` times, in which some of the variables vary.
    pub(super) fn repeatedly<T>(
        &mut self,
        trips: u64,
        varies: impl Fn(Slot) -> Option<bool>,
        build: impl FnOnce(&mut Builder) -> Option<T>,
    ) -> Option<(T, State<Known>)> {
        let (dice, share) = (&mut self.dice, self.swarm.bias(Feature::While as usize).clamp(2, 8) * 11);
        let region = self.facts.enter_loop(|slot| varies(slot).unwrap_or_else(|| dice.chance(share)));
        let (repeats, recursion) = (self.progress.budget.enter_loop(trips), self.progress.recursion.take());
        let built = self.arm(None, build);
        self.progress.budget.leave_loop(repeats);
        self.progress.recursion = recursion;
        let head = self.facts.leave_loop(region);
        Some((built?, head))
    }

    pub(super) fn counted_loop(&mut self) -> Option<Vec<Stmt>> {
        // Optimisers unroll short loops, and transform only long ones.
        let (length, most) = self.dice.one_of([(10, 4), (10, 4), (6, 9), (3, 40), (1, 70)]);
        let most = self.progress.budget.affordable(2 * length).min(most);
        let trips = if self.dice.chance(4) { 0 } else { self.dice.between(1..=most as usize) as u64 };
        (most > 0).then_some(())?;
        let step = self.dice.stride();
        let bound = self.dice.chance(30).then(|| self.exact_variable()).flatten();
        let course = match &bound {
            Some((bound, _)) => Course::exact(bound.fact.min() - step * Int::from(trips), step, trips),
            None => self.dice.course(self.mix.constants, step, trips)?,
        };
        let may_stop = self.tries(Feature::And, 15);
        self.count(course, bound, may_stop, &[], |builder, counter| {
            let derived = builder.dice.chance(30).then(|| builder.attempt(counter, Builder::induction));
            let mut body = derived.flatten().unwrap_or_default();
            body.extend(builder.nested(length as usize)?);
            Some(body)
        })
    }

    /// Prints a function of the counter, which an optimiser may make an induction variable of its own.
    fn induction(&mut self, mut value: Num) -> Option<Vec<Stmt>> {
        for _ in 0..self.dice.between(1..=2) {
            let (op, operand) = (self.some_operator()?, self.constant_in(INT.values)?);
            value = self.combine(op, value, operand)?;
        }
        self.report(&Ty::Int, value.into())
    }

    /// A variable whose value the generator knows, though the compiler may not.
    fn exact_variable(&mut self) -> Option<(Num, Slot)> {
        let variable = self.some_variable(|builder, variable| {
            variable.ty == Ty::Int && builder.range_of(variable).is_some_and(|range| range.exact().is_some())
        })?;
        let slot = self.object(variable.objects.only()?).slot?;
        Some((self.read(Place::from(&variable))?.number()?, slot))
    }

    /// A loop whose counter runs its course, or stops early if `may_stop`. `bound` is a variable that holds
    /// the value after the last. The body may write the slots in `written`, among others.
    fn count(
        &mut self,
        course: Course,
        bound: Option<(Num, Slot)>,
        may_stop: bool,
        written: &[Slot],
        body: impl FnOnce(&mut Builder, Num) -> Option<Vec<Stmt>>,
    ) -> Option<Vec<Stmt>> {
        let trips = course.trips();
        let all = Some(course.start.join(course.after())).filter(|all| all.within(INT.values))?;
        let counter = Place::from(&self.temporary(&Ty::Int, Known::Number(all))?);
        let slot = self.object(counter.objects.only()?).slot?;
        let first = self.start(course.start.min())?;
        let start = self.assign(counter.clone(), first.into());
        self.unchecked.remove(&counter.objects.only()?);
        let fixed = bound.as_ref().map(|(_, slot)| *slot);
        let varies = |other: Slot| match other {
            _ if other == slot || Some(other) == fixed => Some(false),
            _ => written.contains(&other).then_some(true),
        };
        let mut exit = None;
        let ((condition, statements), head) = self.repeatedly(trips, varies, |builder| {
            builder.facts.assume(slot, Known::Number(all));
            let mut condition = builder.unfinished(&counter, course, bound.map(|(bound, _)| bound))?;
            if may_stop {
                let calls = builder.has(Feature::CallInLoopCondition) && builder.has(Feature::CallInOperand);
                let more = builder.condition(Order { depth: 2, calls })?;
                condition = builder.binary(BinaryOp::And, condition, more.expr);
                exit = Some(builder.facts.state());
            }
            builder.facts.assume(slot, Known::Number(course.inside()));
            let mut statements = body(builder, Valued::new(counter.expr.clone(), course.inside()))?;
            let op = if course.step < 0 { IntOp::Sub } else { IntOp::Add };
            statements.push(assign(
                counter.expr.clone(),
                builder.step(counter.expr.clone(), op, course.step.abs()),
            ));
            (0..2).for_each(|_| builder.progress.budget.statement());
            Some((condition, statements))
        })?;
        if let Some(state) = exit.or((trips == 0).then_some(head)) {
            self.facts.switch(state);
        }
        self.facts.write(slot, Known::Number(if may_stop { all } else { course.after() }));
        // Counters would soon outnumber the variables that hold something of interest.
        if self.dice.chance(70) {
            self.retire(&counter.objects);
        }
        Some(vec![start, repeat(condition, statements)])
    }

    /// A counter's first value. From the input, it hides the number of trips from the compiler.
    fn start(&mut self, first: Int) -> Option<Num> {
        let hidden = self.tries(Feature::Getint, 30);
        let read = hidden.then(|| self.attempt(Range::exactly(first), Builder::read_int));
        read.flatten().or_else(|| self.constant(first))
    }

    /// The condition that a counter has not yet run its course.
    fn unfinished(&mut self, counter: &Place, course: Course, bound: Option<Num>) -> Option<Expr> {
        let (strict, loose) =
            if course.step > 0 { (Comparison::Lt, Comparison::Le) } else { (Comparison::Gt, Comparison::Ge) };
        let swapped = self.dice.chance(15);
        let turn = |how: Comparison| if swapped { how.swapped() } else { how };
        let suits =
            |how| [strict, Comparison::Ne].contains(&turn(how)) || turn(how) == loose && bound.is_none();
        let how = self.some_comparison(suits)?;
        let limit = course.after().min() - if turn(how) == loose { course.step.signum() } else { Int::ZERO };
        let limit = bound.or_else(|| self.constant(limit))?.expr;
        let (left, right) =
            if swapped { (limit, counter.expr.clone()) } else { (counter.expr.clone(), limit) };
        self.comparison(&Ty::Int, how, left, right)
    }

    /// A loop over the elements of an array of scalars, forwards or backwards.
    pub(super) fn sweep(
        &mut self,
        array: ObjectId,
        writes: bool,
        body: impl FnOnce(&mut Builder, Place) -> Option<Vec<Stmt>>,
    ) -> Option<Vec<Stmt>> {
        let place = self.place_of(array)?;
        let Ty::Array(length, element) = &place.ty else { return None };
        (!element.sort().is_aggregate()).then_some(())?;
        let (indices, slots) = (indices(*length), self.slots(&self.elements(array)?));
        let backwards = self.tries(Feature::NegativeConstant, 20);
        let (first, step) = if backwards { (indices.max(), -Int::ONE) } else { (indices.min(), Int::ONE) };
        let course = Course::exact(first, step, slots.len() as u64);
        self.count(course, None, false, if writes { &slots } else { &[] }, |builder, counter| {
            let element = builder.element(place.clone(), counter)?;
            body(builder, element)
        })
    }

    fn elements(&self, array: ObjectId) -> Option<Targets> {
        Targets::default().with(self.object(array).parts.iter().copied())
    }

    /// Sets all the elements of an array in a loop.
    pub(super) fn fill(&mut self, array: ObjectId) -> Option<Vec<Stmt>> {
        let mut stored = None;
        let statements = self.sweep(array, true, |builder, element| {
            let wanted = builder.storable(&element.objects)?;
            let value = builder.value(&element.ty, wanted, Order { depth: 2, calls: false })?;
            stored = Some(value.fact);
            Some(vec![builder.assign(element, value)])
        })?;
        for slot in self.slots(&self.elements(array)?) {
            self.facts.write(slot, stored?);
        }
        Some(statements)
    }
}
