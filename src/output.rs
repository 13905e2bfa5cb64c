//! Standard output, standard error and exit statuses.

use std::io::{self, Write};
use std::process::ExitCode;

use bigstep_kernel::{LanguageInfo, Outcome, Source};
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Status(u8);

impl Status {
    pub(crate) const CLEAN: Status = Status(0);
    pub(crate) const FOUND: Status = Status(1);
    pub(crate) const FAILED: Status = Status(2);
    pub(crate) const REJECTED: Status = Status(65);
    pub(crate) const WENT_WRONG: Status = Status(70);
    pub(crate) const LIMIT: Status = Status(124);
    /// As a shell reports SIGINT and SIGPIPE.
    pub(crate) const INTERRUPTED: Status = Status(130);
    const CLOSED_PIPE: Status = Status(141);

    pub(crate) fn found(anything: bool) -> Status {
        if anything { Status::FOUND } else { Status::CLEAN }
    }

    pub(crate) fn of_program(status: u8) -> Status {
        Status(status)
    }

    pub(crate) fn code(self) -> u8 {
        self.0
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        status.0.into()
    }
}

/// Prints either text or one JSON value, never both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Output {
    pub(crate) is_json: bool,
}

impl Output {
    pub(crate) fn new(is_json: bool) -> Output {
        Output { is_json }
    }

    /// Prints text as it is, unless JSON was asked for.
    pub(crate) fn text(self, text: impl AsRef<[u8]>) {
        if !self.is_json {
            write(text.as_ref());
        }
    }

    /// Prints the command's result, if JSON was asked for.
    pub(crate) fn json(self, value: &impl Serialize) -> anyhow::Result<()> {
        if self.is_json {
            write((serde_json::to_string_pretty(value)? + "\n").as_bytes());
        }
        Ok(())
    }

    /// Prints a diagnostic on standard error, unless the JSON value will hold it.
    pub(crate) fn diagnostic(self, outcome: &Outcome, source: &Source, language: &LanguageInfo) {
        if let Some(why) = outcome.diagnostic().filter(|_| !self.is_json) {
            let heading = if let Outcome::Rejected(_) = outcome { "error" } else { outcome.name() };
            note(&why.render(heading, source, language.tabs));
        }
    }

    pub(crate) fn failure(self, error: &anyhow::Error) -> Status {
        note(&format!("bigstep: {error:#}"));
        // A string always serialises.
        let _ = self.json(&json!({ "error": format!("{error:#}") }));
        if bigstep_process::interrupted() { Status::INTERRUPTED } else { Status::FAILED }
    }
}

/// The JSON keys that say how a run of the semantics ended, and where.
pub(crate) fn outcome_json(outcome: &Outcome, source: &Source, language: &LanguageInfo) -> Value {
    let why = outcome.diagnostic();
    let position = why.map(|why| source.position(why.span, language.tabs));
    json!({
        "outcome": outcome.name(),
        "exit_code": if let Outcome::Exited(status) = outcome { Some(status) } else { None },
        "message": why.map(|why| &why.message),
        "rule": why.map(|why| why.rule.id),
        "file": position.map(|at| at.file).or(source.files().next().map(|(name, _)| name)),
        "line": position.map(|at| at.line),
        "column": position.map(|at| at.column),
    })
}

/// Prints a line on standard error. If that is closed, nobody is left to tell.
pub(crate) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Writes to standard output, and ends the command if that cannot be done: quietly, for a closed pipe.
pub(crate) fn write(bytes: &[u8]) {
    let mut stdout = io::stdout().lock();
    if let Err(cause) = stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        bigstep_process::kill_all();
        if cause.kind() == io::ErrorKind::BrokenPipe {
            std::process::exit(Status::CLOSED_PIPE.0.into());
        }
        note(&format!("bigstep: cannot write to standard output: {cause}"));
        std::process::exit(Status::FAILED.0.into());
    }
}
