//! Functions and their frames.

use std::collections::HashMap;

use bigstep_ir::{Expr, Function, FunctionBuilder, Stmt};
use bigstep_kernel::{Choices, Ty};
use bigstep_lang24::readings::UnsetLocal;
use bigstep_lang24::tree::{self, Body, FunctionId, Program, VariableId, VariableKind};
use bigstep_lang24::types::TypeId;

use crate::int;
use crate::plan::{Home, Plan};
use crate::storage::Place;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) program: &'a Program,
    pub(crate) plan: &'a Plan,
    pub(crate) choices: &'a Choices,
}

/// The state of lowering one function.
pub(crate) struct Lowerer<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) builder: FunctionBuilder,
    /// The function's registers and slots.
    pub(crate) own: HashMap<VariableId, Place>,
    depth: usize,
    /// The function's own frame, if it has one.
    frame: Option<Expr>,
    /// The frames of the functions around this one, innermost first, as far out as has been needed.
    outer_frames: Vec<Expr>,
    /// Follows the static links once, on entry.
    prologue: Vec<Stmt>,
}

impl AsMut<FunctionBuilder> for Lowerer<'_> {
    fn as_mut(&mut self) -> &mut FunctionBuilder {
        &mut self.builder
    }
}

/// The IR's type for the result of a function.
pub(crate) fn returned(result: TypeId) -> Option<Ty> {
    (result != TypeId::VOID).then(|| result.representation())
}

impl<'a> Context<'a> {
    /// `None` if the function has no body.
    pub(crate) fn function(self, id: FunctionId) -> Option<Function> {
        let function = &self.program[id];
        let Body::Statement(body) = &function.body else { return None };
        let mut lowerer = self.lowerer(&function.name, function.result, self.plan.depths[id.0]);
        let link = function.parent.map(|_| Expr::from(lowerer.builder.parameter("link", Ty::I64)));
        let arguments = lowerer.parameters(&function.parameters);
        lowerer.frame = self.plan.frames[id.0].map(|size| lowerer.slot(size));
        if let (Some(frame), Some(link)) = (&lowerer.frame, &link) {
            lowerer.builder.push(Stmt::Store { address: frame.clone(), value: link.clone() });
        }
        lowerer.outer_frames.extend(link);
        function.locals.iter().for_each(|&local| lowerer.declare(local));
        arguments.into_iter().for_each(|(parameter, argument)| lowerer.spill(parameter, argument));
        lowerer.statement(body);
        let mut lowered = lowerer.builder.finish();
        lowered.body.splice(..0, lowerer.prologue);
        Some(lowered)
    }

    /// A function from the program's globals to the value of `expression`.
    pub(crate) fn formula(self, expression: &tree::Expr) -> Function {
        let mut lowerer = self.lowerer("formula", expression.ty, 0);
        lowerer.parameters(&self.program.globals().collect::<Vec<VariableId>>());
        lowerer.give(expression);
        lowerer.builder.finish()
    }

    fn lowerer(self, name: &str, result: TypeId, depth: usize) -> Lowerer<'a> {
        Lowerer {
            context: self,
            builder: FunctionBuilder::new(name, returned(result)),
            own: HashMap::new(),
            depth,
            frame: None,
            outer_frames: Vec::new(),
            prologue: Vec::new(),
        }
    }

    /// The type of what a variable's home holds.
    pub(crate) fn held(self, id: VariableId) -> TypeId {
        let variable = &self.program[id];
        if variable.kind == VariableKind::ReferenceParameter { TypeId::INT } else { variable.ty }
    }
}

impl Lowerer<'_> {
    /// Adds the parameters, and gives those that have to move to memory.
    fn parameters(&mut self, parameters: &[VariableId]) -> Vec<(VariableId, Expr)> {
        let mut in_memory = Vec::new();
        for &id in parameters {
            let local = self
                .builder
                .parameter(&self.context.program[id].name, self.context.held(id).representation());
            match self.context.plan.homes[id.0] {
                Home::Slot | Home::Frame(_) => in_memory.push((id, local.into())),
                _ => drop(self.own.insert(id, Place::Register(local))),
            }
        }
        in_memory
    }

    fn spill(&mut self, parameter: VariableId, argument: Expr) {
        self.declare(parameter);
        let home = self.home(parameter);
        self.write(home, self.context.held(parameter), argument);
    }

    fn declare(&mut self, id: VariableId) {
        let Context { program, plan, choices } = self.context;
        let tree::Variable { name, ty, .. } = &program[id];
        let place = match plan.homes[id.0] {
            Home::Register => Place::Register(self.builder.local(name, ty.representation())),
            Home::Slot => Place::Memory(self.slot(program.types.size(*ty, choices.get()))),
            Home::Nowhere | Home::Frame(_) | Home::Global(_) => return,
        };
        self.own.insert(id, place);
    }

    fn slot(&mut self, size: u64) -> Expr {
        let address = Expr::SlotAddress(self.builder.slot(size));
        if self.context.choices.get::<UnsetLocal>() == UnsetLocal::Zero {
            self.builder.push(Stmt::Zero { to: address.clone(), length: int(size) });
        }
        address
    }

    /// The frame of `function`, which is this one or one around it.
    pub(crate) fn frame_of(&mut self, function: FunctionId) -> Expr {
        let Some(hops) = (self.depth - self.context.plan.depths[function.0]).checked_sub(1) else {
            return self.frame.clone().expect("the plan gives a frame to a function that shares anything");
        };
        for known in self.outer_frames.len()..=hops {
            let outer = self.builder.local("outer", Ty::I64);
            self.prologue.push(Stmt::Set(outer, self.outer_frames[known - 1].clone().load(Ty::I64)));
            self.outer_frames.push(outer.into());
        }
        self.outer_frames[hops].clone()
    }
}
