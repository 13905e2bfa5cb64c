//! The table of statements, and sequences of them.

use bigstep_gen::{Technique, choose};
use bigstep_lang24::syntax::{ExprKind, Stmt, StmtKind};

use super::tree::block;
use super::types::Ty;
use super::{Builder, Table};
use crate::features::Feature;

const DEEPEST: usize = 4;

const STATEMENTS: Table<(), Vec<Stmt>> = table! {
    10, [] => |builder, ()| builder.check_expression();
    8, [] => |builder, ()| builder.check_state();
    20, [Assignment] => |builder, ()| builder.assignment();
    150, [Assignment] if |builder, ()| builder.watched.is_some() => |builder, ()| builder.interference();
    8, [Assignment] => |builder, ()| builder.update();
    7, [Assignment] => |builder, ()| builder.new_variable(Builder::variable_type);
    80, [Assignment] if lacks_numbers => |builder, ()| builder.new_variable(|_| Ty::Int);
    5, [If] if may_nest => |builder, ()| builder.conditional(false);
    5, [IfElse] if may_nest => |builder, ()| builder.conditional(true);
    1, [DanglingElse] if may_nest => |builder, ()| builder.dangling_else();
    7, [While] if may_loop => |builder, ()| builder.counted_loop();
    20, [] if may_tabulate => |builder, ()| builder.worksheet();
    6, [Assignment] if |builder, ()| may_nest(builder, ()) && builder.config.uses(Technique::Interference) => |builder, ()| builder.revisit();
    1, [NestedBlock] if may_nest => |builder, ()| builder.nested(3).map(|inner| vec![block(inner)]);
    2, [] if |builder, ()| may_nest(builder, ()) && builder.atoms.is_empty() && builder.config.uses(Technique::Repeats) => |builder, ()| builder.echo();
    8, [Function] => |builder, ()| builder.call_statement();
    30, [Function] if |builder, ()| builder.watched.is_some() => |builder, ()| builder.call_statement();
    3, [EarlyReturn] if may_nest => |builder, ()| builder.early_return();
    1, [None] => |builder, ()| builder.dice.chance(25).then(|| vec![StmtKind::Expr(ExprKind::None.into()).into()]);
    1, [String, While] => |builder, ()| builder.print_string();
    2, [New] if may_nest => |builder, ()| builder.allocation();
    1, [RecursiveType, Struct] if may_nest => |builder, ()| builder.list();
};

pub(super) fn may_loop(builder: &Builder, (): ()) -> bool {
    may_nest(builder, ()) && builder.config.uses(Technique::Loops)
}

/// Whether expressions have too few variables to work with.
fn lacks_numbers(builder: &Builder, (): ()) -> bool {
    builder
        .variables()
        .filter(|variable| matches!(variable.ty, Ty::Int) && !variable.is_counter)
        .nth(2)
        .is_none()
}

fn may_nest(builder: &Builder, (): ()) -> bool {
    builder.progress.nesting < DEEPEST && builder.room() >= 3
}

fn may_tabulate(builder: &Builder, (): ()) -> bool {
    let is_allowed =
        [Feature::Getint, Feature::While].into_iter().all(|feature| builder.swarm.allows(feature));
    is_allowed
        && builder.progress.runs_once
        && builder.room() >= 6
        && builder.config.uses(Technique::Worksheets)
}

impl Builder {
    /// How many more statements the block being made may have.
    pub(super) fn room(&self) -> usize {
        self.progress.budget.statements_left().saturating_sub(self.floor)
    }

    /// About `count` statements, and at least one if any can be made.
    pub(super) fn statements(&mut self, count: usize) -> Vec<Stmt> {
        let floor = self.progress.budget.statements_left().saturating_sub(count);
        let outer = std::mem::replace(&mut self.floor, floor);
        let mut statements: Vec<Stmt> = Vec::new();
        while let Some(more) = choose(self, STATEMENTS, ()) {
            statements.extend(more);
            // What is still to be printed at the end of a function counts towards its length.
            let may_owe = self.progress.nesting == 0 && self.room() <= self.unchecked.len();
            let owed = if may_owe { self.owed().len() } else { 0 };
            if self.room() <= owed || self.dice.is_dry() || statements.len() > 2 * count {
                break;
            }
        }
        self.floor = outer;
        statements
    }

    /// The statements inside another: at most `most`.
    pub(super) fn nested(&mut self, most: usize) -> Option<Vec<Stmt>> {
        let count = self.dice.few(1..=most.min(self.room()).max(1));
        self.progress.nesting += 1;
        let statements = self.statements(count);
        self.progress.nesting -= 1;
        (!statements.is_empty()).then_some(statements)
    }

    /// A few statements about the same few operands: selections, swaps, and values that go stale.
    fn echo(&mut self) -> Option<Vec<Stmt>> {
        self.echoing(|builder| builder.nested(6))
    }
}
