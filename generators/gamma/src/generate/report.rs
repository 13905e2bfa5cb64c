//! Prints data before they go out of scope, one scalar to a line.

use bigstep_gamma::syntax::{BinaryOp, Block, Expr, ExprKind, Scope, Stmt, StmtKind};
use bigstep_gamma::types::Scalar;

use super::definitions::data;
use super::places::Role;
use super::types::{Access, Type};
use super::{Builder, Owner};
use crate::features::Feature;
use crate::walk::Phrase;

fn print(value: Expr) -> Stmt {
    StmtKind::Call(Expr::name("print").call(vec![value])).into()
}

impl Builder {
    /// Prints the variables from `first` on.
    pub(super) fn report(&mut self, first: usize) -> Block {
        let mut block = Block::new();
        if self.world.frame.owner != Owner::Pure {
            let variables = self.world.variables.clone();
            for variable in variables[first..].iter().filter(|variable| variable.role != Role::Fixed) {
                let reference = self.reference(variable);
                self.report_parts(reference, &variable.ty, &mut block);
            }
        }
        block.retain(|statement| self.admits(Phrase::Stmt(statement)));
        self.world.budget.spend(block.len() as u64);
        block
    }

    fn report_parts(&mut self, whole: Expr, ty: &Type, block: &mut Block) {
        match ty {
            Type::Scalar(scalar, _) => block.extend(self.print(*scalar, whole)),
            Type::Array(element, length) | Type::View(element, length) => {
                for position in 0..*length {
                    let part = ExprKind::Index(whole.clone().into(), self.count(position).into());
                    self.report_parts(part.into(), element, block);
                }
            }
            Type::Aggregate(aggregate) => {
                // The first member of a union has all its bits.
                let shown = aggregate.members.iter().take(if aggregate.is_union { 1 } else { usize::MAX });
                for member in shown.filter(|member| member.access == Access::Full) {
                    let part = ExprKind::Member(whole.clone().into(), member.name.as_str().into());
                    self.report_parts(part.into(), &member.ty, block);
                }
            }
            // The target is reported in full where it is defined. One line shows which it is.
            Type::Pointer(target) => {
                let lines = block.len();
                self.report_parts(ExprKind::Dereference(whole.into()).into(), target, block);
                block.truncate(lines + 1);
            }
            Type::Out(_) | Type::Code(_) => {}
        }
    }

    pub(super) fn print(&mut self, scalar: Scalar, value: Expr) -> Block {
        match scalar {
            Scalar::Enumeration(..) if self.swarm.allows(Feature::EnumerationConversion) => {
                vec![print(self.convert(scalar, value, Scalar::Z4))]
            }
            Scalar::Enumeration(_, count) => (1..count)
                .map(|position| {
                    print(value.clone().binary(BinaryOp::Equal, self.literal(scalar, position.into())))
                })
                .collect(),
            _ => vec![print(self.typed(scalar, value))],
        }
    }

    /// For a block that would be empty.
    pub(super) fn filler(&mut self) -> Stmt {
        match self.world.frame.owner {
            Owner::Pure => data(Scope::Subprogram, &self.fresh("v"), Expr::name("true")),
            _ => print(Expr::name("true")),
        }
    }
}
