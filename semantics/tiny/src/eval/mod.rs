//! The big-step evaluator: its state, and the rules for statements.

mod expressions;
mod library;
mod shape;
mod storage;

use std::rc::Rc;

use bigstep_kernel::{Eval, Machine, Reading, RuleInfo, Span, Stop, Value};
use shape::{Extent, Shape};
use storage::{Aggregate, Slot};

use crate::Rule;
use crate::readings::{CounterOverflow, ForBound};
use crate::syntax::{Comparison, Scalar};
use crate::tree::{Block, Expr, For, Program, Statement, StatementKind};

pub(crate) fn program(program: &Program, machine: &mut Machine<'_>) -> Eval<()> {
    Evaluator::new(program, machine).block(&program.body)
}

/// The value of `expression` when the program's variables hold `arguments`.
pub(crate) fn formula(
    program: &Program,
    expression: &Expr,
    arguments: &[Value],
    machine: &mut Machine<'_>,
) -> Eval<Value> {
    let mut evaluator = Evaluator::new(program, machine);
    for (slot, argument) in evaluator.scalars.iter_mut().zip(arguments) {
        *slot = Slot::Set(Bits::of(*argument));
    }
    Ok(evaluator.expression(expression)?.at(expression.ty))
}

/// A scalar without its type, which the tree knows. It travels in one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bits(u32);

impl Bits {
    #[inline(always)]
    fn of(value: Value) -> Bits {
        Bits(value.bits() as u32)
    }

    #[inline(always)]
    fn at(self, ty: Scalar) -> Value {
        Value::new(ty.ty(), self.0.into())
    }

    fn int(self) -> i32 {
        self.0.cast_signed()
    }

    fn is_true(self) -> bool {
        self.0 != 0
    }
}

/// The rule that a postponed error breaks.
#[derive(Clone, Copy)]
struct Broken(&'static RuleInfo);

impl bigstep_kernel::Rule for Broken {
    fn index(self) -> usize {
        Rule::ALL.iter().position(|rule| rule == self.0).unwrap_or(0)
    }

    fn info(self) -> &'static RuleInfo {
        self.0
    }
}

struct Evaluator<'a, 'm> {
    program: &'a Program,
    machine: &'a mut Machine<'m>,
    /// By variable. Each variable uses one of these two.
    scalars: Vec<Slot>,
    aggregates: Vec<Option<Aggregate>>,
    /// By type: its shape when it was last measured, and its bounds at its `type` declaration.
    shapes: Vec<Rc<Shape>>,
    declared: Vec<Option<Extent>>,
    rehearsing: bool,
}

impl<'a, 'm> Evaluator<'a, 'm> {
    fn new(program: &'a Program, machine: &'a mut Machine<'m>) -> Self {
        let (variables, types) = (program.variables.len(), program.types.count());
        Evaluator {
            program,
            machine,
            scalars: vec![Slot::Unset; variables],
            aggregates: vec![None; variables],
            shapes: std::iter::repeat_n(Rc::new(Shape::SCALAR), types).collect(),
            declared: vec![None; types],
            rehearsing: false,
        }
    }

    #[inline]
    fn apply(&mut self, rule: Rule) {
        if !self.rehearsing {
            self.machine.apply(rule);
        }
    }

    /// Tries an evaluation that only another option of some reading would do, to learn whether that reading
    /// matters. It leaves no record, and gives `None` if it goes wrong or would rest on a reading itself.
    fn rehearse<T>(&mut self, step: impl FnOnce(&mut Self) -> Eval<T>) -> Option<T> {
        let outer = std::mem::replace(&mut self.rehearsing, true);
        let result = step(self).ok();
        self.rehearsing = outer;
        result
    }

    /// Ends a rehearsal that is about to consult a reading.
    fn in_earnest(&self) -> Eval<()> {
        if self.rehearsing { Err(Stop::exited(0)) } else { Ok(()) }
    }

    fn option<R: Reading>(&self) -> R {
        self.machine.readings.choices().get()
    }

