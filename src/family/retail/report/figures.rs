//! What a plan comes to, in units and in money. Every report takes its figures from here.

use std::iter::Sum;

use prepack_retail::{Definition, Plan, Store};

use super::balance::Balance;
use crate::family::retail::packs::packs_ordered;
use crate::report::table::Cell;
use crate::schema::implied_salvage;

/// The figures of one style, or the sum of several.
///
/// The money counts only what the plan ships. Stock that the stores hold is neither a cost nor a gain.
#[derive(Clone, Copy, Default)]
pub(crate) struct Figures {
    /// The pack types of which any is shipped.
    pub pack_types: usize,
    pub cartons: u64,
    pub units: Balance,
    /// The demand as the instance states it. That of the `units` follows from the shortage and excess, and is rounded.
    pub forecast: f64,
    /// What the shipped units cost to buy, as far as they have a unit cost.
    pub known_spending: f64,
    /// The part of the spending that goes on units that do not sell.
    unsold_cost: f64,
    revenue: f64,
    salvage: f64,
    /// Whether some style has no unit cost at all.
    lacks_costs: bool,
    /// Whether some style has no price at all, or ships an item that lacks its price or its unit cost.
    lacks_prices: bool,
}

impl Figures {
    /// `items` has each item's balance over all stores.
    pub fn of_style(style: &Definition, plan: &Plan, items: &[Balance]) -> Self {
        let ordered = packs_ordered(plan);
        let mut figures = Self {
            pack_types: ordered.iter().filter(|&&cartons| cartons > 0).count(),
            cartons: ordered.iter().sum(),
            forecast: style.stores.iter().map(mean_demand).sum(),
            units: items.iter().copied().sum(),
            lacks_costs: (0..items.len()).all(|item| style.unit_cost_of(item).is_none()),
            lacks_prices: (0..items.len()).all(|item| style.price_of(item).is_none()),
            ..Self::default()
        };
        for (item, balance) in items.iter().enumerate() {
            figures.add_money(style, item, balance);
        }
        figures
    }

    fn add_money(&mut self, style: &Definition, item: usize, balance: &Balance) {
        let unit_cost = style.unit_cost_of(item);
        if let Some(unit_cost) = unit_cost {
            self.known_spending += unit_cost.to_f64() * balance.shipped as f64;
            self.unsold_cost += unit_cost.to_f64() * balance.unsold();
        }
        let Some((price, unit_cost)) = style.price_of(item).zip(unit_cost) else {
            self.lacks_prices |= balance.shipped > 0;
            return;
        };
        self.revenue += price.to_f64() * balance.sold();
        let salvage = implied_salvage(price, unit_cost, style.understock_cost_of(item), style.overstock_cost_of(item));
        self.salvage += salvage.unwrap_or_default().to_f64() * balance.unsold();
    }

    /// What the shipped units cost to buy.
    pub fn spending(&self) -> Option<f64> {
        self.if_costed(self.known_spending)
    }

    /// What the shipped units that do not sell cost to buy.
    pub fn unsold_cost(&self) -> Option<f64> {
        self.if_costed(self.unsold_cost)
    }

    /// What the shipped units sell for at their full price.
    pub fn revenue(&self) -> Option<f64> {
        self.if_priced(self.revenue)
    }

    /// What the shipped units that do not sell are cleared for.
    pub fn salvage(&self) -> Option<f64> {
        self.if_priced(self.salvage)
    }

    /// The revenue and the salvage, less the spending.
    pub fn margin(&self) -> Option<f64> {
        self.if_priced(self.revenue + self.salvage - self.known_spending)
    }

    fn if_costed(&self, money: f64) -> Option<f64> {
        if self.lacks_costs { None } else { Some(money) }
    }

    fn if_priced(&self, money: f64) -> Option<f64> {
        if self.lacks_prices { None } else { self.if_costed(money) }
    }
}

impl Sum for Figures {
    fn sum<I: Iterator<Item = Self>>(styles: I) -> Self {
        styles.fold(Self::default(), |sum, style| Self {
            pack_types: sum.pack_types + style.pack_types,
            cartons: sum.cartons + style.cartons,
            units: sum.units + style.units,
            forecast: sum.forecast + style.forecast,
            known_spending: sum.known_spending + style.known_spending,
            unsold_cost: sum.unsold_cost + style.unsold_cost,
            revenue: sum.revenue + style.revenue,
            salvage: sum.salvage + style.salvage,
            lacks_costs: sum.lacks_costs || style.lacks_costs,
            lacks_prices: sum.lacks_prices || style.lacks_prices,
        })
    }
}

/// The store's demand for all items, as the mean of its scenarios if it has any.
fn mean_demand(store: &Store) -> f64 {
    let scenarios = store.scenarios.as_deref().unwrap_or(std::slice::from_ref(&store.demand));
    scenarios.iter().flatten().map(|units| units.to_f64()).sum::<f64>() / scenarios.len() as f64
}

/// A sum of money to the cent, and without cents if it is whole.
pub(crate) fn short_money(sum: f64) -> Cell {
    let sum = rounded(sum, 100.0);
    if sum.fract() == 0.0 { Cell::Number(sum) } else { Cell::Rounded(sum, 2) }
}

/// A sum of money that always shows its cents. It keeps any finer part, so that every sheet comes to the same total.
pub(super) fn ledger_money(sum: f64) -> Cell {
    Cell::Rounded(rounded(sum, 1e6), 2)
}

/// An expected amount to the nearest whole number, or a blank if it is unknown.
pub(super) fn whole(amount: impl Into<Option<f64>>) -> Cell {
    amount.into().map(|amount| rounded(amount, 1.0)).into()
}

/// To the nearest step, of which `steps_per_unit` make 1. Adding zero turns a negative zero into a plain one.
fn rounded(amount: f64, steps_per_unit: f64) -> f64 {
    (amount * steps_per_unit).round() / steps_per_unit + 0.0
}
