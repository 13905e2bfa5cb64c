//! Constants in all their forms, each spelt for a value that was chosen first.

use bigstep_gen::{Context, FloatRange, Int, Range, Row, choose};
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Family, Level};
use super::scope::{Role, has_arithmetic};
use crate::features::Feature::*;
use crate::literal::{LIMIT, literal};
use crate::model::{Datum, Number, integer};

type Form = Row<Builder, Number, Expr>;

const INTEGER_FORMS: &[Form] = &[
    Form::new(6, &[], |_, number| Some(plain(number))),
    Form::new(8, &[Rational], Builder::digits),
    Form::new(2, &[Rational], |b, number| {
        let (size, factor) = (number.int().abs(), b.dice.between(2..=9) as i128);
        Some(signed(number, format!("D#\"{}/{factor}\"", size * factor)))
    }),
    Form::new(8, &[Rational], |_, number| {
        let (size, zeros) = (number.int().abs(), number.int().trailing_zeros());
        (3..128).contains(&zeros).then(|| signed(number, format!("B#\"{:b}e{zeros}\"", size >> zeros)))
    }),
    Form::new(10, &[Character], |_, number| {
        let text = match char::from_u32(u32::try_from(number.int()).ok()?)? {
            '\n' => "<LF>".to_owned(),
            '"' => "<Q>".to_owned(),
            letter => letter.is_alphanumeric().then(|| letter.to_string())?,
        };
        Some(Expr::constant(format!("C#\"{text}\""), number))
    }),
    Form::new(2, &[Rational, Subtract], |b, number| {
        let more = number.int().abs() + b.dice.boundary(Range::of(0, LIMIT));
        let text = format!("D#\"{}\" - D#\"{more}\"", number.int() + more);
        Some(Expr::constant(text, number).at(Level::Sum, Some(Family::Arithmetic)))
    }),
    Form::new(8, &[Shift], |_, number| {
        let zeros = Some(number.int().trailing_zeros()).filter(|zeros| (1..128).contains(zeros))?;
        let odd = Some(number.int() >> zeros).filter(|odd| (1..LIMIT).contains(&odd.as_i128()))?;
        Some(Expr::constant(format!("{odd} << {zeros}"), number).at(Level::Power, Some(Family::Bitwise)))
    }),
];

pub(super) fn plain(number: Number) -> Expr {
    Expr::constant(literal(number), number)
}

/// A small constant of the type that indices and counts are computed in.
pub(super) fn whole(number: i64) -> Expr {
    plain(Number::from_int(Scalar::INT64, number))
}

fn signed(number: Number, size: String) -> Expr {
    Expr::constant(if number.int() < 0 { format!("- {size}") } else { size }, number)
}

impl Builder {
    pub(super) fn boundary(&mut self, ty: Scalar) -> Number {
        if ty.is_float() && self.dice.chance(4) {
            return Number::from_float(
                ty,
                self.dice.one_of([-0.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN]),
            );
        }
        if ty.is_float() {
            return Number::from_float(ty, self.dice.float(FloatRange::finite(ty.ty())));
        }
        let mut range = integer(ty).values;
        if !self.swarm.allows(Rational) || !self.swarm.allows(Subtract) {
            range = range.meet(Range::of(1 - LIMIT, LIMIT - 1)).unwrap_or(range);
        }
        Number::from_int(ty, self.dice.boundary(range))
    }

    pub(super) fn constant(&mut self, ty: Scalar) -> Expr {
        if ty.is_float() && has_arithmetic(ty) && self.tries(Rational, 15) {
            return self.fraction(ty);
        }
        let number = self.boundary(ty);
        if let Some(computed) = self.tries(Const, 20).then(|| self.computed(number)).flatten() {
            return computed;
        }
        match ty {
            Scalar::Bool if self.dice.flip() => Expr::constant(literal(number).to_uppercase(), number),
            Scalar::Bool | Scalar::Flt(_) => plain(number),
            _ => match choose(self, INTEGER_FORMS, number).filter(|_| self.dice.chance(70)) {
                Some(spelt) => plain(number).written_as(&spelt.text, spelt.level, spelt.family),
                None => plain(number),
            },
        }
    }

    pub(super) fn named_constant(&mut self) -> Option<Code> {
        let ty = self.type_that(|ty| ty != Scalar::Bool)?;
        let (variable, constant) = (self.variable(ty, Role::Const), self.constant(ty));
        let (text, cell) = (format!("{} = {}", self.declaration_of(&variable), constant.text), variable.cell);
        self.scope.variables.push(variable);
        Some(Code::line(text, move |world| {
            (constant.value)(world).map(|it| world.set(cell, Datum::Number(it)))
        }))
    }

    fn digits(&mut self, number: Number) -> Option<Expr> {
        let size: Int = number.int().abs();
        let (base, digits, group) = match self.dice.below(4) {
            0 => ('D', size.to_string(), 3),
            1 => ('X', format!("{size:X}"), 2),
            2 => ('X', format!("{size:x}"), 2),
            _ => ('B', format!("{size:b}"), 4),
        };
        let groups = digits.as_bytes().rchunks(group).rev().map(String::from_utf8_lossy);
        let digits = groups.collect::<Vec<_>>().join(self.dice.one_of(["", ","]));
        Some(signed(number, format!("{base}#\"{digits}\"")))
    }

    /// Both terms are exact in the type, so its division rounds as the conversion must.
    fn fraction(&mut self, ty: Scalar) -> Expr {
        let (top, by) = (self.dice.below(5000), self.dice.between(1..=99));
        let (text, bottom) = match self.dice.below(4) {
            0 => (format!("D#\"{}.{:02}\"", top / 100, top % 100), 100),
            1 => (format!("X#\"{:X}.{:02X}\"", top / 256, top % 256), 256),
            2 => (format!("D#\"{top}e-3\""), 1000),
            _ => (format!("D#\"{top}/{by}\""), by),
        };
        plain(Number::from_float(ty, top as f64 / bottom as f64)).written_as(&text, Level::Prefix, None)
    }
}
