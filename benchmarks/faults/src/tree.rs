//! Matching and changing the IR.

use bigstep_ir::{BinOp, Callee, ConvOp, Expr, Local, Stmt};
use bigstep_kernel::Ty;

/// Lets a fault's conditions read as a list.
pub(crate) fn given(condition: bool) -> Option<()> {
    condition.then_some(())
}

/// The operator and operands. Exact operators count as the wrapping ones.
pub(crate) fn binary(expr: &Expr) -> Option<(BinOp, &Expr, &Expr)> {
    let Expr::Binary(op, left, right) = expr else { return None };
    let op = match op {
        BinOp::AddExact => BinOp::Add,
        BinOp::SubExact => BinOp::Sub,
        BinOp::MulExact => BinOp::Mul,
        other => *other,
    };
    Some((op, left, right))
}

pub(crate) fn of(op: BinOp, expr: &Expr) -> Option<(&Expr, &Expr)> {
    binary(expr).filter(|found| found.0 == op).map(|(_, left, right)| (left, right))
}

/// An integer constant, read as signed.
pub(crate) fn constant(expr: &Expr) -> Option<i128> {
    match expr {
        Expr::Const(value) if value.ty().is_integer() => Some(value.signed()),
        _ => None,
    }
}

/// `x op constant`.
pub(crate) fn by(op: BinOp, expr: &Expr) -> Option<(&Expr, i128)> {
    of(op, expr).and_then(|(left, right)| Some((left, constant(right)?)))
}

pub(crate) fn converted(op: ConvOp, expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Convert(found, _, operand) if *found == op => Some(operand),
        _ => None,
    }
}

pub(crate) fn is_signed_order(op: BinOp) -> bool {
    matches!(op, BinOp::SLt | BinOp::SLe | BinOp::SGt | BinOp::SGe)
}

/// The signed form of an unsigned comparison.
pub(crate) fn signed(op: BinOp) -> Option<BinOp> {
    use BinOp::*;
    [(ULt, SLt), (ULe, SLe), (UGt, SGt), (UGe, SGe)].into_iter().find(|pair| pair.0 == op).map(|pair| pair.1)
}

/// What is left of a value that has been through a narrower place.
pub(crate) fn through(narrow: Ty, extend: ConvOp, expr: Expr) -> Expr {
    let ty = expr.ty();
    expr.convert(ConvOp::Trunc, narrow).convert(extend, ty)
}

pub(crate) fn mentions(expr: &Expr, local: Local) -> bool {
    *expr == Expr::Local(local) || expr.operands().any(|operand| mentions(operand, local))
}

/// The local that a statement itself sets.
pub(crate) fn target(statement: &Stmt) -> Option<Local> {
    match statement {
        Stmt::Set(local, _) => Some(*local),
        Stmt::Call { result, .. } => *result,
        _ => None,
    }
}

/// Whether a statement, or one inside it, is as described.
pub(crate) fn holds(statement: &Stmt, described: &impl Fn(&Stmt) -> bool) -> bool {
    described(statement) || statement.children().any(|child| holds(child, described))
}

/// Whether a statement calls one of the program's functions.
pub(crate) fn is_call(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Call { callee: Callee::Function(_) | Callee::Indirect(_), .. })
}

/// Replaces each outermost subexpression for which `wrong` gives another.
pub(crate) fn rewrite(expr: &mut Expr, wrong: &mut impl FnMut(&Expr) -> Option<Expr>) {
    if let Some(replacement) = wrong(expr) {
        *expr = replacement;
        return;
    }
    match expr {
        Expr::Load(_, a) | Expr::Unary(_, a) | Expr::Convert(_, _, a) => rewrite(a, wrong),
        Expr::Binary(_, a, b) => [a, b].into_iter().for_each(|it| rewrite(it, wrong)),
        Expr::Select(a, b, c) => [a, b, c].into_iter().for_each(|it| rewrite(it, wrong)),
        _ => {}
    }
}

pub(crate) fn replace(within: &mut Expr, old: &Expr, new: &Expr) {
    rewrite(within, &mut |expr| (expr == old).then(|| new.clone()));
}

/// The expressions that a statement itself evaluates.
pub(crate) fn own_expressions(statement: &mut Stmt, visit: &mut impl FnMut(&mut Expr)) {
    match statement {
        Stmt::Set(_, a) | Stmt::If { condition: a, .. } | Stmt::While { condition: a, .. } => visit(a),
        Stmt::Store { address: a, value: b } | Stmt::Zero { to: a, length: b } => {
            [a, b].into_iter().for_each(visit)
        }
        Stmt::Copy { to, from, length } => [to, from, length].into_iter().for_each(visit),
        Stmt::Call { callee: Callee::Indirect(a), arguments, .. } => {
            arguments.iter_mut().chain([a]).for_each(visit)
        }
        Stmt::Call { arguments, .. } => arguments.iter_mut().for_each(visit),
        Stmt::Return(value) => value.iter_mut().for_each(visit),
        Stmt::Break | Stmt::Label(_) | Stmt::Goto(_) => {}
    }
}

/// Every statement at any depth.
pub(crate) fn statements_mut(block: &mut [Stmt], visit: &mut impl FnMut(&mut Stmt)) {
    for statement in block {
        visit(statement);
        match statement {
            Stmt::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|arm| statements_mut(arm, visit))
            }
            Stmt::While { body, .. } => statements_mut(body, visit),
            _ => {}
        }
    }
}

pub(crate) fn expressions_mut(block: &mut [Stmt], visit: &mut impl FnMut(&mut Expr)) {
    statements_mut(block, &mut |statement| own_expressions(statement, visit));
}

/// Every block, innermost first, with whether it lies in a loop.
pub(crate) fn blocks_mut(block: &mut Vec<Stmt>, in_loop: bool, visit: &mut impl FnMut(&mut Vec<Stmt>, bool)) {
    for statement in block.iter_mut() {
        match statement {
            Stmt::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|arm| blocks_mut(arm, in_loop, visit))
            }
            Stmt::While { body, .. } => blocks_mut(body, true, visit),
            _ => {}
        }
    }
    visit(block, in_loop);
}
