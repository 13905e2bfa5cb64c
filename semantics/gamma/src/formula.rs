//! Single scalar expressions, for the prover.

use bigstep_kernel::domain::{Domain, Partial};
use bigstep_kernel::{
    Choices, Consulting, Eval, Formulas, OperatorCase, Source, Span, Stop, Ty, Value, Variable,
};

use crate::readings::EnumerationConversion;
use crate::syntax::{BinaryOp, Typed, UnaryOp};
use crate::tree::{Expr, ExprKind, PlaceKind, Program};
use crate::types::{Scalar, Shape, TypeId};
use crate::{Gamma, Rule, check, eval, operators, parse, step};

/// An expression over the static data of a program that has nothing else.
#[derive(Debug)]
pub struct Formula {
    pub program: Program,
    pub expr: Expr,
    pub choices: Choices,
}

impl Formula {
    fn variables(&self) -> impl Iterator<Item = TypeId> {
        self.program.statics.iter().map(|&datum| self.program.datum(datum).ty.id)
    }

    fn scalar(&self, ty: TypeId) -> Scalar {
        self.program.types.scalar(ty).unwrap_or(Scalar::Bool)
    }

    fn denote<D: Domain>(&self, expr: &Expr, d: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        let mut of = |operand: &Expr| self.denote(operand, d, arguments);
        let (operands, result) = match &expr.kind {
            ExprKind::Constant(value) => {
                let value = d.constant(*value);
                return d.total(value);
            }
            ExprKind::Read(place) if let PlaceKind::Datum(reference) = place.kind => {
                return d.total(arguments[self.program.datum(reference.datum).slot]);
            }
            ExprKind::Unary(op, scalar, a) => {
                let a = of(a);
                (a.defined, operators::unary(d, *op, *scalar, a.value, &self.choices))
            }
            ExprKind::Convert(from, to, a) => {
                let a = of(a);
                (a.defined, operators::convert(d, *from, *to, a.value, &self.choices))
            }
            ExprKind::Binary(op, scalar, a, b) => {
                let (a, b) = (of(a), of(b));
                let skipped = op.short_circuit().map(|skips| if skips { a.value } else { d.not(a.value) });
                let second = skipped.map_or(b.defined, |skipped| d.or(skipped, b.defined));
                (
                    d.and(a.defined, second),
                    operators::binary(d, *op, *scalar, (a.value, b.value), &self.choices),
                )
            }
            ExprKind::CompareUnlike(op, left, right) => {
                let (a, b) = (of(left), of(right));
                let (first, second) = ((self.scalar(left.ty), a.value), (self.scalar(right.ty), b.value));
                let value = operators::compare_unlike(d, *op, first, second, &self.choices);
                (d.and(a.defined, b.defined), d.total(value))
            }
            ExprKind::Ternary(condition, a, b) => {
                let (condition, a, b) = (of(condition), of(a), of(b));
                let value = d.select(condition.value, a.value, b.value);
                (
                    condition.defined,
                    Partial { value, defined: d.select(condition.value, a.defined, b.defined) },
                )
            }
            _ => unreachable!("a formula is made only of what `only_operators` accepts"),
        };
        Partial { value: result.value, defined: d.and(operands, result.defined) }
    }
}

fn only_operators(expr: &Expr) -> Eval<()> {
    match &expr.kind {
        ExprKind::Constant(_) => Ok(()),
        ExprKind::Read(place) if matches!(place.kind, PlaceKind::Datum(_)) => Ok(()),
        ExprKind::Unary(_, _, a) | ExprKind::Convert(_, _, a) => only_operators(a),
        ExprKind::Binary(_, _, a, b) | ExprKind::CompareUnlike(_, a, b) => {
            [a, b].into_iter().try_for_each(|operand| only_operators(operand))
        }
        ExprKind::Ternary(a, b, c) => [a, b, c].into_iter().try_for_each(|operand| only_operators(operand)),
        _ => Err(not_scalar(expr.span)),
    }
}

fn not_scalar(span: Span) -> Stop {
    Stop::rejected(Rule::Grammar, span, "a formula has only numbers, Booleans and enumerations, and no call")
}

impl Formulas for Gamma {
    type Formula = Formula;

