//! One program, and what each option of a reading makes of it.

use std::fmt;

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Source, Tabs};
use bigstep_language::Language;
use serde::Serialize;

/// A program with all that it needs to run.
#[derive(Clone)]
pub struct Subject {
    pub language: &'static dyn Language,
    pub choices: Choices,
    pub source: Source,
    pub input: Vec<u8>,
    pub limits: Limits,
}

/// How a run ended.
#[derive(Clone, Debug, Serialize)]
pub struct Ending {
    pub outcome: &'static str,
    pub stdout: String,
    pub exit_code: Option<u8>,
    pub rule: Option<&'static str>,
    pub message: Option<String>,
    pub line: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
pub struct OptionResult {
    pub option: &'static str,
    pub meaning: &'static str,
    /// Whether the result differs from that under the selected option.
    pub differs: bool,
    /// Where the output departs from that under the selected option, in words, unless the run fails before.
    pub first_difference: Option<String>,
    #[serde(flatten)]
    pub ending: Ending,
}

/// A reading that a program's result rests on.
#[derive(Clone, Debug, Serialize)]
pub struct Dependence {
    pub id: &'static str,
    pub section: &'static str,
    pub question: &'static str,
    pub selected: &'static str,
    /// The result under each of the other options.
    pub others: Vec<OptionResult>,
}

impl Subject {
    pub fn run(&self) -> Run {
        self.language.interpret(&self.source, self.machine(self.choices, self.limits)).0
    }

    pub(crate) fn machine(&self, choices: Choices, limits: Limits) -> Machine<'_> {
        Machine::new(Consulting::new(choices), self.input[..].into(), limits)
    }

    /// The run with one reading changed. An option may make a loop endless, so fuel is in proportion to `base`.
    pub(crate) fn with_option(&self, base: &Run, reading: usize, option: usize) -> Run {
        if option == self.choices.option_index(reading) {
            return base.clone();
        }
        // A run that stopped early says nothing about how long the whole program takes.
        let fuel = match base.outcome {
            Outcome::Exited(_) => base.steps.saturating_mul(10).saturating_add(Limits::CAMPAIGN.fuel),
            _ => u64::MAX,
        };
        let limits = Limits { fuel: fuel.min(self.limits.fuel), ..self.limits };
        self.language
            .interpret(&self.source, self.machine(self.choices.with_index(reading, option), limits))
            .0
    }

    /// The runs under each option of a reading, in order.
    pub(crate) fn runs(&self, base: &Run, reading: usize) -> impl Iterator<Item = Run> {
        let options = self.language.info().readings[reading].options;
        (0..options.len()).map(move |option| self.with_option(base, reading, option))
    }

    pub(crate) fn results(&self, base: &Run, reading: usize) -> Vec<OptionResult> {
        let options = self.language.info().readings[reading].options.iter();
        let results = options.zip(self.runs(base, reading)).map(|(option, run)| OptionResult {
            option: option.name,
            meaning: option.meaning,
            differs: differ(base, &run),
            first_difference: first_difference(base, &run),
            ending: self.ending(&run),
        });
        results.collect()
    }

    /// The readings of which some other option changes what `base`, this program's run, shows.
    pub fn dependences(&self, base: &Run) -> Vec<Dependence> {
        let dependence = |index: usize| {
            let reading = self.language.info().readings[index];
            let mut others = self.results(base, index);
            let selected = others.remove(self.choices.option_index(index)).option;
            let (id, section, question) = (reading.id, reading.section, reading.question);
            let matters = others.iter().any(|other| other.differs);
            matters.then_some(Dependence { id, section, question, selected, others })
        };
        base.readings.indices().filter_map(dependence).collect()
    }

    pub fn ending(&self, run: &Run) -> Ending {
        let why = run.outcome.diagnostic();
        Ending {
            outcome: run.outcome.name(),
            stdout: String::from_utf8_lossy(&run.stdout).into_owned(),
            exit_code: status(run),
            rule: why.map(|why| why.rule.id),
            message: why.map(|why| why.message.clone()),
            line: why.map(|why| self.source.position(why.span, Tabs::One).line),
        }
    }
}

fn status(run: &Run) -> Option<u8> {
    if let Outcome::Exited(status) = run.outcome { Some(status) } else { None }
}

/// Whether two runs can be told apart from outside. The reason for a rejection cannot be seen.
pub(crate) fn differ(a: &Run, b: &Run) -> bool {
    (a.outcome.name(), status(a), &a.stdout) != (b.outcome.name(), status(b), &b.stdout)
}

fn first_difference(base: &Run, run: &Run) -> Option<String> {
    let at = base.stdout.iter().zip(&run.stdout).take_while(|(a, b)| a == b).count();
    let goes_on = |run: &Run| at < run.stdout.len() || status(run).is_some();
    if base.stdout == run.stdout || !goes_on(run) {
        return None;
    }
    let before = &base.stdout[..at];
    let line_start = before.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
    let start = line_start.max(at.saturating_sub(SHOWN / 2));
    let [was, is] = [base, run].map(|run| {
        let line = run.stdout[start..].split_inclusive(|byte| *byte == b'\n').next().unwrap_or_default();
        line[..line.len().min(SHOWN)].escape_ascii()
    });
    let number = before.iter().filter(|byte| **byte == b'\n').count() + 1;
    Some(format!("line {number} of the output has \"{is}\" for \"{was}\""))
}

/// More characters of output than this are cut short.
const SHOWN: usize = 60;

impl Ending {
    /// The end without the output, in a few words.
    pub fn end(&self) -> String {
        match (self.exit_code, self.rule) {
            (Some(status), _) => format!("exits with {status}"),
            (_, Some(rule)) if self.outcome != "limit" => format!("is {} (rule {rule})", self.outcome),
            _ => "reaches a limit of bigstep".to_owned(),
        }
    }

    /// The end, with its place and cause if it has them.
    pub fn reason(&self) -> String {
        match self.line.zip(self.message.as_ref()) {
            Some((line, message)) => format!("{} at line {line}: {message}", self.end()),
            None => self.end(),
        }
    }

    /// The start of the output as a quoted string, if there is any.
    pub fn printed(&self) -> Option<String> {
        let start: String = self.stdout.chars().take(SHOWN).collect();
        let more = if start.len() < self.stdout.len() { "..." } else { "" };
        (!start.is_empty()).then(|| format!("{start:?}{more}"))
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.printed() {
            Some(printed) => write!(f, "prints {printed} and {}", self.end()),
            None => f.write_str(&self.end()),
        }
    }
}
