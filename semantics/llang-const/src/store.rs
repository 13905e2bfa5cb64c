//! The state of compile-time execution, and the limits on it.

use std::rc::Rc;

use bigstep_kernel::{Consulting, Eval, Span, Stop};
use num_rational::BigRational;

use crate::compiler::Compiler;
use crate::maps::Map;
use crate::patterns::Pattern;
use crate::value::Constant;

/// One unit pays for about one element of a map, so this bounds memory as well as time.
const FUEL: usize = 1 << 22;
/// Twice what the widest float needs, yet small enough that no operation is slow.
pub(crate) const MAX_BITS: u64 = 1 << 15;
pub(crate) const MAX_BYTES: usize = 1 << 20;
/// How many bytes of a string cost one unit.
const BYTES_PER_UNIT: usize = 16;

/// The maps and regular expressions of one compilation, and the fuel that is left to it.
pub struct Store<'a> {
    pub(crate) readings: &'a Consulting,
    pub(crate) maps: Vec<Map>,
    /// `None` once freed.
    pub(crate) patterns: Vec<Option<Rc<Pattern>>>,
    pub(crate) compiler: Compiler,
    fuel: usize,
}

impl<'a> Store<'a> {
    pub fn new(readings: &'a Consulting) -> Store<'a> {
        let mut maps = Vec::new();
        let compiler = Compiler::new(&mut maps);
        Store { readings, maps, patterns: Vec::new(), compiler, fuel: FUEL }
    }

    pub fn spend(&mut self, units: usize, span: Span) -> Eval<()> {
        self.fuel = self.fuel.checked_sub(units).ok_or_else(|| {
            Stop::limit(span, format!("the computation of constants takes more than {FUEL} steps"))
        })?;
        Ok(())
    }

    /// Pays for using a value. Reducing a fraction takes quadratic time.
    pub(crate) fn handle(&mut self, value: &Constant, span: Span) -> Eval<()> {
        let units = match value {
            Constant::String(text) => text.len() / BYTES_PER_UNIT,
            Constant::Rational(ratio) => (bits(ratio) as usize / 64).pow(2) / 8,
            _ => 0,
        };
        self.spend(units + 1, span)
    }
}

pub(crate) fn bits(ratio: &BigRational) -> u64 {
    ratio.numer().bits().max(ratio.denom().bits())
}

pub(crate) fn too_large(span: Span) -> Stop {
    Stop::limit(span, format!("a constant takes more than {MAX_BITS} bits"))
}

pub(crate) fn too_long(span: Span) -> Stop {
    Stop::limit(span, format!("a constant string takes more than {MAX_BYTES} bytes"))
}

pub(crate) fn rational(ratio: BigRational, span: Span) -> Eval<Constant> {
    if bits(&ratio) <= MAX_BITS { Ok(Constant::Rational(Rc::new(ratio))) } else { Err(too_large(span)) }
}

pub(crate) fn string(text: String, span: Span) -> Eval<Constant> {
    if text.len() <= MAX_BYTES { Ok(Constant::String(text.into())) } else { Err(too_long(span)) }
}
