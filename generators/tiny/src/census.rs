//! Finds the features of any program.

use bigstep_gen::FeatureSet;
use bigstep_kernel::{Choices, Consulting, Scopes, Semantics, Source};
use bigstep_tiny::syntax::{self, BaseType, BinaryOp, Binding, Bounds, Priority, Scalar};
use bigstep_tiny::tree::{self, Block, For, Place, Program, Selector};
use bigstep_tiny::types::{Type, TypeId};
use bigstep_tiny::{Tiny, parse};

use crate::features::{self, Feature, Top, only, those};

pub(crate) fn features_of(source: &Source, choices: &Choices) -> FeatureSet {
    let readings = Consulting::new(*choices);
    let statements = parse(source, &readings).unwrap_or_default();
    let found = those([(Feature::Comment, has_comment(source.text()))]);
    let mut written = Written { found, scopes: Scopes::default() };
    statements.iter().for_each(|statement| written.statement(statement, false));
    let Ok(program) = Tiny::check(source, &readings) else { return written.found };
    let counts = vec![0; program.variables.len()];
    let mut typed =
        Typed { program: &program, found: written.found, counters: counts.clone(), bounds: counts };
    typed.block(&program.body);
    typed.found
}

fn has_comment(text: &str) -> bool {
    text.lines().any(|line| line.split('"').step_by(2).any(|unquoted| unquoted.contains('#')))
}

/// The features that the syntax shows.
struct Written<'a> {
    found: FeatureSet,
    scopes: Scopes<&'a str, ()>,
}

impl<'a> Written<'a> {
    fn note(&mut self, features: FeatureSet) {
        self.found = self.found.union(features);
    }

    fn body(&mut self, body: &'a [syntax::Statement]) {
        self.note(those([(Feature::EmptyBody, body.is_empty())]));
        self.scopes.enter();
        body.iter().for_each(|statement| self.statement(statement, true));
        self.scopes.leave();
    }

    fn statement(&mut self, statement: &'a syntax::Statement, is_inner: bool) {
        use syntax::StatementKind as Kind;
        match &statement.kind {
            Kind::Variable(binding) => self.declaration(Feature::Variable, binding, is_inner),
            Kind::Type(binding) => self.declaration(Feature::TypeName, binding, is_inner),
            Kind::Assign { target, value } => self.expressions([target, value]),
            Kind::If { condition, then, otherwise, .. } => {
                self.note(those([(Feature::If, true), (Feature::Else, otherwise.is_some())]));
                self.expressions([condition]);
                std::iter::once(then).chain(otherwise).for_each(|body| self.body(body));
            }
            Kind::While { condition, body, .. } => {
                self.note(only(Feature::While));
                self.expressions([condition]);
                self.body(body);
            }
            Kind::For { from, to, body, .. } => {
                self.note(only(Feature::For));
                self.expressions([from, to]);
                self.body(body);
            }
            Kind::Read(operand) | Kind::Write(operand) => self.expressions([operand]),
        }
    }

    fn declaration(&mut self, kind: Feature, binding: &'a Binding, is_inner: bool) {
        let hides = self.scopes.get(&binding.name.text.as_str()).is_some();
        self.note(those([(kind, true), (Feature::InnerDeclaration, is_inner), (Feature::Hiding, hides)]));
        self.scopes.declare(&binding.name.text, ());
        self.binding(binding);
    }

    fn binding(&mut self, Binding { name, ty, .. }: &Binding) {
        self.note(features::of_name(&name.text));
        match &ty.base {
            BaseType::Scalar(scalar) => self.note(features::of_scalar(*scalar)),
            BaseType::Named(_) => {}
            BaseType::Record(fields) => {
                self.note(only(Feature::Record));
                fields.iter().for_each(|field| self.binding(field));
            }
        }
        for (bounds, _) in &ty.dimensions {
            self.note(those([
                (Feature::Array, true),
                (Feature::ArrayRange, matches!(bounds, Bounds::Range(..))),
            ]));
            self.expressions(bounds.expressions());
        }
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e syntax::Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression, false));
    }

    /// `is_guarded` holds inside the right operand of `and` and `or`.
    fn expression(&mut self, expression: &syntax::Expr, is_guarded: bool) {
        use syntax::ExprKind as Kind;
        self.note(match &expression.kind {
            Kind::Int(digits) => features::of_int(digits),
            Kind::Float(digits) => features::of_float(digits),
            Kind::String(text) => features::of_string(text),
            Kind::Bool(_) => only(Feature::BoolLiteral),
            Kind::Paren(_) => only(Feature::Parentheses),
            Kind::Unary(op, _) => only(features::of_unary(*op)),
            Kind::Binary(op @ BinaryOp::Arithmetic(_), ..) => {
                those([(Feature::GuardedDivision, is_guarded && features::is_division(*op))])
            }
            Kind::Binary(op, ..) => only(features::of_binary(*op, Scalar::Int)),
            Kind::Name(_) | Kind::Index(..) | Kind::Field(..) => FeatureSet::default(),
        });
        let parent = top(expression);
        for (position, operand) in expression.operands().enumerate() {
            let is_binary = matches!(parent, Top::Binary(_));
            if parent != Top::Primary {
                self.note(features::of_grouping(parent, top(operand), is_binary && position == 0));
            }
            let guards =
                position == 1 && matches!(parent, Top::Binary(op) if op.priority() == Priority::Logic);
            self.expression(operand, is_guarded || guards);
        }
    }
}

fn top(expression: &syntax::Expr) -> Top {
    match expression.kind {
        syntax::ExprKind::Unary(op, _) => Top::Unary(op),
        syntax::ExprKind::Binary(op, ..) => Top::Binary(op),
        _ => Top::Primary,
    }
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
