//! Iterative statements, each ended by a counter that nothing else writes.

use bigstep_gamma::readings::{EmptyJump, ForInitializations};
use bigstep_gamma::syntax::{BinaryOp, Block, Expr, For, Initialized, Stmt, StmtKind};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Context, Int, Number, State};

use super::Builder;
use super::definitions::data;
use super::jumps::{Again, Loop};
use super::places::Role;
use super::types::{Type, whole};
use crate::features::Feature;

/// About how many statements one trip runs, with what it prints.
const WORK_PER_TRIP: u64 = 10;

struct Counter {
    /// The definition of the bound, if that is not a constant.
    setup: Block,
    name: String,
    start: Expr,
    guard: Expr,
    update: Stmt,
    /// Holds the counter both before and after an update.
    ty: Type,
    trips: u64,
}

impl Counter {
    fn updated_before(&self, mut body: Block) -> Block {
        body.insert(0, self.update.clone());
        body
    }
}

impl Builder {
    pub(super) fn affordable_trips(&self) -> u64 {
        self.world.budget.affordable(WORK_PER_TRIP)
    }

    /// Code that runs up to `trips` times. The facts that `fill` is given hold at every point of it, so also
    /// wherever a jump leads, and after it.
    pub(super) fn repeatedly<T>(
        &mut self,
        trips: u64,
        fill: impl FnOnce(&mut Builder, &State<Number>) -> Option<T>,
    ) -> Option<T> {
        let (dice, world) = (&mut self.dice, &mut self.world);
        let share = dice.one_of([50, 25, 80]);
        let (region, repeats) =
            (world.facts.enter_loop(|_| dice.chance(share)), world.budget.enter_loop(trips));
        world.recent.clear();
        let filled = fill(self, &self.world.facts.state());
        let world = &mut self.world;
        world.budget.leave_loop(repeats);
        let head = world.facts.leave_loop(region);
        world.facts.switch(head);
        world.recent.clear();
        filled
    }

    /// `name += step` or `name -= step`, in whichever form is allowed.
    pub(super) fn advance(&mut self, name: &str, op: BinaryOp, step: Int) -> Stmt {
        let (counter, step) = (Expr::name(name), self.literal(Scalar::Z4, step));
        match self.swarm.has(Feature::CompoundAssignment) {
            true => StmtKind::Compound(counter, op, step).into(),
            false => StmtKind::Assign(vec![counter.clone()], counter.binary(op, step)).into(),
        }
    }

    fn counter(&mut self) -> Option<Counter> {
        let (scalar, name) = (self.some_fixed(), self.fresh("i"));
        let trips = self.dice.few(2..=self.affordable_trips().clamp(2, 17) as usize) as u64;
        let stride = self.dice.stride();
        let is_down = stride < 0 && self.swarm.allows(Feature::Greater) && self.swarm.has(Feature::Subtract);
        let step = stride.abs().min(whole(scalar).max() / Int::from(trips));
        let course = self.dice.course(self.constants(scalar), if is_down { -step } else { step }, trips)?;
        let (start, end, span) = (course.start.min(), course.after().min(), course.tested());
        let (mut setup, mut bound) = (Block::new(), self.literal(scalar, end));
        let mut test = if is_down { BinaryOp::Greater } else { BinaryOp::Less };
        if self.dice.chance(40) {
            let (value, range) = self.integer_within(scalar, span, 1)?;
            let (limit, definition) =
                self.define(Type::Scalar(scalar, Number::Int(range)), Role::Fixed, value);
            (setup, bound) = (vec![definition], Expr::name(limit));
        } else if self.tries(Feature::Unequal, 25) {
            test = BinaryOp::Unequal;
        }
        let (start, guard) = (self.literal(scalar, start), Expr::name(&name).binary(test, bound));
        let update = self.advance(&name, if is_down { BinaryOp::Subtract } else { BinaryOp::Add }, step);
        Some(Counter {
            setup,
            start: self.typed(scalar, start),
            guard,
            update,
            ty: Type::Scalar(scalar, Number::Int(span)),
            trips,
            name,
        })
    }

    /// The setup, and the counter's definition unless the loop has that itself.
    fn before_loop(&mut self, counter: &Counter, defines: bool) -> Block {
        let definition = defines.then(|| data(self.scope(), &counter.name, counter.start.clone()));
        counter.setup.iter().cloned().chain(definition).collect()
    }

    /// The loop that `build` makes of a body, with a label if anything in the body names it.
    fn iteration(
        &mut self,
        counter: &Counter,
        again: Option<Again>,
        build: impl FnOnce(Block) -> StmtKind,
    ) -> Option<Stmt> {
        let label = self.fresh("L");
        self.world.frame.loops.push(Loop { label, is_named: false, again });
        let body = self.repeatedly(counter.trips, |builder, _| {
            builder.block(|builder| {
                builder.declare(&counter.name, counter.ty.clone(), Role::Fixed);
                builder.some_statements()
            })
        })?;
        let own = self.world.frame.loops.pop()?;
        Some(Stmt { label: own.is_named.then(|| own.label.into()), ..build(body).into() })
    }

    /// The counter moves first, so that `jump ()` cannot skip that.
    pub(super) fn while_statement(&mut self) -> Option<Block> {
        let counter = self.counter()?;
        let mut block = self.before_loop(&counter, true);
        let build = |body: Block| StmtKind::While(counter.guard.clone(), counter.updated_before(body));
        block.push(self.iteration(&counter, Some(Again::default()), build)?);
        Some(block)
    }

    pub(super) fn do_statement(&mut self) -> Option<Block> {
        let counter = self.counter()?;
        let mut block = self.before_loop(&counter, true);
        // A restart skips the guard.
        let provided = self.config.has(EmptyJump::Restart).then(|| counter.guard.clone());
        let again = self.config.settles::<EmptyJump>().then_some(Again { provided, first: None });
        let build = |body: Block| StmtKind::Do(counter.updated_before(body), counter.guard.clone());
        block.push(self.iteration(&counter, again, build)?);
        Some(block)
    }

    pub(super) fn for_statement(&mut self) -> Option<Block> {
        let counter = self.counter()?;
        let (is_bare, keyword) =
            (self.dice.chance(25), !self.config.settles::<ForInitializations>() || !self.dice.chance(25));
        let assigns = !keyword && self.config.has(ForInitializations::Assign);
        let mut block = self.before_loop(&counter, is_bare || assigns);
        // A restart skips the update, and would never end if it initialized the counter again.
        let again = match self.config.has(EmptyJump::Restart) {
            true => is_bare.then(|| Again { provided: None, first: Some(counter.update.clone()) }),
            false => self.config.has(EmptyJump::Continue).then(Again::default),
        };
        let initializations = (!is_bare)
            .then(|| Initialized { name: counter.name.as_str().into(), value: counter.start.clone() });
        let (initializations, guard, update) =
            (initializations.into_iter().collect(), counter.guard.clone(), counter.update.clone());
        block.push(self.iteration(&counter, again, |body| {
            StmtKind::For(Box::new(For { keyword, initializations, guard, update, body }))
        })?);
        Some(block)
    }
}
