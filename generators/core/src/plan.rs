//! Accepts an integer operation, or rewrites it into one that is defined.
//!
//! A rewrite changes the operator, or puts an operand through an operation with a constant. It keeps both
//! operands in their order, so their effects still happen. Where there is none, make other operands, or use
//! a constant from [`Policy::constant_for`].

use crate::{Dice, Int, IntOp, Policy, Range};

/// Operations with constants, each applied to the result of the one before: `(x % 7) + 6`, say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fit {
    pub steps: Vec<(IntOp, Int)>,
    pub result: Range,
}

/// `left op right`, each operand fitted first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub op: IntOp,
    pub left: Fit,
    pub right: Fit,
    pub result: Range,
}

impl Fit {
    fn unchanged(result: Range) -> Fit {
        Fit { steps: Vec::new(), result }
    }

    /// Wraps an expression in the steps. `step` makes `expression op constant`.
    pub fn build<E>(&self, expression: E, mut step: impl FnMut(E, IntOp, Int) -> E) -> E {
        self.steps.iter().fold(expression, |expression, &(op, constant)| step(expression, op, constant))
    }
}

impl Policy {
    /// `left op right` itself if that is defined, else something near it.
    pub fn plan(&self, dice: &mut Dice, op: IntOp, left: Range, right: Range) -> Option<Plan> {
        let plain = |op: IntOp| self.combine(op, Fit::unchanged(left), Fit::unchanged(right));
        plain(op).or_else(|| {
            let mut others: Vec<IntOp> = IntOp::ARITHMETIC.into_iter().chain(IntOp::BITWISE).collect();
            others.retain(|&other| self.operators.has(other));
            dice.shuffle(&mut others);
            let another = || others.iter().copied().find_map(plain);
            // Always changing the operator would starve the program of the ones that are hard to satisfy.
            let changed = if dice.chance(35) { another() } else { None };
            changed
                .or_else(|| self.refit(dice, op, left, right))
                .or_else(another)
                .or_else(|| others.iter().find_map(|&other| self.refit(dice, other, left, right)))
        })
    }

    /// A boundary constant for which `left op constant` is defined, and the range of that.
    pub fn constant_for(&self, dice: &mut Dice, op: IntOp, left: Range) -> Option<(Int, Range)> {
        (0..4).find_map(|attempt| {
            let free = attempt == 0 && !matches!(op, IntOp::Shl | IntOp::Shr);
            let among = if free { self.constants } else { self.room(op, left)?.meet(self.constants)? };
            let constant = dice.boundary(among);
            Some((constant, self.apply(op, left, Range::exactly(constant))?))
        })
    }

    /// The steps that bring every number of `have` into `want`: none if it is there already.
    pub fn fit(&self, dice: &mut Dice, have: Range, want: Range) -> Option<Fit> {
        let start = Fit::unchanged(have);
        if have.within(want) {
            return Some(start);
        }
        let want = want.meet(self.ty.values)?;
        self.slide(dice, start.clone(), want).or_else(|| {
            let mut ops = [IntOp::Rem, IntOp::And, IntOp::Div, IntOp::Shr];
            if dice.chance(40) {
                dice.shuffle(&mut ops);
            }
            // Unsettled division and some shifts take no negative operand.
            let natural = self.ty.values.at_least(0).filter(|_| have.min() < 0);
            let lifted = natural.and_then(|natural| self.slide(dice, start.clone(), natural));
            [Some(start), lifted].into_iter().flatten().find_map(|from| {
                ops.into_iter().find_map(|op| {
                    let narrow = self.shrink(dice, from.clone(), op, want.width())?;
                    self.slide(dice, narrow, want)
                })
            })
        })
    }

    fn combine(&self, op: IntOp, left: Fit, right: Fit) -> Option<Plan> {
        Some(Plan { op, result: self.apply(op, left.result, right.result)?, left, right })
    }

