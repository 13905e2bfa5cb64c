//! Prints the IR as C that is free of undefined behaviour, and builds and runs it with a C compiler.

mod build;
mod compiler;
mod prelude;
mod print;

pub use compiler::Compiler;
pub use print::{print, print_call, print_with_input};

/// A failure of ours or of the set-up. Whatever the compiler does wrong with a program is an `End`.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Invalid(#[from] bigstep_ir::Invalid),
    #[error(transparent)]
    Process(#[from] bigstep_process::Error),
    #[error("the C compiler `{command}` cannot build and run a trivial program: {why}")]
    Unusable { command: String, why: String },
    #[error("cannot write to a temporary folder: {0}")]
    Io(#[from] std::io::Error),
}
