//! Checks: statements that bring a value to the output, each on a line of its own.

use std::sync::LazyLock;

use bigstep_gen::{Comparison, Context, Effects, FeatureSet};
use bigstep_lang24::syntax::{Definition, Expr, Stmt, StmtKind};

use super::Builder;
use super::known::{Num, Val};
use super::objects::{LETTERS, ObjectId};
use super::places::{Place, pointee};
use super::text::PRINTABLE;
use super::tree::{branch, parsed, put, run};
use super::types::Ty;
use super::values::Order;
use crate::census;
use crate::features::Feature;

/// How a program prints an `int`. The ways use different constructs, so no one bug spoils them all.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Putint,
    /// By calling `show`, which this defines.
    Helper(&'static Helper),
    /// By comparing it with a constant, or as one character.
    Inline,
}

pub(super) struct Helper {
    pub(super) definitions: Vec<Definition>,
    features: FeatureSet,
    /// About how many statements a call runs.
    cost: u64,
}

/// None of these rests on a reading. A negative number is printed as `N` and its complement.
const HELPER_TEXTS: [(&str, u64); 3] = [
    (r"putint(n: int): void show(n: int): void = { putint(n); putchar('\n'); }", 2),
    (
        r"digits(n: int): void = { if n > 9 then digits(n / 10); putchar(<char>(n % 10 + 48)); }
          show(n: int): void = { if n < 0 then { putchar('N'); digits(0 - (n + 1)); } else digits(n); putchar('\n'); }",
        16,
    ),
    (
        r"show(n: int): void = {
            m = n;
            if m < 0 then { putchar('N'); m = 0 - (m + 1); }
            while m != 0: { putchar(<char>(97 + (m - (m / 16) * 16))); m = m / 16; }
            putchar('\n');
          } { m: int }",
        16,
    ),
];

static HELPERS: LazyLock<[Helper; 3]> = LazyLock::new(|| {
    HELPER_TEXTS.map(|(text, cost)| {
        let program = parsed(text);
        let features = census::features(&program);
        let definitions = program.definitions.into_iter().filter(|it| it.name.text != "putint").collect();
        Helper { definitions, features, cost }
    })
});

impl Builder {
    pub(super) fn choose_style(&mut self) {
        let putint = u32::from(self.swarm.allows(Feature::Putint));
        let [short, decimal, letters] = HELPERS
            .each_ref()
            .map(|helper| (Style::Helper(helper), u32::from(helper.features.is_disjoint(self.lacks))));
        // `putint` shows every bit at the least cost, so the others are mainly for compilers without it.
        let styles =
            [(Style::Putint, putint * 60), (short.0, short.1 * 30), decimal, letters, (Style::Inline, 2)];
        let chosen = self.dice.weighted(&styles.map(|(_, weight)| weight));
        self.style = chosen.map_or(Style::Inline, |position| styles[position].0);
        if matches!(self.style, Style::Helper(helper) if helper.features.has(Feature::Putint)) {
            self.progress.library.insert(Feature::Putint);
        }
    }

    /// Statements that evaluate an expression once, and print a line about its value unless it is void.
    pub(super) fn report(&mut self, ty: &Ty, value: Val) -> Option<Vec<Stmt>> {
        self.progress.budget.statement();
        let shown = match ty {
            Ty::Void => return Some(vec![StmtKind::Expr(value.expr).into()]),
            Ty::Int => return self.report_int(value.number()?),
            Ty::Bool => self.verdict(value.expr),
            Ty::Char if value.fact.range()?.within(PRINTABLE) => run("putchar", value.expr),
            Ty::Char if self.swarm.allows(Feature::CharToInt) => {
                let code = self.cast(ty, &Ty::Int, value.expr)?;
                return self.report_int(Num::new(code, value.fact.range()?));
            }
            Ty::Pointer(target) => {
                let pointer = value.pointer()?;
                if self.is_set(&pointer.fact) && !pointer.fact.nil && self.tries(Feature::Dereference, 70) {
                    let held = self.read(pointee(pointer, target)?)?;
                    return self.report(target, held);
                }
                let among = pointer.fact;
                let same = self.test_pointer(target, pointer, among, Order::LEAF)?;
                self.verdict(same.expr)
            }
            _ => self.weigh(ty, value.number()?)?,
        };
        Some(vec![shown, put(b'\n')])
    }

