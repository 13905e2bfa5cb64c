//! report, stored conformance results, the nightly run, completions and manual pages.

use std::fs;
use std::process::{Command, Output};

use serde_json::json;

use crate::{BIGSTEP, Folder};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

/// Three targets for a suite of two programs: one is right, one takes `2` for `3`, and one does not exist.
fn class() -> Folder {
    let target = |name: &str, run: &[&str]| {
        format!("[target.{name}]\nlang = 'tiny'\nprofile = 'gcc-tiny'\nprobed = true\nrun = {run:?}\n")
    };
    let targets = [
        target("right", &[BIGSTEP, "run", "{src}"]),
        target("wrong", &["sh", "-c", "\"$0\" run \"$1\" | tr 2 3", BIGSTEP, "{src}"]),
        target("absent", &["no-such-compiler", "{src}"]),
    ];
    let folder = Folder::new();
    folder.write("bigstep.toml", targets.concat());
    folder.write("suite/one.tiny", "write 1;\n").write("suite/one.expected", "1\n");
    folder.write("suite/two.tiny", "write 1 + 1;\n").write("suite/two.expected", "2\n");
    folder
}

#[test]
fn a_class_is_tested_past_a_compiler_that_does_not_work() {
    let folder = class();
    let result = folder.json("conform --all-targets --suite suite --out monday", 1);
    assert_eq!((&result["passed"], &result["failed"]), (&json!(3), &json!(1)));
    let news = ["tiny: absent on suite could not be tested", "tiny: wrong on suite fails 1 case: two"];
    assert_eq!(folder.json("report monday", 1)["news"], json!(news));
    let page = read(&folder, "bigstep-report/report.html");
    assert!(
        page.contains("no-such-compiler") && page.contains("tiny/short-circuit") && !page.contains("gamma/")
    );

    assert_eq!(folder.run("conform --targets wrong,absent --suite suite --out tuesday").status, 1);
    assert_eq!(folder.json("report tuesday --known monday", 0)["news"], json!([]));
    folder.refuses("conform --targets right,rihgt", "rihgt");
    folder.refuses("report suite", "holds no campaign");
    folder.refuses("report nowhere", "nowhere");
}

fn nightly(folder: &Folder, variables: &[(&str, &str)]) -> Output {
    Command::new(format!("{CHECKOUT}/scripts/nightly"))
        .envs([("BIGSTEP", BIGSTEP), ("SHARDS", "2"), ("SHARD", ""), ("SEED", "1"), ("FUZZ_TIME", "1h")])
        .envs([("STEPS", "campaign"), ("ARGS", "--lang lang24 --backends jit --size 10 --count 20")])
        .env("KNOWN", "known")
        .env("OUT", folder.path("night"))
        .envs(variables.iter().copied())
        .output()
        .unwrap()
}

#[test]
fn a_nightly_run_fails_only_for_what_is_new_or_missing() {
    let folder = Folder::new();
    assert!(nightly(&folder, &[("SHARD", "1")]).status.success());
    assert_eq!(folder.json("report night", 1)["news"], json!(["Missing or unfinished: shard 0/2"]));

    // What is in known/ still fails when it is replayed.
    let ran = nightly(&folder, &[("STEPS", "replay campaign")]);
    assert!(ran.status.success(), "{ran:?}");
    assert!(read(&folder, "night/report.md").starts_with("# bigstep: Nothing new\n"));
    assert_eq!(folder.json("report night", 0)["programs"], 20);
    assert!(folder.path("night/shard-0/campaign/junit.xml").exists());

    assert_eq!(nightly(&folder, &[("ARGS", "--no-such-flag")]).status.code(), Some(1));
    assert!(read(&folder, "night/report.html").contains("--no-such-flag"));
    assert_eq!(nightly(&folder, &[("SHARD", "2")]).status.code(), Some(2));
}

#[test]
fn completions_and_manual_pages_know_the_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}")).stdout.contains("all-targets"), "{shell}");
    }
    assert_eq!(folder.run("manual man").status, 0);
    assert!(read(&folder, "man/bigstep.1").contains(r"bigstep\-fuzz(1)"));
    assert!(read(&folder, "man/bigstep-fuzz.1").contains(r"\-\-shard"));
}
