//! Makes a worksheet's formulas.
//!
//! Nearly every rule of an optimiser needs a term twice, or two constants that are related. So a second operand
//! is often a part of the first, or a copy of it with one change. No rule is written down here: these moves
//! give the shapes that rules match, and those that they only just should not.

use super::term::{Node, NodeId, Sort, Term, each_row};
use super::{Palette, Worksheet};
use crate::{Dice, Int, IntOp, Range};

pub(super) struct Author<'a> {
    dice: &'a mut Dice,
    palette: &'a Palette,
    shares: bool,
    /// A number that both the input and the constants keep coming back to.
    theme: Int,
    pub(super) sheet: Worksheet,
}

#[derive(Clone, Copy)]
enum Form {
    Operation,
    Negation,
    Complement,
    Rotation,
    Conversion,
    Choice,
    /// A truth as a number.
    Count,
}

/// The operators that rules tend to have next to this one.
fn kin(op: IntOp) -> [IntOp; 3] {
    use IntOp::*;
    match op {
        Add | Sub => [Add, Sub, Sub],
        Mul => [Div, Mul, Add],
        Div | Rem => [Div, Rem, Mul],
        And | Or | Xor => [And, Or, Xor],
        Shl | Shr => [Shl, Shr, And],
    }
}

impl<'a> Author<'a> {
    pub(super) fn new(
        dice: &'a mut Dice,
        palette: &'a Palette,
        shares: bool,
        mut sheet: Worksheet,
    ) -> Option<Self> {
        let theme = dice.boundary(palette.types.first()?.constants);
        for column in 0..dice.between(2..=3).max(palette.types.len()) {
            let position = column % palette.types.len();
            sheet.add_column(dice, position, palette.types[position].ty.values, theme);
        }
        Some(Author { dice, palette, shares, theme, sheet })
    }

    /// Adds a formula, if a few tries find one that is defined on most of the rows that are left.
    pub(super) fn formula(&mut self) {
        for _ in 0..3 {
            let (ty, depth, known) =
                (self.some_type(), self.dice.one_of([2, 2, 2, 3]), self.sheet.nodes.len());
            let made = if self.dice.chance(40) { self.truth(3) } else { self.compound(ty, depth) };
            let rows = self.sheet.rows() as u32;
            // Rows go quickly at first, and the last few are kept.
            let least = rows - rows.saturating_sub(4) / 3;
            if let Some(id) = made.filter(|&id| self.rows_of(id) >= least) {
                self.sheet.live &= self.sheet.nodes[id].defined;
                return self.sheet.formulas.push(id);
            }
            self.sheet.nodes.truncate(known);
        }
    }

    fn some_type(&mut self) -> usize {
        self.dice.below(self.palette.types.len())
    }

    fn rows_of(&self, id: NodeId) -> u32 {
        (self.sheet.nodes[id].defined & self.sheet.live).count_ones()
    }

    fn term(&self, id: NodeId) -> Term<NodeId> {
        self.sheet.nodes[id].term
    }

    fn sort(&self, id: NodeId) -> Sort {
        self.sheet.nodes[id].sort
    }

    fn is_constant(&self, id: NodeId) -> bool {
        matches!(self.term(id), Term::Constant(_))
    }

    fn shares(&mut self, percent: u32) -> bool {
        self.shares && self.dice.chance(percent)
    }

    /// `None` if the term is undefined on too many rows to be worth building on.
    fn add(&mut self, sort: Sort, term: Term<NodeId>) -> Option<NodeId> {
        let node = Node::new(&self.sheet.nodes, self.palette, self.sheet.live, sort, term);
        (node.defined.count_ones() as usize * 2 > self.sheet.rows()).then(|| {
            self.sheet.nodes.push(node);
            self.sheet.nodes.len() - 1
        })
    }

    fn int(&mut self, ty: usize, depth: usize) -> Option<NodeId> {
        let compound = (depth > 0).then(|| self.compound(ty, depth)).flatten();
        compound.or_else(|| self.leaf(ty))
    }

