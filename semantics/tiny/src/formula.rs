//! Expressions over free variables, for the prover.

use bigstep_kernel::domain::{Domain, Partial};
use bigstep_kernel::{
    Choices, Consulting, Eval, Formulas, Limits, Machine, OperatorCase, Source, Span, Stop, Ty, Value,
    Variable,
};

use crate::lex::missing_extension;
use crate::operators::{self, Computed};
use crate::parse::parse_expression;
use crate::readings::{Booleans, NonFinite, ShortCircuit};
use crate::syntax::{Arithmetic, BinaryOp, Comparison, Name, Scalar};
use crate::tree::{Expr, ExprKind, Program};
use crate::{Rule, Tiny, check, eval};

#[derive(Debug)]
pub struct Formula {
    /// Has the variables, and no statements.
    pub program: Program,
    pub expression: Expr,
    pub choices: Choices,
}

impl Formulas for Tiny {
    type Formula = Formula;

    fn operator_cases(choices: &Choices) -> Vec<OperatorCase> {
        let case = |expression: String, types: &[Scalar]| {
            let variable =
                |(name, ty): (&str, &Scalar)| Variable { name: name.into(), ty: ty.keyword().into() };
            OperatorCase { variables: ["x", "y"].into_iter().zip(types).map(variable).collect(), expression }
        };
        let operators = Arithmetic::ALL.map(BinaryOp::Arithmetic).into_iter();
        let operators =
            operators.chain(Comparison::ALL.map(|op| BinaryOp::Comparison(op).in_dialect(choices)));
        let infixes: Vec<&str> = operators.map(BinaryOp::symbol).chain(["and", "or"]).collect();
        let mut cases: Vec<OperatorCase> = Vec::new();
        for left in Scalar::ALL {
            cases.extend(["+x", "-x", "not x"].map(|prefixed| case(prefixed.to_owned(), &[left])));
            for right in Scalar::ALL {
                cases.extend(infixes.iter().map(|infix| case(format!("x {infix} y"), &[left, right])));
            }
        }
        // These need no boolean variables, and their right operands can go wrong.
        let guarded = ["y != 0 and x / y < x", "not (y != 0) or x / y < x"];
        cases.extend(guarded.map(|guarded| case(guarded.to_owned(), &[Scalar::Int; 2])));
        cases.retain(|case| Tiny::formula(&case.variables, &case.expression, choices).is_ok());
        cases
    }

    fn formula(variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Formula> {
        let readings = Consulting::new(*choices);
        let variables: Vec<(Name, Scalar)> =
            variables.iter().map(|variable| declare(variable, choices)).collect::<Eval<_>>()?;
        let syntax = parse_expression(&Source::new("formula", expression), &readings)?;
        let (program, expression) = check::formula(&variables, &syntax, &readings)?;
        Ok(Formula { program, expression, choices: *choices })
    }

    fn variable_types(formula: &Formula) -> Vec<Ty> {
        let Program { variables, types, .. } = &formula.program;
        variables.iter().filter_map(|variable| types.scalar(variable.ty)).map(Scalar::ty).collect()
    }

    fn result_type(formula: &Formula) -> String {
        formula.expression.ty.keyword().to_owned()
    }

    fn admits<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> D::Value {
        let mut all = d.bool(true);
        for &argument in arguments {
            if d.ty(argument).is_float() && formula.choices.get::<NonFinite>() != NonFinite::Ieee {
                let finite = d.is_finite(argument);
                all = d.and(all, finite);
            }
        }
        all
    }

    fn denote<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        Denotation { d, arguments, readings: Consulting::new(formula.choices) }.of(&formula.expression)
    }

    fn replay(formula: &Formula, arguments: &[Value]) -> Eval<Value> {
        let mut machine = Machine::new(Consulting::new(formula.choices), b""[..].into(), Limits::CAMPAIGN);
        eval::formula(&formula.program, &formula.expression, arguments, &mut machine)
    }

    fn show(_: &Formula, _: Option<usize>, value: Value) -> String {
        value.to_string()
    }
}

fn declare(variable: &Variable, choices: &Choices) -> Eval<(Name, Scalar)> {
    let (span, ty) = (Span::default(), variable.ty.trim());
    let exists = |scalar: &Scalar| *scalar != Scalar::Bool || choices.get::<Booleans>() == Booleans::On;
    match Scalar::ALL.into_iter().filter(exists).find(|scalar| scalar.keyword() == ty) {
        Some(scalar) => Ok((Name { span, text: variable.name.clone() }, scalar)),
        None => Err(missing_extension(ty, span).filter(|_| ty == "bool").unwrap_or_else(|| {
            let message = format!("the type of `{}` is `{ty}`, not int, float or bool", variable.name);
            Stop::rejected(Rule::Declared, span, message)
        })),
    }
}

struct Denotation<'a, D: Domain> {
    d: &'a mut D,
    arguments: &'a [D::Value],
    readings: Consulting,
}

impl<D: Domain> Denotation<'_, D> {
    fn of(&mut self, expression: &Expr) -> Partial<D::Value> {
        match &expression.kind {
            ExprKind::Literal(value) => {
                let value = self.d.constant(*value);
                self.d.total(value)
            }
            ExprKind::Overlong => Partial { value: self.d.int(Ty::I32, 0), defined: self.d.bool(false) },
            ExprKind::Load(place) => self.d.total(self.arguments[place.variable.0]),
            ExprKind::Plus(operand) => self.of(operand),
            ExprKind::Negate(operand) => {
                let a = self.of(operand);
                let computed = operators::negate(self.d, a.value);
                self.settle(computed, a.defined)
            }
            ExprKind::Not(operand) => {
                let a = self.of(operand);
                Partial { value: self.d.not(a.value), ..a }
            }
            ExprKind::Coerce(operand) => {
                let a = self.of(operand);
                Partial { value: operators::coerce(self.d, a.value), ..a }
            }
            ExprKind::Arithmetic(op, left, right) => {
                let (a, b) = (self.of(left), self.of(right));
                let computed = operators::arithmetic(self.d, *op, a.value, b.value);
                let both = self.d.and(a.defined, b.defined);
                self.settle(computed, both)
            }
            ExprKind::Comparison(op, left, right) => {
                let (a, b) = (self.of(left), self.of(right));
                let value = operators::compare(self.d, *op, a.value, b.value);
                Partial { value, defined: self.d.and(a.defined, b.defined) }
            }
            ExprKind::Logic(op, left, right) => {
                let (a, mut b) = (self.of(left), self.of(right));
                if self.readings.consult::<ShortCircuit>() == ShortCircuit::Skip {
                    let skipped = operators::decides(self.d, *op, a.value);
                    b.defined = self.d.or(skipped, b.defined);
                }
                let value = operators::logic(self.d, *op, a.value, b.value);
                Partial { value, defined: self.d.and(a.defined, b.defined) }
            }
        }
    }

    /// An operation that traps has no value either.
    fn settle(&mut self, computed: Computed<D::Value>, operands_defined: D::Value) -> Partial<D::Value> {
        let Computed { value, exceeds, excess, by_zero } = computed;
        let fault = if excess.is_tolerated(&self.readings) { by_zero } else { self.d.or(by_zero, exceeds) };
        let sound = self.d.not(fault);
        Partial { value, defined: self.d.and(operands_defined, sound) }
    }
}
