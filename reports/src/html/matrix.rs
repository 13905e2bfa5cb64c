//! Conformance as the page shows it: for each language, rules by compilers, and each compiler's failures.

use std::collections::BTreeMap;

use serde::Serialize;

use super::highlight::{Listing, highlight};
use crate::conformance::RuleOrder;
use crate::text::{counted, one_line, shorten};
use crate::{CaseResult, Grades, RuleNote, Status, Tally};

/// About this many failures in all come with their program, so that a whole class's page stays light.
const MOST_PROGRAMS: usize = 1_200;
const MOST_LINES: usize = 40;

#[derive(Serialize)]
pub(super) struct Matrix<'a> {
    language: &'a str,
    /// Too many columns for names to be written across.
    crowded: bool,
    compilers: Vec<Column<'a>>,
    rows: Vec<Row<'a>>,
    /// How many rows have no failure.
    sound: usize,
}

#[derive(Serialize)]
struct Column<'a> {
    anchor: String,
    name: String,
    /// The share of the cases run that passed, rounded down.
    percent: String,
    result: String,
    is_new: bool,
    unusable: Option<String>,
    failures: Vec<Failure<'a>>,
    fixed: Vec<&'a str>,
}

#[derive(Serialize)]
struct Failure<'a> {
    anchor: String,
    name: &'a str,
    rules: String,
    is_new: bool,
    reason: String,
    program: Option<Listing>,
}

#[derive(Serialize)]
struct Row<'a> {
    /// `None` for the cases that name no rule.
    rule: Option<&'a RuleNote>,
    /// How many compilers fail it.
    failing: usize,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    class: &'static str,
    text: String,
    /// For a cell with failures: where the first is, and the cell in words.
    anchor: String,
    label: String,
}

/// Where the page has the failures of the compiler at this place in the report.
pub(super) fn anchor(index: usize) -> String {
    format!("compiler-{index}")
}

fn case_anchor(index: usize, case: usize) -> String {
    format!("case-{index}-{case}")
}

pub(super) fn matrices(all: &[Grades]) -> Vec<Matrix<'_>> {
    let programs =
        MOST_PROGRAMS / all.iter().filter(|grades| grades.failures().next().is_some()).count().max(1);
    let mut by_language: BTreeMap<&str, Vec<(usize, &Grades)>> = BTreeMap::new();
    for (index, grades) in all.iter().enumerate() {
        by_language.entry(&grades.language).or_default().push((index, grades));
    }
    let matrix = |(language, columns): (_, Vec<(usize, _)>)| {
        let rows = rows(&columns);
        Matrix {
            language,
            crowded: columns.len() > 5,
            compilers: columns.iter().map(|&(index, grades)| column(index, grades, programs)).collect(),
            sound: rows.iter().filter(|row| row.failing == 0).count(),
            rows,
        }
    };
    by_language.into_iter().map(matrix).collect()
}

fn rows<'a>(columns: &[(usize, &'a Grades)]) -> Vec<Row<'a>> {
    // For each rule and each column, the places of the cases.
    let mut by_rule: BTreeMap<Option<RuleOrder<'a>>, Vec<Vec<usize>>> = BTreeMap::new();
    for (column, (_, grades)) in columns.iter().enumerate() {
        for (at, case) in grades.cases.iter().enumerate() {
            let rules = case.rules.iter().map(|rule| Some(RuleOrder::of(rule)));
            for rule in rules.chain(case.rules.is_empty().then_some(None)) {
                by_rule.entry(rule).or_insert_with(|| vec![Vec::new(); columns.len()])[column].push(at);
            }
        }
    }
    let row = |(rule, cases): (Option<RuleOrder<'a>>, Vec<Vec<usize>>)| {
        let cells: Vec<Cell> =
            columns.iter().zip(&cases).map(|(&(index, grades), cases)| cell(index, grades, cases)).collect();
        let failing = cells.iter().filter(|cell| !cell.anchor.is_empty()).count();
        Row { rule: rule.map(|order| order.rule), failing, cells }
    };
    by_rule.into_iter().map(row).collect()
}

fn cell(index: usize, grades: &Grades, cases: &[usize]) -> Cell {
    let Tally { passed, failed, .. } = Tally::of(cases.iter().map(|&at| &grades.cases[at]));
    let failures = || cases.iter().copied().filter(|&at| grades.cases[at].status == Status::Failed);
    let new = failures().find(|&at| !grades.failed_before(&grades.cases[at]));
    let Some(first) = new.or(failures().next()) else {
        let (class, text) = if passed > 0 { ("pass", "✓") } else { ("skip", "–") };
        return Cell { class, text: text.to_owned(), anchor: String::new(), label: String::new() };
    };
    Cell {
        class: if new.is_some() { "fail" } else { "still" },
        text: failed.to_string(),
        anchor: case_anchor(index, first),
        label: format!(
            "{} fails {failed} of {}",
            one_line(&grades.compiler),
            counted(passed + failed, "case")
        ),
    }
}

fn column(index: usize, grades: &Grades, programs: usize) -> Column<'_> {
    let mut failed: Vec<(usize, &CaseResult)> =
        grades.cases.iter().enumerate().filter(|(_, case)| case.status == Status::Failed).collect();
    failed.sort_by_key(|&(_, case)| (grades.failed_before(case), case.rules.first().map(RuleOrder::of)));
    let failures = failed.into_iter().enumerate().map(|(place, (at, case))| {
        let in_full = place < programs;
        let program = grades.programs.get(&case.name).filter(|_| in_full);
        Failure {
            anchor: case_anchor(index, at),
            name: &case.name,
            rules: case.rules.iter().map(|rule| &rule.id[..]).collect::<Vec<&str>>().join(", "),
            is_new: !grades.failed_before(case),
            reason: shorten(&case.reason, if in_full { MOST_LINES } else { 3 }),
            program: program.map(|text| highlight(&shorten(text, MOST_LINES))),
        }
    });
    let Tally { passed, failed, skipped } = grades.tally();
    Column {
        anchor: anchor(index),
        name: one_line(&grades.compiler),
        percent: (100 * passed)
            .checked_div(passed + failed)
            .map_or("–".to_owned(), |share| share.to_string()),
        result: match grades.unusable {
            Some(_) => "could not be tested".to_owned(),
            None => format!("{passed} passed, {failed} failed, {skipped} skipped"),
        },
        is_new: grades.is_newly_unusable() || grades.new_failures().next().is_some(),
        unusable: grades.unusable.as_deref().map(|why| shorten(why, MOST_LINES)),
        failures: failures.collect(),
        fixed: grades.fixed().map(|case| &case.name[..]).collect(),
    }
}
