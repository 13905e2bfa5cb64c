//! `read`, with the input that it takes, and the loops that fill a new array.

use std::rc::Rc;

use bigstep_gen::{Context, FloatRange, Number, Range};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{ReadSign, ReadWhole};
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::places::{Access, Place};
use super::types::{Part, Shape};
use crate::features::Feature;

impl Builder {
    pub(super) fn read(&mut self) -> Option<()> {
        let scalar = self.some_scalar();
        let place = self.place(scalar, Access::Write, 1)?;
        self.read_into(&place)
    }

    pub(super) fn read_into(&mut self, place: &Place) -> Option<()> {
        if !self.can_read(place.code.ty) {
            return None;
        }
        let value = self.provide(self.facts.invariant(place.slots[0]))?;
        self.line(&format!("read {};", place.code));
        self.stored(&place.slots, value);
        Some(())
    }

    pub(super) fn can_read(&self, ty: Scalar) -> bool {
        self.runs_once
            && match ty {
                Scalar::Int => self.swarm.has(Feature::ReadInt),
                Scalar::Float => self.swarm.has(Feature::ReadFloat),
                Scalar::Bool => false,
            }
    }

    /// Adds a number within `want` to the input. Every invariant holds zero, so there is one.
    fn provide(&mut self, want: Number) -> Option<Number> {
        let has_signs = self.config.has(ReadSign::Accept);
        let (is_negative, digits, value) = match want {
            Number::Int(want) => {
                let number = self.dice.boundary(if has_signs { want } else { want.at_least(0)? });
                let zeros = if self.tries(Feature::LeadingZero, 5) { "00" } else { "" };
                (number < 0, format!("{zeros}{}", number.abs()), Number::Int(Range::exactly(number)))
            }
            Number::Float(want) => {
                let number = Some(self.dice.float(want))
                    .map(|number| if has_signs { number } else { number.abs() })?;
                let digits = self.float_digits(number as f32, true, self.swarm.has(Feature::BarePoint));
                let whole = digits
                    .strip_suffix(".0")
                    .filter(|_| self.config.has(ReadWhole::Accept) && self.dice.flip());
                let value = Number::Float(FloatRange::exactly(Ty::F32, number)?);
                (number.is_sign_negative(), whole.unwrap_or(&digits).to_owned(), value)
            }
        };
        let plus = if has_signs && self.dice.chance(5) { "+" } else { "" };
        let space = self.dice.one_of(["\n", "\n", "\n", " ", " \t", "\n\n"]);
        self.input.extend([if is_negative { "-" } else { plus }, &digits, space]);
        Some(value)
    }

    /// Sets every element of a new array in one loop, from input or from expressions.
    pub(super) fn fill_by_loop(&mut self, variable: usize) -> Option<()> {
        let (whole, cells) = (self.variables[variable].whole(), self.variables[variable].cells.clone());
        let Shape::Array(array) = &*whole.shape else { return None };
        let reads = cells.iter().all(|(_, scalar)| self.can_read(*scalar)) && self.dice.chance(35);
        let mut values: Vec<Option<Number>> = Vec::new();
        self.sweep(array.used, |b, counter| {
            let element = Part {
                text: format!("{}[{counter}]", whole.text),
                shape: Rc::clone(&array.element),
                first: 0,
            };
            for (text, scalar, invariant) in element.scalars() {
                if reads {
                    b.line(&format!("read {text};"));
                    continue;
                }
                let value = b.value(scalar, invariant, 2);
                value.iter().for_each(|(code, _)| b.line(&format!("{text} := {code};")));
                values.push(value.map(|(_, fact)| fact));
            }
        })?;
        for (cell, (slot, _)) in cells.into_iter().enumerate() {
            let value =
                if reads { self.provide(self.facts.invariant(slot)) } else { values[cell % values.len()] };
            value.into_iter().for_each(|value| self.facts.write(slot, value));
        }
        Some(())
    }
}
