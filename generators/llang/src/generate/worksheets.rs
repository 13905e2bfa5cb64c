//! A loop that reads a row of a worksheet and prints its formulas.

use bigstep_gen::{Comparison, Connective, Int, Overflow, Palette, Policy, Sort, Swarm, Term, Worksheet};
use bigstep_llang::readings::LoopForms;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Level, headed};
use super::conditions::{compared, connected};
use super::constants::plain;
use super::expressions::{OPERATORS, prefixed, selected};
use super::scope::{Role, widens};
use crate::dialect::Dialect;
use crate::features::Feature::*;
use crate::model::{Datum, Number};

const FORMULAS: usize = 7;

/// A byte of input gives this many bits, so that it is not negative in any type.
const DIGIT: u32 = 7;

/// What a worksheet's formulas refer to.
struct Names {
    columns: Vec<Expr>,
    /// A function from each type to each wider one.
    wideners: Vec<(Scalar, Scalar, String)>,
}

impl Builder {
    pub(super) fn worksheet(&mut self) -> Option<Code> {
        let mut types: Vec<Scalar> = Vec::new();
        for _ in 0..if self.swarm.has(Unchecked) && self.swarm.has(Widening) { 3 } else { 1 } {
            let unused = self.types.iter().copied().filter(|ty| ty.is_integer() && !types.contains(ty));
            types.extend(self.dice.among(unused));
        }
        let sheet = Worksheet::new(
            &mut self.dice,
            &palette(&self.swarm, &self.dialect, &types),
            self.dialect.0.techniques,
            FORMULAS,
        )?;
        let sorts: Vec<Scalar> = sheet.columns().map(|position| types[position]).collect();
        let mut decimal = String::new();
        sheet.write_input(&mut decimal);
        let number = |(line, &ty)| Some(Number::from_int(ty, Int::from_str_radix(line, 10).ok()?));
        let numbers: Vec<Number> =
            decimal.lines().zip(sorts.iter().cycle()).map(number).collect::<Option<_>>()?;

        let mut lines = Vec::new();
        let readers: Vec<String> =
            types.iter().map(|&ty| self.number_reader(ty, sorts.contains(&ty), &mut lines)).collect();
        let counts =
            self.dialect.word().map(Scalar::Int).filter(|ty| !types.contains(ty) && self.swarm.has(Widening));
        let mut wideners = Vec::new();
        for (&from, to) in
            types.iter().flat_map(|from| types.iter().copied().chain(counts).map(move |to| (from, to)))
        {
            wideners.extend(widens(from, to).then(|| (from, to, self.widener(from, to, &mut lines))));
        }
        let (cells, body) = self.nested(|b| {
            let variables: Vec<_> = sorts.iter().map(|&ty| b.variable(ty, Role::Fixed)).collect();
            let reads = variables.iter().zip(sheet.columns());
            let reads =
                reads.map(|(it, position)| format!("{} = {} ()", b.declaration_of(it), readers[position]));
            let mut parts = vec![Code::declaration(reads.collect())];
            let names = Names { columns: variables.iter().map(|it| it.read()).collect(), wideners };
            for formula in 0..sheet.formulas() {
                let scalar = |sort: Sort| sort.int().map_or(Scalar::Bool, |position| types[position]);
                let (_, value) =
                    sheet.write(formula, |sort, term| b.formula_term(&names, scalar(sort), term))?;
                parts.push(b.declare(value));
            }
            parts.extend(b.show_locals());
            Some((variables.iter().map(|it| it.cell).collect::<Vec<_>>(), Code::all(parts)))
        })?;
        for number in &numbers {
            let digit = |shift| (number.value.bits() >> shift) as u8 & ((1 << DIGIT) - 1);
            self.world.input.extend((0..number.ty.ty().bits()).step_by(DIGIT as usize).map(digit));
        }
        let lead = if self.dialect.has(LoopForms::Both) { "exactly" } else { "repeat" };
        lines.extend(headed(&format!("{lead} {} times", sheet.rows()), body.lines));
        Some(Code::new(lines, move |world| {
            numbers.chunks(cells.len()).try_for_each(|row| {
                cells.iter().zip(row).for_each(|(&cell, &number)| world.set(cell, Datum::Number(number)));
                (body.run)(world)
            })
        }))
    }

