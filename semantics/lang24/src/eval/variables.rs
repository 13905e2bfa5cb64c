//! Variables: where each one is, and how a call makes and ends its own.

use std::hint::cold_path;

use bigstep_kernel::memory::{Origin, Region, Word};
use bigstep_kernel::{Eval, Span};

use super::Evaluator;
use crate::Rule;
use crate::tree::{Expr, Function, Variable, VariableId, VariableKind};
use crate::types::TypeId;

/// Where a variable is. A scalar that is only read and assigned by name needs no allocation: no pointer can
/// reach it, so it is never out of bounds or dead, and only whether it is set remains to be checked.
#[derive(Clone, Copy)]
pub(super) enum Home {
    /// It has no allocation, and holds this.
    Holding(Word),
    /// It has no allocation, and has not been set.
    Unset,
    /// It lies at this address.
    At(Word),
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    /// A new variable that has not been set.
    #[inline(always)]
    pub(super) fn create(&mut self, variable: &Variable, region: Region) -> Eval<Home> {
        // What a `char` keeps of a number depends on its size in memory.
        let is_simple = variable.ty != TypeId::CHAR && self.facts(variable.ty).is_scalar;
        if is_simple && !variable.is_addressed {
            Ok(Home::Unset)
        } else {
            self.allocate(variable, region).map(Home::At)
        }
    }

    #[inline(never)]
    fn allocate(&mut self, variable: &Variable, region: Region) -> Eval<Word> {
        let size = self.size(variable.ty, variable.span)?;
        let allocation = self.machine.memory.allocate(size, region);
        let id = allocation.map_err(|fault| fault.stop(Rule::A2, variable.span))?;
        if self.is_watched(variable.ty) {
            self.layouts.watch(id);
        }
        Ok(Word::address(id, 0))
    }

    /// Gives a function fresh parameters and locals. The arguments lie on the stack from `base` on, and the
    /// homes that are displaced take their place there.
    #[inline(always)]
    pub(super) fn enter(&mut self, function: &Function, base: usize) -> Eval<()> {
        let program = self.program;
        for (place, &id) in (base..).zip(&function.parameters) {
            let variable = &program[id];
            if let Home::Holding(value) = self.stack[place]
                && let Home::At(address) = self.create(variable, Region::Stack)?
            {
                self.store(address, variable.ty, value, variable.span)?;
                self.stack[place] = Home::At(address);
            }
            std::mem::swap(&mut self.homes[id.0], &mut self.stack[place]);
        }
        for &id in &function.locals {
            let home = self.create(&program[id], Region::Stack)?;
            self.stack.push(std::mem::replace(&mut self.homes[id.0], home));
        }
        let room = self.machine.memory.has_room(size_of_val(&self.stack[..]) as u64);
        room.map_err(|fault| fault.stop(Rule::A2, function.span))
    }

    /// Ends the lives of a function's parameters and locals, and brings back those that they displaced.
    #[inline(always)]
    pub(super) fn leave(&mut self, function: &Function, base: usize) {
        let program = self.program;
        for (place, &id) in (base..).zip(function.parameters.iter().chain(&function.locals)) {
            if let Home::At(address) = self.homes[id.0]
                && program[id].kind != VariableKind::ReferenceParameter
            {
                self.release(address, program[id].ty);
            }
            self.homes[id.0] = self.stack[place];
        }
    }

    #[inline(never)]
    fn release(&mut self, variable: Word, ty: TypeId) {
        if let Origin::Address(id) = variable.origin() {
            self.machine.memory.release(id);
            if self.is_watched(ty) {
                self.layouts.forget(id);
            }
        }
    }

    /// M[a] for a name.
    #[inline(always)]
    pub(super) fn read(&mut self, id: VariableId, name: &Expr) -> Eval<Word> {
        match self.homes[id.0] {
            Home::Holding(value) => Ok(value),
            _ => {
                cold_path();
                let packed = self.apart(Self::read_any, id, name);
                self.unpack(packed)
            }
        }
    }

    #[inline(always)]
    fn read_any(&mut self, id: VariableId, name: &Expr) -> Eval<Word> {
        match self.homes[id.0] {
            Home::Holding(value) => Ok(value),
            Home::At(address) => self.load(address, name, Rule::Ex7),
            Home::Unset => {
                let region = if self.program[id].owner.is_some() { Region::Stack } else { Region::Static };
                self.starts_as_zero(region)
                    .map(|()| Word::NULL)
                    .map_err(|fault| fault.stop(Rule::Ex7, name.span))
            }
        }
    }

    /// Makes M[a] `value` for a name.
    #[inline(always)]
    pub(super) fn write(&mut self, id: VariableId, value: Word, span: Span) -> Eval<()> {
        match &mut self.homes[id.0] {
            Home::Holding(held) => *held = value,
            _ => {
                cold_path();
                self.write_any(id, value, span)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn write_any(&mut self, id: VariableId, value: Word, span: Span) -> Eval<()> {
        if let Home::At(address) = self.homes[id.0] {
            return self.store(address, self.program[id].ty, value, span);
        }
        self.homes[id.0] = Home::Holding(value);
        Ok(())
    }
}
