//! A loop that reads a row of a worksheet and prints its formulas.

use bigstep_gamma::readings::{Narrowing, Negation, NegativeShift, Representation, ShiftRounding};
use bigstep_gamma::syntax::{BinaryOp, Block, Expr, ExprKind, For, Initialized, StmtKind, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Connective, Int, IntOp, Overflow, Palette, Policy, Sort, Term, Worksheet};
use bigstep_kernel::Ty;

use super::Builder;
use super::conditions::COMPARISONS;
use super::definitions::data;
use super::integers::{PLANNED, written};
use crate::features::Feature;

const CONNECTIVES: [(BinaryOp, Connective); 3] =
    [(BinaryOp::And, Connective::And), (BinaryOp::Or, Connective::Or), (BinaryOp::Xor, Connective::Xor)];

/// The types and the names of a worksheet's variables.
struct Columns {
    types: Vec<Scalar>,
    names: Vec<String>,
}

impl Columns {
    fn scalar(&self, sort: Sort) -> Scalar {
        sort.int().map_or(Scalar::Bool, |position| self.types[position])
    }
}

impl Builder {
    pub(super) fn worksheet(&mut self) -> Option<Block> {
        let count = if self.swarm.has(Feature::Conversion) { self.dice.one_of([1, 2, 2, 3]) } else { 1 };
        let mut types = self.tabulated_types();
        self.dice.shuffle(&mut types);
        types.truncate(count);
        let (palette, formulas) =
            (self.palette(&types), self.world.budget.statements_left().min(Worksheet::MOST_FORMULAS));
        let sheet = Worksheet::new(&mut self.dice, &palette, self.config.techniques, formulas)?;
        let columns = Columns { types, names: sheet.columns().map(|_| self.datum_name()).collect() };
        let body = self.block(|builder| builder.row(&sheet, &columns))?;
        sheet.write_input(&mut self.input);
        (0..sheet.formulas()).for_each(|_| self.world.budget.statement());

        let (counter, zero) = (self.fresh("i"), self.count(0));
        let initializations =
            vec![Initialized { name: counter.as_str().into(), value: self.typed(Scalar::Z4, zero) }];
        let guard = Expr::name(&counter).binary(BinaryOp::Less, self.count(sheet.rows()));
        let update = self.advance(&counter, BinaryOp::Add, Int::ONE);
        Some(vec![
            StmtKind::For(Box::new(For { keyword: true, initializations, guard, update, body })).into(),
        ])
    }

    /// All of a program's worksheets draw on three types. A compiler that crashes on some type then spoils few
    /// programs, and the library that is compiled with each stays small.
    fn tabulated_types(&mut self) -> Vec<Scalar> {
        if self.tabulated.is_empty() {
            // Code for 128 bits takes several times as long to compile.
            let mut weights = Scalar::NUMBERS.map(|scalar| match scalar.ty() {
                _ if !scalar.is_fixed() || !self.has_scalar(scalar) => 0,
                Ty::I128 => 1,
                Ty::I8 | Ty::I16 => 4,
                _ => 6,
            });
            while self.tabulated.len() < 3
                && let Some(index) = self.dice.take_weighted(&mut weights)
            {
                self.tabulated.push(Scalar::NUMBERS[index]);
            }
        }
        self.tabulated.clone()
    }

    fn palette(&self, types: &[Scalar]) -> Palette {
        let in_mix = |op: BinaryOp| self.swarm.has(Feature::from(op));
        let policy = |&scalar: &Scalar| {
            let policy = self.policy(scalar);
            let usable =
                PLANNED.into_iter().filter(|&(op, written)| policy.operators.has(op) && in_mix(written));
            Policy { operators: usable.map(|(op, _)| op).collect(), ..policy }
        };
        let has_bits = self.config.has(Representation::TwosComplement);
        Palette {
            types: types.iter().map(policy).collect(),
            comparisons: COMPARISONS.into_iter().filter(|pair| in_mix(pair.0)).map(|pair| pair.1).collect(),
            connectives: CONNECTIVES.into_iter().filter(|pair| in_mix(pair.0)).map(|pair| pair.1).collect(),
            narrowing: Some(Overflow::wraps_if(self.config.has(Narrowing::Wrap))),
            negates: self.swarm.has(Feature::Minus) && self.config.has(Negation::Total),
            complements: has_bits && self.swarm.has(Feature::Complement),
            rotates: has_bits && in_mix(BinaryOp::Rotate),
            inverts: self.swarm.has(Feature::Not),
            selects: self.swarm.has(Feature::Ternary) && self.swarm.bias(Feature::Ternary as usize) >= 4,
            counts_truths: self.swarm.has(Feature::EnumerationConversion),
        }
    }

    fn row(&mut self, sheet: &Worksheet, columns: &Columns) -> Option<Block> {
        let mut body = Block::with_capacity(columns.names.len() + sheet.formulas());
        for (name, position) in columns.names.iter().zip(sheet.columns()) {
            let value = self.read(columns.types[position]);
            body.push(data(self.scope(), name, value));
        }
        for formula in 0..sheet.formulas() {
            let (sort, value) = sheet.write(formula, |sort, term| self.term(columns, sort, term))?;
            body.extend(self.print(columns.scalar(sort), value));
        }
        Some(body)
    }

    fn term(&mut self, columns: &Columns, sort: Sort, term: Term<(Sort, Expr)>) -> Option<Expr> {
        let scalar = columns.scalar(sort);
        Some(match term {
            Term::Column(position) => Expr::name(&columns.names[position]),
            Term::Constant(number) => self.literal(scalar, number),
            Term::Negate((_, a)) => self.typed(scalar, a).unary(UnaryOp::Minus),
            Term::Complement((_, a)) => self.typed(scalar, a).unary(UnaryOp::Complement),
            Term::Convert((from, a)) => self.convert(columns.scalar(from), a, scalar),
            Term::Not((_, a)) => a.unary(UnaryOp::Not),
            Term::Binary(IntOp::Div, (_, a), (_, b)) if let Some(count) = self.as_shift(scalar, &b) => {
                self.binary(scalar, a, BinaryOp::Shift, count)
            }
            Term::Binary(op, (_, a), (_, b)) => self.binary(scalar, a, written(op)?, b),
            Term::Rotate((_, a), (_, b)) => self.binary(scalar, a, BinaryOp::Rotate, b),
            Term::Compare(how, (operands, a), (_, b)) => {
                let (op, _) = COMPARISONS.into_iter().find(|pair| pair.1 == how)?;
                self.binary(columns.scalar(operands), a, op, b)
            }
            Term::Connect(how, (_, a), (_, b)) => a.binary(CONNECTIVES[how as usize].0, b),
            Term::Select((_, condition), (_, a), (_, b)) => {
                let (a, b) = self.typed_pair(scalar, a, b);
                ExprKind::Ternary(condition.into(), a.into(), b.into()).into()
            }
        })
    }

    /// Now and then, the count of a shift that is the same as dividing by this literal.
    fn as_shift(&mut self, scalar: Scalar, divisor: &Expr) -> Option<Expr> {
        let ExprKind::Number(digits) = &divisor.kind else { return None };
        let power = digits.parse::<u128>().ok().filter(|divisor| divisor.is_power_of_two())?;
        let divides = self.config.has(NegativeShift::Divide) && self.config.has(ShiftRounding::Truncate);
        let is_usable =
            scalar.is_relative() && self.swarm.has(Feature::Minus) && self.swarm.has(Feature::Shift);
        (divides && is_usable && self.dice.flip()).then(|| self.literal(scalar, -Int::from(power.ilog2())))
    }
}
