//! Single expressions over free variables, which the prover reasons about.

use crate::domain::{Domain, Partial};
use crate::{Choices, Eval, Semantics, Ty, Value};

/// A free variable, with its type in the language's own syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub ty: String,
}

/// One operator or conversion at one choice of operand types, as a formula.
#[derive(Clone, Debug)]
pub struct OperatorCase {
    pub variables: Vec<Variable>,
    pub expression: String,
}

/// A language whose scalar expressions can be read symbolically as well as run.
pub trait Formulas: Semantics {
    /// A checked expression without effects, over scalar variables, with the choices it was checked under.
    type Formula;

    /// Every operator and conversion at every operand type that `choices` admit.
    fn operator_cases(choices: &Choices) -> Vec<OperatorCase>;

    /// Parses and checks `expression`. Spans in a rejection index the expression's text.
    fn formula(variables: &[Variable], expression: &str, choices: &Choices) -> Eval<Self::Formula>;

    /// How each variable is represented. Lowering uses the same types.
    fn variable_types(formula: &Self::Formula) -> Vec<Ty>;

    /// The formula's type, spelt so that equal types have equal text.
    fn result_type(formula: &Self::Formula) -> String;

    /// Whether every argument is a value of its variable's type: a Boolean is 0 or 1, a float is finite.
    fn admits<D: Domain>(formula: &Self::Formula, domain: &mut D, arguments: &[D::Value]) -> D::Value;

    /// The formula's value and whether it is defined, from the operator functions that the evaluator calls.
    fn denote<D: Domain>(
        formula: &Self::Formula,
        domain: &mut D,
        arguments: &[D::Value],
    ) -> Partial<D::Value>;

    /// Runs the formula on the evaluator itself.
    fn replay(formula: &Self::Formula, arguments: &[Value]) -> Eval<Value>;

    /// A value of the variable at `variable`, or of the whole formula if that is `None`, as people write it.
    fn show(formula: &Self::Formula, variable: Option<usize>, value: Value) -> String;
}
