//! Writes a program once, from top to bottom, knowing what each datum can hold at each point.
//!
//! A scalar whose address is never taken has a slot among the facts, and often one exact value. All that can
//! be pointed to has only the invariant in its [`Type`], which every store keeps, so aliasing needs no analysis.

mod assignments;
mod branches;
mod calls;
mod conditions;
mod definitions;
mod floats;
mod functions;
mod input;
mod integers;
mod interference;
mod jumps;
mod literals;
mod loops;
mod places;
mod report;
mod scalars;
mod statements;
mod types;
mod values;
mod worksheets;

use std::rc::Rc;

use bigstep_gamma::syntax::{Block, Expr, Item, ItemKind, Stmt, StmtKind, Subprogram, Unit};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{
    Budget, CHAPTER, Config, Context, Dice, Facts, FeatureSet, Generated, Number, Range, Swarm,
};
use functions::Family;
use jumps::{Loop, Target};
use places::Variable;
use types::{Aggregate, Type};

use crate::features::Feature;
use crate::walk::Phrase;
use crate::{census, dialect};

/// Statements run for each one written: enough for nested loops, with output that people can still read.
const WORK_PER_STATEMENT: u64 = 16;
/// Bounds the time that goes into phrases which are then thrown away.
const ATTEMPTS_PER_STATEMENT: usize = 24;
const DEEPEST_BLOCK: usize = 4;

pub(crate) fn program(dice: Dice, config: &Config) -> Generated {
    let mut builder = Builder::new(dice, config);
    builder.choose_scalars();
    let definitions = builder.static_definitions();
    let main = builder.main();
    let Builder { mut types, input, .. } = builder;
    types.extend(definitions.into_iter().filter_map(item).chain([ItemKind::Code(main).into()]));
    Generated { text: bigstep_gamma::print(&Unit { items: types }), input: input.into_bytes() }
}

/// A definition as it is written outside subprograms.
fn item(definition: Stmt) -> Option<Item> {
    match definition.kind {
        StmtKind::Data(_, data) => Some(ItemKind::Data(data).into()),
        StmtKind::Code(_, code) => Some(ItemKind::Code(code).into()),
        _ => None,
    }
}

struct Builder {
    dice: Dice,
    swarm: Swarm,
    config: Config,
    lacks: FeatureSet,
    /// The few scalar types that this program is about, so that its data meet each other.
    scalars: Vec<Scalar>,
    /// The types of its worksheets.
    tabulated: Vec<Scalar>,
    names: usize,
    attempts_left: usize,
    world: World,
    /// These two only grow, so a phrase that is thrown away is cut off them.
    types: Vec<Item>,
    input: String,
}

/// A list that is copied only when it changes, which few statements make it do.
type Shared<T> = Rc<Vec<Rc<T>>>;

/// All that is undone when a phrase is thrown away.
#[derive(Clone)]
struct World {
    facts: Facts<Number>,
    budget: Budget,
    /// What is in scope. Each outlives those after it.
    variables: Shared<Variable>,
    families: Shared<Family>,
    aggregates: Shared<Aggregate>,
    /// Expressions whose value has not changed since they were last written.
    recent: Vec<Rc<(Scalar, Expr, Number)>>,
    frame: Frame,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Owner {
    #[default]
    Unit,
    Main,
    Effectful,
    /// A function that prints nothing and writes only its own data, so that it can be an operand.
    Pure,
}

/// Where in its subprogram the next statement goes.
#[derive(Clone, Default)]
struct Frame {
    owner: Owner,
    result: Option<Type>,
    /// The first of the variables that the subprogram itself defines.
    first_own: usize,
    /// How many blocks, stretches between labels and subprograms are open.
    depth: usize,
    in_composite: bool,
    loops: Vec<Loop>,
    targets: Vec<Target>,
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

impl Builder {
    fn new(mut dice: Dice, config: &Config) -> Builder {
        let lacks = dialect::lacks(config);
        let mut swarm = config.begin::<Feature>(&mut dice, lacks);
        [Feature::Variable, Feature::Assignment, Feature::Read]
            .into_iter()
            .for_each(|feature| swarm.include(feature));
        let world = World {
            facts: Facts::default(),
            budget: Budget::new(config.size, WORK_PER_STATEMENT * config.size as u64),
            variables: Rc::default(),
            families: Rc::default(),
            aggregates: Rc::default(),
            recent: Vec::new(),
            frame: Frame::default(),
        };
        let attempts_left = ATTEMPTS_PER_STATEMENT * (config.size + 4);
        let (scalars, tabulated, types, input) = Default::default();
        Builder {
            dice,
            swarm,
            config: *config,
            lacks,
            scalars,
            tabulated,
            names: 0,
            attempts_left,
            world,
            types,
            input,
        }
    }

