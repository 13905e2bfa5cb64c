//! What a corpus case cannot state: other options, messages, printed trees, and hostile programs.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Run, Semantics, Source, interpret, max_nesting};
use bigstep_lang24::Lang24;
use bigstep_lang24::syntax::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, UnaryOp};

/// Runs `text` with `putchar` and `putint` declared, on a stack as large as the command's.
fn run_with(settings: &[&str], stdin: &str, text: &str) -> Run {
    let mut choices = Choices::new(Lang24::INFO);
    for (id, option) in settings.iter().map(|setting| setting.split_once('=').unwrap()) {
        choices.set(id, option).unwrap();
    }
    let source = Source::new("test", format!("{text}\nputchar(c: char): void putint(i: int): void"));
    let run = || {
        let machine = Machine::new(Consulting::new(choices), stdin.as_bytes().into(), Limits::generous());
        interpret::<Lang24>(&source, machine)
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, run).unwrap().join().unwrap()
    })
}

fn run(text: &str) -> Run {
    run_with(&[], "", text)
}

/// The output of a run that ends well, and otherwise the name of its outcome.
fn result(run: Run) -> String {
    run.outcome.diagnostic().map_or(String::from_utf8(run.stdout).unwrap(), |_| run.outcome.name().to_owned())
}

fn value(settings: &[&str], expression: &str) -> String {
    result(run_with(settings, "", &format!("main(): void = putint({expression});")))
}

#[test]
fn division_rounds_as_chosen() {
    // The dividend and divisor, then quotient and remainder when truncating and when flooring.
    for (a, b, results) in [
        (-7, 2, [-3, -1, -4, 1]),
        (7, -2, [-3, 1, -4, -1]),
        (-7, -2, [3, -1, 3, -1]),
        (-8, 2, [-4, 0, -4, 0]),
    ] {
        let found = ["division=truncate", "division=floor"]
            .map(|option| ["/", "%"].map(|op| value(&[option], &format!("{a} {op} {b}"))));
        assert_eq!(found.concat(), results.map(|number| number.to_string()));
    }
}

#[test]
fn other_options_give_what_they_say() {
    for (setting, expression, expected) in [
        ("division-by-zero=zero", "-7 / 0", "0"),
        ("division-by-zero=zero", "-7 % 0", "-7"),
        ("division-overflow=wrap", "-9223372036854775808 / -1", "-9223372036854775808"),
        ("division-overflow=wrap", "-9223372036854775808 % -1", "0"),
        ("overflow=undefined", "- -9223372036854775808", "undefined"),
        ("char-cast=remainder", "<int><char>-257", "-1"),
        ("literal-range=wrap", "-18446744073709551619", "-3"),
        ("sizes=bytes", "sizeof((a: char, b: int, c: bool))", "24"),
        ("sizes=bytes", "sizeof({a: [3]char, b: bool})", "3"),
        ("void-size=word", "sizeof(void)", "8"),
    ] {
        assert_eq!(value(&[setting], expression), expected, "{expression} under {setting}");
    }
}

#[test]
fn readings_are_consulted_only_where_they_matter() {
    let consulted = |stdin: &str, body: &str| {
        let declarations = "getint(): int getchar(): char u: {i: int, c: char} s: (c: char, d: char, i: int)";
        let run = run_with(&[], stdin, &format!("{declarations} main(): void = {{ {body} }}"));
        assert!(run.outcome.is_defined(), "{body}: {:?}", run.outcome);
        run.readings.ids(Lang24::INFO).join(" ").replace("lang24/", "")
    };
    for (stdin, body, expected) in [
        ("", "putint(-8 / 2 + -7 / -2);", ""),
        ("", "putint(<int><char>-256);", ""),
        ("", "if <char>200 < <char>201 then putint(1);", ""),
        ("", "u.i = 1; u.c = 'a'; putchar(u.c);", ""),
        ("", "u.i = 97; putchar(u.c);", "sizes"),
        ("", "s.i = 1; putint((<^int>(<int>^s.i))^);", "sizes"),
        ("", "putint(<int>^(<^(c: char, d: char, i: int)>nil)^.i);", "sizes"),
        ("", "putint(sizeof([2]int));", "sizeof"),
        ("1 2\n", "putint(getint() + getint());", ""),
        ("1,2", "putint(getint() + getint());", "getint-delimiter"),
    ] {
        assert_eq!(consulted(stdin, body), expected, "{body}");
    }
}

