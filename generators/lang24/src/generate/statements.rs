//! Sequences of statements, assignments and branches.

use bigstep_gen::{Comparison, Context, Fact, Range, Slot, Technique, choose};
use bigstep_lang24::syntax::{ExprKind, Stmt, StmtKind};

use super::conditions::orders;
use super::known::{Known, Num, Targets, Val, Valued};
use super::objects::ObjectId;
use super::places::{Access, Place};
use super::tree::{assign, block, branch, joined, put};
use super::types::Ty;
use super::values::Order;
use super::{Builder, Table};
use crate::features::Feature;

const DEEPEST: usize = 4;

const STATEMENTS: Table<(), Vec<Stmt>> = table! {
    10, [] => |builder, ()| builder.check_expression();
    8, [] => |builder, ()| builder.check_state();
    20, [Assignment] => |builder, ()| builder.assignment();
    150, [Assignment] if |builder, ()| builder.watched.is_some() => |builder, ()| builder.interference();
    8, [Assignment] => |builder, ()| builder.update();
    7, [Assignment] => |builder, ()| builder.new_variable(Builder::variable_type);
    80, [Assignment] if lacks_numbers => |builder, ()| builder.new_variable(|_| Ty::Int);
    5, [If] if may_nest => |builder, ()| builder.conditional(false);
    5, [IfElse] if may_nest => |builder, ()| builder.conditional(true);
    1, [DanglingElse] if may_nest => |builder, ()| builder.dangling_else();
    7, [While] if may_loop => |builder, ()| builder.counted_loop();
    20, [] if may_tabulate => |builder, ()| builder.worksheet();
    6, [Assignment] if |builder, ()| may_nest(builder, ()) && builder.config.uses(Technique::Interference) => |builder, ()| builder.revisit();
    1, [NestedBlock] if may_nest => |builder, ()| builder.nested(3).map(|inner| vec![block(inner)]);
    2, [] if |builder, ()| may_nest(builder, ()) && builder.atoms.is_empty() && builder.config.uses(Technique::Repeats) => |builder, ()| builder.echo();
    8, [Function] => |builder, ()| builder.call_statement();
    30, [Function] if |builder, ()| builder.watched.is_some() => |builder, ()| builder.call_statement();
    3, [EarlyReturn] if may_nest => |builder, ()| builder.early_return();
    1, [None] => |builder, ()| builder.dice.chance(25).then(|| vec![StmtKind::Expr(ExprKind::None.into()).into()]);
    1, [String, While] => |builder, ()| builder.print_string();
    2, [New] if may_nest => |builder, ()| builder.allocation();
    1, [RecursiveType, Struct] if may_nest => |builder, ()| builder.list();
};

/// What may come between two evaluations of one expression.
const BETWEEN: Table<(), Vec<Stmt>> = table! {
    3, [] => |builder, ()| builder.interference();
    1, [If] => |builder, ()| builder.conditional(false);
    2, [IfElse] => |builder, ()| builder.conditional(true);
    1, [While] if may_loop => |builder, ()| builder.counted_loop();
    3, [Function] => |builder, ()| builder.call_statement();
};

fn may_loop(builder: &Builder, (): ()) -> bool {
    may_nest(builder, ()) && builder.config.uses(Technique::Loops)
}

/// Whether expressions have too few variables to work with.
fn lacks_numbers(builder: &Builder, (): ()) -> bool {
    builder
        .variables()
        .filter(|variable| matches!(variable.ty, Ty::Int) && !variable.is_counter)
        .nth(2)
        .is_none()
}

fn may_nest(builder: &Builder, (): ()) -> bool {
    builder.progress.nesting < DEEPEST && builder.room() >= 3
}

fn may_tabulate(builder: &Builder, (): ()) -> bool {
    let is_allowed =
        [Feature::Getint, Feature::While].into_iter().all(|feature| builder.swarm.allows(feature));
    is_allowed
        && builder.progress.runs_once
        && builder.room() >= 6
        && builder.config.uses(Technique::Worksheets)
}

/// What a condition shows about a variable if it holds, and if it does not.
type Finding = (Slot, [Option<Known>; 2]);