    fn report_int(&mut self, value: Num) -> Option<Vec<Stmt>> {
        let shown = match self.style {
            Style::Putint => StmtKind::Expr(self.library(Feature::Putint, vec![value.expr])?).into(),
            Style::Helper(helper) => {
                self.progress.budget.spend(helper.cost);
                return Some(vec![run("show", value.expr)]);
            }
            Style::Inline => {
                // Comparing with the very value misses nothing. One letter misses one wrong value in 26.
                let is_known = value.fact.exact().is_some_and(|known| self.policy.constants.contains(known));
                let as_letter = |builder: &mut Builder, value: Num| {
                    let code = builder.fit(value, LETTERS)?;
                    builder.narrowed(code)
                };
                let letter =
                    (!is_known || self.dice.chance(20)).then(|| self.attempt(value.clone(), as_letter));
                match letter.flatten() {
                    Some(letter) => run("putchar", letter.expr),
                    None => self.weigh(&Ty::Int, value)?,
                }
            }
        };
        Some(vec![shown, put(b'\n')])
    }

    /// Compares a number with the constant that it should be, or with one that it may be.
    fn weigh(&mut self, ty: &Ty, value: Num) -> Option<Stmt> {
        let constant =
            if *ty == Ty::Char { self.literal_in(value.fact) } else { self.constant_in(value.fact) }?;
        let is_sharp = |how| matches!(how, Comparison::Eq | Comparison::Ne) == value.fact.exact().is_some();
        let how = self.some_comparison(is_sharp).or_else(|| self.some_comparison(|_| true))?;
        let condition = self.compare(ty, how, value, constant)?;
        Some(self.verdict(condition.expr))
    }

    fn verdict(&mut self, condition: Expr) -> Stmt {
        let has_else = self.has(Feature::IfElse) || !self.swarm.allows(Feature::If);
        branch(condition, put(b't'), has_else.then(|| put(b'f')))
    }

    pub(super) fn check_expression(&mut self) -> Option<Vec<Stmt>> {
        let order = Order { calls: self.has(Feature::CallInArgument), ..self.order() };
        let (ty, value) = match self.dice.below(8) {
            5 | 6 => (Ty::Bool, self.condition(Order { calls: true, ..order })?),
            7 => (Ty::Char, self.character(order)?),
            _ => (Ty::Int, self.int(order)?),
        };
        self.report(&ty, value.into())
    }

    /// Prints something that has been written, before it is lost to the next store.
    pub(super) fn check_state(&mut self) -> Option<Vec<Stmt>> {
        let cell = self.dice.among(self.unchecked.iter().copied().rev().take(4))?;
        let statements = self.check_cell(cell)?;
        if self.progress.nesting == 0 {
            self.unchecked.remove(&cell);
        }
        Some(statements)
    }

    fn check_cell(&mut self, cell: ObjectId) -> Option<Vec<Stmt>> {
        let place = self.place_of(cell)?;
        self.check_place(place)
    }

    fn check_place(&mut self, place: Place) -> Option<Vec<Stmt>> {
        let ty = place.ty.clone();
        let value = self.read(place)?;
        self.report(&ty, value)
    }

    /// A call may have written these slots.
    pub(super) fn note_writes(&mut self, effects: &Effects) {
        let mut objects: Vec<ObjectId> = Vec::new();
        if !effects.writes.is_empty() {
            let roots = self.variables().filter_map(|variable| variable.objects.only());
            roots.for_each(|root| self.subobjects(root, &mut objects));
        }
        objects.retain(|&id| self.object(id).slot.is_some_and(|slot| effects.writes.contains(&slot)));
        self.unchecked.extend(objects);
    }

    /// The cells that have not been printed, and that end with the function being made.
    pub(super) fn owed(&self) -> Vec<ObjectId> {
        let first = self
            .activations
            .last()
            .map(|function| function.first_object)
            .filter(|_| self.activations.len() > 1);
        let global = |root| {
            self.scopes[0]
                .symbols
                .iter()
                .any(|it| it.variable().is_some_and(|it| it.objects.only() == Some(root)))
        };
        let own = self.unchecked.range(first.unwrap_or_default()..).copied();
        own.filter(|&cell| first.is_none() || !global(self.root(cell))).collect()
    }

    /// Prints all that is owed: an array in a loop, if much of it is.
    pub(super) fn check_all(&mut self) -> Vec<Stmt> {
        let mut statements: Vec<Stmt> = Vec::new();
        for cell in self.owed() {
            let siblings = self.array_of(cell).map(|(elements, _)| elements.to_vec()).unwrap_or_default();
            if siblings.iter().filter(|sibling| self.unchecked.contains(sibling)).count() > 3
                && let Some((array, _)) = self.object(cell).parent
                && let Some(sweep) =
                    self.attempt(array, |builder, array| builder.sweep(array, false, Builder::check_place))
            {
                siblings.iter().for_each(|sibling| _ = self.unchecked.remove(sibling));
                statements.extend(sweep);
            }
            if self.unchecked.remove(&cell) {
                statements.extend(self.attempt(cell, Builder::check_cell).unwrap_or_default());
            }
        }
        statements
    }
}
