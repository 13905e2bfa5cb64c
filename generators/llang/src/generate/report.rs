//! Trace statements that bring the state to the output, one value on each line.
//!
//! At the top level, where every value is known, the description says what the value should be.

use std::rc::Rc;

use bigstep_gen::{Comparison, Context};
use bigstep_kernel::Ty;

use super::Builder;
use super::blocks::if_then;
use super::code::{Code, Expr};
use super::conditions::compared;
use super::constants::plain;
use super::places::Holder;
use super::scope::Variable;
use super::twofold::Side;
use crate::features::Feature::*;
use crate::model::Meaning;

/// A record has a sample of its members printed, and all of its bytes.
const MOST_MEMBERS: usize = 2;

/// The same for a vector, and for a record whose bytes cannot be shown.
const MOST_PLACES: usize = 8;

/// The weight of a line that checks a place.
const CHECK_WEIGHT: usize = 50;

/// How many of a holder's places are printed.
fn sample(holder: &Holder) -> usize {
    holder.count().min(if holder.is_plain_record() { MOST_MEMBERS } else { MOST_PLACES })
}

fn shown(value: &Expr) -> Meaning<String> {
    let (ty, value) = (value.ty, value.value.clone());
    Rc::new(move |world| Ok(ty.show(value(world)?.value)))
}

/// A record's bytes in hexadecimal. Those of a link would depend on an address.
fn dump(holder: &Holder) -> Option<(String, Meaning<String>)> {
    let cell = holder.is_plain_record().then_some(holder.cell)?;
    let bytes: Meaning<String> = Rc::new(move |world| {
        let digits = world.object(world.get(cell).address())?.bytes.iter().map(|byte| format!("{byte:02x}"));
        Ok(format!("<{}>", digits.collect::<String>()))
    });
    Some((holder.name.to_string(), bytes))
}

impl Builder {
    pub(super) fn trace(&self, description: String, value: Option<(String, Meaning<String>)>) -> Code {
        let (reference, meaning) = value.map(|(text, meaning)| (format!(", {text}"), meaning)).unzip();
        let text = format!("trace 0, \"{description}\"{}", reference.unwrap_or_default());
        Code::line(text, move |world| world.trace(0, &description, meaning.as_ref()))
    }

    pub(super) fn show(&self, description: String, reference: &Expr) -> Code {
        self.trace(description, Some((reference.text.clone(), shown(reference))))
    }

    /// Shows that control came this way.
    pub(super) fn landmark(&mut self) -> Code {
        let description = format!("at {}", self.number());
        self.trace(description, None)
    }

    fn unshown(&mut self) -> Vec<Variable> {
        let depth = self.scope.depth;
        let own = self.scope.variables.iter_mut().filter(|it| it.depth == depth && it.is_readable);
        own.filter_map(|it| (!std::mem::replace(&mut it.is_shown, true)).then(|| it.clone())).collect()
    }

    /// Prints the variables of the innermost block, and the memory that it has named.
    pub(super) fn show_locals(&mut self) -> Vec<Code> {
        let mut parts: Vec<Code> = self
            .unshown()
            .iter()
            .map(|it| self.show(Side::Plain.of(&it.name).into_owned(), &it.read()))
            .collect();
        let own = self.scope.holders.iter().filter(|it| it.depth == self.scope.depth && it.is_readable);
        for holder in own.cloned().collect::<Vec<Holder>>() {
            let values = self.contents(&holder);
            parts.extend(values.into_iter().map(|value| self.trace(holder.name.to_string(), Some(value))));
        }
        parts
    }

    fn contents(&mut self, holder: &Holder) -> Vec<(String, Meaning<String>)> {
        let (whole, count) = (dump(holder), holder.count());
        let (sample, start) = (sample(holder), self.dice.below(count));
        let places = (0..sample).filter_map(|at| holder.nth((start + at * count / sample) % count));
        places.map(|place| (place.text.clone(), shown(&place.read()))).chain(whole).collect()
    }

    fn expect(&mut self, (reference, meaning): (String, Meaning<String>)) {
        let exception = self.world.exception;
        let Ok(found) = meaning(&mut self.world) else {
            self.world.exception = exception;
            return;
        };
        // A float's every digit could fill a screen.
        let description = match found.contains('.').then(|| found.parse::<f64>()) {
            Some(Ok(float)) => format!("expect {float:?}"),
            _ => format!("expect {}", found.trim_matches(['<', '>'])),
        };
        self.world.fuel = 1;
        self.write(self.trace(description, Some((reference, Rc::new(move |_| Ok(found.clone()))))));
    }

    /// Checks each top-level variable that is new since the last time.
    pub(super) fn check_variables(&mut self) {
        for variable in self.unshown() {
            let (read, known) = (variable.read(), self.world.get(variable.cell).number(variable.ty));
            self.expect((read.text.clone(), shown(&read)));
            if read.ty.ty() != Ty::F16 && self.tries(Compare, 10) && self.swarm.has(If) {
                let differs = compared(&read, vec![(Comparison::Ne, plain(known))]);
                self.attempt(|b| Some(if_then(differs, b.trace("wrong".to_owned(), None))));
            }
        }
    }

    /// About the weight that `check_memory` will add.
    pub(super) fn closing_weight(&self) -> usize {
        self.scope.holders.iter().map(|it| sample(it) + 1).sum::<usize>() * CHECK_WEIGHT
    }

    /// Checks the memory of the holders from this one on.
    pub(super) fn check_memory(&mut self, first: usize) {
        for holder in self.scope.holders.clone().iter().skip(first).filter(|it| it.is_readable) {
            self.contents(holder).into_iter().for_each(|value| self.expect(value));
        }
    }
}