    fn consult<R: Reading>(&self) -> R {
        self.machine.readings.consult()
    }

    /// The end of a run that breaks `rule`, which is a defined error if its reading is at `trap`.
    #[cold]
    fn fault<R: Reading>(&self, trap: R, rule: Rule, span: Span, message: impl Into<String>) -> Stop {
        match self.in_earnest() {
            Err(stop) => stop,
            Ok(()) if self.consult::<R>() == trap => Stop::trapped(rule, span, message),
            Ok(()) => Stop::undefined(rule, span, message),
        }
    }

    /// A sequence runs its statements in order, and then its variables end.
    fn block(&mut self, block: &Block) -> Eval<()> {
        for statement in &block.statements {
            self.statement(statement)?;
        }
        block.aggregates.iter().for_each(|&variable| self.release(variable));
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Eval<()> {
        let span = statement.span;
        self.machine.statement(span)?;
        match &statement.kind {
            StatementKind::Declare { variable, written } => self.declaration(*variable, written, span),
            StatementKind::NameType { written } => self.type_name(written, span),
            StatementKind::Assign { target, value } => self.assignment(target, value),
            StatementKind::Copy { target, source } => self.copy(target, source, span),
            StatementKind::If { condition, then, otherwise } => self.if_statement(condition, then, otherwise),
            StatementKind::While { condition, body } => self.while_statement(condition, body, span),
            StatementKind::For(parts) => self.for_statement(parts, span),
            StatementKind::Read(target, ty) => self.read(target, *ty, span),
            StatementKind::Write(value) => self.write(value, span),
            StatementKind::WriteString(text) => self.write_string(text, span),
            StatementKind::Error(why) => Err(Stop::trapped(Broken(why.rule), why.span, &why.message)),
        }
    }

    /// Rule `if`: the condition picks one body.
    fn if_statement(&mut self, condition: &Expr, then: &Block, otherwise: &Block) -> Eval<()> {
        self.apply(Rule::If);
        let chosen = if self.expression(condition)?.is_true() { then } else { otherwise };
        self.block(chosen)
    }

    /// Rule `while`: if the condition is true, the body runs and then the whole statement again.
    fn while_statement(&mut self, condition: &Expr, body: &Block, span: Span) -> Eval<()> {
        self.apply(Rule::While);
        while self.expression(condition)?.is_true() {
            self.machine.burn(1, span)?;
            self.block(body)?;
        }
        Ok(())
    }

    /// Rule `for`: `id := L; while id <= U do S id := id + 1; end`.
    fn for_statement(&mut self, parts: &For, span: Span) -> Eval<()> {
        self.apply(Rule::For);
        self.assignment(&parts.counter, &parts.from)?;
        let first = self.expression(&parts.bound)?;
        while self.counter_is_within(parts, first)? {
            self.machine.burn(1, span)?;
            self.block(&parts.body)?;
            let at_largest =
                parts.before_step.ty == Scalar::Int && self.expression(&parts.before_step)?.int() == i32::MAX;
            if at_largest && self.consult::<CounterOverflow>() == CounterOverflow::Stop {
                break;
            }
            self.assignment(&parts.stepped, &parts.after_step)?;
        }
        Ok(())
    }

    /// The test before each turn of `for`. `first` is the value that the bound had at the start.
    fn counter_is_within(&mut self, parts: &For, first: Bits) -> Eval<bool> {
        let counter = self.expression(&parts.current)?;
        let within =
            |bound| expressions::compare(Comparison::LessEqual, parts.bound.ty, counter, bound).is_true();
        if self.option::<ForBound>() == ForBound::Once {
            if self.rehearse(|this| this.expression(&parts.bound)).map(within) != Some(within(first)) {
                self.consult::<ForBound>();
            }
            return Ok(within(first));
        }
        let now = self.expression(&parts.bound).map(within);
        if now != Ok(within(first)) {
            self.consult::<ForBound>();
        }
        now
    }
}
