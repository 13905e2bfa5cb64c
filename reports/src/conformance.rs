//! The results of a conformance run, as a table by rule and as JUnit XML.

use std::collections::BTreeMap;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde::{Deserialize, Serialize};

use crate::RuleNote;
use crate::text::{one_line, visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CaseResult {
    pub language: String,
    pub name: String,
    pub rules: Vec<RuleNote>,
    pub status: Status,
    /// Why it failed or was skipped.
    pub reason: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Tally {
    pub(crate) fn of<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> Tally {
        let mut tally = Tally::default();
        cases.into_iter().for_each(|case| tally.add(case.status));
        tally
    }

    fn add(&mut self, status: Status) {
        match status {
            Status::Passed => self.passed += 1,
            Status::Failed => self.failed += 1,
            Status::Skipped => self.skipped += 1,
        }
    }
}

/// Sorts rules by id, but EX2 before EX10.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RuleOrder<'a> {
    family: &'a str,
    digits: usize,
    pub(crate) rule: &'a RuleNote,
}

impl RuleOrder<'_> {
    pub(crate) fn of(rule: &RuleNote) -> RuleOrder<'_> {
        let family = rule.id.trim_end_matches(|c: char| c.is_ascii_digit());
        RuleOrder { family, digits: rule.id.len() - family.len(), rule }
    }
}

#[derive(Clone, Debug, Serialize)]
struct RuleRow {
    language: String,
    #[serde(flatten)]
    rule: RuleNote,
    #[serde(flatten)]
    tally: Tally,
}

#[derive(Clone, Debug, Serialize)]
pub struct Conformance {
    #[serde(flatten)]
    pub total: Tally,
    rules: Vec<RuleRow>,
    pub cases: Vec<CaseResult>,
}

impl Conformance {
    pub fn new(cases: Vec<CaseResult>) -> Conformance {
        let mut by_rule: BTreeMap<(&str, RuleOrder<'_>), Tally> = BTreeMap::new();
        for case in &cases {
            for rule in &case.rules {
                by_rule.entry((&case.language, RuleOrder::of(rule))).or_default().add(case.status);
            }
        }
        let row = |((language, order), tally): ((&str, RuleOrder<'_>), Tally)| RuleRow {
            language: language.to_owned(),
            rule: order.rule.clone(),
            tally,
        };
        Conformance { total: Tally::of(&cases), rules: by_rule.into_iter().map(row).collect(), cases }
    }

    /// One row for each rule that has a case.
    pub fn table(&self) -> String {
        let Some(width) = self.rules.iter().map(|row| row.rule.id.len().max(4)).max() else {
            return String::new();
        };
        let mut table = format!("language  {:width$}  passed  failed  skipped  section\n", "rule");
        for RuleRow { language, rule, tally: Tally { passed, failed, skipped } } in &self.rules {
            table += &format!(
                "{language:8}  {:width$}  {passed:6}  {failed:6}  {skipped:7}  {}\n",
                rule.id, rule.section
            );
        }
        table
    }

    /// One suite for each language, with each case classed by its first rule.
    pub fn junit(&self) -> Result<String, quick_junit::SerializeError> {
        let mut report = Report::new("bigstep conform");
        for cases in self.cases.chunk_by(|a, b| a.language == b.language) {
            let mut suite = TestSuite::new(&cases[0].language);
            suite.add_test_cases(cases.iter().map(|case| test_case(case, case.status)));
            report.add_test_suite(suite);
        }
        report.to_string()
    }
}

pub(crate) fn test_case(case: &CaseResult, status: Status) -> TestCase {
    let class = format!("{}.{}", case.language, case.rules.first().map_or("suite", |rule| &rule.id));
    test(&class, &case.name, status, &case.reason)
}

/// A JUnit test. The first line of `reason` is its message.
pub(crate) fn test(class: &str, name: &str, status: Status, reason: &str) -> TestCase {
    let mut status = match status {
        Status::Passed => TestCaseStatus::success(),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Skipped => TestCaseStatus::skipped(),
    };
    status.set_message(one_line(reason.lines().next().unwrap_or(""))).set_description(visible(reason));
    let mut test = TestCase::new(one_line(name), status);
    test.set_classname(one_line(class));
    test
}
