//! Expressions of type `int`.

use bigstep_gen::{Fit, Int, IntOp, Range, Technique, choose};
use bigstep_lang24::readings::Sizes;
use bigstep_lang24::syntax::{Expr, ExprKind, UnaryOp};

use super::known::{Num, Valued};
use super::tree::{number, unary};
use super::types::Ty;
use super::values::{Order, is_deep};
use super::{Builder, Table};
use crate::census::written::{Census, DEEP};
use crate::dialect::{ARITHMETIC, INT};
use crate::features::Feature;

const RECENT: usize = 6;

const INTS: Table<Order, Num> = table! {
    8, [] => |builder, _| builder.leaf();
    10, [Add] if is_deep => |builder, order| builder.operation(IntOp::Add, order);
    9, [Subtract] if is_deep => |builder, order| builder.operation(IntOp::Sub, order);
    8, [Multiply] if is_deep => |builder, order| builder.operation(IntOp::Mul, order);
    6, [Divide] if is_deep => |builder, order| builder.operation(IntOp::Div, order);
    5, [Remainder] if is_deep => |builder, order| builder.operation(IntOp::Rem, order);
    3, [Negate] if is_deep => |builder, order: Order| builder.int(order.below()).and_then(|it| builder.negate(it));
    1, [UnaryPlus] if is_deep => |builder, order: Order| Some(builder.int(order.below())?.wrapped(|it| unary(UnaryOp::Plus, it)));
    4, [Array] if is_free => |builder, order| builder.fetch(&Ty::Int, order)?.number();
    1, [Dereference] if is_free => |builder, order| builder.fetch_indirect(&Ty::Int, order);
    3, [CharToInt] if is_deep => Builder::code;
    1, [IdentityCast] if is_deep => |builder, order| builder.int_through(&Ty::Int, order);
    1, [IntToPointer, PointerToInt] if is_free => |builder, order| builder.int_through(&Ty::Int.pointer(), order);
    1, [PointerToInt, Subtract] if is_free => Builder::distance;
    1, [Sizeof] if is_free => |builder, _| builder.some_size();
    6, [Function] if may_call => |builder, order| builder.call_for_number(&Ty::Int, order);
    40, [Function] if |builder, order| builder.watched.is_some() && may_call(builder, order) => |builder, order| builder.call_for_number(&Ty::Int, order);
    30, [Recursion] if may_recurse => |builder, order| builder.recursive_call(&Ty::Int, order)?.number();
    1, [Getint] if may_call => |builder, _| builder.read_int(INT.values);
    3, [] if |builder, order| is_free(builder, order) && builder.config.uses(Technique::Repeats) => |builder, _| builder.recall();
    5, [] if may_echo => |builder, order| builder.echoing(|builder| builder.int(order));
    2, [Add] if is_deep => Builder::steered;
    1, [DeepExpression] if |builder, order| is_roomy(builder, order) && builder.config.uses(Technique::Pressure) => Builder::chain;
};

/// Whether the expression is not bound to a few atoms.
pub(super) fn is_free(builder: &Builder, order: Order) -> bool {
    order.depth > 0 && builder.atoms.is_empty()
}

fn is_roomy(builder: &Builder, order: Order) -> bool {
    order.depth > 1 && builder.atoms.is_empty()
}

pub(super) fn may_echo(builder: &Builder, order: Order) -> bool {
    is_roomy(builder, order) && builder.config.uses(Technique::Repeats)
}

pub(super) fn may_call(builder: &Builder, order: Order) -> bool {
    order.calls && is_free(builder, order)
}

pub(super) fn may_recurse(builder: &Builder, order: Order) -> bool {
    order.calls && builder.progress.recursion.is_some()
}

impl Builder {
    pub(super) fn int(&mut self, order: Order) -> Option<Num> {
        // Half of all expressions are leaves, for which going through the table would cost more than they do.
        if order.depth == 0 && !may_recurse(self, order) {
            return self.attempt((), |builder, ()| builder.leaf());
        }
        let made = choose(self, INTS, order)?;
        let is_compound =
            matches!(made.expr.kind, ExprKind::Binary(..) | ExprKind::Index(..) | ExprKind::Deref(_));
        if is_compound
            && order.depth <= 2
            && self.dice.chance(15)
            && !Census::default().expression(&made.expr).calls
        {
            if self.recent.len() == RECENT {
                self.recent.remove(0);
            }
            self.recent.push(made.expr.clone());
        }
        Some(made)
    }

