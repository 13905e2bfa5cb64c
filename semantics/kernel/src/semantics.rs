//! What a language's semantics crate provides.

use crate::{Consulting, Eval, Machine, Profile, ReadingInfo, RuleInfo, Run, Source, Span, Tabs};

/// The facts about a language that are data.
#[derive(Debug)]
pub struct LanguageInfo {
    /// The name on the command line, which is also the file extension.
    pub name: &'static str,
    /// The name in prose.
    pub title: &'static str,
    pub tabs: Tabs,
    /// Whether the files on one command line make one program, rather than one program each.
    pub links_files: bool,
    pub rules: &'static [RuleInfo],
    pub readings: &'static [&'static ReadingInfo],
    /// Always includes `default` and `spec`.
    pub profiles: &'static [Profile],
}

impl LanguageInfo {
    pub fn rule(&self, id: &str) -> Option<&'static RuleInfo> {
        self.rules.iter().find(|rule| rule.id == id)
    }
}

/// One language's executable specification.
pub trait Semantics: 'static {
    const INFO: &'static LanguageInfo;

    /// A well-formed program, with names bound and types known.
    type Program;

    /// Parses a program and prints it again in standard layout, without comments.
    fn format(source: &Source, readings: &Consulting) -> Eval<String>;

    /// The other files that a program names but does not hold, without their extension, and where it names each.
    fn missing_files(_source: &Source) -> Vec<(String, Span)> {
        Vec::new()
    }

    /// Parses and checks a program. It need not have an entry point.
    fn check(source: &Source, readings: &Consulting) -> Eval<Self::Program>;

    /// Runs a program to its exit status. A program without an entry point is rejected here.
    fn evaluate(program: &Self::Program, machine: &mut Machine<'_>) -> Eval<u8>;
}

/// Checks and evaluates `source`.
pub fn interpret<S: Semantics>(source: &Source, mut machine: Machine<'_>) -> Run {
    let result = S::check(source, &machine.readings).and_then(|program| S::evaluate(&program, &mut machine));
    machine.finish(result)
}
