//! Expressions of any scalar type, each with what is known of its value. None has an effect.

use std::rc::Rc;

use bigstep_gamma::readings::{AssignmentRead, CalleeOrder, OperandOrder};
use bigstep_gamma::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Fact, FloatRange, Number, Row, Technique, as_number, choose};

use super::Builder;
use super::places::Use;
use super::types::{Type, whole};
use crate::features::Feature;

pub(super) type Code = (Expr, Number);

/// A type, and how deep the expression may be.
pub(super) type Order = (Scalar, usize);

const REMEMBERED: usize = 4;

const ROWS: &[Row<Builder, Order, Code>] = &[
    Row::new(2, &[], |b: &mut Builder, (scalar, _): Order| b.constant(scalar, everything(scalar))),
    Row::new(14, &[], Builder::load),
    Row::new(3, &[], Builder::repeated).when(|b, _| b.config.uses(Technique::Repeats)),
    Row::new(12, &[], Builder::borrowed)
        .when(|b: &Builder, (s, depth): Order| depth == 0 && !b.has_variable(s)),
    Row::new(44, &[], |b: &mut Builder, order| b.integer_operation(order).map(as_number))
        .when(|_, (s, depth): Order| depth > 0 && s.is_fixed()),
    Row::new(40, &[], |b: &mut Builder, order| b.float_operation(order).map(as_number))
        .when(|_, (s, depth): Order| depth > 0 && s.is_float()),
    Row::new(90, &[], |b: &mut Builder, (_, depth): Order| b.test(depth).map(as_number))
        .when(|_, (s, depth): Order| depth > 0 && s == Scalar::Bool),
    Row::new(16, &[], |b: &mut Builder, (to, depth): Order| b.conversion(to, depth - 1, |_, _| true))
        .when(|_, (_, depth): Order| depth > 0),
    Row::new(3, &[Feature::Ternary], Builder::ternary).when(|_, (_, depth): Order| depth > 0),
    Row::new(1, &[Feature::Plus], Builder::plus).when(|_, (s, depth): Order| depth > 0 && s.is_number()),
    Row::new(8, &[], Builder::pure_call)
        .when(|b: &Builder, (_, depth): Order| depth > 0 && b.settles_order()),
];

pub(super) fn everything(scalar: Scalar) -> Number {
    match scalar {
        Scalar::Float(ty) => Number::Float(FloatRange::finite(ty)),
        _ => Number::Int(whole(scalar)),
    }
}

impl Builder {
    pub(super) fn some_depth(&mut self) -> usize {
        self.dice.one_of([1, 2, 2, 3, 1, 2, 3, 4, 0])
    }

