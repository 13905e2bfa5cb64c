//! Lowered programs behave as the semantics says, on the JIT and through a C compiler.

use bigstep_ir::{Lowering, Module};
use bigstep_kernel::{Choices, Consulting, Formulas, Limits, Machine, Outcome, Semantics, Source, interpret};
use bigstep_llang::readings::{RangeFlags, RoundingFlag};
use bigstep_llang::{INFO, Llang};
use bigstep_lower_llang::Lower;
use bigstep_process::{End, Execution};

/// A program that the semantics defines, with what it must do.
struct Sample {
    name: String,
    module: Module,
    stdin: Vec<u8>,
    stdout: Vec<u8>,
    end: End,
}

impl Sample {
    fn new(name: &str, source: &Source, stdin: &[u8], choices: Choices) -> Option<Sample> {
        let name = format!("{name} under {:?}", choices.changed().collect::<Vec<_>>());
        let module = Lower::lower(&Llang::check(source, &Consulting::new(choices)).ok()?, &choices).unwrap();
        module.validate().expect(&name);
        let machine = Machine::new(
            Consulting::new(choices),
            stdin.into(),
            Limits { output: 1 << 24, ..Limits::CAMPAIGN },
        );
        let run = interpret::<Llang>(source, machine);
        let end = match run.outcome {
            Outcome::Exited(status) => End::Exited(status),
            Outcome::Trapped(_) => End::Trapped,
            _ => return None,
        };
        Some(Sample { name, module, stdin: stdin.into(), stdout: run.stdout, end })
    }

    fn compare(&self, execution: Execution) {
        assert_eq!(execution.end, self.end, "{}", self.name);
        let (got, expected) =
            (String::from_utf8_lossy(&execution.stdout), String::from_utf8_lossy(&self.stdout));
        assert_eq!(
            got.lines().zip(expected.lines()).find(|(got, expected)| got != expected),
            None,
            "{}",
            self.name
        );
        assert_eq!(execution.stdout, self.stdout, "{}", self.name);
    }
}

fn on_the_jit(samples: &[Sample]) {
    samples
        .iter()
        .for_each(|it| it.compare(bigstep_jit::run_in_process(&it.module, &it.stdin).expect(&it.name)));
}

fn through_c(samples: &[Sample]) {
    let programs: Vec<(&Module, &[u8])> = samples.iter().map(|it| (&it.module, &it.stdin[..])).collect();
    let executions = bigstep_native::Compiler::new(vec!["cc".into()])
        .unwrap()
        .run(&programs, &Default::default())
        .unwrap();
    assert_eq!(executions.len(), samples.len());
    samples.iter().zip(executions).for_each(|(sample, execution)| sample.compare(execution));
}

/// Each defined case, and with `options` each other module that one changed reading makes of a case.
fn corpus(options: bool) -> Vec<Sample> {
    let mut samples = Vec::new();
    for case in bigstep_corpus::cases(INFO).unwrap() {
        let sample = |choices| Sample::new(&case.name, &case.source, &case.stdin, choices);
        let usual = sample(case.choices);
        assert_eq!(
            usual.is_some(),
            matches!(&case.expected.outcome[..], "exited" | "trapped"),
            "{}",
            case.name
        );
        for (index, reading) in INFO.readings.iter().enumerate().filter(|_| options) {
            let others = (1..reading.options.len())
                .filter_map(|option| sample(case.choices.with_index(index, option)));
            samples.extend(others.filter(|other| {
                usual.as_ref().is_none_or(|it| (&it.module, &it.stdout) != (&other.module, &other.stdout))
            }));
        }
        samples.extend(usual);
    }
    samples
}

#[test]
fn the_corpus_agrees_on_the_jit_under_each_option() {
    on_the_jit(&corpus(true));
}

#[test]
fn the_corpus_agrees_through_c() {
    through_c(&corpus(false));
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
    let samples: Vec<Sample> =
        all.map(|(ty, choices)| Sample::new(&ty, &sweep(&ty, &choices), b"", choices).expect(&ty)).collect();
    on_the_jit(&samples);
    through_c(&samples);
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
