//! Files as people save them, and slips as people make them.

use std::ffi::OsStr;
use std::fs;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::{BIGSTEP, Folder};

/// For each language: a program with an accent (Gamma has no comments), its input, and its output.
const PROGRAMS: [(&str, &str, &str, &str); 4] = [
    (
        "lang24",
        "# café\ngetint(): int\nputint(n: int): void\nmain(): void = # twice\n  putint(getint() * getint());\n",
        "6\n7\n",
        "42",
    ),
    ("tiny", "# café\nvar a : int;\nvar b : int; # two\nread a;\nread b;\nwrite a * b;\n", "6\n7\n", "42\n"),
    ("gamma", "code main()\n  data café = 6\n  print(café * 7)\nend\n", "", "42\n"),
    ("llang", "// café\nint a = 6 * 7\nif a > 0: // always\n    trace 0, \"n\", a\n", "", "n: 42\n"),
];

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{windows}").encode_utf16().flat_map(bytes).collect();
    vec![
        ("crlf", windows.clone().into()),
        ("cr", text.replace('\n', "\r").into()),
        ("unended", text.trim_end().into()),
        ("marked", format!("\u{FEFF}{text}").into()),
        ("utf16le", utf16(u16::to_le_bytes)),
        ("utf16be", utf16(u16::to_be_bytes)),
        ("latin1", text.chars().map(|character| character as u8).collect()),
    ]
}

#[test]
fn every_form_of_a_program_and_of_its_input_gives_the_same_output() {
    let folder = Folder::new();
    for (language, program, input, output) in PROGRAMS {
        for ((form, program), (_, input)) in forms(program).into_iter().zip(forms(input)) {
            let name = format!("é {form}.{}", language.to_uppercase());
            folder.write(&name, &program);
            for backend in ["ref", "jit"] {
                let ran = folder.with_input(&format!("run '{name}' --backend {backend}"), &input);
                assert_eq!((&ran.stdout[..], &ran.stderr[..]), (output, ""), "{name} on {backend}");
            }
            assert_eq!(
                folder.with_input(&format!("check - --lang {language}"), &program).status,
                0,
                "{name}"
            );
        }
    }
}

#[test]
fn every_form_of_a_suite_passes_and_a_wrong_one_still_fails() {
    let folder = Folder::new();
    for (language, program, input, output) in PROGRAMS {
        for (extension, text) in [(language, program), ("stdin", input), ("expected", output)] {
            for (form, bytes) in forms(text) {
                folder.write(&format!("suite/{language} {form}.{}", extension.to_uppercase()), bytes);
            }
        }
    }
    folder.write("suite/wrong.tiny", "write 1; write 2;").write("suite/wrong.expected", "1\r\n\r\n2\r\n");
    let result = folder.json("conform --suite suite --backends jit", 1);
    assert_eq!([&result["passed"], &result["failed"], &result["skipped"]], [28, 1, 0]);
}

#[test]
fn a_suite_may_be_about_carriage_returns() {
    let folder = Folder::new();
    let code = "getchar(): char putint(n: int): void main(): void = putint(<int>getchar());";
    folder.write("s/code.lang24", code).write("s/code.stdin", "\r\n").write("s/code.expected", "13");
    assert_eq!(folder.json("conform --suite s --backends jit", 0)["passed"], 1);
}

#[test]
fn every_form_of_a_configuration_is_read() {
    let folder = Folder::new();
    folder.write("p.tiny", "write 1;");
    let configuration = "# café\n[target.one]\nlang = \"tiny\"\nrun = [\"echo\", \"1\"]\nprobed = true\n";
    for (form, bytes) in forms(configuration) {
        let result = folder.write("bigstep.toml", bytes).json("diff p.tiny --target one", 0);
        assert_eq!(result["programs"][0]["backends"][0]["verdict"], "agrees", "{form}");
    }
    folder.write("bigstep.toml", configuration.replace("\"tiny\"", "“tiny”"));
    folder.refuses("diff p.tiny --target one", "the curly quote `“` (U+201C)");
}

#[test]
fn the_letter_of_lang24_allows_only_ascii() {
    let folder = Folder::new();
    let plain = "main(): int = return 0;\n";
    for (form, bytes) in forms(plain).into_iter().chain([("accent", format!("# é\n{plain}").into())]) {
        let ran = folder.write("p.lang24", bytes).run("check p.lang24 --profile spec");
        let is_ascii = matches!(form, "crlf" | "cr" | "unended" | "latin1");
        assert_eq!((ran.status == 0, ran.stderr.contains("not ASCII")), (is_ascii, !is_ascii), "{form}");
    }
}

