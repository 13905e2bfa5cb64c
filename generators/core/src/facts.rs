//! What is known about each variable at the point where code is being generated.
//!
//! Code is generated once, in the order in which it runs. Straight-line code knows exact values. Code that
//! runs more than once, a loop's body or a function's, is generated against invariants fixed beforehand: a
//! variable is either frozen there, and keeps its fact, or varies, and every store must fit its invariant.
//!
//! - A branch: `state`, one arm, `switch`, the other arm, `join`.
//! - A forward jump, break or return: keep `state`, call `stop`, and `join` at the destination.
//! - A loop or backward jump: `enter_loop`, the body, `leave_loop`.
//! - A function called from several places: `enter_function`, the body, `leave_function`, then `call`.
//! - Code that is thrown away: `state` before it and `switch` after. Both are cheap.

use std::collections::BTreeSet;
use std::rc::Rc;

/// The first store after a state has been kept copies this many facts.
const PAGE: usize = 8;

/// A set of values.
pub trait Fact: Copy {
    /// A set that holds both.
    fn join(self, other: Self) -> Self;
    fn within(self, outer: Self) -> bool;
}

/// A scalar variable, a field, or all the elements of an array together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(usize);

/// The facts at one point of a program.
#[derive(Clone, Debug)]
pub struct State<F> {
    /// `None`, or nothing, for a slot that might be unset. States share the pages in which they do not differ.
    known: Rc<Vec<Rc<[Option<F>; PAGE]>>>,
    reachable: bool,
}

/// What a function may do to the slots that were declared before it.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub reads: BTreeSet<Slot>,
    pub writes: BTreeSet<Slot>,
}

/// What leaving a loop or function restores.
#[must_use]
pub struct Region<F> {
    state: State<F>,
    frozen: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Facts<F> {
    invariants: Vec<F>,
    frozen: Vec<bool>,
    state: State<F>,
    /// One for each function being generated, innermost last.
    effects: Vec<Effects>,
}

impl<F> Default for Facts<F> {
    fn default() -> Facts<F> {
        let state = State { known: Rc::default(), reachable: true };
        Facts { invariants: Vec::new(), frozen: Vec::new(), state, effects: Vec::new() }
    }
}

impl<F: Fact> Facts<F> {
    /// A new, unset slot, which will only ever hold values within `invariant`.
    pub fn declare(&mut self, invariant: F) -> Slot {
        self.invariants.push(invariant);
        self.frozen.push(false);
        Slot(self.invariants.len() - 1)
    }

    /// How many slots there are.
    pub fn count(&self) -> usize {
        self.invariants.len()
    }

    /// Takes away all but the first `count` slots. Nothing may still refer to the others.
    pub fn truncate(&mut self, count: usize) {
        (count..self.count()).for_each(|index| self.forget(Slot(index)));
        Rc::make_mut(&mut self.state.known).truncate(count.div_ceil(PAGE));
        self.invariants.truncate(count);
        self.frozen.truncate(count);
    }

    pub fn invariant(&self, slot: Slot) -> F {
        self.invariants[slot.0]
    }

    /// What the slot holds here. `None` if it might be unset.
    pub fn get(&self, slot: Slot) -> Option<F> {
        self.state.known.get(slot.0 / PAGE)?[slot.0 % PAGE]
    }

    /// `get`, for a read that goes into the program.
    pub fn read(&mut self, slot: Slot) -> Option<F> {
        let fact = self.get(slot)?;
        if let Some(effects) = self.effects.last_mut() {
            effects.reads.insert(slot);
        }
        Some(fact)
    }

    pub fn is_writable(&self, slot: Slot) -> bool {
        !self.frozen[slot.0]
    }

    /// A store that certainly replaces all that the slot holds.
    pub fn write(&mut self, slot: Slot, fact: F) {
        debug_assert!(
            self.is_writable(slot) && fact.within(self.invariant(slot)),
            "a store breaks a promise"
        );
        self.note_write(slot);
        self.assume(slot, fact);
    }

    /// A store that may miss the slot, or change only one of its elements.
    pub fn write_maybe(&mut self, slot: Slot, fact: F) {
        match self.get(slot) {
            Some(old) => self.write(slot, old.join(fact)),
            None => self.note_write(slot),
        }
    }

    /// Sets a fact without a store: what a condition shows, or the range of a loop's counter.
    pub fn assume(&mut self, slot: Slot, fact: F) {
        self.put(slot, Some(fact));
    }

