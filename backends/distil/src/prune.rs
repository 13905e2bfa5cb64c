//! Drops the functions, globals, locals, slots and labels that nothing mentions, and renumbers the rest.

use bigstep_ir::{Callee, Expr, Function, Label, Local, Module, Stmt};
use bigstep_kernel::{Ty, Value};
use rustc_hash::FxHashSet;

/// Visits each mention of a local, whether it is read or set.
pub(crate) fn each_local(function: &mut Function, mut visit: impl FnMut(&mut Local)) {
    function.rewrite_statements(|statement| {
        if let Stmt::Set(local, _) | Stmt::Call { result: Some(local), .. } = statement {
            visit(local);
        }
    });
    function.rewrite_expressions(|it| {
        if let Expr::Local(local) = it {
            visit(local);
        }
    });
}

/// Adds a parameter after the others.
pub(crate) fn add_parameter(function: &mut Function, name: &str, ty: Ty) -> Local {
    let index = function.parameters as u32;
    each_local(function, |local| local.index += u32::from(local.index >= index));
    function.locals.insert(function.parameters, (name.to_owned(), ty));
    function.parameters += 1;
    Local { index, ty }
}

type Visit<'a> = &'a mut dyn FnMut(&mut u32);

/// Which of `count` things are mentioned or `pinned`. `mentions` visits their numbers, which are closed up.
fn renumber(count: usize, pinned: usize, mut mentions: impl FnMut(Visit<'_>)) -> Vec<bool> {
    let mut kept: Vec<bool> = (0..count).map(|index| index < pinned).collect();
    mentions(&mut |index| kept[*index as usize] = true);
    let places: Vec<u32> =
        kept.iter().scan(0, |next, kept| Some(std::mem::replace(next, *next + u32::from(*kept)))).collect();
    mentions(&mut |index| *index = places[*index as usize]);
    kept
}

fn keep<T>(things: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    things.retain(|_| kept.next() == Some(&true));
}

/// Visits each mention of a function.
pub(crate) fn each_function(function: &mut Function, visit: Visit<'_>) {
    function.rewrite_statements(|statement| {
        if let Stmt::Call { callee: Callee::Function(id), .. } = statement {
            visit(&mut id.0);
        }
    });
    function.rewrite_expressions(|it| {
        if let Expr::FunctionAddress(id) = it {
            visit(&mut id.0);
        }
    });
}

/// The entry point's parameters may go too, and their `arguments` with them.
pub(crate) fn prune(module: &mut Module, arguments: &mut Vec<Value>) {
    prune_functions(module);
    let kept = renumber(module.globals.len(), 0, |visit| {
        for function in &mut module.functions {
            function.rewrite_expressions(|it| {
                if let Expr::GlobalAddress(id) = it {
                    visit(&mut id.0);
                }
            });
        }
    });
    keep(&mut module.globals, &kept);
    for (index, function) in module.functions.iter_mut().enumerate() {
        let is_entry = index == module.entry.index();
        let pinned = if is_entry { 0 } else { function.parameters };
        let kept =
            renumber(function.locals.len(), pinned, |visit| each_local(function, |it| visit(&mut it.index)));
        keep(&mut function.locals, &kept);
        if is_entry {
            keep(arguments, &kept);
            function.parameters = arguments.len();
        }
        prune_slots(function);
        prune_labels(function);
    }
}

fn prune_functions(module: &mut Module) {
    let (mut reached, mut pending) = (vec![false; module.functions.len()], vec![module.entry.0]);
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut reached[next as usize], true) {
            each_function(&mut module.functions[next as usize], &mut |id| pending.push(*id));
        }
    }
    keep(&mut module.functions, &reached);
    renumber(reached.len(), 0, |visit| {
        visit(&mut module.entry.0);
        module.functions.iter_mut().for_each(|function| each_function(function, visit));
    });
}

fn prune_slots(function: &mut Function) {
    let kept = renumber(function.slots.len(), 0, |visit| {
        function.rewrite_expressions(|it| {
            if let Expr::SlotAddress(id) = it {
                visit(&mut id.0);
            }
        })
    });
    keep(&mut function.slots, &kept);
}

/// Also drops each jump to the very next statement.
fn prune_labels(function: &mut Function) {
    let straighten = |block: &mut Vec<Stmt>| {
        block.dedup_by(|next, jump| {
            let idle = matches!((&*jump, &*next), (Stmt::Goto(a), Stmt::Label(b)) if a == b);
            if idle {
                std::mem::swap(jump, next);
            }
            idle
        })
    };
    straighten(&mut function.body);
    function.rewrite_statements(|statement| statement.blocks_mut().for_each(straighten));
    let target = |it: &Stmt| if let Stmt::Goto(label) = it { Some(*label) } else { None };
    let targets: FxHashSet<Label> = function.statements().filter_map(target).collect();
    function.splice(|statement| match statement {
        Stmt::Label(label) if !targets.contains(&label) => Vec::new(),
        other => vec![other],
    });
}
