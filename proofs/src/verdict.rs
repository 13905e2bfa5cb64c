//! What comes of trying to prove a claim.

use std::fmt;

use bigstep_kernel::domain::{Binary, Concrete, Domain};
use bigstep_kernel::{Eval, Value, Variable};
use bigstep_language::Formula;
use serde::{Serialize, Serializer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    /// The solver gave up, or its values did not replay. Nothing follows from this.
    Unknown,
    Refuted(Counterexample),
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Unknown => "unknown",
            Verdict::Refuted(_) => "refuted",
        }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let Verdict::Refuted(counterexample) = self { Some(counterexample) } else { None }
    }
}

/// Values of the variables, and what each side came to when it was run on them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Counterexample {
    #[serde(serialize_with = "as_map")]
    pub values: Vec<(String, String)>,
    pub left: String,
    pub right: String,
}

fn as_map<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (name, value)) in self.values.iter().enumerate() {
            write!(f, "{}{name} = {value}, ", if position == 0 { "with " } else { "" })?;
        }
        write!(f, "the left side is {} and the right side is {}", self.left, self.right)
    }
}

/// Whether a side that came to `right`, or to nothing, fails to stand in for one that came to `left`.
pub(crate) fn differs(left: Value, right: Option<Value>) -> bool {
    right.is_none_or(|right| left.ty() != right.ty() || !Concrete.binary(Binary::Eq, left, right).is_true())
}

/// The result of running a formula, in its language's notation.
pub(crate) fn describe(formula: &dyn Formula, result: &Eval<Value>) -> String {
    match result.as_ref().map_err(|stop| stop.outcome()) {
        Ok(value) => formula.show(None, *value),
        Err(outcome) => match outcome.diagnostic() {
            Some(why) => format!("{} ({})", outcome.name(), why.message),
            None => outcome.name().to_owned(),
        },
    }
}

/// Each variable's name and value, in the language's notation.
pub(crate) fn assignment(
    formula: &dyn Formula,
    variables: &[Variable],
    values: &[Value],
) -> Vec<(String, String)> {
    let pairs = variables.iter().zip(values).enumerate();
    pairs.map(|(n, (variable, value))| (variable.name.clone(), formula.show(Some(n), *value))).collect()
}

pub(crate) fn or_undefined(value: Option<Value>) -> String {
    value.map_or("undefined".to_owned(), |value| value.to_string())
}
