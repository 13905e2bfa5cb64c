//! One conformance case and its expectation.

use std::collections::BTreeMap;

use bigstep_kernel::{Choices, LanguageInfo, Outcome, RuleInfo, Run, Source};
use serde::Deserialize;

#[derive(Debug, thiserror::Error)]
#[error("corpus case {name}: {problem}")]
pub struct CorpusError {
    pub(crate) name: String,
    pub(crate) problem: String,
}

#[derive(Clone, Debug)]
pub struct Case {
    /// The path below the language's folder, without the extension.
    pub name: String,
    pub source: Source,
    pub stdin: Vec<u8>,
    /// The rules that the case is about. One that does not exit breaks the first.
    pub rules: Vec<&'static RuleInfo>,
    /// The profile and readings under which the expectation holds.
    pub choices: Choices,
    pub expected: Expectation,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    /// The name of an [`Outcome`].
    pub outcome: String,
    pub stdout: Vec<u8>,
    /// The exit status, if it is known.
    pub status: Option<u8>,
    /// The rule that any outcome but `exited` and `limit` names.
    pub rule: Option<&'static RuleInfo>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Header {
    rules: Vec<String>,
    outcome: Option<String>,
    profile: Option<String>,
    #[serde(default)]
    readings: BTreeMap<String, String>,
    #[serde(default)]
    stdin: String,
    #[serde(default)]
    stdout: String,
    #[serde(default)]
    status: u8,
}

impl Case {
    pub(crate) fn parse(
        language: &'static LanguageInfo,
        name: &str,
        files: &[(&str, &str)],
    ) -> Result<Case, CorpusError> {
        let error = |problem: String| CorpusError { name: format!("{}/{name}", language.name), problem };
        let mut header = String::new();
        let mut source: Option<Source> = None;
        for &(path, mut text) in files {
            while let Some(rest) = text.strip_prefix("#:") {
                let (line, rest) = rest.split_once('\n').unwrap_or((rest, ""));
                header.extend([line.strip_prefix(' ').unwrap_or(line), "\n"]);
                text = rest;
            }
            source =
                Some(source.map_or_else(|| Source::new(path, text), |source| source.with_file(path, text)));
        }
        let source = source.ok_or_else(|| error("it has no file".to_owned()))?;
        let header: Header = toml::from_str(&header).map_err(|problem| error(problem.to_string()))?;

        let mut choices = Choices::profile(language, header.profile.as_deref().unwrap_or("default"))
            .map_err(|problem| error(problem.to_string()))?;
        for (id, option) in &header.readings {
            choices.set(id, option).map_err(|problem| error(problem.to_string()))?;
        }
        let rule = |id: &String| language.rule(id).ok_or_else(|| error(format!("there is no rule `{id}`")));
        let rules: Vec<&RuleInfo> = header.rules.iter().map(rule).collect::<Result<_, _>>()?;
        let outcome = header.outcome.unwrap_or_else(|| "exited".to_owned());
        let rule = rules.first().copied().filter(|_| outcome != "exited" && outcome != "limit");
        let expected =
            Expectation { outcome, stdout: header.stdout.into(), status: Some(header.status), rule };
        Ok(Case { name: name.to_owned(), source, stdin: header.stdin.into(), rules, choices, expected })
    }
}

impl Expectation {
    /// How `run` differs from the expectation, if it does.
    pub fn mismatch(&self, run: &Run) -> Option<String> {
        let diagnostic = run.outcome.diagnostic();
        let why = diagnostic.map_or(String::new(), |why| format!(" ({}: {})", why.rule.id, why.message));
        if run.outcome.name() != self.outcome {
            return Some(format!("expected {}, got {}{why}", self.outcome, run.outcome.name()));
        }
        if let Some(rule) = self.rule
            && diagnostic.is_none_or(|why| why.rule.id != rule.id)
        {
            return Some(format!("expected rule {}, got another{why}", rule.id));
        }
        if run.stdout != self.stdout {
            let (expected, got) = (self.stdout.escape_ascii(), run.stdout.escape_ascii());
            return Some(format!("expected output \"{expected}\", got \"{got}\""));
        }
        match (self.status, &run.outcome) {
            (Some(expected), Outcome::Exited(got)) if expected != *got => {
                Some(format!("expected status {expected}, got {got}"))
            }
            _ => None,
        }
    }
}
