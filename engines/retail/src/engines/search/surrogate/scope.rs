//! The largest problem that an operator's small integers can hold.

use crate::chain::Chain;

/// The most packs that the 16-bit vector code holds.
pub(crate) const MOST_PACKS: usize = 8;

/// The most units in a pack, for every scope.
const LARGEST_PACK: i64 = 100;

/// The limits of an operator that works on a surrogate, and how that surrogate is made.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub most_items: usize,
    /// The most pack types, fixed ones included.
    pub most_types: usize,
    /// The most units of one item that one store may want.
    pub most_item_demand: i64,
    /// The most units that one store may want in all.
    pub most_store_demand: i64,
    /// The most packs of the largest size that one store's demand may fill.
    pub most_store_packs: i64,
    /// The surrogate allows a store at most this many units of overstock in one item.
    pub most_slack: i64,
    /// Whether the sample comes from the smallest stores only, whose few packs say most about the contents.
    pub favours_small_stores: bool,
    pub counts_handling: bool,
    pub takes_fixed_packs: bool,
    /// Whether demand that is too large is scaled down. The best packs for deep demand hardly depend on its scale.
    pub scales_down: bool,
}

impl Scope {
    /// What vector code in 16 bits can hold without scaling the demand down.
    pub const SIXTEEN_BIT: Self = Self {
        most_items: 40,
        most_types: MOST_PACKS,
        most_item_demand: 3_000,
        most_store_demand: 3_000,
        most_store_packs: 300,
        most_slack: 3_000,
        favours_small_stores: false,
        counts_handling: true,
        takes_fixed_packs: false,
        scales_down: false,
    };

    /// Whether the chain [fits](Self::fits), and every store may take every pack type.
    pub fn covers(self, chain: &Chain, types: usize) -> bool {
        self.fits(chain, types) && chain.terms.types_per_store.is_none_or(|most| types + chain.fixed.len() <= most)
    }

    /// Whether a surrogate with `types` designed packs is within the limits, and would say anything about the chain.
    pub fn fits(self, chain: &Chain, types: usize) -> bool {
        let median_demand = || total_wanted(chain, chain.weights.len() / 2);
        chain.item_count() <= self.most_items
            && types > 0
            && types + chain.fixed.len() <= self.most_types
            && chain.terms.largest_pack <= LARGEST_PACK
            && (self.takes_fixed_packs || chain.fixed.is_empty())
            && chain.terms.copies.is_none_or(|most| median_demand() <= most * chain.terms.largest_pack)
            && (self.scales_down || self.holds(chain, chain.weights.len() / 3))
    }

    /// Whether one store's demand is within the limits.
    pub fn holds(self, chain: &Chain, store: usize) -> bool {
        (0..chain.item_count()).all(|item| chain.wanted(store, item) <= self.most_item_demand)
            && total_wanted(chain, store) <= self.most_total(chain)
    }

    /// What the surrogate divides all demand by: 1, unless a third of the stores or more are too large.
    pub fn demand_divisor(self, chain: &Chain) -> i64 {
        if !self.scales_down || self.holds(chain, fairly_large_store(chain)) {
            return 1;
        }
        let divisor_for = |store: usize| {
            let largest = (0..chain.item_count()).map(|item| chain.wanted(store, item)).max().unwrap_or(0);
            1 + (largest / self.most_item_demand).max(total_wanted(chain, store) / self.most_total(chain))
        };
        chain.stores().map(divisor_for).max().unwrap_or(1)
    }

    /// The most units that one of this chain's stores may want in all.
    fn most_total(self, chain: &Chain) -> i64 {
        self.most_store_demand.min(self.most_store_packs * chain.terms.largest_pack)
    }
}

/// The store that is larger than two thirds of the stores. A chain's stores run from the smallest to the largest.
pub(crate) fn fairly_large_store(chain: &Chain) -> usize {
    chain.weights.len() * 2 / 3
}

/// The units that a store wants, over all items.
pub(crate) fn total_wanted(chain: &Chain, store: usize) -> i64 {
    (0..chain.item_count()).map(|item| chain.wanted(store, item)).sum()
}
