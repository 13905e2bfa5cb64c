//! Conditional statements.

use bigstep_gen::{Context, Number, Range, Slot};
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::code::Code;
use super::places::Access;
use crate::features::Feature;

/// A condition, and what each of its outcomes shows about a slot.
type Test = (Code, Range, Option<(Slot, [Option<Range>; 2])>);

impl Builder {
    pub(super) fn if_statement(&mut self) -> Option<()> {
        let (depth, narrows) = (self.dice.below(4), self.dice.chance(25));
        let narrowing = if narrows { self.narrowing_test() } else { None };
        let (condition, truth, shown) =
            narrowing.or_else(|| self.condition(depth).map(|(code, truth)| (code, truth, None)))?;
        self.line(&format!("if {condition} then"));
        let (before, runs_once) = (self.facts.state(), self.runs_once);
        let enter = |b: &mut Builder, outcome: bool| {
            b.runs_once = runs_once && truth.as_truth() == Some(outcome);
            if truth.as_truth() == Some(!outcome) {
                b.facts.stop();
            } else if let Some((slot, ranges)) = shown
                && let Some(range) = ranges[usize::from(outcome)]
            {
                b.facts.assume(slot, Number::Int(range));
            }
        };
        enter(self, true);
        self.body(Builder::some_statements);
        let after_then = self.facts.switch(before);
        enter(self, false);
        if self.tries(Feature::Else, 50) {
            self.indented("else");
            self.body(Builder::some_statements);
        }
        self.facts.join(after_then);
        self.runs_once = runs_once;
        self.close();
        Some(())
    }

    /// Compares a variable with a constant, so that each branch may do what is defined only there.
    fn narrowing_test(&mut self) -> Option<Test> {
        let place = self.place(Scalar::Int, Access::Read, 0)?;
        let ([slot], Number::Int(range)) = (&place.slots[..], self.contents(&place.slots)?) else {
            return None;
        };
        let (comparison, (constant, limit)) = (self.comparison()?, self.int_near(range)?);
        let shown = [comparison.negated(), comparison].map(|holds| range.assuming(holds, limit));
        let truth = Range::truth(range.compare(comparison, limit));
        Some((self.compared(place.code, comparison, constant)?, truth, Some((*slot, shown))))
    }
}
