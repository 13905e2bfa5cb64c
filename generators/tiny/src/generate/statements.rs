//! The table of statements, and those that write.

use bigstep_gen::{Context, Row, Technique, as_number, choose};
use bigstep_tiny::readings::NonFinite;
use bigstep_tiny::syntax::{Arithmetic, Scalar};

use super::{Builder, DEEPEST_BODY};
use crate::features::{self, Feature};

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

const STRINGS: [&str; 12] =
    ["ok", "a b", " x ", "end", "", "%d", "100%", "%s%n", "a\\nb", "\\", "# no comment", "it's; (*"];
const COMMENTS: [&str; 4] = ["# a comment", "#", "# write \"not this;", "## end # end"];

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

    pub(super) fn expression_depth(&mut self) -> usize {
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
}
