//! The dynamic rules (chapter 3): a big-step evaluator over the checked tree.

mod addresses;
mod calls;
mod expressions;
mod library;
mod statements;
mod storage;
mod variables;

use bigstep_kernel::memory::{AllocId, Fault, Word};
use bigstep_kernel::{Consulting, Eval, Input, Limits, Machine, Span, Value};
use rustc_hash::FxHashSet;

use crate::tree::{Program, SubprogramId};
use crate::{Formula, Rule};
use storage::Shadow;
use variables::Slot;

/// 3.1.1.1: the static data get their initial values, and then the main subprogram runs.
pub(crate) fn program(program: &Program, machine: &mut Machine<'_>) -> Eval<u8> {
    let main = program.entry(&machine.readings)?;
    machine.apply(Rule::Program);
    let mut evaluator = Evaluator::new(program, machine);
    evaluator.initialize()?;
    let span = program.datum(program.subprogram(main).datum).span;
    match evaluator.invoke(main, STATIC, 0, span)? {
        Some(status) => Ok(status.scalar(span)?.bits() as u8),
        None => Ok(evaluator.machine.no_status()),
    }
}

pub(crate) fn formula(formula: &Formula, arguments: &[Value]) -> Eval<Value> {
    let mut machine = Machine::new(Consulting::new(formula.choices), Input::from(&[][..]), Limits::CAMPAIGN);
    let mut evaluator = Evaluator::new(&formula.program, &mut machine);
    evaluator.slots = arguments.iter().map(|&argument| Slot::Value(Val::Scalar(argument))).collect();
    evaluator.scalar(&formula.expr)
}

/// The value of an expression.
#[derive(Clone, Copy, Debug)]
enum Val {
    Scalar(Value),
    /// A pointer, a number made from a pointer, or the address of the temporary that holds an aggregate.
    Word(Word),
    /// An address and a length, or an environment and a subprogram.
    Pair(Word, u64),
}

impl Val {
    #[inline(always)]
    fn scalar(self, span: Span) -> Eval<Value> {
        match self {
            Val::Scalar(value) => Ok(value),
            _ => Err(Fault::AddressDependent.stop(Rule::Conversion, span)),
        }
    }

    /// The address in anything but a scalar, and what comes with it.
    #[inline(always)]
    fn parts(self) -> (Word, u64) {
        match self {
            Val::Scalar(value) => (Word::plain(value.bits() as u64), 0),
            Val::Word(word) => (word, 0),
            Val::Pair(word, second) => (word, second),
        }
    }

    #[inline(always)]
    fn word(self) -> Word {
        self.parts().0
    }
}

/// One execution of a subprogram.
#[derive(Clone, Copy)]
struct Frame {
    subprogram: Option<SubprogramId>,
    /// Where its data start among the slots.
    base: usize,
    /// The frame of the subprogram that it is nested in.
    parent: usize,
}

/// The frame of the static data.
const STATIC: usize = 0;

struct Evaluator<'p, 'm, 'io> {
    program: &'p Program,
    machine: &'m mut Machine<'io>,
    frames: Vec<Frame>,
    slots: Vec<Slot>,
    /// The values of operands and arguments that wait for the others.
    operands: Vec<Val>,
    /// The aggregates that the statements in progress have computed.
    temporaries: Vec<AllocId>,
    /// The allocations of the data of enumerated or pointer type whose address is taken.
    lone: FxHashSet<AllocId>,
    /// The allocations of the subprograms whose address is taken, which nothing may write.
    sealed: FxHashSet<AllocId>,
    shadow: Option<Shadow>,
    /// The oldest frame that has been written since the innermost list of operands began. Input, output
    /// and writes through pointers count as writing the static frame.
    oldest_write: usize,
    /// The argument of the latest RETURN, and where that is.
    returned: (Option<Val>, Span),
}

impl<'p, 'm, 'io> Evaluator<'p, 'm, 'io> {
    fn new(program: &'p Program, machine: &'m mut Machine<'io>) -> Self {
        Evaluator {
            program,
            machine,
            frames: vec![Frame { subprogram: None, base: 0, parent: STATIC }],
            slots: vec![Slot::Absent; program.statics.len()],
            operands: Vec::new(),
            temporaries: Vec::new(),
            lone: FxHashSet::default(),
            sealed: FxHashSet::default(),
            shadow: program.may_pun.then(Shadow::new),
            oldest_write: usize::MAX,
            returned: (None, Span::default()),
        }
    }
}
