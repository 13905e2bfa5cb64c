//! The big-step evaluator: statements and calls.

mod expressions;
mod flags;
mod memory;
mod packed;

use bigstep_kernel::memory::{AllocId, Word};
use bigstep_kernel::{Eval, Limits, Machine, Span, Stop, Value};
use memory::Pointer;

use crate::Rule;
use crate::readings::{TraceMask, TraceOutput, Uncaught};
use crate::tree::{Block, Exception, Expr, ExprKind, FuncId, Label, Program, Stmt, StmtKind, VarId};
use crate::types::{Scalar, Type};

/// A value, or what a variable holds. A record or function value is its address.
#[derive(Clone, Copy, Debug)]
enum Datum {
    Scalar(Value),
    Pointer(Pointer),
    /// A variable that has not been set.
    Zero,
    /// The memory of a record variable.
    Record(AllocId),
}

/// Why a statement did not run to its end.
enum Unwind {
    Jump(Label),
    Throw,
    Stop(Stop),
}

impl From<Stop> for Unwind {
    fn from(stop: Stop) -> Unwind {
        Unwind::Stop(stop)
    }
}

type Step<T = ()> = Result<T, Unwind>;

struct Evaluator<'p, 'm, 'i> {
    program: &'p Program,
    machine: &'m mut Machine<'i>,
    /// The slots of every active call. Those of the top level come first.
    slots: Vec<Datum>,
    /// Where the slots of the current call start.
    base: usize,
    /// What each allocation call has allocated in the current frame and is still alive, oldest first.
    allocations: rustc_hash::FxHashMap<usize, Vec<AllocId>>,
    /// The addresses that stand for strings and functions, once they have been needed.
    strings: Vec<Option<Word>>,
    functions: Vec<Option<Word>>,
    displaced: packed::Displaced,
    /// The latest record that was loaded from inside a byte.
    unpacked: Datum,
    mask_written: bool,
    /// The rule, place and description of the latest throw.
    thrown: (Rule, Span, &'static str),
}

pub(crate) fn run(program: &Program, machine: &mut Machine<'_>) -> Eval<u8> {
    let mut evaluator = Evaluator::new(program, machine);
    evaluator.machine.apply(Rule::Initialise);
    let body = program.functions[FuncId::MAIN.0].body.as_deref().unwrap_or_default();
    match evaluator.statements(body) {
        Err(Unwind::Throw) if evaluator.machine.readings.consult::<Uncaught>() == Uncaught::Exit => Ok(0),
        Err(unwind) => Err(evaluator.stop(unwind)),
        Ok(()) => Ok(0),
    }
}

/// The value of an expression, given those of its variables.
pub(crate) fn expression(
    program: &Program,
    machine: &mut Machine<'_>,
    given: &[(VarId, Value)],
    value: &Expr,
) -> Eval<Value> {
    let mut evaluator = Evaluator::new(program, machine);
    for &(variable, value) in given {
        *evaluator.slot(variable) = Datum::Scalar(value);
    }
    evaluator.scalar(value).map_err(|unwind| evaluator.stop(unwind))
}

impl<'p, 'm, 'i> Evaluator<'p, 'm, 'i> {
    fn new(program: &'p Program, machine: &'m mut Machine<'i>) -> Self {
        let mut slots = vec![Datum::Zero; program.functions[FuncId::MAIN.0].slots];
        if machine.readings.choices().get::<TraceMask>() == TraceMask::On {
            slots[VarId::TRACE_MASK.0] = Datum::Scalar(Value::int(Scalar::UNS64.ty(), -1));
        }
        Evaluator {
            program,
            machine,
            slots,
            base: 0,
            allocations: Default::default(),
            strings: vec![None; program.strings.len()],
            functions: vec![None; program.functions.len()],
            displaced: Default::default(),
            unpacked: Datum::Zero,
            mask_written: false,
            thrown: (Rule::Throw, Span::default(), ""),
        }
    }

