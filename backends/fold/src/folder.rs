//! Applies a table's rules to every expression of a module, from the leaves up.

use bigstep_ir::{Expr, Module, Stmt};
use bigstep_kernel::Value;
use bigstep_kernel::domain::{Concrete, Domain, Partial};

use crate::rule::{Form, MAX_VARIABLES, Pattern};
use crate::{Binds, Operator, Rule, Table};

/// Rewrites allowed for each node of an expression. It makes folding end in linear time whatever the rules.
const FUEL_PER_NODE: usize = 16;

/// A whole expression that the folder changed: an operand of a statement, or the address of a load. A load
/// inside it is the same on both sides, because its address is folded first, as a change of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub before: Expr,
    pub after: Expr,
}

/// The values of a rule's constants. The places of its other variables are never read.
type Constants = [Partial<Value>; MAX_VARIABLES];

impl Table {
    /// Folds every expression of `module`, and gives those that changed.
    pub fn fold(&self, module: &mut Module) -> Vec<Change> {
        let mut folder = Folder { table: self, fuel: 0, changes: Vec::new() };
        module.functions.iter_mut().for_each(|function| folder.block(&mut function.body));
        folder.changes
    }

    /// Folds one expression, and gives the changes as [`Table::fold`] does.
    pub fn fold_expression(&self, expr: &mut Expr) -> Vec<Change> {
        let mut folder = Folder { table: self, fuel: 0, changes: Vec::new() };
        folder.whole(expr);
        folder.changes
    }

    /// The first rule that applies at the root of `expr`.
    fn rule_for(&self, expr: &Expr) -> Option<(&Rule, Constants)> {
        let (op, first) = (Operator::of(expr)?, expr.operands().next()?);
        // An operator on constants either has a value or is left alone: its operands must not swap for ever.
        let evaluable = expr.operands().all(|operand| matches!(operand, Expr::Const(_)));
        let mut candidates = self.candidates(op, first.ty()).filter(|rule| !evaluable || rule.right.constant);
        candidates.find_map(|rule| Some((rule, bind(rule, expr)?)))
    }
}

struct Folder<'a> {
    table: &'a Table,
    fuel: usize,
    changes: Vec<Change>,
}

impl Folder<'_> {
    fn block(&mut self, block: &mut [Stmt]) {
        block.iter_mut().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &mut Stmt) {
        statement.rewrite(&mut |nested| nested.expressions_mut().for_each(|expr| self.whole(expr)));
    }

    fn whole(&mut self, expr: &mut Expr) {
        self.addresses(expr);
        if self.reducible(expr) {
            let before = expr.clone();
            self.fuel = 0;
            self.simplify(expr);
            self.changes.push(Change { before, after: expr.clone() });
        }
    }

    fn addresses(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Load(_, address) => self.whole(address),
            _ => operands_mut(expr).for_each(|operand| self.addresses(operand)),
        }
    }

    /// Most expressions stay as they are, and this saves copying them.
    fn reducible(&self, expr: &Expr) -> bool {
        Operator::of(expr).is_some()
            && (expr.operands().any(|operand| self.reducible(operand)) || self.table.rule_for(expr).is_some())
    }

    fn simplify(&mut self, expr: &mut Expr) {
        operands_mut(expr).for_each(|operand| self.simplify(operand));
        self.fuel += FUEL_PER_NODE;
        self.rewrite(expr);
    }

    /// Rewrites at the root of an expression whose operands are folded.
    fn rewrite(&mut self, expr: &mut Expr) {
        let Some((rule, constants)) = self.table.rule_for(expr).filter(|_| self.fuel > 0) else { return };
        self.fuel -= 1;
        let mut parts: [Part; MAX_VARIABLES] =
            std::array::from_fn(|variable| Part { expr: Expr::bool(false), uses: rule.right.uses(variable) });
        take_apart(&rule.left, expr, &mut parts);
        *expr = self.build(&rule.right, &constants, &mut parts);
    }

    fn build(&mut self, pattern: &Pattern, constants: &Constants, parts: &mut [Part]) -> Expr {
        match &pattern.form {
            Form::Variable(number) if !pattern.constant => parts[*number].take(),
            Form::Apply(op, operands) if !pattern.constant => {
                let mut expr = op.build(pattern.ty, |n| self.build(&operands[n], constants, parts));
                self.rewrite(&mut expr);
                expr
            }
            _ => Expr::Const(pattern.meaning(&mut Concrete, constants).value),
        }
    }
}

/// The expression that a variable matched, and how many more times the replacement needs it.
struct Part {
    expr: Expr,
    uses: usize,
}

impl Part {
    fn take(&mut self) -> Expr {
        self.uses -= 1;
        if self.uses > 0 { self.expr.clone() } else { std::mem::replace(&mut self.expr, Expr::bool(false)) }
    }
}

fn take_apart(pattern: &Pattern, expr: &mut Expr, parts: &mut [Part]) {
    match &pattern.form {
        Form::Variable(number) => std::mem::swap(&mut parts[*number].expr, expr),
        Form::Apply(_, operands) => {
            operands
                .iter()
                .zip(operands_mut(expr))
                .for_each(|(pattern, expr)| take_apart(pattern, expr, parts));
        }
        Form::Literal(_) | Form::Log2(_) => {}
    }
}

/// The constants with which `rule` applies to `expr`, if it does.
fn bind(rule: &Rule, expr: &Expr) -> Option<Constants> {
    let mut bound: [Option<&Expr>; MAX_VARIABLES] = [None; MAX_VARIABLES];
    if !matches(&rule.left, expr, &mut bound) {
        return None;
    }
    let mut constants: Constants = [Concrete.total(Value::bool(false)); MAX_VARIABLES];
    for (number, variable) in rule.variables().iter().enumerate() {
        match (bound[number]?, variable.binds) {
            (Expr::Const(value), _) => constants[number].value = *value,
            (Expr::Local(_), Binds::Expression) => {}
            // Copying anything larger would repeat its work, and could double the size of a tree at each level.
            (_, Binds::Expression) if rule.right.uses(number) <= rule.left.uses(number) => {}
            _ => return None,
        }
    }
    rule.applies(&mut Concrete, &constants).is_true().then_some(constants)
}

fn matches<'e>(pattern: &Pattern, expr: &'e Expr, bound: &mut [Option<&'e Expr>]) -> bool {
    match &pattern.form {
        Form::Literal(value) => matches!(expr, Expr::Const(found) if found == value),
        Form::Variable(_) if pattern.constant && !matches!(expr, Expr::Const(_)) => false,
        Form::Variable(number) => match bound[*number].replace(expr) {
            Some(earlier) => earlier == expr,
            None => expr.ty() == pattern.ty,
        },
        Form::Apply(op, operands) => {
            Operator::of(expr) == Some(*op)
                && !matches!(expr, Expr::Convert(_, to, _) if *to != pattern.ty)
                && operands.iter().zip(expr.operands()).all(|(pattern, expr)| matches(pattern, expr, bound))
        }
        Form::Log2(_) => false,
    }
}

/// The operands of an operator. The address of a load is not among them.
fn operands_mut(expr: &mut Expr) -> impl Iterator<Item = &mut Expr> {
    let is_load = matches!(expr, Expr::Load(..));
    expr.operands_mut().filter(move |_| !is_load)
}
