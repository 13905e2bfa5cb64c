//! The operational semantics of section 3.5: the evaluator's state, and calls.

mod addresses;
mod dispatch;
mod expressions;
mod layout;
mod library;
mod statements;
mod storage;
mod variables;

use bigstep_kernel::memory::{AllocId, Region, Word};
use bigstep_kernel::{Consulting, Eval, Limits, Machine, Reading, Span, Stop, Value};
use layout::{Layouts, Purpose};
use rustc_hash::FxHashSet;
use statements::Flow;
use storage::Facts;
use variables::Home;

use crate::Rule;
use crate::readings::{MissingReturn, Sizes, StringWrite};
use crate::tree::{Body, Expr, Function, FunctionId, Program, Stmt, VariableKind};
use crate::types::TypeId;

/// What a void expression gives. The typing rules see to it that nothing looks at it.
const NO_VALUE: Word = Word::OPAQUE;

pub(crate) fn run(program: &Program, machine: &mut Machine<'_>) -> Eval<u8> {
    let Some(main) = program.entry() else {
        let named = program.functions.iter().find(|function| function.name == "main");
        let span = named.map_or(Span::default(), |function| function.span);
        return Err(Stop::rejected(
            Rule::Entry,
            span,
            "there is no global `main(): int` or `main(): void` to run",
        ));
    };
    if machine.is_traced() {
        Evaluator::<true>::with(program, machine, |evaluator| evaluator.main(main))
    } else {
        Evaluator::<false>::with(program, machine, |evaluator| evaluator.main(main))
    }
}

/// The value of a scalar expression when the program's globals hold `globals`.
pub(crate) fn value_of(
    expr: &Expr,
    program: &Program,
    globals: &[Value],
    machine: &mut Machine<'_>,
) -> Eval<Value> {
    let result = Evaluator::<true>::with(program, machine, |evaluator| {
        for (id, value) in program.globals().zip(globals) {
            evaluator.write(id, expressions::word(*value), expr.span)?;
        }
        evaluator.expression(expr)
    })?;
    Ok(Value::new(expr.ty.representation(), storage::number(result, Rule::Formula, expr.span)?.into()))
}

/// Only a `TRACED` evaluator shows the machine the value of each expression.
struct Evaluator<'p, 'a, const TRACED: bool> {
    program: &'p Program,
    machine: Machine<'a>,
    sizes: Sizes,
    /// By type.
    facts: Vec<Facts>,
    /// Whether every store is of eight bytes, and none can change a string.
    stores_words: bool,
    /// Where each variable is. Functions are not values, so the call that a name refers to is always the
    /// latest unfinished call of the function that declares it.
    homes: Vec<Home>,
    /// Arguments on their way into a call, and then the homes that the call has displaced.
    stack: Vec<Home>,
    /// What the latest `return` gave.
    returned: Word,
    /// The end of the run, on its way from one rule to the rule that called it.
    pending: Option<Stop>,
    strings: Vec<Word>,
    string_allocations: FxHashSet<AllocId>,
    layouts: Layouts,
    /// Whether the last thing read was a number, and the character after it is still in the input.
    after_number: bool,
}

impl<'p, 'a, const TRACED: bool> Evaluator<'p, 'a, TRACED> {
    /// Does `work` once the globals and the strings exist. The evaluator takes the machine for that time, so
    /// that each step finds it without following a pointer.
    fn with<T>(
        program: &'p Program,
        machine: &mut Machine<'a>,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        let choices = *machine.readings.choices();
        let idle = Machine::new(Consulting::new(choices), [][..].into(), Limits::CAMPAIGN);
        let (sizes, string_write): (Sizes, StringWrite) = (choices.get(), choices.get());
        let strings_change = string_write == StringWrite::Allowed && !program.strings.is_empty();
        let mut evaluator = Evaluator {
            program,
            machine: std::mem::replace(machine, idle),
            sizes,
            facts: program.types.ids().map(|ty| Facts::of(&program.types, ty, sizes)).collect(),
            stores_words: sizes == Sizes::Words && !strings_change,
            homes: vec![Home::Unset; program.variables.len()],
            stack: Vec::new(),
            returned: NO_VALUE,
            pending: None,
            strings: Vec::new(),
            string_allocations: FxHashSet::default(),
            layouts: Layouts::default(),
            after_number: false,
        };
        let result = evaluator.start().and_then(|()| work(&mut evaluator));
        *machine = evaluator.machine;
        result
    }

    fn start(&mut self) -> Eval<()> {
        let program = self.program;
        for id in program.globals() {
            self.homes[id.0] = self.create(&program[id], Region::Static)?;
        }
        program.strings.iter().try_for_each(|codes| self.allocate_string(codes))
    }

    /// Runs the entry point to the program's exit status.
    fn main(&mut self, id: FunctionId) -> Eval<u8> {
        let Function { span, result, .. } = self.program[id];
        let value = self.ex10_call(id, &[], span)?;
        if result == TypeId::VOID { Ok(self.machine.no_status()) } else { self.status(value, span) }
    }

    /// EX10: the arguments are evaluated from left to right; for a reference parameter, to an address.
    #[inline(always)]
    fn ex10_call(&mut self, id: FunctionId, arguments: &[Expr], span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Ex10);
        let function = &self.program[id];
        let base = self.stack.len();
        for (argument, &parameter) in arguments.iter().zip(&function.parameters) {
            let passed = match self.program[parameter].kind {
                VariableKind::ReferenceParameter => Home::At(self.address(argument, Purpose::Keep)?),
                _ => Home::Holding(self.expression(argument)?),
            };
            self.stack.push(passed);
        }
        let result = match &function.body {
            Body::Statement(body) => {
                Machine::call(self, |me| &mut me.machine, span, |me| me.activate(function, body, base))
            }
            Body::Library(library) => match self.stack.get(base) {
                Some(&Home::Holding(argument)) => self.library(function, *library, argument, span),
                _ => self.library(function, *library, Word::NULL, span),
            },
            Body::Missing => self.require_linkage(function, span).and(Err(library::missing(function, span))),
        };
        self.stack.truncate(base);
        result
    }

    /// Runs a body with fresh parameters and locals. The arguments lie on the stack from `base` on.
    fn activate(&mut self, function: &Function, body: &Stmt, base: usize) -> Eval<Word> {
        self.enter(function, base)?;
        let flow = self.statement(body)?;
        self.leave(function, base);
        if flow == Flow::Returned { Ok(self.returned) } else { self.missing_return(function, body) }
    }

    fn missing_return(&self, function: &Function, body: &Stmt) -> Eval<Word> {
        if function.result == TypeId::VOID {
            return Ok(NO_VALUE);
        }
        let end = Span { start: body.span.end.saturating_sub(1), ..body.span };
        let message = || format!("`{}` ends without returning a value", function.name);
        match self.machine.readings.consult() {
            MissingReturn::Undefined => Err(Stop::undefined(Rule::Ex10, end, message())),
            MissingReturn::Zero => Ok(Word::NULL),
            MissingReturn::Stuck => Err(Stop::stuck(Rule::Ex10, end, message())),
        }
    }

    /// Takes a step that the specification has no rule for, unless the option `stuck` is chosen.
    fn beyond_rules<R: Reading>(&self, stuck: R, rule: Rule, span: Span, what: &str) -> Eval<()> {
        if self.machine.readings.consult::<R>() == stuck {
            return Err(Stop::stuck(rule, span, format!("no rule gives {what} (see {})", R::INFO.id)));
        }
        Ok(())
    }
}
