//! Minimises an example. An edit need not keep its meaning: the interpreter refuses what is not defined, and
//! gives the new result.

mod apply;
mod edits;

use edits::{Edit, Pass};

use crate::Example;
use crate::example::driven;
use crate::prune::prune;
use crate::run::{self, FUEL, Notes, Trace};

/// The expressions that may be copied or evaluated in all: about a second.
const WORK: u64 = 10_000_000;

/// Listing the edits of a module with more expressions than this would itself take too long.
const HEAVIEST: usize = 8_000;

impl Example {
    /// A smaller example of which `fails` still holds. It is asked at most `calls` times.
    pub fn shrink<E>(
        self,
        calls: usize,
        fails: impl FnMut(&Example) -> Result<bool, E>,
    ) -> Result<Example, E> {
        if self.module.weight() > HEAVIEST {
            return Ok(self);
        }
        let mut shrinker = Shrinker { best: self, fails, calls, work: 0, fuel: FUEL };
        // An edit that makes a loop endless should cost little more than the original did.
        shrinker.fuel = shrinker.run(&shrinker.best.clone()).map_or(0, |trace| 2 * trace.work + 1_000);
        loop {
            let before = shrinker.best.module.clone();
            Pass::WHOLESALE.into_iter().try_for_each(|pass| shrinker.wholesale(pass))?;
            // What is cheap goes on for as long as it helps.
            if shrinker.best.module == before {
                Pass::ALL.into_iter().try_for_each(|pass| shrinker.one_by_one(pass))?;
            }
            if shrinker.best.module == before {
                return Ok(shrinker.best);
            }
        }
    }
}

struct Shrinker<F> {
    best: Example,
    fails: F,
    calls: usize,
    work: u64,
    /// For one run.
    fuel: u64,
}

impl<E, F: FnMut(&Example) -> Result<bool, E>> Shrinker<F> {
    /// Makes all of a pass's edits that keep the right result, and then asks once.
    fn wholesale(&mut self, pass: Pass) -> Result<(), E> {
        let same = |_: &mut Self, old: &Example, new: &Example| Ok(old.expected == new.expected);
        let edited = self.sweep(pass, same)?;
        if edited.module != self.best.module && self.ask(&edited)? {
            self.best = edited;
        }
        Ok(())
    }

    fn one_by_one(&mut self, pass: Pass) -> Result<(), E> {
        self.best = self.sweep(pass, |this, _, new| this.ask(new))?;
        Ok(())
    }

    fn ask(&mut self, example: &Example) -> Result<bool, E> {
        let Some(left) = self.calls.checked_sub(1) else { return Ok(false) };
        self.calls = left;
        (self.fails)(example)
    }

    /// Goes through the edits once, and keeps those that `accept` does.
    fn sweep(
        &mut self,
        pass: Pass,
        mut accept: impl FnMut(&mut Self, &Example, &Example) -> Result<bool, E>,
    ) -> Result<Example, E> {
        let (mut current, mut next) = (self.best.clone(), 0);
        let mut edits = self.edits(pass, &current);
        while let Some(edit) = edits.get(next).filter(|_| self.calls > 0 && self.work < WORK) {
            match self.edited(&current, edit) {
                Some(candidate) if accept(self, &current, &candidate)? => {
                    current = candidate;
                    edits = self.edits(pass, &current);
                }
                _ => next += 1,
            }
        }
        Ok(current)
    }

    fn edits(&mut self, pass: Pass, example: &Example) -> Vec<Edit> {
        let trace = self.run(example).unwrap_or_default();
        pass.edits(&example.module, &trace)
    }

    fn edited(&mut self, example: &Example, edit: &Edit) -> Option<Example> {
        let mut new = example.clone();
        self.work += example.module.weight() as u64 + 1;
        edit.apply(&mut new.module, &mut new.arguments)?;
        driven(new.module.clone(), &new.arguments).validate().ok()?;
        prune(&mut new.module, &mut new.arguments);
        new.expected = self.run(&new)?.result?;
        (new.module != example.module).then_some(new)
    }

    fn run(&mut self, example: &Example) -> Option<Trace> {
        let outcome = run::attempt(&example.module, &example.arguments, &[], Notes::Values, self.fuel);
        self.work += outcome.as_ref().map_or_else(|work| *work, |trace| trace.work);
        outcome.ok()
    }
}
