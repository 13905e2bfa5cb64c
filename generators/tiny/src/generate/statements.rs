//! The table of statements, and those that are neither loops nor declarations.

use std::rc::Rc;

use bigstep_gen::{Context, Fact, FloatRange, Number, Range, Row, Slot, Technique, as_number, choose};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::{ArrayIdentity, CopyUnset, IntToFloat, NonFinite};
use bigstep_tiny::syntax::{Arithmetic, Scalar};

use super::code::Code;
use super::places::{Access, Place};
use super::types::{Identity, Part, Shape};
use super::{Builder, DEEPEST_BODY};
use crate::features::{self, Feature, those};

const ROWS: &[Row<Builder, (), ()>] = &[
    Row::new(16, &[], |b: &mut Builder, ()| b.write_expression()),
    Row::new(36, &[Feature::Variable], |b: &mut Builder, ()| b.assignment()),
    Row::new(9, &[Feature::Variable], |b: &mut Builder, ()| {
        let scalar = b.some_scalar();
        b.declare_scalar(scalar)
    }),
    Row::new(4, &[Feature::Variable], |b: &mut Builder, ()| b.declare_aggregate()),
    Row::new(3, &[Feature::TypeName], |b: &mut Builder, ()| b.declare_type()),
    Row::new(4, &[Feature::Variable], |b: &mut Builder, ()| b.copy()),
    Row::new(5, &[Feature::Variable], |b: &mut Builder, ()| b.read()),
    Row::new(12, &[Feature::If], |b: &mut Builder, ()| b.if_statement()).when(Builder::may_nest),
    Row::new(7, &[Feature::For], |b: &mut Builder, ()| b.for_loop()).when(Builder::may_loop),
    Row::new(5, &[Feature::While], |b: &mut Builder, ()| b.while_loop()).when(Builder::may_loop),
    Row::new(1, &[Feature::For, Feature::FloatFor, Feature::Float], |b: &mut Builder, ()| b.float_loop())
        .when(Builder::may_loop),
    Row::new(8, &[Feature::Variable], |b: &mut Builder, ()| b.worksheet())
        .when(|b, ()| b.may_nest(()) && b.swarm.allows(Feature::For) && b.config.uses(Technique::Worksheets)),
    Row::new(2, &[Feature::String], |b: &mut Builder, ()| b.write_string()),
    Row::new(1, &[Feature::WriteFloat], |b: &mut Builder, ()| b.write_infinity())
        .when(|b, ()| b.config.has(NonFinite::Ieee)),
];

/// A copy takes fuel for each scalar. At this rate a long array can be copied, but not in a long loop.
const SCALARS_PER_WORK: u64 = 64;

const STRINGS: [&str; 12] =
    ["ok", "a b", " x ", "end", "", "%d", "100%", "%s%n", "a\\nb", "\\", "# no comment", "it's; (*"];
const COMMENTS: [&str; 4] = ["# a comment", "#", "# write \"not this;", "## end # end"];

/// A condition, and what each of its outcomes shows about a slot.
type Test = (Code, Range, Option<(Slot, [Option<Range>; 2])>);

impl Builder {
    pub(super) fn statement(&mut self) {
        if self.tries(Feature::Comment, 3) {
            let comment = self.dice.one_of(COMMENTS);
            self.indented(comment);
        }
        if choose(self, ROWS, ()).is_none() {
            self.line("write 1;");
        }
    }

    fn may_nest(&self, (): ()) -> bool {
        self.depth < DEEPEST_BODY && self.budget.statements_left() > 1
    }

    fn may_loop(&self, (): ()) -> bool {
        self.may_nest(()) && self.config.uses(Technique::Loops)
    }

    fn expression_depth(&mut self) -> usize {
        self.dice.one_of([1, 1, 2, 2, 2, 3, 3, 4])
    }

