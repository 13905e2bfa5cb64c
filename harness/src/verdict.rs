//! Comparing what a compiler did with what the semantics says.

use bigstep_kernel::{Outcome, Phase, ReadingSet, Run};
use bigstep_process::{End, Execution};
use bigstep_reports::{Backend, Behaviour, Kind};

use crate::compiler::Traits;
use crate::{Dialect, Symptom, Truth};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Agrees,
    /// The semantics asks nothing of a compiler for this program, or the backend cannot take it.
    Skipped,
    /// The results differ, but another option of these readings may explain it.
    Ambiguous(ReadingSet),
    Fails(Symptom),
}

impl Verdict {
    pub fn symptom(&self) -> Option<&Symptom> {
        if let Verdict::Fails(symptom) = self { Some(symptom) } else { None }
    }
}

/// What a shell reports for a child that was killed by SIGILL, SIGABRT, SIGBUS, SIGFPE or SIGSEGV.
const SIGNALLED: [u8; 5] = [132, 134, 135, 136, 139];

/// Judges the executions of one compiler.
#[derive(Clone, Debug)]
pub(crate) struct Judge {
    pub(crate) traits: Traits,
    /// What the compiler did with text that is no program at all, which shows how it says no.
    pub(crate) refusal: Option<Execution>,
}

impl Judge {
    pub(crate) fn verdict(&self, dialect: &Dialect, truth: &Truth, execution: &Execution) -> Verdict {
        let verdict = self.compare(&truth.run, execution);
        if verdict.symptom().is_none() {
            return verdict;
        }
        // A compiler may take a guessed option in one place and another elsewhere, and still be right.
        // One folds constants with truncating division, say, and emits code that rounds down.
        let explains = |&reading: &usize| {
            let mut options = 0..dialect.language.info().readings[reading].options.len();
            options.any(|option| {
                let run = truth.with_option(dialect, reading, option).run;
                matches!(run.outcome, Outcome::Undefined(_))
                    || self.compare(&run, execution) == Verdict::Agrees
            })
        };
        let guessed = truth.run.readings.intersection(dialect.inferred).indices().filter(explains);
        let open: ReadingSet =
            truth.run.readings.intersection(dialect.open).indices().chain(guessed).collect();
        if open.is_empty() { verdict } else { Verdict::Ambiguous(open) }
    }

    /// The verdict if the compiler takes every reading as the run did.
    pub(crate) fn compare(&self, run: &Run, execution: &Execution) -> Verdict {
        match (&run.outcome, &execution.end) {
            (_, End::TooLarge(_)) => Verdict::Skipped,
            (Outcome::Exited(_) | Outcome::Trapped(_), _) => {
                self.well_formed(run, execution).map_or(Verdict::Agrees, Verdict::Fails)
            }
            (Outcome::Rejected(why), _) if why.rule.phase == Phase::Static => {
                self.ill_formed(why.rule.id, execution)
            }
            _ => Verdict::Skipped,
        }
    }

    fn well_formed(&self, run: &Run, execution: &Execution) -> Option<Symptom> {
        let foreign = self.traits.backend == Backend::Target;
        let expected =
            if let Outcome::Exited(status) = run.outcome { End::Exited(status) } else { End::Trapped };
        let same_output = execution.stdout == run.stdout;
        Some(match &execution.end {
            End::Rejected(message) => Symptom::with_message(Kind::RejectsValid, message),
            End::CompilerCrash(message) => Symptom::with_message(Kind::CompilerCrash, message),
            End::CompilerHang => Symptom::plain(Kind::CompilerHang),
            End::ProgramHang => Symptom::plain(Kind::ProgramHang),
            // No specification says how a run-time error looks, or whether buffered output survives it.
            End::ProgramCrash(_) | End::Exited(_) if foreign && expected == End::Trapped => {
                let stopped = same_output || execution.end != End::Exited(0);
                let consistent = execution.stdout.iter().zip(&run.stdout).all(|(a, b)| a == b);
                return (!stopped || !consistent).then(|| Symptom::plain(Kind::WrongOutput));
            }
            End::ProgramCrash(message) => Symptom::with_message(Kind::ProgramCrash, message),
            End::Exited(status @ 1..)
                if !same_output && !self.traits.compiles_first && execution.end != expected =>
            {
                self.failed_somewhere(*status, execution)
            }
            End::OutputLimit => Symptom::plain(Kind::WrongOutput),
            _ if !same_output => Symptom::plain(Kind::WrongOutput),
            end if self.traits.compares_status && (run.has_status || !foreign) && *end != expected => {
                Symptom::plain(Kind::WrongStatus)
            }
            _ => return None,
        })
    }

