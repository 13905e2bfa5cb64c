//! A value is used again though it is another's, or though something has changed it.

#![expect(clippy::ptr_arg, reason = "every fault in a block has one signature, and some add statements")]

use bigstep_ir::BinOp::{self, *};
use bigstep_ir::{Callee, Expr, Stmt};

use crate::fault::Frame;
use crate::tree::{binary, by, constant, holds, is_call, mentions, of, own_expressions, replace, target};

faults! {
    Subexpression, Block: commuted_difference, quotient_for_remainder, constant_without_sign, strictness_ignored;
    Stale, Block: set_in_one_arm, global_across_call, frame_across_call, across_indirect_call;
    Aliasing, Block: global_and_pointer, two_indices, two_widths, load_across_copy;
}

type Parts<'a> = (BinOp, &'a Expr, &'a Expr);

/// Within one statement, an operation takes the value of an earlier one that `is_same` mistakes for it.
fn confuse(block: &mut [Stmt], is_same: fn(Parts<'_>, Parts<'_>) -> bool) -> Option<()> {
    for statement in block {
        own_expressions(statement, &mut |whole| {
            let all: Vec<(&Expr, Parts<'_>)> =
                whole.subexpressions().filter_map(|expr| Some((expr, binary(expr)?))).collect();
            let pair = all.iter().enumerate().find_map(|(at, earlier)| {
                let later = all[at + 1..].iter().find(|later| is_same(earlier.1, later.1))?;
                Some((earlier.0.clone(), later.0.clone()))
            });
            pair.into_iter().for_each(|(earlier, later)| replace(whole, &later, &earlier));
        });
    }
    Some(())
}

/// Subtraction is numbered as if it commuted.
fn commuted_difference(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    confuse(block, |(op, a, b), later| op == Sub && later == (Sub, b, a))
}

/// A quotient and a remainder come from one instruction, and the wrong result is taken.
fn quotient_for_remainder(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    confuse(block, |(op, a, b), later| op == UDiv && later == (URem, a, b))
}

/// Products are numbered by the size of their constant.
fn constant_without_sign(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    confuse(block, |(op, x, a), (other, y, b)| {
        let opposed = constant(a).zip(constant(b)).is_some_and(|(a, b)| a == b.wrapping_neg());
        op == Mul && other == Mul && opposed && x == y
    })
}

/// `x <= y` takes its result from `x < y`.
fn strictness_ignored(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    confuse(block, |(op, a, b), later| op == SLt && later == (SLe, a, b))
}

/// Whether a statement itself may change an expression's value, to a compiler that is careful.
fn may_change(statement: &Stmt, expr: &Expr) -> bool {
    let writes = match statement {
        Stmt::Label(_) => return true,
        Stmt::Store { .. } | Stmt::Copy { .. } | Stmt::Zero { .. } => true,
        other => is_call(other),
    };
    writes && expr.subexpressions().any(|part| matches!(part, Expr::Load(..)))
        || target(statement).is_some_and(|local| mentions(expr, local))
}

/// The subexpressions that are sure to be evaluated.
fn certain<'a>(expr: &'a Expr, found: &mut Vec<&'a Expr>) {
    found.push(expr);
    let count = if matches!(expr, Expr::Select(..)) { 1 } else { 2 };
    expr.operands().take(count).for_each(|operand| certain(operand, found));
}

/// Keeps values that are `cached` in registers, until a change that the compiler has not `overlooked`.
fn keep(
    block: &mut Vec<Stmt>,
    frame: &mut Frame<'_>,
    cached: fn(&Expr) -> bool,
    overlooked: fn(&Stmt, &Expr) -> bool,
) -> Option<()> {
    for first in (0..block.len()).rev() {
        let mut candidates = Vec::new();
        block[first].expressions().for_each(|expr| certain(expr, &mut candidates));
        let candidates: Vec<Expr> = candidates.into_iter().filter(|expr| cached(expr)).cloned().collect();
        for expr in candidates {
            if let Some(at) = stale_use(&block[first..], &expr, overlooked) {
                let register = frame.fresh(expr.ty());
                own_expressions(&mut block[first + at], &mut |it| replace(it, &expr, &register.into()));
                block.insert(first, Stmt::Set(register, expr));
            }
        }
    }
    Some(())
}

