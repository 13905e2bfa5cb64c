//! Faults of registers and frames: spills, arguments on the stack, and static links.

use bigstep_ir::ConvOp::{FToF, SExt, ZExt};
use bigstep_ir::{Callee, Expr, FuncId, Function, Local, Stmt};
use bigstep_kernel::Ty;

use crate::tree::{
    binary, converted, expressions_mut, given, is_call, replace, rewrite, statements_mut, target, through,
};

faults! {
    Spill, Expression: deep_operand;
    Spill, Function: shared_spill_slot, narrow_float_spill;
    Arguments, Function: stack_order, wide_on_stack, ninth_float, narrow_on_stack, tail_call_moves;
    Link, Function: third_hop, link_to_sibling, link_to_uncle;
}

/// With ten operands waiting, the first is spilled as 32 bits.
fn deep_operand(expr: &Expr) -> Option<Expr> {
    let (op, left, right) = binary(expr)?;
    let waiting = std::iter::successors(Some(expr), |expr| binary(expr).map(|(_, _, right)| right));
    given(left.ty() == Ty::I64 && waiting.count() > 10)?;
    Some(through(Ty::I32, SExt, left.clone()).binary(op, right.clone()))
}

/// Adds what `spoil` gives after each call in a function's outermost block. It is shown the locals of a
/// type that are set before the call and read after it.
fn across_calls(function: &mut Function, ty: Ty, spoil: fn(&[Local]) -> Option<Stmt>) -> Option<()> {
    let mut lives = vec![(usize::MAX, 0); function.locals.len()];
    lives[..function.parameters].fill((0, 0));
    for (at, statement) in function.body.iter().enumerate() {
        if let Some(local) = target(statement) {
            lives[local.index as usize].0 = lives[local.index as usize].0.min(at + 1);
        }
        for expr in statement.expressions().flat_map(Expr::subexpressions) {
            if let Expr::Local(local) = expr {
                lives[local.index as usize].1 = at;
            }
        }
    }
    for at in (0..function.body.len()).rev() {
        if is_call(&function.body[at]) {
            let is_live = |&index: &usize| {
                function.locals[index].1 == ty && lives[index].0 <= at && at < lives[index].1
            };
            let live: Vec<Local> =
                (0..lives.len()).filter(is_live).map(|index| Local { index: index as u32, ty }).collect();
            function.body.splice(at + 1..at + 1, spoil(&live));
        }
    }
    Some(())
}

/// Of the 64-bit values that live across a call, the thirteenth and fourteenth share a place.
fn shared_spill_slot(function: &mut Function, _: FuncId) -> Option<()> {
    across_calls(function, Ty::I64, |live| Some(Stmt::Set(*live.get(12)?, (*live.get(13)?).into())))
}

/// Of the binary64 values that live across a call, the fifth is saved as a binary32.
fn narrow_float_spill(function: &mut Function, _: FuncId) -> Option<()> {
    across_calls(function, Ty::F64, |live| {
        let fifth = *live.get(4)?;
        Some(Stmt::Set(fifth, Expr::from(fifth).convert(FToF, Ty::F32).convert(FToF, Ty::F64)))
    })
}

fn each_call(
    function: &mut Function,
    mut spoil: impl FnMut(&Callee, &mut [Expr]) -> Option<()>,
) -> Option<()> {
    statements_mut(&mut function.body, &mut |statement| {
        if let Stmt::Call { callee, arguments, .. } = statement {
            spoil(callee, arguments);
        }
    });
    Some(())
}

/// The eleventh and twelfth arguments change places.
fn stack_order(function: &mut Function, _: FuncId) -> Option<()> {
    each_call(function, |_, arguments| {
        (arguments.get(11)?.ty() == arguments[10].ty()).then(|| arguments.swap(10, 11))
    })
}

/// A 128-bit argument that would begin in the last register loses its upper half.
fn wide_on_stack(function: &mut Function, _: FuncId) -> Option<()> {
    each_call(function, |_, arguments| {
        let mut registers = 0;
        for argument in arguments.iter_mut().filter(|argument| !argument.ty().is_float()) {
            if argument.ty() == Ty::I128 && registers == 5 {
                *argument = through(Ty::I64, ZExt, argument.clone());
            }
            registers += argument.ty().bytes().div_ceil(8);
        }
        Some(())
    })
}

/// The first float that goes on the stack is read from the last register.
fn ninth_float(function: &mut Function, _: FuncId) -> Option<()> {
    each_call(function, |_, arguments| {
        let mut floats = arguments.iter_mut().filter(|argument| argument.ty().is_float());
        let (eighth, ninth) = (floats.nth(7)?, floats.next()?);
        (eighth.ty() == ninth.ty()).then(|| *ninth = eighth.clone())
    })
}

/// A 16-bit parameter on the stack is widened with zeros.
fn narrow_on_stack(function: &mut Function, _: FuncId) -> Option<()> {
    let on_stack = 6..function.parameters as u32;
    let mut widened = |expr: &Expr| {
        let Expr::Local(local) = converted(SExt, expr)? else { return None };
        given(local.ty == Ty::I16 && on_stack.contains(&local.index))?;
        Some(Expr::from(*local).convert(ZExt, expr.ty()))
    };
    given(!on_stack.is_empty())?;
    expressions_mut(&mut function.body, &mut |expr| rewrite(expr, &mut widened));
    Some(())
}

/// A function that calls itself sets its second parameter before it has computed the later arguments.
fn tail_call_moves(function: &mut Function, id: FuncId) -> Option<()> {
    let second = Expr::from(Local { index: 1, ty: function.locals.get(1)?.1 });
    each_call(function, |callee, arguments| {
        let [_, new, later @ ..] = arguments else { return None };
        (*callee == Callee::Function(id)).then(|| later.iter_mut().for_each(|it| replace(it, &second, new)))
    })
}

/// The static link and the frames that are reached from it, nearest first.
fn frames(function: &Function) -> Vec<Expr> {
    let is_frame = |&index: &usize| matches!(&*function.locals[index].0, "link" | "outer");
    let indices = (0..function.locals.len()).filter(is_frame);
    indices.map(|index| Local { index: index as u32, ty: Ty::I64 }.into()).collect()
}

/// Static links are followed twice at most.
fn third_hop(function: &mut Function, _: FuncId) -> Option<()> {
    let [_, second, third, ..] = &frames(function)[..] else { return None };
    expressions_mut(&mut function.body, &mut |expr| replace(expr, third, second));
    Some(())
}

/// A function that has a frame passes that to a sibling, in place of its own link.
fn link_to_sibling(function: &mut Function, id: FuncId) -> Option<()> {
    let link = frames(function).into_iter().next()?;
    let own = function.body.iter().find_map(|statement| match statement {
        Stmt::Store { address: frame @ Expr::SlotAddress(_), value } if *value == link => Some(frame.clone()),
        _ => None,
    })?;
    each_call(function, |callee, arguments| {
        (*callee != Callee::Function(id) && *arguments.first()? == link).then(|| arguments[0] = own.clone())
    })
}

/// A call of a function further out passes the caller's own link.
fn link_to_uncle(function: &mut Function, _: FuncId) -> Option<()> {
    let [link, outer, ..] = &frames(function)[..] else { return None };
    each_call(function, |_, arguments| (arguments.first()? == outer).then(|| arguments[0] = link.clone()))
}
