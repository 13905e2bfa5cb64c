//! What a campaign found.

use std::fmt;

use bigstep_reports::{Summary, output_diff, visible};

use super::Program;

/// The result of a campaign. It displays as each finding and then the campaign's figures.
#[derive(Clone, Debug)]
pub struct Report {
    programs: u64,
    findings: Vec<Finding>,
    figures: Vec<String>,
}

/// One distinct bug. It displays as a title, the program, and expected against actual behaviour.
#[derive(Clone, Debug)]
pub struct Finding {
    program: Program,
    record: bigstep_reports::Finding,
}

impl Report {
    pub(super) fn new(summary: Summary) -> Report {
        let figures = summary.lines();
        let findings = summary.findings.into_iter().map(|reported| {
            let bigstep_reports::Program { text, input } = reported.finding.reduced.clone();
            Finding { program: Program { source: text, input }, record: reported.finding }
        });
        Report { programs: summary.programs, findings: findings.collect(), figures }
    }

    /// How many well-formed programs were generated.
    pub fn programs(&self) -> u64 {
        self.programs
    }

    /// The bugs that were not known before.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Finding {
    /// How the compiler went wrong, such as `wrong-output` or `rejects-valid`. More kinds may be added.
    pub fn kind(&self) -> &str {
        self.record.kind.name()
    }

    /// The id of the rule that the program breaks, or else that of the likeliest trigger.
    pub fn rule(&self) -> Option<&str> {
        self.record.rule.as_ref().map(|rule| &rule.id[..])
    }

    /// The minimised program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What it prints on the semantics. Backslashes and bytes that are not printable ASCII are escaped.
    pub fn expected_output(&self) -> &str {
        &self.record.expected.stdout
    }

    /// What it printed with the compiler, escaped in the same way.
    pub fn actual_output(&self) -> &str {
        &self.record.actual.stdout
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        self.figures.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Program { source, input }, expected, actual) =
            (&self.program, &self.record.expected, &self.record.actual);
        writeln!(f, "{}\n\n{}\n", self.record.title(), source.trim_end())?;
        if !input.is_empty() {
            writeln!(f, "input:    \"{}\"", input.escape_ascii())?;
        }
        writeln!(f, "expected: {}\nactual:   {}", expected.end, visible(&actual.end))?;
        f.write_str(&output_diff(expected, actual))
    }
}
