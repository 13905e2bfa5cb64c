//! Child processes under limits on time, memory and output.

mod child;
mod execution;
mod groups;
mod launch;
mod limits;
mod members;
mod system;
mod watch;

pub use child::Child;
pub use execution::{End, Execution};
pub use groups::{interrupted, kill_all};
pub use launch::{Error, Finished, Launch, Status};
pub use limits::{Budget, Limits};
pub use system::{free_space, peak_memory, thread_cpu_time, total_cpu_time};
