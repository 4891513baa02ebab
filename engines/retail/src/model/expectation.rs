//! The expected shortage of an uncertain demand, for each number of units shipped.
//!
//! One more unit lowers the shortage by the chance that it sells. That chance is rounded to millionths or finer,
//! which keeps each table convex and makes every cost a whole number.

use prepack_race::{Decimal, InvalidInstance};
use rustc_hash::FxHashMap;

use super::definition::{Definition, Store, Uncertainty};
use super::limits::TABLE_ENTRIES;
use super::scales::{MILLION, Scales, in_steps};

/// Draws less likely than this, against the likeliest, are left out.
const NEGLIGIBLE: f64 = 1e-13;

/// What decides a table.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Draw {
    Around {
        mean: Decimal,
        held: u32,
    },
    /// The needs of the scenarios, in millionths and in ascending order.
    OneOf(Vec<i64>),
}

#[derive(Debug, Default)]
pub(crate) struct Expectations {
    /// Entry `u` is the expected shortage with `u` units, in steps. The last is 0.
    tables: Vec<Box<[i64]>>,
    /// Store by item: 0 for a certain demand, and otherwise one more than its table's place. Empty if all are certain.
    numbers: Vec<u32>,
    items: usize,
    /// The steps in a unit.
    scale: i64,
}

impl Expectations {
    pub fn new(definition: &Definition, scales: Scales) -> Result<Self, InvalidInstance> {
        let mut own = Self { items: definition.items.len(), scale: scales.quantity as i64, ..Self::default() };
        let (mut known, mut room) = (FxHashMap::default(), TABLE_ENTRIES);
        let stores = if definition.is_uncertain() { &definition.stores[..] } else { &[] };
        for (index, store) in stores.iter().enumerate() {
            for item in 0..own.items {
                let Some(draw) = Draw::of(definition, store, item) else {
                    own.numbers.push(0);
                    continue;
                };
                if !known.contains_key(&draw) {
                    let table =
                        draw.table(definition.uncertainty, own.scale, room).ok_or_else(|| too_deep(index, item))?;
                    room -= table.len();
                    own.tables.push(table);
                    known.insert(draw.clone(), own.tables.len() as u32);
                }
                own.numbers.push(known[&draw]);
            }
        }
        Ok(own)
    }

