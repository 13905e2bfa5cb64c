//! The predeclared `print` and `read`.

use bigstep_kernel::{Eval, Span, Stop, Value};

use super::{Evaluator, STATIC, Val};
use crate::readings::{FloatOutput, Output};
use crate::tree::Library;
use crate::types::Scalar;
use crate::{Rule, step};

/// With no more digits than this, a numeral and the power of ten that scales it are both exact in `d8`.
const FLOAT_DIGITS: usize = 15;

impl Evaluator<'_, '_, '_> {
    /// The argument of `print` is the last operand.
    pub(super) fn library(&mut self, library: Library, span: Span) -> Eval<Option<Val>> {
        self.oldest_write = STATIC;
        match library {
            Library::Print(scalar) => {
                let value = self.operands.pop().unwrap_or(Val::Scalar(Value::bool(false))).scalar(span)?;
                self.print(scalar, value, span).map(|()| None)
            }
            Library::Read(scalar) => self.input(scalar, span).map(|value| Some(Val::Scalar(value))),
        }
    }

    fn print(&mut self, scalar: Scalar, value: Value, span: Span) -> Eval<()> {
        self.machine.apply(Rule::Print);
        let readings = &self.machine.readings;
        let under = |option: FloatOutput| match option {
            FloatOutput::Six if scalar.is_float() => format!("{:.6}", value.to_f64()),
            _ => step::show_exactly(scalar, value),
        };
        // Making the other option's text only to compare it would double the cost of printing.
        let is_news = scalar.is_float() && !readings.consulted().has::<FloatOutput>();
        let mut text = if is_news { readings.decide(under) } else { under(readings.choices().get()) };
        text.push(if readings.consult::<Output>() == Output::Lines { '\n' } else { ' ' });
        self.machine.write(text.as_bytes(), span)
    }

    /// Skips white space and takes the longest run of other characters, which must spell a value of the type.
    fn input(&mut self, scalar: Scalar, span: Span) -> Eval<Value> {
        self.machine.apply(Rule::Input);
        self.machine.input.skip_space();
        let mut word = String::new();
        while let Some(byte) = self.machine.input.take_if(|byte| byte > b' ') {
            self.machine.burn(1, span)?;
            word.push(char::from(byte));
        }
        let (negative, digits) = word.strip_prefix('-').map_or((false, word.as_str()), |rest| (true, rest));
        let is_numeral = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let value = match scalar {
            Scalar::Bool => word.parse().ok().map(Value::bool),
            Scalar::Float(ty) if digits.splitn(2, '.').all(is_numeral) => {
                if digits.bytes().filter(u8::is_ascii_digit).count() > FLOAT_DIGITS {
                    return Err(Stop::limit(
                        span,
                        format!("`read` takes floats of at most {FLOAT_DIGITS} digits"),
                    ));
                }
                word.parse()
                    .ok()
                    .map(|number| Value::float(ty, number))
                    .filter(|value| value.to_f64().is_finite())
            }
            _ if scalar.is_fixed() && is_numeral(digits) && (scalar.is_relative() || !negative) => {
                let size = digits.parse::<u128>().ok().filter(|size| *size <= scalar.largest());
                size.map(|size| Value::new(scalar.ty(), if negative { size.wrapping_neg() } else { size }))
            }
            _ => None,
        };
        value.ok_or_else(|| {
            let found = if word.is_empty() {
                "its end".to_owned()
            } else {
                format!("`{}`", word.chars().take(50).collect::<String>())
            };
            Stop::undefined(
                Rule::Input,
                span,
                format!("expected a `{}` in the input, found {found}", scalar.name()),
            )
        })
    }
}
