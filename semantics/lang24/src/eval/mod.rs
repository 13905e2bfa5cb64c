//! The operational semantics of section 3.5: the evaluator's state, and calls.

mod addresses;
mod expressions;
mod layout;
mod library;
mod statements;
mod storage;

use bigstep_kernel::memory::{AllocId, Region, Word};
use bigstep_kernel::{Eval, Machine, Reading, Span, Stop, Value};
use layout::{Layouts, Purpose};
use rustc_hash::FxHashSet;

use crate::Rule;
use crate::readings::{MissingReturn, Sizes};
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
    let span = program[main].span;
    let mut evaluator = Evaluator::start(program, machine)?;
    let result = evaluator.ex10_call(main, &[], span)?;
    if program[main].result == TypeId::VOID {
        Ok(evaluator.machine.no_status())
    } else {
        evaluator.status(result, span)
    }
}

/// The value of a scalar expression when the program's globals hold `globals`.
pub(crate) fn value_of(
    expr: &Expr,
    program: &Program,
    globals: &[Value],
    machine: &mut Machine<'_>,
) -> Eval<Value> {
    let mut evaluator = Evaluator::start(program, machine)?;
    for (id, value) in program.globals().zip(globals) {
        evaluator.store(evaluator.addresses[id.0], program[id].ty, expressions::word(*value), expr.span)?;
    }
    let result = evaluator.expression(expr)?;
    Ok(Value::new(expr.ty.representation(), storage::number(result, Rule::Formula, expr.span)?.into()))
}

struct Evaluator<'p, 'a> {
    program: &'p Program,
    machine: &'p mut Machine<'a>,
    sizes: Sizes,
    /// Where each variable lies. Functions are not values, so the call that a name refers to is always the
    /// latest unfinished call of the function that declares it.
    addresses: Vec<Word>,
    /// Arguments on their way into a call, and then the addresses that the call has displaced.
    stack: Vec<Word>,
    strings: Vec<Word>,
    string_allocations: FxHashSet<AllocId>,
    layouts: Layouts,
    /// Whether the last thing read was a number, and the character after it is still in the input.
    after_number: bool,
}

impl<'p, 'a> Evaluator<'p, 'a> {
    /// Allocates the globals and the strings.
    fn start(program: &'p Program, machine: &'p mut Machine<'a>) -> Eval<Self> {
        let mut evaluator = Evaluator {
            program,
            sizes: machine.readings.choices().get(),
            machine,
            addresses: vec![Word::NULL; program.variables.len()],
            stack: Vec::new(),
            strings: Vec::new(),
            string_allocations: FxHashSet::default(),
            layouts: Layouts::default(),
            after_number: false,
        };
        for id in program.globals() {
            evaluator.addresses[id.0] = evaluator.allocate(&program[id], Region::Static)?;
        }
        program.strings.iter().try_for_each(|codes| evaluator.allocate_string(codes))?;
        Ok(evaluator)
    }

    /// EX10: the arguments are evaluated from left to right; for a reference parameter, to an address.
    #[inline(never)]
    fn ex10_call(&mut self, id: FunctionId, arguments: &[Expr], span: Span) -> Eval<Word> {
        self.machine.apply(Rule::Ex10);
        let function = &self.program[id];
        let base = self.stack.len();
        for (argument, &parameter) in arguments.iter().zip(&function.parameters) {
            let passed = match self.program[parameter].kind {
                VariableKind::ReferenceParameter => self.address(argument, Purpose::Keep)?,
                _ => self.expression(argument)?,
            };
            self.stack.push(passed);
        }
        let result = match &function.body {
            Body::Statement(body) => {
                Machine::call(self, |me| me.machine, span, |me| me.activate(function, body, base))
            }
            Body::Library(library) => self.library(function, *library, self.stack.get(base).copied(), span),
            Body::Missing => Err(library::missing(function, span)),
        };
        self.stack.truncate(base);
        result
    }

    /// Runs a body with fresh parameters and locals. The arguments lie on the stack from `base` on.
    fn activate(&mut self, function: &Function, body: &Stmt, base: usize) -> Eval<Word> {
        let program = self.program;
        let variables = || (base..).zip(function.parameters.iter().chain(&function.locals).copied());
        self.stack.resize(self.stack.len() + function.locals.len(), Word::NULL);
        for (place, id) in variables() {
            let (variable, passed) = (&program[id], self.stack[place]);
            let address = match variable.kind {
                VariableKind::ReferenceParameter => passed,
                _ => self.allocate(variable, Region::Stack)?,
            };
            if variable.kind == VariableKind::ValueParameter {
                self.store(address, variable.ty, passed, variable.span)?;
            }
            self.stack[place] = std::mem::replace(&mut self.addresses[id.0], address);
        }
        let returned = self.statement(body)?;
        for (place, id) in variables() {
            let address = std::mem::replace(&mut self.addresses[id.0], self.stack[place]);
            if program[id].kind != VariableKind::ReferenceParameter {
                self.release(address, program[id].ty);
            }
        }
        returned.map_or_else(|| self.missing_return(function, body), Ok)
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
