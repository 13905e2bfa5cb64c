//! Numerals read at run time have the values that Rust's own parser, and the compile-time operators, give.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Source, Ty, Value, interpret};
use bigstep_llang::types::Scalar;
use bigstep_llang::{INFO, Llang};

/// What a program prints, if it is accepted.
fn output(text: String) -> Option<String> {
    let machine = Machine::new(Consulting::new(Choices::new(INFO)), (&[][..]).into(), Limits::generous());
    let run = interpret::<Llang>(&Source::new("test", text), machine);
    run.outcome.is_defined().then(|| String::from_utf8(run.stdout).unwrap())
}

/// The value and the flags.
fn read(ty: Scalar, operator: &str, numeral: &str) -> (String, u8) {
    let text = format!(
        "av uns16 @s = \"{numeral}<NUL>\"\n{ty} n, std FP flags data f = {operator} ( @s[0] )\ntrace 0, \"\", n, f.flags"
    );
    let printed = output(text).unwrap();
    let (value, flags) = printed[2..].trim_end().split_once(' ').unwrap();
    (value.to_owned(), flags.parse().unwrap())
}

#[test]
fn floats_are_rounded_once() {
    let numerals = "0 0e9 1 0.1 2049 2051 65519.9 65520 16777217 16777217.000001 9007199254740993 1e23 \
        2.98023223876953125e-8 2.9802323e-8 6.1e-5 7e-46 7.1e-46 3.4028235e38 3.4028236e38 2.4e-324 2.5e-324";
    for ty in Ty::FLOATS {
        for numeral in numerals.split(' ') {
            let (scalar, value) = (Scalar::Flt(ty), Value::parse_float(ty, numeral).unwrap());
            let (shown, flags) = read(scalar, "D#", numeral);
            assert_eq!(
                (shown, flags == 4),
                (scalar.show(value), value.to_f64().is_infinite()),
                "{numeral} as {scalar}"
            );
        }
    }
}

#[test]
fn a_numeral_is_invalid_just_where_the_constant_is_rejected() {
    let numerals = "0|1|10|127|128|255|256|1,000|1,0000|1,00|,100|100,|1.0|1.1|1.|.1|1.000,0|1.00,0|1.0000,0|1e1|1E+1|\
        10e-1|1e-1|1e|1e+|1e1e1|110/11|1/0|1/10|1/1e1|1.0/1|7f|1 |-1|";
    for ty in [Scalar::Int(Ty::I8), Scalar::Uns(Ty::I128)] {
        for (operator, numeral) in
            ["D#", "B#", "X#"].into_iter().flat_map(|it| numerals.split('|').map(move |n| (it, n)))
        {
            let constant = output(format!("{ty} n = {operator}\"{numeral}\"\ntrace 0, \"\", n"));
            let indefinite = ty.show(Value::int(ty.ty(), ty.ty().signed_min()));
            let expected =
                constant.map_or((indefinite, 1), |printed| (printed[2..].trim_end().to_owned(), 0));
            assert_eq!(read(ty, operator, numeral), expected, "{operator}\"{numeral}\" as {ty}");
        }
    }
}
