//! Which part of the problem a model covers.

use crate::chain::Chain;
use crate::packs::Pack;

/// Which part of the problem to model. Designed packs are numbered after the given ones.
#[derive(Clone, Copy)]
pub(crate) struct Restriction<'a> {
    /// The packs whose contents are known.
    pub given: &'a [Pack],
    /// How many further packs the model designs.
    pub designed: usize,
    /// An artificial limit on the copies of a designed pack that a store gets.
    pub most_copies: i64,
}

impl<'a> Restriction<'a> {
    /// The whole problem.
    pub fn none(chain: &Chain, fixed_packs: &'a [Pack]) -> Self {
        Self { given: fixed_packs, designed: chain.free_types, most_copies: i64::MAX }
    }

    /// Only the allocation of these packs.
    pub fn allocation_of(packs: &'a [Pack]) -> Self {
        Self { given: packs, designed: 0, most_copies: 0 }
    }

    pub(super) fn pack_count(&self) -> usize {
        self.given.len() + self.designed
    }

    /// The most copies of a designed pack that a store gets: no more than it has room for, and than could be of use.
    pub(super) fn copies_bound(&self, chain: &Chain, store: usize) -> i64 {
        let room: i64 = chain.cells[store].iter().map(|cell| cell.ceiling).sum();
        (room / i64::from(chain.rules.smallest())).min(chain.most_copies_of_any(store)).min(self.most_copies)
    }

    /// About how many nonzeros the model would have with `given` given packs, without building it.
    pub fn nonzeros(&self, chain: &Chain, given: usize) -> u64 {
        chain.stores().map(|store| self.nonzeros_of_store(chain, store, given)).sum()
    }

    fn nonzeros_of_store(&self, chain: &Chain, store: usize, given: usize) -> u64 {
        let products_per_item = self.designed as u64 * u64::from(binary_digits(self.copies_bound(chain, store)));
        // An item's balance has its understock, its overstock and each given pack. It also has a product of a designed
        // pack's units with each binary digit of its copies, and linearising one takes 8 nonzeros in all.
        let per_item = 2 + given as u64 + 8 * products_per_item;
        // An uncertain demand's cost has a variable for each straight stretch: about one for each entry of its table.
        let stretches: u64 =
            chain.cells[store].iter().map(|cell| chain.expectations.table(cell.table).len() as u64).sum();
        per_item * chain.item_count() as u64 + 2 * stretches
    }
}

/// How many binary digits it takes to write the number.
pub(super) fn binary_digits(number: i64) -> u32 {
    i64::BITS - number.leading_zeros()
}
