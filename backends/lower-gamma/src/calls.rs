//! Calls, and subprograms as values.

use bigstep_gamma::readings::CalleeOrder;
use bigstep_gamma::tree::{self, Call, Program, SubprogramId};
use bigstep_gamma::types::{Class, TypeId};
use bigstep_ir::{Callee, Expr, FuncId, Stmt};
use bigstep_kernel::Ty;

use crate::storage::Location;
use crate::{Lowerer, Parts, word};

/// The IR result of a subprogram that returns `result`.
pub(crate) fn returned(program: &Program, result: Option<TypeId>) -> Option<Ty> {
    match program.types.class(result?) {
        Class::Scalar(scalar) => Some(scalar.ty()),
        Class::Address => Some(Ty::I64),
        _ => None,
    }
}

fn function(id: SubprogramId) -> FuncId {
    FuncId(id.0 as u32)
}

impl Lowerer<'_> {
    pub(crate) fn takes_environment(&self, id: SubprogramId) -> bool {
        let code = self.program.subprogram(id);
        code.parent.is_some() || self.program.datum(code.datum).mentioned
    }

    pub(crate) fn returns_in_memory(&self, result: Option<TypeId>) -> bool {
        result.is_some() && returned(self.program, result).is_none()
    }

    fn environment(&self, id: SubprogramId) -> Expr {
        self.program.subprogram(id).parent.map_or(word(0), |parent| self.frame_of(parent))
    }

    pub(crate) fn closure(&self, id: SubprogramId) -> Parts {
        vec![self.environment(id), Expr::FunctionAddress(function(id))]
    }

    /// A procedure gives no parts.
    pub(crate) fn call(&mut self, call: &Call) -> Parts {
        let callee_first = call.result.is_some() && self.choices.get::<CalleeOrder>() == CalleeOrder::Before;
        let early = (callee_first && self.direct(call).is_none()).then(|| {
            let closure = self.callee(call);
            self.pin(closure)
        });
        let arguments: Parts =
            self.operands(&call.arguments.iter().collect::<Vec<_>>()).into_iter().flatten().collect();
        if let Some(code) = self.direct(call) {
            return self.call_directly(code, arguments);
        }
        let (arguments, closure) = match (early, &call.callee) {
            (Some(closure), _) => (arguments, closure),
            (None, tree::Callee::Computed(callee)) if callee.calls => {
                (self.pin(arguments), self.callee(call))
            }
            (None, _) => (arguments, self.callee(call)),
        };
        let (environment, code) = crate::expressions::split(closure);
        self.emit_call(Callee::Indirect(code), Some(environment), arguments, call.result)
    }

    /// The subprogram, if a call always means the same one.
    fn direct(&self, call: &Call) -> Option<SubprogramId> {
        let tree::Callee::Named(reference) = &call.callee else { return None };
        self.program.datum(reference.datum).code
    }

    fn callee(&mut self, call: &Call) -> Parts {
        match &call.callee {
            tree::Callee::Named(reference) => {
                let home = self.home(reference.datum);
                self.read(home, call.signature)
            }
            tree::Callee::Computed(callee) => self.value(callee),
        }
    }

    pub(crate) fn call_directly(&mut self, id: SubprogramId, arguments: Parts) -> Parts {
        let environment = self.takes_environment(id).then(|| self.environment(id));
        self.emit_call(
            Callee::Function(function(id)),
            environment,
            arguments,
            self.program.subprogram(id).result,
        )
    }

    fn emit_call(
        &mut self,
        callee: Callee,
        environment: Option<Expr>,
        arguments: Parts,
        result: Option<TypeId>,
    ) -> Parts {
        let in_memory = result.filter(|_| self.returns_in_memory(result)).map(|ty| (self.temporary(ty), ty));
        let hidden = environment.into_iter().chain(in_memory.iter().map(|(address, _)| address.clone()));
        let value =
            self.builder.call(callee, hidden.chain(arguments).collect(), returned(self.program, result));
        match in_memory {
            Some((address, ty)) => self.read(Location::Memory(address), ty),
            None => value.into_iter().collect(),
        }
    }

    pub(crate) fn return_statement(&mut self, value: Option<&tree::Expr>) {
        let wanted = self.activation.subprogram.and_then(|id| self.program.subprogram(id).result);
        if value.is_some() != wanted.is_some() {
            return self.builder.trap();
        }
        let result = match (value, self.activation.result.clone()) {
            (Some(value), Some(address)) => {
                let parts = self.borrowed(value);
                self.write(Location::Memory(address), value.ty, parts);
                None
            }
            (value, _) => value.map(|value| self.scalar(value)),
        };
        self.builder.push(Stmt::Return(result));
    }
}
