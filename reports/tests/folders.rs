//! Campaigns' folders: recovering from a kill at each step of writing a finding, and merging.

use std::fs;
use std::path::{Path, PathBuf};

use bigstep_reports::{
    Attachment, Backend, Finding, Kind, LanguageNotes, Program, Shard, Store, Summary, merge,
};

fn finding(compiler: &str, number: u64, text: &str, trigger: &[&str]) -> Finding {
    let program = |text: String| Program { text, input: Vec::new() };
    Finding {
        language: "tiny".into(),
        backend: Backend::Target,
        kind: Kind::WrongOutput,
        signature: String::new(),
        rule: None,
        trigger: trigger.iter().map(|&name| name.into()).collect(),
        expected: Default::default(),
        actual: Default::default(),
        profile: "default".into(),
        readings: Default::default(),
        origin: String::new(),
        number: Some(number),
        tools: Default::default(),
        arguments: vec!["--target".into(), compiler.into()],
        configuration: None,
        reduction_calls: 0,
        minimal: true,
        attachments: Vec::new(),
        original: program(format!("{text} and more {number}")),
        reduced: program(text.into()),
    }
}

fn shard(
    root: &Path,
    seed: u64,
    index: u64,
    findings: Vec<Finding>,
    change: impl Fn(&mut Summary),
) -> PathBuf {
    let store = Store::create(&root.join(format!("{seed}-{index}"))).unwrap();
    let findings = findings.into_iter().map(|finding| store.add(finding).unwrap()).collect();
    let shard = Shard { index, of: 3 };
    let mut summary =
        Summary { campaign: "c".into(), seed, shard, programs: 10, findings, ..Summary::default() };
    change(&mut summary);
    store.finish(&summary).unwrap();
    store.root().to_owned()
}

fn texts(summary: &Summary) -> Vec<(&str, u64)> {
    summary.findings.iter().map(|found| (found.finding.reduced.text.as_str(), found.duplicates)).collect()
}

#[test]
fn a_finding_exists_exactly_if_a_checkpoint_lists_it() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::create(root.path()).unwrap();
    let listed = store.draft(finding("a", 1, "listed", &[])).unwrap();
    let draft = root.path().join(".drafts").join(&listed.id);
    store.checkpoint(&Summary { findings: vec![listed.clone()], ..Summary::default() }, &7).unwrap();
    // As if killed between the checkpoint and publishing, and again before another finding's checkpoint.
    fs::rename(&listed.folder, draft).unwrap();
    store.draft(finding("a", 2, "unlisted", &[])).unwrap();
    assert_eq!(Store::load(root.path()).unwrap(), []);

    let (summary, state) = store.resume::<u8>().unwrap().unwrap();
    assert_eq!((texts(&summary), state), (vec![("listed", 0)], 7));
    assert_eq!(Store::load(root.path()).unwrap(), [listed.finding]);
}

#[test]
fn shards_merge_to_the_earliest_finding_of_each_bug_and_compiler() {
    let root = tempfile::tempdir().unwrap();
    let reaching = |reached: &'static str, unreached: [&'static str; 2]| {
        move |summary: &mut Summary| {
            let (reached_rules, unreached_rules) = (vec![reached.into()], unreached.map(String::from).into());
            let notes = LanguageNotes { reached_rules, unreached_rules, ..LanguageNotes::default() };
            summary.languages.insert("tiny".into(), notes);
        }
    };
    let first =
        vec![finding("a", 9, "late", &["divide", "write"]), finding("a", 3, "other", &["less", "write"])];
    let second = vec![finding("a", 2, "early", &["divide"]), finding("b", 5, "early", &["divide"])];
    let folder = shard(root.path(), 1, 0, first, reaching("R1", ["R2", "R3"]));
    shard(root.path(), 1, 2, second, reaching("R2", ["R1", "R3"]));

    let merged = merge(&[root.path().to_owned(), folder]).unwrap();
    assert_eq!(texts(&merged), [("early", 1), ("other", 0), ("early", 0)]);
    assert_eq!((merged.programs, &merged.missing_shards[..]), (20, &[Shard { index: 1, of: 3 }][..]));
    assert_eq!(merged.languages["tiny"].unreached_rules, ["R3"]);
}

#[test]
fn an_unfinished_shard_is_missing_and_another_nights_does_not_stand_in() {
    let root = tempfile::tempdir().unwrap();
    for (seed, index) in [1, 2].into_iter().flat_map(|seed| (0..3).map(move |index| (seed, index))) {
        shard(root.path(), seed, index, Vec::new(), |summary| summary.interrupted = (seed, index) == (2, 1));
    }
    assert_eq!(merge(&[root.path().to_owned()]).unwrap().missing_shards, [Shard { index: 1, of: 3 }]);
}

#[test]
fn shards_that_blame_different_features_may_still_have_one_bug() {
    let merged = |first: Finding, second: Finding| {
        let root = tempfile::tempdir().unwrap();
        let folders =
            [(0, first), (1, second)].map(|(at, found)| shard(root.path(), 1, at, vec![found], |_| {}));
        merge(&folders).unwrap().findings.len()
    };
    let first = || finding("mine", 0, "a", &["assign", "less"]);
    assert_eq!(merged(first(), finding("mine", 1, "b", &["less"])), 1);
    assert_eq!(merged(first(), finding("mine", 1, "b", &["divide", "less"])), 2);

    let with_file = |finding: Finding, text: &str| Finding {
        attachments: vec![Attachment { name: "standalone.c".into(), text: text.into() }],
        ..finding
    };
    let other = || finding("mine", 1, "b", &["divide"]);
    assert_eq!(merged(with_file(first(), "x"), with_file(other(), "x")), 1);
    assert_eq!(merged(with_file(first(), "x"), with_file(other(), "y")), 2);
}
