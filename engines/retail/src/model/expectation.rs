//! The expected shortage of an uncertain demand, for each number of units shipped.
//!
//! One more unit lowers the shortage by the probability that it sells. That probability is rounded to whole *steps*,
//! which are millionths of a unit or finer. So each table stays convex, and every cost is a whole number.

use prepack_race::{Decimal, InvalidInstance};
use rustc_hash::FxHashMap;

use super::definition::{Definition, Store, Uncertainty};
use super::limits::TABLE_ENTRIES;
use super::scales::{MILLION, Scales, in_steps};

/// A table leaves out demands whose probability is below this fraction of the likeliest demand's.
const NEGLIGIBLE: f64 = 1e-13;

/// The tables of expected shortage for an instance. Stores and items with the same distribution share a table.
///
/// Tables are numbered from 1. The number 0 stands for a certain demand, which needs none.
#[derive(Debug, Default)]
pub(crate) struct Expectations {
    /// Entry `u` of a table is the expected shortage with `u` units, in steps. The last entry is 0.
    tables: Vec<Box<[i64]>>,
    /// Store by item: the number of the table. Empty if all demand is certain.
    numbers: Vec<u32>,
    item_count: usize,
    /// The steps in a unit.
    scale: i64,
}

impl Expectations {
    /// Fails if the tables would have more than [`TABLE_ENTRIES`] entries.
    pub fn new(definition: &Definition, scales: Scales) -> Result<Self, InvalidInstance> {
        let item_count = definition.items.len();
        let scale = scales.quantity as i64;
        if !definition.is_uncertain() {
            return Ok(Self { item_count, scale, ..Self::default() });
        }
        let mut tables = Vec::new();
        let mut numbers = Vec::new();
        let mut known_numbers = FxHashMap::default();
        let mut entries_left = TABLE_ENTRIES;
        for (index, store) in definition.stores.iter().enumerate() {
            for item in 0..item_count {
                let Some(need) = UncertainNeed::of(definition, store, item) else {
                    numbers.push(0);
                    continue;
                };
                if !known_numbers.contains_key(&need) {
                    let table = need.table(definition.uncertainty, scale, entries_left);
                    let table = table.ok_or_else(|| too_deep(index, item))?;
                    entries_left -= table.len();
                    tables.push(table);
                    known_numbers.insert(need.clone(), tables.len() as u32);
                }
                numbers.push(known_numbers[&need]);
            }
        }
        Ok(Self { tables, numbers, item_count, scale })
    }

    /// Tables that belong to no instance: one for each list of what every further unit sells, in steps.
    pub fn of_sales(sales: impl Iterator<Item = Vec<i64>>) -> Self {
        Self { tables: sales.map(shortage_table).collect(), ..Self::default() }
    }

    /// Whether all demand is certain.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// The number of the table for a store's demand for an item, or 0 if that demand is certain.
    pub fn number(&self, store: usize, item: usize) -> u32 {
        self.numbers.get(store * self.item_count + item).copied().unwrap_or(0)
    }

    /// The table with this number. For the number 0, a certain demand, it is empty.
    #[inline]
    pub fn table(&self, number: u32) -> &[i64] {
        if number == 0 { &[] } else { &self.tables[number as usize - 1] }
    }

    /// The expected understock and overstock if a store gets `units` of an item.
    pub fn mismatch(&self, definition: &Definition, store: usize, item: usize, units: u64) -> Mismatch {
        let shipped = i128::from(units) * i128::from(self.scale);
        let (need, short) = match self.table(self.number(store, item)) {
            [] => {
                let need = i128::from(in_steps(definition.stores[store].need(item), self.scale));
                (need, (need - shipped).max(0))
            }
            table => (table[0].into(), table[units.min(table.len() as u64 - 1) as usize].into()),
        };
        let sold = need - short;
        Mismatch { short, over: shipped - sold }
    }
}

/// By how much a shipment is expected to miss a store's need, in steps.
#[derive(Clone, Copy)]
pub(crate) struct Mismatch {
    pub short: i128,
    pub over: i128,
}

fn too_deep(store: usize, item: usize) -> InvalidInstance {
    let cause = format!(
        "uncertain demand this deep needs tables of more than {TABLE_ENTRIES} entries; \
         count in larger units, or round the demand so that more stores have the same"
    );
    InvalidInstance::new(format!("stores[{store}].demand[{item}]"), cause)
}

/// The distribution of one store's need for one item. Equal ones have the same table.
#[derive(Clone, PartialEq, Eq, Hash)]
enum UncertainNeed {
    /// A draw from the instance's distribution, less the units on hand.
    Drawn { mean: Decimal, on_hand: u32 },
    /// The need in each scenario, in millionths and in ascending order.
    Scenarios(Vec<i64>),
}

impl UncertainNeed {
    /// `None` if the store's demand is certain.
    fn of(definition: &Definition, store: &Store, item: usize) -> Option<Self> {
        let on_hand = store.held(item);
        let Some(scenarios) = &store.scenarios else {
            return definition.uncertainty.is_some().then(|| Self::Drawn { mean: store.demand[item], on_hand });
        };
        let mut needs: Vec<i64> =
            scenarios.iter().map(|demand| demand[item].saturating_sub(on_hand.into()).scaled(MILLION as u64)).collect();
        needs.sort_unstable();
        Some(Self::Scenarios(needs))
    }

