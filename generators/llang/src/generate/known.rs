//! Constant expressions, each with the value that it is meant to have (6.2, 17).

use std::rc::Rc;

use bigstep_gen::{Comparison, Context, Int, IntOp, Range, Row, choose};
use bigstep_llang::types::Scalar;
use num_rational::BigRational;

use super::Builder;
use super::code::{Expr, Level};
use super::constants::plain;
use super::twofold::both;
use crate::features::Feature::*;
use crate::model::{Constant, Number, Rounding, integer};

/// What an expression is sure to give, whatever the arguments of the function that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A number that is an integer, as an index must be.
    Small,
    Rational,
    /// A number or a rational.
    Numeric,
    Text,
    Truth,
    /// A list of small numbers.
    List,
}

/// A value, given those of the variables of the constant function around it.
pub(super) type Formula = Rc<dyn Fn(&[Constant]) -> Option<Constant>>;

#[derive(Clone)]
pub(super) struct Known {
    pub(super) text: String,
    is_primary: bool,
    pub(super) value: Formula,
}

/// A `const` variable, or a part of the map in one.
#[derive(Clone)]
pub(super) struct Named {
    pub(super) name: Rc<str>,
    pub(super) kind: Kind,
    pub(super) value: Formula,
    /// That of its block, if `next` may be applied to it.
    pub(super) depth: Option<usize>,
}

pub(super) type Form = Row<Builder, (Kind, usize), Known>;

const FORMS: &[Form] = &[
    Form::new(12, &[], Builder::known_operation).when(|_, (kind, _)| kind.is_numeric()),
    Form::new(4, &[Bitwise, Shift, Rational], Builder::known_bits)
        .when(|_, (kind, _)| kind == Kind::Rational),
    Form::new(3, &[Round], Builder::known_rounding).when(|_, (kind, _)| kind.is_numeric()),
    Form::new(12, &[Compare], Builder::known_comparison).when(|_, (kind, _)| kind == Kind::Truth),
    Form::new(3, &[Logic], Builder::known_logic).when(|_, (kind, _)| kind == Kind::Truth),
    Form::new(2, &[Selector], Builder::known_choice),
    Form::new(12, &[ConstantFunction], Builder::constant_call),
    Form::new(14, &[ConstantLibrary], Builder::library_call),
    Form::new(3, &[TypeMap], |b, _| b.type_attribute()).when(|_, (kind, _)| kind == Kind::Small),
];

impl Kind {
    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Kind::Small | Kind::Rational | Kind::Numeric)
    }
}

impl Known {
    pub(super) fn new(text: String, value: impl Fn(&[Constant]) -> Option<Constant> + 'static) -> Known {
        Known { text, is_primary: true, value: Rc::new(value) }
    }

    pub(super) fn fixed(text: String, value: Option<Constant>) -> Known {
        Known::new(text, move |_| value.clone())
    }

    pub(super) fn small(number: i64) -> Known {
        Known::fixed(number.to_string(), Constant::small(number))
    }

    pub(super) fn quoted(text: &str) -> Known {
        Known::fixed(format!("\"{text}\""), Constant::text(text))
    }

    /// A function of some operands' values.
    pub(super) fn of(
        text: String,
        operands: Vec<Known>,
        function: impl Fn(&[Constant]) -> Option<Constant> + 'static,
    ) -> Known {
        let operands: Vec<Formula> = operands.into_iter().map(|operand| operand.value).collect();
        Known::new(text, move |frame| {
            function(&operands.iter().map(|operand| operand(frame)).collect::<Option<Vec<Constant>>>()?)
        })
    }

    pub(super) fn call(
        name: &str,
        arguments: Vec<Known>,
        function: impl Fn(&[Constant]) -> Option<Constant> + 'static,
    ) -> Known {
        Known::of(format!("{name} ( {} )", texts(&arguments)), arguments, function)
    }

    pub(super) fn infix(
        self,
        symbol: &str,
        right: Known,
        function: impl Fn(&Constant, &Constant) -> Option<Constant> + 'static,
    ) -> Known {
        let text = format!("{} {symbol} {}", self.operand(), right.operand());
        Known { is_primary: false, ..Known::of(text, vec![self, right], move |it| function(&it[0], &it[1])) }
    }

    pub(super) fn operand(&self) -> String {
        if self.is_primary { self.text.clone() } else { format!("( {} )", self.text) }
    }
}

pub(super) fn texts(items: &[Known]) -> String {
    items.iter().map(|item| item.text.as_str()).collect::<Vec<&str>>().join(", ")
}

