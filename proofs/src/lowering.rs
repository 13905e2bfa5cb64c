//! The obligations of a language's lowering: each operator's IR gives what the semantics defines.

use bigstep_kernel::domain::Partial;
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Choices, OperatorCase, Value};
use bigstep_language::{Formula, Language};
use rustc_hash::FxHashSet;

use crate::query::{Shape, variables};
use crate::verdict::{assignment, describe, differs, or_undefined};
use crate::{Counterexample, Effort, Obligation, ProofError, Query, execute};

/// The obligations of every operator case under each of `choices`, without repeats.
pub fn lowering_obligations<'a>(
    language: &'a dyn Language,
    choices: &[Choices],
) -> Result<Vec<Obligation<'a>>, ProofError> {
    let mut seen: FxHashSet<Shape> = FxHashSet::default();
    let mut obligations: Vec<Obligation<'_>> = Vec::new();
    for &choices in choices {
        for case in language.operator_cases(&choices) {
            let unsupported = |problem| ProofError::Unsupported { claim: claim(&case, &choices), problem };
            let formula = language.formula(&case.variables, &case.expression, &choices).map_err(|stop| {
                unsupported(stop.outcome().diagnostic().map(|why| why.message.clone()).unwrap_or_default())
            })?;
            let (violation, lowered) =
                violation(&*formula).map_err(|what| unsupported(format!("its lowering has {what}")))?;
            if !seen.insert(violation.shape()) {
                continue;
            }
            let terms = violation.terms.clone();
            obligations.push(Obligation {
                name: format!("lower.{}.{:04}", language.info().name, obligations.len() + 1),
                claim: claim(&case, &choices),
                violation,
                effort: Effort::THOROUGH,
                replay: Box::new(move |values| {
                    let formula = language.formula(&case.variables, &case.expression, &choices).ok()?;
                    let [value, defined] =
                        [lowered.value, lowered.defined].map(|t| terms.evaluate(t, values));
                    replay(&*formula, &case, values, Partial { value, defined }.get())
                }),
            });
        }
    }
    Ok(obligations)
}

/// Every profile, as it is and with any one reading set to any other option.
pub fn variations(language: &dyn Language) -> Vec<Choices> {
    let info = language.info();
    let profiles = info.profiles.iter().filter_map(|profile| Choices::profile(info, profile.name).ok());
    let mut all: Vec<Choices> = profiles.collect();
    for profile in all.clone() {
        for (index, reading) in info.readings.iter().enumerate() {
            let others = (0..reading.options.len()).filter(|&option| option != profile.option_index(index));
            all.extend(others.map(|option| profile.with_index(index, option)));
        }
    }
    all
}

/// The query for a wrong lowering, and the lowered function's result within it.
fn violation(formula: &dyn Formula) -> Result<(Query, Partial<Term>), &'static str> {
    let mut terms = Terms::default();
    let arguments = variables(&mut terms, &formula.variable_types());
    let admitted = formula.admits(&mut terms, &arguments);
    let meant = formula.denote(&mut terms, &arguments);
    let lowered = execute::function(&mut terms, &formula.lower(), &arguments)?;
    Ok((Query::violation(terms, admitted, meant, lowered), lowered))
}

fn replay(
    formula: &dyn Formula,
    case: &OperatorCase,
    values: &[Value],
    lowered: Option<Value>,
) -> Option<Counterexample> {
    let evaluated = formula.replay(values);
    differs(*evaluated.as_ref().ok()?, lowered).then(|| Counterexample {
        values: assignment(formula, &case.variables, values),
        left: describe(formula, &evaluated),
        right: or_undefined(lowered),
    })
}

fn claim(case: &OperatorCase, choices: &Choices) -> String {
    let variables = case.variables.iter().map(|variable| format!(", {}: {}", variable.name, variable.ty));
    let readings = choices.changed().map(|(id, option)| format!(", {id}={option}"));
    let context: String = variables.chain(readings).collect();
    format!("{} `{}` => its IR{context}", choices.language().title, case.expression)
}
