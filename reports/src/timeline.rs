//! How a campaign went over time.

use serde::{Deserialize, Serialize};

/// More moments than a chart can show would only make a long campaign's memory grow.
const MOST: usize = 256;

/// Totals since the campaign began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    pub seconds: f64,
    pub programs: u64,
    /// Evaluation rules reached, in all languages together.
    pub rules: usize,
    pub findings: usize,
}

/// Moments in order of time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timeline(Vec<Moment>);

impl Timeline {
    pub fn moments(&self) -> &[Moment] {
        &self.0
    }

    pub fn push(&mut self, moment: Moment) {
        self.0.push(moment);
        if self.0.len() > MOST {
            self.0.remove(self.dullest());
        }
    }

    /// The inner moment whose loss shows least: one at which nothing was gained, between close neighbours.
    fn dullest(&self) -> usize {
        let interest = |at: &usize| {
            let (before, moment, after) = (self.0[at - 1], self.0[*at], self.0[at + 1]);
            let gap = ((after.seconds - before.seconds) * 1e3) as u64;
            (moment.findings != before.findings, moment.rules != before.rules, gap)
        };
        (1..self.0.len() - 1).min_by_key(interest).unwrap_or(0)
    }

    /// The totals at a time.
    pub(crate) fn at(&self, seconds: f64) -> Moment {
        self.0.iter().rev().find(|moment| moment.seconds <= seconds).copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_campaign_keeps_its_ends_and_the_moment_of_a_finding() {
        let mut timeline = Timeline::default();
        for second in 0..2_000 {
            let findings = usize::from(second >= 777);
            timeline.push(Moment { seconds: second as f64, programs: second, rules: 1, findings });
        }
        assert_eq!(timeline.moments().len(), MOST);
        assert_eq!((timeline.at(776.9).findings, timeline.at(777.0).findings), (0, 1));
        assert_eq!((timeline.moments()[0].programs, timeline.at(1e9).programs), (0, 1_999));
    }
}
