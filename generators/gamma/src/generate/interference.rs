//! Reads a scalar before and after something that may change it, which a compiler has to notice.

use bigstep_gamma::syntax::{Block, Expr, StmtKind};
use bigstep_gen::Technique;

use super::places::{Place, Role, Use};
use super::{Builder, Owner};

impl Builder {
    pub(super) fn may_interfere(&self, (): ()) -> bool {
        self.world.frame.owner != Owner::Pure && self.config.uses(Technique::Interference)
    }

    /// Nothing is printed between the two reads, since a compiler would then forget what it knows of memory.
    fn around(&mut self, root: usize, change: impl FnOnce(&mut Builder) -> Option<Block>) -> Option<Block> {
        let watched = self.part_of(root, Use::Read, &|ty| ty.scalar().is_some(), 0)?;
        let (scalar, _) = (watched.ty.scalar()?, self.known(&watched)?);
        let (before, definition) = self.define(watched.ty, Role::Fixed, watched.expr.clone());
        let mut block = vec![definition];
        block.extend(change(self)?);
        block.extend(self.print(scalar, watched.expr));
        block.extend(self.print(scalar, Expr::name(before)));
        Some(block)
    }

    /// The change is a store to any part of the same variable.
    pub(super) fn around_store(&mut self) -> Option<Block> {
        let variables = &self.world.variables;
        let has_parts = |at: usize| variables[at].role == Role::Shared && variables[at].ty.scalar().is_none();
        let root = self.dice.recent(variables.len(), has_parts)?;
        match self.part_of(root, Use::Write, &|_| true, 1)? {
            target if target.ty.scalar().is_some() => {
                self.around(root, |builder| builder.assign_scalar(target))
            }
            target if !target.ty.holds_address() && self.dice.flip() => self.around_copy(target),
            target => self.around(root, |builder| builder.assign_whole(target)),
        }
    }

    /// Few variables have another of their type, so one is defined to copy from.
    fn around_copy(&mut self, target: Place) -> Option<Block> {
        let value = self.value(&target.ty, target.root + 1, 1)?;
        let (source, definition) = self.define(target.ty, Role::Fixed, value);
        let copy = StmtKind::Assign(vec![target.expr], Expr::name(source));
        let mut block = self.around(target.root, |_| Some(vec![copy.into()]))?;
        block.insert(0, definition);
        Some(block)
    }

    /// The change is a call of a subprogram that writes the variable.
    pub(super) fn around_call(&mut self) -> Option<Block> {
        let family = self.callable(|family| !family.effects.writes.is_empty())?;
        let variables = &self.world.variables;
        let is_written = |at: usize| matches!(variables[at].role, Role::Tracked(slot) if family.effects.writes.contains(&slot));
        let root = self.dice.any(variables.len(), is_written)?;
        self.around(root, |builder| builder.call_of(&family))
    }
}
