//! Types expressions.

use bigstep_kernel::{Eval, Reading, Span, Stop, Ty, Value};

use super::{Checker, Kind};
use crate::Rule;
use crate::lex::needs;
use crate::readings::{LargeFloat, LargeInt, NonAscii, SmallestInt};
use crate::syntax::{self, Arithmetic, BinaryOp, Comparison, Name, Scalar, UnaryOp};
use crate::tree::{Expr, ExprKind, Place, Selector, VariableId};
use crate::types::Type;

pub(super) const NUMBER: &[Scalar] = &[Scalar::Int, Scalar::Float];

/// A checked expression of any type.
pub(super) enum Typed<'a> {
    Scalar(Expr),
    Aggregate(Place),
    String(&'a str),
}

impl<'a> Checker<'a> {
    pub(super) fn expression(&self, expression: &'a syntax::Expr) -> Eval<Typed<'a>> {
        use syntax::ExprKind as Syntax;
        let span = expression.span;
        let (ty, kind) = match &expression.kind {
            Syntax::Int(digits) => (Scalar::Int, self.int_literal(digits, span)?),
            Syntax::Float(digits) => (Scalar::Float, ExprKind::Literal(self.float_literal(digits, span)?)),
            Syntax::Bool(truth) => (Scalar::Bool, ExprKind::Literal(Value::bool(*truth))),
            Syntax::String(text) => return self.string_literal(text, span),
            Syntax::Paren(inner) => return self.expression(inner),
            Syntax::Name(_) | Syntax::Index(..) | Syntax::Field(..) => {
                return Ok(self.contents(self.place(expression, Rule::Grammar)?));
            }
            Syntax::Unary(op, operand) => self.unary(*op, operand)?,
            Syntax::Binary(op, left, right) => self.binary(*op, left, right)?,
        };
        Ok(Typed::Scalar(Expr { span, ty, kind }))
    }

    /// An expression that `rule` requires to have one of the `wanted` types.
    pub(super) fn operand(&self, expression: &'a syntax::Expr, wanted: &[Scalar], rule: Rule) -> Eval<Expr> {
        self.restrict(self.expression(expression)?, expression.span, wanted, rule)
    }

    pub(super) fn restrict(&self, typed: Typed<'_>, span: Span, wanted: &[Scalar], rule: Rule) -> Eval<Expr> {
        match typed {
            Typed::Scalar(scalar) if wanted.contains(&scalar.ty) => Ok(scalar),
            other => {
                let wanted: Vec<&str> =
                    wanted.iter().map(|scalar| self.types.describe(scalar.id())).collect();
                let message = format!("expected {}, found {}", wanted.join(" or "), self.describe(&other));
                Err(Stop::rejected(rule, span, message))
            }
        }
    }

    pub(super) fn describe(&self, typed: &Typed<'_>) -> &'static str {
        match typed {
            Typed::Scalar(scalar) => self.types.describe(scalar.ty.id()),
            Typed::Aggregate(place) => self.types.describe(place.ty),
            Typed::String(_) => "a string",
        }
    }

    pub(super) fn contents(&self, place: Place) -> Typed<'a> {
        match self.types.scalar(place.ty) {
            Some(ty) => Typed::Scalar(Expr { span: place.span, ty, kind: ExprKind::Load(place) }),
            None => Typed::Aggregate(place),
        }
    }

    /// Rule `int-range`.
    fn int_literal(&self, digits: &str, span: Span) -> Eval<ExprKind> {
        match digits.parse::<i32>().is_err().then(|| self.readings.consult()) {
            Some(LargeInt::Reject) => {
                Err(needs(Rule::IntRange, span, "this is above 2147483647", &LargeInt::Wrap.setting()))
            }
            Some(LargeInt::Stuck) => Ok(ExprKind::Overlong),
            Some(LargeInt::Wrap) | None => {
                let append =
                    |number: u32, digit: u8| number.wrapping_mul(10).wrapping_add((digit - b'0').into());
                Ok(ExprKind::Literal(Value::new(Ty::I32, digits.bytes().fold(0, append).into())))
            }
        }
    }

    /// Rule `float-range`.
    fn float_literal(&self, digits: &str, span: Span) -> Eval<Value> {
        match Value::parse_float(Ty::F32, digits).filter(|value| value.to_f64().is_finite()) {
            Some(value) => Ok(value),
            None if self.readings.consult::<LargeFloat>() == LargeFloat::Largest => Ok(Value::f32(f32::MAX)),
            None => Err(needs(
                Rule::FloatRange,
                span,
                "this is too large for a float",
                &LargeFloat::Largest.setting(),
            )),
        }
    }

    fn string_literal(&self, text: &'a str, span: Span) -> Eval<Typed<'a>> {
        if !text.is_ascii() && self.readings.consult::<NonAscii>() == NonAscii::Reject {
            return Err(needs(
                Rule::StringLiteral,
                span,
                "this string is not ASCII",
                &NonAscii::Utf8.setting(),
            ));
        }
        Ok(Typed::String(text))
    }

    /// Rules `sign-type` and `logic-type`.
    fn unary(&self, op: UnaryOp, operand: &'a syntax::Expr) -> Eval<(Scalar, ExprKind)> {
        if op == UnaryOp::Not {
            let operand = self.operand(operand, &[Scalar::Bool], Rule::LogicType)?;
            return Ok((Scalar::Bool, ExprKind::Not(operand.into())));
        }
        if op == UnaryOp::Minus && self.is_smallest_int(operand)? {
            return Ok((Scalar::Int, ExprKind::Literal(Value::int(Ty::I32, i32::MIN.into()))));
        }
        let operand = self.operand(operand, NUMBER, Rule::SignType)?;
        let sign = if op == UnaryOp::Plus { ExprKind::Plus } else { ExprKind::Negate };
        Ok((operand.ty, sign(operand.into())))
    }

    /// Whether `negated`, with the minus sign before it, is one literal.
    fn is_smallest_int(&self, negated: &syntax::Expr) -> Eval<bool> {
        if !matches!(&negated.kind, syntax::ExprKind::Int(digits) if digits.parse() == Ok(1u32 << 31)) {
            return Ok(false);
        }
        let joined = self.readings.consult::<SmallestInt>() == SmallestInt::Literal;
        if !joined && self.readings.consult::<LargeInt>() == LargeInt::Reject {
            let what = "without its sign, this is above 2147483647";
            return Err(needs(Rule::IntRange, negated.span, what, &SmallestInt::Literal.setting()));
        }
        Ok(joined)
    }

    /// Rules `arithmetic-type`, `remainder-type`, `comparison-type` and `logic-type`.
    fn binary(
        &self,
        op: BinaryOp,
        left: &'a syntax::Expr,
        right: &'a syntax::Expr,
    ) -> Eval<(Scalar, ExprKind)> {
        let (wanted, rule): (&[Scalar], Rule) = match op {
            BinaryOp::Arithmetic(Arithmetic::Remainder) => (&[Scalar::Int], Rule::RemainderType),
            BinaryOp::Arithmetic(_) => (NUMBER, Rule::ArithmeticType),
            BinaryOp::Comparison(_) | BinaryOp::SingleEquals => (NUMBER, Rule::ComparisonType),
            BinaryOp::Logic(_) => (&[Scalar::Bool], Rule::LogicType),
        };
        let (left, right) = balance(self.operand(left, wanted, rule)?, self.operand(right, wanted, rule)?);
        let (operands, left, right) = (left.ty, Box::new(left), Box::new(right));
        Ok(match op {
            BinaryOp::Arithmetic(op) => (operands, ExprKind::Arithmetic(op, left, right)),
            BinaryOp::Comparison(op) => (Scalar::Bool, ExprKind::Comparison(op, left, right)),
            BinaryOp::SingleEquals => (Scalar::Bool, ExprKind::Comparison(Comparison::Equal, left, right)),
            BinaryOp::Logic(op) => (Scalar::Bool, ExprKind::Logic(op, left, right)),
        })
    }

    pub(super) fn variable(&self, name: &'a Name) -> Eval<Place> {
        let meaning = self.look_up(name, Kind::Variable)?;
        let variable = meaning.variable.unwrap_or(VariableId(0));
        Ok(Place { span: name.span, ty: meaning.ty, variable, path: Vec::new() })
    }

    /// Rules `index-type` and `field-exists`. Anything but a variable or a part of one breaks `rule`.
    pub(super) fn place(&self, expression: &'a syntax::Expr, rule: Rule) -> Eval<Place> {
        let (mut place, selector, ty) = match &expression.kind {
            syntax::ExprKind::Name(name) => return self.variable(name),
            syntax::ExprKind::Paren(inner) => return self.place(inner, rule),
            syntax::ExprKind::Index(array, index) => {
                let place = self.place(array, Rule::IndexType)?;
                let Type::Array { element, .. } = self.types[place.ty] else {
                    let message = format!("expected an array, found {}", self.types.describe(place.ty));
                    return Err(Stop::rejected(Rule::IndexType, array.span, message));
                };
                (place, Selector::Index(self.operand(index, &[Scalar::Int], Rule::IndexType)?), element)
            }
            syntax::ExprKind::Field(record, name) => {
                let place = self.place(record, Rule::FieldExists)?;
                let Some(&(field, ty)) = self.fields.get(&(place.ty, name.text.as_str())) else {
                    let whole = self.types.describe(place.ty);
                    let message = format!("`{}` is selected from {whole} that has no such field", name.text);
                    return Err(Stop::rejected(Rule::FieldExists, name.span, message));
                };
                (place, Selector::Field(field), ty)
            }
            _ => {
                let found = self.describe(&self.expression(expression)?);
                return Err(Stop::rejected(rule, expression.span, format!("{found} has no parts")));
            }
        };
        place.path.push(selector);
        Ok(Place { span: expression.span, ty, ..place })
    }
}

/// Coerces an int that stands beside a float.
pub(super) fn balance(left: Expr, right: Expr) -> (Expr, Expr) {
    if left.ty == right.ty { (left, right) } else { (to_float(left), to_float(right)) }
}

pub(super) fn to_float(number: Expr) -> Expr {
    if number.ty == Scalar::Float {
        return number;
    }
    Expr { span: number.span, ty: Scalar::Float, kind: ExprKind::Coerce(number.into()) }
}
