//! A user's own rewrites, in the syntax of a language.

use bigstep_kernel::domain::{Binary, Domain, Partial};
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Choices, Source, Value, Variable};
use bigstep_language::{Formula, Language};

use crate::query::variables;
use crate::verdict::{assignment, describe, differs};
use crate::{Answer, Counterexample, Effort, Obligation, ProofError, Query};

/// People's rewrites are often wrong, and a wrong one with a product in it is far easier guessed than solved.
/// Someone is waiting, so a true one that is out of reach is given up sooner than our own.
const EFFORT: Effort = Effort {
    guesses: 20_000,
    limits: &[100_000, 1_000_000, 6_000_000],
    backstop_ms: 60_000,
    ..Effort::THOROUGH
};

/// The claim that wherever the assumptions are true and `left` is defined, `right` is defined and equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite {
    pub variables: Vec<Variable>,
    pub left: String,
    pub right: String,
    pub assumptions: Vec<String>,
}

impl Rewrite {
    /// The rewrite's obligation. It is an error if it is ill-typed, or if it would hold for want of any case.
    pub fn obligation<'a>(
        &'a self,
        name: String,
        language: &'a dyn Language,
        choices: Choices,
    ) -> Result<Obligation<'a>, ProofError> {
        let check = move |what: &str, text: &str| self.check(language, &choices, what, text);
        let (left, right) = (check("LEFT", &self.left)?, check("RIGHT", &self.right)?);
        let (ours, theirs) = (left.result_type(), right.result_type());
        if ours != theirs {
            let (left, right) = (&self.left, &self.right);
            return Err(ProofError::Rewrite(format!(
                "`{left}` has type {ours}, but `{right}` has type {theirs}"
            )));
        }

        let mut terms = Terms::default();
        let arguments = variables(&mut terms, &left.variable_types());
        let mut assumed = left.admits(&mut terms, &arguments);
        for text in &self.assumptions {
            let assumption = check("ASSUMPTION", text)?.denote(&mut terms, &arguments);
            let holds = truth(&mut terms, assumption)
                .ok_or_else(|| ProofError::Rewrite(format!("the assumption `{text}` is not a condition")))?;
            assumed = terms.and(assumed, holds);
        }
        let (before, after) = (left.denote(&mut terms, &arguments), right.denote(&mut terms, &arguments));
        self.refuse_vacuous(&mut terms, assumed, before.defined)?;

        Ok(Obligation {
            name,
            claim: self.to_string(),
            violation: Query::violation(terms, assumed, before, after),
            effort: EFFORT,
            replay: Box::new(move |values| self.replay(values, |text| check("", text).ok())),
        })
    }

    fn check(
        &self,
        language: &dyn Language,
        choices: &Choices,
        what: &str,
        text: &str,
    ) -> Result<Box<dyn Formula>, ProofError> {
        language.formula(&self.variables, text, choices).map_err(|stop| {
            let source = Source::new(what, text);
            let rendered = stop
                .outcome()
                .diagnostic()
                .map(|why| why.render(stop.outcome().name(), &source, language.info().tabs));
            ProofError::Rewrite(rendered.unwrap_or_default())
        })
    }

    fn refuse_vacuous(&self, terms: &mut Terms, assumed: Term, defined: Term) -> Result<(), ProofError> {
        let useful = terms.and(assumed, defined);
        let ask = |goal| Query::new(terms.clone(), goal).solve(EFFORT);
        let problem = match ask(useful) {
            Answer::Found(_) => return Ok(()),
            Answer::Unknown => "no values were found that meet the assumptions and define the left side",
            Answer::Never if self.assumptions.is_empty() => "the left side is never defined",
            Answer::Never if ask(assumed) == Answer::Never => "the assumptions can never hold",
            Answer::Never => "the left side is never defined where the assumptions hold",
        };
        Err(ProofError::Rewrite(format!("{problem}, so a proof of `{self}` would say nothing")))
    }

    /// Runs the assumptions and both sides on the evaluator.
    fn replay(
        &self,
        values: &[Value],
        check: impl Fn(&str) -> Option<Box<dyn Formula>>,
    ) -> Option<Counterexample> {
        for text in &self.assumptions {
            check(text)?.replay(values).ok().filter(|value| value.is_true())?;
        }
        let (left, right) = (check(&self.left)?, check(&self.right)?);
        let (before, after) = (left.replay(values), right.replay(values));
        differs(*before.as_ref().ok()?, after.as_ref().ok().copied()).then(|| Counterexample {
            values: assignment(&*left, &self.variables, values),
            left: describe(&*left, &before),
            right: describe(&*right, &after),
        })
    }
}

/// Whether a Boolean or integer is defined and not zero.
fn truth(terms: &mut Terms, condition: Partial<Term>) -> Option<Term> {
    if terms.ty(condition.value).is_float() {
        return None;
    }
    let zero = terms.with_int(Binary::Eq, condition.value, 0);
    let holds = terms.not(zero);
    Some(terms.and(condition.defined, holds))
}

impl std::fmt::Display for Rewrite {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} => {}", self.left, self.right)?;
        self.assumptions.iter().try_for_each(|assumption| write!(f, " assume {assumption}"))
    }
}

/// Reads `x:int,y:int`. A comma inside brackets belongs to a type.
pub fn parse_variables(text: &str) -> Result<Vec<Variable>, ProofError> {
    let mut variables: Vec<Variable> = Vec::new();
    let mut depth: usize = 0;
    let separates = |c: char| {
        depth = (depth + usize::from("([{".contains(c))).saturating_sub(usize::from(")]}".contains(c)));
        c == ',' && depth == 0
    };
    for declaration in text.split(separates).map(str::trim).filter(|declaration| !declaration.is_empty()) {
        let parts = declaration.split_once(':').map(|(name, ty)| (name.trim(), ty.trim()));
        let Some((name, ty)) = parts.filter(|(name, ty)| !name.is_empty() && !ty.is_empty()) else {
            return Err(ProofError::Rewrite(format!("write the variable `{declaration}` as NAME:TYPE")));
        };
        if variables.iter().any(|earlier| earlier.name == name) {
            return Err(ProofError::Rewrite(format!("the variable `{name}` is declared twice")));
        }
        variables.push(Variable { name: name.to_owned(), ty: ty.to_owned() });
    }
    Ok(variables)
}

/// Reads a file of rewrites, and gives each with the number of its line. A line is empty, a `#` comment,
/// `vars x:int,y:int` for the lines after it, or `LEFT => RIGHT` with any number of `assume CONDITION`.
pub fn parse_rewrites(
    text: &str,
    variables: &[Variable],
) -> Result<Vec<(usize, Rewrite)>, (usize, ProofError)> {
    let mut variables = variables.to_vec();
    let mut rewrites: Vec<(usize, Rewrite)> = Vec::new();
    let lines = text.trim_start_matches('\u{feff}').lines().map(|line| line.trim().replace('\t', " "));
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        if let Some((left, rest)) = line.split_once("=>") {
            let mut parts = rest.split(" assume ").map(|part| part.trim().to_owned());
            let (left, right) = (left.trim().to_owned(), parts.next().unwrap_or_default());
            rewrites.push((
                number,
                Rewrite { variables: variables.clone(), left, right, assumptions: parts.collect() },
            ));
        } else if let Some(declarations) = line.strip_prefix("vars ") {
            variables = parse_variables(declarations).map_err(|error| (number, error))?;
        } else {
            let problem = "expected `LEFT => RIGHT` or `vars NAME:TYPE,...`";
            return Err((number, ProofError::Rewrite(problem.to_owned())));
        }
    }
    Ok(rewrites)
}
