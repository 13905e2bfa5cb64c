//! Campaigns on a real Slurm with one node.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::durable::damaged;
use crate::{BIGSTEP, Folder, findings, support};

fn ids(summary: &Value) -> Vec<&Value> {
    findings(summary).iter().map(|finding| &finding["id"]).collect()
}

#[test]
fn four_shards_find_what_one_campaign_does_though_one_is_requeued_and_one_cancelled() {
    let folder = Folder::new();
    let alone = folder.json(&format!("{} --out alone", damaged()), 1);
    // This compiler holds up the shards until two of them have been stopped.
    let gated = "cd \"${SLURM_SUBMIT_DIR:-/}\"\n\
                 while [ -e \"out/shards/$SLURM_ARRAY_TASK_ID/checkpoint.json\" ] && [ ! -e open ]; do sleep 0.1; done\n\
                 cd \"$OLDPWD\"\n";
    folder.write("cc", format!("{gated}exec '{}' \"$@\"\n", support("miscounting-cc.sh")));
    let script = format!(
        "'{BIGSTEP}' {} --slurm 4 --sbatch '--time 10' --out out --json > merged.json & campaign=$!\n\
         started() {{ until [ -e out/shards/$1/checkpoint.json ]; do kill -0 $campaign || exit 98; sleep 0.02; done; }}\n\
         task() {{ squeue --noheader --array --format=%i | grep _$1; }}\n\
         started 1; scontrol requeue $(task 1) || exit 97\n\
         started 2; scancel --full --signal=KILL $(task 2) || exit 97\n\
         touch open\n\
         wait $campaign\n",
        damaged().replace(&support("miscounting-cc.sh"), &format!("sh \"{}\"", folder.path("cc").display()))
    );
    let ran = Command::new(support("with-slurm.sh"))
        .args(["sh", "-c", &script])
        .current_dir(folder.path("."))
        .output()
        .unwrap();
    assert_eq!(ran.status.code(), Some(1), "{}", String::from_utf8_lossy(&ran.stderr));
    let merged: Value = serde_json::from_slice(&fs::read(folder.path("merged.json")).unwrap()).unwrap();
    assert_eq!((&merged["programs"], &merged["missing_shards"]), (&alone["programs"], &json!([])));
    assert_eq!(ids(&merged), ids(&alone));
    assert_eq!(folder.json("replay out/findings", 1)["failing"], ids(&alone).len());
}

#[test]
fn a_machine_without_slurm_is_told_so() {
    let folder = Folder::new();
    let mut command = assert_cmd::Command::new(BIGSTEP);
    command.args(["fuzz", "--slurm", "2", "--backends", "jit"]).current_dir(folder.path(".")).env("PATH", "");
    let ran = command.output().unwrap();
    assert_eq!(ran.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ran.stderr).contains("--slurm needs Slurm's `squeue`"));
}