    fn leaf(&mut self, ty: usize) -> Option<NodeId> {
        if self.dice.chance(25)
            && let Some(column) = self.other_type(ty).and_then(|from| self.column(from))
            && let Some(converted) = self.add(Sort::Int(ty), Term::Convert(column))
        {
            return Some(converted);
        }
        self.column(ty)
    }

    fn column(&mut self, ty: usize) -> Option<NodeId> {
        let nodes = &self.sheet.nodes;
        self.dice.among((0..self.sheet.columns).filter(|&id| nodes[id].sort == Sort::Int(ty)))
    }

    fn compound(&mut self, ty: usize, depth: usize) -> Option<NodeId> {
        let palette = self.palette;
        let forms = [
            (Form::Operation, true, 28),
            (Form::Negation, palette.negates && palette.types[ty].ty.is_signed(), 2),
            (Form::Complement, palette.complements, 3),
            (Form::Rotation, palette.rotates, 2),
            (Form::Conversion, palette.narrowing.is_some() && palette.types.len() > 1, 9),
            (Form::Choice, palette.selects, 8),
            (Form::Count, palette.counts_truths, 1),
        ];
        let chosen =
            self.dice.weighted(&forms.map(|(_, is_usable, weight)| weight * u32::from(is_usable)))?;
        self.build(forms[chosen].0, ty, depth)
    }

    fn build(&mut self, form: Form, ty: usize, depth: usize) -> Option<NodeId> {
        let term = match form {
            Form::Operation => {
                return self.int(ty, depth - 1).and_then(|left| self.operation(ty, left, depth));
            }
            Form::Negation => Term::Negate(self.int(ty, depth - 1)?),
            Form::Complement => Term::Complement(self.int(ty, depth - 1)?),
            Form::Rotation => {
                let (left, width) = (self.chained(form, ty, depth)?, self.palette.types[ty].ty.ty.bits());
                Term::Rotate(left, self.partner(left, Range::new(0, width), depth)?)
            }
            Form::Conversion => {
                let from = self.other_type(ty)?;
                Term::Convert(self.chained(form, from, depth)?)
            }
            Form::Choice => self.choice(ty, depth)?,
            Form::Count => Term::Convert(self.truth(depth)?),
        };
        self.add(Sort::Int(ty), term)
    }

    /// An operand that is often of its parent's form, since optimisers merge such chains.
    fn chained(&mut self, form: Form, ty: usize, depth: usize) -> Option<NodeId> {
        let same = (depth > 1 && self.shares(30)).then(|| self.build(form, ty, depth - 1));
        same.flatten().or_else(|| self.int(ty, depth - 1))
    }

    fn other_type(&mut self, ty: usize) -> Option<usize> {
        self.palette.narrowing?;
        self.dice.among((0..self.palette.types.len()).filter(|&other| other != ty))
    }

    fn operator(&mut self, ty: usize, beside: Option<IntOp>) -> Option<IntOp> {
        let operators = self.palette.types[ty].operators;
        let related = beside.map(|op| self.dice.one_of(kin(op))).filter(|&op| operators.has(op));
        let all = IntOp::ARITHMETIC.into_iter().chain(IntOp::BITWISE);
        related.or_else(|| self.dice.among(all.filter(|&op| operators.has(op))))
    }

    fn operation(&mut self, ty: usize, left: NodeId, depth: usize) -> Option<NodeId> {
        let policy = &self.palette.types[ty];
        let inner = if let Term::Binary(op, ..) = self.term(left) { Some(op) } else { None };
        let beside = inner.filter(|_| self.shares(35));
        let op = self.operator(ty, beside)?;
        let constants =
            if matches!(op, IntOp::Shl | IntOp::Shr) { policy.shift_counts() } else { policy.constants };
        (0..2).find_map(|_| {
            let right = self.partner(left, constants, depth)?;
            let (left, right) = if self.dice.chance(15) { (right, left) } else { (left, right) };
            let made = self.add(Sort::Int(ty), Term::Binary(op, left, right))?;
            (!self.is_dull(made, left) || self.dice.chance(20)).then_some(made)
        })
    }

