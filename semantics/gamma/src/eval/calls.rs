//! Calls of procedures and functions (sections 3.2.2.1.2, 3.2.2.2.3 and 3.3.3).

use bigstep_kernel::memory::{Fault, Region, Word};
use bigstep_kernel::{Eval, Machine, Span, Stop, Value};

use super::expressions::is_fixed;
use super::storage::allocation;
use super::variables::{Location, Slot};
use super::{Evaluator, Frame, STATIC, Val};
use crate::Rule;
use crate::readings::{CalleeOrder, MissingReturn, ReturnedAddress};
use crate::tree::{Block, Body, Call, Callee, Datum, Subprogram, SubprogramId};
use crate::types::{Class, TypeId};

/// Where the allocation of a nested subprogram keeps the frame that it was defined in.
const FRAME_OFFSET: u64 = 16;

impl Evaluator<'_, '_, '_> {
    /// 2.3.2: the allocation of a nested subprogram. Its value points back to it, so a call after the end of
    /// its extent is noticed.
    pub(super) fn closure(&mut self, datum: &Datum, code: SubprogramId) -> Eval<Word> {
        let address = self.allocate(FRAME_OFFSET + 8, Region::Stack, datum.span)?;
        self.store(address, datum.ty.id, Val::Pair(address, code.0 as u64), datum.span)?;
        self.sealed.extend(allocation(address).filter(|_| datum.addressed));
        let frame = Word::plain(self.frames.len() as u64 - 1);
        self.machine
            .memory
            .store(address.offset(FRAME_OFFSET), 8, frame)
            .map_err(|why| why.stop(Rule::Definition, datum.span))?;
        Ok(address)
    }

    /// 3.3.3.
    pub(super) fn function_call(&mut self, call: &Call) -> Eval<Val> {
        self.machine.apply(Rule::FunctionCall);
        Ok(self.call(call)?.unwrap_or(Val::Word(Word::NULL)))
    }

    /// 3.2.2.1.2: the arguments are evaluated before a procedure is determined. For a function 3.3.3 is silent.
    pub(super) fn call(&mut self, call: &Call) -> Eval<Option<Val>> {
        let (first, (code, parent)) = if call.result.is_some() && self.order_may_matter(call) {
            self.noting_effects(|this, order| match order {
                CalleeOrder::After => this.arguments_then_callee(call),
                CalleeOrder::Before => {
                    let callee = this.callee(call)?;
                    Ok((this.push_operands(call.arguments.iter())?, callee))
                }
            })?
        } else {
            self.arguments_then_callee(call)?
        };
        self.invoke(code, parent, first, call.span)
    }

    fn arguments_then_callee(&mut self, call: &Call) -> Eval<(usize, (SubprogramId, usize))> {
        Ok((self.push_operands(call.arguments.iter())?, self.callee(call)?))
    }

    /// Whether a call among the arguments could change the callee, or one in the callee an argument.
    fn order_may_matter(&self, call: &Call) -> bool {
        let arguments_call = call.arguments.iter().any(|argument| argument.calls);
        match &call.callee {
            Callee::Named(reference) => arguments_call && self.program.datum(reference.datum).code.is_none(),
            Callee::Computed(callee) => {
                arguments_call || callee.calls && !call.arguments.iter().all(is_fixed)
            }
        }
    }

    /// 3.3.2.3: the subprogram, and the frame that it is nested in.
    fn callee(&mut self, call: &Call) -> Eval<(SubprogramId, usize)> {
        let span = call.span;
        let value = match &call.callee {
            Callee::Computed(value) => self.value(value)?,
            Callee::Named(reference) => {
                let datum = self.program.datum(reference.datum);
                match (self.reference(*reference, span)?, datum.code) {
                    (_, Some(code)) => return Ok((code, self.slot_of(datum).0)),
                    (Location::Memory(address), _) => self.load(address, datum.ty.id, span)?,
                    (Location::Slot(index), _) => self.in_slot(index),
                }
            }
        };
        let (environment, code) = value.parts();
        let code = SubprogramId(code as usize);
        if self.program.subprograms.get(code.0).is_none_or(|found| found.signature != call.signature) {
            return Err(Stop::undefined(
                Rule::SharedAllocation,
                span,
                "this subprogram has another signature",
            ));
        }
        if self.program.subprogram(code).parent.is_none() {
            return Ok((code, STATIC));
        }
        let frame = self.machine.memory.load(environment.offset(FRAME_OFFSET), 8).ok().and_then(Word::number);
        let owner = self.program.subprogram(code).parent;
        match frame
            .map(|frame| frame as usize)
            .filter(|&frame| self.frames.get(frame).is_some_and(|f| f.subprogram == owner))
        {
            Some(frame) => Ok((code, frame)),
            None => {
                Err(Stop::undefined(Rule::Extent, span, "the extent of this nested subprogram has ended"))
            }
        }
    }

    /// Runs a subprogram on the operands from `first` on.
    pub(super) fn invoke(
        &mut self,
        id: SubprogramId,
        parent: usize,
        first: usize,
        span: Span,
    ) -> Eval<Option<Val>> {
        let code = self.program.subprogram(id);
        let body = match &code.body {
            Body::Block(body) => body,
            Body::Library(library) => return self.library(*library, span),
        };
        let (base, temporaries) = (self.slots.len(), self.temporaries.len());
        self.machine.burn(code.data.len() as u64 / 16, span)?;
        for (index, &parameter) in code.data[..code.parameters].iter().enumerate() {
            let slot = self.create(self.program.datum(parameter), self.operands[first + index])?;
            self.slots.push(slot);
        }
        self.operands.truncate(first);
        self.slots.resize(base + code.data.len(), Slot::Absent);
        self.frames.push(Frame { subprogram: Some(id), base, parent });
        let result =
            Machine::call(self, |evaluator| evaluator.machine, span, |evaluator| evaluator.body(code, body))?;
        self.frames.pop();
        (base..self.slots.len()).for_each(|index| self.vacate(index, Slot::Absent));
        self.slots.truncate(base);
        if let Some((value, ty)) = result.zip(code.result) {
            self.hand_back(value, ty, temporaries)?;
        }
        Ok(result)
    }

    fn body(&mut self, code: &Subprogram, body: &Block) -> Eval<Option<Val>> {
        if self.returns(body)? {
            let (value, span) = self.returned;
            if value.is_some() != code.result.is_some() {
                let message = "only a function's RETURN has an argument, and it always has one";
                return Err(Stop::undefined(Rule::Return, span, message));
            }
            return Ok(value);
        }
        let Some(result) = code.result else { return Ok(None) };
        let datum = self.program.datum(code.datum);
        let message = || format!("the function `{}` reaches its end without a RETURN", datum.name);
        match (self.machine.readings.consult::<MissingReturn>(), self.program.types.scalar(result)) {
            (MissingReturn::Zero, Some(scalar)) => Ok(Some(Val::Scalar(Value::new(scalar.ty(), 0)))),
            (MissingReturn::Stuck, _) => Err(Stop::stuck(Rule::FunctionCall, datum.span, message())),
            _ => Err(Stop::undefined(Rule::FunctionCall, datum.span, message())),
        }
    }

    /// 3.2.2.2.3: the value outlives the function's data, so it may not be the address of one.
    fn hand_back(&mut self, value: Val, ty: TypeId, temporaries: usize) -> Eval<()> {
        let class = self.program.types.class(ty);
        let held = allocation(value.word());
        if class == Class::Aggregate {
            let position = self.temporaries.iter().rposition(|id| Some(*id) == held).unwrap_or(temporaries);
            self.temporaries.swap(temporaries, position);
            self.release_temporaries(temporaries + 1);
            return Ok(());
        }
        self.release_temporaries(temporaries);
        let (Some(id), false) = (held, matches!(class, Class::Scalar(_))) else { return Ok(()) };
        let span = self.returned.1;
        if self.machine.memory.region(value.word(), 0) == Err(Fault::Dead) {
            return Err(Stop::undefined(
                Rule::Return,
                span,
                "this refers to a datum that does not outlive the RETURN",
            ));
        }
        if self.lone.contains(&id)
            && self.machine.readings.consult::<ReturnedAddress>() == ReturnedAddress::Scalar
        {
            return Err(Stop::undefined(
                Rule::Return,
                span,
                "this is the address of a datum of pointer or enumerated type",
            ));
        }
        Ok(())
    }
}
