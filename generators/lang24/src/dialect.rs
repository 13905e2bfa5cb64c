//! What a program may rely on, given the readings that are chosen and those that are open.

use bigstep_gen::{Config, FeatureSet, IntOp, IntType, Policy, Range, Rounding};
use bigstep_kernel::{Choices, Reading, ReadingSet, Ty};
use bigstep_lang24::readings::*;
use bigstep_lang24::syntax::BinaryOp;

use crate::census::syntax::{CONSTANTS, operator};
use crate::features::Feature;

pub(crate) const INT: IntType = IntType::signed(Ty::I64);

pub(crate) const ARITHMETIC: [(IntOp, BinaryOp); 5] = [
    (IntOp::Add, BinaryOp::Add),
    (IntOp::Sub, BinaryOp::Sub),
    (IntOp::Mul, BinaryOp::Mul),
    (IntOp::Div, BinaryOp::Div),
    (IntOp::Rem, BinaryOp::Rem),
];

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    choices: Choices,
    open: ReadingSet,
    /// The features that are to be avoided, and those that the readings leave without a sure meaning.
    pub(crate) avoid: FeatureSet,
}

impl Dialect {
    pub(crate) fn new(config: &Config) -> Dialect {
        let mut dialect = Dialect { choices: config.choices, open: config.open, avoid: config.avoid };
        let meaningful = [
            (Feature::HighEscape, dialect.has(HighEscape::Accept)),
            (Feature::RecursiveType, dialect.has(RecursiveTypes::ThroughPointers)),
            (Feature::ParenLvalue, dialect.has(ParenLvalue::Lvalue) && dialect.has(ParenAddress::Operand)),
            (Feature::CastLvalue, dialect.has(CastAddress::Operand)),
            (Feature::String, dialect.has(Strings::Chars)),
            (Feature::Sizeof, dialect.has(SizeofValue::Size)),
            (Feature::Del, dialect.has(Del::Provided)),
            (Feature::Delete, dialect.has(Delete::Provided)),
        ];
        for (feature, _) in meaningful.into_iter().filter(|(_, meaningful)| !meaningful) {
            dialect.avoid.insert(feature);
        }
        dialect
    }

    /// The option that the compiler is known to take.
    pub(crate) fn settled<R: Reading>(&self) -> Option<R> {
        (!self.open.has::<R>()).then(|| self.choices.get())
    }

    pub(crate) fn has<R: Reading>(&self, option: R) -> bool {
        self.settled() == Some(option)
    }

    /// The arithmetic of `int`, with the operators and constants that `usable` admits.
    pub(crate) fn policy(&self, usable: impl Fn(Feature) -> bool) -> Policy {
        let operators = ARITHMETIC.into_iter().filter(|(_, op)| usable(operator(*op))).map(|(op, _)| op);
        let sizes = CONSTANTS[1..].iter().take_while(|(feature, _)| usable(*feature));
        let most = i128::from(sizes.last().unwrap_or(&CONSTANTS[0]).1);
        let least = if usable(Feature::NegativeConstant) { -most } else { 0 };
        let rounding = match self.settled() {
            Some(Division::Truncate) => Rounding::Truncate,
            Some(Division::Floor) => Rounding::Floor,
            None => Rounding::Unsettled,
        };
        let mut policy = Policy { quotient: rounding, remainder: rounding, ..Policy::new(INT, operators) };
        policy.constants = Range::of(least.max(i64::MIN.into()), most.min(i64::MAX.into()));
        if self.has(Overflow::Wrap) {
            policy.overflow = bigstep_gen::Overflow::Wraps;
        }
        policy
    }
}
