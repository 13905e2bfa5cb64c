//! The state that every evaluator runs on: memory, input, output, fuel and records.

use crate::memory::Memory;
use crate::{
    Bounds, Consulting, Eval, Input, Limits, Outcome, Phase, Rule, RuleInfo, RuleSet, Run, Span, Stop, Trace,
    Value, max_nesting,
};

pub(crate) static LIMIT: RuleInfo = RuleInfo {
    id: "limit",
    section: "none",
    phase: Phase::Tool,
    doc: "This is a limit of bigstep, not a rule of the language.",
};

/// The host's stack grows in pieces with room for this many function bodies of the deepest nesting.
const BODIES_PER_SEGMENT: usize = 4;
/// The most of the host's stack that an evaluator takes for one level of nesting.
const BYTES_PER_LEVEL: usize = 4 << 10;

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
    /// The bytes by which the host's stack has grown.
    grown: u64,
    /// The stack that a call must find left.
    headroom: usize,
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
            grown: 0,
            headroom: max_nesting().max(Bounds::DEFAULT.nesting) * BYTES_PER_LEVEL,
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
        Stop::beyond(
            "fuel",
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
    /// stack grows as needed, with room for one function body nested [`max_nesting`] deep.
    #[inline]
    pub fn call<H, T>(
        host: &mut H,
        machine_of: impl Fn(&mut H) -> &mut Machine<'a>,
        span: Span,
        body: impl FnOnce(&mut H) -> Eval<T>,
    ) -> Eval<T> {
        let machine = machine_of(host);
        if machine.depth >= machine.limits.call_depth {
            return Err(Stop::beyond(
                "call-depth",
                span,
                format!("calls are nested more than {} deep", machine.depth),
            ));
        }
        machine.burn(1, span)?;
        machine.depth += 1;
        let result = match stacker::remaining_stack() {
            Some(left) if left >= machine.headroom => body(host),
            _ => Machine::on_more_stack(host, &machine_of, span, body),
        };
        machine_of(host).depth -= 1;
        result
    }

    /// The host's stack has a memory limit of its own, since a deep call inside a deep expression takes much.
    #[cold]
    fn on_more_stack<H, T>(
        host: &mut H,
        machine_of: &impl Fn(&mut H) -> &mut Machine<'a>,
        span: Span,
        body: impl FnOnce(&mut H) -> Eval<T>,
    ) -> Eval<T> {
        let machine = machine_of(host);
        let segment = machine.headroom * BODIES_PER_SEGMENT;
        if machine.grown > Limits::generous().memory {
            return Err(Stop::beyond("memory", span, "the calls take more memory than the limit allows"));
        }
        machine.grown += segment as u64;
        let result = stacker::grow(segment, || body(host));
        machine_of(host).grown -= segment as u64;
        result
    }

    pub fn write(&mut self, bytes: &[u8], span: Span) -> Eval<()> {
        if self.output.len() + bytes.len() > self.limits.output {
            return Err(Stop::beyond(
                "output",
                span,
                format!("the output is longer than {} bytes", self.limits.output),
            ));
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
