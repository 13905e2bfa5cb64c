//! The values that a loop's counter goes through.

use crate::{Comparison, Dice, Int, Range};

/// A counter that goes from `start` by `step` for as long as it has not passed `last`.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub start: Range,
    pub last: Range,
    pub step: Int,
}

impl Course {
    /// A counter that is known to take this many values.
    pub fn exact(first: Int, step: Int, trips: u64) -> Course {
        let last = first + step * (Int::from(trips) - 1);
        Course { start: Range::exactly(first), last: Range::exactly(last), step }
    }

    fn turned(self, range: Range) -> Range {
        if self.step < 0 { range.negated() } else { range }
    }

    /// Whether there is a first trip.
    pub fn begins(self) -> Option<bool> {
        self.turned(self.start).compare(Comparison::Le, self.turned(self.last))
    }

    /// The most trips that there can be.
    pub fn trips(self) -> u64 {
        if self.begins() == Some(false) { 0 } else { (self.inside().width() / self.step.abs()).as_u64() + 1 }
    }

    /// The counter during a trip.
    pub fn inside(self) -> Range {
        let first = self.turned(self.start).min();
        self.turned(Range::new(first, self.turned(self.last).max().max(first)))
    }

    /// The counter at any test.
    pub fn tested(self) -> Range {
        self.start.join(Range::new(self.inside().min() + self.step, self.inside().max() + self.step))
    }

    /// The counter when the loop has run to its end.
    pub fn after(self) -> Range {
        match (self.begins(), self.start.exact(), self.last.exact()) {
            (Some(false), ..) => self.start,
            (_, Some(start), Some(last)) => {
                Range::exactly(start + ((last - start) / self.step + 1) * self.step)
            }
            _ => self.tested(),
        }
    }
}

impl Dice {
    /// A counter's step: mostly one, up or down.
    pub fn stride(&mut self) -> Int {
        Int::new(self.one_of([1, 1, 1, 1, 1, -1, -1, 2, 3, -2, -7, 8, 100]))
    }

    /// An exact course that stays within `values`, and has zero or a boundary at one of its ends.
    pub fn course(&mut self, values: Range, step: Int, trips: u64) -> Option<Course> {
        let reach = step.abs() * Int::from(trips);
        let lows = values.at_most(values.max() - reach)?;
        let end =
            if self.chance(40) { self.boundary(values) - self.one_of([Int::ZERO, reach]) } else { Int::ZERO };
        let low = end.clamp(lows.min(), lows.max());
        Some(Course::exact(if step < 0 { low + reach } else { low }, step, trips))
    }
}
