//! What any compiler under test made of one program.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Finished, Status};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Execution {
    /// What the program had written when it ended, as far as that is known.
    pub stdout: Vec<u8>,
    /// What the program said on standard error. Only a third-party target's programs say anything.
    #[serde(default)]
    pub stderr: String,
    pub end: End,
    /// CPU time of the compiler and of the program.
    pub cpu: Duration,
}

impl Execution {
    /// An execution in which nothing was written.
    pub fn silent(end: End, cpu: Duration) -> Execution {
        Execution { stdout: Vec::new(), stderr: String::new(), end, cpu }
    }
}

/// Each text is what the compiler or the system said.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum End {
    Exited(u8),
    /// The program ended in a run-time error of its language. Only our own backends can tell.
    Trapped,
    Rejected(String),
    CompilerCrash(String),
    CompilerHang,
    ProgramCrash(String),
    ProgramHang,
    /// The program was stopped for writing more than the limit.
    OutputLimit,
    /// The program is past a limit of our own backend, such as the size of its data. Never a finding.
    TooLarge(String),
}

impl End {
    /// The end of a program from one of our own backends that did not finish in order. The semantics holds
    /// large arrays sparsely, so a correct program may need more memory than we give it, or more stack.
    pub fn of_stopped_program(finished: &Finished, may_exhaust_stack: impl FnOnce() -> bool) -> End {
        match finished.status {
            Status::TimedOut => End::ProgramHang,
            Status::OutputLimit => End::OutputLimit,
            Status::OutOfMemory => End::TooLarge(finished.status.to_string()),
            status if status.is_memory_fault() && may_exhaust_stack() => {
                End::TooLarge("the program may have run out of stack".into())
            }
            _ => End::ProgramCrash(finished.complaint()),
        }
    }
}
