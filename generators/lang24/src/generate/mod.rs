//! Builds a random program that is defined and terminates.
//!
//! Code is made in the order in which it runs, while [`Facts`] follow its values. Variables, types and
//! functions are defined at the moment they are first wanted. Every phrase is an [`attempt`](Builder::attempt),
//! which is undone if it cannot be finished or has a feature that must be avoided.

/// A table whose rows are `weight, [features needed] => builder;`. Each builder runs as an attempt.
macro_rules! table {
    ($($weight:literal, [$($needs:ident),*] $(if $when:expr)? => $build:expr;)+) => {
        &[$(bigstep_gen::Row::<Builder, _, _>::new($weight, &[$(Feature::$needs),*], |builder, order| {
            builder.attempt(order, $build)
        })$(.when($when))?,)+]
    };
}

mod assignments;
mod branches;
mod calls;
mod conditions;
mod definitions;
mod entry;
mod functions;
mod heap;
mod input;
mod integers;
mod interference;
mod known;
mod loops;
mod objects;
mod places;
mod pointers;
mod recursion;
mod report;
mod scopes;
mod statements;
mod text;
mod tree;
mod types;
mod values;
mod worksheets;

use std::collections::BTreeSet;
use std::rc::Rc;

use bigstep_gen::{Budget, Config, Context, Dice, Facts, FeatureSet, Generated, Policy, Row, Swarm};
use bigstep_lang24::syntax::{Expr, Stmt};
use functions::Activation;
use known::Known;
use objects::{Object, ObjectId};
use recursion::Recursion;
use report::Style;
use scopes::Scope;

use crate::census::written::Census;
use crate::dialect;
use crate::features::Feature;

/// With the checks' own work, this comes to a few thousand steps of the evaluator at size 100.
const WORK_PER_STATEMENT: u64 = 40;

/// Where much is avoided nearly every attempt fails, and each failure tries all others below it.
const ATTEMPTS_PER_STATEMENT: usize = 300;

type Table<A, T> = &'static [Row<Builder, A, T>];

struct Builder {
    dice: Dice,
    swarm: Swarm,
    config: Config,
    lacks: FeatureSet,
    /// Arithmetic with all that is allowed, for rewrites.
    policy: Policy,
    /// Arithmetic with only this program's mix, for free choices.
    mix: Policy,
    style: Style,
    facts: Facts<Known>,
    objects: Vec<Object>,
    /// The cells that have been written since they were last printed.
    unchecked: BTreeSet<ObjectId>,
    /// The scopes around the code being made, outermost first.
    scopes: Vec<Scope>,
    /// The functions being made, each inside a call that the one before it makes.
    activations: Vec<Activation>,
    /// Expressions to draw leaves from, so that a phrase repeats a few of them.
    atoms: Vec<Expr>,
    /// Expressions to repeat in later statements.
    recent: Vec<Expr>,
    /// The scalar that was read last.
    just_read: Option<ObjectId>,
    /// A scalar whose old value a compiler may be holding on to, so that a store to it is due.
    watched: Option<ObjectId>,
    input: Vec<u8>,
    progress: Progress,
    /// Counts definitions, so that those of a failed attempt can be told from the rest.
    serial: usize,
    attempts_left: usize,
    /// How many statements are left for the code after the block being made.
    floor: usize,
}

/// The small things that a failed attempt restores.
#[derive(Clone)]
struct Progress {
    budget: Budget,
    library: FeatureSet,
    /// Whether the code being made runs exactly once, so that it may read input.
    runs_once: bool,
    /// How many of the functions being made can be called from more than one place.
    shared: usize,
    /// How many statements lie around this one in its function.
    nesting: usize,
    recursion: Option<Rc<Recursion>>,
}

/// What an attempt makes.
trait Phrase {
    fn count(&self, census: &mut Census);
}

impl Phrase for Vec<Stmt> {
    fn count(&self, census: &mut Census) {
        census.sequence(self);
    }
}

impl Phrase for Expr {
    fn count(&self, census: &mut Census) {
        census.expression(self);
    }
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

pub(crate) fn program(dice: Dice, config: &Config) -> Generated {
    let mut builder = Builder::new(dice, config);
    let text = bigstep_lang24::print(&builder.program());
    Generated { text, input: builder.input }
}

impl Builder {
    fn new(mut dice: Dice, config: &Config) -> Builder {
        let lacks = dialect::lacks(config);
        let mut swarm = config.begin::<Feature>(&mut dice, lacks);
        // A mix without these would make a program with next to nothing in it.
        [Feature::IntLiteral, Feature::Assignment].into_iter().for_each(|feature| swarm.include(feature));
        let work = (config.size as u64).saturating_mul(WORK_PER_STATEMENT);
        Builder {
            policy: dialect::policy(config, |feature| swarm.allows(feature)),
            mix: dialect::policy(config, |feature| swarm.has(feature)),
            style: Style::Inline,
            facts: Facts::default(),
            objects: Vec::new(),
            unchecked: BTreeSet::new(),
            scopes: vec![Scope::default()],
            activations: Vec::new(),
            atoms: Vec::new(),
            recent: Vec::new(),
            just_read: None,
            watched: None,
            input: Vec::new(),
            progress: Progress {
                budget: Budget::new(config.size, work),
                library: FeatureSet::default(),
                runs_once: true,
                shared: 0,
                nesting: 0,
                recursion: None,
            },
            serial: 0,
            attempts_left: config.size.saturating_add(4).saturating_mul(ATTEMPTS_PER_STATEMENT),
            floor: 0,
            dice,
            swarm,
            config: *config,
            lacks,
        }
    }

    /// Whether a feature is in this program's mix.
    fn has(&self, feature: Feature) -> bool {
        self.swarm.has(feature)
    }

    /// `None` if the feature must be avoided. Features that form alone shows need no such test.
    fn require(&self, feature: impl Into<Option<Feature>>) -> Option<()> {
        feature.into().is_none_or(|feature| self.swarm.allows(feature)).then_some(())
    }

    /// Whether what `count` finds is all allowed.
    fn admits(&self, count: impl FnOnce(&mut Census)) -> bool {
        let mut census = Census::default();
        if !self.lacks.is_empty() {
            count(&mut census);
        }
        census.0.is_disjoint(self.lacks)
    }

    /// Builds a phrase, or leaves everything as it was.
    fn attempt<A, T: Phrase>(
        &mut self,
        order: A,
        build: impl FnOnce(&mut Builder, A) -> Option<T>,
    ) -> Option<T> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        let (state, progress, read, serial) =
            (self.facts.state(), self.progress.clone(), self.input.len(), self.serial);
        let built = build(self, order).filter(|phrase| self.admits(|census| phrase.count(census)));
        if built.is_none() {
            self.facts.switch(state);
            self.progress = progress;
            self.input.truncate(read);
            if self.serial != serial {
                self.scopes.iter_mut().for_each(|scope| scope.forget_since(serial));
            }
        }
        built
    }
}
