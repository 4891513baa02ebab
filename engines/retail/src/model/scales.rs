//! The powers of ten that turn an instance's decimals into whole numbers, so that costs are counted exactly.
//!
//! A *step* is the fraction of a unit that counts as 1 after scaling.

use prepack_race::Decimal;

use super::definition::Definition;

/// The steps in a unit at which every [`Decimal`] is whole.
pub(crate) const MILLION: i64 = 1_000_000;

/// Probabilities are rounded to millionths, which keeps a cost accurate to a part in 10,000. If one of an item's two
/// costs is more than this many times the other, they need more decimal places.
const LOPSIDED: f64 = 50.0;

/// The most steps in a probability of 1. With more, the tails that a table leaves out would outweigh the rounding.
const MOST_PROBABILITY_STEPS: u64 = 100_000_000_000;

/// The powers of ten that make every quantity and every cost whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// The steps in one unit of an item. Under uncertain demand, it is also the steps in a probability of 1.
    pub quantity: u64,
    /// The steps in a cost of 1.
    pub cost: u64,
}

impl Scales {
    pub fn of(definition: &Definition) -> Self {
        let quantity = if definition.is_uncertain() {
            probability_steps(definition)
        } else {
            common_scale(definition.stores.iter().flat_map(|store| store.demand.iter().copied()))
        };
        let mut costs = vec![definition.handling_cost, definition.pack_type_cost];
        costs.extend(definition.loose_cost);
        costs.extend(definition.fixed_packs.iter().filter_map(|pack| pack.cost));
        for item in 0..definition.items.len() {
            costs.extend([definition.understock_cost_of(item), definition.overstock_cost_of(item)]);
        }
        Self { quantity, cost: common_scale(costs) }
    }

    /// The steps in an objective value of 1.
    pub fn objective(self) -> u64 {
        self.quantity * self.cost
    }

    /// These scales with probabilities rounded to one decimal place fewer. `None` once they are down to millionths.
    pub fn coarser(self) -> Option<Self> {
        (self.quantity > MILLION as u64).then_some(Self { quantity: self.quantity / 10, ..self })
    }
}

/// The least power of ten that makes all of `numbers` whole.
fn common_scale(numbers: impl IntoIterator<Item = Decimal>) -> u64 {
    numbers.into_iter().map(Decimal::scale).max().unwrap_or(1)
}

/// The steps in a probability of 1. A rounding error is multiplied by the dearer of an item's two costs, while a good
/// plan costs about the cheaper, so the steps grow with the ratio of the two.
fn probability_steps(definition: &Definition) -> u64 {
    let cost_ratio = |item: usize| {
        let under = definition.understock_cost_of(item);
        let over = definition.overstock_cost_of(item);
        let cheaper = under.min(over).to_f64();
        let dearer = under.max(over).to_f64();
        // With one side free, a plan may cost next to nothing, and then its error is measured against 1.
        if cheaper > 0.0 { dearer / cheaper } else { dearer }
    };
    let largest_ratio = (0..definition.items.len()).map(cost_ratio).fold(1.0, f64::max);
    let extra_places = (largest_ratio / LOPSIDED).log10().ceil().clamp(0.0, 9.0) as u32;
    (MILLION as u64 * 10_u64.pow(extra_places)).min(MOST_PROBABILITY_STEPS)
}

/// `quantity` times `scale`, which is a power of ten and may exceed a million.
pub(crate) fn in_steps(quantity: Decimal, scale: i64) -> i64 {
    quantity.scaled(scale.min(MILLION) as u64).saturating_mul((scale / MILLION).max(1))
}