    /// Keeps the operator. Fits the right operand to the left, which is narrowed too if it leaves no room.
    fn refit(&self, dice: &mut Dice, op: IntOp, left: Range, right: Range) -> Option<Plan> {
        let bits = self.ty.ty.bits();
        let modest = Range::new(0, self.ty.values.max() >> dice.one_of([bits / 2, 1, bits / 4]));
        let upper = Range::new(self.ty.values.max() / 2, self.ty.values.max());
        let narrowed = if op == IntOp::Sub && !self.ty.is_signed() { upper } else { modest };
        [left, narrowed].into_iter().find_map(|want| {
            let left = self.fit(dice, left, want)?;
            let mut room = self.room(op, left.result).filter(|room| room.width() > 0)?;
            if matches!(op, IntOp::Div | IntOp::Rem) {
                // A divisor that may be anything is mostly larger than the dividend, and the quotient 0.
                room = room.at_most(dice.one_of([15, 255, 1023, 65_535]))?;
            }
            self.combine(op, left, self.fit(dice, right, room)?)
        })
    }

    /// Right operands with which `op` stays within the type.
    fn room(&self, op: IntOp, left: Range) -> Option<Range> {
        let values = self.ty.values;
        let room = match op {
            IntOp::Add => Range::new(values.min() - left.min(), values.max() - left.max()),
            IntOp::Sub => Range::new(left.max() - values.max(), left.min() - values.min()),
            IntOp::Mul => {
                let most = values.max() / left.magnitude().max(Int::ONE);
                Range::new(-most, most)
            }
            IntOp::Div | IntOp::Rem => values.at_least(1)?,
            IntOp::And | IntOp::Or | IntOp::Xor => values.at_least(0)?,
            IntOp::Shr => self.shift_counts(),
            IntOp::Shl => {
                let spare = left.magnitude().leading_zeros().checked_sub(values.max().leading_zeros())?;
                self.shift_counts().at_most(spare)?
            }
        };
        room.meet(values)
    }

    fn then(&self, mut fit: Fit, op: IntOp, constant: Int) -> Option<Fit> {
        if !self.operators.has(op) || !self.constants.contains(constant) {
            return None;
        }
        fit.result = self.apply(op, fit.result, Range::exactly(constant))?;
        fit.steps.push((op, constant));
        Some(fit)
    }

    /// Adds or subtracts a constant, if that is enough. Often the result just touches the edge of `want`.
    fn slide(&self, dice: &mut Dice, fit: Fit, want: Range) -> Option<Fit> {
        let have = fit.result;
        if have.within(want) {
            return Some(fit);
        }
        if have.width() > want.width() {
            return None;
        }
        let offsets = Range::new(want.min() - have.min(), want.max() - have.max());
        [(IntOp::Add, offsets), (IntOp::Sub, offsets.negated())].into_iter().find_map(|(op, constants)| {
            let constants = constants.meet(self.constants)?;
            let least = Int::ZERO.clamp(constants.min(), constants.max());
            let constant = if dice.chance(40) { dice.boundary(constants) } else { least };
            self.then(fit.clone(), op, constant)
        })
    }

    /// Narrows a range to at most `width`, by one operator.
    fn shrink(&self, dice: &mut Dice, fit: Fit, op: IntOp, width: Int) -> Option<Fit> {
        let have = fit.result;
        let log = |number: Int| Int::BITS - 1 - number.max(Int::ONE).leading_zeros();
        let divisor = (have.magnitude() / (width / 2).max(Int::ONE) + 1).max(Int::new(2));
        let constant = match op {
            IntOp::Rem => {
                let both_signs = have.min() < 0 && have.max() > 0;
                let most = (if both_signs { width / 2 } else { width } + 1).min(self.constants.max());
                let most = most.min(have.magnitude().max(Int::new(2)));
                if dice.flip() { dice.boundary(Range::new(most / 2 + 1, most)) } else { most }
            }
            IntOp::And => (Int::ONE << log(width.min(self.constants.max()) + 1)) - 1,
            IntOp::Div => divisor,
            _ => Int::from(log(divisor - 1) + 1),
        };
        self.then(fit, op, constant)
    }
}