impl Builder {
    /// How many more statements the block being made may have.
    pub(super) fn room(&self) -> usize {
        self.progress.budget.statements_left().saturating_sub(self.floor)
    }

    /// About `count` statements, and at least one if any can be made.
    pub(super) fn statements(&mut self, count: usize) -> Vec<Stmt> {
        let floor = self.progress.budget.statements_left().saturating_sub(count);
        let outer = std::mem::replace(&mut self.floor, floor);
        let mut statements: Vec<Stmt> = Vec::new();
        while let Some(more) = choose(self, STATEMENTS, ()) {
            statements.extend(more);
            // What is still to be printed at the end of a function counts towards its length.
            let may_owe = self.progress.nesting == 0 && self.room() <= self.unchecked.len();
            let owed = if may_owe { self.owed().len() } else { 0 };
            if self.room() <= owed || self.dice.is_dry() || statements.len() > 2 * count {
                break;
            }
        }
        self.floor = outer;
        statements
    }

    /// The statements inside another: at most `most`.
    pub(super) fn nested(&mut self, most: usize) -> Option<Vec<Stmt>> {
        let count = self.dice.few(1..=most.min(self.room()).max(1));
        self.progress.nesting += 1;
        let statements = self.statements(count);
        self.progress.nesting -= 1;
        (!statements.is_empty()).then_some(statements)
    }

    pub(super) fn assign(&mut self, place: Place, value: Val) -> Stmt {
        self.store(&place.objects, value.fact);
        self.progress.budget.statement();
        assign(place.expr, value.expr)
    }

    fn target(&mut self, ty: &Ty) -> Option<Place> {
        let order = Order { depth: 3, calls: self.has(Feature::CallInTarget) };
        let indirect = self.tries(Feature::Dereference, 6);
        let place =
            if indirect { self.indirect_place(ty, order) } else { self.place(ty, Access::Write, order) }?;
        self.assignable(place)
    }

    /// Asks for a store to the scalar that has just been read.
    pub(super) fn watch(&mut self) {
        self.watched = self.just_read.filter(|_| self.config.uses(Technique::Interference));
    }

    /// A store to the watched scalar, by any way that leads to it.
    fn interference(&mut self) -> Option<Vec<Stmt>> {
        let cell = self.watched.take()?;
        let (ty, cell) = (self.object(cell).ty.clone(), Targets::one(cell));
        self.storable(&cell)?;
        let place = self.place_among(&ty, &cell, Order { depth: 2, calls: false })?;
        let place = self.assignable(place)?;
        self.assign_to(place)
    }

    fn assignable(&mut self, place: Place) -> Option<Place> {
        let is_copy = self.variables().any(|variable| variable.is_copy && *variable.expr == place.expr);
        self.require(is_copy.then_some(Feature::ParameterAssignment))?;
        Some(self.disguised(place))
    }

    fn assignment(&mut self) -> Option<Vec<Stmt>> {
        let held = self.pointee_type().filter(|ty| !ty.sort().is_aggregate());
        let ty = held.unwrap_or_else(|| self.scalar_type());
        let place = self.target(&ty)?;
        // What the address was computed from may change before the store is made.
        if matches!(place.expr.kind, ExprKind::Index(..) | ExprKind::Deref(_)) && self.dice.flip() {
            self.watch();
        }
        self.assign_to(place)
    }

    fn assign_to(&mut self, place: Place) -> Option<Vec<Stmt>> {
        let (wanted, order) = (self.storable(&place.objects)?, self.order());
        let value = self.value(&place.ty, wanted, order)?;
        (value.expr != place.expr || self.dice.chance(5)).then(|| vec![self.assign(place, value)])
    }

    /// `x = x op e`, which carries a value from one trip of a loop to the next.
    fn update(&mut self) -> Option<Vec<Stmt>> {
        let place = self.place(&Ty::Int, Access::Write, Order { depth: 2, calls: false })?;
        let (wanted, old) = (self.storable(&place.objects)?.range()?, self.read(place.clone())?.number()?);
        let (op, order) = (self.some_operator()?, self.order());
        let order = self.operand(order);
        let operand = self.int(order)?;
        let op = self.lively(op, old.fact, operand.fact);
        let new = self.combine(op, old, operand)?;
        let new = self.fit(new, wanted)?;
        Some(vec![self.assign(place, new.into())])
    }

