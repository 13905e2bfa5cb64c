//! Expected and actual output side by side, around the lines that differ.

use std::time::Duration;

use serde::Serialize;
use similar::{DiffTag, TextDiff};

use crate::text::cut;

const CONTEXT: usize = 2;
const MOST_ROWS: usize = 24;

#[derive(Debug, Default, PartialEq, Eq, Serialize)]
pub(super) struct Row {
    /// Lines are left out here.
    gap: bool,
    differs: bool,
    expected: Option<Line>,
    actual: Option<Line>,
}

#[derive(Debug, PartialEq, Eq, Serialize)]
struct Line {
    number: usize,
    text: String,
    /// The two sides differ in whether this line has a line feed, and this one has none.
    unended: bool,
}

/// No rows if the outputs are equal.
pub(super) fn side_by_side(expected: &str, actual: &str) -> Vec<Row> {
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected, actual);
    let gap = || Row { gap: true, ..Row::default() };
    let mut rows: Vec<Row> = Vec::new();
    for group in diff.grouped_ops(CONTEXT) {
        rows.extend((!rows.is_empty()).then(gap));
        for (tag, mut old, mut new) in group.iter().map(|operation| operation.as_tag_tuple()) {
            for _ in 0..old.len().max(new.len()) {
                if rows.len() >= MOST_ROWS {
                    rows.push(gap());
                    return rows;
                }
                let left = old.next().map(|at| (at, diff.old_slices()[at]));
                let right = new.next().map(|at| (at, diff.new_slices()[at]));
                let (expected, actual) = (line(left, right), line(right, left));
                rows.push(Row { gap: false, differs: tag != DiffTag::Equal, expected, actual });
            }
        }
    }
    rows
}

fn line(own: Option<(usize, &str)>, other: Option<(usize, &str)>) -> Option<Line> {
    /// How much of a long common start is shown before the first difference.
    const LEAD: usize = 100;
    let ((at, text), other) = (own?, other.map_or("", |(_, text)| text));
    let common = text.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let skipped = if text == other { 0 } else { common.saturating_sub(LEAD) };
    let shown: String = text.trim_end_matches('\n').chars().skip(skipped).collect();
    Some(Line {
        number: at + 1,
        text: if skipped > 0 { format!("...{}", cut(&shown)) } else { cut(&shown) },
        unended: !text.ends_with('\n') && other.ends_with('\n'),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_shown_however_late_it_comes() {
        let start = "same\n".repeat(500) + &"x".repeat(5000);
        let rows = side_by_side(&format!("{start}1\n"), &format!("{start}2"));
        let [_, _, Row { differs: true, expected: Some(expected), actual: Some(actual), .. }] = &rows[..]
        else {
            panic!("{rows:?}")
        };
        assert!(expected.text.ends_with("x1") && actual.text.ends_with("x2"));
        assert_eq!((actual.number, expected.unended, actual.unended), (501, false, true));
        assert_eq!(side_by_side("a\n", "a\n"), []);
    }
}
