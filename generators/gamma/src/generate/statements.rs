//! The table of statements, and those that print.

use bigstep_gamma::syntax::Block;
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Row, Technique, choose};

use super::{Builder, DEEPEST_BLOCK, Owner};
use crate::features::Feature;

macro_rules! row {
    ($weight:literal, [$($feature:ident),*], $build:ident) => {
        Row::new($weight, &[$(Feature::$feature),*], |builder: &mut Builder, ()| builder.attempt(Builder::$build))
    };
}

const ROWS: &[Row<Builder, (), Block>] = &[
    row!(14, [], output).when(|b, ()| b.world.frame.owner != Owner::Pure),
    row!(16, [], converted_output).when(|b, ()| b.world.frame.owner != Owner::Pure),
    row!(20, [Variable], definition),
    row!(2, [Variable, Qualifier], constant_definition),
    row!(1, [Variable, Overloading], overloaded_definition),
    row!(1, [Variable, String], string_definition),
    row!(3, [Variable, Read], input).when(Builder::runs_once),
    row!(30, [Variable, Read], worksheet).when(|b, ()| {
        b.runs_once(())
            && b.can_nest(())
            && b.swarm.allows(Feature::For)
            && b.config.uses(Technique::Worksheets)
    }),
    row!(6, [Variable, Assignment], around_store).when(Builder::may_interfere),
    row!(5, [Variable], around_call).when(Builder::may_interfere),
    row!(26, [Assignment], assignment),
    row!(6, [Assignment], whole_assignment),
    row!(3, [ChainedAssignment], chained_assignment),
    row!(12, [CompoundAssignment], compound_assignment),
    row!(16, [], call_statement).when(|b, ()| !b.world.families.is_empty()),
    row!(8, [If], if_statement).when(Builder::can_nest),
    row!(1, [If, Else, Variable], branch_definition).when(Builder::can_nest),
    row!(1, [If, Variable], surviving_definition).when(Builder::can_nest),
    row!(3, [Case], case_statement).when(Builder::can_nest),
    row!(4, [For], for_statement).when(Builder::can_repeat),
    row!(2, [While], while_statement).when(Builder::can_repeat),
    row!(2, [Do], do_statement).when(Builder::can_repeat),
    row!(4, [Jump, Label], tangle).when(Builder::can_repeat),
    row!(8, [Jump], jump).when(|b, ()| !b.world.frame.targets.is_empty()),
    row!(4, [Exit], exit).when(|b, ()| !b.world.frame.loops.is_empty()),
    row!(3, [EmptyJump], empty_jump).when(|b, ()| !b.world.frame.loops.is_empty()),
    row!(3, [Return], early_return).when(|b, ()| b.world.frame.owner != Owner::Main),
    row!(2, [NestedSubprogram], subprograms)
        .when(|b, ()| b.can_nest(()) && b.world.budget.statements_left() > 10),
];

impl Builder {
    fn can_nest(&self, (): ()) -> bool {
        self.world.frame.depth < DEEPEST_BLOCK && self.world.budget.statements_left() > 1
    }

    fn can_repeat(&self, (): ()) -> bool {
        self.can_nest(()) && self.affordable_trips() > 1 && self.config.uses(Technique::Loops)
    }

    fn runs_once(&self, (): ()) -> bool {
        self.world.frame.owner == Owner::Main && self.world.frame.depth == 0
    }

    /// Up to `most` statements, as the budget allows.
    pub(super) fn statements(&mut self, most: usize) -> Block {
        let mut block = Block::new();
        for index in 0..most {
            let has_room = index == 0 || self.world.budget.statements_left() > 0;
            let Some(more) = has_room.then(|| choose(self, ROWS, ())).flatten() else { break };
            block.extend(more);
        }
        block
    }

    pub(super) fn some_statements(&mut self) -> Option<Block> {
        let count = self.dice.few(1..=7);
        Some(self.statements(count))
    }

    fn output(&mut self) -> Option<Block> {
        let (scalar, depth) = (self.some_scalar(), self.some_depth());
        let (value, _) = self.scalar(scalar, depth)?;
        Some(self.print(scalar, value))
    }

    /// Prints a datum at the width of a register. Each pair of types has its own instruction, which depends
    /// also on where the operand is.
    fn converted_output(&mut self) -> Option<Block> {
        let fills_register = |to: &Scalar| matches!(to.ty().bits(), 32 | 64);
        let to = self
            .dice
            .among(Scalar::NUMBERS.into_iter().filter(fills_register))
            .filter(|&to| self.has_scalar(to))?;
        let (value, _) = self.conversion(to, 0, |_, from| from.is_number())?;
        Some(self.print(to, value))
    }
}
