//! What counts as new.

use std::fs;
use std::path::PathBuf;

use bigstep_reports::{Finding, Known, Report, Shard, Store, StoreError};

use crate::formats::junit;
use crate::{campaign, finding, grades};

fn failures(report: &Report) -> usize {
    junit(report).0.iter().filter(|element| *element == "failure").count()
}

#[test]
fn only_what_did_not_fail_before_is_new() {
    let root = tempfile::tempdir().unwrap();
    let [before, now] = ["before", "now"].map(|name| [root.path().join(name)]);
    campaign(&before[0], Shard::default(), vec![finding("old")]);
    campaign(&now[0], Shard::default(), vec![finding("old"), finding("fresh")]);
    grades("a", 4, |rule| rule < 2, "").store(&before[0]).unwrap();
    grades("a", 4, |rule| rule == 1 || rule == 2, "").store(&now[0]).unwrap();
    grades("b", 4, |rule| rule == 1, "").store(&now[0]).unwrap();

    assert_eq!(Report::load(&now, &[]).unwrap().headline(), "2 new findings, 3 new conformance failures");
    let report = Report::load(&now, &before).unwrap();
    let expected = [
        "tiny: wrong output on target, with fresh (rule r)",
        "tiny: a fails 1 case: case-2",
        "tiny: b fails 1 case: case-1",
    ];
    assert_eq!((report.news(), failures(&report)), (expected.map(String::from).to_vec(), 3));
    assert!(crate::rendered(&report, "report.md").contains("| tiny | a | 2 | 2 | 0 | 1 | 1 |"));
    let report = Report::load(&now, &now).unwrap();
    assert_eq!((&report.headline()[..], failures(&report)), ("Nothing new", 0));
}

#[test]
fn a_failure_that_resembles_a_fixed_bug_is_new() {
    let root = tempfile::tempdir().unwrap();
    let [before, now] = ["before", "now"].map(|name| [root.path().join(name)]);
    campaign(&before[0], Shard::default(), vec![finding("old")]);
    let alike = Finding { trigger: vec!["old".to_owned()], ..finding("fresh") };
    let mut summary = campaign(&now[0], Shard::default(), vec![alike]);
    assert_eq!(Report::load(&now, &before).unwrap().headline(), "Nothing new");
    summary.fixed.push(Known::from(&finding("old")));
    Store::create(&now[0]).unwrap().finish(&summary).unwrap();
    assert_eq!(Report::load(&now, &before).unwrap().headline(), "1 new finding");
}

#[test]
fn a_lost_shard_and_a_step_that_never_ended_are_news() {
    let root = tempfile::tempdir().unwrap();
    for index in [0, 2] {
        campaign(&root.path().join(index.to_string()), Shard { index, of: 3 }, Vec::new());
    }
    fs::write(root.path().join("a.step.json"), r#"{"format": 1, "name": "a", "status": 0}"#).unwrap();
    fs::write(root.path().join("b.step.json"), r#"{"format": 1, "name": "b", "status": null}"#).unwrap();
    fs::write(root.path().join("b.step.log"), "early\n".repeat(9_000) + "last words\n").unwrap();
    let report = Report::load(&[root.path().to_owned()], &[]).unwrap();
    assert_eq!(report.news(), ["Missing or unfinished: shard 1/3", "The step b did not finish"]);
    assert!(report.steps[1].log.ends_with("last words") && report.steps[1].log.len() < 1_000);
    assert_eq!(failures(&report), 2);
}

#[test]
fn compilers_of_one_name_are_told_apart_by_their_folders() {
    let root = tempfile::tempdir().unwrap();
    let folders: [PathBuf; 3] = ["ana", "bo", "ana"].map(|name| root.path().join(name));
    folders.iter().for_each(|folder| drop(grades("./cc {src}", 1, |_| false, "").store(folder).unwrap()));
    let report = Report::load(&folders, &[]).unwrap();
    let names: Vec<&str> = report.conformance.iter().map(|grades| &grades.compiler[..]).collect();
    assert_eq!(names, ["ana: ./cc {src}", "bo: ./cc {src}"]);
}

#[test]
fn an_empty_folder_and_a_later_format_are_refused() {
    let root = tempfile::tempdir().unwrap();
    let folders = [root.path().to_owned()];
    assert!(matches!(Report::load(&folders, &[]), Err(StoreError::Empty { .. })));
    fs::write(root.path().join("a.tiny.conformance.json"), r#"{"format": 2}"#).unwrap();
    assert!(matches!(Report::load(&folders, &[]), Err(StoreError::Newer { format: 2, .. })));
}
