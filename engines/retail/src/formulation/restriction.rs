//! Which part of the problem a model covers.

use crate::chain::Chain;
use crate::packs::Pack;

/// Which part of the problem to model. Designed packs are numbered after the given ones.
#[derive(Clone, Copy)]
pub(crate) struct Restriction<'a> {
    pub given: &'a [Pack],
    pub designed: usize,
    /// An artificial limit on the copies of a designed pack that a store gets.
    pub most_copies: i64,
}

impl<'a> Restriction<'a> {
    pub fn none(chain: &Chain, fixed_packs: &'a [Pack]) -> Self {
        Self { given: fixed_packs, designed: chain.free_types, most_copies: i64::MAX }
    }

    pub fn allocation_of(packs: &'a [Pack]) -> Self {
        Self { given: packs, designed: 0, most_copies: 0 }
    }

    /// The slides' bound on x, tightened: more copies than the largest demand can never all be of use.
    pub(super) fn copies_bound(&self, chain: &Chain, store: usize) -> i64 {
        let room: i64 = chain.cells[store].iter().map(|cell| cell.ceiling).sum();
        (room / i64::from(chain.rules.smallest())).min(chain.most_copies_of_any(store)).min(self.most_copies)
    }

    /// About how many nonzeros the model has, without building it.
    pub fn nonzeros(&self, chain: &Chain, given: usize) -> u64 {
        let per_item =
            |store| 2 + given as u64 + 8 * self.designed as u64 * u64::from(bits(self.copies_bound(chain, store)));
        let stretches = |store| chain.cells[store].iter().map(|cell| chain.expectations.table(cell.table).len() as u64);
        let items = chain.item_count() as u64;
        chain.stores().map(|store| per_item(store) * items + 2 * stretches(store).sum::<u64>()).sum()
    }
}

pub(super) fn bits(number: i64) -> u32 {
    i64::BITS - number.leading_zeros()
}
