//! The values of a worksheet's variables.

use super::term::{Node, Sort, Term, each_row};
use super::{ROWS, Worksheet};
use crate::{Dice, Int, Range};

impl Dice {
    /// The number itself, or one that a rule about it has to tell from it.
    pub(super) fn relative(&mut self, number: Int) -> Int {
        match self.below(8) {
            0 | 1 => number,
            2 | 3 => -number,
            4 | 5 => number - 1,
            6 => number + 1,
            _ => number * Int::from(self.below(9) as i32 - 4) - Int::from(self.below(2) as u8),
        }
    }
}

impl Worksheet {
    /// Adds a variable. Its values lie at boundaries, or beside `theme` or the previous variable's.
    pub(super) fn add_column(&mut self, dice: &mut Dice, position: usize, values: Range, theme: Int) {
        let term = Term::Column(self.columns);
        let mut column =
            Node { sort: Sort::Int(position), term, values: [Int::ZERO; ROWS], defined: self.live };
        for row in each_row(self.live) {
            let near = match (dice.below(16), self.nodes.last()) {
                _ if dice.is_even() => None,
                (0..=2, _) => Some(Int::from(dice.below(24) as i32 - 7)),
                (3, _) => Some(values.min()),
                (4, _) => Some(values.max()),
                (5 | 6, _) => Some(dice.relative(theme)),
                (7..=9, Some(previous)) => Some(dice.relative(previous.values[row])),
                (10 | 11, _) => Some(dice.uniform(values)),
                // Products of such numbers come close to the type's limits.
                (12 | 13, _) => Some(dice.uniform(values) >> (values.max().count_ones() / 2)),
                _ => None,
            };
            column.values[row] =
                near.filter(|&near| values.contains(near)).unwrap_or_else(|| dice.boundary(values));
        }
        self.nodes.push(column);
        self.columns += 1;
    }
}
