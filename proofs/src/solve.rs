//! Answers queries. This is the only file that calls Z3.

use std::time::Duration;

use bigstep_kernel::{Ty, Value};
use z3::ast::{BV, Int};
use z3::{Config, Model, Params, SatResult, Tactic};

use crate::guess::guess;
use crate::smt::Script;
use crate::{Encoding, Query};

/// Multiplying out can take exponential time, and this ends it.
const REWRITING_LIMIT: u32 = 60_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Z3 has shown that no values satisfy the query.
    Never,
    /// These values satisfy it, by the concrete reading of its operators.
    Found(Vec<Value>),
    Unknown,
}

/// How hard to try. Limits are in Z3's own units of work, so a loaded machine gives the same answers.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub guesses: usize,
    /// Every encoding is tried at one limit before any is tried at the next.
    pub limits: &'static [u32],
    /// A stop for the loops of Z3 that do not count their work. No proof is meant to come near it.
    pub backstop_ms: u32,
    /// Whether a hard goal with a shift in it is solved again for each count.
    pub splits_shifts: bool,
}

impl Effort {
    /// A million units take about a third of a second.
    pub const THOROUGH: Effort = Effort {
        guesses: 200,
        limits: &[100_000, 2_000_000, 30_000_000],
        backstop_ms: 120_000,
        splits_shifts: true,
    };
    /// For campaigns, where the next goal is worth more than a hard one.
    pub const BRIEF: Effort =
        Effort { guesses: 32, limits: &[60_000], backstop_ms: 2_000, splits_shifts: false };

    /// The effort that takes about `budget` of CPU time on a hard goal.
    pub(crate) fn within(budget: Duration) -> Effort {
        let limits: &[u32] = match budget.as_millis() {
            0..300 => Effort::BRIEF.limits,
            300..3_000 => &[60_000, 400_000],
            _ => &[60_000, 3_000_000],
        };
        Effort { guesses: 256, limits, ..Effort::BRIEF }.stopping_after(budget)
    }

    /// Building a circuit is work that Z3 does not count, so only its timer keeps a small budget.
    pub(crate) fn stopping_after(self, budget: Duration) -> Effort {
        Effort { backstop_ms: budget.as_millis().clamp(30, 20_000) as u32, ..self }
    }
}

/// Runs `work` in a Z3 context of its own, so that its answers do not depend on what the thread did before.
pub(crate) fn isolated<T: Send + Sync>(work: impl FnOnce() -> T + Send + Sync) -> T {
    z3::with_z3_config(&Config::new(), work)
}

impl Query {
    pub fn solve(&self, effort: Effort) -> Answer {
        if let Some(values) = guess(self, effort.guesses) {
            return Answer::Found(values);
        }
        if let Some((variable, values)) = &self.cases {
            return match self.solve_cases(*variable, values, u128::MAX, effort) {
                Answer::Never => {
                    self.except(*variable, values).solve_as(&[Encoding::Abstract, Encoding::Exact], effort)
                }
                other => other,
            };
        }
        // A wide shift is a large circuit, until the low bits of its count are known.
        let Some((variable, ty)) = self.shift_count().filter(|_| effort.splits_shifts) else {
            return self.solve_whole(effort);
        };
        match self.solve_whole(Effort { limits: Effort::BRIEF.limits, ..effort }) {
            Answer::Unknown => {
                let counts: Vec<Value> = (0..ty.bits()).map(|count| Value::new(ty, count.into())).collect();
                self.solve_cases(variable, &counts, (ty.bits() - 1).into(), effort)
            }
            settled => settled,
        }
    }

    /// Solves with the bits under `mask` of a variable at each of `values` in turn.
    fn solve_cases(&self, variable: usize, values: &[Value], mask: u128, effort: Effort) -> Answer {
        for &value in values {
            match self.only(variable, value, mask & value.ty().mask()).solve_whole(effort) {
                Answer::Never => {}
                Answer::Found(mut found) => {
                    found[variable] = Value::new(value.ty(), found[variable].bits() & !mask | value.bits());
                    return Answer::Found(found);
                }
                Answer::Unknown => return Answer::Unknown,
            }
        }
        Answer::Never
    }