    fn static_definitions(&mut self) -> Block {
        let (mut block, size) = (Block::new(), self.config.size);
        if self.swarm.has(Feature::StaticData) {
            for _ in 0..self.dice.below(2 + size.min(100) / 16) {
                block.extend(self.attempt(Builder::definition).into_iter().flatten());
            }
        }
        for _ in 0..self.dice.below(2 + size.min(CHAPTER) / 25) {
            if self.world.budget.statements_left() > size * 2 / 3 {
                block.extend(self.attempt(Builder::subprograms).into_iter().flatten());
            }
        }
        block
    }

    fn main(&mut self) -> Subprogram {
        self.world.frame.owner = Owner::Main;
        let mut body = Block::new();
        for _ in 0..(self.config.size / 4).min(3 + self.config.size.min(CHAPTER) / 25) {
            let read = self.attempt(Builder::input);
            body.extend(read.or_else(|| self.attempt(Builder::definition)).into_iter().flatten());
        }
        while self.world.budget.statements_left() > CHAPTER && self.attempts_left > 0 {
            body.extend(self.chapter());
        }
        body.extend(self.statements(usize::MAX));
        body.extend(self.report(0));
        body.push(self.filler());
        let status =
            if self.tries(Feature::ExitStatus, 25) { self.attempt(Builder::exit_status) } else { None };
        let result = status.is_some().then(|| bigstep_gamma::syntax::Type::named("z4"));
        body.extend(status.into_iter().flatten());
        Subprogram { name: "main".into(), parameters: Vec::new(), result, body }
    }

    /// Statements whose definitions no later ones know of.
    fn chapter(&mut self) -> Block {
        let (slots, aggregates) = (self.world.facts.count(), self.world.aggregates.len());
        let block = self.scoped(|builder| Some(builder.statements(CHAPTER / 4)));
        self.world.facts.truncate(slots);
        Rc::make_mut(&mut self.world.aggregates).truncate(aggregates);
        self.world.budget.statement();
        block.unwrap_or_default()
    }

    /// Larger statuses are the ones that shells use to report signals.
    fn exit_status(&mut self) -> Option<Block> {
        let (status, _) = self.integer_within(Scalar::Z4, Range::of(0, 63), 2)?;
        Some(vec![StmtKind::Return(Some(status)).into()])
    }

    /// Builds statements, and forgets them without trace if that fails or they have a feature to avoid.
    fn attempt(&mut self, build: impl FnOnce(&mut Builder) -> Option<Block>) -> Option<Block> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        let (before, types, input) = (self.world.clone(), self.types.len(), self.input.len());
        let block = build(self).filter(|block| match self.world.frame.owner {
            Owner::Unit => block.iter().cloned().filter_map(item).all(|it| self.admits(Phrase::Item(&it))),
            _ => block.iter().all(|statement| self.admits(Phrase::Stmt(statement))),
        });
        match block {
            Some(_) => self.world.budget.statement(),
            None => {
                self.world = before;
                self.types.truncate(types);
                self.input.truncate(input);
            }
        }
        block
    }

    /// Features that only types show are not looked for: whatever makes one asks the swarm first.
    fn admits(&self, phrase: Phrase<'_>) -> bool {
        self.lacks.is_empty() || census::written([phrase]).is_disjoint(self.lacks)
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn datum_name(&mut self) -> String {
        let prefix = if self.tries(Feature::UnicodeName, 8) {
            self.dice.one_of(["é", "λ", "Ж_", "値", "ǅ", "ʰ"])
        } else {
            "v"
        };
        self.fresh(prefix)
    }

    /// A stretch of statements whose definitions are reported at its end, and are not used after it.
    fn scoped(&mut self, fill: impl FnOnce(&mut Builder) -> Option<Block>) -> Option<Block> {
        let (variables, families) = (self.world.variables.len(), self.world.families.len());
        self.world.recent.clear();
        self.world.frame.depth += 1;
        let mut block = fill(self)?;
        block.extend(self.report(variables));
        if block.is_empty() {
            block.push(self.filler());
        }
        self.world.frame.depth -= 1;
        self.world.recent.clear();
        if (self.world.variables.len(), self.world.families.len()) != (variables, families) {
            Rc::make_mut(&mut self.world.variables).truncate(variables);
            Rc::make_mut(&mut self.world.families).truncate(families);
        }
        Some(block)
    }

    /// A block of a composite statement.
    fn block(&mut self, fill: impl FnOnce(&mut Builder) -> Option<Block>) -> Option<Block> {
        let outer = std::mem::replace(&mut self.world.frame.in_composite, true);
        let block = self.scoped(fill);
        self.world.frame.in_composite = outer;
        block
    }
}
