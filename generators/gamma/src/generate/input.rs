//! `read`, with the input that it takes.

use bigstep_gamma::syntax::{Block, Expr};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Fact, FloatRange, Number, Range};

use super::Builder;
use super::scalars::everything;
use super::types::{Type, whole};

impl Builder {
    /// The generator knows the value and the compiler does not. This must run exactly once.
    pub(super) fn input(&mut self) -> Option<Block> {
        let scalar = self
            .dice
            .among(self.scalars.iter().copied().filter(|it| !matches!(it, Scalar::Enumeration(..))))?;
        let (word, fact) = match scalar {
            Scalar::Float(ty) => {
                let word = (self.dice.boundary(Range::of(-60_000, 60_000)).as_f64()
                    / self.dice.one_of([1.0, 10.0, 8.0, 1000.0]))
                .to_string();
                let fact = FloatRange::exactly(ty, word.parse().ok()?)?;
                (word, Number::Float(fact))
            }
            _ => {
                // Zeros spread through products and masks, until little else is printed.
                let number = if self.dice.chance(40) {
                    self.dice.uniform(whole(scalar))
                } else {
                    self.dice.boundary(whole(scalar))
                };
                (
                    if scalar == Scalar::Bool { (number == 1).to_string() } else { number.to_string() },
                    Number::Int(Range::exactly(number)),
                )
            }
        };
        self.input.extend([&word, "\n"]);
        let invariant = Some(self.invariant(scalar))
            .filter(|invariant| fact.within(*invariant))
            .unwrap_or(everything(scalar));
        let (role, value) = (self.track(invariant, fact), self.read(scalar));
        Some(vec![self.define(Type::Scalar(scalar, invariant), role, value).1])
    }

    pub(super) fn read(&mut self, scalar: Scalar) -> Expr {
        Expr::name("read").call(Vec::new()).convert(self.scalar_type(scalar))
    }
}
