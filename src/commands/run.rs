//! `bigstep run`.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

use anyhow::{Result, bail};
use bigstep_harness::compiler::Compiler;
use bigstep_harness::{Bench, Dialect, Truth, actual_behaviour};
use bigstep_kernel::{Consulting, Input, Limits, Machine, Outcome, Run};
use bigstep_process::End;
use serde_json::{Value, json};

use crate::compilers::{self, Backend};
use crate::languages::LanguageArguments;
use crate::limits::LimitArguments;
use crate::output::{self, Output, Status, note, outcome_json};
use crate::sources::{self, Loaded};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "ref")]
    backend: Backend,
    /// The native backend's C compiler [default: 'cc -O2']
    #[arg(long, value_name = "COMMAND")]
    cc: Option<String>,
    #[command(flatten)]
    language: LanguageArguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, output: Output) -> Result<Status> {
    let program = sources::one_program(&arguments.files, &arguments.language)?;
    let dialect = arguments.language.dialect(program.language)?;
    let (status, result) = match compilers::own(arguments.backend, arguments.cc.as_deref())? {
        Some(compiler) => compiled(&program, dialect, &*compiler, output)?,
        None => ended(&program, &interpreted(&program, &dialect, output), output),
    };
    output.json(&result)?;
    Ok(if output.is_json { Status::found(result["outcome"] != "exited") } else { status })
}

fn interpreted(program: &Loaded, dialect: &Dialect, output: Output) -> Run {
    /// Output is passed on in pieces of this size, and whenever the program waits for input.
    const PIECE: usize = 1 << 13;
    let pending: RefCell<Vec<u8>> = RefCell::default();
    let flush = || {
        if !pending.borrow().is_empty() {
            output::write(&pending.take());
        }
    };
    let mut bytes = sources::stream_stdin();
    let input = Input::new(std::iter::from_fn(|| {
        flush();
        bytes.next()
    }));
    let mut machine = Machine::new(Consulting::new(dialect.choices), input, Limits::generous());
    if !output.is_json {
        let live = io::IsTerminal::is_terminal(&io::stdout());
        let (pending, flush) = (&pending, &flush);
        machine = machine.echoing(move |written| {
            pending.borrow_mut().extend_from_slice(written);
            if pending.borrow().len() >= PIECE || live && written.contains(&b'\n') {
                flush();
            }
        });
    }
    let (run, _) = program.language.interpret(&program.source, machine);
    flush();
    run
}

fn ended(program: &Loaded, run: &Run, output: Output) -> (Status, Value) {
    let info = program.language.info();
    output.diagnostic(&run.outcome, &program.source, info);
    let mut result = outcome_json(&run.outcome, &program.source, info);
    result["stdout"] = String::from_utf8_lossy(&run.stdout).into();
    result["readings"] = run.readings.ids(info).into();
    let status = match run.outcome {
        Outcome::Exited(status) => Status::of_program(status),
        Outcome::Rejected(_) => Status::REJECTED,
        Outcome::Trapped(_) | Outcome::Undefined(_) | Outcome::Stuck(_) => Status::WENT_WRONG,
        Outcome::Limit(_) => Status::LIMIT,
    };
    (status, result)
}

fn compiled(
    program: &Loaded,
    dialect: Dialect,
    compiler: &dyn Compiler,
    output: Output,
) -> Result<(Status, Value)> {
    // Without fuel, the semantics only checks the program and looks for its entry point.
    let mut truth =
        Truth::new(&dialect, program.source.clone(), Vec::new(), Limits { fuel: 0, ..Limits::generous() });
    let Some(module) = truth.module() else { return Ok(ended(program, &truth.run, output)) };
    if module.reads_input() {
        truth.input = sources::read_stdin()?;
    }
    crate::start_workers(Some(std::num::NonZeroUsize::MIN))?;
    let execution = Bench::new(dialect, compiler)?.patiently(&truth)?;
    let message = actual_behaviour(&execution).end;
    let (outcome, status) = match execution.end {
        End::Exited(status) => ("exited", Status::of_program(status)),
        End::Trapped => ("trapped", Status::WENT_WRONG),
        End::ProgramCrash(_) => ("crashed", Status::WENT_WRONG),
        End::ProgramHang | End::OutputLimit | End::TooLarge(_) | End::CompilerHang => {
            ("limit", Status::LIMIT)
        }
        End::Rejected(_) | End::CompilerCrash(_) => bail!("the backend failed: {message}"),
    };
    let exited = outcome == "exited";
    output.text(&execution.stdout);
    if !exited && !output.is_json {
        note(&format!("{}: {message}. `--backend ref` says why and where.", program.path.display()));
    }
    let result = json!({
        "outcome": outcome,
        "stdout": String::from_utf8_lossy(&execution.stdout),
        "exit_code": exited.then_some(status.code()),
        "readings": truth.run.readings.ids(program.language.info()),
        "message": (!exited).then_some(message),
        "line": null,
        "column": null,
    });
    Ok((status, result))
}
