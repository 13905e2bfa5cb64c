//! What in a report needs someone's attention.

use crate::text::{counted, one_line};
use crate::{Report, Reported, Shard};

/// How many of each one line names.
const MOST_SHARDS: usize = 20;
const MOST_CASES: usize = 3;

/// One new thing, in a line of plain text.
pub(crate) struct Item {
    pub(crate) text: String,
    pub(crate) about: About,
}

/// The places are in the report's lists.
#[derive(Clone, Copy)]
pub(crate) enum About {
    Shards,
    Step(usize),
    Finding(usize),
    Compiler(usize),
}

impl Report {
    /// A line for each thing that is new or missing. There are none if all is well.
    pub fn news(&self) -> Vec<String> {
        self.items().into_iter().map(|item| item.text).collect()
    }

    pub(crate) fn items(&self) -> Vec<Item> {
        let mut items: Vec<Item> = Vec::new();
        let mut add = |about: About, text: String| items.push(Item { text: one_line(&text), about });
        if !self.missing_shards().is_empty() {
            let shards = listed(self.missing_shards().iter().map(Shard::to_string).collect(), MOST_SHARDS);
            add(About::Shards, format!("Missing or unfinished: shard {shards}"));
        }
        for (index, step) in self.steps.iter().enumerate().filter(|(_, step)| !step.passed()) {
            add(About::Step(index), format!("The step {} {}", step.name, step.result()));
        }
        for (index, found) in self.findings().iter().enumerate() {
            add(About::Finding(index), self.title(found));
        }
        for (index, grades) in self.conformance.iter().enumerate() {
            let failed: Vec<String> = grades.new_failures().map(|case| case.name.clone()).collect();
            let who = format!("{}: {}", grades.language, grades.compiler);
            if grades.is_newly_unusable() {
                add(About::Compiler(index), format!("{who} could not be tested"));
            } else if !failed.is_empty() {
                let cases = counted(failed.len(), "case");
                add(About::Compiler(index), format!("{who} fails {cases}: {}", listed(failed, MOST_CASES)));
            }
        }
        items
    }

    /// A finding's title, which names the target if the report has several.
    pub(crate) fn title(&self, found: &Reported) -> String {
        let finding = &found.finding;
        let is_another = |other: &Reported| {
            other.finding.backend == finding.backend && other.finding.compiler() != finding.compiler()
        };
        match self.findings().iter().any(is_another) {
            true => format!("{}, {}: {}", finding.language, finding.compiler(), finding.title()),
            false => format!("{}: {}", finding.language, finding.title()),
        }
    }

    /// The news in a few words.
    pub fn headline(&self) -> String {
        let failures = self.conformance.iter().map(|grades| grades.new_failures().count()).sum();
        let counts = [
            (self.findings().len(), "new finding"),
            (failures, "new conformance failure"),
            (
                self.conformance.iter().filter(|grades| grades.is_newly_unusable()).count(),
                "unusable compiler",
            ),
            (self.steps.iter().filter(|step| !step.passed()).count(), "failed step"),
            (self.missing_shards().len(), "missing shard"),
        ];
        let parts: Vec<String> = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        match &self.campaign {
            _ if !parts.is_empty() => parts.join(", "),
            Some(campaign) if campaign.interrupted => {
                "Nothing new, but the campaign is unfinished".to_owned()
            }
            _ => "Nothing new".to_owned(),
        }
    }

    pub(crate) fn missing_shards(&self) -> &[Shard] {
        self.campaign.as_ref().map_or(&[], |campaign| &campaign.missing_shards)
    }
}

fn listed(names: Vec<String>, most: usize) -> String {
    match names.len().saturating_sub(most) {
        0 => names.join(", "),
        rest => format!("{} and {rest} more", names[..most].join(", ")),
    }
}
