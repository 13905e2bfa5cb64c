//! Decides when a group has used up its time or memory.
//!
//! Memory is resident memory, since a JVM or a sanitiser reserves far more address space than it touches.
//! Time is the processor time that the group got plus the time that it slept, so a loaded machine does not
//! turn a slow run into a hang.

use std::time::{Duration, Instant};

use crate::members::{self, Usage};
use crate::system::Pid;
use crate::{Budget, Status};

/// Most children end before they are first looked at.
const INTERVAL: Duration = Duration::from_millis(100);
/// However starved a group is, it gets no more than this many times its limit by the clock.
const GRACE: u32 = 30;

pub(crate) struct Watch {
    leader: Pid,
    budget: Budget,
    started: Instant,
    sampled: Instant,
    last: Option<Usage>,
    spent: Duration,
}

impl Watch {
    pub(crate) fn new(leader: Pid, budget: Budget, now: Instant) -> Watch {
        Watch { leader, budget, started: now, sampled: now, last: None, spent: Duration::ZERO }
    }

    pub(crate) fn cpu(&self) -> Duration {
        self.last.map_or(Duration::ZERO, |usage| usage.cpu)
    }

    /// The limit that the group has passed, if any.
    pub(crate) fn check(&mut self) -> Option<Status> {
        let now = Instant::now();
        if now - self.sampled < INTERVAL {
            return None;
        }
        self.record(now, members::usage(self.leader).unwrap_or_default())
    }

    fn record(&mut self, now: Instant, usage: Usage) -> Option<Status> {
        let interval = now - std::mem::replace(&mut self.sampled, now);
        // A long-lived worker starts with CPU time on its account, so only differences count.
        let worked =
            self.last.replace(usage).map_or(Duration::ZERO, |last| usage.cpu.saturating_sub(last.cpu));
        // A long gap means that we were suspended or starved ourselves, and saw nothing of it.
        self.spent += if usage.busy { worked.min(interval) } else { interval.min(2 * INTERVAL) };
        let overdue = (now - self.started) / GRACE >= self.budget.time.max(Duration::from_secs(1));
        if usage.resident > self.budget.memory {
            Some(Status::OutOfMemory)
        } else {
            (self.spent >= self.budget.time || overdue).then_some(Status::TimedOut)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many samples pass before a limit of one second ends a group that gets `share` of each interval.
    fn samples(share: Duration, busy: bool) -> Option<u32> {
        let start = Instant::now();
        let mut watch = Watch::new(0, Budget { time: Duration::from_secs(1), memory: 1, output: 0 }, start);
        (1..1000).find(|n| {
            watch.record(start + INTERVAL * *n, Usage { cpu: share * *n, resident: 0, busy }).is_some()
        })
    }

    #[test]
    fn waiting_for_a_processor_is_not_charged() {
        assert_eq!(samples(INTERVAL, true), Some(11));
        assert_eq!(samples(INTERVAL / 10, true), Some(101));
        assert_eq!(samples(Duration::ZERO, true), Some(10 * GRACE));
        assert_eq!(samples(Duration::ZERO, false), Some(10));
    }
}
