//! An interpreter that gives up on whatever is undefined, or might depend on where things lie in memory.

mod code;
mod expression;
mod memory;

use bigstep_ir::{Builtin, Callee, Expr, FuncId, Local, Module, Stmt};
use bigstep_kernel::{Input, Ty, Value};
use code::Step;
use memory::{Memory, Word};
use rustc_hash::{FxHashMap, FxHashSet};

/// The expressions, steps and bytes that one run may go through: some tens of milliseconds.
pub(crate) const FUEL: u64 = 1 << 20;
const CALL_DEPTH: usize = 100;

/// One occurrence of an expression, for as long as its module is not restructured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(*const Expr);

impl Node {
    pub(crate) fn of(expression: &Expr) -> Node {
        Node(expression)
    }
}

/// Which of a [`Trace`]'s tables is filled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notes {
    Wrapping,
    Values,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// What the entry point returned, unless a builtin ended the program.
    pub(crate) result: Option<Value>,
    /// What the builtins read, in order.
    pub(crate) reads: Vec<Value>,
    /// The bytes of all allocations, each rounded up to 16.
    pub(crate) allocated: u64,
    pub(crate) work: u64,
    /// The operations that overflowed as signed ones, or computed an address.
    pub(crate) wrapping: FxHashSet<Node>,
    /// The first number that each expression gave, and for a load some of the other ones too.
    pub(crate) values: FxHashMap<Node, Vec<Value>>,
}

enum Stop {
    Exit,
    GiveUp,
}

type Outcome<T> = Result<T, Stop>;

fn defined<T>(value: Option<T>) -> Outcome<T> {
    value.ok_or(Stop::GiveUp)
}

struct Frame {
    locals: Vec<Word>,
    slots: Vec<Word>,
}

struct Interpreter<'a> {
    module: &'a Module,
    code: &'a [Vec<Step<'a>>],
    memory: Memory<'a>,
    input: Input<'a>,
    depth: usize,
    fuel: u64,
    notes: Notes,
    trace: Trace,
}

/// Calls the entry point of a valid module, which may have any signature. `None` if it gives up.
pub(crate) fn run(module: &Module, arguments: &[Value], input: &[u8], notes: Notes) -> Option<Trace> {
    attempt(module, arguments, input, notes, FUEL).ok()
}

/// As [`run`], but with this much fuel, and a failure tells how much work it took.
pub(crate) fn attempt(
    module: &Module,
    arguments: &[Value],
    input: &[u8],
    notes: Notes,
    fuel: u64,
) -> Result<Trace, u64> {
    let code: Vec<Vec<Step<'_>>> = module.functions.iter().map(code::flatten).collect();
    let (memory, trace) = (Memory::new(module), Trace::default());
    let mut it =
        Interpreter { module, code: &code, memory, input: input.into(), depth: 0, fuel, notes, trace };
    match it.call(module.entry, arguments.iter().copied().map(Word::from).collect()) {
        Ok(Some(word)) => it.trace.result = Some(word.number().ok_or(it.trace.work)?),
        Ok(None) | Err(Stop::Exit) => {}
        Err(Stop::GiveUp) => return Err(it.trace.work.min(fuel)),
    }
    Ok(it.trace)
}

