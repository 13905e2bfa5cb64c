//! What a fault is, and how it is planted in a module.

use bigstep_ir::{Expr, FuncId, Function, Local, Module, Stmt};
use bigstep_kernel::Ty;

use crate::tree::{blocks_mut, expressions_mut, rewrite};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signedness,
    Extension,
    Boundary,
    Rewrite,
    Subexpression,
    Stale,
    Aliasing,
    Order,
    Loop,
    Spill,
    Arguments,
    Link,
}

/// A miscompilation that needs a context.
pub struct Fault {
    pub kind: Kind,
    pub name: &'static str,
    pub(crate) plant: Plant,
}

#[derive(Clone, Copy)]
pub(crate) enum Plant {
    /// Gives the wrong form of an expression, where the fault applies.
    Expression(fn(&Expr) -> Option<Expr>),
    /// Is shown every sequence of statements, innermost first.
    Block(fn(&mut Vec<Stmt>, &mut Frame<'_>) -> Option<()>),
    Function(fn(&mut Function, FuncId) -> Option<()>),
}

/// The function around a block.
pub(crate) struct Frame<'a> {
    locals: &'a mut Vec<(String, Ty)>,
    pub(crate) in_loop: bool,
}

impl Frame<'_> {
    pub(crate) fn fresh(&mut self, ty: Ty) -> Local {
        self.locals.push(("planted".to_owned(), ty));
        Local { index: self.locals.len() as u32 - 1, ty }
    }

    /// Whether a local is the lowering's own, not a variable of the program.
    pub(crate) fn is_temporary(&self, local: Local) -> bool {
        self.locals[local.index as usize].0 == "t"
    }
}

impl Fault {
    pub fn plant(&self, module: &mut Module) {
        for (index, function) in module.functions.iter_mut().enumerate() {
            match self.plant {
                Plant::Expression(wrong) => {
                    expressions_mut(&mut function.body, &mut |expr| rewrite(expr, &mut |it| wrong(it)))
                }
                Plant::Block(spoil) => blocks_mut(&mut function.body, false, &mut |block, in_loop| {
                    spoil(block, &mut Frame { locals: &mut function.locals, in_loop });
                }),
                Plant::Function(spoil) => _ = spoil(function, FuncId(index as u32)),
            }
        }
    }
}
