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
mod contests;
mod conversions;
mod expansions;
mod expressions;
mod functions;
mod inclusions;
mod known;
mod known_library;
mod known_statements;
mod library;
mod lifetimes;
mod loops;
mod macros;
mod maps;
mod modules;
mod places;
mod pointer_types;
mod pointers;
mod records;
mod references;
mod report;
mod scope;
mod templates;
mod twofold;
mod wildcards;
mod worksheets;

use bigstep_gen::{
    CHAPTER, Config, Context, Dice, FeatureSet, Generated, Row, Swarm, Technique, Twin, choose,
};
use bigstep_kernel::Source;
use bigstep_llang::types::Scalar;
use code::Code;
use modules::Files;
use scope::Scope;
use twofold::Side;

use crate::census;
use crate::dialect::Dialect;
use crate::features::Feature::{self, *};
use crate::model::World;

/// The statements that one top-level statement may execute. It keeps a program within a campaign's limits.
const FUEL: u32 = 600;

/// The weight that a program may have for each unit of its size. Counting statements instead lets checks and
/// inline calls make some programs ten times as slow to compile as others.
const STATEMENT_WEIGHT: usize = 120;

/// The most weight of one top-level statement.
const MOST_WEIGHT: usize = 3000;

/// How deep blocks nest.
const DEPTH: usize = 4;

struct Builder {
    dice: Dice,
    swarm: Swarm,
    types: Vec<Scalar>,
    dialect: Dialect,
    avoid: FeatureSet,
    scope: Scope,
    world: World,
    /// Numbers names, cells and labels.
    serial: usize,
    /// The statements left for the present top-level one.
    room: usize,
    /// The weight that inline calls add to it.
    expansion: usize,
    /// That of all that has been written.
    weight: usize,
    written: String,
    plain: String,
    /// Declarations that the twin needs before the present statement.
    prelude: Vec<String>,
    files: Files,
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
    Statement::new(3, &[Record, Pointer], |b, ()| b.link()),
    Statement::new(4, &[Inline], |b, ()| b.inline_function()).when(Builder::is_top),
    Statement::new(1, &[Inline], |b, ()| b.overloads()).when(Builder::is_top),
    Statement::new(3, &[OutOfLine], |b, ()| b.out_of_line_function()).when(Builder::is_top),
    Statement::new(2, &[Record], |b, ()| b.record_function()).when(Builder::is_top),
    Statement::new(1, &[Next], |b, ()| b.updating_function()).when(Builder::is_top),
    Statement::new(1, &[FunctionType, Block], |b, ()| b.function_type()).when(Builder::is_top),
    Statement::new(1, &[Deferred], |b, ()| b.deferred_variable()).when(Builder::is_top),
    Statement::new(4, &[], |b, ()| b.input()).when(Builder::is_top),
    Statement::new(1, &[Foreign, OutOfLine, Deferred], |b, ()| b.foreign()).when(Builder::is_top),
    Statement::new(3, &[Pointer, Cascade], |b, ()| b.boxed_pointer()),
    Statement::new(8, &[Cascade], |b, ()| b.repointing()),
    Statement::new(4, &[PointerResult], |b, ()| b.returned_pointer()).when(Builder::may_expand),
    Statement::new(4, &[Const], |b, ()| b.constant_variable()),
    Statement::new(2, &[Const, Next], |b, ()| b.renewed_constant()),
    Statement::new(2, &[Const, Map, ConstantLibrary], |b, ()| b.changed_map()),
    Statement::new(1, &[Const, ConstantLibrary], |b, ()| b.matched_constant()),
    Statement::new(1, &[Abbreviation], |b, ()| b.abbreviation()),
    Statement::new(8, &[Inclusion], |b, ()| b.inclusion_call()).when(Builder::may_nest),
    Statement::new(20, &[], |b, ()| b.splice()),
    Statement::new(3, &[Conversion], |b, ()| b.wrapped()).when(Builder::may_expand),
    Statement::new(4, &[ReferenceFunction], |b, ()| b.accessor_store()).when(Builder::may_expand),
    Statement::new(2, &[Allocator], |b, ()| b.custom_allocation()),
    Statement::new(5, &[Input, Loop, Bitwise, Shift, Inline], |b, ()| b.worksheet())
        .when(|b, ()| b.is_top(()) && b.room > 2 && b.dialect.0.uses(Technique::Worksheets)),
    Statement::new(20, &[], |b, ()| b.definition()).when(Builder::is_top),
];

type Definition = Row<Builder, (), fn(&mut Builder) -> Option<Code>>;

/// Top-level declarations, mostly of the compile-time language, each with its first uses.
const DEFINITIONS: &[Definition] = &[
    Definition::new(4, &[Const, ConstantFunction], |_, ()| Some(Builder::constant_function)),
    Definition::new(1, &[Const, ConstantLibrary], |_, ()| Some(Builder::exception_id)),
    Definition::new(6, &[Const, Macro, Map], |_, ()| Some(Builder::macro_function)),
    Definition::new(6, &[Const, Inclusion], |_, ()| Some(Builder::inclusion_function)),
    Definition::new(4, &[Inline, Wildcard], |_, ()| Some(Builder::generic_function)),
    Definition::new(3, &[Inline], |_, ()| Some(Builder::contest)),
    Definition::new(5, &[Inline, Conversion], |_, ()| Some(Builder::user_conversion)),
    Definition::new(3, &[ReferenceFunction], |_, ()| Some(Builder::accessor)),
    Definition::new(3, &[ReferenceFunction, Wildcard], |_, ()| Some(Builder::point_function)),
    Definition::new(2, &[PointerType, ReferenceFunction, Wildcard, Vector], |_, ()| {
        Some(Builder::pointer_type)
    }),
    Definition::new(3, &[Pointer, PointerResult], |_, ()| Some(Builder::pointer_function)),
    Definition::new(2, &[Allocator, Wildcard, Pointer], |_, ()| Some(Builder::allocator)),
];

