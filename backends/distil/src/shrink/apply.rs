//! Carries out an edit. The result may be invalid or undefined.

use bigstep_ir::{Callee, Expr, Function, Label, Local, Module, Stmt};
use bigstep_kernel::{Ty, Value};

use super::edits::{Change, Edit};
use crate::prune::{add_parameter, each_local};
use crate::run::Node;

impl Edit {
    /// `None` if it turns out not to apply.
    pub(super) fn apply(&self, module: &mut Module, arguments: &mut Vec<Value>) -> Option<()> {
        if let Change::Inline = self.change {
            return inline(module, self.function, self.at);
        }
        let function = &mut module.functions[self.function];
        match self.change {
            Change::Delete(length) => {
                let (block, place) = locate(&mut function.body, &mut { self.at })?;
                block.drain(place..place + length);
            }
            Change::Unwrap(arm) => {
                let (block, place) = locate(&mut function.body, &mut { self.at })?;
                let mut inner = std::mem::take(block[place].blocks_mut().nth(arm)?);
                if matches!(block[place], Stmt::While { .. }) {
                    drop_breaks(&mut inner);
                }
                block.splice(place..=place, inner);
            }
            Change::Propagate => {
                let (block, place) = locate(&mut function.body, &mut { self.at })?;
                propagate(block, place)?;
            }
            Change::Promote => promote(function, self.at)?,
            Change::Descend(part) => {
                let part = function.expressions().nth(self.at + part)?.clone();
                replace(function, self.at, part)?;
            }
            Change::Constant(value) => replace(function, self.at, Expr::Const(value))?,
            Change::Parameter(value) => {
                let parameter = add_parameter(function, "in", value.ty());
                arguments.push(value);
                replace(function, self.at, parameter.into())?;
            }
            Change::Inline => return None,
        }
        Some(())
    }
}

/// The block that holds the statement which comes after `skipped` others, and its place there.
fn locate<'a>(block: &'a mut Vec<Stmt>, skipped: &mut usize) -> Option<(&'a mut Vec<Stmt>, usize)> {
    fn size(statement: &Stmt) -> usize {
        1 + statement.children().map(size).sum::<usize>()
    }
    for place in 0..block.len() {
        match size(&block[place]) {
            _ if *skipped == 0 => return Some((block, place)),
            size if size <= *skipped => *skipped -= size,
            _ => {
                *skipped -= 1;
                return block[place].blocks_mut().find_map(|nested| locate(nested, skipped));
            }
        }
    }
    None
}

/// Those of inner loops stay.
fn drop_breaks(block: &mut Vec<Stmt>) {
    block.retain(|statement| *statement != Stmt::Break);
    block
        .iter_mut()
        .filter(|it| matches!(it, Stmt::If { .. }))
        .flat_map(Stmt::blocks_mut)
        .for_each(drop_breaks);
}

fn replace(function: &mut Function, at: usize, by: Expr) -> Option<()> {
    let (node, mut by) = (Node::of(function.expressions().nth(at)?), Some(by));
    function.rewrite_expressions(|it| {
        if let Some(by) = by.take_if(|_| Node::of(it) == node) {
            *it = by;
        }
    });
    Some(())
}

fn add_local(function: &mut Function, name: &str, ty: Ty) -> Local {
    function.locals.push((name.to_owned(), ty));
    Local { index: function.locals.len() as u32 - 1, ty }
}

/// Puts an assignment's value into the rest of its block, up to the next assignment to that local.
fn propagate(block: &mut Vec<Stmt>, place: usize) -> Option<()> {
    let Stmt::Set(local, value) = block.remove(place) else { return None };
    let mut uses = 0;
    for statement in &mut block[place..] {
        statement.rewrite_expressions(&mut |it| {
            if *it == Expr::Local(local) {
                *it = value.clone();
                uses += 1;
            }
        });
        if matches!(statement, Stmt::Set(set, _) | Stmt::Call { result: Some(set), .. } if *set == local) {
            break;
        }
    }
    (uses <= 1 || value.operands().next().is_none()).then_some(())
}

fn promote(function: &mut Function, at: usize) -> Option<()> {
    let load = function.expressions().nth(at)?.clone();
    let Expr::Load(ty, place) = &load else { return None };
    let local = add_local(function, "v", *ty);
    function.rewrite_statements(|statement| match statement {
        Stmt::Store { address, value } if *address == **place && value.ty() == *ty => {
            *statement = Stmt::Set(local, value.clone());
        }
        _ => {}
    });
    function.rewrite_expressions(|it| {
        if *it == load {
            *it = local.into();
        }
    });
    Some(())
}

/// The first label that a function does not place.
fn free_label(function: &Function) -> u32 {
    let after = |it: &Stmt| if let Stmt::Label(label) = it { label.0 + 1 } else { 0 };
    function.statements().map(after).max().unwrap_or(0)
}

fn inline(module: &mut Module, caller: usize, at: usize) -> Option<()> {
    let Stmt::Call { result, callee: Callee::Function(id), arguments } =
        module.functions[caller].statements().nth(at)?.clone()
    else {
        return None;
    };
    let mut callee = module.functions[id.index()].clone();
    let caller = &mut module.functions[caller];
    let (locals, slots, end) =
        (caller.locals.len() as u32, caller.slots.len() as u32, Label(free_label(caller)));
    each_local(&mut callee, |local| local.index += locals);
    callee.rewrite_expressions(|it| {
        if let Expr::SlotAddress(id) = it {
            id.0 += slots;
        }
    });
    callee.splice(|statement| match statement {
        Stmt::Label(label) => vec![Stmt::Label(Label(label.0 + end.0 + 1))],
        Stmt::Goto(label) => vec![Stmt::Goto(Label(label.0 + end.0 + 1))],
        Stmt::Return(value) => result
            .zip(value)
            .map(|(local, value)| Stmt::Set(local, value))
            .into_iter()
            .chain([Stmt::Goto(end)])
            .collect(),
        other => vec![other],
    });
    caller.locals.extend(callee.locals);
    caller.slots.extend(callee.slots);
    let pass = |(index, value): (u32, Expr)| Stmt::Set(Local { index, ty: value.ty() }, value);
    let (block, place) = locate(&mut caller.body, &mut { at })?;
    block.splice(
        place..=place,
        (locals..).zip(arguments).map(pass).chain(callee.body).chain([Stmt::Label(end)]),
    );
    Some(())
}
