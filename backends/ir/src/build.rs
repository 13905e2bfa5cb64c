//! Builds one function, and keeps the source language's order of evaluation while doing so.

use bigstep_kernel::Ty;

use crate::{BinOp, Builtin, Callee, Expr, Function, Label, Local, SlotId, Stmt, UnOp};

#[derive(Debug)]
pub struct FunctionBuilder {
    function: Function,
    /// For each local, whether it is set once only, so that no later statement can change it.
    settled: Vec<bool>,
    labels: u32,
}

impl FunctionBuilder {
    pub fn new(name: &str, result: Option<Ty>) -> FunctionBuilder {
        let name = name.to_owned();
        let function =
            Function { name, parameters: 0, locals: Vec::new(), slots: Vec::new(), result, body: Vec::new() };
        FunctionBuilder { function, settled: Vec::new(), labels: 0 }
    }

    /// Adds a parameter. All of them come before any other local.
    pub fn parameter(&mut self, name: &str, ty: Ty) -> Local {
        debug_assert_eq!(self.function.parameters, self.function.locals.len());
        self.function.parameters += 1;
        self.local(name, ty)
    }

    pub fn local(&mut self, name: &str, ty: Ty) -> Local {
        self.function.locals.push((name.to_owned(), ty));
        self.settled.push(false);
        Local { index: self.function.locals.len() as u32 - 1, ty }
    }

    pub fn slot(&mut self, size: u64) -> SlotId {
        self.function.slots.push(size);
        SlotId(self.function.slots.len() as u32 - 1)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn push(&mut self, statement: Stmt) {
        self.function.body.push(statement);
    }

    /// Evaluates `value` now, and gives an expression for it that is cheap to repeat and cannot change.
    pub fn pin(&mut self, value: Expr) -> Expr {
        let stable = match &value {
            Expr::Local(local) => self.settled[local.index as usize],
            other => other.operands().next().is_none(),
        };
        if stable {
            return value;
        }
        let temporary = self.temporary(value.ty());
        self.push(Stmt::Set(temporary, value));
        temporary.into()
    }

    /// Emits a call, and gives its result.
    pub fn call(&mut self, callee: Callee, arguments: Vec<Expr>, result: Option<Ty>) -> Option<Expr> {
        let result = result.map(|ty| self.temporary(ty));
        self.push(Stmt::Call { result, callee, arguments });
        result.map(Expr::Local)
    }

    /// Calls a builtin. One that returns nothing gives the `I64` zero.
    pub fn builtin(&mut self, builtin: Builtin, arguments: Vec<Expr>) -> Expr {
        self.call(Callee::Builtin(builtin), arguments, builtin.signature().1).unwrap_or(Expr::int(Ty::I64, 0))
    }

    /// Ends the run with a run-time error.
    pub fn trap(&mut self) {
        self.builtin(Builtin::Trap, Vec::new());
    }

    pub fn trap_if(&mut self, condition: Expr) {
        Self::when(self, condition, Self::trap);
    }

    pub fn finish(self) -> Function {
        self.function
    }

    fn temporary(&mut self, ty: Ty) -> Local {
        let local = self.local("t", ty);
        self.settled[local.index as usize] = true;
        local
    }

    /// The statements that `lower` emits, taken aside. `host` is the lowering that owns the builder.
    pub fn block<H: AsMut<Self>, T>(host: &mut H, lower: impl FnOnce(&mut H) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::take(&mut host.as_mut().function.body);
        let result = lower(host);
        (std::mem::replace(&mut host.as_mut().function.body, outer), result)
    }

    /// Lowers an operand that comes after the `earlier` ones. If it has effects, those are evaluated first.
    pub fn after<H: AsMut<Self>, T>(
        host: &mut H,
        earlier: &mut [Expr],
        lower: impl FnOnce(&mut H) -> T,
    ) -> T {
        let (effects, result) = Self::block(host, lower);
        if !effects.is_empty() {
            let builder = host.as_mut();
            for operand in earlier {
                *operand = builder.pin(std::mem::replace(operand, Expr::bool(false)));
            }
            builder.function.body.extend(effects);
        }
        result
    }

    /// Lowers a conditional statement.
    pub fn branch<H: AsMut<Self>>(
        host: &mut H,
        condition: Expr,
        then: impl FnOnce(&mut H),
        otherwise: impl FnOnce(&mut H),
    ) {
        let (then, ()) = Self::block(host, then);
        let (otherwise, ()) = Self::block(host, otherwise);
        host.as_mut().push(Stmt::If { condition, then, otherwise });
    }

    /// Lowers a conditional statement with one arm.
    pub fn when<H: AsMut<Self>>(host: &mut H, condition: Expr, then: impl FnOnce(&mut H)) {
        Self::branch(host, condition, then, |_| {});
    }

    /// Lowers a choice between two values, of which only the chosen one is evaluated.
    pub fn choose<H: AsMut<Self>>(
        host: &mut H,
        condition: Expr,
        then: impl FnOnce(&mut H) -> Expr,
        otherwise: impl FnOnce(&mut H) -> Expr,
    ) -> Expr {
        let (mut then, a) = Self::block(host, then);
        let (mut otherwise, b) = Self::block(host, otherwise);
        if then.is_empty() && otherwise.is_empty() {
            return condition.select(a, b);
        }
        let result = host.as_mut().temporary(a.ty());
        then.push(Stmt::Set(result, a));
        otherwise.push(Stmt::Set(result, b));
        host.as_mut().push(Stmt::If { condition, then, otherwise });
        result.into()
    }

    /// Lowers a loop whose condition may have effects.
    pub fn repeat<H: AsMut<Self>>(
        host: &mut H,
        condition: impl FnOnce(&mut H) -> Expr,
        body: impl FnOnce(&mut H),
    ) {
        let (mut head, condition) = Self::block(host, condition);
        let (body, ()) = Self::block(host, body);
        if head.is_empty() {
            return host.as_mut().push(Stmt::While { condition, body });
        }
        head.push(Stmt::If {
            condition: condition.unary(UnOp::Not),
            then: vec![Stmt::Break],
            otherwise: Vec::new(),
        });
        head.extend(body);
        host.as_mut().push(Stmt::While { condition: Expr::bool(true), body: head });
    }

    /// The address of element `index` of an array at `base`.
    pub fn element(base: Expr, index: Expr, size: u64) -> Expr {
        base.binary(BinOp::Add, index.with_int(BinOp::Mul, size.into()))
    }
}

impl AsMut<FunctionBuilder> for FunctionBuilder {
    fn as_mut(&mut self) -> &mut FunctionBuilder {
        self
    }
}
