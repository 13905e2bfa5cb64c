//! Compiles the IR with Cranelift and runs it, in a worker process or in this one.

mod compile;
mod filetest;
mod protocol;
#[allow(unexpected_cfgs)]
mod release;
mod runtime;
mod serve;
mod settings;
mod translate;
mod worker;

pub use compile::{ClifFunction, clif, run_in_process};
pub use filetest::{Call, Filetest};
pub use serve::serve;
pub use settings::Settings;
pub use worker::{Job, Worker};

/// The version of Cranelift.
pub const VERSION: &str = cranelift_codegen::VERSION;

/// A failure of ours. Whatever Cranelift or the compiled code does wrong is an `End`.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Invalid(#[from] bigstep_ir::Invalid),
    #[error(transparent)]
    Process(#[from] bigstep_process::Error),
    #[error("{0}")]
    Setting(String),
    #[error("the JIT failed: {0}")]
    Internal(String),
}

impl Error {
    fn internal(cause: impl std::fmt::Display) -> Error {
        Error::Internal(cause.to_string())
    }
}
