//! Writes a program once, from top to bottom, knowing what each variable can hold at each point.

mod assignments;
mod branches;
mod code;
mod conditions;
mod definitions;
mod floats;
mod input;
mod integers;
mod loops;
mod places;
mod report;
mod statements;
mod types;
mod worksheets;

use bigstep_gen::{
    Budget, CHAPTER, Config, Context, Dice, Facts, FeatureSet, Generated, Number, Policy, Swarm,
};
use bigstep_tiny::syntax::{BinaryOp, End, Scalar};
use places::Variable;
use types::Type;

use crate::dialect;
use crate::features::Feature;

/// Statements run for each one written: enough for nested loops, with output that people can still read.
const WORK_PER_STATEMENT: u64 = 12;
const DEEPEST_BODY: usize = 4;

pub(crate) fn program(dice: Dice, config: &Config) -> Generated {
    let mut builder = Builder::new(dice, config);
    builder.chapter();
    while builder.budget.statements_left() > 0 {
        builder.forget_all();
        builder.chapter();
    }
    builder.line("write 0;");
    Generated { text: builder.text, input: builder.input.into_bytes() }
}

struct Builder {
    dice: Dice,
    swarm: Swarm,
    config: Config,
    lacks: FeatureSet,
    policy: Policy,
    /// This program's spellings.
    end: End,
    equality: BinaryOp,

    facts: Facts<Number>,
    budget: Budget,
    /// The variables and type names of the open scopes, outermost first.
    variables: Vec<Variable>,
    type_names: Vec<Type>,
    /// The first of `variables` that the innermost scope declares.
    scope: usize,
    /// The variables that expressions have mentioned since this was cleared.
    mentioned: Vec<usize>,
    names: usize,
    /// Whether there are names in scope besides these.
    has_forgotten: bool,
    depth: usize,
    /// Whether this point is reached exactly once, so that input can be provided for it.
    runs_once: bool,

    text: String,
    statements: usize,
    input: String,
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
        swarm.include(Feature::Variable);
        let (end, equality) = dialect::spellings(&mut dice, config);
        Builder {
            policy: integers::policy(config, &swarm),
            end,
            equality,
            dice,
            swarm,
            config: *config,
            lacks,
            facts: Facts::default(),
            budget: Budget::new(config.size, WORK_PER_STATEMENT * config.size as u64),
            variables: Vec::new(),
            type_names: Vec::new(),
            scope: 0,
            mentioned: Vec::new(),
            names: 0,
            has_forgotten: false,
            depth: 0,
            runs_once: true,
            text: String::new(),
            statements: 0,
            input: String::new(),
        }
    }

    fn chapter(&mut self) {
        let floor = self.budget.statements_left().saturating_sub(CHAPTER);
        for scalar in [Scalar::Int, Scalar::Float, Scalar::Int].into_iter().take(self.config.size / 4) {
            self.declare_scalar(scalar);
        }
        while self.budget.statements_left() > floor {
            self.statement();
        }
        self.report_scope();
    }

    fn forget_all(&mut self) {
        self.variables.clear();
        self.type_names.clear();
        self.mentioned.clear();
        self.facts.truncate(0);
        self.has_forgotten = true;
    }

    /// Declines a phrase that has an avoided feature.
    fn admit(&self, features: FeatureSet) -> Option<()> {
        features.is_disjoint(self.lacks).then_some(())
    }

    /// Writes a statement, or the first line of one.
    fn line(&mut self, text: &str) {
        self.budget.statement();
        self.statements += 1;
        self.indented(text);
    }

    fn indented(&mut self, text: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([text, "\n"]));
    }

    /// Writes a body, which is a scope. Its variables are reported before they end.
    fn body(&mut self, fill: impl FnOnce(&mut Builder)) {
        let outer = std::mem::replace(&mut self.scope, self.variables.len());
        let (type_names, statements) = (self.type_names.len(), self.statements);
        self.depth += 1;
        fill(self);
        self.report_scope();
        if self.statements == statements && !self.swarm.allows(Feature::EmptyBody) {
            self.line("write 0;");
        }
        self.depth -= 1;
        while self.variables.len() > self.scope {
            if let Some(hidden) = self.variables.pop().and_then(|variable| variable.hides) {
                self.variables[hidden].is_visible = true;
            }
        }
        self.type_names.truncate(type_names);
        self.scope = outer;
    }

    /// Fills a body.
    fn some_statements(&mut self) {
        let count = if self.tries(Feature::EmptyBody, 4) { 0 } else { self.dice.few(1..=7) };
        for index in 0..count {
            if index == 0 || self.budget.statements_left() > 0 {
                self.statement();
            }
        }
    }

    fn close(&mut self) {
        self.indented(self.end.text());
    }
}
