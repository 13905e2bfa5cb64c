//! Feedback from coverage: which pairs of evaluation rules have been applied in one run.

use bigstep_kernel::RuleSet;

const WORDS: usize = RuleSet::CAPACITY / 64;

/// For each rule, those that have been seen with it.
pub(crate) struct RulePairs([[u64; WORDS]; RuleSet::CAPACITY]);

impl RulePairs {
    pub(crate) fn new() -> RulePairs {
        RulePairs([[0; WORDS]; RuleSet::CAPACITY])
    }

    /// Whether a run has a pair that is new.
    pub(crate) fn add(&mut self, rules: &RuleSet) -> bool {
        let applied = || (0..RuleSet::CAPACITY).filter(|&rule| rules.contains(rule));
        let mut together = [0; WORDS];
        applied().for_each(|rule| together[rule / 64] |= 1 << (rule % 64));
        let mut is_new = false;
        for rule in applied() {
            for (seen, now) in self.0[rule].iter_mut().zip(together) {
                is_new |= now & !*seen != 0;
                *seen |= now;
            }
        }
        is_new
    }
}
