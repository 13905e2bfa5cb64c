//! Numbers and rationals from their spellings (6.2.1, 17.2).

use bigstep_kernel::{Eval, Span};
use bigstep_llang_syntax::scan;
use bigstep_llang_syntax::syntax::Item;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use crate::builtins::Call;
use crate::numbers::raised;
use crate::store::{MAX_BITS, Store, rational, too_large};
use crate::value::Constant;

/// `D#`, `B#`, `X#` and `C#`.
pub(crate) fn operator(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    spelt(store, call.name, call.text(0)?, call.span)
}

pub(crate) fn number(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    numeric(store, call)?.number().map_or_else(|| call.wrong(0, "a numeric value"), |it| Ok(it.into()))
}

pub(crate) fn to_rational(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let ratio = numeric(store, call)?.ratio();
    ratio.map_or_else(|| call.wrong(0, "a finite numeric value"), |it| rational(it, call.span))
}

/// What the argument of `number` or `rational` stands for.
fn numeric(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let items: Vec<Item> = match &call.values[0] {
        Constant::String(text) => {
            store.spend(text.len(), call.span)?;
            scan(text, store.readings).unwrap_or_default()
        }
        Constant::Map(id) if store.at(*id).elements.len() == 2 => store.spelling(*id, call.span)?,
        other => return Ok(other.clone()),
    };
    let is_map = call.values[0].map().is_some();
    match &items[..] {
        [only] if let Some(number) = only.value.number() => Ok(number.into()),
        [operator, operand]
            if let Some(operator) = operator.text().filter(|&it| it == "C#" || notation(it).is_some())
                && let Some(text) = operand.quoted().or(operand.text().filter(|_| is_map)) =>
        {
            spelt(store, operator, text, call.span)
        }
        _ => call.wrong(0, "the spelling of a number or a rational"),
    }
}

fn spelt(store: &mut Store<'_>, operator: &str, text: &str, span: Span) -> Eval<Constant> {
    store.spend(text.len(), span)?;
    match (notation(operator), &text.chars().take(2).collect::<Vec<char>>()[..]) {
        (Some(notation), _) => numeral(text, notation, span),
        (None, [only]) => Ok(BigInt::from(u32::from(*only)).into()),
        (None, _) => reject!(Rational, span, "`C#` takes exactly one character"),
    }
}

/// The base of an operator's numerals, and how many digits come between commas.
pub fn notation(operator: &str) -> Option<(u32, usize)> {
    match operator {
        "D#" => Some((10, 3)),
        "B#" => Some((2, 4)),
        "X#" => Some((16, 2)),
        _ => None,
    }
}

/// Reads the string of a rational constant.
fn numeral(text: &str, (base, group): (u32, usize), span: Span) -> Eval<Constant> {
    if text.len() as u64 > MAX_BITS {
        return Err(too_large(span));
    }
    let digits = |part: &str, free: usize| {
        let sound = |(at, run): (usize, &str)| {
            !run.is_empty() && run.chars().all(|c| c.is_digit(base)) && (at == free || run.len() == group)
        };
        part.split(',').enumerate().all(sound).then(|| part.replace(',', ""))
    };
    let natural = |part: &str| BigInt::parse_bytes(digits(part, 0)?.as_bytes(), base);
    let read = || -> Option<(BigRational, i64)> {
        if let Some((above, below)) = text.split_once('/') {
            return Some((BigRational::new(natural(above)?, natural(below).filter(|it| !it.is_zero())?), 0));
        }
        // In hexadecimal `e` is a digit, so only a sign can show that it starts an exponent.
        let mark = text.rfind(['e', 'E']).filter(|&at| base < 16 || text[at + 1..].starts_with(['+', '-']));
        let (body, exponent) = match mark {
            Some(at) => (&text[..at], i64::from(text[at + 1..].parse::<i32>().ok()?)),
            None => (text, 0),
        };
        let (whole, fraction) = match body.split_once('.') {
            Some((whole, fraction)) => (whole, digits(fraction, fraction.matches(',').count())?),
            None => (body, String::new()),
        };
        let all = BigInt::parse_bytes((digits(whole, 0)? + &fraction).as_bytes(), base)?;
        Some((all.into(), exponent - fraction.len() as i64))
    };
    let Some((mantissa, exponent)) = read() else {
        reject!(Rational, span, "\"{text}\" is not a rational constant in base {base}");
    };
    rational(mantissa * raised(&BigInt::from(base).into(), exponent, span)?, span)
}
