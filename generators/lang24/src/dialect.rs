//! What a program may rely on, given the readings that are chosen and those that are open.

use bigstep_gen::{Config, FeatureSet, IntOp, IntType, Policy, Range, Rounding};
use bigstep_kernel::Ty;
use bigstep_lang24::readings::*;
use bigstep_lang24::syntax::BinaryOp;

use crate::census::written::{CONSTANTS, operator};
use crate::features::Feature;

pub(crate) const INT: IntType = IntType::signed(Ty::I64);

pub(crate) const ARITHMETIC: [(IntOp, BinaryOp); 5] = [
    (IntOp::Add, BinaryOp::Add),
    (IntOp::Sub, BinaryOp::Sub),
    (IntOp::Mul, BinaryOp::Mul),
    (IntOp::Div, BinaryOp::Div),
    (IntOp::Rem, BinaryOp::Rem),
];

/// The features that are to be avoided, and those that the readings leave without a sure meaning.
pub(crate) fn lacks(config: &Config) -> FeatureSet {
    config.lacks([
        (Feature::HighEscape, config.has(HighEscape::Accept)),
        (Feature::RecursiveType, config.has(RecursiveTypes::ThroughPointers)),
        (Feature::ParenLvalue, config.has(ParenLvalue::Lvalue) && config.has(ParenAddress::Operand)),
        (Feature::CastLvalue, config.has(CastAddress::Operand)),
        (Feature::String, config.has(Strings::Chars)),
        (Feature::Sizeof, config.has(SizeofValue::Size)),
        (Feature::Del, config.has(Del::Provided)),
        (Feature::Delete, config.has(Delete::Provided)),
    ])
}

/// The arithmetic of `int`, with the operators and constants that `usable` admits.
pub(crate) fn policy(config: &Config, usable: impl Fn(Feature) -> bool) -> Policy {
    let operators = ARITHMETIC.into_iter().filter(|(_, op)| usable(operator(*op))).map(|(op, _)| op);
    let sizes = CONSTANTS[1..].iter().take_while(|(feature, _)| usable(*feature));
    let most = i128::from(sizes.last().unwrap_or(&CONSTANTS[0]).1);
    let least = if usable(Feature::NegativeConstant) { -most } else { 0 };
    let rounding = match config.settled() {
        Some(Division::Truncate) => Rounding::Truncate,
        Some(Division::Floor) => Rounding::Floor,
        None => Rounding::Unsettled,
    };
    Policy {
        overflow: bigstep_gen::Overflow::wraps_if(config.has(Overflow::Wrap)),
        quotient: rounding,
        remainder: rounding,
        constants: Range::of(least.max(i64::MIN.into()), most.min(i64::MAX.into())),
        ..Policy::new(INT, operators)
    }
}
