//! The number types that have no arithmetic: `intq`, `unsq`, `flt8`, `flt128` and `fltq` (2, 16, 18.2.1, 18.3.1).
//!
//! Their values are only stored and converted. At run time each is a record with no fields, and a conversion is
//! the expansion of a routine in L-Language, so the evaluator and the backends know nothing of them.

use bigstep_kernel::{Eval, Span, Ty, Value};
use bigstep_llang_const::Constant;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::builtins::{Builtin, Overload, hidden};
use super::target::has_arithmetic;
use super::{Elaborator, operator, retyped, sequence};
use crate::operators::{Op, Rounding};
use crate::readings::Flt8Format;
use crate::tree::{Expr, ExprKind, Member, Stmt, StmtKind};
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};

const ROUTINE: &str = include_str!("stored.llang");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Int,
    Uns,
    Flt,
}

/// Any number type, or `bool` as an unsigned integer of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    pub(super) class: Class,
    pub(super) bits: u64,
}

const STORED: [(&str, Number); 5] = [
    ("std intq", Number { class: Class::Int, bits: 256 }),
    ("std unsq", Number { class: Class::Uns, bits: 256 }),
    ("std flt8", Number { class: Class::Flt, bits: 8 }),
    ("std flt128", Number { class: Class::Flt, bits: 128 }),
    ("std fltq", Number { class: Class::Flt, bits: 256 }),
];

/// What a call does with a value of such a type, or to get one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stored {
    Convert,
    Round(Rounding),
    IsSet,
}

fn stored(ty: &Type) -> Option<Number> {
    let Type::Record(_, name) = ty else { return None };
    STORED.iter().find(|(known, _)| *known == &**name).map(|(_, number)| *number)
}

pub(super) fn number(ty: &Type) -> Option<Number> {
    let class = match ty.scalar() {
        None => return stored(ty),
        Some(Scalar::Int(_)) => Class::Int,
        Some(Scalar::Bool | Scalar::Uns(_)) => Class::Uns,
        Some(Scalar::Flt(_)) => Class::Flt,
    };
    Some(Number { class, bits: ty.scalar()?.ty().bits().into() })
}

pub(super) fn is_number(ty: &Type) -> bool {
    number(ty).is_some() && *ty != Type::BOOL
}

/// Whether there is an implicit conversion between two types, of which at least one is stored.
pub(super) fn widens(from: &Type, to: &Type) -> bool {
    use Class::*;
    let Some((from, to)) = stored(from).or(stored(to)).and_then(|_| number(from).zip(number(to))) else {
        return false;
    };
    match (from.class, to.class) {
        (Int | Uns, Flt) => true,
        (Flt, Flt) | (Int | Uns, Int) | (Uns, Uns) => from.bits < to.bits,
        _ => false,
    }
}

/// The layout of a float. An integer has no fraction and no bias.
#[derive(Clone, Copy, Default)]
pub(super) struct Format {
    pub(super) fraction: u64,
    pub(super) bias: i64,
}

fn power_of_two(exponent: i64) -> BigRational {
    let power = BigRational::from(BigInt::one() << exponent.unsigned_abs());
    if exponent < 0 { power.recip() } else { power }
}

impl Format {
    fn infinity(self) -> BigInt {
        BigInt::from(2 * self.bias + 1) << self.fraction
    }

    /// The bits of the nearest float to a size, ties to even.
    fn encode(self, size: &BigRational) -> BigInt {
        if size.is_zero() {
            return BigInt::zero();
        }
        let guess = size.numer().bits() as i64 - size.denom().bits() as i64;
        let power = (guess - i64::from(*size < power_of_two(guess))).max(1 - self.bias);
        let shift = self.fraction as i64 - power;
        let (above, below) = (size.numer() << shift.max(0), size.denom() << (-shift).max(0));
        let (whole, twice_rest) = (&above / &below, (&above % &below) << 1);
        let up = twice_rest > below || twice_rest == below && whole.bit(0);
        // The leading bit of a normal significand adds one to the exponent.
        ((BigInt::from(power + self.bias - 1) << self.fraction) + whole + u8::from(up)).min(self.infinity())
    }
}

