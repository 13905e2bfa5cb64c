//! Unusual text gets the right answer or a clear refusal, and printed text means what its tree does.

use bigstep_gamma::readings::{ConversionPrecedence, NotPrecedence, Precedence, TernaryChain, TrailingMark};
use bigstep_gamma::syntax::{BinaryOp, Expr, ExprKind, ItemKind, Type, UnaryOp};
use bigstep_gamma::{Gamma, parse, print_expression};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Run, Semantics, Source, interpret};
use quickcheck::Gen;

/// Runs on a stack of the size that the command gives its threads.
fn run(text: String) -> Run {
    let work = move || {
        let machine =
            Machine::new(Consulting::new(Choices::new(Gamma::INFO)), [][..].into(), Limits::CAMPAIGN);
        interpret::<Gamma>(&Source::new("text", text), machine)
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap().join().unwrap()
}

fn result(text: String) -> String {
    let run = run(text);
    format!("{} {}", run.outcome.name(), String::from_utf8_lossy(&run.stdout)).trim().to_owned()
}

fn main_with(body: &str) -> String {
    format!("code main()\n{body}\nend")
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn every_line_end_separates_statements() {
    for end in ["\n", "\r\n", "\r"] {
        let text = main_with("data s = \"a\nb\", x = 1, p = .x\n@p = 2\nprint(x)\nprint(#s)");
        assert_eq!(result(text.replace('\n', end)), "exited 2\n3", "{end:?}");
    }
}

#[test]
fn deep_nesting_runs_or_meets_the_limit() {
    let shapes: [fn(usize) -> String; 7] = [
        |n| format!("print({}1{})", "(".repeat(n), ")".repeat(n)),
        |n| format!("print({}1)", "+".repeat(n)),
        |n| format!("print(1{})", " * 1".repeat(n)),
        |n| format!("print({}1)", "false ? 0 : ".repeat(n)),
        |n| format!("print(({}1{}){})", "[".repeat(n / 3), "]".repeat(n / 3), "[0]".repeat(n / 3)),
        |n| format!("{}print(1){}", "if (true) ".repeat(n), " end".repeat(n)),
        |n| format!("data p = 0 :: {}z4 print(1)", "@".repeat(n)),
    ];
    for shape in shapes {
        assert_eq!(result(main_with(&shape(1_900))), "exited 1", "{}", shape(3));
        assert_eq!(result(main_with(&shape(20_000))), "limit", "{}", shape(3));
    }
}

#[test]
fn long_and_doubling_types_are_measured_or_refused() {
    let sized = |types: String, name: &str| result(types + &main_with(&format!("print(#:: {name})")));
    let doubling = |n| lines(n, |i| format!("type t{} :: {{a :: t{i}, b :: t{i}}}", i + 1));
    assert_eq!(sized(format!("type t0 :: n1\n{}", doubling(30)), "t30"), "exited 1073741824");
    assert_eq!(sized(format!("type t0 :: n1\n{}", doubling(70)), "t70"), "limit");
    assert_eq!(sized(String::new(), "z4[9223372036854775807]"), "limit");
    let backwards = lines(20_000, |i| format!("type t{} :: t{i}[1]", i + 1));
    assert_eq!(sized(format!("type t0 :: n2\n{backwards}"), "t20000"), "exited 2");
    let forwards = lines(20_000, |i| format!("type t{i} :: t{}", i + 1));
    assert_eq!(sized(format!("{forwards}type t20000 :: n2\n"), "t0"), "limit");
}

#[test]
fn data_that_double_run_out_of_room() {
    let doubling = lines(38, |i| format!("data a{} = [a{i}, a{i}]", i + 1));
    assert_eq!(result(main_with(&format!("data a0 = true\n{doubling}"))), "limit");
}

#[test]
fn nested_overloading_is_not_exponential() {
    let overloads =
        ["n1", "n2", "z4"].map(|ty| format!("code f(x :: {ty}) :: {ty} return (x) end\n")).concat();
    let call = format!("print({}7{})", "f(".repeat(500), ")".repeat(500));
    assert_eq!(result(overloads + &main_with(&call)), "exited 7");
}

#[test]
fn messages_name_the_cause() {
    let mistakes = [
        ("print(1 != 2)", "inequality is written `><`"),
        ("data count = 1 print(cuont)", "did you mean `count`?"),
        ("data x = 1 :: n1 x = 1 :: z4", "expected `n1`, found `z4`"),
        ("data a = [1] :: z4![1], p = .a, q = p :: z4", "`(@z4)[1]!` cannot be converted to `z4`"),
        ("print((255 :: n1) + 1)", "255 + 1 is outside `n1`, which holds 0 to 255"),
        ("print(1) // why", "gamma/comments=line"),
    ];
    for (body, expected) in mistakes {
        let message = run(main_with(body)).outcome.diagnostic().unwrap().message.clone();
        assert!(message.contains(expected), "{body}: {message}");
    }
}

#[test]
fn the_manuals_example_does_what_it_says() {
    let manual = include_str!("../../../docs/languages/gamma.md");
    let example = manual.split("```gamma").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    assert_eq!(result(example.to_owned()), format!("exited {}\n2\n1\n0.5", 42u128 << 100));
}

fn random_tree(dice: &mut Gen, depth: u32) -> Expr {
    let kind =
        if depth == 0 { 0 } else { *dice.choose(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 9, 9, 9]).unwrap() };
    let (unary, binary) = (*dice.choose(&UnaryOp::ALL).unwrap(), *dice.choose(&BinaryOp::ALL).unwrap());
    let mut operand = || Box::new(random_tree(dice, depth - 1));
    Expr::from(match kind {
        0 => ExprKind::Name("x".to_owned()),
        1 => ExprKind::Unary(unary, operand()),
        2 => ExprKind::Length(operand()),
        3 => ExprKind::Dereference(operand()),
        4 => ExprKind::Convert(operand(), Type::named("t").into()),
        5 => ExprKind::Ternary(operand(), operand(), operand()),
        6 => ExprKind::Index(operand(), operand()),
        7 => ExprKind::PointedMember(operand(), "m".into()),
        8 => ExprKind::Size(Type::named("t").into()),
        _ => ExprKind::Binary(binary, operand(), operand()),
    })
}

/// The tree's debugging text, less the numbers of its spans.
fn shape(expr: &Expr) -> String {
    format!("{expr:?}").replace(|c: char| c.is_ascii_digit(), "")
}

#[test]
fn a_printed_expression_is_the_same_tree_under_every_reading() {
    let usual = Choices::new(Gamma::INFO);
    let other =
        usual.with(Precedence::Usual).with(ConversionPrecedence::Loose).with(NotPrecedence::Comparison);
    let mut dice = Gen::from_size_and_seed(10, 2);
    for _ in 0..1_000 {
        let tree = random_tree(&mut dice, 4);
        let source = Source::new("tree", format!("data d = {}", print_expression(&tree)));
        for choices in [usual, other.with(TernaryChain::Left).with(TrailingMark::Qualifier)] {
            let readings = Consulting::new(choices);
            let units = parse(&source, &readings).unwrap_or_else(|_| panic!("{}", source.text()));
            let ItemKind::Data(data) = &units[0].items[0].kind else { panic!("{}", source.text()) };
            assert_eq!(shape(&data[0].value), shape(&tree), "{}", source.text());
            assert!(readings.consulted().is_empty(), "{}", source.text());
        }
    }
}
