//! How decimals become whole numbers.

use prepack_race::Decimal;

use super::definition::Definition;

/// The steps in a unit at which every [`Decimal`] is whole.
pub(crate) const MILLION: i64 = 1_000_000;

/// A chance that is rounded to millionths keeps a cost to a part in 10,000, until one of an item's costs is this many
/// times the other.
const LOPSIDED: f64 = 50.0;

/// The finest steps in a chance. Beyond them the tails that a table leaves out would matter more.
const FINEST_CHANCE: u64 = 100_000_000_000;

/// The powers of ten that make every quantity and every cost whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// Under uncertain demand, these are also the steps in a chance of 1.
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
        let quantity = if definition.is_uncertain() { steps_in_a_chance(definition) } else { widest(demand) };
        Self { quantity, cost: widest(per_item.chain(others).chain(fixed)) }
    }

    /// The steps in 1 of the objective.
    pub fn objective(self) -> u64 {
        self.quantity * self.cost
    }

    /// The same with chances rounded ten times as coarsely, down to millionths.
    pub fn coarser(self) -> Option<Self> {
        (self.quantity > MILLION as u64).then_some(Self { quantity: self.quantity / 10, ..self })
    }
}

/// A rounded chance is multiplied by the dearer of an item's costs, while a good plan costs about the cheaper.
fn steps_in_a_chance(definition: &Definition) -> u64 {
    let ratio = |item: usize| {
        let [under, over] = [definition.understock_cost_of(item), definition.overstock_cost_of(item)];
        let (cheaper, dearer) = (under.min(over).to_f64(), under.max(over).to_f64());
        // With one side free, a plan may cost next to nothing, and then its error is measured against 1.
        dearer / if cheaper > 0.0 { cheaper } else { 1.0 }
    };
    let ratio = (0..definition.items.len()).map(ratio).fold(1.0, f64::max);
    let places = (ratio / LOPSIDED).log10().ceil().clamp(0.0, 9.0) as u32;
    (MILLION as u64 * 10_u64.pow(places)).min(FINEST_CHANCE)
}

/// A quantity in steps of which `scale`, a power of ten, make a unit.
pub(crate) fn in_steps(quantity: Decimal, scale: i64) -> i64 {
    quantity.scaled(scale.min(MILLION) as u64).saturating_mul((scale / MILLION).max(1))
}
