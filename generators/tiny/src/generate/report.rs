//! Gets values to the output, every bit of them.

use std::rc::Rc;

use bigstep_gen::{Comparison, FloatOp, Number, Slot};
use bigstep_tiny::readings::NegativeZero;
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::code::Code;
use super::floats::FloatCode;
use super::types::{Part, Shape};
use crate::features::{Feature, only};

/// From this size up, neighbouring floats differ in their first six decimals.
const LEGIBLE: f64 = 16.0;

impl Builder {
    /// Reports all that the innermost scope's variables hold.
    pub(super) fn report_scope(&mut self) {
        for variable in self.scope..self.variables.len() {
            if self.dice.chance(60) && self.report_by_loop(variable).is_some() {
                continue;
            }
            let (whole, cells) = (self.variables[variable].whole(), self.variables[variable].cells.clone());
            for ((text, scalar, _), (slot, _)) in whole.scalars().into_iter().zip(cells) {
                if let Some(fact) = self.facts.get(slot) {
                    self.report(Code::primary(text, scalar), fact);
                }
            }
        }
    }

    fn report_by_loop(&mut self, variable: usize) -> Option<()> {
        let (whole, cells) = (self.variables[variable].whole(), &self.variables[variable].cells);
        let Shape::Array(array) = &*whole.shape else { return None };
        let stride = array.element.cells();
        let column = |first: usize| -> Vec<Slot> {
            cells[first..].iter().step_by(stride).map(|cell| cell.0).collect()
        };
        let facts: Vec<Number> =
            (0..stride).map(|first| self.contents(&column(first))).collect::<Option<_>>()?;
        self.sweep(array.used, |b, counter| {
            let element = Part {
                text: format!("{}[{counter}]", whole.text),
                shape: Rc::clone(&array.element),
                first: 0,
            };
            for ((text, scalar, _), fact) in element.scalars().into_iter().zip(facts) {
                b.report(Code::primary(text, scalar), fact);
            }
        })
    }

    pub(super) fn report(&mut self, code: Code, fact: Number) -> Option<()> {
        match fact {
            Number::Float(range) => {
                let float = (code, range);
                self.write_float(float.clone()).or_else(|| self.compare_float(float))
            }
            Number::Int(_) if code.ty == Scalar::Bool && !self.swarm.has(Feature::WriteBool) => {
                self.branch_on(&code)
            }
            Number::Int(_) => {
                self.line(&format!("write {code};"));
                Some(())
            }
        }
    }

    fn branch_on(&mut self, condition: &Code) -> Option<()> {
        self.admit(only(Feature::If))?;
        let otherwise = if self.swarm.allows(Feature::Else) { " else write 0;" } else { "" };
        self.line(&format!("if {condition} then write 1;{otherwise} {}", self.end.text()));
        Some(())
    }

    /// Multiplying by a power of two is exact, and brings the low bits to where six decimals show them.
    fn write_float(&mut self, float: FloatCode) -> Option<()> {
        self.admit(only(Feature::WriteFloat))?;
        let range = float.1;
        let least = if range.contains(0.0) { 0.0 } else { range.min().abs().min(range.max().abs()) };
        let needed = if least > 0.0 { (LEGIBLE / least).log2().ceil() } else { 40.0 };
        let room = (f64::from(f32::MAX) / range.magnitude()).log2().floor();
        let exponent = needed.min(room).min(127.0);
        // Some are left as they are, for the sake of how six decimals are rounded.
        let scales = exponent >= 1.0 && !self.dice.chance(15);
        let scaled = scales.then(|| self.by_constant(float.clone(), FloatOp::Mul, exponent.exp2())).flatten();
        let mut shown = scaled.unwrap_or(float);
        if range.contains(0.0) && !self.config.settles::<NegativeZero>() {
            shown = self.by_constant(shown, FloatOp::Add, 0.0)?;
        }
        self.line(&format!("write {};", shown.0));
        Some(())
    }

    fn compare_float(&mut self, (code, range): FloatCode) -> Option<()> {
        let constant = self.float_literal(range.min().midpoint(range.max()))?;
        let comparison = if range.exact().is_some() { Comparison::Eq } else { Comparison::Lt };
        let test = self.compared(code, comparison, constant)?;
        self.branch_on(&test)
    }
}