impl Interpreter<'_> {
    fn spend(&mut self, work: u64) -> Outcome<()> {
        self.trace.work = self.trace.work.saturating_add(work);
        defined((self.trace.work <= self.fuel).then_some(()))
    }

    fn call(&mut self, id: FuncId, mut locals: Vec<Word>) -> Outcome<Option<Word>> {
        let (function, code) = (&self.module.functions[id.index()], self.code);
        self.spend((function.locals.len() + function.slots.len()) as u64)?;
        self.depth += 1;
        defined((self.depth <= CALL_DEPTH).then_some(()))?;
        let zero = |ty: Ty| Word::from(Value::new(ty, 0));
        locals.extend(function.locals[function.parameters..].iter().map(|(_, ty)| zero(*ty)));
        let slots = function.slots.iter().map(|size| self.memory.reserve(*size)).collect();
        let mut frame = Frame { locals, slots };
        let result = self.steps(&code[id.index()], &mut frame)?;
        frame.slots.into_iter().for_each(|slot| self.memory.retire(slot));
        self.depth -= 1;
        Ok(result.or(function.result.map(zero)))
    }

    fn steps(&mut self, steps: &[Step<'_>], frame: &mut Frame) -> Outcome<Option<Word>> {
        let mut next = 0;
        while let Some(step) = steps.get(next) {
            self.spend(1)?;
            next = match *step {
                Step::Do(Stmt::Return(value)) => {
                    return value.as_ref().map(|value| self.evaluate(value, frame)).transpose();
                }
                Step::Do(statement) => self.perform(statement, frame).map(|()| next + 1)?,
                Step::Jump(target) => target,
                Step::Unless(condition, target) if !self.number(condition, frame)?.is_true() => target,
                Step::Unless(..) => next + 1,
            };
        }
        Ok(None)
    }

    fn perform(&mut self, statement: &Stmt, frame: &mut Frame) -> Outcome<()> {
        if let Stmt::Set(local, value) = statement {
            frame.locals[local.index as usize] = self.evaluate(value, frame)?;
            return Ok(());
        }
        let words: Vec<Word> =
            statement.expressions().map(|it| self.evaluate(it, frame)).collect::<Outcome<_>>()?;
        match (statement, &words[..]) {
            (Stmt::Store { .. }, &[address, value]) => defined(self.memory.store(address, value)),
            (Stmt::Copy { .. }, &[to, from, length]) => {
                let length = self.length(length)?;
                defined(self.memory.copy(to, from, length))
            }
            (Stmt::Zero { .. }, &[to, length]) => {
                let length = self.length(length)?;
                defined(self.memory.zero(to, length))
            }
            (Stmt::Call { result, callee, .. }, _) => {
                if let (Some(word), Some(local)) = (self.invoke(callee, words, *result)?, result) {
                    frame.locals[local.index as usize] = word;
                }
                Ok(())
            }
            _ => Err(Stop::GiveUp),
        }
    }

    fn length(&mut self, word: Word) -> Outcome<u64> {
        let length = defined(word.number())?.bits() as u64;
        self.spend(length).map(|()| length)
    }

    /// For an indirect call, the first of `words` is the function's address.
    fn invoke(
        &mut self,
        callee: &Callee,
        mut words: Vec<Word>,
        result: Option<Local>,
    ) -> Outcome<Option<Word>> {
        match callee {
            Callee::Function(id) => self.call(*id, words),
            Callee::Builtin(builtin) => self.builtin(*builtin, &words),
            Callee::Indirect(_) => {
                let id = defined(self.memory.function_at(words.remove(0)))?;
                let function = &self.module.functions[id.index()];
                let parameters = function.locals[..function.parameters].iter().map(|(_, ty)| *ty);
                let fits =
                    parameters.eq(words.iter().map(Word::ty)) && function.result == result.map(|it| it.ty);
                if fits { self.call(id, words) } else { Err(Stop::GiveUp) }
            }
        }
    }

    /// Output is left out: nothing here depends on it.
    fn builtin(&mut self, builtin: Builtin, arguments: &[Word]) -> Outcome<Option<Word>> {
        match builtin {
            Builtin::Allocate => {
                let size = u64::from(defined(u32::try_from(defined(arguments[0].number())?.bits()).ok())?);
                self.trace.allocated += size.max(1).next_multiple_of(16);
                Ok(Some(self.memory.reserve(size)))
            }
            Builtin::Free => {
                self.memory.retire(arguments[0]);
                Ok(None)
            }
            Builtin::Exit | Builtin::Trap => Err(Stop::Exit),
            _ => {
                let read = builtin.read(&mut self.input);
                self.trace.reads.extend(read);
                Ok(read.map(Word::from))
            }
        }
    }
}