#[test]
fn a_rejection_says_where_and_what_would_lift_it() {
    let text = "p: ^int\nmain(): void =\n\tp = nil;";
    let run = run_with(&["nil-type=void-pointer"], "", text);
    let shown =
        run.outcome.diagnostic().unwrap().render("error", &Source::new("test", text), Lang24::INFO.tabs);
    for part in ["test:3:13", "must be `^int`, not `^void`", "lang24/nil-type=any-pointer", "rule s1"] {
        assert!(shown.contains(part), "{part} is missing from {shown}");
    }
}

#[test]
fn the_printer_keeps_the_shape_of_a_built_tree() {
    let one = || Box::<Expr>::from(ExprKind::Int(1));
    let difference = |left, right| Box::<Expr>::from(ExprKind::Binary(BinaryOp::Sub, left, right));
    let negated = |operand| Box::<Expr>::from(ExprKind::Unary(UnaryOp::Minus, operand));
    assert_eq!(difference(difference(one(), one()), difference(one(), one())).to_string(), "1 - 1 - (1 - 1)");
    assert_eq!(negated(one()).to_string(), "- 1");
    assert_eq!(Expr::from(ExprKind::Deref(negated(difference(one(), one())))).to_string(), "(-(1 - 1))^");

    let nothing = || Box::<Stmt>::from(StmtKind::Expr(ExprKind::None.into()));
    let open = StmtKind::While(*one(), StmtKind::If(*one(), nothing(), None).into());
    let outer = Stmt::from(StmtKind::If(*one(), open.into(), Some(nothing())));
    assert_eq!(outer.to_string(), "if 1 then {\n  while 1: if 1 then none;\n} else none;");
}

#[test]
fn types_that_double_are_compared_without_unfolding() {
    let tower = |name: &str| {
        let level = |n: usize| format!("{name}{} = (l: {name}{n}, r: {name}{n})\n", n + 1);
        format!("{name}0 = int\n{}", (0..200).map(level).collect::<String>())
    };
    let program = |body: &str| format!("{}{}p: ^a200 q: ^b200 main(): void = {body}", tower("a"), tower("b"));
    assert_eq!(result(run(&program("{ p = q; putint(sizeof(a59)); }"))), (1u64 << 62).to_string());
    assert_eq!(result(run(&program("putint(sizeof(a60));"))), "limit");
}

#[test]
fn long_chains_of_names_need_no_deep_recursion() {
    for link in ["", "^", "[1]"] {
        let chain: String = (0..50_000).map(|n| format!("t{n} = {link}t{}\n", n + 1)).collect();
        assert_eq!(result(run(&format!("{chain}t50000 = int main(): void = putint(sizeof(t0));"))), "8");
    }
}

#[test]
fn a_large_array_costs_only_what_is_touched() {
    let text =
        "a: [1000000000000]int main(): void = { a[999999999999] = 7; putint(a[999999999999] + a[5]); }";
    assert_eq!(result(run(text)), "7");
}

#[test]
fn deep_phrases_run_or_reach_a_limit() {
    for (open, close) in [("(", ")"), ("+", ""), ("<int>", ""), ("f(", ")"), ("", " * 1"), ("a[", "] + 1")] {
        let program = |depth: usize| {
            let nest = format!("{}1{}", open.repeat(depth), close.repeat(depth));
            format!("a: [2]int f(x: int): int = return x; main(): void = putint({nest});")
        };
        assert_eq!(result(run(&program(max_nesting() / 3 - 10))), "1", "{open}");
        assert_eq!(result(run(&program(100_000))), "limit", "{open}");
    }
    assert_eq!(result(run("main(): void = main();")), "limit");
}

#[test]
fn variables_without_an_address_count_towards_the_limit_on_memory() {
    let locals: String = (0..1000).map(|n| format!("v{n}: int ")).collect();
    let source = Source::new("test", format!("main(): void = main(); {{ {locals} }}"));
    let limits = Limits { memory: 1 << 18, ..Limits::CAMPAIGN };
    let machine = Machine::new(Consulting::new(Choices::new(Lang24::INFO)), b""[..].into(), limits);
    let run = interpret::<Lang24>(&source, machine);
    assert!(run.outcome.diagnostic().unwrap().message.contains("more memory"), "{:?}", run.outcome);
}
