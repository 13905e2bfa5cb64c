//! The native backend, on the system's C compiler and on clang and tcc where they are installed.

use std::time::Duration;

use bigstep_backend_suite::{Case, assert_all, constants, faults, operators, programs, trees};
use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, FuncId, FunctionBuilder, Module, Stmt};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Ty, Value};
use bigstep_native::{Compiler, Error, print, print_with_input};
use bigstep_process::{End, Execution, Launch, Limits, Status};

fn try_compiler(command: &str) -> Result<Compiler, Error> {
    Compiler::new(command.split(' ').map(Into::into).collect())
}

/// `None` if a compiler that the project does not require is not installed.
fn optional(command: &str) -> Option<Compiler> {
    match try_compiler(command) {
        Err(Error::Process(bigstep_process::Error::Start { .. })) => None,
        outcome => Some(outcome.unwrap()),
    }
}

/// A script in front of `cc`, which gets the source as `$1` and the executable as `$3`.
fn wrapped(script: &str) -> Result<Compiler, Error> {
    Compiler::new(
        ["sh", "-c", &format!("[ -f \"$1\" ] && {{ {script}; }}; exec cc \"$@\""), "sh"]
            .map(Into::into)
            .into(),
    )
}

fn run(compiler: &Compiler, cases: &[Case]) -> Vec<Execution> {
    let programs: Vec<_> = cases.iter().map(|case| (&case.module, &case.input[..])).collect();
    compiler.run(&programs, &Limits::default()).unwrap()
}

fn run_on(compiler: &Compiler, modules: &[Module], input: &[u8], limits: &Limits) -> Vec<Execution> {
    compiler.run(&modules.iter().map(|module| (module, input)).collect::<Vec<_>>(), limits).unwrap()
}

#[test]
fn the_c_is_free_of_undefined_behaviour() {
    let compiler = try_compiler("cc -std=c11 -fsanitize=undefined,address,float-cast-overflow").unwrap();
    let cases = [operators(), constants(), trees(20), programs()].concat();
    assert_all(&cases, &run(&compiler, &cases));
}

#[test]
fn optimised_programs_run() {
    let cases = programs();
    for compiler in [Some(try_compiler("cc -O2").unwrap()), optional("clang -O2")].into_iter().flatten() {
        assert_all(&cases, &run(&compiler, &cases));
    }
}

#[test]
fn tcc_runs_all_but_128_bit_integers() {
    let Some(compiler) = optional("tcc") else { return };
    let (wide, narrow): (Vec<_>, Vec<_>) =
        programs().into_iter().partition(|it| print(&it.module).contains("__int128"));
    assert_all(&narrow, &run(&compiler, &narrow));
    assert_eq!(run(&compiler, &wide)[0].end, End::TooLarge("`tcc` lacks 128-bit integers".into()));
}

#[test]
fn faults_are_contained() {
    let compiler = try_compiler("cc").unwrap();
    faults::assert_contained(&mut |modules, limits| run_on(&compiler, modules, b"", limits));
}

#[test]
fn a_printed_file_stands_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.c"), print(&faults::comparison())).unwrap();
    let command = Launch::new(["sh", "-c", "cc -std=c11 -pedantic-errors p.c && ./a.out"]);
    let finished = Launch { cwd: Some(folder.path().into()), ..command }
        .run(b"4", Limits::default().compiling())
        .unwrap();
    assert_eq!(
        (finished.status, &finished.stdout[..]),
        (Status::Exited(0), &b"1 "[..]),
        "{}",
        finished.stderr
    );
}

#[test]
fn a_file_with_its_input_holds_just_the_helpers_that_it_uses() {
    let compiler = try_compiler("cc -std=c11 -Werror=implicit-function-declaration").unwrap();
    let chosen = ["signs", "bytes", "a float is rounded once", "allocations are apart, and may leak"];
    let cases: Vec<Case> =
        programs().into_iter().filter(|it| chosen.contains(&&*it.name)).chain(trees(2)).collect();
    let alone =
        |case: &Case| compiler.run_file(&print_with_input(&case.module, &case.input), &Limits::default());
    assert_all(&cases, &cases.iter().map(|case| alone(case).unwrap()).collect::<Vec<_>>());
    let text = print_with_input(&faults::healthy(1), b"");
    assert_eq!(text.matches("static inline").count(), 2, "{text}");
}

