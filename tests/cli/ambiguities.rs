//! `bigstep ambiguities` and `bigstep diff --readings`.

use serde_json::{Value, json};

use crate::{BIGSTEP, Folder};

/// -7 / 2 is -3 if the quotient is truncated, and -4 if it is rounded down.
const NEGATIVE_QUOTIENT: &str = "putint(i: int): void\nmain(): void = putint(-7 / 2);\n";
const POSITIVE_QUOTIENT: &str = "putint(i: int): void\nmain(): void = putint(7 / 2);\n";

fn with_id<'a>(entries: &'a Value, id: &str) -> &'a Value {
    entries.as_array().unwrap().iter().find(|entry| entry["id"] == id).expect(id)
}

#[test]
fn a_listed_witness_gives_its_listed_results_when_it_is_run() {
    let folder = Folder::new();
    folder.write("own/deep/a.lang24", NEGATIVE_QUOTIENT).write("own/b.lang24", POSITIVE_QUOTIENT);
    let list = folder.json("ambiguities --lang lang24 --count 3 --suite own", 0);
    let division = with_id(&list, "lang24/division");
    assert_eq!(
        (&division["options"], &division["default"]),
        (&json!(["truncate", "floor"]), &json!("truncate"))
    );
    assert_eq!(division["generated"]["programs"], 3);
    assert_eq!(division["suite"], json!({ "programs": 2, "matters": 1, "files": ["own/deep/a.lang24"] }));
    folder.write("w.lang24", division["witness"].as_str().unwrap());
    for result in division["results"].as_array().unwrap() {
        let ran = folder.run(&format!("run w.lang24 --reading division={}", result["option"]));
        assert_eq!(result["stdout"], ran.stdout);
    }
}

#[test]
fn diff_says_what_other_options_make_of_a_program() {
    let folder = Folder::new();
    folder.write("a.lang24", NEGATIVE_QUOTIENT).write("b.lang24", POSITIVE_QUOTIENT);
    let result = folder.json("diff --readings a.lang24", 1);
    let division = with_id(&result["programs"][0]["rests_on"], "lang24/division");
    assert_eq!(division["others"][0]["stdout"], "-4");
    assert!(folder.run("diff --readings a.lang24").stdout.contains(r#"has "-4" for "-3""#));
    assert_eq!(folder.json("diff --readings b.lang24", 0)["programs"][0]["rests_on"], json!([]));
}

#[test]
fn only_a_new_discovery_is_a_finding() {
    let folder = Folder::new();
    let found = folder.json("ambiguities --lang tiny --discover --count 400", 0);
    let not = with_id(&found, "grammar/expression/6-7");
    assert_eq!(
        (&not["known"], &not["default"]),
        (&json!([{ "reading": "tiny/not-scope" }]), &json!("narrow"))
    );
    folder.write("sum.grammar", r#"sum = "n" | sum "+" sum;"#);
    let found =
        folder.json("ambiguities --lang tiny --discover --only grammar --grammar sum.grammar --count 50", 1);
    assert_eq!(with_id(&found, "grammar/sum")["witness"], "n + n + n\n");
}

#[test]
fn two_commands_that_share_a_reading_are_a_camp() {
    let exec = |more: &str| format!("--exec '{BIGSTEP} run --reading write-float=exact {more} {{src}}'");
    let line = format!(
        "ambiguities --lang tiny --discover --only camps --count 4 {} {}",
        exec(""),
        exec("--lang tiny")
    );
    let found = Folder::new().json(&line, 0);
    assert_eq!(found[0]["known"], json!([{ "reading": "tiny/write-float" }]));
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::new();
    folder.write("empty/notes.txt", "").write("bad.grammar", "s = t;");
    folder.refuses("ambiguities", "--lang");
    folder.refuses("ambiguities --lang tiny --suite empty", "holds no .tiny file");
    folder.refuses("ambiguities --lang tiny --exec true --exec false", "--discover");
    folder.refuses("ambiguities --lang tiny --discover --exec 'cat {src}'", "two or more compilers");
    folder.refuses("ambiguities --lang tiny --discover --exec 'cat {src}' --exec 'cat {src}'", "given twice");
    folder.refuses("ambiguities --lang tiny --discover --grammar bad.grammar", "`t` is not defined");
}
