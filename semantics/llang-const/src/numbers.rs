//! Arithmetic and comparison (17.1, 17.2).

use std::cmp::Ordering;

use bigstep_kernel::{Eval, Span};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, One, Signed, ToPrimitive, Zero};

use crate::builtins::Call;
use crate::store::{MAX_BITS, Store, bits, rational, too_large};
use crate::value::Constant;

/// Two numeric operands, in the one kind that section 17 computes with.
enum Pair {
    Numbers(f64, f64),
    Rationals(BigRational, BigRational),
}

fn pair(a: &Constant, b: &Constant) -> Option<Pair> {
    let exact = |it: &Constant| matches!(it, Constant::Rational(_));
    let whole = |it: &Constant| exact(it) || it.integer().is_some();
    if (exact(a) || exact(b)) && whole(a) && whole(b) {
        return Some(Pair::Rationals(a.ratio()?, b.ratio()?));
    }
    Some(Pair::Numbers(a.number()?, b.number()?))
}

pub(crate) fn sign(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    match (call.name, &call.values[0]) {
        ("+", same @ (Constant::Number(_) | Constant::Rational(_))) => Ok(same.clone()),
        (_, Constant::Number(number)) => Ok(Constant::Number(-number)),
        (_, Constant::Rational(ratio)) => rational(-&**ratio, call.span),
        _ => call.wrong(0, "a number or a rational"),
    }
}

pub(crate) fn arithmetic(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    operate(call.name, &call.values[0], &call.values[1], call.span)
}

fn operate(operator: &str, a: &Constant, b: &Constant, span: Span) -> Eval<Constant> {
    match (operator, pair(a, b)) {
        (_, None) => reject!(Constant, span, "`{operator}` does not apply to {a} and {b}"),
        ("+", Some(Pair::Numbers(x, y))) => Ok(Constant::Number(x + y)),
        ("-", Some(Pair::Numbers(x, y))) => Ok(Constant::Number(x - y)),
        ("*", Some(Pair::Numbers(x, y))) => Ok(Constant::Number(x * y)),
        (_, Some(Pair::Numbers(x, y))) => Ok(Constant::Number(if y == 0.0 { f64::NAN } else { x / y })),
        ("+", Some(Pair::Rationals(x, y))) => rational(x + y, span),
        ("-", Some(Pair::Rationals(x, y))) => rational(x - y, span),
        ("*", Some(Pair::Rationals(x, y))) => rational(x * y, span),
        (_, Some(Pair::Rationals(x, y))) => rational(x * raised(&y, -1, span)?, span),
    }
}

pub(crate) fn raised(base: &BigRational, exponent: i64, span: Span) -> Eval<BigRational> {
    if exponent.unsigned_abs().saturating_mul(bits(base)) > 2 * MAX_BITS {
        return Err(too_large(span));
    }
    if base.is_zero() && exponent < 0 {
        reject!(Constant, span, "a rational is divided by zero");
    }
    Ok(base.pow(exponent as i32))
}

/// A power of a number is the exact power, rounded once.
pub(crate) fn power(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let Some(exponent) = call.values[1].small_integer() else { return call.wrong(1, "an integer exponent") };
    let is_exact = |it: &Pair| matches!(it, Pair::Rationals(..));
    let exact = pair(&call.values[0], &call.values[1]).as_ref().is_some_and(is_exact);
    match (&call.values[0], call.values[0].ratio()) {
        (Constant::Number(base), _) if !exact && *base == 0.0 && exponent < 0 => Ok(f64::NAN.into()),
        (Constant::Number(base), _) if !exact && (*base == 0.0 || !base.is_finite()) => {
            Ok(base.powi((exponent.signum() * (2 - (exponent & 1))) as i32).into())
        }
        (Constant::Number(base), _) if !exact && !is_small_power(*base, exponent) => {
            store.spend(256, call.span)?;
            Ok(long_power(*base, exponent).into())
        }
        (_, Some(base)) => {
            let result = rational(raised(&base, exponent, call.span)?, call.span)?;
            store.handle(&result, call.span)?;
            Ok(result.number().filter(|_| !exact).map_or(result, Constant::Number))
        }
        _ => call.wrong(0, "a number or a rational"),
    }
}

/// Whether the exact power of a number is small enough to be a rational.
fn is_small_power(base: f64, exponent: i64) -> bool {
    BigRational::from_float(base)
        .is_some_and(|it| exponent.unsigned_abs().saturating_mul(bits(&it)) <= MAX_BITS)
}

/// The power of a finite number other than zero, from products that keep far more bits than a number has.
fn long_power(base: f64, exponent: i64) -> f64 {
    const KEPT_BITS: u64 = 256;
    /// A power of two beyond which every product is too large or too small for a number.
    const MOST_SCALE: i128 = 2048;
    let (mantissa, scale, sign) = base.integer_decode();
    let (mut digits, mut shift) = (BigInt::one(), 0i128);
    for bit in (0..u64::BITS).rev() {
        (digits, shift) = (&digits * &digits, 2 * shift);
        if exponent.unsigned_abs() >> bit & 1 == 1 {
            (digits, shift) = (digits * mantissa, shift + i128::from(scale));
        }
        let dropped = digits.bits().saturating_sub(KEPT_BITS);
        (digits, shift) = (digits >> dropped, shift + i128::from(dropped));
    }
    let scale = BigRational::from_integer(2.into()).pow(shift.clamp(-MOST_SCALE, MOST_SCALE) as i32);
    let magnitude = (scale * digits).pow(exponent.signum() as i32).to_f64().unwrap_or(f64::NAN);
    if sign < 0 && exponent % 2 != 0 { -magnitude } else { magnitude }
}