/// Variables called `a` are printed as signed, and those called `c` as unsigned.
#[test]
fn compound_assignments_and_for_loops_keep_their_meaning() {
    let (mut f, mut expected) = (FunctionBuilder::new("main", Some(Ty::I32)), String::new());
    for (name, ty) in ["a", "c"].into_iter().flat_map(|name| Ty::INTEGERS.map(|ty| (name, ty))) {
        let (local, [low, high]) = (f.local(name, ty), [ty.signed_min(), ty.signed_max()]);
        for op in BinOp::ALL.into_iter().filter(|op| op.accepts(ty) && !op.is_comparison()) {
            for [a, b] in [[high, 1], [low, 1], [-7, 3], [-2, -3]].map(|it| it.map(|n| Value::int(ty, n))) {
                let Some(result) = op.meaning(&mut Concrete, a, b).get() else { continue };
                let body = vec![Stmt::Set(local, Expr::from(local).binary(op, Expr::Const(b)))];
                f.push(Stmt::Set(local, Expr::Const(a)));
                let unchanged = Expr::from(local).binary(BinOp::Eq, Expr::Const(a));
                f.push(Stmt::While {
                    condition: if result == a { Expr::bool(false) } else { unchanged },
                    body,
                });
                let right = Expr::from(local).binary(BinOp::Eq, Expr::Const(result));
                f.builtin(Builtin::PutInt, vec![right.convert(ConvOp::ZExt, Ty::I64)]);
                expected.push('1');
            }
        }
    }
    let module = Module { globals: Vec::new(), functions: vec![f.finish()], entry: FuncId(0) };
    let text = print(&module);
    for shape in ["uint16_t c_6 = 0;", "for (a_0 = 127; a_0 == 127; a_0++) {", "a_3 *= ", "c_7 >>= 3"] {
        assert!(text.contains(shape), "{shape}");
    }
    let compiler = try_compiler("cc -fsanitize=undefined").unwrap();
    let execution = run_on(&compiler, &[module], b"", &Limits::default()).remove(0);
    assert_eq!((String::from_utf8(execution.stdout).unwrap(), execution.end), (expected, End::Exited(0)));
}

#[test]
fn damage_to_the_source_reaches_only_the_programs() {
    let compiler =
        wrapped(r#"sed -e 's/ < / <= /g; s/ + / - /g; s/ == / != /g' "$1" >"$1.c" && mv "$1.c" "$1""#)
            .unwrap();
    let executions = run_on(&compiler, &[faults::healthy(3), faults::comparison()], b"5", &Limits::default());
    assert_eq!([&executions[0].stdout, &executions[1].stdout], [b"3 ", b"1 "]);
}

#[test]
fn only_the_culprit_is_blamed_for_a_failed_build() {
    let script = r#"grep -q 701LL "$1" && { echo "$1: error: no" >&2; exit 1; }
        grep -q 704LL "$1" && { echo internal compiler error >&2; exit 1; }
        grep -q 705LL "$1" && kill -SEGV $$"#;
    let modules: Vec<_> = (700..707).map(faults::healthy).collect();
    let executions = run_on(&wrapped(script).unwrap(), &modules, b"", &Limits::default());
    for (number, execution) in (700..).zip(executions) {
        let expected = match number {
            701 => ("".into(), End::Rejected("exit status 1\nprograms.c: error: no".into())),
            704 => ("".into(), End::CompilerCrash("exit status 1\ninternal compiler error".into())),
            705 => ("".into(), End::CompilerCrash("killed by SIGSEGV".into())),
            _ => (format!("{number} "), End::Exited(0)),
        };
        assert!(execution.cpu > Duration::ZERO);
        assert_eq!((String::from_utf8(execution.stdout).unwrap(), execution.end), expected);
    }
}

#[test]
fn a_compiler_that_hangs_is_stopped() {
    let compiler = wrapped(r#"grep -q 701LL "$1" && sleep 600"#).unwrap();
    let limits = Limits { compile: Duration::from_millis(200), ..Limits::default() };
    assert_eq!(run_on(&compiler, &[faults::healthy(701)], b"", &limits)[0].end, End::CompilerHang);
}

#[test]
fn an_unusable_compiler_is_one_clear_error() {
    let error = |command| try_compiler(command).unwrap_err().to_string();
    assert_eq!(error("no-such-cc -O2"), "cannot run `no-such-cc`: no such command");
    assert!(error("true").contains("`true` cannot build and run a trivial program: it left no executable"));
    assert!(error("cc --no-such-flag").contains("no-such-flag"));
    assert!(error("cc -c").contains("not an executable"));
    let invalid = try_compiler("cc").unwrap().run(&[(&faults::invalid(), b"")], &Limits::default());
    assert!(matches!(invalid, Err(Error::Invalid(_))));
}