    fn operator_cases(choices: &Choices) -> Vec<OperatorCase> {
        let exists = |scalar: &Scalar| scalar.ty().bits() <= operators::widest(choices).bits();
        let provided =
            Scalar::NUMBERS.into_iter().filter(exists).chain([Scalar::Bool]).map(|s| (s, s.name()));
        let listed = (Scalar::Enumeration(Ty::I8, 3), "{low, middle, high}".to_owned());
        let types: Vec<(Scalar, String)> = provided.chain([listed]).collect();
        let enumerations_convert = choices.get::<EnumerationConversion>() == EnumerationConversion::Position;
        let mut cases = Vec::new();
        for (scalar, name) in &types {
            let mut case = |variables: &[(&str, &str)], expression: String| {
                let variables = variables
                    .iter()
                    .map(|&(name, ty)| Variable { name: name.into(), ty: ty.into() })
                    .collect();
                cases.push(OperatorCase { variables, expression });
            };
            let (x, y) = (("x", name.as_str()), ("y", name.as_str()));
            for op in UnaryOp::ALL.into_iter().filter(|op| op.accepts(*scalar)) {
                case(&[x], format!("{}x", op.symbol()));
            }
            for op in BinaryOp::ALL.into_iter().filter(|op| op.accepts(*scalar)) {
                case(&[x, y], format!("x {} y", op.symbol()));
            }
            case(&[("p", "bool"), x, y], "p ? x : y".to_owned());
            for (to, target) in
                types.iter().filter(|(to, _)| to != scalar && operators::converts(*scalar, *to))
            {
                if enumerations_convert || scalar.is_number() && to.is_number() {
                    case(&[x], format!("x :: {target}"));
                }
            }
        }
        cases
    }

    fn formula(variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Formula> {
        // Variables whose types are spelt alike share one spelling, and so one type under every reading.
        let mut spellings: Vec<&str> = variables.iter().map(|variable| variable.ty.trim()).collect();
        spellings.sort_unstable();
        spellings.dedup();
        let source = spellings
            .iter()
            .fold(Source::new("formula", expression), |source, ty| source.with_file("type", ty));
        let extents: Vec<Span> = source.files().map(|(_, extent)| extent).collect();
        let readings = Consulting::new(*choices);
        let typed = |variable: &Variable| {
            let extent = extents[1 + spellings.binary_search(&variable.ty.trim()).unwrap_or(0)];
            Ok(Typed { name: variable.name.as_str().into(), ty: parse::ty(&source, extent, &readings)? })
        };
        let typed: Vec<Typed> = variables.iter().map(typed).collect::<Eval<_>>()?;
        let (program, expr) =
            check::formula(&typed, &parse::expression(&source, extents[0], &readings)?, &readings)?;
        only_operators(&expr)?;
        let formula = Formula { program, expr, choices: *choices };
        let all_scalar = formula.variables().all(|ty| formula.program.types.scalar(ty).is_some());
        if all_scalar { Ok(formula) } else { Err(not_scalar(extents[0])) }
    }

    fn variable_types(formula: &Formula) -> Vec<Ty> {
        formula.variables().map(|ty| formula.scalar(ty).ty()).collect()
    }

    fn result_type(formula: &Formula) -> String {
        formula.program.types.show(formula.expr.ty)
    }

    fn admits<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> D::Value {
        formula.variables().zip(arguments).fold(d.bool(true), |all, (ty, &argument)| {
            let valid = operators::is_value(d, formula.scalar(ty), argument);
            d.and(all, valid)
        })
    }

    fn denote<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        formula.denote(&formula.expr, d, arguments)
    }

    fn replay(formula: &Formula, arguments: &[Value]) -> Eval<Value> {
        eval::formula(formula, arguments)
    }

    fn show(formula: &Formula, variable: Option<usize>, value: Value) -> String {
        let ty = variable.and_then(|index| formula.variables().nth(index)).unwrap_or(formula.expr.ty);
        match formula.program.types.shape(ty) {
            Shape::Enumeration(names) if let Some(name) = names.get(value.bits() as usize) => name.clone(),
            _ => step::show(formula.scalar(ty), value),
        }
    }
}
