//! Scalar expressions as formulas for the prover.

use bigstep_kernel::domain::{Domain, Partial};
use bigstep_kernel::{
    Choices, Consulting, Eval, Formulas, Limits, Machine, OperatorCase, Source, Span, Stop, Ty, Value,
    Variable,
};

use crate::readings::Overflow;
use crate::syntax::Item;
use crate::tree::{Expr, ExprKind, Program, StmtKind, VarId};
use crate::types::Scalar;
use crate::{Llang, check, eval, parse, walk};

#[derive(Clone, Debug)]
pub struct Formula {
    /// Holds the variables and temporaries.
    pub program: Program,
    pub variables: Vec<VarId>,
    pub value: Expr,
    pub choices: Choices,
}

impl Formula {
    fn scalar(&self, variable: Option<usize>) -> Scalar {
        let ty = variable.map_or(&self.value.ty, |at| &self.program.variables[self.variables[at].0].ty);
        ty.scalar().unwrap_or(Scalar::Bool)
    }
}

fn line(text: &str, readings: &Consulting) -> Eval<Item> {
    // A leading space would make the line an indented one.
    let start = text.len() - text.trim_start().len();
    let source = Source::new("formula", "\n".repeat(start) + &text[start..]);
    match <[Item; 1]>::try_from(parse(&source, readings)?.swap_remove(0)) {
        Ok([only]) => Ok(only),
        Err(_) => reject!(OperatorFormat, Span::new(0..text.len()), "one expression is expected"),
    }
}

/// Forms over the variables `x`, `y`, `z` and `w` of one type `T`, the `bool` `c` and the `int` `n`. Those that
/// a type does not have are dropped when they fail to check.
const FORMS: &str = "+ x; - x; ~ x; x + y; x - y; x * y; x / y; x & y; x | y; x ^ y; x << n; x >> n; \
    x == y; x != y; x < y; x <= y; x > y; x >= y; x < y <= z; x + (y, c); x - (y, c); - (x, c); x * (y, z, w); \
    (x, z) / y; x ** 0; x ** 3; x ** -1; x if c else y; is nan (x); is infinity (x); is finite (x); is set (x); \
    floor (x); ceiling (x); truncate (x); round (x)";
const LOGIC: &str = "NOT x; x AND y; x OR y; x BUT NOT y";
const CONVERSIONS: &str =
    "T (x); T (*UNCHECKED* (x)); T (floor (x)); T (ceiling (x)); T (truncate (x)); T (round (x))";

fn case(from: Scalar, expression: String) -> OperatorCase {
    let uses = |name: &&str| expression.split(|c: char| !c.is_alphanumeric()).any(|word| word == *name);
    let variable = |name: &str| {
        let ty = match name {
            "c" => "bool".to_owned(),
            "n" => "int".to_owned(),
            _ => from.to_string(),
        };
        Variable { name: name.to_owned(), ty }
    };
    let variables = ["x", "y", "z", "w", "c", "n"].into_iter().filter(uses).map(variable).collect();
    OperatorCase { variables, expression }
}

/// Whether a formula's first operator works on an implicit conversion, which has a case of its own.
fn is_roundabout(formula: &Formula) -> bool {
    let converts = |it: &Expr| matches!(it.kind, ExprKind::Operator(crate::operators::Op::Convert, _));
    matches!(&formula.value.kind, ExprKind::Operator(_, operands) if converts(&operands[0]))
}

impl Formulas for Llang {
    type Formula = Formula;

    fn operator_cases(choices: &Choices) -> Vec<OperatorCase> {
        let mut cases = Vec::new();
        for from in Scalar::all() {
            let logic = LOGIC.split("; ").filter(|_| from == Scalar::Bool);
            let own = FORMS.split("; ").chain(logic).map(str::to_owned);
            let others = Scalar::all().filter(|to| *to != from);
            let conversions = others.flat_map(|to| {
                CONVERSIONS.split("; ").map(move |form| form.replace("T ", &format!("{to} ")))
            });
            cases.extend(own.chain(conversions).map(|expression| case(from, expression)));
        }
        cases.retain(|it| {
            Llang::formula(&it.variables, &it.expression, choices).is_ok_and(|it| !is_roundabout(&it))
        });
        cases
    }

