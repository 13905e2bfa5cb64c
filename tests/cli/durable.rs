//! Campaigns that are killed, interrupted, out of space, split and replayed.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::targets::describe;
use crate::{BIGSTEP, Folder, findings, support};

/// A campaign that finds a bug only in generated programs, and takes some time to reduce it.
pub(crate) fn damaged() -> String {
    let cc = support("miscounting-cc.sh");
    format!("fuzz --lang lang24 --count 48 --seed 1 --size 10 --backends native --cc '{cc} -O0'")
}

fn start(folder: &Folder, line: &str) -> Child {
    let mut command = Command::new(BIGSTEP);
    command.args(shlex::split(line).unwrap()).current_dir(folder.path("."));
    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

pub(crate) fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(300), "{what} never came");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn stored(folder: &Folder, out: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(out).join("findings")).into_iter().flatten();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// What a campaign found and counted, without its times and paths.
fn results(summary: &Value) -> Value {
    let found: Vec<Value> = findings(summary)
        .iter()
        .map(|found| json!([found["id"], found["origin"], found["duplicates"]]))
        .collect();
    let counts = ["programs", "defined", "ill_formed", "source_bytes", "languages"].map(|key| &summary[key]);
    json!([found, counts])
}

#[test]
fn a_campaign_killed_ten_times_ends_as_one_left_alone() {
    let folder = Folder::new();
    describe(&folder, "strict-at-most remainder-divides reference-copies no-sizeof crash-on-not", "");
    // Probing is not what is tested here, and every start would begin with it.
    let description =
        fs::read_to_string(folder.path("bigstep.toml")).unwrap().replace("compare_status = true", "");
    let probed = folder.json("probe --target planted", 0)["toml"].as_str().unwrap().to_owned();
    folder.write("bigstep.toml", &(description + probed.split_once("lang = \"lang24\"\n").unwrap().1));
    let line = "fuzz --target planted --count 40 --seed 1";
    let alone = folder.json(&format!("{line} --out alone"), 1);
    assert!(findings(&alone).len() >= 5);

    let (seconds, mut random) = (alone["wall_seconds"].as_f64().unwrap(), 20_261_219_u64);
    let mut seen: Vec<String> = Vec::new();
    for _ in 0..10 {
        let mut campaign = start(&folder, &format!("{line} --out killed --resume"));
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        std::thread::sleep(Duration::from_secs_f64(seconds * 0.35 * (random >> 54) as f64 / 1024.0));
        campaign.kill().unwrap();
        campaign.wait().unwrap();
        let now = stored(&folder, "killed");
        assert!(seen.iter().all(|name| now.contains(name)), "{seen:?} became {now:?}");
        seen = now;
    }
    let resumed = folder.json(&format!("{line} --out killed --resume --jobs 3"), 1);
    assert_eq!(results(&resumed), results(&alone));
    assert_eq!(stored(&folder, "killed"), stored(&folder, "alone"));

    // With a bug mended, the findings still fail on the compiler that they record, and one does not on the new.
    assert_eq!(folder.json("replay killed", 1)["failing"], findings(&alone).len());
    describe(&folder, "strict-at-most remainder-divides reference-copies crash-on-not", "");
    let replayed = folder.json("replay killed --target planted", 1);
    let fixed: Vec<&Value> = findings(&replayed).iter().filter(|found| found["status"] == "fixed").collect();
    assert!(fixed.len() == 1 && fixed[0]["id"].as_str().unwrap().contains("rejects-valid"), "{replayed}");
    assert_eq!(folder.json("replay killed --exec 'no-such-compiler {src}'", 2)["failing"], 0);
}

#[test]
fn ctrl_c_a_full_disk_and_a_second_campaign_cost_nothing() {
    let folder = Folder::new();
    let alone = folder.json(&format!("{} --out alone", damaged()), 1);

    // This compiler stalls on its twelfth call, which is in the middle of a reduction.
    let stalling = format!(
        "#!/bin/sh\necho >> '{calls}'\nif [ $(wc -l < '{calls}') = 12 ]; then touch '{stalled}'; sleep 600; fi\nexec '{}' \"$@\"\n",
        support("miscounting-cc.sh"),
        calls = folder.path("calls").display(),
        stalled = folder.path("stalled").display(),
    );
    folder.write("cc", &stalling);
    let line =
        damaged().replace(&support("miscounting-cc.sh"), &format!("sh \"{}\"", folder.path("cc").display()));
    let mut campaign = start(&folder, &format!("{line} --out out --jobs 1"));
    wait_until("the stall", || folder.path("stalled").exists());
    folder.refuses("fuzz --lang tiny --count 1 --out out", "another campaign is running");
    assert!(Command::new("kill").args(["-INT", &campaign.id().to_string()]).status().unwrap().success());
    assert_eq!(campaign.wait().unwrap().code(), Some(1));
    assert_eq!(stored(&folder, "out").len(), 1);

    folder.refuses(&format!("{line} --out out --resume --shard 1/2"), "has --shard 0/1, not 1/2");
    std::os::unix::fs::symlink("/dev/full", folder.path("out/.checkpoint.json.new")).unwrap();
    folder.refuses("fuzz --resume --out out", "No space left on device");
    assert_eq!(results(&folder.json("fuzz --resume --out out", 1)), results(&alone));
    assert_eq!(stored(&folder, "out"), stored(&folder, "alone"));
}

#[test]
fn a_compiler_that_runs_out_of_space_is_not_blamed() {
    let folder = Folder::new();
    let begun = folder.path("bigstep-out/checkpoint.json");
    let compile = format!("! [ -e '{}' ] || cp \"$0\" /dev/full", begun.display());
    let run = format!("run = [{BIGSTEP:?}, 'run', '{{src}}']");
    folder.write(
        "bigstep.toml",
        format!("[target.t]\nlang = 'tiny'\nprobed = true\ncompile = ['sh', '-c', {compile:?}, '{{src}}']\n{run}\n"),
    );
    folder.refuses("fuzz --target t --count 1", "is full");
    assert_eq!(stored(&folder, "bigstep-out"), [""; 0]);
}

#[test]
fn the_first_releases_campaign_opens_after_a_move() {
    let folder = Folder::new();
    let old = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1");
    let merged = bigstep_reports::merge(std::slice::from_ref(&old)).unwrap();
    assert_eq!((merged.programs, merged.findings.len()), (16, 1));
    let found = &merged.findings[0];
    assert!(found.reduced.starts_with(&old));
    assert_eq!(found.finding.reduced.text, fs::read_to_string(&found.reduced).unwrap());
    let replay = |cc: &str, status: i32| folder.json(&format!("replay {old:?} --cc '{cc} -O0'"), status);
    assert_eq!(replay(&support("damaging-cc.sh"), 1)["failing"], 1);
    assert_eq!(replay("cc", 0)["fixed"], 1);
}
