//! Nested scopes, for name binding.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Maps names to what their innermost declaration means. Look-up takes constant time at any depth.
#[derive(Debug)]
pub struct Scopes<N, T> {
    /// Each name's declarations, outermost first, with the depth of their scope.
    bindings: FxHashMap<N, Vec<(usize, T)>>,
    /// The names that each open scope declares.
    open: Vec<Vec<N>>,
}

impl<N, T> Default for Scopes<N, T> {
    /// Just the outermost scope.
    fn default() -> Self {
        Scopes { bindings: FxHashMap::default(), open: vec![Vec::new()] }
    }
}

impl<N: Clone + Eq + Hash, T> Scopes<N, T> {
    pub fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn leave(&mut self) {
        for name in self.open.pop().unwrap_or_default() {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Declares a name in the innermost scope, and says whether it is new there.
    pub fn declare(&mut self, name: N, meaning: T) -> bool {
        let depth = self.open.len();
        let declarations = self.bindings.entry(name.clone()).or_default();
        let new = declarations.last().is_none_or(|(at, _)| *at != depth);
        declarations.push((depth, meaning));
        if let Some(names) = self.open.last_mut() {
            names.push(name);
        }
        new
    }

    pub fn get(&self, name: &N) -> Option<&T> {
        self.all(name).next()
    }

    /// Every declaration of a name in the open scopes, innermost first.
    pub fn all<'a>(&'a self, name: &N) -> impl Iterator<Item = &'a T> + use<'a, N, T> {
        self.bindings.get(name).into_iter().flatten().rev().map(|(_, meaning)| meaning)
    }
}
