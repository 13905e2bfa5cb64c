//! Tests a compiler that is written in Rust, without starting a process, and finds the bug planted in it.
//!
//! Run it with `cargo run --example in_process`.

mod toy;

use bigstep::{Campaign, Error, Outcome, Program, Report};
use toy::Version;

/// What the compiler has so far. Programs use nothing else.
const FEATURES: &str = "variable inner-declaration hiding large-literal parentheses priority chain negate add \
    subtract multiply divide remainder equal not-equal less less-equal greater greater-equal if else while";

fn test(version: Version) -> Result<Report, Error> {
    let campaign = Campaign::new("tiny")
        .only(FEATURES.split(' '))
        .reading("tiny/bare-end", "reject")
        .reading("tiny/single-equals", "reject")
        .seed(1)
        .count(300);
    campaign.run(|program: &Program| match toy::compile(program.source(), version) {
        Err(message) => Outcome::rejected(message),
        Ok(code) => toy::execute(&code).map_or(Outcome::timed_out(), Outcome::printed),
    })
}

fn main() -> Result<(), Error> {
    println!("With its optimisation:\n\n{}", test(Version::Optimising)?);
    print!("Without it:\n\n{}", test(Version::Plain)?);
    Ok(())
}

#[test]
fn the_planted_bug_is_found_and_reduced() {
    let report = test(Version::Optimising).unwrap();
    let [finding] = report.findings() else { panic!("{report}") };
    let source = finding.program().source();
    assert_eq!(finding.kind(), "wrong-output");
    assert!(source.contains(" / ") && source.lines().count() <= 5, "{report}");
    let mended = toy::execute(&toy::compile(source, Version::Plain).unwrap()).unwrap();
    assert_eq!(finding.expected_output(), mended);
    assert_ne!(finding.actual_output(), mended);
}

#[test]
fn without_the_bug_nothing_is_found() {
    let report = test(Version::Plain).unwrap();
    assert!(report.findings().is_empty() && report.programs() == 300, "{report}");
}
