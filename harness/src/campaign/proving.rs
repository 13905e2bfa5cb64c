//! Z3's share of a campaign: checking what the folder and Cranelift's optimiser do.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use arbitrary::Unstructured;
use bigstep_kernel::Limits;
use bigstep_process::{End, Execution, thread_cpu_time};
use bigstep_proofs::{ClifVerdict, FoldCounts, FoldValidator, check_cranelift, random_formula};
use bigstep_reports::{Backend, Kind, Summary};

use super::round::{Harvest, Origin, Suspect};
use crate::clock::{self, Stage};
use crate::{Bench, Dialect, Error, Truth};

/// Z3 is started only while it has had less than this share of the time, since three quarters are meant for
/// the compiler under test.
const SHARE: f64 = 0.04;
/// What starting Z3 and one hard goal may cost. It is set aside first, so that short campaigns keep to their
/// share too.
const START_UP: Duration = Duration::from_millis(80);
/// The most that one formula gets. Those that need more are mostly non-linear, and need far more.
const PER_FORMULA: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct Proving(Mutex<State>);

#[derive(Default)]
struct State {
    /// One for each thread that is validating at the moment. Each has its own cache.
    validators: Vec<FoldValidator>,
    cranelift: BTreeMap<&'static str, u64>,
    cranelift_time: Duration,
}

fn allowance() -> Duration {
    let left = clock::total().mul_f64(SHARE).saturating_sub(Stage::Prove.spent() + START_UP);
    left / rayon::current_num_threads() as u32
}

impl Proving {
    /// Spends what time there is on a batch that has just run. `bytes` are for making a formula.
    pub(super) fn check(
        &self,
        benches: &[Bench<'_>],
        programs: &[(Origin, Truth)],
        bytes: &[u8],
        harvest: &mut Harvest,
    ) -> Result<(), Error> {
        let cranelifts_turn = 2 * self.state().cranelift_time <= Stage::Prove.spent();
        if cranelifts_turn
            && !allowance().is_zero()
            && benches.iter().any(|bench| bench.backend() == Backend::Jit)
        {
            let start = thread_cpu_time();
            let witness = Stage::Prove.time(|| self.check_cranelift(&benches[0].dialect, bytes));
            self.state().cranelift_time += thread_cpu_time().saturating_sub(start);
            // Only running the program shows that the counterexample is real.
            if let Some(program) = witness {
                let truth = benches[0].truth(
                    benches[0].dialect.source(program.text),
                    program.input,
                    Limits::CAMPAIGN,
                );
                harvest.compare(
                    benches,
                    &[(Origin::of("a counterexample of Z3's to Cranelift's optimiser"), truth)],
                )?;
            }
        }
        self.check_folder(programs, harvest);
        Ok(())
    }

    /// A program that should show a fault in the optimiser, if Z3 finds one in a random formula.
    fn check_cranelift(&self, dialect: &Dialect, bytes: &[u8]) -> Option<bigstep_gen::Generated> {
        let case = random_formula(dialect.language, &dialect.choices, &mut Unstructured::new(bytes))?;
        let formula = dialect.language.formula(&case.variables, &case.expression, &dialect.choices).ok()?;
        let (result, values) = match check_cranelift(&*formula, PER_FORMULA) {
            ClifVerdict::Proved => ("proved", None),
            ClifVerdict::Unknown => ("unknown", None),
            ClifVerdict::Skipped(_) => ("skipped", None),
            ClifVerdict::Counterexample(values) => ("refuted", Some(values)),
        };
        *self.state().cranelift.entry(result).or_default() += 1;
        dialect.language.generator().formula_program(&case, &values?, &dialect.choices)
    }

    fn check_folder(&self, programs: &[(Origin, Truth)], harvest: &mut Harvest) {
        let mut validator = self.state().validators.pop().unwrap_or_default();
        for (origin, truth) in programs {
            let budget = allowance();
            for refuted in Stage::Prove.time(|| validator.validate(truth.changes(), budget)) {
                let (before, after, values) = (refuted.change.before, refuted.change.after, refuted.values);
                let message =
                    format!("the folder changes {before:?} to {after:?}, which differs for {values:?}");
                let execution = Execution::silent(End::CompilerCrash(message), Duration::ZERO);
                harvest.suspects.push(Suspect::ours(Kind::UnsoundFold, origin, truth, execution));
            }
        }
        self.state().validators.push(validator);
    }

    pub(super) fn count_into(&self, summary: &mut Summary) {
        let mut add = |subject: &str, result: &str, count: u64| {
            *summary.proofs.entry(subject.to_owned()).or_default().entry(result.to_owned()).or_default() +=
                count;
        };
        let state = self.state();
        for validator in &state.validators {
            let FoldCounts { proved, cached, unknown, skipped, refuted } = validator.counts();
            for (result, count) in [
                ("proved", proved),
                ("cached", cached),
                ("unknown", unknown),
                ("skipped", skipped),
                ("refuted", refuted),
            ] {
                add("folder", result, count);
            }
        }
        state.cranelift.iter().for_each(|(result, count)| add("cranelift", result, *count));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