fn integer(call: &Call<'_>, at: usize) -> Eval<BigInt> {
    call.values[at].integer().map_or_else(|| call.wrong(at, "an integer"), Ok)
}

pub(crate) fn complement(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    rational((!integer(call, 0)?).into(), call.span)
}

/// The result is a rational whatever the operands are, as 18.7 notes of a shift.
pub(crate) fn bitwise(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (x, y) = (integer(call, 0)?, integer(call, 1)?);
    let count = y.to_u64().unwrap_or(u64::MAX).min(MAX_BITS + 1);
    let whole = match call.name {
        "&" => x & y,
        "|" => x | y,
        "^" => x ^ y,
        _ if y.is_negative() => reject!(Constant, call.span, "a constant is shifted by a negative amount"),
        "<<" => x << count,
        _ => x >> count,
    };
    rational(whole.into(), call.span)
}

/// The rounded quotient and the remainder.
pub(crate) fn rounded(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Vec<Constant>> {
    let (dividend, span) = (&call.values[0], call.span);
    let divisor = call.values.get(1).unwrap_or(&Constant::Number(1.0));
    if let Some(at) = call.values.iter().position(|value| value.number().is_none()) {
        return call.wrong(at, "a number or a rational");
    }
    if divisor.ratio().is_some_and(|it| it.is_zero()) {
        reject!(Constant, span, "`{}` divides by zero", call.name);
    }
    let quotient = operate("/", dividend, divisor, span)?;
    let Some(ratio) = quotient.ratio() else {
        reject!(Constant, span, "`{}` does not apply to {quotient}", call.name);
    };
    let half = BigRational::new(BigInt::one(), 2.into());
    let whole = match call.name {
        "floor" => ratio.floor(),
        "ceiling" => ratio.ceil(),
        "truncate" => ratio.trunc(),
        _ if ratio.fract().abs() == half => (ratio * &half).round() / half,
        _ => ratio.round(),
    };
    let whole = match (quotient, whole.to_f64()) {
        (Constant::Number(number), Some(whole)) => Constant::Number(whole.copysign(number)),
        _ => rational(whole, span)?,
    };
    let remainder = match (&whole, pair(dividend, divisor)) {
        (Constant::Number(whole), Some(Pair::Numbers(x, _))) if *whole == 0.0 => Constant::Number(x),
        (Constant::Number(whole), Some(Pair::Numbers(x, y))) => Constant::Number(whole.mul_add(-y, x)),
        _ => operate("-", dividend, &operate("*", &whole, divisor, span)?, span)?,
    };
    Ok(vec![whole, remainder])
}

pub(crate) fn fraction<'a>(call: &Call<'a>) -> Eval<&'a BigRational> {
    if let Constant::Rational(ratio) = &call.values[0] { Ok(ratio) } else { call.wrong(0, "a rational") }
}

/// Whether the argument is a number, and not a rational, that passes `test`.
pub(crate) fn is(call: &Call<'_>, test: fn(f64) -> bool) -> Constant {
    matches!(call.values[0], Constant::Number(number) if test(number)).into()
}

fn order(a: &Constant, b: &Constant) -> Option<Ordering> {
    match (a, b, pair(a, b)) {
        (_, _, Some(Pair::Rationals(x, y))) => Some((x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))),
        (_, _, Some(Pair::Numbers(x, y))) => x.partial_cmp(&y),
        (Constant::String(x), Constant::String(y), _) => Some(x.cmp(y)),
        _ => None,
    }
}

impl Store<'_> {
    /// Whether `a == b`, but with no error for a NaN.
    pub fn same(&self, a: &Constant, b: &Constant) -> bool {
        match (a, b) {
            (Constant::Special(x), Constant::Special(y)) => x == y,
            (Constant::Map(x), Constant::Map(y)) => x == y,
            _ => order(a, b) == Some(Ordering::Equal),
        }
    }

    /// Applies one of the six comparison operators.
    pub fn compare(&mut self, operator: &str, a: &Constant, b: &Constant, span: Span) -> Eval<bool> {
        [a, b].into_iter().try_for_each(|value| self.handle(value, span))?;
        match (operator, order(a, b)) {
            (_, None) if pair(a, b).is_some() => reject!(Constant, span, "a constant NaN is compared"),
            ("==", _) => Ok(self.same(a, b)),
            ("!=", _) => Ok(!self.same(a, b)),
            ("<", Some(order)) => Ok(order.is_lt()),
            ("<=", Some(order)) => Ok(order.is_le()),
            (">", Some(order)) => Ok(order.is_gt()),
            (">=", Some(order)) => Ok(order.is_ge()),
            _ => reject!(Constant, span, "{a} and {b} have no order"),
        }
    }
}
