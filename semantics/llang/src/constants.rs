//! Rational constants, the operators on constants, and conversion to run-time numbers (6.2, 17.1, 17.2).

use std::cmp::Ordering;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop, Ty, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::operators::Relation;
use crate::syntax::Const;
use crate::types::Scalar;
use crate::unsupported;

/// Far beyond any float, yet small enough that no operation is slow.
const MAX_BITS: u64 = 1 << 14;

fn too_large(span: Span) -> Stop {
    Stop::limit(span, format!("a constant takes more than {MAX_BITS} bits"))
}

fn rational(ratio: BigRational, span: Span) -> Eval<Const> {
    let fits = ratio.numer().bits().max(ratio.denom().bits()) <= MAX_BITS;
    if fits { Ok(Const::Rational(Rc::new(ratio))) } else { Err(too_large(span)) }
}

/// The run-time value, if `scalar` holds this exactly or is a float.
pub(crate) fn to_scalar(value: &Const, scalar: Scalar) -> Option<Value> {
    match (value, scalar) {
        (Const::Special(_), Scalar::Bool) => value.as_truth().map(Value::bool),
        (Const::Rational(ratio), Scalar::Flt(ty @ (Ty::F16 | Ty::F32))) => {
            Some(Value::float(ty, rounded_to_odd(ratio)?))
        }
        (_, Scalar::Flt(ty)) => Some(Value::float(ty, value.number()?)),
        (_, Scalar::Int(ty)) => {
            let whole = value.integer()?.to_i128()?;
            (ty.signed_min()..=ty.signed_max()).contains(&whole).then(|| Value::int(ty, whole))
        }
        _ => {
            let whole = value.integer()?.to_u128()?;
            (whole <= scalar.ty().mask()).then(|| Value::new(scalar.ty(), whole))
        }
    }
}

/// The binary64 that rounds to a narrower format as `ratio` itself does.
fn rounded_to_odd(ratio: &BigRational) -> Option<f64> {
    let nearest = ratio.to_f64()?;
    Some(match BigRational::from_float(nearest).map(|near| near.cmp(ratio)) {
        Some(Ordering::Less) if nearest.to_bits() & 1 == 0 => nearest.next_up(),
        Some(Ordering::Greater) if nearest.to_bits() & 1 == 0 => nearest.next_down(),
        _ => nearest,
    })
}

/// Two numeric operands, in the one kind that section 17 computes with.
enum Pair {
    Numbers(f64, f64),
    Rationals(BigRational, BigRational),
}

fn pair(a: &Const, b: &Const) -> Option<Pair> {
    let exact = |it: &Const| matches!(it, Const::Rational(_));
    let whole = |it: &Const| exact(it) || it.integer().is_some();
    if (exact(a) || exact(b)) && whole(a) && whole(b) {
        return Some(Pair::Rationals(a.ratio()?, b.ratio()?));
    }
    Some(Pair::Numbers(a.number()?, b.number()?))
}

pub(crate) fn prefix(operator: &str, a: &Const, span: Span) -> Eval<Const> {
    match (operator, a) {
        ("+", Const::Number(_) | Const::Rational(_)) => Ok(a.clone()),
        ("-", Const::Number(number)) => Ok(Const::Number(-number)),
        ("-", Const::Rational(ratio)) => rational(-&**ratio, span),
        ("~", _) if let Some(whole) = a.integer() => rational((!whole).into(), span),
        ("#", _) => Err(unsupported(span, "the length of a constant", "17.3")),
        ("C#", Const::String(text)) => match text.chars().collect::<Vec<char>>()[..] {
            [only] => rational(BigInt::from(u32::from(only)).into(), span),
            _ => reject!(Rational, span, "`C#` takes exactly one character"),
        },
        (_, Const::String(text)) if let Some(notation) = notation(operator) => numeral(text, notation, span),
        _ => reject!(Constant, span, "`{operator}` does not apply to {a}"),
    }
}

/// The base of an operator's numerals, and how many digits come between commas.
pub(crate) fn notation(operator: &str) -> Option<(u32, usize)> {
    match operator {
        "D#" => Some((10, 3)),
        "B#" => Some((2, 4)),
        "X#" => Some((16, 2)),
        _ => None,
    }
}

/// Reads the string of a rational constant.
fn numeral(text: &str, (base, group): (u32, usize), span: Span) -> Eval<Const> {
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
    rational(mantissa * power(&BigInt::from(base).into(), exponent, span)?, span)
}

