//! Finds the features of any program.

mod written;

use bigstep_gen::FeatureSet;
use bigstep_kernel::{Choices, Consulting, Semantics, Source};
use bigstep_tiny::syntax::Scalar;
use bigstep_tiny::tree::{self, Block, For, Place, Program, Selector};
use bigstep_tiny::types::{Type, TypeId};
use bigstep_tiny::{Tiny, parse};

use crate::features::{self, Feature, only, those};

pub(crate) fn features_of(source: &Source, choices: &Choices) -> FeatureSet {
    let readings = Consulting::new(*choices);
    let found = written::features(source.text(), &parse(source, &readings).unwrap_or_default());
    let Ok(program) = Tiny::check(source, &readings) else { return found };
    let counts = vec![0; program.variables.len()];
    let mut typed = Typed { program: &program, found, counters: counts.clone(), bounds: counts };
    typed.block(&program.body);
    typed.found
}

/// The features that only the checked tree shows.
struct Typed<'a> {
    program: &'a Program,
    found: FeatureSet,
    /// By variable, how often the `for` loops around this point count with it, and mention it in their bounds.
    counters: Vec<usize>,
    bounds: Vec<usize>,
}

impl Typed<'_> {
    fn note(&mut self, features: FeatureSet) {
        self.found = self.found.union(features);
    }

    fn block(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, statement: &tree::StatementKind) {
        use tree::StatementKind as Kind;
        match statement {
            Kind::Declare { written, .. } | Kind::NameType { written } => {
                written.iter().for_each(|&id| self.ty(id))
            }
            Kind::Assign { target, value } => {
                self.change(target);
                self.expression(value, &mut Vec::new());
            }
            Kind::Copy { target, source } => {
                let is_array = matches!(self.program.types[target.ty], Type::Array { .. });
                self.note(only(if is_array { Feature::ArrayCopy } else { Feature::RecordCopy }));
                self.change(target);
                self.place(source, &mut Vec::new());
            }
            Kind::If { condition, then, otherwise } => {
                self.expression(condition, &mut Vec::new());
                [then, otherwise].into_iter().for_each(|body| self.block(body));
            }
            Kind::While { condition, body } => {
                self.expression(condition, &mut Vec::new());
                self.block(body);
            }
            Kind::For(parts) => self.for_loop(parts),
            Kind::Read(target, ty) => {
                self.note(only(if *ty == Scalar::Float { Feature::ReadFloat } else { Feature::ReadInt }));
                self.change(target);
            }
            Kind::Write(value) => {
                self.note(those([
                    (Feature::WriteFloat, value.ty == Scalar::Float),
                    (Feature::WriteBool, value.ty == Scalar::Bool),
                ]));
                self.expression(value, &mut Vec::new());
            }
            Kind::WriteString(_) | Kind::Error(_) => {}
        }
    }

    fn for_loop(&mut self, For { counter, from, current, bound, body, .. }: &For) {
        self.note(those([(Feature::FloatFor, bound.ty == Scalar::Float)]));
        self.change(counter);
        [from, current].into_iter().for_each(|operand| self.expression(operand, &mut Vec::new()));
        let mut mentioned: Vec<usize> = Vec::new();
        self.expression(bound, &mut mentioned);
        mentioned.iter().for_each(|&variable| self.bounds[variable] += 1);
        self.counters[counter.variable.0] += 1;
        self.block(body);
        self.counters[counter.variable.0] -= 1;
        mentioned.iter().for_each(|&variable| self.bounds[variable] -= 1);
    }

    fn ty(&mut self, id: TypeId) {
        let types = &self.program.types;
        self.note(those([
            (Feature::Nesting, types[id].parts().iter().any(|&part| types.scalar(part).is_none())),
            (Feature::DynamicArray, types.varies(id)),
        ]));
        if let Type::Array { bounds, .. } = &types[id] {
            bounds.expressions().for_each(|bound| self.expression(bound, &mut Vec::new()));
        }
    }

    fn change(&mut self, target: &Place) {
        self.note(those([
            (Feature::CounterAssignment, self.counters[target.variable.0] > 0),
            (Feature::MovingBound, self.bounds[target.variable.0] > 0),
        ]));
        self.place(target, &mut Vec::new());
    }

    fn place(&mut self, place: &Place, mentioned: &mut Vec<usize>) {
        mentioned.push(place.variable.0);
        for selector in &place.path {
            if let Selector::Index(index) = selector {
                self.expression(index, mentioned);
            }
        }
    }

    fn expression(&mut self, expression: &tree::Expr, mentioned: &mut Vec<usize>) {
        use tree::ExprKind as Kind;
        match &expression.kind {
            Kind::Load(place) => self.place(place, mentioned),
            Kind::Coerce(_) => self.note(only(Feature::Coercion)),
            Kind::Arithmetic(op, ..) => self.note(only(features::of_arithmetic(*op, expression.ty))),
            Kind::Comparison(_, left, _) => {
                self.note(those([(Feature::FloatComparison, left.ty == Scalar::Float)]))
            }
            _ => {}
        }
        expression.operands().for_each(|operand| self.expression(operand, mentioned));
    }
}
