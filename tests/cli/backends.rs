//! The settings of our own backends, and the files that they give for a bug tracker.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::{BIGSTEP, Folder, findings, reproduction, support};

const COMPARISON: &str = "putint(n: int): void\ngetint(): int\n\
                          main(): int = { if getint() < 5 then putint(1); else putint(0); return 0; }\n";

fn script(folder: &Folder, name: &str, line: &str) -> String {
    folder.write(name, format!("#!/bin/sh\n{line}\n"));
    fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    folder.path(name).display().to_string()
}

/// A `gcc` whose bug shows only at `-O1`.
fn gcc_with_a_bad_level(folder: &Folder) {
    let damaging = support("damaging-cc.sh");
    script(folder, "gcc", &format!(r#"case $1 in -O1) exec '{damaging}' "$@" ;; esac; exec cc "$@""#));
}

#[test]
fn every_level_is_tried_unless_one_is_given() {
    let folder = Folder::new();
    gcc_with_a_bad_level(&folder);
    folder.write("p.lang24", COMPARISON).write("p.stdin", "5\n");
    assert_eq!(folder.run("diff p.lang24 --backends native --cc ./gcc").status, 1);
    assert_eq!(folder.run("diff p.lang24 --backends native --cc './gcc -O2'").status, 0);
}

/// The status and output of a C file, built with the folder's `gcc`.
fn run_c(folder: &Folder, level: &str, file: &str) -> (Option<i32>, String) {
    let line = format!("cp '{file}' copy.c && ./gcc {level} copy.c && ./a.out");
    let output = Command::new("sh").args(["-c", &line]).current_dir(folder.path("")).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_standalone_c_file_is_short_and_checks_its_own_result() {
    let folder = Folder::new();
    gcc_with_a_bad_level(&folder);
    folder.write("p.lang24", COMPARISON).write("p.stdin", "5\n");
    assert_eq!(folder.run("reduce p.lang24 --backends native --cc './gcc -O1' --standalone s.c").status, 1);
    let text = fs::read_to_string(folder.path("s.c")).unwrap();
    assert!(text.contains("./gcc -O1 standalone.c") && text.lines().count() < 30, "{text}");
    assert_eq!(["-O2", "-O1"].map(|level| run_c(&folder, level, "s.c").0), [Some(0), Some(1)], "{text}");
}

/// The fault is in a call of the library, so only a file with the whole program can show it.
#[test]
fn a_finding_names_its_level_and_holds_a_c_file() {
    let folder = Folder::new();
    let damaged = support("miscounting-cc.sh");
    script(&folder, "gcc", &format!(r#"[ "$1" = -O2 ] || exec '{damaged}' "$@"; exec cc "$@""#));
    let summary =
        folder.json("fuzz --lang lang24 --count 6 --seed 1 --size 4 --backends native --cc ./gcc", 1);
    let finding = &findings(&summary)[0];
    assert!(reproduction(finding).contains("./gcc -O") && !reproduction(finding).contains("-O2"));
    let file = format!("{}/standalone.c", finding["folder"].as_str().unwrap());
    let [right, wrong] = ["-O2", "-O0"].map(|level| run_c(&folder, level, &file).1);
    assert_eq!(right, finding["expected"]["stdout"].as_str().unwrap());
    assert_ne!(right, wrong);
}

/// Cranelift 0.135 cannot compile the minimum or maximum that its optimiser makes of this choice.
#[test]
fn a_crash_of_cranelift_comes_with_a_clif_file_and_depends_on_its_settings() {
    let folder = Folder::new();
    let program =
        concat!(env!("CARGO_MANIFEST_DIR"), "/known/gamma-jit-compiler-crash-894bc94c/reduced.gamma");
    let worker = script(&folder, "worker", &format!("exec '{BIGSTEP}' worker"));
    let jit = format!("{program:?} --backends jit --jit-worker {worker:?}");
    assert_eq!(folder.run(&format!("diff {jit} --cranelift opt_level=none")).status, 0);
    assert_eq!(
        folder.run(&format!("reduce {jit} --cranelift opt_level=speed --standalone s.clif")).status,
        1
    );
    let text = fs::read_to_string(folder.path("s.clif")).unwrap();
    for part in ["; Compiler: Cranelift 0.1", "\ntest compile\n", "\nset opt_level=speed\n", " = select "] {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(text.matches("\nfunction ").count(), 1, "{text}");
}

#[test]
fn bad_settings_and_workers_are_named() {
    let folder = Folder::new();
    folder.write("p.lang24", COMPARISON);
    folder.refuses("diff p.lang24 --cranelift opt_level=fast", "`opt_level=fast`");
    folder.refuses("diff p.lang24 --jit-worker nowhere", "nowhere is no JIT worker");
}

#[test]
fn without_a_c_compiler_the_jit_still_runs() {
    let folder = Folder::new();
    let mut command = Command::new(BIGSTEP);
    command.args(["fuzz", "--lang", "lang24", "--count", "3", "--seed", "1", "--size", "5", "--json"]);
    let output = command.env("PATH", folder.path("")).current_dir(folder.path("")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains("cannot run `cc`"), "{said}");
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(summary["cpu_seconds"]["jit"].as_f64().unwrap() > 0.0);
}
