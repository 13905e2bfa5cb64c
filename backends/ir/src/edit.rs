//! Visits the statements or expressions of a function in order to change them.

use crate::{Callee, Expr, Function, Stmt};

impl Expr {
    /// As [`operands`](Expr::operands).
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let operands: [Option<&mut Expr>; 3] = match self {
            Expr::Load(_, a) | Expr::Unary(_, a) | Expr::Convert(_, _, a) => [Some(a), None, None],
            Expr::Binary(_, a, b) => [Some(a), Some(b), None],
            Expr::Select(a, b, c) => [Some(a), Some(b), Some(c)],
            _ => [None, None, None],
        };
        operands.into_iter().flatten()
    }

    /// Visits all below this expression, and then the expression. What `change` puts in is not visited.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        self.operands_mut().for_each(|operand| operand.rewrite(change));
        change(self);
    }
}

impl Stmt {
    /// As [`expressions`](Stmt::expressions).
    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (fixed, arguments): ([Option<&mut Expr>; 3], &mut [Expr]) = match self {
            Stmt::Set(_, a) | Stmt::If { condition: a, .. } | Stmt::While { condition: a, .. } => {
                ([Some(a), None, None], &mut [])
            }
            Stmt::Store { address: a, value: b } | Stmt::Zero { to: a, length: b } => {
                ([Some(a), Some(b), None], &mut [])
            }
            Stmt::Copy { to, from, length } => ([Some(to), Some(from), Some(length)], &mut []),
            Stmt::Call { callee: Callee::Indirect(a), arguments, .. } => ([Some(a), None, None], arguments),
            Stmt::Call { arguments, .. } => ([None, None, None], arguments),
            Stmt::Return(value) => ([value.as_mut(), None, None], &mut []),
            Stmt::Break | Stmt::Label(_) | Stmt::Goto(_) => ([None, None, None], &mut []),
        };
        fixed.into_iter().flatten().chain(arguments)
    }

    /// The lists of statements that are nested directly in this one.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Stmt>> {
        let blocks = match self {
            Stmt::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Stmt::While { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    /// Visits this statement, and then all that are nested in it.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Stmt)) {
        change(self);
        self.blocks_mut().flatten().for_each(|nested| nested.rewrite(change));
    }

    /// Visits every expression of this statement and of those nested in it, operands first.
    pub fn rewrite_expressions(&mut self, change: &mut impl FnMut(&mut Expr)) {
        self.rewrite(&mut |statement| statement.expressions_mut().for_each(|it| it.rewrite(change)));
    }
}

impl Function {
    /// Visits every statement, in the order of the text.
    pub fn rewrite_statements(&mut self, mut change: impl FnMut(&mut Stmt)) {
        self.body.iter_mut().for_each(|statement| statement.rewrite(&mut change));
    }

    /// Visits every expression, operands first.
    pub fn rewrite_expressions(&mut self, mut change: impl FnMut(&mut Expr)) {
        self.body.iter_mut().for_each(|statement| statement.rewrite_expressions(&mut change));
    }

    /// Puts what `replace` gives in the place of each statement, inner ones first.
    pub fn splice(&mut self, mut replace: impl FnMut(Stmt) -> Vec<Stmt>) {
        fn within(block: &mut Vec<Stmt>, replace: &mut impl FnMut(Stmt) -> Vec<Stmt>) {
            for mut statement in std::mem::take(block) {
                statement.blocks_mut().for_each(|nested| within(nested, replace));
                block.extend(replace(statement));
            }
        }
        within(&mut self.body, &mut replace);
    }
}
