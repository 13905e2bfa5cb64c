//! The spelling and the value of numbers (section 1.1.2).

use bigstep_kernel::domain::{Concrete, Convert, Domain};
use bigstep_kernel::{Ty, Value};

use crate::types::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Digits only, in any base.
    Whole,
    /// Digits and an exponent that is not negative, such as `1e3`.
    Scaled,
    Fractional,
}

/// The length of the number that `text` begins with.
pub(crate) fn length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let run = |from: usize, radix: u32| {
        let is_digit = |byte: &&u8| char::from(**byte).is_digit(radix) && !byte.is_ascii_lowercase();
        bytes.iter().skip(from).take_while(is_digit).count()
    };
    if let Some((radix, _)) = prefixed(text)
        && run(2, radix) > 0
    {
        return 2 + run(2, radix);
    }
    let mut end = run(0, 10);
    for introduction in [".", "e-", "e"] {
        let digits = run(end + introduction.len(), 10);
        if text[end..].starts_with(introduction) && digits > 0 {
            end += introduction.len() + digits;
            if introduction != "." {
                break;
            }
        }
    }
    end
}

fn prefixed(text: &str) -> Option<(u32, &str)> {
    let bases = [("0b", 2), ("0o", 8), ("0x", 16)];
    bases.into_iter().find_map(|(prefix, radix)| Some((radix, text.strip_prefix(prefix)?)))
}

/// Whether the specification's own pattern matches a number.
pub(crate) fn is_strict(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once('e').map_or((text, None), |(m, e)| (m, Some(e)));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent_fits = |e: &str| whole.len() == 1 && !e.trim_start_matches('-').starts_with('0');
    prefixed(text).is_some()
        || !whole.starts_with('0') && !fraction.ends_with('0') && exponent.is_none_or(exponent_fits)
}

pub(crate) fn form(text: &str) -> Form {
    match (text.contains(['.', '-']), text.contains('e')) {
        (true, _) => Form::Fractional,
        (false, true) => Form::Scaled,
        (false, false) => Form::Whole,
    }
}

/// The number in a number type, if that has it. Floats are rounded to the nearest.
pub(crate) fn value(text: &str, scalar: Scalar) -> Option<Value> {
    let Scalar::Float(ty) = scalar else {
        return whole(text).filter(|&n| n <= scalar.largest()).map(|n| Value::new(scalar.ty(), n));
    };
    let float = match prefixed(text) {
        Some(_) => Concrete.convert(Convert::UnsignedToFloat, Value::new(Ty::I128, whole(text)?), ty),
        None => Value::parse_float(ty, text)?,
    };
    float.to_f64().is_finite().then_some(float)
}

fn whole(text: &str) -> Option<u128> {
    if let Some((radix, digits)) = prefixed(text) {
        return u128::from_str_radix(digits, radix).ok();
    }
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    match digits.parse().ok()? {
        0 => Some(0),
        mantissa => 10u128.checked_pow(exponent.parse().ok()?)?.checked_mul(mantissa),
    }
}

/// A finite float, with all the digits of its exact value.
pub(crate) fn exact(number: f64) -> String {
    // Each binary place after the point takes exactly one decimal place.
    let places =
        std::iter::successors(Some(number), |x| Some(x * 2.0)).take_while(|x| x.fract() != 0.0).count();
    format!("{number:.places$}")
}
