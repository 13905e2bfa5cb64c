//! Assignments: plain, chained and compound.

use bigstep_gamma::readings::ChainOrder;
use bigstep_gamma::syntax::{Block, ExprKind, StmtKind};
use bigstep_gen::Fact;

use super::places::{Place, Use};
use super::types::Type;
use super::{Builder, Owner};

impl Builder {
    /// The next store hides this one, so some are printed at once.
    fn checked(&mut self, statement: StmtKind, target: Place) -> Block {
        let mut block = vec![statement.into()];
        if let (Some(_), Some(scalar)) = (target.slot, target.ty.scalar())
            && self.world.frame.owner != Owner::Pure
            && self.dice.chance(40)
        {
            block.extend(self.print(scalar, target.expr));
        }
        block
    }

    pub(super) fn assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Write, &|ty| ty.scalar().is_some(), usize::MAX, 2)?;
        self.assign_scalar(target)
    }

    pub(super) fn assign_scalar(&mut self, target: Place) -> Option<Block> {
        let depth = self.some_depth();
        let Type::Scalar(scalar, invariant) = target.ty else { return None };
        let (value, fact) = match target.slot {
            // In a loop this carries a value from one trip to the next.
            Some(_)
                if self.dice.chance(40)
                    && let Some(op) = self.operator(scalar) =>
            {
                let (old, operand) =
                    ((target.expr.clone(), self.known(&target)?), self.scalar(scalar, depth.min(2))?);
                let new = self.combine(scalar, old, op, operand)?;
                self.fit(scalar, new, invariant)?
            }
            _ => self.scalar_within(scalar, invariant, depth)?,
        };
        self.store(&target, fact);
        (value != target.expr)
            .then(|| self.checked(StmtKind::Assign(vec![target.expr.clone()], value), target))
    }

    pub(super) fn whole_assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Write, &|ty| ty.scalar().is_none(), usize::MAX, 2)?;
        self.assign_whole(target)
    }

    pub(super) fn assign_whole(&mut self, target: Place) -> Option<Block> {
        let value = self.value(&target.ty, target.root + 1, 2)?;
        (value != target.expr || self.dice.chance(10))
            .then(|| vec![StmtKind::Assign(vec![target.expr], value).into()])
    }

    /// Indices are constants, since one target may be stored before another is evaluated.
    pub(super) fn chained_assignment(&mut self) -> Option<Block> {
        let mut targets = vec![self.place(Use::Write, &|ty| ty.scalar().is_some(), usize::MAX, 0)?];
        let Type::Scalar(scalar, invariant) = targets[0].ty else { return None };
        let (value, fact) = self.scalar_within(scalar, invariant, 2)?;
        let holds_it = |ty: &Type| matches!(ty, Type::Scalar(other, invariant) if *other == scalar && fact.within(*invariant));
        for _ in 0..self.dice.between(1..=2) {
            targets.push(self.place(Use::Write, &holds_it, usize::MAX, 0)?);
        }
        if !self.config.settles::<ChainOrder>()
            && !targets.iter().all(|target| matches!(target.expr.kind, ExprKind::Name(_)))
        {
            return None;
        }
        targets.iter().for_each(|target| self.store(target, fact));
        Some(vec![StmtKind::Assign(targets.into_iter().map(|target| target.expr).collect(), value).into()])
    }

    pub(super) fn compound_assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Update, &|ty| ty.scalar().is_some(), usize::MAX, 2)?;
        let (Type::Scalar(scalar, invariant), old) = (target.ty.clone(), self.known(&target)?) else {
            return None;
        };
        let (op, value, fact) = (0..4).find_map(|_| {
            let (op, operand) = (self.operator(scalar)?, self.scalar(scalar, 1)?);
            let (result, fact) = self.combine(scalar, (target.expr.clone(), old), op, operand)?;
            let ExprKind::Binary(op, left, right) = result.kind else { return None };
            (*left == target.expr && fact.within(invariant)).then_some((op, *right, fact))
        })?;
        self.store(&target, fact);
        Some(self.checked(StmtKind::Compound(target.expr.clone(), op, value), target))
    }
}
