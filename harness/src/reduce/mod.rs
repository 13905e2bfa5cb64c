//! The one reducer. Every program that it keeps is as valid as the original, and fails in the same way.
//!
//! Calls of the compiler are the cost. So the semantics alone plans a chain of edits that has about an even
//! chance of keeping the failure, and one call tests the whole chain. If the failure is gone, bisection
//! finds the edit that lost it, and the text that this edit removed becomes suspect.

mod alone;
mod focus;
mod plan;
mod rows;
mod text;

use std::rc::Rc;

pub use alone::reduce_alone;
use bigstep_gen::FeatureSet;
use bigstep_kernel::{Limits, Source};
use bigstep_process::Execution;
use bigstep_reports::Program;
use focus::Focus;
use plan::{Knowledge, Planner, State, Step};
use serde::{Deserialize, Serialize};
use text::Text;

use crate::clock::Stage;
use crate::{Bench, Error, Symptom, Truth, Verdict};

/// With independent risks that add up to ln 2, a chain keeps the failure half of the time.
const EVEN_CHANCE: f64 = std::f64::consts::LN_2;
/// A result of more lines than this is worth trying every refused edit again, even on a slow compiler.
const SHORT: usize = 12;

/// A program on which a compiler fails.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Failure {
    pub program: Program,
    pub symptom: Symptom,
    pub execution: Execution,
}

pub struct Reduced {
    pub failure: Failure,
    /// How often the compiler was called.
    pub calls: usize,
    /// False if the reducer was stopped before it had tried everything.
    pub minimal: bool,
    /// The features of each candidate that the compiler got right.
    pub(crate) passed: Vec<FeatureSet>,
}

impl Reduced {
    pub(crate) fn not_at_all(failure: Failure) -> Reduced {
        Reduced { failure, calls: 0, minimal: false, passed: Vec::new() }
    }
}

/// Minimises a failing program, until that is done or `stop` says so. No candidate takes on all features of
/// one of the `known` triggers, so the failure cannot slip into a bug that is known already.
pub fn reduce(
    bench: &Bench<'_>,
    failure: Failure,
    known: &[FeatureSet],
    stop: &dyn Fn() -> bool,
) -> Result<Reduced, Error> {
    let mut first = reduce_on_its_input(bench, failure, known, stop)?;
    let Some(sooner) = rows::failing_sooner(bench, &mut first, stop) else { return Ok(first) };
    let mut second = reduce_on_its_input(bench, sooner, known, stop)?;
    second.calls += first.calls;
    second.passed.append(&mut first.passed);
    Ok(second)
}

fn reduce_on_its_input(
    bench: &Bench<'_>,
    failure: Failure,
    known: &[FeatureSet],
    stop: &dyn Fn() -> bool,
) -> Result<Reduced, Error> {
    let dialect = &bench.dialect;
    let original =
        bench.truth(dialect.source(&failure.program.text), failure.program.input.clone(), Limits::generous());
    let features = dialect.features_of(&original.source);
    let missing = dialect.without.minus(features).indices().map(|index| FeatureSet::default().with(index));
    let barred: Vec<FeatureSet> =
        known.iter().copied().filter(|trigger| !trigger.is_subset(features)).chain(missing).collect();
    let allowed = |source: &Source| {
        barred.is_empty() || {
            let features = dialect.features_of(source);
            !barred.iter().any(|trigger| trigger.is_subset(features))
        }
    };
    // An edit that makes a loop endless should cost little more than the original did.
    let limits = Limits { fuel: 2 * original.run.steps + 2_000, ..Limits::generous() };
    let symptom = failure.symptom.clone();
    let ambiguous = matches!(bench.verdict(&original, &failure.execution), Verdict::Ambiguous(_));
    let planner = Planner {
        dialect,
        symptom: &symptom,
        input: &original.input,
        limits,
        original: &original.run,
        allowed: &allowed,
        knowledge: Knowledge::default(),
    };
    let mut reducer =
        Reducer { bench, planner, stop, tidy: true, ambiguous, result: Reduced::not_at_all(failure) };
    match reducer.run(&original) {
        Ok(()) => reducer.result.minimal = !stop(),
        Err(Error::Interrupted) => {}
        Err(error) => return Err(error),
    }
    Ok(reducer.result)
}

struct Reducer<'a> {
    bench: &'a Bench<'a>,
    planner: Planner<'a>,
    stop: &'a dyn Fn() -> bool,
    /// Whether candidates are printed in standard layout. A bug in a lexer may need the layout as it is.
    tidy: bool,
    /// Whether a reading may explain the result so far. Once none does, none may again.
    ambiguous: bool,
    result: Reduced,
}

