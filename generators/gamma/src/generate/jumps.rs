//! `jump`, `exit` and `return`, and tangles of labels that make loops with several entries.

use bigstep_gamma::readings::LabelScope;
use bigstep_gamma::syntax::{BinaryOp, Block, Expr, Name, Stmt, StmtKind};
use bigstep_gen::{Int, Number, Range};

use super::Builder;
use super::places::Role;
use super::types::Type;
use crate::features::Feature;

#[derive(Clone)]
pub(super) struct Loop {
    pub(super) label: String,
    pub(super) is_named: bool,
    pub(super) again: Option<Again>,
}

/// What a `jump ()` needs, for its loop to end.
#[derive(Clone, Default)]
pub(super) struct Again {
    pub(super) provided: Option<Expr>,
    pub(super) first: Option<Stmt>,
}

#[derive(Clone)]
pub(super) struct Target {
    label: String,
    /// For a label that has been passed, the counter that each jump back to it uses up.
    fuel: Option<String>,
}

impl Builder {
    /// `if (c) .. end`, where `c` may be true or false for all that is known.
    fn sometimes(&mut self, provided: Option<Expr>, block: Block) -> Option<Block> {
        let (guard, _) = self.guard()?;
        let guard = match provided {
            Some(provided) if self.swarm.allows(Feature::And) && !self.dice.chance(25) => {
                provided.binary(BinaryOp::And, guard)
            }
            Some(provided) => provided,
            None => guard,
        };
        Some(vec![StmtKind::If(vec![(guard, block)], None).into()])
    }

    pub(super) fn loop_label(&mut self) -> Option<Name> {
        let loops = &mut self.world.frame.loops;
        let position = self.dice.below(loops.len());
        let chosen = loops.get_mut(position).filter(|_| self.swarm.has(Feature::Label))?;
        chosen.is_named = true;
        Some(chosen.label.as_str().into())
    }

    pub(super) fn exit(&mut self) -> Option<Block> {
        let label = if self.dice.flip() { self.loop_label() } else { None };
        self.sometimes(None, vec![StmtKind::Exit(label).into()])
    }

    pub(super) fn empty_jump(&mut self) -> Option<Block> {
        let Again { provided, first } = self.world.frame.loops.last()?.again.clone()?;
        self.sometimes(provided, first.into_iter().chain([StmtKind::Jump(None).into()]).collect())
    }

    pub(super) fn early_return(&mut self) -> Option<Block> {
        let value = match self.world.frame.result.clone() {
            Some(ty) => Some(self.value(&ty, usize::MAX, 2)?),
            None => None,
        };
        self.sometimes(None, vec![StmtKind::Return(value).into()])
    }

    pub(super) fn jump(&mut self) -> Option<Block> {
        let target = self.dice.pick(&self.world.frame.targets)?.clone();
        self.jump_to(&target)
    }

    fn jump_to(&mut self, Target { label, fuel }: &Target) -> Option<Block> {
        let jump: Stmt = StmtKind::Jump(Some(label.as_str().into())).into();
        let Some(fuel) = fuel else { return self.sometimes(None, vec![jump]) };
        let provided = Expr::name(fuel).binary(BinaryOp::Greater, self.count(0));
        let block = vec![self.advance(fuel, BinaryOp::Subtract, Int::ONE), jump];
        self.sometimes(Some(provided), block)
    }

    /// Labelled stretches that jump to each other. One jump enters past the first, and the last goes back
    /// before that entry, so the flow graph is irreducible.
    pub(super) fn tangle(&mut self) -> Option<Block> {
        let (scalar, rounds) =
            (self.some_fixed(), self.dice.between(1..=self.affordable_trips().clamp(2, 7) as usize - 1));
        let (ty, start) =
            (Type::Scalar(scalar, Number::Int(Range::new(0, rounds as u64))), self.count(rounds));
        let (fuel, definition) = self.define(ty, Role::Fixed, start);
        let (first, count) = (self.world.frame.targets.len(), self.dice.few(2..=5));
        let targets: Vec<Target> =
            (0..count).map(|_| Target { label: self.fresh("L"), fuel: None }).collect();
        let entry = self.dice.between(1..=count - 1);
        let mut block = vec![definition];
        block.extend(self.jump_to(&targets[entry])?);
        self.world.frame.targets.extend(targets);
        self.repeatedly(rounds as u64 + 1, |builder, head| {
            for index in 0..count {
                builder.world.facts.switch(head.clone());
                builder.world.frame.targets[first + index].fuel = Some(fuel.clone());
                let back = (index + 1 == count).then(|| first + builder.dice.below(entry));
                block.extend(builder.stretch(first + index, back, &fuel)?);
            }
            Some(())
        })?;
        self.world.frame.targets.truncate(first);
        Some(block)
    }

    /// The statements from one label to the next, which may end in a jump `back`.
    fn stretch(&mut self, own: usize, back: Option<usize>, fuel: &str) -> Option<Block> {
        let is_inner = self.config.has(LabelScope::Subprogram) && self.dice.flip();
        let guard = if is_inner { Some(self.guard()?.0) } else { None };
        let count = self.dice.few(1..=4);
        let mut block = self.scoped(|builder| Some(builder.statements(count)))?;
        if let Some(back) = back {
            block.extend(self.jump_to(&self.world.frame.targets[back].clone())?);
        }
        if block[0].label.is_some() || matches!(block[0].kind, StmtKind::Data(..) | StmtKind::Code(..)) {
            block.insert(0, StmtKind::Assign(vec![Expr::name(fuel)], Expr::name(fuel)).into());
        }
        block[0].label = Some(self.world.frame.targets[own].label.as_str().into());
        Some(match guard {
            Some(guard) => vec![StmtKind::If(vec![(guard, block)], None).into()],
            None => block,
        })
    }
}
