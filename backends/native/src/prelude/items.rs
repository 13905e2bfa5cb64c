//! Picks from the prelude the definitions that some code uses. It relies on the prelude's layout: each
//! definition starts and ends in the first column, and comes after those that it uses.

use std::collections::HashSet;

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, code)| code))
}

/// Each definition or conditional section, with the comment before it.
fn split(prelude: &str) -> Vec<&str> {
    let (mut items, mut start, mut end, mut conditional) = (Vec::new(), 0, 0, false);
    for line in prelude.split_inclusive('\n') {
        end += line.len();
        conditional = line.starts_with("#if") || conditional && !line.starts_with("#endif");
        let closes = line.starts_with('#') || !line.starts_with(' ') && line.trim_end().ends_with([';', '}']);
        if closes && !conditional {
            items.push(&prelude[std::mem::replace(&mut start, end)..end]);
        }
    }
    items
}

fn name(item: &str) -> Option<&str> {
    let code = without_comments(item).map(str::trim_start).find(|code| !code.is_empty())?;
    if code.starts_with('#') {
        words(code.split_once("#define")?.1).next()
    } else if code.starts_with("typedef") {
        words(code).next_back()
    } else {
        words(code.split(['(', '=']).next()?).next_back()
    }
}

/// The text of those definitions, and every word in it or in `code`.
pub(super) fn used_by<'a>(code: &'a str, prelude: &'a str) -> (String, HashSet<&'a str>) {
    let mut used: HashSet<&str> = words(code).collect();
    let mut kept: Vec<&str> = Vec::new();
    for item in split(prelude).into_iter().rev() {
        if name(item).is_some_and(|name| used.contains(name)) {
            used.extend(without_comments(item).flat_map(words));
            kept.push(item.trim_start());
        }
    }
    (kept.into_iter().rev().collect(), used)
}