/// The first statement that evaluates `expr` after it has changed in overlooked ways only.
fn stale_use(block: &[Stmt], expr: &Expr, overlooked: fn(&Stmt, &Expr) -> bool) -> Option<usize> {
    let mut is_stale = false;
    for (at, statement) in block.iter().enumerate() {
        let uses = || statement.expressions().flat_map(Expr::subexpressions).any(|part| part == expr);
        if is_stale && !matches!(statement, Stmt::While { .. }) && uses() {
            return Some(at);
        }
        if holds(statement, &|inner| may_change(inner, expr)) {
            is_stale = overlooked(statement, expr).then_some(true)?;
        }
    }
    None
}

/// The base of an address and the part that is not constant, if there is one.
fn base(address: &Expr) -> (&Expr, Option<&Expr>) {
    match (by(Add, address), of(Add, address)) {
        (Some((inner, _)), _) => base(inner),
        (_, Some((inner, index))) => (base(inner).0, Some(index)),
        _ => (address, None),
    }
}

fn loaded_from(expr: &Expr) -> Option<(&Expr, Option<&Expr>)> {
    if let Expr::Load(_, address) = expr { Some(base(address)) } else { None }
}

fn is_load(expr: &Expr) -> bool {
    matches!(expr, Expr::Load(..))
}

fn is_global(expr: &Expr) -> bool {
    matches!(loaded_from(expr), Some((Expr::GlobalAddress(_), None)))
}

/// A product stays available after an `if` that sets an operand only in its `else`.
fn set_in_one_arm(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(
        block,
        frame,
        |expr| of(Mul, expr).is_some(),
        |statement, expr| {
            let Stmt::If { then, .. } = statement else { return false };
            !then.iter().any(|it| holds(it, &|inner| may_change(inner, expr)))
        },
    )
}

/// A global stays in a register across a call without arguments.
fn global_across_call(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(
        block,
        frame,
        is_global,
        |statement, _| matches!(statement, Stmt::Call { callee: Callee::Function(_), arguments, .. } if arguments.is_empty()),
    )
}

/// A variable on the stack stays in a register across a call whose result is used.
fn frame_across_call(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    let is_on_stack = |expr: &Expr| matches!(loaded_from(expr), Some((Expr::SlotAddress(_), None)));
    keep(block, frame, is_on_stack, |statement, _| is_call(statement) && target(statement).is_some())
}

/// A call through a pointer is thought to write nothing.
fn across_indirect_call(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(block, frame, is_load, |statement, _| {
        matches!(statement, Stmt::Call { callee: Callee::Indirect(_), .. })
    })
}

/// A store through a pointer is thought to miss every global.
fn global_and_pointer(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(
        block,
        frame,
        is_global,
        |statement, _| matches!(statement, Stmt::Store { address, .. } if matches!(base(address).0, Expr::Local(_) | Expr::Load(..))),
    )
}

/// Two computed indices that are written differently are thought to differ.
fn two_indices(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    let is_indexed = |expr: &Expr| matches!(loaded_from(expr), Some((_, Some(_))));
    keep(block, frame, is_indexed, |statement, expr| {
        let (Stmt::Store { address, .. }, Some((_, index))) = (statement, loaded_from(expr)) else {
            return false;
        };
        base(address).1.is_some_and(|other| Some(other) != index)
    })
}

/// A store is thought to miss what is loaded at another type.
fn two_widths(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(
        block,
        frame,
        is_load,
        |statement, expr| matches!(statement, Stmt::Store { value, .. } if value.ty() != expr.ty()),
    )
}

/// A copy of more than 16 bytes is a call of the library, which is thought to write nothing.
fn load_across_copy(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    keep(
        block,
        frame,
        is_load,
        |statement, _| matches!(statement, Stmt::Copy { length, .. } if constant(length).is_some_and(|bytes| bytes > 16)),
    )
}