    fn write_expression(&mut self) -> Option<()> {
        let depth = self.expression_depth();
        let (code, fact) = match self.some_scalar() {
            Scalar::Int => Some(as_number(self.int(depth))),
            Scalar::Float => self.float(depth).map(as_number),
            Scalar::Bool => self.condition(depth).map(as_number),
        }?;
        self.report(code, fact)
    }

    fn write_string(&mut self) -> Option<()> {
        let text = self.dice.one_of(STRINGS);
        self.admit(features::of_string(text))?;
        self.line(&format!("write \"{text}\";"));
        Some(())
    }

    /// Ranges hold only finite floats, so an infinity is written at once and never stored.
    fn write_infinity(&mut self) -> Option<()> {
        let (dividend, _) = self.float(1).filter(|(_, range)| !range.contains(0.0))?;
        let zero = self.float_literal(0.0)?;
        let quotient = self.arithmetic(Arithmetic::Divide, dividend, zero)?;
        self.line(&format!("write {quotient};"));
        Some(())
    }

    fn assignment(&mut self) -> Option<()> {
        let (scalar, depth) = (self.some_scalar(), self.expression_depth());
        let place = self.place(scalar, Access::Write, 1)?;
        // Otherwise a value that nothing has used yet would never reach the output.
        if let Some(old) = self.contents(&place.slots).filter(|_| self.dice.chance(25)) {
            self.report(place.code.clone(), old);
        }
        self.assign_to(&place, depth)
    }

    pub(super) fn assign_to(&mut self, place: &Place, depth: usize) -> Option<()> {
        let (value, fact) = self.value(place.code.ty, self.facts.invariant(place.slots[0]), depth)?;
        self.line(&format!("{} := {value};", place.code));
        self.stored(&place.slots, fact);
        Some(())
    }

    /// An expression that can be assigned to a scalar with this type and invariant.
    pub(super) fn value(&mut self, ty: Scalar, invariant: Number, depth: usize) -> Option<(Code, Number)> {
        match (ty, invariant) {
            (_, Number::Float(want))
                if self.config.has(IntToFloat::Coerce) && self.tries(Feature::Coercion, 15) =>
            {
                let (code, range) = self.int_within(want.truncated()?, depth)?;
                Some((code, Number::Float(FloatRange::from_ints(Ty::F32, range)?)))
            }
            (_, Number::Float(want)) => self.float_within(want, depth).map(as_number),
            (Scalar::Bool, _) => self.condition(depth).map(as_number),
            (_, Number::Int(want)) => self.int_within(want, depth).map(as_number),
        }
    }

    /// Assigns a whole array or record, to a new variable if there is nowhere else.
    fn copy(&mut self) -> Option<()> {
        let visible = self.variables.iter().enumerate().filter(|(_, variable)| variable.is_visible);
        let aggregates = visible.filter(|(_, variable)| !variable.ty.shape.is_scalar());
        let parts = aggregates
            .flat_map(|(index, variable)| variable.whole().all().into_iter().map(move |part| (index, part)));
        let parts: Vec<(usize, Part)> = parts.filter(|(_, part)| !part.shape.is_scalar()).collect();
        let source = self.dice.pick(&parts)?;
        let is_array = matches!(*source.1.shape, Shape::Array(_));
        self.admit(those([(Feature::ArrayCopy, is_array), (Feature::RecordCopy, !is_array)]))?;
        let values: Vec<Option<Number>> = self.slots_of(source).map(|slot| self.facts.get(slot)).collect();
        let is_complete = source.1.shape.is_all_used() && values.iter().all(Option::is_some);
        if !is_complete && !self.config.has(CopyUnset::Allow) {
            return None;
        }
        let work = source.1.shape.scalars() / SCALARS_PER_WORK;
        if work > 0 && self.budget.affordable(work) == 0 {
            return None;
        }
        self.budget.spend(work);
        let to_itself = self.dice.chance(5);
        let others = parts.iter().filter(|target| to_itself || target.1.text != source.1.text);
        let targets: Vec<&(usize, Part)> =
            others.filter(|target| self.can_take(target, &source.1, &values)).collect();
        let target =
            self.dice.pick(&targets).map(|&target| target.clone()).or_else(|| self.twin_of(source))?;
        self.line(&format!("{} := {};", target.1.text, source.1.text));
        for (slot, value) in self.slots_of(&target).zip(values).collect::<Vec<_>>() {
            match value {
                Some(value) => self.facts.write(slot, value),
                None => self.facts.forget(slot),
            }
        }
        Some(())
    }