    /// Whether an operation hides its operand's value or merely hands it on, on every row.
    fn is_dull(&self, id: NodeId, operand: NodeId) -> bool {
        let (node, operand) = (&self.sheet.nodes[id], &self.sheet.nodes[operand]);
        let all =
            |value: &dyn Fn(usize) -> Int| each_row(node.defined).all(|row| node.values[row] == value(row));
        all(&|_| Int::ZERO) || all(&|row| operand.values[row])
    }

    /// A second operand for `first`.
    fn partner(&mut self, first: NodeId, constants: Range, depth: usize) -> Option<NodeId> {
        let ty = self.sort(first).int()?;
        let related = match self.dice.below(8) {
            0..=2 => return self.constant(first, constants),
            3 | 4 if self.shares => self.part(first),
            5 | 6 if self.shares => self.variant(first),
            _ => None,
        };
        related.or_else(|| {
            let depth = self.dice.below(depth);
            let other = self.int(ty, depth)?;
            if other == first && !self.dice.chance(10) {
                self.constant(first, constants)
            } else {
                Some(other)
            }
        })
    }

    fn constant(&mut self, beside: NodeId, wanted: Range) -> Option<NodeId> {
        let near = match self.dice.below(8) {
            0 | 1 => Some(Int::from(self.dice.below(16) as u8 + 1)),
            2 if self.shares => Some(self.dice.relative(self.theme)),
            3 => self.sample(beside),
            _ => None,
        };
        self.constant_near(self.sort(beside), near, wanted)
    }

    /// A constant to compare a term with: often one that it equals on some row, or a limit of its former type.
    fn threshold(&mut self, beside: NodeId, wanted: Range) -> Option<NodeId> {
        let near = match (self.dice.below(8), self.term(beside)) {
            (0, _) => Some(Int::ZERO),
            (1..=4, _) => self.sample(beside),
            (5 | 6, Term::Convert(operand)) => self.sort(operand).int().map(|from| {
                let limit = Int::ONE << (self.palette.types[from].ty.ty.bits() - self.dice.one_of([1, 0]));
                self.dice.relative(limit)
            }),
            _ => None,
        };
        self.constant_near(self.sort(beside), near, wanted)
    }

    /// A term's value on some row.
    fn sample(&mut self, id: NodeId) -> Option<Int> {
        let node = &self.sheet.nodes[id];
        self.dice.among(each_row(node.defined & self.sheet.live)).map(|row| node.values[row])
    }

    fn constant_near(&mut self, sort: Sort, near: Option<Int>, wanted: Range) -> Option<NodeId> {
        let wanted = wanted.meet(self.palette.types[sort.int()?].constants)?;
        let near = near.filter(|&near| wanted.contains(near) && !self.dice.is_even());
        let number = near.unwrap_or_else(|| self.dice.boundary(wanted));
        self.add(sort, Term::Constant(number))
    }

    /// An operand of a term, or an operand of that, if it has the term's type.
    fn part(&mut self, whole: NodeId) -> Option<NodeId> {
        let part = match self.term(whole) {
            Term::Negate(a) | Term::Complement(a) => a,
            Term::Binary(_, a, b) | Term::Rotate(a, b) | Term::Select(_, a, b) => self.dice.one_of([a, b]),
            _ => return None,
        };
        self.dice.chance(25).then(|| self.part(part)).flatten().or(Some(part))
    }

