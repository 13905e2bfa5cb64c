//! Findings and campaigns as Markdown.

use similar::TextDiff;

use crate::{Behaviour, Reported, Summary};

/// More lines than this of a diff or of a compiler's message help nobody.
const MOST_LINES: usize = 40;

/// A unified diff of expected against actual output. It is empty if they are equal.
pub fn output_diff(expected: &Behaviour, actual: &Behaviour) -> String {
    let diff = TextDiff::configure()
        .timeout(std::time::Duration::from_secs(1))
        .diff_lines(&expected.stdout, &actual.stdout);
    shorten(&diff.unified_diff().header("expected", "actual").to_string())
}

fn shorten(text: &str) -> String {
    let line = |line: &str| match line.char_indices().nth(300) {
        Some((cut, _)) => format!("{}...\n", &line[..cut]),
        None => format!("{line}\n"),
    };
    let mut short: String = text.lines().take(MOST_LINES).map(line).collect();
    if text.lines().nth(MOST_LINES).is_some() {
        short.push_str("...\n");
    }
    short
}

/// A code block that nothing in `text` can close.
fn fenced(tag: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{tag}\n{}\n{fence}\n\n", text.trim_end_matches('\n'))
}

pub(crate) fn finding(reported: &Reported, heading: &str) -> String {
    let finding = &reported.finding;
    let mut page = format!("{heading} {}\n\n", finding.title());
    if let Some(rule) = &finding.rule {
        page += &format!("Rule {} (section {}): {}\n\n", rule.id, rule.section, rule.summary);
    }
    page += &fenced(&finding.language, &finding.reduced.text);
    if !finding.minimal {
        page += "Reduction was stopped early. `bigstep reduce` can take this program further.\n\n";
    }
    if !finding.reduced.input.is_empty() {
        page += "Standard input:\n\n";
        page += &fenced("text", &String::from_utf8_lossy(&finding.reduced.input));
    }
    let ends = format!("expected: {}\nactual:   {}", finding.expected.end, finding.actual.end);
    page += &fenced("text", &shorten(&ends));
    if finding.expected.stdout != finding.actual.stdout {
        page += &fenced("diff", &output_diff(&finding.expected, &finding.actual));
    }
    page += &format!("It came from {}. To reproduce it:\n\n", finding.origin);
    page + &fenced("sh", &reported.reproduce)
}

pub(crate) fn campaign(summary: &Summary) -> String {
    let figures: String = summary.lines().iter().map(|line| format!("- {line}\n")).collect();
    let findings: String = summary.findings.iter().map(|reported| finding(reported, "##")).collect();
    format!("# bigstep campaign\n\n{figures}\n{findings}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn program_text_cannot_close_its_code_block() {
        assert_eq!(fenced("", "a\n````\nb\n"), "`````\na\n````\nb\n`````\n\n");
    }

    #[test]
    fn the_diff_shows_bytes_that_a_terminal_would_hide() {
        let diff = output_diff(&Behaviour::new("", b"1\n2\n"), &Behaviour::new("", b"1\n2\0\n"));
        assert!(diff.ends_with(" 1\n-2\n+2\\x00\n"), "{diff}");
    }
}
