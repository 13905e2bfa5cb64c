//! Programs as people save them, messages as people read them, and programs meant to exhaust the tool.

use bigstep_kernel::{
    Choices, Consulting, Limits, Machine, Outcome, Run, Semantics, Source, interpret, max_nesting,
};
use bigstep_tiny::Tiny;

fn run_under(choices: Choices, text: &str) -> Run {
    let machine = || Machine::new(Consulting::new(choices), b""[..].into(), Limits::CAMPAIGN);
    let work = || interpret::<Tiny>(&Source::new("test.tiny", text), machine());
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn run(text: &str) -> Run {
    run_under(Choices::new(Tiny::INFO), text)
}

fn profile(name: &str) -> Choices {
    Choices::profile(Tiny::INFO, name).unwrap()
}

#[test]
fn line_ends_and_accents_in_comments_change_nothing() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(run(&["write 1; # café", "write 2; # no line end"].join(end)).stdout, b"1\n2\n");
    }
    assert_eq!(run("").outcome, Outcome::Exited(0));
}

#[test]
fn a_rejection_names_a_reading_that_lifts_it() {
    let cases = [
        ("spec", "if 1 < 2 then end", "tiny/bare-end=accept"),
        ("spec", "if 1 = 2 then end;", "tiny/single-equals=accept"),
        ("spec", "var b : bool;", "tiny/booleans=on"),
        ("spec", "if true then end;", "tiny/booleans=on"),
        ("spec", "var a : int(1:2);", "tiny/arrays=on"),
        ("spec", "type t : int;", "tiny/type-names=on"),
        ("spec", "var r : record a : int; end;", "tiny/records=on"),
        ("gcc-tiny", "if 1 < 2 then end;", "tiny/end-semicolon=accept"),
        ("gcc-tiny", "if 1 == 2 then end", "tiny/double-equals=accept"),
        ("default", "var record : int;", "tiny/records=off"),
        ("default", "write -2147483648;", "tiny/smallest-int=literal"),
        ("default", "var x : float; x := 1;", "tiny/int-to-float=coerce"),
    ];
    for (name, text, setting) in cases {
        let mut choices = profile(name);
        let Outcome::Rejected(why) = run_under(choices, text).outcome else { panic!("accepted: {text}") };
        assert!(why.message.contains(setting), "{text}: {}", why.message);
        let (id, option) = setting.split_once('=').unwrap();
        choices.set(id, option).unwrap();
        assert_eq!(run_under(choices, text).outcome, Outcome::Exited(0), "{text}");
    }
}

#[test]
fn formatting_translates_between_dialects() {
    let source = Source::new("test.tiny", "if 1=1 then if 2==2 then end; end");
    let format = |name: &str| Tiny::format(&source, &Consulting::new(profile(name))).unwrap();
    assert_eq!(format("default"), "if 1 = 1 then\n  if 2 == 2 then\n  end;\nend\n");
    assert_eq!(format("spec"), "if 1 == 1 then\n  if 2 == 2 then\n  end;\nend;\n");
    assert_eq!(format("gcc-tiny"), "if 1 = 1 then\n  if 2 = 2 then\n  end\nend\n");
}

#[test]
fn a_reading_is_not_consulted_where_it_changes_nothing() {
    let text = "var n : int; n := 2; type t : int[n]; var a : t; var i : int;
        for i := 0 to n - 1 do a[i] := i; end
        if n < 0 and 1 / n > 0 then write 1; end";
    assert_eq!(run(text).readings.ids(Tiny::INFO), ["tiny/bare-end", "tiny/arrays", "tiny/type-names"]);
}

#[test]
fn deep_nesting_is_a_limit() {
    let shapes: [fn(usize) -> String; 7] = [
        |n| format!("write {}1{};", "(".repeat(n), ")".repeat(n)),
        |n| format!("write 1{};", " * 1".repeat(n)),
        |n| format!("write {}1;", "-".repeat(n)),
        |n| "if 1 < 2 then ".repeat(n) + &"end ".repeat(n),
        |n| format!("var a : int{};", "[1]".repeat(n)),
        |n| format!("var a : {}int;{}", "record a : ".repeat(n), " end;".repeat(n)),
        |n| (0..n).fold("type t0 : int;".to_owned(), |text, i| text + &format!("type t{} : t{i}[1];", i + 1)),
    ];
    for shape in shapes {
        assert_eq!(run(&shape(max_nesting() - 10)).outcome, Outcome::Exited(0), "{}", shape(2));
        assert_eq!(run(&shape(50 * max_nesting())).outcome.name(), "limit", "{}", shape(2));
    }
}

#[test]
fn large_types_cost_only_what_is_touched() {
    assert_eq!(run("var a : int[2147483647]; a[2147483646] := 5; write a[2147483646];").stdout, b"5\n");
    let doubling = |length: u32| {
        let double =
            |text: String, i: u32| text + &format!("type t{} : record a : t{i}; b : t{i}; end;", i + 1);
        (0..60).fold(format!("var n : int; n := {length}; type t0 : int[n];"), double)
            + "var x : t60; var y : t60; x := y;"
    };
    assert_eq!(run(&doubling(1)).outcome.name(), "limit");
    let mut remeasured = Choices::new(Tiny::INFO);
    remeasured.set("type-bounds", "at-variable").unwrap();
    assert_eq!(run_under(remeasured, &doubling(0)).outcome, Outcome::Exited(0));
}
