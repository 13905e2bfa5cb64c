//! The manual's table of sections names only cases that exist, and has every section that is cited.

use bigstep_llang::INFO;

const PAGE: &str = include_str!("../../../docs/languages/llang/sections.md");

/// Each section's number, and its last column.
fn rows() -> Vec<(&'static str, &'static str)> {
    let row = |line: &'static str| match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        [_, section, _, cases, _] if section.starts_with(|c: char| c.is_ascii_digit()) => {
            Some((section, cases))
        }
        _ => None,
    };
    PAGE.lines().filter_map(row).collect()
}

#[test]
fn each_row_has_cases_that_exist_or_a_reason() {
    let cases = bigstep_corpus::cases(INFO).unwrap();
    let exists = |name: &str| {
        cases.iter().any(|case| {
            name.strip_suffix('*').map_or(case.name == name, |start| case.name.starts_with(start))
        })
    };
    for (section, text) in rows() {
        assert!(text.starts_with('`') || text.ends_with('.'), "section {section} has neither");
        let missing: Vec<&str> = text.split('`').skip(1).step_by(2).filter(|name| !exists(name)).collect();
        assert!(missing.is_empty(), "section {section} names {missing:?}");
    }
}

#[test]
fn each_cited_section_has_a_row() {
    let rows = rows();
    let rules = INFO.rules.iter().map(|rule| (rule.id, rule.section));
    for (id, cited) in rules.chain(INFO.readings.iter().map(|reading| (reading.id, reading.section))) {
        for section in cited.split(", ").flat_map(|part| part.split(" to ")) {
            assert!(rows.iter().any(|(known, _)| *known == section), "`{id}` cites section {section}");
        }
    }
}