    /// Makes a slot unset: its lifetime ends or begins again.
    pub fn forget(&mut self, slot: Slot) {
        self.put(slot, None);
    }

    /// Forbids stores to a slot until the innermost loop or function is left.
    pub fn freeze(&mut self, slot: Slot) {
        self.frozen[slot.0] = true;
    }

    pub fn state(&self) -> State<F> {
        self.state.clone()
    }

    /// Goes on from another point, and gives the present one.
    pub fn switch(&mut self, state: State<F>) -> State<F> {
        std::mem::replace(&mut self.state, state)
    }

    /// Control may also arrive here from `other`.
    pub fn join(&mut self, other: State<F>) {
        if !other.reachable && self.state.reachable || Rc::ptr_eq(&other.known, &self.state.known) {
            self.state.reachable |= other.reachable;
        } else if other.reachable && !self.state.reachable {
            self.state = other;
        } else {
            let pages =
                self.state.known.iter().zip(other.known.iter()).map(|(a, b)| match Rc::ptr_eq(a, b) {
                    true => Rc::clone(a),
                    false => Rc::new(std::array::from_fn(|at| Some(a[at]?.join(b[at]?)))),
                });
            self.state.known = Rc::new(pages.collect());
        }
    }

    /// Control does not get here. Facts stay, so that dead code looks like live code, but no join sees them.
    pub fn stop(&mut self) {
        self.state.reachable = false;
    }

    pub fn is_reachable(&self) -> bool {
        self.state.reachable
    }

    /// Begins a loop, before its condition. Of the writable slots, those that `varies` picks widen to their
    /// invariants and the rest are frozen. The state then holds at the start of every trip.
    pub fn enter_loop(&mut self, mut varies: impl FnMut(Slot) -> bool) -> Region<F> {
        let frozen = self.frozen.clone();
        for slot in (0..frozen.len()).filter(|&index| !frozen[index]).map(Slot) {
            if varies(slot) { self.widen(slot) } else { self.freeze(slot) }
        }
        Region { state: self.state(), frozen }
    }

    /// Ends a loop with the state at the end of its body, which is right if the loop is left only from
    /// there. Gives the state at the start of a trip: `join` it if the loop might make no trip at all.
    pub fn leave_loop(&mut self, region: Region<F>) -> State<F> {
        self.frozen[..region.frozen.len()].copy_from_slice(&region.frozen);
        region.state
    }

    /// Begins a function that may be called wherever `can_call` holds, so all slots widen to their
    /// invariants. What is frozen here is frozen inside. Declare its parameters and variables after this.
    pub fn enter_function(&mut self) -> Region<F> {
        let region = Region { state: self.state(), frozen: self.frozen.clone() };
        (0..self.frozen.len()).for_each(|index| self.widen(Slot(index)));
        self.state.reachable = true;
        self.effects.push(Effects::default());
        region
    }

    /// Returns to the point where the function was begun.
    pub fn leave_function(&mut self, region: Region<F>) -> Effects {
        let first_own = Slot(region.frozen.len());
        self.state = self.leave_loop(region);
        let mut effects = self.effects.pop().unwrap_or_default();
        effects.reads.retain(|&slot| slot < first_own);
        effects.writes.retain(|&slot| slot < first_own);
        effects
    }

    pub fn can_call(&self, effects: &Effects) -> bool {
        effects.writes.iter().all(|&slot| self.is_writable(slot))
            && effects.reads.iter().all(|&slot| self.get(slot).is_some())
    }

    pub fn call(&mut self, effects: &Effects) {
        if let Some(own) = self.effects.last_mut() {
            own.reads.extend(&effects.reads);
        }
        effects.writes.iter().for_each(|&slot| self.write_maybe(slot, self.invariant(slot)));
    }

    fn widen(&mut self, slot: Slot) {
        if self.get(slot).is_some_and(|fact| !self.invariant(slot).within(fact)) {
            self.assume(slot, self.invariant(slot));
        }
    }

    fn note_write(&mut self, slot: Slot) {
        if let Some(effects) = self.effects.last_mut() {
            effects.writes.insert(slot);
        }
    }

    fn put(&mut self, slot: Slot, fact: Option<F>) {
        let known = Rc::make_mut(&mut self.state.known);
        while known.len() <= slot.0 / PAGE {
            known.push(Rc::new([None; PAGE]));
        }
        Rc::make_mut(&mut known[slot.0 / PAGE])[slot.0 % PAGE] = fact;
    }
}
