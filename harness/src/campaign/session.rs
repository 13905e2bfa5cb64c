//! A campaign's rounds on one language, with checkpoints on the way.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bigstep_reports::{Reported, Summary};
use rayon::prelude::*;

use super::casebook::Casebook;
use super::jobs::{Job, Jobs};
use super::ledger::{self, Position};
use super::round::Harvest;
use super::{Campaign, over};
use crate::{Bench, Dialect, Error};

/// How much work a kill may undo, besides the jobs under way. A finding is saved at once.
const CHECKPOINT_EVERY: Duration = Duration::from_secs(1);
/// On a slow disk, or with many failures waiting, checkpoints take only one part in this many of the time.
const CHECKPOINT_SHARE: u32 = 200;

pub(super) struct Session<'a> {
    campaign: &'a Campaign<'a>,
    dialect: &'a Dialect,
    /// How many languages came before.
    done: usize,
    jobs: Jobs<'a>,
    casebook: Casebook<'a>,
    deadline: Option<Instant>,
    books: Mutex<Books<'a>>,
}

/// What changes as jobs end.
struct Books<'a> {
    summary: &'a mut Summary,
    position: Position,
    checkpoint_due: Instant,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        campaign: &'a Campaign<'a>,
        benches: &'a [Bench<'a>],
        done: usize,
        mut position: Position,
        summary: &'a mut Summary,
    ) -> Result<Session<'a>, Error> {
        let dialect = &benches[0].dialect;
        let left = |end: f64| Duration::try_from_secs_f64((end - campaign.seconds()).max(0.0)).ok();
        let deadline = position.end.and_then(left).and_then(|left| Instant::now().checked_add(left));
        let name = dialect.language.info().name.to_owned();
        summary.languages.entry(name).or_insert_with(|| ledger::first_notes(dialect));
        position.cases.fit(benches);
        Ok(Session {
            campaign,
            dialect,
            done,
            jobs: Jobs::new(campaign.options, benches)?,
            casebook: Casebook::new(campaign.store, benches, deadline),
            deadline,
            books: Mutex::new(Books { summary, position, checkpoint_due: Instant::now() }),
        })
    }

    pub(super) fn run(self) -> Result<(), Error> {
        let result = self.rounds();
        let summary = &mut *self.books().summary;
        self.jobs.proving.count_into(summary);
        ledger::mark(summary, self.campaign.seconds(), true);
        result
    }

    fn rounds(&self) -> Result<(), Error> {
        if self.books().position.batch == 0 {
            self.begin()?;
        }
        loop {
            self.perform_round()?;
            self.examine_round()?;
            let position = &mut self.books().position;
            position.jobs = self.jobs.next_round(position).into_iter().map(Some).collect();
            if position.jobs.is_empty() || self.is_late() {
                return Ok(());
            }
        }
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn begin(&self) -> Result<(), Error> {
        let books = &mut *self.books();
        self.checkpoint(books)?;
        self.tell(books.summary, "replaying known findings");
        self.casebook.recall(&self.campaign.options.known, &mut books.position.cases, books.summary)?;
        books.position.jobs = self.jobs.opening()?.into_iter().map(Some).collect();
        books.position.batch = self.jobs.batch();
        self.checkpoint(books)
    }

    /// Runs the jobs that are left of the round, as far as there is time.
    fn perform_round(&self) -> Result<(), Error> {
        let (jobs, avoidance) = {
            let position = &self.books().position;
            (position.jobs.clone(), position.cases.avoidance())
        };
        let work = |(place, job): (usize, &Option<Job>)| match job {
            Some(job) if !over(self.deadline) => self.absorb(place, self.jobs.perform(job, &avoidance)?),
            _ => Ok(()),
        };
        // Jobs are handed out one by one, so that no thread is left with a long share of them.
        let result = jobs.par_iter().enumerate().with_max_len(1).try_for_each(work);
        if bigstep_process::interrupted() {
            self.checkpoint(&mut self.books())?;
            return Err(Error::Interrupted);
        }
        result
    }

    fn absorb(&self, place: usize, harvest: Harvest) -> Result<(), Error> {
        let books = &mut *self.books();
        ledger::count(books.summary, self.dialect, &harvest);
        ledger::mark(books.summary, self.campaign.seconds(), false);
        books.position.cases.take(place, harvest);
        books.position.jobs[place] = None;
        self.tell(books.summary, "");
        if Instant::now() >= books.checkpoint_due { self.checkpoint(books) } else { Ok(()) }
    }

    /// Examines the round's failures in order, a few at a time, and records the new bugs.
    fn examine_round(&self) -> Result<(), Error> {
        let books = &mut *self.books();
        while let Some(kind) = self.casebook.next_wave(&mut books.position.cases, books.summary) {
            self.tell(books.summary, &format!("reducing: {kind}"));
            let examined = self.casebook.examine_wave(&books.position.cases);
            let unfinished =
                bigstep_process::interrupted().then(|| (books.summary.clone(), books.position.clone()));
            let before = books.summary.findings.len();
            books.position.learnt |=
                self.casebook.file_wave(examined, &mut books.position.cases, books.summary)?;
            let new: Vec<Reported> = books.summary.findings[before..].to_vec();
            ledger::mark(books.summary, self.campaign.seconds(), false);
            if let Some((summary, mut position)) = unfinished {
                position.provisional.extend(new.iter().map(Reported::folder_name));
                self.save(summary, position)?;
                return Err(Error::Interrupted);
            }
            self.checkpoint(books)?;
            new.iter().for_each(|reported| self.campaign.watcher.found(reported));
            for name in std::mem::take(&mut books.position.provisional) {
                if books.summary.findings.iter().all(|reported| reported.folder_name() != name) {
                    self.campaign.store.withdraw(&name)?;
                }
            }
        }
        Ok(())
    }

    fn checkpoint(&self, books: &mut Books<'_>) -> Result<(), Error> {
        let start = Instant::now();
        self.save(books.summary.clone(), books.position.clone())?;
        books.checkpoint_due = Instant::now() + CHECKPOINT_EVERY.max(start.elapsed() * CHECKPOINT_SHARE);
        Ok(())
    }

    fn save(&self, mut summary: Summary, position: Position) -> Result<(), Error> {
        self.jobs.proving.count_into(&mut summary);
        self.campaign.checkpoint(&mut summary, self.done, Some(position))
    }

    fn tell(&self, summary: &Summary, activity: &str) {
        let language = self.dialect.language.info().name;
        self.campaign.watcher.progress(language, summary.programs, summary.findings.len(), activity);
    }

    fn books(&self) -> MutexGuard<'_, Books<'a>> {
        self.books.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
