//! One operator applied to known values: its result or its fault, and the readings that either rests on.

mod faults;

use bigstep_kernel::domain::{Concrete, Partial};
use bigstep_kernel::{Choices, Consulting, Eval, Reading, Span, Stop, Ty, Value};
use faults::{binary_fault, outside, overflow};

use crate::readings::{
    BooleanOrder, FloatDivision, FractionConversion, Narrowing, Negation, NegativeShift, Overflow, Remainder,
    Representation, ShiftRounding, Underflow, Widest,
};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::Scalar;
use crate::{Rule, numeral, operators};

impl UnaryOp {
    pub fn rule(self) -> Rule {
        match self {
            UnaryOp::Plus => Rule::Plus,
            UnaryOp::Minus => Rule::Minus,
            UnaryOp::Complement => Rule::Complement,
            UnaryOp::Not => Rule::Not,
        }
    }
}

impl BinaryOp {
    /// The rule that gives the operator its meaning on floats, or on anything else.
    #[inline(always)]
    pub fn rule(self, on_floats: bool) -> Rule {
        match self {
            BinaryOp::Divide if on_floats => Rule::FloatDivision,
            BinaryOp::Multiply if on_floats => Rule::FloatMultiplication,
            BinaryOp::Add if on_floats => Rule::FloatAddition,
            BinaryOp::Subtract if on_floats => Rule::FloatSubtraction,
            BinaryOp::Divide => Rule::Division,
            BinaryOp::Remainder => Rule::Remainder,
            BinaryOp::Shift => Rule::Shift,
            BinaryOp::Rotate => Rule::Rotate,
            BinaryOp::Multiply => Rule::Multiplication,
            BinaryOp::Add => Rule::Addition,
            BinaryOp::Subtract => Rule::Subtraction,
            BinaryOp::BitXor => Rule::BitXor,
            BinaryOp::BitAnd => Rule::BitAnd,
            BinaryOp::BitOr => Rule::BitOr,
            BinaryOp::BitNor => Rule::BitNor,
            BinaryOp::Equal => Rule::Equal,
            BinaryOp::Unequal => Rule::Unequal,
            BinaryOp::Less => Rule::Less,
            BinaryOp::Greater => Rule::Greater,
            BinaryOp::AtMost => Rule::AtMost,
            BinaryOp::AtLeast => Rule::AtLeast,
            BinaryOp::Xor => Rule::Xor,
            BinaryOp::And => Rule::And,
            BinaryOp::Or => Rule::Or,
            BinaryOp::Nor => Rule::Nor,
        }
    }
}

/// A value as a program would write it. An enumerator is shown by its position.
pub fn show(scalar: Scalar, value: Value) -> String {
    match scalar {
        Scalar::Natural(_) | Scalar::Enumeration(..) => value.bits().to_string(),
        _ => value.to_string(),
    }
}

/// A value as `print` writes it by default.
pub(crate) fn show_exactly(scalar: Scalar, value: Value) -> String {
    if scalar.is_float() { numeral::exact(value.to_f64()) } else { show(scalar, value) }
}

/// An operation whose result may rest on readings.
struct Step<'a, F> {
    readings: &'a Consulting,
    meaning: F,
}

impl<F: Fn(&Choices) -> Partial<Value>> Step<'_, F> {
    /// Consults a reading if another option gives another result.
    fn weigh<R: Reading>(&self) {
        if !self.readings.consulted().has::<R>() {
            self.readings.decide(|option: R| self.under(option));
        }
    }

    fn under(&self, option: impl Reading) -> Option<Value> {
        (self.meaning)(&self.readings.choices().with(option)).get()
    }

    fn result(&self) -> Option<Value> {
        (self.meaning)(self.readings.choices()).get()
    }
}

pub fn unary(readings: &Consulting, op: UnaryOp, scalar: Scalar, a: Value, span: Span) -> Eval<Value> {
    let step = Step {
        readings,
        meaning: |choices: &Choices| operators::unary(&mut Concrete, op, scalar, a, choices),
    };
    match (op, scalar) {
        (UnaryOp::Minus, Scalar::Natural(_) | Scalar::Relative(_)) => {
            step.weigh::<Negation>();
            step.weigh::<Overflow>();
            step.weigh::<Widest>();
        }
        (UnaryOp::Complement, Scalar::Relative(_)) => step.weigh::<Representation>(),
        _ => {}
    }
    step.result().ok_or_else(|| {
        let text = format!("{}({})", op.symbol(), show(scalar, a));
        match op {
            UnaryOp::Minus if step.under(Negation::Total).is_some() => {
                Stop::undefined(Rule::Minus, span, format!("{text} is not among the cases of unary minus"))
            }
            UnaryOp::Minus => overflow(readings, Rule::Minus, &text, scalar, span, |widest| {
                a.bits() >= Scalar::Relative(widest).largest()
            }),
            _ => Stop::undefined(op.rule(), span, outside(&text, scalar)),
        }
    })
}

