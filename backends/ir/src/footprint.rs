//! How much static memory and stack a module needs, against what every backend provides.

use bigstep_kernel::Bounds;

use crate::{Callee, Expr, FuncId, Function, Module, Stmt};

/// The stack that compiled code runs on.
pub const STACK_BYTES: u64 = 1 << 30;
/// The most static memory. The usual C code models stop at twice this.
pub const DATA_BYTES: u64 = 1 << 30;
/// The deepest tree that compilers have the stack for. The default limit on nesting keeps well within it.
const TREE_DEPTH: usize = 10_000;

/// The bytes that objects of these sizes take, each aligned to 16 and with an address of its own.
fn packed(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, |sum, size| sum.saturating_add(size.max(1).saturating_add(15) & !15))
}

impl Expr {
    fn depth(&self) -> usize {
        1 + self.operands().map(Expr::depth).max().unwrap_or(0)
    }
}

impl Stmt {
    fn depth(&self) -> usize {
        1 + self.expressions().map(Expr::depth).chain(self.children().map(Stmt::depth)).max().unwrap_or(0)
    }
}

impl Function {
    /// A generous estimate, with room for spills and for a sanitiser's padding.
    fn frame_bytes(&self) -> u64 {
        let overhead = 256 + 16 * self.locals.len() as u64 + 64 * self.slots.len() as u64;
        packed(self.slots.iter().copied()).saturating_add(overhead)
    }
}

impl Module {
    pub fn data_bytes(&self) -> u64 {
        packed(self.globals.iter().map(|global| global.size))
    }

    /// Why no backend can hold this module, if none can.
    pub fn oversize(&self) -> Option<String> {
        if self.data_bytes() > DATA_BYTES {
            return Some(format!("the program has over {} MB of static data", DATA_BYTES >> 20));
        }
        let mut statements = self.functions.iter().flat_map(|function| &function.body);
        if statements.any(|top| top.depth() > TREE_DEPTH) {
            return Some(format!("the program's compiled form is nested more than {TREE_DEPTH} deep"));
        }
        let function = self.functions.iter().find(|function| function.frame_bytes() > STACK_BYTES / 2)?;
        Some(format!("`{}` has over {} MB of local data", function.name, STACK_BYTES >> 21))
    }

    /// Whether a correct translation might run out of stack, so that such a crash proves nothing.
    pub fn may_exhaust_stack(&self) -> bool {
        let frames: Vec<u64> = self.functions.iter().map(Function::frame_bytes).collect();
        let once = packed(frames.iter().copied());
        let calls: u64 = Bounds::get().run.call_depth.max(Bounds::DEFAULT.run.call_depth).into();
        let too_deep = |frame: u64| frame.saturating_mul(calls).saturating_add(once) > STACK_BYTES;
        too_deep(0) || (0..).zip(&frames).any(|(id, frame)| too_deep(*frame) && self.may_recurse(FuncId(id)))
    }

    fn may_recurse(&self, start: FuncId) -> bool {
        let (mut seen, mut pending) = (vec![false; self.functions.len()], vec![start]);
        while let Some(caller) = pending.pop() {
            for callee in self.functions[caller.index()].callees() {
                match callee {
                    Callee::Builtin(_) => {}
                    Callee::Function(id) if *id != start => {
                        if !std::mem::replace(&mut seen[id.index()], true) {
                            pending.push(*id);
                        }
                    }
                    Callee::Function(_) | Callee::Indirect(_) => return true,
                }
            }
        }
        false
    }
}
