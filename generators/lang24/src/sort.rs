//! The sorts of types, and the features that depend on them.

use crate::features::Feature;

/// What casts and comparisons tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Void,
    Bool,
    Char,
    Int,
    Pointer,
    Array,
    Record,
}

impl Sort {
    pub(crate) fn is_aggregate(self) -> bool {
        matches!(self, Sort::Array | Sort::Record)
    }

    pub(crate) fn cast_to(self, to: Sort) -> Option<Feature> {
        Some(match (self, to) {
            (Sort::Int, Sort::Char) => Feature::IntToChar,
            (Sort::Char, Sort::Int) => Feature::CharToInt,
            (Sort::Int, Sort::Int) | (Sort::Char, Sort::Char) => Feature::IdentityCast,
            (Sort::Pointer, Sort::Int) => Feature::PointerToInt,
            (Sort::Int, Sort::Pointer) => Feature::IntToPointer,
            (Sort::Pointer, Sort::Pointer) => Feature::PointerCast,
            (Sort::Char, Sort::Pointer) | (Sort::Pointer, Sort::Char) => Feature::CharPointerCast,
            _ => return None,
        })
    }

    pub(crate) fn comparison(self, orders: bool) -> Option<Feature> {
        match self {
            Sort::Bool => Some(Feature::BoolComparison),
            Sort::Char => Some(Feature::CharComparison),
            Sort::Pointer => Some(if orders { Feature::PointerOrder } else { Feature::PointerEquality }),
            _ => None,
        }
    }

    /// The feature of a type of this sort that holds or points to a `part`.
    pub(crate) fn holding(self, part: Sort) -> Option<Feature> {
        match self {
            Sort::Pointer if part == Sort::Pointer => Some(Feature::PointerToPointer),
            _ if !part.is_aggregate() => None,
            Sort::Pointer => Some(Feature::PointerToAggregate),
            Sort::Array => Some(Feature::NestedArray),
            _ => Some(Feature::NestedRecord),
        }
    }

    /// The feature of a local variable of this sort, besides being one.
    pub(crate) fn local(self) -> Option<Feature> {
        match self {
            Sort::Array => Some(Feature::LocalArray),
            Sort::Record => Some(Feature::LocalRecord),
            _ => None,
        }
    }
}
