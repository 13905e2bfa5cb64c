//! Conversions of the number types that have no arithmetic, against LLVM's software floats.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Source, interpret};
use bigstep_llang::{INFO, Llang};
use rustc_apfloat::ieee::{Double, Half, Quad, Single};
use rustc_apfloat::{Float, FloatConvert};

fn output(text: &str) -> String {
    let machine = Machine::new(Consulting::new(Choices::new(INFO)), (&[][..]).into(), Limits::generous());
    let run = interpret::<Llang>(&Source::new("stored", text), machine);
    assert_eq!(run.outcome, Outcome::Exited(0));
    String::from_utf8(run.stdout).unwrap()
}

/// Runs `steps`, which take `x` of type `from` to `y` of type `to`, on each pattern of bits.
fn assert_converts(from: &str, steps: &str, to: &str, patterns: &[u128], expected: impl Fn(u128) -> u128) {
    let mut text = format!("av *READ-WRITE* uns128 @all @= allocate [{}]\n", patterns.len());
    text.extend(patterns.iter().enumerate().map(|(at, bits)| format!("all[{at}] = D#\"{bits}\"\n")));
    text += &format!(
        "int i = 0\nwhile i < all.upper:\n  ap ro {from} @x = *UNCHECKED* ( @all[i] )\n  ap *READ-WRITE* uns128 @bits\n  \
         ap *READ-WRITE* {to} @y = *UNCHECKED* ( @bits )\n  {steps}\n  trace 0, \"y\", bits\n  i += 1\n"
    );
    let expected: String = patterns.iter().map(|&bits| format!("y: {}\n", expected(bits))).collect();
    assert_eq!(output(&text), expected, "{from} to {to}");
}

fn converted<A: FloatConvert<B>, B: Float>(bits: u128) -> u128 {
    A::from_bits(bits).convert(&mut false).value.to_bits()
}

/// Ties, their neighbours and carries, near both ends of the range of a float with this bias and fraction.
fn edges(bias: i128, fraction: i128) -> Vec<u128> {
    let half = 1 << (111 - fraction);
    let fractions = [0, half, half + 1, 3 * half, (1 << 112) - half];
    let powers = [-bias - fraction, 1 - bias - fraction, -bias, 0, bias, bias + 1];
    let pattern =
        |power: i128| fractions.map(|it| ((power + 16383) as u128) << 112 | it | (power as u128) << 127);
    powers.into_iter().flat_map(pattern).chain([0, 1, Quad::INFINITY.to_bits()]).collect()
}

#[test]
fn narrowing_rounds_once() {
    assert_converts("flt128", "y = flt16 ( x )", "flt16", &edges(15, 10), converted::<Quad, Half>);
    assert_converts("flt128", "y = flt32 ( x )", "flt32", &edges(127, 23), converted::<Quad, Single>);
    let steps = "fltq wide = x\n  y = flt64 ( wide )";
    assert_converts("flt128", steps, "flt64", &edges(1023, 52), converted::<Quad, Double>);
}

#[test]
fn widening_is_exact() {
    let patterns = [-0.0, 5e-324, -2e-308, 0.1, f64::MAX, f64::NEG_INFINITY].map(|it| it.to_bits().into());
    assert_converts("flt64", "y = x", "flt128", &patterns, converted::<Double, Quad>);
}

#[test]
fn integers_pass_through_quad_words() {
    let patterns =
        [0, 1, -1, -256, i128::MIN, i128::MAX, (1 << 113) + 1, -(1 << 113) - 3].map(|it| it as u128);
    let nearest = |bits: u128| Quad::from_i128(bits as i128).value.to_bits();
    assert_converts("int128", "intq wide = x\n  y = wide", "flt128", &patterns, nearest);
    let steps = "unsq wide = *UNCHECKED* ( x )\n  y = *UNCHECKED* ( wide )";
    assert_converts("int128", steps, "uns128", &patterns, |bits| bits);
    let floats = [-2.5, 0.5, -1e30, 7.0].map(|it: f64| it.to_bits().into());
    let floor = |bits: u128| f64::from_bits(bits as u64).floor() as i128 as u128;
    assert_converts("flt64", "intq wide = floor ( x )\n  y = *UNCHECKED* ( wide )", "int128", &floats, floor);
}

#[test]
fn a_zero_of_either_sign_is_not_set() {
    let text = "flt128 a, flt128 b = -0.0, nan\nbool p, bool q = is set ( a ), is set ( b )\ntrace 0, \"set\", p, q\n";
    assert_eq!(output(text), "set: 0 1\n");
}

#[test]
fn numerals_are_read_at_run_time() {
    let read = |ty: &str, operator: &str, numeral: &str| {
        output(&format!(
            "av uns8 @s = \"{numeral}<NUL>\"\n{ty} y, std FP flags data f = {operator} ( @s[0] )\n\
             trace 0, \"y\", y, f.invalid, f.overflow, f.inexact\n"
        ))
    };
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    for (numeral, flags) in [("0.1", "0 0 1"), ("12345.5", "0 0 0"), ("7e-40", "0 0 1")] {
        let bytes = numeral.parse::<Quad>().unwrap().to_bits().to_le_bytes();
        assert_eq!(read("flt128", "D#", numeral), format!("y: <{}> {flags}\n", hex(&bytes)));
    }
    let top = format!("{}80", "00".repeat(31));
    assert_eq!(read("unsq", "X#", "8e+63"), format!("y: <{top}> 0 0 0\n"));
    assert_eq!(read("intq", "X#", "8e+63"), format!("y: <{top}> 1 0 0\n"));
    assert_eq!(read("flt8", "B#", "1e16"), "y: <7c> 0 1 0\n");
}
