//! The text of expressions. Every operator and literal is made here, or declined if it has to be avoided.

use std::fmt;

use bigstep_gen::{Context, FeatureSet, Int};
use bigstep_tiny::float_literal;
use bigstep_tiny::readings::{LargeInt, NotScope, SmallestInt};
use bigstep_tiny::syntax::{Arithmetic, BinaryOp, Comparison, Priority, Scalar, UnaryOp};

use super::Builder;
use crate::features::{self, Feature, Top, only, those};

#[derive(Clone, Debug)]
pub(super) struct Code {
    pub(super) text: String,
    pub(super) ty: Scalar,
    top: Top,
    /// Whether it ends in a `not` whose scope an `and` or `or` could extend.
    ends_in_not: bool,
    pub(super) divides: bool,
}

impl Code {
    pub(super) fn primary(text: impl Into<String>, ty: Scalar) -> Code {
        Code { text: text.into(), ty, top: Top::Primary, ends_in_not: false, divides: false }
    }

    fn priority(&self) -> Priority {
        match self.top {
            Top::Primary => Priority::Primary,
            Top::Unary(UnaryOp::Not) => Priority::Logic,
            Top::Unary(_) => Priority::Sign,
            Top::Binary(op) => op.priority(),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Builder {
    pub(super) fn parenthesised(&self, inner: Code) -> Option<Code> {
        self.admit(only(Feature::Parentheses))?;
        Some(Code { divides: inner.divides, ..Code::primary(format!("({inner})"), inner.ty) })
    }

    /// `operand` as it is if it binds tightly enough and the grouping is in the mix, else in parentheses.
    fn grouped(&self, operand: Code, binds: bool, grouping: FeatureSet) -> Option<Code> {
        let in_mix = [Feature::Priority, Feature::Chain, Feature::MixedLogic]
            .into_iter()
            .all(|feature| !grouping.has(feature) || self.swarm.has(feature));
        if binds && in_mix { Some(operand) } else { self.parenthesised(operand) }
    }

    pub(super) fn unary(&self, op: UnaryOp, operand: Code) -> Option<Code> {
        self.admit(only(features::of_unary(op)))?;
        let (top, is_not) = (Top::Unary(op), op == UnaryOp::Not);
        let loosest = if is_not { Priority::Comparison } else { Priority::Sign };
        let (binds, grouping) = (
            operand.priority() >= loosest || operand.top == top,
            features::of_grouping(top, operand.top, false),
        );
        let operand = self.grouped(operand, binds, grouping)?;
        let gap = if is_not || operand.top != Top::Primary { " " } else { "" };
        Some(Code { text: format!("{}{gap}{operand}", op.symbol()), top, ends_in_not: is_not, ..operand })
    }

    pub(super) fn binary(&self, op: BinaryOp, left: Code, right: Code) -> Option<Code> {
        let mixed = left.ty != right.ty;
        let (top, operands) = (Top::Binary(op), if mixed { Scalar::Float } else { left.ty });
        self.admit(those([
            (features::of_binary(op, operands), true),
            (Feature::Coercion, mixed),
            (Feature::FloatComparison, op.priority() == Priority::Comparison && operands == Scalar::Float),
            (Feature::GuardedDivision, op.priority() == Priority::Logic && right.divides),
        ]))?;
        let left_binds =
            left.priority() >= op.priority() && (!left.ends_in_not || self.config.has(NotScope::Narrow));
        let right_binds = right.priority() > op.priority() || right.top == Top::Unary(UnaryOp::Not);
        let groupings =
            (features::of_grouping(top, left.top, true), features::of_grouping(top, right.top, false));
        let (left, right) =
            (self.grouped(left, left_binds, groupings.0)?, self.grouped(right, right_binds, groupings.1)?);
        let spelt = if op == BinaryOp::Comparison(Comparison::Equal) { self.equality } else { op };
        Some(Code {
            text: format!("{left} {} {right}", spelt.symbol()),
            ty: if matches!(op, BinaryOp::Arithmetic(_)) { operands } else { Scalar::Bool },
            top,
            ends_in_not: right.ends_in_not,
            divides: left.divides || right.divides || features::is_division(op),
        })
    }

    pub(super) fn arithmetic(&self, op: Arithmetic, left: Code, right: Code) -> Option<Code> {
        self.binary(BinaryOp::Arithmetic(op), left, right)
    }

    pub(super) fn int_literal(&mut self, number: Int) -> Option<Code> {
        let size = number.as_i64().unsigned_abs();
        let is_smallest = number == Int::from(i32::MIN);
        if is_smallest && !(self.config.has(SmallestInt::Literal) && self.tries(Feature::OversizeLiteral, 50))
        {
            let (almost, one) = (self.int_literal(number + 1)?, Code::primary("1", Scalar::Int));
            return self.arithmetic(Arithmetic::Subtract, almost, one);
        }
        let digits =
            if !is_smallest && self.config.has(LargeInt::Wrap) && self.tries(Feature::OversizeLiteral, 1) {
                (size + (1 << 32)).to_string()
            } else if self.tries(Feature::LeadingZero, 2) {
                format!("0{size}")
            } else {
                size.to_string()
            };
        self.admit(features::of_int(&digits))?;
        self.signed(Code::primary(digits, Scalar::Int), number < 0)
    }

    pub(super) fn float_literal(&mut self, number: f64) -> Option<Code> {
        let digits = self.float_digits(
            number as f32,
            self.swarm.has(Feature::LongFloat),
            self.swarm.has(Feature::BarePoint),
        );
        self.admit(features::of_float(&digits))?;
        self.signed(Code::primary(digits, Scalar::Float), number.is_sign_negative())
    }

    /// Some literal for the magnitude of `number`.
    pub(super) fn float_digits(&mut self, number: f32, may_be_long: bool, may_be_bare: bool) -> String {
        let (size, plain) = (number.abs(), float_literal(number));
        if may_be_long && (1e-6..1e12).contains(&size) && self.dice.chance(6) {
            // Just above halfway from the float below. Rounding to binary64 first would make it a tie.
            let halfway = format!("{:.50}", f64::from(size).midpoint(size.next_down().into()));
            return format!("{}{}1", halfway.trim_end_matches('0'), "0".repeat(20));
        }
        if may_be_bare && self.dice.chance(10) {
            let whole = plain.strip_suffix('0').filter(|rest| rest.ends_with('.'));
            return whole.or(plain.strip_prefix('0')).unwrap_or(&plain).to_owned();
        }
        plain
    }

    fn signed(&self, size: Code, negative: bool) -> Option<Code> {
        if negative { self.unary(UnaryOp::Minus, size) } else { Some(size) }
    }
}