    fn slots_of(&self, (variable, part): &(usize, Part)) -> impl Iterator<Item = Slot> {
        self.variables[*variable].cells[part.first..][..part.shape.cells()].iter().map(|(slot, _)| *slot)
    }

    fn can_take(&self, target: &(usize, Part), source: &Part, values: &[Option<Number>]) -> bool {
        let (to, from) = (&target.1.shape, &source.shape);
        let fits = |(slot, value): (Slot, &Option<Number>)| {
            // The start of a loop around this point may count on the slot being set.
            let fits = value.map_or(self.depth == 0, |value| value.within(self.facts.invariant(slot)));
            fits && self.facts.is_writable(slot)
        };
        (Rc::ptr_eq(to, from) || self.config.has(ArrayIdentity::Structural) && to.is_like(from))
            && self.slots_of(target).zip(values).all(fits)
    }

    /// Declares a variable to which the whole of another can be assigned.
    fn twin_of(&mut self, (variable, part): &(usize, Part)) -> Option<(usize, Part)> {
        let ty = self.variables[*variable].ty.clone();
        let loosest =
            if self.config.has(ArrayIdentity::Structural) { Identity::Alike } else { Identity::Same };
        if !Rc::ptr_eq(&ty.shape, &part.shape) || ty.identity > loosest {
            return None;
        }
        let twin = self.declare(ty, None)?;
        Some((twin, self.variables[twin].whole()))
    }

    fn if_statement(&mut self) -> Option<()> {
        let (depth, narrows) = (self.dice.below(4), self.dice.chance(25));
        let narrowing = if narrows { self.narrowing_test() } else { None };
        let (condition, truth, shown) =
            narrowing.or_else(|| self.condition(depth).map(|(code, truth)| (code, truth, None)))?;
        self.line(&format!("if {condition} then"));
        let (before, runs_once) = (self.facts.state(), self.runs_once);
        let enter = |b: &mut Builder, outcome: bool| {
            b.runs_once = runs_once && truth.as_truth() == Some(outcome);
            if truth.as_truth() == Some(!outcome) {
                b.facts.stop();
            } else if let Some((slot, ranges)) = shown
                && let Some(range) = ranges[usize::from(outcome)]
            {
                b.facts.assume(slot, Number::Int(range));
            }
        };
        enter(self, true);
        self.body(Builder::some_statements);
        let after_then = self.facts.switch(before);
        enter(self, false);
        if self.tries(Feature::Else, 50) {
            self.indented("else");
            self.body(Builder::some_statements);
        }
        self.facts.join(after_then);
        self.runs_once = runs_once;
        self.close();
        Some(())
    }

    /// Compares a variable with a constant, so that each branch may do what is defined only there.
    fn narrowing_test(&mut self) -> Option<Test> {
        let place = self.place(Scalar::Int, Access::Read, 0)?;
        let ([slot], Number::Int(range)) = (&place.slots[..], self.contents(&place.slots)?) else {
            return None;
        };
        let (comparison, (constant, limit)) = (self.comparison()?, self.int_near(range)?);
        let shown = [comparison.negated(), comparison].map(|holds| range.assuming(holds, limit));
        let truth = Range::truth(range.compare(comparison, limit));
        Some((self.compared(place.code, comparison, constant)?, truth, Some((*slot, shown))))
    }
}
