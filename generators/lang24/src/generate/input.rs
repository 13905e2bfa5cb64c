//! Calls that read, with the input that they take.

use bigstep_gen::{Int, Range};

use super::Builder;
use super::known::{Num, Valued};
use super::text::PRINTABLE;
use crate::features::Feature;

impl Builder {
    /// A number that the generator knows and the compiler cannot.
    pub(super) fn read_int(&mut self, wanted: Range) -> Option<Num> {
        self.may_read(Feature::Getchar)?;
        let value = self.dice.boundary(wanted);
        self.input.extend(format!("{value}\n").bytes());
        Some(Valued::new(self.library(Feature::Getint, Vec::new())?, Range::exactly(value)))
    }

    pub(super) fn read_character(&mut self, wanted: Range) -> Option<Num> {
        self.may_read(Feature::Getint)?;
        // Whether `getint` takes the character after its number is a matter of taste, so none is read there.
        (!self.progress.library.has(Feature::Getint)).then_some(())?;
        let code: Int = self.dice.uniform(wanted.meet(PRINTABLE)?);
        self.input.push(code.as_u8());
        Some(Valued::new(self.library(Feature::Getchar, Vec::new())?, Range::exactly(code)))
    }

    pub(super) fn may_read(&self, other: Feature) -> Option<()> {
        let mixes = self.progress.library.has(other) && !self.has(Feature::MixedInput);
        (self.progress.runs_once && !mixes).then_some(())
    }
}
