//! New, known and fixed findings, as the page shows them.

use serde::Serialize;

use super::highlight::{Listing, highlight};
use super::outputs::{Row, side_by_side};
use crate::text::{counted, one_line, shorten, visible};
use crate::{Kind, Known, Report, Reported, RuleNote};

/// Only a program that was not reduced comes near this.
const MOST_PROGRAM_LINES: usize = 400;
const MOST_LINES: usize = 40;

#[derive(Serialize)]
pub(super) struct Group<'a> {
    /// Also the word on each finding's badge.
    anchor: &'static str,
    title: &'static str,
    note: &'static str,
    is_open: bool,
    findings: Vec<Card<'a>>,
}

#[derive(Serialize)]
struct Card<'a> {
    anchor: String,
    id: &'a str,
    title: String,
    details: Option<Details<'a>>,
}

#[derive(Serialize)]
struct Details<'a> {
    rule: Option<&'a RuleNote>,
    minimal: bool,
    program: Listing,
    input: String,
    expected: String,
    actual: String,
    ends_alike: bool,
    end_is_wrong: bool,
    outputs: Vec<Row>,
    reproduce: &'a str,
    provenance: String,
}

/// Where the page has the new finding at this place in the report.
pub(super) fn anchor(index: usize) -> String {
    format!("new-{index}")
}

pub(super) fn groups(report: &Report) -> Vec<Group<'_>> {
    let new = report.findings().iter().enumerate().map(|(index, found)| Card {
        anchor: anchor(index),
        id: &found.id,
        title: one_line(&report.title(found)),
        details: Some(details(found)),
    });
    let group =
        |anchor, title, note, findings| Group { anchor, title, note, is_open: anchor == "new", findings };
    let (fixed, known) = (earlier(report, "fixed", report.fixed()), earlier(report, "known", report.known()));
    let mut groups = vec![
        group("new", "New findings", "", new.collect()),
        group("fixed", "Fixed findings", "These no longer fail. Each is shown as it was found.", fixed),
        group("known", "Known findings", "These were found before, and still fail.", known),
    ];
    groups.retain(|group| !group.findings.is_empty());
    groups
}

fn earlier<'a>(report: &'a Report, group: &str, listed: &'a [Known]) -> Vec<Card<'a>> {
    let card = |(index, known): (usize, &'a Known)| Card {
        anchor: format!("{group}-{index}"),
        id: &known.id,
        title: one_line(&known.title),
        details: report.earlier.iter().find(|earlier| earlier.id == known.id).map(details),
    };
    listed.iter().enumerate().map(card).collect()
}

fn details(found: &Reported) -> Details<'_> {
    let finding = &found.finding;
    Details {
        rule: finding.rule.as_ref(),
        minimal: finding.minimal,
        program: highlight(&shorten(&finding.reduced.text, MOST_PROGRAM_LINES)),
        input: shorten(&String::from_utf8_lossy(&finding.reduced.input), MOST_LINES),
        expected: shorten(&finding.expected.end, MOST_LINES),
        actual: shorten(&finding.actual.end, MOST_LINES),
        ends_alike: finding.expected.end == finding.actual.end,
        // A status that is not compared must not look like the fault.
        end_is_wrong: finding.kind != Kind::WrongOutput,
        outputs: side_by_side(&visible(&finding.expected.stdout), &visible(&finding.actual.stdout)),
        reproduce: &found.reproduce,
        provenance: provenance(found),
    }
}

fn provenance(found: &Reported) -> String {
    let finding = &found.finding;
    let mut sentences: Vec<String> = vec![format!("From {}.", finding.origin)];
    if found.duplicates > 0 {
        sentences.push(format!("Seen {}.", counted(found.duplicates as usize, "more time")));
    }
    let mut list = |label: &str, items: Vec<String>| {
        sentences.extend((!items.is_empty()).then(|| format!("{label}: {}.", items.join(", "))));
    };
    list("Compiler", Some(finding.compiler()).filter(|name| !name.is_empty()).into_iter().collect());
    list("Trigger", if finding.minimal { finding.trigger.clone() } else { Vec::new() });
    list("Also in its folder", finding.attachments.iter().map(|file| file.name.clone()).collect());
    sentences.iter().map(|sentence| one_line(sentence)).collect::<Vec<String>>().join(" ")
}
