//! Single expressions over scalar variables, for the prover. A pointer is just its number here.

use bigstep_kernel::domain::{Binary, Domain, Partial};
use bigstep_kernel::{
    Choices, Consulting, Eval, Formulas, Input, Limits, Machine, OperatorCase, Source, Span, Stop, Ty, Value,
    Variable,
};

use crate::readings::{SizeofValue, VoidSize};
use crate::syntax::{self, Definition, DefinitionKind};
use crate::tree::{BinaryOp, Expr, ExprKind, Program, UnaryOp};
use crate::types::TypeId;
use crate::{Lang24, Rule, check, eval, operators, parse_expression, parse_type};

#[derive(Clone, Debug)]
pub struct Formula {
    /// Holds the formula's variables as its globals, in order, and nothing else.
    pub program: Program,
    pub expression: Expr,
    pub choices: Choices,
}

/// The types that casts and ordering work on.
const NUMERIC: [&str; 3] = ["char", "int", "^int"];

impl Formulas for Lang24 {
    type Formula = Formula;

    fn operator_cases(_: &Choices) -> Vec<OperatorCase> {
        let case = |names: &[&str], ty: &str, expression: String| OperatorCase {
            variables: names
                .iter()
                .map(|&name| Variable { name: name.to_owned(), ty: ty.to_owned() })
                .collect(),
            expression,
        };
        let mut cases = Vec::new();
        for op in UnaryOp::ALL {
            cases.push(case(
                &["a"],
                if op == UnaryOp::Not { "bool" } else { "int" },
                format!("{} a", op.symbol()),
            ));
        }
        for op in BinaryOp::ALL {
            let types: &[&str] = match op {
                BinaryOp::And | BinaryOp::Or => &["bool"],
                BinaryOp::Eq | BinaryOp::Ne => &["bool", "char", "int", "^int"],
                _ if op.is_comparison() => &NUMERIC,
                _ => &["int"],
            };
            cases.extend(types.iter().map(|ty| case(&["a", "b"], ty, format!("a {} b", op.symbol()))));
            if op.is_comparison() {
                // A cast can give a `char` that no variable is admitted to hold.
                cases.push(case(&["a", "b"], "int", format!("<char>a {} <char>b", op.symbol())));
            }
        }
        for from in NUMERIC {
            cases.extend(NUMERIC.map(|to| case(&["a"], from, format!("<{to}>a"))));
        }
        cases
    }