    /// Tables that belong to no instance. The first has the number 1.
    pub fn of_sales(sales: impl Iterator<Item = Vec<i64>>) -> Self {
        Self { tables: sales.map(shortages).collect(), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub fn number(&self, store: usize, item: usize) -> u32 {
        self.numbers.get(store * self.items + item).copied().unwrap_or(0)
    }

    /// Empty for a certain demand.
    #[inline]
    pub fn table(&self, number: u32) -> &[i64] {
        number.checked_sub(1).map_or(&[], |place| &self.tables[place as usize])
    }

    /// The expected units that a store lacks and that it is sent in vain, in steps.
    pub fn short_and_over(&self, definition: &Definition, store: usize, item: usize, units: u64) -> [i128; 2] {
        let shipped = i128::from(units) * i128::from(self.scale);
        let (need, short) = match self.table(self.number(store, item)) {
            [] => {
                let need = i128::from(in_steps(definition.stores[store].need(item), self.scale));
                (need, (need - shipped).max(0))
            }
            table => (table[0].into(), table[units.min(table.len() as u64 - 1) as usize].into()),
        };
        [short, shipped - (need - short)]
    }
}

fn too_deep(store: usize, item: usize) -> InvalidInstance {
    let cause = format!(
        "uncertain demand this deep needs tables of more than {TABLE_ENTRIES} entries; \
         count in larger units, or round the demand so that more stores have the same"
    );
    InvalidInstance::new(format!("stores[{store}].demand[{item}]"), cause)
}

impl Draw {
    fn of(definition: &Definition, store: &Store, item: usize) -> Option<Self> {
        let held = store.held(item);
        let Some(rows) = &store.scenarios else {
            return definition.uncertainty.map(|_| Self::Around { mean: store.demand[item], held });
        };
        let mut needs: Vec<i64> =
            rows.iter().map(|row| row[item].saturating_sub(held.into()).scaled(MILLION as u64)).collect();
        needs.sort_unstable();
        Some(Self::OneOf(needs))
    }

    /// None if it would have more entries than there is `room` for.
    fn table(&self, uncertainty: Option<Uncertainty>, scale: i64, room: usize) -> Option<Box<[i64]>> {
        let sales = match self {
            Self::Around { mean, held } => chances_of_more(mean.to_f64(), uncertainty?, *held as usize, room)?,
            Self::OneOf(needs) => mean_sales(needs),
        };
        let table = shortages(sales.iter().map(|sold| (sold * scale as f64).round() as i64).collect());
        (table.len() <= room).then_some(table)
    }
}

/// The table for these sales of each further unit, which never rise.
fn shortages(mut table: Vec<i64>) -> Box<[i64]> {
    table.truncate(table.partition_point(|&sold| sold > 0));
    table.push(0);
    (1..table.len()).rev().for_each(|units| table[units - 1] += table[units]);
    table.into()
}

/// For each further unit, the part of it that sells on average over the scenarios.
fn mean_sales(needs: &[i64]) -> Vec<f64> {
    let sold = |unit: i64| {
        let [some, all] = [unit, unit + 1].map(|units| needs.partition_point(|&need| need <= units * MILLION));
        let parts: i64 = needs[some..all].iter().map(|need| need - unit * MILLION).sum();
        ((needs.len() - all) as f64 + parts as f64 / MILLION as f64) / needs.len() as f64
    };
    (0..=needs.last().map_or(0, |need| need / MILLION)).map(sold).collect()
}

/// For each number of units from `held` on, the chance that a draw is larger.
fn chances_of_more(mean: f64, uncertainty: Uncertainty, held: usize, room: usize) -> Option<Vec<f64>> {
    let spread = match uncertainty {
        Uncertainty::Poisson => 0.0,
        Uncertainty::NegativeBinomial(shape) => 1.0 / shape.to_f64(),
    };
    // Working outward from the mode by the ratio of neighbouring chances, nothing can overflow.
    let ratio = |draw: usize| mean * (1.0 + spread * draw as f64) / ((1.0 + spread * mean) * (draw + 1) as f64);
    let mode = (mean * (1.0 - spread)).max(0.0) as usize;
    let mut weights = vec![0.0; mode + 1];
    weights[mode] = 1.0;
    (0..mode).rev().for_each(|draw| weights[draw] = weights[draw + 1] / ratio(draw));
    while let Some(&last) = weights.last().filter(|&&last| last > NEGLIGIBLE) {
        weights.push(Some(last * ratio(weights.len() - 1)).filter(|_| weights.len() <= room)?);
    }
    (1..weights.len()).rev().for_each(|draw| weights[draw - 1] += weights[draw]);
    Some(weights.iter().skip(held + 1).map(|tail| tail / weights[0]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::definition;

    fn expected(definition: &Definition, units: u64) -> [f64; 2] {
        let millionths =
            Expectations::new(definition, Scales::of(definition)).unwrap().short_and_over(definition, 0, 0, units);
        millionths.map(|amount| amount as f64 / 1e6)
    }

    fn assert_near(found: [f64; 2], wanted: [f64; 2]) {
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-5 * b.max(1.0)), "{found:?} {wanted:?}");
    }

    #[test]
    fn draws_have_their_closed_forms() {
        let mut own = definition(1, &[1], &[&[2]]);
        own.uncertainty = Some(Uncertainty::Poisson);
        let none = (-2.0_f64).exp();
        assert_near(expected(&own, 2), [4.0 * none, 4.0 * none]);
        // Shape 1 is the geometric distribution, whose shortage falls by the factor m / (m + 1) with each unit.
        own.uncertainty = Some(Uncertainty::NegativeBinomial(1.into()));
        own.stores[0].on_hand = Some(vec![1]);
        let short = |units: i32| 2.0 * (2.0_f64 / 3.0).powi(units);
        assert_near(expected(&own, 3), [short(4), 3.0 - short(1) + short(4)]);
    }

    #[test]
    fn a_deep_draw_keeps_its_mean() {
        let mut own = definition(1, &[1], &[&[90_000]]);
        for uncertainty in [Uncertainty::Poisson, Uncertainty::NegativeBinomial(5.into())] {
            own.uncertainty = Some(uncertainty);
            assert_near(expected(&own, 0), [90_000.0, 0.0]);
        }
    }

    #[test]
    fn scenarios_are_averaged_net_of_stock() {
        let mut own = definition(1, &[1], &[&[2]]);
        own.stores[0].scenarios = Some(["0", "2.5", "7"].map(|units| vec![units.parse().unwrap()]).to_vec());
        own.stores[0].on_hand = Some(vec![1]);
        assert_near(expected(&own, 2), [4.0 / 3.0, 2.5 / 3.0]);
    }
}
