//! Parser output, the limits of compile-time execution, and programs built to exhaust the tool.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Semantics, Source, interpret};
use bigstep_llang::{INFO, Llang, parse};

fn readings() -> Consulting {
    Consulting::new(Choices::new(INFO))
}

fn run(text: &str) -> Run {
    interpret::<Llang>(
        &Source::new("test", text),
        Machine::new(readings(), (&[][..]).into(), Limits::CAMPAIGN),
    )
}

/// Runs `test` on a stack like the command's.
fn on_a_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_parser_gives_the_maps_of_section_11() {
    let line = r#"".initiator" => *LOGICAL-LINE*, ".terminator" => "<LF>""#;
    let round = r#"".initiator" => "(", ".terminator" => ")""#;
    let block = r#"".initiator" => ":", ".terminator" => *INDENTED-PARAGRAPH*"#;
    for (text, elements) in [
        (
            "a 2 = b c * ( d - 1 )",
            format!(
                r#"{{ "a", 2 }}, "=", {{ {{ "b", "c" }}, "*", {{ {{ "d" }}, "-", {{ 1 }}, {round} }} }}"#
            ),
        ),
        (r#"a, "b""#, r#"{ "a" }, { { "b", ".type" => "<Q>" } }, ".separator" => ",""#.to_owned()),
        ("if a:\n  b.c..d", format!(r#""if", {{ "a" }}, {{ {{ "b", ".c", "..d", {line} }}, {block} }}"#)),
        ("- - a", r#""-", { "-", { "a" } }"#.to_owned()),
        ("`a + 1'", r#"{ "a", "+", 1, ".initiator" => "`", ".terminator" => "'" }"#.to_owned()),
        ("¿7,250?,:x", r#""¿", "7,250?,:x""#.to_owned()),
    ] {
        let files = parse(&Source::new("test", text), &readings()).unwrap();
        assert_eq!(files[0][0].value.to_string(), format!("{{ {elements}, {line} }}"));
    }
}

fn limit_of(text: &str) -> String {
    let outcome = run(text).outcome;
    let Outcome::Limit(why) = outcome else { panic!("{text}: {outcome:?}") };
    why.message
}

#[test]
fn a_runaway_expansion_names_its_trail() {
    on_a_large_stack(|| {
        let again = "macro function const r = again ( macro e ):\n  r = {* again ( 1 ) *}\n";
        let outer = "function outer ( int x ):\n  int n = again ( x )\nouter ( 1 )";
        assert_eq!(
            limit_of(&format!("{again}{outer}")),
            "calls are nested more than 200 deep, while expanding `outer` > `again` (200 times)"
        );
        let spin = "constant function const r = spin ( const c ):\n  loop:\nconst c = spin ( 1 )";
        assert_eq!(limit_of(spin), "the program takes too many steps to compile, while expanding `spin`");
        let include =
            "inclusion function const r = more ( const c ):\n  r = *INCLUDE*: more ( 1 )\nmore ( 1 )";
        assert!(limit_of(include).ends_with("`more` (201 times)"));
    });
}

#[test]
fn an_error_in_generated_code_names_the_macro() {
    let outcome =
        run("macro function const r = m ( const c ):\n  r = {* missing *}\nint n = m ( 1 )").outcome;
    let Outcome::Rejected(why) = outcome else { panic!("{outcome:?}") };
    assert_eq!((why.rule.id, &*why.message), ("declared", "`missing` is not declared, while expanding `m`"));
}

#[test]
fn the_files_that_a_program_lacks_are_named() {
    let text = "body \"b\" of \"m\":\n  import \"compiler\" as c\n  import \"here\" as h\n  \
                import \"away\" as a\n  initialize after \"here\"\nmodule \"here\" as h";
    let missing = Llang::missing_files(&Source::new("test", text));
    assert_eq!(missing.iter().map(|(name, _)| name).collect::<Vec<&String>>(), ["away", "m", "here"]);
}

#[test]
fn endless_pointer_functions_end_at_a_limit() {
    on_a_large_stack(|| {
        let point = "pointer type p is type int\npoint reference function p int @r = ( p int @q ) ..point:\n  @r = @q\n";
        assert!(limit_of(&format!("{point}p int @x = *UNCHECKED* ( 0 )\nint n = x")).contains("`..point`"));
        let grow = "type t:\n  int a\npointer type p is type t\n\
                    function p PST$a @r = *IMPLICIT* *CONVERSION* ( p p PST$a @v ):\n  throw\n";
        assert!(limit_of(&format!("{grow}int n = 1\np int @x = n")).contains("too many steps"));
    });
}

#[test]
fn files_are_modules_of_their_own() {
    let source =
        Source::new("a", "int n = 1\ntrace 0, \"a\", n").with_file("b", "int n = 2\ntrace 0, \"b\", n");
    let run = interpret::<Llang>(&source, Machine::new(readings(), (&[][..]).into(), Limits::CAMPAIGN));
    assert_eq!(run.stdout, b"a: 1\nb: 2\n");
}

/// Copies of a text, each with its number in the place of `%`.
fn numbered(text: &str, count: usize) -> String {
    (0..count).map(|n| text.replace('%', &n.to_string())).collect()
}

/// Searches are paid in steps, so each of these would end at the limit if its time were quadratic.
#[test]
fn many_declarations_of_one_kind_take_linear_time() {
    for (start, each) in [
        ("", "type t%:\n  int a\nfunction f ( t% x ):\n  int y = 1\nt% v%:\nf ( v% )\n"),
        ("", "type t%:\nload reference function int r = ( ap t% @x ) .n:\n  r = 1\nt% v%:\nint w% = v%.n\n"),
        ("", "type t%:\n  int a%\n.b% ---> .a%\n"),
        ("type t:\n  ***\nap *READ-WRITE* t @p\n", "type t:\n  *OFFSET* *SIZE*\n  int a%\n  ***\np.a% = 1\n"),
        ("do:\n  go to e0 exit\n", "  e% exit:\n    int x = 1\n"),
    ] {
        assert_eq!(run(&(start.to_owned() + &numbered(each, 4000))).outcome, Outcome::Exited(0), "{each}");
    }
}

#[test]
fn exhausting_programs_end_at_a_limit() {
    on_a_large_stack(|| {
        let doubling = |first: &str, step: &str| {
            let steps =
                (1..=60).map(|n| step.replace('%', &n.to_string()).replace('$', &(n - 1).to_string()));
            first.to_owned() + &steps.collect::<String>()
        };
        for text in [
            format!("int n = {}1{}", "( ".repeat(50_000), " )".repeat(50_000)),
            format!("int n = {}1", "- ".repeat(50_000)),
            format!("int a = 1\nint n = a{}", " + a".repeat(50_000)),
            format!("{}int @p @= null", "ap ".repeat(50_000)),
            (0..3000).map(|depth| " ".repeat(depth) + "do:\n").collect(),
            doubling("type t0:\n  int a\n", "type t%:\n  t$ a\n  t$ b\n"),
            doubling("type t0:\n  pack\n", "type t%:\n  *INCLUDE* t$\n  *INCLUDE* t$\n"),
            doubling("const c0 = D#\"3\"\n", "const c% = c$ * c$\n"),
            doubling("function f0 ( int x ):\n  throw\n", "function f% ( int x ):\n  f$ ( x )\n  f$ ( x )\n")
                + "f60 ( 1 )",
            "const c = D#\"1e999999999\"".to_owned(),
            "av *READ-WRITE* int @v @= allocate [1e18]".to_owned(),
            "loop:".to_owned(),
            ",".repeat(300_000),
            format!("int {} = 1", "a".repeat(2000)),
            format!("function f ( int x{} ):\n  throw", numbered(", T$% a%", 300)),
            format!("const c = 0\nloop:\n  next c = 1\n  do:\n    if FALSE: f{}", " a".repeat(20_000)),
            "type t:\n  int a [1e7]\nt x:\ntrace 0, \"x\", x".to_owned(),
            "out-of-line function f ( int x ):\n  f ( x )\nf ( 1 )".to_owned(),
        ] {
            assert_eq!(run(&text).outcome.name(), "limit", "{:.80}", text);
        }
    });
}

/// Every fifth word of each case is in turn dropped, doubled and exchanged with the next.
#[test]
fn damaged_programs_end_in_an_outcome_and_print_stably() {
    on_a_large_stack(|| {
        for case in bigstep_corpus::cases(INFO).unwrap() {
            let words: Vec<&str> = case.source.text().split_inclusive([' ', '\n']).collect();
            for at in (1..words.len()).filter(|&at| words[at] != " ").step_by(5) {
                let (before, word) = (words[at - 1], words[at]);
                for middle in [vec![before], vec![before, word, word], vec![word, before]] {
                    let source = Source::new(
                        "damaged",
                        [&words[..at - 1], &middle, &words[at + 1..]].concat().concat(),
                    );
                    let limits = Limits { fuel: 500, ..Limits::CAMPAIGN };
                    let run = |source: &Source| {
                        interpret::<Llang>(source, Machine::new(readings(), (&[][..]).into(), limits))
                    };
                    let original = run(&source);
                    let Ok(text) = Llang::format(&source, &readings()) else { continue };
                    let printed = Source::new("printed", &text);
                    assert_eq!(Llang::format(&printed, &readings()).as_ref(), Ok(&text));
                    let again = run(&printed);
                    assert_eq!(
                        (again.outcome.name(), again.stdout),
                        (original.outcome.name(), original.stdout),
                        "{text}"
                    );
                }
            }
        }
    });
}
