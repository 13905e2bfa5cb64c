//! The meanings of a comparison whose operands need not have one type (section 3.3.4.5).

use super::Checker;
use super::offers::{Basis, Offer};
use super::preference::Cost;
use crate::readings::{Compatibility, MixedComparison};
use crate::types::TypeId;

impl Checker<'_> {
    /// Whether an operand would have to be widened to the type of a comparison, which the readings do not allow.
    pub(super) fn needs_refused_widening(&self, offer: &Offer, lefts: &[Offer], rights: &[Offer]) -> bool {
        let Basis::Common(ty) = offer.basis else { return false };
        let has = |offers: &[Offer]| offers.iter().any(|offer| offer.ty.id == ty);
        offer.cost.widens()
            && !(has(lefts) && has(rights))
            && self.readings.consult::<Compatibility>() == Compatibility::Identical
    }

    /// 3.3.4.5: fixed-point numbers that share no type may be compared by value. If not, `others` stand.
    pub(super) fn unlike_number_offers(
        &self,
        lefts: &[Offer],
        rights: &[Offer],
        others: Vec<Offer>,
    ) -> Vec<Offer> {
        let number =
            |(index, offer): (usize, &Offer)| self.is_fixed(offer.ty.id).then_some((index, offer.cost));
        let mut offers = Vec::new();
        for (left, left_cost) in lefts.iter().enumerate().filter_map(number) {
            offers.extend(rights.iter().enumerate().filter_map(number).map(|(right, right_cost)| Offer {
                ty: TypeId::BOOL.into(),
                cost: left_cost + right_cost,
                basis: Basis::Numbers(left, right),
            }));
        }
        if !offers.is_empty() && self.readings.consult::<MixedComparison>() == MixedComparison::Value {
            offers
        } else {
            others
        }
    }

    /// 3.3.4.5.1: any two arrays can be compared, preferably with one element type.
    pub(super) fn array_equality_offers(&self, lefts: &[Offer], rights: &[Offer]) -> Vec<Offer> {
        let element =
            |(index, offer): (usize, &Offer)| Some((index, offer.cost, self.types().element(offer.ty)?.id));
        let mut offers = Vec::new();
        for (left, left_cost, left_element) in lefts.iter().enumerate().filter_map(element) {
            for (right, right_cost, right_element) in rights.iter().enumerate().filter_map(element) {
                let cost = left_cost
                    + right_cost
                    + Cost { widenings: u32::from(left_element != right_element), ..Cost::FREE };
                offers.push(Offer { ty: TypeId::BOOL.into(), cost, basis: Basis::Arrays(left, right) });
            }
        }
        offers
    }
}
