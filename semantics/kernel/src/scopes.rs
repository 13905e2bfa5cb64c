//! Nested scopes, for name binding.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Maps names to what their innermost declaration means. Look-up takes constant time at any depth.
#[derive(Debug)]
pub struct Scopes<N, T> {
    /// The declarations of the open scopes, in the order in which they were made.
    declarations: Vec<Declaration<N, T>>,
    /// The index of each name's latest declaration.
    latest: FxHashMap<N, usize>,
    /// How many declarations there were when each inner scope was entered.
    starts: Vec<usize>,
}

#[derive(Debug)]
struct Declaration<N, T> {
    name: N,
    meaning: T,
    /// The index of the name's declaration before this one.
    hidden: Option<usize>,
}

impl<N, T> Default for Scopes<N, T> {
    /// Just the outermost scope.
    fn default() -> Self {
        Scopes { declarations: Vec::new(), latest: FxHashMap::default(), starts: Vec::new() }
    }
}

impl<N: Clone + Eq + Hash, T> Scopes<N, T> {
    pub fn enter(&mut self) {
        self.starts.push(self.declarations.len());
    }

    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for Declaration { name, hidden, .. } in self.declarations.drain(start..).rev() {
            match hidden {
                Some(index) => self.latest.insert(name, index),
                None => self.latest.remove(&name),
            };
        }
    }

    /// Declares a name in the innermost scope, and says whether it is new there.
    pub fn declare(&mut self, name: N, meaning: T) -> bool {
        let hidden = self.latest.insert(name.clone(), self.declarations.len());
        self.declarations.push(Declaration { name, meaning, hidden });
        hidden.is_none_or(|index| index < self.starts.last().copied().unwrap_or(0))
    }

    pub fn get(&self, name: &N) -> Option<&T> {
        self.latest.get(name).map(|&index| &self.declarations[index].meaning)
    }

    /// Every declaration of a name in the open scopes, innermost first.
    pub fn all<'a>(&'a self, name: &N) -> impl Iterator<Item = &'a T> + use<'a, N, T> {
        std::iter::successors(self.latest.get(name).copied(), |&index| self.declarations[index].hidden)
            .map(|index| &self.declarations[index].meaning)
    }
}
