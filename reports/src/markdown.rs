//! Findings and reports as Markdown.

use similar::TextDiff;

use crate::text::{counted, one_line, prose, shorten, visible};
use crate::{Behaviour, Grades, Known, Report, Reported, Tally};

/// More lines than this of a diff or of a compiler's message help nobody.
const MOST_LINES: usize = 40;
/// A program is cut at this many lines, where its file is not beside the text.
const MOST_PROGRAM_LINES: usize = 60;
/// GitHub refuses a comment of more than 65,536 characters.
const MOST_BYTES: usize = 60_000;
/// No list or table has more entries, so that a long one leaves room for the others.
const MOST_ENTRIES: usize = 50;

/// A unified diff of expected against actual output. It is empty if they are equal.
pub fn output_diff(expected: &Behaviour, actual: &Behaviour) -> String {
    let (expected, actual) = (visible(&expected.stdout), visible(&actual.stdout));
    let diff =
        TextDiff::configure().timeout(std::time::Duration::from_secs(1)).diff_lines(&expected, &actual);
    shorten(&diff.unified_diff().header("expected", "actual").to_string(), MOST_LINES)
}

/// A code block that nothing in `text` can close.
fn fenced(tag: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let tag: String = tag.chars().filter(char::is_ascii_alphanumeric).collect();
    format!("{fence}{tag}\n{}\n{fence}\n\n", visible(text.trim_end_matches('\n')))
}

/// Text for a heading, a list or a table's cell, in which nothing is markup.
fn inline(text: &str) -> String {
    escape(one_line(text).trim())
}

fn escape(line: &str) -> String {
    let mut escaped = String::new();
    // Punctuation that is harmless later on can begin a list or a rule.
    let first = line.find(|c: char| !c.is_ascii_digit()).unwrap_or(0);
    for (at, character) in line.char_indices() {
        let begins_link = line[at..].starts_with("://") || character == '.' && line[..at].ends_with("www");
        if "\\`*_[]<>|&~#$@".contains(character)
            || begins_link
            || at == first && character.is_ascii_punctuation()
        {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

pub(crate) fn finding(reported: &Reported, heading: &str) -> String {
    let title = format!("{heading} {}\n\n", inline(&reported.finding.title()));
    title + &body(reported, &reported.finding.reduced.text)
}

fn body(reported: &Reported, program: &str) -> String {
    let finding = &reported.finding;
    let mut page = String::new();
    if let Some(rule) = &finding.rule {
        let sentence = one_line(&format!("Rule {} (section {}): {}", rule.id, rule.section, rule.summary));
        page.extend(
            prose(&sentence).map(|(is_code, part)| if is_code { format!("`{part}`") } else { escape(part) }),
        );
        page += "\n\n";
    }
    page += &fenced(&finding.language, program);
    if !finding.minimal {
        page += "Reduction was stopped early. `bigstep reduce` can take this program further.\n\n";
    }
    if !finding.reduced.input.is_empty() {
        page += "Standard input:\n\n";
        page += &fenced("text", &shorten(&String::from_utf8_lossy(&finding.reduced.input), MOST_LINES));
    }
    let ends = format!("expected: {}\nactual:   {}", finding.expected.end, finding.actual.end);
    page += &fenced("text", &shorten(&ends, MOST_LINES));
    if finding.expected.stdout != finding.actual.stdout {
        page += &fenced("diff", &output_diff(&finding.expected, &finding.actual));
    }
    if !finding.attachments.is_empty() {
        let names: Vec<&str> = finding.attachments.iter().map(|file| &file.name[..]).collect();
        page += &format!("Its folder also has {}.\n\n", inline(&names.join(", ")));
    }
    page += &format!("It came from {}. To reproduce it:\n\n", inline(&finding.origin));
    page + &fenced("sh", &reported.reproduce)
}

/// The whole report, as far as it fits in a comment on a pull request. What matters most comes first.
pub(crate) fn report(report: &Report) -> String {
    let named =
        |known: &[Known]| list(known.iter().map(|known| format!("{}: {}", known.id, known.title)).collect());
    let mut parts: Vec<String> = vec![format!("# bigstep: {}\n\n", report.headline()), list(report.news())];
    parts.push(section("Campaign", report.campaign.as_ref().map_or(String::new(), |all| list(all.lines()))));
    parts.push(section("Conformance", conformance(&report.conformance)));
    let steps = report.steps.iter().map(|step| format!("{}: {}", step.name, step.result()));
    parts.push(section("Steps", list(steps.collect())));
    for step in report.steps.iter().filter(|step| !step.passed()) {
        parts.push(format!("### {}\n\n{}", inline(&step.name), fenced("text", &step.log)));
    }
    for found in report.findings() {
        let program = shorten(&found.finding.reduced.text, MOST_PROGRAM_LINES);
        parts.push(format!("## New: {}\n\n{}", inline(&report.title(found)), body(found, &program)));
    }
    parts.push(section("Known findings", named(report.known())));

    let (mut page, mut left_out) = (String::new(), 0);
    for part in parts {
        if page.len() + part.len() <= MOST_BYTES {
            page += &part;
        } else {
            left_out += 1;
        }
    }
    if left_out > 0 {
        page +=
            &format!("To keep this short, {} went only into report.html.\n", counted(left_out, "section"));
    }
    page
}

fn section(title: &str, body: String) -> String {
    if body.is_empty() { body } else { format!("## {title}\n\n{body}") }
}

fn list(lines: Vec<String>) -> String {
    entries(lines.iter().map(|line| format!("- {}\n", inline(line))).collect())
}

fn entries(lines: Vec<String>) -> String {
    match lines.len().saturating_sub(MOST_ENTRIES) {
        _ if lines.is_empty() => String::new(),
        0 => lines.concat() + "\n",
        rest => format!("{}\nAnd {rest} more.\n\n", lines[..MOST_ENTRIES].concat()),
    }
}

fn conformance(all: &[Grades]) -> String {
    const HEAD: &str =
        "| Language | Compiler | Passed | Failed | Skipped | New | Fixed |\n|---|---|--:|--:|--:|--:|--:|\n";
    let row = |grades: &Grades| {
        let Tally { passed, failed, skipped } = grades.tally();
        let (new, fixed) = (grades.new_failures().count(), grades.fixed().count());
        let figures = match grades.unusable {
            Some(_) => "not tested | | | |".to_owned(),
            None => format!("{passed} | {failed} | {skipped} | {new} | {fixed}"),
        };
        format!("| {} | {} | {figures} |\n", inline(&grades.language), inline(&grades.compiler))
    };
    if all.is_empty() { String::new() } else { HEAD.to_owned() + &entries(all.iter().map(row).collect()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn program_text_cannot_close_its_code_block() {
        assert_eq!(fenced("", "a\n````\nb\n"), "`````\na\n````\nb\n`````\n\n");
    }

    #[test]
    fn a_line_cannot_begin_a_list() {
        assert_eq!(["12. a", "- a", "    a - 1. b"].map(inline), ["12\\. a", "\\- a", "a - 1. b"]);
    }

    #[test]
    fn the_diff_shows_bytes_that_a_terminal_would_hide() {
        let diff = output_diff(&Behaviour::new("", b"1\n2\n"), &Behaviour::new("", b"1\n2\0\n"));
        assert!(diff.ends_with(" 1\n-2\n+2\\x00\n"), "{diff}");
    }
}