    /// The table of expected shortage, unless it would have more than `most_entries`.
    fn table(&self, uncertainty: Option<Uncertainty>, scale: i64, most_entries: usize) -> Option<Box<[i64]>> {
        let sales = match self {
            Self::Drawn { mean, on_hand } => {
                survival_function(mean.to_f64(), uncertainty?, *on_hand as usize, most_entries)?
            }
            Self::Scenarios(needs) => mean_sales(needs),
        };
        let table = shortage_table(sales.iter().map(|sold| (sold * scale as f64).round() as i64).collect());
        (table.len() <= most_entries).then_some(table)
    }
}

/// Turns the expected sales of each further unit, which must never rise, into a table of expected shortage. The
/// shortage with `u` units is what all units after those would have sold.
fn shortage_table(sales: Vec<i64>) -> Box<[i64]> {
    let mut table = sales;
    table.truncate(table.partition_point(|&sold| sold > 0));
    table.push(0);
    for units in (1..table.len()).rev() {
        table[units - 1] += table[units];
    }
    table.into()
}

/// For each further unit, the part of it that sells on average over the scenarios. `needs` are sorted millionths.
fn mean_sales(needs: &[i64]) -> Vec<f64> {
    let scenarios_met_by = |units: i64| needs.partition_point(|&need| need <= units * MILLION);
    let sold = |unit: i64| {
        let met_before = scenarios_met_by(unit);
        let met_after = scenarios_met_by(unit + 1);
        let sold_in_part: i64 = needs[met_before..met_after].iter().map(|need| need - unit * MILLION).sum();
        let sold_whole = needs.len() - met_after;
        (sold_whole as f64 + sold_in_part as f64 / MILLION as f64) / needs.len() as f64
    };
    let largest_need = needs.last().map_or(0, |need| need / MILLION);
    (0..=largest_need).map(sold).collect()
}

/// For each number of units from `on_hand` up, the probability that demand exceeds it. `None` if the distribution's
/// tail runs past `most_entries`.
fn survival_function(mean: f64, uncertainty: Uncertainty, on_hand: usize, most_entries: usize) -> Option<Vec<f64>> {
    let dispersion = match uncertainty {
        Uncertainty::Poisson => 0.0,
        Uncertainty::NegativeBinomial(shape) => 1.0 / shape.to_f64(),
    };
    // P(demand + 1) / P(demand). Weights that are built outward from the mode by this ratio cannot overflow.
    let ratio =
        |demand: usize| mean * (1.0 + dispersion * demand as f64) / ((1.0 + dispersion * mean) * (demand + 1) as f64);
    let mode = (mean * (1.0 - dispersion)).max(0.0) as usize;
    let mut weights = vec![0.0; mode + 1];
    weights[mode] = 1.0;
    for demand in (0..mode).rev() {
        weights[demand] = weights[demand + 1] / ratio(demand);
    }
    while weights[weights.len() - 1] > NEGLIGIBLE {
        if weights.len() > most_entries {
            return None;
        }
        let last = weights.len() - 1;
        weights.push(weights[last] * ratio(last));
    }
    // Each weight becomes that of its demand or any larger one.
    for demand in (1..weights.len()).rev() {
        weights[demand - 1] += weights[demand];
    }
    Some(weights.iter().skip(on_hand + 1).map(|tail| tail / weights[0]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::definition;

    /// The expected understock and overstock of the first store and item, in units.
    fn expected(definition: &Definition, units: u64) -> [f64; 2] {
        let expectations = Expectations::new(definition, Scales::of(definition)).unwrap();
        let Mismatch { short, over } = expectations.mismatch(definition, 0, 0, units);
        [short, over].map(|millionths| millionths as f64 / 1e6)
    }

    fn assert_near(found: [f64; 2], wanted: [f64; 2]) {
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-5 * b.max(1.0)), "{found:?} {wanted:?}");
    }

    #[test]
    fn draws_have_their_closed_forms() {
        let mut definition = definition(1, &[1], &[&[2]]);
        definition.uncertainty = Some(Uncertainty::Poisson);
        let chance_of_zero = (-2.0_f64).exp();
        assert_near(expected(&definition, 2), [4.0 * chance_of_zero, 4.0 * chance_of_zero]);
        // Shape 1 is the geometric distribution, whose shortage falls by the factor m / (m + 1) with each unit.
        definition.uncertainty = Some(Uncertainty::NegativeBinomial(1.into()));
        definition.stores[0].on_hand = Some(vec![1]);
        let short = |units: i32| 2.0 * (2.0_f64 / 3.0).powi(units);
        assert_near(expected(&definition, 3), [short(4), 3.0 - short(1) + short(4)]);
    }

    #[test]
    fn a_deep_draw_keeps_its_mean() {
        let mut definition = definition(1, &[1], &[&[90_000]]);
        for uncertainty in [Uncertainty::Poisson, Uncertainty::NegativeBinomial(5.into())] {
            definition.uncertainty = Some(uncertainty);
            assert_near(expected(&definition, 0), [90_000.0, 0.0]);
        }
    }

    #[test]
    fn scenarios_are_averaged_net_of_stock() {
        let mut definition = definition(1, &[1], &[&[2]]);
        definition.stores[0].scenarios = Some(["0", "2.5", "7"].map(|units| vec![units.parse().unwrap()]).to_vec());
        definition.stores[0].on_hand = Some(vec![1]);
        assert_near(expected(&definition, 2), [4.0 / 3.0, 2.5 / 3.0]);
    }
}
