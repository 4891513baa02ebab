//! Demand against stock and delivery, in units.

use std::iter::Sum;
use std::ops::Add;

use prepack_retail::{Instance, Plan, Store};

use crate::family::retail::dimensions::MILLION;

/// The units of one item in one store, or a sum of such. Where demand is uncertain they are expected values.
///
/// The private fields are in millionths, so that sums of decimals stay exact.
#[derive(Clone, Copy, Default)]
pub(crate) struct Balance {
    demand: u128,
    /// The demand that the stock does not meet.
    need: u128,
    /// The demand that neither the stock nor the delivery meets.
    short: u128,
    /// What is left of the stock and the delivery together.
    over: u128,
    pub on_hand: u64,
    pub shipped: u64,
    /// The part of the shipped units that is in no pack.
    pub loose: u64,
    is_expected: bool,
}

/// One store's balance for each item.
pub(super) fn store_balances(instance: &Instance, plan: &Plan, store: usize) -> Vec<Balance> {
    let mut balances = Vec::new();
    for (item, shipped) in plan.shipped(store, instance.definition().items.len()).into_iter().enumerate() {
        let loose = plan.loose.as_ref().map_or(0, |loose| loose[store][item]);
        balances.push(Balance { loose: loose.into(), ..Balance::of_cell(instance, store, item, shipped) });
    }
    balances
}

impl Balance {
    fn of_cell(instance: &Instance, store_index: usize, item: usize, shipped: u64) -> Self {
        let store = &instance.definition().stores[store_index];
        let [short, unsold] =
            instance.short_and_over(store_index, item, shipped).map(|units| (units * MILLION as f64).round() as u128);
        let need = (millionths(shipped) + short).saturating_sub(unsold);
        let on_hand = store.on_hand.as_ref().map_or(0, |stock| stock[item].into());
        let demand = if on_hand == 0 { need } else { mean_demand(store, item) };
        Self {
            demand,
            need,
            short,
            over: (millionths(on_hand + shipped) + short).saturating_sub(demand),
            on_hand,
            shipped,
            loose: 0,
            is_expected: instance.definition().uncertainty.is_some() || store.scenarios.is_some(),
        }
    }

    /// Millionths as the units that a report shows. An expected value's last places mean nothing, so it keeps two.
    fn shown(&self, millionths: i128) -> f64 {
        if self.is_expected {
            // Adding zero turns a negative zero into a plain one.
            (millionths as f64 / 1e4).round() / 100.0 + 0.0
        } else {
            millionths as f64 / MILLION as f64
        }
    }

    pub fn demand(&self) -> f64 {
        self.shown(self.demand as i128)
    }

    /// The demand that the stock does not meet.
    pub fn need(&self) -> f64 {
        self.shown(self.need as i128)
    }

    pub fn short(&self) -> f64 {
        self.shown(self.short as i128)
    }

    /// What is left of the stock and the delivery together.
    pub fn over(&self) -> f64 {
        self.shown(self.over as i128)
    }

    /// The units over less the units short.
    pub fn surplus(&self) -> f64 {
        self.shown(self.over as i128 - self.short as i128)
    }

    /// The shipped units that sell. A store sells its stock first.
    pub fn sold(&self) -> f64 {
        self.need.saturating_sub(self.short) as f64 / MILLION as f64
    }

    /// The shipped units that do not sell.
    pub fn unsold(&self) -> f64 {
        (millionths(self.shipped) + self.short).saturating_sub(self.need) as f64 / MILLION as f64
    }

    /// The part of the demand that is met, in percent.
    pub fn fill_rate(&self) -> f64 {
        if self.demand == 0 { 100.0 } else { 100.0 * (1.0 - self.short as f64 / self.demand as f64) }
    }

    pub fn percent_of_demand(&self, units: f64) -> f64 {
        if self.demand() > 0.0 { 100.0 * units / self.demand() } else { 0.0 }
    }
}

impl Add for Balance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            demand: self.demand + other.demand,
            need: self.need + other.need,
            short: self.short + other.short,
            over: self.over + other.over,
            on_hand: self.on_hand + other.on_hand,
            shipped: self.shipped + other.shipped,
            loose: self.loose + other.loose,
            is_expected: self.is_expected || other.is_expected,
        }
    }
}

impl Sum for Balance {
    fn sum<I: Iterator<Item = Self>>(balances: I) -> Self {
        balances.fold(Self::default(), Add::add)
    }
}

fn millionths(units: u64) -> u128 {
    u128::from(units) * u128::from(MILLION)
}

/// The store's demand for the item in millionths, as the mean of its scenarios if it has any.
fn mean_demand(store: &Store, item: usize) -> u128 {
    let scenarios = store.scenarios.as_deref().unwrap_or(std::slice::from_ref(&store.demand));
    let total: u128 = scenarios.iter().map(|demand| demand[item].scaled(MILLION) as u128).sum();
    total / scenarios.len() as u128
}
