//! How decimals become whole numbers.

use prepack_race::Decimal;

use super::definition::Definition;
use super::expectation::CERTAIN;

/// The powers of ten that make every quantity and every cost whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub quantity: u64,
    pub cost: u64,
}

impl Scales {
    pub fn of(definition: &Definition) -> Self {
        fn widest(numbers: impl Iterator<Item = Decimal>) -> u64 {
            numbers.map(Decimal::scale).max().unwrap_or(1)
        }
        let demand = definition.stores.iter().flat_map(|store| store.demand.iter().copied());
        let per_item = (0..definition.items.len())
            .flat_map(|item| [definition.understock_cost_of(item), definition.overstock_cost_of(item)]);
        let others = [definition.handling_cost, definition.pack_type_cost].into_iter().chain(definition.loose_cost);
        let fixed = definition.fixed_packs.iter().filter_map(|pack| pack.cost);
        let quantity = if definition.is_uncertain() { CERTAIN as u64 } else { widest(demand) };
        Self { quantity, cost: widest(per_item.chain(others).chain(fixed)) }
    }
}
