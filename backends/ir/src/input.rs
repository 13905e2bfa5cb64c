//! What the builtins that read do to the input.

use bigstep_kernel::{Input, Ty, Value};

use crate::Builtin;

impl Builtin {
    /// The result of a builtin that looks at the input, or `None` for any other.
    pub fn read(self, input: &mut Input<'_>) -> Option<Value> {
        let byte = |byte: Option<u8>| Value::int(Ty::I64, byte.map_or(-1, i128::from));
        Some(match self {
            Builtin::GetByte => byte(input.take()),
            Builtin::PeekByte => byte(input.peek()),
            Builtin::ScanInt => Value::int(Ty::I64, scan_int(input).into()),
            Builtin::ScanF32 => Value::f32(scan_float(input, false)),
            Builtin::ScanPointedF32 => Value::f32(scan_float(input, true)),
            _ => return None,
        })
    }
}

/// Skips white space and takes any sign. Tells whether that was a minus.
fn scan_sign(input: &mut Input) -> bool {
    input.skip_space();
    input.take_if(|byte| matches!(byte, b'+' | b'-')) == Some(b'-')
}

fn scan_digits(input: &mut Input) -> impl Iterator<Item = u8> {
    std::iter::from_fn(|| input.take_if(|byte| byte.is_ascii_digit()))
}

fn scan_int(input: &mut Input) -> i64 {
    let negative = scan_sign(input);
    let append = |number: i64, digit: u8| number.wrapping_mul(10).wrapping_add((digit - b'0').into());
    let number = scan_digits(input).fold(0, append);
    if negative { number.wrapping_neg() } else { number }
}

fn scan_float(input: &mut Input, needs_point: bool) -> f32 {
    let negative = scan_sign(input);
    let mut numeral: String = scan_digits(input).map(char::from).collect();
    if input.take_if(|byte| byte == b'.').is_some() {
        numeral.push('.');
        numeral.extend(scan_digits(input).map(char::from));
    } else if needs_point {
        return f32::NAN;
    }
    numeral.parse().map_or(f32::NAN, |number: f32| if negative { -number } else { number })
}