    fn leaf(&mut self) -> Option<Num> {
        if let Some(atom) = self.dice.pick(&self.atoms).cloned() {
            return self.again(&atom);
        }
        let variable = (!self.dice.chance(25)).then(|| self.fetch(&Ty::Int, Order::LEAF)).flatten();
        variable.map_or_else(|| self.constant_in(INT.values), |variable| variable.number())
    }

    pub(super) fn constant(&mut self, value: impl Into<Int>) -> Option<Num> {
        let value = value.into();
        self.policy.constants.contains(value).then(|| Valued::new(self.literal(value), Range::exactly(value)))
    }

    pub(super) fn constant_in(&mut self, range: Range) -> Option<Num> {
        let value = self.dice.boundary(range.meet(self.mix.constants).or(range.meet(self.policy.constants))?);
        self.constant(value)
    }

    fn literal(&mut self, value: Int) -> Expr {
        let sign = if value < 0 { "-" } else { "" };
        match self.dice.below(128) {
            126 if self.has(Feature::PlusLiteral) && value >= 0 => {
                ExprKind::Numeral(format!("+{value}")).into()
            }
            127 if self.has(Feature::LeadingZero) => {
                ExprKind::Numeral(format!("{sign}0{}", value.abs())).into()
            }
            _ => number(value),
        }
    }

    fn operation(&mut self, op: IntOp, order: Order) -> Option<Num> {
        let (first, second) = (self.operand(order), self.operand(order));
        let left = self.int(first)?;
        // Compilers have most rules for a constant on the right.
        if self.atoms.is_empty()
            && self.dice.chance(25)
            && let Some((constant, result)) = self.mix.constant_for(&mut self.dice, op, left.fact)
            && self.lively(op, left.fact, Range::exactly(constant)) == op
        {
            return Some(Valued::new(self.step(left.expr, op, constant), result));
        }
        let right = self.int(second)?;
        let op = self.lively(op, left.fact, right.fact);
        self.combine(op, left, right)
    }

    /// Mostly another operator, where this one would give zero or its left operand. Such results spread, and
    /// hide what was computed before them.
    pub(super) fn lively(&mut self, op: IntOp, left: Range, right: Range) -> IntOp {
        let is_dull = self
            .policy
            .apply(op, left, right)
            .is_some_and(|result| result == Range::exactly(0) || op == IntOp::Rem && result == left);
        let other = if op == IntOp::Add { IntOp::Sub } else { IntOp::Add };
        if is_dull
            && self.mix.operators.has(other)
            && self.dice.chance(if self.atoms.is_empty() { 80 } else { 40 })
        {
            other
        } else {
            op
        }
    }

    /// `left op right` if that is defined, or else something near it.
    pub(super) fn combine(&mut self, op: IntOp, left: Num, right: Num) -> Option<Num> {
        let plan = self.policy.plan(&mut self.dice, op, left.fact, right.fact)?;
        let (left, right) = (self.fitted(left.expr, &plan.left), self.fitted(right.expr, &plan.right));
        Some(Valued::new(self.arithmetic(plan.op, left, right), plan.result))
    }

    /// The number, brought into a range if it may lie outside.
    pub(super) fn fit(&mut self, value: Num, wanted: Range) -> Option<Num> {
        let fit = self.policy.fit(&mut self.dice, value.fact, wanted)?;
        Some(Valued::new(self.fitted(value.expr, &fit), fit.result))
    }

    fn fitted(&mut self, expr: Expr, fit: &Fit) -> Expr {
        fit.build(expr, |expr, op, constant| self.step(expr, op, constant))
    }

    pub(super) fn step(&mut self, left: Expr, op: IntOp, constant: Int) -> Expr {
        let right = self.literal(constant);
        self.arithmetic(op, left, right)
    }

    pub(super) fn arithmetic(&mut self, op: IntOp, left: Expr, right: Expr) -> Expr {
        self.binary(ARITHMETIC[op as usize].1, left, right)
    }

    pub(super) fn some_operator(&mut self) -> Option<IntOp> {
        let operators = self.mix.operators;
        self.dice.among(IntOp::ARITHMETIC.into_iter().filter(|&op| operators.has(op)))
    }

    fn negate(&mut self, operand: Num) -> Option<Num> {
        Some(Valued::new(unary(UnaryOp::Minus, operand.expr), self.policy.negate(operand.fact)?))
    }

    fn code(&mut self, order: Order) -> Option<Num> {
        let character = self.character(order.below())?;
        Some(Valued::new(self.cast(&Ty::Char, &Ty::Int, character.expr)?, character.fact))
    }

    /// A number that is cast to a type which keeps it, and back.
    fn int_through(&mut self, ty: &Ty, order: Order) -> Option<Num> {
        let operand = self.int(order.below())?;
        let there = self.cast(&Ty::Int, ty, operand.expr)?;
        Some(Valued::new(if *ty == Ty::Int { there } else { self.cast(ty, &Ty::Int, there)? }, operand.fact))
    }