    fn new_variable(&mut self, ty: fn(&mut Builder) -> Ty) -> Option<Vec<Stmt>> {
        let level = self.variable_level()?;

        let variable = self.at_level(level, |builder| {
            let ty = ty(builder);
            builder.define_variable(&ty, |builder| builder.allocate(&ty))
        })?;
        self.initialise(variable.objects.only()?)
    }

    /// Sets every scalar of an object.
    pub(super) fn initialise(&mut self, id: ObjectId) -> Option<Vec<Stmt>> {
        let object = self.object(id);
        let parts = match object.ty {
            Ty::Union(_, main) => vec![object.parts[main]],
            _ if object.slot.is_some() => return self.initialise_cell(id).map(|only| vec![only]),
            _ => object.parts.clone(),
        };
        if parts.len() > 2
            && self.tries(Feature::While, 70)
            && let Some(statements) = self.attempt(id, Builder::fill)
        {
            return Some(statements);
        }
        let each: Option<Vec<Vec<Stmt>>> = parts.into_iter().map(|part| self.initialise(part)).collect();
        Some(each?.into_iter().flatten().collect())
    }

    /// Many first values come from the input, so that an optimiser cannot compute the whole program.
    fn initialise_cell(&mut self, id: ObjectId) -> Option<Stmt> {
        let place = self.place_of(id)?;
        let wanted = self.storable(&place.objects)?;
        let read = self.dice.chance(60).then(|| {
            self.attempt((), |builder, ()| match place.ty {
                Ty::Int if builder.swarm.allows(Feature::Getint) => builder.read_int(wanted.range()?),
                Ty::Char if builder.has(Feature::Getchar) => builder.read_character(wanted.range()?),
                _ => None,
            })
        });
        let order = self.order().at_most(2);
        let value = read.flatten().map(Val::from).or_else(|| self.value(&place.ty, wanted, order))?;
        Some(self.assign(place, value))
    }

    /// Prints an expression before and after a statement, which may well change it.
    fn revisit(&mut self) -> Option<Vec<Stmt>> {
        let before = self.int(Order { depth: 1, calls: false })?;
        let expr = before.expr.clone();
        let mut statements = self.report(&Ty::Int, before.into())?;
        self.watch();
        statements.extend(choose(self, BETWEEN, ())?);
        let after = self.attempt(&expr, |builder, expr| {
            let after = builder.again(expr)?;
            builder.report(&Ty::Int, after.into())
        });
        statements.extend(after.unwrap_or_default());
        Some(statements)
    }

    /// A few statements about the same few operands: selections, swaps, and values that go stale.
    fn echo(&mut self) -> Option<Vec<Stmt>> {
        self.echoing(|builder| builder.nested(6))
    }

    /// Makes the arm of a branch that runs when `taken` is true.
    pub(super) fn arm<T>(&mut self, taken: Option<bool>, build: impl FnOnce(&mut Builder) -> T) -> T {
        let (before, runs_once) = (self.facts.is_reachable(), self.progress.runs_once);
        let returns = self.activations.last().map(|function| function.returns);
        if taken == Some(false) {
            self.facts.stop();
        }
        self.progress.runs_once &= taken == Some(true);
        let built = build(self);
        let may_have_left = before && self.activations.last().map(|function| function.returns) != returns;
        self.progress.runs_once = runs_once && !may_have_left;
        built
    }

