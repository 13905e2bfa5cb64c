//! Runs the IR on terms.

use bigstep_fold::Operator;
use bigstep_ir::{Builtin, Callee, Expr, Function, Stmt};
use bigstep_kernel::Value;
use bigstep_kernel::domain::{Domain, Partial};
use bigstep_kernel::term::{Term, Terms};

/// The meaning of an expression, given a term for each of its variables, addresses and loads.
pub(crate) fn expression<'e, E>(
    terms: &mut Terms,
    expr: &'e Expr,
    leaf: &mut impl FnMut(&mut Terms, &'e Expr) -> Result<Term, E>,
) -> Result<Partial<Term>, E> {
    let Some(op) = Operator::of(expr) else {
        let value = if let Expr::Const(value) = expr { terms.constant(*value) } else { leaf(terms, expr)? };
        return Ok(terms.total(value));
    };
    let operands: Vec<Partial<Term>> =
        expr.operands().map(|operand| expression(terms, operand, leaf)).collect::<Result<_, E>>()?;
    Ok(op.meaning(terms, expr.ty(), |_, n| operands[n]))
}

/// The result of a function that uses no loop, jump, call or memory, or else the name of what it uses.
/// A trap counts as having no result.
pub(crate) fn function(
    terms: &mut Terms,
    function: &Function,
    arguments: &[Term],
) -> Result<Partial<Term>, &'static str> {
    let parameters = function.locals[..function.parameters].iter().map(|(_, ty)| *ty);
    if !parameters.eq(arguments.iter().map(|&argument| terms.ty(argument))) {
        return Err("parameters of other types than its variables");
    }
    let mut locals: Vec<Term> = arguments.to_vec();
    locals
        .extend(function.locals[arguments.len()..].iter().map(|(_, ty)| terms.constant(Value::new(*ty, 0))));
    let result = terms.constant(Value::new(function.result.ok_or("no result")?, 0));
    let mut state = State { locals, result, returned: terms.bool(false), defined: terms.bool(true) };
    state.block(terms, &function.body)?;
    Ok(Partial { value: state.result, defined: state.defined })
}

/// All the paths that reach one point of a function, merged.
#[derive(Clone)]
struct State {
    locals: Vec<Term>,
    result: Term,
    returned: Term,
    defined: Term,
}

impl State {
    fn block(&mut self, terms: &mut Terms, block: &[Stmt]) -> Result<(), &'static str> {
        block.iter().try_for_each(|statement| self.statement(terms, statement))
    }

    fn statement(&mut self, terms: &mut Terms, statement: &Stmt) -> Result<(), &'static str> {
        match statement {
            Stmt::Set(local, value) => self.locals[local.index as usize] = self.value(terms, value)?,
            Stmt::If { condition, then, otherwise } => {
                let condition = self.value(terms, condition)?;
                let mut other = self.clone();
                self.block(terms, then)?;
                other.block(terms, otherwise)?;
                for (ours, theirs) in self.parts().zip(other.parts()) {
                    *ours = choose(terms, condition, *ours, *theirs);
                }
            }
            Stmt::Return(Some(value)) => {
                let value = self.value(terms, value)?;
                if terms.ty(value) != terms.ty(self.result) {
                    return Err("a result of another type than it declares");
                }
                self.result = choose(terms, self.returned, self.result, value);
                self.returned = terms.bool(true);
            }
            Stmt::Call { callee: Callee::Builtin(Builtin::Trap), .. } => {
                self.defined = terms.and(self.defined, self.returned);
            }
            Stmt::Call { .. } => return Err("a call"),
            Stmt::Store { .. } | Stmt::Copy { .. } | Stmt::Zero { .. } => return Err("memory"),
            _ => return Err("a loop or jump"),
        }
        Ok(())
    }

    /// Evaluates an expression, which has to be defined unless the function has returned already.
    fn value(&mut self, terms: &mut Terms, expr: &Expr) -> Result<Term, &'static str> {
        let result = expression(terms, expr, &mut |_, leaf| match leaf {
            Expr::Local(local) => Ok(self.locals[local.index as usize]),
            _ => Err("memory"),
        })?;
        let harmless = terms.or(self.returned, result.defined);
        self.defined = terms.and(self.defined, harmless);
        Ok(result.value)
    }

    fn parts(&mut self) -> impl Iterator<Item = &mut Term> {
        self.locals.iter_mut().chain([&mut self.result, &mut self.returned, &mut self.defined])
    }
}

/// A selection that is left out where it is plain, so that straight code gives the terms of its operators.
pub(crate) fn choose(terms: &mut Terms, condition: Term, then: Term, otherwise: Term) -> Term {
    if then == otherwise || condition == terms.bool(false) {
        return otherwise;
    }
    terms.select(condition, then, otherwise)
}