    pub(super) fn scalar(&mut self, scalar: Scalar, depth: usize) -> Option<Code> {
        let (expr, fact) = choose(self, ROWS, (scalar, depth))?;
        if depth <= 2
            && matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Index(..) | ExprKind::Convert(..))
            && self.dice.chance(20)
        {
            let recent = &mut self.world.recent;
            recent.insert(0, Rc::new((scalar, expr.clone(), fact)));
            recent.truncate(REMEMBERED);
        }
        Some((expr, fact))
    }

    /// Seldom the same as the `first`, since `x - x` and its like hide the value of `x`.
    pub(super) fn second_operand(&mut self, scalar: Scalar, depth: usize, first: &Expr) -> Option<Code> {
        match self.scalar(scalar, depth)? {
            (same, _) if same == *first && self.dice.chance(85) => self.constant(scalar, everything(scalar)),
            code => Some(code),
        }
    }

    pub(super) fn scalar_within(&mut self, scalar: Scalar, want: Number, depth: usize) -> Option<Code> {
        let fitted = (0..3).find_map(|_| {
            let code = self.scalar(scalar, depth)?;
            let is_exact = |fact: Number| matches!(fact, Number::Int(range) if range.exact().is_some());
            let was_exact = is_exact(code.1);
            // A fit such as `x % 1` throws its operand away.
            self.fit(scalar, code, want).filter(|(_, fact)| was_exact || !is_exact(*fact))
        });
        fitted.or_else(|| self.constant(scalar, want))
    }

    /// The expression, put through whatever brings its value into `want`.
    pub(super) fn fit(&mut self, scalar: Scalar, (expr, have): Code, want: Number) -> Option<Code> {
        match (have, want) {
            _ if have.within(want) => Some((expr, have)),
            (Number::Int(have), Number::Int(want)) if scalar.is_fixed() => {
                self.fit_integer(scalar, (expr, have), want).map(as_number)
            }
            (Number::Float(have), Number::Float(want)) => self.fit_float((expr, have), want).map(as_number),
            _ => None,
        }
    }

    /// `left op right`, or something near it that is defined. The operator is not a comparison.
    pub(super) fn combine(&mut self, scalar: Scalar, left: Code, op: BinaryOp, right: Code) -> Option<Code> {
        match (left.1, right.1) {
            (Number::Int(a), Number::Int(b)) if scalar == Scalar::Bool => {
                Some(as_number(super::conditions::logic((left.0, a), op, (right.0, b))))
            }
            (Number::Int(a), Number::Int(b)) => {
                self.combine_integers(scalar, (left.0, a), op, (right.0, b)).map(as_number)
            }
            (Number::Float(a), Number::Float(b)) => {
                self.combine_floats((left.0, a), op, (right.0, b)).map(as_number)
            }
            _ => None,
        }
    }

    /// An operator of this program's mix that gives the type of its operands.
    pub(super) fn operator(&mut self, scalar: Scalar) -> Option<BinaryOp> {
        let mut weights = [0; BinaryOp::ALL.len()];
        for (weight, &op) in weights.iter_mut().zip(&BinaryOp::ALL) {
            if !op.is_comparison() && op.accepts(scalar) && self.swarm.has(Feature::from(op)) {
                let is_favoured = matches!(op, BinaryOp::Shift | BinaryOp::Rotate | BinaryOp::Multiply);
                *weight = (2 + u32::from(is_favoured)) * self.swarm.bias(op as usize);
            }
        }
        self.dice.weighted(&weights).map(|index| BinaryOp::ALL[index])
    }

    pub(super) fn constant(&mut self, scalar: Scalar, want: Number) -> Option<Code> {
        match want {
            Number::Int(want) => self.integer_constant(scalar, want).map(as_number),
            Number::Float(want) => {
                let number = self.dice.float(want);
                self.exact_float(want.ty(), number).map(as_number)
            }
        }
    }

    fn load(&mut self, (scalar, depth): Order) -> Option<Code> {
        let place = self.place(Use::Read, &|ty| ty.scalar() == Some(scalar), usize::MAX, depth)?;
        let fact = self.known(&place)?;
        Some((place.expr, fact))
    }

    fn repeated(&mut self, (scalar, _): Order) -> Option<Code> {
        let (_, expr, fact) =
            &**self.dice.among(self.world.recent.iter().filter(|recent| recent.0 == scalar))?;
        Some((expr.clone(), *fact))
    }

    fn plus(&mut self, (scalar, depth): Order) -> Option<Code> {
        let (operand, fact) = self.scalar(scalar, depth - 1)?;
        Some((self.typed(scalar, operand).unary(UnaryOp::Plus), fact))
    }

    fn ternary(&mut self, (scalar, depth): Order) -> Option<Code> {
        let (condition, truth) = self.condition(depth - 1)?;
        let (then, otherwise) = (self.scalar(scalar, depth - 1)?, self.scalar(scalar, depth - 1)?);
        let fact = truth.map_or(then.1.join(otherwise.1), |truth| if truth { then.1 } else { otherwise.1 });
        let (then, otherwise) = self.typed_pair(scalar, then.0, otherwise.0);
        Some((ExprKind::Ternary(condition.into(), then.into(), otherwise.into()).into(), fact))
    }

    /// Whether it is known when a call inside an expression is made.
    fn settles_order(&self) -> bool {
        let config = &self.config;
        config.settles::<OperandOrder>()
            && config.settles::<CalleeOrder>()
            && config.settles::<AssignmentRead>()
    }

    fn pure_call(&mut self, (scalar, depth): Order) -> Option<Code> {
        let family = self.callable(|family| {
            family.is_pure && family.result.as_ref().and_then(Type::scalar) == Some(scalar)
        })?;
        let Some(Type::Scalar(_, fact)) = family.result else { return None };
        Some((self.call(&family, depth - 1)?, fact))
    }

    pub(super) fn has_variable(&self, scalar: Scalar) -> bool {
        self.world
            .variables
            .iter()
            .any(|variable| matches!(variable.ty, Type::Scalar(own, _) if own == scalar))
    }

    /// A leaf made from a datum of another type, since an expression of constants tests only the folder.
    fn borrowed(&mut self, (to, _): Order) -> Option<Code> {
        if to != Scalar::Bool {
            return self.conversion(to, 0, Builder::has_variable);
        }
        let present: Vec<Scalar> = self.scalars.iter().copied().filter(|it| self.has_variable(*it)).collect();
        let compared = *self.dice.pick(&present)?;
        self.comparison(compared, 1).map(as_number)
    }

    fn converts(&self, from: Scalar, to: Scalar) -> bool {
        from != to
            && bigstep_gamma::operators::converts(from, to)
            && self.swarm.has(match (from, to) {
                _ if from.is_fixed() && to.is_fixed() => Feature::Conversion,
                _ if from.is_number() && to.is_number() => Feature::FloatConversion,
                _ => Feature::EnumerationConversion,
            })
    }

    pub(super) fn conversion(
        &mut self,
        to: Scalar,
        depth: usize,
        suits: fn(&Builder, Scalar) -> bool,
    ) -> Option<Code> {
        let mut dice = std::mem::take(&mut self.dice);
        let from = dice.any(self.scalars.len(), |at| {
            self.converts(self.scalars[at], to) && suits(self, self.scalars[at])
        });
        self.dice = dice;
        let from = self.scalars[from?];
        let (operand, fact) = match to {
            Scalar::Float(ty) => as_number(self.float_source(from, ty, depth)?),
            _ => as_number(self.integer_source(from, to, depth)?),
        };
        Some((self.convert(from, operand, to), fact))
    }
}
