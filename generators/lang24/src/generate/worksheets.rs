//! A loop that reads a row of a worksheet and prints its formulas.

use bigstep_gen::{Comparison, Connective, Int, IntOp, Palette, Range, Sort, Term, Worksheet};
use bigstep_lang24::syntax::{BinaryOp, Expr, Stmt, UnaryOp};

use super::Builder;
use super::conditions::symbol;
use super::known::{Known, Valued};
use super::tree::{assign, repeat, unary};
use super::types::Ty;
use crate::census::written::operator;
use crate::dialect::INT;
use crate::features::Feature;

const CONNECTIVES: [(BinaryOp, Connective); 2] =
    [(BinaryOp::And, Connective::And), (BinaryOp::Or, Connective::Or)];

impl Builder {
    pub(super) fn worksheet(&mut self) -> Option<Vec<Stmt>> {
        self.may_read(Feature::Getchar)?;
        let (palette, formulas) = (self.palette(), self.room().min(Worksheet::MOST_FORMULAS));
        let sheet = Worksheet::new(&mut self.dice, &palette, self.config.techniques, formulas)?;
        let columns: Vec<Expr> = sheet.columns().map(|_| self.scratch()).collect::<Option<_>>()?;
        let mut body: Vec<Stmt> = Vec::new();
        for column in &columns {
            body.push(assign(column.clone(), self.library(Feature::Getint, Vec::new())?));
            self.progress.budget.statement();
        }
        for formula in 0..sheet.formulas() {
            let (sort, expr) = sheet.write(formula, |_, term| self.term(&columns, term))?;
            let (ty, values) =
                if sort == Sort::Truth { (Ty::Bool, Range::BOOL) } else { (Ty::Int, INT.values) };
            body.extend(self.report(&ty, Valued::new(expr, Known::Number(values)))?);
        }
        let mut input = String::new();
        sheet.write_input(&mut input);
        self.input.extend(input.bytes());

        let (counter, zero, rows) = (self.scratch()?, self.constant(0)?, self.constant(sheet.rows() as u64)?);
        body.push(assign(counter.clone(), self.step(counter.clone(), IntOp::Add, Int::ONE)));
        let condition = self.comparison(&Ty::Int, Comparison::Lt, counter.clone(), rows.expr)?;
        Some(vec![assign(counter, zero.expr), repeat(condition, body)])
    }

    fn palette(&self) -> Palette {
        let in_mix = |op: BinaryOp| self.has(operator(op));
        Palette {
            connectives: CONNECTIVES.into_iter().filter(|pair| in_mix(pair.0)).map(|pair| pair.1).collect(),
            negates: self.has(Feature::Negate),
            inverts: self.has(Feature::Not),
            ..Palette::new(self.mix, Comparison::ALL.into_iter().filter(|&how| in_mix(symbol(how))).collect())
        }
    }

    /// A variable that no other code will use.
    fn scratch(&mut self) -> Option<Expr> {
        let variable = self.temporary(&Ty::Int, Known::Number(INT.values))?;
        self.retire(&variable.objects);
        Some((*variable.expr).clone())
    }

    fn term(&mut self, columns: &[Expr], term: Term<(Sort, Expr)>) -> Option<Expr> {
        Some(match term {
            Term::Column(position) => columns[position].clone(),
            Term::Constant(number) => self.constant(number)?.expr,
            Term::Negate((_, a)) => unary(UnaryOp::Minus, a),
            Term::Not((_, a)) => unary(UnaryOp::Not, a),
            Term::Binary(op, (_, a), (_, b)) => self.arithmetic(op, a, b),
            Term::Compare(how, (_, a), (_, b)) => self.comparison(&Ty::Int, how, a, b)?,
            Term::Connect(how, (_, a), (_, b)) => self.binary(CONNECTIVES[how as usize].0, a, b),
            Term::Complement(_) | Term::Convert(_) | Term::Rotate(..) | Term::Select(..) => return None,
        })
    }
}
