//! A campaign's live progress line, on standard error.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use bigstep_harness::campaign::Watcher;
use bigstep_reports::Reported;
use indicatif::ProgressBar;

use crate::output::note;

/// A log cannot redraw a line, so it gets a new one this often.
const LOG_EVERY: Duration = Duration::from_secs(10);

pub(crate) struct Progress {
    bar: ProgressBar,
    logged: Mutex<Instant>,
}

impl Progress {
    pub(crate) fn new() -> Progress {
        let bar = ProgressBar::new_spinner();
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Progress { bar, logged: Mutex::new(Instant::now()) }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Watcher for Progress {
    fn progress(&self, language: &str, programs: u64, findings: usize, activity: &str) {
        let seconds = self.bar.elapsed().as_secs_f64();
        let rate = programs as f64 / seconds.max(0.1);
        let line = format!(
            "{seconds:.0} s  {language}  programs: {programs} ({rate:.1}/s)  findings: {findings}  {activity}"
        );
        if !self.bar.is_hidden() {
            self.bar.set_message(line);
        } else if let Ok(mut logged) = self.logged.try_lock()
            && logged.elapsed() >= LOG_EVERY
        {
            *logged = Instant::now();
            note(line.trim_end());
        }
    }

    fn found(&self, reported: &Reported) {
        self.bar.suspend(|| note(&format!("Found: {}", reported.finding.title())));
    }
}
