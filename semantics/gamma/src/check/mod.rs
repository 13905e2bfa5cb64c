//! The static rules (chapter 2): turns the units of a module into a checked program.
//!
//! An expression is typed in two passes, since its place may decide which datum an identifier refers to.
//! `offers` lists from the leaves up every type that it could have, and `expressions` builds the chosen one.

mod assignments;
mod calls;
mod coercions;
mod comparisons;
mod constants;
mod control;
mod conversions;
mod definitions;
mod expressions;
mod offers;
mod preference;
mod statements;
mod symbols;
mod types;
mod units;

use bigstep_kernel::{Consulting, Eval, Span, Stop, Value, max_nesting};

use crate::Rule;
use crate::syntax::{self, Typed, Unit};
use crate::tree::{DatumId, Doubt, Expr, Program};
use crate::types::Types;
use control::Context;
use offers::Memo;
use symbols::{Depth, Symbols};
use types::TypeNames;
use units::Waiting;

pub(crate) fn module(units: &[Unit], readings: &Consulting) -> Eval<Program> {
    let mut checker = Checker::new(readings);
    checker.module(units)?;
    checker.finish()
}

/// Checks an expression over variables, which become the program's static data.
pub(crate) fn formula(
    variables: &[Typed],
    expr: &syntax::Expr,
    readings: &Consulting,
) -> Eval<(Program, Expr)> {
    let mut checker = Checker::new(readings);
    for variable in variables {
        let ty = checker.ty(&variable.ty)?;
        checker.define_at(Depth::UNIT, &variable.name, ty)?;
    }
    checker.symbols.forget_positions();
    let (value, _) = checker.freely(expr)?;
    Ok((checker.finish()?, value))
}

struct Checker<'a> {
    readings: &'a Consulting,
    program: Program,
    /// One for each of the program's data.
    facts: Vec<Facts>,
    symbols: Symbols<'a>,
    type_names: TypeNames<'a>,
    waiting: Waiting<'a>,
    context: Context<'a>,
    memo: Memo,
    /// How deep the phrases being checked are nested, counting those reached through names.
    nesting: usize,
}

/// What is known of a datum at the point that checking has reached.
#[derive(Clone, Copy)]
struct Facts {
    depth: Depth,
    /// The offset of its latest definition.
    defined_at: Option<u32>,
    first_use: Option<Span>,
    /// The use that was checked last.
    latest_use: Option<Span>,
    doubt: Option<Doubt>,
    /// The value of a constant.
    known: Option<Value>,
    /// Whether it is declared or defined with `code`.
    is_code: bool,
}

impl<'a> Checker<'a> {
    fn new(readings: &'a Consulting) -> Checker<'a> {
        let mut types = Types::new(*readings.choices());
        let symbols = Symbols::predeclared(&mut types);
        let program = Program {
            types,
            data: Vec::new(),
            subprograms: Vec::new(),
            statics: Vec::new(),
            initializations: Vec::new(),
            may_pun: false,
        };
        Checker {
            readings,
            program,
            facts: Vec::new(),
            symbols,
            type_names: TypeNames::default(),
            waiting: Waiting::default(),
            context: Context::default(),
            memo: Memo::default(),
            nesting: 0,
        }
    }

    /// 2.1.5, step 4: a symbol that is referred to has a datum.
    fn finish(mut self) -> Eval<Program> {
        self.measure_new_types(Span::default())?;
        for (datum, facts) in self.program.data.iter().zip(&self.facts) {
            if let (None, Some(span)) = (facts.defined_at, facts.first_use) {
                let symbol = format!("{} :: {}", datum.name, self.program.types.show(datum.ty));
                let message = format!("`{symbol}` is declared, but no source unit defines it");
                return Err(Stop::rejected(Rule::Linkage, span, message));
            }
        }
        Ok(self.program)
    }

    fn types(&self) -> &Types {
        &self.program.types
    }

    fn facts(&mut self, datum: DatumId) -> &mut Facts {
        &mut self.facts[datum.0]
    }

    /// Checks a phrase one level down. Names can lead deeper than the parser's own bound.
    fn nested<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        if self.nesting > 2 * max_nesting() {
            return Err(Stop::too_deep(span, "definitions that depend on later ones are"));
        }
        self.nesting += 1;
        let result = check(self);
        self.nesting -= 1;
        result
    }
}

fn reject<T>(rule: Rule, span: Span, message: impl Into<String>) -> Eval<T> {
    Err(Stop::rejected(rule, span, message))
}
