//! The results of a conformance run, as a table by rule and as JUnit XML.

use std::collections::BTreeMap;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;

use crate::RuleNote;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Debug, Serialize)]
pub struct CaseResult {
    pub language: String,
    pub name: String,
    #[serde(skip)]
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
    fn add(&mut self, status: Status) {
        match status {
            Status::Passed => self.passed += 1,
            Status::Failed => self.failed += 1,
            Status::Skipped => self.skipped += 1,
        }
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
        let mut total = Tally::default();
        let mut by_rule: BTreeMap<(&str, &str, usize, &RuleNote), Tally> = BTreeMap::new();
        for case in &cases {
            total.add(case.status);
            for rule in &case.rules {
                // Sorting by the number's length puts EX2 before EX10.
                let family = rule.id.trim_end_matches(|c: char| c.is_ascii_digit());
                by_rule.entry((&case.language, family, rule.id.len(), rule)).or_default().add(case.status);
            }
        }
        let row = |((language, _, _, rule), tally): ((&str, &str, usize, &RuleNote), Tally)| RuleRow {
            language: language.to_owned(),
            rule: rule.clone(),
            tally,
        };
        Conformance { total, rules: by_rule.into_iter().map(row).collect(), cases }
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
            suite.add_test_cases(cases.iter().map(test_case));
            report.add_test_suite(suite);
        }
        report.to_string()
    }
}

fn test_case(case: &CaseResult) -> TestCase {
    let mut status = match case.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Skipped => TestCaseStatus::skipped(),
    };
    status.set_message(case.reason.lines().next().unwrap_or("")).set_description(&case.reason);
    let mut test = TestCase::new(&case.name, status);
    test.set_classname(format!("{}.{}", case.language, case.rules.first().map_or("suite", |rule| &rule.id)));
    test
}
