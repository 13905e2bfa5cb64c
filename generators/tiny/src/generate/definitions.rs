//! Declares variables and type names, and gives variables their first values.

use std::rc::Rc;

use bigstep_gen::{Context, Number, Slot};
use bigstep_tiny::readings::{Booleans, Records, TypeNames};
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::code::Code;
use super::integers::INTS;
use super::places::{Place, Variable};
use super::types::{Purpose, Type};
use crate::features::{self, Feature, those};

impl Builder {
    pub(super) fn declare_scalar(&mut self, scalar: Scalar) -> Option<()> {
        let ty = self.scalar_type(scalar)?;
        self.declare_and_fill(ty)
    }

    pub(super) fn declare_aggregate(&mut self) -> Option<()> {
        let ty = self.aggregate_type(Purpose::Variable)?;
        self.declare_and_fill(ty)
    }

    pub(super) fn declare_type(&mut self) -> Option<()> {
        self.may_declare()?;
        let scalar = self.some_scalar();
        let ty = if self.dice.chance(75) {
            self.aggregate_type(Purpose::TypeName)
        } else {
            self.scalar_type(scalar)
        }?;
        let name = self.fresh_name("t");
        self.line(&format!("type {name} : {};", ty.text()));
        self.type_names.push(Type::named(&name, Rc::clone(&ty.shape)));
        Some(())
    }

    fn may_declare(&self) -> Option<()> {
        self.admit(those([(Feature::Variable, true), (Feature::InnerDeclaration, self.depth > 0)]))
    }

    fn declare_and_fill(&mut self, ty: Type) -> Option<()> {
        let hideable = |(_, variable): &(usize, &Variable)| variable.is_visible && !variable.is_pinned;
        let wants_to_hide = self.tries(Feature::Hiding, 35);
        let outer = self.variables[..self.scope].iter().enumerate().filter(hideable);
        let hides = self.dice.among(outer).map(|(index, _)| index).filter(|_| wants_to_hide);
        let variable = self.declare(ty, hides)?;
        if self.dice.chance(6) || self.dice.flip() && self.fill_by_loop(variable).is_some() {
            return Some(());
        }
        let declared = &self.variables[variable];
        for ((text, scalar, _), (slot, _)) in
            declared.whole().scalars().into_iter().zip(declared.cells.clone())
        {
            let place = Place { code: Code::primary(text, scalar), slots: vec![slot] };
            if !self.dice.chance(35) || self.read_into(&place).is_none() {
                self.assign_to(&place, 1);
            }
        }
        Some(())
    }

    /// Declares a variable that has no value yet, and gives its index.
    pub(super) fn declare(&mut self, ty: Type, hides: Option<usize>) -> Option<usize> {
        self.may_declare()?;
        let name = match hides {
            Some(outer) => {
                self.variables[outer].is_visible = false;
                self.variables[outer].name.clone()
            }
            None => self.extension_word().unwrap_or_else(|| self.fresh_name("v")),
        };
        self.line(&format!("var {name} : {};", ty.text()));
        let mut variable =
            Variable { name, ty, cells: Vec::new(), is_visible: true, hides, is_pinned: false };
        let cell = |(_, scalar, invariant)| (self.facts.declare(invariant), scalar);
        variable.cells = variable.whole().scalars().into_iter().map(cell).collect();
        self.variables.push(variable);
        Some(self.variables.len() - 1)
    }

    /// A variable that a loop may set to any int, with its slot. It is declared here unless an old one is taken.
    pub(super) fn counter(&mut self, reuse_percent: u32) -> Option<(usize, Slot)> {
        let any = Number::Int(INTS);
        let is_free = |(_, variable): &(usize, &Variable)| {
            let slot = variable.cells[0].0;
            variable.is_visible
                && variable.ty.shape.is_scalar()
                && self.facts.is_writable(slot)
                && self.facts.invariant(slot) == any
        };
        let old = self.dice.among(self.variables.iter().enumerate().filter(is_free)).map(|(index, _)| index);
        let reused = old.filter(|_| self.dice.chance(reuse_percent));
        let index = reused.or_else(|| self.declare(Type::scalar(Scalar::Int, any), None)).or(old)?;
        Some((index, self.variables[index].cells[0].0))
    }

    fn fresh_name(&mut self, plain: &str) -> String {
        self.names += 1;
        if !self.tries(Feature::UnusualName, 8) {
            return format!("{plain}{}", self.names);
        }
        // The first differs from an earlier name only in case, and the last only after 32 characters.
        let prefix =
            self.dice.one_of(["V", "_", "if_", "End", "intX", "a_name_that_is_longer_than_thirty_two_"]);
        format!("{prefix}{}", self.names - 1)
    }

    fn extension_word(&mut self) -> Option<String> {
        if !self.tries(Feature::ExtensionWord, 5) {
            return None;
        }
        let (word, is_free) = self.dice.one_of([
            ("bool", self.config.has(Booleans::Off)),
            ("true", self.config.has(Booleans::Off)),
            ("false", self.config.has(Booleans::Off)),
            ("type", self.config.has(TypeNames::Off)),
            ("record", self.config.has(Records::Off)),
        ]);
        self.admit(features::of_name(word))?;
        (is_free && !self.has_forgotten && self.variables.iter().all(|variable| variable.name != word))
            .then(|| word.to_owned())
    }
}