impl Builder {
    pub(super) fn known(&mut self, kind: Kind, depth: usize) -> Known {
        let kind = if kind == Kind::Numeric && self.dice.chance(40) { self.whole_kind() } else { kind };
        let compound = depth > 0 && self.dice.chance(85);
        let form = if compound { choose(self, FORMS, (kind, depth - 1)) } else { None };
        form.or_else(|| self.dice.chance(70).then(|| self.known_name(kind)).flatten())
            .unwrap_or_else(|| self.known_literal(kind, depth))
    }

    fn known_name(&mut self, kind: Kind) -> Option<Known> {
        let named = self.dice.among(self.scope.constants.iter().filter(|it| it.kind == kind))?;
        Some(Known { text: named.name.to_string(), is_primary: true, value: named.value.clone() })
    }

    /// An expression outside any constant function, and its value.
    pub(super) fn evaluated(&mut self, kind: Kind) -> Option<(Known, Constant)> {
        let depth = self.dice.between(1..=3);
        let known = self.known(kind, depth);
        (known.value)(&[]).map(|value| (known, value))
    }

    pub(super) fn any_kind(&mut self) -> Kind {
        match self.dice.below(8) {
            0 => Kind::Numeric,
            1 if self.swarm.has(ConstantLibrary) => Kind::Text,
            2 => Kind::Truth,
            3 if self.swarm.has(Map) => Kind::List,
            _ => self.whole_kind(),
        }
    }

    fn whole_kind(&mut self) -> Kind {
        if self.tries(Rational, 50) { Kind::Rational } else { Kind::Small }
    }

    fn known_literal(&mut self, kind: Kind, depth: usize) -> Known {
        match kind {
            Kind::Small => Known::small(self.dice.boundary(Range::of(-300, 70_000)).as_i64()),
            Kind::Rational => {
                let top = self.dice.boundary(Range::of(0, i128::MAX)).as_u128();
                let bottom = if self.dice.flip() { self.dice.between(2..=12) } else { 1 };
                let text =
                    if bottom == 1 { format!("X#\"{top:X}\"") } else { format!("D#\"{top}/{bottom}\"") };
                Known::fixed(text, Constant::rational(BigRational::new(top.into(), bottom.into())))
            }
            Kind::Numeric => {
                let number = (self.dice.below(4000) as f64 - 999.0) / self.dice.one_of([2.0, 8.0, 10.0]);
                Known::fixed(number.to_string(), Constant::number(number))
            }
            Kind::Text => {
                let pieces = ["a", "b", "xy", "Z", "7", "20", " ", "é"];
                Known::quoted(&(0..self.dice.below(5)).map(|_| self.dice.one_of(pieces)).collect::<String>())
            }
            Kind::Truth => {
                let truth = self.dice.flip();
                Known::fixed(truth.to_string().to_uppercase(), Some(Constant::Truth(truth)))
            }
            Kind::List => {
                let count = self.dice.between(1..=4);
                let items: Vec<Known> = (0..count).map(|_| self.known(Kind::Small, depth.min(1))).collect();
                Known::of(format!("{{ {} }}", texts(&items)), items, |it| Some(Constant::List(it.into())))
            }
        }
    }

    fn known_operation(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        let all = [
            (IntOp::Add, "+", Add),
            (IntOp::Sub, "-", Subtract),
            (IntOp::Mul, "*", Multiply),
            (IntOp::Div, "/", Divide),
        ];
        let usable =
            all.into_iter().filter(|it| self.swarm.has(it.2) && (it.2 != Divide || kind != Kind::Small));
        let (op, symbol, _) = self.dice.among(usable)?;
        let mut kinds = [kind, if kind == Kind::Rational { self.whole_kind() } else { kind }];
        self.dice.shuffle(&mut kinds);
        let [left, right] = kinds.map(|kind| self.known(kind, depth));
        Some(left.infix(symbol, right, move |a, b| a.operate(op, b)))
    }

    fn known_bits(&mut self, (_, depth): (Kind, usize)) -> Option<Known> {
        let (op, symbol) = self.dice.one_of([
            (IntOp::And, "&"),
            (IntOp::Or, "|"),
            (IntOp::Xor, "^"),
            (IntOp::Shl, "<<"),
            (IntOp::Shr, ">>"),
        ]);
        let right = match op {
            IntOp::Shl | IntOp::Shr => Known::small(self.dice.below(70) as i64),
            _ => self.known(Kind::Small, depth),
        };
        let left = self.known_rounding((Kind::Rational, depth))?;
        Some(left.infix(symbol, right, move |a, b| a.operate(op, b)))
    }