    /// Whether the compiler refused the program, or something crashed or hung.
    pub(crate) fn broke_down(&self, execution: &Execution) -> bool {
        match execution.end {
            End::Exited(0) | End::Trapped | End::TooLarge(_) => false,
            End::Exited(status) => {
                !self.traits.compiles_first
                    && (SIGNALLED.contains(&status) || self.is_like_refusal(execution))
            }
            _ => true,
        }
    }

    fn is_like_refusal(&self, execution: &Execution) -> bool {
        self.refusal.as_ref().is_some_and(|refusal| refusal.end == execution.end)
    }

    /// Tells apart the failures of one command that both compiles and runs, as far as that can be done.
    fn failed_somewhere(&self, status: u8, execution: &Execution) -> Symptom {
        let said = format!("{}\n{}", execution.stderr, String::from_utf8_lossy(&execution.stdout));
        let like_refusal = self.is_like_refusal(execution);
        let silent = execution.stdout.is_empty();
        if SIGNALLED.contains(&status) && !like_refusal {
            Symptom::plain(Kind::ProgramCrash)
        } else if like_refusal && (silent || mentions_error(execution))
            || silent && !execution.stderr.is_empty()
        {
            Symptom::with_message(Kind::RejectsValid, &said)
        } else {
            Symptom::plain(Kind::WrongOutput)
        }
    }

    fn ill_formed(&self, rule: &str, execution: &Execution) -> Verdict {
        let Some(refusal) = &self.refusal else {
            return if matches!(execution.end, End::Rejected(_)) {
                Verdict::Agrees
            } else {
                Verdict::Skipped
            };
        };
        let accepted = Verdict::Fails(Symptom { kind: Kind::AcceptsInvalid, signature: rule.to_owned() });
        match (&execution.end, &refusal.end) {
            // Some compilers have no other way of saying no than an exception.
            (End::Rejected(_), _) | (End::CompilerCrash(_), End::CompilerCrash(_)) => Verdict::Agrees,
            (End::CompilerCrash(message), _) => {
                Verdict::Fails(Symptom::with_message(Kind::CompilerCrash, message))
            }
            (End::CompilerHang, _) => Verdict::Fails(Symptom::plain(Kind::CompilerHang)),
            (_, End::Rejected(_) | End::CompilerCrash(_)) if self.traits.compiles_first => accepted,
            (End::Exited(status), _) if surely_ran(*status, execution, refusal) => accepted,
            (End::Exited(_), _) => Verdict::Agrees,
            _ => Verdict::Skipped,
        }
    }
}

/// Whether a program ran, where no step of its own reports a rejection. In doubt, it did not.
fn surely_ran(status: u8, execution: &Execution, refusal: &Execution) -> bool {
    let unlike_refusal = execution.end != refusal.end;
    let printed = !execution.stdout.is_empty() && refusal.stdout.is_empty() && execution.stderr.is_empty();
    !mentions_error(execution)
        && if status == 0 { unlike_refusal || printed } else { unlike_refusal && printed }
}

fn mentions_error(execution: &Execution) -> bool {
    [&String::from_utf8_lossy(&execution.stdout)[..], &execution.stderr]
        .iter()
        .any(|text| text.to_lowercase().contains("error"))
}

/// What a compiler did, in words.
pub fn actual_behaviour(execution: &Execution) -> Behaviour {
    let end = match &execution.end {
        End::Exited(status) if execution.stderr.is_empty() => format!("exits with status {status}"),
        End::Exited(status) => format!("exits with status {status}, saying: {}", execution.stderr),
        End::Trapped => "ends in a run-time error".to_owned(),
        End::Rejected(message) => format!("rejected: {message}"),
        End::CompilerCrash(message) => format!("the compiler crashes: {message}"),
        End::CompilerHang => "the compiler does not finish in time".to_owned(),
        End::ProgramCrash(message) => format!("the program crashes: {message}"),
        End::ProgramHang => "the program does not finish in time".to_owned(),
        End::OutputLimit => "the program writes more than the limit".to_owned(),
        End::TooLarge(message) => format!("beyond this backend: {message}"),
    };
    Behaviour::new(end.trim_end(), &execution.stdout)
}
