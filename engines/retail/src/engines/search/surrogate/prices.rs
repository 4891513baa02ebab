//! A surrogate's prices: one small whole number each for a unit short, a unit over and a pack handled.

use crate::chain::{Chain, ItemTerms};

/// The price of the dearer of a unit short and a unit over is at most this.
const LARGEST_PRICE: f64 = 20.0;

/// No price, not even that of handling, is above this.
const PRICE_CAP: f64 = 200.0;

/// Rounding may put a price off by this part before a finer unit is tried.
const ROUNDING_TOLERANCE: f64 = 0.05;

/// Keeps a cost or a count above 0, so that it can be divided by.
const TINY: f64 = 1e-9;

/// Small whole costs in about the proportions of the real ones.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    pub under: i16,
    pub over: i16,
    pub handling: i16,
}

/// The real costs of a unit short and of a unit over, as means over the chain.
#[derive(Clone, Copy)]
pub(super) struct UnitCosts {
    under: f64,
    over: f64,
}

/// Whether a surrogate's one set of prices is true of every item.
pub(crate) fn has_even_costs(chain: &Chain) -> bool {
    chain.items.iter().all(|item| item.under == chain.items[0].under && item.over == chain.items[0].over)
}

impl Prices {
    /// Measures the costs in the coarsest unit that rounds them well: the cheaper cost, or down to a quarter of it.
    pub(super) fn rounded(UnitCosts { under, over }: UnitCosts, handling: i64) -> Self {
        let finest_unit = under.max(over) / LARGEST_PRICE;
        let unit_from = |parts: u32| (under.min(over) / f64::from(parts)).max(finest_unit);
        let error = |cost: f64, unit: f64| ((cost / unit).round() * unit / cost - 1.0).abs();
        let rounds_well = |&unit: &f64| error(under, unit).max(error(over, unit)) < ROUNDING_TOLERANCE;
        let unit = (1..4).map(unit_from).find(rounds_well).unwrap_or(unit_from(4));
        let price = |cost: f64, least: f64| (cost / unit).round().clamp(least, PRICE_CAP) as i16;
        Self { under: price(under, 1.0), over: price(over, 1.0), handling: price(handling as f64, 0.0) }
    }

    /// A multiple of the dearer of a unit short and a unit over, rounded down.
    #[inline(always)]
    pub fn times_dearer(self, factor: f64) -> i16 {
        (factor * f64::from(self.under.max(self.over))) as i16
    }
}

impl UnitCosts {
    /// For certain demand: the means of the items' costs, with their multipliers.
    pub fn mean_of_items(chain: &Chain) -> Self {
        let mean = |cost_of: &dyn Fn(&ItemTerms) -> i64| {
            chain.items.iter().map(|item| cost_of(item) as f64).sum::<f64>() / chain.item_count() as f64
        };
        let over = mean(&|item| item.over + item.multiplier) + TINY;
        let under = if must_cover_most_demand(chain) {
            // A shortage is then as dear as the prices allow, unless loose units can make up for it.
            chain.terms.loose.map_or(LARGEST_PRICE * over, |loose| loose as f64 + TINY)
        } else {
            let loose_cost = chain.terms.loose.unwrap_or(i64::MAX);
            mean(&|item| (item.under - item.multiplier).min(loose_cost).max(0)) + TINY
        };
        Self { under, over }
    }

    /// For uncertain demand: the mean slopes of the cost curves on either side of their lowest points.
    pub fn mean_slopes(chain: &Chain) -> Self {
        let mut below = Slope { rise: TINY, run: TINY };
        let mut above = below;
        for store in chain.stores() {
            for item in 0..chain.item_count() {
                let curve = chain.curve(store, item);
                let ideal = curve.ideal();
                let add_to = |slope: &mut Slope, units: i64| {
                    if let Some((cost, least_cost)) = curve.at(units).zip(curve.at(ideal)) {
                        slope.rise += (cost - least_cost) as f64;
                        slope.run += units.abs_diff(ideal) as f64;
                    }
                };
                // Packs miss a larger demand by more units, but by a smaller part of it.
                let reach = 1 + (ideal as f64).sqrt() as i64;
                add_to(&mut below, (ideal - reach).max(chain.cells[store][item].required).min(ideal));
                add_to(&mut above, ideal + reach);
            }
        }
        Self { under: below.rise / below.run, over: above.rise / above.run }
    }
}

/// Sums of changes in cost, and of the changes in units that caused them.
#[derive(Clone, Copy)]
struct Slope {
    rise: f64,
    run: f64,
}

/// Whether the median store must get more than nine tenths of its demand.
fn must_cover_most_demand(chain: &Chain) -> bool {
    let cells = &chain.cells[chain.weights.len() / 2];
    let required: i64 = cells.iter().map(|cell| cell.required * chain.terms.quantity_scale).sum();
    10 * required > 9 * cells.iter().map(|cell| cell.demand).sum::<i64>()
}
