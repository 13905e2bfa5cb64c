//! The state that every evaluator runs on: memory, input, output, fuel and records.

use crate::memory::Memory;
use crate::{
    Consulting, Eval, Input, MAX_NESTING, Outcome, Phase, Rule, RuleInfo, RuleSet, Run, Span, Stop, Trace,
    Value,
};

pub(crate) static LIMIT: RuleInfo = RuleInfo {
    id: "limit",
    section: "none",
    phase: Phase::Tool,
    doc: "This is a limit of bigstep, not a rule of the language.",
};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Statements, loop iterations and calls.
    pub fuel: u64,
    pub call_depth: u32,
    /// Bytes that the evaluator holds for the memory that a program touches.
    pub memory: u64,
    pub output: usize,
}

impl Limits {
    /// Far above what people's programs need.
    pub const GENEROUS: Limits =
        Limits { fuel: 500_000_000, call_depth: 100_000, memory: 2 << 30, output: 64 << 20 };

    /// Far above what generated programs need, yet reached in milliseconds by an endless loop.
    pub const CAMPAIGN: Limits =
        Limits { fuel: 1_000_000, call_depth: 500, memory: 64 << 20, output: 1 << 20 };
}

pub struct Machine<'a> {
    pub memory: Memory,
    pub input: Input<'a>,
    pub readings: Consulting,
    limits: Limits,
    output: Vec<u8>,
    /// Shown each piece of output as it is written.
    echo: Option<Echo<'a>>,
    fuel: u64,
    depth: u32,
    rules: RuleSet,
    has_status: bool,
    trace: Option<Trace>,
}

type Echo<'a> = Box<dyn FnMut(&[u8]) + 'a>;

impl<'a> Machine<'a> {
    pub fn new(readings: Consulting, input: Input<'a>, limits: Limits) -> Machine<'a> {
        Machine {
            memory: Memory::new(limits.memory),
            input,
            readings,
            limits,
            output: Vec::new(),
            echo: None,
            fuel: limits.fuel,
            depth: 0,
            rules: RuleSet::default(),
            has_status: true,
            trace: None,
        }
    }

    /// Makes the run keep a [`Trace`].
    pub fn traced(self) -> Machine<'a> {
        Machine { trace: Some(Trace::default()), ..self }
    }

    /// Shows `echo` the output as it is written, so that a prompt appears before the program waits.
    pub fn echoing(self, echo: impl FnMut(&[u8]) + 'a) -> Machine<'a> {
        Machine { echo: Some(Box::new(echo)), ..self }
    }

    /// Records that an evaluation rule was applied.
    #[inline]
    pub fn apply(&mut self, rule: impl Rule) {
        self.rules.insert(rule.index());
    }

    /// Begins a statement, which costs one unit of fuel.
    #[inline]
    pub fn statement(&mut self, span: Span) -> Eval<()> {
        if let Some(trace) = &mut self.trace {
            trace.enter(span, self.output.len());
        }
        self.burn(1, span)
    }

    /// Uses up fuel for work that is not a statement, such as one turn of a loop or a large copy.
    #[inline]
    pub fn burn(&mut self, amount: u64, span: Span) -> Eval<()> {
        match self.fuel.checked_sub(amount) {
            Some(left) => self.fuel = left,
            None => return Err(self.out_of_fuel(span)),
        }
        Ok(())
    }

    #[cold]
    fn out_of_fuel(&self, span: Span) -> Stop {
        Stop::limit(
            span,
            format!("out of fuel: the program is still running after {} steps", self.limits.fuel),
        )
    }

    /// Whether a [`Trace`] is kept.
    pub fn is_traced(&self) -> bool {
        self.trace.is_some()
    }

    /// Records the value of a scalar expression, if a trace is kept.
    #[inline]
    pub fn observe(&mut self, span: Span, value: impl FnOnce() -> Option<Value>) {
        if let Some(trace) = &mut self.trace
            && let Some(value) = value()
        {
            trace.observe(span, value);
        }
    }

    /// Runs the body of a call, one level deeper. `host` is the evaluator. The native
    /// stack grows as needed, with room for one function body nested [`MAX_NESTING`] deep.
    #[inline]
    pub fn call<H, T>(
        host: &mut H,
        machine_of: impl Fn(&mut H) -> &mut Machine<'a>,
        span: Span,
        body: impl FnOnce(&mut H) -> Eval<T>,
    ) -> Eval<T> {
        let machine = machine_of(host);
        if machine.depth >= machine.limits.call_depth {
            return Err(Stop::limit(span, format!("calls are nested more than {} deep", machine.depth)));
        }
        machine.burn(1, span)?;
        machine.depth += 1;
        let result = stacker::maybe_grow(MAX_NESTING * 1024, 32 << 20, || body(host));
        machine_of(host).depth -= 1;
        result
    }

    pub fn write(&mut self, bytes: &[u8], span: Span) -> Eval<()> {
        if self.output.len() + bytes.len() > self.limits.output {
            return Err(Stop::limit(span, format!("the output is longer than {} bytes", self.limits.output)));
        }
        self.output.extend_from_slice(bytes);
        if let Some(echo) = &mut self.echo {
            echo(bytes);
        }
        Ok(())
    }

    /// The exit status of a program whose entry point returns nothing.
    pub fn no_status(&mut self) -> u8 {
        self.has_status = false;
        0
    }

    /// Ends the run with what the checker or evaluator returned.
    pub fn finish(self, result: Eval<u8>) -> Run {
        Run {
            outcome: result.map_or_else(Stop::into_outcome, Outcome::Exited),
            stdout: self.output,
            readings: self.readings.consulted(),
            rules: self.rules,
            steps: self.limits.fuel - self.fuel,
            has_status: self.has_status,
            trace: self.trace,
        }
    }
}
