//! Splits given packs into sets that share no item and no row, so that each set can be allocated alone.

use crate::chain::{Allocation, Chain};
use crate::evaluator::Links;
use crate::packs::Pack;

/// Some of the given packs with their items, as a problem of its own.
pub(super) struct Component {
    /// It has the same stores as the whole, in the same order.
    pub chain: Chain,
    pub packs: Vec<Pack>,
    /// The component's items among the whole's.
    items: Vec<usize>,
    /// The places of the component's packs among the whole's.
    places: Vec<usize>,
}

impl Component {
    fn new(whole: &Chain, items: Vec<usize>) -> Self {
        let chain = whole.with_items(&items).unmerged();
        Self { places: whole.fixed_within(&items), packs: chain.fixed_packs(), chain, items }
    }

    /// Writes an allocation of the component into one of the whole.
    pub fn write_into(&self, whole: &mut Allocation, allocation: &Allocation) {
        for store in self.chain.stores() {
            for (&place, &copies) in self.places.iter().zip(&allocation.copies[store]) {
                whole.copies[store][place] = copies;
            }
            if let (Some(whole_loose), Some(loose)) = (&mut whole.loose, &allocation.loose) {
                for (&item, &units) in self.items.iter().zip(&loose[store]) {
                    whole_loose[store][item] = units;
                }
            }
        }
    }
}

/// The chain's components. Items that no pack holds go with the first. There is only one if a store's types are
/// limited, or if a row counts packs that share no item.
pub(super) fn components_of(whole: &Chain) -> Vec<Component> {
    let packs = whole.fixed_packs();
    let linked_sets: Vec<Vec<usize>> = Links::default().groups(&packs).map(Iterator::collect).collect();
    let set_holding =
        |item: usize| linked_sets.iter().position(|set| set.iter().any(|&pack| packs[pack][item] > 0)).unwrap_or(0);
    let set_of_item: Vec<usize> = (0..whole.item_count()).map(set_holding).collect();
    let items_of = |set: usize| (0..whole.item_count()).filter(|&item| set_of_item[item] == set).collect();
    let components: Vec<Component> = (0..linked_sets.len()).map(|set| Component::new(whole, items_of(set))).collect();

    let share_a_row = components.iter().flat_map(|component| &component.chain.rows).any(|row| row.is_share);
    if share_a_row || whole.terms.types_per_store.is_some() {
        return vec![Component::new(whole, (0..whole.item_count()).collect())];
    }
    components
}
