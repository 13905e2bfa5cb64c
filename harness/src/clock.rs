//! CPU time by stage, for the whole process.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use bigstep_process::thread_cpu_time;
use bigstep_reports::Backend;

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Generate,
    Check,
    Evaluate,
    Lower,
    Fold,
    Prove,
    Reduce,
    Jit,
    Native,
    Target,
}

const NAMES: [&str; 10] =
    ["generate", "check", "evaluate", "lower", "fold", "prove", "reduce", "jit", "native", "target"];

static NANOSECONDS: [AtomicU64; NAMES.len()] = [const { AtomicU64::new(0) }; NAMES.len()];

impl From<Backend> for Stage {
    fn from(backend: Backend) -> Stage {
        match backend {
            Backend::Jit => Stage::Jit,
            Backend::Native => Stage::Native,
            Backend::Target => Stage::Target,
        }
    }
}

impl Stage {
    /// Charges this stage with what `work` costs the current thread. Calls must not nest.
    pub(crate) fn time<T>(self, work: impl FnOnce() -> T) -> T {
        let start = thread_cpu_time();
        let result = work();
        self.charge(thread_cpu_time().saturating_sub(start));
        result
    }

    pub(crate) fn charge(self, time: Duration) {
        NANOSECONDS[self as usize].fetch_add(time.as_nanos() as u64, Ordering::Relaxed);
    }

    pub(crate) fn spent(self) -> Duration {
        Duration::from_nanos(NANOSECONDS[self as usize].load(Ordering::Relaxed))
    }
}

pub(crate) fn total() -> Duration {
    Duration::from_nanos(NANOSECONDS.iter().map(|stage| stage.load(Ordering::Relaxed)).sum())
}

pub(crate) fn seconds_by_stage() -> BTreeMap<String, f64> {
    let seconds = |stage: &AtomicU64| stage.load(Ordering::Relaxed) as f64 / 1e9;
    NAMES.iter().zip(&NANOSECONDS).map(|(name, stage)| ((*name).to_owned(), seconds(stage))).collect()
}
