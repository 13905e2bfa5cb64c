//! Statements run in the wrong order, and loops the wrong number of times.

#![expect(clippy::ptr_arg, reason = "every fault in a block has one signature, and some add statements")]

use bigstep_ir::BinOp::{self, *};
use bigstep_ir::ConvOp::SExt;
use bigstep_ir::{Expr, Local, Stmt};
use bigstep_kernel::Ty;

use crate::fault::Frame;
use crate::tree::{
    binary, by, constant, expressions_mut, given, holds, is_call, mentions, replace, rewrite, target, through,
};

faults! {
    Order, Block: operand_after_call, address_after_call, calls_exchanged, lost_copy;
    Loop, Block: unrolled_remainder, inclusive_descent, first_test_skipped, narrow_induction, hoisted_past_call;
}

/// Exchanges two neighbours wherever they and the statement after them are as described.
fn exchange(block: &mut [Stmt], described: impl Fn(&Stmt, &Stmt, &Stmt) -> bool) -> Option<()> {
    for at in 0..block.len().saturating_sub(2) {
        let [first, second, next] = &block[at..at + 3] else { continue };
        let feeds = |local: Local| second.expressions().any(|expr| mentions(expr, local));
        if described(first, second, next) && !target(first).is_some_and(feeds) {
            block.swap(at, at + 1);
        }
    }
    Some(())
}

/// A left operand in memory is read after the call on its right.
fn operand_after_call(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    exchange(block, |first, second, _| {
        matches!(first, Stmt::Set(local, Expr::Load(..)) if frame.is_temporary(*local)) && is_call(second)
    })
}

/// The address of an assignment is computed after the call that gives its value.
fn address_after_call(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    exchange(block, |first, second, next| {
        let (Stmt::Set(local, _), Stmt::Store { address, .. }) = (first, next) else { return false };
        is_call(second) && *address == Expr::Local(*local)
    })
}

/// Two calls that are both operands of one subtraction are made from right to left.
fn calls_exchanged(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    exchange(block, |first, second, next| {
        let Some((a, b)) = target(first).zip(target(second)) else { return false };
        let difference = |expr: &Expr| binary(expr) == Some((Sub, &a.into(), &b.into()));
        is_call(first) && is_call(second) && next.expressions().flat_map(Expr::subexpressions).any(difference)
    })
}

/// In a loop, a copy shares a register with its source, which the next statement changes.
fn lost_copy(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    given(frame.in_loop)?;
    exchange(
        block,
        |first, second, _| matches!(first, Stmt::Set(_, Expr::Local(source)) if target(second) == Some(*source)),
    )
}

/// A loop whose test compares a counter that its body steps by a constant.
struct Counted<'a> {
    counter: Local,
    step: i128,
    test: BinOp,
    bound: Expr,
    condition: &'a mut Expr,
    body: &'a mut Vec<Stmt>,
}

fn counted(statement: &mut Stmt) -> Option<Counted<'_>> {
    let Stmt::While { condition, body } = statement else { return None };
    let (test, &Expr::Local(counter), bound) = binary(condition)? else { return None };
    let step = body.iter().find_map(|statement| {
        let Stmt::Set(local, value) = statement else { return None };
        let (old, step) =
            by(Add, value).or_else(|| by(Sub, value).map(|(old, by)| (old, by.wrapping_neg())))?;
        (*local == counter && *old == counter.into()).then_some(step)
    })?;
    Some(Counted { counter, step, test, bound: bound.clone(), condition, body })
}

/// Unrolling a long loop eight times loses a trip, if seven are left over.
fn unrolled_remainder(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    for at in 1..block.len() {
        let Stmt::Set(local, first) = &block[at - 1] else { continue };
        let (local, first) = (*local, constant(first));
        if let Some(it) = counted(&mut block[at])
            && (it.counter, it.step, it.test) == (local, 1, SLt)
            && let Some((first, bound)) = first.zip(constant(&it.bound))
            && bound.checked_sub(first).is_some_and(|trips| trips > 16 && trips % 8 == 7)
        {
            *it.condition = Expr::from(local).with_int(SLt, bound - 1);
        }
    }
    Some(())
}

/// The trips of a loop that goes down in long steps are counted without its last value.
fn inclusive_descent(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    for it in block.iter_mut().filter_map(counted) {
        if it.step < -1 && it.test == SGe && constant(&it.bound).is_none() {
            *it.condition = Expr::from(it.counter).binary(SGt, it.bound);
        }
    }
    Some(())
}

/// A loop up to a variable is turned round, and loses the test before its first trip.
fn first_test_skipped(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    for at in (0..block.len()).rev() {
        if let Some(it) = counted(&mut block[at])
            && (it.step, it.test) == (1, SLt)
            && matches!(it.bound, Expr::Local(_))
        {
            let is_first = frame.fresh(Ty::Bool);
            *it.condition = it.condition.clone().binary(Or, is_first.into());
            it.body.insert(0, Stmt::Set(is_first, Expr::bool(false)));
            block.insert(at, Stmt::Set(is_first, Expr::bool(true)));
        }
    }
    Some(())
}

/// A multiple of a 64-bit counter becomes an induction variable of 32 bits.
fn narrow_induction(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    for it in block.iter_mut().filter_map(counted).filter(|it| it.counter.ty == Ty::I64) {
        let is_multiple = |expr: &Expr| {
            by(Mul, expr).is_some_and(|(x, factor)| *x == it.counter.into() && factor.abs() < 1 << 16)
        };
        expressions_mut(it.body, &mut |whole| {
            rewrite(whole, &mut |expr| is_multiple(expr).then(|| through(Ty::I32, SExt, expr.clone())))
        });
    }
    Some(())
}

/// A global is loaded before a loop that has no store, though it has a call.
fn hoisted_past_call(block: &mut Vec<Stmt>, frame: &mut Frame<'_>) -> Option<()> {
    let stores =
        |statement: &Stmt| matches!(statement, Stmt::Store { .. } | Stmt::Copy { .. } | Stmt::Label(_));
    let is_global =
        |expr: &&Expr| matches!(expr, Expr::Load(_, at) if matches!(**at, Expr::GlobalAddress(_)));
    for at in (0..block.len()).rev() {
        if let Stmt::While { body, .. } = &mut block[at]
            && body.iter().any(is_call)
            && !body.iter().any(|statement| holds(statement, &stores))
        {
            let found =
                body.iter().flat_map(Stmt::expressions).flat_map(Expr::subexpressions).find(is_global);
            let Some(load) = found.cloned() else { continue };
            let register = frame.fresh(load.ty());
            expressions_mut(body, &mut |expr| replace(expr, &load, &register.into()));
            block.insert(at, Stmt::Set(register, load));
        }
    }
    Some(())
}
