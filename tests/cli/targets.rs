//! Testing other people's compilers, played here by a script with planted bugs.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::{BIGSTEP, Folder, findings, reduced, reproduction, support};

/// Each bug, with its verdict and something that its minimised program must hold. An empty verdict stands
/// for wrong code, which shows as chance has it.
const BUGS: [(&str, &str, &str); 8] = [
    ("strict-at-most", "", " <= "),
    ("remainder-divides", "", " % "),
    ("reference-copies", "", "(^"),
    ("no-sizeof", "rejects-valid", "sizeof"),
    ("crash-on-not", "compiler-crash", "not "),
    ("crash-on-string", "program-crash", "\""),
    ("hang-on-or", "program-hang", " or "),
    ("any-loop-condition", "accepts-invalid", "while"),
];

/// Describes the script as the target `planted`.
pub(crate) fn describe(folder: &Folder, bugs: &str, readings: &str) {
    let script = support("planted.sh");
    let description = format!(
        "[target.planted]\nlang = 'lang24'\ncompile = [{script:?}, 'compile', '{{src}}']\nrun = [{script:?}, 'run', '{{src}}']\n\
         run_timeout = 1\ncompare_status = true\nenv = {{ BIGSTEP = {BIGSTEP:?}, BUGS = {bugs:?}, READINGS = {readings:?} }}\n"
    );
    folder.write("bigstep.toml", &description);
}

fn shows(finding: &Value, (_, kind, text): (&str, &str, &str)) -> bool {
    (kind.is_empty() || finding["kind"] == kind) && reduced(finding).contains(text)
}

#[test]
fn eight_planted_bugs_make_a_short_list_that_is_then_known_and_fixed() {
    let folder = Folder::new();
    describe(&folder, &BUGS.map(|(bug, ..)| bug).join(" "), "");
    let summary = folder.json("fuzz --target planted --count 150 --seed 1 --out first", 1);
    let found = findings(&summary);
    let listing: Vec<String> =
        found.iter().map(|finding| format!("{}:\n{}", finding["id"], reduced(finding))).collect();
    for bug in BUGS {
        assert!(
            found.iter().any(|finding| shows(finding, bug)),
            "{} is not in\n{}",
            bug.0,
            listing.join("\n")
        );
    }
    assert!(
        found.len() <= 12 && found.iter().all(|finding| reduced(finding).lines().count() <= 15),
        "{}",
        listing.join("\n")
    );
    let mut calls: Vec<u64> =
        found.iter().map(|finding| finding["reduction_calls"].as_u64().unwrap()).collect();
    calls.sort();
    assert!(calls[calls.len() / 2] <= 100, "{calls:?}");

    // With one bug mended, the rest are known. Each finding still reproduces from its own folder.
    describe(&folder, &BUGS.map(|(bug, ..)| bug)[1..].join(" "), "");
    found.iter().for_each(|finding| assert_eq!(folder.run(reproduction(finding)).status, 1, "{finding}"));
    let again = folder.json("fuzz --target planted --count 20 --seed 2 --known first --out second", 0);
    let mended: Vec<&Value> =
        found.iter().filter(|finding| shows(finding, BUGS[0])).map(|finding| &finding["id"]).collect();
    let fixed = again["fixed"].as_array().unwrap();
    assert!(!fixed.is_empty() && fixed.iter().all(|fixed| mended.contains(&&fixed["id"])), "{fixed:?}");
    assert_eq!(fixed.len() + again["known"].as_array().unwrap().len(), found.len());
}

#[test]
fn a_large_program_reduces_in_few_calls() {
    let folder = Folder::new();
    describe(&folder, "remainder-divides", "");
    let files = folder.json("gen --lang lang24 --seed 1 --count 12 --out out", 0)["files"].clone();
    let reduce = |file: &Value| {
        serde_json::from_str::<Value>(&folder.run(&format!("reduce {file} --target planted --json")).stdout)
            .unwrap()
    };
    let results: Vec<Value> = files
        .as_array()
        .unwrap()
        .iter()
        .map(reduce)
        .filter(|result| result["ambiguous"] == json!([]))
        .take(5)
        .collect();
    let mut calls: Vec<u64> = results.iter().map(|result| result["calls"].as_u64().unwrap()).collect();
    calls.sort();
    assert!(calls.len() >= 3 && calls[calls.len() / 2] <= 100, "{calls:?}");
    results
        .iter()
        .for_each(|result| assert!(result["program"].as_str().unwrap().lines().count() <= 15, "{result}"));
}

#[test]
fn other_readings_are_inferred_and_raise_no_alarm() {
    let folder = Folder::new();
    for readings in ["--reading division=floor", "--profile spec"] {
        describe(&folder, "", readings);
        let summary = folder.json("fuzz --target planted --count 60 --seed 1", 0);
        assert_eq!(summary["defined"], 60);
        assert!(summary["ill_formed"].as_u64().unwrap() > 20);
    }
    describe(&folder, "", "--reading division=floor");
    let probed = folder.json("probe --target planted", 0);
    assert_eq!((&probed["readings"]["lang24/division"], &probed["broken"]), (&json!("floor"), &json!([])));

    // What the probe prints is a description once the commands are added, and needs no probing.
    let commands = fs::read_to_string(folder.path("bigstep.toml")).unwrap();
    let commands: Vec<&str> = commands
        .lines()
        .filter(|line| ["compile ", "run ", "env "].iter().any(|key| line.starts_with(key)))
        .collect();
    folder.write(
        "bigstep.toml",
        probed["toml"].as_str().unwrap().replacen('\n', &format!("\n{}\n", commands.join("\n")), 1),
    );
    let ran = folder.run("fuzz --target planted --count 20 --seed 2");
    assert!(ran.status == 0 && !ran.stderr.contains("Probing"), "{}{}", ran.stdout, ran.stderr);
}

