//! What a style sold, and how a plan and a forecast fare against that.

use prepack_race::{Decimal, Problem};
use prepack_retail::{Definition, Instance, Plan, Store};

use crate::error::{Error, Result};
use crate::forecast::{History, Target, interval};
use crate::io::numbers::Real;

/// The part of the draws that a forecast's interval is to hold.
const INTERVAL: f64 = 0.8;

/// A style's sales on one side of the date.
pub(super) struct Sold {
    /// The units, as `[store][item]`.
    pub cells: Vec<Vec<f64>>,
    /// The units of items that the style had not sold before the date, which no plan could have shipped.
    unforeseen: f64,
}

/// What a plan buys, and how much of that would have sold.
pub(super) struct SellThrough {
    pub bought: u64,
    pub sold: f64,
}

/// How the forecast's interval did for one store and item.
pub(super) struct IntervalTest {
    pub has_held: bool,
    /// The chance that it would hold, by the forecast.
    pub chance: f64,
}

impl Sold {
    pub fn of(history: &History, target: &Target) -> Self {
        let mut sold = Self { cells: vec![vec![0.0; target.columns.len()]; history.stores], unforeseen: 0.0 };
        for entry in history.entries.iter().filter(|entry| target.styles.contains(&history.item(entry).style)) {
            match target.column(history.item(entry)) {
                Some(column) => sold.cells[entry.store as usize][column] += entry.units,
                None => sold.unforeseen += entry.units,
            }
        }
        sold
    }

    pub fn total(&self) -> u64 {
        (self.cells.iter().flatten().sum::<f64>() + self.unforeseen).round() as u64
    }

    /// What a plan for the `planned` instance would have cost, had these sales been the demand.
    pub fn cost_of(&self, plan: &Plan, planned: &Definition) -> Result<f64> {
        let mut actual = planned.clone();
        let to_thousandths = |units: &f64| Decimal::try_from((units * 1e3).round() / 1e3).unwrap_or_default();
        for (store, row) in actual.stores.iter_mut().zip(&self.cells) {
            *store = Store::new(&store.name, row.iter().map(to_thousandths));
        }
        // The limits bound the plan when it was made, and do not bind the customers.
        for item in &mut actual.items {
            item.overstock_limit = None;
            item.understock_limit = None;
        }
        actual.uncertainty = None;
        actual.ship_without_demand = true;
        let actual = Instance::new(actual).map_err(Error::input)?;

        let cost = Real::of(actual.check(plan).map_err(Error::failed)?, actual.scale());
        let unforeseen_shortage = self.unforeseen * planned.understock_cost.to_f64();
        // This adds the two. It goes through `minus`, which rounds away the noise of floats.
        Ok(cost.minus(Real(-unforeseen_shortage)).0)
    }

    pub fn sell_through(&self, plan: &Plan) -> SellThrough {
        let mut totals = SellThrough { bought: 0, sold: 0.0 };
        for (store, row) in self.cells.iter().enumerate() {
            for (shipped, demand) in plan.shipped(store, row.len()).into_iter().zip(row) {
                totals.bought += shipped;
                totals.sold += demand.min(shipped as f64);
            }
        }
        totals
    }

    /// Tests the interval of each store and item that was forecast or sold. `shape` is that of the forecast's
    /// distribution.
    pub fn test_intervals(&self, forecast: &Definition, shape: Option<f64>) -> Vec<IntervalTest> {
        let mut tests = Vec::new();
        for (store, row) in forecast.stores.iter().zip(&self.cells) {
            for (mean, &units) in store.demand.iter().map(|mean| mean.to_f64()).zip(row) {
                if mean > 0.0 || units > 0.0 {
                    let predicted = interval(mean, shape, INTERVAL);
                    let has_held = predicted.counts.contains(&units.round());
                    tests.push(IntervalTest { has_held, chance: predicted.chance });
                }
            }
        }
        tests
    }
}
