//! The rules for `read` and `write`: values as text.

use bigstep_kernel::{Eval, Span, Stop, Ty, Value};

use super::{Bits, Evaluator};
use crate::Rule;
use crate::readings::{
    BadInput, LargeFloat, NegativeZero, ReadEnd, ReadSign, ReadWhole, WriteBool, WriteEnd, WriteFloat,
    WriteString,
};
use crate::syntax::Scalar;
use crate::tree::{Expr, Place};

/// Enough for the exact value of the smallest binary32.
const MOST_DECIMALS: usize = 149;

impl Evaluator<'_, '_> {
    /// Rule `read`: the target takes the value of the next literal in the input.
    pub(super) fn read(&mut self, target: &Place, ty: Scalar, span: Span) -> Eval<()> {
        self.apply(Rule::Read);
        let numeral = self.numeral(ty, span)?;
        let value = self.value_of(&numeral, ty).map_err(|problem| {
            let message =
                format!("expected {} in the input, but {problem}", self.program.types.describe(ty.id()));
            self.fault(BadInput::Trap, Rule::Read, span, message)
        })?;
        self.machine.observe(target.span, || Some(value));
        self.store(target, Bits::of(value))
    }

    /// Takes white space, a sign, and digits with at most one point if `ty` is float.
    fn numeral(&mut self, ty: Scalar, span: Span) -> Eval<String> {
        let input = &mut self.machine.input;
        input.skip_space();
        let mut numeral: String =
            input.take_if(|byte| b"+-".contains(&byte)).map(char::from).into_iter().collect();
        let mut point_allowed = ty == Scalar::Float;
        while let Some(byte) =
            self.machine.input.take_if(|byte| byte.is_ascii_digit() || point_allowed && byte == b'.')
        {
            point_allowed &= byte != b'.';
            numeral.push(byte.into());
            self.machine.burn(1, span)?;
        }
        Ok(numeral)
    }

    /// The value of a numeral that has just been taken, or what is wrong with it.
    fn value_of(&mut self, numeral: &str, ty: Scalar) -> Result<Value, String> {
        let next = self.machine.input.peek();
        let stray = || format!("found `{numeral}{}`", next.as_slice().escape_ascii());
        if !numeral.contains(|character: char| character.is_ascii_digit()) {
            return Err(if numeral.is_empty() && next.is_none() {
                "it has ended".to_owned()
            } else {
                stray()
            });
        }
        let value = match ty {
            Scalar::Float => numeral.parse().ok().and_then(|nearest| self.finite(nearest)),
            _ => numeral.parse::<i32>().ok().map(|number| Value::int(Ty::I32, number.into())),
        };
        let value = value.ok_or("the number is out of range")?;
        let runs_on = next.is_some_and(|byte| !matches!(byte, b' ' | b'\t'..=b'\r'));
        if runs_on && self.consult::<ReadEnd>() == ReadEnd::Space {
            return Err(stray());
        }
        if numeral.starts_with(['+', '-']) && self.consult::<ReadSign>() == ReadSign::Bad {
            return Err(format!("`{numeral}` has a sign"));
        }
        if ty == Scalar::Float && !numeral.contains('.') && self.consult::<ReadWhole>() == ReadWhole::Bad {
            return Err(format!("`{numeral}` has no point"));
        }
        Ok(value)
    }

    /// A float in the input is a literal, so one that is too large is what such a literal is.
    fn finite(&self, nearest: f32) -> Option<Value> {
        let exists = nearest.is_finite() || self.consult::<LargeFloat>() == LargeFloat::Largest;
        exists.then(|| Value::f32(nearest.clamp(f32::MIN, f32::MAX)))
    }

    /// Rule `write`: the output gets the value's text.
    pub(super) fn write(&mut self, expression: &Expr, span: Span) -> Eval<()> {
        let value = self.expression(expression)?.at(expression.ty);
        let text = match expression.ty {
            Scalar::Float => self.float_text(value.to_f64(), span)?,
            Scalar::Bool => match self.consult() {
                WriteBool::Stuck => return Err(Stop::stuck(Rule::Write, span, "a boolean has no literal")),
                WriteBool::Digit => value.bits().to_string(),
                WriteBool::Word | WriteBool::Reject => value.to_string(),
            },
            Scalar::Int => value.to_string(),
        };
        self.put(text, span)
    }

    pub(super) fn write_string(&mut self, text: &str, span: Span) -> Eval<()> {
        let quote = if self.consult::<WriteString>() == WriteString::Quoted { "\"" } else { "" };
        self.put([quote, text, quote].concat(), span)
    }

    fn float_text(&self, mut number: f64, span: Span) -> Eval<String> {
        if number.is_nan() {
            return Err(Stop::undefined(Rule::Write, span, "the text of a NaN depends on the machine"));
        }
        if number == 0.0
            && number.is_sign_negative()
            && self.consult::<NegativeZero>() == NegativeZero::Unsigned
        {
            number = 0.0;
        }
        // Each binary place after the point takes one decimal place.
        let is_whole_after = |&places: &usize| (number * 2f64.powi(places as i32)).fract() == 0.0;
        let decimals = self.machine.readings.decide(|format| match format {
            WriteFloat::Exact if number.is_finite() => {
                (1..MOST_DECIMALS).find(is_whole_after).unwrap_or(MOST_DECIMALS)
            }
            _ => 6,
        });
        Ok(format!("{number:.decimals$}"))
    }

    fn put(&mut self, mut text: String, span: Span) -> Eval<()> {
        self.apply(Rule::Write);
        if self.consult::<WriteEnd>() == WriteEnd::Newline {
            text.push('\n');
        }
        self.machine.write(text.as_bytes(), span)
    }
}