#[test]
fn a_difference_on_an_open_reading_is_an_ambiguity_and_on_a_pinned_one_a_bug() {
    let folder = Folder::new();
    folder.write("p.lang24", "putint(n: int): void\nmain(): int = { putint((0 - 7) / 2); return 0; }");
    let diff = format!("diff p.lang24 --exec '{BIGSTEP} run --reading division=floor {{src}}'");
    assert_eq!(folder.run(&diff).status, 0);
    assert_eq!(
        folder.json(&format!("{diff} --reading division=truncate"), 1)["programs"][0]["backends"][0]["kind"],
        "wrong-output"
    );
}

#[test]
fn a_guessed_option_is_not_held_against_a_compiler_that_mixes_options() {
    // It wraps in the witness, but crashes on another overflow. The specification allows both.
    let folder = Folder::new();
    folder.write("mixed.sh", format!("grep -q 4096 \"$1\" && kill -SEGV $$\nexec {BIGSTEP} run \"$1\"\n"));
    folder.write("p.lang24", "main(): int = return 9223372036854775807 + 4096;");
    let diff = "diff p.lang24 --exec 'sh mixed.sh {src}'";
    assert_eq!(folder.json(diff, 0)["programs"][0]["backends"][0]["verdict"], "ambiguous");
    assert_eq!(folder.run(&format!("{diff} --reading overflow=wrap")).status, 1);
}

#[test]
fn a_correct_compiler_behind_one_command_raises_no_alarm_in_any_language() {
    let folder = Folder::new();
    for language in bigstep_registry::LANGUAGES {
        let name = language.info().name;
        folder.json(&format!("fuzz --lang {name} --count 20 --seed 1 --exec '{BIGSTEP} run {{src}}'"), 0);
    }
}

#[test]
fn a_flaky_compiler_is_called_flaky() {
    let folder = Folder::new();
    describe(&folder, "flaky", "");
    // The script must get the program that only prints right, or there is no campaign.
    let ran = (0..50)
        .map(|_| folder.run("fuzz --target planted --count 10 --seed 1 --json"))
        .find(|ran| ran.status != 2)
        .unwrap();
    let summary: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert!(findings(&summary).iter().any(|finding| finding["kind"] == "flaky"), "{summary}");
}

#[test]
fn conform_names_the_broken_rule() {
    let folder = Folder::new();
    describe(&folder, "any-loop-condition", "");
    let result = folder.json("conform --target planted", 1);
    let failed: Vec<&Value> = result["rules"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["failed"] != 0)
        .map(|row| &row["id"])
        .collect();
    assert_eq!(failed, ["s5"]);
}

#[test]
fn a_compiler_that_cannot_work_gets_one_clear_error() {
    let folder = Folder::new();
    folder.refuses("fuzz --lang lang24 --exec 'no-such-compiler {src}'", "no-such-compiler");
    folder.refuses("fuzz --lang lang24 --exec 'true {src}'", "cannot run this LANG'24 program");
    folder.refuses("fuzz --exec 'true {src}'", "--lang");
    folder.refuses("fuzz --target mine", "bigstep init");
    assert_eq!(folder.run("init").status, 0);
    folder.refuses("init", "exists already");
    assert!(!folder.path("bigstep-out").exists());
}

#[test]
fn nothing_outlives_an_interrupt() {
    let folder = Folder::new();
    let (pid_file, scratch) = (folder.path("pid"), folder.path("scratch"));
    folder.write("slow.sh", "sleep 600 &\necho $! >\"$1.new\"\nmv \"$1.new\" \"$1\"\nwait\n");
    fs::create_dir(&scratch).unwrap();
    let exec = format!("sh slow.sh '{}' {{src}}", pid_file.display());
    let mut command = Command::new(BIGSTEP);
    command
        .args(["fuzz", "--lang", "lang24", "--exec", &exec])
        .current_dir(folder.path(""))
        .env("TMPDIR", &scratch);
    let mut campaign = command.stderr(Stdio::null()).spawn().unwrap();
    let eventually = |holds: &dyn Fn() -> bool| {
        (0..3000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            holds()
        })
    };
    assert!(eventually(&|| pid_file.exists()));
    Command::new("sh").args(["-c", &format!("kill -INT {}", campaign.id())]).status().unwrap();
    assert_eq!(campaign.wait().unwrap().code(), Some(130));
    let sleeper = format!("/proc/{}/cmdline", fs::read_to_string(&pid_file).unwrap().trim());
    assert!(eventually(&|| fs::read(&sleeper).unwrap_or_default().is_empty()));
    assert_eq!(fs::read_dir(&scratch).unwrap().count(), 0);
}