    /// The name of a function that reads a number of this type, lowest bits first. It is declared if it is used.
    fn number_reader(&mut self, ty: Scalar, is_used: bool, lines: &mut Vec<String>) -> String {
        let [get, name] = ["get", "read"].map(|stem| format!("{stem}{}", self.number()));
        if is_used {
            let digits =
                (0..ty.ty().bits()).step_by(DIGIT as usize).map(|shift| format!("{get} () << {shift}"));
            let sum = format!("whole = {}", digits.collect::<Vec<String>>().join(" | "));
            lines.push(format!("out-of-line function {ty} byte = {get} (): *DEFERRED* \"getchar\""));
            lines.extend(headed(&format!("out-of-line function {ty} whole = {name} ()"), vec![sum]));
        }
        name
    }

    fn formula_term(&mut self, names: &Names, ty: Scalar, term: Term<(Sort, Expr)>) -> Option<Expr> {
        Some(match term {
            Term::Column(position) => names.columns[position].clone(),
            Term::Constant(number) => plain(Number::from_int(ty, number)),
            Term::Negate((_, a)) => prefixed("-", &self.at_run_time(a)),
            Term::Complement((_, a)) => prefixed("~", &self.at_run_time(a)),
            Term::Convert((_, a)) => self.cast(names, a, ty)?,
            Term::Binary(op, (_, a), (_, b)) => {
                let operator = OPERATORS.into_iter().find(|it| it.op == op)?;
                let b = if operator.is_shift() && !b.is_constant {
                    self.cast(names, b, Scalar::Int(self.dialect.word()?))?
                } else {
                    b
                };
                operator.of(&self.at_run_time(a), &b)
            }
            Term::Compare(how, (_, a), (_, b)) => compared(&self.settled(a), vec![(how, b)]),
            Term::Connect(how, (_, a), (_, b)) => connected(
                if how == Connective::And { "AND" } else { "OR" },
                &self.at_run_time(a),
                self.at_run_time(b),
            ),
            Term::Select((_, condition), (_, a), (_, b)) => selected(self.at_run_time(condition), a, b),
            Term::Not(_) | Term::Rotate(..) => return None,
        })
    }

    fn at_run_time(&mut self, operand: Expr) -> Expr {
        if operand.is_constant { self.named(&operand) } else { operand }
    }

    /// The operand, spelt so that it gives its own type to what is around it.
    fn settled(&mut self, operand: Expr) -> Expr {
        let is_variable = operand.level == Level::Primary && !operand.text.ends_with(')');
        if is_variable { operand } else { self.named(&operand) }
    }

    /// Only a variable widens by itself, so any other operand goes through a function.
    fn cast(&mut self, names: &Names, operand: Expr, ty: Scalar) -> Option<Expr> {
        if operand.ty == ty {
            return Some(operand);
        }
        let operand = self.settled(operand);
        let name = if widens(operand.ty, ty) {
            &names.wideners.iter().find(|it| (it.0, it.1) == (operand.ty, ty))?.2
        } else {
            "*UNCHECKED*"
        };
        Some(
            operand.then(format!("{name} ( {} )", operand.text), ty, move |_, number| Ok(number.convert(ty))),
        )
    }
}

fn palette(swarm: &Swarm, dialect: &Dialect, types: &[Scalar]) -> Palette {
    let policy = |&ty: &Scalar| {
        let usable = OPERATORS.into_iter().filter(|it| swarm.has(it.feature) && it.suits(ty, dialect));
        Policy { operators: usable.map(|it| it.op).collect(), ..dialect.policy(ty) }
    };
    let when = |feature| swarm.has(feature) && swarm.has(Bool);
    Palette {
        types: types.iter().map(policy).collect(),
        comparisons: Comparison::ALL.into_iter().filter(|_| when(Compare)).collect(),
        connectives: [Connective::And, Connective::Or].into_iter().filter(|_| when(Logic)).collect(),
        narrowing: Some(Overflow::Wraps),
        negates: swarm.has(Subtract),
        complements: true,
        rotates: false,
        inverts: false,
        selects: swarm.has(Selector),
        counts_truths: false,
    }
}
