//! What generated code is meant to do.
//!
//! No backend can catch a mistake in elaboration, since all start from its result. So each phrase is made
//! together with its [`Meaning`], which knows nothing of text, names, overloads or the checked tree.

mod constants;
mod expansion;
mod memory;
mod numbers;

use std::rc::Rc;

use bigstep_llang::readings::{BoundsFault, TraceMask, TraceOutput};
use bigstep_llang::tree::Exception;
use bigstep_llang::types::Scalar;
pub(crate) use constants::{Constant, Rounding, stretch};
pub(crate) use memory::{Address, Memory};
pub(crate) use numbers::{Number, integer};

use crate::dialect::Dialect;

pub(crate) type Step<T = ()> = Result<T, Leave>;
pub(crate) type Meaning<T = ()> = Rc<dyn Fn(&mut World) -> Step<T>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leave {
    Jump(Label),
    Throw,
    /// This would be undefined, take too long or rest on an open reading, so it must not be written.
    Unfit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub(crate) usize);

/// Where a variable is kept. Each `next` variable has a cell of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell(pub(crate) usize);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Datum {
    #[default]
    Zero,
    Number(Number),
    Address(Address),
}

/// A function's body, and the numbers of the cells that each call has to itself.
#[derive(Clone)]
pub(crate) struct Body {
    pub(crate) run: Meaning,
    pub(crate) frame: std::ops::Range<usize>,
}

/// What [`World::restore`] goes back to.
pub(crate) struct Snapshot {
    objects: usize,
    registers: (u64, Option<u8>, u64),
    bodies: usize,
    input: usize,
    output: usize,
}

pub(crate) struct World {
    dialect: Dialect,
    cells: Vec<Datum>,
    /// What each cell that has been set since the last snapshot held before.
    journal: Vec<(Cell, Datum)>,
    expansion: Option<Rc<expansion::Expansion>>,
    pub(crate) memory: Memory,
    pub(crate) bodies: Vec<Body>,
    pub(crate) fuel: u32,
    pub(crate) exception: u64,
    /// `None` in a program that never looks at them.
    pub(crate) flags: Option<u8>,
    pub(crate) mask: u64,
    pub(crate) input: Vec<u8>,
    pub(crate) output: String,
}

impl Datum {
    pub(crate) fn number(self, ty: Scalar) -> Number {
        if let Datum::Number(number) = self { number } else { Number::from_bits(ty, 0) }
    }

    pub(crate) fn address(self) -> Address {
        if let Datum::Address(address) = self { address } else { Address::default() }
    }
}

impl World {
    pub(crate) fn new(dialect: Dialect, watches_flags: bool) -> World {
        World {
            dialect,
            cells: Vec::new(),
            journal: Vec::new(),
            expansion: None,
            memory: Memory::default(),
            bodies: Vec::new(),
            fuel: 0,
            exception: 0,
            flags: watches_flags.then_some(0),
            mask: if dialect.0.choices.get::<TraceMask>() == TraceMask::On { u64::MAX } else { 0 },
            input: Vec::new(),
            output: String::new(),
        }
    }

    pub(crate) fn get(&self, cell: Cell) -> Datum {
        self.cells.get(cell.0).copied().unwrap_or_default()
    }

    pub(crate) fn set(&mut self, cell: Cell, datum: Datum) {
        self.cells.resize(self.cells.len().max(cell.0 + 1), Datum::Zero);
        self.journal.push((cell, std::mem::replace(&mut self.cells[cell.0], datum)));
    }

    /// Only the latest snapshot can be restored.
    pub(crate) fn snapshot(&mut self) -> Snapshot {
        self.journal.clear();
        Snapshot {
            objects: self.memory.mark(),
            registers: (self.exception, self.flags, self.mask),
            bodies: self.bodies.len(),
            input: self.input.len(),
            output: self.output.len(),
        }
    }

    pub(crate) fn restore(&mut self, snapshot: Snapshot) {
        self.journal.drain(..).rev().for_each(|(cell, datum)| self.cells[cell.0] = datum);
        self.memory.restore(snapshot.objects);
        (self.exception, self.flags, self.mask) = snapshot.registers;
        self.bodies.truncate(snapshot.bodies);
        self.input.truncate(snapshot.input);
        self.output.truncate(snapshot.output);
    }

    pub(crate) fn spend(&mut self, fuel: u32) -> Step {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Leave::Unfit)?;
        Ok(())
    }

    pub(crate) fn throw(&mut self, id: u64) -> Leave {
        self.exception = id;
        Leave::Throw
    }

    pub(crate) fn within(&mut self, index: i64, bounds: std::ops::Range<i64>) -> Step<i64> {
        match bounds.contains(&index) {
            true => Ok(index),
            false if self.dialect.has(BoundsFault::Exception) => Err(self.inaccessible()),
            false => Err(Leave::Unfit),
        }
    }

    pub(crate) fn inaccessible(&mut self) -> Leave {
        self.throw(Exception::Inaccessible as u64)
    }

    /// Runs a body in a fresh frame, and gives what it leaves in `results`.
    pub(crate) fn call(
        &mut self,
        body: usize,
        given: &[(Cell, Datum)],
        results: &[Cell],
    ) -> Step<Vec<Datum>> {
        let Body { run, frame } = self.bodies[body].clone();
        let outer: Vec<(Cell, Datum)> = frame.map(|at| (Cell(at), self.get(Cell(at)))).collect();
        outer.iter().for_each(|&(cell, _)| self.set(cell, Datum::Zero));
        given.iter().for_each(|&(cell, datum)| self.set(cell, datum));
        let ended = run(self).map(|()| results.iter().map(|&cell| self.get(cell)).collect());
        outer.into_iter().for_each(|(cell, datum)| self.set(cell, datum));
        ended
    }

    /// `value` is looked at only if the record is written.
    pub(crate) fn trace(&mut self, id: usize, description: &str, value: Option<&Meaning<String>>) -> Step {
        if self.mask >> id & 1 == 1 {
            let shown = value.map(|value| value(self)).transpose()?.map(|text| format!(" {text}"));
            if self.dialect.0.choices.get::<TraceOutput>() == TraceOutput::Stdout {
                self.output.extend([description, ":", &shown.unwrap_or_default(), "\n"]);
            }
        }
        Ok(())
    }
}
