//! Variables, and the choice of a scalar in one to read or change.

use std::rc::Rc;

use bigstep_gen::{Fact, Facts, Int, Number, Range, Slot};
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::code::Code;
use super::types::{Array, Part, Shape, Type};

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) ty: Type,
    /// Its scalars that are in use, in order.
    pub(super) cells: Vec<(Slot, Scalar)>,
    pub(super) is_visible: bool,
    pub(super) hides: Option<usize>,
    /// Whether a loop around this point needs its name to stay visible.
    pub(super) is_pinned: bool,
}

impl Variable {
    pub(super) fn whole(&self) -> Part {
        Part { text: self.name.clone(), shape: Rc::clone(&self.ty.shape), first: 0 }
    }
}

/// A scalar as the program names it, with every slot that it might turn out to be.
pub(super) struct Place {
    pub(super) code: Code,
    pub(super) slots: Vec<Slot>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Access {
    Read,
    Write,
}

impl Access {
    fn is_possible(self, facts: &Facts<Number>, slot: Slot) -> bool {
        match self {
            Access::Read => facts.get(slot).is_some(),
            Access::Write => facts.is_writable(slot),
        }
    }
}

impl Builder {
    pub(super) fn load(&mut self, ty: Scalar, depth: usize) -> Option<(Code, Number)> {
        let place = self.place(ty, Access::Read, depth)?;
        Some((place.code, self.contents(&place.slots)?))
    }

    /// What any of these slots may hold, if all are set.
    pub(super) fn contents(&self, slots: &[Slot]) -> Option<Number> {
        slots.iter().map(|&slot| self.facts.get(slot)).reduce(|a, b| Some(a?.join(b?)))?
    }

    pub(super) fn stored(&mut self, slots: &[Slot], fact: Number) {
        match slots {
            [slot] => self.facts.write(*slot, fact),
            _ => slots.iter().for_each(|&slot| self.facts.write_maybe(slot, fact)),
        }
    }

    pub(super) fn place(&mut self, ty: Scalar, access: Access, depth: usize) -> Option<Place> {
        let suits = |&(slot, scalar): &(Slot, Scalar)| scalar == ty && access.is_possible(&self.facts, slot);
        let variables = self.variables.iter().enumerate().rev();
        let candidates =
            variables.filter(|(_, variable)| variable.is_visible && variable.cells.iter().any(suits));
        // Recent variables are likelier, so that chains of dependent statements form.
        let recent = self.dice.one_of([usize::MAX, 8, 3]);
        let (index, variable) = self.dice.among(candidates.take(recent))?;
        let (cell, _) = self.dice.among(variable.cells.iter().enumerate().filter(|(_, cell)| suits(cell)))?;
        self.mentioned.push(index);
        self.path_to(index, cell, access, depth)
    }

    /// Selects a cell of a variable, or with computed indices any of the cells like it.
    fn path_to(&mut self, variable: usize, cell: usize, access: Access, depth: usize) -> Option<Place> {
        let Variable { name, ty, cells, .. } = &self.variables[variable];
        let (mut code, whole) = (Code::primary(name, cells[cell].1), Rc::clone(&ty.shape));
        let (mut shape, mut within, mut cells) = (&*whole, cell, vec![cell]);
        loop {
            match shape {
                Shape::Scalar(..) => break,
                Shape::Record(fields) => {
                    let (name, field) = fields.iter().find(|(_, field)| {
                        within.checked_sub(field.cells()).inspect(|rest| within = *rest).is_none()
                    })?;
                    code.text += &format!(".{name}");
                    shape = field;
                }
                Shape::Array(array) => {
                    let (position, stride) = (within / array.element.cells(), array.element.cells());
                    let moved = |indices: Range| -> Vec<usize> {
                        let [first, last] =
                            [indices.min(), indices.max()].map(|end| (end - array.used.min()).as_usize());
                        let row = |&cell: &usize| {
                            (first..=last).map(move |to| cell + to * stride - position * stride)
                        };
                        cells.iter().flat_map(row).collect()
                    };
                    let possible =
                        |cell: usize| access.is_possible(&self.facts, self.variables[variable].cells[cell].0);
                    let is_free = moved(array.used).into_iter().all(possible);
                    let (index, indices) = self.index(array, position, is_free, depth);
                    code.text += &format!("[{index}]");
                    code.divides |= index.divides;
                    (cells, shape, within) = (moved(indices), &array.element, within % stride);
                }
            }
        }
        Some(Place {
            code,
            slots: cells.into_iter().map(|cell| self.variables[variable].cells[cell].0).collect(),
        })
    }

    /// An index for the element at `position` of those in use, or if `is_free` for any of them.
    fn index(&mut self, array: &Array, position: usize, is_free: bool, depth: usize) -> (Code, Range) {
        let exact = Range::exactly(array.used.min() + Int::from(position as u64));
        let is_computed = self.dice.chance(if depth > 0 { 65 } else { 25 });
        let want = if is_free { array.used } else { exact };
        let computed = if is_computed { self.int_within(want, depth.saturating_sub(1).min(1)) } else { None };
        computed.unwrap_or_else(|| (Code::primary(&array.indices[position], Scalar::Int), exact))
    }
}
