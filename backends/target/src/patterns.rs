//! A target's regular expressions.

use regex::bytes::{Regex, RegexBuilder};

use crate::{Error, Target};

/// How the JVM, Python, Rust, gcc and LLVM report a fault of their own.
const TRACES: &str = concat!(
    r#"^Exception in thread "|^\s+at [\w.$/<>@]+\((\w+\.(java|kt|scala):[0-9]+|Unknown Source)\)"#,
    r"|^Traceback \(most recent call last\):",
    r"|^thread '.*'.* (panicked at|has overflowed its stack)",
    r"|internal compiler error|PLEASE submit a bug report",
);

/// An empty pattern matches nothing.
pub(crate) struct Pattern(Option<Regex>);

pub(crate) struct Patterns {
    pub(crate) crash: Pattern,
    pub(crate) reject: Pattern,
    pub(crate) run_failure: Pattern,
    banner: Vec<Pattern>,
}

impl Pattern {
    pub(crate) fn is_in(&self, text: &[u8]) -> bool {
        self.0.as_ref().is_some_and(|regex| regex.is_match(text))
    }
}

impl Patterns {
    pub(crate) fn of(target: &Target) -> Result<Patterns, Error> {
        let compile = |key: &str, pattern: Option<&str>| {
            let build = |pattern| RegexBuilder::new(pattern).multi_line(true).crlf(true).build();
            let regex = pattern.filter(|pattern| !pattern.is_empty()).map(build).transpose();
            regex.map(Pattern).map_err(|error| target.invalid(format!("`{key}`: {error}")))
        };
        Ok(Patterns {
            crash: compile("crash_pattern", target.crash_pattern.as_deref().or(Some(TRACES)))?,
            reject: compile("reject_pattern", target.reject_pattern.as_deref())?,
            run_failure: compile("run_failure_pattern", target.run_failure_pattern.as_deref())?,
            banner: target
                .banner
                .iter()
                .map(|line| compile("banner", Some(line)))
                .collect::<Result<_, _>>()?,
        })
    }

    pub(crate) fn without_banner(&self, output: &[u8]) -> Vec<u8> {
        let is_banner = |line: &[u8]| {
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            self.banner.iter().any(|pattern| pattern.is_in(line.strip_suffix(b"\r").unwrap_or(line)))
        };
        output
            .split_inclusive(|byte| *byte == b'\n')
            .filter(|line| !is_banner(line))
            .flatten()
            .copied()
            .collect()
    }
}
