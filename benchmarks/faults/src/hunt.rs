//! Runs one campaign's programs against all faults at once, and keeps that campaign's clock.
//!
//! The clock counts what a campaign on a compiler with one fault would do: generating, checking, evaluating,
//! lowering, folding, and one compilation and run of each program. Planting faults and telling them apart is free.

use std::time::Duration;

use anyhow::Result;
use arbitrary::Unstructured;
use bigstep_gen::{Config, Generated, Techniques, numbered_entropy};
use bigstep_kernel::Choices;
use bigstep_language::Language;
use bigstep_process::thread_cpu_time;

use crate::rule_pairs::RulePairs;
use crate::{Compiler, Fault, Subject};

pub struct Hunt {
    /// They get equal shares of the time.
    pub languages: Vec<&'static dyn Language>,
    pub seed: u64,
    pub size: usize,
    pub techniques: Techniques,
    /// The campaign's CPU time.
    pub time: Duration,
    /// The most programs to run.
    pub count: u64,
    /// A fault is taken out when it has been found this often.
    pub finds: usize,
    /// Whether to compile only the programs that apply a new pair of rules.
    pub only_new_pairs: bool,
}

pub struct Record {
    pub fault: &'static Fault,
    /// The campaign's clock at each program that the fault miscompiled.
    pub found_at: Vec<Duration>,
}

#[derive(Default)]
pub struct Outcome {
    pub records: Vec<Record>,
    pub time: Duration,
    pub programs: u64,
    pub compiled: u64,
    /// The programs that go wrong without any planted fault, by language and number.
    pub unplanted: Vec<(&'static str, u64)>,
}

impl Record {
    /// Programs are independent, so each wait between two finds is a sample of the time to the first.
    pub fn median(&self) -> Option<Duration> {
        let starts = std::iter::once(&Duration::ZERO).chain(&self.found_at);
        let mut waits: Vec<Duration> =
            self.found_at.iter().zip(starts).map(|(end, start)| *end - *start).collect();
        waits.sort();
        waits.get(waits.len() / 2).copied()
    }

    /// The time for which the fault was planted, for each find. One that was never found counts as half found.
    pub fn mean(&self, finds: usize, whole: Duration) -> Duration {
        let planted_for = self.found_at.get(finds - 1).copied().unwrap_or(whole);
        planted_for.div_f64((self.found_at.len() as f64).max(0.5))
    }
}

struct Progress {
    language: &'static dyn Language,
    time: Duration,
    programs: u64,
    pairs: RulePairs,
}

impl Hunt {
    /// The program that a campaign has under this number, if that is not 0.
    pub fn program(&self, language: &dyn Language, number: u64) -> Generated {
        let config =
            Config { techniques: self.techniques, ..Config::new(Choices::new(language.info()), self.size) };
        let bytes = numbered_entropy(self.seed, number, self.size);
        language.generator().generate(&mut Unstructured::new(&bytes), &config)
    }

    pub fn run(&self, compiler: &mut Compiler, faults: &[&'static Fault]) -> Result<Outcome> {
        let records = faults.iter().map(|&fault| Record { fault, found_at: Vec::new() }).collect();
        let mut outcome = Outcome { records, ..Outcome::default() };
        let begun =
            |&language| Progress { language, time: Duration::ZERO, programs: 0, pairs: RulePairs::new() };
        let mut languages: Vec<Progress> = self.languages.iter().map(begun).collect();
        while outcome.time < self.time
            && outcome.programs < self.count
            && let Some(progress) = languages.iter_mut().min_by_key(|progress| progress.time)
        {
            let planted = outcome.records.iter().filter(|record| record.found_at.len() < self.finds);
            let planted: Vec<&Fault> = planted.map(|record| record.fault).collect();
            if planted.is_empty() && !faults.is_empty() {
                break;
            }
            let (cost, culprits) = self.next(compiler, progress, &planted, &mut outcome)?;
            progress.time += cost;
            outcome.time += cost;
            for record in &mut outcome.records {
                if culprits.iter().any(|fault| fault.name == record.fault.name) {
                    record.found_at.push(outcome.time);
                }
            }
        }
        Ok(outcome)
    }

    /// Runs a language's next program. Gives what that costs a campaign, and the faults that it finds.
    fn next(
        &self,
        compiler: &mut Compiler,
        progress: &mut Progress,
        planted: &[&'static Fault],
        outcome: &mut Outcome,
    ) -> Result<(Duration, Vec<&'static Fault>)> {
        progress.programs += 1;
        outcome.programs += 1;
        let start = thread_cpu_time();
        let subject = Subject::new(progress.language, self.program(progress.language, progress.programs))?;
        let preparing = thread_cpu_time() - start;
        if self.only_new_pairs && !progress.pairs.add(&subject.run.rules) {
            return Ok((preparing, Vec::new()));
        }
        outcome.compiled += 1;
        if let Some(running) = compiler.passes(&subject, planted)? {
            return Ok((preparing + running, Vec::new()));
        }
        let Some(running) = compiler.passes(&subject, &[])? else {
            outcome.unplanted.push((progress.language.info().name, progress.programs));
            return Ok((preparing, Vec::new()));
        };
        Ok((preparing + running, compiler.culprits(&subject, planted)?))
    }
}
