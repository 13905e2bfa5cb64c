//! Builds a program one top-level statement at a time.
//!
//! The state of the [`World`] is known exactly between them. A statement is written only if its meaning is
//! defined from that state, so operands need no guards and can sit on the boundaries.

mod assignments;
mod blocks;
mod calls;
mod code;
mod conditions;
mod constants;
mod expressions;
mod functions;
mod library;
mod loops;
mod places;
mod pointers;
mod records;
mod report;
mod scope;

use bigstep_gen::{Config, Context, Dice, FeatureSet, Generated, Row, Swarm, choose};
use bigstep_kernel::Source;
use code::Code;
use scope::Scope;

use crate::census;
use crate::dialect::Dialect;
use crate::features::Feature::{self, *};
use crate::model::World;

/// The statements that one top-level statement may execute. It keeps a program within a campaign's limits.
const FUEL: u32 = 600;

/// How deep blocks nest.
const DEPTH: usize = 4;

struct Builder {
    dice: Dice,
    swarm: Swarm,
    dialect: Dialect,
    avoid: FeatureSet,
    scope: Scope,
    world: World,
    /// Numbers names, cells and labels.
    serial: usize,
    /// The statements left for the present top-level one.
    room: usize,
    /// How many statements the present one comes to, with its inline calls expanded.
    expansion: usize,
    lines: Vec<String>,
    output: String,
}

impl Context for Builder {
    type Feature = Feature;

    fn dice(&mut self) -> &mut Dice {
        &mut self.dice
    }

    fn swarm(&self) -> &Swarm {
        &self.swarm
    }
}

type Statement = Row<Builder, (), Code>;

const STATEMENTS: &[Statement] = &[
    Statement::new(24, &[], |b, ()| b.assignment()),
    Statement::new(6, &[Update], |b, ()| b.update()),
    Statement::new(4, &[Several], |b, ()| b.parallel_assignment()),
    Statement::new(5, &[Several, Carry], |b, ()| b.carrying_assignment()),
    Statement::new(1, &[Const], |b, ()| b.named_constant()),
    Statement::new(6, &[If], |b, ()| b.conditional()).when(Builder::may_nest),
    Statement::new(6, &[Block], |b, ()| b.block()).when(Builder::may_nest),
    Statement::new(6, &[Loop], |b, ()| b.repetition()).when(Builder::may_nest),
    Statement::new(10, &[If], |b, ()| b.jump()),
    Statement::new(3, &[Throw], |b, ()| b.fault()).when(|b, ()| b.scope.is_guarded),
    Statement::new(8, &[], |b, ()| b.any_call_statement()),
    Statement::new(4, &[Pointer], |b, ()| b.allocation()),
    Statement::new(5, &[Pointer], |b, ()| b.derived_pointer()),
    Statement::new(3, &[Record, Block], |b, ()| b.record_variable()),
    Statement::new(2, &[Record], |b, ()| b.record_copy()),
    Statement::new(8, &[], |b, ()| b.store()),
    Statement::new(1, &[Text, Pointer, Vector, Unsigned], |b, ()| b.text()),
    Statement::new(1, &[Text, Pointer, Vector, Rational, Carry, Widening], |b, ()| b.numeral())
        .when(Builder::is_top),
    Statement::new(2, &[Atomic, Pointer], |b, ()| b.atomic()),
    Statement::new(2, &[Flags, Bool], |b, ()| b.flags()).when(|b, ()| b.world.flags.is_some()),
    Statement::new(1, &[TraceMask], |b, ()| b.trace_mask()),
    Statement::new(2, &[Record], |b, ()| b.type_declaration()).when(Builder::is_top),
    Statement::new(3, &[Record, Pointer], |b, ()| b.link()).when(Builder::is_top),
    Statement::new(4, &[Inline], |b, ()| b.inline_function()).when(Builder::is_top),
    Statement::new(1, &[Inline], |b, ()| b.overloads()).when(Builder::is_top),
    Statement::new(3, &[OutOfLine], |b, ()| b.out_of_line_function()).when(Builder::is_top),
    Statement::new(2, &[Record], |b, ()| b.record_function()).when(Builder::is_top),
    Statement::new(1, &[Next], |b, ()| b.updating_function()).when(Builder::is_top),
    Statement::new(1, &[FunctionType, Block], |b, ()| b.function_type()).when(Builder::is_top),
    Statement::new(1, &[Deferred], |b, ()| b.deferred_variable()).when(Builder::is_top),
    Statement::new(4, &[], |b, ()| b.input()).when(Builder::is_top),
    Statement::new(1, &[Foreign, OutOfLine, Deferred], |b, ()| b.foreign()).when(Builder::is_top),
];

/// A program, and the output that it is meant to have.
pub(crate) fn program(mut dice: Dice, config: &Config) -> (Generated, String) {
    let dialect = Dialect(*config);
    let avoid = dialect.lacks();
    let swarm = Swarm::new::<Feature>(&mut dice, avoid);
    // Keeping the flags makes every float operation a different and slower piece of code.
    let world = World::new(dialect, swarm.has(Flags) && dice.chance(30));
    let (scope, lines, output) = (Scope::default(), Vec::new(), String::new());
    let mut builder = Builder {
        dice,
        swarm,
        dialect,
        avoid,
        scope,
        world,
        serial: 0,
        room: 0,
        expansion: 0,
        lines,
        output,
    };
    builder.top_level(config.size);
    let text = builder.lines.iter().flat_map(|line| [line, "\n"]).collect();
    (Generated { text, input: builder.world.input }, builder.output)
}

impl Builder {
    fn top_level(&mut self, size: usize) {
        self.attempt(Builder::open_trace_mask);
        let opening = [Builder::input, Builder::input, Builder::input, Builder::type_declaration];
        let mut written = 0;
        for round in 0..4 * size {
            let room = (size.saturating_sub(written)).min(self.dice.between(4..=16));
            if room == 0 {
                break;
            }
            self.room = room;
            if self.attempt(opening.get(round).copied().unwrap_or(Builder::statement)) {
                written += (room - self.room).max(1);
                self.check_variables();
            }
        }
        self.check_memory();
        self.attempt(|b| Some(b.trace("end".to_owned(), None)));
        self.attempt(Builder::quit);
    }

    /// Writes a top-level statement, unless it is unfit or has an avoided feature. Then it leaves no trace.
    fn attempt(&mut self, build: impl FnOnce(&mut Builder) -> Option<Code>) -> bool {
        let before = (self.scope.clone(), self.world.clone());
        (self.world.fuel, self.expansion) = (FUEL, 0);
        match build(self).filter(|code| self.permits(code) && (code.run)(&mut self.world).is_ok()) {
            Some(code) => self.lines.extend(code.lines),
            None => {
                (self.scope, self.world) = before;
                return false;
            }
        }
        self.output += &std::mem::take(&mut self.world.output);
        true
    }

    /// A row names the features that it is about. This catches those that it uses in passing.
    fn permits(&self, code: &Code) -> bool {
        let features = || census::written(&Source::new("", code.lines.join("\n")), &self.dialect.0.choices);
        self.avoid.is_empty() || features().intersection(self.avoid).is_empty()
    }

    fn statement(&mut self) -> Option<Code> {
        self.room = self.room.saturating_sub(1);
        self.expansion += 1;
        choose(self, STATEMENTS, ())
    }

    fn is_top(&self, (): ()) -> bool {
        self.scope.depth == 0
    }

    fn may_nest(&self, (): ()) -> bool {
        self.scope.depth < DEPTH && self.room > 0
    }
}
