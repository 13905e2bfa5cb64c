//! fuzz and reduce on our own backends.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::{Folder, findings, reduced, reproduction, support};

/// The bugs of gcc and Cranelift that campaigns meet.
const KNOWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/known");

#[test]
fn stored_findings_open_and_are_either_known_or_fixed() {
    let summary = Folder::new().json(&format!("fuzz --count 0 --known {KNOWN:?}"), 0);
    let replayed = summary["known"].as_array().unwrap().len() + summary["fixed"].as_array().unwrap().len();
    assert_eq!(replayed, fs::read_dir(KNOWN).unwrap().count());
}

#[test]
fn every_language_agrees_with_the_jit() {
    let summary = Folder::new()
        .json(&format!("fuzz --count 400 --seed 1 --size 40 --backends jit --known {KNOWN:?}"), 0);
    assert_eq!((&summary["programs"], &summary["defined"]), (&json!(400), &json!(400)));
    assert!(summary["cpu_seconds"]["jit"].as_f64().unwrap() > 0.0);
}

#[test]
fn every_language_agrees_with_c_that_is_free_of_undefined_behaviour() {
    let sanitising = "cc -O0 -fsanitize=undefined,address -fno-sanitize-recover=all";
    let summary = Folder::new().json(
        &format!(
            "fuzz --count 40 --seed 2 --size 30 --backends native --cc '{sanitising}' --known {KNOWN:?}"
        ),
        0,
    );
    assert_eq!((&summary["defined"], &summary["skipped"]), (&json!(40), &json!(0)));
}

#[test]
fn the_programs_are_the_same_at_any_number_of_jobs_and_in_shards() {
    let folder = Folder::new();
    let bytes = |flags: &str| {
        let summary = folder
            .json(&format!("fuzz --lang lang24 --count 90 --seed 3 --size 20 --backends jit {flags}"), 0);
        summary["source_bytes"].as_u64().unwrap()
    };
    assert_eq!(bytes("--jobs 1"), bytes("--jobs 3"));
    assert_eq!(bytes("--jobs 1"), bytes("--shard 0/2") + bytes("--shard 1/2"));
}

#[test]
fn a_damaged_c_compiler_is_reported_with_a_short_program_that_reproduces() {
    let folder = Folder::new();
    let cc = format!("--backends native --cc '{} -O0'", support("miscounting-cc.sh"));
    let summary = folder.json(&format!("fuzz --lang lang24 --count 16 --seed 1 --size 30 {cc}"), 1);
    for finding in findings(&summary) {
        assert_eq!(finding["backend"], "native");
        assert!(reduced(finding).lines().count() <= 15, "{}", reduced(finding));
        assert_eq!(folder.run(reproduction(finding)).status, 1);
        assert_eq!(folder.run(&format!("diff '{}'", finding["reduced"].as_str().unwrap())).status, 0);
        let stored = Path::new(finding["folder"].as_str().unwrap());
        assert!(fs::read_to_string(stored.join("original.lang24")).unwrap().len() > reduced(finding).len());
        assert!(fs::read_to_string(stored.join("report.md")).unwrap().contains(&reduced(finding)));
    }
}

#[test]
fn reduce_keeps_only_what_the_failure_needs() {
    let folder = Folder::new();
    folder.write(
        "long.lang24",
        "putint(n: int): void\ngetint(): int\ntable: [4]int\n\
         square(n: int): int = return n * n; # never wrong\n\
         main(): int = { table[1] = square(3); putint(table[1]); x = getint();\n\
         if x < 5 then putint(1); else putint(0); putint(square(x)); return 0; } { x: int }\n",
    );
    folder.write("long.stdin", "5\n");
    let result = folder.json(&format!("reduce long.lang24 --cc '{} -O0'", support("damaging-cc.sh")), 1);
    let program = result["program"].as_str().unwrap();
    assert!(
        program.contains(" < ") && !program.contains("square") && !program.contains("table"),
        "{program}"
    );
    assert_eq!(folder.json("reduce long.lang24", 0)["program"], json!(null));
}

#[test]
fn a_loop_that_fails_on_a_late_line_of_input_is_taken_apart() {
    let folder = Folder::new();
    folder.write("rows.stdin", "1\n2\n3\n7\n9\n").write(
        "rows.lang24",
        "putchar(c: char): void\ngetint(): int\ni: int\nmain(): void = { i = 0; while i != 5: {\n\
         if getint() < 7 then putchar('a'); else putchar('b'); i = i + 1; } }\n",
    );
    let result = folder.json(&format!("reduce rows.lang24 --cc '{} -O0'", support("damaging-cc.sh")), 1);
    assert!(!result["program"].as_str().unwrap().contains("while"), "{result}");
}
