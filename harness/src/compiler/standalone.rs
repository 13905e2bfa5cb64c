//! What the standalone files of both backends share: minimising the IR, and the comment at the top.

use std::time::Duration;

use bigstep_distil::Example;
use bigstep_ir::Module;
use bigstep_process::{End, Execution, Limits};
use bigstep_reports::{Backend, Kind};

use super::variants::departs;
use crate::clock::Stage;
use crate::{Error, Symptom, Truth, actual_behaviour};

/// The interpreter has run every example in far less, so one that takes this long hangs.
const RUN_LIMIT: Duration = Duration::from_secs(1);
/// The calls that minimising a hang may take, since many of them wait for the limit.
const CALLS_IF_HANGING: usize = 8;
/// A compiler's message or a program's output is cut to this many lines.
const SHOWN_LINES: usize = 12;

/// A fault as a file shows it.
pub(super) struct Shown {
    expected: String,
    actual: String,
    /// Whether the compiler got as far as making code.
    pub(super) ran: bool,
}

/// What is wrong, in such detail as must stay the same while an example shrinks.
fn symptom(example: &Example, execution: &Execution) -> Option<Symptom> {
    Some(match &execution.end {
        End::Exited(_)
            if execution.stdout.trim_ascii() == example.expected().signed().to_string().as_bytes() =>
        {
            return None;
        }
        End::Exited(_) => Symptom::plain(Kind::WrongOutput),
        End::Rejected(message) => Symptom::with_message(Kind::RejectsValid, message),
        End::CompilerCrash(message) => Symptom::with_message(Kind::CompilerCrash, message),
        End::ProgramCrash(_) => Symptom::plain(Kind::ProgramCrash),
        End::ProgramHang => Symptom::plain(Kind::ProgramHang),
        End::CompilerHang | End::Trapped | End::OutputLimit | End::TooLarge(_) => return None,
    })
}

/// The smallest example from the module that is found within about `calls` of `run`, which prints an example's
/// result. `None` if the fault does not outlast the loss of the run-time library.
pub(super) fn minimise(
    module: &Module,
    input: &[u8],
    backend: Backend,
    calls: usize,
    mut run: impl FnMut(&Example, &Limits) -> Result<Execution, Error>,
) -> Result<Option<(Example, Shown)>, Error> {
    let limits = Limits { run: RUN_LIMIT, output: 1 << 10, ..Limits::default() };
    let mut run = |example: &Example| run(example, &limits).inspect(|it| Stage::from(backend).charge(it.cpu));
    let Some(example) = Example::of(module, input) else { return Ok(None) };
    let Some(first) = symptom(&example, &run(&example)?) else { return Ok(None) };
    let calls = if first.is_hang() { CALLS_IF_HANGING } else { calls };
    let small =
        example.shrink(calls, |it| Ok::<_, Error>(symptom(it, &run(it)?).as_ref() == Some(&first)))?;
    let execution = run(&small)?;
    let actual = match execution.end {
        End::Exited(_) => String::from_utf8_lossy(&execution.stdout).into_owned(),
        _ => actual_behaviour(&execution).end,
    };
    let expected =
        if first.is_static() { "it compiles".to_owned() } else { small.expected().signed().to_string() };
    let shown = Shown { expected, actual, ran: !first.is_static() };
    Ok(symptom(&small, &execution).map(|_| (small, shown)))
}

impl Shown {
    /// The fault in an execution of the whole program, if there is one.
    pub(super) fn of_whole(truth: &Truth, execution: &Execution) -> Option<Shown> {
        let [expected, actual] =
            [truth.behaviour(), actual_behaviour(execution)].map(|it| format!("{}\n{}", it.end, it.stdout));
        let ran = !matches!(execution.end, End::Rejected(_) | End::CompilerCrash(_) | End::CompilerHang);
        departs(truth, execution).then_some(Shown { expected, actual, ran })
    }

    /// Lines that start with `marker`, and an empty one.
    pub(super) fn header(&self, marker: &str, version: &str, command: &str) -> String {
        let fields = [
            ("Compiler:", version),
            ("Command:", command),
            ("Expected:", &self.expected),
            ("Actual:", &self.actual),
        ];
        let mut text = String::new();
        for (name, value) in fields {
            for (name, line) in
                [name].into_iter().chain(std::iter::repeat("")).zip(value.lines().take(SHOWN_LINES))
            {
                // In C, a backslash would draw the next line into the comment.
                text += &format!("{marker} {name:9} {}\n", line.trim_end_matches(['\\', ' ']));
            }
        }
        text + "\n"
    }
}
