//! A loop that reads a row of a worksheet and writes its formulas.

use bigstep_gen::{Comparison, Connective, IntOp, Number, Palette, Policy, Range, Sort, Term, Worksheet};
use bigstep_tiny::readings::ReadSign;
use bigstep_tiny::syntax::{BinaryOp, Logic, Scalar, UnaryOp};

use super::Builder;
use super::code::Code;
use super::integers::{INTS, operator};
use super::types::Type;
use crate::features::Feature;

const CONNECTIVES: [(Feature, Connective, Logic); 2] =
    [(Feature::And, Connective::And, Logic::And), (Feature::Or, Connective::Or, Logic::Or)];

impl Builder {
    pub(super) fn worksheet(&mut self) -> Option<()> {
        (self.can_read(Scalar::Int) && self.config.has(ReadSign::Accept)).then_some(())?;
        let (palette, formulas) =
            (self.palette(), self.budget.statements_left().min(Worksheet::MOST_FORMULAS));
        let sheet = Worksheet::new(&mut self.dice, &palette, self.config.techniques, formulas)?;
        let mut columns: Vec<Code> = Vec::new();
        for _ in sheet.columns() {
            let variable = self.declare(Type::scalar(Scalar::Int, Number::Int(INTS)), None)?;
            columns.push(Code::primary(&self.variables[variable].name, Scalar::Int));
        }
        self.sweep(Range::new(1, sheet.rows() as u64), |b, _| {
            columns.iter().for_each(|column| b.line(&format!("read {column};")));
            for formula in 0..sheet.formulas() {
                if let Some((_, code)) = sheet.write(formula, |_, term| b.term(&columns, term)) {
                    b.report(code, Number::Int(INTS));
                }
            }
        })?;
        sheet.write_input(&mut self.input);
        Some(())
    }

    fn palette(&self) -> Palette {
        let operators = IntOp::ARITHMETIC.into_iter().filter(|&op| self.has_operator(op)).collect();
        let comparisons = Comparison::ALL.into_iter().filter(|&how| self.has_comparison(how)).collect();
        Palette {
            connectives: CONNECTIVES
                .into_iter()
                .filter(|row| self.swarm.has(row.0))
                .map(|row| row.1)
                .collect(),
            negates: self.swarm.has(Feature::Negate),
            inverts: self.swarm.has(Feature::Not),
            ..Palette::new(Policy { operators, ..self.policy }, comparisons)
        }
    }

    fn term(&mut self, columns: &[Code], term: Term<(Sort, Code)>) -> Option<Code> {
        match term {
            Term::Column(position) => Some(columns[position].clone()),
            Term::Constant(number) => self.int_literal(number),
            Term::Negate((_, a)) => self.unary(UnaryOp::Minus, a),
            Term::Not((_, a)) => self.unary(UnaryOp::Not, a),
            Term::Binary(op, (_, a), (_, b)) => self.arithmetic(operator(op), a, b),
            Term::Compare(how, (_, a), (_, b)) => self.compared(a, how, b),
            Term::Connect(how, (_, a), (_, b)) => {
                self.binary(BinaryOp::Logic(CONNECTIVES[how as usize].2), a, b)
            }
            Term::Complement(_) | Term::Convert(_) | Term::Rotate(..) | Term::Select(..) => None,
        }
    }
}
