//! `bigstep prove` on users' rewrites. The proofs of bigstep's own rules are tested in `bigstep-proofs`.

use assert_cmd::Command;
use serde_json::{Value, json};

/// The exit status and JSON value of `bigstep prove --lang LANGUAGE --vars VARIABLES ARGUMENTS...`.
fn prove(language: &str, variables: &str, arguments: &[&str]) -> (i32, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bigstep"));
    let output = command
        .args(["prove", "--lang", language, "--vars", variables])
        .args(arguments)
        .arg("--json")
        .output()
        .unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

fn assert_proved(language: &str, variables: &str, arguments: &[&str]) {
    let (status, json) = prove(language, variables, arguments);
    assert_eq!((status, &json["proved"], &json["counterexample"]), (0, &json!(1), &Value::Null), "{json}");
}

fn counterexample(language: &str, variables: &str, arguments: &[&str]) -> Value {
    let (status, json) = prove(language, variables, arguments);
    assert_eq!((status, &json["refuted"], &json["proved"]), (1, &json!(1), &json!(0)), "{json}");
    json["counterexample"].clone()
}

#[test]
fn doubling_and_halving_is_wrong_only_where_overflow_is_defined() {
    let found = counterexample("lang24", "x:int", &["x * 2 / 2", "x"]);
    let x: i64 = found["values"]["x"].as_str().unwrap().parse().unwrap();
    assert_eq!(
        (&found["left"], &found["right"]),
        (&json!((x.wrapping_mul(2) / 2).to_string()), &json!(x.to_string()))
    );
    assert_ne!(found["left"], found["right"]);
    assert_proved("tiny", "x:int", &["x * 2 / 2", "x"]);
    assert_proved("lang24", "x:int", &["--assume", "-1000 < x", "--assume", "x < 1000", "x * 2 / 2", "x"]);
}

#[test]
fn adding_zero_changes_a_negative_zero() {
    let found = counterexample("tiny", "x:float", &["x + 0.0", "x"]);
    assert_eq!(found, json!({ "values": { "x": "-0.0" }, "left": "0.0", "right": "-0.0" }));
}

#[test]
fn the_right_side_has_to_be_defined() {
    let found = counterexample("tiny", "x:int,y:int,z:int", &["x * (y + z)", "x * y + x * z"]);
    assert!(found["right"].as_str().unwrap().starts_with("undefined"), "{found}");
}

#[test]
fn algebra_at_full_width_is_proved() {
    for (left, right) in [
        ("(x / y) * y + x % y", "x"),
        ("x * y", "y * x"),
        ("x * (y + z)", "x * y + x * z"),
        ("not (x < y and y < z)", "x >= y or y >= z"),
        ("-x * -y", "x * y"),
        ("-(-x)", "--x"),
    ] {
        assert_proved("lang24", "x:int,y:int,z:int", &[left, right]);
    }
}

#[test]
fn a_type_may_hold_commas() {
    assert_proved("gamma", "x:{low, high},p:bool", &["p ? x : x", "x"]);
}

#[test]
fn readings_change_the_answer() {
    let rewrite = ["x % 2 >= 0", "true"];
    counterexample("lang24", "x:int", &rewrite);
    assert_proved("lang24", "x:int", &[&["--reading", "lang24/division=floor"], &rewrite[..]].concat());
}

#[test]
fn a_rewrite_that_means_nothing_is_an_error() {
    for (variables, arguments, message) in [
        ("x:int", &["--assume", "x < x", "x", "0"][..], "can never hold"),
        ("x:int", &["x / 0", "0"], "never defined"),
        ("x:int", &["x", "x == 0"], "has type"),
        ("x:int", &["x", "y"], "RIGHT:1:1"),
        ("x", &["x", "x"], "NAME:TYPE"),
        ("x:int,x:char", &["x", "x"], "twice"),
        ("x:int", &[], "belong to a rewrite"),
    ] {
        let (status, json) = prove("lang24", variables, arguments);
        assert!(status == 2 && json["error"].as_str().unwrap().contains(message), "{json}");
    }
}

#[test]
fn a_file_of_rules_is_checked_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let (rules, scripts) = (folder.path().join("mine.rules"), folder.path().join("smt"));
    let arguments = ["--rules", rules.to_str().unwrap(), "--smtlib", scripts.to_str().unwrap()];
    std::fs::write(&rules, "# mine\nx + 1 > x => true\n\nvars n:int\nn + 1 > n => true assume n < 9\n")
        .unwrap();
    let (status, json) = prove("lang24", "x:int", &arguments);
    assert_eq!((status, &json["proved"], &json["refuted"]), (1, &json!(1), &json!(1)), "{json}");
    assert_eq!(json["counterexample"]["values"]["x"], i64::MAX.to_string());
    assert!(std::fs::read_to_string(scripts.join("line-5.smt2")).unwrap().ends_with("(check-sat)\n"));

    std::fs::write(&rules, "x => x\nx = y\n").unwrap();
    let (status, json) = prove("lang24", "x:int", &arguments);
    assert!(status == 2 && json["error"].as_str().unwrap().contains("mine.rules:2"), "{json}");
}
