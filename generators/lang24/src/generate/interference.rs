//! Reads a scalar before and after something that may change it, which a compiler has to notice.

use bigstep_gen::{Technique, choose};
use bigstep_lang24::syntax::Stmt;

use super::known::Targets;
use super::statements::may_loop;
use super::types::Ty;
use super::values::Order;
use super::{Builder, Table};
use crate::features::Feature;

/// What may come between two evaluations of one expression.
const BETWEEN: Table<(), Vec<Stmt>> = table! {
    3, [] => |builder, ()| builder.interference();
    1, [If] => |builder, ()| builder.conditional(false);
    2, [IfElse] => |builder, ()| builder.conditional(true);
    1, [While] if may_loop => |builder, ()| builder.counted_loop();
    3, [Function] => |builder, ()| builder.call_statement();
};

impl Builder {
    /// Asks for a store to the scalar that has just been read.
    pub(super) fn watch(&mut self) {
        self.watched = self.just_read.filter(|_| self.config.uses(Technique::Interference));
    }

    /// A store to the watched scalar, by any way that leads to it.
    pub(super) fn interference(&mut self) -> Option<Vec<Stmt>> {
        let cell = self.watched.take()?;
        let (ty, cell) = (self.object(cell).ty.clone(), Targets::one(cell));
        self.storable(&cell)?;
        let place = self.place_among(&ty, &cell, Order { depth: 2, calls: false })?;
        let place = self.assignable(place)?;
        self.assign_to(place)
    }

    /// Prints an expression before and after a statement, which may well change it.
    pub(super) fn revisit(&mut self) -> Option<Vec<Stmt>> {
        let before = self.int(Order { depth: 1, calls: false })?;
        let expr = before.expr.clone();
        let mut statements = self.report(&Ty::Int, before.into())?;
        self.watch();
        statements.extend(choose(self, BETWEEN, ())?);
        let after = self.attempt(&expr, |builder, expr| {
            let after = builder.again(expr)?;
            builder.report(&Ty::Int, after.into())
        });
        statements.extend(after.unwrap_or_default());
        Some(statements)
    }
}
