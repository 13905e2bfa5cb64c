//! Conditional statements.

use std::rc::Rc;

use bigstep_gamma::readings::{If, ImplicitBranch, LoopDefinition, UnmatchedCase};
use bigstep_gamma::syntax::{Block, Expr, Scope, StmtKind};
use bigstep_gen::{Context, Int, Number, Range, State};

use super::definitions::data;
use super::places::{Role, Variable};
use super::types::Type;
use super::{Builder, Owner};
use crate::features::Feature;

impl Builder {
    /// A block that runs if `taken` is true, and the facts after it. Generation goes on as if it had not run.
    fn branch(&mut self, taken: Option<bool>) -> Option<(Block, State<Number>)> {
        let before = self.world.facts.state();
        if taken == Some(false) {
            self.world.facts.stop();
        }
        let block = self.block(|builder| {
            if builder.swarm.has(Feature::BlockDefinition) && builder.tries(Feature::ReusedName, 15) {
                builder.hiding()
            } else {
                builder.some_statements()
            }
        })?;
        let after = self.world.facts.switch(before);
        if taken == Some(true) {
            self.world.facts.stop();
        }
        Some((block, after))
    }

    /// Statements in which a new datum hides an outer one of the same name and type.
    fn hiding(&mut self) -> Option<Block> {
        let tracked =
            self.world.variables.iter().enumerate().filter(|(_, it)| matches!(it.role, Role::Tracked(_)));
        let (position, outer) =
            self.dice.among(tracked).map(|(position, outer)| (position, outer.clone()))?;
        let Type::Scalar(scalar, invariant) = outer.ty else { return None };
        let (value, fact) = self.scalar_within(scalar, invariant, 2)?;
        let mut block = vec![data(Scope::Block, &outer.name, self.initial(&outer.ty, value))];
        let role = self.track(invariant, fact);
        Rc::make_mut(&mut self.world.variables)[position] =
            Rc::new(Variable { name: outer.name.clone(), ty: outer.ty.clone(), role });
        self.world.recent.clear();
        block.extend(self.some_statements()?);
        if self.world.frame.owner != Owner::Pure {
            block.extend(self.print(scalar, Expr::name(&outer.name)));
        }
        Rc::make_mut(&mut self.world.variables)[position] = outer;
        Some(block)
    }

    /// The `else` if one is wanted, and then the point where all branches meet.
    fn otherwise(&mut self, is_wanted: bool, mut ends: Vec<State<Number>>) -> Option<Option<Block>> {
        let otherwise = if is_wanted { Some(self.branch(Some(true))?) } else { None };
        let block = otherwise.map(|(block, end)| {
            ends.push(end);
            block
        });
        ends.into_iter().for_each(|end| self.world.facts.join(end));
        self.world.recent.clear();
        Some(block)
    }

    pub(super) fn if_statement(&mut self) -> Option<Block> {
        let (mut branches, mut ends) = (Vec::new(), Vec::new());
        while branches.is_empty() || branches.len() < 4 && self.tries(Feature::Elif, 25) {
            let (guard, truth) = self.guard()?;
            let (block, end) = self.branch(truth)?;
            if self.config.choices.get::<If>() == If::Every {
                self.world.facts.join(end.clone());
            }
            branches.push((guard, block));
            ends.push(end);
        }
        let has_else = self.tries(Feature::Else, 45);
        Some(vec![StmtKind::If(branches, self.otherwise(has_else, ends)?).into()])
    }

    /// A datum that every branch defines, and that lives on after them.
    pub(super) fn branch_definition(&mut self) -> Option<Block> {
        let (ty, name, (guard, _)) = (self.some_type(), self.datum_name(), self.guard()?);
        let mut definition = || {
            let value = self.value(&ty, usize::MAX, 2)?;
            Some(vec![data(Scope::Subprogram, &name, self.initial(&ty, value))])
        };
        let statement = StmtKind::If(vec![(guard, definition()?)], Some(definition()?));
        self.declare(&name, ty, Role::Shared);
        Some(vec![statement.into()])
    }

    /// A definition that runs once, inside a statement that some readings keep it from outliving.
    pub(super) fn surviving_definition(&mut self) -> Option<Block> {
        let (ty, name) = (self.some_scalar_type(), self.datum_name());
        let (guard, truth) = self.guard()?;
        let mut definition = || {
            let value = self.value(&ty, usize::MAX, 2)?;
            Some(vec![data(Scope::Subprogram, &name, self.initial(&ty, value))])
        };
        let (first, second) = (definition()?, definition()?);
        let statement = match truth? {
            false if self.config.has(LoopDefinition::While) => StmtKind::Do(first, guard),
            // Two branches define it, so it may not be used.
            true if self.config.has(If::Every) && self.dice.flip() => {
                return Some(vec![StmtKind::If(vec![(guard.clone(), first), (guard, second)], None).into()]);
            }
            true if self.config.has(ImplicitBranch::Ignored) => StmtKind::If(vec![(guard, first)], None),
            _ => return None,
        };
        self.declare(&name, ty, Role::Shared);
        Some(vec![statement.into()])
    }

    pub(super) fn case_statement(&mut self) -> Option<Block> {
        let scalar = self.dice.among(self.scalars.iter().copied().filter(|scalar| !scalar.is_float()))?;
        let (argument, range) = match self.dice.flip() {
            true if scalar.is_fixed() => {
                // Guards that lie close together become a jump table.
                let low = self.dice.boundary(self.constants(scalar));
                self.integer_within(scalar, Range::new(low - 3, low + 4).meet(self.constants(scalar))?, 2)?
            }
            _ => self.integer(scalar, 2)?,
        };
        let near = range.widened(3).meet(self.constants(scalar))?;
        let (mut branches, mut ends, mut used) = (Vec::new(), Vec::new(), Vec::<Int>::new());
        for _ in 0..self.dice.between(1..=5) {
            let first = used.len();
            for _ in 0..self.dice.few(1..=4) {
                let guard = self.dice.boundary(near);
                used.extend((!used.contains(&guard)).then_some(guard));
            }
            if used.len() > first {
                let is_taken = range.exact().map(|value| used[first..].contains(&value));
                let (block, end) = self.branch(is_taken)?;
                branches
                    .push((used[first..].iter().map(|guard| self.literal(scalar, *guard)).collect(), block));
                ends.push(end);
            }
        }
        let has_else = !self.config.has(UnmatchedCase::Skip) || self.tries(Feature::Else, 60);
        Some(vec![
            StmtKind::Case(self.typed(scalar, argument), branches, self.otherwise(has_else, ends)?).into(),
        ])
    }
}