    fn formula(variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Formula> {
        let readings = Consulting::new(*choices);
        let definitions: Vec<Definition> =
            variables.iter().map(|variable| definition(variable, choices)).collect::<Eval<_>>()?;
        let syntax = parse_expression(&Source::new("formula", expression), &readings)?;
        let (program, expression) = check::check_expression(&definitions, &syntax, &readings)?;
        let mut impure: Option<Span> = None;
        expression.walk(&mut |part| {
            let addresses =
                matches!(part.kind, ExprKind::String(_) | ExprKind::AddressOf(_) | ExprKind::Deref(_));
            if addresses || !program.types.is_scalar(part.ty) {
                impure.get_or_insert(part.span);
            }
        });
        match impure {
            Some(span) => {
                Err(Stop::rejected(Rule::Formula, span, "a formula is a scalar, and may not use memory"))
            }
            None => Ok(Formula { program, expression, choices: *choices }),
        }
    }

    fn variable_types(formula: &Formula) -> Vec<Ty> {
        formula.program.variables.iter().map(|variable| variable.ty.representation()).collect()
    }

    fn result_type(formula: &Formula) -> String {
        formula.program.types.describe(formula.expression.ty)
    }

    fn admits<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> D::Value {
        let chars = formula
            .program
            .variables
            .iter()
            .zip(arguments)
            .filter(|(variable, _)| variable.ty == TypeId::CHAR);
        chars.fold(d.bool(true), |all, (_, code)| {
            let in_range = d.with_int(Binary::ULe, *code, 255);
            d.and(all, in_range)
        })
    }

    fn denote<D: Domain>(formula: &Formula, d: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        formula.denote(&formula.expression, d, arguments)
    }

    fn replay(formula: &Formula, arguments: &[Value]) -> Eval<Value> {
        let input = Input::new(std::iter::empty());
        let mut machine = Machine::new(Consulting::new(formula.choices), input, Limits::CAMPAIGN);
        eval::value_of(&formula.expression, &formula.program, arguments, &mut machine)
    }

    fn show(formula: &Formula, variable: Option<usize>, value: Value) -> String {
        let types = &formula.program.types;
        let ty = variable.map_or(formula.expression.ty, |index| formula.program.variables[index].ty);
        match (ty, u8::try_from(value.bits())) {
            (TypeId::BOOL | TypeId::INT, _) => value.to_string(),
            (TypeId::CHAR, Ok(code)) => syntax::Expr::from(syntax::ExprKind::Char(code)).to_string(),
            _ => format!("<{}>{value}", types.describe(ty)),
        }
    }
}

/// A formula's variable as a definition. Its errors have no place in the expression's text.
fn definition(variable: &Variable, choices: &Choices) -> Eval<Definition> {
    let Variable { name, ty } = variable;
    let readings = Consulting::new(*choices);
    let is_name = parse_expression(&Source::new("name", name), &readings)
        .is_ok_and(|parsed| matches!(parsed.kind, syntax::ExprKind::Name(parsed) if parsed.text == *name));
    let is_scalar = |definition: &Definition| {
        check(&syntax::Program { definitions: vec![definition.clone()] }, &readings)
            .is_ok_and(|program| program.types.is_scalar(program.variables[0].ty))
    };
    let parsed = parse_type(&Source::new("type", ty), &readings).ok().filter(|_| is_name);
    parsed.map(|ty| Definition::new(name, DefinitionKind::Variable(ty))).filter(is_scalar).ok_or_else(|| {
        let message = format!("`{name}: {ty}` does not declare a `bool`, `char`, `int` or pointer variable");
        Stop::rejected(Rule::Formula, Span::default(), message)
    })
}

impl Formula {
    fn denote<D: Domain>(&self, expr: &Expr, d: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        let operands: Vec<Partial<D::Value>> =
            expr.operands().map(|each| self.denote(each, d, arguments)).collect();
        let choices = &self.choices;
        let result = match (&expr.kind, &operands[..]) {
            (ExprKind::Variable(id), _) => d.total(arguments[id.0]),
            (ExprKind::Unary(op, _), [a]) => operators::unary(d, *op, a.value, choices.get()),
            (ExprKind::Binary(op, left, _), [a, b]) => {
                operators::binary(d, *op, left.ty, (a.value, b.value), choices)
            }
            (ExprKind::Cast(_), [a]) if expr.ty == TypeId::CHAR => {
                let value = operators::to_char(d, a.value, choices.get());
                d.total(value)
            }
            (_, [a]) => return *a,
            (kind, _) => {
                let number = self.constant(kind);
                Partial {
                    value: d.int(expr.ty.representation(), number.unwrap_or(0).into()),
                    defined: d.bool(number.is_some()),
                }
            }
        };
        let defined = operands.iter().fold(result.defined, |all, operand| d.and(operand.defined, all));
        Partial { defined, ..result }
    }

    /// The value of a phrase without operands, if it has one.
    fn constant(&self, kind: &ExprKind) -> Option<i64> {
        match *kind {
            ExprKind::Nil => Some(0),
            ExprKind::Bool(truth) => Some(truth.into()),
            ExprKind::Char(code) => Some(code.into()),
            ExprKind::Int(number) => Some(number),
            ExprKind::Sizeof(_) if self.choices.get::<SizeofValue>() == SizeofValue::Stuck => None,
            ExprKind::Sizeof(TypeId::VOID) => self.choices.get::<VoidSize>().bytes().try_into().ok(),
            ExprKind::Sizeof(ty) => self.program.types.size(ty, self.choices.get()).try_into().ok(),
            _ => None,
        }
    }
}
