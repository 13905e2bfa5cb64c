//! The edits that might make a module smaller or plainer.

use bigstep_ir::{Callee, Expr, Function, Module, Stmt};
use bigstep_kernel::{Ty, Value};
use rustc_hash::FxHashSet;

use crate::run::{Node, Trace};

/// A function of at most this many expressions that calls nothing is inlined even if it has several callers.
const SMALL: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Delete,
    Unwrap,
    Inline,
    Promote,
    /// Constants are left to `PropagateAll`: an optimiser that sees them often loses the fault.
    Propagate,
    PropagateAll,
    Parameter,
    Operand,
    Constant,
}

/// Statements are numbered as `Function::statements` gives them, and expressions as `expressions` does.
pub(super) struct Edit {
    pub(super) function: usize,
    pub(super) at: usize,
    pub(super) change: Change,
}

pub(super) enum Change {
    /// Deletes this many statements of one block.
    Delete(usize),
    /// Puts the block with this number in the place of an `If` or `While`.
    Unwrap(usize),
    Inline,
    /// Moves an assigned value to the place where it is used.
    Propagate,
    /// Keeps what is loaded from and stored to this load's address in a local.
    Promote,
    /// Replaces an expression by the one with this number among its `subexpressions`.
    Descend(usize),
    Constant(Value),
    /// Replaces an expression by a new parameter with this argument.
    Parameter(Value),
}

impl Pass {
    pub(super) const WHOLESALE: [Pass; 5] =
        [Pass::Delete, Pass::Unwrap, Pass::Inline, Pass::Promote, Pass::Propagate];
    pub(super) const ALL: [Pass; 8] = {
        use Pass::*;
        [Delete, Unwrap, Parameter, Operand, Inline, Promote, PropagateAll, Constant]
    };

    pub(super) fn edits(self, module: &Module, trace: &Trace) -> Vec<Edit> {
        let of = |(index, function): (usize, &Function)| {
            let is_entry = index == module.entry.index();
            let changes = match self {
                Pass::Delete => deletions(function),
                Pass::Inline | Pass::Parameter | Pass::Promote if !is_entry => Vec::new(),
                Pass::Promote => promotions(function),
                Pass::Unwrap | Pass::Inline | Pass::Propagate | Pass::PropagateAll => {
                    numbered(function.statements().map(|it| self.of_statement(it, module)))
                }
                Pass::Parameter | Pass::Operand | Pass::Constant => {
                    numbered(function.expressions().map(|it| self.of_expression(it, trace)))
                }
            };
            changes.into_iter().map(move |(at, change)| Edit { function: index, at, change })
        };
        module.functions.iter().enumerate().rev().flat_map(of).collect()
    }

    fn of_statement(self, statement: &Stmt, module: &Module) -> Vec<Change> {
        match (self, statement) {
            (Pass::Unwrap, Stmt::If { .. }) => vec![Change::Unwrap(0), Change::Unwrap(1)],
            (Pass::Unwrap, Stmt::While { .. }) => vec![Change::Unwrap(0)],
            (Pass::Inline, Stmt::Call { callee: callee @ Callee::Function(id), .. }) => {
                let function = &module.functions[id.index()];
                let calls = module.functions.iter().flat_map(Function::callees).filter(|it| *it == callee);
                let small =
                    function.callees().next().is_none() && function.expressions().nth(SMALL).is_none();
                if small || calls.count() == 1 { vec![Change::Inline] } else { Vec::new() }
            }
            (Pass::Propagate, Stmt::Set(_, Expr::Const(_))) => Vec::new(),
            (Pass::Propagate | Pass::PropagateAll, Stmt::Set(..)) => vec![Change::Propagate],
            _ => Vec::new(),
        }
    }

    fn of_expression(self, expression: &Expr, trace: &Trace) -> Vec<Change> {
        let plain =
            |value: &&Value| !value.ty().is_float() || value.ty() != Ty::F16 && value.to_f64().is_finite();
        let mut values = trace.values.get(&Node::of(expression)).into_iter().flatten().filter(plain).copied();
        let is_leaf = expression.operands().next().is_none();
        match self {
            Pass::Parameter if !is_leaf => values.map(Change::Parameter).collect(),
            Pass::Constant if !is_leaf => values.next().map(Change::Constant).into_iter().collect(),
            Pass::Operand => {
                let near = |part: &Expr| {
                    let children = || expression.operands();
                    children().chain(children().flat_map(Expr::operands)).any(|it| std::ptr::eq(it, part))
                };
                let fits = |part: &Expr| {
                    near(part) && part.operands().next().is_some() && part.ty() == expression.ty()
                };
                let parts = || expression.subexpressions().enumerate();
                let leaves = parts().filter(|(_, part)| {
                    near(part) && matches!(part, Expr::Local(it) if it.ty == expression.ty())
                });
                parts()
                    .filter(|(_, part)| fits(part))
                    .chain(leaves)
                    .map(|(at, _)| Change::Descend(at))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

fn numbered(changes: impl Iterator<Item = Vec<Change>>) -> Vec<(usize, Change)> {
    changes
        .enumerate()
        .flat_map(|(at, changes)| changes.into_iter().map(move |change| (at, change)))
        .collect()
}

/// One for each address and type that is loaded.
fn promotions(function: &Function) -> Vec<(usize, Change)> {
    let mut seen: FxHashSet<&Expr> = FxHashSet::default();
    let loads =
        function.expressions().enumerate().filter(|(_, it)| matches!(it, Expr::Load(..)) && seen.insert(it));
    loads.map(|(at, _)| (at, Change::Promote)).collect()
}

/// Runs of statements, the long ones first. Later statements go before earlier ones, which they may need.
fn deletions(function: &Function) -> Vec<(usize, Change)> {
    fn within(block: &[Stmt], next: &mut usize, runs: &mut Vec<(usize, usize)>) {
        for (place, statement) in block.iter().enumerate() {
            let fits = |length: &usize| place % length == 0 && place + length <= block.len();
            runs.extend([1, 4, 16, 64, 256].into_iter().filter(fits).map(|length| (length, *next)));
            *next += 1;
            match statement {
                Stmt::If { then, otherwise, .. } => {
                    [then, otherwise].iter().for_each(|it| within(it, next, runs))
                }
                Stmt::While { body, .. } => within(body, next, runs),
                _ => {}
            }
        }
    }
    let mut runs = Vec::new();
    within(&function.body, &mut 0, &mut runs);
    runs.sort_unstable();
    runs.into_iter().rev().map(|(length, at)| (at, Change::Delete(length))).collect()
}
