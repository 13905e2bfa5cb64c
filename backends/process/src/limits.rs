//! How much a compiler and its program may use.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Time that is spent waiting for a busy processor does not count against a time limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    pub compile: Duration,
    pub run: Duration,
    /// Resident bytes, summed over a command and its descendants.
    pub memory: u64,
    /// Bytes of standard output.
    pub output: usize,
}

/// The limits on one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub time: Duration,
    pub memory: u64,
    pub output: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            compile: Duration::from_secs(30),
            run: Duration::from_secs(10),
            memory: 2 << 30,
            output: 64 << 20,
        }
    }
}

impl Limits {
    /// What a compiler prints is not the program's output, so a tight limit on that leaves it room.
    pub fn compiling(&self) -> Budget {
        Budget { time: self.compile, memory: self.memory, output: self.output.max(1 << 20) }
    }

    pub fn running(&self) -> Budget {
        Budget { time: self.run, memory: self.memory, output: self.output }
    }
}