/// A program, and its twin with the output that both are meant to have.
pub(crate) fn program(mut dice: Dice, config: &Config) -> (Generated, Twin) {
    let dialect = Dialect(*config);
    let avoid = dialect.lacks();
    let swarm = config.begin::<Feature>(&mut dice, avoid);
    // Keeping the flags makes every float operation a different and slower piece of code.
    let world = World::new(dialect, swarm.has(Flags) && dice.chance(30));
    let mut builder = Builder {
        dice,
        swarm,
        types: Vec::new(),
        dialect,
        avoid,
        scope: Scope::default(),
        world,
        serial: 0,
        room: 0,
        expansion: 0,
        weight: 0,
        written: String::new(),
        plain: String::new(),
        prelude: Vec::new(),
        files: Files::default(),
    };
    builder.types = builder.mixed_types();
    builder.attempt(Builder::open_trace_mask);
    builder.plan_files();
    let count = builder.files.count();
    let weight = if builder.world.flags.is_some() { STATEMENT_WEIGHT * 3 / 4 } else { STATEMENT_WEIGHT };
    for file in 0..count {
        builder.chapters(config.size * weight * (file + 1) / count, file == 0);
        builder.end_file();
    }
    let (text, Builder { plain, world, .. }) = (builder.all_files(), builder);
    (Generated { text, input: world.input }, Twin { text: plain, output: world.output.into_bytes() })
}

impl Builder {
    /// Fills a file until the program has this weight. No chapter uses what an earlier one has declared.
    fn chapters(&mut self, limit: usize, is_first: bool) {
        let (start, length) = (self.scope.clone(), CHAPTER * STATEMENT_WEIGHT);
        for end in (self.weight..limit).step_by(length).skip(1).filter(|end| end + length / 2 <= limit) {
            self.top_level(end, is_first);
            self.check_memory(start.holders.len());
            self.scope.converted.retain(|name| start.records.iter().any(|record| record.name == *name));
            let Scope { exception_ids, has_numeral, converted, .. } = std::mem::take(&mut self.scope);
            self.scope = Scope { exception_ids, has_numeral, converted, ..start.clone() };
        }
        self.top_level(limit, is_first);
    }

    /// Writes statements until the program has this weight.
    fn top_level(&mut self, limit: usize, is_first: bool) {
        let opening =
            [Builder::input, Builder::input, Builder::type_declaration, Builder::input, Builder::definition];
        let opening = &opening[if is_first { 0 } else { 3 }..];
        for round in 0..4 * limit.saturating_sub(self.weight) / STATEMENT_WEIGHT {
            let left = limit.saturating_sub(self.weight + self.closing_weight());
            if left == 0 {
                break;
            }
            self.room = left.div_ceil(STATEMENT_WEIGHT).min(self.dice.between(2..=9));
            if self.attempt(opening.get(round).copied().unwrap_or(Builder::statement)) {
                self.check_variables();
            }
        }
    }

    /// Writes a top-level statement if it can. If not, it leaves no trace.
    fn attempt(&mut self, build: impl FnOnce(&mut Builder) -> Option<Code>) -> bool {
        let (scope, world) = (self.scope.clone(), self.world.snapshot());
        self.world.fuel = FUEL;
        let is_written = build(self).is_some_and(|code| self.write(code));
        if !is_written {
            self.scope = scope;
            self.world.restore(world);
        }
        self.expansion = 0;
        self.prelude.clear();
        is_written
    }

    /// Runs a top-level statement and writes it, unless it is unfit, too heavy or has an avoided feature.
    fn write(&mut self, code: Code) -> bool {
        let weight = code.weight() + self.expansion;
        if weight > MOST_WEIGHT || !self.permits(&code) || (code.run)(&mut self.world).is_err() {
            return false;
        }
        self.weight += weight;
        Side::Written.append(&code.lines, &mut self.written);
        Side::Plain.append(&self.prelude, &mut self.plain);
        Side::Plain.append(&code.lines, &mut self.plain);
        true
    }

    /// A row names the features that it is about. This catches those that it uses in passing.
    fn permits(&self, code: &Code) -> bool {
        if self.avoid.is_empty() {
            return true;
        }
        let mut text = String::new();
        Side::Written.append(&code.lines, &mut text);
        census::written(&Source::new("", text), &self.dialect.0.choices).is_disjoint(self.avoid)
    }

    fn statement(&mut self) -> Option<Code> {
        self.room = self.room.saturating_sub(1);
        choose(self, STATEMENTS, ())
    }

    /// One may be given up when it is already in scope, so the scope is put back.
    fn definition(&mut self) -> Option<Code> {
        (0..3).find_map(|_| {
            let (build, scope) = (choose(self, DEFINITIONS, ())?, self.scope.clone());
            build(self).or_else(|| {
                self.scope = scope;
                None
            })
        })
    }

    fn is_top(&self, (): ()) -> bool {
        self.scope.depth == 0
    }

    fn may_nest(&self, (): ()) -> bool {
        self.scope.depth < DEPTH && self.room > 0
    }
}