#[test]
fn a_pasted_character_is_named() {
    let folder = Folder::new();
    for (name, text, named) in [
        ("a.lang24", "main(): void = f(“a”);".as_bytes(), "the curly quote `“` (U+201C)"),
        ("b.lang24", "main():\u{A0}void = none;".as_bytes(), "a non-breaking space (U+00A0)"),
        ("a.tiny", "write “a”;".as_bytes(), "the curly quote `“` (U+201C)"),
        ("b.tiny", b"write\xA01;", "a non-breaking space (U+00A0)"),
        ("a.gamma", b"code main() print(\x93a\x94) end", "the curly quote `“` (U+201C)"),
        ("a.llang", "trace 0, “a”".as_bytes(), "the curly quote `“` (U+201C)"),
    ] {
        let ran = folder.write(name, text).run(&format!("check {name}"));
        assert!(ran.status == 1 && ran.stderr.contains(named), "{name}: {}", ran.stderr);
    }
    // Gamma's 1.1.1 and L-Language's section 3 make every Unicode space white space.
    for (language, program, _, output) in &PROGRAMS[2..] {
        for space in ["\u{A0}", "\u{2003}", "\u{3000}"] {
            let ran = folder.write("p", program.replace(' ', space)).run(&format!("run p --lang {language}"));
            assert_eq!(ran.stdout, *output, "{}", ran.stderr);
        }
    }
}

#[test]
fn a_guessed_code_page_is_mentioned_where_it_matters() {
    let ran = Folder::new().write("p.tiny", b"write \"caf\xE9\";").run("run p.tiny");
    assert!(ran.stdout == "café\n" && ran.stderr.contains("Windows-1252"), "{}", ran.stderr);
}

#[test]
fn positions_follow_each_rule_for_tabs_in_every_form() {
    let folder = Folder::new();
    // The tab comes after 6, 5, 2 and 7 characters.
    for (name, text, column) in [
        ("p.lang24", "x: int\nf(): v\t$\n", 15),
        ("p.tiny", "var x : int;\nwrite\t$\n", 14),
        ("p.gamma", "code main()\nx \t$\n", 4),
        ("p.llang", "int a = 1\nint b =\tmissing\n", 9),
    ] {
        for (form, bytes) in forms(text) {
            let result = folder.write(name, bytes).json(&format!("run {name}"), 1);
            assert_eq!(json!([result["line"], result["column"]]), json!([2, column]), "{name}, {form}");
        }
    }
}

#[test]
fn a_path_need_not_be_utf8() {
    let folder = Folder::new();
    let inner = folder.0.path().join(OsStr::from_bytes(b"caf\xE9"));
    fs::create_dir(&inner).unwrap();
    fs::write(inner.join("p.tiny"), "write 1;").unwrap();
    for (words, path) in [
        ("check", inner.join("p.tiny")),
        ("diff --backends jit", inner.join("p.tiny")),
        ("gen --lang tiny --out", inner.join("programs")),
    ] {
        let output = Command::new(BIGSTEP).arg("--json").args(words.split(' ')).arg(path).output().unwrap();
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    }
    let campaign = Command::new(BIGSTEP).arg("fuzz").current_dir(inner).output().unwrap();
    assert!(String::from_utf8_lossy(&campaign.stderr).contains("must be in UTF-8"));
}

#[test]
fn a_misspelt_name_suggests_the_nearest() {
    let folder = Folder::new();
    folder
        .write("p.tiny", "write 1;")
        .write("bigstep.toml", "[target.mine]\nlang = \"tiny\"\nrun = [\"true\"]\n");
    folder.write("keys.toml", "[target.mine]\nlang = \"tiny\"\ncompiel = [\"true\"]\n");
    folder.refuses("run p.tiny --max-feul 5", "--max-fuel");
    folder.refuses("run p.tiny --backend natve", "'native'");
    folder.refuses("run p.tiny --profile spek", "did you mean `spec`?");
    folder.refuses("conform --profile defualt", "did you mean `default`?");
    folder.refuses("run p.tiny --reading tiny/boolens=on", "did you mean `tiny/booleans`?");
    folder.refuses("run p.tiny --reading tiny/booleans=offf", "did you mean `off`?");
    folder.refuses("diff p.tiny --target mien", "did you mean `mine`?");
    folder.refuses("diff p.tiny --target mine --config keys.toml", "did you mean `compile`?");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::new();
    folder.write("p.tiny", "while true do write 1; end");
    for line in ["run p.tiny", "gen --lang tiny", "ambiguities --lang tiny --errata", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(BIGSTEP);
        command.args(line.split(' ')).current_dir(folder.0.path()).stdout(writer).stderr(Stdio::piped());
        let (mut child, mut said) = (command.spawn().unwrap(), String::new());
        child.stderr.take().unwrap().read_to_string(&mut said).unwrap();
        assert_eq!((child.wait().unwrap().code(), &said[..]), (Some(141), ""), "{line}");
    }
}
