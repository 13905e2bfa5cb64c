//! `sprintf`, after the C library's (17.3). What C leaves undefined is a compile error.

use bigstep_kernel::{Eval, Reading, Span};
use bigstep_llang_syntax::readings::FormatInteger;
use num_traits::ToPrimitive;

use crate::builtins::Call;
use crate::store::{MAX_BYTES, Store, too_long};
use crate::value::Constant;

/// How many data arguments there are. Those that a call leaves out are empty strings.
const ARGUMENTS: usize = 5;
/// No number has a digit other than zero this far from its first, or from the point.
const EXACT_DIGITS: usize = 1100;

pub(crate) fn sprintf(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    Ok(formatted(store, call.text(0)?, &call.values[1..], call.span)?.as_str().into())
}

pub(crate) fn formatted(store: &mut Store<'_>, format: &str, data: &[Constant], span: Span) -> Eval<String> {
    if let Some(wrong) = data.iter().find(|it| matches!(it, Constant::Map(_) | Constant::Special(_))) {
        reject!(Constant, span, "{wrong} cannot be formatted");
    }
    let mut printer = Printer { store, rest: format, data, used: 0, span };
    let mut out = Vec::new();
    while let Some((plain, rest)) = printer.rest.split_once('%') {
        out.extend(plain.bytes());
        printer.rest = rest;
        let text = if printer.takes("%") { vec![b'%'] } else { printer.conversion()? };
        printer.store.spend(1 + text.len() / 4, span)?;
        out.extend(text);
        if out.len() + printer.rest.len() > MAX_BYTES {
            return Err(too_long(span));
        }
    }
    out.extend(printer.rest.bytes());
    Ok(String::from_utf8_lossy(&out).into_owned())
}

struct Printer<'s, 'a> {
    store: &'s mut Store<'a>,
    rest: &'s str,
    data: &'s [Constant],
    used: usize,
    span: Span,
}

/// What stands between a `%` and its letter.
#[derive(Default)]
struct Layout {
    flags: String,
    width: usize,
    precision: Option<usize>,
    /// The width of the C integer type.
    bits: u32,
}

impl Printer<'_, '_> {
    fn takes(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn digits(&mut self) -> Option<usize> {
        let (digits, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    }

    /// The `n` of `n$`, which names an argument.
    fn position(&mut self) -> Option<usize> {
        let before = self.rest;
        let position = self.digits().filter(|_| self.takes("$"));
        if position.is_none() {
            self.rest = before;
        }
        position
    }

    fn argument(&mut self, position: Option<usize>) -> Eval<Constant> {
        self.used += usize::from(position.is_none());
        match position.unwrap_or(self.used) {
            at @ 1..=ARGUMENTS => Ok(self.data.get(at - 1).cloned().unwrap_or_else(|| "".into())),
            _ => reject!(Constant, self.span, "a format has only the arguments 1 to {ARGUMENTS}"),
        }
    }

    /// An argument as a C integer of `bits` bits, which may be signed or not.
    fn integer(&mut self, position: Option<usize>, bits: u32) -> Eval<i128> {
        let value = self.argument(position)?;
        let whole = value.number().filter(|it| it.fract() == 0.0).and_then(|it| it.to_i128());
        let Some(whole) = whole.filter(|it| (-1 << (bits - 1)..1 << bits).contains(it)) else {
            reject!(Constant, self.span, "the format needs an integer of {bits} bits, and is given {value}");
        };
        if self.store.readings.consult::<FormatInteger>() == FormatInteger::Reject {
            let lifted = FormatInteger::Convert.setting();
            reject!(Constant, self.span, "a number is not a C integer; {lifted} allows it");
        }
        Ok(whole)
    }

    /// A width or precision.
    fn amount(&mut self) -> Eval<i128> {
        let amount = if self.takes("*") {
            let position = self.position();
            self.integer(position, 32)?
        } else {
            self.digits().unwrap_or(0) as i128
        };
        if amount.unsigned_abs() > MAX_BYTES as u128 { Err(too_long(self.span)) } else { Ok(amount) }
    }

    fn layout(&mut self) -> Eval<Layout> {
        let rest = self.rest.trim_start_matches(['-', '+', ' ', '#', '0', '\'']);
        let mut flags = self.rest[..self.rest.len() - rest.len()].to_owned();
        self.rest = rest;
        let width = self.amount()?;
        flags.extend((width < 0).then_some('-'));
        let precision = if self.takes(".") { self.amount()?.try_into().ok() } else { None };
        let lengths = [("hh", 8), ("h", 16), ("ll", 64), ("l", 64), ("j", 64), ("z", 64), ("t", 64)];
        let bits = lengths.into_iter().find(|(letters, _)| self.takes(letters)).map_or(32, |it| it.1);
        Ok(Layout { flags, width: width.unsigned_abs() as usize, precision, bits })
    }

    fn conversion(&mut self) -> Eval<Vec<u8>> {
        let position = self.position();
        let (layout, mut letters) = (self.layout()?, self.rest.chars());
        let letter = letters.next();
        self.rest = letters.as_str();
        match letter {
            Some('s') => match self.argument(position)? {
                Constant::String(text) => Ok(layout.padded(
                    "",
                    &text.as_bytes()[..layout.precision.unwrap_or(usize::MAX).min(text.len())],
                    false,
                )),
                other => reject!(Constant, self.span, "`%s` needs a string, and is given {other}"),
            },
            Some('c') => Ok(layout.padded("", &[self.integer(position, 32)? as u8], false)),
            Some(letter @ ('d' | 'i' | 'u' | 'o' | 'x' | 'X')) => {
                Ok(layout.integer(letter, self.integer(position, layout.bits.max(32))?))
            }
            Some(letter @ ('e' | 'E' | 'f' | 'F' | 'g' | 'G' | 'a' | 'A')) => {
                let value = self.argument(position)?;
                self.store.spend(16, self.span)?;
                match value.number() {
                    Some(number) => Ok(layout.float(letter, number)),
                    None => reject!(Constant, self.span, "`%{letter}` needs a number, and is given {value}"),
                }
            }
            Some(letter) => reject!(Constant, self.span, "`%{letter}` is not a conversion of constants"),
            None => reject!(Constant, self.span, "the format ends inside a conversion"),
        }
    }
}

impl Layout {
    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn sign(&self, negative: bool) -> &'static str {
        let signs = [(negative, "-"), (self.has('+'), "+"), (self.has(' '), " ")];
        signs.into_iter().find(|it| it.0).map_or("", |it| it.1)
    }

    fn padded(&self, prefix: &str, body: &[u8], takes_zeros: bool) -> Vec<u8> {
        let gap = |fill: u8| vec![fill; self.width.saturating_sub(prefix.len() + body.len())];
        match (self.has('-'), self.has('0') && takes_zeros) {
            (true, _) => [prefix.as_bytes(), body, &gap(b' ')].concat(),
            (false, true) => [prefix.as_bytes(), &gap(b'0'), body].concat(),
            (false, false) => [&gap(b' '), prefix.as_bytes(), body].concat(),
        }
    }

    fn cased(&self, letter: char, prefix: &str, body: &str, takes_zeros: bool) -> Vec<u8> {
        let text = self.padded(prefix, body.as_bytes(), takes_zeros);
        if letter.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text }
    }

