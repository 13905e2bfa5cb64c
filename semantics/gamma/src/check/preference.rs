//! Chooses among the meanings that an expression could have (section 2.1.5).

use std::ops::Add;

use bigstep_kernel::{Eval, Span};

use super::Checker;
use crate::Rule;
use crate::readings::{Ambiguous, ArraySum, LiteralType, require};

/// How far a meaning is from the plainest one. Earlier fields weigh more than later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    /// Implicit widenings. They weigh most, so that allowing them changes no program that has none.
    pub(super) widenings: u32,
    /// Scopes that linkage has to pass.
    pub(super) distance: u32,
    /// Other implicit steps, such as from a static array to a dynamic one.
    pub(super) coercions: u32,
    /// Array sums that take their second type.
    pub(super) sums: u32,
    /// How unusual the types of the numbers are.
    pub(super) literals: u32,
}

impl Cost {
    pub(super) const FREE: Cost = Cost { widenings: 0, distance: 0, coercions: 0, sums: 0, literals: 0 };
    pub(super) const COERCION: Cost = Cost { coercions: 1, ..Cost::FREE };

    pub(super) fn widens(self) -> bool {
        self.widenings > 0
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost {
            widenings: self.widenings.saturating_add(other.widenings),
            distance: self.distance.saturating_add(other.distance),
            coercions: self.coercions.saturating_add(other.coercions),
            sums: self.sums.saturating_add(other.sums),
            literals: self.literals.saturating_add(other.literals),
        }
    }
}

impl Checker<'_> {
    /// The cheapest meaning, if there is any.
    pub(super) fn choose<T>(
        &self,
        meanings: impl IntoIterator<Item = (T, Cost), IntoIter: Clone>,
        span: Span,
    ) -> Eval<Option<T>> {
        let meanings = meanings.into_iter();
        let Some(best) = meanings.clone().map(|(_, cost)| cost).min() else { return Ok(None) };
        let (mut ties, mut latest) = (0, None);
        for (meaning, cost) in meanings {
            if cost == best {
                (ties, latest) = (ties + 1, Some(meaning));
            } else if (Cost { literals: best.literals, ..cost }) == best {
                self.readings.consult::<LiteralType>();
            } else if (Cost { literals: best.literals, sums: best.sums, ..cost }) == best {
                self.readings.consult::<ArraySum>();
            }
        }
        if ties > 1 {
            let problem =
                format_args!("this has {ties} meanings that suit its place equally; choose with `:: T`");
            require(self.readings, Ambiguous::Latest, Rule::Ambiguity, span, problem)?;
        }
        Ok(latest)
    }
}
