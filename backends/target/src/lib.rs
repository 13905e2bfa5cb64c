//! Other people's compilers, as described in `bigstep.toml` or by `--exec`.

mod config;
mod patterns;
mod run;
mod target;
mod workspace;

use std::path::PathBuf;

pub use config::{Config, EXAMPLE};
pub use target::Target;

/// A mistake in the description, or a failure of ours. Whatever the compiler does wrong is an `End`.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: std::io::Error },
    #[error("{}: {problem}", path.display())]
    Config { path: PathBuf, problem: String },
    #[error("target `{name}`: {problem}")]
    Target { name: String, problem: String },
    #[error(transparent)]
    Process(#[from] bigstep_process::Error),
    #[error("cannot prepare a folder for the target: {0}")]
    Io(#[from] std::io::Error),
}

/// Says that `name` is no known `kind`, and offers the nearest or else all of them.
fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    format!("unknown {kind} `{name}`{}", bigstep_kernel::nearest_or_all(name, known.iter().copied()))
}