pub fn binary(
    readings: &Consulting,
    op: BinaryOp,
    scalar: Scalar,
    operands: (Value, Value),
    span: Span,
) -> Eval<Value> {
    // Each arm is compiled for its one type, which turns 128-bit masks and shifts into single instructions.
    let choices = readings.choices();
    let settled = match scalar {
        Scalar::Relative(Ty::I32) => settled(op, Scalar::Relative(Ty::I32), operands, choices),
        Scalar::Relative(Ty::I64) => settled(op, Scalar::Relative(Ty::I64), operands, choices),
        Scalar::Natural(Ty::I32) => settled(op, Scalar::Natural(Ty::I32), operands, choices),
        Scalar::Natural(Ty::I64) => settled(op, Scalar::Natural(Ty::I64), operands, choices),
        Scalar::Natural(Ty::I128) => settled(op, Scalar::Natural(Ty::I128), operands, choices),
        _ => settled(op, scalar, operands, choices),
    };
    match settled {
        Some(value) => Ok(value),
        None => doubtful_binary(readings, op, scalar, operands, span),
    }
}

/// The result, if it is defined and plainly rests on no reading.
#[inline(always)]
fn settled(op: BinaryOp, scalar: Scalar, (a, b): (Value, Value), choices: &Choices) -> Option<Value> {
    let operands = (Value::new(scalar.ty(), a.bits()), Value::new(scalar.ty(), b.bits()));
    let Partial { value, defined } = operators::binary(&mut Concrete, op, scalar, operands, choices);
    if defined.is_true() && is_settled(op, scalar, operands, value, choices) { Some(value) } else { None }
}

/// A quick test that no other option of any reading would change a defined result.
#[inline(always)]
fn is_settled(
    op: BinaryOp,
    scalar: Scalar,
    (a, b): (Value, Value),
    result: Value,
    choices: &Choices,
) -> bool {
    use BinaryOp::*;
    let has_no_sign = || !scalar.is_relative() || (a.bits() | b.bits() | result.bits()) <= scalar.largest();
    let is_exact = || choices.get::<Overflow>() != Overflow::Wrap;
    match op {
        Equal | Unequal | Xor | And | Or | Nor => true,
        Less | Greater | AtMost | AtLeast => scalar != Scalar::Bool,
        Add | Subtract | Multiply if scalar.is_float() => op != Multiply || result.to_f64() != 0.0,
        Add | Subtract | Multiply => is_exact(),
        Divide => !scalar.is_float(),
        Shift => is_exact() && has_no_sign(),
        Remainder | BitXor | BitAnd | BitOr => has_no_sign(),
        // Either can set only the sign bit, which is zero in one representation and no value in another.
        Rotate | BitNor => !scalar.is_relative(),
    }
}

#[inline(never)]
fn doubtful_binary(
    readings: &Consulting,
    op: BinaryOp,
    scalar: Scalar,
    operands: (Value, Value),
    span: Span,
) -> Eval<Value> {
    use BinaryOp::{Add, Divide, Multiply, Shift, Subtract};
    let meaning = |choices: &Choices| operators::binary(&mut Concrete, op, scalar, operands, choices);
    let step = Step { readings, meaning };
    match op {
        Divide => step.weigh::<FloatDivision>(),
        Multiply if scalar.is_float() => step.weigh::<Underflow>(),
        Add | Subtract | Multiply => step.weigh::<Overflow>(),
        BinaryOp::Remainder => step.weigh::<Remainder>(),
        Shift => {
            step.weigh::<Overflow>();
            step.weigh::<NegativeShift>();
            step.weigh::<ShiftRounding>();
        }
        _ if op.is_comparison() => step.weigh::<BooleanOrder>(),
        _ => step.weigh::<Representation>(),
    }
    step.result().ok_or_else(|| binary_fault(readings, op, scalar, operands, span))
}

pub fn convert(readings: &Consulting, from: Scalar, to: Scalar, a: Value, span: Span) -> Eval<Value> {
    let step = Step {
        readings,
        meaning: |choices: &Choices| operators::convert(&mut Concrete, from, to, a, choices),
    };
    if readings.choices().get::<Narrowing>() == Narrowing::Wrap {
        step.weigh::<Narrowing>();
    }
    if from.is_float() && to.is_fixed() {
        step.weigh::<FractionConversion>();
    }
    step.result().ok_or_else(|| {
        let has_fraction = from.is_float() && to.is_fixed() && a.to_f64().fract() != 0.0;
        if has_fraction && readings.consult::<FractionConversion>() == FractionConversion::Stuck {
            return Stop::stuck(Rule::Conversion, span, format!("{} has a fraction", show(from, a)));
        }
        let message = outside(&show(from, a), to);
        match readings.consult() {
            Narrowing::Stuck => Stop::stuck(Rule::Conversion, span, message),
            Narrowing::Undefined | Narrowing::Wrap => Stop::undefined(Rule::Conversion, span, message),
        }
    })
}
