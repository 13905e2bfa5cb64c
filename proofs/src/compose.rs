//! Composes a language's operator cases into deeper formulas, of the kinds that optimisers rewrite.

use arbitrary::Unstructured;
use bigstep_kernel::domain::Domain;
use bigstep_kernel::term::Terms;
use bigstep_kernel::{Choices, OperatorCase, Value, Variable};
use bigstep_language::{Formula, Language};

use crate::guess::guess;
use crate::query::variables;
use crate::{Query, boundary_values};

/// Cranelift's patterns are at most about four operators deep.
const MAX_OPERATORS: usize = 6;

/// An attempt fails if a constant has no literal, the type changes too early, or no defined input is found.
const ATTEMPTS: usize = 48;

/// A formula that is defined for some input, with repeated subexpressions and boundary constants. `None` if
/// the bytes led to none.
pub fn random_formula(
    language: &dyn Language,
    choices: &Choices,
    bytes: &mut Unstructured<'_>,
) -> Option<OperatorCase> {
    let cases = language.operator_cases(choices);
    let mut composer = Composer { language, choices, variables: Vec::new(), parts: Vec::new() };
    for operand in &bytes.choose(&cases).ok()?.variables {
        composer.declare(&operand.ty);
        composer.declare(&operand.ty);
    }
    let wanted = composer.parts.len() + bytes.int_in_range(2..=MAX_OPERATORS).ok()?;
    for _ in 0..ATTEMPTS {
        if composer.parts.len() < wanted {
            let part = composer.apply(&cases, bytes);
            // Most operators compare, and nothing leads back from a Boolean to a number.
            let may_change_type = composer.parts.len() + 1 == wanted || bytes.ratio(1, 16).ok()?;
            let latest = &composer.parts.last()?.ty;
            let part = part.filter(|part| may_change_type || part.ty == *latest);
            composer.parts.extend(part);
        }
    }
    let expression = composer.parts.drain(composer.variables.len()..).next_back()?.text;
    composer.variables.retain(|variable| words(&expression).any(|word| word == variable.name));
    // Where a formula's type comes from its variables, dropping one can leave a constant that does not fit.
    language.formula(&composer.variables, &expression, choices).ok()?;
    Some(OperatorCase { variables: composer.variables, expression })
}

/// Admitted values at which the formula is defined, if a few guesses find any.
pub(crate) fn defined_input(formula: &dyn Formula) -> Option<Vec<Value>> {
    let mut terms = Terms::default();
    let arguments = variables(&mut terms, &formula.variable_types());
    let (admitted, meant) = (formula.admits(&mut terms, &arguments), formula.denote(&mut terms, &arguments));
    let goal = terms.and(admitted, meant.defined);
    guess(&Query::new(terms, goal), 128)
}

/// An expression, and its type in the language's own syntax.
struct Part {
    text: String,
    ty: String,
}

struct Composer<'a> {
    language: &'a dyn Language,
    choices: &'a Choices,
    variables: Vec<Variable>,
    /// The variables, then everything built from them.
    parts: Vec<Part>,
}

impl Composer<'_> {
    fn declare(&mut self, ty: &str) {
        let name = format!("x{}", self.variables.len());
        self.parts.push(Part { text: name.clone(), ty: ty.to_owned() });
        self.variables.push(Variable { name, ty: ty.to_owned() });
    }

    /// Applies one more operator, to the latest part and to other parts or constants.
    fn apply(&self, cases: &[OperatorCase], bytes: &mut Unstructured<'_>) -> Option<Part> {
        let latest = self.parts.last()?;
        let fits = |case: &&OperatorCase| case.variables.iter().any(|operand| operand.ty == latest.ty);
        let fitting: Vec<&OperatorCase> = cases.iter().filter(fits).collect();
        let case = *bytes.choose(&fitting).ok()?;
        let places: Vec<usize> =
            (0..case.variables.len()).filter(|&n| case.variables[n].ty == latest.ty).collect();
        let place = *bytes.choose(&places).ok()?;
        let operand = |n| if n == place { Some(latest.text.clone()) } else { self.operand(case, n, bytes) };
        let operands: Vec<String> = (0..case.variables.len()).map(operand).collect::<Option<_>>()?;

        let substitute = |word: &str| match case.variables.iter().position(|variable| variable.name == word) {
            Some(n) if words(&operands[n]).count() > 1 => format!("({})", operands[n]),
            Some(n) => operands[n].clone(),
            None => word.to_owned(),
        };
        let text: String = words(&case.expression).map(substitute).collect();
        let formula = self.language.formula(&self.variables, &text, self.choices).ok()?;
        defined_input(&*formula).map(|_| Part { text, ty: formula.result_type() })
    }

    fn operand(&self, case: &OperatorCase, place: usize, bytes: &mut Unstructured<'_>) -> Option<String> {
        let earlier: Vec<&Part> =
            self.parts.iter().filter(|part| part.ty == case.variables[place].ty).collect();
        if !earlier.is_empty() && bytes.ratio(1, 2).ok()? {
            return Some(bytes.choose(&earlier).ok()?.text.clone());
        }
        let formula = self.language.formula(&case.variables, &case.expression, self.choices).ok()?;
        let ty = formula.variable_types()[place];
        let value = match bytes.int_in_range(0..=3).ok()? {
            0 if ty.is_integer() => Value::int(ty, bytes.int_in_range(-16..=300).ok()?),
            1 if ty.is_integer() => Value::new(ty, 1 << bytes.int_in_range(0..=ty.bits() - 1).ok()?),
            _ => *bytes.choose(&boundary_values(ty)).ok()?,
        };
        Some(formula.show(Some(place), value))
    }
}

/// Names and numbers, and each other character by itself.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let word;
        (word, text) = text.split_at(end.max(first.len_utf8()));
        Some(word)
    })
}