    fn some_size(&mut self) -> Option<Num> {
        let ty = if self.dice.flip() { self.pointee_type()? } else { self.variable_type() };
        self.size_of(&ty)
    }

    /// `sizeof` of a type, or the number that it is sure to be.
    pub(super) fn size_of(&mut self, ty: &Ty) -> Option<Num> {
        let bytes = 8 * ty.words() as u64;
        let fact = match self.config.settled() {
            Some(Sizes::Bytes) if ty.is_narrow() => Range::new(1, bytes),
            None if ty.is_narrow() => return None,
            _ => Range::exactly(bytes),
        };
        let spelt = self.has(Feature::Sizeof).then(|| {
            self.attempt(ty, |builder, ty| Some(Valued::new(ExprKind::Sizeof(builder.spell(ty)?), fact)))
        });
        spelt.flatten().or_else(|| self.constant(fact.exact().filter(|_| self.config.has(Sizes::Words))?))
    }

    /// A sum whose value at run time is a boundary, though the compiler cannot tell.
    fn steered(&mut self, order: Order) -> Option<Num> {
        let order = self.operand(order);
        let left = self.int(order)?;
        let goal = self.dice.boundary(INT.values);
        let right = self.constant(goal - left.fact.exact()?)?;
        self.combine(IntOp::Add, left, right)
    }

    /// A long expression. Nested to the right, it keeps every operand alive until the last is known.
    fn chain(&mut self, order: Order) -> Option<Num> {
        let order = Order { depth: usize::from(self.dice.chance(30)), ..self.operand(order) };
        let count = self.dice.few(DEEP + 1..=3 * DEEP);
        let mut operands: Vec<Num> = (0..count).map(|_| self.int(order)).collect::<Option<_>>()?;
        let to_the_right = self.dice.chance(70);
        if !to_the_right {
            operands.reverse();
        }
        let last = operands.pop()?;
        operands.into_iter().rev().try_fold(last, |rest, operand| {
            let op = self.some_operator()?;
            // A quotient or remainder would lose most of what the operands after it contribute.
            let op = if matches!(op, IntOp::Div | IntOp::Rem) { IntOp::Sub } else { op };
            if to_the_right { self.combine(op, operand, rest) } else { self.combine(op, rest, operand) }
        })
    }

    /// Builds with leaves drawn from two or three operands and a few related constants. That gives the shapes
    /// that algebraic rules match, such as `x / c * c` or `x + c < x`, and many that just miss them.
    pub(super) fn echoing<T>(&mut self, build: impl FnOnce(&mut Builder) -> Option<T>) -> Option<T> {
        let mut atoms: Vec<Expr> = Vec::new();
        for _ in 0..self.dice.few(1..=3) {
            let recalled = self.dice.chance(20).then(|| self.recall()).flatten();
            let atom = recalled.or_else(|| self.fetch(&Ty::Int, Order::LEAF)?.number())?.expr;
            atoms.extend([atom.clone(), atom]);
        }
        let constant = self.dice.boundary(self.mix.constants);
        let related = self.dice.one_of([
            constant,
            -constant,
            constant + 1,
            constant - 1,
            Int::ONE,
            Int::ZERO,
            -Int::ONE,
        ]);
        atoms.extend(
            [constant, related].into_iter().filter(|&it| self.mix.constants.contains(it)).map(number),
        );
        let outer = std::mem::replace(&mut self.atoms, atoms);
        let built = build(self);
        self.atoms = outer;
        built
    }

    fn recall(&mut self) -> Option<Num> {
        let earlier = self.dice.pick(&self.recent)?.clone();
        self.again(&earlier)
    }

    /// An earlier expression, with what is known of it now. It is rewritten where it would now go wrong.
    pub(super) fn again(&mut self, expr: &Expr) -> Option<Num> {
        match &expr.kind {
            ExprKind::Int(value) => self.constant(*value),
            ExprKind::Paren(inner) => self.again(inner),
            ExprKind::Unary(UnaryOp::Minus, operand) => self.again(operand).and_then(|it| self.negate(it)),
            ExprKind::Binary(symbol, left, right) => {
                let (op, _) = ARITHMETIC.into_iter().find(|(_, known)| known == symbol)?;
                let (left, right) = (self.again(left)?, self.again(right)?);
                self.combine(op, left, right)
            }
            _ => {
                let place = self.place_again(expr).filter(|place| place.ty == Ty::Int)?;
                self.read(place)?.number()
            }
        }
    }
}
