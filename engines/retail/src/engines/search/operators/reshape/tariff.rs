//! What Reshape charges for a shipment, for 32 stores at once.
//!
//! Overstock limits are soft here: a unit above one costs a penalty. So an allocation that a move would repair stays
//! listed. A *need* is a demand less the units shipped, and *slack* is the overstock that a store allows.

use fearless_simd::{Simd, SimdBase, i16x32};

use super::parameters::ReshapeParameters;
use crate::engines::search::surrogate::Prices;
use crate::evaluator::Slot;

#[derive(Clone, Copy)]
pub(super) struct Tariff {
    pub prices: Prices,
    /// The price of a unit above an overstock limit.
    pub penalty: i16,
    /// The lower penalty that is used to choose which allocations are listed.
    pub listing_penalty: i16,
}

impl Tariff {
    pub fn new(prices: Prices, parameters: &ReshapeParameters) -> Self {
        Self {
            prices,
            penalty: prices.times_dearer(parameters.pricing_penalty),
            listing_penalty: prices.times_dearer(parameters.listing_penalty),
        }
    }

    /// The tariff with the listing penalty in force.
    #[inline(always)]
    pub fn for_listing(self) -> Self {
        Self { penalty: self.listing_penalty, ..self }
    }

    /// The cost of one item's need.
    #[inline(always)]
    pub fn item_cost<S: Simd>(self, simd: S, need: i16x32<S>, slack: i16x32<S>) -> i16x32<S> {
        let misfit = (need * self.prices.under).max(need * -self.prices.over);
        misfit - (need + slack).min(i16x32::splat(simd, 0)) * self.penalty
    }

    /// The part of the cost that is not linear in the needs, once `added_units` more of each item are shipped. The rest
    /// is the price of overstock times minus the sum of the needs.
    #[inline(always)]
    pub fn nonlinear_cost<'a, S: Simd>(
        self,
        simd: S,
        needs: impl Iterator<Item = &'a Slot<i16>>,
        slack: &[Slot<i16>],
        added_units: &[i16],
    ) -> i16x32<S> {
        let zero = i16x32::splat(simd, 0);
        let mut short = zero;
        let mut above_limit = zero;
        for ((need, slack), &units) in needs.zip(slack).zip(added_units) {
            let need = need.load(simd) - units;
            short += need.max(zero);
            above_limit -= (need + slack.load(simd)).min(zero);
        }
        short * (self.prices.under + self.prices.over) + above_limit * self.penalty
    }
}
