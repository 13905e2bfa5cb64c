//! The ways in which one of our own backends can compile a program, and which of them it tries.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bigstep_kernel::Outcome;
use bigstep_process::{End, Execution};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Compiler, Reach, unlowered};
use crate::truth::Form;
use crate::{Error, Truth};

/// One compilation in this many is of the folded program. The others leave its algebra to the compiler.
const FOLDED_EVERY: usize = 4;
/// The record of failures is emptied at this many entries, so that a long campaign's memory stays flat.
const REMEMBERED: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variant {
    /// An index into the backend's own list.
    pub(super) setting: usize,
    pub(super) form: Form,
}

#[derive(Clone)]
pub(super) struct Variants {
    /// The usual one comes first.
    all: Vec<Variant>,
    draws: usize,
    /// The variant under which each program last failed. Finding it again could mean waiting for a hang.
    culprits: Arc<Mutex<FxHashMap<u64, Variant>>>,
}

fn key(truth: &Truth) -> u64 {
    FxBuildHasher.hash_one((truth.source.text(), &truth.input))
}

impl Variants {
    /// The folded program under the first setting, and the `unfolded` one under each. A campaign tries `draws`.
    pub(super) fn new(settings: usize, unfolded: Form, draws: usize) -> Variants {
        let others = (0..settings).map(|setting| Variant { setting, form: unfolded });
        let all = [Variant { setting: 0, form: Form::Folded }].into_iter().chain(others).collect();
        Variants { all, draws, culprits: Arc::default() }
    }

    pub(super) fn only(&self, variant: Variant) -> Variants {
        Variants { all: vec![variant], ..self.clone() }
    }

    pub(super) fn only_setting(&self) -> Option<usize> {
        Some(self.all[0].setting).filter(|first| self.all.iter().all(|variant| variant.setting == *first))
    }

    /// The variant under which `compiler`, whose variants these are, fails on the program.
    pub(super) fn culprit(&self, compiler: &dyn Compiler, truth: &Truth) -> Result<Option<Variant>, Error> {
        let known = || self.culprits().get(&key(truth)).copied().filter(|it| self.all.contains(it));
        if known().is_none() {
            compiler.run_varied(&[truth], Reach::Every, None)?;
        }
        Ok(known())
    }

    fn culprits(&self) -> MutexGuard<'_, FxHashMap<u64, Variant>> {
        self.culprits.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The variants to try, in order. The same seed starts `Every` with what `Drawn` gives, so confirming a
    /// failure meets the same one first.
    fn plan(&self, seed: u64, reach: Reach) -> Vec<Variant> {
        let mut order = self.all.clone();
        let usual = order.remove(0);
        if reach == Reach::Usual {
            return vec![usual];
        }
        let roll = |purpose: usize| scramble(seed.wrapping_add(scramble(purpose as u64)));
        order.sort_by_key(|variant| roll(variant.setting + 1));
        let drawn = (roll(0) % FOLDED_EVERY as u64) < self.draws as u64;
        order.insert(if drawn { 0 } else { order.len() }, usual);
        if reach == Reach::Drawn {
            order.truncate(self.draws);
        }
        order
    }
}

/// A step of SplitMix64.
fn scramble(number: u64) -> u64 {
    let mix = |bits: u64, (shift, factor): (u32, u64)| (bits ^ bits >> shift).wrapping_mul(factor);
    let rounds = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
    rounds.into_iter().fold(number.wrapping_add(0x9e37_79b9_7f4a_7c15), mix)
}

/// Whether an execution is not what the semantics asks for.
pub(super) fn departs(truth: &Truth, execution: &Execution) -> bool {
    let expected = match truth.run.outcome {
        Outcome::Exited(status) => End::Exited(status),
        Outcome::Trapped(_) => End::Trapped,
        _ => return false,
    };
    !matches!(execution.end, End::TooLarge(_))
        && (execution.end != expected || execution.stdout != truth.run.stdout)
}

/// One program on its way through its variants, up to the first that fails.
pub(super) struct Tally<'a> {
    variants: &'a Variants,
    pub(super) truth: &'a Truth,
    /// Those still to try, the next one last.
    left: Vec<Variant>,
    result: Option<Execution>,
    cpu: Duration,
}

impl<'a> Tally<'a> {
    pub(super) fn new(variants: &'a Variants, truth: &'a Truth, reach: Reach) -> Tally<'a> {
        // Only a run that is defined can tell a failure, and the unfolded forms are for such runs.
        let reach = if truth.run.outcome.is_defined() { reach } else { Reach::Usual };
        let mut left = variants.plan(key(truth), reach);
        left.reverse();
        Tally { variants, truth, left, result: None, cpu: Duration::ZERO }
    }

    pub(super) fn next(&self) -> Option<Variant> {
        self.left.last().copied()
    }

    /// Takes the execution under [`next`](Self::next).
    pub(super) fn add(&mut self, execution: Execution) {
        let Some(variant) = self.left.pop() else { return };
        self.cpu += execution.cpu;
        if departs(self.truth, &execution) {
            self.left.clear();
            let mut culprits = self.variants.culprits();
            if culprits.len() == REMEMBERED {
                culprits.clear();
            }
            culprits.insert(key(self.truth), variant);
        }
        if self.result.is_none() || !matches!(execution.end, End::TooLarge(_)) {
            self.result = Some(execution);
        }
    }

    pub(super) fn finish(self) -> Execution {
        Execution { cpu: self.cpu, ..self.result.unwrap_or_else(unlowered) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_reach_every_variant_and_are_confirmed_first() {
        for draws in [1, 4] {
            let variants = Variants::new(12, Form::Lowered, draws);
            let drawn: Vec<Vec<Variant>> = (0..200).map(|seed| variants.plan(seed, Reach::Drawn)).collect();
            assert!(variants.all.iter().all(|variant| drawn.concat().contains(variant)));
            for (seed, drawn) in (0..).zip(drawn) {
                let every = variants.plan(seed, Reach::Every);
                assert_eq!(drawn, every[..draws]);
                assert!(variants.all.iter().all(|variant| every.contains(variant)));
            }
        }
    }
}