    fn known_rounding(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        let (name, how) = self.dice.one_of([
            ("floor", Rounding::Down),
            ("ceiling", Rounding::Up),
            ("truncate", Rounding::Inwards),
            ("round", Rounding::Even),
        ]);
        let mut arguments = vec![self.known(kind, depth)];
        if kind != Kind::Numeric {
            arguments.push(Known::small(self.dice.one_of([2, 3, -2, 4, 10, -7])));
        }
        Some(Known::call(name, arguments, move |it| match it {
            [dividend, divisor] => dividend.operate(IntOp::Div, divisor)?.rounded(how),
            _ => it[0].rounded(how),
        }))
    }

    fn known_comparison(&mut self, (_, depth): (Kind, usize)) -> Option<Known> {
        let kind = if self.tries(ConstantLibrary, 25) { Kind::Text } else { Kind::Numeric };
        let (left, how) = (self.known(kind, depth), self.dice.one_of(Comparison::ALL));
        let right = if self.dice.chance(20) { left.clone() } else { self.known(kind, depth) };
        Some(left.infix(super::conditions::symbol(how), right, move |a, b| {
            let order = a.compare(b)? as i8;
            how.decide((order, order), (0, 0)).map(Constant::Truth)
        }))
    }

    fn known_logic(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        let (word, left) = (self.dice.one_of(["AND", "OR", "BUT NOT"]), self.known(kind, depth));
        Some(left.infix(word, self.known(kind, depth), move |a, b| {
            Some(Constant::Truth(match word {
                "AND" => a.is_true() && b.is_true(),
                "OR" => a.is_true() || b.is_true(),
                _ => a.is_true() && !b.is_true(),
            }))
        }))
    }

    /// The operand that is not chosen is not compiled, so it may be in error (5).
    fn known_choice(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        let [yes, test, no] = [kind, Kind::Truth, kind].map(|kind| self.known(kind, depth));
        let text = format!("{} if {} else {}", yes.operand(), test.operand(), no.operand());
        let chosen =
            move |frame: &[Constant]| (if (test.value)(frame)?.is_true() { &yes } else { &no }.value)(frame);
        Some(Known { is_primary: false, ..Known::new(text, chosen) })
    }

    /// A computed constant for a run-time type. An integer that is not `wanted` may be moved there.
    pub(super) fn computed(&mut self, wanted: Number) -> Option<Expr> {
        let ty = wanted.ty;
        let (known, number) = if ty.is_float() {
            let (known, value) = self.evaluated(Kind::Numeric)?;
            let is_rounded_once = matches!(value, Constant::Number(_)) || ty.ty().bits() == 64;
            (is_rounded_once.then_some(known)?, Number::from_float(ty, value.float()?))
        } else if ty == Scalar::Bool {
            self.evaluated(Kind::Truth).map(|(known, value)| (known, Number::truth(value.is_true())))?
        } else {
            let kind = self.whole_kind();
            let (known, value) = self.evaluated(kind)?;
            self.moved(known, &value, wanted)?
        };
        Some(plain(number).written_as(&known.operand(), Level::Prefix, None))
    }

    fn moved(&mut self, known: Known, value: &Constant, wanted: Number) -> Option<(Known, Number)> {
        let own = value.integer().and_then(|it| Int::from_str_radix(&it.to_string(), 10).ok());
        if let Some(own) = own.filter(|&own| integer(wanted.ty).values.contains(own)) {
            return Some((known, Number::from_int(wanted.ty, own)));
        }
        let step = BigRational::from_integer(wanted.int().to_string().parse().ok()?) - value.ratio()?;
        let (symbol, feature) = if step < BigRational::default() { ("-", Subtract) } else { ("+", Add) };
        let text = format!("{} {symbol} D#\"{}\"", known.operand(), step.to_string().trim_start_matches('-'));
        (self.swarm.has(feature) && self.swarm.has(Rational))
            .then_some((Known { text, is_primary: false, ..known }, wanted))
    }

    /// A condition that is decided at compile time in the program, and at run time in its twin.
    pub(super) fn settled_condition(&mut self) -> Option<Expr> {
        let (known, value) = self.evaluated(Kind::Truth)?;
        let truth = plain(Number::truth(value.is_true()));
        Some(Expr { text: both(&known.operand(), &truth.text), ..truth })
    }

    /// A selector with a constant condition, whose other operand would be an error if it were compiled.
    pub(super) fn settled_selector(&mut self, ty: Scalar, depth: usize) -> Option<Expr> {
        let ((test, value), kept) = (self.evaluated(Kind::Truth)?, self.run_time(ty, depth));
        let mut operands =
            [kept.under(Level::Selector, None), self.dice.one_of(["missing", "\"text\"", "0.5"]).to_owned()];
        operands.rotate_left(usize::from(!value.is_true()));
        let text = format!("{} if {} else {}", operands[0], test.operand(), operands[1]);
        Some(kept.written_as(&text, Level::Selector, None))
    }
}