    fn stop(&mut self, unwind: Unwind) -> Stop {
        let (rule, span, what) = self.thrown;
        let id = self
            .record(VarId::EXCEPTION, span)
            .ok()
            .and_then(|at| self.machine.memory.load_or_zero(at, 8).ok()?.number());
        match unwind {
            Unwind::Stop(stop) => stop,
            _ => Stop::trapped(
                rule,
                span,
                format!("{what}, and nothing catches exception {}", id.unwrap_or(0)),
            ),
        }
    }

    #[inline(always)]
    fn slot(&mut self, variable: VarId) -> &mut Datum {
        let variable = &self.program.variables[variable.0];
        &mut self.slots[variable.slot + if variable.function == FuncId::MAIN { 0 } else { self.base }]
    }

    fn statements(&mut self, statements: &'p [Stmt]) -> Step {
        for statement in statements {
            self.statement(statement)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn statement(&mut self, Stmt { span, kind }: &'p Stmt) -> Step {
        self.machine.statement(*span)?;
        match kind {
            StmtKind::Clear(variable) => {
                self.clear(*variable);
                Ok(())
            }
            StmtKind::Set(variable, value @ Expr { ty: Type::Scalar(_), .. }) => {
                let value = self.scalar(value)?;
                self.assign_scalar(*variable, value);
                Ok(())
            }
            StmtKind::Set(variable, value) => {
                let datum = self.datum(value)?;
                self.assign(*variable, datum, *span)
            }
            StmtKind::Store { pointer, value } => {
                self.machine.apply(Rule::Assign);
                let (at, datum) = (self.pointer(pointer)?, self.datum(value)?);
                self.store(at, &pointer.ty, &value.ty, datum, pointer.span)
            }
            StmtKind::If(branches, otherwise) => self.conditional(branches, otherwise),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Loop { end, body } => self.repeat(*end, body),
            StmtKind::Goto(label) => {
                self.machine.apply(Rule::Exit);
                Err(Unwind::Jump(*label))
            }
            StmtKind::Throw(id) => {
                let id = id.as_ref().map(|id| self.scalar(id)).transpose()?;
                Err(self.throw(id.map(|id| id.bits() as u64), (Rule::Throw, *span, "this throws")))
            }
            StmtKind::Trace { id, description, values } => self.trace(id, description, values, *span),
            StmtKind::Call { callee, arguments, results } => self.call(callee, arguments, results, *span),
        }
    }

    fn clear(&mut self, variable: VarId) {
        let old = std::mem::replace(self.slot(variable), Datum::Zero);
        self.release(old);
    }

    #[inline(always)]
    fn assign_scalar(&mut self, variable: VarId, value: Value) {
        self.machine.apply(Rule::Assign);
        self.mask_written |= variable == VarId::TRACE_MASK;
        *self.slot(variable) = Datum::Scalar(value);
    }

    fn assign(&mut self, variable: VarId, datum: Datum, span: Span) -> Step {
        self.machine.apply(Rule::Assign);
        match (&self.program.variables[variable.0].ty, datum) {
            (ty @ Type::Record(..), Datum::Pointer(from)) => {
                let to = self.record(variable, span)?;
                return self.copy(Pointer::to(to), from, ty, span);
            }
            (_, Datum::Scalar(value)) => self.assign_scalar(variable, value),
            _ => *self.slot(variable) = datum,
        }
        Ok(())
    }

    fn conditional(&mut self, branches: &'p [(Expr, Vec<Stmt>)], otherwise: &'p [Stmt]) -> Step {
        self.machine.apply(Rule::Conditional);
        for (condition, body) in branches {
            if self.scalar(condition)?.is_true() {
                return self.statements(body);
            }
        }
        self.statements(otherwise)
    }

    /// A jump enters a later exit subblock, and a throw from anywhere but the exception subblock enters that.
    fn block(&mut self, block: &'p Block) -> Step {
        self.machine.apply(Rule::Block);
        let mut ended = self.statements(&block.body);
        for (label, body) in &block.exits {
            if matches!(ended, Err(Unwind::Jump(to)) if to == *label) {
                ended = self.statements(body);
            }
        }
        if let (Err(Unwind::Throw), Some(handler)) = (&ended, &block.handler) {
            ended = self.statements(handler);
        }
        if matches!(ended, Err(Unwind::Jump(to)) if to == block.end) { Ok(()) } else { ended }
    }

    fn repeat(&mut self, end: Label, body: &'p [Stmt]) -> Step {
        self.machine.apply(Rule::Loop);
        loop {
            match self.statements(body) {
                Err(Unwind::Jump(to)) if to == end => return Ok(()),
                other => other?,
            }
        }
    }

    /// With an ID, a throw records it and a null program counter.
    fn throw(&mut self, id: Option<u64>, why: (Rule, Span, &'static str)) -> Unwind {
        self.machine.apply(Rule::Throw);
        let Some(id) = id else {
            if self.thrown.2.is_empty() {
                self.thrown = why;
            }
            return Unwind::Throw;
        };
        self.thrown = why;
        let stored = self.record(VarId::EXCEPTION, why.1).and_then(|at| {
            self.write(at, 8, Word::plain(id), why.1)?;
            self.write(at.offset(8), 8, Word::NULL, why.1)
        });
        stored.err().unwrap_or(Unwind::Throw)
    }

    #[cold]
    fn fault(&mut self, exception: Exception, rule: Rule, span: Span, what: &'static str) -> Unwind {
        self.throw(Some(exception as u64), (rule, span, what))
    }

    #[inline(never)]
    fn trace(&mut self, id: &'p Expr, description: &str, values: &'p [Expr], span: Span) -> Step {
        self.machine.apply(Rule::Trace);
        let bit = self.scalar(id)?.bits();
        if bit > 63 {
            return Err(
                Stop::undefined(Rule::Trace, id.span, format!("the trace ID {bit} is above 63")).into()
            );
        }
        if self.read_scalar(VarId::TRACE_MASK, Scalar::UNS64).bits() >> bit & 1 == 0 {
            return Ok(());
        }
        let mut line = format!("{description}:");
        for value in values {
            let (datum, most) = (self.datum(value)?, Limits::generous().output);
            // A record is shown with a digit for every four bits.
            if line.len() as u64 + value.ty.size(&self.program.records) / 4 > most as u64 {
                let problem = format!("this trace record is longer than {most} bytes (see --max-output)");
                return Err(Stop::limit(span, problem).into());
            }
            line.extend([" ", &self.show(datum, &value.ty, value.span)?]);
        }
        if self.machine.readings.consult::<TraceOutput>() == TraceOutput::Stdout {
            self.machine.write((line + "\n").as_bytes(), span)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn call(&mut self, callee: &'p Expr, arguments: &[VarId], results: &[VarId], span: Span) -> Step {
        self.machine.apply(Rule::Call);
        let id = match callee.kind {
            ExprKind::Function(id) => id,
            _ => self.pointer(callee).and_then(|at| self.function_at(at.address, &callee.ty, span))?,
        };
        let function = &self.program.functions[id.0];
        let Some(body) = &function.body else {
            return Err(Stop::trapped(
                Rule::Call,
                span,
                format!("`{}` is called, but has no companion", function.name),
            )
            .into());
        };
        let given =
            arguments.iter().map(|&argument| self.read(argument, span)).collect::<Step<Vec<Datum>>>()?;
        let (caller, base) = (self.base, self.slots.len());
        self.machine.burn(function.slots as u64 / 64, span)?;
        self.slots.resize(base + function.slots, Datum::Zero);
        self.base = base;
        let outer = std::mem::take(&mut self.allocations);
        let mut ended =
            function.parameters.iter().zip(given).try_for_each(|(&to, datum)| self.assign(to, datum, span));
        if ended.is_ok() {
            ended = Machine::call(self, |this| &mut *this.machine, span, |this| Ok(this.statements(body)))?;
        }
        let returned = ended.and_then(|()| {
            function.results.iter().map(|&it| self.read(it, span)).collect::<Step<Vec<Datum>>>()
        });
        self.base = caller;
        let ended = returned.and_then(|all| {
            results.iter().zip(all).try_for_each(|(&to, datum)| self.assign(to, datum, span))
        });
        self.leave_frame(base, outer);
        ended
    }
}
