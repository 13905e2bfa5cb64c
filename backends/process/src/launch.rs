//! A command to start, and how it ended.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;
use std::{fmt, io};

use crate::{Budget, Child};

/// A failure of ours. Whatever a command does once it has started is a [`Status`].
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("interrupted")]
    Interrupted,
    #[error("the command is empty")]
    Empty,
    #[error("cannot run `{program}`: {}", explain(cause))]
    Start { program: String, cause: io::Error },
    #[error("cannot watch a child process: {0}")]
    Io(#[from] io::Error),
}

fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::NotFound => "no such command".to_owned(),
        io::ErrorKind::PermissionDenied => "it is not executable".to_owned(),
        _ if cause.raw_os_error() == Some(libc::ENOEXEC) => {
            "it is neither a program nor a script that starts with `#!`".to_owned()
        }
        _ => cause.to_string(),
    }
}

/// An argument list, which never passes through a shell, and its surroundings.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub arguments: Vec<OsString>,
    pub cwd: Option<PathBuf>,
    /// Added to our own environment.
    pub env: Vec<(OsString, OsString)>,
    /// Bytes of stack for the main thread, as far as the system's hard limit allows.
    pub stack: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Exited(u8),
    Signalled(i32),
    TimedOut,
    OutOfMemory,
    OutputLimit,
}

#[derive(Clone, Debug)]
pub struct Finished {
    pub status: Status,
    pub stdout: Vec<u8>,
    /// The first 64 KB.
    pub stderr: String,
    pub cpu: Duration,
}

impl Launch {
    pub fn new(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Launch {
        Launch { arguments: arguments.into_iter().map(Into::into).collect(), ..Launch::default() }
    }

    /// Runs the command to its end. Whatever it started is dead when this returns.
    pub fn run(&self, input: &[u8], budget: Budget) -> Result<Finished, Error> {
        let mut child = Child::spawn(self)?;
        child.send(input);
        child.end_input();
        loop {
            if let Some(finished) = child.wait_until(budget, |_| false)? {
                return Ok(finished);
            }
        }
    }
}

impl Finished {
    /// The status, then what the command said on standard error.
    pub fn complaint(&self) -> String {
        format!("{}\n{}", self.status, self.stderr.trim()).trim_end().to_owned()
    }
}

impl Status {
    /// Whether this is how a program ends when it runs out of stack.
    pub fn is_memory_fault(self) -> bool {
        matches!(self, Status::Signalled(libc::SIGSEGV | libc::SIGBUS))
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Status::Exited(status) => write!(f, "exit status {status}"),
            Status::Signalled(signal) => match signal_name(signal) {
                Some(name) => write!(f, "killed by {name}"),
                None => write!(f, "killed by signal {signal}"),
            },
            Status::TimedOut => write!(f, "stopped at the time limit"),
            Status::OutOfMemory => write!(f, "stopped at the memory limit"),
            Status::OutputLimit => write!(f, "stopped at the output limit"),
        }
    }
}

fn signal_name(signal: i32) -> Option<&'static str> {
    Some(match signal {
        libc::SIGABRT => "SIGABRT",
        libc::SIGBUS => "SIGBUS",
        libc::SIGFPE => "SIGFPE",
        libc::SIGILL => "SIGILL",
        libc::SIGKILL => "SIGKILL",
        libc::SIGSEGV => "SIGSEGV",
        libc::SIGTERM => "SIGTERM",
        libc::SIGTRAP => "SIGTRAP",
        _ => return None,
    })
}
