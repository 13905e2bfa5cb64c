//! Visits every statement or expression of a function or module.

use crate::{Builtin, Callee, Expr, Function, Module, Stmt};

impl Expr {
    /// This expression and all below it, parents first.
    pub fn subexpressions(&self) -> impl Iterator<Item = &Expr> {
        let (mut first, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let next = first.take().or_else(|| pending.pop())?;
            let known = pending.len();
            pending.extend(next.operands());
            pending[known..].reverse();
            Some(next)
        })
    }
}

impl Stmt {
    /// The expressions that this statement itself evaluates, without those of nested statements.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (fixed, arguments): ([Option<&Expr>; 3], &[Expr]) = match self {
            Stmt::Set(_, a) | Stmt::If { condition: a, .. } | Stmt::While { condition: a, .. } => {
                ([Some(a), None, None], &[])
            }
            Stmt::Store { address: a, value: b } | Stmt::Zero { to: a, length: b } => {
                ([Some(a), Some(b), None], &[])
            }
            Stmt::Copy { to, from, length } => ([Some(to), Some(from), Some(length)], &[]),
            Stmt::Call { callee: Callee::Indirect(a), arguments, .. } => ([Some(a), None, None], arguments),
            Stmt::Call { arguments, .. } => ([None; 3], arguments),
            Stmt::Return(value) => ([value.as_ref(), None, None], &[]),
            Stmt::Break | Stmt::Label(_) | Stmt::Goto(_) => ([None; 3], &[]),
        };
        fixed.into_iter().flatten().chain(arguments)
    }

    /// The statements nested directly in this one.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Stmt> {
        let (first, second): (&[Stmt], &[Stmt]) = match self {
            Stmt::If { then, otherwise, .. } => (then, otherwise),
            Stmt::While { body, .. } => (body, &[]),
            _ => (&[], &[]),
        };
        first.iter().chain(second)
    }
}

impl Function {
    /// Every statement at any depth, in the order of the text.
    pub fn statements(&self) -> impl Iterator<Item = &Stmt> {
        let mut pending: Vec<&Stmt> = self.body.iter().rev().collect();
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children().rev())))
    }

    /// Every expression and subexpression.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.statements().flat_map(Stmt::expressions).flat_map(Expr::subexpressions)
    }

    /// The callee of every call.
    pub fn callees(&self) -> impl Iterator<Item = &Callee> {
        self.statements().filter_map(|statement| match statement {
            Stmt::Call { callee, .. } => Some(callee),
            _ => None,
        })
    }
}

impl Module {
    /// The number of expressions, which is about what compiling it costs.
    pub fn weight(&self) -> usize {
        fn size(expression: &Expr) -> usize {
            1 + expression.operands().map(size).sum::<usize>()
        }
        self.functions.iter().flat_map(Function::statements).flat_map(Stmt::expressions).map(size).sum()
    }

    /// Whether any function calls a builtin that looks at the input.
    pub fn reads_input(&self) -> bool {
        use Builtin::*;
        let mut callees = self.functions.iter().flat_map(Function::callees);
        callees.any(|callee| {
            matches!(callee, Callee::Builtin(GetByte | PeekByte | ScanInt | ScanF32 | ScanPointedF32))
        })
    }
}
