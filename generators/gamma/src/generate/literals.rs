//! Constants, and expressions that are sure of their type.
//!
//! A number takes its type from its place. Every other expression that is generated has exactly one type.

use bigstep_gamma::readings::{Byte, ExponentLiteral, Numerals, Widest, Zero};
use bigstep_gamma::syntax::{self, BinaryOp, Expr, ExprKind, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Context, Int};
use bigstep_kernel::{Ty, Value};

use super::Builder;
use crate::features::Feature;

fn is_number(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Unary(_, operand) => is_number(operand),
        kind => matches!(kind, ExprKind::Number(_)),
    }
}

fn number(text: String, is_negative: bool) -> Expr {
    let size: Expr = ExprKind::Number(text).into();
    if is_negative { size.unary(UnaryOp::Minus) } else { size }
}

/// A program has at most one enumeration of each size.
pub(super) fn enumerator(count: u32, position: u32) -> String {
    format!("e{count}_{position}")
}

impl Builder {
    /// A value of any scalar type but a float.
    pub(super) fn literal(&mut self, scalar: Scalar, value: Int) -> Expr {
        let size = value.unsigned_abs().as_u128();
        let text = match scalar {
            Scalar::Bool => return Expr::name((size == 1).to_string()),
            Scalar::Enumeration(_, count) => return Expr::name(enumerator(count, size as u32)),
            _ if size == 0 => (if self.config.has(Zero::Number) { "0" } else { "0x0" }).to_owned(),
            _ if self.tries(Feature::Hexadecimal, if size > 0xFFFF { 50 } else { 4 }) => {
                format!("0x{size:X}")
            }
            _ if self.tries(Feature::Octal, 2) => format!("0o{size:o}"),
            _ if size <= 0xFFFF && self.tries(Feature::Binary, 2) => format!("0b{size:b}"),
            _ => size.to_string(),
        };
        number(text, value < 0)
    }

    /// A length or an index.
    pub(super) fn count(&mut self, count: usize) -> Expr {
        self.literal(Scalar::Z4, Int::from(count as u64))
    }

    pub(super) fn float_literal(&mut self, ty: Ty, value: f64) -> Expr {
        let size = value.abs();
        if size == 0.0 {
            let zero = self.count(0);
            return if value.is_sign_negative() { zero.unary(UnaryOp::Minus) } else { zero };
        }
        let plain = if ty == Ty::F64 { size.to_string() } else { (size as f32).to_string() };
        let short = Expr::literal(Scalar::Float(ty), Value::float(ty, size), &self.config.choices);
        let short = bigstep_gamma::print_expression(&short);
        let is_plain = if size < 1.0 {
            plain.len() < 12 && self.config.has(Numerals::Usual)
        } else {
            plain.len() < 12 || !short.contains('.') && !self.config.settles::<ExponentLiteral>()
        };
        number(if is_plain { plain } else { short }, value < 0.0)
    }

    pub(super) fn scalar_type(&mut self, scalar: Scalar) -> syntax::Type {
        if let Scalar::Enumeration(_, count) = scalar {
            return syntax::Type::named(format!("enum{count}"));
        }
        let widest = bigstep_gamma::operators::widest(&self.config.choices);
        let other = match scalar {
            Scalar::Natural(Ty::I8) if self.config.has(Byte::Natural) => Some("byte"),
            Scalar::Relative(Ty::I8) if self.config.has(Byte::Relative) => Some("byte"),
            Scalar::Natural(ty) if ty == widest && self.config.settles::<Widest>() => Some("nmax"),
            Scalar::Relative(ty) if ty == widest && self.config.settles::<Widest>() => Some("zmax"),
            Scalar::Natural(Ty::I64) => Some("nsize"),
            Scalar::Relative(Ty::I64) => Some("zsize"),
            Scalar::Float(Ty::F64) => Some("dmax"),
            _ => None,
        };
        let other = other.filter(|_| self.tries(Feature::ProvidedName, 6));
        syntax::Type::named(other.map_or_else(|| scalar.name(), str::to_owned))
    }

    /// The expression, for a place that requires no type.
    pub(super) fn typed(&mut self, scalar: Scalar, expr: Expr) -> Expr {
        if is_number(&expr) { expr.convert(self.scalar_type(scalar)) } else { expr }
    }

    /// Two operands of one type, of which at least one shows it.
    pub(super) fn typed_pair(&mut self, scalar: Scalar, left: Expr, right: Expr) -> (Expr, Expr) {
        (if is_number(&right) { self.typed(scalar, left) } else { left }, right)
    }

    pub(super) fn binary(&mut self, scalar: Scalar, left: Expr, op: BinaryOp, right: Expr) -> Expr {
        let (left, right) = self.typed_pair(scalar, left, right);
        left.binary(op, right)
    }

    pub(super) fn convert(&mut self, from: Scalar, expr: Expr, to: Scalar) -> Expr {
        self.typed(from, expr).convert(self.scalar_type(to))
    }
}