    fn formula(variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Formula> {
        let readings = Consulting::new(*choices);
        let declared = variables.iter().map(|it| Ok((line(&it.ty, &readings)?, line(&it.name, &readings)?)));
        let declared = declared.collect::<Eval<Vec<(Item, Item)>>>()?;
        let (program, variables, value) =
            check::formula(&declared, &line(expression, &readings)?, &readings)?;
        let mut outside = None;
        walk::expression(&value, &mut |part| {
            if part.ty.scalar().is_none() || matches!(part.kind, ExprKind::Read(it) if it.0 <= VarId::FLAGS.0)
            {
                outside = Some(part.span);
            }
        });
        match outside {
            Some(span) => Err(Stop::limit(span, "a formula uses only numbers and its own variables")),
            None => Ok(Formula { program, variables, value, choices: *choices }),
        }
    }

    fn variable_types(formula: &Formula) -> Vec<Ty> {
        (0..formula.variables.len()).map(|at| formula.scalar(Some(at)).ty()).collect()
    }

    fn result_type(formula: &Formula) -> String {
        formula.value.ty.to_string()
    }

    fn admits<D: Domain>(_: &Formula, domain: &mut D, _: &[D::Value]) -> D::Value {
        domain.bool(true)
    }

    fn denote<D: Domain>(formula: &Formula, domain: &mut D, arguments: &[D::Value]) -> Partial<D::Value> {
        let known = formula.variables.iter().copied().zip(arguments.iter().copied()).collect();
        let wraps = formula.choices.get::<Overflow>() == Overflow::Wrap;
        Denoting { domain, known, wraps }.expression(&formula.value)
    }

    fn replay(formula: &Formula, arguments: &[Value]) -> Eval<Value> {
        let mut machine = Machine::new(Consulting::new(formula.choices), (&[][..]).into(), Limits::CAMPAIGN);
        let given: Vec<(VarId, Value)> =
            formula.variables.iter().copied().zip(arguments.iter().copied()).collect();
        eval::expression(&formula.program, &mut machine, &given, &formula.value)
    }

    fn show(formula: &Formula, variable: Option<usize>, value: Value) -> String {
        match formula.scalar(variable) {
            Scalar::Uns(_) => value.bits().to_string(),
            _ => value.to_string().to_lowercase(),
        }
    }
}

struct Denoting<'d, D: Domain> {
    domain: &'d mut D,
    known: rustc_hash::FxHashMap<VarId, D::Value>,
    wraps: bool,
}

impl<D: Domain> Denoting<'_, D> {
    fn expression(&mut self, expression: &Expr) -> Partial<D::Value> {
        let to = expression.ty.scalar().unwrap_or(Scalar::Bool);
        let mut defined = self.domain.bool(true);
        let value = match &expression.kind {
            ExprKind::Constant(value) => self.domain.constant(*value),
            ExprKind::Read(variable) => self.known[variable],
            ExprKind::Select(operands) => {
                let condition = self.operand(&operands[0], &mut defined);
                let (then, otherwise) = (self.expression(&operands[1]), self.expression(&operands[2]));
                let chosen = self.domain.select(condition, then.defined, otherwise.defined);
                defined = self.domain.and(defined, chosen);
                self.domain.select(condition, then.value, otherwise.value)
            }
            ExprKind::Sequence(statements, value) => {
                for statement in statements {
                    if let StmtKind::Set(variable, value) = &statement.kind {
                        let value = self.operand(value, &mut defined);
                        self.known.insert(*variable, value);
                    }
                }
                self.operand(value, &mut defined)
            }
            ExprKind::Operator(op, operands) => {
                let values: Vec<D::Value> =
                    operands.iter().map(|it| self.operand(it, &mut defined)).collect();
                let from = operands[0].ty.scalar().unwrap_or(to);
                let overflow = if self.wraps { None } else { op.overflow(self.domain, from, &values) };
                for fault in [op.fault(self.domain, from, &values), overflow].into_iter().flatten() {
                    let sound = self.domain.not(fault);
                    defined = self.domain.and(defined, sound);
                }
                op.value(self.domain, from, to, &values)
            }
            // Every other kind involves a pointer, which `formula` refuses.
            _ => {
                defined = self.domain.bool(false);
                self.domain.constant(Value::new(to.ty(), 0))
            }
        };
        Partial { value, defined }
    }

    fn operand(&mut self, operand: &Expr, defined: &mut D::Value) -> D::Value {
        let partial = self.expression(operand);
        *defined = self.domain.and(*defined, partial.defined);
        partial.value
    }
}
