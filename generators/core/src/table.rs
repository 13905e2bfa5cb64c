//! Generation as tables of precondition, weight and builder: adding a construct is adding a row.

use crate::{Dice, Feature, Swarm};

const MAX_ROWS: usize = 64;

/// The state of one program's generation.
pub trait Context {
    type Feature: Feature;

    fn dice(&mut self) -> &mut Dice;
    fn swarm(&self) -> &Swarm;

    /// True about `percent` times in 100, if the feature is in this program's mix.
    fn tries(&mut self, feature: Self::Feature, percent: u32) -> bool {
        self.swarm().has(feature) && self.dice().chance(percent)
    }
}

/// One way for a generator `G` to make a `T` to the order `A`, which is a type or a depth, say.
pub struct Row<G: Context, A, T> {
    weight: u32,
    needs: &'static [G::Feature],
    when: fn(&G, A) -> bool,
    build: fn(&mut G, A) -> Option<T>,
}

impl<G: Context, A: Copy, T> Row<G, A, T> {
    /// A row for programs whose mix has all it `needs`. A builder that gives `None` must leave no trace.
    pub const fn new(weight: u32, needs: &'static [G::Feature], build: fn(&mut G, A) -> Option<T>) -> Self {
        Row { weight, needs, when: |_, _| true, build }
    }

    pub const fn when(self, precondition: fn(&G, A) -> bool) -> Self {
        Row { when: precondition, ..self }
    }
}

/// Builds by one of the rows that apply, trying others while builders decline. A table has at most 64 rows.
pub fn choose<G: Context, A: Copy, T>(generator: &mut G, table: &[Row<G, A, T>], order: A) -> Option<T> {
    let mut weights = [0; MAX_ROWS];
    let weights = &mut weights[..table.len()];
    let swarm = generator.swarm();
    for (index, row) in table.iter().enumerate() {
        if row.needs.iter().all(|&feature| swarm.has(feature)) && (row.when)(generator, order) {
            // Tables of different lengths draw on different biases.
            weights[index] = row.weight * swarm.bias(table.len() * 37 + index);
        }
    }
    loop {
        let index = generator.dice().take_weighted(weights)?;
        if let Some(built) = (table[index].build)(generator, order) {
            return Some(built);
        }
    }
}
