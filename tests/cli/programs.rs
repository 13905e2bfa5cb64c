//! run, check, diff, gen and conform.

use serde_json::json;

use crate::Folder;

const DOUBLE: &str =
    "getint(): int\nputint(n: int): void\nmain(): int = { putint(2 * getint()); return 3; }\n";

#[test]
fn run_passes_input_output_and_status_through_on_every_backend() {
    let folder = Folder::new();
    folder.write("double.lang24", DOUBLE);
    for backend in ["ref", "jit", "native"] {
        let ran = folder.with_input(&format!("run double.lang24 --backend {backend}"), "21\n");
        assert_eq!((ran.status, &ran.stdout[..]), (3, "42"), "{backend}: {}", ran.stderr);
    }
}

#[test]
fn an_imported_module_is_found_beside_its_importer() {
    let folder = Folder::new();
    folder.write("top.llang", "module \"top\" as t:\n    import \"middle\" as m\ntrace 0, \"n\", m n\n");
    folder.write("middle.llang", "module \"middle\" as m:\n    import \"base\" as b\nint m n = b n + 1\n");
    assert!(folder.run("run top.llang").stderr.contains("the module \"base\""));
    folder.write("base.llang", "module \"base\" as b\nint b n = 41\n");
    assert_eq!(folder.run("run top.llang").stdout, "n: 42\n");
}

#[test]
fn a_rejection_shows_the_place_the_line_and_the_rule() {
    let folder = Folder::new();
    folder.write("bad.lang24", "main(): int = {\n  while 1: none;\n}\n");
    let ran = folder.run("run bad.lang24");
    assert_eq!(ran.status, 65);
    for part in ["bad.lang24:2:9", "while 1: none;", "rule s5"] {
        assert!(ran.stderr.contains(part), "{part} is not in {}", ran.stderr);
    }
    assert_eq!(folder.run("run bad.lang24 --backend jit").status, 65);
    assert_eq!(folder.run("check bad.lang24").status, 1);
    let result = folder.json("run bad.lang24", 1);
    assert_eq!(
        (&result["outcome"], &result["line"], &result["column"]),
        (&json!("rejected"), &json!(2), &json!(9))
    );
}

#[test]
fn undefined_and_endless_programs_have_statuses_of_their_own() {
    let folder = Folder::new();
    folder
        .write("zero.lang24", "main(): int = return 1 / 0;")
        .write("deep.lang24", "main(): int = return main();");
    assert_eq!(folder.run("run zero.lang24").status, 70);
    assert_eq!(folder.run("run deep.lang24").status, 124);
    assert_eq!(folder.run("check zero.lang24 deep.lang24").status, 0);
    assert_eq!(folder.json("diff zero.lang24", 0)["programs"][0]["backends"], json!([]));
}

#[test]
fn a_reading_changes_the_result_and_is_recorded_only_where_it_matters() {
    let folder = Folder::new();
    folder
        .write("minus.lang24", "main(): int = return 10 + (0 - 7) / 2;")
        .write("plus.lang24", "main(): int = return 7 / 2;");
    assert_eq!(folder.run("run minus.lang24").status, 7);
    assert_eq!(folder.run("run minus.lang24 --reading lang24/division=floor --backend jit").status, 6);
    let rests_on_division = |file: &str| {
        folder.json(&format!("run {file}"), 0)["readings"]
            .as_array()
            .unwrap()
            .contains(&json!("lang24/division"))
    };
    assert!(rests_on_division("minus.lang24") && !rests_on_division("plus.lang24"));
}

#[test]
fn bad_usage_names_its_cause() {
    let folder = Folder::new();
    folder.write("p.lang24", DOUBLE).write("p.txt", DOUBLE);
    folder.refuses("run missing.lang24", "cannot read missing.lang24");
    folder.refuses("run p.txt", "use --lang");
    folder.refuses("run p.lang24 --reading lang24/divison=floor", "did you mean `lang24/division`");
    folder.refuses("run p.lang24 --profile strict", "no profile `strict`");
    folder.refuses("gen --lang lang42", "did you mean `lang24`");
    folder.refuses("fuzz --cc no-such-compiler", "no-such-compiler");
    folder.refuses("fuzz --shard 2/2", "less than N");
    folder.refuses("conform --suite nowhere", "nowhere");
}

#[test]
fn generated_programs_run_as_they_are_written() {
    let folder = Folder::new();
    let printed = folder.run("gen --lang lang24 --seed 5 --size 30").stdout;
    let written = folder.json("gen --lang lang24 --seed 5 --size 30 --count 4 --out out", 0);
    let files: Vec<&str> =
        written["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap()).collect();
    assert_eq!(std::fs::read_to_string(folder.path(files[0])).unwrap(), printed);
    assert_ne!(folder.run("gen --lang lang24 --seed 6 --size 30").stdout, printed);
    for program in folder.json(&format!("diff {}", files.join(" ")), 0)["programs"].as_array().unwrap() {
        let verdicts: Vec<_> =
            program["backends"].as_array().unwrap().iter().map(|backend| &backend["verdict"]).collect();
        assert_eq!(verdicts, ["agrees", "agrees"]);
    }
}

#[test]
fn the_corpus_conforms_on_every_backend() {
    let result = Folder::new().json("conform --cc 'cc -O0'", 0);
    assert!(result["passed"].as_u64().unwrap() > 100);
    assert_eq!((&result["failed"], &result["skipped"]), (&json!(0), &json!(0)));
}

#[test]
fn a_suite_is_held_to_its_expected_files() {
    let folder = Folder::new();
    for (name, expected) in [("suite/right", "8"), ("suite/inner/wrong", "9")] {
        folder
            .write(&format!("{name}.lang24"), DOUBLE)
            .write(&format!("{name}.stdin"), "4\n")
            .write(&format!("{name}.expected"), expected);
    }
    folder.write("suite/alone.lang24", DOUBLE);
    let result = folder.json("conform --suite suite --junit results.xml", 1);
    assert_eq!([&result["passed"], &result["failed"], &result["skipped"]], [1, 1, 1]);
    let junit = std::fs::read_to_string(folder.path("results.xml")).unwrap();
    assert!(junit.contains(r#"tests="3""#) && junit.contains(r#"failures="1""#), "{junit}");
}