    /// A copy of a term with one change.
    fn variant(&mut self, id: NodeId) -> Option<NodeId> {
        let (sort, change) = (self.sort(id), self.dice.below(4));
        let term = match (self.term(id), change) {
            (Term::Column(_), _) => {
                let nodes = &self.sheet.nodes;
                return self.dice.among(
                    (0..self.sheet.columns).filter(|&other| other != id && nodes[other].sort == sort),
                );
            }
            (Term::Constant(number), _) => {
                let constants = self.palette.types[sort.int()?].constants;
                Term::Constant(Some(self.dice.relative(number)).filter(|&other| constants.contains(other))?)
            }
            (Term::Binary(op, a, b), 0) => Term::Binary(op, b, a),
            (Term::Binary(op, a, b), 1) => Term::Binary(self.operator(sort.int()?, Some(op))?, a, b),
            (Term::Compare(_, a, b), 0 | 1) => {
                Term::Compare(*self.dice.pick(&self.palette.comparisons)?, a, b)
            }
            (term, _) => {
                // Counts down to the operand that changes.
                let mut before =
                    if matches!(term, Term::Binary(..) | Term::Compare(..)) { change & 1 } else { 0 };
                term.try_map(|operand| {
                    let changes = before == 0;
                    before = before.wrapping_sub(1);
                    if changes { self.variant(operand) } else { Some(operand) }
                })?
            }
        };
        self.add(sort, term)
    }

    fn comparison(&mut self, left: NodeId, depth: usize) -> Option<Term<NodeId>> {
        let how = *self.dice.pick(&self.palette.comparisons)?;
        let constants = self.palette.types[self.sort(left).int()?].constants;
        let right = if self.dice.chance(45) {
            self.threshold(left, constants)
        } else {
            self.partner(left, constants, depth)
        }?;
        Some(Term::Compare(how, left, right))
    }

    fn truth(&mut self, depth: usize) -> Option<NodeId> {
        let term = match self.dice.below(16) {
            11..=14 if depth > 1 && !self.palette.connectives.is_empty() => {
                let (how, depth) =
                    (*self.dice.pick(&self.palette.connectives)?, self.dice.between(1..=depth - 1));
                let left = self.truth(depth)?;
                let related = match self.term(left) {
                    Term::Compare(_, tested, _) if self.shares(45) => {
                        self.comparison(tested, 1).and_then(|again| self.add(Sort::Truth, again))
                    }
                    _ => self.shares(60).then(|| self.variant(left)).flatten(),
                };
                Term::Connect(how, left, related.or_else(|| self.truth(depth))?)
            }
            15 if depth > 1 && self.palette.inverts => Term::Not(self.truth(depth - 1)?),
            _ => {
                let (ty, depth) = (self.some_type(), self.dice.between(depth.min(2)..=depth.min(3)));
                let left = self.int(ty, depth - 1)?;
                self.comparison(left, depth)?
            }
        };
        self.add(Sort::Truth, term)
    }

    /// A choice, often between the operands of its own comparison or terms made from them.
    fn choice(&mut self, ty: usize, depth: usize) -> Option<Term<NodeId>> {
        if !self.shares(70) {
            return Some(Term::Select(
                self.truth(depth)?,
                self.int(ty, depth - 1)?,
                self.int(ty, depth - 1)?,
            ));
        }
        let left_depth = self.dice.below(depth.min(2));
        let left = self.int(ty, left_depth)?;
        let test @ Term::Compare(_, _, right) = self.comparison(left, 1)? else { return None };
        let condition = self.add(Sort::Truth, test)?;
        let (then, otherwise) = (self.arm(ty, left)?, self.arm(ty, right)?);
        Some(if self.dice.chance(35) {
            Term::Select(condition, otherwise, then)
        } else {
            Term::Select(condition, then, otherwise)
        })
    }

    fn arm(&mut self, ty: usize, operand: NodeId) -> Option<NodeId> {
        let changed = match self.dice.below(4) {
            2 | 3 if self.is_constant(operand) => self.variant(operand),
            3 => self.operation(ty, operand, 1),
            _ => None,
        };
        changed.or(Some(operand))
    }
}
