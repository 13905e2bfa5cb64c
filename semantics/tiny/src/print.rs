//! Prints syntax trees and values as program text.

use std::fmt::{self, Display, Formatter};

use bigstep_kernel::{Choices, Ty, Value};

use crate::readings::{BareEnd, DoubleEquals, EndSemicolon, SingleEquals};
use crate::syntax::{
    BaseType, BinaryOp, Binding, Bounds, Comparison, End, Expr, ExprKind, Statement, StatementKind, UnaryOp,
};

/// The program in standard layout. A spelling that `choices` reject is replaced by the other one.
pub fn print(program: &[Statement], choices: &Choices) -> String {
    Printed { phrase: program, choices, depth: 0 }.to_string()
}

/// The shortest literal that denotes the magnitude of a finite float.
pub fn float_literal(number: f32) -> String {
    let digits = number.abs().to_string();
    if digits.contains('.') { digits } else { digits + ".0" }
}

/// An expression for a value that means the same in every dialect, if the value is finite.
pub fn spell(value: Value) -> Option<String> {
    match value.ty() {
        Ty::Bool => Some(if value.is_true() { "(0 < 1)" } else { "(1 < 0)" }.to_owned()),
        Ty::F32 => {
            let number = value.to_f64() as f32;
            let sign = if number.is_sign_negative() { "-" } else { "" };
            number.is_finite().then(|| format!("{sign}{}", float_literal(number)))
        }
        ty if value.signed() == ty.signed_min() => Some(format!("(-{} - 1)", ty.signed_max())),
        _ => Some(value.to_string()),
    }
}

impl End {
    /// This spelling, or the other if `choices` reject this one.
    pub fn in_dialect(self, choices: &Choices) -> End {
        match self {
            End::Bare if choices.get::<BareEnd>() == BareEnd::Reject => End::Semicolon,
            End::Semicolon if choices.get::<EndSemicolon>() == EndSemicolon::Reject => End::Bare,
            _ => self,
        }
    }

    pub fn text(self) -> &'static str {
        if self == End::Bare { "end" } else { "end;" }
    }
}

impl BinaryOp {
    /// This spelling, or the other if `choices` reject this one.
    pub fn in_dialect(self, choices: &Choices) -> BinaryOp {
        const DOUBLE: BinaryOp = BinaryOp::Comparison(Comparison::Equal);
        match self {
            BinaryOp::SingleEquals if choices.get::<SingleEquals>() == SingleEquals::Reject => DOUBLE,
            DOUBLE if choices.get::<DoubleEquals>() == DoubleEquals::Reject => BinaryOp::SingleEquals,
            _ => self,
        }
    }
}

struct Printed<'a, T: ?Sized> {
    phrase: &'a T,
    choices: &'a Choices,
    depth: usize,
}

impl<'a, T: ?Sized> Printed<'a, T> {
    fn part<U: ?Sized>(&self, phrase: &'a U) -> Printed<'a, U> {
        Printed { phrase, choices: self.choices, depth: self.depth }
    }

    fn indented<U: ?Sized>(&self, phrase: &'a U) -> Printed<'a, U> {
        Printed { phrase, choices: self.choices, depth: self.depth + 1 }
    }

    fn margin(&self) -> String {
        "  ".repeat(self.depth)
    }

    fn body(&self, f: &mut Formatter<'_>, body: &'a [Statement], closer: &str) -> fmt::Result {
        write!(f, "\n{}{}{closer}", self.indented(body), self.margin())
    }
}

impl Display for Printed<'_, [Statement]> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.phrase.iter().try_for_each(|statement| writeln!(f, "{}{}", self.margin(), self.part(statement)))
    }
}

impl Display for Printed<'_, Statement> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (body, end) = match &self.phrase.kind {
            StatementKind::Variable(binding) => return write!(f, "var {}", self.part(binding)),
            StatementKind::Type(binding) => return write!(f, "type {}", self.part(binding)),
            StatementKind::Assign { target, value } => {
                return write!(f, "{} := {};", self.part(target), self.part(value));
            }
            StatementKind::Read(target) => return write!(f, "read {};", self.part(target)),
            StatementKind::Write(value) => return write!(f, "write {};", self.part(value)),
            StatementKind::If { condition, then, otherwise, end } => {
                write!(f, "if {} then", self.part(condition))?;
                if otherwise.is_some() {
                    self.body(f, then, "else")?;
                }
                (otherwise.as_ref().unwrap_or(then), end)
            }
            StatementKind::While { condition, body, end } => {
                write!(f, "while {} do", self.part(condition))?;
                (body, end)
            }
            StatementKind::For { counter, from, to, body, end } => {
                write!(f, "for {} := {} to {} do", counter.text, self.part(from), self.part(to))?;
                (body, end)
            }
        };
        self.body(f, body, end.in_dialect(self.choices).text())
    }
}

impl Display for Printed<'_, Binding> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Binding { name, ty, .. } = self.phrase;
        write!(f, "{} : ", name.text)?;
        match &ty.base {
            BaseType::Scalar(scalar) => f.write_str(scalar.keyword())?,
            BaseType::Named(name) => f.write_str(&name.text)?,
            BaseType::Record(fields) => {
                f.write_str("record")?;
                fields.iter().try_for_each(|field| write!(f, " {}", self.part(field)))?;
                f.write_str(" end")?;
            }
        }
        for (bounds, _) in &ty.dimensions {
            match bounds {
                Bounds::Length(length) => write!(f, "[{}]", self.part(length))?,
                Bounds::Range(low, high) => write!(f, "({}:{})", self.part(low), self.part(high))?,
            }
        }
        f.write_str(";")
    }
}

impl Display for Printed<'_, Expr> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |operand| self.part::<Expr>(operand);
        match &self.phrase.kind {
            ExprKind::Int(digits) | ExprKind::Float(digits) => f.write_str(digits),
            ExprKind::String(text) => write!(f, "\"{text}\""),
            ExprKind::Bool(truth) => write!(f, "{truth}"),
            ExprKind::Name(name) => f.write_str(&name.text),
            ExprKind::Paren(inner) => write!(f, "({})", part(inner)),
            ExprKind::Unary(UnaryOp::Not, operand) => write!(f, "not {}", part(operand)),
            ExprKind::Unary(sign, operand) => write!(f, "{}{}", sign.symbol(), part(operand)),
            ExprKind::Binary(op, left, right) => {
                write!(f, "{} {} {}", part(left), op.in_dialect(self.choices).symbol(), part(right))
            }
            ExprKind::Index(array, index) => write!(f, "{}[{}]", part(array), part(index)),
            ExprKind::Field(record, field) => {
                // Next to digits, the point would make a float literal.
                let gap = if matches!(record.kind, ExprKind::Int(_)) { " " } else { "" };
                write!(f, "{}{gap}.{}", part(record), field.text)
            }
        }
    }
}
