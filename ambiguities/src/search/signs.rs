//! What makes a run worth reporting: it is stuck, or it breaks a promise.

use bigstep_kernel::{Diagnostic, Outcome, Phase, Run, Span, Tabs, Value};
use regex::Regex;

use super::Search;
use super::data::{Data, Promise};
use crate::{Error, Subject};

/// What a program shows. Programs whose signs have one id show one gap.
#[derive(Clone, Debug)]
pub(super) struct Sign {
    pub(super) search: Search,
    pub(super) id: String,
    pub(super) section: String,
    pub(super) summary: String,
    pub(super) evidence: String,
}

pub(super) struct Watch<'a> {
    /// Each promise, with the compiled pattern of its constants.
    promises: Vec<(&'a Promise, Option<Regex>)>,
    word: Regex,
}

impl<'a> Watch<'a> {
    pub(super) fn new(data: &'a Data) -> Result<Watch<'a>, Error> {
        let compiled = |promise: &'a Promise| {
            promise.unless.as_deref().map(|pattern| exception(pattern, "name")).transpose()?;
            Ok((promise, promise.constant.as_deref().map(Regex::new).transpose()?))
        };
        let promises = data.promises.iter().map(compiled).collect::<Result<_, Error>>()?;
        Ok(Watch { promises, word: Regex::new(r"@*\w+")? })
    }

    pub(super) fn sign(&self, subject: &Subject, run: &Run) -> Option<Sign> {
        match &run.outcome {
            Outcome::Stuck(why) => Some(Sign {
                search: Search::Stuck,
                id: format!("{}/{}/{}", Search::Stuck.name(), why.rule.id, gist(&why.message)),
                section: why.rule.section.to_owned(),
                summary: format!(
                    "This well-typed program reaches a step for which `{}` has no case.",
                    why.rule.id
                ),
                evidence: at_line(subject, why),
            }),
            // A library function of ours is no part of the specification.
            Outcome::Undefined(why) if why.rule.phase != Phase::Tool => {
                self.promises.iter().find_map(|(promise, _)| {
                    let said = format!("{}: {}", why.rule.id, why.message);
                    let (way, _) = promise.broken_by.iter().find(|(_, part)| said.contains(*part))?;
                    broken(promise, way, subject, "", at_line(subject, why))
                })
            }
            Outcome::Exited(_) => self.promises.iter().find_map(|(promise, constant)| {
                let mut names = constant.as_ref()?.captures_iter(subject.source.text());
                names.find_map(|declared| self.changed(promise, subject, declared.get(1)?))
            }),
            _ => None,
        }
    }

    /// The sign of a constant that is read with two values after its declaration.
    fn changed(&self, promise: &Promise, subject: &Subject, declared: regex::Match<'_>) -> Option<Sign> {
        let machine = subject.machine(subject.choices, subject.limits).traced();
        let trace = subject.language.interpret(&subject.source, machine).0.trace?;
        let words = self.word.find_iter(subject.source.text());
        let uses = words.filter(|word| word.start() > declared.end() && word.as_str() == declared.as_str());
        let observed = uses.filter_map(|word| trace.observed(Span::new(word.range())));
        let values: Vec<Value> = observed.flat_map(|seen| [seen.first, seen.last]).collect();
        let first = values.first()?;
        // An implicit conversion is observed at its operand's place, with another type.
        let other = values.iter().find(|value| value.ty() == first.ty() && *value != first)?;
        let evidence = format!("`{}` is read both as {first} and as {other}", declared.as_str());
        broken(promise, "changes", subject, declared.as_str(), evidence)
    }
}

fn exception(pattern: &str, name: &str) -> Result<Regex, regex::Error> {
    Regex::new(&pattern.replace("$name", &regex::escape(name)))
}

fn broken(promise: &Promise, way: &str, subject: &Subject, name: &str, evidence: String) -> Option<Sign> {
    if let Some(pattern) = &promise.unless
        && exception(pattern, name).ok()?.is_match(subject.source.text())
    {
        return None;
    }
    Some(Sign {
        search: Search::Unsound,
        id: format!("{}/{}/{way}", Search::Unsound.name(), promise.id),
        section: promise.section.clone(),
        summary: format!("This accepted program breaks a promise: {}", promise.text),
        evidence,
    })
}

fn at_line(subject: &Subject, why: &Diagnostic) -> String {
    format!("line {}: {}", subject.source.position(why.span, Tabs::One).line, why.message)
}

/// The plain words of a message's first clause, without the names and numbers that vary between programs.
fn gist(message: &str) -> String {
    const FILLERS: [&str; 9] = ["a", "an", "the", "this", "these", "is", "of", "its", "that"];
    let unquoted: String = message.split('`').step_by(2).collect();
    let clause = unquoted.split(" (see ").flat_map(|part| part.split(',')).next().unwrap_or_default();
    let is_telling =
        |word: &&str| word.bytes().all(|byte| byte.is_ascii_lowercase()) && !FILLERS.contains(word);
    clause.split_whitespace().filter(is_telling).collect::<Vec<&str>>().join("-")
}
