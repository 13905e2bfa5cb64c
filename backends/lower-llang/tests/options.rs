//! Lowered programs behave as the semantics says, on the JIT and through a C compiler.

use bigstep_backend_suite::Lowered;
use bigstep_corpus::Case;
use bigstep_ir::{Lowering, Module};
use bigstep_kernel::{Choices, Consulting, Formulas, Semantics, Source};
use bigstep_llang::readings::{RangeFlags, RoundingFlag};
use bigstep_llang::{INFO, Llang};
use bigstep_lower_llang::Lower;

const LOWERED: Lowered<Llang, Lower, bigstep_jit::Error> = Lowered::on(bigstep_jit::run_in_process);

/// Defined programs, each with its name and input, must do through C what they do on the JIT, which `LOWERED`
/// holds to the semantics. They go together because starting a C compiler is slow.
fn assert_c_agrees<'a>(programs: impl Iterator<Item = (&'a str, &'a Source, &'a [u8], Choices)>) {
    let lower = |(name, source, stdin, choices)| {
        let program = Llang::check(source, &Consulting::new(choices)).unwrap();
        (name, Lower::lower(&program, &choices).unwrap(), stdin)
    };
    let lowered: Vec<(&str, Module, &[u8])> = programs.map(lower).collect();
    let batch: Vec<(&Module, &[u8])> = lowered.iter().map(|(_, module, stdin)| (module, *stdin)).collect();
    let compiler = bigstep_native::Compiler::new(vec!["cc".into()]).unwrap();
    let executions = compiler.run(&batch, &Default::default()).unwrap();
    assert_eq!(executions.len(), lowered.len());
    for ((name, module, stdin), native) in lowered.iter().zip(executions) {
        let jit = bigstep_jit::run_in_process(module, stdin).expect(name);
        assert_eq!((native.end, native.stdout), (jit.end, jit.stdout), "{name}");
    }
}

fn is_defined(case: &Case) -> bool {
    matches!(&case.expected.outcome[..], "exited" | "trapped")
}

#[test]
fn the_corpus_agrees_under_each_option() {
    LOWERED.assert_the_corpus_agrees();
}

#[test]
fn the_corpus_agrees_through_c() {
    let cases = bigstep_corpus::cases(INFO).unwrap();
    let defined = cases.iter().filter(|case| is_defined(case));
    assert_c_agrees(defined.map(|case| (&case.name[..], &case.source, &case.stdin[..], case.choices)));
}

fn boundaries(ty: &str) -> Vec<String> {
    let bits: u32 = ty.trim_start_matches(char::is_alphabetic).parse().unwrap_or(1);
    let listed = match &ty[..3] {
        "boo" => "0; 1".to_owned(),
        "uns" => format!("0; 1; 7; 1 << {0}; ( 1 << {bits} ) - 1", bits - 1),
        "int" => format!("- ( 1 << {0} ); -1; 0; 3; ( 1 << {0} ) - 1", bits - 1),
        _ => "nan; -inf; -128.5; -2.5; -0.0; 0; 0.5; 1.5; 0.1; 3; 127.5; 8388607.5; 4503599627370495.5; 1e-45; 1e-38; 3e38; 5e-324; 3e-308; 1e308".to_owned(),
    };
    listed.split("; ").map(str::to_owned).collect()
}

/// A program that traces every operator on `ty`, and the flags that it raises, at every pair of boundaries.
fn sweep(ty: &str, choices: &Choices) -> Source {
    let values = boundaries(ty);
    let mut text = format!("std FP flags data clear:\nav {ty} @v @= allocate [{}]:\n", values.len());
    text.extend(values.iter().enumerate().map(|(at, value)| format!("  v[{at}] = {value}\n")));
    text += &format!(
        "int k = 0\nwhile k < v.upper * v.upper:\n  k += 1\n  int i = k / v.upper\n  int j = k - i * v.upper\n  \
         {ty} x, {ty} y, {ty} z, {ty} w = v[i], v[j], v[i / 2], v[j]\n  bool c, int n = i < j, j\n"
    );
    for case in Llang::operator_cases(choices).iter().filter(|case| case.variables[0].ty == ty) {
        let (expression, result) =
            (&case.expression, Llang::formula(&case.variables, &case.expression, choices).unwrap().value.ty);
        let compares_floats = ty.starts_with("flt") && expression.contains(['<', '>', '=']);
        let skip = if compares_floats { "is nan ( x ) OR is nan ( y ) OR is nan ( z )" } else { "FALSE" };
        text += &format!(
            "  do:\n    if {skip}: throw 0\n    std FP flags register = clear\n    {result} r = {expression}\n    \
             trace 0, \"{expression}\", i, j, r, std FP flags register.flags\n    *EXCEPTION* exit:\n      trace 0, \"threw\"\n"
        );
    }
    if !ty.starts_with("flt") && ty != "bool" {
        text += &format!(
            "  {ty} s, bool carry, bool overflow = x - ( y, c )\n  trace 0, \"carries\", s, carry, overflow\n"
        );
    }
    Source::new(ty, text)
}

#[test]
fn every_operator_agrees_at_the_boundaries() {
    let usual = Choices::new(INFO);
    let other = usual.with(RangeFlags::Ieee).with(RoundingFlag::Unchanged);
    let types = bigstep_llang::types::Scalar::all().map(|scalar| (scalar.to_string(), usual));
    let all = types.chain(["flt32", "flt64"].map(|ty| (ty.to_owned(), other)));
    let sweeps: Vec<_> = all.map(|(ty, choices)| (sweep(&ty, &choices), ty, choices)).collect();
    for (source, ty, choices) in &sweeps {
        LOWERED.compare(ty, source, b"", *choices).expect(ty);
    }
    assert_c_agrees(sweeps.iter().map(|(source, ty, choices)| (&ty[..], source, &[][..], *choices)));
}

#[test]
fn every_operator_has_a_valid_formula() {
    let choices = Choices::new(INFO);
    for case in Llang::operator_cases(&choices) {
        let function =
            Lower::lower_formula(&Llang::formula(&case.variables, &case.expression, &choices).unwrap());
        assert!(function.slots.is_empty() && function.callees().next().is_none(), "{}", case.expression);
        let entry = bigstep_ir::FunctionBuilder::new("main", Some(bigstep_kernel::Ty::I32)).finish();
        let module =
            Module { globals: Vec::new(), functions: vec![entry, function], entry: bigstep_ir::FuncId(0) };
        module.validate().expect(&case.expression);
    }
}
