//! Statements.

use bigstep_gamma::readings::{AssignmentRead, ChainOrder, EmptyJump, If};
use bigstep_gamma::syntax::BinaryOp;
use bigstep_gamma::tree::{self, Block, For, Place, StmtId, StmtKind};
use bigstep_gamma::types::{Class, Scalar, TypeId};
use bigstep_ir::{BinOp, Expr, FunctionBuilder, Label, Stmt, UnOp};
use bigstep_kernel::{Ty, Value};

use crate::expressions::split;
use crate::storage::Location;
use crate::{Lowerer, Parts};

/// A conditional with more guards than this becomes a flat list of tests, so that the IR stays shallow.
const NESTED_GUARDS: usize = 6;

/// Where in a statement a jump lands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Point {
    Start,
    EndOfBody,
    End,
}

/// Lowers the guard of the branch at a position.
type Guard<'g, L> = &'g dyn Fn(&mut L, usize) -> Expr;

impl Lowerer<'_> {
    pub(crate) fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            let id = statement.id();
            if self
                .activation
                .subprogram
                .is_some_and(|code| self.program.subprogram(code).targets.contains(&id))
            {
                let label = self.label(id, Point::Start);
                self.builder.push(Stmt::Label(label));
            }
            self.statement(id, &statement.kind);
            self.land(id, Point::End);
        }
    }

    fn label(&mut self, statement: StmtId, point: Point) -> Label {
        *self.labels.entry((statement, point)).or_insert_with(|| self.builder.label())
    }

    fn go_to(&mut self, statement: StmtId, point: Point) {
        let label = self.label(statement, point);
        self.builder.push(Stmt::Goto(label));
    }

    /// Places the label of a point that is only reached from before it, if anything goes there.
    fn land(&mut self, statement: StmtId, point: Point) {
        if let Some(&label) = self.labels.get(&(statement, point)) {
            self.builder.push(Stmt::Label(label));
        }
    }

    fn statement(&mut self, id: StmtId, kind: &StmtKind) {
        match kind {
            StmtKind::Define(definitions) => {
                definitions.iter().for_each(|definition| self.definition(definition))
            }
            StmtKind::Assign(targets, value) => self.assignment(targets, value),
            StmtKind::Compound(target, op, value) => self.compound_assignment(target, *op, value),
            StmtKind::Call(call) => _ = self.call(call),
            StmtKind::Repeat(target) if self.choices.get::<EmptyJump>() == EmptyJump::Continue => {
                self.go_to(*target, Point::EndOfBody);
            }
            StmtKind::Jump(target) | StmtKind::Repeat(target) => self.go_to(*target, Point::Start),
            StmtKind::Exit(target) if self.innermost == Some(*target) => self.builder.push(Stmt::Break),
            StmtKind::Exit(target) => self.go_to(*target, Point::End),
            StmtKind::Return(value) => self.return_statement(value.as_ref()),
            StmtKind::If(guards, branches) if guards.len() > 1 && self.choices.get::<If>() == If::Every => {
                self.every_branch(guards, &branches.blocks);
            }
            StmtKind::If(guards, branches) => {
                self.first_branch(
                    id,
                    guards.len(),
                    &|this, index| this.scalar(&guards[index]),
                    &branches.blocks,
                );
            }
            StmtKind::Case(argument, guards, branches) => {
                let (scalar, argument) = (self.scalar_type(argument.ty), self.scalar(argument));
                let argument = self.builder.pin(argument);
                let guard =
                    |this: &mut Self, index: usize| this.equals_any(scalar, &argument, &guards[index]);
                self.first_branch(id, guards.len(), &guard, &branches.blocks);
            }
            StmtKind::While(guard, body) => {
                FunctionBuilder::repeat(self, |this| this.scalar(guard), |this| this.loop_body(id, body))
            }
            StmtKind::Do(body, guard) => self.do_statement(id, body, guard),
            StmtKind::For(header) => self.for_statement(id, header),
        }
    }

    fn assignment(&mut self, targets: &[Place], value: &tree::Expr) {
        let late = value
            .read_across_a_call(targets)
            .filter(|_| self.choices.get::<AssignmentRead>() == AssignmentRead::Late);
        let mut ordered: Vec<&Place> = targets.iter().collect();
        if self.choices.get::<ChainOrder>() == ChainOrder::RightToLeft {
            ordered.reverse();
        }
        let (parts, mut first) = match (late, targets) {
            (Some(source), _) => {
                let [from, to] = [source, ordered[0]].map(|place| self.settled_location(place));
                (self.kept_value(from, value.ty), Some(to))
            }
            (None, [only]) if !only.calls() => (self.borrowed(value), None),
            _ => {
                let parts = self.value(value);
                (self.pin(parts), None)
            }
        };
        let copies = std::iter::repeat_n(parts, ordered.len());
        for (target, parts) in ordered.into_iter().zip(copies) {
            let location = first.take().unwrap_or_else(|| self.locate(target));
            self.write(location, value.ty, parts);
        }
    }

    /// A location that later effects do not move.
    fn settled_location(&mut self, place: &Place) -> Location {
        match self.locate(place) {
            Location::Memory(address) => Location::Memory(self.builder.pin(address)),
            locals => locals,
        }
    }

    /// What is at a location now, in a form that later effects do not change.
    fn kept_value(&mut self, location: Location, ty: TypeId) -> Parts {
        let parts = self.read(location, ty);
        if self.class(ty) != Class::Aggregate {
            return self.pin(parts);
        }
        let copy = self.temporary(ty);
        self.write(Location::Memory(copy.clone()), ty, parts);
        vec![copy]
    }

    fn compound_assignment(&mut self, target: &Place, op: BinaryOp, value: &tree::Expr) {
        let (ty, operand) = (target.ty.id, self.value(value));
        let operand = if target.calls() { self.pin(operand) } else { operand };
        let location = self.settled_location(target);
        let current = self.read(location.clone(), ty);
        let result = match self.class(ty) {
            Class::Scalar(scalar) => vec![self.binary(op, scalar, split(current).0, split(operand).0)],
            class => self.advance((ty, current), (value.ty, operand), class),
        };
        self.write(location, ty, result);
    }

    fn equals_any(&mut self, scalar: Scalar, argument: &Expr, guards: &[Value]) -> Expr {
        match guards {
            [] => Expr::bool(false),
            [only] => self.binary(BinaryOp::Equal, scalar, argument.clone(), Expr::Const(*only)),
            _ => {
                let (first, second) = guards.split_at(guards.len() / 2);
                self.equals_any(scalar, argument, first)
                    .binary(BinOp::Or, self.equals_any(scalar, argument, second))
            }
        }
    }

    /// Runs the branch of the first true guard, or else the one block beyond the `guards`, if there is one.
    fn first_branch(&mut self, id: StmtId, guards: usize, guard: Guard<'_, Self>, blocks: &[Block]) {
        let flat = guards.saturating_sub(NESTED_GUARDS);
        for (index, block) in blocks[..flat].iter().enumerate() {
            let condition = guard(self, index);
            self.when(condition, |this| {
                this.block(block);
                this.go_to(id, Point::End);
            });
        }
        self.nested_branches(flat..guards, guard, blocks);
    }

    fn nested_branches(
        &mut self,
        mut guards: std::ops::Range<usize>,
        guard: Guard<'_, Self>,
        blocks: &[Block],
    ) {
        let Some(index) = guards.next() else {
            return blocks[guards.end..].iter().for_each(|block| self.block(block));
        };
        let condition = guard(self, index);
        let otherwise = |this: &mut Self| this.nested_branches(guards, guard, blocks);
        FunctionBuilder::branch(self, condition, |this| this.block(&blocks[index]), otherwise);
    }

    /// A branch notes at its end that it ran, since a jump may enter it anywhere.
    fn every_branch(&mut self, guards: &[tree::Expr], blocks: &[Block]) {
        let untaken = self.builder.local("untaken", Ty::Bool);
        self.builder.push(Stmt::Set(untaken, Expr::bool(true)));
        for (index, block) in blocks.iter().enumerate() {
            let condition = guards.get(index).map_or(untaken.into(), |guard| self.scalar(guard));
            self.when(condition, |this| {
                this.block(block);
                this.builder.push(Stmt::Set(untaken, Expr::bool(false)));
            });
        }
    }

    fn loop_body(&mut self, id: StmtId, body: &Block) {
        let outer = self.innermost.replace(id);
        self.block(body);
        self.innermost = outer;
        self.land(id, Point::EndOfBody);
    }

    fn do_statement(&mut self, id: StmtId, body: &Block, guard: &tree::Expr) {
        let turn = |this: &mut Self| {
            this.loop_body(id, body);
            let done = this.scalar(guard).unary(UnOp::Not);
            this.when(done, |this| this.builder.push(Stmt::Break));
        };
        FunctionBuilder::repeat(self, |_| Expr::bool(true), turn);
    }

    fn for_statement(&mut self, id: StmtId, header: &For) {
        header.initializations.iter().for_each(|initialization| self.statement(id, initialization));
        let turn = |this: &mut Self| {
            this.loop_body(id, &header.body);
            this.statement(header.update.id(), &header.update.kind);
        };
        FunctionBuilder::repeat(self, |this| this.scalar(&header.guard), turn);
    }
}
