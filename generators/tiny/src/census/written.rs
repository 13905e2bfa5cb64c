//! The features that the syntax shows.

use bigstep_gen::FeatureSet;
use bigstep_kernel::Scopes;
use bigstep_tiny::syntax::{self, BaseType, BinaryOp, Binding, Bounds, Priority, Scalar};

use crate::features::{self, Feature, Top, only, those};

pub(super) fn features(text: &str, statements: &[syntax::Statement]) -> FeatureSet {
    let found = those([(Feature::Comment, has_comment(text))]);
    let mut written = Written { found, scopes: Scopes::default() };
    statements.iter().for_each(|statement| written.statement(statement, false));
    written.found
}

fn has_comment(text: &str) -> bool {
    text.lines().any(|line| line.split('"').step_by(2).any(|unquoted| unquoted.contains('#')))
}

struct Written<'a> {
    found: FeatureSet,
    scopes: Scopes<&'a str, ()>,
}

impl<'a> Written<'a> {
    fn note(&mut self, features: FeatureSet) {
        self.found = self.found.union(features);
    }

    pub(super) fn body(&mut self, body: &'a [syntax::Statement]) {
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

    pub(super) fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e syntax::Expr>) {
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