    /// An `if`, with the facts of its two ways joined after it.
    pub(super) fn fork(
        &mut self,
        condition: Num,
        finding: Option<Finding>,
        then: impl FnOnce(&mut Builder) -> Option<Vec<Stmt>>,
        otherwise: impl FnOnce(&mut Builder) -> Option<Vec<Stmt>>,
    ) -> Option<Stmt> {
        self.progress.budget.statement();
        let (truth, before) = (condition.fact.as_truth(), self.facts.state());
        let learn = |builder: &mut Builder, way: usize| {
            if let Some((slot, facts)) = finding {
                facts[way].into_iter().for_each(|fact| builder.facts.assume(slot, fact));
            }
        };
        learn(self, 0);
        let then = self.arm(truth, then)?;
        let after_then = self.facts.switch(before);
        learn(self, 1);
        let otherwise = self.arm(truth.map(|truth| !truth), otherwise)?;
        self.facts.join(after_then);
        let otherwise = (!otherwise.is_empty()).then(|| joined(otherwise));
        let shielded =
            !self.has(Feature::DanglingElse) && matches!(then[..], [Stmt { kind: StmtKind::If(..), .. }]);
        Some(branch(condition.expr, if shielded { block(then) } else { joined(then) }, otherwise))
    }

    fn conditional(&mut self, has_else: bool) -> Option<Vec<Stmt>> {
        let test = self.dice.chance(30).then(|| self.test_of_variable()).flatten();
        let (condition, finding) = match test {
            Some((condition, finding)) => (condition, Some(finding)),
            // Code that never runs finds few bugs.
            None if !has_else && self.dice.chance(80) => (self.condition_unless(false)?, None),
            None => {
                let order = self.order();
                (self.condition(order)?, None)
            }
        };
        let truth = condition.fact.as_truth();
        let length = |way: bool| if truth == Some(!way) { 1 } else { 8 };
        let otherwise =
            |builder: &mut Builder| if has_else { builder.nested(length(false)) } else { Some(Vec::new()) };
        Some(vec![self.fork(condition, finding, |builder| builder.nested(length(true)), otherwise)?])
    }

    /// A comparison of a variable whose value is not known, which tells each arm more about it.
    fn test_of_variable(&mut self) -> Option<(Num, Finding)> {
        let slot_of = |builder: &Builder, objects: &Targets| builder.object(objects.only()?).slot;
        let variable = self.some_variable(|builder, variable| {
            slot_of(builder, &variable.objects).and_then(|slot| builder.facts.get(slot)).is_some_and(|fact| {
                match fact {
                    Known::Number(range) => variable.ty == Ty::Int && range.exact().is_none(),
                    Known::Pointer(targets) => targets.nil && !targets.objects().is_empty(),
                }
            })
        })?;
        let (slot, value) = (slot_of(self, &variable.objects)?, self.read(Place::from(&variable))?);
        let (how, other, facts) = match (value.fact, &variable.ty) {
            (Known::Pointer(mut targets), Ty::Pointer(target)) => {
                let how = self.some_comparison(|how| !orders(how))?;
                targets.nil = false;
                let set = Some(Known::Pointer(targets));
                let nil = self.pointer(target, Targets::nil(), Order::LEAF)?.expr;
                (how, nil, if how == Comparison::Ne { [set, None] } else { [None, set] })
            }
            _ => {
                let range = value.fact.range()?;
                let (how, pivot) = (self.some_comparison(|_| true)?, self.constant_in(range)?);
                (
                    how,
                    pivot.expr,
                    [how, how.negated()].map(|how| range.assuming(how, pivot.fact).map(Known::Number)),
                )
            }
        };
        debug_assert!(facts.iter().flatten().all(|fact| fact.within(value.fact)));
        let condition = self.comparison(&variable.ty, how, value.expr, other)?;
        Some((Valued::new(condition, Range::BOOL), (slot, facts)))
    }

    /// `if a then if b then x else y`, where it matters whose the `else` is.
    fn dangling_else(&mut self) -> Option<Vec<Stmt>> {
        let outer = self.condition(Order { depth: 1, calls: true })?;
        let inner = |builder: &mut Builder| {
            let condition = builder.condition(Order { depth: 1, calls: true })?;
            Some(vec![builder.fork(condition, None, |_| Some(vec![put(b'a')]), |_| Some(vec![put(b'b')]))?])
        };
        Some(vec![self.fork(outer, None, inner, |_| Some(Vec::new()))?, put(b'\n')])
    }
}
