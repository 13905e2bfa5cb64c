//! A report as JUnit XML, in which only what is new fails.

use quick_junit::{SerializeError, TestCase, TestSuite};

use crate::conformance::{test, test_case};
use crate::text::{one_line, shorten};
use crate::{Finding, Grades, Report, Reported, Status, Summary, output_diff};

const MOST_LINES: usize = 200;

pub(crate) fn report(report: &Report) -> Result<String, SerializeError> {
    let mut xml = quick_junit::Report::new("bigstep");
    let mut add = |name: &str, tests: Vec<TestCase>| {
        if !tests.is_empty() {
            let mut suite = TestSuite::new(one_line(name));
            suite.add_test_cases(tests);
            xml.add_test_suite(suite);
        }
    };
    add("campaign", report.campaign.as_ref().map_or(Vec::new(), campaign));
    for grades in &report.conformance {
        add(&format!("{} on {}", grades.language, grades.compiler), conformance(grades));
    }
    let steps = report.steps.iter().map(|step| match step.passed() {
        true => test("steps", &step.name, Status::Passed, ""),
        false => test("steps", &step.name, Status::Failed, &format!("{}\n{}", step.result(), step.log)),
    });
    add("steps", steps.collect());
    xml.to_string()
}

fn campaign(summary: &Summary) -> Vec<TestCase> {
    let is_clean =
        |language: &&String| summary.findings.iter().all(|found| found.finding.language != **language);
    let clean =
        summary.languages.keys().filter(is_clean).map(|name| test("campaign", name, Status::Passed, ""));
    let new =
        summary.findings.iter().map(|found| test("findings", &found.id, Status::Failed, &describe(found)));
    let known = summary
        .known
        .iter()
        .map(|known| test("findings", &known.id, Status::Skipped, &format!("known: {}", known.title)));
    let fixed = summary.fixed.iter().map(|fixed| test("findings", &fixed.id, Status::Passed, ""));
    let missing = summary
        .missing_shards
        .iter()
        .map(|shard| test("shards", &format!("shard {shard}"), Status::Failed, "missing or unfinished"));
    clean.chain(new).chain(known).chain(fixed).chain(missing).collect()
}

fn describe(found: &Reported) -> String {
    let Finding { reduced, expected, actual, .. } = &found.finding;
    format!(
        "{}\n\n{}\n{}{}\n{}",
        found.finding.title(),
        shorten(&reduced.text, MOST_LINES),
        shorten(&format!("expected: {}\nactual:   {}", expected.end, actual.end), MOST_LINES),
        output_diff(expected, actual),
        found.reproduce,
    )
}

fn conformance(grades: &Grades) -> Vec<TestCase> {
    let cases = grades.cases.iter().map(|case| match case.status {
        Status::Failed if grades.failed_before(case) => test_case(case, Status::Skipped),
        status => test_case(case, status),
    });
    let status = if grades.is_newly_unusable() { Status::Failed } else { Status::Skipped };
    cases
        .chain(grades.unusable.iter().map(|why| test(&grades.language, "runs at all", status, why)))
        .collect()
}