    fn integer(&self, letter: char, whole: i128) -> Vec<u8> {
        let spare = 128 - self.bits;
        let (signed, unsigned) = (whole << spare >> spare, (whole as u128) << spare >> spare);
        let (prefix, digits) = match letter {
            'd' | 'i' => (self.sign(signed < 0), signed.unsigned_abs().to_string()),
            'u' => ("", unsigned.to_string()),
            'o' => ("", format!("{unsigned:o}")),
            _ => (if self.has('#') && unsigned != 0 { "0x" } else { "" }, format!("{unsigned:x}")),
        };
        let digits = digits.trim_start_matches('0');
        let zeros = self.precision.unwrap_or(1).saturating_sub(digits.len());
        let zeros = zeros.max(usize::from(letter == 'o' && self.has('#')));
        self.cased(letter, prefix, &("0".repeat(zeros) + digits), self.precision.is_none())
    }

    fn float(&self, letter: char, number: f64) -> Vec<u8> {
        // A constant NaN has no sign, whatever the host gave it.
        let (sign, size) = (self.sign(number.is_sign_negative() && !number.is_nan()), number.abs());
        if !size.is_finite() {
            return self.cased(letter, sign, if size.is_nan() { "nan" } else { "inf" }, false);
        }
        let precision = self.precision.unwrap_or(6);
        let (prefix, (mut digits, exponent)) = match letter.to_ascii_lowercase() {
            'f' => ("", (fixed(size, precision), String::new())),
            'e' => ("", with_exponent(scientific(size, precision))),
            'g' => ("", self.general(size, precision.max(1))),
            _ => ("0x", hexadecimal(size, self.precision)),
        };
        if self.has('#') && !digits.contains('.') {
            digits.push('.');
        }
        self.cased(letter, &format!("{sign}{prefix}"), &(digits + &exponent), true)
    }

    fn general(&self, size: f64, significant: usize) -> (String, String) {
        let (digits, exponent) = match scientific(size, significant - 1) {
            (_, power) if (-4..significant as i64).contains(&power) => {
                (fixed(size, (significant as i64 - 1 - power) as usize), String::new())
            }
            scientific => with_exponent(scientific),
        };
        if self.has('#') || !digits.contains('.') {
            return (digits, exponent);
        }
        (digits.trim_end_matches('0').trim_end_matches('.').to_owned(), exponent)
    }
}

fn fixed(size: f64, decimals: usize) -> String {
    let exact = decimals.min(EXACT_DIGITS);
    format!("{size:.exact$}") + &"0".repeat(decimals - exact)
}

fn scientific(size: f64, decimals: usize) -> (String, i64) {
    let exact = decimals.min(EXACT_DIGITS);
    let text = format!("{size:.exact$e}");
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned() + &"0".repeat(decimals - exact), power.parse().unwrap_or(0))
}

fn with_exponent((digits, power): (String, i64)) -> (String, String) {
    (digits, format!("e{power:+03}"))
}

fn hexadecimal(size: f64, precision: Option<usize>) -> (String, String) {
    const PLACES: usize = 13;
    let (biased, fraction) = (size.to_bits() >> 52, size.to_bits() & ((1 << 52) - 1));
    let power = if size == 0.0 { 0 } else { biased.max(1) as i64 - 1023 };
    let places = precision.unwrap_or(PLACES - (fraction.trailing_zeros() as usize / 4).min(PLACES));
    let kept = places.min(PLACES);
    let significand = (fraction | u64::from(biased > 0) << 52) as f64;
    let rounded = (significand / (1u64 << (4 * (PLACES - kept))) as f64).round_ties_even() as u64;
    let mut digits = format!("{rounded:0width$x}", width = kept + 1) + &"0".repeat(places - kept);
    if places > 0 {
        digits.insert(1, '.');
    }
    (digits, format!("p{power:+}"))
}
