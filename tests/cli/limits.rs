//! Absurd programs are refused by name, and each limit can be moved.

use crate::Folder;

/// For each language: a program with `@` for an expression, and what it prints if that is 0.
const FRAMES: [(&str, &str, &str); 4] = [
    ("lang24", "putint(n: int): void main(): void = putint(@);", "0"),
    ("tiny", "write @;", "0\n"),
    ("gamma", "code main() print(@) end", "0\n"),
    ("llang", "int a = 0\nint b = @\ntrace 0, \"n\", b\n", "n: 0\n"),
];

#[track_caller]
fn assert_limited(language: &str, text: &str, flags: &str, limit: &str) {
    let ran = Folder::new().write("p", text).run(&format!("run p --lang {language} {flags}"));
    let is_clear = ran.stderr.contains(&format!("(see --max-{limit})")) && ran.stderr.len() < 3_000;
    assert!(ran.status == 124 && is_clear, "{language}: {}: {:.3000}", ran.status, ran.stderr);
}

fn output(language: &str, text: &str, flags: &str) -> String {
    let ran = Folder::new().write("p", text).run(&format!("run p --lang {language} {flags}"));
    assert_eq!(ran.status, 0, "{language}: {}", ran.stderr);
    ran.stdout
}

/// Types `t0` to `tCOUNT`. In `next`, `#` is the type's number and `~` the number before.
fn doubled(first: &str, next: &str, count: usize) -> String {
    let line = |n: usize| next.replace('#', &n.to_string()).replace('~', &(n - 1).to_string());
    first.to_owned() + &(1..=count).map(line).collect::<String>()
}

#[test]
fn a_million_brackets_and_a_long_sum_are_refused() {
    let brackets = format!("{}0{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    for (language, frame, _) in FRAMES {
        let zero = if language == "llang" { "a" } else { "0" };
        assert_limited(language, &frame.replace('@', &brackets), "", "nesting");
        assert_limited(language, &frame.replace('@', &vec![zero; 100_000].join(" + ")), "", "nesting");
    }
}

#[test]
fn more_nesting_can_be_allowed() {
    for (language, frame, printed) in FRAMES {
        let zero = if language == "llang" { "a" } else { "0" };
        let sum = frame.replace('@', &vec![zero; 12_000].join(" + "));
        assert_eq!(output(language, &sum, "--max-nesting 50000"), printed);
    }
    let deep = format!(
        "var a : int; read a; {} write a; {}",
        "if a = 0 then ".repeat(12_000),
        "end ".repeat(12_000)
    );
    let ran =
        Folder::new().write("p.tiny", deep).with_input("run p.tiny --max-nesting 50000 --backend jit", "0");
    assert!(ran.status == 124 && ran.stderr.contains("nested more than"), "{}", ran.stderr);
}

#[test]
fn monstrous_types_are_refused() {
    let sixty = |first: &str, next: &str, last: &str| doubled(first, next, 60) + last;
    for (language, text) in [
        ("lang24", "x: [9223372036854775807]int main(): void = x[5] = 1;".to_owned()),
        ("lang24", sixty("t0 = int\n", "t# = (a: t~, b: t~)\n", "x: t60 main(): void = none;")),
        ("tiny", "var x : int[2147483647][2147483647][2147483647];".to_owned()),
        ("tiny", sixty("type t0 : int;", "type t# : record a : t~; b : t~; end;", "var x : t60;")),
        ("gamma", "type t :: z4[9223372036854775807] code main() print(1) end".to_owned()),
        ("gamma", sixty("type t0 :: z4\n", "type t# :: {a :: t~, b :: t~}\n", "code main() print(1) end")),
        ("llang", sixty("type t0:\n    int a\n", "type t#:\n    t~ a\n    t~ b\n", "")),
    ] {
        assert_limited(language, &text, "", "type-size");
    }
}

#[test]
fn the_size_of_a_type_can_be_moved_both_ways() {
    let tiny = "var x : int[2147483647][2147483647]; write 1;";
    assert_limited("tiny", tiny, "--max-type-size 1PiB", "type-size");
    assert_eq!(output("tiny", &tiny.replacen("2147483647", "100000", 1), "--max-type-size 1PiB"), "1\n");
    let gamma = "type t :: z4[1000000000000] code main() print(1) end";
    assert_limited("gamma", gamma, "", "type-size");
    assert_eq!(output("gamma", gamma, "--max-type-size 4TB"), "1\n");
    assert_limited("lang24", "x: [129]int main(): void = none;", "--max-type-size 1KiB", "type-size");
}

#[test]
fn endless_recursion_ends() {
    assert_limited("lang24", "main(): int = return main();", "", "call-depth");
    assert_limited("gamma", "code main() main() end", "", "call-depth");
    let llang = "out-of-line function int r = f ( int n ):\n    r = f ( n )\nint a = f ( 1 )\n";
    assert_limited("llang", llang, "", "call-depth");
    let buried = format!("main(): int = return {}main(){};", "1 + (".repeat(600), ")".repeat(600));
    assert_limited("lang24", &buried, "--max-memory 64MiB", "memory");

    let down = "f(n: int): void = if n > 0 then f(n - 1); main(): void = f(150000);";
    assert_limited("lang24", down, "", "call-depth");
    assert_eq!(output("lang24", down, "--max-call-depth 200000"), "");
}

#[test]
fn endless_loops_and_output_end() {
    for (language, text) in [
        ("lang24", "putint(n: int): void main(): void = while true: putint(1234567890);"),
        ("tiny", "while true do write 1234567890; end"),
        ("gamma", "code main() while (true) print(1234567890) end end"),
        ("llang", "int a = 1\nwhile a > 0:\n    trace 0, \"n\", a\n"),
    ] {
        assert_limited(language, text, "--max-output 100kB", "output");
        assert_limited(language, text, "--max-fuel 1000", "fuel");
    }
    let hoard = "new(n: int): ^int main(): void = while true: { p = new(800); p^ = 1; } { p: ^int }";
    assert_limited("lang24", hoard, "--max-memory 8MiB", "memory");
}

#[test]
fn a_file_that_is_too_large_is_not_read() {
    let folder = Folder::new();
    folder.write("s/p.tiny", "write 1;").write("s/p.expected", "1\n");
    folder.refuses("run /dev/zero --lang tiny", "--max-file-size");
    folder.refuses("conform --suite s --max-file-size 7", "limit of 7 bytes");
    assert_eq!(folder.run("run s/p.tiny --max-file-size 8").stdout, "1\n");
    folder.refuses("run s/p.tiny --max-file-size 5GiB", "at most");
}