impl Number {
    /// The least and the greatest value of an integer type.
    fn range(self) -> (BigInt, BigInt) {
        let least =
            if self.class == Class::Int { -(BigInt::one() << (self.bits - 1)) } else { BigInt::zero() };
        (least.clone(), least + (BigInt::one() << self.bits) - 1)
    }
}

impl Elaborator<'_> {
    /// Declares the types under their full names, in the order of [`STORED`].
    pub(super) fn declare_stored_types(&mut self) -> [Type; 5] {
        let types = STORED.map(|(name, Number { class, bits })| {
            let ty = self.standard_record(name, bits, []);
            self.program.records.last_mut().into_iter().for_each(|record| {
                (record.alignment, record.is_flt128) = (bits, (class, bits) == (Class::Flt, 128))
            });
            ty
        });
        self.stored_types = types.to_vec();
        types
    }

    /// The entries `.min`, `.max` and `.indefinite` of a stored type's map (17.5.1).
    pub(super) fn stored_range(&self, ty: &Type) -> Vec<(&'static str, Constant)> {
        let Some(number) = stored(ty) else { return Vec::new() };
        let Format { fraction, bias } = self.format(number);
        let (least, greatest) = match number.class {
            Class::Flt => {
                let greatest = ((BigInt::from(2) << fraction) - 1u8) << (bias - fraction as i64);
                (-&greatest, greatest)
            }
            _ => number.range(),
        };
        let indefinite = (number.class == Class::Int).then(|| (".indefinite", least.clone().into()));
        [(".min", least.into()), (".max", greatest.into())].into_iter().chain(indefinite).collect()
    }

    pub(super) fn format(&self, number: Number) -> Format {
        let exponent = match number.bits {
            _ if number.class != Class::Flt => return Format::default(),
            8 if self.readings.consult::<Flt8Format>() == Flt8Format::E4M3 => 4,
            8 | 16 => 5,
            32 => 8,
            64 => 11,
            128 => 15,
            _ => 19,
        };
        Format { fraction: number.bits - 1 - exponent, bias: (1 << (exponent - 1)) - 1 }
    }

    /// The overloads of `name` that give `target` and involve a stored type.
    pub(super) fn stored_overloads(&self, name: &str, count: usize, target: &Type) -> Vec<Overload> {
        let Some(to) = number(target) else { return Vec::new() };
        let converts = to.class == Class::Flt && self.type_named(name).as_ref() == Some(target);
        let suits = |source: &Type, from: Number| match name {
            _ if count == 1 && converts => (source != target).then_some(Stored::Convert),
            "is set" if count == 1 && *target == Type::BOOL => Some(Stored::IsSet),
            "*UNCHECKED*" if count == 1 && source != target && !widens(source, target) => {
                [from, to].iter().all(|it| it.class != Class::Flt && it.bits > 1).then_some(Stored::Convert)
            }
            _ if matches!(count, 1 | 2) && to.class == Class::Int => {
                let is_float = source.scalar().is_some_and(|it| it.is_float() && has_arithmetic(it));
                Rounding::named(name).filter(|_| is_float).map(Stored::Round)
            }
            _ => None,
        };
        let scalars = stored(target).into_iter().flat_map(|_| Scalar::all().map(Type::from));
        let overload = |source: Type| {
            let action = suits(&source, number(&source)?)?;
            Some((Builtin::Stored(action), vec![source; count], vec![target.clone()]))
        };
        scalars.chain(self.stored_types.iter().cloned()).filter_map(overload).collect()
    }

    pub(super) fn stored_call(
        &mut self,
        action: Stored,
        mut operands: Vec<Expr>,
        to: &Type,
        span: Span,
    ) -> Eval<Expr> {
        let operand = match (action, operands[0].ty.scalar()) {
            (Stored::Round(rounding), Some(float)) => {
                if operands.len() == 2 {
                    operands = vec![operator(Op::Div, float, operands, hidden(span))];
                }
                operator(Op::Round(rounding), float, operands, hidden(span))
            }
            _ => operands.remove(0),
        };
        let (made, result) = if action == Stored::IsSet { (&operand.ty, "nonzero") } else { (to, "value") };
        let mut text = String::new();
        for (side, number) in [("FROM", &operand.ty), ("TO", made)]
            .into_iter()
            .filter_map(|(side, ty)| Some((side, number(ty)?)))
        {
            let (Format { fraction, bias }, bits) = (self.format(number), number.bits);
            let signed = if number.class == Class::Uns { "FALSE" } else { "TRUE" };
            text += &format!(
                "const {side} BITS, const {side} FRACTION, const {side} BIAS, const {side} SIGNED = \
                 {bits}, {fraction}, {bias}, {signed}\n"
            );
        }
        text += &ROUTINE.replace("SOURCE", &operand.ty.to_string()).replace("TARGET", &made.to_string());
        let mut before = Vec::new();
        let value = self.expand_routine(text, operand, &[result], span, &mut before)?.remove(0);
        Ok(sequence(before, value, span))
    }

    /// The bits of a constant in a stored type, if that holds it exactly or is a float.
    fn stored_bits(&self, value: &Constant, number: Number) -> Option<BigUint> {
        let sign = BigInt::one() << (number.bits - 1);
        if number.class != Class::Flt {
            let (least, greatest) = number.range();
            let whole = value.integer().filter(|it| (&least..=&greatest).contains(&it))?;
            return (whole & ((sign << 1u8) - 1u8)).to_biguint();
        }
        let format = self.format(number);
        let (negative, size) = match (value.ratio(), value.number()?) {
            (Some(ratio), near) => (
                ratio.is_negative() || ratio.is_zero() && near.is_sign_negative(),
                format.encode(&ratio.abs()),
            ),
            (None, nan) if nan.is_nan() => {
                (true, format.infinity() + (BigInt::one() << (format.fraction - 1)))
            }
            (None, infinity) => (infinity < 0.0, format.infinity()),
        };
        (if negative { size + sign } else { size }).to_biguint()
    }

    /// A constant as a value of the stored type `to`, which is written into a variable a word at a time.
    pub(super) fn stored_constant(&mut self, value: &Constant, to: &Type, span: Span) -> Option<Expr> {
        let number = stored(to)?;
        let words = self.stored_bits(value, number)?.to_u64_digits();
        let (variable, inner) = (self.variable("t", to.clone()), hidden(span));
        let unit = Scalar::Uns(if number.bits == 8 { Ty::I8 } else { Ty::I64 });
        let pointer = |target: Type| {
            Type::from(Pointer {
                kind: PointerKind::Ap,
                access: Access::Init,
                lifetime: Lifetime::Undeclared,
                target,
            })
        };
        let store = |(index, word): (u64, u64)| {
            let base = retyped(self.read(variable, inner), pointer(to.clone()));
            let member = Member {
                base,
                offset: 64 * index,
                indices: Vec::new(),
                width: unit.ty().bits().into(),
                length: 0,
            };
            let pointer =
                Expr { span: inner, ty: pointer(unit.into()), kind: ExprKind::Member(Box::new(member)) };
            let value = Expr {
                span: inner,
                ty: unit.into(),
                kind: ExprKind::Constant(Value::new(unit.ty(), word.into())),
            };
            Stmt { span: inner, kind: StmtKind::Store { pointer, value } }
        };
        let words = (0..number.bits.div_ceil(64)).zip(words.into_iter().chain(std::iter::repeat(0)));
        Some(sequence(words.map(store).collect(), self.read(variable, span), span))
    }
}
