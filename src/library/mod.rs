//! The library interface. No type of another crate shows through it, so those stay free to change.

mod campaign;
mod hosted;
mod report;

use std::fmt;

pub use campaign::Campaign;
pub use hosted::{Outcome, Program};
pub use report::{Finding, Report};

/// Why a campaign could not run, such as an unknown name or a compiler that cannot even print.
pub struct Error(anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

/// The message again, since this is what `unwrap` and `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
