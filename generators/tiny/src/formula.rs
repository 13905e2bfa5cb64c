//! A program that computes one formula from its input.

use std::fmt::Write;

use bigstep_gen::Generated;
use bigstep_kernel::{Choices, Formulas, OperatorCase, Ty, Value};
use bigstep_tiny::syntax::{End, Scalar};
use bigstep_tiny::{Tiny, float_literal};

pub(crate) fn program(case: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
    let formula = Tiny::formula(&case.variables, &case.expression, choices).ok()?;
    let longest = case.variables.iter().map(|variable| variable.name.len()).max().unwrap_or(0);
    let unused = |word: &str| format!("{word:_<width$}", width = longest + 1);
    let (mut text, mut input) = (String::new(), String::new());
    let end = End::Semicolon.in_dialect(choices).text();

    // The input has no signs, because not every dialect reads them: a number before each value says what to do.
    let mode = unused("mode");
    writeln!(text, "var {mode} : int;").ok()?;
    for (variable, value) in case.variables.iter().zip(values) {
        let name = &variable.name;
        writeln!(text, "var {name} : {};\nread {mode};", variable.ty).ok()?;
        let (flag, size, negation) = match value.ty() {
            Ty::Bool => {
                writeln!(text, "{name} := {mode} > 0;").and(writeln!(input, "{}", value.bits())).ok()?;
                continue;
            }
            Ty::F32 => {
                let number = Some(value.to_f64() as f32).filter(|number| number.is_finite())?;
                (number.is_sign_negative(), float_literal(number), "")
            }
            _ => (value.signed() < 0, value.signed().max(!value.signed()).to_string(), " - 1"),
        };
        writeln!(text, "read {name};\nif {mode} > 0 then {name} := -{name}{negation}; {end}").ok()?;
        writeln!(input, "{} {size}", u8::from(flag)).ok()?;
    }

    let (expression, result) = (&case.expression, unused("result"));
    match formula.expression.ty {
        Scalar::Int => writeln!(text, "write {expression};"),
        Scalar::Bool => writeln!(text, "if {expression} then write 1; else write 0; {end}"),
        Scalar::Float => {
            // Two exact scalings bring even the smallest float to where six decimals show all of it.
            let scale = float_literal(2f32.powi(100));
            let magnify = format!(
                "if {result} < 16.0 and {result} > -16.0 then {result} := {result} * {scale}; write {result}; {end}\n"
            );
            write!(text, "var {result} : float;\n{result} := {expression};\nwrite {result};\n{}", magnify.repeat(2))
        }
    }
    .ok()?;
    Some(Generated { text, input: input.into_bytes() })
}
