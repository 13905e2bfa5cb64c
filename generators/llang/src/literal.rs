//! The plainest spelling of a number.

use bigstep_llang::syntax::Const;
use bigstep_llang::types::Scalar;

use crate::model::Number;

/// A literal is a binary64, and from here on the printer gives it an exponent.
pub(crate) const LIMIT: i128 = 1_000_000_000_000_000;

pub(crate) fn literal(number: Number) -> String {
    match number.ty {
        Scalar::Bool => number.is_true().to_string(),
        Scalar::Flt(_) => Const::Number(number.float()).to_string(),
        _ if number.int().abs() < LIMIT => number.int().to_string(),
        _ => format!("{}D#\"{}\"", if number.int() < 0 { "- " } else { "" }, number.int().abs()),
    }
}