    fn solve_whole(&self, effort: Effort) -> Answer {
        // Rewriting alone settles most goals, and every identity of polynomials.
        let script = Encoding::Exact.write(self);
        match self.check(&[], Encoding::Exact, &script, REWRITING_LIMIT, effort) {
            Answer::Never => Answer::Never,
            _ => self.solve_as(&Encoding::suited_to(self), effort),
        }
    }

    /// Asks Z3 with these encodings only, and makes no guesses.
    pub fn solve_as(&self, encodings: &[Encoding], effort: Effort) -> Answer {
        let mut scripts: Vec<(Encoding, Script)> =
            encodings.iter().map(|&way| (way, way.write(self))).collect();
        for (round, &limit) in effort.limits.iter().enumerate() {
            let mut undecided: Vec<(Encoding, Script)> = Vec::new();
            for (encoding, script) in scripts {
                let check = || self.check(steps(encoding, &script), encoding, &script, limit, effort);
                // Luck matters on hard goals, and must not depend on which goals came before.
                match if round == 0 { check() } else { isolated(check) } {
                    Answer::Never => return Answer::Never,
                    Answer::Found(values) if self.holds_for(&values) => return Answer::Found(values),
                    // The encoding has left out something that matters.
                    Answer::Found(_) => {}
                    Answer::Unknown => undecided.push((encoding, script)),
                }
            }
            scripts = undecided;
        }
        Answer::Unknown
    }

    /// Z3's own answer, whose values are not yet checked.
    fn check(
        &self,
        steps: &[&str],
        encoding: Encoding,
        script: &Script,
        limit: u32,
        effort: Effort,
    ) -> Answer {
        let solver = tactic(steps).solver();
        let mut params = Params::new();
        params.set_u32("rlimit", limit);
        params.set_u32("timeout", effort.backstop_ms);
        solver.set_params(&params);
        solver.from_string(script.text());
        // The binding does not report a script that Z3 could not read.
        if solver.get_assertions().is_empty() {
            debug_assert!(false, "Z3 did not read this script:\n{}", script.text());
            return Answer::Unknown;
        }
        let values = |model: Model| -> Option<Vec<Value>> {
            let variables = self.variable_types().into_iter().enumerate();
            variables.map(|(number, ty)| read(&model, encoding, format!("v{number}"), ty)).collect()
        };
        match solver.check() {
            SatResult::Unsat => Answer::Never,
            SatResult::Sat => solver.get_model().and_then(values).map_or(Answer::Unknown, Answer::Found),
            SatResult::Unknown => Answer::Unknown,
        }
    }
}

/// Z3's ready-made tactics take longer to build than most goals take to prove, so these are short chains.
fn steps(encoding: Encoding, script: &Script) -> &'static [&'static str] {
    match encoding {
        Encoding::Integers => &["propagate-values", "smt"],
        _ if script.has_floats() => {
            &["fpa2bv", "simplify", "propagate-values", "ackermannize_bv", "simplify", "bit-blast", "sat"]
        }
        _ => &["propagate-values", "solve-eqs", "simplify", "bit-blast", "sat"],
    }
}

/// Z3's rewriter, once as it is and once multiplying out, and then `steps`.
fn tactic(steps: &[&str]) -> Tactic {
    let mut polynomials = Params::new();
    polynomials.set_bool("som", true);
    let start = Tactic::new("simplify").and_then(&Tactic::new("simplify").with(&polynomials));
    steps.iter().fold(start, |chain, step| chain.and_then(&Tactic::new(step)))
}

fn read(model: &Model, encoding: Encoding, variable: String, ty: Ty) -> Option<Value> {
    if encoding == Encoding::Integers {
        // The binding reads numbers of up to 64 bits, so this goes by the text: `5` or `(- 5)`.
        let text = model.eval(&Int::new_const(variable), true)?.to_string();
        let magnitude: u128 = text.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok()?;
        return Some(Value::new(ty, if text.contains('-') { magnitude.wrapping_neg() } else { magnitude }));
    }
    let bits = BV::new_const(variable, ty.bits()).zero_ext(128 - ty.bits());
    let half = |low: u32| Some(u128::from(model.eval(&bits.extract(low + 63, low), true)?.as_u64()?));
    Some(Value::new(ty, half(64)? << 64 | half(0)?))
}
