//! Checks that a module is well-formed, so that a slip in a lowering is never blamed on a compiler.

use std::collections::HashSet;

use bigstep_kernel::Ty;

use crate::{Callee, Expr, FuncId, Function, Label, Local, Module, Stmt};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid IR in `{place}`: {problem}")]
pub struct Invalid {
    /// The name of the function or global.
    pub place: String,
    pub problem: String,
}

type Check<T = ()> = Result<T, String>;

macro_rules! require {
    ($condition:expr, $($problem:tt)+) => {
        if !$condition {
            return Err(format!($($problem)+));
        }
    };
}

impl Module {
    /// Checks types, ids, labels and the arity of calls.
    pub fn validate(&self) -> Result<(), Invalid> {
        let invalid = |place: &str, problem: &str| Invalid { place: place.into(), problem: problem.into() };
        if let Some(global) = self.globals.iter().find(|global| global.initial.len() as u64 > global.size) {
            return Err(invalid(&global.name, "the initial bytes do not fit"));
        }
        let entry =
            self.functions.get(self.entry.index()).ok_or_else(|| invalid("entry", "no such function"))?;
        if entry.parameters != 0 || entry.result != Some(Ty::I32) {
            return Err(invalid(&entry.name, "the entry point must take nothing and return an i32"));
        }
        self.functions.iter().try_for_each(|function| {
            let validator = Validator { module: self, function, labels: HashSet::new(), targets: Vec::new() };
            validator.run().map_err(|problem| invalid(&function.name, &problem))
        })
    }
}

struct Validator<'a> {
    module: &'a Module,
    function: &'a Function,
    labels: HashSet<Label>,
    targets: Vec<Label>,
}

impl<'a> Validator<'a> {
    fn run(mut self) -> Check {
        require!(self.function.parameters <= self.function.locals.len(), "more parameters than locals");
        self.block(&self.function.body, false)?;
        for target in &self.targets {
            require!(self.labels.contains(target), "a jump to {target:?}, which is not placed");
        }
        Ok(())
    }

    fn block(&mut self, statements: &[Stmt], in_loop: bool) -> Check {
        statements.iter().try_for_each(|statement| self.statement(statement, in_loop))
    }

    fn statement(&mut self, statement: &Stmt, in_loop: bool) -> Check {
        match statement {
            Stmt::Set(local, value) => self.expect(value, self.local(*local)?, "an assigned value")?,
            Stmt::Store { address, value } => {
                self.expect(address, Ty::I64, "an address")?;
                self.expression(value)?;
            }
            Stmt::Copy { .. } | Stmt::Zero { .. } => {
                statement
                    .expressions()
                    .try_for_each(|it| self.expect(it, Ty::I64, "an address or length"))?;
            }
            Stmt::Call { result, callee, arguments } => self.call(*result, callee, arguments)?,
            Stmt::If { condition, then, otherwise } => {
                self.expect(condition, Ty::Bool, "a condition")?;
                self.block(then, in_loop)?;
                self.block(otherwise, in_loop)?;
            }
            Stmt::While { condition, body } => {
                self.expect(condition, Ty::Bool, "a condition")?;
                self.block(body, true)?;
            }
            Stmt::Break => require!(in_loop, "a break outside any loop"),
            Stmt::Label(label) => require!(self.labels.insert(*label), "{label:?} is placed twice"),
            Stmt::Goto(label) => self.targets.push(*label),
            Stmt::Return(value) => {
                let (given, wanted) =
                    (value.as_ref().map(|it| self.expression(it)).transpose()?, self.function.result);
                require!(given == wanted, "a return of {given:?} where {wanted:?} is declared");
            }
        }
        Ok(())
    }

    fn call(&self, result: Option<Local>, callee: &Callee, arguments: &[Expr]) -> Check {
        let result = result.map(|local| self.local(local)).transpose()?;
        let given = arguments.iter().map(|it| self.expression(it)).collect::<Check<Vec<Ty>>>()?;
        let wanted = match callee {
            Callee::Indirect(address) => return self.expect(address, Ty::I64, "a function's address"),
            Callee::Builtin(builtin) => (builtin.signature().0.to_vec(), builtin.signature().1),
            Callee::Function(id) => {
                let function = self.function(*id)?;
                (
                    function.locals.iter().take(function.parameters).map(|(_, ty)| *ty).collect(),
                    function.result,
                )
            }
        };
        let given = (given, result);
        require!(given == wanted, "{callee:?} has the signature {wanted:?}, but is called with {given:?}");
        Ok(())
    }

    fn function(&self, id: FuncId) -> Check<&'a Function> {
        self.module.functions.get(id.index()).ok_or_else(|| format!("{id:?} does not exist"))
    }

    fn local(&self, local: Local) -> Check<Ty> {
        let declared = self.function.locals.get(local.index as usize).map(|(_, ty)| *ty);
        require!(declared == Some(local.ty), "{local:?} is declared as {declared:?}");
        Ok(local.ty)
    }

    fn expect(&self, expression: &Expr, wanted: Ty, role: &str) -> Check {
        let ty = self.expression(expression)?;
        require!(ty == wanted, "{role} is {ty}, not {wanted}");
        Ok(())
    }

    fn expression(&self, expression: &Expr) -> Check<Ty> {
        match expression {
            Expr::Const(_) => {}
            Expr::Local(local) => return self.local(*local),
            Expr::GlobalAddress(id) => {
                require!(id.index() < self.module.globals.len(), "{id:?} does not exist")
            }
            Expr::SlotAddress(id) => {
                require!(id.index() < self.function.slots.len(), "{id:?} does not exist")
            }
            Expr::FunctionAddress(id) => return self.function(*id).map(|_| Ty::I64),
            Expr::Load(_, address) => self.expect(address, Ty::I64, "an address")?,
            Expr::Unary(op, operand) => {
                let ty = self.expression(operand)?;
                require!(op.accepts(ty), "{op:?} of {ty}");
                return Ok(ty);
            }
            Expr::Binary(op, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                require!(left == right && op.accepts(left), "{op:?} of {left} and {right}");
                return Ok(if op.is_comparison() { Ty::Bool } else { left });
            }
            Expr::Convert(op, to, operand) => {
                let from = self.expression(operand)?;
                require!(op.accepts(from, *to), "{op:?} from {from} to {to}");
            }
            Expr::Select(condition, then, otherwise) => {
                self.expect(condition, Ty::Bool, "a condition")?;
                let ty = self.expression(then)?;
                return self.expect(otherwise, ty, "the second arm of a choice").map(|()| ty);
            }
        }
        Ok(expression.ty())
    }
}