impl Reducer<'_> {
    fn run(&mut self, original: &Truth) -> Result<(), Error> {
        let text = original.source.text();
        self.tidy = self.laid_out(text) == text || self.test(text, &original.input)?;
        let mut state =
            self.settled(Text::new(self.result.failure.program.text.clone()), original.run.stdout.clone());
        loop {
            let before = Rc::clone(&state);
            while let Some(next) = self.advance(&state)? {
                state = next;
            }
            let short = self.result.failure.program.text.lines().count() <= SHORT;
            if Rc::ptr_eq(&before, &state) || short && self.bench.is_foreign() {
                return self.trim_input();
            }
            self.planner.knowledge.forgive();
        }
    }

    /// Tests one chain, and gives the last state in it that still fails. `None` if there is nothing to try.
    fn advance(&mut self, state: &Rc<State>) -> Result<Option<Rc<State>>, Error> {
        let steps: Vec<Step> = Stage::Reduce.time(|| self.planner.chain(state, EVEN_CHANCE, self.stop));
        if steps.is_empty() || (self.stop)() {
            return Ok(None);
        }
        // The first `good` steps keep the failure, and the first `bad` steps lose it.
        let (mut good, mut bad, mut next) = (0, steps.len() + 1, steps.len());
        while good + 1 < bad && !(self.stop)() {
            if self.test(&steps[next - 1].state.text.string, self.planner.input)? {
                good = next;
            } else {
                bad = next;
            }
            next = good + halfway(&steps[good..bad.min(steps.len())]);
        }
        steps[..good].iter().for_each(|step| self.planner.knowledge.accept(step));
        steps.get(good).inspect(|step| self.planner.knowledge.refuse(step));
        Ok(Some(match steps[..good].last() {
            Some(step) => self.settled(step.state.text.clone(), step.state.stdout.clone()),
            None => Rc::clone(state),
        }))
    }

    /// The state of the program that was last seen to fail.
    fn settled(&self, text: Text, stdout: Vec<u8>) -> Rc<State> {
        let Failure { symptom, execution, .. } = &self.result.failure;
        // A program that crashes or hangs may have lost output that it had written.
        let focus = Focus::find(&stdout, &execution.stdout)
            .filter(|_| symptom.kind == bigstep_reports::Kind::WrongOutput);
        Rc::new(State { text, stdout, focus })
    }

    /// Drops the lines of input that the program no longer needs.
    fn trim_input(&mut self) -> Result<(), Error> {
        let Program { text, input } = self.result.failure.program.clone();
        let source = self.bench.dialect.source(&text);
        let run = |length: usize| {
            self.bench.truth(source.clone(), input[..length].to_vec(), self.planner.limits).run
        };
        let whole = run(input.len());
        let ends: Vec<usize> = (0..input.len()).filter(|&at| at == 0 || input[at - 1] == b'\n').collect();
        let too_short = |&length: &usize| {
            let part = run(length);
            (&part.outcome, &part.stdout, part.readings) != (&whole.outcome, &whole.stdout, whole.readings)
        };
        if let Some(&length) = ends.get(ends.partition_point(too_short)) {
            self.test(&text, &input[..length])?;
        }
        Ok(())
    }

    fn laid_out(&self, text: &str) -> String {
        let dialect = &self.bench.dialect;
        let formatted = self
            .tidy
            .then(|| dialect.language.format(&dialect.source(text), &dialect.choices).ok())
            .flatten();
        formatted
            .unwrap_or_else(|| text.split_inclusive('\n').filter(|line| !line.trim().is_empty()).collect())
    }

    /// Whether the compiler fails on this program as on the original. If so, it is the result so far.
    fn test(&mut self, text: &str, input: &[u8]) -> Result<bool, Error> {
        let truth = self.bench.truth(
            self.bench.dialect.source(self.laid_out(text)),
            input.to_vec(),
            self.planner.limits,
        );
        if !self.planner.is_valid(&truth.run) {
            return Ok(false);
        }
        let (execution, called) = self.bench.cached(&truth)?;
        self.result.calls += usize::from(called);
        let verdict = self.bench.verdict(&truth, &execution);
        if verdict == Verdict::Agrees && truth.run.outcome.is_defined() {
            self.result.passed.push(self.bench.dialect.features_of(&truth.source));
        }
        let ambiguous = matches!(verdict, Verdict::Ambiguous(_));
        let alike = self.bench.difference(&truth, &execution).as_ref() == Some(self.planner.symptom);
        let kept = alike && (self.ambiguous || !ambiguous);
        if kept {
            self.ambiguous = ambiguous;
            (self.result.failure.program, self.result.failure.execution) = (truth.to_program(), execution);
        }
        Ok(kept)
    }
}

/// How many of the steps, short of all, carry the nearest to half of their risk.
fn halfway(steps: &[Step]) -> usize {
    let half = steps.iter().map(|step| step.risk).sum::<f64>() / 2.0;
    let mut sum = 0.0;
    let below = |step: &&Step| {
        sum += step.risk;
        sum - step.risk / 2.0 < half
    };
    steps.iter().take_while(below).count().min(steps.len().saturating_sub(1)).max(1)
}
