//! The obligations of the folder's rules.

use bigstep_fold::{Binds, Rule, Table};
use bigstep_kernel::domain::{Binary, Concrete, Domain, Partial};
use bigstep_kernel::term::{Node, Term, Terms};
use bigstep_kernel::{Ty, Value};

use crate::verdict::{differs, or_undefined};
use crate::{Answer, Counterexample, Effort, Obligation, ProofError, Query};

/// One obligation for each rule of `table` at each type where it is enabled. It is an error if no
/// expression can be shown to which a rule applies.
pub fn fold_obligations(table: &Table) -> Result<Vec<Obligation<'_>>, ProofError> {
    table.rules().iter().map(obligation).collect()
}

fn obligation(rule: &Rule) -> Result<Obligation<'_>, ProofError> {
    let mut terms = Terms::default();
    let arguments: Vec<Partial<Term>> = arguments(rule, &mut terms, Terms::variable);
    let sides = rule.sides(&mut terms, &arguments);

    let useful = terms.and(sides.applies, sides.left.defined);
    if !matches!(Query::new(terms.clone(), useful).solve(Effort::THOROUGH), Answer::Found(_)) {
        return Err(ProofError::Vacuous { name: rule.name().to_owned() });
    }

    let mut violation = Query::violation(terms, sides.applies, sides.left, sides.right);
    violation.cases = cases(rule, &violation);
    Ok(Obligation {
        name: format!("fold.{}", rule.name()),
        claim: rule.text().to_owned(),
        violation,
        effort: Effort::THOROUGH,
        replay: Box::new(|values| replay(rule, values)),
    })
}

/// A power of two or a constant shift count is tried at each of its values, which leaves easy goals.
fn cases(rule: &Rule, query: &Query) -> Option<(usize, Vec<Value>)> {
    let is_count = |variable: Term| {
        let shifts = |node| {
            matches!(node, Node::Binary(Binary::Shl | Binary::LShr | Binary::AShr, a, b)
            if b == variable && matches!(query.terms.node(a), Node::Binary(..)))
        };
        query.terms.iter().any(|term| shifts(query.terms.node(term)))
    };
    rule.variables().iter().enumerate().find_map(|(number, variable)| {
        let bits = 0..variable.ty.bits();
        let values: Vec<u128> = match variable.binds {
            Binds::PowerOfTwo => bits.map(|bit| 1 << bit).collect(),
            Binds::Constant if is_count(query.terms.variables()[number]) => bits.map(u128::from).collect(),
            _ => return None,
        };
        Some((number, values.into_iter().map(|bits| Value::new(variable.ty, bits)).collect()))
    })
}

/// The meaning of each variable. `next` supplies all their values, and then whether each expression among
/// them is defined: a rule must not make an undefined operand matter where it did not.
fn arguments<D: Domain>(
    rule: &Rule,
    d: &mut D,
    mut next: impl FnMut(&mut D, Ty) -> D::Value,
) -> Vec<Partial<D::Value>> {
    let values: Vec<D::Value> = rule.variables().iter().map(|variable| next(d, variable.ty)).collect();
    let pairs = rule.variables().iter().zip(values);
    pairs
        .map(|(variable, value)| match variable.binds {
            Binds::Expression => Partial { value, defined: next(d, Ty::Bool) },
            Binds::Constant | Binds::PowerOfTwo => d.total(value),
        })
        .collect()
}

/// Runs the rule as the folder reads it.
fn replay(rule: &Rule, values: &[Value]) -> Option<Counterexample> {
    let mut values = values.iter().copied();
    let arguments = arguments(rule, &mut Concrete, |_, ty| values.next().unwrap_or(Value::new(ty, 0)));
    let sides = rule.sides(&mut Concrete, &arguments);
    let (left, right) = (sides.left.get()?, sides.right.get());
    let named = rule.variables().iter().zip(&arguments);
    (sides.applies.is_true() && differs(left, right)).then(|| Counterexample {
        values: named.map(|(variable, value)| (variable.name.clone(), or_undefined(value.get()))).collect(),
        left: left.to_string(),
        right: or_undefined(right),
    })
}