fn power(base: &BigRational, exponent: i64, span: Span) -> Eval<BigRational> {
    let bits = base.numer().bits().max(base.denom().bits());
    if exponent.unsigned_abs().saturating_mul(bits) > 2 * MAX_BITS {
        return Err(too_large(span));
    }
    if base.is_zero() && exponent < 0 {
        reject!(Constant, span, "a rational is divided by zero");
    }
    Ok(base.pow(exponent as i32))
}

pub(crate) fn infix(operator: &str, a: &Const, b: &Const, span: Span) -> Eval<Const> {
    if let Some(relation) = Relation::named(operator) {
        return compare(relation, a, b, span).map(Const::truth);
    }
    match (operator, pair(a, b)) {
        (_, None) if matches!(a, Const::String(_)) => Err(unsupported(span, "operators on strings", "17.3")),
        ("+", Some(Pair::Numbers(x, y))) => Ok(Const::Number(x + y)),
        ("-", Some(Pair::Numbers(x, y))) => Ok(Const::Number(x - y)),
        ("*", Some(Pair::Numbers(x, y))) => Ok(Const::Number(x * y)),
        ("/", Some(Pair::Numbers(x, y))) => Ok(Const::Number(if y == 0.0 { f64::NAN } else { x / y })),
        ("+", Some(Pair::Rationals(x, y))) => rational(x + y, span),
        ("-", Some(Pair::Rationals(x, y))) => rational(x - y, span),
        ("*", Some(Pair::Rationals(x, y))) => rational(x * y, span),
        ("/", Some(Pair::Rationals(x, y))) => rational(x * power(&y, -1, span)?, span),
        ("**", Some(_)) if let Some((base, exponent)) = a.ratio().zip(b.small_integer()) => {
            let exact = rational(power(&base, exponent, span)?, span)?;
            Ok(exact.number().filter(|_| matches!(a, Const::Number(_))).map_or(exact, Const::Number))
        }
        ("&" | "|" | "^" | "<<" | ">>", _) if let Some((x, y)) = a.integer().zip(b.integer()) => {
            bitwise(operator, x, y, span)
        }
        _ => reject!(Constant, span, "`{operator}` does not apply to {a} and {b}"),
    }
}

fn bitwise(operator: &str, x: BigInt, y: BigInt, span: Span) -> Eval<Const> {
    let count = y.to_u64().unwrap_or(u64::MAX).min(MAX_BITS + 1);
    let whole = match operator {
        "&" => x & y,
        "|" => x | y,
        "^" => x ^ y,
        _ if y.is_negative() => reject!(Constant, span, "a constant is shifted by a negative amount"),
        "<<" => x << count,
        _ => x >> count,
    };
    rational(whole.into(), span)
}

pub(crate) fn compare(relation: Relation, a: &Const, b: &Const, span: Span) -> Eval<bool> {
    let order = match (a, b, pair(a, b)) {
        (_, _, Some(Pair::Rationals(x, y))) => x.cmp(&y),
        (_, _, Some(Pair::Numbers(x, y))) => match x.partial_cmp(&y) {
            Some(order) => order,
            None => reject!(Constant, span, "a constant NaN is compared"),
        },
        (Const::String(x), Const::String(y), _) => x.cmp(y),
        _ if relation.is_equality() => {
            let same = matches!((a, b), (Const::Special(x), Const::Special(y)) if x == y);
            return Ok(same == (relation == Relation::Eq));
        }
        _ => reject!(Constant, span, "{a} and {b} have no order"),
    };
    Ok(match relation {
        Relation::Eq => order.is_eq(),
        Relation::Ne => order.is_ne(),
        Relation::Lt => order.is_lt(),
        Relation::Le => order.is_le(),
        Relation::Gt => order.is_gt(),
        Relation::Ge => order.is_ge(),
    })
}

/// The first result of `floor`, `ceiling`, `truncate` or `round`.
pub(crate) fn rounded(name: &str, a: &Const, divisor: Option<&Const>, span: Span) -> Eval<Const> {
    let quotient = divisor.map_or(Ok(a.clone()), |divisor| infix("/", a, divisor, span))?;
    let Some(ratio) = quotient.ratio() else {
        reject!(Constant, span, "`{name}` does not apply to {quotient}");
    };
    let half = BigRational::new(BigInt::one(), 2.into());
    let whole = match name {
        "floor" => ratio.floor(),
        "ceiling" => ratio.ceil(),
        "truncate" => ratio.trunc(),
        _ if ratio.fract().abs() == half => (ratio * &half).round() / half,
        _ => ratio.round(),
    };
    match (quotient, whole.to_f64()) {
        (Const::Number(number), Some(whole)) => Ok(Const::Number(whole.copysign(number))),
        _ => rational(whole, span),
    }
}
